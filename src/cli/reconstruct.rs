//! `rwz reconstruct`.

use std::path::PathBuf;

use clap::ValueHint;

use super::values::{curvature_sign, finite, one_of};
use crate::error::Result;
use crate::initial_data::from_file::CurvatureSign;
use crate::physics::perturbation::Tetrad;
use crate::postprocess::slice::CutPlane::{self, Xy, Xz, Yz};
use crate::postprocess::slice::{PointChoice, ReconstructOptions, reconstruct};
use crate::warning::Warnings;

const HEADING: &str = "Tensor components";
const DEFAULT_RESOLUTION: u32 = 200;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("surface").args(["plane", "sphere"]))]
pub struct ReconstructArguments {
    /// The folder of a run with output.snapshot_interval set
    #[arg(value_name = "DIR", value_hint = ValueHint::DirPath)]
    run: PathBuf,
    /// The HDF5 file to write
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: PathBuf,
    /// Replace that file if it exists
    #[arg(long)]
    overwrite: bool,
    /// The time of a stored slice [default: the last]
    #[arg(long, value_name = "T", value_parser = finite, allow_negative_numbers = true)]
    time: Option<f64>,
    /// A gauge function (p_t, p_x, G, k or f) of t, x, M, l and m, or `regge-wheeler` [default: the
    /// gauge that the run evolved, or else Regge and Wheeler's]
    #[arg(long, value_name = "NAME=EXPRESSION")]
    gauge: Vec<String>,
    /// Add the stationary perturbation of this change of mass
    #[arg(long, value_name = "DM", value_parser = finite, allow_hyphen_values = true)]
    delta_mass: Option<f64>,
    /// Add the stationary perturbation of this angular momentum
    #[arg(long, value_name = "JZ|JX,JY,JZ", value_parser = spin, allow_hyphen_values = true)]
    spin: Option<[f64; 3]>,
    /// The tetrad of psi4 and psi0
    #[arg(long, default_value = "slice", ignore_case = true)]
    #[arg(value_parser = one_of([
        (
            "slice",
            "The slice's normal and radial unit vectors, as in numerical relativity",
            Tetrad::Slice,
        ),
        ("kinnersley", "Its psi0 is infinite at the horizon", Tetrad::Kinnersley),
        ("hartle-hawking", "Regular at the horizon", Tetrad::HartleHawking),
    ]))]
    tetrad: Tetrad,
    /// The sign of K_ij to write
    #[arg(long, value_name = "SIGN", default_value = "plus", ignore_case = true)]
    #[arg(value_parser = curvature_sign())]
    curvature_sign: CurvatureSign,
    /// Sum the modes at the points of a text table with the columns x, theta and phi
    #[arg(long, value_name = "FILE", help_heading = HEADING, conflicts_with = "surface")]
    points: Option<PathBuf>,
    /// Sum the modes on a plane through the centre
    #[arg(long, help_heading = HEADING, ignore_case = true)]
    #[arg(value_parser = one_of([("xy", "", Xy), ("xz", "", Xz), ("yz", "", Yz)]))]
    plane: Option<CutPlane>,
    /// Sum the modes on the sphere of this areal radius
    #[arg(long, value_name = "R", help_heading = HEADING, value_parser = finite)]
    sphere: Option<f64>,
    /// The areal radius at which the plane ends [default: where the layer begins]
    #[arg(long, value_name = "R", help_heading = HEADING, value_parser = finite)]
    #[arg(requires = "plane", conflicts_with_all = ["sphere", "points"])]
    extent: Option<f64>,
    /// Cells along each direction of the plane or the sphere [default: 200]
    #[arg(long, value_name = "N", help_heading = HEADING, requires = "surface")]
    #[arg(conflicts_with = "points", value_parser = clap::value_parser!(u32).range(4..=10_000))]
    resolution: Option<u32>,
}

fn spin(text: &str) -> std::result::Result<[f64; 3], String> {
    match text.split(',').map(finite).collect::<std::result::Result<Vec<_>, _>>()?[..] {
        [z] => Ok([0.0, 0.0, z]),
        [x, y, z] => Ok([x, y, z]),
        _ => Err("give JZ, or JX,JY,JZ".into()),
    }
}

impl ReconstructArguments {
    fn options(&self) -> ReconstructOptions {
        let Self { time, delta_mass, spin, tetrad, curvature_sign, extent, .. } = *self;
        let cells = self.resolution.unwrap_or(DEFAULT_RESOLUTION);
        let points = (self.points.clone().map(PointChoice::Table))
            .or(self.plane.map(|plane| PointChoice::Plane { plane, extent, cells }))
            .or(self.sphere.map(|radius| PointChoice::Sphere { radius, cells }));
        let gauge = self.gauge.clone();
        ReconstructOptions { time, gauge, delta_mass, spin, tetrad, curvature_sign, points }
    }
}

pub fn execute(arguments: ReconstructArguments) -> Result<()> {
    let ReconstructArguments { run, output, overwrite, .. } = &arguments;
    let warnings = &mut Warnings::default();
    super::print(reconstruct(run, output, *overwrite, &arguments.options(), warnings)?)
}

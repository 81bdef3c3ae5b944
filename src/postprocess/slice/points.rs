//! The points at which the modes are summed: the user's own, a plane or a sphere.

use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::path::PathBuf;

use ndarray::Array2;

use super::finite;
use crate::analysis::reconstruction::SliceSolution;
use crate::analysis::reconstruction::tensors::{BYTES_PER_POINT, sum_modes};
use crate::error::{Error, Result};
use crate::formats::slice::SliceWriter;
use crate::input::Table;
use crate::parallel::check_memory;
use crate::spacetime::length_scale;

const HEADING: &str = "Tensor components";
const DEFAULT_RESOLUTION: u32 = 200;
/// The areal radius, in masses, at which a plane ends on slices that are compactified throughout.
const DEFAULT_EXTENT: f64 = 50.0;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("surface").args(["plane", "sphere"]))]
pub struct PlaceOptions {
    /// Sum the modes at the points of a text table with the columns x, theta and phi
    #[arg(long, value_name = "FILE", help_heading = HEADING, conflicts_with = "surface")]
    pub points: Option<PathBuf>,
    /// Sum the modes on a plane through the centre
    #[arg(long, help_heading = HEADING, ignore_case = true)]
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

#[derive(Clone, Copy, clap::ValueEnum)]
enum CutPlane {
    Xy,
    Xz,
    Yz,
}

pub struct SamplePoints {
    /// (x, θ, φ).
    pub points: Vec<[f64; 3]>,
    /// The corners of a surface's quadrilaterals.
    pub cells: Vec<[i64; 4]>,
}

impl SamplePoints {
    /// Writes the group `points`, and returns the names of its scalar fields.
    pub fn write(&self, writer: &SliceWriter, solution: &SliceSolution) -> Result<Vec<String>> {
        let fields = sum_modes(solution, &self.points);
        for (name, values) in &fields.scalars {
            writer.dataset(&format!("points/{name}"), values)?;
        }
        writer.dataset("points/position", &Array2::from(fields.positions))?;
        let cells = match self.cells.is_empty() {
            true => Array2::from_shape_fn((self.points.len(), 1), |(point, _)| point as i64),
            false => Array2::from(self.cells.clone()),
        };
        writer.dataset("points/cells", &cells)?;
        Ok(fields.scalars.iter().map(|&(name, _)| name.into()).collect())
    }
}

impl PlaceOptions {
    pub fn choose(&self, solution: &SliceSolution) -> Result<Option<SamplePoints>> {
        let SliceSolution { background, snapshot, .. } = solution;
        let (inner, outer) = (snapshot.x[0], snapshot.x[snapshot.x.len() - 1]);
        let end = background.null_infinity().unwrap_or(f64::INFINITY);
        let locate = |option: &str, radius: f64| {
            let x = background.locate(snapshot.time, radius, inner, outer).filter(|&x| x < end);
            x.ok_or_else(|| Error::key(option, format!("r = {radius} is not on the slice")))
        };
        let cells = self.resolution.unwrap_or(DEFAULT_RESOLUTION);
        if let Some(radius) = self.sphere {
            let x = locate("--sphere", radius)?;
            return surface(cells, |u, v| [x, PI * u, TAU * v]).map(Some);
        }
        if let Some(plane) = self.plane {
            let last = match (self.extent, background.layer_start()) {
                (Some(radius), _) => locate("--extent", radius)?,
                (None, Some(start)) if start > inner => start,
                (None, _) if end > outer => outer,
                (None, _) => locate("--extent", DEFAULT_EXTENT * length_scale(background.mass()))?,
            };
            let point = |u: f64, v: f64| {
                let [theta, phi] = plane.direction(TAU * v);
                [(inner + (last - inner) * u).min(last), theta, phi]
            };
            return surface(cells, point).map(Some);
        }
        let Some(path) = &self.points else { return Ok(None) };
        let table = Table::read_unordered(path, &["x", "theta", "phi"])?;
        check_memory("--points", table.rows() as u64 * BYTES_PER_POINT)?;
        let columns = ["x", "theta", "phi"].map(|name| table.real(name).expect("it is required"));
        let points: Vec<[f64; 3]> = (0..table.rows()).map(|row| columns.map(|c| c[row])).collect();
        for (&[x, theta, _], number) in points.iter().zip(1..) {
            let problem = if x >= end {
                format!(
                    "x = {x} is not short of null infinity, x = {end}, where the metric diverges"
                )
            } else if !(inner..=outer).contains(&x) {
                format!("x = {x} is off the grid, which goes from {inner} to {outer}")
            } else if !(0.0..=PI + 1e-4).contains(&theta) {
                format!("theta = {theta} must lie from 0 to π; angles are in radians")
            } else {
                continue;
            };
            return Err(Error::input(problem).at(format!("{}: point {number}", path.display())));
        }
        Ok(Some(SamplePoints { points, cells: Vec::new() }))
    }
}

impl CutPlane {
    /// (θ, φ) at an angle from 0 to 2π around the plane.
    fn direction(self, angle: f64) -> [f64; 2] {
        let meridian = |phi: f64| if angle <= PI { [angle, phi] } else { [TAU - angle, phi + PI] };
        match self {
            Self::Xy => [FRAC_PI_2, angle],
            Self::Xz => meridian(0.0),
            Self::Yz => meridian(FRAC_PI_2),
        }
    }
}

/// The image of a square grid on 0 ≤ u, v ≤ 1, with v running fastest.
fn surface(cells: u32, point: impl Fn(f64, f64) -> [f64; 3]) -> Result<SamplePoints> {
    let side = i64::from(cells) + 1;
    check_memory("--resolution", (side * side) as u64 * BYTES_PER_POINT)?;
    let square = |n: i64| (0..n).flat_map(move |i| (0..n).map(move |j| (i, j)));
    let fraction = |i: i64| i as f64 / f64::from(cells);
    let corners = |(i, j)| [0, side, side + 1, 1].map(|offset: i64| i * side + j + offset);
    Ok(SamplePoints {
        points: square(side).map(|(i, j)| point(fraction(i), fraction(j))).collect(),
        cells: square(side - 1).map(corners).collect(),
    })
}

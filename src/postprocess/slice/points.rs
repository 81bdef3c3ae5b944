//! The points at which the modes are summed: the user's own, a plane or a sphere.

use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::path::{Path, PathBuf};

use ndarray::Array2;

use crate::analysis::reconstruction::SliceSolution;
use crate::analysis::reconstruction::tensors::{BYTES_PER_POINT, sum_modes};
use crate::error::{Error, Result};
use crate::formats::hdf::HdfWriter;
use crate::input::Table;
use crate::parallel::check_memory;
use crate::solver::length_scale;
use crate::warning::Warnings;

/// The areal radius, in masses, at which a plane ends on slices that are compactified throughout.
const DEFAULT_EXTENT: f64 = 50.0;

/// A plane and a sphere have `cells` along each of their two directions.
pub enum PointChoice {
    /// A text table with the columns x, theta and phi.
    Table(PathBuf),
    /// It ends at the areal radius `extent`; by default where the layer begins.
    Plane {
        plane: CutPlane,
        extent: Option<f64>,
        cells: u32,
    },
    Sphere {
        radius: f64,
        cells: u32,
    },
}

#[derive(Clone, Copy)]
pub enum CutPlane {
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
    pub fn write(&self, writer: &HdfWriter, solution: &SliceSolution) -> Result<Vec<&'static str>> {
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
        Ok(fields.scalars.iter().map(|&(name, _)| name).collect())
    }
}

impl PointChoice {
    pub fn locate(
        &self,
        solution: &SliceSolution,
        warnings: &mut Warnings,
    ) -> Result<SamplePoints> {
        let SliceSolution { background, snapshot, .. } = solution;
        let (inner, outer) = (snapshot.x[0], snapshot.x[snapshot.x.len() - 1]);
        let end = background.null_infinity().unwrap_or(f64::INFINITY);
        let locate = |option: &str, radius: f64| {
            let x = background.locate(snapshot.time, radius, inner, outer).filter(|&x| x < end);
            x.ok_or_else(|| Error::key(option, format!("r = {radius} is not on the slice")))
        };
        match *self {
            Self::Table(ref path) => read_points(path, inner, outer, end, warnings),
            Self::Sphere { radius, cells } => {
                let x = locate("--sphere", radius)?;
                surface(cells, |u, v| [x, PI * u, TAU * v])
            }
            Self::Plane { plane, extent, cells } => {
                let last = match (extent, background.layer_start()) {
                    (Some(radius), _) => locate("--extent", radius)?,
                    (None, Some(start)) if start > inner => start,
                    (None, _) if end > outer => outer,
                    (None, _) => {
                        locate("--extent", DEFAULT_EXTENT * length_scale(background.mass()))?
                    }
                };
                surface(cells, |u, v| {
                    let [theta, phi] = plane.direction(TAU * v);
                    [(inner + (last - inner) * u).min(last), theta, phi]
                })
            }
        }
    }
}

/// The grid goes from `inner` to `outer`, and null infinity is at x = `end`.
fn read_points(
    path: &Path,
    inner: f64,
    outer: f64,
    end: f64,
    warnings: &mut Warnings,
) -> Result<SamplePoints> {
    let table = Table::read_unordered(path, &["x", "theta", "phi"], warnings)?;
    check_memory("--points", table.rows() as u64 * BYTES_PER_POINT)?;
    let columns = ["x", "theta", "phi"].map(|name| table.real(name).expect("it is required"));
    let points: Vec<[f64; 3]> = (0..table.rows()).map(|row| columns.map(|c| c[row])).collect();
    for (&[x, theta, _], number) in points.iter().zip(1..) {
        let problem = if x >= end {
            format!("x = {x} is not short of null infinity, x = {end}, where the metric diverges")
        } else if !(inner..=outer).contains(&x) {
            format!("x = {x} is off the grid, which goes from {inner} to {outer}")
        } else if !(0.0..=PI + 1e-4).contains(&theta) {
            format!("theta = {theta} must lie from 0 to π; angles are in radians")
        } else {
            continue;
        };
        return Err(Error::input(problem).at(format!("{}: point {number}", path.display())));
    }
    Ok(SamplePoints { points, cells: Vec::new() })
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

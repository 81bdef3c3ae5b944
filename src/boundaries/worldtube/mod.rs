//! Data on a worldtube as the inner boundary of a run.

mod keys;
pub use keys::*;
mod aligned;
mod boundary_spline;
mod cce;
mod defaults;
mod edge_sphere;
mod formats;
mod tube_samples;

use std::sync::Arc;

use aligned::AlignedWorldtube;
pub use boundary_spline::BoundarySpline;
pub use cce::{CceTube, TubeHistory};
pub use defaults::defaults;
pub use edge_sphere::EdgeSphere;
use formats::TubeFile;
pub use tube_samples::TubeSamples;

use crate::error::{Error, Result};
use crate::geometry::Background;
use crate::math::to_digits;
use crate::physics::Mode;
use crate::problem::Input;
use crate::solver::{BoundaryData, Grid};
use crate::spacetime::coordinate_of_radius;

/// Relative errors of the mass and of the interpolation above which there is a warning.
const DOUBTFUL_MASS: f64 = 1e-2;
const DOUBTFUL_INTERPOLATION: f64 = 1e-3;

/// Reads the data of a run that ends at the time `end`, if its input has a worldtube.
pub fn build(
    input: &Input,
    background: &Background,
    grid: &Grid,
    modes: &[Mode],
    dt: f64,
    end: f64,
) -> Result<Option<Arc<dyn BoundaryData>>> {
    let Some(tube) = &input.worldtube else { return Ok(None) };
    let mut record = TubeFile::open(tube)?.read(tube, modes, input.mass)?;
    let aligned = AlignedWorldtube::new(&record, tube.start, input.mass, modes)?;
    let (last, radius) = (aligned.last_time(), aligned.edge.radius);
    let inner = coordinate_of_radius(input, radius)?;
    if (background.metric(0.0, grid.inner).r - radius).abs() > edge_sphere::ROUND_OFF * radius {
        let message = format!(
            "is {}, but the worldtube lies at {inner}; remove the key or give that value",
            grid.inner
        );
        return Err(Error::key("grid.inner", message));
    }
    if end > last + 1e-6 * dt + 1e-9 * last {
        let message = format!(
            "the run would go on to t = {}, past the end of {}; the last usable time is {}",
            to_digits(end, 10),
            tube.file.display(),
            to_digits(last, 10)
        );
        return Err(Error::key("time.end", message));
    }

    let (times, values) = aligned.edge.receive(aligned.line.thinned(dt));
    let turn_on = tube.turn_on.unwrap_or(0.0);
    let drive = BoundarySpline::new(modes, &times, &values, turn_on);
    if let Some(mass) =
        record.mass.filter(|m| (m - input.mass).abs() > DOUBTFUL_MASS * m.abs() + 1e-9 * radius)
    {
        record.warnings.push(format!("its mass is {mass:.6}, but the run's is {}", input.mass));
    }
    let (time, error) = drive.least_certain(&times, &values);
    if error > DOUBTFUL_INTERPOLATION {
        record.warnings.push(format!(
            "the samples are too coarse or too noisy near the run's t = {time:.2}: interpolation \
             may be off by {error:.0e} of the peak"
        ));
    }
    for warning in record.warnings {
        log::warn!("{}: {warning}", tube.file.display());
    }
    if turn_on > 0.0 {
        log::info!("the worldtube's data are switched on until t = {turn_on}");
    }
    Ok(Some(Arc::new(drive)))
}

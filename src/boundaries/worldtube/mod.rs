//! Data on a worldtube as the inner boundary of a run.

mod aligned;
mod boundary_spline;
mod cce;
mod edge_sphere;
mod formats;
mod keys;
mod tube_samples;
mod wishes;

use std::sync::Arc;

pub use boundary_spline::BoundarySpline;
pub use cce::{CceTube, TubeHistory};
pub use edge_sphere::EdgeSphere;
pub use keys::*;
pub use tube_samples::TubeSamples;

use crate::error::{Error, Result};
use crate::feature::{Given, ModeChoice, Need, Needs};
use crate::math::to_digits;
use crate::solver::{BoundaryData, ObserverInput, Schedule};
use crate::warning::Warnings;
use aligned::AlignedWorldtube;
use formats::{TubeFile, identify};

pub const NEEDS: Needs = Needs { feature: "a worldtube", list: &[Need::Stationary, Need::Double] };

/// Relative errors of the mass and of the interpolation above which there is a warning.
const DOUBTFUL_MASS: f64 = 1e-2;
const DOUBTFUL_INTERPOLATION: f64 = 1e-3;

/// A worldtube whose data have been read.
pub struct Worldtube {
    /// With every default filled in.
    pub keys: WorldtubeInput,
    /// The run's mass, which the data may have set.
    pub mass: f64,
    is_mass_adopted: bool,
    /// The modes that the data hold.
    held: ModeChoice,
    aligned: AlignedWorldtube,
    turn_on: f64,
}

impl Worldtube {
    pub fn open(keys: &WorldtubeInput, given: Given, warnings: &mut Warnings) -> Result<Self> {
        check_keys(keys, given.observers)?;
        let mut keys = identify(keys)?;
        let file = TubeFile::open(&keys, warnings)?;
        if let TubeFile::Cce(cce) = &file {
            (keys.radius, keys.m_order) = (cce.options.radius, cce.options.m_order);
            keys.radial_derivative = cce.options.radial_derivative;
        }
        let held = file.all_modes(given.default_mode);
        let modes = given.modes.or(held.clone()).expand(|_, _| true)?;
        let record = file.read(&keys, &modes, given.mass)?;
        let adopted = record.mass.filter(|_| keys.adopt_mass == Some(true));
        let mass =
            adopted.map_or(Ok(given.mass), |mass| wishes::adopted(mass, record.line.radius[0]))?;
        let aligned = AlignedWorldtube::new(&record, keys.start, mass, &modes)?;

        let differs =
            |own: &f64| (own - mass).abs() > DOUBTFUL_MASS * own.abs() + 1e-9 * aligned.edge.radius;
        let doubt = |own| format!("its mass is {own:.6}, but the run's is {mass}");
        for warning in record.warnings.into_iter().chain(record.mass.filter(differs).map(doubt)) {
            warnings.push(format!("{}: {warning}", keys.file.display()));
        }
        let turn_on = *keys.turn_on.get_or_insert_with(|| {
            if given.starts_from_zero { wishes::turn_on(&aligned) } else { 0.0 }
        });
        (keys.adopt_mass, keys.start) = (Some(false), Some(aligned.start));
        Ok(Self { keys, mass, is_mass_adopted: adopted.is_some(), held, aligned, turn_on })
    }

    /// The data on the inner edge, for a run with this schedule.
    pub fn build(
        &self,
        schedule: &Schedule,
        warnings: &mut Warnings,
    ) -> Result<Arc<dyn BoundaryData>> {
        let Self { aligned, turn_on, keys, .. } = self;
        let (dt, end, last) = (schedule.dt, schedule.end_time(), aligned.last_time());
        if end > last + 1e-6 * dt + 1e-9 * last {
            let message = format!(
                "the run would go on to t = {}, past the end of {}; the last usable time is {}",
                to_digits(end, 10),
                keys.file.display(),
                to_digits(last, 10)
            );
            return Err(Error::key("time.end", message));
        }

        let (times, values) = aligned.edge.receive(aligned.line.thinned(dt));
        let spline = BoundarySpline::new(&aligned.edge.modes, &times, &values, *turn_on);
        let (time, error) = spline.least_certain(&times, &values);
        if error > DOUBTFUL_INTERPOLATION {
            warnings.push(format!(
                "{}: the samples are too coarse or too noisy near the run's t = {time:.2}: \
                 interpolation may be off by {error:.0e} of the peak",
                keys.file.display()
            ));
        }
        if *turn_on > 0.0 {
            log::info!("the worldtube's data are switched on until t = {turn_on}");
        }
        Ok(Arc::new(spline))
    }
}

fn check_keys(tube: &WorldtubeInput, observers: &[ObserverInput]) -> Result<()> {
    if observers.contains(&ObserverInput::Horizon) {
        let message = "the horizon lies inside the worldtube, where nothing is evolved";
        return Err(Error::key("output.observers", message));
    }
    match (tube.radius, tube.turn_on) {
        (Some(radius), _) if radius <= 0.0 => {
            Err(Error::key("worldtube.radius", format!("{radius} must be positive")))
        }
        (_, Some(span)) if span < 0.0 => {
            Err(Error::key("worldtube.turn_on", format!("{span} must not be negative")))
        }
        _ => Ok(()),
    }
}

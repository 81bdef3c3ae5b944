//! Data on a worldtube as the inner boundary of a run.

mod aligned;
mod athena;
mod boundary_spline;
mod cce;
mod consistency;
mod edge_sphere;
mod formats;
mod keys;
mod sampling;
mod segments;
mod tube_samples;
mod wishes;

use std::sync::Arc;

pub use boundary_spline::BoundarySpline;
pub use cce::{CceTube, TubeHistory};
pub use edge_sphere::EdgeSphere;
pub use keys::*;
pub use tube_samples::TubeSamples;

use crate::error::{Error, Result};
use crate::feature::{Domain, Given, ModeChoice, Need, Needs, Timing};
use crate::math::to_digits;
use crate::parallel::World;
use crate::solver::{BoundaryData, ObserverInput, Schedule};
use crate::warning::Warnings;
use aligned::AlignedWorldtube;
use formats::{TubeFile, identify};
use sampling::{EdgeSamples, PlacedError};

pub const NEEDS: Needs =
    Needs { feature: "a worldtube", list: &[Need::Stationary, Need::Double, Need::Metric] };

/// Relative errors of the mass and of the interpolation above which there is a warning.
const DOUBTFUL_MASS: f64 = 1e-2;
const DOUBTFUL_INTERPOLATION: f64 = 1e-3;
/// A tabulated slicing may miss dt/du = 1 by this much.
const SAME_RATE: f64 = 1e-6;

/// A worldtube whose data have been read, by each rank for its portion of the modes.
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
    /// The largest angular frequency in the data, roughly.
    frequency: f64,
    world: World,
}

impl Worldtube {
    /// Collective.
    pub fn open(keys: &WorldtubeInput, given: Given, warnings: &mut Warnings) -> Result<Self> {
        check_keys(keys, given.observers)?;
        let world = given.world.clone();
        let mut keys = world.all_ok(identify(keys))?;
        // An input that version 0.1.0 stored has no such key.
        let clock = if keys.is_complete() { TubeClock::Slicing } else { TubeClock::Killing };
        keys.clock.get_or_insert(clock);
        let file = world.all_ok(TubeFile::open(&keys, warnings))?;
        if let TubeFile::Cce(cce) = &file {
            (keys.radius, keys.m_order) = (cce.options.radius, cce.options.m_order);
            keys.radial_derivative = cce.options.radial_derivative;
        }
        let held = file.all_modes(given.default_mode);
        let modes = given.modes.or(held.clone()).expand(|_, _| true)?;
        let record = file.read(&world, &keys, &modes, given.mass)?;
        let adopted = record.mass.filter(|_| keys.adopt_mass == Some(true));
        let mass =
            adopted.map_or(Ok(given.mass), |mass| wishes::adopted(mass, record.line.radius[0]))?;
        let (own, last) = (&modes[world.portion(modes.len())], modes[modes.len() - 1]);
        let aligned = AlignedWorldtube::new(&record, keys.start, mass, own, last)?;

        let differs =
            |own: &f64| (own - mass).abs() > DOUBTFUL_MASS * own.abs() + 1e-9 * aligned.edge.radius;
        let doubt = |own| format!("its mass is {own:.6}, but the run's is {mass}");
        for warning in record.warnings.into_iter().chain(record.mass.filter(differs).map(doubt)) {
            warnings.push(format!("{}: {warning}", keys.file));
        }
        let turn_on = *keys.turn_on.get_or_insert_with(|| {
            if given.starts_from_zero { wishes::turn_on(&world, &aligned) } else { 0.0 }
        });
        (keys.adopt_mass, keys.start) = (Some(false), Some(aligned.start));
        let (is_mass_adopted, frequency) =
            (adopted.is_some(), wishes::frequency(&world, &aligned.line));
        Ok(Self { keys, mass, is_mass_adopted, held, aligned, turn_on, frequency, world })
    }

    /// The run's t per unit of the data's retarded time.
    fn time_rate(&self, domain: Domain) -> f64 {
        if self.keys.clock == Some(TubeClock::Slicing) { 1.0 } else { killing_rate(domain) }
    }

    /// The data's own retarded time less the run's, unless the two run at different rates.
    pub fn retarded_offset(&self, domain: Domain) -> Option<f64> {
        let at_start = domain.background.retarded_time(0.0, domain.grid.inner);
        let keeps_pace = (self.time_rate(domain) / killing_rate(domain) - 1.0).abs() < SAME_RATE;
        keeps_pace.then_some(self.aligned.origin - at_start)
    }

    /// Collective. The data on the inner edge, for a run with this schedule.
    pub fn build(
        &self,
        timing: &Timing,
        schedule: &Schedule,
        warnings: &mut Warnings,
    ) -> Result<Arc<dyn BoundaryData>> {
        let Self { aligned, turn_on, keys, world, .. } = self;
        // A rank that could not read some other file has left, and must not be taken for one here.
        world.all_ok(Ok(()))?;
        let (domain, rate) = (timing.domain, self.time_rate(timing.domain));
        if self.retarded_offset(domain).is_none() {
            warnings.push(format!(
                "worldtube.clock: the data's time is taken for the slicing's t, which runs {} \
                 times as fast as a distant observer's; unless they were recorded on this \
                 slicing, start anew with `clock: killing`",
                to_digits(killing_rate(domain), 6)
            ));
        }
        let (dt, end, last) = (schedule.dt, schedule.end_time(), aligned.last_time() * rate);
        if end > last + 1e-6 * dt + 1e-9 * last {
            let message = format!(
                "the run would go on to t = {}, past the end of {}; the last usable time is {}",
                to_digits(end, 10),
                keys.file,
                to_digits(last, 10)
            );
            return Err(Error::key("time.end", message));
        }

        let (edge, turn_on) = (&aligned.edge, *turn_on);
        let (times, values) = edge.receive(aligned.line.thinned(dt / rate));
        let last_seen = end / rate - least_delay(timing);
        let peaks: Vec<f64> =
            values.iter().map(|series| sampling::largest(series.iter().copied())).collect();
        let peaks = world.joined(&peaks, domain.modes.len());
        let PlacedError { size, time } =
            EdgeSamples { edge, times: &times, values: &values, turn_on, last_seen }
                .error(world, &peaks);
        if size > DOUBTFUL_INTERPOLATION {
            warnings.push(format!(
                "{}: the samples are too coarse or too noisy near the run's t = {:.2}: \
                 interpolation may be off by {size:.0e} of the peak",
                keys.file,
                time * rate
            ));
        }
        log::info!("the worldtube's samples hold to {size:.1e} of the waves' peak");
        if turn_on > 0.0 {
            log::info!("the worldtube's data are switched on until t = {}", turn_on * rate);
        }
        let times: Vec<f64> = times.iter().map(|time| time * rate).collect();
        let mut spline = BoundarySpline::new(&edge.modes, &times, &values, turn_on * rate);
        spline.sampling_error = Some(size);
        spline.peaks = domain.modes.iter().copied().zip(peaks).collect();
        Ok(Arc::new(spline))
    }
}

/// The slicing's t per unit of Killing time, and so of retarded time on the edge.
fn killing_rate(Domain { background, grid, .. }: Domain) -> f64 {
    background.operator(0.0, grid.inner).killing_t
}

/// The retarded time by which every observer lags behind the edge.
fn least_delay(Timing { domain, observers, .. }: &Timing) -> f64 {
    let on_slice = |x: f64| domain.background.retarded_time(0.0, x);
    match observers {
        [ObserverInput::Infinity] => on_slice(domain.grid.inner) - on_slice(domain.grid.outer),
        _ => 0.0,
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

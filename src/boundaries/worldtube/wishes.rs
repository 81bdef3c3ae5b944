//! The defaults that a worldtube's data decide.

use super::aligned::AlignedWorldtube;
use super::edge_sphere::ROUND_OFF;
use super::{TubeSamples, Worldtube};
use crate::error::{Error, Result};
use crate::feature::{Domain, Feature, GridWishes, ModeChoice, Outline, OutputWishes, Wish};
use crate::math::to_digits;
use crate::parallel::World;
use crate::solver::length_scale;
use crate::spacetime::{FarEnd, LAYER_WIDTH, Resolution};

/// Data count as zero below this fraction of their peak.
const QUIET: f64 = 1e-8;
/// In M. Waves from a worldtube only have to get out, and a short grid loses less of their end.
const TUBE_TO_LAYER: f64 = 5.0;

impl Feature for Worldtube {
    fn mode_wish(&self) -> Option<Wish<ModeChoice>> {
        Some(Wish::Exactly(self.held.clone()))
    }

    fn grid_wishes(&self, Outline { slicing, grid_keys, .. }: &Outline) -> Result<GridWishes> {
        let (radius, scale) = (self.aligned.edge.radius, length_scale(self.mass));
        let on_tube = slicing.coordinate_of_radius(radius, grid_keys)?;
        let inner = grid_keys.inner.unwrap_or(on_tube);
        let miss = slicing.slicing.metric(self.mass, 0.0, inner).r - radius;
        if miss.is_nan() || miss.abs() > ROUND_OFF * radius {
            let message = format!(
                "is {inner}, but the worldtube lies at {on_tube}; remove the key or give that value"
            );
            return Err(Error::key("grid.inner", message));
        }
        let outer = inner + TUBE_TO_LAYER * scale + LAYER_WIDTH * scale;
        Ok(GridWishes {
            inner: Some(Wish::Exactly(inner)),
            far_end: Some(FarEnd { outer, layer_start: Some(outer - LAYER_WIDTH * scale) }),
            resolution: Some(resolution(self.frequency * scale)),
        })
    }

    fn output_wishes(&self, domain: Domain) -> OutputWishes {
        let (interval, rate) = (0.5 * length_scale(self.mass), self.time_rate(domain));
        let interval = if self.is_mass_adopted { to_digits(interval, 1) } else { interval };
        OutputWishes {
            interval: Some(interval * to_digits(rate, 2)),
            end: Some(Wish::Exactly(self.aligned.last_time() * rate)),
            avoids_horizon: true,
        }
    }
}

/// The tube's mass to eight digits, as the run's.
pub fn adopted(mass: f64, radius: f64) -> Result<f64> {
    match mass / radius {
        compactness if compactness.abs() < 1e-10 => Ok(0.0),
        ..0.0 => Err(Error::key("mass", format!("is needed, because the tube's is {mass:.3e}"))),
        _ => Ok(to_digits(mass, 8)),
    }
}

/// Collective. Data that do not start at zero would send a jump into the empty exterior. They are switched on
/// over the time that light takes to cross the tube's radius, but before they grow tenfold.
pub fn turn_on(world: &World, aligned: &AlignedWorldtube) -> f64 {
    let line = &aligned.line;
    let size = |sample: usize| line.z.iter().map(|z| z[sample].l1_norm()).fold(0.0, f64::max);
    let sizes = world.largest((0..line.u.len()).map(size).collect::<Vec<_>>());
    let size = |sample: usize| sizes[sample];
    let (initial, samples) = (size(0).max(size(1)), 0..line.u.len());
    if initial <= QUIET * samples.clone().map(size).fold(0.0, f64::max) {
        return 0.0;
    }
    let grown = samples.into_iter().find(|&sample| size(sample) > 10.0 * initial);
    to_digits(grown.map_or(f64::INFINITY, |sample| line.u[sample]).min(aligned.edge.radius), 3)
}

/// The usual grid resolves M ω of about 1. Slower waves, such as a binary's, take down to a third
/// of its cells, and so a ninth of the time.
fn resolution(frequency: f64) -> Resolution {
    Resolution::Twelfths((15.0 * frequency).ceil().clamp(4.0, 12.0) as u64)
}

/// Collective. The ω of a wave with the data's peak and their largest second derivative.
pub fn frequency(world: &World, line: &TubeSamples) -> f64 {
    let (mut peak, mut curvature) = (f64::MIN_POSITIVE, 0.0_f64);
    for (z, u) in line.z.iter().flat_map(|z| z.windows(3).zip(line.u.windows(3))) {
        let [before, after] = [0, 1].map(|i| (z[i + 1] - z[i]) / (u[i + 1] - u[i]));
        curvature = curvature.max(2.0 * (after - before).l1_norm() / (u[2] - u[0]));
        peak = peak.max(z[1].l1_norm());
    }
    let [peak, curvature] = world.largest([peak, curvature]);
    (curvature / peak).sqrt()
}

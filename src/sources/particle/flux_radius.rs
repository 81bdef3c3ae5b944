//! The radius below a bound orbit from which its flux into the horizon is found at high l.

use super::{Particle, PointMass};
use crate::error::{Error, Result};
use crate::feature::{Domain, Timing};
use crate::math::plain;
use crate::solver::{ObserverInput, rounded_down};
use crate::warning::Warnings;

/// From this l on, a mode is so much weaker on the horizon than at the orbit that the grid's errors
/// show in it. Above l = 10 it is round-off there.
pub const LOWEST_TRANSFERRED_L: u32 = 6;
/// In σ of the smoothed δ, and in cells: how far below periastron the radius lies.
const CLEARANCE: f64 = 8.5;
const SHARP_CLEARANCE: f64 = 1.0;

impl PointMass {
    /// The key `flux_radius`, or else its default.
    pub(super) fn flux_radius_for(
        &self,
        particle: &Particle,
        timing: &Timing,
        warnings: &mut Warnings,
    ) -> Result<Option<f64>> {
        let Domain { background, grid, modes } = timing.domain;
        let (mass, nearest) = (background.mass(), self.turning_radii(background.mass())[0]);
        let locate = |r: f64| background.locate(0.0, r, grid.inner, grid.outer);
        if let Some(radius) = self.flux_radius() {
            let Some(x) = locate(radius).filter(|_| 2.0 * mass < radius && radius < nearest) else {
                let message = format!(
                    "{radius} must lie on the grid, between the horizon and periastron at {}",
                    plain(nearest)
                );
                return Err(Error::key("source.flux_radius", message));
            };
            if particle.reaches(x).is_some() {
                warnings.push(
                    "source.flux_radius is inside the source's width, and is not used; lower it, or \
                     raise grid.cells",
                );
            }
            return Ok(Some(radius));
        }
        let is_needed = self.path.cycle.is_some()
            && !self.is_stored
            && timing.observers.contains(&ObserverInput::Horizon)
            && modes.last().is_some_and(|mode| mode.l >= LOWEST_TRANSFERRED_L);
        let cells = if self.is_sharp() { SHARP_CLEARANCE } else { CLEARANCE * self.width() };
        let x = locate(nearest).map(|x| x - cells * grid.spacing::<f64>());
        let x = x.filter(|&x| is_needed && x > grid.inner);
        let radius = x.map(|x| rounded_down(background.operator(0.0, x).inverse_radius.recip()));
        Ok(radius.filter(|&radius| radius > 2.2 * mass && locate(radius).is_some()))
    }
}

//! A point mass as a source. Each kind of path is one file.

pub mod circular;
mod coordinate_worldline;
pub mod eccentric;
mod keys;
mod on_grid;
pub mod plunge;
mod sampled_worldline;
mod smoothed_delta;
pub mod trajectory;
mod wishes;

pub use on_grid::Particle;
pub use sampled_worldline::SampledWorldline;

use super::{SourceInput, SourceKind};
use crate::error::Result;
use crate::feature::{Given, KindKeys, Need, Needs, Timing};
use crate::solver::Source;
use crate::warning::Warnings;
use keys::PathKeys;

pub struct PointMass {
    keys: Box<dyn PathKeys>,
    pub path: SampledWorldline,
}

impl<K: PathKeys + Clone + 'static> KindKeys<dyn SourceKind> for K {
    const NEEDS: Needs = Needs { feature: "a source", list: &[Need::Stationary, Need::Double] };

    fn open(&self, given: Given, warnings: &mut Warnings) -> Result<Box<dyn SourceKind>> {
        let mass = given.mass;
        keys::check(self.particle(), mass)?;
        let path = SampledWorldline::new(self.worldline(mass, warnings)?, self.plane(), mass)?;
        Ok(Box::new(PointMass { keys: Box::new(self.clone()), path }))
    }
}

impl PointMass {
    /// μ.
    pub fn mass(&self) -> f64 {
        self.keys.particle().mass
    }

    /// The least and the greatest radius, around a hole of this mass.
    pub fn turning_radii(&self, hole_mass: f64) -> [f64; 2] {
        self.keys.turning_radii(hole_mass).unwrap_or_else(|| self.path.radii())
    }
}

impl SourceKind for PointMass {
    fn build(
        &self,
        timing: &Timing,
        warnings: &mut Warnings,
    ) -> Result<(SourceInput, Box<dyn Source>)> {
        let particle = Particle::new(self, timing.domain, timing.end)?;
        particle.warn(&self.path, timing, warnings);
        Ok((self.keys.with_switch_on(particle.switch_on), Box::new(particle)))
    }

    fn into_point_mass(self: Box<Self>) -> Option<Self> {
        Some(*self)
    }
}

//! The kinds of source. Each keeps its keys, its wishes and its code together.

pub mod particle;

use crate::error::Result;
use crate::feature::{Feature, Timing, kinds};
use crate::solver::Source;
use crate::warning::Warnings;

kinds! {
    /// A point mass. It moves in a plane through the hole, by default the equator.
    SourceInput opens dyn SourceKind {
        Circular(particle::circular::CircularInput),
        Eccentric(particle::eccentric::EccentricInput),
        Plunge(particle::plunge::PlungeInput),
        Encounter(particle::encounter::EncounterInput),
        Inspiral(particle::inspiral::InspiralInput),
        Trajectory(particle::trajectory::TrajectoryInput),
    }
}

impl SourceInput {
    /// Whether it has `profile: sharp`. Unlike opening it, this needs no file.
    pub fn is_sharp(&self) -> bool {
        serde_json::to_value(self).is_ok_and(|keys| keys["profile"] == "sharp")
    }
}

pub trait SourceKind: Feature {
    /// Its keys with their defaults, and the term that it adds to the master equation.
    fn build(
        &self,
        timing: &Timing,
        warnings: &mut Warnings,
    ) -> Result<(SourceInput, Box<dyn Source>)>;

    /// For a report on its orbit.
    fn into_point_mass(self: Box<Self>) -> Option<particle::PointMass> {
        None
    }
}

//! The `source` section.

pub mod particle;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::input::DataPath;

/// Gives every kind of source the keys of [`ParticleInput`]. Serde's `flatten` would do that, but
/// not together with `deny_unknown_fields`.
macro_rules! kinds_of_source {
    ($($(#[$help:meta])* $kind:ident { $($keys:tt)* })*) => {
        /// A point mass. It moves in the equatorial plane, unless it falls radially.
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
        #[serde(tag = "kind", rename_all = "kebab-case", deny_unknown_fields)]
        pub enum SourceInput {
            $($(#[$help])* $kind {
                $($keys)*
                /// The particle's mass μ, to which the perturbation is proportional.
                #[serde(default = "unit_mass")]
                mass: f64,
                /// The coordinate time over which the source is switched on.
                #[serde(default)]
                switch_on: Option<f64>,
                /// The standard deviation, in cells, of the kernel that stands for the point.
                #[serde(default = "usual_width")]
                width: f64,
            },)*
        }

        impl SourceInput {
            pub fn particle(&self) -> ParticleInput {
                let ($(Self::$kind { mass, switch_on, width, .. })|*) = *self;
                ParticleInput { mass, switch_on, width }
            }

            pub fn switch_on_mut(&mut self) -> &mut Option<f64> {
                let ($(Self::$kind { switch_on, .. })|*) = self;
                switch_on
            }
        }
    };
}

kinds_of_source! {
    /// A circular geodesic, with φ = 0 at Schwarzschild time 0.
    Circular {
        /// The areal radius, above 3M.
        radius: f64,
    }
    /// The geodesic r = p M/(1 + e cos χ), at periastron and φ = 0 at Schwarzschild time 0.
    Eccentric {
        /// The semi-latus rectum over M, above 6 + 2e.
        p: f64,
        /// The eccentricity, from 0 to below 1.
        e: f64,
    }
    /// A geodesic into the hole. Without angular momentum it falls down the z axis.
    Plunge {
        /// The areal radius at Schwarzschild time 0, where φ = 0.
        radius: f64,
        /// Energy per unit mass; by default the particle starts without radial velocity.
        #[serde(default)]
        energy: Option<f64>,
        /// Angular momentum per unit mass.
        #[serde(default)]
        angular_momentum: f64,
    }
    /// Any timelike path, such as an inspiral. A geodesic continues it after its last row.
    Trajectory {
        /// A table with the columns t (Schwarzschild time), r and phi.
        file: DataPath,
    }
}

/// The keys that all kinds of source share.
#[derive(Clone, Copy, Debug)]
pub struct ParticleInput {
    pub mass: f64,
    pub switch_on: Option<f64>,
    pub width: f64,
}

fn unit_mass() -> f64 {
    1.0
}

fn usual_width() -> f64 {
    2.5
}

//! What the keys of all point masses have in common.

use crate::error::{Error, Result};
use crate::feature::Aim;
use crate::physics::particle::{Encounter, Plane, Worldline};
use crate::sources::SourceInput;
use crate::warning::Warnings;

/// In M.
pub const MAX_RADIUS: f64 = 1e6;
/// In cells. A narrower δ does not converge.
const WIDTHS: std::ops::RangeInclusive<f64> = 1.5..=100.0;

/// What stands for the point on the grid.
#[derive(
    Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize, schemars::JsonSchema,
)]
#[serde(rename_all = "kebab-case")]
pub enum ParticleProfile {
    /// A kernel a few cells wide. The field is wrong within it.
    Smooth,
    /// The point itself. The field is right up to it, and jumps there.
    Sharp,
}

/// What a report tells of a path, beyond its events.
#[derive(Clone, Copy)]
pub enum Course {
    Encounter(Encounter),
    /// Its waves count from this radius on.
    Inspiral {
        radius: f64,
    },
    Other,
}

/// The keys of one kind of path. `mass` is the hole's, and is positive.
pub trait PathKeys: HasParticleKeys + Send + Sync {
    fn worldline(&self, mass: f64, warnings: &mut Warnings) -> Result<Box<dyn Worldline>>;

    fn plane(&self) -> Plane {
        Plane::Equator
    }

    /// Sets the keys that a stored run may lack, because their absence there means no change.
    fn fill_defaults(&mut self) {}

    /// For a path that has no beginning of its own: sets the key `time_shift`, which its worldline
    /// then includes, and returns it. An `approach` above 1 asks for that much earlier a start.
    fn choose_start(&mut self, _mass: f64, _aim: Option<Aim>) -> Result<f64> {
        Ok(0.0)
    }

    fn course(&self, _mass: f64) -> Course {
        Course::Other
    }

    /// The key `time_shift` of a path that a geodesic may have to lead up to.
    fn time_shift(&mut self) -> Option<&mut Option<f64>> {
        None
    }

    /// The key `flux_radius` of a bound orbit.
    fn flux_radius(&self) -> Option<f64> {
        None
    }

    /// The least and the greatest radius, if a formula gives them.
    fn turning_radii(&self, _mass: f64) -> Option<[f64; 2]> {
        None
    }
}

/// Implemented by [`path_keys`].
pub trait HasParticleKeys {
    fn particle(&self) -> ParticleKeys;

    fn with_switch_on(&self, time: f64) -> SourceInput;
}

#[derive(Clone, Copy)]
pub struct ParticleKeys {
    pub mass: f64,
    pub switch_on: Option<f64>,
    pub width: f64,
    pub inclination: Option<f64>,
    pub is_sharp: bool,
}

/// Adds the [`ParticleKeys`] to a path's own. Serde's `flatten` would do that, but not together
/// with `deny_unknown_fields`.
macro_rules! path_keys {
    ($(#[$help:meta])* $name:ident { $($keys:tt)* }) => {
        $(#[$help])*
        #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
        #[serde(deny_unknown_fields)]
        pub struct $name {
            $($keys)*
            /// The particle's mass μ, to which the perturbation is proportional.
            #[serde(default = "super::keys::unit_mass")]
            mass: f64,
            /// The coordinate time over which the source is switched on.
            #[serde(default)]
            switch_on: Option<f64>,
            /// The standard deviation, in cells, of the kernel that stands for the point.
            #[serde(default = "super::keys::usual_width")]
            width: f64,
            /// The angle in degrees by which the path is turned about the x axis, from y towards z.
            #[serde(default, skip_serializing_if = "Option::is_none")]
            inclination: Option<f64>,
            /// `smooth` by default. `sharp` gives the field beside the particle, and the redshift.
            #[serde(default, skip_serializing_if = "Option::is_none")]
            profile: Option<super::keys::ParticleProfile>,
        }

        impl super::keys::HasParticleKeys for $name {
            fn particle(&self) -> super::keys::ParticleKeys {
                let Self { mass, switch_on, width, inclination, .. } = *self;
                let is_sharp = self.profile == Some(super::keys::ParticleProfile::Sharp);
                super::keys::ParticleKeys { mass, switch_on, width, inclination, is_sharp }
            }

            fn with_switch_on(&self, time: f64) -> $crate::sources::SourceInput {
                Self { switch_on: Some(time), ..self.clone() }.into()
            }
        }
    };
}

pub(super) use path_keys;

pub fn unit_mass() -> f64 {
    1.0
}

/// On a plunge, 2 cells leave errors of 1e-7, and 2.5 cells leave 3e-11.
pub fn usual_width() -> f64 {
    2.5
}

pub fn check(keys: ParticleKeys, mass: f64) -> Result<()> {
    let (key, message) = if mass <= 0.0 {
        ("mass", format!("is {mass}, but a source needs a black hole"))
    } else if keys.mass <= 0.0 {
        ("source.mass", format!("{} must be positive", keys.mass))
    } else if let Some(time) = keys.switch_on.filter(|&time| time <= 0.0) {
        ("source.switch_on", format!("{time} must be positive"))
    } else if let Some(angle) = keys.inclination.filter(|angle| angle.abs() > 180.0) {
        ("source.inclination", format!("{angle} must be from −180 to 180 degrees"))
    } else if keys.is_sharp && keys.width != usual_width() {
        ("source.width", "belongs to the smooth profile; remove it, or source.profile".into())
    } else if !WIDTHS.contains(&keys.width) {
        let (least, most) = WIDTHS.into_inner();
        ("source.width", format!("{} must be from {least} to {most} cells", keys.width))
    } else {
        return Ok(());
    };
    Err(Error::key(key, message))
}

/// Refuses a radius within `least` M, the place called `name`.
pub fn check_radius(radius: f64, least: f64, name: &str, mass: f64) -> Result<()> {
    let message = if radius <= least * mass {
        format!("{radius} must lie outside {name}, at {least}M = {}", least * mass)
    } else if radius > MAX_RADIUS * mass {
        format!("{radius} is beyond the limit of {MAX_RADIUS:e} M")
    } else {
        return Ok(());
    };
    Err(Error::key("source.radius", message))
}

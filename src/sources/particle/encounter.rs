//! A particle from infinity, which is scattered or captured.

use super::keys::{Course, MAX_RADIUS, PathKeys, path_keys};
use crate::error::{Error, Result};
use crate::feature::Aim;
use crate::math::{Real, plain};
use crate::physics::particle::{Encounter, Event, Plane, Worldline, trace_back};
use crate::warning::Warnings;

/// The start of a faster particle, which grows as E², lies too far out to be of use.
const MAX_ENERGY: f64 = 10.0;
/// Within this share of the critical angular momentum, round-off decides the number of turns.
const CRITICAL: f64 = 1e-9;
/// The waves are clean from this multiple of the periastron inwards. The energy then errs by 1e-4 at
/// E = 1.25 and by 1e-6 at E = 1.
const USUAL_REACH: f64 = 20.0;
const LEAST_REACH: f64 = 3.0;
/// In M: what stands for the periastron of a particle that comes nearer, or is captured.
const NEAR: f64 = 5.0;
/// In M, and in periastra: the usual reach is given up where it needs a start beyond both.
const FARTHEST: f64 = 4000.0;
const FARTHEST_IN_PERIASTRA: f64 = 100.0;
/// In M: the time in which the switch-on's ringing dies away.
const SETTLING: f64 = 50.0;

path_keys! {
    /// A geodesic from infinity, in the direction φ = 0. Without angular momentum it falls down the
    /// z axis.
    EncounterInput {
        /// Energy per unit mass, from 1 to 10. Give this or `speed`.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        energy: Option<f64>,
        /// The speed at infinity, as a share of light's.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        speed: Option<f64>,
        /// Angular momentum per unit mass. Give this or `impact_parameter`.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        angular_momentum: Option<f64>,
        /// The distance by which the particle would miss the hole on a straight line.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        impact_parameter: Option<f64>,
        /// The Schwarzschild time at periastron, or at r = 3M for a capture. A later one starts the
        /// particle further out.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        time_shift: Option<f64>,
    }
}

impl EncounterInput {
    fn energy(&self) -> Result<f64> {
        let fastest = (1.0 - 1.0 / (MAX_ENERGY * MAX_ENERGY)).sqrt();
        let (key, message) = match (self.energy, self.speed) {
            (Some(energy @ 1.0..=MAX_ENERGY), None) => return Ok(energy),
            (None, Some(speed)) if (0.0..=fastest).contains(&speed) => {
                return Ok((1.0 - speed * speed).sqrt().recip());
            }
            (Some(energy @ ..1.0), None) => (
                "source.energy",
                format!(
                    "{energy} is bound and never reaches infinity; give at least 1, or take the \
                     kind `eccentric` or `plunge`"
                ),
            ),
            (Some(energy), None) => {
                ("source.energy", format!("{energy} is above the limit of {MAX_ENERGY}"))
            }
            (None, Some(speed)) => {
                ("source.speed", format!("{speed} must be from 0 to 0.9949, in units of light's"))
            }
            (Some(_), Some(_)) => ("source.speed", "follows from source.energy; give one".into()),
            (None, None) => ("source", "an encounter needs `energy` or `speed`".into()),
        };
        Err(Error::key(key, message))
    }

    fn encounter(&self, mass: f64) -> Result<Encounter> {
        let energy = self.energy()?;
        let momentum = ((energy - 1.0) * (energy + 1.0)).sqrt();
        let impact = "source.impact_parameter";
        let (key, unit, value) = match (self.angular_momentum, self.impact_parameter) {
            (Some(value), None) => ("source.angular_momentum", 1.0, value),
            (None, Some(value)) if momentum > 0.0 || value == 0.0 => (impact, momentum, value),
            (None, Some(_)) => {
                let message = "means nothing for a particle that is at rest at infinity; give \
                               source.angular_momentum, or a speed above 0";
                return Err(Error::key(impact, message));
            }
            (Some(_), Some(_)) => {
                return Err(Error::key(impact, "follows from source.angular_momentum; give one"));
            }
            (None, None) => {
                let message = "an encounter needs `angular_momentum` or `impact_parameter`";
                return Err(Error::key("source", message));
            }
        };
        let encounter = Encounter { mass, energy, angular_momentum: value * unit };
        let critical = encounter.critical_angular_momentum() / unit;
        let widest = MAX_RADIUS / FARTHEST_IN_PERIASTRA;
        let message = if (value.abs() / critical - 1.0).abs() < CRITICAL {
            let [captured, scattered] = [1.0 - 1e-4, 1.0 + 1e-4].map(|it| plain(it * critical));
            format!(
                "{value} ends on a circular orbit, and whirls for ever; {captured} is captured and \
                 {scattered} is scattered"
            )
        } else if encounter.periastron().is_some_and(|r| r > widest * mass) {
            format!("{value} puts periastron beyond the limit of {widest:e} M; lower it")
        } else {
            return Ok(encounter);
        };
        Err(Error::key(key, message))
    }
}

/// The shift with which the waves are clean from `reach` periastra inwards.
///
/// The switch-on takes the first third of the fall in advanced time. Its junk goes in, and comes
/// back at the retarded time that equals its advanced time.
fn shift_for(encounter: &Encounter, reach: f64) -> f64 {
    let (mass, closest) = (encounter.mass, encounter.closest());
    let start = |reach: f64, farthest: f64| {
        let first_seen = trace_back(mass, closest, |it| it.r >= reach * closest.r.max(NEAR * mass));
        let fall = 1.5 * (closest.advanced_time - encounter.seen(&first_seen) + SETTLING * mass);
        let is_early = |it: &Event| closest.advanced_time - it.advanced_time >= fall;
        -encounter.seen(&trace_back(mass, closest, |it| is_early(it) || it.r >= farthest))
    };
    let farthest = (FARTHEST * mass).max(FARTHEST_IN_PERIASTRA * closest.r);
    let shift = start(reach, farthest).max(start(LEAST_REACH, 0.9 * MAX_RADIUS * mass));
    (shift / mass).ceil() * mass
}

/// The error from the start falls as the reach to the power −3.5 for a slow particle, and as
/// v³/2 over its square for a fast one. It may take half of the accuracy.
fn aimed_reach(encounter: &Encounter, aim: Aim) -> f64 {
    let slow = USUAL_REACH * aim.growth(1e-5, 1.0 / 3.5);
    let fast = aim.growth(Real::powi(encounter.speed(), 3), 0.5);
    slow.max(fast).max(0.5 * USUAL_REACH) * libm::pow(aim.effort.approach, 2.0 / 3.0)
}

impl PathKeys for EncounterInput {
    fn choose_start(&mut self, mass: f64, aim: Option<Aim>) -> Result<f64> {
        let encounter = self.encounter(mass)?;
        let reach = aim.map_or(USUAL_REACH, |aim| aimed_reach(&encounter, aim));
        Ok(*self.time_shift.get_or_insert_with(|| shift_for(&encounter, reach)))
    }

    fn worldline(&self, mass: f64, _: &mut Warnings) -> Result<Box<dyn Worldline>> {
        let (encounter, shift) = (self.encounter(mass)?, self.time_shift.unwrap_or(0.0));
        let worldline = encounter.worldline(shift, MAX_RADIUS * mass);
        let fault = match worldline.start().r {
            r if r > MAX_RADIUS * mass => format!("beyond the limit of {MAX_RADIUS:e} M"),
            r if r < 2.0 * encounter.closest().r => "too near the hole".into(),
            _ => return Ok(Box::new(worldline)),
        };
        let usual = plain(shift_for(&encounter, USUAL_REACH));
        let message = format!("{shift} starts the particle {fault}; the default is {usual}");
        Err(Error::key("source.time_shift", message))
    }

    fn plane(&self) -> Plane {
        let is_radial = self.angular_momentum.or(self.impact_parameter) == Some(0.0);
        if is_radial { Plane::Axis } else { Plane::Equator }
    }

    fn course(&self, mass: f64) -> Course {
        self.encounter(mass).map_or(Course::Other, Course::Encounter)
    }
}

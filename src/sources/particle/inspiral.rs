//! An inspiral under radiation reaction, through the plunge.

use std::f64::consts::TAU;

use super::keys::{Course, PathKeys, check_radius, path_keys};
use crate::error::{Error, Result};
use crate::feature::Aim;
use crate::math::plain;
use crate::physics::particle::{Inspiral, Worldline, schwarzschild_time};
use crate::warning::Warnings;

/// Of μ/M. The path and the source are right to first order in it.
const RATIOS: std::ops::RangeInclusive<f64> = 1e-9..=0.1;
/// The orbit is circular until r − 6M nears this multiple of M (μ/M)^(2/5), where the transition to
/// the plunge begins (Ori and Thorne 2000). A start there leaves an eccentricity of about 1e-3.
const TRANSITION: f64 = 4.4;
/// It leaves room within the limit of a worldline's length.
const MAX_TURNS: f64 = 2800.0;
/// The clean turns outside 6M that the recoil's integral needs, to begin smoothly.
const FEWEST_TURNS: f64 = 8.0;
/// In radii: the usual switch-on, and the time after it in which its junk passes.
const SWITCH_ON: f64 = 20.0;
const SETTLING: f64 = 25.0;

path_keys! {
    /// A quasi-circular inspiral, through the plunge to the ringdown. `mass` sets its pace.
    InspiralInput {
        /// The areal radius from which the waves are wanted, outside 6M. φ is 0 there.
        radius: f64,
        /// The Schwarzschild time at which the particle passes `radius`, having come from further
        /// out. By default it leaves time for the switch-on.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        time_shift: Option<f64>,
    }
}

impl InspiralInput {
    fn inspiral(&self, mass: f64) -> Result<Inspiral> {
        let (ratio, r) = (self.mass / mass, self.radius / mass);
        if !(RATIOS.start() * (1.0 - 1e-12)..=RATIOS.end() * (1.0 + 1e-12)).contains(&ratio) {
            let [least, most, usual] = [*RATIOS.start(), *RATIOS.end(), 1e-3].map(|it| it * mass);
            let message = format!(
                "is {}, but an inspiral needs a small mass: from {} to {}, such as {}",
                self.mass,
                plain(least),
                plain(most),
                plain(usual)
            );
            return Err(Error::key("source.mass", message));
        }
        check_radius(self.radius, 6.0, "the last stable orbit", mass)?;
        let least = 6.0 + TRANSITION * libm::pow(ratio, 0.4);
        let message = if r < least {
            let least = plain((least * 1e3).ceil() / 1e3 * mass);
            format!("is where this mass already plunges; start from {least} or further out")
        } else if Inspiral::turns_from(ratio, r) > MAX_TURNS {
            let radii = std::iter::successors(Some(least), |r| Some(6.0 + 1.02 * (r - 6.0)));
            let most = radii.take_while(|&r| Inspiral::turns_from(ratio, r) < 0.98 * MAX_TURNS);
            format!(
                "takes {:.0} turns, above the limit of {MAX_TURNS}; start from {} or further in, \
                 or raise source.mass",
                Inspiral::turns_from(ratio, r),
                plain((most.last().unwrap_or(least) * 1e3).floor() / 1e3 * mass)
            )
        } else {
            return Ok(Inspiral::new(mass, ratio, self.radius));
        };
        Err(Error::key("source.radius", format!("{} {message}", self.radius)))
    }
}

impl PathKeys for InspiralInput {
    fn choose_start(&mut self, mass: f64, aim: Option<Aim>) -> Result<f64> {
        let inspiral = self.inspiral(mass)?;
        let missing = FEWEST_TURNS - Inspiral::turns_from(self.mass / mass, self.radius / mass);
        let clean = inspiral.trace_back(|event| -event.phi >= missing * TAU);
        let rise = self.switch_on.unwrap_or(SWITCH_ON * clean.r);
        let approach = aim.map_or(1.0, |aim| aim.effort.approach);
        let usual = rise + approach * SETTLING * clean.r - schwarzschild_time(mass, &clean);
        let shift = *self.time_shift.get_or_insert((usual / mass).ceil() * mass);
        // The frequency was lower earlier on.
        let most = (3000.0 - MAX_TURNS) * TAU * self.radius * (self.radius / mass).sqrt();
        if !(0.0..=most).contains(&shift) {
            let message = format!(
                "{shift} must be from 0 to {}, and includes source.switch_on; for a longer \
                 inspiral raise source.radius",
                plain(most.floor())
            );
            return Err(Error::key("source.time_shift", message));
        }
        Ok(shift)
    }

    fn worldline(&self, mass: f64, _: &mut Warnings) -> Result<Box<dyn Worldline>> {
        Ok(Box::new(self.inspiral(mass)?.shifted(self.time_shift.unwrap_or(0.0))))
    }

    fn course(&self, _: f64) -> Course {
        Course::Inspiral { radius: self.radius }
    }
}

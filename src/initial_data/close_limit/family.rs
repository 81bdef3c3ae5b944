//! From the `initial_data` keys to a pair of holes, in units of the background's mass.

use std::f64::consts::PI;

use num_complex::Complex64;

use crate::error::{Error, Result};
use crate::initial_data::InitialDataInput;
use crate::math::{Dual, Real};
use crate::physics::close_limit::{
    Pair, conformal_profile, kerr_schild_profiles, momentum_profile,
};
use crate::physics::{Mode, Parity};
use crate::problem::Input;
use crate::spacetime::BackgroundInput;

/// Rules of thumb for the approximation. The background's horizon is at isotropic radius 1/2, and
/// the multipole series converges only outside the outermost hole.
const LARGEST_EXTENT: f64 = 0.7;
const LARGEST_MOMENTUM_MOMENT: f64 = 0.5;
/// Misner's series has 40/μ₀ terms, and his holes are 1e4 M apart at the upper limit.
const MU0: std::ops::RangeInclusive<f64> = 0.01..=10.0;
const LARGEST_SEPARATION: f64 = 1e4;

pub enum Family {
    Conformal(Pair),
    /// The Kerr-Schild pair's Q and C.
    KerrSchild {
        quadrupole: f64,
        free_constant: f64,
    },
}

impl Family {
    /// `None` if the input has other initial data.
    pub fn of(input: &Input) -> Result<Option<Self>> {
        let mass = input.mass;
        let positive = |key: &str, value: f64| {
            let refuse =
                || Error::key(format!("initial_data.{key}"), format!("{value} must be positive"));
            if value > 0.0 { Ok(value) } else { Err(refuse()) }
        };
        let punctures = |separation: f64, ratio: f64, inward: f64, transverse: f64| {
            if mass > 0.0 && separation > LARGEST_SEPARATION * mass {
                let message = format!("{separation} is beyond the limit of {LARGEST_SEPARATION} M");
                return Err(Error::key("initial_data.separation", message));
            }
            let (separation, ratio) =
                (positive("separation", separation)?, positive("mass_ratio", ratio)?);
            Ok(Self::Conformal(Pair::punctures(
                separation / mass,
                ratio,
                inward / mass,
                transverse / mass,
            )))
        };
        let family = match &input.initial_data {
            Some(InitialDataInput::Misner(keys)) if MU0.contains(&keys.mu0) => {
                Self::Conformal(Pair::misner(keys.mu0))
            }
            Some(InitialDataInput::Misner(keys)) => {
                let message = format!("{} must be from {} to {}", keys.mu0, MU0.start(), MU0.end());
                return Err(Error::key("initial_data.mu0", message));
            }
            Some(InitialDataInput::BrillLindquist(keys)) => {
                punctures(keys.separation, keys.mass_ratio, 0.0, 0.0)?
            }
            Some(InitialDataInput::BowenYork(keys)) => {
                let (inward, transverse) = (keys.inward_momentum, keys.transverse_momentum);
                punctures(keys.separation, keys.mass_ratio, inward, transverse)?
            }
            Some(InitialDataInput::KerrSchildPair(keys)) => Self::KerrSchild {
                quadrupole: positive("quadrupole", keys.quadrupole)? / (mass * mass * mass),
                free_constant: keys.free_constant,
            },
            _ => return Ok(None),
        };
        if mass <= 0.0 {
            return Err(Error::key(
                "mass",
                format!("is {mass}, but close-limit data need a black hole"),
            ));
        }
        Ok(Some(family))
    }

    /// The built-in slicing whose first slice the data belong to.
    pub fn slicing(&self) -> BackgroundInput {
        match self {
            Self::Conformal(_) => BackgroundInput::Schwarzschild,
            Self::KerrSchild { .. } => BackgroundInput::KerrSchild,
        }
    }

    /// (dr/ds)² along that slice, where M/r is `u`.
    pub fn squared_slope(&self, u: f64) -> f64 {
        match self {
            Self::Conformal(_) => 1.0 - 2.0 * u,
            Self::KerrSchild { .. } => 1.0 / (1.0 + 2.0 * u),
        }
    }

    /// The l and the m that hold data. Momenta are known for l = 2 alone.
    pub fn usual_modes(&self) -> (Vec<u32>, Vec<u32>) {
        let has =
            |l, m| self.amplitudes(Mode { l, m, parity: Parity::Even }) != [Complex64::ZERO; 2];
        let moves = matches!(self, Self::Conformal(pair) if pair.momentum_moment() > 0.0);
        let degrees = (2..=if moves { 2 } else { 8 }).filter(|&l| l == 2 || has(l, 0));
        (degrees.collect(), (0..=2).filter(|&m| m == 0 || has(2, m)).collect())
    }

    /// A mode's factors of the two [`profiles`](Self::profiles).
    pub fn amplitudes(&self, mode: Mode) -> [Complex64; 2] {
        match *self {
            _ if mode.parity == Parity::Odd => [Complex64::ZERO; 2],
            Self::Conformal(ref pair) => {
                [pair.multipole(mode.l, mode.m).into(), pair.momentum_multipole(mode.l, mode.m)]
            }
            Self::KerrSchild { quadrupole, .. } if (mode.l, mode.m) == (2, 0) => {
                [(quadrupole * (0.8 * PI).sqrt()).into(), Complex64::ZERO]
            }
            Self::KerrSchild { .. } => [Complex64::ZERO; 2],
        }
    }

    /// Two pairs of Ψ and r² times its derivative along Killing time, where M/r is `u`.
    pub fn profiles(
        &self,
        l: u32,
        u: Dual<f64>,
        lapse: impl FnOnce() -> Dual<f64>,
    ) -> [(Dual<f64>, Dual<f64>); 2] {
        let zero = Dual::of(0.0);
        match *self {
            Self::Conformal(_) => {
                let lapse = lapse();
                [(conformal_profile(l, u, lapse), zero), (zero, momentum_profile(u, lapse))]
            }
            Self::KerrSchild { free_constant, .. } => {
                [kerr_schild_profiles(free_constant, u), (zero, zero)]
            }
        }
    }

    /// Logs where the pair is too far from being one hole.
    pub fn warn(&self) {
        let (extent, momentum) = match self {
            Self::Conformal(pair) => (pair.extent(), pair.momentum_moment()),
            Self::KerrSchild { quadrupole, .. } => (quadrupole.sqrt(), 0.0),
        };
        if extent > LARGEST_EXTENT {
            log::warn!(
                "the separation is beyond the close-limit approximation: a hole lies {extent:.2} M \
                 from the centre, more than {LARGEST_EXTENT} M"
            );
        }
        if momentum > LARGEST_MOMENTUM_MOMENT {
            log::warn!(
                "the momentum is beyond the close-limit approximation: times the separation it is \
                 {momentum:.2} M², more than {LARGEST_MOMENTUM_MOMENT} M²"
            );
        }
    }
}

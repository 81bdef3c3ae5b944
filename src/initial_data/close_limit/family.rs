//! A pair of holes, in units of the background's mass.

use std::f64::consts::PI;

use num_complex::Complex64;

use crate::math::{Dual, Real};
use crate::physics::close_limit::{
    FlatPair, Pair, conformal_profile, flat_pair_profiles, kerr_schild_profiles, momentum_profile,
};
use crate::physics::{Mode, Parity};
use crate::spacetime::BackgroundInput;
use crate::warning::Warnings;

/// Rules of thumb for the approximation. The background's horizon is at isotropic radius 1/2, and
/// the multipole series converges only outside the outermost hole.
const LARGEST_EXTENT: f64 = 0.7;
const LARGEST_MOMENTUM_MOMENT: f64 = 0.5;
/// The series of a Painlevé-Gullstrand pair converges where r exceeds the separation.
const LARGEST_FLAT_SEPARATION: f64 = 2.0;

#[derive(Clone)]
pub enum Family {
    Conformal(Pair),
    /// The Kerr-Schild pair's Q and C.
    KerrSchild {
        quadrupole: f64,
        free_constant: f64,
    },
    PainleveGullstrand(FlatPair),
}

impl Family {
    /// The built-in slicing whose first slice the data belong to.
    pub fn slicing(&self) -> BackgroundInput {
        match self {
            Self::Conformal(_) => BackgroundInput::Schwarzschild,
            Self::KerrSchild { .. } => BackgroundInput::KerrSchild,
            Self::PainleveGullstrand(_) => BackgroundInput::PainleveGullstrand,
        }
    }

    /// (dr/ds)² along that slice, where M/r is `u`.
    pub fn squared_slope(&self, u: f64) -> f64 {
        match self {
            Self::Conformal(_) => 1.0 - 2.0 * u,
            Self::KerrSchild { .. } => 1.0 / (1.0 + 2.0 * u),
            Self::PainleveGullstrand(_) => 1.0,
        }
    }

    /// The l and the m that hold data. Momenta are known for l = 2 alone.
    pub fn usual_modes(&self) -> [Vec<u32>; 2] {
        let has =
            |l, m| self.amplitudes(Mode { l, m, parity: Parity::Even }) != [Complex64::ZERO; 2];
        let moves = matches!(self, Self::Conformal(pair) if pair.momentum_moment() > 0.0);
        let degrees = (2..=if moves { 2 } else { 8 }).filter(|&l| l == 2 || has(l, 0));
        [degrees.collect(), (0..=2).filter(|&m| m == 0 || has(2, m)).collect()]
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
            Self::PainleveGullstrand(ref pair) if mode.m == 0 => {
                [pair.multipole(mode.l).into(), Complex64::ZERO]
            }
            Self::KerrSchild { .. } | Self::PainleveGullstrand(_) => [Complex64::ZERO; 2],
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
            Self::PainleveGullstrand(_) => [flat_pair_profiles(l, u), (zero, zero)],
        }
    }

    /// Warns where the pair is too far from being one hole.
    pub fn warn(&self, warnings: &mut Warnings) {
        let (extent, momentum) = match self {
            Self::Conformal(pair) => (pair.extent(), pair.momentum_moment()),
            Self::KerrSchild { quadrupole, .. } => (quadrupole.sqrt(), 0.0),
            Self::PainleveGullstrand(FlatPair { separation, .. }) => {
                if *separation >= LARGEST_FLAT_SEPARATION {
                    warnings.push(format!(
                        "the separation is beyond the close-limit approximation: from \
                         {LARGEST_FLAT_SEPARATION} M on, the series in l diverges at the horizon"
                    ));
                }
                return;
            }
        };
        if extent > LARGEST_EXTENT {
            warnings.push(format!(
                "the separation is beyond the close-limit approximation: a hole lies {extent:.2} M \
                 from the centre, more than {LARGEST_EXTENT} M"
            ));
        }
        if momentum > LARGEST_MOMENTUM_MOMENT {
            warnings.push(format!(
                "the momentum is beyond the close-limit approximation: times the separation it is \
                 {momentum:.2} M², more than {LARGEST_MOMENTUM_MOMENT} M²"
            ));
        }
    }
}

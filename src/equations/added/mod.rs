//! A term dV that the user adds to any field's potential: ∇^a ∇_a Z = (V + dV) Z.
//!
//! The equation in r* has N dV instead, with N = 1 − 2M/r. A term is evaluated once for each point,
//! and so always in double-double.

mod bump;
mod formula;
mod site;
mod survey;
mod wishes;

use std::sync::OnceLock;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::feature::{Aim, Need, Needs};
use crate::geometry::{Background, WaveOperator};
use crate::math::DoubleDouble;
use crate::solver::AddedPotential;
use bump::{Bump, BumpInput, BumpShape};
use formula::{Formula, FormulaInput};
use site::Site;

/// A term that is added to the field's potential.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(tag = "kind", rename_all = "kebab-case", deny_unknown_fields)]
pub enum PotentialInput {
    /// height sech²((r* − center)/width), in the potential of the equation in r*.
    PoschlTeller(BumpInput),
    /// height exp(−(r* − center)²/(2 width²)), in the potential of the equation in r*.
    Gaussian(BumpInput),
    Formula(FormulaInput),
}

impl PotentialInput {
    pub const NEEDS: Needs = Needs {
        feature: "an added potential",
        list: &[Need::Stationary, Need::NoMetric("potential")],
    };

    /// For a black hole of this mass.
    pub fn open(&self, mass: f64, aim: Option<Aim>) -> Result<UserPotential> {
        let term: Box<dyn AddedTerm> = match self {
            Self::PoschlTeller(keys) => Box::new(Bump::new(BumpShape::PoschlTeller, keys, mass)?),
            Self::Gaussian(keys) => Box::new(Bump::new(BumpShape::Gaussian, keys, mass)?),
            Self::Formula(keys) => Box::new(Formula::new(keys, mass)?),
        };
        let coarsening = aim.map_or(1.0, |aim| aim.coarsening().max(1.0));
        Ok(UserPotential { term, mass, coarsening, relief: OnceLock::new() })
    }
}

/// One kind of term.
trait AddedTerm: Send + Sync {
    /// r² dV. It is not finite where the term is singular.
    fn scaled(&self, l: u32, site: &Site) -> DoubleDouble;

    /// Where the term has structure, for these l.
    fn relief(&self, degrees: &[u32]) -> Relief;

    fn depends_on_l(&self) -> bool {
        false
    }

    /// Whether r² dV has a finite slope in 1/r at null infinity.
    fn is_smooth_at_infinity(&self, _l: u32) -> bool {
        true
    }
}

/// The shape of N dV along r*.
struct Relief {
    peaks: Vec<PotentialPeak>,
    /// The largest |N dV|.
    height: f64,
}

/// Lengths are in r*.
#[derive(Clone, Copy)]
struct PotentialPeak {
    center: f64,
    /// That of a Gaussian which is as sharp.
    width: f64,
    /// This far from the center it has fallen to about 1e-7 of its height.
    reach: f64,
}

pub struct UserPotential {
    term: Box<dyn AddedTerm>,
    mass: f64,
    /// The factor by which a modest `accuracy` widens the wished spacing.
    coarsening: f64,
    relief: OnceLock<Relief>,
}

impl UserPotential {
    /// Whether it falls more slowly than 1/r² for this l, so that null infinity has no waveform.
    pub fn has_long_range(&self, l: u32) -> bool {
        !self.term.scaled(l, &Site::INFINITY).hi.is_finite()
    }

    /// α² dV, to 16 digits.
    fn at(&self, l: u32, background: &Background, x: f64) -> f64 {
        let site = Site::new(&background.operator(0.0, x), self.mass);
        site.weight.hi * self.term.scaled(l, &site).hi
    }
}

impl AddedPotential for UserPotential {
    fn weighted(&self, l: u32, operator: &WaveOperator<DoubleDouble>) -> DoubleDouble {
        let site = Site::new(operator, self.mass);
        site.weight * self.term.scaled(l, &site)
    }
}

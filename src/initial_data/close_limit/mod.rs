//! Two black holes in the close limit. They have the background's mass between them.

mod family;
mod first_slice;
mod kerr_schild_pair;
mod misner;
mod punctures;

use num_complex::Complex64;

pub use kerr_schild_pair::KerrSchildPairInput;
pub use misner::MisnerInput;
pub use punctures::{BowenYorkInput, BrillLindquistInput};

use super::{InitialDataInput, InitialDataKind, InitialDataOrZero};
use crate::error::{Error, Result};
use crate::feature::{
    Domain, Feature, Given, GridWishes, Indices, KindKeys, ModeChoice, Need, Needs, Outline,
    OutputWishes, Wish,
};
use crate::physics::{Mode, Parity};
use crate::spacetime::{BackgroundInput, FarEnd, LAYER_WIDTH, Resolution};
use crate::warning::Warnings;
use family::Family;
use first_slice::{CloseLimitData, check_slice};

/// Default lengths, in M. The layer's start and the inner edge of static slices each cause a small
/// error, which reaches null infinity at a retarded time equal to their distance from the hole. The
/// run ends before that at the layer's start.
const LAYER_START: f64 = 150.0;
const STATIC_INNER_EDGE: f64 = -100.0;
const LAST_RETARDED_TIME: f64 = 140.0;

/// The keys of one family of pairs.
pub trait PairKeys {
    /// `mass` is positive.
    fn family(&self, mass: f64) -> Result<Family>;
}

fn positive(key: &str, value: f64) -> Result<f64> {
    let refuse = || Error::key(format!("initial_data.{key}"), format!("{value} must be positive"));
    if value > 0.0 { Ok(value) } else { Err(refuse()) }
}

impl<K: PairKeys> KindKeys<dyn InitialDataKind> for K {
    const NEEDS: Needs = Needs { feature: "a close-limit pair", list: &[Need::Double] };

    fn open(&self, given: Given, _: &mut Warnings) -> Result<Box<dyn InitialDataKind>> {
        let mass = given.mass;
        if mass <= 0.0 {
            let message = format!("is {mass}, but close-limit data need a black hole");
            return Err(Error::key("mass", message));
        }
        Ok(Box::new(self.family(mass)?))
    }
}

impl Feature for Family {
    fn mode_wish(&self) -> Option<Wish<ModeChoice>> {
        let [l, m] = self.usual_modes().map(Indices::List);
        Some(Wish::AtLeast(ModeChoice { l, m, parity: vec![Parity::Even] }))
    }

    fn excites(&self, mode: Mode, _: &[Mode]) -> bool {
        self.amplitudes(mode) != [Complex64::ZERO; 2]
    }

    fn slicing_wish(&self) -> Option<BackgroundInput> {
        Some(self.slicing())
    }

    fn grid_wishes(&self, Outline { slicing, .. }: &Outline) -> Result<GridWishes> {
        if slicing.keys != self.slicing() {
            return Ok(GridWishes::USUAL);
        }
        let (mass, is_static) = (slicing.mass, slicing.keys == BackgroundInput::Schwarzschild);
        let outer = LAYER_START * mass + LAYER_WIDTH * mass;
        Ok(GridWishes {
            inner: is_static.then_some(Wish::AtLeast(STATIC_INNER_EDGE * mass)),
            far_end: Some(FarEnd { outer, layer_start: None }),
            resolution: Some(Resolution::Spacing(if is_static { 0.125 } else { 0.1 } * mass)),
        })
    }

    fn output_wishes(&self, Domain { background, grid, .. }: Domain) -> OutputWishes {
        let (mass, killing_t) = (background.mass(), background.operator(0.0, grid.outer).killing_t);
        let end =
            (LAST_RETARDED_TIME * mass - background.retarded_time(0.0, grid.outer)) * killing_t;
        OutputWishes {
            interval: Some(0.5 * mass * killing_t),
            end: Some(Wish::AtLeast(end)),
            avoids_horizon: false,
        }
    }
}

impl InitialDataKind for Family {
    fn resolve(&self, domain: Domain, _: &mut Warnings) -> Result<Option<InitialDataInput>> {
        check_slice(self, domain.background, domain.grid).map(|()| None)
    }

    fn build(&self, domain: Domain, warnings: &mut Warnings) -> Result<InitialDataOrZero> {
        let (Domain { background, modes, .. }, family) = (domain, self.clone());
        if !modes.iter().any(|&mode| self.excites(mode, modes)) {
            let [degrees, orders] = family.usual_modes();
            let message = format!(
                "these data vanish in every chosen mode; they have even parity, l = {degrees:?} and \
                 m = {orders:?}"
            );
            return Err(Error::key("modes", message));
        }
        family.warn(warnings);
        let amplitudes = modes.iter().map(|&mode| (mode, family.amplitudes(mode))).collect();
        Ok(Some(Box::new(CloseLimitData { family, amplitudes, background: background.clone() })))
    }
}

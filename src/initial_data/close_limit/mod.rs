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

use super::{InitialDataInput, InitialDataKind};
use crate::error::{Error, Result};
use crate::feature::{
    Domain, Feature, Given, GridWishes, Indices, KindKeys, ModeChoice, Need, Needs, Outline,
    OutputWishes, Wish,
};
use crate::physics::{Mode, Parity};
use crate::solver::InitialData;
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
pub trait PairKeys: Clone + Into<InitialDataInput> {
    /// `mass` is positive.
    fn family(&self, mass: f64) -> Result<Family>;
}

fn positive(key: &str, value: f64) -> Result<f64> {
    let refuse = || Error::key(format!("initial_data.{key}"), format!("{value} must be positive"));
    if value > 0.0 { Ok(value) } else { Err(refuse()) }
}

impl<K: PairKeys> KindKeys<dyn InitialDataKind> for K {
    const NEEDS: Needs = Needs { feature: "a close-limit pair", list: &[Need::Double] };

    fn open(
        &self,
        Given { mass, .. }: Given,
        _: &mut Warnings,
    ) -> Result<Box<dyn InitialDataKind>> {
        if mass <= 0.0 {
            return Err(Error::key(
                "mass",
                format!("is {mass}, but close-limit data need a black hole"),
            ));
        }
        Ok(Box::new(CloseLimit { keys: self.clone().into(), family: self.family(mass)? }))
    }
}

struct CloseLimit {
    keys: InitialDataInput,
    family: Family,
}

impl Feature for CloseLimit {
    fn mode_wish(&self) -> Option<Wish<ModeChoice>> {
        let (l, m) = self.family.usual_modes();
        Some(Wish::AtLeast(ModeChoice {
            l: Indices::List(l),
            m: Indices::List(m),
            parity: vec![Parity::Even],
        }))
    }

    fn excites(&self, mode: Mode, _: &[Mode]) -> bool {
        self.family.amplitudes(mode) != [Complex64::ZERO; 2]
    }

    fn slicing_wish(&self) -> Option<BackgroundInput> {
        Some(self.family.slicing())
    }

    fn grid_wishes(&self, Outline { slicing, .. }: &Outline) -> Result<GridWishes> {
        if slicing.keys != self.family.slicing() {
            return Ok(GridWishes::USUAL);
        }
        let (mass, is_static) = (slicing.mass, slicing.keys == BackgroundInput::Schwarzschild);
        Ok(GridWishes {
            inner: is_static.then_some(Wish::AtLeast(STATIC_INNER_EDGE * mass)),
            far_end: Some(FarEnd {
                outer: LAYER_START * mass + LAYER_WIDTH * mass,
                layer_start: None,
            }),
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

impl InitialDataKind for CloseLimit {
    fn resolve(&self, domain: Domain, _: &mut Warnings) -> Result<InitialDataInput> {
        check_slice(&self.family, domain.background, domain.grid)?;
        Ok(self.keys.clone())
    }

    fn build(
        &self,
        Domain { background, modes, .. }: Domain,
        warnings: &mut Warnings,
    ) -> Result<Option<Box<dyn InitialData>>> {
        let family = self.family.clone();
        if !modes.iter().any(|&mode| self.excites(mode, modes)) {
            let (degrees, orders) = family.usual_modes();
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

//! Two black holes in the close limit. They have the background's mass between them.

mod family;
mod first_slice;
mod kerr_schild_pair;
mod misner;
mod painleve_gullstrand_pair;
mod punctures;
mod stray_wave;

use num_complex::Complex64;

pub use kerr_schild_pair::KerrSchildPairInput;
pub use misner::MisnerInput;
pub use painleve_gullstrand_pair::PainleveGullstrandPairInput;
pub use punctures::{BowenYorkInput, BrillLindquistInput};
pub use stray_wave::StrayWave;

use super::{InitialDataInput, InitialDataKind, InitialDataOrZero};
use crate::error::{Error, Result};
use crate::feature::{
    Domain, Feature, Given, GridWishes, Indices, KindKeys, ModeChoice, Need, Needs, Outline,
    OutputWishes, Wish,
};
use crate::geometry::Background;
use crate::physics::{Mode, Parity};
use crate::spacetime::{BackgroundInput, FarEnd, LAYER_WIDTH, Resolution};
use crate::warning::Warnings;
use family::Family;
use first_slice::{CloseLimitData, WHOLE_SHARE, check_slice};

/// Default lengths, in M. The layer's start and the inner edge of static slices each cause a small
/// error, which reaches null infinity at a retarded time equal to their distance from the hole. The
/// run ends before that at the layer's start.
const LAYER_START: f64 = 150.0;
const STATIC_INNER_EDGE: f64 = -100.0;
const LAST_RETARDED_TIME: f64 = 140.0;
/// The same for data that are faded out before the layer. The junk of that has an energy that falls
/// as the fourth power of the radius, and it would come back from the hole after the run's end.
const FADED_LAYER_START: f64 = 400.0;
const FADED_LAST_RETARDED_TIME: f64 = WHOLE_SHARE * FADED_LAYER_START;
/// With a nearer layer, in M, the junk has more than 1e-5 of the energy.
const NEAREST_FADE: f64 = 200.0;

/// The keys of one family of pairs.
pub trait PairKeys {
    /// `mass` is positive.
    fn family(&self, mass: f64) -> Result<Family>;
}

struct ClosePair {
    family: Family,
    /// The factor on the layer's default start that an accuracy has asked for.
    farther: f64,
}

fn positive(key: &str, value: f64) -> Result<f64> {
    let refuse = || Error::key(format!("initial_data.{key}"), format!("{value} must be positive"));
    if value > 0.0 { Ok(value) } else { Err(refuse()) }
}

impl<K: PairKeys> KindKeys<dyn InitialDataKind> for K {
    const NEEDS: Needs =
        Needs { feature: "a close-limit pair", list: &[Need::Double, Need::Metric] };

    fn open(&self, given: Given, _: &mut Warnings) -> Result<Box<dyn InitialDataKind>> {
        let mass = given.mass;
        if mass <= 0.0 {
            let message = format!("is {mass}, but close-limit data need a black hole");
            return Err(Error::key("mass", message));
        }
        let farther = given.aim.map_or(1.0, |aim| aim.effort.approach);
        Ok(Box::new(ClosePair { family: self.family(mass)?, farther }))
    }
}

impl Family {
    fn is_faded(&self) -> bool {
        matches!(self, Self::PainleveGullstrand(_))
    }

    fn warn_of_fading(&self, background: &Background, warnings: &mut Warnings) {
        let Some(start) = background.layer_start().filter(|_| self.is_faded()) else { return };
        let radius = background.metric(0.0, start).r / background.mass();
        if radius < NEAREST_FADE {
            warnings.push(format!(
                "these data are faded out before the layer at r = {radius:.0} M, which adds junk \
                 to their waves; raise grid.outer, so that the layer starts beyond {NEAREST_FADE} M"
            ));
        }
    }
}

impl Feature for ClosePair {
    fn mode_wish(&self) -> Option<Wish<ModeChoice>> {
        let [l, m] = self.family.usual_modes().map(Indices::List);
        Some(Wish::AtLeast(ModeChoice { l, m, parity: vec![Parity::Even] }))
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
        let (layer_start, spacing) = match self.family {
            Family::Conformal(_) => (LAYER_START, 0.125),
            Family::KerrSchild { .. } => (LAYER_START, 0.1),
            Family::PainleveGullstrand(_) => (FADED_LAYER_START, 0.08),
        };
        let outer = (layer_start * self.farther).round() * mass + LAYER_WIDTH * mass;
        Ok(GridWishes {
            inner: is_static.then_some(Wish::AtLeast(STATIC_INNER_EDGE * mass)),
            far_end: Some(FarEnd { outer, layer_start: None }),
            resolution: Some(Resolution::Spacing(spacing * mass)),
        })
    }

    fn output_wishes(&self, Domain { background, grid, .. }: Domain) -> OutputWishes {
        let (mass, killing_t) = (background.mass(), background.operator(0.0, grid.outer).killing_t);
        // The flux of a Painlevé-Gullstrand pair into the horizon is large and changes fast at t = 0.
        let (last, interval) = match self.family {
            Family::PainleveGullstrand(_) => (FADED_LAST_RETARDED_TIME, 0.125),
            _ => (LAST_RETARDED_TIME, 0.5),
        };
        let end = (last * mass - background.retarded_time(0.0, grid.outer)) * killing_t;
        OutputWishes {
            interval: Some(interval * mass * killing_t),
            end: Some(Wish::AtLeast(end)),
            avoids_horizon: false,
        }
    }
}

impl InitialDataKind for ClosePair {
    fn resolve(&self, domain: Domain, _: &mut Warnings) -> Result<Option<InitialDataInput>> {
        check_slice(&self.family, domain.background, domain.grid).map(|()| None)
    }

    fn build(&self, domain: Domain, warnings: &mut Warnings) -> Result<InitialDataOrZero> {
        let (Domain { background, modes, .. }, family) = (domain, self.family.clone());
        if !modes.iter().any(|&mode| self.excites(mode, modes)) {
            let [degrees, orders] = family.usual_modes();
            let message = format!(
                "these data vanish in every chosen mode; they have even parity, l = {degrees:?} and \
                 m = {orders:?}"
            );
            return Err(Error::key("modes", message));
        }
        family.warn(warnings);
        family.warn_of_fading(background, warnings);
        let amplitudes = modes.iter().map(|&mode| (mode, family.amplitudes(mode))).collect();
        Ok(Some(Box::new(CloseLimitData { family, amplitudes, background: background.clone() })))
    }

    fn stray_wave(&self, domain: Domain, radius: f64) -> StrayWave {
        StrayWave::of(&self.family, domain, radius)
    }
}

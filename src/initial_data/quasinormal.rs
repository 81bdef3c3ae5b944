//! A single quasinormal tone as initial data.

use std::collections::BTreeMap;

use num_complex::Complex64;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::gaussian::AmplitudeInput;
use super::{InitialDataInput, InitialDataKind, InitialDataOrZero, SMALLEST_AMPLITUDE};
use crate::error::{Error, Result};
use crate::feature::{Domain, Feature, Given, KindKeys, ModeChoice, Need, Needs, Wish};
use crate::geometry::{Background, BuiltIn};
use crate::input::require;
use crate::math::modulus;
use crate::physics::radiation::Eigenfunction;
use crate::physics::second_order::NullFrame;
use crate::physics::{Mode, Parity};
use crate::solver::{Datum, InitialData};
use crate::spacetime::BackgroundInput;
use crate::warning::Warnings;

const HIGHEST_OVERTONE: u32 = 3;
/// With more cancellation in its series, a tone has fewer than ten digits.
const MOST_CANCELLATION: f64 = 1e6;
/// A tone that is larger than this at null infinity, over its size at the hole, is warned of.
const WIDEST_RANGE: f64 = 1e5;

/// One tone in each chosen mode: Z = amplitude exp(−iωt) at null infinity, or for m = 0 its real part.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct QuasinormalInput {
    /// 0 for the fundamental, and at most 3.
    pub overtone: u32,
    pub amplitude: AmplitudeInput,
    /// The modes that ring, if not all do. The others start from zero.
    pub only: Option<Vec<RingingMode>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RingingMode {
    /// At least 2.
    pub l: u32,
    /// From 0 to l.
    pub m: u32,
    /// `even` or `odd`.
    pub parity: Parity,
}

impl Default for QuasinormalInput {
    fn default() -> Self {
        Self { overtone: 0, amplitude: AmplitudeInput::Real(1.0), only: None }
    }
}

impl QuasinormalInput {
    fn listed(&self) -> Option<Vec<Mode>> {
        let mode = |&RingingMode { l, m, parity }: &RingingMode| Mode { l, m, parity };
        self.only.as_ref().map(|only| only.iter().map(mode).collect())
    }

    fn amplitude(&self) -> Complex64 {
        let [re, im] = self.amplitude.parts();
        Complex64::new(re, im)
    }
}

impl KindKeys<dyn InitialDataKind> for QuasinormalInput {
    const NEEDS: Needs = Needs {
        feature: "a quasinormal tone",
        list: &[Need::Stationary, Need::Double, Need::Metric],
    };

    fn open(&self, given: Given, _: &mut Warnings) -> Result<Box<dyn InitialDataKind>> {
        require(
            "mass",
            Some(given.mass),
            |mass| mass > 0.0,
            "a number above 0, for a hole that rings",
        )?;
        let range = format!("0 to {HIGHEST_OVERTONE}");
        require("initial_data.overtone", Some(self.overtone), |n| n <= HIGHEST_OVERTONE, &range)?;
        let size = modulus(self.amplitude());
        if size != 0.0 && size < SMALLEST_AMPLITUDE {
            let message =
                format!("{size:e} would lose digits; use at least {SMALLEST_AMPLITUDE:e}");
            return Err(Error::key("initial_data.amplitude", message));
        }
        let is_mode = |mode: &Mode| mode.l >= 2 && mode.m <= mode.l;
        if self.listed().is_some_and(|modes| modes.is_empty() || !modes.iter().all(is_mode)) {
            return Err(Error::key(
                "initial_data.only",
                "list one mode or more, each with l ≥ 2 and m ≤ l",
            ));
        }
        Ok(Box::new(self.clone()))
    }
}

impl Feature for QuasinormalInput {
    fn mode_wish(&self) -> Option<Wish<ModeChoice>> {
        self.listed().map(|modes| Wish::AtLeast(ModeChoice::covering(&modes)))
    }

    fn excites(&self, mode: Mode, _: &[Mode]) -> bool {
        self.listed().is_none_or(|modes| modes.contains(&mode))
    }

    fn slicing_wish(&self) -> Option<BackgroundInput> {
        Some(BackgroundInput::MinimalGauge)
    }
}

impl InitialDataKind for QuasinormalInput {
    fn resolve(&self, domain: Domain, _: &mut Warnings) -> Result<Option<InitialDataInput>> {
        let Domain { background, grid, modes } = domain;
        if let Some(mode) = self.listed().into_iter().flatten().find(|mode| !modes.contains(mode)) {
            return Err(Error::key(
                "initial_data.only",
                format!("{mode} is not among the run's modes"),
            ));
        }
        let edge = background.operator(0.0, grid.inner);
        let compactness = background.mass() * edge.inverse_radius;
        let (key, fault) = if background.null_infinity().is_none() {
            ("grid.outer_boundary", "reaches null infinity; use null-infinity")
        } else if edge.speed_out > -1e-9 * edge.speed_in {
            (
                "background",
                "begins on or inside the horizon; use slices that enter it, such as minimal-gauge",
            )
        } else if compactness > 1.0 {
            ("grid.inner", "begins at r ≥ M")
        } else {
            return Ok(None);
        };
        Err(Error::key(key, format!("a quasinormal tone needs a grid that {fault}")))
    }

    fn build(
        &self,
        Domain { background, grid, modes }: Domain,
        warnings: &mut Warnings,
    ) -> Result<InitialDataOrZero> {
        let mut tones = SingleTones {
            background: background.clone(),
            minimal: Background::built_in(BuiltIn::MinimalGauge, background.mass()),
            start: background.retarded_time(0.0, grid.outer),
            shapes: BTreeMap::new(),
            factors: BTreeMap::new(),
        };
        let mut widest = 0.0_f64;
        for &mode in modes.iter().filter(|&&mode| self.excites(mode, modes)) {
            let shape = tones
                .shapes
                .entry(mode.l)
                .or_insert_with(|| Eigenfunction::new(mode.l, self.overtone));
            if shape.cancellation() > MOST_CANCELLATION {
                let message = format!(
                    "the tone of l = {} cannot be summed to ten digits; use a lower l or overtone",
                    mode.l
                );
                return Err(Error::key("modes.l", message));
            }
            tones.factors.insert(mode, self.amplitude() / shape.at(mode, 1.0)[0]);
            let decay = -shape.frequency.im / background.mass();
            widest = widest.max(libm::exp(decay * tones.own_time(grid.inner)));
        }
        if widest > WIDEST_RANGE {
            warnings.push(format!(
                "initial_data: on this slice the tone grows by {widest:.0e} from the hole to null \
                 infinity, so the grid's errors will bury it; use background: minimal-gauge"
            ));
        }
        Ok(Some(Box::new(tones)))
    }
}

struct SingleTones {
    background: Background,
    minimal: Background,
    /// The retarded time of null infinity at t = 0.
    start: f64,
    /// By l.
    shapes: BTreeMap<u32, Eigenfunction>,
    /// Of those shapes, in the modes that ring.
    factors: BTreeMap<Mode, Complex64>,
}

impl SingleTones {
    /// The minimal gauge's x at a point.
    fn own_place(&self, x: f64) -> f64 {
        1.0 - 2.0 * self.background.mass() * self.background.operator(0.0, x).inverse_radius
    }

    /// The minimal gauge's time at a point of the first slice, counted from that at null infinity.
    fn own_time(&self, x: f64) -> f64 {
        let place = self.own_place(x);
        let time = if place < 0.5 { Background::advanced_time } else { Background::retarded_time };
        time(&self.background, 0.0, x) - time(&self.minimal, 0.0, place) - self.start
    }
}

impl InitialData for SingleTones {
    fn at(&self, mode: Mode, x: f64) -> Datum<f64> {
        let Some(factor) = self.factors.get(&mode) else { return Datum::default() };
        let (shape, mass, place) =
            (&self.shapes[&mode.l], self.background.mass(), self.own_place(x));
        let rate = -Complex64::I * shape.frequency / mass;
        let exponent = rate * self.own_time(x);
        let (sin, cos) = libm::sincos(exponent.im);
        let factor = factor * Complex64::new(cos, sin) * libm::exp(exponent.re);
        let [z, slope] = shape.at(mode, place).map(|value| value * factor);

        // The derivatives along light rays are the same on both slicings.
        let own = NullFrame::new(&self.minimal.operator(0.0, place), mass).first_jets();
        let [inward, outward] = own.map(|[of_t, of_x]| rate * z * of_t + slope * of_x);
        let operator = self.background.operator(0.0, x);
        let [[k, _], [p, _]] = NullFrame::new(&operator, mass).first_jets();
        let z_x = (outward / p - inward / k) / (operator.speed_out - operator.speed_in);
        Datum { z, z_x, z_t: rate * z / operator.killing_t }
    }
}

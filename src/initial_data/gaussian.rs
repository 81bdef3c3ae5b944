//! A Gaussian pulse as initial data.

use num_complex::Complex;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{BENT, InitialDataInput, InitialDataKind, InitialDataOrZero, SMALLEST_AMPLITUDE};
use crate::error::{Error, Result};
use crate::feature::{Domain, Feature, Footprint, Given, KindKeys, Needs, Outline};
use crate::geometry::Background;
use crate::input::require;
use crate::math::{DoubleDouble, Real, plain};
use crate::physics::Mode;
use crate::solver::{Datum, Grid, InitialData, length_scale};
use crate::spacetime::DataSpan;
use crate::warning::Warnings;

/// The default grid holds this many widths on each side, where the pulse is 2e-8 of its peak.
const REACH: f64 = 6.0;

/// Beyond this many widths the pulse is below 1e-136 of its peak.
const EXTENT: f64 = 25.0;

/// Z = amplitude exp(−(x − center)²/(2 width²)) in each chosen mode.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct GaussianInput {
    /// In the slicing's coordinate x.
    pub center: Option<f64>,
    /// The standard deviation in x.
    pub width: Option<f64>,
    pub amplitude: Option<AmplitudeInput>,
    /// Sets ∂t Z.
    pub direction: PulseDirection,
}

/// A real number, or [re, im] where m > 0.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum AmplitudeInput {
    Real(f64),
    Complex([f64; 2]),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum PulseDirection {
    /// ∂t Z = 0.
    #[default]
    Static,
    /// ∂t Z = −c₋ Z'.
    Ingoing,
    /// ∂t Z = −c₊ Z'.
    Outgoing,
}

impl KindKeys<dyn InitialDataKind> for GaussianInput {
    const NEEDS: Needs = Needs { feature: "a Gaussian pulse", list: &[] };

    fn open(&self, _: Given, _: &mut Warnings) -> Result<Box<dyn InitialDataKind>> {
        require("initial_data.width", self.width, |width| width > 0.0, "a number above 0")?;
        Ok(Box::new(self.clone()))
    }
}

impl GaussianInput {
    /// The center and the width. By default the pulse has the width M and lies at x = 10 M, or in
    /// the middle of a grid that does not reach that far.
    fn shape(&self, scale: f64, grid: Option<&Grid>) -> [f64; 2] {
        let [center, width] = match grid {
            Some(&Grid { inner, outer, .. }) if inner >= 5.0 * scale || outer <= 15.0 * scale => {
                [inner + (outer - inner) / 2.0, (outer - inner) / 25.0]
            }
            _ => [10.0 * scale, scale],
        };
        [self.center.unwrap_or(center), self.width.unwrap_or(width)]
    }
}

impl Feature for GaussianInput {
    fn footprint(&self, outline: &Outline, grid: Option<&Grid>) -> Option<Footprint> {
        let slicing = outline.slicing;
        let scale = if grid.is_some() { length_scale(slicing.mass) } else { slicing.unit() };
        let [center, width] = self.shape(scale, grid);
        let [first, last] = [center - REACH * width, center + REACH * width];
        let span = DataSpan { first, last, known: [f64::NEG_INFINITY, f64::INFINITY] };
        // Before there is a grid the center may be a guess, and the duration is not used.
        let speed = grid.map_or(1.0, |_| {
            let operator = slicing.between([first, last]).operator(0.0, center);
            operator.speed_out.max(-operator.speed_in)
        });
        Some(Footprint { span, width, duration: width / speed, own_layer: None })
    }
}

impl InitialDataKind for GaussianInput {
    fn resolve(&self, domain: Domain, warnings: &mut Warnings) -> Result<Option<InitialDataInput>> {
        let Domain { background, grid, modes } = domain;
        let Pulse { center, width, amplitude: given, direction, .. } = Pulse::new(self, domain);
        let amplitude = given.parts();
        if !(grid.inner..=grid.outer).contains(&center) {
            let message = format!("{center} is off the grid; use {} to {}", grid.inner, grid.outer);
            return Err(Error::key("initial_data.center", message));
        }
        let size = amplitude[0].abs().max(amplitude[1].abs());
        if size != 0.0 && size < SMALLEST_AMPLITUDE {
            let message =
                format!("{size:e} would lose digits; use at least {SMALLEST_AMPLITUDE:e}");
            return Err(Error::key("initial_data.amplitude", message));
        }
        if amplitude[1] != 0.0 && modes.iter().all(|mode| mode.m == 0) {
            let message = format!(
                "{amplitude:?} is complex, but modes with m = 0 are real; use one number, or m > 0"
            );
            return Err(Error::key("initial_data.amplitude", message));
        }
        if amplitude[1] != 0.0 && modes.iter().any(|mode| mode.m == 0) {
            warnings
                .push("initial_data.amplitude: modes with m = 0 are real, and take its real part");
        }
        let cells = width / grid.spacing::<f64>();
        if cells < 1.5 {
            warnings.push(format!("initial_data.width: {width} is only {cells:.2} cells; the pulse needs more grid.cells"));
        }
        if let Some(start) = background.layer_start() {
            let bend = |widths: f64| {
                background.layer_stretch(center + widths * width)
                    * libm::exp(-0.5 * widths * widths)
            };
            if size > 0.0 && [0.0, 1.0, 2.0, 3.0].into_iter().any(|widths| bend(widths) > BENT) {
                warnings.push(format!(
                    "initial_data.center: the pulse reaches into the layer from x = {start}, where \
                     x is no longer the slicing's own, so it is another pulse; move \
                     grid.layer_start beyond x = {}",
                    plain(center + REACH * width)
                ));
            }
        }
        let (center, width, amplitude) = (Some(center), Some(width), Some(given));
        Ok(Some(Self { center, width, amplitude, direction }.into()))
    }

    fn build(&self, domain: Domain, _: &mut Warnings) -> Result<InitialDataOrZero> {
        Ok(Some(Box::new(Pulse::new(self, domain))))
    }
}

struct Pulse {
    background: Background,
    center: f64,
    width: f64,
    amplitude: AmplitudeInput,
    direction: PulseDirection,
}

impl Pulse {
    fn new(keys: &GaussianInput, Domain { background, grid, .. }: Domain) -> Self {
        let [center, width] = keys.shape(length_scale(background.mass()), Some(grid));
        Self {
            background: background.clone(),
            center,
            width,
            amplitude: keys.amplitude.unwrap_or(AmplitudeInput::Real(1.0)),
            direction: keys.direction,
        }
    }

    fn datum<T: Real>(&self, x: T) -> Datum<T> {
        let offset = (x - self.center) / self.width;
        let zero = T::of(0.0);
        let (mut z, mut z_x, mut z_t) = (zero, zero, zero);
        if offset.value().abs() < EXTENT {
            z = (offset.squared() * -0.5).exp();
            z_x = -offset * z / self.width;
            z_t = match self.direction {
                PulseDirection::Static => zero,
                PulseDirection::Ingoing => -self.background.operator(zero, x).speed_in * z_x,
                PulseDirection::Outgoing => -self.background.operator(zero, x).speed_out * z_x,
            };
        }
        let [re, im] = self.amplitude.parts();
        let scaled = |shape: T| Complex::new(shape * re, shape * im);
        Datum { z: scaled(z), z_x: scaled(z_x), z_t: scaled(z_t) }
    }
}

impl InitialData for Pulse {
    fn at(&self, _: Mode, x: f64) -> Datum<f64> {
        self.datum(x)
    }

    fn at_full_precision(&self, _: Mode, x: DoubleDouble) -> Option<Datum<DoubleDouble>> {
        Some(self.datum(x))
    }
}

impl AmplitudeInput {
    pub(super) fn parts(self) -> [f64; 2] {
        match self {
            Self::Real(re) => [re, 0.0],
            Self::Complex(parts) => parts,
        }
    }
}

//! The gauge functions that keep lapse and shift at prescribed values (section III.C of Sarbach and
//! Tiglio), evolved beside the master functions.

mod keys;
pub use keys::*;
mod fade;
mod functions;
mod low_multipoles;
mod row;
mod spin;
mod stability;
mod system;

pub use functions::{ModeFunctions, gauge_names};
pub use low_multipoles::{AXIAL_SPIN, EQUATORIAL_SPIN, LOW_MULTIPOLES, LowMultipole, MASS};
pub use system::GaugeEvolution;

use std::collections::BTreeMap;

use crate::error::{Error, Result};
use crate::feature::{Domain, Need, Needs};
use crate::geometry::Background;
use crate::math::expression::Expression;
use crate::physics::perturbation::{BackgroundFrame, Prescription, Shift};
use crate::physics::{Mode, Parity};
use crate::solver::Grid;
use fade::Fade;
use spin::{SpinInflow, spin_rate};

/// The most cells that the checks look at.
const SAMPLES: usize = 256;

pub const NEEDS: Needs =
    Needs { feature: "gauge evolution", list: &[Need::Double, Need::Vacuum, Need::Metric] };

impl GaugeInput {
    /// These keys, checked and with their defaults.
    pub fn resolve(&self) -> Result<Self> {
        let refuse = |message: &str| Err(Error::key("gauge.density_weight", message));
        let (density_weight, usual_shift) = match (self.lapse, self.density_weight) {
            (LapseInput::Exact, Some(_)) => {
                return refuse("has no effect on the exact lapse; remove the key");
            }
            (LapseInput::Exact, None) => (None, ShiftInput::Coshift),
            (LapseInput::Densitised, Some(..=0.0)) => {
                return refuse(
                    "must be positive: below 0 the gauge speeds are imaginary, so the problem is \
                     ill posed, and 0 is `lapse: exact`",
                );
            }
            (LapseInput::Densitised, given) => (given.or(Some(0.5)), ShiftInput::Vector),
        };
        Ok(Self { density_weight, shift: self.shift.or(Some(usual_shift)), ..self.clone() })
    }
}

impl GaugeEvolution {
    /// From resolved keys.
    pub fn new(keys: &GaugeInput, Domain { background, grid, modes }: Domain) -> Result<Self> {
        let (shift, names): (_, functions::Names) = match keys.shift {
            Some(ShiftInput::Vector) => (Shift::Vector, |mode| match mode.parity {
                Parity::Even if mode.l == 0 => &["a", "u1"],
                Parity::Even => &["a", "u1", "u2"],
                Parity::Odd => &["u"],
            }),
            _ => (Shift::Coshift, |mode| match mode.parity {
                Parity::Even if mode.l == 0 => &["a", "b1"],
                Parity::Even => &["a", "b1", "b2"],
                Parity::Odd => &["b"],
            }),
        };
        let prescription =
            Prescription { density_weight: keys.density_weight.unwrap_or(0.0), shift };
        let fade = Fade::locate(keys.outer, background, grid)?;
        // The equations beyond the interior are ours to choose, and these stay finite.
        let background = background.without_layer();
        let frame_at = |x: f64| BackgroundFrame::at(&background, 0.0, x);
        let outer = fade.map_or(grid.outer, |fade| fade.end);
        let coarse = Grid { cells: grid.cells.min(SAMPLES), outer, ..*grid };
        let places: Vec<f64> = (0..coarse.points()).map(|point| coarse.x(point)).collect();
        let frames: Vec<BackgroundFrame> = places.iter().map(|&x| frame_at(x)).collect();
        let functions = |prefix, entries: &BTreeMap<String, String>, names| {
            // Only the modes with l < 2 that are named count, so that an error lists no others.
            let is_named = |mode: &Mode| {
                let label = format!("_l{}_m{}", mode.l, mode.m);
                entries.keys().any(|name| name.contains(&label) || name == "f")
            };
            let modes: Vec<Mode> =
                LOW_MULTIPOLES.into_iter().filter(is_named).chain(modes.iter().copied()).collect();
            let functions =
                ModeFunctions::parse(prefix, entries, names, &modes, background.mass())?;
            functions.check(0.0, &places).map(|()| functions)
        };
        let prescribed = functions("gauge.prescribed.", &keys.prescribed, names)?;
        let data = functions("gauge.data.", &keys.data, gauge_names)?;
        let given = LOW_MULTIPOLES.iter().filter(|&&mode| prescribed.has(mode) || data.has(mode));
        if modes.iter().chain(given).any(|mode| mode.parity == Parity::Even) {
            check_posedness(prescription, &background, &places, &frames)?;
        }
        let spin_inflow = |edges| SpinInflow::new(prescription, frame_at, edges);
        let mut gauge = Self {
            prescription,
            prescribed,
            data,
            grid: *grid,
            fade,
            spin_drift: fade.map_or(spin_rate(prescription, &frames[coarse.cells], 0.0), |_| 0.0),
            spin_inflows: [
                spin_inflow([grid.inner, outer]),
                spin_inflow([outer, grid.inner]).filter(|_| fade.is_none()),
            ],
            survey: places.into_iter().zip(frames).collect(),
            background,
            damping_rate: 0.0,
            is_inherited: false,
        };
        gauge.fade = fade.map(|fade| {
            let zone = gauge.survey.iter().filter(|(x, _)| *x >= fade.start);
            let speeds = zone.flat_map(|(_, frame)| prescription.speeds(frame));
            fade.damped_for(speeds.map(f64::abs).fold(0.0, f64::max))
        });
        gauge.damping_rate = gauge.needed_damping();
        Ok(gauge)
    }

    /// As version 0.1.0 evolved it, for a run that began then: a change would leave a kink.
    pub fn inherited(self) -> Self {
        Self { is_inherited: true, damping_rate: 0.0, spin_inflows: [None, None], ..self }
    }

    /// Whether the input gives any function of this mode.
    pub fn has_functions(&self, mode: Mode) -> bool {
        self.prescribed.has(mode) || self.data.has(mode)
    }

    /// The prescribed values that depend on t, by their keys.
    pub fn changing_values(&self) -> BTreeMap<&str, &Expression> {
        self.prescribed.changing()
    }

    /// The x beyond which the gauge fades, if it does.
    pub fn outer(&self) -> Option<f64> {
        self.fade.map(|fade| fade.start)
    }
}

/// Refuses an even-parity system that is only weakly hyperbolic: one whose two speeds meet.
fn check_posedness(
    prescription: Prescription,
    background: &Background,
    places: &[f64],
    frames: &[BackgroundFrame],
) -> Result<()> {
    if prescription.density_weight > 0.5 && !background.is_stationary() {
        let message = "above 0.5 the gauge modes outrun light, and on a time-dependent slicing no \
                       time step is known to suit them; use at most 0.5";
        return Err(Error::key("gauge.density_weight", message));
    }
    if prescription.density_weight > 0.0 {
        return Ok(());
    }
    if prescription.shift == Shift::Vector {
        let message = "the exact lapse with a given shift vector is ill posed: both gauge modes move \
                       with the speed −β and share one eigenvector, so the system is only weakly \
                       hyperbolic; use `lapse: densitised` or `shift: coshift`";
        return Err(Error::key("gauge.shift", message));
    }
    let sign = frames[0].beta.signum();
    let vanishes = |frame: &BackgroundFrame| frame.beta * sign <= 1e-12 * frame.alpha / frame.gamma;
    let Some(point) = frames.iter().position(vanishes) else { return Ok(()) };
    let message = format!(
        "the exact lapse is ill posed on this slicing: the gauge speeds are ±β, and β vanishes near \
         x = {}, where the system is only weakly hyperbolic; use `lapse: densitised`",
        places[point]
    );
    Err(Error::key("gauge.lapse", message))
}

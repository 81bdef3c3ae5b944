//! The gauge functions that keep lapse and shift at prescribed values (section III.C of Sarbach and
//! Tiglio), evolved beside the master functions.

mod keys;
pub use keys::*;
mod functions;
mod row;
mod system;

use std::sync::Arc;

pub use functions::{ModeFunctions, gauge_names};
pub use system::GaugeEvolution;

use crate::error::{Error, Result};
use crate::geometry::Background;
use crate::physics::perturbation::{BackgroundFrame, Prescription, Shift};
use crate::physics::{Mode, Parity};
use crate::problem::{Input, OuterBoundary};
use crate::solver::{GaugeSystem, Grid};

/// The most cells that the checks look at.
const SAMPLES: usize = 256;

/// Fills in the unset `gauge` keys, and makes the outer boundary absorbing.
pub fn defaults(input: &mut Input) -> Result<()> {
    let Some(gauge) = &mut input.gauge else { return Ok(()) };
    let refuse = |key, message: &str| Err(Error::key(key, message));
    if *input.grid.outer_boundary.get_or_insert(OuterBoundary::Absorbing)
        != OuterBoundary::Absorbing
    {
        return refuse(
            "grid.outer_boundary",
            "the gauge functions are measured from Regge-Wheeler gauge, whose metric diverges at \
             null infinity, so a run with a `gauge` section needs `absorbing`",
        );
    }
    if input.source.is_some() {
        return refuse("gauge", "the gauge equations hold in vacuum; remove `gauge` or `source`");
    }
    match (gauge.lapse, gauge.density_weight) {
        (LapseInput::Exact, Some(_)) => {
            return refuse(
                "gauge.density_weight",
                "has no effect on the exact lapse; remove the key",
            );
        }
        (LapseInput::Exact, None) => gauge.shift.get_or_insert(ShiftInput::Coshift),
        (LapseInput::Densitised, Some(..=0.0)) => {
            return refuse(
                "gauge.density_weight",
                "must be positive: below 0 the gauge speeds are imaginary, so the problem is ill \
                 posed, and 0 is `lapse: exact`",
            );
        }
        (LapseInput::Densitised, _) => {
            gauge.density_weight.get_or_insert(0.5);
            gauge.shift.get_or_insert(ShiftInput::Vector)
        }
    };
    Ok(())
}

/// The gauge system of an input whose defaults are filled in, if it has a `gauge` section.
pub fn build(
    input: &Input,
    background: &Background,
    grid: &Grid,
    modes: &[Mode],
) -> Result<Option<Arc<dyn GaugeSystem>>> {
    let Some(keys) = &input.gauge else { return Ok(None) };
    Ok(Some(Arc::new(GaugeEvolution::new(keys, background, grid, modes)?)))
}

impl GaugeEvolution {
    pub fn new(
        keys: &GaugeInput,
        background: &Background,
        grid: &Grid,
        modes: &[Mode],
    ) -> Result<Self> {
        let (shift, names): (_, functions::Names) = match keys.shift {
            Some(ShiftInput::Vector) => (Shift::Vector, |mode| match mode.parity {
                Parity::Even => &["a", "u1", "u2"],
                Parity::Odd => &["u"],
            }),
            _ => (Shift::Coshift, |mode| match mode.parity {
                Parity::Even => &["a", "b1", "b2"],
                Parity::Odd => &["b"],
            }),
        };
        let prescription =
            Prescription { density_weight: keys.density_weight.unwrap_or(0.0), shift };
        let coarse = Grid { cells: grid.cells.min(SAMPLES), ..*grid };
        let places: Vec<f64> = (0..coarse.points()).map(|point| coarse.x(point)).collect();
        let frames: Vec<BackgroundFrame> =
            places.iter().map(|&x| BackgroundFrame::at(background, 0.0, x)).collect();
        if modes.iter().any(|mode| mode.parity == Parity::Even) {
            check_posedness(prescription, background, &places, &frames)?;
        }
        let functions = |prefix, entries, names| {
            let functions = ModeFunctions::parse(prefix, entries, names, modes, background.mass())?;
            functions.check(0.0, &places).map(|()| functions)
        };
        let speeds = frames.iter().flat_map(|frame| prescription.speeds(frame));
        Ok(Self {
            prescription,
            prescribed: functions("gauge.prescribed.", &keys.prescribed, names)?,
            data: functions("gauge.data.", &keys.data, gauge_names)?,
            background: background.clone(),
            grid: *grid,
            spin_drift: system::spin_rate(prescription, &frames[coarse.cells], 0.0),
            fastest_speed: speeds.map(f64::abs).fold(0.0, f64::max),
        })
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

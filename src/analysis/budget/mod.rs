//! The error of the energy at null infinity and at the horizon, by cause, from one run alone.
//!
//! Each estimate aims to be no less than half the true error, and no more than 100 times it.

mod grid;
mod horizon_modes;
mod multipoles;
mod periodic;
mod rows;
mod transients;

use super::fluxes::{EnergyFlux, RadiatedByMode};
use super::record::RecordedObserver;
use super::run::AnalysedRun;
use crate::error::Result;
use crate::initial_data::InitialDataInput;
pub use grid::GridQuality;
pub use periodic::Aperiodicity;
use rows::RowCheck;

/// A wave that errs by a share ε of its peak has an energy that errs by about 2ε. It is doubled,
/// because most of a wave lies below its peak.
const ENERGY_PER_AMPLITUDE: f64 = 4.0;
/// The error of a table of master functions changes sign from row to row, and mostly cancels.
const ENERGY_PER_TABLE_ERROR: f64 = 0.4;

pub const UNSAMPLED: ErrorPart =
    ErrorPart::Unknown("the run has no estimate of its data's own error");

#[derive(Clone, Copy, PartialEq)]
pub enum ErrorCause {
    Grid,
    CutInL,
    NotArrived,
    Junk,
    Rows,
    Sampling,
}

impl ErrorCause {
    /// In `report.json`.
    pub fn key(self) -> &'static str {
        match self {
            Self::Grid => "grid",
            Self::CutInL => "cut_in_l",
            Self::NotArrived => "not_arrived",
            Self::Junk => "junk",
            Self::Rows => "rows",
            Self::Sampling => "sampling",
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Grid => "the grid",
            Self::CutInL => "the cut in l",
            Self::NotArrived => "what has not yet arrived",
            Self::Junk => "start-up junk",
            Self::Rows => "the rows' spacing",
            Self::Sampling => "the sampling of the data",
        }
    }

    pub fn remedy(self, run: &AnalysedRun) -> &'static str {
        let input = &run.record.labels.input;
        match self {
            Self::Grid => "raise grid.cells",
            Self::CutInL => "raise modes.l",
            Self::NotArrived => "raise time.end",
            Self::Junk if run.period().is_some() => "raise time.end",
            Self::Junk if input.source.is_some() => "start earlier or further out",
            Self::Junk if input.worldtube.is_some() => "start earlier",
            Self::Junk => "move the layer out with grid.outer",
            Self::Rows => "lower output.interval",
            Self::Sampling => "give data with more rows or more digits",
        }
    }
}

/// What one cause adds to an error.
#[derive(Clone, Copy)]
pub enum ErrorPart {
    /// It is 0 if the cause does not apply.
    Estimated(f64),
    /// For this reason it cannot be estimated, and so neither can the whole error.
    Unknown(&'static str),
    /// The user chose too few modes to tell what others would add. The energy and its error are
    /// those of the chosen ones.
    OtherModes,
    /// A massive field stays around the hole, and falls in over any length of time. The energy and
    /// its error are those up to the run's end.
    Lingering,
}

impl ErrorPart {
    const NONE: Self = Self::Estimated(0.0);

    pub fn size(self) -> Option<f64> {
        if let Self::Estimated(size) = self { Some(size) } else { None }
    }
}

/// The energy at one end, or a bound orbit's mean dE/dt there, with its absolute errors.
pub struct EnergyBudget<'a> {
    pub observer: &'a RecordedObserver,
    pub energy: f64,
    /// What the monitors' integral over every step has added to the rows' integral, if it is the
    /// better one.
    pub correction: Option<f64>,
    pub parts: [(ErrorCause, ErrorPart); 6],
    /// At the horizon of a run with a source, the relative error of each mode, if it is known.
    pub mode_errors: Vec<Option<f64>>,
    /// Whether no mode's flux comes from the observer itself.
    is_transferred: bool,
}

impl<'a> EnergyBudget<'a> {
    /// For each end that has an energy, or a mean flux.
    pub fn of_ends(run: &AnalysedRun<'a>, quality: &GridQuality) -> Result<Vec<Self>> {
        let mut ends = Vec::new();
        for observer in run.ends() {
            let Some(weights) = run.energy_weights(observer) else { continue };
            ends.push(RadiatedByMode::sum(run.record, observer, &weights)?);
        }
        let total = ends.iter().map(|end| end.totals()[0]).sum();
        ends.iter().map(|end| Self::new(run, quality, end, total)).collect()
    }

    fn new(
        run: &AnalysedRun<'a>,
        quality: &GridQuality,
        radiated: &RadiatedByMode<'a>,
        both_ends: f64,
    ) -> Result<Self> {
        let (observer, from_rows) = (radiated.observer, radiated.totals()[0]);
        let flux = EnergyFlux::at(run.record, observer)?;
        let grid = quality.energy_error(run, radiated, both_ends);
        let RowCheck { correction, error } = RowCheck::new(run, &flux, grid.size())?;
        let energy = from_rows + correction.unwrap_or(0.0);
        let parts = [
            (ErrorCause::Grid, grid),
            (ErrorCause::CutInL, multipoles::beyond_the_cut(run, radiated)),
            (ErrorCause::NotArrived, transients::not_arrived(run, &flux, energy)?),
            (ErrorCause::Junk, transients::junk(run, &flux, energy)?),
            (ErrorCause::Rows, error),
            (ErrorCause::Sampling, from_sampling(run, energy, quality.initial_energy)),
        ];
        let (mode_errors, is_transferred) = (Vec::new(), false);
        let budget = Self { observer, energy, correction, parts, mode_errors, is_transferred };
        budget.with_horizon_modes(run, quality, radiated, both_ends)
    }

    /// Takes the grid's part from a comparison of several grids. An edge's stays unknown.
    pub fn measure_grid(&mut self, error: f64, quality: &GridQuality) {
        if !self.is_transferred {
            self.parts[0].1 = quality.with_edges(self.observer, error, self.energy);
        }
    }

    /// The grid's part.
    pub fn grid_error(&self) -> Option<f64> {
        self.parts[0].1.size()
    }

    /// The junk's part.
    pub fn junk_error(&self) -> Option<f64> {
        self.parts.iter().find(|(cause, _)| *cause == ErrorCause::Junk)?.1.size()
    }

    /// The sum of the parts, unless one is unknown.
    pub fn error(&self) -> Option<f64> {
        self.unknown().is_none().then(|| self.estimated().map(|(_, size)| size).sum())
    }

    /// The first cause that leaves the error unknown, and why.
    pub fn unknown(&self) -> Option<(ErrorCause, &'static str)> {
        self.parts.iter().find_map(|&(cause, part)| match part {
            ErrorPart::Unknown(reason) => Some((cause, reason)),
            _ => None,
        })
    }

    pub fn largest(&self) -> Option<(ErrorCause, f64)> {
        self.estimated().max_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The relative error of what is summed over the rows, such as Jz.
    pub fn relative_error_of_sums(&self) -> Option<f64> {
        Some((self.error()? + self.correction.unwrap_or(0.0).abs()) / self.energy)
    }

    /// The same for a single mode, which the cut in l leaves alone.
    pub fn relative_error_of_modes(&self) -> Option<f64> {
        let counts = |(cause, part): &&(ErrorCause, ErrorPart)| {
            *cause != ErrorCause::CutInL && !matches!(part, ErrorPart::Lingering)
        };
        let mut parts = self.parts.iter().filter(counts);
        let start = self.correction.unwrap_or(0.0).abs();
        Some(parts.try_fold(start, |sum, (_, part)| Some(sum + part.size()?))? / self.energy)
    }

    /// The same for the mode in this place.
    pub fn relative_error_of_mode(&self, place: usize) -> Option<f64> {
        self.mode_errors.get(place).copied().unwrap_or_else(|| self.relative_error_of_modes())
    }

    fn estimated(&self) -> impl Iterator<Item = (ErrorCause, f64)> {
        self.parts.iter().filter_map(|&(cause, part)| Some((cause, part.size()?)))
    }
}

/// What the error of the user's data does to an `energy`, given the `initial` one on the grid.
fn from_sampling(run: &AnalysedRun, energy: f64, initial: f64) -> ErrorPart {
    let input = &run.record.labels.input;
    let Some(share) = run.record.labels.sampling_error else { return UNSAMPLED };
    if input.source.is_some() || input.worldtube.is_some() {
        return ErrorPart::Estimated(ENERGY_PER_AMPLITUDE * share * (1.0 + share) * energy);
    }
    let is_table = matches!(input.initial_data, Some(InitialDataInput::Table(_)));
    let factor = if is_table { ENERGY_PER_TABLE_ERROR } else { ENERGY_PER_AMPLITUDE };
    // That of initial data may go to either end, however little of the waves does.
    let stray = share * initial.max(energy).sqrt();
    ErrorPart::Estimated(stray * (factor * energy.abs().sqrt() + ENERGY_PER_AMPLITUDE * stray))
}

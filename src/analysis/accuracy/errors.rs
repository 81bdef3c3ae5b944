//! The relative errors that `accuracy` bounds: of each observer's waveforms, and of the energies.

use std::fmt;

use super::coarser::{GridComparison, checked_series, checked_span};
use crate::analysis::budget::{
    Aperiodicity, EnergyBudget, ErrorCause, ErrorPart, GridQuality, UNSAMPLED,
};
use crate::analysis::in_plane::OrbitalFrame;
use crate::analysis::record::{RecordedObserver, RecordedRun};
use crate::analysis::run::AnalysedRun;
use crate::error::Result;
use crate::solver::ObserverInput;
use crate::solver::series::MASTER;

/// The waves may hardly reach an observer. Its errors are then taken relative to this share of the
/// strongest observer's peak, and to its square of the energy at both ends.
const FAINT: f64 = 1e-6;

const UNCOMPARED: ErrorPart = ErrorPart::Unknown("there is no coarser run to compare with");
const TOO_SHORT: ErrorPart =
    ErrorPart::Unknown("the run ends before the start-up junk has passed; raise time.end");
const TILTED: ErrorPart =
    ErrorPart::Unknown("a tilted orbit's waves repeat only in all m together; unset modes.m");

#[derive(Clone, Copy)]
pub enum Quantity {
    Waveform,
    Energy { from_grid: Option<f64> },
}

pub struct RelativeError<'a> {
    pub observer: &'a RecordedObserver,
    pub quantity: Quantity,
    pub parts: Vec<(ErrorCause, ErrorPart)>,
}

impl<'a> RelativeError<'a> {
    fn new(
        observer: &'a RecordedObserver,
        quantity: Quantity,
        parts: impl IntoIterator<Item = (ErrorCause, ErrorPart)>,
        scale: f64,
    ) -> Self {
        let relative = |(cause, part)| match part {
            ErrorPart::Estimated(0.0) | ErrorPart::Unknown(_) => Some((cause, part)),
            ErrorPart::Estimated(size) if (size / scale).is_finite() => {
                Some((cause, ErrorPart::Estimated((size / scale).abs())))
            }
            ErrorPart::Estimated(_) => {
                Some((cause, ErrorPart::Unknown("no waves have arrived; raise time.end")))
            }
            ErrorPart::OtherModes | ErrorPart::Lingering => None,
        };
        Self { observer, quantity, parts: parts.into_iter().filter_map(relative).collect() }
    }

    pub fn total(&self) -> Option<f64> {
        self.parts.iter().map(|(_, part)| part.size()).sum()
    }

    pub fn or_infinite(&self) -> f64 {
        self.total().unwrap_or(f64::INFINITY)
    }

    /// The part that is unknown, or else the largest.
    pub fn largest(&self) -> (ErrorCause, Option<f64>) {
        let sizes = self.parts.iter().map(|&(cause, part)| (cause, part.size()));
        let size = |part: &(ErrorCause, Option<f64>)| part.1.unwrap_or(f64::INFINITY);
        sizes.max_by(|a, b| size(a).total_cmp(&size(b))).expect("every error has a part")
    }

    pub fn counts_cut_in_l(&self) -> bool {
        self.parts.iter().any(|(cause, _)| *cause == ErrorCause::CutInL)
    }
}

impl fmt::Display for RelativeError<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let name = if let Quantity::Waveform = self.quantity { "waveform" } else { "energy" };
        write!(f, "the {name} at {} ", self.observer)?;
        match self.parts.iter().rfind(|part| part.1.size().is_none()) {
            Some((cause, ErrorPart::Unknown(reason))) => {
                write!(f, "has an unknown error from {}: {reason}", cause.name())
            }
            _ => {
                let cause = self.largest().0.name();
                write!(f, "errs by {:.1e}, mostly from {cause}", self.or_infinite())
            }
        }
    }
}

pub fn measure<'a>(
    run: &'a AnalysedRun<'a>,
    coarser: Option<&'a RecordedRun<'a>>,
    counts_cut_in_l: bool,
) -> Result<Vec<RelativeError<'a>>> {
    let comparison = coarser.map(|coarser| GridComparison::new(run, coarser));
    let quality = GridQuality::of(run)?;
    let budgets = EnergyBudget::of_ends(run, &quality)?;
    let both_ends: f64 = budgets.iter().map(|budget| budget.energy).sum();
    let unobserved = (quality.initial_energy / both_ends).sqrt();
    let unobserved = if unobserved.is_finite() { unobserved.max(1.0) } else { 1.0 };
    let mut errors = of_waveforms(run, comparison.as_ref(), &quality, unobserved)?;
    let faint = FAINT * FAINT * both_ends;
    for mut budget in budgets {
        let (observer, scale) = (budget.observer, budget.energy.max(faint));
        // A point's own field has no finite energy there.
        if observer.place == ObserverInput::Horizon
            && run.orbit.as_ref().is_some_and(|it| it.falls_in())
        {
            continue;
        }
        let from_grid = comparison.as_ref().map(|it| it.energy_error(observer, budget.energy));
        let from_grid = from_grid.transpose()?.flatten();
        match from_grid {
            Some(error) => budget.measure_grid(error, &quality),
            None => budget.parts[0].1 = UNCOMPARED,
        }
        let from_grid = from_grid.map(|error| error / budget.energy).filter(|it| it.is_finite());
        let counts = |(cause, part): &(ErrorCause, ErrorPart)| {
            counts_cut_in_l || *cause != ErrorCause::CutInL || part.size() == Some(0.0)
        };
        let parts = budget.parts.into_iter().filter(counts);
        errors.push(RelativeError::new(observer, Quantity::Energy { from_grid }, parts, scale));
    }
    Ok(errors)
}

/// Each is the largest error of any mode, relative to the peak of all modes at its observer. Waves
/// that no observer sees may be the factor `unobserved` stronger than the strongest that one does.
fn of_waveforms<'a>(
    run: &'a AnalysedRun<'a>,
    comparison: Option<&GridComparison>,
    quality: &GridQuality,
    unobserved: f64,
) -> Result<Vec<RelativeError<'a>>> {
    let mut found = Vec::new();
    for observer in run.record.observers.iter().chain(&run.record.second_order) {
        if !observer.has_history() || run.clean_rows(observer).is_none() {
            let cause =
                if run.period().is_some() { ErrorCause::Junk } else { ErrorCause::NotArrived };
            found.push((observer, 0.0, vec![(cause, TOO_SHORT)]));
            continue;
        }
        let master = run.record.table(observer, checked_series(run))?;
        let rows = observer.rows_in(checked_span(run, observer));
        let squares = rows.flat_map(|row| master.row(row).into_iter().map(|z| z.norm_sqr()));
        let peak = squares.fold(0.0, f64::max).sqrt();
        let grid = comparison.map(|it| it.waveform_error(observer, &master, peak)).transpose()?;
        let unknown = ErrorPart::Unknown("the slicing is unknown");
        // The second order has twice the relative error of the first, at null infinity.
        let far = found.first().filter(|_| observer.is_second_order());
        let factor =
            far.map_or(1.0, |(_, first, _)| 2.0 * peak / f64::max(*first, f64::MIN_POSITIVE));
        let stray =
            run.stray_wave(observer).map_or(unknown, |it| ErrorPart::Estimated(factor * it.size));
        let mut parts = vec![
            (
                ErrorCause::Grid,
                grid.flatten().map_or(UNCOMPARED, |it| quality.with_cut_data(it, peak)),
            ),
            (ErrorCause::Junk, stray),
        ];
        if run.period().is_some() {
            let largest = |sizes: &[f64]| sizes.iter().copied().fold(0.0, f64::max);
            match Aperiodicity::of(run, observer, MASTER)? {
                // Where the rows are too far apart to tell, they are the cause.
                Some(it) if largest(&it.interpolation) > largest(&it.junk) => {
                    parts.push((ErrorCause::Rows, ErrorPart::Estimated(2.0 * largest(&it.junk))));
                }
                Some(it) => parts.push((ErrorCause::Junk, ErrorPart::Estimated(largest(&it.junk)))),
                None if OrbitalFrame::of(run).is_none() => parts.push((ErrorCause::Junk, TILTED)),
                None => parts.push((ErrorCause::Junk, TOO_SHORT)),
            }
        }
        found.push((observer, peak, parts));
    }
    let first_order = found.iter().filter(|(observer, ..)| !observer.is_second_order());
    let strongest = first_order.map(|(_, peak, _)| *peak).fold(0.0, f64::max);
    let (labels, faint) = (&run.record.labels, FAINT * strongest);
    let is_driven = labels.input.source.is_some() || labels.input.worldtube.is_some();
    let relative = |(observer, peak, parts): (&'a RecordedObserver, f64, Vec<_>)| {
        // The error of initial data has short waves, which pass the barrier where the data do not.
        let sampled = if is_driven { peak } else { strongest * unobserved };
        // The second order has a scale of its own, and twice the relative error of its data.
        let (sampled, faint) = match observer.is_second_order() {
            true => (2.0 * peak * unobserved, 0.0),
            false => (sampled, faint),
        };
        let sampling = labels.sampling_error.map(|share| ErrorPart::Estimated(share * sampled));
        let parts =
            [(ErrorCause::Sampling, sampling.unwrap_or(UNSAMPLED))].into_iter().chain(parts);
        RelativeError::new(observer, Quantity::Waveform, parts, peak.max(faint))
    };
    Ok(found.into_iter().map(relative).collect())
}

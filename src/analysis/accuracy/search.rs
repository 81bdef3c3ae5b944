//! What the next attempt spends more on, after one has missed the accuracy.
//!
//! It knows no kind of problem. More effort on a cause is of use if it changes the resolved input.

use super::errors::RelativeError;
use crate::analysis::budget::ErrorCause;
use crate::analysis::fluxes::RadiatedByMode;
use crate::analysis::run::AnalysedRun;
use crate::error::Result;
use crate::feature::Effort;
use crate::math::to_digits;
use crate::problem::{Circumstances, Input, Problem};
use crate::warning::Warnings;

const MOST_ATTEMPTS: u32 = 8;
/// A cause is given up once more effort has failed this often to lower it to this share.
const MOST_FAILURES: u32 = 2;
const PROGRESS: f64 = 0.8;
/// Each cause that is worked on aims at this share of the error that is allowed.
const SHARE: f64 = 0.3;
/// The excess that stands for an unknown error.
const UNKNOWN_EXCESS: f64 = 10.0;
/// A cause is also given up if it needs more than this many updates, and this many times the run's.
const MOST_UPDATES: f64 = 2e10;
const MOST_GROWTH: f64 = 30.0;
/// No factor grows by less or by more than these in one attempt.
const GROWTH: [f64; 2] = [1.12, 4.0];

#[derive(Clone, Copy, PartialEq)]
enum Prospect {
    Open,
    /// The input fixes it, or nothing that rwz chooses acts on it.
    Fixed,
    Stalled,
    /// It would take this many times the run's work.
    TooCostly(f64),
}

pub struct Search<'a> {
    given: &'a Input,
    run: &'a AnalysedRun<'a>,
    effort: Effort,
    updates: f64,
    has_coarser: bool,
    /// The energy of the highest l over that of the one before.
    fall_in_l: f64,
    prospects: [Prospect; 6],
}

impl<'a> Search<'a> {
    pub fn new(
        given: &'a Input,
        run: &'a AnalysedRun<'a>,
        steps: u64,
        has_coarser: bool,
    ) -> Result<Self> {
        let functions: usize = run.modes.iter().map(|mode| mode.parts()).sum();
        let cells = run.record.labels.input.grid.cells.unwrap_or(0);
        let mut fall_in_l = 0.02;
        if let Some(observer) = run.ends().next()
            && let Some(weights) = run.energy_weights(observer)
        {
            let energies = RadiatedByMode::sum(run.record, observer, &weights)?.energy_by_degree();
            if let Some([before, last]) = energies.into_values().collect::<Vec<_>>().last_chunk() {
                fall_in_l = (last / before).max(fall_in_l).min(0.98);
            }
        }
        let effort = given.effort.unwrap_or_default();
        let is_over = effort.is_final || effort.earlier_attempts + 1 >= MOST_ATTEMPTS;
        Ok(Self {
            given,
            run,
            effort,
            updates: steps as f64 * cells as f64 * functions as f64,
            has_coarser,
            fall_in_l,
            prospects: [if is_over { Prospect::Fixed } else { Prospect::Open }; 6],
        })
    }

    /// The next attempt's effort, and whether it only ends later; `None` if nothing would help.
    pub fn next(&mut self, errors: &[RelativeError]) -> Option<(Effort, bool)> {
        let current = self.resolve(self.effort)?;
        'causes: loop {
            let mut effort = self.effort;
            let excesses = self.excesses(errors);
            for (cause, size, excess) in &excesses {
                let (index, (last, failures)) = (*cause as usize, effort.history[*cause as usize]);
                let has_failed = last.is_some_and(|last| *size > PROGRESS * last);
                let (alone, work) = self.raised(self.effort, *cause, *excess);
                let mut resolved = self.resolve(alone);
                self.prospects[index] = if failures + u32::from(has_failed) >= MOST_FAILURES {
                    Prospect::Stalled
                } else if resolved.take_if(|input| *input != current).is_none() {
                    Prospect::Fixed
                } else if work > MOST_GROWTH && work * self.updates > MOST_UPDATES {
                    Prospect::TooCostly(work)
                } else {
                    effort = self.raised(effort, *cause, *excess).0;
                    effort.history[index] = (Some(*size), failures + u32::from(has_failed));
                    // What does not fade may be noise that the grid keeps.
                    if has_failed && matches!(cause, ErrorCause::Junk | ErrorCause::NotArrived) {
                        effort.cells *= 1.4;
                    }
                    continue;
                };
                continue 'causes;
            }
            let mut next = self.resolve(effort).filter(|_| !excesses.is_empty())?;
            effort.earlier_attempts += 1;
            next.time.end = current.time.end;
            return Some((effort, next == current));
        }
    }

    /// Why rwz has not applied a cause's remedy itself, to follow that remedy.
    pub fn remark(&self, cause: ErrorCause) -> String {
        match self.prospects[cause as usize] {
            Prospect::Open | Prospect::Fixed => String::new(),
            Prospect::Stalled => ", though the last attempts gained little by that".into(),
            Prospect::TooCostly(work) => format!(", which may take {work:.0e} times as long"),
        }
    }

    /// Each open cause that must fall, with its largest size and the factor by which it must.
    fn excesses(&self, errors: &[RelativeError]) -> Vec<(ErrorCause, f64, f64)> {
        let accuracy = self.given.accuracy.unwrap_or(0.0);
        let mut excesses: Vec<(ErrorCause, f64, f64)> = Vec::new();
        for error in errors.iter().filter(|error| error.or_infinite() > accuracy) {
            let parts = error.parts.iter().map(|&(cause, part)| (cause, part.size()));
            // With a coarser run, the grid's part is unknown only because of an edge.
            let (open, fixed): (Vec<_>, Vec<_>) = parts.partition(|&(cause, size)| {
                self.prospects[cause as usize] == Prospect::Open
                    && !(cause == ErrorCause::Grid && size.is_none() && self.has_coarser)
            });
            let fixed: f64 = fixed.iter().filter_map(|part| part.1).sum();
            // Beside an error that stays, the others need only be smaller than it.
            let room =
                if fixed < accuracy { (accuracy - fixed).max(0.1 * accuracy) } else { fixed };
            if open.iter().map(|part| part.1).sum::<Option<f64>>().is_some_and(|sum| sum <= room) {
                continue;
            }
            let largest = open.iter().filter_map(|part| part.1).fold(0.0, f64::max);
            for (cause, size) in open {
                let excess = size.map_or(UNKNOWN_EXCESS, |size| size / (SHARE * room));
                if excess > 1.0 || (size == Some(largest) && largest > 0.1 * room) {
                    excesses.push((cause, size.unwrap_or(1.0), excess.max(1.5)));
                }
            }
        }
        excesses.sort_by(|a, b| (a.0 as usize).cmp(&(b.0 as usize)).then(b.2.total_cmp(&a.2)));
        excesses.dedup_by_key(|excess| excess.0);
        excesses
    }

    /// The effort that moves towards lowering a cause by the factor `excess`, and how many times
    /// the run's work the whole way would take.
    fn raised(&self, mut effort: Effort, cause: ErrorCause, excess: f64) -> (Effort, f64) {
        let grow = |factor: &mut f64, order: f64, work_order: f64| {
            let needed = libm::pow(excess, order.recip());
            *factor = to_digits(*factor * needed.clamp(GROWTH[0], GROWTH[1]), 3);
            libm::pow(needed, work_order)
        };
        let input = &self.run.record.labels.input;
        let work = match cause {
            ErrorCause::Grid => grow(&mut effort.cells, input.scheme.lowest_order().into(), 2.0),
            ErrorCause::NotArrived => grow(&mut effort.duration, 6.0, 1.0),
            ErrorCause::Junk if self.run.period().is_some() => {
                grow(&mut effort.duration, f64::from(self.run.modes[0].l) + 1.5, 1.0)
            }
            ErrorCause::Junk if self.run.orbit.is_none() => grow(&mut effort.approach, 2.0, 2.0),
            ErrorCause::Junk => grow(&mut effort.approach, 7.0 / 3.0, 1.5),
            ErrorCause::Rows => {
                effort.row_halvings += (libm::log2(excess) / 12.0).ceil() as u32;
                1.0
            }
            ErrorCause::CutInL => {
                let highest = f64::from(self.run.modes[self.run.modes.len() - 1].l);
                let needed = highest + (-libm::log(excess) / libm::log(self.fall_in_l)).ceil();
                effort.highest_l = Some(needed.min(2.0 * highest) as u32);
                libm::pow(needed / highest, 3.0)
            }
            ErrorCause::Sampling => 1.0,
        };
        (effort, work)
    }

    fn resolve(&self, effort: Effort) -> Option<Input> {
        let input = Input { effort: Some(effort), ..self.given.clone() };
        let problem = Problem::resolve(&input, Circumstances::default(), &mut Warnings::silent());
        problem.ok().map(|problem| problem.resolved)
    }
}

//! The error of an integral over the rows, and the monitors' integral where that is better.

use super::ErrorPart;
use crate::analysis::fluxes::EnergyFlux;
use crate::analysis::horizon::RecordedHorizon;
use crate::analysis::run::AnalysedRun;
use crate::analysis::signal::{integral, quadrature_weights};
use crate::error::Result;
use crate::solver::{ObserverInput, series};

/// In M: what has passed the horizon this long ago has passed the inner edge too.
const CROSSING: f64 = 10.0;
/// The monitors' integral is taken if it differs from the rows' by this many times what other
/// causes could explain.
const SIGNIFICANT: f64 = 10.0;
/// Every fourth row of fewer makes no rule of order 8.
const FEWEST_ROWS: usize = 32;
/// At an end of the record the rule errs by this share of the eighth and ninth differences there.
const END_ERROR: f64 = 0.008;

pub struct RowCheck {
    /// What to add to the rows' integral.
    pub correction: Option<f64>,
    /// What is left after that.
    pub error: ErrorPart,
}

/// The monitors' integral over every step, against the rows' over the same time.
struct StepComparison {
    difference: f64,
    /// The energy that one of them counts and the other, or the result, does not.
    slack: f64,
    /// The time on the observer's clock up to which they are compared.
    until: f64,
}

impl RowCheck {
    pub fn new(run: &AnalysedRun, flux: &EnergyFlux, grid_error: Option<f64>) -> Result<Self> {
        let [from, to] = run.clean_span(flux.observer);
        let part = |error: Option<f64>| {
            error.map_or(ErrorPart::Unknown("there are too few rows"), ErrorPart::Estimated)
        };
        if let Some(period) = run.period() {
            // The last rows are not among every fourth, so a period before them stands in.
            let end = flux.observer.clock[flux.values.len().saturating_sub(4)];
            let error = from_fewer_rows(flux, [end - period, end]);
            let error = error.map(|error| error.max(at_ends(flux)[1]) / period);
            return Ok(Self { correction: None, error: part(error) });
        }
        let Some(StepComparison { difference, slack, until }) = compare_with_steps(run, flux)?
        else {
            return Ok(Self { correction: None, error: part(from_fewer_rows(flux, [from, to])) });
        };
        let is_better = difference.abs() > SIGNIFICANT * slack + grid_error.unwrap_or(0.0);
        let compared = if is_better {
            slack
        } else {
            let most = difference.abs() + slack;
            let guess = from_fewer_rows(flux, [from, until]).unwrap_or(most);
            guess.min(most).max(difference.abs() - slack)
        };
        let later = if until < to { from_fewer_rows(flux, [until, to]) } else { Some(0.0) };
        let correction = is_better.then_some(difference);
        let least = against_horizon(run, flux, flux.over([from, to]) + correction.unwrap_or(0.0));
        Ok(Self { correction, error: part(later.map(|later| least.max(compared + later))) })
    }
}

/// How far an `energy` at the horizon is surely off. The horizon's growth also uses the rows'
/// derivatives, so it follows a flux that changes fast in the first rows, which no other check sees.
fn against_horizon(run: &AnalysedRun, flux: &EnergyFlux, energy: f64) -> f64 {
    let at_horizon = flux.observer.place == ObserverInput::Horizon;
    let Some(Ok(horizon)) = at_horizon.then(|| RecordedHorizon::new(run)) else { return 0.0 };
    let growth = horizon.series.mass_growth[flux.values.len() - 1];
    let gap = (growth - energy).abs();
    if gap > SIGNIFICANT * horizon.series.growth_error * growth { gap } else { 0.0 }
}

fn compare_with_steps(run: &AnalysedRun, flux: &EnergyFlux) -> Result<Option<StepComparison>> {
    let (record, clock) = (run.record, &flux.observer.clock);
    let at_horizon = flux.observer.place == ObserverInput::Horizon;
    let edge = if at_horizon { series::ENERGY_THROUGH_INNER } else { series::ENERGY_THROUGH_OUTER };
    let last = |name| Ok(record.monitor_to_end(name)?.and_then(|values| values.last().copied()));
    let (Some(time), Some(through)) = (last(series::TIME)?, last(edge)?) else { return Ok(None) };
    if at_horizon && record.labels.input.source.is_some() {
        return Ok(None);
    }
    let row = record.time.partition_point(|&t| t <= time).saturating_sub(1);
    let (start, until) = (clock[0], clock[row]);
    let mut slack = flux.over([start, run.clean_span(flux.observer)[0]]).abs();
    slack += flux.values[row] * (time - record.time[row]) * (until - start)
        / record.time[row].max(f64::MIN_POSITIVE);
    if at_horizon {
        // What lies between the horizon and the inner edge, at first and at last.
        let crossing = CROSSING * run.mass;
        let first = flux.peak([start, clock[1].max(start + run.mass)]);
        slack += crossing * (first + flux.peak([until - crossing, until]));
    }
    Ok(Some(StepComparison { difference: through - flux.over([start, until]), slack, until }))
}

/// Continues the errors that every fourth and every second row give, as a geometric series. That is
/// exact for an error of any fixed order, and too large for a smooth wave. They leave out the first
/// and last rows, whose error is found apart.
fn from_fewer_rows(flux: &EnergyFlux, [from, to]: [f64; 2]) -> Option<f64> {
    let (clock, count) = (&flux.observer.clock, flux.values.len());
    if count < FEWEST_ROWS {
        return None;
    }
    let span = [from.max(clock[3]), to.min(clock[count - 4])];
    let full = flux.over(span);
    let error = |stride: usize, first: usize| {
        let times: Vec<f64> = clock[first..].iter().step_by(stride).copied().collect();
        let weights = quadrature_weights(&times, span);
        (integral(&weights, |k| flux.values[first + k * stride]) - full).abs()
    };
    let [second, fourth] = [2, 4].map(|stride| error(stride, 0).max(error(stride, 1)));
    let within = if second < fourth { second * second / fourth } else { second };
    let ends = at_ends(flux).into_iter().zip([from < span[0], to > span[1]]);
    Some(within.max(ends.filter(|end| end.1).map(|end| end.0).sum()))
}

/// The errors from the record's start and from its end: the terms of Gregory's series that the rule
/// leaves out.
fn at_ends(flux: &EnergyFlux) -> [f64; 2] {
    let (clock, count) = (&flux.observer.clock, flux.values.len());
    [0, count - 10].map(|first| {
        let mut terms = flux.values[first..first + 10].to_vec();
        for _ in 0..8 {
            terms = terms.windows(2).map(|pair| pair[1] - pair[0]).collect();
        }
        let eighth = terms[usize::from(first > 0)];
        let spacing = (clock[first + 9] - clock[first]) / 9.0;
        END_ERROR * spacing * (eighth.abs() + (terms[1] - terms[0]).abs())
    })
}

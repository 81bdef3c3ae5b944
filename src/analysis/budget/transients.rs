//! The errors from the two ends of a record: junk at its start, and waves that come after it.

use super::{Aperiodicity, ErrorPart};
use crate::analysis::fluxes::EnergyFlux;
use crate::analysis::orbit::Orbit;
use crate::analysis::run::AnalysedRun;
use crate::error::Result;
use crate::solver::{ObserverInput, series};
use crate::sources::SourceInput;
use crate::sources::particle::Course;
use crate::spacetime::Spacetime;

/// In M: a little more than a period of the slowest ringing. A flux is averaged over no less.
const WINDOW: f64 = 20.0;
/// A flux that falls by less than this from one window to the next is not seen to end.
const SLOWEST_DECAY: f64 = 0.9;
/// Below this share of the energy, a window may hold only noise.
const NOISE: f64 = 1e-8;
/// A bound orbit's mean flux is compared with this many earlier ones.
const EARLIER_MEANS: u32 = 8;
/// In the tube's radius: the junk of its turn-on fades as exp(−1.5 t/r₀), and its energy by e⁻⁶ in
/// this time.
const TUBE_SETTLING: f64 = 2.0;

const NO_ORBIT: ErrorPart = ErrorPart::Unknown("the orbit is unknown");

/// What would be added to the `energy` if the run went on for ever.
pub fn not_arrived(run: &AnalysedRun, flux: &EnergyFlux, energy: f64) -> Result<ErrorPart> {
    let input = &run.record.labels.input;
    if input.source.is_some() {
        return Ok(run.orbit.as_ref().map_or(NO_ORBIT, |orbit| rest_of_decay(run, orbit, flux)));
    }
    if run.has_long_range {
        return Ok(ErrorPart::Lingering);
    }
    // Whatever is still on the grid may go to either end.
    let on_slice = run.record.monitor_to_end(series::ENERGY_ON_SLICE)?.unwrap_or_default();
    let Some(left) = on_slice.last().map(|left| left.abs()) else {
        return Ok(ErrorPart::Unknown("the run has no monitors"));
    };
    if input.worldtube.is_some() && left > energy {
        return Ok(ErrorPart::Unknown("the worldtube's waves are still coming in"));
    }
    // So may what has left since the last row.
    let clock = &flux.observer.clock;
    let (last, last_time) = (clock.len() - 1, run.record.time.last().copied());
    let has_gap = run.record.labels.last_monitors.is_some_and(|end| Some(end.time) > last_time);
    let gap = if has_gap { flux.values[last] * (clock[last] - clock[last - 1]) } else { 0.0 };
    Ok(ErrorPart::Estimated(left + gap))
}

/// The slice holds the particle's own field, so the flux of the last two windows is continued.
fn rest_of_decay(run: &AnalysedRun, orbit: &Orbit, flux: &EnergyFlux) -> ErrorPart {
    if orbit.period().is_some() {
        return ErrorPart::NONE;
    }
    let [start, end] = run.clean_span(flux.observer);
    let since_burst = end - orbit.burst(flux.observer.place);
    let window = (WINDOW * run.mass).max(0.1 * since_burst);
    if since_burst < 2.0 * window {
        return ErrorPart::Unknown("the run ends before the particle's burst has passed");
    }
    let [before, last] =
        [2.0, 1.0].map(|k| flux.over([end - k * window, end - (k - 1.0) * window]));
    let is_falling = last < SLOWEST_DECAY * before;
    if !is_falling && last > NOISE * flux.over([start, end]) {
        return ErrorPart::Unknown("the particle still radiates at the end of the run");
    }
    // A power law, as after a flyby, leaves up to twice what a geometric series does.
    let ratio = if is_falling { last / before } else { SLOWEST_DECAY };
    ErrorPart::Estimated((2.0 * last * ratio / (1.0 - ratio)).abs())
}

/// What the start of the run adds to the energy, or hides of it.
pub fn junk(run: &AnalysedRun, flux: &EnergyFlux, energy: f64) -> Result<ErrorPart> {
    let of_data = match run.stray_wave(flux.observer) {
        Some(stray) => stray.energy_error(run.mass, energy),
        None => return Ok(ErrorPart::Unknown("the slicing is unknown")),
    };
    Ok(match of_switch_on(run, flux, energy)? {
        ErrorPart::Estimated(size) => ErrorPart::Estimated(size + of_data),
        unknown => unknown,
    })
}

/// That of a source or a worldtube.
fn of_switch_on(run: &AnalysedRun, flux: &EnergyFlux, energy: f64) -> Result<ErrorPart> {
    let input = &run.record.labels.input;
    let of_source = match (&run.orbit, run.period()) {
        (Some(_), Some(period)) => {
            match (drift_of_mean(run, flux, period), bound_on_mean(run, flux, period, energy)?) {
                (ErrorPart::Estimated(drift), Some(bound)) => {
                    ErrorPart::Estimated(drift.min(bound))
                }
                (drift, _) => drift,
            }
        }
        (Some(orbit), None) => before_the_window(run, orbit, flux),
        (None, _) if input.source.is_some() => NO_ORBIT,
        (None, _) => ErrorPart::NONE,
    };
    let turn_on = input.worldtube.as_ref().and_then(|tube| tube.turn_on).filter(|&time| time > 0.0);
    let (Some(size), Some(turn_on), None) = (of_source.size(), turn_on, run.period()) else {
        return Ok(of_source);
    };
    let Some(Spacetime { background, grid, .. }) = &run.spacetime else {
        return Ok(ErrorPart::Unknown("the slicing is unknown"));
    };
    let radius = background.operator(0.0, grid.inner).inverse_radius.recip();
    let settled = background.retarded_time(turn_on, grid.inner) + TUBE_SETTLING * radius;
    Ok(ErrorPart::Estimated(size + flux.over([flux.observer.clock[0], settled]).abs()))
}

/// Junk with the flux j changes a `mean` flux by at most 2 √(j mean) + j. Its Ż fades and beats
/// against the waves, so by parts the first term is also about 2 c Ż ΔZ/T in each mode, where ΔZ is
/// the swing of the waves in the period T.
fn bound_on_mean(
    run: &AnalysedRun,
    flux: &EnergyFlux,
    period: f64,
    mean: f64,
) -> Result<Option<f64>> {
    Ok(Aperiodicity::of(run, flux.observer, series::MASTER_DOT)?.map(|found| {
        let (mut junk, mut beats) = (0.0, 0.0);
        for (k, &mode) in found.modes.iter().enumerate() {
            let size = found.junk[k] + found.interpolation[k];
            let weighted = run.record.equation.energy_weight(mode) * size;
            junk += weighted * size;
            beats += weighted * found.swing[k] / period;
        }
        2.0 * f64::min(beats, (junk * mean.abs()).sqrt()) + junk
    }))
}

/// How far earlier periods' means lie from the last one's. They go back by a period, to show junk
/// that beats with the waves, or by a quarter of the record, in which a tail falls by half.
fn drift_of_mean(run: &AnalysedRun, flux: &EnergyFlux, period: f64) -> ErrorPart {
    let [start, end] = run.clean_span(flux.observer);
    let spare = end - period - start;
    if spare < WINDOW * run.mass {
        return ErrorPart::Unknown("there is no earlier period to compare; raise time.end");
    }
    let reach = period.max(0.25 * (end - start)).min(spare);
    let mean = |back: f64| flux.over([end - back - period, end - back]) / period;
    let earlier =
        (1..=EARLIER_MEANS).map(|k| mean(reach * f64::from(k) / f64::from(EARLIER_MEANS)));
    let last = mean(0.0);
    let drift = earlier.map(|mean| (mean - last).abs()).fold(0.0, f64::max);
    ErrorPart::Estimated(drift * (0.25 * period / reach).max(1.0))
}

/// The waves from before the window are lost. They are taken to have had the flux with which it
/// opens, junk included: since a table's first row, or for as long again as the fall that is left.
fn before_the_window(run: &AnalysedRun, orbit: &Orbit, flux: &EnergyFlux) -> ErrorPart {
    let (place, [start, end]) = (flux.observer.place, run.clean_span(flux.observer));
    let (window, fall) = (WINDOW * run.mass, orbit.burst(place) - start);
    if fall < 0.5 * window {
        return ErrorPart::Unknown(
            "the switch-on overlaps the particle's burst; start further out",
        );
    }
    if let Some(counted) = orbit.counted_from(place) {
        return ripple_of_inspiral(orbit, flux, start, counted);
    }
    let is_table = matches!(run.record.labels.input.source, Some(SourceInput::Trajectory(_)));
    let lost = if is_table { start - orbit.beginning(place) } else { fall };
    let length = window.min(0.25 * fall).min(end - start);
    let lost = (flux.over([start, start + length]) / length * lost.max(length)).abs();
    ErrorPart::Estimated(lost + unformed_field(run, orbit, place, start) * flux.over([start, end]))
}

/// The share of an encounter's energy by which junk that travels with the particle beats against its
/// burst. With v its speed at infinity, r₀ its least radius but at least 4M, and r where it is first
/// seen, that is v³ (r₀/r)²/2 at null infinity. Junk that spans few cells where it is made lingers,
/// and adds to this at both ends. Both were tuned against the frequency domain, at E = 1.02 and 1.25.
fn unformed_field(run: &AnalysedRun, orbit: &Orbit, place: ObserverInput, start: f64) -> f64 {
    let Course::Encounter(encounter) = orbit.course() else { return 0.0 };
    let nearest = encounter.periastron().unwrap_or(0.0).max(4.0 * run.mass);
    let of_start = match place {
        ObserverInput::Horizon => 0.0,
        _ => 0.5 * encounter.speed().powi(3) * (nearest / orbit.radius_seen(place, start)).powi(2),
    };
    of_start + 2e-4 * (30.0 / orbit.cells_in_switch_on).powi(7)
}

/// An inspiral's energy counts from a given radius on, so nothing is lost unless the window opens
/// later than that. Junk shows as a ripple of the flux at twice the orbit's frequency. Differences of
/// order 8 over eighths of a turn magnify that 16 times, and all but remove the slower ripple of the
/// path's own slight eccentricity.
fn ripple_of_inspiral(orbit: &Orbit, flux: &EnergyFlux, start: f64, counted: f64) -> ErrorPart {
    const PARTS: u32 = 12;
    let step = orbit.turns_later(start, 0.125) - start;
    // The differences reach back, as far as the record is clean, to keep away from the plunge.
    let first = (start - f64::from(PARTS) * step).max(orbit.settled(flux.observer.place));
    let part = |k: u32| flux.over([0, 1].map(|end| first + f64::from(k + end) * step));
    let mut parts: Vec<f64> = (0..PARTS).map(part).collect();
    let lost = parts[0] / step * (start - counted);
    for _ in 0..8 {
        parts = parts.windows(2).map(|pair| pair[1] - pair[0]).collect();
    }
    ErrorPart::Estimated(parts.iter().fold(0.0, |most, part| part.abs().max(most)) + lost.abs())
}

//! The energy in the multipoles above the highest l of a run.

use super::ErrorPart;
use crate::analysis::fluxes::RadiatedByMode;
use crate::analysis::run::AnalysedRun;
use crate::feature::Feature;
use crate::physics::Mode;
use crate::warning::Warnings;

/// The ratio of neighbouring multipoles still grows with l, so their geometric series is too small:
/// by 1.15 for a circular orbit at 6 M, by at least 1.7 at 3.1 M, and by 3 for an unequal pair,
/// whose multipoles are taken in twos. This factor is applied for each l in a step.
const MARGIN: f64 = 2.0;
/// Multipoles below this share of the energy may be noise, which does not fall with l. The rest is
/// then taken to be [`NOISY_TERMS`] more of them.
const NOISE: f64 = 1e-7;
const NOISY_TERMS: f64 = 10.0;

pub fn beyond_the_cut(run: &AnalysedRun, radiated: &RadiatedByMode) -> ErrorPart {
    let input = &run.record.labels.input;
    let pair = input.initial_data.as_ref().filter(|data| data.is_pair());
    let pair = pair.and_then(|keys| keys.open(input.given(), &mut Warnings::silent()).ok());
    let particle = run.orbit.as_ref().map(|orbit| orbit.point_mass());
    let features = [pair.as_deref().map(|it| it as &dyn Feature), particle.map(|it| it as _)];
    let is_unlimited = input.worldtube.is_some() || run.orbit_error.is_some();
    let is_excited = |mode: Mode| {
        is_unlimited || features.iter().flatten().any(|feature| feature.excites(mode, run.modes))
    };

    let highest = run.modes.last().map_or(0, |mode| mode.l);
    let is_left_out = |mode: Mode| is_excited(mode) && run.modes.binary_search(&mode).is_err();
    if (2..=highest).flat_map(Mode::all_of_degree).any(is_left_out) {
        return ErrorPart::OtherModes;
    }
    if !(highest + 1..=highest + 2).flat_map(Mode::all_of_degree).any(is_excited) {
        return ErrorPart::NONE;
    }
    let energies: Vec<f64> = radiated.energy_by_degree().into_values().collect();
    // Two nearly equal holes radiate little in odd l, so their multipoles are taken in twos.
    let has_odd_l = run.modes.iter().any(|mode| mode.l % 2 == 1);
    let step = if particle.is_none() && has_odd_l && energies.len() > 2 { 2 } else { 1 };
    continued(&energies, step)
}

/// The rest of a series whose terms fall by a fixed ratio in each `step`.
fn continued(terms: &[f64], step: usize) -> ErrorPart {
    if terms.len() <= step {
        return ErrorPart::OtherModes;
    }
    let last = terms.len() - step..terms.len();
    let top: f64 = terms[last.clone()].iter().sum();
    let faint = NOISE * terms.iter().sum::<f64>();
    let ratio = |k: usize| terms[k] / terms[k - step];
    let is_clear = |&k: &usize| k >= step && (terms[k] > faint || ratio(k) < 0.9);
    match last.filter(is_clear).map(ratio).max_by(f64::total_cmp) {
        None => ErrorPart::Estimated(NOISY_TERMS * top),
        Some(ratio @ ..1.0) => {
            ErrorPart::Estimated(MARGIN.powi(step as i32) * top * ratio / (1.0 - ratio))
        }
        Some(_) => ErrorPart::Unknown("the energy does not fall with l"),
    }
}

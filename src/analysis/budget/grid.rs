//! The error that the grid causes, from the monitors and from where the edges are.

use super::ErrorPart;
use crate::analysis::fluxes::RadiatedByMode;
use crate::analysis::orbit::Orbit;
use crate::analysis::record::RecordedObserver;
use crate::analysis::run::AnalysedRun;
use crate::error::Result;
use crate::feature::Domain;
use crate::initial_data::InitialDataInput;
use crate::solver::{ObserverInput, series};
use crate::spacetime::Spacetime;

/// Without a source, the error is the largest energy imbalance plus this multiple of the constraint
/// violation, as a share of the energy. Tuned on pulses and Misner's pair on three slicings, at
/// orders 2, 4 and 8, with 0.15 to 1 times the default cells, against twice those cells.
const PER_VIOLATION: f64 = 3.0;
/// Pairs on slices that enter the horizon are steep inside it, and their imbalance comes from there.
/// The Kerr-Schild pair's error in the same trials was at most 11 times the violation.
const PER_VIOLATION_OF_STEEP_DATA: f64 = 15.0;
/// With a source there is no balance, and the waves err by this multiple of the absolute violation:
/// at order 2, and at higher orders. Tuned in the same way on circular orbits from 4 M to 12 M.
const PER_VIOLATION_WITH_SOURCE: [f64; 2] = [30.0, 6.0];
/// At order 8, a bound orbit's error falls as the power 3/2 of a violation below this share of the
/// waves. That comes from the last cells before null infinity, and falls more slowly than the error.
const SLIGHT_VIOLATION: f64 = 2e-5;
/// The rounding of an energy's sum, and of the steps before it.
const ROUND_OFF: f64 = 1e-13;
/// An inner edge with 1 − 2M/r below this leaves out about that share of the potential. One further
/// out makes another problem of it.
const DEEP_EDGE: f64 = 1e-4;
/// Data whose slope at the inner edge is a share s of its peak lack a wave from beyond it. That has
/// about s² of their energy, and its beats with the waves move this multiple of s E∞ between the ends.
/// Tuned on Brill and Lindquist's pair, with edges from −40 M to −100 M.
const PER_CUT: f64 = 0.25;
/// A default edge leaves less than this s, which does not count: of a pulse, whose tail is short, and
/// of a pair.
const SLIGHT_CUT: [f64; 2] = [1e-6, 1e-9];
const CUT_DATA: ErrorPart =
    ErrorPart::Unknown("the inner edge cuts the initial data; lower grid.inner");

/// The largest values of the monitors, and the edges.
pub struct GridQuality {
    /// The size of the energy on the first slice.
    pub initial_energy: f64,
    /// Relative.
    constraint: f64,
    /// Where it tells of the waves.
    imbalance: Option<Imbalance>,
    /// The absolute violation of the constraint, as the square root of an energy.
    violation: f64,
    /// 1 − 2M/r at an inner edge that absorbs outside the horizon, and else 0.
    inner_gap: f64,
    /// The s of [`PER_CUT`], unless it draws a warning or stands in the way of the run's accuracy.
    inner_cut: Option<f64>,
    /// What has left through the outer edge.
    outer_energy: f64,
    absorbs_outside: bool,
    /// For a field that cannot reach null infinity, the advanced time at which waves come back from
    /// the outer edge, if that is known.
    reflection_time: Option<Option<f64>>,
}

#[derive(Clone, Copy)]
struct Imbalance {
    energy: f64,
    share: f64,
}

impl GridQuality {
    pub fn of(run: &AnalysedRun) -> Result<Self> {
        let read = |name| run.record.monitor_to_end(name).map(Option::unwrap_or_default);
        let (constraint, on_slice) = (read(series::CONSTRAINT)?, read(series::ENERGY_ON_SLICE)?);
        let inner = read(series::ENERGY_THROUGH_INNER)?;
        let outer = read(series::ENERGY_THROUGH_OUTER)?;
        let lost = (0..on_slice.len()).map(|k| on_slice[k] + inner[k] + outer[k] - on_slice[0]);
        let input = &run.record.labels.input;
        let is_steep = input.initial_data.as_ref().is_some_and(InitialDataInput::is_steep_pair);
        let imbalance =
            Imbalance { energy: largest(lost), share: largest(read(series::ENERGY_BALANCE)?) };

        // The constraint is relative to the largest field so far.
        let violations = constraint.iter().zip(&on_slice).scan(0.0, |most, (share, energy)| {
            *most = energy.abs().max(*most);
            Some(share * most.sqrt())
        });
        // What a particle does to the inner edge stays in the hole, and few runs sample it.
        let is_inside = |t: &f64| run.orbit.as_ref().is_some_and(|it| it.at_inner_edge.contains(t));
        let violations = violations.zip(read(series::TIME)?).filter(|(_, t)| !is_inside(t));
        let violations = violations.map(|(violation, _)| violation);
        let gap = |Spacetime { background, grid, .. }: &Spacetime| {
            (1.0 - 2.0 * run.mass * background.operator(0.0, grid.inner).inverse_radius).max(0.0)
        };
        let spacetime = run.spacetime.as_ref();
        let has_free_edge = run.mass > 0.0 && input.worldtube.is_none();
        let cut = spacetime.map_or(Some(0.0), |Spacetime { background, grid, .. }| {
            let domain = Domain { background, grid, modes: run.modes };
            input.inner_cut(domain, &run.record.labels.warnings)
        });
        let is_pair = input.initial_data.as_ref().is_some_and(InitialDataInput::is_pair);
        let slight = SLIGHT_CUT[usize::from(is_pair)];
        let cut = cut.map(|share| if share < slight { 0.0 } else { share });
        Ok(Self {
            inner_cut: cut.filter(|share| input.accuracy.is_none_or(|aim| *share < 0.5 * aim)),
            outer_energy: outer.last().map_or(0.0, |energy| energy.abs()),
            initial_energy: on_slice.first().map_or(0.0, |energy| energy.abs()),
            violation: largest(violations),
            constraint: largest(constraint),
            imbalance: (input.source.is_none() && !is_steep).then_some(imbalance),
            inner_gap: spacetime.filter(|_| has_free_edge).map_or(0.0, gap),
            absorbs_outside: spacetime.is_some_and(|it| it.background.null_infinity().is_none()),
            reflection_time: run.has_long_range.then(|| input.reflection_time(run.modes)),
        })
    }

    /// The error of an energy or a mean flux, given the sum of those at `both_ends`.
    pub fn energy_error(
        &self,
        run: &AnalysedRun,
        radiated: &RadiatedByMode,
        both_ends: f64,
    ) -> ErrorPart {
        let (observer, energy) = (radiated.observer, radiated.totals()[0].abs());
        let input = &run.record.labels.input;
        let at_horizon = observer.place == ObserverInput::Horizon;
        if at_horizon && run.orbit.as_ref().is_some_and(|orbit| orbit.falls_in()) {
            return ErrorPart::Unknown("a point's own field at the horizon has no finite energy");
        }
        let error = if input.source.is_some() {
            let Some(unseen) = run.orbit.as_ref().and_then(|it| near_particle(run, it, radiated))
            else {
                return ErrorPart::Unknown("the particle's place on the grid is unknown");
            };
            let is_smooth = run.orbit.as_ref().is_some_and(|it| !it.point_mass().is_sharp());
            let seen = if run.period().is_some() && is_smooth {
                // The barrier keeps the errors from the horizon as it does the waves.
                let share = self.violation / (run.mass * both_ends).sqrt().max(f64::MIN_POSITIVE);
                let slight = (share / SLIGHT_VIOLATION).sqrt().min(1.0);
                let stray = per_violation(run)
                    * share
                    * if input.scheme.lowest_order() == 8 { slight } else { 1.0 };
                stray * (1.0 + stray) * energy
            } else {
                self.undamped_error(run, energy)
            };
            unseen + seen + ROUND_OFF * (energy * both_ends).sqrt()
        } else if let Some(imbalance) = self.imbalance {
            imbalance.energy + PER_VIOLATION * self.constraint * energy
        } else {
            PER_VIOLATION_OF_STEEP_DATA * self.constraint * energy
        };
        self.with_edges(observer, error + ROUND_OFF * energy, energy)
    }

    /// The error of an `energy` or a mean flux with a source, if all of the violation goes into it,
    /// as it may into a faint mode.
    pub(super) fn undamped_error(&self, run: &AnalysedRun, energy: f64) -> f64 {
        let per_time = run.period().map_or(1.0, |_| run.mass.sqrt().recip());
        let stray = per_violation(run) * self.violation * per_time;
        stray * (energy.abs().sqrt() + stray)
    }

    /// Adds what the edges do to an `energy`, which no refinement lessens.
    pub(super) fn with_edges(&self, at: &RecordedObserver, error: f64, energy: f64) -> ErrorPart {
        if self.inner_gap > DEEP_EDGE {
            ErrorPart::Unknown("the inner edge cuts the potential; lower grid.inner")
        } else if self.inner_cut.is_none() {
            CUT_DATA
        } else if self.reflection_time.is_some_and(|back| back.as_ref() < at.clock.last()) {
            ErrorPart::Unknown("the outer edge reflects; raise grid.outer")
        } else if self.absorbs_outside
            && self.reflection_time.is_none()
            && at.place == ObserverInput::Horizon
        {
            ErrorPart::Unknown("the outer edge reflects; use grid.outer_boundary: null-infinity")
        } else if error.is_finite() {
            let cut = self.inner_cut.unwrap_or(0.0);
            let of_cut = cut * (PER_CUT * self.outer_energy + cut * self.initial_energy);
            ErrorPart::Estimated(error + self.inner_gap * energy + of_cut)
        } else {
            ErrorPart::Unknown("the monitors are not finite")
        }
    }

    /// Adds what cut data do to the `error` of a waveform with this `peak`.
    pub fn with_cut_data(&self, error: f64, peak: f64) -> ErrorPart {
        self.inner_cut.map_or(CUT_DATA, |cut| ErrorPart::Estimated(error + cut * peak))
    }

    /// The relative error of a quasinormal frequency, as far as the monitors tell it. With a source
    /// they do not.
    pub fn frequency_error(&self) -> f64 {
        self.imbalance.map_or(0.0, |imbalance| imbalance.share + self.constraint)
    }
}

/// What the constraint does not show: the error from the width σ of the kernel, which is of order
/// 12, and that of a burst which passes between two samples of the monitors.
///
/// With h the step in r where the particle is nearest, at r₀ but not within the light ring, each
/// multipole errs by these shares. They were tuned as [`PER_VIOLATION`], on four plunges with l = 2
/// and 6 and on the circular orbits.
///
/// ```text
/// a burst                     (3σ/r₀)¹² + 3 (1.05 l h/r₀)^order
/// a bound orbit's horizon     ((2.8 + l/4) σ/(r₀ − 2M))¹² + (0.55 h/M)^order
/// its null infinity           the first of these terms, times (2M/r₀)⁶
/// ```
fn near_particle(run: &AnalysedRun, orbit: &Orbit, radiated: &RadiatedByMode) -> Option<f64> {
    let Spacetime { background, grid, .. } = run.spacetime.as_ref()?;
    let nearest = orbit.point_mass().path.radii()[0].max(3.0 * run.mass);
    let x = background.locate(0.0, nearest, grid.inner, grid.outer)?;
    let further = (x + grid.spacing::<f64>()).min(grid.outer);
    let step = (background.operator(0.0, further).inverse_radius.recip() - nearest).abs();
    let width = orbit.point_mass().width() * step;
    let scheme = &run.record.labels.input.scheme;
    let order = scheme.lowest_order() as i32;
    let wing = |l: f64| ((2.8 + l / 4.0) * width / (nearest - 2.0 * run.mass)).powi(12);
    let share = |l: f64| match (orbit.period(), radiated.observer.place) {
        (None, _) => {
            (3.0 * width / nearest).powi(12) + 3.0 * (1.05 * l * step / nearest).powi(order)
        }
        (_, ObserverInput::Horizon) => wing(l) + (0.55 * step / run.mass).powi(order),
        _ => wing(l).min(1.0) * (2.0 * run.mass / nearest).powi(6),
    };
    let by_degree = radiated.energy_by_degree().into_iter();
    Some(by_degree.map(|(l, energy)| share(l.into()).min(1.0) * energy.abs()).sum())
}

fn per_violation(run: &AnalysedRun) -> f64 {
    PER_VIOLATION_WITH_SOURCE[usize::from(run.record.labels.input.scheme.order > 2)]
}

fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().map(f64::abs).max_by(f64::total_cmp).unwrap_or(0.0)
}

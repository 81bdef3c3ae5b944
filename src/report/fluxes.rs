//! The energy, angular momentum and linear momentum that pass each observer.

use std::collections::BTreeMap;

use num_complex::Complex64;
use serde_json::{Value, json};

use super::context::{curve, entry, label};
use super::page::{Plot, ReportSection, ReportTable, number};
use super::waveforms::visible_rows;
use super::{Report, ReportContext};
use crate::analysis::record::{RecordedObserver, RecordedRun};
use crate::analysis::signal::{integral, quadrature_weights};
use crate::error::Result;
use crate::initial_data::InitialDataInput;
use crate::math::plain;
use crate::physics::Mode;
use crate::physics::radiation::{
    angular_momentum_flux, energy_flux, momentum_flux, strain_of_mode,
};
use crate::solver::ObserverInput;
use crate::solver::series::{MASTER, MASTER_DOT};

/// What each mode carries past an observer, its −m included.
pub struct RadiatedByMode<'a> {
    pub observer: &'a RecordedObserver,
    pub energy: Vec<f64>,
    pub angular_momentum: Vec<f64>,
}

impl<'a> RadiatedByMode<'a> {
    /// The fluxes, summed over the rows with these weights.
    pub fn sum(
        record: &RecordedRun,
        observer: &'a RecordedObserver,
        weights: &[f64],
    ) -> Result<Self> {
        let master = record.series(observer, MASTER)?;
        let master_dot = record.series(observer, MASTER_DOT)?;
        let of_mode = |(k, &mode): (usize, &Mode)| {
            let (z, z_dot) = (&master[k], &master_dot[k]);
            (
                integral(weights, |row| energy_flux(mode, z_dot[row])),
                integral(weights, |row| angular_momentum_flux(mode, z[row], z_dot[row])),
            )
        };
        let (energy, angular_momentum) =
            record.labels.modes.iter().enumerate().map(of_mode).unzip();
        Ok(Self { observer, energy, angular_momentum })
    }

    pub fn totals(&self) -> [f64; 2] {
        [&self.energy, &self.angular_momentum].map(|parts| parts.iter().sum())
    }

    /// Whether the highest l that carries energy carries more than the lowest.
    fn grows_with_l(&self, modes: &[Mode]) -> bool {
        let of_degree = |l: u32| {
            modes
                .iter()
                .zip(&self.energy)
                .filter(|(mode, _)| mode.l == l)
                .map(|(_, energy)| energy)
                .sum::<f64>()
        };
        let sums: Vec<f64> =
            modes.iter().map(|mode| of_degree(mode.l)).filter(|&sum| sum > 0.0).collect();
        sums.last() > sums.first()
    }

    pub fn json(&self, modes: &[Mode]) -> Value {
        let pair = |[energy, angular_momentum]: [f64; 2]| json!({"energy": energy, "angular_momentum": angular_momentum});
        let of_mode = |(k, &mode)| entry(mode, pair([self.energy[k], self.angular_momentum[k]]));
        let mut all = pair(self.totals());
        all["modes"] = modes.iter().enumerate().map(of_mode).collect::<Vec<Value>>().into();
        all
    }
}

/// A row for each mode, the strongest first, with the two `quantities` at each observer.
pub fn table_by_mode(
    modes: &[Mode],
    carried: &[&RadiatedByMode],
    quantities: [&str; 2],
) -> ReportTable {
    let headers: Vec<String> = (carried.iter())
        .flat_map(|carried| quantities.map(|name| format!("{name} at {}", carried.observer)))
        .collect();
    let headers: Vec<&str> =
        std::iter::once("mode ±m").chain(headers.iter().map(|h| &h[..])).collect();
    let mut order: Vec<usize> = (0..modes.len()).filter(|_| !carried.is_empty()).collect();
    order.sort_by(|&a, &b| carried[0].energy[b].total_cmp(&carried[0].energy[a]));
    let row = |k: usize| {
        let values = carried.iter().flat_map(|at| [at.energy[k], at.angular_momentum[k]]);
        std::iter::once(label(modes[k])).chain(values.map(number)).collect()
    };
    ReportTable::new(&headers, order.into_iter().map(row))
}

pub fn add(context: &ReportContext, report: &mut Report) -> Result<()> {
    let mut section = ReportSection::new("Energy and momenta");
    let unknown = json!({"infinity": null, "horizon": null});
    let (mut energies, mut spins, mut momentum) = (unknown.clone(), unknown, None);
    let (mut details, mut all) = (json!({}), Vec::new());
    for observer in context.observers() {
        if context.clean_rows(observer).is_none() {
            section
                .fact(format!("No energy at {observer}"), "the start-up junk has not passed yet");
            continue;
        }
        let span = context.clean_span(observer);
        let weights = quadrature_weights(&observer.clock, span);
        let carried = RadiatedByMode::sum(context.record, observer, &weights)?;
        let ([energy, spin], name) = (carried.totals(), &observer.name);
        details[name] = carried.json(context.modes);
        details[name]["window"] = json!(span);
        details[name]["approximate"] = observer.radius().is_some().into();
        if observer.radius().is_none() {
            (energies[name], spins[name]) = (energy.into(), spin.into());
            let since = format!(", from {} {}", observer.clock_label(), plain(span[0]));
            let since = if span[0] > observer.clock[0] { &since } else { "" };
            section.fact(format!("Energy at {observer}"), number(energy) + since);
            if context.modes.iter().any(|mode| mode.m > 0) {
                section.fact(format!("Jz at {observer}"), number(spin));
            }
        }
        if observer.place == ObserverInput::Horizon
            && context
                .record
                .labels
                .input
                .initial_data
                .as_ref()
                .is_some_and(InitialDataInput::is_conformal_pair)
            && carried.grows_with_l(context.modes)
        {
            section.warning(
                "The energy at the horizon grows with l, so its sum depends on modes.l and means \
                 nothing: the data's series in l does not converge that close to the holes.",
            );
        }
        if observer.place == ObserverInput::Infinity {
            momentum = Some(linear_momentum(context, observer, &weights)?);
            if let Some(parts) = momentum.filter(|parts| *parts != [0.0; 3]) {
                section.fact("Momentum at null infinity", parts.map(number).join(", "));
            }
        }
        all.push((carried, span));
    }
    if energies["infinity"].is_null()
        && let Some((carried, _)) =
            all.iter().find(|(carried, _)| carried.observer.radius().is_some())
    {
        let energy = format!("{} (approximate)", number(carried.totals()[0]));
        section.fact(format!("Energy at {}", carried.observer), energy);
    }

    section.text(
        "Integrals over each observer's own time, summed over all m. They are exact at null infinity \
         and at the horizon. At a finite radius they use the formula of null infinity, which is only \
         approximate there: it errs by powers of wavelength/r, and counts ingoing waves as outgoing.",
    );
    let row = |(carried, [from, to]): &(RadiatedByMode, [f64; 2])| {
        let (observer, [energy, spin]) = (carried.observer, carried.totals().map(number));
        let span = format!("{} from {} to {}", observer.clock_label(), plain(*from), plain(*to));
        let kind = if observer.radius().is_some() { "approximate" } else { "exact" };
        vec![observer.name.clone(), energy, spin, span, kind.into()]
    };
    section.table(ReportTable::new(
        &["observer", "energy", "Jz", "integrated over", "formula"],
        all.iter().map(row),
    ));
    let ends: Vec<&RadiatedByMode> = all
        .iter()
        .map(|(carried, _)| carried)
        .filter(|at| at.observer.radius().is_none())
        .collect();
    if context.modes.len() > 1 {
        section.table(table_by_mode(context.modes, &ends, ["energy", "Jz"]));
    }
    draw(context, &ends, &mut section)?;

    report.store("energy", energies);
    report.store("angular_momentum", spins);
    report.store("linear_momentum", json!({"infinity": momentum}));
    report.store("radiated", details);
    report.sections.push(section);
    Ok(())
}

fn linear_momentum(
    context: &ReportContext,
    observer: &RecordedObserver,
    weights: &[f64],
) -> Result<[f64; 3]> {
    let mut news = BTreeMap::new();
    for (&mode, z_dot) in context.modes.iter().zip(context.record.series(observer, MASTER_DOT)?) {
        for (side, sign) in [1, -1].into_iter().enumerate().take(mode.parts()) {
            let harmonic = (mode.l, sign * mode.m as i32);
            let series = news.entry(harmonic).or_insert_with(|| vec![Complex64::ZERO; z_dot.len()]);
            series.iter_mut().zip(&z_dot).for_each(|(n, &z)| *n += strain_of_mode(mode, z)[side]);
        }
    }
    let (mut total, mut gross) = ([0.0; 3], 0.0);
    for &(l, m) in news.keys() {
        // The harmonics that this one beats against, at 2 (l' − l + 1) + m' − m.
        let near: Vec<_> =
            (l - 1..=l + 1).flat_map(|l| [m, m + 1].map(|m| news.get(&(l, m)))).collect();
        for (row, weight) in weights.iter().enumerate() {
            let parts = momentum_flux(l, m, |other_l, other_m| {
                let series = near[2 * (other_l + 1 - l) as usize + (other_m - m) as usize];
                series.map_or(Complex64::ZERO, |series| series[row])
            });
            for (total, part) in total.iter_mut().zip(parts) {
                *total += weight * part;
                gross += (weight * part).abs();
            }
        }
    }
    // What a symmetry cancels is zero, and not the rounding error of the sum.
    Ok(total.map(|part| if part.abs() < 1e-13 * gross { 0.0 } else { part }))
}

fn draw(
    context: &ReportContext,
    ends: &[&RadiatedByMode],
    section: &mut ReportSection,
) -> Result<()> {
    let mut by_degree = Plot::new("Energy by multipole", "l", "energy").log_y(0.0);
    for RadiatedByMode { observer, energy, .. } in ends {
        let Some(clean) = context.clean_rows(observer) else { continue };
        let master_dot = context.record.series(observer, MASTER_DOT)?;
        let flux = |row: usize| -> f64 {
            context.modes.iter().zip(&master_dot).map(|(&mode, z)| energy_flux(mode, z[row])).sum()
        };
        let amplitude: Vec<Complex64> =
            (0..observer.clock.len()).map(|row| flux(row).sqrt().into()).collect();
        let mut plot =
            Plot::new(format!("Energy flux at {observer}"), observer.clock_label(), "dE/dt");
        let rows = visible_rows(&[&amplitude], clean);
        plot.line("", curve(&observer.clock, rows, |row| amplitude[row].norm_sqr()));
        section.plot(plot);

        let mut sums = BTreeMap::<u32, f64>::new();
        context
            .modes
            .iter()
            .zip(energy)
            .for_each(|(mode, part)| *sums.entry(mode.l).or_default() += part);
        if sums.len() > 1 {
            by_degree
                .dotted(observer.to_string(), sums.into_iter().map(|(l, sum)| (f64::from(l), sum)));
        }
    }
    section.plot(by_degree);
    Ok(())
}

//! The energy, angular momentum and linear momentum that pass each observer.

use num_complex::Complex64;
use serde_json::{Value, json};

use super::errors::{budget_at, stated};
use super::page::{Plot, Report, ReportTable, significant};
use super::shared::{curve, entry, label, visible_rows};
use crate::analysis::budget::EnergyBudget;
use crate::analysis::fluxes::{
    EnergyFlux, RadiatedByMode, angular_momentum_beyond, linear_momentum,
};
use crate::analysis::record::RecordedObserver;
use crate::analysis::run::AnalysedRun;
use crate::analysis::signal::quadrature_weights;
use crate::error::Result;
use crate::initial_data::InitialDataInput;
use crate::math::plain;
use crate::solver::ObserverInput;

/// A mode whose relative error is above this shows nothing but noise.
pub const NOISE: f64 = 0.5;

/// Jz with the digits that hold. One that is round-off beside the energy, as of a polar orbit, is 0.
pub fn written_spin([energy, spin]: [f64; 2], mass: f64, share: Option<f64>) -> String {
    significant(if spin.abs() < 1e-12 * mass * energy.abs() { 0.0 } else { spin }, share)
}

pub fn json_by_mode(radiated: &RadiatedByMode, budgets: &[EnergyBudget]) -> Value {
    let pair = |energy: f64, jz: f64| json!({"energy": energy, "angular_momentum": jz});
    let shares = budget_at(budgets, radiated.observer).map_or(&[][..], |it| &it.mode_errors);
    let of_mode = |(k, &mode): (usize, _)| {
        let mut fields = pair(radiated.energy[k], radiated.angular_momentum[k]);
        if let Some(share) = shares.get(k) {
            fields["energy_error"] = share.map(|share: f64| share * radiated.energy[k]).into();
        }
        entry(mode, fields)
    };
    let [energy, jz] = radiated.totals();
    let mut all = pair(energy, jz);
    all["modes"] = radiated.modes.iter().enumerate().map(of_mode).collect::<Vec<Value>>().into();
    all
}

/// A row for each mode, the strongest first, with the two `quantities` at each observer.
pub fn table_by_mode(
    radiated: &[RadiatedByMode],
    budgets: &[EnergyBudget],
    run: &AnalysedRun,
    quantities: [&str; 2],
) -> ReportTable {
    let mut headers = vec!["mode ±m".to_owned()];
    for RadiatedByMode { observer, .. } in radiated {
        headers.extend(quantities.map(|name| format!("{name} at {observer}")));
    }
    let modes = radiated.first().map_or(&[][..], |first| first.modes);
    let mut order: Vec<usize> = (0..modes.len()).collect();
    order.sort_by(|&a, &b| radiated[0].energy[b].total_cmp(&radiated[0].energy[a]));
    // A circle in the equatorial plane has a static field in m = 0, so any flux there is junk.
    let is_circle = run.orbit.as_ref().is_some_and(|orbit| {
        let [least, most] = orbit.point_mass().path.radii();
        least == most && !orbit.point_mass().is_tilted()
    });
    let data = run.record.labels.input.initial_data.as_ref();
    let is_alone = data.is_none_or(|data| matches!(data, InitialDataInput::Zero(_)));
    let row = |k: usize| {
        let is_static = is_circle && is_alone && modes[k].m == 0;
        let values = radiated.iter().flat_map(|at| {
            let share = budget_at(budgets, at.observer).and_then(|it| it.relative_error_of_mode(k));
            let is_noise = share > Some(NOISE) && at.observer.place == ObserverInput::Horizon
                || is_static && at.energy[k] != 0.0;
            let pair = [at.energy[k], at.angular_momentum[k]];
            let written = [significant(pair[0], share), written_spin(pair, run.mass, share)];
            written.map(|text| if is_noise { "noise".into() } else { text })
        });
        std::iter::once(label(modes[k])).chain(values).collect()
    };
    ReportTable::new(&headers, order.into_iter().map(row))
}

pub fn add(run: &AnalysedRun, budgets: &[EnergyBudget], report: &mut Report) -> Result<()> {
    report.begin("Energy and momenta");
    let unknown = json!({"infinity": null, "horizon": null});
    let (mut energies, mut spins, mut momentum) = (unknown.clone(), unknown, None);
    let (mut details, mut all) = (json!({}), Vec::new());
    let data = run.record.labels.input.initial_data.as_ref();
    let is_approximate = |at: &RecordedObserver| at.radius().is_some() && !run.has_long_range;
    let written = |radiated: &RadiatedByMode| {
        let budget = budget_at(budgets, radiated.observer);
        let share = budget.and_then(EnergyBudget::relative_error_of_sums);
        let [energy, spin] = radiated.totals();
        let beyond = angular_momentum_beyond(run, radiated.observer).ok();
        let of_spin = share.zip(beyond).map(|(share, beyond)| share + beyond / spin.abs());
        let [energy, spin] =
            [significant(energy, share), written_spin([energy, spin], run.mass, of_spin)];
        // A bound orbit's budget is that of its mean flux.
        [budget.filter(|_| run.period().is_none()).map_or(energy, stated), spin]
    };
    for observer in run.observers() {
        if run.clean_rows(observer).is_none() {
            report.fact(format!("No energy at {observer}"), "the start-up junk has not passed yet");
            continue;
        }
        let span = run.counted_span(observer);
        let weights = quadrature_weights(&observer.clock, span);
        let radiated = if run.has_long_range && observer.radius().is_some() {
            let Some(net) = RadiatedByMode::net(run.record, observer, &weights)? else {
                report.fact(format!("No energy at {observer}"), "the waves are slower than light");
                continue;
            };
            net
        } else {
            let mut radiated = RadiatedByMode::sum(run.record, observer, &weights)?;
            run.absorption(observer)?.inspect(|it| it.replace(&mut radiated, span[1] - span[0]));
            radiated
        };
        let ([energy, spin], name) = (radiated.totals(), &observer.name);
        let budget = budget_at(budgets, observer);
        let correction = budget.and_then(|budget| budget.correction);
        let energy = energy + correction.unwrap_or(0.0);
        details[name] = json_by_mode(&radiated, budgets);
        details[name]["energy"] = energy.into();
        details[name]["from_every_step"] = correction.is_some().into();
        if let [_] = run.modes {
            details[name]["modes"][0]["energy"] = energy.into();
        }
        details[name]["window"] = json!(span);
        details[name]["approximate"] = is_approximate(observer).into();
        if observer.radius().is_none() {
            (energies[name], spins[name]) = (energy.into(), spin.into());
            let since = format!(", from {} {}", observer.clock_label(), plain(span[0]));
            let since = if span[0] > observer.clock[0] { &since } else { "" };
            let [energy, spin] = written(&radiated);
            report.fact(format!("Energy at {observer}"), energy + since);
            if run.modes.iter().any(|mode| mode.m > 0) {
                report.fact(format!("Jz at {observer}"), spin);
            }
        }
        if observer.place == ObserverInput::Horizon
            && data.is_some_and(InitialDataInput::is_conformal_pair)
            && radiated.grows_with_l()
        {
            report.warning(
                "The energy at the horizon grows with l, so its sum depends on modes.l and means \
                 nothing: the data's series in l does not converge that close to the holes.",
            );
        }
        if observer.place == ObserverInput::Infinity {
            momentum = Some(linear_momentum(run.record, observer, &weights)?);
            if let Some(parts) = momentum.filter(|parts| *parts != [0.0; 3]) {
                let share = budget.and_then(EnergyBudget::relative_error_of_sums);
                let parts = parts.map(|part| significant(part, share));
                report.fact("Momentum at null infinity", parts.join(", "));
            }
        }
        all.push(radiated);
    }
    if energies["infinity"].is_null()
        && let Some(radiated) = all.iter().find(|at| at.observer.radius().is_some())
    {
        let kind = if run.has_long_range { "net, by the run's end" } else { "approximate" };
        let energy = format!("{} ({kind})", written(radiated)[0]);
        report.fact(format!("Energy at {}", radiated.observer), energy);
    }

    let at_a_radius = if run.has_long_range {
        "They are exact. At a finite radius they are what has gone out less what has come in."
    } else {
        "They are exact at null infinity and at the horizon. At a finite radius they use the formula \
         of null infinity, which is only approximate there: it errs by powers of wavelength/r, and \
         counts ingoing waves as outgoing."
    };
    report
        .text(format!("Integrals over each observer's own time, summed over all m. {at_a_radius}"));
    let row = |radiated: &RadiatedByMode| {
        let (observer, [energy, spin]) = (radiated.observer, written(radiated));
        let [from, to] = run.counted_span(observer).map(plain);
        let span = format!("{} from {from} to {to}", observer.clock_label());
        let kind = if is_approximate(observer) { "approximate" } else { "exact" };
        vec![observer.name.clone(), energy, spin, span, kind.into()]
    };
    let headers = ["observer", "energy", "Jz", "integrated over", "formula"];
    report.table(ReportTable::new(&headers, all.iter().map(row)));
    let ends: Vec<_> = all.into_iter().filter(|at| at.observer.radius().is_none()).collect();
    if run.modes.len() > 1 {
        report.table(table_by_mode(&ends, budgets, run, ["energy", "Jz"]));
    }
    draw(run, &ends, report)?;

    report.store("energy", energies);
    report.store("angular_momentum", spins);
    report.store("linear_momentum", json!({"infinity": momentum}));
    report.store("radiated", details);
    Ok(())
}

fn draw(run: &AnalysedRun, ends: &[RadiatedByMode], report: &mut Report) -> Result<()> {
    let mut by_degree = Plot::new("Energy by multipole", "l", "energy").log_y(0.0);
    for radiated in ends {
        let observer = radiated.observer;
        let Some(clean) = run.clean_rows(observer) else { continue };
        let flux = EnergyFlux::at(run.record, observer)?.values;
        let amplitude: Vec<Complex64> = flux.iter().map(|flux| flux.sqrt().into()).collect();
        let mut plot =
            Plot::new(format!("Energy flux at {observer}"), observer.clock_label(), "dE/dt");
        let rows = visible_rows(&[&amplitude], clean);
        plot.line("", curve(&observer.clock, rows, |row| flux[row]));
        report.plot(plot);

        let sums = radiated.energy_by_degree();
        if sums.len() > 1 {
            let points = sums.into_iter().map(|(l, sum)| (f64::from(l), sum));
            by_degree.dotted(&observer.to_string(), points);
        }
    }
    report.plot(by_degree);
    Ok(())
}

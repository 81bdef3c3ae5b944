//! Evolves the gauge of a mode with l < 2 up to the time of a slice.

use std::sync::Arc;

use num_complex::Complex64;

use crate::error::{Error, Result};
use crate::feature::ModeChoice;
use crate::gauge::{GaugeInput, LowMultipole};
use crate::initial_data::InitialDataInput;
use crate::problem::{Circumstances, Input, Problem};
use crate::simulation::Simulation;
use crate::warning::Warnings;

/// Its three gauge fields at `time`, on the grid and with the scheme of the `run`.
pub fn evolve(
    run: &Input,
    low: LowMultipole,
    time: f64,
    warnings: &mut Warnings,
) -> Result<[Vec<Complex64>; 3]> {
    let bare =
        |keys: &GaugeInput| GaugeInput { prescribed: [].into(), data: [].into(), ..keys.clone() };
    let mut input = Input {
        mass: run.mass,
        background: run.background.clone(),
        grid: run.grid.clone(),
        modes: ModeChoice::only(low.carrier()).into(),
        initial_data: Some(InitialDataInput::usual(true)),
        gauge: run.gauge.as_ref().map(bare),
        scheme: run.scheme.clone(),
        ..Input::default()
    };
    (input.time.end, input.time.step) = (Some(time), run.time.step);
    (input.output.interval, input.output.observers) = (run.output.interval, Some(Vec::new()));
    let mut problem = Problem::resolve(&input, Circumstances::default(), &mut Warnings::silent())?;
    let (mode, points) = (low.mode, problem.system.grid.points());
    Arc::get_mut(&mut problem.system).expect("nothing shares it yet").gauge = Some(Arc::new(low));

    let mut simulation = Simulation::serial(problem, 1, Warnings::silent())?;
    // The solver's own error would name the mode that carries the equations.
    simulation.run().map_err(|_| {
        Error::numerical(format!(
            "the gauge functions of {mode} are not finite by t = {time}: they grow too fast, or an \
             expression of gauge.prescribed or gauge.data is not finite"
        ))
    })?;
    simulation.warnings().iter().for_each(|warning| warnings.push(format!("{mode}: {warning}")));
    let at = |point| simulation.solver.gauge(0, point).expect("the system has a gauge");
    Ok([0, 1, 2].map(|field| (0..points).map(|point| at(point)[field]).collect()))
}

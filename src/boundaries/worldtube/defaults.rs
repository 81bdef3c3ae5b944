//! The keys that a worldtube's data decide.

use super::TubeSamples;
use super::WorldtubeInput;
use super::aligned::AlignedWorldtube;
use super::formats::{TubeFile, identify};
use crate::error::{Error, Result};
use crate::feature::ModesInput;
use crate::initial_data::InitialDataInput;
use crate::math::to_digits;
use crate::problem::{Input, ObserverInput, OuterBoundary};
use crate::spacetime::{self, coordinate_of_radius, length_scale};

/// Data count as zero below this fraction of their peak.
const QUIET: f64 = 1e-8;

/// Fills in unset keys. An input that has them all is left alone, and its data are not read.
pub fn defaults(input: &mut Input) -> Result<()> {
    let Some(mut tube) = input.worldtube.clone() else { return Ok(()) };
    check_keys(input, &tube)?;
    identify(&mut tube)?;
    input.initial_data.get_or_insert(InitialDataInput::Zero);
    if input.grid.outer_boundary != Some(OuterBoundary::Absorbing) {
        input.output.observers.get_or_insert(vec![ObserverInput::Infinity]);
    }
    let ModesInput { l, m, parity } = &input.modes;
    let complete = l.is_some()
        && m.is_some()
        && parity.is_some()
        && input.grid.cells.is_some()
        && tube.adopt_mass != Some(true)
        && [tube.start, tube.turn_on, input.grid.inner, input.time.end].iter().all(Option::is_some);
    if !complete {
        fill_from_data(input, &mut tube)?;
    }
    input.worldtube = Some(tube);
    Ok(())
}

fn check_keys(input: &Input, tube: &WorldtubeInput) -> Result<()> {
    if input.output.observers.iter().flatten().any(|&observer| observer == ObserverInput::Horizon) {
        let message = "the horizon lies inside the worldtube, where nothing is evolved";
        return Err(Error::key("output.observers", message));
    }
    match (tube.radius, tube.turn_on) {
        (Some(radius), _) if radius <= 0.0 => {
            Err(Error::key("worldtube.radius", format!("{radius} must be positive")))
        }
        (_, Some(span)) if span < 0.0 => {
            Err(Error::key("worldtube.turn_on", format!("{span} must not be negative")))
        }
        _ => Ok(()),
    }
}

fn fill_from_data(input: &mut Input, tube: &mut WorldtubeInput) -> Result<()> {
    let data = TubeFile::open(tube)?;
    if let TubeFile::Cce(cce) = &data {
        (tube.radius, tube.m_order) = (cce.options.radius, cce.options.m_order);
        tube.radial_derivative = cce.options.radial_derivative;
    }
    let (chosen, all) = (std::mem::take(&mut input.modes), data.all_modes());
    input.modes = ModesInput {
        l: chosen.l.or(all.l),
        m: chosen.m.or(all.m),
        parity: chosen.parity.or(all.parity),
    };
    let modes = input.modes.expand(|_| true)?;
    let record = data.read(tube, &modes, input.mass)?;
    if let (Some(true), Some(mass)) = (tube.adopt_mass, record.mass) {
        input.mass = adopted(mass, record.line.radius[0])?;
        input.output.interval.get_or_insert(to_digits(0.5 * length_scale(input.mass), 1));
    }
    tube.adopt_mass = Some(false);

    let aligned = AlignedWorldtube::new(&record, tube.start, input.mass, &modes)?;
    tube.start = Some(aligned.start);
    if input.grid.inner.is_none() {
        input.grid.inner = Some(coordinate_of_radius(input, aligned.edge.radius)?);
    }
    let starts_empty = input.initial_data == Some(InitialDataInput::Zero);
    tube.turn_on.get_or_insert_with(|| if starts_empty { turn_on(&aligned) } else { 0.0 });
    if starts_empty && input.source.is_none() && input.grid.cells.is_none() {
        input.grid.cells = Some(cells(input, &aligned.line)?);
    }
    if input.time.end.is_none() {
        let interval = *input.output.interval.get_or_insert(0.5 * length_scale(input.mass));
        let rows = (aligned.last_time() / interval + 1e-7).floor().max(1.0);
        input.time.end = Some(rows * interval);
    }
    Ok(())
}

fn adopted(mass: f64, radius: f64) -> Result<f64> {
    match mass / radius {
        compactness if compactness.abs() < 1e-10 => Ok(0.0),
        ..0.0 => Err(Error::key("mass", format!("is needed, because the tube's is {mass:.3e}"))),
        _ => Ok(to_digits(mass, 8)),
    }
}

/// Data that do not start at zero would send a jump into the empty exterior. They are switched on
/// over the time that light takes to cross the tube's radius, but before they grow tenfold.
fn turn_on(aligned: &AlignedWorldtube) -> f64 {
    let line = &aligned.line;
    let size = |sample: usize| line.z.iter().map(|z| z[sample].l1_norm()).fold(0.0, f64::max);
    let (initial, samples) = (size(0).max(size(1)), 0..line.u.len());
    if initial <= QUIET * samples.clone().map(size).fold(0.0, f64::max) {
        return 0.0;
    }
    let grown = samples.into_iter().find(|&sample| size(sample) > 10.0 * initial);
    to_digits(grown.map_or(f64::INFINITY, |sample| line.u[sample]).min(aligned.edge.radius), 3)
}

/// The usual grid resolves M ω of about 1. Slower waves, such as a binary's, take down to a third
/// of its cells, and so a ninth of the time.
fn cells(input: &Input, line: &TubeSamples) -> Result<u64> {
    let (mut peak, mut curvature) = (f64::MIN_POSITIVE, 0.0_f64);
    for (z, u) in line.z.iter().flat_map(|z| z.windows(3).zip(line.u.windows(3))) {
        let [before, after] = [0, 1].map(|i| (z[i + 1] - z[i]) / (u[i + 1] - u[i]));
        curvature = curvature.max(2.0 * (after - before).l1_norm() / (u[2] - u[0]));
        peak = peak.max(z[1].l1_norm());
    }
    let frequency = (curvature / peak).sqrt() * length_scale(input.mass);
    let (_, usual) = spacetime::build(&mut input.clone())?;
    let twelfths = (15.0 * frequency).ceil().clamp(4.0, 12.0) as u64;
    Ok(usual.cells as u64 * twelfths / 12)
}

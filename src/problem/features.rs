//! The list of what an input can ask for: kinds of initial data, sources, boundary data and gauges.

use std::sync::Arc;

use super::{Input, Precision, Problem};
use crate::boundaries::worldtube;
use crate::error::{Error, Result};
use crate::feature::Indices;
use crate::gauge;
use crate::geometry::Background;
use crate::initial_data::gaussian::Gaussian;
use crate::initial_data::{InitialDataInput as Kind, close_limit, from_file};
use crate::physics::{Mode, Parity};
use crate::solver::{BoundaryData, GaugeSystem, Grid, InitialData, Source};
use crate::sources::particle;

/// Lets each feature choose the unset keys that it has a view on.
pub fn fill_defaults(input: &mut Input) -> Result<()> {
    gauge::defaults(input)?;
    from_file::defaults(input)?;
    worldtube::defaults(input)?;
    close_limit::defaults(input)?;
    particle::defaults(input)?;
    let driven = input.source.is_some() || input.worldtube.is_some();
    let usual = if driven { Kind::Zero } else { Kind::Gaussian(Default::default()) };
    input.initial_data.get_or_insert(usual);
    Ok(())
}

pub fn modes(input: &mut Input) -> Result<Vec<Mode>> {
    input.modes.l.get_or_insert(Indices::List(vec![2]));
    input.modes.m.get_or_insert(Indices::List(vec![0]));
    input.modes.parity.get_or_insert(vec![Parity::Even]);
    input.modes.expand(|mode| particle::drives(input, mode))
}

/// Fills in and checks what needs the grid, but no file.
pub fn resolve_initial_data(
    input: &mut Input,
    background: &Background,
    grid: &Grid,
    modes: &[Mode],
) -> Result<()> {
    if let Some(Kind::Gaussian(keys)) = &mut input.initial_data {
        Gaussian::resolve(keys, background, grid, modes)?;
    }
    Ok(())
}

pub fn initial_data(problem: &Problem) -> Result<Option<Box<dyn InitialData>>> {
    let Problem { input, background, grid, modes, .. } = problem;
    Ok(Some(match &input.initial_data {
        None | Some(Kind::Zero) => return Ok(None),
        Some(Kind::Gaussian(keys)) => Box::new(Gaussian::new(keys, background)),
        Some(
            Kind::Misner(_)
            | Kind::BrillLindquist(_)
            | Kind::BowenYork(_)
            | Kind::KerrSchildPair(_),
        ) => close_limit::build(input, background, modes)?,
        Some(Kind::Table(_) | Kind::Adm(_)) => from_file::build(input, background, grid, modes)?,
    }))
}

pub fn source(
    input: &Input,
    background: &Background,
    grid: &Grid,
    modes: &[Mode],
) -> Result<Option<Box<dyn Source>>> {
    particle::build(input, background, grid, modes)
}

pub fn boundary_data(problem: &Problem) -> Result<Option<Arc<dyn BoundaryData>>> {
    let Problem { input, background, grid, modes, schedule, .. } = problem;
    worldtube::build(input, background, grid, modes, schedule.dt, schedule.time(schedule.end_step))
}

pub fn gauge(
    input: &Input,
    background: &Background,
    grid: &Grid,
    modes: &[Mode],
) -> Result<Option<Arc<dyn GaugeSystem>>> {
    gauge::build(input, background, grid, modes)
}

/// Refuses double-double where some part of the problem is known to double precision only.
pub fn check_precision(input: &Input, background: &Background) -> Result<()> {
    let exact_data = matches!(input.initial_data, Some(Kind::Zero | Kind::Gaussian(_)));
    let obstacles = [
        (!background.has_full_precision(), "this slicing"),
        (!exact_data, "this kind of initial data"),
        (input.source.is_some(), "a source"),
        (input.worldtube.is_some(), "a worldtube"),
        (input.gauge.is_some(), "gauge evolution"),
    ];
    match obstacles.into_iter().find(|obstacle| obstacle.0) {
        Some((_, obstacle)) if input.scheme.precision == Precision::DoubleDouble => {
            let message = format!(
                "double-double cannot be delivered, because {obstacle} has only 16 digits; use double"
            );
            Err(Error::key("scheme.precision", message))
        }
        _ => Ok(()),
    }
}

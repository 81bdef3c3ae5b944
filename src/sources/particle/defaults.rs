//! The grid, modes, observers and times that suit a source.

use super::SampledWorldline;
use crate::error::{Error, Result};
use crate::feature::{All, Indices};
use crate::geometry::{Background, tortoise_radius};
use crate::physics::Parity;
use crate::physics::particle::{Event, Plane};
use crate::problem::{Input, ObserverInput, OuterBoundary};
use crate::solver::Grid;
use crate::spacetime::{self, BackgroundInput};

/// The cells that stay between the particle and null infinity.
const CLEARANCE: f64 = 50.0;
/// In M: a shorter layer does not resolve the near zone of slow modes.
const SHORTEST_GRID: f64 = 40.0;
/// In M: the time in which a ringdown fades by 1e-6.
const RINGDOWN: f64 = 150.0;

/// Fills in the unset keys of an input that has a source.
pub fn defaults(input: &mut Input) -> Result<()> {
    let Some(source) = &input.source else { return Ok(()) };
    let mass = input.mass;
    let course = SampledWorldline::new(source, mass)?;
    let falls_in = course.enters_horizon(mass);

    let on_axis = course.plane == Plane::Axis;
    input.modes.l.get_or_insert(Indices::Range { min: 2, max: if on_axis { 8 } else { 4 } });
    input.modes.m.get_or_insert(Indices::All(All::All));
    input.modes.parity.get_or_insert(vec![Parity::Even, Parity::Odd]);

    let (background, grid) = fit_grid(input, &course)?;
    if !background.is_stationary() {
        return Err(Error::key(
            "background",
            "depends on t, but a source needs a stationary slicing",
        ));
    }
    if falls_in && background.null_infinity().is_some() {
        // The particle itself would pass through an observer on the horizon.
        input.output.observers.get_or_insert(vec![ObserverInput::Infinity]);
    }

    // Times are found in Killing time, in which the slicing's own may run at another rate.
    let killing_t = background.operator(0.0, grid.inner).killing_t;
    let first = first_event(&course, &background, &grid);
    let duration = course.last().advanced_time - first.advanced_time;
    let [nearest, farthest] = course.radii();
    let usual = match course.cycle {
        Some(_) => (20.0 * farthest).min(400.0 * mass).max(4.0 * farthest),
        None => (duration / 3.0).min(20.0 * farthest).max(mass),
    };
    let source = input.source.as_mut().expect("it was there above");
    let switch_on = *source.switch_on_mut().get_or_insert(usual * killing_t) / killing_t;

    let last_retarded = match course.cycle {
        // The switch-on leaves a tail of relative size (r/u)³, which must fall below 1e-7.
        Some(cycle) => switch_on + (270.0 * nearest).max(50.0 * farthest) + cycle.period,
        None if falls_in => course.last().advanced_time + RINGDOWN * mass,
        None => course.last().advanced_time - 2.0 * tortoise_radius(mass, course.last().r),
    };
    let interval = if falls_in { 0.5 } else { 1.0 } * mass * killing_t;
    let interval = *input.output.interval.get_or_insert(interval);
    let end = (last_retarded - background.retarded_time(0.0, grid.outer)) * killing_t;
    input.time.end.get_or_insert((end / interval).ceil().max(1.0) * interval);
    Ok(())
}

/// The first event that is not before the slice t = 0.
fn first_event(course: &SampledWorldline, background: &Background, grid: &Grid) -> Event {
    let is_early = |event: &Event| {
        let x = background.locate(0.0, event.r, grid.inner, grid.outer);
        x.is_some_and(|x| event.advanced_time < background.advanced_time(0.0, x))
    };
    *course.events.iter().find(|event| !is_early(event)).unwrap_or(course.last())
}

/// Sizes the grid of a built-in slicing. Others keep their own defaults, since their x is unknown.
fn fit_grid(input: &mut Input, course: &SampledWorldline) -> Result<(Background, Grid)> {
    let mass = input.mass;
    let [nearest, farthest] = course.radii();
    let falls_in = course.enters_horizon(mass);
    let highest = input
        .modes
        .expand(|mode| course.plane.drives(mode))?
        .last()
        .map_or(2.0, |mode| f64::from(mode.l));
    // The field varies as r^±l across the kernel. A plunge radiates from the light ring, and the
    // horizon's flux needs a tenth of M however wide the orbit.
    let spacing = if falls_in {
        mass / highest.max(10.0)
    } else {
        (nearest / (4.0 * highest).max(55.0)).min(0.1 * mass)
    };
    let keys = &mut input.grid;
    let spacing = match input.background.get_or_insert_default() {
        BackgroundInput::Custom(_) | BackgroundInput::Table { .. } => {
            return spacetime::build(input);
        }
        BackgroundInput::MinimalGauge => {
            if falls_in {
                keys.inner.get_or_insert(-0.1);
            }
            // dx = 2M dr/r², and null infinity is 2M/r away.
            2.0 * mass * (spacing / (nearest * nearest)).min(1.0 / (farthest * CLEARANCE))
        }
        slicing => {
            // Near the hole the tortoise radius is stretched, which the kernel profits from.
            let stretch = if *slicing == BackgroundInput::Schwarzschild { 1.5 } else { 1.0 };
            let spacing = stretch * spacing;
            if keys.outer_boundary == Some(OuterBoundary::Absorbing) {
                keys.outer.get_or_insert((2.0 * farthest / mass).max(60.0).ceil() * mass);
            } else if keys.outer.is_none() && keys.layer_start.is_none() {
                // In a layer from 0.6 S to S, the radius r lies about S²/20r below S.
                let outer = ((20.0 * farthest * CLEARANCE * spacing).sqrt() / mass)
                    .max(SHORTEST_GRID)
                    .ceil();
                keys.outer = Some(outer * mass);
                keys.layer_start = Some((0.6 * outer).round() * mass);
            }
            spacing
        }
    };
    if keys.cells.is_none() {
        let (_, grid) = spacetime::build(input)?;
        input.grid.cells = Some((((grid.outer - grid.inner) / spacing).round() as u64).max(200));
    }
    spacetime::build(input)
}

//! The grid's edges, layer and cells: their defaults, and the values that make no sense.

use super::length_scale;
use crate::error::{Error, Result};
use crate::geometry::{BuiltIn, OuterEnd, Slicing};
use crate::problem::{Input, OuterBoundary};
use crate::solver::Grid;

/// Default lengths, in units of the mass.
const LAYER_START: f64 = 36.5;
const LAYER_WIDTH: f64 = 25.0;
/// Waves from a worldtube only have to get out, and a short grid loses less of their end.
const WORLDTUBE_TO_LAYER: f64 = 5.0;
const CELLS_PER_MASS: f64 = 20.0;
/// The default number of cells on a compactified slicing, and the least on any other.
const COMPACT_CELLS: u64 = 400;
const FEWEST_CELLS: u64 = 200;

/// What is known of a slicing's coordinate x.
#[derive(Clone, Copy, PartialEq)]
enum RadialCoordinate {
    /// x is the areal radius.
    Areal,
    /// The horizon lies at x = −∞.
    Tortoise,
    /// Null infinity lies at this x.
    Compact(f64),
    /// The slicing is given between these two.
    Bounded([f64; 2]),
    Unknown,
}

/// Fills in the unset `grid` keys.
pub fn resolve(input: &mut Input, slicing: &Slicing) -> Result<(Grid, OuterEnd)> {
    let (keys, scale) = (&mut input.grid, length_scale(input.mass));
    let habit = match (slicing, keys.outer) {
        (Slicing::BuiltIn(BuiltIn::Schwarzschild), _) => RadialCoordinate::Tortoise,
        (Slicing::BuiltIn(BuiltIn::MinimalGauge), _) => RadialCoordinate::Compact(1.0),
        (Slicing::BuiltIn(_), _) => RadialCoordinate::Areal,
        (Slicing::Table(table), _) => RadialCoordinate::Bounded(table.range()),
        (_, Some(outer)) if slicing.has_pole(input.mass, outer) => RadialCoordinate::Compact(outer),
        (Slicing::Custom(_), _) => RadialCoordinate::Unknown,
    };
    let boundary = *keys.outer_boundary.get_or_insert_default();
    let inner = *keys.inner.get_or_insert(match habit {
        RadialCoordinate::Areal | RadialCoordinate::Unknown => 1.5 * scale,
        RadialCoordinate::Tortoise => -60.0 * scale,
        RadialCoordinate::Compact(_) => 0.0,
        RadialCoordinate::Bounded([first, _]) => first,
    });
    let usual_start = match input.worldtube {
        Some(_) => inner + WORLDTUBE_TO_LAYER * scale,
        None => (LAYER_START * scale).max(inner + LAYER_WIDTH * scale),
    };
    let outer_given = keys.outer.is_some();
    let outer = *keys.outer.get_or_insert(match habit {
        RadialCoordinate::Compact(end) | RadialCoordinate::Bounded([_, end]) => end,
        _ => keys.layer_start.unwrap_or(usual_start) + LAYER_WIDTH * scale,
    });
    check_edges(habit, boundary, inner, outer)?;

    let reach = match (boundary, habit) {
        (OuterBoundary::Absorbing, _) => OuterEnd::Finite,
        (_, RadialCoordinate::Compact(_)) => OuterEnd::Compactified,
        _ => {
            // On a short grid the layer takes the share that it has of the usual one.
            let room = outer - if inner < 0.0 && outer > 0.0 { 0.0 } else { inner };
            let short = outer_given || matches!(habit, RadialCoordinate::Bounded(_));
            let share = if short { room * 5.0 / 12.0 } else { f64::INFINITY };
            OuterEnd::Layer(*keys.layer_start.get_or_insert(outer - share.min(LAYER_WIDTH * scale)))
        }
    };
    if let Some(start) = keys.layer_start {
        check_layer(reach, start, inner, outer)?;
    }

    let cells = *keys.cells.get_or_insert(match habit {
        RadialCoordinate::Compact(_) => COMPACT_CELLS,
        _ => (((outer - inner) / scale * CELLS_PER_MASS).round() as u64).max(FEWEST_CELLS),
    });
    Ok((Grid { inner, outer, cells: cells as usize }, reach))
}

/// Refuses edges that lie where the slicing does not.
fn check_edges(
    habit: RadialCoordinate,
    boundary: OuterBoundary,
    inner: f64,
    outer: f64,
) -> Result<()> {
    let (key, message) = match (habit, boundary) {
        _ if !(inner < outer && (outer - inner).is_finite()) => {
            ("grid.inner", format!("{inner:?} must be below grid.outer, {outer:?}"))
        }
        (RadialCoordinate::Areal, _) if inner <= 0.0 => {
            ("grid.inner", format!("{inner:?} must be positive, because x is the areal radius"))
        }
        (RadialCoordinate::Bounded([first, _]), _) if inner < first => (
            "grid.inner",
            format!("{inner:?} is off the slicing's table, which starts at {first:?}"),
        ),
        (RadialCoordinate::Bounded([_, last]), _) if outer > last => {
            ("grid.outer", format!("{outer:?} is off the slicing's table, which ends at {last:?}"))
        }
        (RadialCoordinate::Compact(end), OuterBoundary::NullInfinity) if outer != end => (
            "grid.outer",
            format!("{outer:?} is not null infinity; use {end}, or an absorbing outer boundary"),
        ),
        (RadialCoordinate::Compact(end), OuterBoundary::Absorbing) if outer >= end => (
            "grid.outer",
            format!("an absorbing boundary must lie below null infinity, {end}, not at {outer:?}"),
        ),
        _ => return Ok(()),
    };
    Err(Error::key(key, message))
}

fn check_layer(reach: OuterEnd, start: f64, inner: f64, outer: f64) -> Result<()> {
    let fault = match reach {
        OuterEnd::Layer(_) if (inner..outer).contains(&start) => return Ok(()),
        OuterEnd::Layer(_) => format!("must lie on the grid, from {inner:?} to below {outer:?}"),
        OuterEnd::Finite => "has no effect with an absorbing outer boundary; remove it".into(),
        OuterEnd::Compactified => {
            "has no effect, since this slicing reaches null infinity by itself; remove it".into()
        }
    };
    Err(Error::key("grid.layer_start", format!("{start:?} {fault}")))
}

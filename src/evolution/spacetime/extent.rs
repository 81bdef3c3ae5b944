//! The grid's edges, layer and cells: their defaults, and the values that make no sense.

use crate::error::{Error, Result};
use crate::evolution::Grid;
use crate::input::{GridInput, OuterBoundary};

/// Default lengths, in units of the mass.
const LAYER_START: f64 = 36.5;
const LAYER_WIDTH: f64 = 25.0;
const CELLS_PER_MASS: f64 = 20.0;
/// By default a short grid has this many cells.
const FEWEST_CELLS: u64 = 200;

/// What a slicing's coordinate x is like.
#[derive(Clone, Copy, PartialEq)]
pub enum Habit {
    /// x is the areal radius.
    Areal,
    /// The horizon lies at x = −∞.
    Tortoise,
    /// The horizon lies at x = 0 and null infinity at x = 1.
    Compact,
}

/// Fills in the unset keys.
pub fn resolve(keys: &mut GridInput, habit: Habit, scale: f64) -> Result<Grid> {
    let boundary = *keys.outer_boundary.get_or_insert_default();
    let inner = *keys.inner.get_or_insert(match habit {
        Habit::Tortoise => -60.0 * scale,
        Habit::Compact => 0.0,
        _ => 1.5 * scale,
    });
    let usual_start = (LAYER_START * scale).max(inner + LAYER_WIDTH * scale);
    let outer = *keys.outer.get_or_insert(match habit {
        Habit::Compact => 1.0,
        _ => keys.layer_start.unwrap_or(usual_start) + LAYER_WIDTH * scale,
    });
    if !(inner < outer && (outer - inner).is_finite()) {
        return Err(Error::key("grid.outer", format!("{outer} must exceed grid.inner, {inner}")));
    }
    check_range(habit, boundary, inner, outer)?;

    if boundary == OuterBoundary::NullInfinity && habit != Habit::Compact {
        let room =
            outer - if habit == Habit::Tortoise && outer > 0.0 { inner.max(0.0) } else { inner };
        let width = (LAYER_WIDTH * scale).min(room * 5.0 / 12.0);
        let start = *keys.layer_start.get_or_insert(outer - width);
        if !(inner <= start && start < outer) {
            let message = format!("{start} must lie on the grid, from {inner} to below {outer}");
            return Err(Error::key("grid.layer_start", message));
        }
    } else if let Some(start) = keys.layer_start {
        let reason = match boundary {
            OuterBoundary::Absorbing => "an absorbing outer boundary has no layer",
            OuterBoundary::NullInfinity => "this slicing reaches null infinity without a layer",
        };
        let message = format!("{start} has no effect, because {reason}; remove the key");
        return Err(Error::key("grid.layer_start", message));
    }

    let cells = *keys.cells.get_or_insert(match habit {
        Habit::Compact => 2 * FEWEST_CELLS,
        _ => (((outer - inner) / scale * CELLS_PER_MASS).round() as u64).max(FEWEST_CELLS),
    });
    Ok(Grid { inner, outer, cells: cells as usize })
}

/// Refuses edges that lie where the slicing does not.
fn check_range(habit: Habit, boundary: OuterBoundary, inner: f64, outer: f64) -> Result<()> {
    let (key, message) = match (habit, boundary) {
        (Habit::Areal, _) if inner <= 0.0 => {
            ("grid.inner", format!("{inner} must be positive, because x is the areal radius"))
        }
        (Habit::Compact, OuterBoundary::NullInfinity) if outer != 1.0 => (
            "grid.outer",
            format!("is {outer}, but null infinity is at 1; use 1, or an absorbing boundary"),
        ),
        (Habit::Compact, OuterBoundary::Absorbing) if outer >= 1.0 => (
            "grid.outer",
            format!("is {outer}, but an absorbing boundary must lie below 1, null infinity"),
        ),
        _ => return Ok(()),
    };
    Err(Error::key(key, message))
}

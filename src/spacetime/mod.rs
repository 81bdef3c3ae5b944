//! From the `background` and `grid` keys to a checked background and its grid.

mod extent;
mod keys;
mod landmarks;
mod slicing;

pub use extent::{
    DataSpan, FarEnd, GridDefaults, LAYER_START, LAYER_WIDTH, Resolution, STATIC_INNER_EDGE,
};
pub use keys::*;
pub use slicing::ChosenSlicing;

use crate::error::Result;
use crate::geometry::Background;
use crate::solver::{CharacteristicSpeeds, Grid};

pub struct Spacetime {
    pub background: Background,
    pub grid: Grid,
    /// Whether a characteristic enters at the inner and at the outer edge.
    pub inflow: [bool; 2],
    /// The `grid` keys, with every default filled in.
    pub grid_keys: GridInput,
}

impl Spacetime {
    pub fn new(chosen: &ChosenSlicing, keys: &GridInput, defaults: &GridDefaults) -> Result<Self> {
        let (grid, end) = extent::resolve(chosen, keys, defaults)?;
        let background =
            Background::new(chosen.slicing.clone(), chosen.mass, [grid.inner, grid.outer], end)?;
        let grid_keys = GridInput {
            inner: Some(grid.inner),
            outer: Some(grid.outer),
            cells: Some(grid.cells as u64),
            outer_boundary: Some(keys.outer_boundary.unwrap_or(defaults.outer_boundary)),
            layer_start: background.layer_start(),
        };
        let inflow = CharacteristicSpeeds::survey(&background, &grid, 0.0, 0.0)?.inflow;
        Ok(Self { background, grid, inflow, grid_keys })
    }

    /// The step in r below the radius `r` at `x`, over √(r (r − 2M)). A static multipole changes by
    /// about l times this in a cell.
    pub fn step_per_l(&self, r: f64, x: f64) -> f64 {
        let below = self.background.operator(0.0, x - self.grid.spacing::<f64>());
        (r - below.inverse_radius.recip()) / (r * (r - 2.0 * self.background.mass())).sqrt()
    }
}

//! From the `background` and `grid` keys to a checked background and its grid.

mod keys;
pub use keys::*;
mod extent;
mod slicing;
mod survey;
#[cfg(test)]
mod tests;

pub use survey::survey;

use crate::error::{Error, Result};
use crate::geometry::Background;
use crate::problem::Input;
use crate::solver::Grid;

/// Fills in every unset `background` and `grid` key, and builds what they describe.
pub fn build(input: &mut Input) -> Result<(Background, Grid)> {
    let slicing = slicing::resolve(input.background.get_or_insert_default(), input.mass)?;
    let (grid, reach) = extent::resolve(input, &slicing)?;
    let background = Background::new(slicing, input.mass, [grid.inner, grid.outer], reach)?;
    survey(&background, &grid, 0.0, 0.0)?;
    Ok((background, grid))
}

/// The x of an areal radius on a stationary slicing, before there is a grid or a layer.
pub fn coordinate_of_radius(input: &Input, radius: f64) -> Result<f64> {
    let slicing = slicing::resolve(&mut input.background.clone().unwrap_or_default(), input.mass)?;
    if !slicing.is_stationary() {
        let message = format!("must not depend on t here, so that r = {radius} stays at one x");
        return Err(Error::key("background.slicing", message));
    }
    let hints: Vec<f64> = input.grid.inner.into_iter().chain(input.grid.outer).collect();
    let missed = || Error::key("background.slicing", format!("does not reach r = {radius}"));
    slicing.position(input.mass, radius, &hints).ok_or_else(missed)
}

/// The unit of every default length: the mass, or 1 in flat space.
pub fn length_scale(mass: f64) -> f64 {
    if mass > 0.0 { mass } else { 1.0 }
}

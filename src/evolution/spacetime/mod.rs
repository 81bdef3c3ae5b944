//! From the `background` and `grid` keys to a checked background and its grid.

mod extent;
mod survey;

pub use survey::{Survey, survey};

use super::Grid;
use crate::error::{Error, Result};
use crate::geometry::{Background, BuiltIn};
use crate::input::{BackgroundInput, Input};
use extent::Habit;

/// Fills in every unset `background` and `grid` key, and builds what they describe.
pub fn build(input: &mut Input) -> Result<(Background, Grid)> {
    let mass = input.mass;
    let (slicing, habit) = match input.background.get_or_insert_default() {
        BackgroundInput::KerrSchild => (BuiltIn::KerrSchild, Habit::Areal),
        BackgroundInput::PainleveGullstrand => (BuiltIn::PainleveGullstrand, Habit::Areal),
        BackgroundInput::Schwarzschild if mass == 0.0 => (BuiltIn::Tortoise, Habit::Areal),
        BackgroundInput::Schwarzschild => (BuiltIn::Tortoise, Habit::Tortoise),
        BackgroundInput::MinimalGauge if mass == 0.0 => {
            let message = "minimal-gauge needs a positive mass; use kerr-schild for flat space";
            return Err(Error::key("background.slicing", message));
        }
        BackgroundInput::MinimalGauge => (BuiltIn::MinimalGauge, Habit::Compact),
        _ => return Err(Error::key("background.slicing", "is not available")),
    };
    let grid = extent::resolve(&mut input.grid, habit, length_scale(mass))?;
    let mut background = Background::built_in(slicing, mass);
    if let Some(start) = input.grid.layer_start {
        background = background.with_layer(start, grid.outer);
    }
    survey(&background, &grid, 0.0, 0.0)?;
    Ok((background, grid))
}

/// The unit of every default length: the mass, or 1 in flat space.
pub fn length_scale(mass: f64) -> f64 {
    if mass > 0.0 { mass } else { 1.0 }
}

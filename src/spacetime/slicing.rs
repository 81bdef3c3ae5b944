//! From the `background` keys to a slicing.

use std::sync::Arc;

use super::{BackgroundInput, CustomSlicingInput, GridInput, TableSlicingInput};
use crate::error::{Error, Result};
use crate::geometry::{BuiltIn, CustomSlicing, Slicing, TableSlicing};
use crate::input::Table;
use crate::math::expression::Scope;
use crate::warning::Warnings;

pub struct ChosenSlicing {
    pub slicing: Slicing,
    pub mass: f64,
    /// The `background` keys, with every default filled in.
    pub keys: BackgroundInput,
}

impl ChosenSlicing {
    pub fn new(keys: &BackgroundInput, mass: f64, warnings: &mut Warnings) -> Result<Self> {
        let mut keys = keys.clone();
        let built_in = |slicing| Slicing::built_in(slicing, mass);
        let slicing = match &mut keys {
            BackgroundInput::KerrSchild => built_in(BuiltIn::KerrSchild),
            BackgroundInput::PainleveGullstrand => built_in(BuiltIn::PainleveGullstrand),
            BackgroundInput::Schwarzschild => built_in(BuiltIn::Schwarzschild),
            BackgroundInput::MinimalGauge if mass == 0.0 => {
                let message = "minimal-gauge needs a positive mass; use kerr-schild for flat space";
                return Err(Error::key("background.slicing", message));
            }
            BackgroundInput::MinimalGauge => built_in(BuiltIn::MinimalGauge),
            BackgroundInput::Tilted => Slicing::BuiltIn(BuiltIn::Tilted),
            BackgroundInput::Custom(keys) => Slicing::Custom(Arc::new(custom(keys, mass)?)),
            BackgroundInput::Table(keys) => Slicing::Table(Arc::new(table(keys, warnings)?)),
        };
        Ok(Self { slicing, mass, keys })
    }

    /// The x of an areal radius on a stationary slicing, before there is a grid or a layer.
    pub fn coordinate_of_radius(&self, radius: f64, grid: &GridInput) -> Result<f64> {
        let hints: Vec<f64> = grid.inner.into_iter().chain(grid.outer).collect();
        let missed = || Error::key("background.slicing", format!("does not reach r = {radius}"));
        self.slicing.position(self.mass, radius, &hints).ok_or_else(missed)
    }
}

fn custom(keys: &mut CustomSlicingInput, mass: f64) -> Result<CustomSlicing> {
    let mut scope = Scope::new(mass);
    for (name, value) in &keys.define {
        let text = value.as_str().map_or_else(|| value.to_string(), String::from);
        scope.define(&format!("background.define.{name}"), name, &text)?;
    }
    let components = [
        scope.parse("background.alpha", &keys.alpha)?,
        scope.parse("background.beta", &keys.beta)?,
        scope.parse("background.gamma", &keys.gamma)?,
        scope.parse("background.r", &keys.r)?,
    ];
    Ok(CustomSlicing::new(components, tolerance(&mut keys.tolerance, 1e-9)?))
}

fn table(keys: &mut TableSlicingInput, warnings: &mut Warnings) -> Result<TableSlicing> {
    const COLUMNS: [&str; 5] = ["x", "alpha", "beta", "gamma", "r"];
    let table = Table::read(&keys.file, &COLUMNS, &[], warnings)?;
    if table.rows() < TableSlicing::STENCIL {
        let (file, rows, needed) = (keys.file.display(), table.rows(), TableSlicing::STENCIL);
        let message = format!("{file} has {rows} rows, but interpolation needs at least {needed}");
        return Err(Error::key("background.file", message));
    }
    let [xs, columns @ ..] = COLUMNS.map(|name| table.real(name).unwrap_or_default().to_vec());
    Ok(TableSlicing { xs, columns, tolerance: tolerance(&mut keys.tolerance, 1e-6)? })
}

fn tolerance(key: &mut Option<f64>, default: f64) -> Result<f64> {
    let value = *key.get_or_insert(default);
    let refuse =
        || Error::key("background.tolerance", format!("{value:?} is not between 1e-14 and 0.1"));
    if (1e-14..=0.1).contains(&value) { Ok(value) } else { Err(refuse()) }
}

//! The range of each general key. An input is checked when it is read, and again once it is resolved.

use super::{Input, Ranks};
use crate::error::{Error, Result};
use crate::input::limits::{MAX_CELLS, MAX_OBSERVERS, MIN_CELLS};
use crate::input::{first_repeat, require};
use crate::solver::{ObserverInput, SpaceOrder, TimeOrder};

pub fn validate(input: &Input) -> Result<()> {
    let Input { grid, scheme, time, output, checkpoint, parallel, .. } = input;
    for (key, value) in [
        ("scheme.cfl", scheme.cfl),
        ("time.step", time.step),
        ("output.interval", output.interval),
        ("output.snapshot_interval", output.snapshot_interval),
        ("checkpoint.interval", checkpoint.interval),
    ] {
        require(key, value, |value| value > 0.0, "a number above 0")?;
    }
    for (key, value) in [
        ("mass", Some(input.mass)),
        ("scheme.dissipation", Some(scheme.dissipation)),
        ("time.end", time.end),
    ] {
        require(key, value, |value| value >= 0.0, "a number of at least 0")?;
    }
    require("accuracy", input.accuracy, |it| (1e-14..=0.1).contains(&it), "from 1e-14 to 0.1")?;
    let count = |ranks| if let Ranks::Count(count) = ranks { Some(count) } else { None };
    for (key, value) in [
        ("checkpoint.keep", Some(checkpoint.keep)),
        ("parallel.radial_ranks", count(parallel.radial_ranks)),
        ("parallel.mode_ranks", count(parallel.mode_ranks)),
    ] {
        require(key, value, |count| count > 0, "at least 1")?;
    }

    require("scheme.order", Some(scheme.order), |p| SpaceOrder::new(p).is_some(), "2, 4, 6 or 8")?;
    require("scheme.time_order", scheme.time_order, |p| TimeOrder::new(p).is_some(), "4, 6 or 8")?;
    let cells = format!("at least {MIN_CELLS} and at most the limit of {MAX_CELLS}");
    require("grid.cells", grid.cells, |cells| (MIN_CELLS..=MAX_CELLS).contains(&cells), &cells)?;
    if let Some(inner) = grid.inner {
        let above = format!("a number above grid.inner = {inner}");
        require("grid.outer", grid.outer, |outer| outer > inner, &above)?;
    }
    input.field.validate()?;
    input.modes.validate(&*input.equation())?;
    output.observers.as_deref().map_or(Ok(()), validate_observers)
}

fn validate_observers(observers: &[ObserverInput]) -> Result<()> {
    const KEY: &str = "output.observers";
    if observers.len() > MAX_OBSERVERS {
        let message = format!("{} are above the limit of {MAX_OBSERVERS}", observers.len());
        return Err(Error::key(KEY, message));
    }
    let name = |observer: &ObserverInput| match observer {
        ObserverInput::Horizon => Ok("horizon".to_owned()),
        ObserverInput::Infinity => Ok("infinity".to_owned()),
        ObserverInput::Radius(radius) => {
            require(KEY, Some(*radius), |radius| radius > 0.0, "an areal radius above 0")?;
            Ok(radius.to_string())
        }
    };
    let names = observers.iter().map(name).collect::<Result<Vec<_>>>()?;
    match first_repeat(&names) {
        Some(name) => Err(Error::key(KEY, format!("{name} is listed twice"))),
        None => Ok(()),
    }
}

//! What a continued run keeps from its first job, because today's defaults might differ.

use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Existing;
use super::resume::newest_header;
use crate::error::Result;
use crate::parallel::World;

use crate::problem::{Circumstances, Input, KeptModes, Problem};
use crate::solver::ObserverInput;

use crate::warning::Warnings;

/// Raised whenever a default changes. A run keeps the number that it began with.
///
/// Under 0, the first feature with a wish for a key decided it. Since 1, all wishes are merged,
/// and more defaults follow the problem.
pub const DEFAULTS_VERSION: u32 = 1;

#[derive(Default, Serialize, Deserialize)]
pub struct Inheritance {
    /// The stored input, if older defaults filled it in, or a file that is gone.
    older_input: Option<Input>,
    kept_modes: KeptModes,
    /// Whether the run began under version 0.1.0.
    is_inherited: bool,
    first_interval: Option<f64>,
    /// What goes on if the input is silent: the stored interval, and observers that a restart chose.
    interval: Option<f64>,
    observers: Option<Vec<ObserverInput>>,
    /// Whether the run is compared with others, so that what it records may not change.
    pub is_compared: bool,
}

impl Inheritance {
    /// Collective. Empty unless a run is continued from a usable checkpoint; restoring one reports why.
    pub fn of(world: &World, directory: &Path, existing: Existing) -> Self {
        if !matches!(existing, Existing::Resume | Existing::Restart) {
            return Self::default();
        }
        let read = || {
            let (header, name) = newest_header(directory).ok()?;
            let stored = Input::parse(&header.input, &name, directory, &[]).ok()?.0;
            let is_older = header.defaults_version < DEFAULTS_VERSION
                || stored.initial_data_or_usual().has_lost_its_file();
            Some(Self {
                first_interval: header.first_interval.or(stored.output.interval),
                interval: stored.output.interval,
                observers: header.first_interval.and(stored.output.observers.clone()),
                is_compared: false,
                older_input: is_older.then_some(stored),
                kept_modes: header.modes.map_or(KeptModes::Driven, KeptModes::Stored),
                is_inherited: header.defaults_version == 0,
            })
        };
        world.broadcast(world.is_root().then(|| read().unwrap_or_default()))
    }

    /// Collective.
    pub fn resolve(
        &self,
        world: &World,
        input: &Input,
        warnings: &mut Warnings,
    ) -> Result<Problem> {
        let circumstances = Circumstances {
            kept_modes: self.kept_modes.clone(),
            first_interval: self.first_interval.filter(|_| !self.is_compared),
            world: world.clone(),
            has_host: false,
            is_inherited: self.is_inherited,
        };
        let mut input = self
            .older_input
            .as_ref()
            .map_or(input.clone(), |stored| with_defaults_of(stored, input));
        if !self.is_compared {
            input.output.interval = input.output.interval.or(self.interval);
            input.output.observers = input.output.observers.or(self.observers.clone());
        }
        Problem::resolve(&input, circumstances, warnings)
    }
}

/// The input, with the stored value of each unset key whose default may have changed.
fn with_defaults_of(stored: &Input, input: &Input) -> Input {
    fn inherit<T: Clone>(key: &mut Option<T>, stored: &Option<T>) {
        *key = key.take().or_else(|| stored.clone());
    }
    let mut input = input.clone();
    inherit(&mut input.modes.l, &stored.modes.l);
    inherit(&mut input.modes.m, &stored.modes.m);
    inherit(&mut input.modes.parity, &stored.modes.parity);
    inherit(&mut input.grid.inner, &stored.grid.inner);
    inherit(&mut input.grid.outer, &stored.grid.outer);
    inherit(&mut input.grid.outer_boundary, &stored.grid.outer_boundary);
    inherit(&mut input.grid.layer_start, &stored.grid.layer_start);
    inherit(&mut input.grid.cells, &stored.grid.cells);
    if input.time.step.is_none() {
        inherit(&mut input.scheme.cfl, &stored.scheme.cfl);
    }
    inherit(&mut input.time.end, &stored.time.end);
    inherit(&mut input.output.interval, &stored.output.interval);
    inherit(&mut input.output.observers, &stored.output.observers);
    let data = Some(input.initial_data_or_usual());
    input.initial_data = with_unset_keys_of(&stored.initial_data, data, &["center", "width"]);
    input.source = with_unset_keys_of(&stored.source, input.source, &["switch_on"]);
    // Together these keys make the tube a stored one, which keeps its clock.
    if let (Some(tube), Some(old)) = (&mut input.worldtube, &stored.worldtube) {
        inherit(&mut tube.format, &old.format);
        inherit(&mut tube.start, &old.start);
        inherit(&mut tube.turn_on, &old.turn_on);
        if tube.adopt_mass.replace(false) == Some(true) && old.knows_mass() {
            input.mass = stored.mass;
        }
    }
    input
}

/// The same for some keys of a section that has kinds.
fn with_unset_keys_of<T: Serialize + DeserializeOwned>(
    stored: &Option<T>,
    given: Option<T>,
    keys: &[&str],
) -> Option<T> {
    let [stored, mut section] =
        [stored, &given].map(|section| serde_json::to_value(section).unwrap_or_default());
    for key in keys {
        if let Some(unset @ Value::Null) = section.get_mut(key) {
            *unset = stored[key].clone();
        }
    }
    serde_json::from_value(section).unwrap_or(given)
}

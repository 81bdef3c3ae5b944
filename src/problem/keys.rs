//! The keys of an input. A `None` is a default that depends on other keys; `resolve` finds it.

use std::path::PathBuf;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::SecondOrderInput;
use crate::boundaries::worldtube::WorldtubeInput;
use crate::equations::{FieldInput, PotentialInput};
use crate::feature::{Effort, ModesInput};
use crate::gauge::GaugeInput;
use crate::initial_data::InitialDataInput;
use crate::input::WallTime;
use crate::solver::{ObserverInput, Precision};
use crate::sources::SourceInput;
use crate::spacetime::{BackgroundInput, GridInput};

/// A problem for rwz. G = c = 1.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Input {
    /// The black hole's mass M; 0 is flat space.
    pub mass: f64,
    /// The relative error that the waveforms and the energies may have. Unset keys are chosen for it.
    pub accuracy: Option<f64>,
    /// Which attempt at that accuracy this is. No input can name it.
    #[serde(skip)]
    pub effort: Option<Effort>,
    pub field: FieldInput,
    pub potential: Option<PotentialInput>,
    pub background: Option<BackgroundInput>,
    pub grid: GridInput,
    pub modes: ModesInput,
    pub initial_data: Option<InitialDataInput>,
    /// A point mass that drives the perturbation.
    pub source: Option<SourceInput>,
    /// Data on a sphere, from which the waves are carried to null infinity.
    pub worldtube: Option<WorldtubeInput>,
    pub gauge: Option<GaugeInput>,
    pub second_order: Option<SecondOrderInput>,
    /// The numerical method.
    pub scheme: SchemeInput,
    /// How long to evolve, and in what steps.
    pub time: TimeInput,
    /// What is recorded, and where.
    pub output: OutputInput,
    /// When the state is saved for a restart.
    pub checkpoint: CheckpointInput,
    /// How MPI ranks share the work.
    pub parallel: ParallelInput,
}

impl Default for Input {
    fn default() -> Self {
        Self {
            mass: 1.0,
            accuracy: None,
            effort: None,
            field: FieldInput::default(),
            potential: None,
            background: None,
            grid: GridInput::default(),
            modes: ModesInput::default(),
            initial_data: None,
            source: None,
            worldtube: None,
            gauge: None,
            second_order: None,
            scheme: SchemeInput::default(),
            time: TimeInput::default(),
            output: OutputInput::default(),
            checkpoint: CheckpointInput::default(),
            parallel: ParallelInput::default(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct SchemeInput {
    /// Order of the centred differences: 2, 4, 6 or 8.
    pub order: u32,
    /// Order of the time step: 4, 6 or 8; by default no lower than `order`.
    pub time_order: Option<u32>,
    /// dt ≤ cfl dx / fastest speed; by default near the stable limit.
    pub cfl: Option<f64>,
    /// Strength of the Kreiss-Oliger dissipation.
    pub dissipation: f64,
    /// Arithmetic with 16 digits, or with about 32.
    pub precision: Precision,
}

impl SchemeInput {
    /// The lower of the orders in space and in time.
    pub fn lowest_order(&self) -> u32 {
        self.order.min(self.time_order.unwrap_or(self.order))
    }
}

impl Default for SchemeInput {
    fn default() -> Self {
        Self {
            order: 8,
            time_order: None,
            cfl: None,
            dissipation: 0.1,
            precision: Precision::Double,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct TimeInput {
    /// The coordinate time at which the run ends.
    pub end: Option<f64>,
    /// The time step, in place of the one that `scheme.cfl` gives. It must divide `output.interval`.
    pub step: Option<f64>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct OutputInput {
    /// The run's folder, relative to the working directory; `-o` overrides it.
    pub directory: Option<PathBuf>,
    /// Coordinate time between rows of the waveforms.
    pub interval: Option<f64>,
    /// Where waveforms are recorded: `horizon`, `infinity` and areal radii.
    pub observers: Option<Vec<ObserverInput>>,
    /// Coordinate time between stored slices; none are stored without it.
    pub snapshot_interval: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct CheckpointInput {
    /// Coordinate time between checkpoints.
    pub interval: Option<f64>,
    /// Wall time between checkpoints.
    pub wall_interval: WallTime,
    /// How many checkpoints stay on disk.
    pub keep: u32,
    pub io: CheckpointIo,
}

impl Default for CheckpointInput {
    fn default() -> Self {
        Self {
            interval: None,
            wall_interval: WallTime(1800.0),
            keep: 2,
            io: CheckpointIo::Collective,
        }
    }
}

/// How ranks write one file together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum CheckpointIo {
    #[default]
    Collective,
    /// For MPI libraries whose collective I/O hangs.
    Independent,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ParallelInput {
    /// How many ranks split the radius.
    pub radial_ranks: Ranks,
    /// How many ranks split the modes.
    pub mode_ranks: Ranks,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Ranks {
    #[default]
    Auto,
    #[serde(untagged)]
    Count(u32),
}

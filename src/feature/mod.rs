//! What the parts of a problem want and need. `problem` merges their wishes and checks their needs.
//!
//! A feature imports no other; it learns of them only through the facts in [`Given`]. It is asked
//! in stages, each time with what is settled so far:
//! [`Given`], then [`Outline`], then [`Domain`], and last [`Timing`].

mod aim;
mod kinds;
mod modes;

pub use aim::{Aim, Effort};
pub(crate) use kinds::kinds;
pub use kinds::{KindKeys, Need, Needs};
pub use modes::{All, Indices, ModeChoice, ModesInput};

use crate::error::Result;
use crate::geometry::Background;
use crate::parallel::World;
use crate::physics::Mode;
use crate::solver::{Grid, ObserverInput};
use crate::spacetime::{BackgroundInput, ChosenSlicing, DataSpan, FarEnd, GridInput, Resolution};

/// Initial data, a source or boundary data, ready to say which defaults suit it.
pub trait Feature: Send + Sync {
    fn mode_wish(&self) -> Option<Wish<ModeChoice>> {
        None
    }

    /// Whether it makes waves in one of the `chosen` modes.
    fn excites(&self, _mode: Mode, _chosen: &[Mode]) -> bool {
        true
    }

    fn slicing_wish(&self) -> Option<BackgroundInput> {
        None
    }

    /// For initial data. It is asked before there is a grid, and again with the grid.
    fn footprint(&self, _outline: &Outline, _grid: Option<&Grid>) -> Option<Footprint> {
        None
    }

    fn grid_wishes(&self, _outline: &Outline) -> Result<GridWishes> {
        Ok(GridWishes::USUAL)
    }

    fn output_wishes(&self, _domain: Domain) -> OutputWishes {
        OutputWishes::default()
    }

    /// Whether its wished interval already resolves its waves, because the hole's ringing is junk.
    fn outlasts_ringing(&self) -> bool {
        false
    }
}

#[derive(Clone, Copy)]
pub enum Wish<T> {
    /// This will do, and so will anything more demanding.
    AtLeast(T),
    /// The feature's data allow nothing else.
    Exactly(T),
}

/// Where initial data lie and how sharp they are. The grid, the rows and the end follow from it.
#[derive(Clone, Copy)]
pub struct Footprint {
    pub span: DataSpan,
    /// The width in x of a Gaussian that is as sharp.
    pub width: f64,
    /// The time t in which light crosses that width.
    pub duration: f64,
    /// The layer that the data were made with, if any.
    pub own_layer: Option<FarEnd>,
}

#[derive(Default)]
pub struct GridWishes {
    pub inner: Option<Wish<f64>>,
    pub far_end: Option<FarEnd>,
    pub resolution: Option<Resolution>,
}

impl GridWishes {
    pub const USUAL: Self =
        Self { inner: None, far_end: None, resolution: Some(Resolution::USUAL) };
}

/// Times are the slicing's.
#[derive(Default)]
pub struct OutputWishes {
    pub interval: Option<f64>,
    pub end: Option<Wish<f64>>,
    /// Whether an observer on the horizon would record nothing useful.
    pub avoids_horizon: bool,
}

/// What is known before any default.
#[derive(Clone, Copy)]
pub struct Given<'a> {
    pub mass: f64,
    /// The input's `accuracy`. Wishes need not follow it: their spacing is scaled for it anyway.
    pub aim: Option<Aim>,
    pub modes: &'a ModesInput,
    /// The mode that data without labels stand for, unless `modes` says otherwise.
    pub default_mode: Mode,
    pub observers: &'a [ObserverInput],
    pub starts_from_zero: bool,
    pub has_source: bool,
    pub evolves_gauge: bool,
    /// Whether the input gives the gauge functions where they enter the grid.
    pub has_gauge_data: bool,
    /// The ranks that open the feature together, and ask it the same in the same order.
    pub world: &'a World,
}

impl Given<'_> {
    /// Whether the modes and the observers are all set, as they are in a stored input.
    pub fn is_complete(&self) -> bool {
        let ModesInput { l, m, parity } = self.modes;
        l.is_some() && m.is_some() && parity.is_some() && !self.observers.is_empty()
    }
}

/// What is settled before the grid.
pub struct Outline<'a> {
    pub slicing: &'a ChosenSlicing,
    pub modes: &'a [Mode],
    /// As the input gives them.
    pub grid_keys: &'a GridInput,
}

/// Where the problem is solved, and for which modes.
#[derive(Clone, Copy)]
pub struct Domain<'a> {
    pub background: &'a Background,
    pub grid: &'a Grid,
    pub modes: &'a [Mode],
}

/// How long the run on a domain is, and what it records.
pub struct Timing<'a> {
    pub domain: Domain<'a>,
    /// `time.end`, which the last step may pass.
    pub end: f64,
    pub observers: &'a [ObserverInput],
}

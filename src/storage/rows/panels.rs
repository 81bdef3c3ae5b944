//! How the columns of a table are divided among the ranks that write them.

use std::ops::Range;

use crate::parallel::World;
use crate::solver::System;
use crate::solver::series::SeriesSpec;

/// The most modes in a panel.
const MODES: usize = 32;

/// Every series is cut into the same number of panels of neighbouring columns, whatever the layout
/// of ranks. A panel has one writer, which lies near the ranks that own its modes.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Panels(usize);

impl Panels {
    pub fn of(system: &System) -> Self {
        Self(system.modes.len().div_ceil(MODES))
    }

    pub fn count(self) -> usize {
        self.0
    }

    /// The `f64`s that a panel takes in a row of a series. The last may not need them all.
    pub fn width(self, series: &SeriesSpec) -> usize {
        series.columns.unwrap_or(1).div_ceil(self.0) * (1 + usize::from(series.complex))
    }

    /// How many of the panels hold a part of a series.
    pub fn used_by(self, series: &SeriesSpec) -> usize {
        series.width().div_ceil(self.width(series))
    }

    /// The places of a panel's numbers in a row of a series that uses it.
    pub fn numbers(self, series: &SeriesSpec, panel: usize) -> Range<usize> {
        let width = self.width(series);
        panel * width..series.width().min((panel + 1) * width)
    }

    pub fn writer(self, panel: usize, world: &World) -> usize {
        world.holder(panel, self.0)
    }

    /// The panels that this rank writes. The root has the first.
    pub fn own(self, world: &World) -> Range<usize> {
        world.portion(self.0)
    }

    /// Those of them that a series uses.
    pub fn own_in(self, series: &SeriesSpec, world: &World) -> Range<usize> {
        let (own, used) = (self.own(world), self.used_by(series));
        own.start.min(used)..own.end.min(used)
    }
}

//! What a host chooses, and the exterior problem that follows from it.

use crate::error::{Error, Result};
use crate::feature::ModeChoice;
use crate::initial_data::ZeroInput;
use crate::parallel::check_memory;
use crate::physics::{Mode, Parity};
use crate::problem::{Circumstances, Input, Problem};
use crate::solver::ObserverInput;
use crate::spacetime::{BackgroundInput, GridInput};
use crate::warning::Warnings;

/// The width of the layer to null infinity, in overlaps.
const LAYER: u32 = 5;
const OVERLAP_CELLS: std::ops::RangeInclusive<u32> = 16..=10_000;

/// The layout of a matched evolution.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The black hole's mass; 0 is flat space.
    pub mass: f64,
    /// The areal radius of the tube. The host's may drift about it.
    pub tube_radius: f64,
    /// The largest areal radius at which the host reads data, ghost points included. It should be
    /// at least twelve of the host's time steps beyond the tube.
    pub boundary_radius: f64,
    /// The pairs (l, m), with l ≥ 2 and 0 ≤ m ≤ l. Each has both parities.
    pub harmonics: Vec<(u32, u32)>,
    /// The exterior's cells between the two radii: 50 by default, and at least 16.
    pub overlap_cells: u32,
    /// The time over which the tube's data are switched on, if they do not start at zero; 0 by default.
    pub turn_on: f64,
}

impl Settings {
    /// With the defaults for the other fields.
    pub fn new(
        mass: f64,
        tube_radius: f64,
        boundary_radius: f64,
        harmonics: &[(u32, u32)],
    ) -> Self {
        let harmonics = harmonics.to_vec();
        Self { mass, tube_radius, boundary_radius, harmonics, overlap_cells: 50, turn_on: 0.0 }
    }

    fn check(&self) -> Result<()> {
        let Self { mass, tube_radius: tube, boundary_radius: boundary, turn_on, .. } = *self;
        let is_ordered = 0.0 <= mass && 2.0 * mass < tube && tube < boundary;
        let problem = if !(is_ordered && boundary.is_finite()) {
            format!(
                "matching needs 0 ≤ 2M < tube_radius < boundary_radius; they are {}, {tube} and {boundary}",
                2.0 * mass
            )
        } else if !OVERLAP_CELLS.contains(&self.overlap_cells) {
            format!("overlap_cells is {}, outside {OVERLAP_CELLS:?}", self.overlap_cells)
        } else if !(0.0..f64::INFINITY).contains(&turn_on) {
            format!("turn_on is {turn_on}, but must be 0 or more")
        } else {
            let unsound = |&(i, &(l, m)): &(usize, &(u32, u32))| {
                l < 2 || m > l || self.harmonics[..i].contains(&(l, m))
            };
            match self.harmonics.iter().enumerate().find(unsound) {
                Some((_, pair)) => {
                    format!("the harmonic {pair:?} is repeated, or lacks 2 ≤ l, m ≤ l")
                }
                None if self.harmonics.is_empty() => "there are no harmonics".into(),
                None => return Ok(()),
            }
        };
        Err(Error::input(problem))
    }

    /// It has every combination of the harmonics' l and m.
    pub(super) fn problem(&self, warnings: &mut Warnings) -> Result<Problem> {
        self.check()?;
        let both =
            |&(l, m): &(u32, u32)| [Parity::Even, Parity::Odd].map(|parity| Mode { l, m, parity });
        let modes: Vec<Mode> = self.harmonics.iter().flat_map(both).collect();
        let overlap = self.boundary_radius - self.tube_radius;

        let mut input = Input {
            mass: self.mass,
            background: Some(BackgroundInput::Tilted),
            grid: GridInput {
                inner: Some(self.tube_radius),
                layer_start: Some(self.boundary_radius),
                outer: Some(self.boundary_radius + f64::from(LAYER) * overlap),
                cells: Some(u64::from((1 + LAYER) * self.overlap_cells)),
                ..GridInput::default()
            },
            modes: ModeChoice::covering(&modes).into(),
            initial_data: Some(ZeroInput {}.into()),
            ..Input::default()
        };
        input.output.observers = Some(vec![ObserverInput::Infinity]);
        input.output.interval = Some(overlap);
        input.time.end = Some(1e9 * overlap);
        let circumstances = Circumstances { has_host: true, ..Circumstances::default() };
        let problem = Problem::resolve(&input, circumstances, warnings)?;
        check_memory("overlap_cells", super::OverlapHistory::bytes(self, &problem.system))?;
        Ok(problem)
    }
}

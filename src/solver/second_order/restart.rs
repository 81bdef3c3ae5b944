//! What a checkpoint holds of the second order, and how the parents' copy is made.
//!
//! It holds the children, their memory, and the samples before the present step. The later samples
//! follow from the first order again.

use std::ops::Range;

use super::SecondOrder;
use crate::error::Result;
use crate::numerics::{MAX_ORDER, Packing};
use crate::parallel::{Message, RankGrid};
use crate::solver::MonitorHistory;
use crate::solver::state::State;

/// The most samples before a step. They are as many as a function's fields, so a state can hold them.
const EARLIER: usize = MAX_ORDER / 2 - 1;
const FIELDS: usize = 3;
const _: () = assert!(EARLIER == FIELDS);

/// For each child function: Z, y and v, and then the earlier forcings from the newest back.
pub const CHILD_PLANES: usize = FIELDS + EARLIER;
/// For each child function: ∫ F du, and then the earlier F in the same order.
pub const CHILD_MEMORY: usize = 1 + EARLIER;

impl SecondOrder {
    /// The numbers of this rank's child functions.
    pub fn functions(&self) -> Range<usize> {
        let state = &self.children.state;
        state.system.functions.of(state.share.modes.clone())
    }

    /// The step of the sample that lies `age` places before the newest earlier one, if it is needed.
    fn earlier_step(&self, age: usize) -> Option<u64> {
        let (step, scheme) = (self.children.step, &self.children.scheme);
        (scheme.sampled_steps(step).start..step).nth_back(age)
    }

    pub fn read_plane(&self, plane: usize, points: Range<usize>, values: &mut [f64]) {
        let (function, field) = (plane / CHILD_PLANES, plane % CHILD_PLANES);
        let Some(age) = field.checked_sub(FIELDS) else {
            return self.children.state.read(FIELDS * function + field, points, values);
        };
        let sample = self.children.tabulated.as_ref().zip(self.earlier_step(age));
        let (table, column) =
            (sample.map(|(all, step)| all.at(step)), function - self.functions().start);
        for (value, point) in values.iter_mut().zip(points) {
            *value = table.map_or(0.0, |table| table.get(column, point));
        }
    }

    pub fn write_plane(&mut self, plane: usize, points: Range<usize>, values: &[f64]) {
        let (function, field) = (plane / CHILD_PLANES, plane % CHILD_PLANES);
        let (state, stored) = (&mut self.children.state, &self.children.halo.points);
        let zeros =
            || State::zeros(state.system.clone(), state.share.clone(), Packing::Points, stored);
        let state = if field < FIELDS { state } else { self.restored.get_or_insert_with(zeros) };
        state.write(FIELDS * function + field % FIELDS, points, values);
    }

    /// Only the rank that has null infinity has the memory.
    pub fn read_memory(&self, function: usize, places: Range<usize>, values: &mut [f64]) {
        let local = function - self.functions().start;
        for (place, value) in places.zip(values) {
            let flux = |age| {
                self.earlier_step(age).map_or(0.0, |step| self.infinity.fluxes.at(step)[local][0])
            };
            *value = place.checked_sub(1).map_or(self.infinity.memory[local], flux);
        }
    }

    pub fn write_memory(&mut self, function: usize, places: Range<usize>, values: &[f64]) {
        let local = function - self.functions().start;
        self.restored_memory.resize(self.infinity.memory.len(), [0.0; CHILD_MEMORY]);
        self.restored_memory[local][places].copy_from_slice(values);
    }

    /// Collective. Goes on from what was written at `step`, where the `first` order is.
    pub fn resume(&mut self, ranks: &RankGrid, first: &State<f64>, step: u64) -> Result<()> {
        self.copy_parents(ranks, first, step)?;
        self.children.resume(ranks, step, MonitorHistory::default())?;
        let (mut restored, memory) =
            (self.restored.take(), std::mem::take(&mut self.restored_memory));
        restored.iter_mut().for_each(|state| self.children.halo.exchange(ranks, state));
        self.infinity.memory = memory.iter().map(|numbers| numbers[0]).collect();

        let sampled = self.children.scheme.sampled_steps(step);
        let age = |earlier: u64| (step - 1 - earlier) as usize;
        self.children.tabulated.insert(Default::default()).cover(
            sampled.start..step,
            |earlier, _| {
                let mut table = self.source.empty_table();
                for (column, strip) in restored.iter().flat_map(|state| &state.strips).enumerate() {
                    for point in self.source.points.clone() {
                        table.set(column, point, strip.get(0, age(earlier), point));
                    }
                }
                table
            },
        );
        self.infinity.fluxes = Default::default();
        self.infinity.fluxes.cover(sampled.start..step, |earlier, _| {
            memory.iter().map(|numbers| [numbers[1 + age(earlier)], 0.0]).collect()
        });
        self.sample(Some(ranks), sampled);
        Ok(())
    }

    /// Collective. Copies the parents from all ranks that have these points. Returns the largest
    /// value among them.
    pub(super) fn copy_parents(
        &mut self,
        ranks: &RankGrid,
        first: &State<f64>,
        step: u64,
    ) -> Result<f64> {
        let (system, points, mut size) = (&first.system, ranks.share().points, 0.0_f64);
        let holders: Vec<_> = ranks.holders_of_points().collect();
        // A mode at a time keeps the messages small.
        for (index, mode) in system.modes.iter().enumerate().filter(|_| !points.is_empty()) {
            let owner =
                holders.iter().find(|(_, modes)| modes.contains(&index)).expect("an owner").0;
            let mut values = vec![0.0; FIELDS * mode.parts() * points.len()];
            if owner == ranks.world.rank() {
                let planes = system.planes(index..index + 1);
                let planes = planes.filter(|plane| plane % system.planes_per_function() < FIELDS);
                for (plane, values) in planes.zip(values.chunks_mut(points.len())) {
                    first.read(plane, points.clone(), values);
                }
                let others = holders.iter().filter(|(rank, _)| *rank != owner);
                let sends: Vec<_> =
                    others.map(|&(rank, _)| Message { rank, values: values.clone() }).collect();
                ranks.world.exchange(&sends, &mut []);
            } else {
                let mut received = [Message { rank: owner, values }];
                ranks.world.exchange(&[], &mut received);
                [Message { values, .. }] = received;
            }
            let copy = &mut self.parents.state;
            let Ok(place) = copy.system.modes.binary_search(mode) else { continue };
            for (plane, values) in
                copy.system.planes(place..place + 1).zip(values.chunks(points.len()))
            {
                copy.write(plane, points.clone(), values);
            }
            size = values.iter().fold(size, |size, value| size.max(value.abs()));
        }
        self.parents.resume(ranks, step, MonitorHistory::default()).map(|()| size)
    }
}

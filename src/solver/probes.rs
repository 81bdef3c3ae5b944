//! What is read off the grid between steps: the observers' values, and the flux at the edges.

use std::ops::Range;

use super::state::{Label, State, master_at};
use super::{JumpOnSlice, ObserverPlace, System};
use crate::error::Result;
use crate::geometry::WaveOperator;
use crate::math::lagrange::Interpolator;
use crate::numerics::{Edge, LANES, Number, Packing, Scheme, Tile};
use crate::physics::energy::EnergyForm;

/// One real function as one observer sees it.
pub struct ObserverSample {
    pub row: u64,
    pub observer: usize,
    pub function: usize,
    /// Z, Z', ∂t Z, Z'' and ∂t Z'.
    pub jet: [f64; 5],
    /// ξ(Z).
    pub killing_rate: f64,
    /// The low words of Z and ξ(Z).
    pub low: [f64; 2],
}

/// The energy flux of one of this rank's functions through an edge, after a step.
struct EdgeFlux {
    local: usize,
    edge: Edge,
    step: u64,
    flux: f64,
}

#[derive(Default)]
pub struct SampleBuffer {
    samples: Vec<ObserverSample>,
    fluxes: Vec<EdgeFlux>,
}

impl SampleBuffer {
    /// Moves what one thread has read to the rank's samples and flux integrals.
    pub fn empty_into<T>(&mut self, state: &mut State<T>, samples: &mut Vec<ObserverSample>) {
        samples.append(&mut self.samples);
        for EdgeFlux { local, edge, step, flux } in self.fluxes.drain(..) {
            state.functions[local].flux[edge as usize].push(step, flux);
        }
    }
}

/// Interpolation through order + 2 points, so that even a derivative beats the scheme's order.
struct ObserverStencil<T> {
    observer: usize,
    /// The grid point at or before the place. Whoever owns it does the interpolation.
    anchor: usize,
    /// The fractional index of the place, or infinity on the outer side of a sharp source.
    side: f64,
    interpolator: Interpolator<T, 2>,
    killing: [T; 2],
}

impl<T: Number> ObserverStencil<T> {
    fn new(system: &System, observer: usize, t: T) -> Result<Self> {
        let System { background, grid, method, .. } = system;
        let x = system.position_of(&system.observers[observer], t)?;
        let place = (x - grid.inner) / (T::of(grid.outer) - grid.inner) * grid.cells as f64;
        let (anchor, count) = ((place.value() as usize).min(grid.cells), method.order as usize + 2);
        let interpolator = Interpolator::uniform(grid.points(), grid.spacing(), count, place);
        let o = background.operator(t, x);
        let follows = system.observers[observer].place == ObserverPlace::Particle;
        let side = if follows { f64::INFINITY } else { place.value() };
        Ok(Self { observer, anchor, side, interpolator, killing: [o.killing_t, o.killing_x] })
    }
}

/// This rank's observers and edges, at one time or, on a stationary slicing, at all.
#[derive(Default)]
pub struct Probes<T> {
    stencils: Vec<ObserverStencil<T>>,
    /// The observer that moves with the source.
    follower: Option<usize>,
    edges: Vec<(Edge, EnergyForm, WaveOperator<f64>)>,
}

impl<T: Number> Probes<T> {
    /// Moves to where they are after `step`, among the points that this rank owns.
    pub fn place(&mut self, system: &System, owned: &Range<usize>, step: u64) -> Result<()> {
        let System { background, grid, schedule, .. } = system;
        let t: T = schedule.precise_time(step);
        self.edges.clear();
        for edge in Edge::BOTH {
            let point = edge.point(0, grid.points());
            if owned.contains(&point) {
                let o = background.operator(t.value(), grid.x(point));
                self.edges.push((edge, EnergyForm::new(o.c1, o.c2, [o.killing_t, o.killing_x]), o));
            }
        }
        self.stencils.clear();
        self.follower = system.observers.iter().position(|it| it.place == ObserverPlace::Particle);
        if step.is_multiple_of(schedule.steps_per_row) {
            for observer in (0..system.observers.len()).filter(|&it| Some(it) != self.follower) {
                let stencil = ObserverStencil::new(system, observer, t)?;
                if owned.contains(&stencil.anchor) {
                    self.stencils.push(stencil);
                }
            }
        }
        Ok(())
    }

    /// Reads what lies on a tile that has just reached `step`. `labels` are those of its functions.
    pub fn read(
        &self,
        (system, scheme): (&System, &Scheme<T>),
        (labels, tile): (&[Label], &Tile<T>),
        (step, jump): (u64, Option<&JumpOnSlice>),
        buffer: &mut SampleBuffer,
    ) {
        match scheme.packing {
            Packing::Points => self.read_packed::<1>(system, (labels, tile), (step, jump), buffer),
            Packing::Functions => scheme.vectorised(
                #[inline(always)]
                || self.read_packed::<LANES>(system, (labels, tile), (step, jump), buffer),
            ),
        }
    }

    #[inline(always)]
    fn read_packed<const N: usize>(
        &self,
        system: &System,
        (labels, tile): (&[Label], &Tile<T>),
        (step, jump): (u64, Option<&JumpOnSlice>),
        buffer: &mut SampleBuffer,
    ) {
        for &(edge, form, o) in &self.edges {
            let point = edge.point(0, system.grid.points());
            if !tile.points.contains(&point) {
                continue;
            }
            // The potential carries energy only across an edge that moves.
            let mut potentials = [0.0; N];
            for (potential, label) in potentials.iter_mut().zip(labels) {
                if o.killing_x != 0.0 {
                    let mass = system.background.mass();
                    *potential =
                        o.potential_weight * system.equation.at(label.mode, mass, o.inverse_radius);
                }
            }
            let [z, z_x, z_t] = master_at::<T, N>(tile.strip, point, system.damping);
            let mut fluxes = [0.0; N];
            for k in 0..N {
                let master = [z[k].value(), z_x[k].value(), z_t[k].value()];
                fluxes[k] = form.density_and_flux(potentials[k], master)[1];
            }
            let flux =
                |(label, flux): (&Label, f64)| EdgeFlux { local: label.local, edge, step, flux };
            buffer.fluxes.extend(labels.iter().zip(fluxes).map(flux));
        }
        if !step.is_multiple_of(system.schedule.steps_per_row) {
            return;
        }
        let t = system.schedule.precise_time(step);
        let follower = self.follower.and_then(|it| ObserverStencil::new(system, it, t).ok());
        let stencils = self.stencils.iter().chain(&follower);
        for placed in stencils.filter(|placed| tile.points.contains(&placed.anchor)) {
            // By derivative, by field and by function.
            let mut sums = [[[T::default(); N]; 3]; 2];
            for (point, weights) in placed.interpolator.weights() {
                let mut master = master_at::<T, N>(tile.strip, point, system.damping);
                if let Some(jump) = jump
                    && let Some(changes) =
                        jump.continuation(point, jump.place.is_beyond(placed.side))
                {
                    for (values, changes) in master.iter_mut().zip(changes) {
                        values.iter_mut().zip(changes).for_each(|(it, change)| *it = *it + change);
                    }
                }
                for (sums, &weight) in sums.iter_mut().zip(weights) {
                    for (sum, &value) in
                        sums.as_flattened_mut().iter_mut().zip(master.as_flattened())
                    {
                        *sum = *sum + value * weight;
                    }
                }
            }
            let [[z, z_x, z_t], [_, z_xx, z_tx]] = &sums;
            buffer.samples.extend(labels.iter().enumerate().map(|(k, label)| {
                let rate = z_t[k] * placed.killing[0] + z_x[k] * placed.killing[1];
                ObserverSample {
                    row: step / system.schedule.steps_per_row,
                    observer: placed.observer,
                    function: label.global,
                    jet: [z, z_x, z_t, z_xx, z_tx].map(|values| values[k].value()),
                    killing_rate: rate.value(),
                    low: [z[k], rate].map(|value| value.widened().lo),
                }
            }));
        }
    }
}

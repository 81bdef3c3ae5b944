//! What is read off the grid between steps: the observers' values, and the flux at the edges.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::System;
use super::state::{Label, master_at};
use crate::error::Result;
use crate::geometry::WaveOperator;
use crate::math::lagrange::Interpolator;
use crate::numerics::{Edge, Number, Strip, Tile};
use crate::physics::energy::EnergyForm;

/// Interpolation through order + 2 points, so that even a derivative beats the scheme's order.
struct GridStencil<T> {
    /// The grid point at or before the place. Whoever owns it does the interpolation.
    anchor: usize,
    interpolator: Interpolator<T, 2>,
}

impl<T: Number> GridStencil<T> {
    fn new(system: &System, x: T) -> Self {
        let (grid, count) = (&system.grid, system.method.order as usize + 2);
        let place = (x - grid.inner) / (T::of(grid.outer) - grid.inner) * grid.cells as f64;
        let anchor = (place.value() as usize).min(grid.cells);
        Self {
            anchor,
            interpolator: Interpolator::uniform(grid.points(), grid.spacing(), count, place),
        }
    }

    /// Z, Z' and ∂t Z, and then their derivatives in x.
    fn apply(&self, strip: &Strip<T>, damping: f64) -> [[T; 3]; 2] {
        self.interpolator.apply_each(|point| master_at(strip, point, damping))
    }
}

/// One real function as one observer sees it. All fields are doubles, to travel as such.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct ObserverSample {
    pub row: f64,
    pub observer: f64,
    pub function: f64,
    /// Z, Z', ∂t Z, Z'' and ∂t Z'.
    pub jet: [f64; 5],
    /// ξ(Z).
    pub killing_rate: f64,
    /// The low words of Z and ξ(Z).
    pub low: [f64; 2],
}

/// The energy flux of one of this rank's functions through an edge, after a step.
pub struct EdgeFlux {
    pub local: usize,
    pub edge: Edge,
    pub step: u64,
    pub flux: f64,
}

#[derive(Default)]
pub struct SampleBuffer {
    pub samples: Vec<ObserverSample>,
    pub fluxes: Vec<EdgeFlux>,
}

struct ObserverStencil<T> {
    observer: usize,
    stencil: GridStencil<T>,
    killing: [T; 2],
}

/// This rank's observers and edges, at one time or, on a stationary slicing, at all.
pub struct Probes<T> {
    first_function: usize,
    stencils: Vec<ObserverStencil<T>>,
    edges: Vec<(Edge, EnergyForm, WaveOperator<f64>)>,
}

impl<T: Number> Probes<T> {
    pub fn new(first_function: usize) -> Self {
        Self { first_function, stencils: Vec::new(), edges: Vec::new() }
    }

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
        if step.is_multiple_of(schedule.steps_per_row) {
            for (index, observer) in system.observers.iter().enumerate() {
                let x = observer.position(background, grid, t)?;
                let (stencil, o) = (GridStencil::new(system, x), background.operator(t, x));
                if owned.contains(&stencil.anchor) {
                    self.stencils.push(ObserverStencil {
                        observer: index,
                        stencil,
                        killing: [o.killing_t, o.killing_x],
                    });
                }
            }
        }
        Ok(())
    }

    /// Reads what lies on a tile that has just reached `step`.
    pub fn read(
        &self,
        system: &System,
        label: Label,
        tile: &Tile<T>,
        step: u64,
        buffer: &mut SampleBuffer,
    ) {
        for &(edge, form, o) in &self.edges {
            let point = edge.point(0, system.grid.points());
            if tile.points.contains(&point) {
                // The potential carries energy only across an edge that moves.
                let scaled =
                    || system.equation.at(label.mode, system.background.mass(), o.inverse_radius);
                let potential =
                    if o.killing_x == 0.0 { 0.0 } else { o.potential_weight * scaled() };
                let master = master_at(tile.strip, point, system.damping).map(T::value);
                let [_, flux] = form.density_and_flux(potential, master);
                buffer.fluxes.push(EdgeFlux { local: label.local, edge, step, flux });
            }
        }
        if !step.is_multiple_of(system.schedule.steps_per_row) {
            return;
        }
        for placed in
            self.stencils.iter().filter(|placed| tile.points.contains(&placed.stencil.anchor))
        {
            let [[z, z_x, z_t], [_, z_xx, z_tx]] = placed.stencil.apply(tile.strip, system.damping);
            let rate = z_t * placed.killing[0] + z_x * placed.killing[1];
            buffer.samples.push(ObserverSample {
                row: (step / system.schedule.steps_per_row) as f64,
                observer: placed.observer as f64,
                function: (self.first_function + label.local) as f64,
                jet: [z, z_x, z_t, z_xx, z_tx].map(T::value),
                killing_rate: rate.value(),
                low: [z, rate].map(|value| value.widened().lo),
            });
        }
    }
}

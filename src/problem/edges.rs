//! Warnings of absorbing edges that spoil the result.

use super::Input;
use crate::feature::Domain;
use crate::initial_data::InitialDataInput;
use crate::math::{modulus, plain};
use crate::parallel::World;
use crate::solver::{InitialData, System};
use crate::warning::Warnings;

/// An absorbing edge leaves out the potential beyond it. These shares of the barrier's height are
/// warned of, at the inner and the outer edge. The second is reached at r = 15 M; an edge beyond
/// that is as good as any finite one.
const BARRIER_SHARES: [f64; 2] = [1e-5, 0.1];
/// An edge cuts data whose slope or rate there is above this fraction of its peak.
const CUT: f64 = 1e-5;
/// The most points and modes at which the data are looked at.
const MOST_POINTS: usize = 4096;
const MOST_MODES: usize = 16;

/// The words by which the warning of cut data is known.
const CUTS_DATA: &str = "cuts the initial data";

const KEYS: [&str; 2] = ["grid.inner", "grid.outer"];
const REMEDIES: [&str; 2] = [
    "move the edge inside the horizon, or on static slices further towards it",
    "move the edge further out, or use grid.outer_boundary: null-infinity",
];

/// Which of the inner and the outer edge absorb.
#[derive(Clone, Copy)]
pub struct AbsorbingEdges([bool; 2]);

impl AbsorbingEdges {
    pub fn new([inner, outer]: [bool; 2], has_boundary_data: bool) -> Self {
        Self([inner && !has_boundary_data, outer])
    }

    /// The index and the x of each.
    fn places(self, system: &System) -> impl Iterator<Item = (usize, f64)> {
        let edges = [system.grid.inner, system.grid.outer].into_iter().enumerate();
        edges.filter(move |&(edge, _)| self.0[edge])
    }

    pub fn warn_of_cut_barrier(self, system: &System, warnings: &mut Warnings) {
        let mass = system.background.mass();
        for (edge, x) in self.places(system).filter(|_| mass > 0.0) {
            let r = system.background.metric(0.0, x).r;
            // The barrier of high l is (1 − 2M/r)/r², and peaks at r = 3M.
            let u = if edge == 0 { mass / r.min(3.0 * mass) } else { mass / r.max(3.0 * mass) };
            let share = 27.0 * (1.0 - 2.0 * u) * u * u;
            if share > BARRIER_SHARES[edge] {
                warnings.push(format!(
                    "{}: the absorbing edge at r = {}, outside the horizon, cuts off the potential \
                     barrier at up to {share:.1e} of its height, so the ringing and the energies \
                     are not quite the black hole's; {}",
                    KEYS[edge],
                    plain(r),
                    REMEDIES[edge]
                ));
            }
        }
    }

    /// Collective, since a rank may have the data of its own modes alone.
    pub fn warn_of_cut_data(
        self,
        world: &World,
        system: &System,
        data: &dyn InitialData,
        warnings: &mut Warnings,
    ) {
        let System { background, grid, modes, .. } = system;
        for (edge, x) in self.places(system) {
            let share = cut_share(world, Domain { background, grid, modes }, data, edge);
            if share > CUT {
                warnings.push(format!(
                    "{}: the absorbing edge at x = {} {CUTS_DATA} where their slope or rate is \
                     {share:.1e} of its peak, which spoils the waves; {}",
                    KEYS[edge],
                    plain(x),
                    REMEDIES[edge]
                ));
            }
        }
    }
}

/// Collective. The slope or the rate of the data at an edge, as a share of its peak.
fn cut_share(world: &World, domain: Domain, data: &dyn InitialData, edge: usize) -> f64 {
    let Domain { background, grid, modes } = domain;
    // A constant Z, such as a close-limit pair has down the throat, carries no wave.
    let wave = |point: usize| {
        let x = grid.x(point);
        let operator = background.operator(0.0, x);
        let speed = operator.speed_out.max(-operator.speed_in);
        let some = modes.iter().step_by(modes.len().div_ceil(MOST_MODES));
        let data = some.map(|&mode| data.at(mode, x));
        data.map(|datum| modulus(datum.z_t).max(modulus(datum.z_x) * speed)).fold(0.0, f64::max)
    };
    // The second point sees a pulse whose flat top lies on the edge.
    let [on, beside] = [[0, 1], [grid.cells, grid.cells - 1]][edge];
    let [at_edge] = world.largest([wave(on).max(wave(beside))]);
    if at_edge == 0.0 {
        return 0.0;
    }
    let points = (0..grid.points()).step_by(grid.points().div_ceil(MOST_POINTS));
    let [peak] = world.largest([points.map(wave).fold(at_edge, f64::max)]);
    at_edge / peak
}

impl Input {
    /// For a resolved input, the [`cut_share`] of an inner edge that absorbs. It is `None` if the
    /// run's `warnings` tell of that cut. Files are not read again, so only a warning counts for them.
    pub fn inner_cut(&self, domain: Domain, warnings: &[String]) -> Option<f64> {
        if warnings.iter().any(|text| text.starts_with(KEYS[0]) && text.contains(CUTS_DATA)) {
            return None;
        }
        let (keys, silent) = (self.initial_data_or_usual(), &mut Warnings::silent());
        let edge = domain.background.operator(0.0, domain.grid.inner);
        let absorbs = edge.speed_out > -1e-6 * edge.speed_in && self.worldtube.is_none();
        if !absorbs || matches!(keys, InitialDataInput::Table(_) | InitialDataInput::Adm(_)) {
            return Some(0.0);
        }
        let data = keys.open(self.given(), silent).and_then(|kind| kind.build(domain, silent));
        Some(data.ok().flatten().map_or(0.0, |it| cut_share(self.given().world, domain, &*it, 0)))
    }
}

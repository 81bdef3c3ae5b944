//! How a particle drives each mode of a run, whichever way its path is turned.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use num_complex::Complex64;

use super::PointMass;
use crate::physics::particle::{ModeCoupling, Orientation};
use crate::physics::{Mode, Parity};

pub struct Couplings {
    /// In the frame in which the path is flat: of the run's modes or, if the path is turned, of all
    /// that it drives with their l.
    flat: BTreeMap<Mode, ModeCoupling>,
    orientation: Option<Orientation>,
    /// For a turned path, [`Orientation::shares`] of each flat mode with the same l and parity. A
    /// rank finds only those of its own modes.
    shares: BTreeMap<Mode, OnceLock<Vec<[Complex64; 2]>>>,
}

impl Couplings {
    pub fn new(point_mass: &PointMass, modes: &[Mode]) -> Self {
        let (plane, orientation) = (point_mass.path.plane, point_mass.orientation);
        let mut flat = modes.to_vec();
        if orientation.is_some() {
            flat.dedup_by_key(|mode| mode.l);
            flat = flat.iter().flat_map(|mode| plane.modes_of_degree(mode.l)).collect();
        }
        let coupling = |mode| (mode, ModeCoupling::new(mode, plane, point_mass.mass()));
        let turned = modes.iter().filter(|_| orientation.is_some());
        let shares = turned.map(|&mode| (mode, OnceLock::new())).collect();
        Self { flat: flat.into_iter().map(coupling).collect(), orientation, shares }
    }

    /// `N` amplitudes for each of the sorted `modes`, from those that `of_flat` gives for a flat path.
    pub fn amplitudes<const N: usize>(
        &self,
        modes: &[Mode],
        of_flat: impl Fn(Mode, &ModeCoupling) -> [Complex64; N],
    ) -> Vec<[Complex64; N]> {
        let Some(orientation) = &self.orientation else {
            return modes.iter().map(|&mode| of_flat(mode, &self.flat[&mode])).collect();
        };
        let mut all = Vec::with_capacity(modes.len());
        for of_degree in modes.chunk_by(|a, b| a.l == b.l) {
            let l = of_degree[0].l;
            let flat = self.flat.range(Mode { m: 0, parity: Parity::Even, l }..);
            let flat = flat.take_while(|(mode, _)| mode.l == l);
            let flat: Vec<_> = flat.map(|(&mode, it)| (mode, of_flat(mode, it))).collect();
            for mode in of_degree {
                let alike = || flat.iter().filter(|(other, _)| other.parity == mode.parity);
                let find = || alike().map(|&(flat, _)| orientation.shares(mode.m, flat)).collect();
                let mut sums = [Complex64::ZERO; N];
                for ((flat, values), [direct, mirror]) in
                    alike().zip(self.shares[mode].get_or_init(find))
                {
                    for (sum, &value) in sums.iter_mut().zip(values) {
                        *sum += direct * value + mirror * flat.mirrored(value);
                    }
                }
                all.push(sums);
            }
        }
        all
    }
}

//! The waves of a tilted orbit, in the frame in which it is flat.
//!
//! There each mode's flux repeats with the radial period. A turned mode mixes all m of its l, which
//! beat against each other, so its mean over one period is not its mean over all time.

use ndarray::Array2;
use num_complex::Complex64;

use super::fluxes::{RadiatedByMode, fluxes_by_mode};
use super::record::RecordedObserver;
use super::run::AnalysedRun;
use crate::error::Result;
use crate::physics::Mode;
use crate::solver::series::{MASTER, MASTER_DOT};

/// The places of the run's modes that a flat mode enters, with the shares of its m and −m.
type ModeShares = Vec<(usize, [Complex64; 2])>;

pub struct OrbitalFrame {
    /// The modes in that frame.
    pub modes: Vec<Mode>,
    /// For each of them, unless the orbit is flat in the run's frame too.
    shares: Option<Vec<ModeShares>>,
}

impl OrbitalFrame {
    /// There is none if the orbit is tilted and an l of the run lacks some of its modes.
    pub fn of(run: &AnalysedRun) -> Option<Self> {
        let point_mass = run.orbit.as_ref()?.point_mass();
        let Some(orientation) = point_mass.orientation.filter(|_| point_mass.is_tilted()) else {
            return Some(Self { modes: run.modes.to_vec(), shares: None });
        };
        let mut degrees: Vec<u32> = run.modes.iter().map(|mode| mode.l).collect();
        degrees.dedup();
        let mut modes = Vec::new();
        for l in degrees {
            let has = |parity| run.modes.iter().any(|mode| (mode.l, mode.parity) == (l, parity));
            modes.extend(point_mass.path.plane.modes_of_degree(l).filter(|mode| has(mode.parity)));
        }
        let shares = |&flat: &Mode| {
            let column = |m: u32| run.modes.binary_search(&Mode { m, ..flat }).ok();
            (0..=flat.l).map(|m| Some((column(m)?, orientation.shares(m, flat)))).collect()
        };
        Some(Self { shares: Some(modes.iter().map(shares).collect::<Option<_>>()?), modes })
    }

    /// The series of each of its modes, from a table of the run's.
    pub fn series(&self, run: &AnalysedRun, table: &Array2<Complex64>) -> Vec<Vec<Complex64>> {
        let Some(shares) = &self.shares else {
            return table.columns().into_iter().map(|column| column.to_vec()).collect();
        };
        // Z_n = Σ_m conj(D_mn) Z_m, and D_(−m)n = (−1)^(m+n) conj D_m(−n).
        let of_flat = |(flat, shares): (&Mode, &ModeShares)| {
            let mut sums = vec![Complex64::ZERO; table.nrows()];
            for &(column, [direct, mirror]) in shares {
                let mirror = if flat.m == 0 { direct } else { mirror };
                let mirror = if run.modes[column].m == 0 { Complex64::ZERO } else { mirror };
                for (sum, &z) in sums.iter_mut().zip(table.column(column)) {
                    *sum += direct.conj() * z + flat.mirrored(mirror.conj() * z);
                }
            }
            sums
        };
        self.modes.iter().zip(shares).map(of_flat).collect()
    }

    /// The run's mean fluxes, with these weights of the rows in one period.
    pub fn means<'a>(
        &self,
        run: &AnalysedRun<'a>,
        observer: &'a RecordedObserver,
        weights: &[f64],
    ) -> Result<RadiatedByMode<'a>> {
        let series = |name| Ok(self.series(run, &run.record.table(observer, name)?));
        let (z, z_dot) = (series(MASTER)?, series(MASTER_DOT)?);
        let flat =
            fluxes_by_mode(&*run.record.equation, &self.modes, [&z, &z_dot, &z_dot], weights);
        let means = self.share_out(run, flat.into_iter()).into_iter();
        let (energy, angular_momentum) = means.map(|[e, j]| (e, j)).unzip();
        Ok(RadiatedByMode { observer, modes: run.modes, energy, angular_momentum })
    }

    /// The mean dE/dt and dJz/dt of the run's modes, from those of each mode in this frame.
    pub fn share_out(
        &self,
        run: &AnalysedRun,
        flat: impl Iterator<Item = [f64; 2]>,
    ) -> Vec<[f64; 2]> {
        let Some(shares) = &self.shares else { return flat.collect() };
        let mut means = vec![[0.0; 2]; run.modes.len()];
        for ((flat, [power, torque]), shares) in self.modes.iter().zip(flat).zip(shares) {
            for &(column, shares) in shares {
                let (mode, [direct, mirror]) = (run.modes[column], shares.map(|it| it.norm_sqr()));
                let parts = mode.parts() as f64 / flat.parts() as f64;
                means[column][0] += parts * (direct + mirror) * power;
                if flat.m > 0 {
                    let ratio = f64::from(mode.m) / f64::from(flat.m);
                    means[column][1] += ratio * (direct - mirror) * torque;
                }
            }
        }
        means
    }
}

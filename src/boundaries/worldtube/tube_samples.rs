//! Master functions sampled along a tube whose areal radius may drift.
//!
//! They are scalars on the (t, x) plane, so a sample is placed by its retarded time and its areal
//! radius alone, whatever the coordinates of the code that made it.

use num_complex::Complex64;

#[derive(Default)]
pub struct TubeSamples {
    /// Retarded times, which increase strictly.
    pub u: Vec<f64>,
    pub radius: Vec<f64>,
    /// By mode and then by sample.
    pub z: Vec<Vec<Complex64>>,
    /// ∂v Z likewise, if it is known.
    pub z_v: Option<Vec<Vec<Complex64>>>,
}

impl TubeSamples {
    pub fn select(&self, samples: &[usize]) -> Self {
        fn pick<T: Copy>(all: &[T], samples: &[usize]) -> Vec<T> {
            samples.iter().map(|&i| all[i]).collect()
        }
        let each = |all: &Vec<Vec<_>>| all.iter().map(|series| pick(series, samples)).collect();
        Self {
            u: pick(&self.u, samples),
            radius: pick(&self.radius, samples),
            z: each(&self.z),
            z_v: self.z_v.as_ref().map(each),
        }
    }

    /// Leaves out samples that lie closer than `least`, or much closer than their neighbours do:
    /// a spline through those would magnify their noise.
    pub fn thinned(&self, least: f64) -> Self {
        let (u, last) = (&self.u, self.u.len() - 1);
        // The least spacing at each sample is 0.3 of a neighbouring gap. Away from a wide gap it
        // shrinks by a quarter of the distance, in a sweep each way.
        let mut spacing = vec![0.999 * least; u.len()];
        for (from, to) in (0..last).map(|i| (i, i + 1)).chain((0..last).rev().map(|i| (i + 1, i))) {
            let gap = (u[to] - u[from]).abs();
            spacing[to] = spacing[to].max(0.3 * gap).max(spacing[from] - 0.25 * gap);
        }
        let mut kept = vec![0];
        for i in 1..last {
            if u[i] - u[kept[kept.len() - 1]] >= spacing[i] && u[last] - u[i] >= spacing[last] {
                kept.push(i);
            }
        }
        kept.push(last);
        self.select(&kept)
    }
}

//! What `rwz extract` prints about a worldtube.

use num_complex::Complex64;

use crate::boundaries::worldtube::{CceTube, MOrder, TubeHistory};
use crate::math::spline::{DEGREE, SplineBasis};
use crate::physics::Mode;
use crate::physics::sphere::Decomposition;

/// How many of the strongest modes are listed.
const LISTED: usize = 6;

pub struct TubeSummary<'a> {
    modes: &'a [Mode],
    peaks: Vec<f64>,
    /// Z and ∂t Z at each time, for the modes with l = 2.
    quadrupoles: Vec<Vec<[Complex64; 2]>>,
}

impl<'a> TubeSummary<'a> {
    pub fn new(modes: &'a [Mode]) -> Self {
        let quadrupoles = modes.iter().filter(|mode| mode.l == 2).map(|_| Vec::new()).collect();
        Self { modes, peaks: vec![0.0; modes.len()], quadrupoles }
    }

    pub fn add(&mut self, sphere: &Decomposition) {
        for (peak, z) in self.peaks.iter_mut().zip(&sphere.master) {
            *peak = peak.max(z.value.norm_sqr().sqrt());
        }
        for (series, z) in self.quadrupoles.iter_mut().zip(&sphere.master) {
            series.push([z.value, z.t]);
        }
    }

    /// ∂t Z is found from each time's data through Einstein's equations, so it matches the change
    /// of Z only as far as they are linear. This is the largest mismatch for l = 2, relative to
    /// the largest |∂t Z| + |Z|/r.
    fn residual(&self, times: &[f64], radius: f64) -> Option<f64> {
        let basis = SplineBasis::new(times, DEGREE);
        let (mut mismatch, mut scale) = (0.0_f64, 0.0_f64);
        for series in &self.quadrupoles {
            let rate = basis.fit(series.iter().map(|[_, z_t]| *z_t));
            for (span, z) in times.windows(2).zip(series.windows(2)) {
                let miss = z[1][0] - z[0][0] - basis.integral(&rate, span[0], span[1]);
                mismatch = mismatch.max(miss.norm() / (span[1] - span[0]));
                scale = scale.max(z[0][1].norm() + z[0][0].norm() / radius);
            }
        }
        // Below this, the modes are the round-off of the background.
        (scale > 1e-12).then(|| mismatch / scale)
    }

    pub fn text(&self, tube: &CceTube, history: &TubeHistory, spins: &[[f64; 3]]) -> String {
        let (times, last) = (&tube.times, spins.len() - 1);
        let order = match tube.options.m_order {
            Some(MOrder::Descending) => "descending",
            _ => "ascending",
        };
        let radius = tube.options.radius.unwrap_or_default();
        let mut rows = format!("{}, from t = {} to {}", times.len(), times[0], times[last]);
        if tube.replaced() > 0 {
            rows += &format!("; {} more were replaced by restarts", tube.replaced());
        }
        let ends = |values: &[f64]| format!("{:.8} first, {:.8} last", values[0], values[last]);
        let vector = |[x, y, z]: [f64; 3]| format!("({x:.2e}, {y:.2e}, {z:.6e})");
        let nonlinearity = history.nonlinearity.iter().copied().fold(0.0, f64::max);
        let mut lines = vec![
            ("worldtube", format!("coordinate radius {radius}, L = {}, m {order}", tube.band)),
            ("times", rows),
            ("modes", format!("l = 2 to {}, both parities", tube.decomposer.l_max())),
            ("areal radius", ends(&history.areal_radius)),
            ("mass", ends(&history.mass)),
            ("J", format!("{} first, {} last", vector(spins[0]), vector(spins[last]))),
            ("nonlinearity", format!("{nonlinearity:.2e} at most")),
        ];
        if let Some(residual) = self.residual(times, history.areal_radius[0]) {
            lines.push(("residual", format!("{residual:.2e} between ∂t Z and the change of Z")));
        }
        let mut strongest: Vec<_> = self.peaks.iter().zip(self.modes).collect();
        strongest.sort_by(|a, b| b.0.total_cmp(a.0));
        for (rank, (peak, mode)) in strongest.into_iter().take(LISTED).enumerate() {
            lines.push((if rank == 0 { "largest |Z|" } else { "" }, format!("{peak:.4e}  {mode}")));
        }
        lines.iter().map(|(name, value)| format!("{name:<14}{value}\n")).collect()
    }
}

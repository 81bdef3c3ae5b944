//! The coefficients of the master equation at many points, again and again.

use super::Background;

/// Evaluates [`WaveOperator::coefficients`](super::WaveOperator::coefficients) at fixed points.
pub struct OperatorSampler {
    background: Background,
    xs: Vec<f64>,
}

impl OperatorSampler {
    pub fn new(background: &Background, xs: &[f64]) -> Self {
        Self { background: background.clone(), xs: xs.to_vec() }
    }

    pub fn sample(&self, t: f64, mut out: [&mut [f64]; 6]) {
        for (point, &x) in self.xs.iter().enumerate() {
            for (row, value) in out.iter_mut().zip(self.background.operator(t, x).coefficients()) {
                row[point] = value;
            }
        }
    }
}

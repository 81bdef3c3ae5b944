//! Gregory's quadrature: the sum of equally spaced samples, corrected at both ends.

use std::sync::LazyLock;

use super::lagrange::uniform_weights;

/// The samples at each end that the correction uses, and the order of the rule.
pub const CORRECTED: usize = 10;

/// What to add to the weight 1 of the sample `depth` places from an end.
pub fn end_correction(depth: usize) -> f64 {
    // Euler and Maclaurin's series in the Taylor coefficients at the end: −1/2, and B_2k/2k.
    const SERIES: [f64; CORRECTED] = [
        -0.5,
        1.0 / 12.0,
        0.0,
        -1.0 / 120.0,
        0.0,
        1.0 / 252.0,
        0.0,
        -1.0 / 240.0,
        0.0,
        1.0 / 132.0,
    ];
    static CORRECTIONS: LazyLock<[f64; CORRECTED]> = LazyLock::new(|| {
        let taylor = uniform_weights(CORRECTED, 0.0, CORRECTED);
        std::array::from_fn(|i| {
            taylor.iter().zip(SERIES).map(|(row, factor)| row[i] * factor).sum()
        })
    });
    if depth < CORRECTED { CORRECTIONS[depth] } else { 0.0 }
}

/// The integral of a series that arrives a sample at a time, for unit spacing.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct RunningIntegral {
    sum: f64,
    /// The newest first.
    recent: [f64; CORRECTED],
}

impl RunningIntegral {
    /// Adds sample number `index`, counted from 0.
    pub fn push(&mut self, index: u64, sample: f64) {
        self.sum += sample * (1.0 + end_correction(index as usize));
        self.recent.copy_within(..CORRECTED - 1, 1);
        self.recent[0] = sample;
    }

    /// The integral up to the newest sample: 0 after the first, and of full order from the tenth.
    pub fn value(&self, newest_index: u64) -> f64 {
        let correction = |depth: usize| self.recent[depth] * end_correction(depth);
        if newest_index == 0 { 0.0 } else { self.sum + (0..CORRECTED).map(correction).sum::<f64>() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_polynomial_of_degree_nine_is_exact() {
        let mut integral = RunningIntegral::default();
        (0..=13).for_each(|i| integral.push(i, (i as f64 - 3.0).powi(9)));
        let exact = (1e10 - 3f64.powi(10)) / 10.0;
        assert!((integral.value(13) / exact - 1.0).abs() < 1e-13);
    }
}

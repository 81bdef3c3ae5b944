//! Evaluates the coefficients of the master equation on a grid, at each new time.

use super::{Background, Slicing};
use crate::math::expression::BatchProgram;

/// Evaluates [`WaveOperator::coefficients`](super::WaveOperator::coefficients) at fixed points.
/// A point's bits do not depend on the other points.
pub struct OperatorSampler {
    /// The coefficients at the points where they never change.
    constant: Vec<(usize, [f64; 6])>,
    /// The other points, and the program that evaluates the coefficients there.
    changing: Vec<usize>,
    program: Option<BatchProgram>,
}

impl OperatorSampler {
    pub fn new(background: &Background, xs: &[f64]) -> Self {
        let (constant, changing): (Vec<usize>, Vec<usize>) =
            (0..xs.len()).partition(|&point| background.is_stationary_at(xs[point]));
        let coefficients =
            |point: usize| (point, background.operator(0.0, xs[point]).coefficients());
        let changing_xs: Vec<f64> = changing.iter().map(|&point| xs[point]).collect();
        Self {
            constant: constant.into_iter().map(coefficients).collect(),
            changing,
            program: program(background, &changing_xs),
        }
    }

    /// An upper bound on the memory that a sampler takes for each point.
    pub fn bytes_per_point(background: &Background) -> usize {
        8 * (1 + program(background, &[]).map_or(0, |program| program.width()).max(6))
    }

    /// Writes each of the six coefficients at every point.
    pub fn sample(&self, t: f64, mut out: [&mut [f64]; 6]) {
        for (point, values) in &self.constant {
            out.iter_mut().zip(values).for_each(|(row, &value)| row[*point] = value);
        }
        if let Some(program) = &self.program {
            program.evaluate(t, |coefficient, first, values| {
                let (row, points) =
                    (&mut *out[coefficient], &self.changing[first..][..values.len()]);
                if points[values.len() - 1] - points[0] < values.len() {
                    row[points[0]..][..values.len()].copy_from_slice(values);
                } else {
                    points.iter().zip(values).for_each(|(&point, &value)| row[point] = value);
                }
            });
        }
    }
}

fn program(background: &Background, xs: &[f64]) -> Option<BatchProgram> {
    match &background.slicing {
        Slicing::Custom(slicing) if !slicing.stationary => {
            Some(BatchProgram::new(&slicing.coefficients(), xs))
        }
        _ => None,
    }
}

//! Smooth approximations of δ and δ'.
//!
//! δ = P(s) exp(−s²/2)/(σ √2π) with s = (x − x_p)/σ. The polynomial makes the moments 1 to 11 vanish,
//! so the field away from the particle has an error of order σ¹².

use std::f64::consts::TAU;
use std::ops::Range;

use crate::solver::Grid;

/// P = Σ_{k<6} (−1/2)^k He_2k(s)/k!, in powers of s², times 3840.
const POLYNOMIAL: [f64; 6] = [10395.0, -17325.0, 6930.0, -990.0, 55.0, -1.0];
/// In σ: δ is cut off where it falls below 1e-15.
const CUT_OFF: f64 = 10.0;
/// In σ: δ disturbs an observer where it is above 1e-5.
const FELT: f64 = 6.5;

pub struct SmoothedDelta {
    grid: Grid,
    /// σ in cells.
    width: f64,
    /// The Gaussian of a particle that sits on a grid point, at the points 0, 1, … away from it.
    bell: Vec<f64>,
}

impl SmoothedDelta {
    pub fn new(grid: Grid, width: f64) -> Self {
        let norm = 3840.0 * width * grid.spacing::<f64>() * TAU.sqrt();
        let bell = (0..=(CUT_OFF * width).ceil() as u32)
            .map(|offset| libm::exp(-0.5 * (f64::from(offset) / width).powi(2)) / norm);
        Self { grid, width, bell: bell.collect() }
    }

    /// The distance in x beyond which δ is zero.
    pub fn reach(&self) -> f64 {
        self.bell.len() as f64 * self.grid.spacing::<f64>()
    }

    /// The distance in x beyond which an observer does not notice δ.
    pub fn felt_width(&self) -> f64 {
        FELT * self.width * self.grid.spacing::<f64>()
    }

    /// The first grid point that a particle at `x` touches, and δ and δ' from there on; `None` unless
    /// it touches one of `points`.
    pub fn shapes(&self, x: f64, points: &Range<usize>) -> Option<(usize, [Vec<f64>; 2])> {
        let (spacing, per_cell) = (self.grid.spacing::<f64>(), self.width.recip());
        let place = (x - self.grid.inner) / spacing;
        let (nearest, half) = (place.round(), self.bell.len() - 1);
        let lowest = nearest - half as f64;
        let (first, last) = (lowest.max(0.0), (nearest + half as f64).min(self.grid.cells as f64));
        if first > last || first >= points.end as f64 || last < points.start as f64 {
            return None;
        }

        // exp(−(j − d)²/2w²) = exp(−j²/2w²) exp(d/w²)^j exp(−d²/2w²): two exponentials serve all j.
        let shift = (place - nearest) * per_cell;
        let outwards = libm::exp(shift * per_cell);
        let inwards = outwards.recip();
        let mut delta = vec![0.0; 2 * half + 1];
        let (mut above, mut below) = [libm::exp(-0.5 * shift * shift); 2].into();
        for (offset, bell) in self.bell.iter().enumerate() {
            (delta[half + offset], delta[half - offset]) = (bell * above, bell * below);
            (above, below) = (above * outwards, below * inwards);
        }
        delta.truncate((last - lowest) as usize + 1);
        delta.drain(..(first - lowest) as usize);

        let mut slope = vec![0.0; delta.len()];
        let (start, per_length) = (first - place, per_cell / spacing);
        for (index, (delta, slope)) in (0..).zip(delta.iter_mut().zip(&mut slope)) {
            let s = (start + f64::from(index)) * per_cell;
            let (mut value, mut derivative) = (0.0, 0.0);
            for coefficient in POLYNOMIAL.iter().rev() {
                derivative = derivative * (s * s) + value;
                value = value * (s * s) + coefficient;
            }
            *slope = *delta * (2.0 * derivative - value) * s * per_length;
            *delta *= value;
        }
        Some((first as usize, [delta, slope]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const GRID: Grid = Grid { inner: 1.0, outer: 21.0, cells: 200 };
    const ALL: Range<usize> = 0..201;

    #[test]
    fn the_shapes_act_on_polynomials_as_delta_and_its_derivative() {
        for x in [10.0, 10.049, 12.3456] {
            let (first, shapes) = SmoothedDelta::new(GRID, 2.5).shapes(x, &ALL).unwrap();
            for power in 0..12 {
                let [delta, slope] = shapes.each_ref().map(|shape| -> f64 {
                    let test = |i: usize| (GRID.x::<f64>(first + i) - x + 1.0).powi(power);
                    shape.iter().enumerate().map(|(i, value)| value * test(i) * 0.1).sum()
                });
                assert!((delta - 1.0).abs() < 1e-10, "{power}: {delta}");
                assert!((slope + f64::from(power)).abs() < 1e-9, "{power}: {slope}");
            }
        }
    }

    #[test]
    fn the_edges_clip_the_shapes() {
        let smoothed = SmoothedDelta::new(GRID, 2.5);
        let (_, [whole, _]) = smoothed.shapes(10.02, &ALL).unwrap();
        let (first, [clipped, _]) = smoothed.shapes(0.52, &ALL).unwrap();
        assert_eq!((first, clipped.len()), (0, 21));
        assert!(clipped.iter().zip(&whole[30..]).all(|(a, b)| (a - b).abs() < 1e-12));
        let (first, [clipped, _]) = smoothed.shapes(21.0, &ALL).unwrap();
        assert_eq!(first + clipped.len(), GRID.points());
        assert!(smoothed.shapes(GRID.inner - smoothed.reach(), &ALL).is_none());
        // The particle touches the points 65 to 115.
        let touches = |points| smoothed.shapes(10.02, &points).is_some();
        assert_eq!([0..65, 0..66, 115..200, 116..200].map(touches), [false, true, true, false]);
    }
}

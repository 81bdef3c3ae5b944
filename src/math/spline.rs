//! Interpolating B-splines through uneven samples (de Boor, A Practical Guide to Splines).

use super::Linear;
use super::quadrature::gauss_nodes;

/// The degree wherever there are samples enough.
pub const DEGREE: usize = 11;

type SplineRow = [f64; DEGREE + 1];

/// The splines that interpolate at given times, and the factorised matrix that finds one.
pub struct SplineBasis {
    degree: usize,
    knots: Vec<f64>,
    /// The first column of each row, and its entries of L and U.
    factors: Vec<(usize, SplineRow)>,
}

/// The basis functions at one time.
pub struct SplinePoint<'a> {
    basis: &'a SplineBasis,
    first: usize,
    /// The B-splines of each degree that do not vanish here.
    values: [SplineRow; DEGREE + 1],
}

impl SplineBasis {
    /// `times` increase strictly. Fewer than `degree` + 1 of them lower the degree.
    pub fn new(times: &[f64], degree: usize) -> Self {
        let (count, degree) = (times.len(), degree.min(times.len() - 1));
        // Averages of neighbouring times make the matrix regular, however uneven they are.
        let mut knots = vec![times[0]; degree + 1];
        let average = |i: usize| times[i..i + degree].iter().sum::<f64>() / degree as f64;
        knots.extend((1..count - degree).map(average));
        knots.resize(count + degree + 1, times[count - 1]);
        let mut basis = Self { degree, knots, factors: Vec::with_capacity(count) };
        for (i, &time) in times.iter().enumerate() {
            let place = basis.at(time);
            let (first, mut row) = (place.first, place.values[degree]);
            // The matrix is totally positive, so elimination needs no pivots.
            for j in first..i {
                let (start, above) = &basis.factors[j];
                row[j - first] /= above[j - start];
                for column in j + 1..=start + degree {
                    row[column - first] -= row[j - first] * above[column - start];
                }
            }
            basis.factors.push((first, row));
        }
        basis
    }

    /// The coefficients of the spline through `values`.
    pub fn fit<V: Linear>(&self, values: impl IntoIterator<Item = V>) -> Vec<V> {
        let mut c: Vec<V> = values.into_iter().collect();
        for (i, &(first, row)) in self.factors.iter().enumerate() {
            c[i] = (first..i).fold(c[i], |rest, j| rest - c[j] * row[j - first]);
        }
        for (i, &(first, row)) in self.factors.iter().enumerate().rev() {
            let right = i + 1..=first + self.degree;
            c[i] = right.fold(c[i], |rest, j| rest - c[j] * row[j - first]) / row[i - first];
        }
        c
    }

    /// The coefficients of the spline that is closest to `values`, each measured in its `scale`.
    /// `times` must include those of the basis. Givens rotations keep the matrix banded.
    pub fn least_squares(&self, times: &[f64], values: &[f64], scales: &[f64]) -> Vec<f64> {
        let (count, degree) = (self.factors.len(), self.degree);
        let (mut upper, mut c) = (vec![[0.0; DEGREE + 1]; count], vec![0.0; count]);
        for ((&time, value), scale) in times.iter().zip(values).zip(scales) {
            let place = self.at(time);
            let (mut row, mut rest) = (place.values[degree].map(|b| b / scale), value / scale);
            for j in 0..=degree {
                let (above, c) = (&mut upper[place.first + j], &mut c[place.first + j]);
                let length = (above[0] * above[0] + row[j] * row[j]).sqrt();
                if length > 0.0 {
                    let (cosine, sine) = (above[0] / length, row[j] / length);
                    let pairs = above.iter_mut().zip(&mut row[j..=degree]);
                    for (a, b) in pairs.chain([(c, &mut rest)]) {
                        (*a, *b) = (cosine * *a + sine * *b, cosine * *b - sine * *a);
                    }
                }
            }
        }
        for (i, row) in upper.iter().enumerate().rev() {
            let known: f64 = row[1..].iter().zip(&c[i + 1..]).map(|(u, c)| u * c).sum();
            c[i] = (c[i] - known) / row[0];
        }
        c
    }

    pub fn at(&self, time: f64) -> SplinePoint<'_> {
        self.on_piece(time, time)
    }

    /// The polynomial piece that contains `within`, taken at `time`. The end pieces continue.
    pub fn on_piece(&self, within: f64, time: f64) -> SplinePoint<'_> {
        let Self { degree, ref knots, .. } = *self;
        let first = knots[degree + 1..knots.len() - degree - 1].partition_point(|&k| k <= within);
        let mut values = [[0.0; DEGREE + 1]; DEGREE + 1];
        values[0][0] = 1.0;
        for order in 1..=degree {
            for j in 0..order {
                let right = first + degree + 1 + j;
                let share = values[order - 1][j] / (knots[right] - knots[right - order]);
                values[order][j] += share * (knots[right] - time);
                values[order][j + 1] = share * (time - knots[right - order]);
            }
        }
        SplinePoint { basis: self, first, values }
    }

    /// The integral of a spline over a span of about one sample.
    pub fn integral<V: Linear>(&self, coefficients: &[V], from: f64, to: f64) -> V {
        gauss_nodes(from, to)
            .fold(V::default(), |sum, (time, w)| sum + self.at(time).value(coefficients) * w)
    }
}

impl SplinePoint<'_> {
    pub fn value<V: Linear>(&self, coefficients: &[V]) -> V {
        self.combine(self.basis.degree, &coefficients[self.first..])
    }

    /// Fills `terms` with the Taylor coefficients in s of the spline at time + s `step`.
    pub fn taylor<V: Linear>(&self, coefficients: &[V], step: f64, terms: &mut [V]) {
        let (degree, knots) = (self.basis.degree, &self.basis.knots[self.first..]);
        let mut local = [V::default(); DEGREE + 1];
        local[..=degree].copy_from_slice(&coefficients[self.first..=self.first + degree]);
        terms.fill(V::default());
        for (k, term) in terms.iter_mut().enumerate().take(degree + 1) {
            let order = degree - k;
            *term = self.combine(order, &local);
            // A derivative is a spline of one degree less.
            for j in 0..order {
                let span = (knots[degree + 1 + j] - knots[k + 1 + j]) * (k + 1) as f64;
                local[j] = (local[j + 1] - local[j]) * (order as f64 * step / span);
            }
        }
    }

    fn combine<V: Linear>(&self, degree: usize, local: &[V]) -> V {
        self.values[degree][..=degree].iter().zip(local).fold(V::default(), |s, (&b, &c)| s + c * b)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn uneven_samples_are_interpolated_at_twelfth_order() {
        let error = |count: u32| {
            let uneven = |i: u32| (f64::from(i) + 0.3 * f64::from(i % 3)) * 18.0 / f64::from(count);
            let times: Vec<f64> = (0..=count).map(uneven).collect();
            let basis = SplineBasis::new(&times, DEGREE);
            let spline = basis.fit(times.iter().map(|time| time.sin()));
            let errors = (0..500).map(|i| f64::from(i) * 0.036).map(|time| {
                let mut terms = [0.0; 3];
                basis.at(time).taylor(&spline, 0.01, &mut terms);
                let exact = [time.sin(), 0.01 * time.cos(), -5e-5 * time.sin()];
                terms.iter().zip(exact).map(|(term, exact)| (term - exact).abs()).sum::<f64>()
            });
            errors.fold(0.0, f64::max)
        };
        let (coarse, fine) = (error(36), error(72));
        assert!(fine < 1e-9 && (coarse / fine).log2() > 11.0, "{coarse:e}, {fine:e}");
    }
}

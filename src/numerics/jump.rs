//! A solution that jumps across a moving point, and stencils that reach across it.
//!
//! Near the point, Z = Z_inner + θ(x − x_p) J. The jump J solves the homogeneous equation
//!
//! ```text
//! ∂t² J = c1 ∂t J' + c2 J'' + c3 ∂t J + c4 J' − W J
//! ```
//!
//! and is fixed by J and J' on the worldline. It is found as a polynomial of total degree 8 in the
//! time h and the distance ξ from the point's present place. A higher degree is worse on plunges,
//! where J is singular about M away. The grid holds the true field, and a stencil at point i is
//! right if it adds Σ_j D_ij (s_i − s_j) J(ξ_j), with s = 1 beyond the point and 0 before it.

use std::array::from_fn;
use std::ops::Range;

use super::{Edge, LANES, Number, Scheme};
use crate::math::power_series::{PowerSeries, TERMS, powers};

/// The terms that the equation's coefficients need.
pub const COEFFICIENT_TERMS: usize = TERMS - 2;
const LOW: usize = COEFFICIENT_TERMS;

/// One number for each function of a strip.
pub type Lanes = [f64; LANES];
/// In powers of ξ or of h.
pub type LanePolynomial = [Lanes; TERMS];

#[inline(always)]
pub fn add_scaled(sum: &mut Lanes, term: &Lanes, factor: f64) {
    for lane in 0..LANES {
        sum[lane] += term[lane] * factor;
    }
}

#[inline(always)]
fn subtract_product(sum: &mut Lanes, first: &Lanes, second: &Lanes) {
    for lane in 0..LANES {
        sum[lane] -= first[lane] * second[lane];
    }
}

/// Σ_k `weights[k]` `polynomial[k]`.
#[inline(always)]
pub fn weighted(polynomial: &LanePolynomial, weights: &[f64; TERMS]) -> Lanes {
    let mut sum = [0.0; LANES];
    for k in 0..TERMS {
        add_scaled(&mut sum, &polynomial[k], weights[k]);
    }
    sum
}

/// The part of the equation that all functions share, about the point at one time.
///
/// With X(h) the point's displacement, w = dX/dh and η = ξ − X, the jump Q(h, η) obeys
///
/// ```text
/// (c2 − c1 w − w²) Q_ηη = Q_hh − (c1 + 2w) Q_hη − c3 Q_h + (c3 w − dw/dh − c4) Q_η + W Q
/// ```
///
/// The factor on the left is positive on any timelike path.
pub struct JumpEquation {
    speed: f64,
    /// c1 to c4, for each power of ξ.
    fixed: [[f64; 4]; LOW],
    /// The factors of Q_hη, Q_ηη, Q_h and Q_η when all terms stand on the right, by power of η and h.
    moving: [[[f64; 4]; LOW]; LOW],
    /// For each power of η, the series in h that each power of ξ gives it.
    substitution: [[PowerSeries; LOW]; LOW],
}

impl JumpEquation {
    /// `path` is x_p in powers of h, and `fixed` holds c1 to c4 for each power of ξ.
    pub fn new(path: PowerSeries, fixed: [[f64; 4]; LOW]) -> Self {
        let (displacement, w) = (path + -path.0[0], path.derivative());
        let mut power = PowerSeries::default() + 1.0;
        let mut substitution = [[PowerSeries::default(); LOW]; LOW];
        for p in 0..LOW {
            let mut binomial = 1.0;
            for k in 0..LOW - p {
                substitution[k][k + p] = power * binomial;
                binomial = binomial * (k + p + 1) as f64 / (k + 1) as f64;
            }
            power = power * displacement;
        }
        let moving = from_fn(|k| {
            let mut c = [PowerSeries::default(); 4];
            for n in k..LOW {
                c = from_fn(|i| c[i] + substitution[k][n] * fixed[n][i]);
            }
            let mut factors = [-c[0], c[0] * w - c[1], -c[2], c[2] * w - c[3]];
            if k == 0 {
                let own = [w * -2.0, w * w, PowerSeries::default(), -w.derivative()];
                factors = from_fn(|i| factors[i] + own[i]);
            }
            from_fn(|j| factors.map(|factor| factor.0[j]))
        });
        Self { speed: w.0[0], fixed, moving, substitution }
    }

    /// `potential` is W in powers of ξ, and `data` are J and J' on the worldline in powers of h.
    #[inline(always)]
    pub fn solve(&self, potential: &[Lanes; LOW], data: &[LanePolynomial; 2]) -> Jump {
        let q = self.outwards(potential, data);
        let mut p = [[[0.0; LANES]; TERMS]; TERMS];
        for k in 0..TERMS {
            p[0][k] = q[k][0];
            if k + 1 < TERMS {
                p[1][k] = q[k][1];
                add_scaled(&mut p[1][k], &q[k + 1][0], -self.speed * (k + 1) as f64);
            }
        }
        for j in 0..LOW {
            for k in 0..LOW - j {
                let (mut sum, rate) = ([0.0; LANES], (j + 1) as f64);
                for (n, [c1, c2, c3, c4]) in self.fixed[..=k].iter().enumerate() {
                    let (i, slope) = (k - n, (k - n + 1) as f64);
                    add_scaled(&mut sum, &p[j + 1][i + 1], c1 * rate * slope);
                    add_scaled(&mut sum, &p[j][i + 2], c2 * slope * (slope + 1.0));
                    add_scaled(&mut sum, &p[j + 1][i], c3 * rate);
                    add_scaled(&mut sum, &p[j][i + 1], c4 * slope);
                    subtract_product(&mut sum, &potential[n], &p[j][i]);
                }
                add_scaled(&mut p[j + 2][k], &sum, (rate * (rate + 1.0)).recip());
            }
        }
        Jump(p)
    }

    /// Q by power of η and h. The term η^k h^j of its equation holds one unknown, that of η^(k+2) h^j.
    #[inline(always)]
    fn outwards(
        &self,
        potential: &[Lanes; LOW],
        data: &[LanePolynomial; 2],
    ) -> [LanePolynomial; TERMS] {
        let mut q = [[[0.0; LANES]; TERMS]; TERMS];
        q[..2].copy_from_slice(data);
        // −W, likewise.
        let mut pull = [[[0.0; LANES]; LOW]; LOW];
        for k in 0..LOW {
            for j in 0..LOW - k {
                for (term, series) in potential[k..=k + j].iter().zip(&self.substitution[k][k..]) {
                    add_scaled(&mut pull[k][j], term, -series.0[j]);
                }
                let mut sum = [0.0; LANES];
                add_scaled(&mut sum, &q[k][j + 2], ((j + 1) * (j + 2)) as f64);
                for (a, pull) in pull[..=k].iter().enumerate() {
                    let (i, slope) = (k - a, (k - a + 1) as f64);
                    for (b, [mixed, second, of_rate, of_slope]) in
                        self.moving[a][..=j].iter().enumerate()
                    {
                        // The unknown is still 0, so its own term adds nothing.
                        let (n, rate, mut part) = (j - b, (j - b + 1) as f64, [0.0; LANES]);
                        add_scaled(&mut part, &q[i + 1][n + 1], mixed * slope * rate);
                        add_scaled(&mut part, &q[i + 2][n], second * slope * (slope + 1.0));
                        add_scaled(&mut part, &q[i][n + 1], of_rate * rate);
                        add_scaled(&mut part, &q[i + 1][n], of_slope * slope);
                        subtract_product(&mut part, &pull[b], &q[i][n]);
                        add_scaled(&mut sum, &part, 1.0);
                    }
                }
                let factor = self.moving[0][0][1] * ((k + 1) * (k + 2)) as f64;
                add_scaled(&mut q[k + 2][j], &sum, -factor.recip());
            }
        }
        q
    }
}

/// J, by power of h and of ξ.
#[derive(Default)]
pub struct Jump([LanePolynomial; TERMS]);

impl Jump {
    /// The jumps of Z, Z' and ∂t Z + `damping` Z in powers of ξ, where h^j stands for `weights[j]`.
    #[inline(always)]
    pub fn fields(&self, weights: &[f64; TERMS], damping: f64) -> [LanePolynomial; 3] {
        let [mut z, mut y, mut v] = [[[0.0; LANES]; TERMS]; 3];
        for k in 0..TERMS {
            for j in 0..TERMS - k {
                add_scaled(&mut z[k], &self.0[j][k], weights[j]);
                if j > 0 {
                    add_scaled(&mut v[k], &self.0[j][k], weights[j - 1] * j as f64);
                }
            }
            add_scaled(&mut v[k], &z[k], damping);
            if k > 0 {
                add_scaled(&mut y[k - 1], &z[k], k as f64);
            }
        }
        [z, y, v]
    }
}

/// Where the point is among the grid's.
#[derive(Clone, Copy)]
pub struct JumpPlace {
    /// Its fractional index.
    pub index: f64,
    pub spacing: f64,
}

impl JumpPlace {
    /// Whether a place with this index lies on the outer side.
    pub fn is_beyond(&self, index: f64) -> bool {
        index > self.index
    }

    /// s.
    fn side(&self, point: usize) -> f64 {
        f64::from(self.is_beyond(point as f64))
    }

    /// The grid points within about `reach` of it.
    pub fn points_within(&self, reach: usize, points: usize) -> Range<usize> {
        let split = (self.index + 1.0) as usize;
        split.saturating_sub(reach)..(split + reach).min(points)
    }

    /// The weights of a jump's polynomial in what takes a point's value to the outer or inner side.
    pub fn continuation(&self, point: usize, is_outer: bool) -> Option<[f64; TERMS]> {
        let change = f64::from(is_outer) - self.side(point);
        let distance = (point as f64 - self.index) * self.spacing;
        (change != 0.0).then(|| powers(distance).map(|power| power * change))
    }
}

/// Grid points, each with the weights of a jump's polynomial in its correction.
pub type Corrections = Vec<(usize, [f64; TERMS])>;

impl<T: Number> Scheme<T> {
    /// Of the first derivative.
    pub fn derivative_corrections(&self, place: JumpPlace) -> Corrections {
        let weight =
            |distance: usize| (self.difference[distance - 1] * self.per_difference).value();
        self.corrections(place, self.order / 2, |distance| [-weight(distance), weight(distance)])
    }

    /// Of the dissipation, and of the points that change sides as the point moves on to `next`.
    pub fn corrections_after_step(&self, place: JumpPlace, next: JumpPlace) -> Corrections {
        let weights = |distance: usize| [self.filter[distance].value(); 2];
        let mut all = self.corrections(place, self.order / 2 + 1, weights);
        for point in place.points_within(self.reach(), self.points) {
            let change = place.continuation(point, next.is_beyond(point as f64));
            all.extend(change.map(|weights| (point, weights)));
        }
        all
    }

    /// Of a stencil with these `weights` of the two points at each distance up to `reach`. A ghost
    /// point stands for the points that it is extrapolated from.
    fn corrections(
        &self,
        place: JumpPlace,
        reach: usize,
        weights: impl Fn(usize) -> [f64; 2],
    ) -> Corrections {
        let last = self.points - 1;
        let of_point = |point: usize| {
            let (mut sums, is_outer) = (None, place.is_beyond(point as f64));
            let mut add = |other: usize, weight: f64| {
                if let Some(powers) = place.continuation(other, is_outer) {
                    let sums: &mut [f64; TERMS] = sums.get_or_insert_default();
                    sums.iter_mut().zip(powers).for_each(|(sum, power)| *sum += weight * power);
                }
            };
            for distance in 1..=reach {
                for (edge, weight) in Edge::BOTH.into_iter().zip(weights(distance)) {
                    let room = [point, last - point][edge as usize];
                    let Some(ghost) = distance.checked_sub(room + 1) else {
                        add(edge.point(room - distance, self.points), weight);
                        continue;
                    };
                    for depth in 0..=self.order {
                        let share = self.extrapolation[depth][ghost].value();
                        add(edge.point(depth, self.points), weight * share);
                    }
                }
            }
            Some((point, sums?))
        };
        let is_inside =
            place.points_within(self.order + 1, self.points).len() == 2 * self.order + 2;
        let widest = if is_inside { reach } else { self.order + 1 };
        place.points_within(widest, self.points).filter_map(of_point).collect()
    }
}

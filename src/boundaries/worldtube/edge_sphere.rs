//! Carries master functions from a drifting tube to the fixed sphere of the inner edge.

use ndarray::Array1;
use num_complex::Complex64;

use super::TubeSamples;
use crate::geometry::tortoise_radius;
use crate::math::Dual;
use crate::math::ode::rk4_step;
use crate::math::quadrature::gauss_nodes;
use crate::math::spline::{DEGREE, SplineBasis};
use crate::physics::Mode;
use crate::physics::potential::scaled_potential;
use crate::physics::sphere::RiemannGreenFunction;

/// A tube whose radius differs from the edge's by less than this share does not drift.
pub const ROUND_OFF: f64 = 1e-9;

/// Beyond this l, round-off ruins the expansion of an outgoing wave in 1/r.
pub const MAX_L_WITHOUT_SLOPE: u32 = 30;

/// The sphere on which the inner edge lies.
pub struct EdgeSphere {
    pub mass: f64,
    pub radius: f64,
    pub modes: Vec<Mode>,
    greens: Vec<RiemannGreenFunction>,
}

/// Z on the edge and at null infinity, at the same retarded times.
pub struct OutgoingWave {
    pub on_edge: Vec<Complex64>,
    pub far_away: Vec<Complex64>,
}

impl EdgeSphere {
    /// `modes` are sorted.
    pub fn new(mass: f64, radius: f64, modes: &[Mode]) -> Self {
        let mut greens: Vec<RiemannGreenFunction> = Vec::new();
        for &mode in modes {
            if !greens.iter().rev().take(2).any(|green| green.serves(mode)) {
                greens.push(RiemannGreenFunction::new(mode, mass, radius));
            }
        }
        Self { mass, radius, modes: modes.to_vec(), greens }
    }

    /// Refuses a radius from which data cannot be carried to the edge.
    pub fn check_drift(&self, radius: f64) -> Result<(), String> {
        let l = self.modes[self.modes.len() - 1].l;
        let reach = RiemannGreenFunction::reach(l, self.mass, self.radius);
        match (radius - self.radius).abs() <= reach {
            true => Ok(()),
            false => Err(format!(
                "the tube's areal radius is {radius:.6}, but for l = {l} it must stay within \
                 {reach:.3} of {}",
                self.radius
            )),
        }
    }

    /// The advanced time at which an outgoing ray is at `radius`, minus that at the edge: 2 Δr*.
    pub fn lead(&self, radius: f64) -> f64 {
        2.0 * (tortoise_radius(self.mass, radius) - tortoise_radius(self.mass, self.radius))
    }

    fn drifts(&self, tube: &TubeSamples) -> bool {
        tube.radius.iter().any(|r| (r - self.radius).abs() > ROUND_OFF * self.radius)
    }

    /// The last retarded time at which the data determine Z on the edge.
    pub fn last_time(&self, tube: &TubeSamples) -> f64 {
        let last = tube.u.len() - 1;
        match self.drifts(tube) && tube.z_v.is_some() {
            true => tube.u[last] + self.lead(tube.radius[last]).min(0.0),
            false => tube.u[last],
        }
    }

    /// Retarded times up to [`Self::last_time`], and each mode's Z on the edge at those times.
    pub fn receive(&self, tube: TubeSamples) -> (Vec<f64>, Vec<Vec<Complex64>>) {
        if !self.drifts(&tube) {
            return (tube.u, tube.z);
        }
        if tube.z_v.is_some() {
            let end = self.last_time(&tube);
            let covered = tube.u.windows(2).take_while(|pair| (pair[0] + pair[1]) / 2.0 <= end);
            let times: Vec<f64> = covered.map(|pair| pair[0]).chain([end]).collect();
            let values = self.solve_sideways(&tube, &times);
            return (times, values);
        }
        let basis = SplineBasis::new(&tube.u, DEGREE);
        let radius = basis.fit(tube.radius.iter().copied());
        let carry = |(mode, z): (&Mode, &Vec<Complex64>)| {
            let z = basis.fit(z.iter().copied());
            let wave = self.outgoing_wave(*mode, &tube.u, |u| {
                let place = basis.at(u);
                (place.value(&radius), place.value(&z))
            });
            wave.on_edge
        };
        let values = self.modes.iter().zip(&tube.z).map(carry).collect();
        (tube.u, values)
    }

    /// Each mode's Z on the edge at some retarded times, from Z and ∂v Z on the tube. This is exact.
    pub fn solve_sideways(&self, tube: &TubeSamples, times: &[f64]) -> Vec<Vec<Complex64>> {
        let basis = SplineBasis::new(&tube.u, DEGREE);
        let lead = basis.fit(tube.radius.iter().map(|&radius| self.lead(radius)));
        // The lead at a time, and dv/du.
        let lead_at = |u: f64| {
            let mut terms = [0.0; 2];
            basis.at(u).taylor(&lead, 1.0, &mut terms);
            (terms[0], 1.0 + terms[1])
        };
        let fit = |all: &[Vec<Complex64>]| -> Vec<_> {
            all.iter().map(|series| basis.fit(series.iter().copied())).collect()
        };
        let (z, z_v) = (fit(&tube.z), fit(tube.z_v.as_ref().expect("the tube has ∂v Z")));
        let green_of = |mode: &Mode| self.greens.iter().position(|green| green.serves(*mode));
        let green_of: Vec<usize> = self.modes.iter().filter_map(green_of).collect();

        let mut values = vec![Vec::with_capacity(times.len()); z.len()];
        let mut sums = vec![Complex64::ZERO; z.len()];
        for &start in times {
            // The ingoing ray meets the tube where u + lead(u) = start.
            let finish = (0..6).fold(start, |u, _| {
                let (lead, slope) = lead_at(u);
                u - (u + lead - start) / slope
            });
            let index = |u: f64| tube.u.partition_point(|&sample| sample < u);
            let panels = 1 + index(start).abs_diff(index(finish)) / 3;
            let border = |panel: usize| start + (finish - start) * panel as f64 / panels as f64;
            let place = basis.at(start);
            sums.iter_mut().zip(&z).for_each(|(sum, z)| *sum = place.value(z));
            for (u, weight) in (0..panels).flat_map(|p| gauss_nodes(border(p), border(p + 1))) {
                let ((lead, slope), place) = (lead_at(u), basis.at(u));
                let greens: Vec<_> =
                    self.greens.iter().map(|k| k.at(u - start, u + lead - start)).collect();
                for (k, sum) in sums.iter_mut().enumerate() {
                    let [green, green_u] = greens[green_of[k]];
                    *sum += place.value(&z_v[k]) * (weight * green * slope)
                        + place.value(&z[k]) * (weight * green_u);
                }
            }
            values.iter_mut().zip(&sums).for_each(|(series, &sum)| series.push(sum));
        }
        values
    }

    /// Without ∂v Z, the wave is taken as outgoing. To first order in M/r the potential is that of
    /// flat space, L/ρ², in a shifted radius ρ. Then Z = Σ g_k(u) (ρ₀/ρ)^k for k = 0 to l, with
    /// ρ₀ dg_k/du = (l + k) (l − k + 1) g_(k−1)/2k.
    pub fn outgoing_wave(
        &self,
        mode: Mode,
        times: &[f64],
        on_tube: impl Fn(f64) -> (f64, Complex64),
    ) -> OutgoingWave {
        let (_, far_away) = Dual::coordinates(0.0, 0.0);
        let shift = -self.mass * scaled_potential(mode, far_away).x / (2.0 * mode.angular());
        let edge = self.radius + shift;
        // The state is g_1 to g_l, and the tube's Z gives g_0.
        let leading = |u: f64, g: &Array1<Complex64>| {
            let (radius, z) = on_tube(u);
            z - g.iter().rev().fold(Complex64::ZERO, |sum, g| (sum + g) * (edge / (radius + shift)))
        };
        let l = f64::from(mode.l);
        let rates = |u: f64, g: &Array1<Complex64>| {
            let lower = std::iter::once(leading(u, g)).chain(g.iter().copied());
            let factor = (1..=mode.l).map(f64::from).map(|k| (l + k) * (l - k + 1.0) / (2.0 * k));
            lower.zip(factor).map(|(g, factor)| g * (factor / edge)).collect()
        };
        let mut g = Array1::zeros(mode.l as usize);
        let first = vec![leading(times[0], &g)];
        let mut wave = OutgoingWave { on_edge: first.clone(), far_away: first };
        for span in times.windows(2) {
            // Steps of at most ρ₀/4l are well within the stable range.
            let count = ((span[1] - span[0]) * 4.0 * l / edge).ceil();
            let step = (span[1] - span[0]) / count;
            for u in (0..count as usize).map(|i| span[0] + step * i as f64) {
                g = rk4_step(rates, u, g, step);
            }
            let far_away = leading(span[1], &g);
            wave.on_edge.push(far_away + g.iter().sum::<Complex64>());
            wave.far_away.push(far_away);
        }
        wave
    }
}

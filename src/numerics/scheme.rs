//! A discretisation: its weights in the working precision, and the instructions that run it.

use pulp::Arch;

use super::blend::Blends;
use super::kernel::{WIDEST, Weights};
use super::{Integrator, MAX_ORDER, Number, Packing, stencil};
use crate::math::DoubleDouble;

pub struct Scheme<T> {
    pub order: usize,
    pub integrator: Integrator,
    pub packing: Packing,
    pub points: usize,
    pub dx: T,
    /// κ.
    pub damping: T,
    pub(super) arch: Arch,
    /// The factor that turns a difference of u into u'. A difference is the stencil scaled to a
    /// first weight of 1, which saves a product. The coefficients of derivatives include the factor.
    pub per_difference: T,
    /// Weights of u(i + k) − u(i − k), k = 1, 2, …, in that difference.
    pub difference: Vec<T>,
    /// Weights of u(i) and of u(i + k) + u(i − k) in what dissipation adds once a step.
    pub(super) filter: [T; WIDEST + 1],
    /// The same for the gauge fields.
    pub(super) gauge_filter: [T; WIDEST + 1],
    /// For each stage.
    pub(super) weights: Vec<Weights<T>>,
    /// For each stage, its [`Integrator::share`] of each Taylor term.
    pub shares: Vec<[T; MAX_ORDER]>,
    /// For each point next to an edge, its weight in each ghost point.
    pub(super) extrapolation: [[T; WIDEST]; MAX_ORDER + 1],
    /// For each number of samples that can lie before a step.
    pub(super) blends: Vec<Blends<T>>,
}

impl<T: Number> Scheme<T> {
    /// `filter_strength` is the share of the shortest wave that one step removes.
    pub fn new(
        order: usize,
        integrator: Integrator,
        (packing, points): (Packing, usize),
        [dx, dt, damping]: [T; 3],
        filter_strength: f64,
    ) -> Self {
        let ghosts = [1, 2, 3, 4, 5].map(|distance| stencil::extrapolation::<T>(order, distance));
        let in_ghosts =
            |depth| ghosts.each_ref().map(|of| of.get(depth).copied().unwrap_or_default());
        let derivative = stencil::derivative::<DoubleDouble>(order);
        let per_difference = T::of_wide(derivative[0]) / dx;
        let weights = |stage: usize| {
            let rate = T::of_wide(integrator.weight(stage)) * dt;
            Weights { rate, difference: rate * per_difference, decay: -rate * damping }
        };
        let shares = |stage| std::array::from_fn(|term| T::of_wide(integrator.share(stage, term)));
        let shares: Vec<_> = (0..integrator.order).map(shares).collect();
        let scaled = |&weight: &DoubleDouble| T::of_wide(weight / derivative[0]);
        Self {
            order,
            points,
            dx,
            damping,
            arch: instruction_set().0,
            per_difference,
            difference: derivative.iter().map(scaled).collect(),
            filter: filter(order, filter_strength),
            gauge_filter: filter(order, filter_strength),
            weights: (0..integrator.order).map(weights).collect(),
            extrapolation: std::array::from_fn(in_ghosts),
            blends: (0..integrator.order / 2).map(|k| Blends::new(&shares, k)).collect(),
            shares,
            packing,
            integrator,
        }
    }

    /// Gives the gauge fields a filter of another strength.
    pub fn with_gauge_filter(self, strength: f64) -> Self {
        Self { gauge_filter: filter(self.order, strength), ..self }
    }

    /// How many points far one step carries information.
    pub fn reach(&self) -> usize {
        self.integrator.reach(self.order)
    }

    /// Runs `work` compiled for the chosen instructions. It must be `#[inline(always)]`.
    #[inline(always)]
    pub fn vectorised<R>(&self, work: impl FnOnce() -> R) -> R {
        self.arch.dispatch(work)
    }
}

/// The weights of a filter that removes this share of the shortest wave.
fn filter<T: Number>(order: usize, strength: f64) -> [T; WIDEST + 1] {
    // With few bits in the strength the weights are exact, so they sum to exactly zero.
    let (weights, strength) = (stencil::dissipation(order), f64::from(strength as f32));
    std::array::from_fn(|k| T::of(weights.get(k).map_or(0.0, |weight| weight * strength)))
}

/// The widest vector instructions of this processor, and their name. Setting `RWZ_SIMD` to `avx2`
/// or `scalar` narrows the choice; the results are the same.
pub fn instruction_set() -> (Arch, &'static str) {
    let wanted = std::env::var("RWZ_SIMD").unwrap_or_default();
    match Arch::new() {
        _ if wanted == "scalar" => (Arch::Scalar, "scalar"),
        #[cfg(target_arch = "x86_64")]
        Arch::V4(simd) if wanted == "avx2" => (Arch::V3(*simd), "AVX2"),
        #[cfg(target_arch = "x86_64")]
        arch @ Arch::V4(_) => (arch, "AVX-512"),
        #[cfg(target_arch = "x86_64")]
        arch @ Arch::V3(_) => (arch, "AVX2"),
        #[cfg(target_arch = "aarch64")]
        arch @ Arch::Neon(_) => (arch, "NEON"),
        arch => (arch, "scalar"),
    }
}

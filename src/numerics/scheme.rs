//! A discretisation: its weights in the working precision, and the instructions that run it.

use pulp::Arch;

use super::block::Block;
use super::integrator::Stage;
use super::kernel::{WIDEST, Weights};
use super::{Integrator, Number, stencil};
use crate::math::DoubleDouble;

pub struct Scheme<T> {
    pub order: usize,
    pub integrator: Integrator<T>,
    pub points: usize,
    pub dx: T,
    pub dt: T,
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
    /// For each stage.
    pub(super) weights: Vec<Weights<T>>,
    /// For each of the points next to an edge, its weights in the ghost points, slot by slot.
    pub(super) extrapolation: Vec<Block<T>>,
}

impl<T: Number> Scheme<T> {
    /// `filter_strength` is the share of the shortest wave that one step removes.
    pub fn new(
        order: usize,
        integrator: Integrator<T>,
        points: usize,
        [dx, dt, damping]: [T; 3],
        filter_strength: f64,
    ) -> Self {
        let mut extrapolation = vec![Block::default(); order + 1];
        for ghost in 0..=order / 2 {
            let weights = stencil::extrapolation(order, ghost + 1);
            extrapolation.iter_mut().zip(weights).for_each(|(row, w)| row.set_slot(ghost, w));
        }
        // With few bits in the strength the weights are exact, so they sum to exactly zero.
        let strength = f64::from(filter_strength as f32);
        let (filter, derivative) =
            (stencil::dissipation(order), stencil::derivative::<DoubleDouble>(order));
        let per_difference = T::of_wide(derivative[0]) / dx;
        let weights = |stage: &Stage<T>| {
            let rate = stage.weight * dt;
            Weights { rate, difference: rate * per_difference, decay: -rate * damping }
        };
        let scaled = |&weight: &DoubleDouble| T::of_wide(weight / derivative[0]);
        let damped = |k: usize| T::of(filter.get(k).map_or(0.0, |weight| weight * strength));
        Self {
            order,
            points,
            dx,
            dt,
            damping,
            arch: instruction_set().0,
            per_difference,
            difference: derivative.iter().map(scaled).collect(),
            filter: std::array::from_fn(damped),
            weights: integrator.stages.iter().map(weights).collect(),
            extrapolation,
            integrator,
        }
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

//! How the integral of |f|² is spread over frequency.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::sync::Arc;

use num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

use super::EvenSampling;
use crate::math::peak;

/// A series is tapered if its last 0.5 % of samples reach this share of its peak.
const UNDECAYED: f64 = 1e-2;

/// (|F(ω)|² + |F(−ω)|²)/2π at ω = 0, δω, 2δω, … up to Nyquist's, with F = ∫ f exp(iωt) dt.
/// Its integral over ω > 0 is ∫ |f|² dt.
pub struct Spectrum {
    pub density: Vec<f64>,
    /// Whether the series had not decayed by its end, so that it was tapered to zero.
    pub tapered: bool,
    /// Whether it starts with a jump, which spreads over all frequencies.
    pub abrupt: bool,
}

/// Takes spectra of series that share their times.
pub struct Spectrometer {
    sampling: EvenSampling,
    transform: Arc<dyn Fft<f64>>,
}

impl Spectrometer {
    pub fn new(times: &[f64]) -> Self {
        // Padding with zeros samples the spectrum finely enough to interpolate it.
        let length = (2 * times.len()).max(4096).next_power_of_two();
        Self {
            sampling: EvenSampling::new(times),
            transform: FftPlanner::new().plan_fft_forward(length),
        }
    }

    /// δω.
    pub fn frequency_step(&self) -> f64 {
        TAU / (self.sampling.step * self.transform.len() as f64)
    }

    pub fn spectrum(&self, values: &[Complex64]) -> Spectrum {
        let mut samples = self.sampling.apply(values);
        let power = |samples: &[Complex64]| samples.iter().map(|z| z.norm_sqr()).sum::<f64>();
        let (full_power, threshold) = (power(&samples), UNDECAYED * peak(&samples));
        let (edge, ramp) = (samples.len().div_ceil(200), samples.len() / 4);
        let jumps_at_start = peak(&samples[..edge]) > threshold;
        let tapered = peak(&samples[samples.len() - edge..]) > threshold;
        // A series that decays is left as it is, even if it starts with a jump: that is its burst.
        for row in (0..ramp).filter(|_| tapered) {
            let factor = (FRAC_PI_2 * row as f64 / ramp as f64).sin().powi(2);
            samples[values.len() - 1 - row] *= factor;
            samples[row] *= if jumps_at_start { factor } else { 1.0 };
        }
        let restored =
            if tapered { full_power / power(&samples).max(f64::MIN_POSITIVE) } else { 1.0 };

        let length = self.transform.len();
        samples.resize(length, Complex64::ZERO);
        self.transform.process(&mut samples);
        let scale = restored * self.sampling.step.powi(2) / TAU;
        let folded = |k: usize| samples[k].norm_sqr() + samples[(length - k) % length].norm_sqr();
        Spectrum {
            density: (0..=length / 2).map(|k| scale * folded(k)).collect(),
            tapered,
            abrupt: jumps_at_start && !tapered,
        }
    }
}

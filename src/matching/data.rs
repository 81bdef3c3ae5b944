//! What the host and the exterior exchange.

use num_complex::Complex64;

use crate::error::Result;
use crate::pointwise::{Even, Jet, Odd, Point};

/// The ADM amplitudes of one (l, m) at a point, with K_ij = +½ Lie_n g_ij.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct AdmData {
    /// The even amplitudes. Of the tube's, lapse, shift and π_h are not read.
    pub even: Even<Complex64>,
    /// ∂x K and ∂x G.
    pub even_slopes: [Complex64; 2],
    /// The odd amplitudes. Of the tube's, the shift is not read.
    pub odd: Odd<Complex64>,
    /// ∂x h2.
    pub odd_slope: Complex64,
}

/// The gauge functions of one (l, m) at a point. The default is Regge and Wheeler's gauge.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Gauge {
    /// p_t, p_x and G.
    pub even: [Jet<Complex64>; 3],
    /// k.
    pub odd: Jet<Complex64>,
}

/// The master functions at null infinity at one time.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct WaveformRow {
    /// From the host's origin.
    pub retarded_time: f64,
    /// Ψ and Φ for each harmonic. The strain is r h = −√((l + 2)!/(l − 2)!) (Ψ − i Φ).
    pub master: Vec<[Complex64; 2]>,
}

impl AdmData {
    /// The data of the master functions Ψ and Φ in a gauge.
    ///
    /// # Errors
    /// If l < 2.
    pub fn new(point: &Point, l: u32, master: &[Jet<Complex64>; 2], gauge: &Gauge) -> Result<Self> {
        Ok(Self {
            even: point.even_amplitudes(l, &master[0], &gauge.even)?,
            even_slopes: point.even_slopes(l, &master[0], &gauge.even)?,
            odd: point.odd_amplitudes(l, &master[1], &gauge.odd)?,
            odd_slope: gauge.odd.x,
        })
    }

    /// Ψ and Φ, with their first derivatives.
    ///
    /// # Errors
    /// If l < 2.
    pub fn master(&self, point: &Point, l: u32) -> Result<[Jet<Complex64>; 2]> {
        Ok([
            point.even_master(l, &self.even, self.even_slopes)?,
            point.odd_master(l, &self.odd, self.odd_slope)?,
        ])
    }
}

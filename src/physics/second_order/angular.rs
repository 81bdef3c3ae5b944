//! Which parents drive a child, and the integrals of their three harmonics.

use std::f64::consts::PI;
use std::sync::LazyLock;

use num_complex::Complex64;

use crate::physics::{Mode, Parity};

/// Up to here the sums in the 3j symbols are exact, and the radial factors keep 13 digits.
pub const HIGHEST_PARENT_L: u32 = 30;

/// The largest sum of three l.
const HIGHEST_SUM: usize = 4 * HIGHEST_PARENT_L as usize;

/// An evolved mode, or its image at −m.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SignedMode {
    /// Its place among the parents.
    pub index: usize,
    pub mode: Mode,
    pub m: i32,
}

impl SignedMode {
    /// Its amplitude, from that of the evolved mode.
    pub fn amplitude(self, z: Complex64) -> Complex64 {
        if self.m < 0 { self.mode.mirrored(z) } else { z }
    }

    fn harmonic(self) -> [i32; 2] {
        [self.mode.l as i32, self.m]
    }
}

/// Each pair of the sorted `parents` that drives a child, once, and with an even mode before an odd.
pub fn driving_pairs(parents: &[Mode], child: Mode) -> Vec<[SignedMode; 2]> {
    let mut pairs = Vec::new();
    let order = |it: SignedMode| (it.mode.parity, it.mode.l, it.m);
    for (index, &mode) in parents.iter().enumerate() {
        for sign in [1, -1].into_iter().take(mode.parts()) {
            let a = SignedMode { index, mode, m: sign * mode.m as i32 };
            let m = child.m as i32 - a.m;
            for l in mode.l.abs_diff(child.l)..=(mode.l + child.l).min(HIGHEST_PARENT_L) {
                let sum = mode.l + l + child.l + mode.parity as u32 + child.parity as u32;
                let parity = if sum.is_multiple_of(2) { Parity::Even } else { Parity::Odd };
                let mode = Mode { l, m: m.unsigned_abs(), parity };
                let Ok(index) = parents.binary_search(&mode) else { continue };
                let b = SignedMode { index, mode, m };
                if order(a) <= order(b) && source_coupling([a, b], child) != 0.0 {
                    pairs.push([a, b]);
                }
            }
        }
    }
    pairs
}

/// g_s of a pair and its child.
pub(super) fn pair_coupling(spin: i32, pair: [SignedMode; 2], child: Mode) -> f64 {
    coupling(spin, pair.map(SignedMode::harmonic), [child.l as i32, child.m as i32])
}

/// G, which is g₀ if the three l have an even sum, and else g₁.
pub(super) fn source_coupling(pair: [SignedMode; 2], child: Mode) -> f64 {
    pair_coupling((pair[0].mode.l + pair[1].mode.l + child.l) as i32 % 2, pair, child)
}

/// With A(l) = √((l + s)!/(l − s)!):
///
/// ```text
/// g_s = (−1)^(m+s) A(la) A(lb) √((2la + 1)(2lb + 1)(2l + 1)/4π) (l la lb; −m ma mb) (l la lb; 0 −s s)
/// ```
pub(super) fn coupling(s: i32, [[la, ma], [lb, mb]]: [[i32; 2]; 2], [l, m]: [i32; 2]) -> f64 {
    let raised = |l: i32| root_factorial(l + s) / root_factorial(l - s);
    let size = (f64::from((2 * la + 1) * (2 * lb + 1) * (2 * l + 1)) / (4.0 * PI)).sqrt();
    let symbols = wigner_3j([l, la, lb], [-m, ma, mb]) * wigner_3j([l, la, lb], [0, -s, s]);
    alternating(m + s) * raised(la) * raised(lb) * size * symbols
}

/// Racah's formula, as a sum of integers, so that a symbol that vanishes is exactly zero.
fn wigner_3j([j1, j2, j3]: [i32; 3], [m1, m2, m3]: [i32; 3]) -> f64 {
    let [a, b, c] = [j1 + j2 - j3, j1 - j2 + j3, j2 + j3 - j1];
    let term = |k: i32| {
        let size = binomial(a, k) * binomial(b, j1 - m1 - k) * binomial(c, j2 + m2 - k);
        if k % 2 == 0 { size } else { -size }
    };
    let sum: i128 = (0..=a).map(term).sum();
    let roots = |numbers: &[i32]| numbers.iter().map(|&n| root_factorial(n)).product::<f64>();
    let above = roots(&[j1 + m1, j1 - m1, j2 + m2, j2 - m2, j3 + m3, j3 - m3]);
    alternating(j1 - j2 - m3) * sum as f64 * (above / roots(&[j1 + j2 + j3 + 1, a, b, c]))
}

fn alternating(power: i32) -> f64 {
    if power % 2 == 0 { 1.0 } else { -1.0 }
}

/// It is zero unless 0 ≤ k ≤ n.
fn binomial(n: i32, k: i32) -> i128 {
    static PASCAL: LazyLock<Vec<Vec<i128>>> = LazyLock::new(|| {
        let next = |row: &Vec<i128>| {
            Some([1].into_iter().chain(row.windows(2).map(|it| it[0] + it[1])).chain([1]).collect())
        };
        std::iter::successors(Some(vec![1]), next).take(HIGHEST_SUM / 2 + 1).collect()
    });
    if (0..=n).contains(&k) { PASCAL[n as usize][k as usize] } else { 0 }
}

/// √(n!).
fn root_factorial(n: i32) -> f64 {
    static ROOTS: LazyLock<Vec<f64>> = LazyLock::new(|| {
        let next = |factorial: &mut f64, n: usize| {
            *factorial *= n.max(1) as f64;
            Some(factorial.sqrt())
        };
        (0..=HIGHEST_SUM + 1).scan(1.0, next).collect()
    });
    ROOTS[n as usize]
}

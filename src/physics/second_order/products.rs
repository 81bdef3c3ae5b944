//! The sums over parents, written out in the real functions that are evolved.

use std::collections::BTreeMap;

use num_complex::Complex64;

use super::angular::{SignedMode, driving_pairs, pair_coupling, source_coupling};
use crate::physics::{Mode, Parity};

/// A product of two of the parents' real functions, and the children's real function that it goes
/// to. Functions are numbered mode by mode, the real part first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct RealProduct {
    pub b: usize,
    pub a: usize,
    pub child: usize,
}

/// The weights of all products. The order of one child's terms does not depend on the other children.
#[derive(Default)]
pub struct QuadraticTerms {
    /// Of Σ C_ij Z_i(a) Z_j(b) in r² S, for each set of radial factors. Its modes have m = 0.
    pub source: BTreeMap<[Mode; 3], BTreeMap<RealProduct, f64>>,
    /// Of Ż(a) Ż(b) in F.
    pub flux: BTreeMap<RealProduct, f64>,
}

impl QuadraticTerms {
    pub fn new(parents: &[Mode], children: &[Mode]) -> Self {
        let (mut terms, of_parents) = (Self::default(), first_functions(parents));
        for (&child, first) in children.iter().zip(first_functions(children)) {
            for pair @ [a, b] in driving_pairs(parents, child) {
                let add = |sums: &mut BTreeMap<RealProduct, f64>, weight: Complex64| {
                    for (a_part, b_part) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                        let Some((of_a, of_b)) = unit(a, a_part).zip(unit(b, b_part)) else {
                            continue;
                        };
                        let (weight, a, b) = (weight * of_a * of_b, a.index, b.index);
                        let (a, b) = (of_parents[a] + a_part, of_parents[b] + b_part);
                        let parts = [weight.re, weight.im].into_iter().take(child.parts());
                        for (child, part) in (first..).zip(parts).filter(|(_, it)| *it != 0.0) {
                            *sums.entry(RealProduct { b, a, child }).or_default() += part;
                        }
                    }
                };
                let [fa, fb, fc] = [a.mode, b.mode, child].map(phase);
                // A pair stands for both of its orders, unless they are the same.
                let share = if a == b { 0.5 } else { 1.0 };
                let size =
                    share * source_coupling(pair, child) / (4.0 * child.lambda() * child.angular());
                let kind = [a.mode, b.mode, child].map(|mode| Mode { m: 0, ..mode });
                add(terms.source.entry(kind).or_default(), fa * fb * fc.conj() * size);
                if child.parity == Parity::Even {
                    let [ab, ba] = [[a, b], [b, a]].map(|pair| pair_coupling(2, pair, child));
                    add(&mut terms.flux, (fa * fb.conj() * ab + fb * fa.conj() * ba) * share);
                }
            }
        }
        terms
    }
}

fn first_functions(modes: &[Mode]) -> Vec<usize> {
    let next = |end: &mut usize, mode: &Mode| Some(std::mem::replace(end, *end + mode.parts()));
    modes.iter().scan(0, next).collect()
}

/// A parent's amplitude if this part of its evolved mode is 1, provided that it has the part.
fn unit(parent: SignedMode, part: usize) -> Option<Complex64> {
    (part < parent.mode.parts()).then(|| parent.amplitude([Complex64::ONE, Complex64::I][part]))
}

fn phase(mode: Mode) -> Complex64 {
    if mode.parity == Parity::Even { Complex64::ONE } else { Complex64::I }
}

//! Sums of doubles that do not depend on the order of their terms.

/// Limbs of 32 bits that span every double, and some more for carries.
const LIMBS: usize = 68;

/// A fixed-point number wide enough to add 2³⁰ doubles without rounding. Two of them are added by
/// adding their words, so ranks can reduce them as integers.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct ExactSum {
    /// The sum is Σ limbs[i] 2^(32 i − 1074).
    limbs: [[i64; 4]; LIMBS / 4],
    not_finite: i64,
}

impl Default for ExactSum {
    fn default() -> Self {
        bytemuck::Zeroable::zeroed()
    }
}

impl ExactSum {
    pub fn add(&mut self, term: f64) {
        if !term.is_finite() {
            self.not_finite += 1;
            return;
        }
        let bits = term.to_bits();
        let (exponent, fraction) = ((bits >> 52 & 0x7ff) as usize, bits & ((1 << 52) - 1));
        let mantissa = if exponent == 0 { fraction } else { fraction | 1 << 52 };
        let shift = exponent.saturating_sub(1);
        let wide = u128::from(mantissa) << (shift % 32);
        for (i, limb) in self.limbs.as_flattened_mut()[shift / 32..][..3].iter_mut().enumerate() {
            let part = i64::from((wide >> (32 * i)) as u32);
            *limb += if term < 0.0 { -part } else { part };
        }
    }

    pub fn merge(&mut self, other: &Self) {
        let pairs = self.limbs.as_flattened_mut().iter_mut().zip(other.limbs.as_flattened());
        pairs.for_each(|(ours, theirs)| *ours += theirs);
        self.not_finite += other.not_finite;
    }

    /// The sum, to a few units in the last place; NaN if a term was not finite.
    pub fn value(&self) -> f64 {
        if self.not_finite > 0 {
            return f64::NAN;
        }
        // Carry into balanced digits, so that the leading one dominates for either sign.
        let (mut sum, mut carry) = (0.0, 0);
        for (limb, i) in self.limbs.as_flattened().iter().zip(0..) {
            let digit = (limb + carry) as i32;
            carry = (limb + carry - i64::from(digit)) >> 32;
            sum += libm::ldexp(f64::from(digit), 32 * i - 1074);
        }
        sum
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_is_lost_between_large_terms() {
        let mut sums = [ExactSum::default(); 2];
        for (i, term) in [1e300, -0.1, 5e-324, -1e300, 1e-5, -5e-324, -1e-5].into_iter().enumerate()
        {
            sums[i % 2].add(term);
        }
        let [mut total, other] = sums;
        total.merge(&other);
        assert_eq!(total.value(), -0.1);
        total.add(f64::INFINITY);
        assert!(total.value().is_nan());
    }
}

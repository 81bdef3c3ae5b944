//! A checksum of many numbers that does not depend on which rank holds which.
//!
//! It is the wrapping sum of a hash of each value and its index. The hash is one to one, so a change
//! of one value always shows.

pub fn term(index: u64, value: f64) -> i64 {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let keyed = value.to_bits() ^ index.wrapping_add(1).wrapping_mul(ODD);
    let mixed = (keyed ^ (keyed >> 32)).wrapping_mul(ODD);
    (mixed ^ (mixed >> 29)) as i64
}

/// The sum for values whose indices follow each other.
pub fn checksum(first_index: usize, values: &[f64]) -> i64 {
    let terms = (first_index as u64..).zip(values).map(|(index, &value)| term(index, value));
    terms.fold(0, i64::wrapping_add)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_checksum_ignores_cuts_and_sees_flips_and_swaps() {
        let values = [0.0, 1.0, -2.5, 1e-300, 0.0];
        let whole = checksum(0, &values);
        assert_eq!(checksum(0, &values[..2]).wrapping_add(checksum(2, &values[2..])), whole);
        for bit in 0..5 * 64 {
            let mut flipped = values;
            flipped[bit / 64] = f64::from_bits(values[bit / 64].to_bits() ^ (1 << (bit % 64)));
            assert_ne!(checksum(0, &flipped), whole);
        }
        assert_ne!(checksum(0, &[1.0, 0.0, -2.5, 1e-300, 0.0]), whole);
    }
}

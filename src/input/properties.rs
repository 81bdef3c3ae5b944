//! Seeded property tests of the readers. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` widen the search.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::{Table, WallTime, spelling, text};

pub fn seeded() -> ProptestConfig {
    let config = ProptestConfig::default();
    let rng_seed = match config.rng_seed {
        RngSeed::Random => RngSeed::Fixed(2001),
        chosen => chosen,
    };
    ProptestConfig { cases: 8 * config.cases, rng_seed, failure_persistence: None, ..config }
}

const TABLES: [&str; 3] = [
    "Title\n# x z z_im\n1 2.5 3 # note\n2 1d0 -4\n",
    "\"x\";z;note\n2,5;1;\"a;b\"\n;;\n1,5;1,000;c\n",
    "z,x,\n1,2,\n3,4,\n",
];

#[rustfmt::skip]
const PIECES: [&str; 44] = [
    "\n", "\n  ", " ", "\t", ": ", ":", "- ", "-", "[", "]", "{",
    "}", ",", ";", ".", "#", "\"", "'", "&a ", "*a", "!", "!!float ",
    "? ", "|", "~", "null", "---", "0", "1", "1e308", "5e-324", "4294967296", "_",
    "d", "+", "x", "z", "é", "−", "\u{a0}", "\u{85}", "\u{2028}", "İ", "\\",
];

/// One of the samples after a few slips: pieces put in, or in place of some characters.
pub fn edited(samples: &'static [&'static str]) -> impl Strategy<Value = String> {
    let edit = (any::<Index>(), 0..4_usize, select(&PIECES[..]));
    (select(samples), vec(edit, 0..4)).prop_map(|(sample, edits)| {
        let mut characters: Vec<char> = sample.chars().collect();
        for (at, length, piece) in edits {
            let start = at.index(characters.len());
            characters.splice(start..characters.len().min(start + length), piece.chars());
        }
        characters.into_iter().collect()
    })
}

pub fn jumble() -> impl Strategy<Value = String> {
    vec(select(&PIECES[..]), 0..12).prop_map(|pieces| pieces.concat())
}

pub fn finite() -> impl Strategy<Value = f64> {
    use proptest::num::f64::{NEGATIVE, NORMAL, POSITIVE, SUBNORMAL, ZERO};
    POSITIVE | NEGATIVE | NORMAL | SUBNORMAL | ZERO
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_table_is_refused_or_ascending_and_finite(
        text in prop_oneof![4 => edited(&TABLES), 1 => jumble()],
    ) {
        if let Ok((table, _)) = Table::parse(&text, &["x", "z"], &["z_dot"], Some("x")) {
            let (x, z) = (table.real("x").unwrap(), table.complex("z").unwrap());
            prop_assert!(!x.is_empty() && x.len() == z.len());
            prop_assert!(x.is_sorted_by(|a, b| a < b) && z.iter().all(|z| z.is_finite()));
        }
    }

    #[test]
    fn a_table_keeps_every_bit(
        values in vec(finite(), 1..6),
        (separator, mark) in select(&[(",", "."), ("\t", "."), (";", ","), ("   ", "."), ("\t", ",")][..]),
        exponent in select(&["e", "D"][..]),
    ) {
        let spell = |value: f64| format!("{value:e}").replace('.', mark).replace('e', exponent);
        let rows = values.iter().enumerate().rev().map(|(x, &z)| format!("{}{separator}{x}\n", spell(z)));
        let text = format!("z{separator}x\n{}", rows.collect::<String>());
        let (table, _) = Table::parse(&text, &["x", "z"], &[], Some("x")).unwrap();
        let bits = |values: &[f64]| values.iter().map(|value| value.to_bits()).collect::<Vec<_>>();
        prop_assert_eq!(bits(table.real("z").unwrap()), bits(&values));
    }

    #[test]
    fn numbers_and_wall_times_are_finite(text in jumble()) {
        prop_assert!(spelling::number(&text).is_none_or(f64::is_finite));
        prop_assert!(text.parse::<WallTime>().ok().is_none_or(|time| (0.0..4e9).contains(&time.0)));
    }

    #[test]
    fn decoded_text_has_plain_line_ends(
        start in select(vec![&b""[..], b"\xff\xfe", b"\xfe\xff", b"\xef\xbb\xbf"]),
        rest in vec(prop_oneof![any::<u8>(), select(b"\0\r\na".to_vec())], 0..12),
    ) {
        if let Ok(text) = text::decode(&[start, &rest].concat()) {
            prop_assert!(!text.contains(['\r', '\0']));
        }
    }
}

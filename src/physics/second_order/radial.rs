//! The radial factors C_ij of the source, from the table in `terms.txt`.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use crate::math::power_series::powers;
use crate::physics::Mode;

/// The rows of each block of the table, by the parities in its heading.
static TABLE: LazyLock<BTreeMap<&str, Vec<[i64; 10]>>> = LazyLock::new(|| {
    let (mut blocks, mut parities) = (BTreeMap::<_, Vec<_>>::new(), "");
    for line in include_str!("terms.txt").lines().filter(|line| !line.starts_with('#')) {
        if line.starts_with(char::is_alphabetic) {
            parities = line.rsplit_once(' ').expect("a heading ends with a count").0;
            continue;
        }
        let mut numbers = line.split(' ').map(|word| word.parse().expect("an integer"));
        let row = std::array::from_fn(|_| numbers.next().expect("ten columns"));
        blocks.entry(parities).or_default().push(row);
    }
    blocks
});

/// One more than the table's highest power of M/r, and of 1/(λ + 6M/r).
const POWERS: (usize, usize) = (15, 5);

/// The C_ij for one choice of the l and the parities of two parents and a child.
pub struct RadialFactors {
    lambdas: [f64; 3],
    /// The table's first six columns, and the exact sum of all rows that share them.
    terms: Vec<([i64; 6], f64)>,
}

impl RadialFactors {
    /// An odd parent must not come before an even one.
    pub fn new(modes @ [a, b, child]: [Mode; 3]) -> Self {
        let (lambdas, mut sums) = (modes.map(Mode::lambda), BTreeMap::<_, i128>::new());
        let rows = &TABLE[&*format!("{} {} {}", a.parity, b.parity, child.parity)];
        for &[i, j, q, ea, eb, ec, na, nb, nc, coefficient] in rows {
            let powers =
                lambdas.iter().zip([na, nb, nc]).map(|(&it, n)| (it as i128).pow(n as u32));
            *sums.entry([i, j, q, ea, eb, ec]).or_default() +=
                i128::from(coefficient) * powers.product::<i128>();
        }
        Self { lambdas, terms: sums.into_iter().map(|(key, sum)| (key, sum as f64)).collect() }
    }

    /// C_ij at y = 1/r, with i and j counted from −2.
    pub fn at(&self, mass: f64, y: f64) -> [[f64; 5]; 5] {
        // A term has y^(q+1+i+j) M^q, which is a power of M y times M^(−1−i−j).
        let of_radius = powers::<{ POWERS.0 }>(mass * y);
        let [a, b, c] =
            self.lambdas.map(|it| powers::<{ POWERS.1 }>((it + 6.0 * mass * y).recip()));
        let of_mass =
            [mass, 1.0, mass.recip(), (mass * mass).recip(), (mass * mass * mass).recip()];
        let mut factors = [[0.0; 5]; 5];
        for terms in self.terms.chunk_by(|one, next| one.0[..2] == next.0[..2]) {
            let term = |&([i, j, q, ea, eb, ec], sum): &([i64; 6], f64)| {
                let quotient = a[ea as usize] * b[eb as usize] * c[ec as usize];
                sum * of_radius[(q + 1 + i + j) as usize] * quotient
            };
            let [i, j, ..] = terms[0].0;
            factors[(i + 2) as usize][(j + 2) as usize] =
                terms.iter().map(term).sum::<f64>() * of_mass[(i + j + 2) as usize];
        }
        factors
    }
}

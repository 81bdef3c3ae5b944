//! Without a mass, Z = F''(u) + 3 F'(u)/r + 3 F(u)/r² is an outgoing l = 2 wave for any F.

use num_complex::Complex64;

use super::{bounds, null_time, table};
use crate::support::{Sandbox, relative_error};

/// Z and ∂t Z for F = exp(−(u + 15)²/2).
fn wave(u: f64, r: f64) -> [f64; 2] {
    let s = u + 15.0;
    let f = [1.0, -s, s * s - 1.0, s * (3.0 - s * s)].map(|factor| factor * (-0.5 * s * s).exp());
    [0, 1].map(|k| f[k + 2] + 3.0 * f[k + 1] / r + 3.0 * f[k] / (r * r))
}

#[test]
fn the_exact_outgoing_wave_reaches_null_infinity() {
    let sandbox = Sandbox::new();
    let row = |r: f64| [r, wave(-r, r)[0], wave(-r, r)[1]];
    sandbox.write("wave.txt", table("x z z_dot", [1.5, 61.5], 3000, row));
    for parity in ["even", "odd"] {
        let input = format!(
            "
mass: 0
grid: {{cells: 2400}}
modes: {{l: 2, parity: {parity}}}
initial_data: {{kind: table, file: wave.txt}}
time: {{end: 70}}
output: {{observers: [25, 100, infinity]}}"
        );
        let run = sandbox.run(parity, &input, 0, "");
        for (observer, r) in [("r25", 25.0), ("r100", 100.0), ("infinity", f64::INFINITY)] {
            let times = null_time(&run, observer);
            let exact: Vec<Complex64> = times.iter().map(|&u| wave(u, r)[0].into()).collect();
            let error = relative_error(&run.master(observer, 0), &exact);
            println!("{parity} {observer}: {error:.1e}");
            assert!(error < bounds::FLAT_SPACE, "{parity} {observer}: {error:e}");
        }
    }
}

//! The horizon's geometry, against spectral and frequency-domain solutions.

mod arrays;
mod bounds;
mod limits;
mod references;

use num_complex::Complex64;
use serde_json::Value;

use crate::support::{Sandbox, Waveforms};

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// Writes `NAME.h5` for the run in the folder `NAME`.
#[track_caller]
fn horizon(sandbox: &Sandbox, name: &str, options: &str) -> Waveforms {
    sandbox.succeed(0, &format!("horizon {name} -o {name}.h5 --overwrite {options}"));
    Waveforms::read(&sandbox.path(&format!("{name}.h5")))
}

#[track_caller]
fn harmonic(file: &Waveforms, name: &str, l: f64, m: f64) -> Vec<Complex64> {
    let mut labels = file.real("harmonics", 0).into_iter().zip(file.real("harmonics", 1));
    file.column(name, labels.position(|label| label == (l, m)).unwrap())
}

//! Programs written for the library of version 0.1.0 compile and run. Do not edit them.

use crate::support::repository;

/// `cargo test` compiles the example, and `worldtube::matching` runs its host.
#[test]
fn the_matching_example_is_unchanged() {
    for (file, checksum) in [("host.rs", 0x25eb85d4), ("main.rs", 0x0808c58a)] {
        let bytes = std::fs::read(repository("examples/matching").join(file)).unwrap();
        assert_eq!(crc32fast::hash(&bytes), checksum, "examples/matching/{file} has changed");
    }
}

#[test]
fn the_doc_test_of_matching_passes() -> Result<(), rwz::Error> {
    use rwz::matching::{AdmData, Exterior, Gauge, Settings};
    use rwz::pointwise::Point;

    let mut exterior = Exterior::new(&Settings::new(1.0, 15.0, 20.0, &[(2, 2)]))?;
    let (tube, boundary) = (Point::kerr_schild(1.0, 15.0)?, Point::kerr_schild(1.0, 20.0)?);
    let u = |t: f64, r: f64| t - r - 4.0 * (r / 2.0 - 1.0).ln();
    for t in (0..100).map(|step| 0.1 * f64::from(step)) {
        exterior.step(u(t, 15.0), &tube, &[AdmData::default()])?;
        let ahead = exterior.boundary(u(t + 0.1, 20.0), &boundary, |_| Gauge::default())?;
        assert_eq!(ahead[0].even.h.norm(), 0.0);
    }
    assert!(!exterior.take_waveform().is_empty());
    Ok::<(), rwz::Error>(())
}

#[test]
fn the_doc_test_of_pointwise_passes() -> Result<(), rwz::Error> {
    use rwz::pointwise::{Jet, Point};

    // Inside the horizon: a Zerilli function, seen in some gauge (p_t, p_x, G).
    let point = Point::kerr_schild(1.0, 1.5)?;
    let psi = Jet { value: 0.7, t: -0.2, x: 0.4, xx: 0.1, ..Jet::default() };
    let gauge = [0.3, -0.5, 0.2].map(|value| Jet { value, x: 0.1, ..Jet::default() });
    let data = point.even_amplitudes(2, &psi, &gauge)?;
    let slopes = point.even_slopes(2, &psi, &gauge)?;

    // The three-metric and the extrinsic curvature give it back.
    let found: Jet<f64> = point.even_master(2, &data, slopes)?;
    assert!((found.value - 0.7).abs() < 1e-13 && (found.t + 0.2).abs() < 1e-13);
    Ok::<(), rwz::Error>(())
}

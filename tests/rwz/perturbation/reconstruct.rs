//! The options and files of `rwz reconstruct`.

use std::f64::consts::PI;

use rwz::pointwise::{Jet, Point, Tetrad};

use super::bounds;
use super::slices::{PULSE, largest, pulse, reconstruct};
use crate::support::{Sandbox, relative_error};

fn stored_pulse() -> Sandbox {
    let sandbox = Sandbox::new();
    let input = format!("{PULSE}time: {{end: 1}}\noutput: {{snapshot_interval: 1}}");
    sandbox.run("run", &input, 0, "");
    sandbox
}

#[test]
fn the_first_slice_has_the_amplitudes_of_its_data_and_ends_short_of_null_infinity() {
    let sandbox = stored_pulse();
    let printed = sandbox.succeed(0, "reconstruct run --time 0 -o first.h5").stdout;
    assert!(printed.contains("Null infinity, x = 61.5, is left out"), "{printed}");
    let slice = reconstruct(&sandbox, "run --time 0 --tetrad hartle-hawking");
    let x = slice.real("x", 0);
    assert_eq!(x.len(), 1200);
    assert!(slice.0.values().flatten().all(|value| value.is_finite()));
    let expected = |&x: &f64| {
        let (point, zero) = (Point::kerr_schild(1.0, x).unwrap(), Jet::default());
        let data = point.even_amplitudes(2, &pulse(x), &[zero; 3]).unwrap();
        let weyl = point.weyl(2, &pulse(x), &zero, Tetrad::HartleHawking).unwrap();
        [data.a.into(), data.h_tt.into(), data.pi_h.into(), weyl.psi4, weyl.psi0]
    };
    for (index, name) in ["a", "H_tt", "pi_h", "psi4", "psi0"].into_iter().enumerate() {
        let expected: Vec<_> = x.iter().map(|x| expected(x)[index]).collect();
        let error = relative_error(&slice.column(&format!("l2_m0_even/{name}"), 0), &expected);
        assert!(error < bounds::FIRST_SLICE, "{name}: {error:e}");
    }
}

#[test]
fn a_sphere_and_a_plane_are_closed_surfaces_that_the_xdmf_file_describes() {
    let sandbox = stored_pulse();
    let sphere = reconstruct(&sandbox, "run --time 0 --sphere 10 --resolution 12");
    // With G = 0, δg_θθ = r² K Y_20, at the poles too.
    let k = sphere.real("l2_m0_even/K", 0)[170];
    let harmonic = |theta: &f64| (5.0 / (16.0 * PI)).sqrt() * (3.0 * theta.cos().powi(2) - 1.0);
    let (theta, found) =
        (sphere.real("points/theta", 0), sphere.real("points/delta_g_thetatheta", 0));
    assert!(
        largest(theta.iter().zip(found).map(|(theta, g)| g - 100.0 * k * harmonic(theta)))
            < bounds::SPHERE
    );

    sandbox.succeed(0, "reconstruct run --plane yz --extent 20 --resolution 12 -o a&b.h5");
    let plane = crate::support::Waveforms::read(&sandbox.path("a&b.h5"));
    let [x, y, z] = [0, 1, 2].map(|axis| plane.real("points/position", axis));
    let corners = [0, 1, 2, 3].map(|corner| plane.real("points/cells", corner));
    let edges = (0..144).flat_map(|cell| (0..4).map(move |corner| (cell, corner)));
    let area: f64 = edges
        .map(|(cell, corner)| [corner, (corner + 1) % 4].map(|c| corners[c][cell] as usize))
        .map(|[a, b]| (z[a] * y[b] - z[b] * y[a]) / 2.0)
        .sum();
    // A dodecagon has the area 3 r².
    assert!(
        largest(x) < bounds::PLANE_OFFSET
            && (area - 3.0 * (400.0 - 2.25)).abs() < bounds::PLANE_AREA,
        "{area}"
    );

    let xdmf = std::fs::read_to_string(sandbox.path("a&b.xdmf")).unwrap();
    let items: Vec<&str> = xdmf.split("Dimensions=\"").skip(1).collect();
    assert_eq!(items.len(), plane.0.keys().filter(|name| name.starts_with("points/")).count());
    for item in items {
        let (shape, rest) = item.split_once("\">a&amp;b.h5:/").unwrap();
        let count: usize = shape.split(' ').map(|n| n.parse::<usize>().unwrap()).product();
        assert_eq!(plane.0[rest.split_once('<').unwrap().0].len(), count);
    }
}

#[test]
fn impossible_requests_are_refused_before_anything_is_written() {
    let sandbox = stored_pulse();
    sandbox.run("bare", "time: {end: 1}", 0, "");
    sandbox.write("far.csv", "x,theta,phi\n5,1,0\n61.5,1,0\n");
    sandbox.write("degrees.csv", "x,theta,phi\n5,90,0\n");
    for (arguments, words) in [
        ("bare", "output.snapshot_interval"),
        ("absent", "no such folder"),
        ("run --time 0.7", "is at t = 1"),
        ("run --gauge k=x", "no function of any mode"),
        ("run --gauge G_im=x", "no function of any mode"),
        ("run --gauge G=x --gauge G=t", "twice"),
        ("run --gauge G=sqrt(x-5)", "not finite at t = 1, x = 1.5"),
        ("run --gauge G=y", "--gauge G"),
        ("run --gauge harmonic", "NAME=EXPRESSION"),
        ("run --spin 1,2", "JX,JY,JZ"),
        ("run --delta-mass nan", "finite"),
        ("run --sphere 1", "not on the slice"),
        ("run --sphere 5 --plane xy", "cannot be used"),
        ("run --resolution 9", "required"),
        ("run --points far.csv", "point 2"),
        ("run --points degrees.csv", "radians"),
    ] {
        let message = sandbox.refuse(0, &format!("reconstruct {arguments} -o out.h5"));
        assert!(message.contains(words), "{arguments}: {message}");
        assert!(!sandbox.path("out.h5").exists());
    }
}

#[test]
fn a_point_must_lie_in_schwarzschilds_spacetime() {
    let jet = |value, x| Jet { value, x, ..Jet::default() };
    let flat = [jet(1.0, 0.0), jet(0.0, 0.0), jet(1.0, 0.0), jet(5.0, 1.0)];
    assert!(Point::new(1.0, flat).unwrap_err().to_string().contains("not Schwarzschild's"));
    assert!(Point::kerr_schild(1.0, -3.0).is_err());
    let point = Point::new(0.0, flat).unwrap();
    assert!(point.odd_amplitudes(1, &pulse(5.0), &Jet::default()).is_err());
    // In flat space and Regge-Wheeler gauge, h1 = −r ∂t Φ.
    let data = point.odd_amplitudes(2, &pulse(9.0), &Jet::default()).unwrap();
    assert_eq!(data.h1, -5.0 * pulse(9.0).t);
}

//! Tables of master functions, and files that must be refused.

use ndarray::arr2;

use super::bounds;
use super::slices::{PULSE, adm_table, assert_converges, pulse, table, uneven, wave};
use crate::support::{Sandbox, relative_error};

const RUN: &str = "time: {end: 20}\noutput: {observers: [5]}\n";

fn pulse_table(xs: &[f64]) -> String {
    table("x,z,z_dot", xs, |x| [pulse(x).value, pulse(x).t])
}

#[test]
fn a_table_is_interpolated_at_high_order_and_tapered_on_request() {
    let sandbox = Sandbox::new();
    let expected = sandbox.run("pulse", &format!("{PULSE}{RUN}"), 0, "").master("r5", 0);
    let input = format!("initial_data: {{kind: table, file: pulse.csv}}\n{RUN}");
    let error = |xs: &[f64], options: &str| {
        sandbox.write("pulse.csv", pulse_table(xs));
        let run = sandbox.run("table", &input, 0, &format!("--overwrite {options}"));
        relative_error(&run.master("r5", 0), &expected)
    };
    assert_converges(
        "table",
        [120, 240].map(|cells| error(&uneven(1.5, 61.5, cells), "")),
        &bounds::TABLE,
    );

    let short = uneven(1.5, 24.0, 300);
    assert!(error(&short, "--set initial_data.taper=3") < bounds::TAPERED_TABLE);
    assert!(error(&short, "--set initial_data.taper=22") > 0.1);
    let message = sandbox.refuse(0, "run table.yaml -o short");
    assert!(
        message.contains("cover x = 1.5 to 24") && message.contains("initial_data.taper"),
        "{message}"
    );
    assert!(!sandbox.path("short").exists());
}

#[test]
fn a_foreign_hdf5_file_goes_through_extract_to_a_table() {
    let sandbox = Sandbox::new();
    let xs = uneven(1.5, 61.5, 900);
    let file = hdf5::File::with_options()
        .with_fapl(|p| p.file_locking(false))
        .create(sandbox.path("own.h5"))
        .unwrap();
    file.new_dataset_builder().with_data(&xs).create("x").unwrap();
    file.new_dataset_builder().with_data(&arr2(&[[3, 0, 1]])).create("modes").unwrap();
    let data = |&x: &f64| {
        let point = rwz::pointwise::Point::kerr_schild(1.0, x).unwrap();
        let odd = point.odd_amplitudes(3, &pulse(x), &wave(x, 0.0)).unwrap();
        [odd.h1, odd.h2, odd.pi1, odd.pi2]
    };
    for (index, name) in ["h1", "h2", "pi1", "pi2"].into_iter().enumerate() {
        let column: Vec<f64> = xs.iter().map(|x| data(x)[index]).collect();
        file.new_dataset_builder()
            .with_data(&column)
            .create(&*format!("l3_m0_odd/{name}"))
            .unwrap();
    }
    file.close().unwrap();

    sandbox.succeed(0, "extract own.h5 -o master.csv");
    let modes = "modes: {l: 3, parity: odd}\n";
    let expected = sandbox.run("pulse", &format!("{PULSE}{modes}{RUN}"), 0, "").master("r5", 0);
    for data in [
        "{kind: adm, file: own.h5}\n".into(),
        format!("{{kind: table, file: master.csv}}\n{modes}"),
    ] {
        let run = sandbox.run("file", &format!("initial_data: {data}{RUN}"), 0, "--overwrite");
        assert!(relative_error(&run.master("r5", 0), &expected) < bounds::FOREIGN_FILE, "{data}");
    }
}

#[test]
fn bad_tables_are_refused_with_their_place() {
    let sandbox = Sandbox::new();
    let xs = uneven(1.5, 61.5, 20);
    let (masters, amplitudes) = (pulse_table(&xs), adm_table(&xs, 1.0, pulse, wave));
    let with_line = |text: &str, line: &str| {
        let mut lines: Vec<&str> = text.lines().collect();
        lines[4] = line;
        lines.join("\n")
    };
    let cases: [(&str, String, &str, &[&str]); 9] = [
        ("table", masters.replace("z_dot", "v"), "", &["line 1", "`z_dot`"]),
        ("table", with_line(&masters, "6,nan,0"), "", &["line 5", "`z`", "finite"]),
        ("table", with_line(&masters, "2,0,0"), "", &["line 5", "`x`", "rise"]),
        ("table", pulse_table(&xs[..5]), "", &["5 usable points"]),
        ("table", masters.clone(), "--set modes.l=[2,3]", &["l = 3", "holds one mode"]),
        ("table", table("x,z,z_im,z_dot", &xs, |_| [1.0; 3]), "", &["`z`", "m = 0 is real"]),
        ("adm", amplitudes.replace("pi_G", "other"), "", &["line 1", "`pi_G`"]),
        ("adm", masters.clone(), "", &["neither the columns"]),
        ("adm", with_line(&amplitudes, "6,0,0,inf,0,0,0,0,0,0,0,0,0"), "", &["line 5", "`K`"]),
    ];
    for (kind, text, options, words) in cases {
        sandbox.write("data.csv", text);
        sandbox.write("bad.yaml", format!("initial_data: {{kind: {kind}, file: data.csv}}\n{RUN}"));
        let message = sandbox.refuse(0, &format!("run bad.yaml -o bad {options}"));
        assert!(
            message.contains("data.csv") && words.iter().all(|w| message.contains(w)),
            "{message}"
        );
        assert!(!sandbox.path("bad").exists());
    }
    let message = sandbox.refuse(0, "run bad.yaml --set modes.l=1");
    assert!(message.contains("does not radiate") && message.contains("rwz extract"), "{message}");
}

#[test]
fn extract_refuses_what_it_would_misread_or_destroy() {
    let sandbox = Sandbox::new();
    sandbox.write("slice.csv", adm_table(&uneven(1.5, 30.0, 300), 1.0, pulse, wave));
    sandbox.succeed(0, "extract slice.csv -o masters.h5");
    for (arguments, words) in [
        ("slice.csv -o masters.h5", "--overwrite"),
        ("slice.csv -o slice.csv --overwrite", "being read"),
        ("slice.csv -o both.csv", "one master function"),
        ("slice.csv -o out.h5 -l 2 -m 3", "above l = 2"),
        ("slice.csv -o out.h5 -l 0", "odd parity"),
        ("slice.csv -o out.h5 --radius 20", "no CCE worldtube"),
        ("masters.h5 -o out.h5", "no dataset l2_m0_even/h"),
        ("masters.h5 -o out.h5 --set mass=2", "own background"),
        ("masters.h5 -o out.h5 --curvature-sign minus", "states that the sign"),
        ("absent.csv -o out.h5", "absent.csv"),
    ] {
        let message = sandbox.refuse(0, &format!("extract {arguments}"));
        assert!(message.contains(words), "{arguments}: {message}");
        assert!(!sandbox.path("out.h5").exists() && !sandbox.path("out.h5.partial").exists());
    }
}

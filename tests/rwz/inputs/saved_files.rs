use crate::support::{Sandbox, peak};

const INPUT: &str = "\
# Gravitation près d'un trou noir
background: {slicing: painleve-gullstrand}
grid: {inner: 1.5, outer: 21.5, cells: 200, layer_start: 11.5}
modes: {l: 2, parity: odd}
initial_data: {kind: table, file: pulse.csv}
time: {end: 5}
output: {observers: [horizon, 8, infinity]}
";

const AS_TYPED: &str = "\
# Gravitation près d'un trou noir
background: {slicing: Painlevé-Gullstrand}
grid: {inner: 1.5d0, outer: '21.5', cells: 2e2, layer_start: 11.5}
modes: {l: [2], parity: axial}
initial_data: {kind: Table, file: pulse.csv}
time:
\u{a0}\u{a0}end:\u{a0}5.
output: {observers: [Horizon, 8, scri]}
";

/// x, z and z_dot.
fn pulse() -> impl DoubleEndedIterator<Item = [f64; 3]> {
    (0..=220).map(|row| {
        let x = f64::from(row) / 10.0 + 1.0;
        let z = (-(x - 6.0).powi(2)).exp();
        [x, z, -0.5 * z]
    })
}

fn encodings(text: &str) -> [Vec<u8>; 6] {
    let windows = text.replace('\n', "\r\n");
    let marked = format!("\u{feff}{windows}");
    [
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.chars().map(|c| u8::try_from(c).unwrap()).collect(),
        text.replace('\n', "\r").into_bytes(),
    ]
}

#[test]
fn every_encoding_and_spelling_gives_the_clean_files_bits() {
    let sandbox = Sandbox::new();
    let rows: String = pulse().map(|[x, z, z_dot]| format!("{x},{z:e},{z_dot:e}\n")).collect();
    sandbox.write("pulse.csv", format!("x,z,z_dot\n{rows}"));
    let clean = sandbox.run("clean", INPUT, 0, "");
    assert!(peak(&clean.master("r8", 0)) > 0.01);

    let rows = pulse().rev().map(|[x, z, z_dot]| format!("{z_dot:E};é;{x};{z:E}\n;;;\n"));
    let rows = rows.collect::<String>().replace('.', ",");
    let spreadsheet = format!("Données initiales;;;\n\nz_dot;note;x;z\n{rows}");
    for (input, table) in encodings(AS_TYPED).into_iter().zip(encodings(&spreadsheet)) {
        sandbox.write("saved.yaml", input);
        sandbox.write("pulse.csv", table);
        sandbox.succeed(0, "run saved.yaml -o saved --overwrite");
        sandbox.waveforms("saved").assert_same_bits(&clean);
    }
}

#[test]
fn a_fault_is_reported_once_with_its_place_before_anything_is_written() {
    let sandbox = Sandbox::new();
    sandbox.write("a.yaml", INPUT);
    sandbox.write("pulse.csv", "x z z_dot\n1 2 3\n2 oops 3\n");
    sandbox.write("typo.yaml", INPUT.replace("cells", "cels"));
    sandbox.write("run.h5", b"\x89HDF\r\n\x1a\n\0\0");
    for (ranks, arguments, expected) in [
        (0, "typo.yaml", "typo.yaml, line 3: grid.cels: unknown key; did you mean `cells`?"),
        (3, "typo.yaml", "typo.yaml, line 3: grid.cels: unknown key"),
        (0, "a.yaml --set scheme.order=3", "--set scheme.order=3: scheme.order: 3 is out of range"),
        (0, "a.yaml --set output.observers=1", "--set output.observers=1: output.observers"),
        (0, "a.yaml --set grid.inner=30", "a.yaml, line 3: grid.outer"),
        (0, "a.yaml", "pulse.csv: line 3: `oops` in the column `z`"),
        (0, "absent.yaml", "absent.yaml: cannot read the file"),
        (0, "run.h5", "run.h5: this is an HDF5 file"),
    ] {
        let message = sandbox.refuse(ranks, &format!("run {arguments} -o out"));
        assert_eq!(message.matches(expected).count(), 1, "{message}");
        assert!(!sandbox.path("out").exists());
    }
}

//! The waveform file, which all ranks write, and in which no row is written twice.

use std::os::unix::fs::MetadataExt;

use super::*;
use crate::support::repository;

/// 234 modes in eight panels, with 41 rows of 30 kB.
const WIDE: &str = "
grid: {cells: 80}
scheme: {order: 4}
modes: {l: {min: 2, max: 14}, m: all, parity: [even, odd]}
initial_data: {kind: gaussian, center: 20, width: 3}
time: {end: 8}
output: {interval: 0.2, observers: [20, infinity]}
";

impl Sandbox {
    fn waveform_file(&self, run: &str) -> std::fs::Metadata {
        self.path(run).join("waveforms.h5").metadata().unwrap()
    }

    /// The bytes of the numbers in a run's waveform file. Only an observer's are complex.
    fn result_bytes(&self, run: &str) -> f64 {
        let all = self.waveforms(run).0.into_iter();
        all.map(|(name, values)| values.len() * if name.ends_with("time") { 8 } else { 16 })
            .sum::<usize>() as f64
    }

    fn bytes_written(&self, run: &str) -> f64 {
        self.summary(run)["busiest_rank"]["bytes_written"].as_f64().unwrap()
    }
}

#[test]
fn all_ranks_write_their_share_of_the_same_bits() {
    let sandbox = Sandbox::new();
    let alone = sandbox.run("alone", WIDE, 0, "");
    let mut in_memory = rwz::Simulation::from_yaml(WIDE).unwrap();
    in_memory.run().unwrap();
    for (observer, quantity) in [("r20", "master"), ("infinity", "strain")] {
        let stored = &alone.0[&format!("observers/{observer}/{quantity}")];
        assert_eq!(stored, in_memory.waveform(observer, quantity).unwrap());
    }
    // Some of these give the two parities of a harmonic to different ranks.
    for (radial, rows) in [(1, 4), (2, 2), (1, 5)] {
        let name = format!("{radial}x{rows}");
        sandbox.run(&name, WIDE, radial * rows, &format!("--set parallel.radial_ranks={radial}"));
        sandbox.assert_same_run(&name, "alone");
        let share = sandbox.bytes_written(&name) / sandbox.bytes_written("alone");
        assert!(4.0 * share < bounds::WRITERS_BALANCE, "{name}: {share}");
    }
}

#[test]
fn an_extended_run_grows_in_place_and_writes_each_row_once() {
    let sandbox = Sandbox::new();
    sandbox.run("whole", WIDE, 0, "--set time.end=20");
    sandbox.run("parts", WIDE, 0, "");
    let (first, mut written) = (sandbox.waveform_file("parts"), sandbox.bytes_written("parts"));
    for (ranks, end) in [(0, 8.2), (3, 13.0), (0, 20.0)] {
        sandbox.succeed(ranks, &format!("restart parts --set time.end={end}"));
        written += ranks.max(1) as f64 * sandbox.bytes_written("parts");
        let (file, result) = (sandbox.waveform_file("parts"), sandbox.result_bytes("parts"));
        assert_eq!(file.ino(), first.ino());
        assert!(
            (file.len() as f64).max(written) < bounds::DISK * result,
            "{file:?} {written} {result}"
        );
    }
    sandbox.assert_same_run("parts", "whole");
    assert_eq!(
        sandbox.names("parts"),
        [".lock", "checkpoints", "input.yaml", "summary.json", "waveforms.h5"]
    );
}

/// Its tree of chunks has several levels.
#[test]
fn a_long_run_reads_back_as_it_was_made() {
    let input = "{grid: {cells: 60}, scheme: {order: 2}, time: {end: 6000}, output: {interval: 0.02, observers: [infinity]}}";
    let stored = Sandbox::new().run("a", input, 0, "");
    let mut in_memory = rwz::Simulation::from_yaml(input).unwrap();
    in_memory.run().unwrap();
    assert_eq!(stored.real("time", 0), in_memory.times().to_vec());
    assert_eq!(
        stored.0["observers/infinity/psi4"],
        in_memory.waveform("infinity", "psi4").unwrap()
    );
}

#[test]
fn a_file_that_another_program_has_changed_is_continued() {
    let sandbox = Sandbox::new();
    sandbox.run("whole", WIDE, 0, "");
    sandbox.run("noted", WIDE, 0, "--set time.end=5");
    let options = hdf5::File::with_options().with_fapl(|p| p.file_locking(false)).clone();
    let file = options.open_rw(sandbox.path("noted/waveforms.h5")).unwrap();
    file.new_dataset_builder().with_data(&[1.0; 1000]).create("observers/r20/mine").unwrap();
    file.close().unwrap();
    assert_eq!(sandbox.waveforms("noted").real("observers/r20/mine", 0), [1.0; 1000]);
    assert!(!sandbox.succeed(3, "restart noted --set time.end=8").stderr.contains("damaged"));
    sandbox.assert_same_run("noted", "whole");
}

/// A killed job of format 1 left its rows in journals, each row with its series in turn.
#[test]
fn the_journals_of_format_1_are_taken_over() {
    let sandbox = Sandbox::new();
    let fixture = repository("tests/fixtures/format-1-particle/run");
    for run in ["killed", "ended"] {
        sandbox.copy_folder(fixture.to_str().unwrap(), run);
    }
    let stored = sandbox.waveforms("killed");
    let journal = |paths: &[String]| {
        let row = |row: usize| {
            let numbers = |path: &String| {
                let parts =
                    if path.ends_with("time") || path.starts_with("monitors") { 1 } else { 2 };
                let values = stored.0[path].row(row).to_vec().into_iter();
                values.flat_map(move |z| [z.re, z.im].into_iter().take(parts))
            };
            paths.iter().flat_map(numbers).flat_map(f64::to_ne_bytes).collect::<Vec<u8>>()
        };
        (0..stored.0[&paths[0]].nrows()).flat_map(row).collect::<Vec<u8>>()
    };
    let infinity = ["retarded_time", "master", "master_dot", "strain", "psi4"];
    let mut waveforms = vec!["time".to_owned()];
    waveforms.extend(infinity.map(|name| format!("observers/infinity/{name}")));
    let monitors =
        ["time", "constraint", "energy_on_slice", "energy_through_inner", "energy_through_outer"];
    sandbox.write("killed/waveforms.journal", journal(&waveforms));
    sandbox.write("killed/monitors.journal", journal(&monitors.map(|m| format!("monitors/{m}"))));
    std::fs::remove_file(sandbox.path("killed/waveforms.h5")).unwrap();

    sandbox.succeed(2, "restart killed --set time.end=160");
    sandbox.succeed(0, "restart ended --set time.end=160");
    sandbox.assert_same_run("killed", "ended");
    assert_begins(&sandbox.waveforms("killed"), &stored);
    assert_eq!(sandbox.names("killed"), sandbox.names("ended"));
}

//! Files that were damaged on disk.

use super::*;

/// A sandbox with the run `whole`, and the run `half`, which ended at t = 20.
fn half_a_run() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.run("whole", SMALL, 0, "");
    sandbox.run("half", SMALL, 0, "--set time.end=20");
    sandbox
}

fn edit(sandbox: &Sandbox, path: &str, change: impl FnOnce(&mut Vec<u8>)) {
    let mut bytes = std::fs::read(sandbox.path(path)).unwrap();
    change(&mut bytes);
    sandbox.write(path, bytes);
}

/// Where the last number of a dataset begins in its file.
fn last_number(sandbox: &Sandbox, path: &str, name: &str) -> usize {
    let options = hdf5::File::with_options().with_fapl(|p| p.file_locking(false)).clone();
    let dataset = options.open(sandbox.path(path)).unwrap().dataset(name).unwrap();
    (dataset.offset().unwrap() + dataset.storage_size()) as usize - 8
}

#[test]
fn a_damaged_checkpoint_is_named_and_passed_over() {
    let sandbox = half_a_run();
    let newest = sandbox.checkpoints("half").pop().unwrap();
    let [state, header] = ["state", "header"].map(|name| last_number(&sandbox, &newest, name));
    type Damage<'a> = &'a dyn Fn(&mut Vec<u8>);
    let cases: [(&str, usize, Damage); 6] = [
        ("state", 0, &|bytes| bytes[state] ^= 1),
        ("state-of-rank-1", 2, &|bytes| bytes[state] ^= 1),
        ("header", 0, &|bytes| bytes[header] ^= 1),
        ("metadata", 0, &|bytes| bytes[100] ^= 1),
        ("cut", 2, &|bytes| bytes.truncate(bytes.len() - 100)),
        ("empty", 0, &Vec::clear),
    ];
    for (run, ranks, damage) in cases {
        sandbox.copy_folder("half", run);
        let path = sandbox.checkpoints(run).pop().unwrap();
        edit(&sandbox, &path, damage);
        let log = sandbox.succeed(ranks, &format!("restart {run} --set time.end=40")).stderr;
        assert_eq!(log.matches(&format!("damaged checkpoint: {path}")).count(), 1, "{log}");
        assert!(sandbox.path(&format!("{path}.damaged")).exists());
        sandbox.assert_same_run(run, "whole");
    }
}

#[test]
fn damaged_rows_are_computed_again_from_an_older_checkpoint() {
    let sandbox = half_a_run();
    let place = last_number(&sandbox, "half/waveforms.h5", "observers/r31.5/master");
    edit(&sandbox, "half/waveforms.h5", |bytes| bytes[place] ^= 1);
    let log = sandbox.succeed(0, "restart half --set time.end=40").stderr;
    assert!(log.contains("rows of waveforms.h5"), "{log}");
    sandbox.assert_same_run("half", "whole");
}

#[test]
fn without_a_sound_checkpoint_nothing_is_touched() {
    let sandbox = half_a_run();
    let checkpoints = sandbox.checkpoints("half");
    checkpoints.iter().for_each(|path| edit(&sandbox, path, |bytes| bytes.truncate(5000)));
    let before = sandbox.contents("half");
    for command in ["restart half", "run half.yaml -o half --resume"] {
        let printed = Printed::expect(sandbox.command(0, command).output().unwrap(), 1);
        assert_one_error(&printed.stderr, &checkpoints.iter().map(|p| &p[..]).collect::<Vec<_>>());
    }
    assert!(sandbox.contents("half") == before);
}

/// The newest checkpoint lies on a disk that is away for a while.
#[test]
fn a_checkpoint_that_cannot_be_read_is_not_taken_for_damaged() {
    let sandbox = half_a_run();
    let newest = sandbox.checkpoints("half").pop().unwrap();
    std::fs::rename(sandbox.path(&newest), sandbox.path("away.h5")).unwrap();
    std::os::unix::fs::symlink(sandbox.path("back.h5"), sandbox.path(&newest)).unwrap();
    let (names, before) = (sandbox.checkpoints("half"), sandbox.contents("half"));
    for (ranks, command) in [(0, "restart half"), (2, "run whole.yaml -o half --resume")] {
        let printed = Printed::expect(sandbox.command(ranks, command).output().unwrap(), 1);
        assert_one_error(&printed.stderr, &[&newest, "may be sound"]);
    }
    assert!(sandbox.checkpoints("half") == names && sandbox.contents("half") == before);
    std::fs::rename(sandbox.path("away.h5"), sandbox.path("back.h5")).unwrap();
    assert!(sandbox.succeed(0, "restart half --set time.end=40").stderr.contains(&newest));
    sandbox.assert_same_run("half", "whole");
}

use std::process::Command;

use crate::support::{Printed, Sandbox, binary};

/// The message of a run that may use 4 GB of address space and 2 s of processor time.
#[track_caller]
fn refuse_under_cap(sandbox: &Sandbox, arguments: &str) -> String {
    let mut command = Command::new("bash");
    command.args([
        "-c",
        "ulimit -v 4000000 -t 2 && exec \"$@\"",
        "bash",
        &binary(),
        "run",
        "-o",
        "out",
    ]);
    command.args(arguments.split_whitespace()).current_dir(sandbox.path(""));
    let message = Printed::expect(command.output().unwrap(), 2).stderr;
    assert!(!sandbox.path("out").exists());
    message
}

#[test]
fn problems_past_a_limit_are_refused_under_a_memory_cap() {
    let sandbox = Sandbox::new();
    sandbox.write("a.yaml", "initial_data: {kind: gaussian}\nmodes: {l: {min: 2, max: 2}}\n");
    for (sets, expected) in [
        ("grid.cells=10000000000000", "limit of 1000000000000"),
        ("grid.cells=1e12", "of memory"),
        ("grid.cells=1e8", "of memory"),
        ("modes.l=2000000000", "limit of 1000"),
        ("modes.l.max=2000000000", "limit of 1000"),
        ("modes.l.max=1000 --set modes.m=all", "limit of 100000"),
        ("modes.l.max=400 --set modes.m=all --set grid.cells=1e5", "of memory"),
    ] {
        let message = refuse_under_cap(&sandbox, &format!("a.yaml --set {sets}"));
        assert!(message.contains(expected), "{sets}: {message}");
    }
}

#[test]
fn files_past_a_limit_are_refused_under_a_memory_cap() {
    let sandbox = Sandbox::new();
    std::fs::File::create(sandbox.path("huge")).unwrap().set_len(5 << 30).unwrap();
    sandbox.write("table.yaml", "initial_data: {kind: table, file: huge}\n");
    sandbox.write("nested.yaml", "{a: ".repeat(200_000));
    let ones = "1,".repeat(20_000);
    sandbox.write("aliases.yaml", format!("a: &a [{ones}]\nb: [{}]\n", "*a,".repeat(20_000)));
    let r = format!("{}x{}", "(".repeat(100_000), ")".repeat(100_000));
    let background =
        format!("background: {{slicing: custom, alpha: 1, beta: 0, gamma: 1, r: {r}}}");
    sandbox.write("expression.yaml", format!("{background}\ngrid: {{inner: 3, outer: 9}}\n"));
    for (file, expected) in [
        ("huge", "limit of 1.00 MiB"),
        ("table.yaml", "limit of 256.00 MiB"),
        ("nested.yaml", "limit of 32"),
        ("aliases.yaml", "limit of 100000 keys and values"),
        ("expression.yaml", "background.r"),
    ] {
        let message = refuse_under_cap(&sandbox, file);
        assert!(message.contains(expected) && message.len() < 1000, "{file}: {message}");
    }
}

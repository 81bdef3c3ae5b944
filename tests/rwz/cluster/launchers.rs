//! What MPI libraries and launchers make of ordinary names and commands.

use super::*;

#[test]
fn a_folder_may_have_a_colon_or_a_long_path() {
    let sandbox = Sandbox::new();
    sandbox.run("whole", SMALL, 0, "");
    // MPICH always uses ROMIO. Open MPI is told to by leaving out its own MPI-IO.
    let long = vec!["folder".repeat(15); 3].join("/");
    for (run, library) in [("run-05:07", "^ompio"), (&long, "ompio")] {
        let first = format!("run whole.yaml -o {run} --set time.end=15");
        for arguments in [first, format!("restart {run} --set time.end=40")] {
            let mut job = sandbox.command(2, &arguments);
            job.env("OMPI_MCA_io", library);
            assert!(!Job::spawn(job).expect(0).stderr.contains("damaged"));
        }
        sandbox.assert_same_run(run, "whole");
    }
}

/// The second rank ends without ever starting MPI, as in `srun -n 2 --pty bash`.
#[test]
fn commands_that_do_not_evolve_wait_for_no_other_rank() {
    let sandbox = Sandbox::new();
    sandbox.run("a", SMALL, 0, "");
    for (arguments, word) in [("--version", "rwz"), ("report a", "report.html")] {
        let job = sandbox.command_after("[ $rank = 0 ] || exit 0", 2, arguments);
        assert!(Job::spawn(job).expect(0).stdout.contains(word));
    }
    let printed = sandbox.succeed(3, "check a.yaml");
    assert_eq!(printed.stdout.matches("ranks:  3 =").count(), 1);
    assert_eq!(printed.stderr.matches("only rank 0").count(), 1);
}

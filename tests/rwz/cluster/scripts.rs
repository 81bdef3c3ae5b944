//! The job script and the installer, with stand-ins for the programs that they call.

use std::os::unix::fs::PermissionsExt;

use super::*;
use crate::support::repository;

impl Sandbox {
    /// A script of the repository, for which each of the `programs` is a line of shell.
    fn script(&self, name: &str, programs: &[(&str, &str)]) -> Command {
        std::fs::create_dir_all(self.path("bin")).unwrap();
        for (name, line) in programs {
            let path = format!("bin/{name}");
            self.write(&path, format!("#!/bin/sh\n{line}\n"));
            std::fs::set_permissions(self.path(&path), PermissionsExt::from_mode(0o755)).unwrap();
        }
        let mut command = Command::new("bash");
        let path = format!("{}:{}", self.path("bin").display(), std::env::var("PATH").unwrap());
        command.arg(repository("scripts").join(name)).current_dir(self.path("")).env("PATH", path);
        command
    }

    fn text(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_default()
    }
}

/// The job script as the last task of an array, whose id is also the array's. `squeue` and
/// `scontrol` fail once.
fn array_task(sandbox: &Sandbox, time_left: &str) -> Command {
    let once = |name: &str| format!("[ -e {name}.failed ] || {{ touch {name}.failed; exit 1; }}");
    let own_time = format!("case \"$*\" in *7_2*) ;; *) echo 5:00 ;; esac; echo {time_left}");
    let programs = [
        ("squeue", &*format!("{}; {own_time}", once("squeue"))),
        ("scontrol", &format!("{}; echo \"$*\" >scontrol.txt", once("scontrol"))),
        ("srun", "echo \"${SRUN_CPUS_PER_TASK-unset}\" >cpus.txt; exec \"$@\""),
        ("sleep", ":"),
    ];
    let mut command = sandbox.script("slurm-job.sh", &programs);
    command.args(["a-%a.yaml", "a-%a", "--threads=1"]).env("RWZ", binary());
    command.envs([
        ("SLURM_JOB_ID", "7"),
        ("SLURM_ARRAY_JOB_ID", "7"),
        ("SLURM_ARRAY_TASK_ID", "2"),
    ]);
    command.env_remove("SLURM_CPUS_PER_TASK").env_remove("SRUN_CPUS_PER_TASK");
    command
}

#[test]
fn a_task_of_an_array_requeues_itself_alone() {
    let sandbox = Sandbox::with_input("a-2", ENDLESS);
    Job::spawn(array_task(&sandbox, "0:00")).expect(0);
    assert_eq!(sandbox.summary("a-2")["reason"], "wall time");
    assert_eq!(
        [sandbox.text("scontrol.txt"), sandbox.text("cpus.txt")],
        ["requeue 7_2\n", "unset\n"]
    );
}

#[test]
fn a_signal_to_the_job_script_pauses_the_run() {
    let sandbox = Sandbox::with_input("a-2", ENDLESS);
    let job = Job::spawn(array_task(&sandbox, "1:00"));
    wait_until(|| sandbox.path("a-2/waveforms.h5").exists());
    send("USR1", job.id());
    job.expect(0);
    assert_eq!(sandbox.summary("a-2")["reason"], "signal");
    assert_eq!(sandbox.text("scontrol.txt"), "");
}

#[test]
fn a_failed_run_ends_the_chain_with_its_exit_code() {
    let sandbox = Sandbox::with_input("a-2", "grid: {cells: many}");
    Job::spawn(array_task(&sandbox, "1:00")).expect(2);
    assert_eq!(sandbox.text("scontrol.txt"), "");
}

/// The stand-in for a cluster's `mpicc` links an MPI library of its own.
#[test]
fn the_installer_refuses_an_hdf5_of_another_mpi() {
    let sandbox = Sandbox::new();
    sandbox.write("mpi.c", "int MPI_Finalize(void) { return 0; }");
    let mut compile = Command::new("cc");
    compile
        .args(["-shared", "-fPIC", "mpi.c", "-o", "libmpi_site.so"])
        .current_dir(sandbox.path(""));
    assert!(compile.status().unwrap().success());
    let mpicc =
        format!("exec cc \"$@\" -L{0} -Wl,-rpath,{0} -lmpi_site", sandbox.path("").display());
    let mut programs = vec![("mpicc", &*mpicc), ("apt-get", "exit 9"), ("sudo", "exit 9")];
    for words in ["libmpi_site", "HDF5_DIR"] {
        let mut installer = sandbox.script("install-dependencies.sh", &programs);
        installer.env_remove("MPICC");
        if words == "HDF5_DIR" {
            installer.env_remove("HDF5_DIR");
        }
        let message = Job::spawn(installer).expect(1).stderr;
        assert!(message.contains(words) && !message.contains("Installing"), "{message}");
        // The second time there is no HDF5 at all.
        programs.push(("pkg-config", "exit 1"));
    }
}

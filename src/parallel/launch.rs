//! Starts MPI if a launcher started this process, and ends all ranks together.

use std::io::Write;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use mpi::environment::{Threading, Universe};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives};

use super::World;
use super::mpi_communicator::MpiCommunicator;
use crate::error::{Error, Result};

/// Each launcher's variables for a process's rank and for the number of ranks: Open MPI's,
/// MPICH's, Slurm's, and those that give no number. `mpirun` in a Slurm job inherits Slurm's.
const LAUNCHERS: [(&str, Option<&str>); 6] = [
    ("OMPI_COMM_WORLD_RANK", Some("OMPI_COMM_WORLD_SIZE")),
    ("PMI_RANK", Some("PMI_SIZE")),
    ("SLURM_PROCID", Some("SLURM_STEP_NUM_TASKS")),
    ("PMIX_RANK", None),
    ("PMI_ID", None),
    ("PALS_RANKID", None),
];

/// How long a rank that failed waits for the others to fail too.
const PATIENCE: Duration = Duration::from_secs(10);

/// The lifetime of MPI in this process.
pub struct Launch {
    world: World,
    /// What the launcher said: this process's rank, and the number of ranks.
    announced: Option<(usize, Option<usize>)>,
    /// A communicator for the last synchronisation alone, so that it cannot match any other call.
    /// It must be dropped before the universe.
    mpi: Option<(Arc<MpiCommunicator>, Universe)>,
}

impl Launch {
    /// Starting MPI waits for all ranks, which under `srun --pty bash` never come. So a command
    /// that has no use for them passes `false`.
    pub fn start(needs_ranks: bool) -> Self {
        let announced = announcement(|name| std::env::var(name).ok()?.parse().ok());
        let universe = announced
            .filter(|&(_, size)| needs_ranks && size != Some(1))
            .and_then(|_| mpi::initialize_with_threading(Threading::Funneled));
        let Some((universe, _)) = universe else {
            end_job_on_panic(&World::serial());
            return Self { world: World::serial(), announced, mpi: None };
        };
        let all = universe.world();
        let node = all.split_shared(0);
        let own_processors = processor_set();
        let mut processors = vec![0_u32; node.size() as usize];
        node.all_gather_into(&own_processors, &mut processors[..]);
        let world = World {
            mpi: Some(Arc::new(MpiCommunicator::new(universe.world()))),
            rank: all.rank() as usize,
            size: all.size() as usize,
            node_ranks: processors.len(),
            ranks_sharing_processors: processors.iter().filter(|&&p| p == own_processors).count(),
        };
        end_job_on_panic(&world);
        let last = Arc::new(MpiCommunicator::new(all.duplicate()));
        Self { world, announced, mpi: Some((last, universe)) }
    }

    /// The ranks, unless the launcher started copies that MPI could not connect.
    pub fn world(&self) -> Result<World> {
        match self.announced {
            Some((_, Some(copies))) if copies > 1 && self.world.size == 1 => {
                Err(Error::input(format!(
                    "the launcher started {copies} unconnected copies of rwz. Use the mpirun of \
                     the MPI library that rwz was built with, or srun with --mpi=pmix or \
                     --mpi=pmi2"
                )))
            }
            _ => Ok(self.world.clone()),
        }
    }

    /// This process's rank and the number of ranks, as the launcher gave them.
    pub fn announced(&self) -> (usize, usize) {
        self.announced.map_or((0, 1), |(rank, size)| (rank, size.unwrap_or(1)))
    }

    /// Whether this is the one process that prints the job's messages.
    pub fn reports_errors(&self) -> bool {
        self.world.is_root() && (self.world.size > 1 || self.announced.is_none_or(|a| a.0 == 0))
    }

    /// Collective. Reports the job's error once, shuts MPI down, and returns the exit code.
    pub fn finish(self, mut result: Result<()>, report: impl Fn(&Error)) -> u8 {
        if let Some((last, _)) = &self.mpi {
            let began = Instant::now();
            let mut barrier = last.handle().immediate_barrier();
            while let Err(pending) = barrier.test() {
                barrier = pending;
                if let Err(error) = &result
                    && began.elapsed() > PATIENCE + speaking_delay(self.world.rank)
                {
                    report(error);
                    last.handle().abort(error.exit_code().into());
                }
                std::thread::sleep(Duration::from_millis(1));
            }
            result = World { mpi: Some(last.clone()), ..self.world.clone() }.all_ok(result);
        }
        let Err(error) = result else { return 0 };
        if self.reports_errors() {
            report(&error);
        } else if self.world.size == 1 {
            // The launcher kills all copies when one ends, so let the first copy speak first.
            std::thread::sleep(speaking_delay(1));
        }
        if let Some((last, _)) = &self.mpi {
            if error.needs_abort() && self.world.is_root() {
                last.handle().abort(error.exit_code().into());
            }
            last.handle().barrier();
        }
        error.exit_code()
    }
}

fn announcement(variable: impl Fn(&str) -> Option<usize>) -> Option<(usize, Option<usize>)> {
    LAUNCHERS.iter().find_map(|&(rank, size)| match size {
        Some(size) => Some((variable(rank)?, Some(variable(size)?))),
        None => Some((variable(rank)?, None)),
    })
}

/// A fingerprint of the processors that this process may run on; the same for all off Linux.
fn processor_set() -> u32 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find(|line| line.starts_with("Cpus_allowed:"));
    crc32fast::hash(mask.unwrap_or_default().as_bytes())
}

/// How long a rank holds back its message, so that of many ranks with one fault the lowest ends
/// the job before the others speak.
fn speaking_delay(rank: usize) -> Duration {
    Duration::from_secs(if rank == 0 { 0 } else { 2 + 2 * u64::from(rank.ilog2()) })
}

/// Unwinding would leave the other ranks waiting for ever.
fn end_job_on_panic(&World { rank, size, .. }: &World) {
    let first_thread = Mutex::new(());
    std::panic::set_hook(Box::new(move |panic| {
        let _only_one_speaks = first_thread.lock();
        std::thread::sleep(speaking_delay(rank));
        writeln!(std::io::stderr(), "error: a bug in rwz: rank {rank} {panic}").ok();
        if size > 1 { SimpleCommunicator::world().abort(1) } else { std::process::exit(1) }
    }));
}

#[cfg(test)]
mod tests {
    use super::*;

    fn announced(variables: &[(&str, usize)]) -> Option<(usize, Option<usize>)> {
        announcement(|name| variables.iter().find(|v| v.0 == name).map(|v| v.1))
    }

    #[test]
    fn launchers_are_recognised() {
        let srun = [("SLURM_PROCID", 1), ("SLURM_STEP_NUM_TASKS", 2)];
        assert_eq!(announced(&srun), Some((1, Some(2))));
        assert_eq!(announced(&[("PMI_RANK", 3), ("PMI_SIZE", 4)]), Some((3, Some(4))));
        assert_eq!(announced(&[("PMIX_RANK", 3)]), Some((3, None)));
        let mpirun = [("OMPI_COMM_WORLD_RANK", 5), ("OMPI_COMM_WORLD_SIZE", 8)];
        assert_eq!(announced(&[srun, mpirun].concat()), Some((5, Some(8))));
    }

    /// Runs itself again on three ranks, of which the last fails while the others wait for it.
    #[test]
    fn a_panic_on_one_rank_ends_all_with_one_message() {
        const AS_RANK: &str = "RWZ_TEST_AS_RANK";
        if std::env::var_os(AS_RANK).is_some() {
            let launch = Launch::start(true);
            let world = launch.world().unwrap();
            assert!(world.rank() < 2, "on purpose");
            world.any(false);
            unreachable!("a rank is missing from the reduction");
        }
        let output = std::process::Command::new(std::env::var("MPIRUN").unwrap_or("mpirun".into()))
            .envs([
                ("OMPI_ALLOW_RUN_AS_ROOT", "1"),
                ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"),
                ("OMPI_MCA_rmaps_base_oversubscribe", "1"),
                ("PRTE_MCA_rmaps_default_mapping_policy", ":oversubscribe"),
                ("OMPI_MCA_btl", "self,vader"),
                ("OMPI_MCA_oob_tcp_if_include", "lo"),
            ])
            .env(AS_RANK, "1")
            .args(["-n", "3"])
            .arg(std::env::current_exe().unwrap())
            .args(["a_panic_on_one_rank", "--test-threads=1", "--nocapture"])
            .output()
            .unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(1), "{stderr}");
        assert_eq!(stderr.matches("error: ").count(), 1, "{stderr}");
        assert!(stderr.contains("rank 2 panicked") && stderr.contains("on purpose"), "{stderr}");
    }

    #[test]
    fn a_batch_script_is_no_launcher() {
        assert_eq!(announced(&[("SLURM_PROCID", 0), ("SLURM_NTASKS", 8)]), None);
    }
}

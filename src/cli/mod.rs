//! Arguments, progress and exit codes.

mod arguments;
mod check;
mod converge;
mod example;
mod export;
mod extract;
mod horizon;
mod progress;
mod reconstruct;
mod report;
mod restart;
mod run;
mod values;

use std::io::{self, Write};
use std::process::ExitCode;
use std::time::Instant;

use clap::{CommandFactory, Parser};

use crate::error::{Context, Error, Result};
use crate::formats::hdf;
use crate::job::StopRequest;
use crate::parallel::{Launch, World};
use crate::problem::Input;

/// What the process gives to a command that evolves.
struct Invocation {
    world: World,
    /// What `--walltime` counts from.
    started: Instant,
    stop: StopRequest,
}

impl Invocation {
    /// Prints once for all ranks.
    fn print(&self, text: impl std::fmt::Display) -> Result<()> {
        if self.world.is_root() { print(text) } else { Ok(()) }
    }
}

/// Gravitational perturbations of a Schwarzschild black hole, from the horizon to null infinity.
#[derive(Parser)]
#[command(name = "rwz", version, after_help = AFTER_HELP)]
enum Command {
    /// Evolve an input
    Run(run::RunArguments),
    /// Continue a run from its newest sound checkpoint
    Restart(restart::RestartArguments),
    /// Validate an input, and print it with its defaults, layout, steps, memory and disk
    Check(check::CheckArguments),
    /// List the built-in inputs, or print one
    Example(example::ExampleArguments),
    /// Evolve an input on finer and finer grids, and measure its order and error
    Converge(converge::ConvergeArguments),
    /// Summarise a run, and write report.html and report.json in its folder
    Report(report::ReportArguments),
    /// Write a run's waveforms in another tool's format
    Export(export::ExportArguments),
    /// Write the horizon's position, shear, multipole moments and growth
    Horizon(horizon::HorizonArguments),
    /// Write the perturbed metric and curvature on a stored slice
    Reconstruct(reconstruct::ReconstructArguments),
    /// Take master functions from a slice's ADM data or from a worldtube file
    Extract(extract::ExtractArguments),
    /// Print the JSON Schema of inputs, for editors
    Schema,
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
}

const AFTER_HELP: &str = "\
To begin:  rwz example ringdown > ringdown.yaml && rwz run ringdown.yaml
run, restart and converge also work under mpirun or srun.
Exit codes: 0 finished or stopped with a checkpoint, 2 bad input or usage, 1 any other failure.";

impl Command {
    fn evolves(&self) -> bool {
        matches!(self, Self::Run(_) | Self::Restart(_) | Self::Converge(_))
    }

    fn execute(self, invocation: &Invocation, (rank, ranks): (usize, usize)) -> Result<()> {
        if !self.evolves() && rank > 0 {
            if rank == 1 {
                let note = "only rank 0 does this command; run, restart and converge use all ranks";
                writeln!(io::stderr(), "note: {note}").ok();
            }
            return Ok(());
        }
        match self {
            Self::Run(arguments) => run::execute(arguments, invocation),
            Self::Restart(arguments) => restart::execute(arguments, invocation),
            Self::Check(arguments) => check::execute(arguments, ranks),
            Self::Example(arguments) => example::execute(arguments),
            Self::Converge(arguments) => converge::execute(arguments, invocation),
            Self::Report(arguments) => report::execute(arguments),
            Self::Export(arguments) => export::execute(arguments),
            Self::Horizon(arguments) => horizon::execute(arguments),
            Self::Reconstruct(arguments) => reconstruct::execute(arguments),
            Self::Extract(arguments) => extract::execute(arguments),
            Self::Schema => print(format!("{:#}", Input::editor_schema())),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Self::command(), "rwz", &mut script);
                print(String::from_utf8_lossy(&script))
            }
        }
    }
}

/// The whole program.
pub fn main() -> ExitCode {
    let (started, stop) = (Instant::now(), StopRequest::default());
    let command = Command::try_parse();
    let evolves = command.as_ref().is_ok_and(Command::evolves);
    // SAFETY: no other thread exists yet.
    unsafe { hdf::forgo_locks() };
    // Before MPI starts, which on many nodes takes long enough for a signal to come.
    let signals = if evolves { stop.on_signals() } else { Ok(()) };
    let launch = Launch::start(evolves);
    let command = match command {
        Ok(command) => command,
        Err(usage) => {
            if launch.reports_errors() {
                usage.print().ok();
            }
            let outcome = if usage.use_stderr() { Err(Error::input("usage")) } else { Ok(()) };
            return ExitCode::from(launch.finish(outcome, |_| ()));
        }
    };
    if launch.reports_errors() {
        progress::start_log();
    }
    let world = if evolves { launch.world() } else { Ok(World::serial()) };
    let result = signals.and(world).and_then(|world| {
        check_same_arguments(&world)?;
        command.execute(&Invocation { world, started, stop }, launch.announced())
    });
    ExitCode::from(launch.finish(result, |error| {
        writeln!(io::stderr(), "error: {error}").ok();
    }))
}

/// Ranks that were meant as separate runs would otherwise all do the root's.
fn check_same_arguments(world: &World) -> Result<()> {
    let own: Vec<_> = std::env::args_os().skip(1).collect();
    if world.any(world.broadcast(Some(own.clone())) != own) {
        return Err(Error::input(
            "the ranks of this job have different arguments; launch separate runs separately",
        ));
    }
    Ok(())
}

/// Writes a result to standard output, and ends its last line. A reader that
/// has had enough, such as `head`, is no error.
fn print(text: impl std::fmt::Display) -> Result<()> {
    match writeln!(io::stdout(), "{}", text.to_string().trim_end_matches('\n')) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        other => other.context("cannot write to standard output"),
    }
}

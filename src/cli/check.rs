//! `rwz check`.

use indicatif::BinaryBytes;

use super::arguments::ProblemArguments;
use crate::error::Result;
use crate::job::Plan;
use crate::math::{plain, to_digits};
use crate::problem::{Circumstances, Input, Problem};
use crate::warning::Warnings;

#[derive(clap::Args)]
pub struct CheckArguments {
    #[command(flatten)]
    problem: ProblemArguments,
    /// Plan for this many ranks [default: those of the launcher, or 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=10_000_000))]
    ranks: Option<u32>,
}

pub fn execute(arguments: CheckArguments, launched_ranks: usize) -> Result<()> {
    let (input, origins) = arguments.problem.read(None)?;
    let ranks = arguments.ranks.map_or(launched_ranks, |ranks| ranks as usize);
    let plan = validate(&input, ranks).map_err(|error| origins.locate(error))?;
    super::print(plan.problem.resolved.to_yaml() + &needs(&plan))
}

fn validate(input: &Input, ranks: usize) -> Result<Plan> {
    let warnings = &mut Warnings::default();
    let plan = Plan::new(Problem::resolve(input, Circumstances::default(), warnings)?, ranks)?;
    // The job's nodes are unknown, but one of them must hold at least one rank.
    plan.check_memory(1)?;
    plan.problem.initial_data(warnings)?;
    Ok(plan)
}

/// YAML comments, so that the whole output is an input.
fn needs(plan: &Plan) -> String {
    let (system, layout, grid) = (plan.system(), &plan.layout, plan.system().grid);
    let (schedule, keep) = (&system.schedule, plan.problem.resolved.checkpoint.keep.into());
    let parts = [
        (schedule.rows(), system.row_bytes(), "rows"),
        (plan.snapshots(), plan.snapshot_bytes(), "snapshots"),
        (keep, plan.checkpoint_bytes(), "checkpoints"),
    ];
    let disk =
        parts.iter().fold(0_u64, |sum, part| sum.saturating_add(part.0.saturating_mul(part.1)));
    // An old checkpoint goes only when the new one is whole.
    let passing = plan.checkpoint_bytes();
    let parts = parts.iter().filter(|part| part.0 > 0);
    let parts: Vec<_> = parts
        .map(|(count, bytes, name)| format!("{count} {name} of {}", BinaryBytes(*bytes)))
        .collect();
    let second = system.children.as_ref().map_or(String::new(), |it| {
        format!("; at second order {}, with {} couplings", it.modes.len(), it.couplings)
    });
    let lines = [
        format!("grid:   {} points, dx = {:.6e}", grid.points(), grid.spacing::<f64>()),
        format!(
            "modes:  {}, in {} real functions{second}",
            system.modes.len(),
            system.functions.count()
        ),
        format!(
            "ranks:  {} = {} radial × {} in modes, {} without work",
            plan.ranks(),
            layout.radial_ranks(),
            layout.mode_ranks(),
            plan.idle_ranks()
        ),
        format!(
            "steps:  {} of dt = {:.6e}, {:.2e} updates in all",
            schedule.end_step,
            schedule.dt,
            schedule.end_step as f64 * plan.updates_per_step()
        ),
        format!("time:   {}", duration(plan)),
        format!("memory: {} for the fields of the largest rank", BinaryBytes(plan.rank_memory())),
        format!("disk:   {} at the end: {}", BinaryBytes(disk), parts.join(", ")),
        format!("        {} at most before", BinaryBytes(disk.saturating_add(passing))),
    ];
    lines.iter().map(|line| format!("\n# {line}")).collect()
}

fn duration(plan: &Plan) -> String {
    let seconds = plan.seconds();
    let (size, unit) = [(86_400.0, "days"), (3600.0, "h"), (60.0, "min")]
        .into_iter()
        .find(|(size, _)| seconds >= 2.0 * size)
        .unwrap_or((1.0, "s"));
    let scope = match plan.problem.resolved.accuracy {
        Some(_) => ", for the first attempt at the accuracy and its check",
        None => "",
    };
    format!("about {} {unit} with one thread a rank{scope}", plain(to_digits(seconds / size, 1)))
}

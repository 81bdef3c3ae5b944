//! Decides what the ranks do next. Only the root's clock counts, and no result depends on it.

use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::Plan;
use crate::solver::Solver;

/// The ranks synchronise this often, in seconds: soon enough to answer SIGTERM, seldom enough to be free.
const SYNCHRONISATION_INTERVAL: f64 = 0.15;
const LONGEST_INTERVAL: f64 = 10.0;
/// The bytes of rows that may pile up on a rank between synchronisations.
const BUFFER_BYTES: u64 = 1 << 20;
/// Until they are measured, these low rates are assumed: updates of one rank, and bytes, a second.
const GUESSED_UPDATES: f64 = 5e6;
const GUESSED_WRITING: f64 = 50e6;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum NextAction {
    Advance(u64),
    Checkpoint,
    StopForSignal,
    StopForWallTime,
    Finish,
}

pub struct JobScheduler {
    end_step: u64,
    steps_per_snapshot: Option<u64>,
    /// Need not be whole: a checkpoint falls on the first step at or after each multiple.
    steps_per_checkpoint: Option<f64>,
    /// The solver takes this many steps in one pass over memory, and is best not cut short.
    steps_per_exchange: u64,
    max_steps: u64,
    wall_interval: f64,
    /// When the last file must be closed, to leave time for the shutdown.
    deadline: Option<Instant>,
    step_seconds: f64,
    has_advanced: bool,
    guessed_checkpoint_seconds: f64,
    /// The longest so far.
    checkpoint_seconds: Option<f64>,
    snapshot_seconds: f64,
    /// The step and the moment of the last checkpoint, or of the job's start.
    saved: (u64, Instant),
}

impl JobScheduler {
    pub fn new(plan: &Plan, solver: &Solver, deadline: Option<Instant>) -> Self {
        let (schedule, checkpoint) = (&plan.system().schedule, &plan.problem.resolved.checkpoint);
        let now = Instant::now();
        // A launcher takes time before the process starts and after it ends.
        let shutdown = Duration::from_millis(if plan.ranks() > 1 { 800 } else { 200 });
        let margin = |end: Instant| ((end - now) / 50).min(Duration::from_secs(30)) + shutdown;
        let buffer_rows = (BUFFER_BYTES / plan.rank_row_bytes()).max(1);
        Self {
            end_step: schedule.end_step,
            steps_per_snapshot: schedule.steps_per_snapshot,
            steps_per_checkpoint: checkpoint.interval.map(|time| time / schedule.dt),
            steps_per_exchange: solver.steps_per_exchange(),
            max_steps: buffer_rows.saturating_mul(schedule.steps_per_row),
            wall_interval: checkpoint.wall_interval.0,
            deadline: deadline.map(|end| end.checked_sub(margin(end)).unwrap_or(now)),
            step_seconds: plan.updates_per_step() / plan.ranks() as f64 / GUESSED_UPDATES,
            has_advanced: false,
            guessed_checkpoint_seconds: plan.checkpoint_bytes() as f64 / GUESSED_WRITING,
            checkpoint_seconds: None,
            snapshot_seconds: 0.0,
            saved: (solver.step(), now),
        }
    }

    /// `closing_bytes` of rows may still have to reach the disk.
    pub fn next(&self, step: u64, now: Instant, signalled: bool, closing_bytes: u64) -> NextAction {
        if step >= self.end_step {
            return NextAction::Finish;
        }
        if signalled {
            return NextAction::StopForSignal;
        }
        let checkpoint_seconds = self.checkpoint_seconds.unwrap_or(self.guessed_checkpoint_seconds);
        let reserve = 2.0 * (checkpoint_seconds + self.snapshot_seconds)
            + closing_bytes as f64 / GUESSED_WRITING;
        let spare = self.deadline.map_or(f64::INFINITY, |end| (end - now).as_secs_f64() - reserve);
        // Every job takes a step, or a chain of short jobs would never end.
        if self.has_advanced && spare < 2.0 * self.step_seconds {
            // Rather than give up much time to a guess, measure.
            let measure = self.checkpoint_seconds.is_none() && checkpoint_seconds > 1.0;
            return if measure { NextAction::Checkpoint } else { NextAction::StopForWallTime };
        }
        let until_checkpoint = self.wall_interval - (now - self.saved.1).as_secs_f64();
        let checkpoint_step = self.checkpoint_step_after(self.saved.0);
        if step > self.saved.0 && (step >= checkpoint_step || until_checkpoint <= 0.0) {
            return NextAction::Checkpoint;
        }
        let snapshot_step = self.steps_per_snapshot.map_or(u64::MAX, |n| (step / n + 1) * n);
        let available = self.end_step.min(checkpoint_step).min(snapshot_step) - step;
        let steps_in = |seconds: f64| (seconds / self.step_seconds) as u64;
        let exchanges = steps_in(SYNCHRONISATION_INTERVAL) / self.steps_per_exchange;
        let wanted = exchanges.max(1) * self.steps_per_exchange;
        let allowed = steps_in(LONGEST_INTERVAL.min(spare / 2.0).min(until_checkpoint));
        NextAction::Advance(wanted.min(allowed).clamp(1, available.min(self.max_steps)))
    }

    fn checkpoint_step_after(&self, step: u64) -> u64 {
        const ROUND_OFF: f64 = 1e-4;
        self.steps_per_checkpoint.map_or(u64::MAX, |interval| {
            let passed = ((step as f64 + ROUND_OFF) / interval).floor();
            (((passed + 1.0) * interval - ROUND_OFF).ceil() as u64).max(step + 1)
        })
    }

    pub fn advanced(&mut self, steps: u64, seconds: f64) {
        self.step_seconds = seconds / steps as f64;
        self.has_advanced = true;
    }

    pub fn wrote_snapshot(&mut self, seconds: f64) {
        self.snapshot_seconds = self.snapshot_seconds.max(seconds);
    }

    pub fn wrote_checkpoint(&mut self, step: u64, now: Instant, seconds: f64) {
        self.checkpoint_seconds = Some(self.checkpoint_seconds.unwrap_or(0.0).max(seconds));
        self.saved = (step, now);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn scheduler(start: Instant) -> JobScheduler {
        JobScheduler {
            end_step: 1000,
            steps_per_snapshot: None,
            steps_per_checkpoint: None,
            steps_per_exchange: 8,
            max_steps: u64::MAX,
            wall_interval: f64::INFINITY,
            deadline: None,
            step_seconds: 1e-9,
            has_advanced: false,
            guessed_checkpoint_seconds: 0.0,
            checkpoint_seconds: None,
            snapshot_seconds: 0.0,
            saved: (0, start),
        }
    }

    /// Plays a job on a simulated clock. Gives the steps of its checkpoints, and its seconds.
    fn play(
        mut scheduler: JobScheduler,
        step_seconds: f64,
        checkpoint_seconds: f64,
    ) -> (Vec<u64>, f64) {
        let start = scheduler.saved.1;
        let clock = |seconds| start + Duration::from_secs_f64(seconds);
        let (mut step, mut seconds, mut saved) = (0, 0.0, Vec::new());
        loop {
            let action = scheduler.next(step, clock(seconds), false, 0);
            if let NextAction::Advance(steps) = action {
                (step, seconds) = (step + steps, seconds + steps as f64 * step_seconds);
                scheduler.advanced(steps, steps as f64 * step_seconds);
                continue;
            }
            seconds += checkpoint_seconds;
            scheduler.wrote_checkpoint(step, clock(seconds), checkpoint_seconds);
            saved.push(step);
            if action != NextAction::Checkpoint {
                return (saved, seconds);
            }
        }
    }

    #[test]
    fn checkpoints_come_by_coordinate_time_and_by_wall_time() {
        let start = Instant::now();
        let by_steps =
            |steps| JobScheduler { steps_per_checkpoint: Some(steps), ..scheduler(start) };
        assert_eq!(play(by_steps(250.000_000_001), 1e-6, 0.0).0, [250, 500, 750, 1000]);
        assert_eq!(play(by_steps(300.4), 1e-6, 0.0).0, [301, 601, 902, 1000]);
        let by_clock = JobScheduler { wall_interval: 400.0, step_seconds: 1.0, ..scheduler(start) };
        assert_eq!(play(by_clock, 1.0, 7.0).0, [400, 800, 1000]);
    }

    #[test]
    fn a_job_ends_before_its_deadline_and_uses_most_of_its_time() {
        let start = Instant::now();
        // The guess of a checkpoint's time is twenty times too high, or half of the truth.
        for (guess, truth) in [(200.0, 10.0), (10.0, 20.0)] {
            let limited = JobScheduler {
                deadline: Some(start + Duration::from_secs(600)),
                guessed_checkpoint_seconds: guess,
                step_seconds: 3.0,
                ..scheduler(start)
            };
            let (saved, seconds) = play(limited, 3.0, truth);
            // A stop at the step of the last checkpoint writes no other.
            let repeated = if saved[0] == saved[1] { truth } else { 0.0 };
            assert!((570.0..=600.0).contains(&(seconds - repeated)), "{seconds} {saved:?}");
        }
    }
}

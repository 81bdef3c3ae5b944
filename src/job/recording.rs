//! A restart that changes what a run records. What is stored stays, and the run notes the change.

use crate::problem::{Input, OutputInput};
use crate::solver::ObserverInput;
use crate::storage::checkpoint::CheckpointHeader;
use crate::warning::Warnings;

/// Compares the input of the checkpoint that has this `header` with the one that goes on from it.
pub fn note_changes(
    header: &mut CheckpointHeader,
    stored: &Input,
    input: &Input,
    warnings: &mut Warnings,
) {
    let (old, new, time) = (&stored.output, &input.output, header.time);
    if let (Some(before), Some(after)) = (old.interval, new.interval)
        && before != after
    {
        warnings.push(format!(
            "output.interval: the rows are {before} apart up to t = {time}, and then {after}, so \
             their times are not even"
        ));
    }
    if let Some(names) = only_in(new, old) {
        warnings.push(format!(
            "output.observers: the rows of {names} are NaN up to t = {time}; exports have the \
             others, but reports leave out an observer with gaps"
        ));
    }
    if let Some(names) = only_in(old, new) {
        warnings.push(format!(
            "output.observers: the rows of {names} are NaN after t = {time}; exports have the \
             others, but reports leave out an observer with gaps"
        ));
    }
    if old.snapshot_interval != new.snapshot_interval {
        let every = |every: f64| format!("a snapshot at each multiple of {every}");
        log::info!(
            "from t = {time} on there is {}",
            new.snapshot_interval.map_or("no snapshot".into(), every)
        );
    }
    if (old.interval, &old.observers) != (new.interval, &new.observers) {
        header.first_interval = header.first_interval.or(old.interval);
    }
}

/// The observers that one section has and the other lacks, if there are any.
fn only_in(one: &OutputInput, other: &OutputInput) -> Option<String> {
    let is_lacking =
        |observer: &&ObserverInput| other.observers.iter().all(|all| !all.contains(observer));
    let name = |observer: &ObserverInput| match observer {
        ObserverInput::Horizon => "horizon".into(),
        ObserverInput::Infinity => "infinity".into(),
        ObserverInput::Radius(radius) => format!("r{radius}"),
    };
    let names: Vec<String> = one.observers.iter().flatten().filter(is_lacking).map(name).collect();
    (!names.is_empty()).then(|| names.join(", "))
}

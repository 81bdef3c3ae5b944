//! Which features work together. Each feature's [`Needs`] is a row of the table in `docs/input.md`.

use super::{Input, SecondOrderInput};
use crate::boundaries::worldtube;
use crate::equations::PotentialInput;
use crate::error::{Error, Result};
use crate::feature::{Need, Needs};
use crate::gauge;
use crate::initial_data::InitialDataInput;
use crate::solver::{ObserverInput, Precision};
use crate::spacetime::{BackgroundInput, OuterBoundary};

const TABULATED_SLICING: Needs = Needs { feature: "a tabulated slicing", list: &[Need::Double] };

/// The rows of the features that an input has.
pub struct Combination(Vec<Needs>);

impl Combination {
    pub fn of(input: &Input, initial_data: &InitialDataInput) -> Self {
        let rows = [
            input.field.needs(),
            input.potential.as_ref().map(|_| PotentialInput::NEEDS),
            matches!(input.background, Some(BackgroundInput::Table(_)))
                .then_some(TABULATED_SLICING),
            Some(initial_data.needs()),
            input.source.as_ref().map(|source| source.needs()),
            input.worldtube.as_ref().map(|_| worldtube::NEEDS),
            input.gauge.as_ref().map(|_| gauge::NEEDS),
            input.second_order.as_ref().map(|_| SecondOrderInput::NEEDS),
        ];
        Self(rows.into_iter().flatten().collect())
    }

    fn needs(&self) -> impl Iterator<Item = (&'static str, Need)> {
        self.0.iter().flat_map(|row| row.list.iter().map(|&need| (row.feature, need)))
    }

    /// Null infinity, unless a feature cannot reach it, or a gauge can have the whole grid.
    pub fn default_outer_boundary(&self, input: &Input) -> OuterBoundary {
        let is_finite = self.needs().any(|(_, need)| matches!(need, Need::FiniteEdge(_)))
            || input.gauge.is_some() && !input.asks_for_null_infinity();
        if is_finite { OuterBoundary::Absorbing } else { OuterBoundary::NullInfinity }
    }

    /// Refuses the first need that the input does not meet.
    pub fn check(&self, input: &Input, is_stationary: bool) -> Result<()> {
        let without_metric = self.needs().find_map(|(cause, need)| match need {
            Need::NoMetric(key) => Some((cause, key)),
            _ => None,
        });
        let with_metric = self.needs().find(|&(_, need)| need == Need::Metric);
        if let (Some((cause, key)), Some((feature, _))) = (without_metric, with_metric) {
            let message = format!(
                "with {cause} the master functions describe no perturbed metric, which {feature} \
                 needs; remove one of the two"
            );
            return Err(Error::key(key, message));
        }
        for (feature, need) in self.needs() {
            let (key, message) = match need {
                Need::Stationary if !is_stationary => (
                    "background.slicing",
                    format!("depends on t, but {feature} needs a stationary slicing"),
                ),
                Need::Double if input.scheme.precision != Precision::Double => (
                    "scheme.precision",
                    format!(
                        "double-double cannot be delivered, because {feature} has only 16 digits; use double"
                    ),
                ),
                Need::Vacuum if input.source.is_some() => {
                    ("source", format!("{feature} holds in vacuum only; remove one of the two"))
                }
                Need::FiniteEdge(reason)
                    if input.grid.outer_boundary == Some(OuterBoundary::NullInfinity) =>
                {
                    ("grid.outer_boundary", format!("{reason}, so {feature} needs `absorbing`"))
                }
                Need::FiniteEdge(reason) if input.observes_infinity() => {
                    ("output.observers", format!("{reason}, so observe {feature} at a radius"))
                }
                _ => continue,
            };
            return Err(Error::key(key, message));
        }
        Ok(())
    }
}

impl Input {
    fn observes_infinity(&self) -> bool {
        self.output.observers.iter().flatten().any(|&observer| observer == ObserverInput::Infinity)
    }

    /// Whether a key makes sense only on a grid that reaches null infinity.
    fn asks_for_null_infinity(&self) -> bool {
        let is_compact = matches!(self.background, Some(BackgroundInput::MinimalGauge));
        self.observes_infinity()
            || self.second_order.is_some()
            || self.grid.layer_start.is_some()
            || is_compact && self.grid.outer.is_none_or(|outer| outer >= 1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::equations::FieldInput;
    use crate::sources::SourceInput;

    #[test]
    fn the_manual_shows_the_table() {
        let others = [worldtube::NEEDS, gauge::NEEDS, SecondOrderInput::NEEDS, TABULATED_SLICING];
        let fields = [FieldInput::ALL_NEEDS, &[PotentialInput::NEEDS]].concat();
        let mut rows =
            [InitialDataInput::ALL_NEEDS, SourceInput::ALL_NEEDS, &others, &fields].concat();
        rows.dedup();
        let mut table = String::from("|---|---|---|---|---|---|\n");
        for Needs { feature, list } in rows {
            let mut cells = ["yes"; 5];
            for need in list {
                cells[match need {
                    Need::Stationary => 0,
                    Need::Double => 1,
                    Need::Vacuum | Need::NoMetric(_) => 2,
                    Need::FiniteEdge(_) => 3,
                    Need::Metric => 4,
                }] = "no";
            }
            table += &format!("| {feature} | {} |\n", cells.join(" | "));
        }
        let header = "| | on a time-dependent slicing | in double-double | with a source | to null infinity | with another field or an added potential |";
        let expected = format!("{header}\n{table}\n");
        assert!(include_str!("../../docs/input.md").contains(&expected), "{expected}");
    }
}

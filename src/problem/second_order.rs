//! The `second_order` section: which children are evolved, and where they cannot be.

use std::collections::BTreeSet;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Input, waves};
use crate::error::{Error, Result};
use crate::feature::{All, Domain, Feature, GridWishes, Indices, ModesInput, Need, Needs, Outline};
use crate::initial_data::InitialDataInput;
use crate::physics::second_order::{HIGHEST_PARENT_L, driving_pairs};
use crate::physics::{Mode, Parity};
use crate::solver::{Children, ObserverInput};
use crate::warning::Warnings;

const KEY: &str = "second_order";

/// A step with more would take about a second on the usual grid.
const MAX_COUPLINGS: usize = 500_000;

/// The second-order modes to evolve: `all` that the run's modes drive, or those with some l, m and parity.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum SecondOrderInput {
    All(All),
    Chosen(ModesInput),
}

impl Feature for SecondOrderInput {
    fn excites(&self, _: Mode, _: &[Mode]) -> bool {
        false
    }

    /// A child's frequencies are sums of its parents'.
    fn grid_wishes(&self, Outline { modes, .. }: &Outline) -> Result<GridWishes> {
        let resolution = waves::ringing_resolution(2 * modes[modes.len() - 1].l);
        Ok(GridWishes { resolution, ..GridWishes::default() })
    }
}

impl SecondOrderInput {
    pub const NEEDS: Needs = Needs {
        feature: "the second order",
        list: &[Need::Stationary, Need::Double, Need::Vacuum, Need::Metric],
    };

    /// Refuses what its [`NEEDS`](Self::NEEDS) do not cover, before any file is read.
    pub fn check(input: &Input, warnings: &mut Warnings) -> Result<()> {
        if let Some(InitialDataInput::Adm(_)) = input.initial_data {
            warnings.push(
                "second_order: products with the data's parts of l < 2 are left out, so the result \
                 holds only if `mass` is the hole's mass and its spin is zero",
            );
        }
        let message = if input.worldtube.is_some() {
            "a worldtube gives no second-order data at the inner edge; remove one of the two"
        } else if input.mass == 0.0 {
            "it needs a black hole, but the mass is 0"
        } else {
            return Ok(());
        };
        Err(Error::key(KEY, message))
    }

    /// Refuses a grid that lacks either end. `inflow` is whether light enters at the inner edge.
    fn check_ends(Domain { background, .. }: Domain, inflow: bool) -> Result<()> {
        let message = if background.null_infinity().is_none() {
            "it is defined at null infinity, which this grid does not reach; use \
             grid.outer_boundary: null-infinity"
        } else if inflow {
            "the grid must begin on or inside the horizon, since the source magnifies an edge's \
             errors near it without bound; use a slicing that enters it, such as kerr-schild or \
             minimal-gauge, and of the close-limit pairs kerr-schild-pair or painleve-gullstrand-pair"
        } else {
            return Ok(());
        };
        Err(Error::key(KEY, message))
    }

    pub fn check_observers(observers: &[ObserverInput]) -> Result<()> {
        let message = "the second order is recorded at null infinity; add infinity";
        let refuse = || Error::key("output.observers", message);
        observers.contains(&ObserverInput::Infinity).then_some(()).ok_or_else(refuse)
    }

    /// The chosen modes that the domain's modes drive.
    pub fn children(
        &self,
        domain: Domain,
        inflow: bool,
        warnings: &mut Warnings,
    ) -> Result<Children> {
        Self::check_ends(domain, inflow)?;
        let (parents, highest) = (domain.modes, domain.modes[domain.modes.len() - 1].l);
        if highest > HIGHEST_PARENT_L {
            let message =
                format!("{highest} is above {HIGHEST_PARENT_L}, the limit at second order");
            return Err(Error::key("modes.l", message));
        }
        let keys = if let Self::Chosen(keys) = self { keys.clone() } else { ModesInput::default() };
        let values = |name: &str, indices: &Option<Indices>| {
            indices
                .as_ref()
                .unwrap_or(&Indices::All(All::All))
                .values(&format!("{KEY}.{name}"), 2 * highest)
        };
        let (degrees, orders) = (values("l", &keys.l)?, values("m", &keys.m)?);
        let is_named = |indices: &Option<Indices>| !matches!(indices, None | Some(Indices::All(_)));
        if is_named(&keys.l) && degrees[0] < 2 {
            let message = format!(
                "l = {} does not radiate and has no master function; use l ≥ 2",
                degrees[0]
            );
            return Err(Error::key("second_order.l", message));
        }
        let parities = keys.parity.unwrap_or(vec![Parity::Even, Parity::Odd]);
        let is_chosen = |mode: &Mode| {
            degrees.contains(&mode.l) && orders.contains(&mode.m) && parities.contains(&mode.parity)
        };

        let (mut modes, mut couplings, mut kinds) = (Vec::new(), 0, BTreeSet::new());
        for child in (2..=2 * highest).flat_map(Mode::all_of_degree).filter(is_chosen) {
            let pairs = driving_pairs(parents, child);
            modes.extend(pairs.first().map(|_| child));
            kinds.extend(
                pairs.iter().map(|[a, b]| [a.mode, b.mode, child].map(|it| (it.l, it.parity))),
            );
            couplings += pairs.len();
            if couplings > MAX_COUPLINGS {
                let message = format!(
                    "these modes have more than the limit of {MAX_COUPLINGS} couplings; choose fewer children"
                );
                return Err(Error::key(KEY, message));
            }
        }
        if modes.is_empty() {
            let message = "the run's modes drive none of these. Two modes drive m = |m₁ ± m₂| and \
                           |l₁ − l₂| ≤ l ≤ l₁ + l₂, if l₁ + l₂ + l plus the number of odd modes \
                           among the three is even; `all` takes all of those";
            return Err(Error::key(KEY, message));
        }
        let idle_l = degrees.iter().find(|&&l| modes.iter().all(|mode| mode.l != l));
        let idle_m = orders.iter().find(|&&m| modes.iter().all(|mode| mode.m != m));
        for (name, indices, idle) in [("l", &keys.l, idle_l), ("m", &keys.m, idle_m)] {
            if let (Some(Indices::List(_)), Some(value)) = (indices, idle) {
                warnings.push(format!("{KEY}.{name}: no chosen mode with {name} = {value} is driven, so it is left out"));
            }
        }
        Ok(Children { modes, couplings, radial_factors: kinds.len() })
    }
}

//! The `modes` section, and the list of modes that it stands for.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::input::first_repeat;
use crate::input::limits::{MAX_L, MAX_MODES};
use crate::physics::{Mode, Parity};
use crate::solver::Equation;

/// Every combination with m ≤ l is evolved.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ModesInput {
    /// A number, a list, or {min: 2, max: 8}; at least 2, or the spin of another field.
    pub l: Option<Indices>,
    /// A number, a list, a range or `all`. Negative m follow from Z(l, −m) = (−1)^m conj Z(l, m).
    pub m: Option<Indices>,
    /// `even`, `odd` or both.
    pub parity: Option<Vec<Parity>>,
}

/// A choice of l or of m.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, deny_unknown_fields)]
pub enum Indices {
    List(Vec<u32>),
    Range { min: u32, max: u32 },
    All(All),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum All {
    All,
}

impl Indices {
    fn union(self, other: Self) -> Self {
        let listed = |indices: Self| match indices {
            Self::List(list) => Some(list),
            Self::Range { min, max } => Some((min..=max).collect()),
            Self::All(_) => None,
        };
        let both = listed(self).zip(listed(other));
        both.map_or(Self::All(All::All), |(a, b)| Self::List(distinct(a.into_iter().chain(b))))
    }

    /// The values in ascending order, where `all` goes up to `highest`.
    pub fn values(&self, key: &str, highest: u32) -> Result<Vec<u32>> {
        let refuse = |message: String| Err(Error::key(key, message));
        let largest = match self {
            Self::List(list) => list.iter().copied().max(),
            Self::Range { max, .. } => Some(*max),
            Self::All(_) => Some(highest),
        };
        match (self, largest) {
            (_, None) => refuse("the list is empty; give at least one value".into()),
            (_, Some(largest)) if largest > MAX_L => {
                refuse(format!("{largest} is above the limit of {MAX_L}"))
            }
            (Self::Range { min, max }, _) if min > max => {
                refuse(format!("min = {min} is above max = {max}"))
            }
            (Self::Range { min, max }, _) => Ok((*min..=*max).collect()),
            (Self::All(_), _) => Ok((0..=highest).collect()),
            (Self::List(list), _) => {
                if let Some(value) = first_repeat(list) {
                    return refuse(format!("{value} is listed twice"));
                }
                Ok(distinct(list.iter().copied()))
            }
        }
    }
}

impl ModesInput {
    /// These keys, and the `defaults` for those that are unset.
    pub fn or(&self, defaults: ModeChoice) -> ModeChoice {
        let Self { l, m, parity } = self.clone();
        ModeChoice {
            l: l.unwrap_or(defaults.l),
            m: m.unwrap_or(defaults.m),
            parity: parity.unwrap_or(defaults.parity),
        }
    }

    /// Checks each key that is set. How they combine depends on defaults that are not yet known.
    pub fn validate(&self, equation: &dyn Equation) -> Result<()> {
        let choice = self.or(ModeChoice::only(equation.lowest_mode()));
        let least = choice.degrees()?[0];
        if least < equation.lowest_mode().l {
            let message = format!("l = {least} {}", equation.below_lowest_l());
            return Err(Error::key("modes.l", message));
        }
        let mut parities = choice.parities()?.into_iter();
        if let Some(reason) = parities.find_map(|parity| equation.lacks_parity(parity)) {
            return Err(Error::key("modes.parity", reason));
        }
        choice.m.values("modes.m", 0).map(drop)
    }
}

/// The `modes` keys, all of them set.
#[derive(Clone)]
pub struct ModeChoice {
    pub l: Indices,
    pub m: Indices,
    pub parity: Vec<Parity>,
}

impl From<ModeChoice> for ModesInput {
    fn from(ModeChoice { l, m, parity }: ModeChoice) -> Self {
        Self { l: Some(l), m: Some(m), parity: Some(parity) }
    }
}

impl ModeChoice {
    pub fn only(mode: Mode) -> Self {
        Self::covering(&[mode])
    }

    /// The least choice that has these modes.
    pub fn covering(modes: &[Mode]) -> Self {
        Self {
            l: Indices::List(distinct(modes.iter().map(|mode| mode.l))),
            m: Indices::List(distinct(modes.iter().map(|mode| mode.m))),
            parity: distinct(modes.iter().map(|mode| mode.parity)),
        }
    }

    /// Every m of these l and parities.
    pub fn up_to(min: u32, max: u32, parity: Vec<Parity>) -> Self {
        Self { l: Indices::Range { min, max }, m: Indices::All(All::All), parity }
    }

    /// The least choice that has the modes of both.
    pub fn union(self, other: Self) -> Self {
        Self {
            l: self.l.union(other.l),
            m: self.m.union(other.m),
            parity: distinct(self.parity.into_iter().chain(other.parity)),
        }
    }

    /// The modes that `keep` accepts, sorted by l, m and parity. `keep` also sees all chosen modes.
    pub fn expand(&self, keep: impl Fn(Mode, &[Mode]) -> bool) -> Result<Vec<Mode>> {
        let (ls, parities) = (self.degrees()?, self.parities()?);
        let highest = ls[ls.len() - 1];
        let ms = self.m.values("modes.m", highest)?;
        if let Some(m) = ms.iter().find(|&&m| m > highest) {
            let message = format!("m = {m} is above the largest l, {highest}; a mode has m ≤ l");
            return Err(Error::key("modes.m", message));
        }
        let chosen: Vec<Mode> = ls
            .iter()
            .flat_map(|&l| ms.iter().take_while(move |&&m| m <= l).map(move |&m| (l, m)))
            .flat_map(|(l, m)| parities.iter().map(move |&parity| Mode { l, m, parity }))
            .collect();
        let modes: Vec<Mode> = chosen.iter().copied().filter(|&mode| keep(mode, &chosen)).collect();
        let message = match modes.len() {
            0 => {
                "this problem excites none of the chosen modes; choose other l, m or parity".into()
            }
            1..=MAX_MODES => return Ok(modes),
            count => {
                format!("{count} modes are above the limit of {MAX_MODES}; split the run by l")
            }
        };
        Err(Error::key("modes", message))
    }

    fn degrees(&self) -> Result<Vec<u32>> {
        if let Indices::All(_) = self.l {
            let message = "`all` has no end; give a range such as {min: 2, max: 8}";
            return Err(Error::key("modes.l", message));
        }
        self.l.values("modes.l", MAX_L)
    }

    fn parities(&self) -> Result<Vec<Parity>> {
        if self.parity.is_empty() {
            return Err(Error::key("modes.parity", "the list is empty; give even, odd or both"));
        }
        if let Some(parity) = first_repeat(&self.parity) {
            return Err(Error::key("modes.parity", format!("{parity} is listed twice")));
        }
        Ok(distinct(self.parity.iter().copied()))
    }
}

fn distinct<T: Ord>(values: impl Iterator<Item = T>) -> Vec<T> {
    values.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
}

//! The `modes` section, and the list of modes that it stands for.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::input::first_repeat;
use crate::input::limits::{MAX_L, MAX_MODES};
use crate::physics::{Mode, Parity};

/// Every combination with m ≤ l is evolved.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ModesInput {
    /// A number, a list, or {min: 2, max: 8}; at least 2.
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
    /// The values in ascending order, where `all` goes up to `highest`.
    fn values(&self, key: &str, highest: u32) -> Result<Vec<u32>> {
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
                let mut sorted = list.clone();
                sorted.sort_unstable();
                Ok(sorted)
            }
        }
    }
}

impl ModesInput {
    /// The chosen modes that `keep` accepts, sorted by l, m and parity. Unset keys are l = 2, m = 0
    /// and even parity.
    pub fn expand(&self, keep: impl Fn(Mode) -> bool) -> Result<Vec<Mode>> {
        let (ls, parities) = (self.degrees()?, self.parities()?);
        let highest = ls[ls.len() - 1];
        let ms = self.m.as_ref().map_or(Ok(vec![0]), |m| m.values("modes.m", highest))?;
        if let Some(m) = ms.iter().find(|&&m| m > highest) {
            let message = format!("m = {m} is above the largest l, {highest}; a mode has m ≤ l");
            return Err(Error::key("modes.m", message));
        }
        let modes: Vec<Mode> = ls
            .iter()
            .flat_map(|&l| ms.iter().take_while(move |&&m| m <= l).map(move |&m| (l, m)))
            .flat_map(|(l, m)| parities.iter().map(move |&parity| Mode { l, m, parity }))
            .filter(|&mode| keep(mode))
            .collect();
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

    /// Checks each key that is set. How they combine depends on defaults that are not yet known.
    pub fn validate(&self) -> Result<()> {
        self.degrees()?;
        self.parities()?;
        self.m.as_ref().map_or(Ok(()), |m| m.values("modes.m", 0).map(drop))
    }

    fn degrees(&self) -> Result<Vec<u32>> {
        let refuse = |message: String| Err(Error::key("modes.l", message));
        let ls = match &self.l {
            None => vec![2],
            Some(Indices::All(_)) => {
                return refuse("`all` has no end; give a range such as {min: 2, max: 8}".into());
            }
            Some(indices) => indices.values("modes.l", MAX_L)?,
        };
        if ls[0] < 2 {
            return refuse(format!(
                "l = {} does not radiate and has no master function: l = 0 changes the mass, and \
                 l = 1 adds spin or moves the centre; use l ≥ 2 (`rwz extract` finds the mass and \
                 spin in ADM data, and `rwz reconstruct --delta-mass --spin` adds them)",
                ls[0]
            ));
        }
        Ok(ls)
    }

    fn parities(&self) -> Result<Vec<Parity>> {
        let mut parities = self.parity.clone().unwrap_or(vec![Parity::Even]);
        if parities.is_empty() {
            return Err(Error::key("modes.parity", "the list is empty; give even, odd or both"));
        }
        if let Some(parity) = first_repeat(&parities) {
            return Err(Error::key("modes.parity", format!("{parity} is listed twice")));
        }
        parities.sort_unstable();
        Ok(parities)
    }
}

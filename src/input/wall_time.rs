//! Spans of wall time, as Slurm writes them.

use std::fmt;
use std::str::FromStr;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::spelling::shorten;
use crate::error::{Error, Result};

/// A span of wall time, in seconds.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "String", into = "String")]
#[schemars(description = "", extend("format" = "wall-time"))]
pub struct WallTime(pub f64);

pub(super) const FORMS: &str =
    "a wall time (MINUTES, MM:SS, HH:MM:SS, DAYS-HH, DAYS-HH:MM or DAYS-HH:MM:SS)";

/// A century, which stands for no limit.
const UNLIMITED: f64 = 36525.0 * 86400.0;

fn seconds(text: &str) -> Option<f64> {
    if ["unlimited", "infinite"].iter().any(|word| text.eq_ignore_ascii_case(word)) {
        return Some(UNLIMITED);
    }
    let (days, clock) = text.split_once('-').map_or((None, text), |(d, clock)| (Some(d), clock));
    let fields: Vec<&str> = days.into_iter().chain(clock.split(':')).collect();
    let units: &[f64] = match (days, fields.len()) {
        (Some(_), 2..=4) => &[86400.0, 3600.0, 60.0, 1.0],
        (None, 1 | 2) => &[60.0, 1.0],
        (None, 3) => &[3600.0, 60.0, 1.0],
        _ => return None,
    };
    // Only seconds take a fraction: 1.30 could be minutes and seconds, or hours and minutes.
    let term = |(field, &unit): (&&str, &f64)| {
        let plain = field.chars().all(|c| c.is_ascii_digit() || (c == '.' && unit == 1.0));
        Some(field.parse::<f64>().ok().filter(|_| plain)? * unit)
    };
    Some(fields.iter().zip(units).map(term).sum::<Option<f64>>()?.min(UNLIMITED))
}

impl FromStr for WallTime {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let refusal = || Error::input(format!("`{}` is not {FORMS}", shorten(text)));
        seconds(text.trim()).map(Self).ok_or_else(refusal)
    }
}

impl fmt::Display for WallTime {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.0.fract() != 0.0 {
            return write!(f, "00:00:{}", self.0);
        }
        let whole = self.0 as u64;
        write!(f, "{:02}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60)
    }
}

impl TryFrom<String> for WallTime {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl From<WallTime> for String {
    fn from(time: WallTime) -> Self {
        time.to_string()
    }
}

//! Which modes a problem evolves.

use serde::{Deserialize, Serialize};

use super::merge::Wishes;
use crate::error::{Error, Result};
use crate::feature::{Feature, Given, ModeChoice};
use crate::physics::Mode;
use crate::warning::Warnings;

/// Which of the chosen modes are evolved if there is a source, which drives only some of them.
#[derive(Clone, Default, Serialize, Deserialize)]
pub enum KeptModes {
    /// Those that anything excites.
    #[default]
    Excited,
    /// Those that the source drives, as in a run of version 0.1.0.
    Driven,
    /// Those of the stored run that the problem continues.
    Stored(Vec<Mode>),
}

/// The `modes` keys with their defaults, and the modes that are evolved.
pub fn choose(
    wishes: &Wishes,
    source: Option<&dyn Feature>,
    given: Given,
    kept: &KeptModes,
    warnings: &mut Warnings,
) -> Result<(ModeChoice, Vec<Mode>)> {
    let choice = given.modes.or(wishes.modes(given.default_mode));
    let excited = choice.expand(|mode, chosen| source.is_none() || wishes.excite(mode, chosen))?;
    let Some(source) = source else { return Ok((choice, excited)) };

    let is_driven = |mode: Mode| source.excites(mode, &excited);
    if !excited.iter().copied().any(is_driven) {
        let message = format!(
            "the source drives none of the chosen modes, such as {}; choose other l, m or parity",
            excited[0]
        );
        return Err(Error::key("modes", message));
    }
    let alone = given.modes.or(Wishes(vec![source]).modes(given.default_mode));
    let alone = alone.expand(|mode, _| is_driven(mode)).unwrap_or_default();
    if let Some(mode) = alone.iter().find(|mode| excited.binary_search(mode).is_err()) {
        warnings.push(format!(
            "modes: a data file has set them, so the source's waves in others, such as {mode}, are left out"
        ));
    }

    let modes = match kept {
        KeptModes::Excited => return Ok((choice, excited)),
        KeptModes::Driven => choice.expand(|mode, _| is_driven(mode))?,
        // An input with other modes is refused when it is compared with the stored one.
        KeptModes::Stored(stored) => {
            choice.expand(|mode, _| stored.binary_search(&mode).is_ok()).unwrap_or(excited.clone())
        }
    };
    if matches!(kept, KeptModes::Driven) && modes.len() < excited.len() {
        warnings.push("the stored run lacks the modes that its source does not drive; a new run would have them");
    }
    Ok((choice, modes))
}

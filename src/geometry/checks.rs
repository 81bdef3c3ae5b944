//! Whether a slicing is what it claims to be.

use super::Background;
use crate::error::{Error, Result};

impl Background {
    /// Checks that the slice is spacelike here.
    pub fn check(&self, t: f64, x: f64) -> Result<()> {
        let operator = self.operator(t, x);
        let finite = operator.coefficients().iter().all(|value| value.is_finite());
        if finite && operator.speed_out > operator.speed_in && operator.speed_in <= 0.0 {
            return Ok(());
        }
        Err(Error::key("background", format!("the slice is not spacelike at t = {t}, x = {x}")))
    }
}

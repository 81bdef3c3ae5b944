//! Advanced time v = T + r* and retarded time u = T − r*, where T is Schwarzschild's time.

use super::{Background, Slicing, tortoise_radius};

impl Background {
    pub fn advanced_time(&self, t: f64, x: f64) -> f64 {
        if self.layer_at(x).is_some() {
            let radius = self.cone(t, x).inverse_radius.recip();
            return self.retarded_time(t, x) + 2.0 * tortoise_radius(self.mass, radius);
        }
        let Slicing::BuiltIn(slicing) = self.slicing;
        t + slicing.advance(self.mass, x)
    }

    /// It is finite at null infinity, and infinite on the horizon.
    pub fn retarded_time(&self, t: f64, x: f64) -> f64 {
        let Slicing::BuiltIn(slicing) = self.slicing;
        t - slicing.delay(self.mass, x)
    }
}

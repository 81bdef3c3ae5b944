//! The uniform grid in x.

use crate::math::Real;

/// Points 0 to `cells`, from `inner` to `outer`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    pub inner: f64,
    pub outer: f64,
    pub cells: usize,
}

impl Grid {
    pub fn points(&self) -> usize {
        self.cells + 1
    }

    pub fn spacing<T: Real>(&self) -> T {
        (T::of(self.outer) - self.inner) / self.cells as f64
    }

    /// The coordinate of a point; exact at both ends.
    pub fn x<T: Real>(&self, point: usize) -> T {
        if point == self.cells {
            T::of(self.outer)
        } else {
            self.spacing::<T>() * point as f64 + self.inner
        }
    }
}

/// The unit of every default length: the mass, or 1 in flat space.
pub fn length_scale(mass: f64) -> f64 {
    if mass > 0.0 { mass } else { 1.0 }
}

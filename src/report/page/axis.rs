//! The range, ticks and labels of one axis. A logarithmic axis is a linear one in log₁₀.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use plotters::coord::types::RangedCoordf64;

use crate::math::plain;

#[derive(Clone)]
pub struct Axis {
    pub span: Range<f64>,
    logarithmic: bool,
    /// Whether its ticks are whole numbers.
    pub counts: bool,
}

impl Axis {
    /// The axis that holds `positions`, with a `margin` relative to their extent.
    pub fn around(positions: impl Iterator<Item = f64>, logarithmic: bool, margin: f64) -> Self {
        let extremes = |(low, high): (f64, f64), next: f64| (low.min(next), high.max(next));
        let (low, high) = positions.fold((f64::INFINITY, f64::NEG_INFINITY), extremes);
        let size = low.abs().max(high.abs());
        let margin = if logarithmic && high - low < 0.7 {
            (0.7 - (high - low)) / 2.0
        } else if high - low > 1e-4 * size {
            margin * (high - low)
        } else if size > 1e-280 {
            0.1 * size
        } else {
            1.0
        };
        Self { span: low - margin..high + margin, logarithmic, counts: false }
    }

    pub fn length(&self) -> f64 {
        self.span.end - self.span.start
    }

    /// Grows the axis about its middle to at least `length`.
    pub fn widen(&mut self, length: f64) {
        let extra = (length - self.length()).max(0.0) / 2.0;
        self.span = self.span.start - extra..self.span.end + extra;
    }

    /// Multiples of 1, 2 or 5 times a power of ten, at least `least` apart.
    fn round_ticks(&self, least: f64) -> Vec<f64> {
        let decade = 10f64.powf(least.log10().floor());
        let factor = [1.0, 2.0, 5.0].into_iter().find(|factor| factor * decade >= least);
        let step = factor.unwrap_or(10.0) * decade;
        let (first, last) = ((self.span.start / step).ceil(), (self.span.end / step).floor());
        (first as i64..=last as i64).map(|k| k as f64 * step).collect()
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, limit: (i32, i32)) -> i32 {
        RangedCoordf64::from(0.0..1.0).map(&((value - self.span.start) / self.length()), limit)
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() {
            Vec::new()
        } else if !self.logarithmic && !self.counts {
            self.round_ticks(self.length() / 8.0)
        } else if !self.logarithmic || self.length() > 2.5 {
            self.round_ticks((self.length() / 8.0).max(1.0))
        } else {
            let decades = self.span.start.floor() as i32..=self.span.end as i32;
            let ticks = decades.flat_map(|k| [1f64, 2.0, 5.0].map(|f| f64::from(k) + f.log10()));
            ticks.filter(|tick| self.span.contains(tick)).collect()
        }
    }

    fn range(&self) -> Range<f64> {
        self.span.clone()
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, &position: &f64) -> String {
        if self.logarithmic && self.length() > 2.5 {
            format!("1e{}", position.round() as i32)
        } else {
            plain(if self.logarithmic { 10f64.powf(position) } else { position })
        }
        .replace('-', "−")
    }
}

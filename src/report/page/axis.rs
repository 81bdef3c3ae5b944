//! The range, ticks and labels of one axis. A logarithmic axis is a linear one in log₁₀.

use std::ops::Range;

use crate::math::plain;

const MAX_TICKS: f64 = 8.0;
/// A logarithmic axis no longer than this also has ticks at 2 and 5 in each decade.
const FEW_DECADES: f64 = 2.5;
/// Just over log₁₀ 5, so that a logarithmic axis always holds two of those ticks.
const MIN_DECADES: f64 = 0.7;

pub struct PlotAxis {
    span: Range<f64>,
    logarithmic: bool,
    pub whole_ticks: bool,
}

impl PlotAxis {
    /// The axis that holds `positions`, with a `margin` relative to their extent.
    pub fn around(positions: impl Iterator<Item = f64>, logarithmic: bool, margin: f64) -> Self {
        let extremes = |(low, high): (f64, f64), next: f64| (low.min(next), high.max(next));
        let (low, high) = positions.fold((f64::INFINITY, f64::NEG_INFINITY), extremes);
        let size = low.abs().max(high.abs());
        let margin = if logarithmic && high - low < MIN_DECADES {
            (MIN_DECADES - (high - low)) / 2.0
        } else if high - low > 1e-4 * size {
            margin * (high - low)
        } else if size > 1e-280 {
            0.1 * size
        } else {
            1.0
        };
        Self { span: low - margin..high + margin, logarithmic, whole_ticks: false }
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

    /// Where a position lies, from 0 at the start of the axis to 1 at its end.
    pub fn fraction(&self, position: f64) -> f64 {
        (position - self.span.start) / self.length()
    }

    pub fn ticks(&self) -> Vec<f64> {
        if !self.logarithmic && !self.whole_ticks {
            self.round_ticks(self.length() / MAX_TICKS)
        } else if !self.logarithmic || self.length() > FEW_DECADES {
            self.round_ticks((self.length() / MAX_TICKS).max(1.0))
        } else {
            let decades = self.span.start.floor() as i32..=self.span.end as i32;
            let ticks = decades.flat_map(|k| [1f64, 2.0, 5.0].map(|f| f64::from(k) + f.log10()));
            ticks.filter(|tick| self.span.contains(tick)).collect()
        }
    }

    pub fn label(&self, tick: f64) -> String {
        if self.logarithmic && self.length() > FEW_DECADES {
            format!("1e{}", tick.round() as i32)
        } else {
            plain(if self.logarithmic { 10f64.powf(tick) } else { tick })
        }
        .replace('-', "−")
    }
}

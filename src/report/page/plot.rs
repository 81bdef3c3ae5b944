//! What one figure shows.

use super::Picture;
use super::axis::PlotAxis;

pub(super) type PlotPoint = (f64, f64);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stroke {
    Solid,
    Dotted,
    Guide,
}

pub(super) struct Curve {
    pub label: String,
    pub stroke: Stroke,
    /// Positions on the axes; the curve breaks at a point that is not finite.
    pub points: Vec<PlotPoint>,
}

#[derive(Default)]
pub struct Plot {
    pub(super) title: String,
    pub(super) labels: [String; 2],
    logarithmic: [bool; 2],
    floor: f64,
    equal_axes: bool,
    pub(super) curves: Vec<Curve>,
    pub(super) picture: Option<Picture>,
}

impl Plot {
    /// The most curves that one figure can tell apart.
    pub const MAX_CURVES: usize = 6;

    pub fn new(title: impl Into<String>, x_label: &str, y_label: &str) -> Self {
        Self { title: title.into(), labels: [x_label.into(), y_label.into()], ..Self::default() }
    }

    pub fn log_x(mut self) -> Self {
        self.logarithmic[0] = true;
        self
    }

    /// Shows the size of y on a logarithmic axis, leaving out values below `floor`.
    pub fn log_y(mut self, floor: f64) -> Self {
        (self.logarithmic[1], self.floor) = (true, floor);
        self
    }

    pub fn equal_axes(self) -> Self {
        Self { equal_axes: true, ..self }
    }

    pub fn picture(self, picture: Picture) -> Self {
        Self { picture: Some(picture), ..self }
    }

    pub fn line(&mut self, label: impl Into<String>, points: impl IntoIterator<Item = PlotPoint>) {
        self.add(label.into(), Stroke::Solid, points);
    }

    /// A line with a dot at each point, for an x that is a whole number.
    pub fn dotted(&mut self, label: &str, points: impl IntoIterator<Item = PlotPoint>) {
        self.add(label.into(), Stroke::Dotted, points);
    }

    /// A dashed black line, for a fit or an expectation. An empty label stays out of the legend.
    pub fn guide(&mut self, label: impl Into<String>, points: impl IntoIterator<Item = PlotPoint>) {
        self.add(label.into(), Stroke::Guide, points);
    }

    fn add(&mut self, label: String, stroke: Stroke, points: impl IntoIterator<Item = PlotPoint>) {
        let place = |(x, y): PlotPoint| {
            let y = match self.logarithmic[1] {
                true if y.abs() < self.floor => f64::NAN,
                true => y.abs().log10(),
                false => y,
            };
            (if self.logarithmic[0] { x.log10() } else { x }, y)
        };
        let points: Vec<PlotPoint> = points.into_iter().map(place).collect();
        if points.iter().any(is_finite) {
            self.curves.push(Curve { label, stroke, points });
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.curves.is_empty() && self.picture.is_none()
    }

    /// `aspect` is the width of the frame over its height.
    pub(super) fn axes(&self, aspect: f64) -> [PlotAxis; 2] {
        if let Some(picture) = &self.picture {
            let axis = |range: [f64; 2]| PlotAxis::around(range.into_iter(), false, 0.0);
            return [axis(picture.x_range), axis(picture.y_range)];
        }
        let points = || self.curves.iter().flat_map(|curve| &curve.points).filter(|p| is_finite(p));
        let dotted = self.curves[0].stroke == Stroke::Dotted;
        let margin = if dotted || self.equal_axes { 0.04 } else { 0.0 };
        let mut x = PlotAxis::around(points().map(|point| point.0), self.logarithmic[0], margin);
        let mut y = PlotAxis::around(points().map(|point| point.1), self.logarithmic[1], 0.04);
        x.whole_ticks = dotted;
        if self.equal_axes {
            x.widen(y.length() * aspect);
            y.widen(x.length() / aspect);
        }
        [x, y]
    }
}

pub(super) fn is_finite(point: &PlotPoint) -> bool {
    point.0.is_finite() && point.1.is_finite()
}

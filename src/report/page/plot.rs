//! One figure, drawn as SVG that also stands alone.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::Picture;
use super::axis::Axis;
use crate::error::{Context, Result};
use crate::math::plain;

/// The backend rounds to whole units, so one pixel of the figure is several of them.
const PIXEL: i32 = 4;
const WIDTH: i32 = 580;
const HEIGHT: i32 = 370;
/// The margins around the axes: left, right, top, bottom.
const MARGINS: [i32; 4] = [70, 14, 64, 44];
const AXES_WIDTH: i32 = WIDTH - MARGINS[0] - MARGINS[1];
const AXES_HEIGHT: i32 = HEIGHT - MARGINS[2] - MARGINS[3];

const INK: RGBColor = RGBColor(31, 41, 51);
const GRID: RGBColor = RGBColor(228, 232, 238);
/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];

type PlotPoint = (f64, f64);
type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = std::result::Result<(), DrawingAreaErrorKind<std::io::Error>>;

#[derive(Clone, Copy, PartialEq)]
enum Stroke {
    Solid,
    Dotted,
    Guide,
}

struct Curve {
    label: String,
    stroke: Stroke,
    /// Positions on the axes; the curve breaks at a point that is not finite.
    points: Vec<PlotPoint>,
}

#[derive(Default)]
pub struct Plot {
    title: String,
    labels: [String; 2],
    logarithmic: [bool; 2],
    floor: f64,
    equal_axes: bool,
    curves: Vec<Curve>,
    picture: Option<Picture>,
}

impl Plot {
    /// The most curves that one figure can tell apart.
    pub const MAX_CURVES: usize = COLOURS.len();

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

    /// A line with a dot at each point, for an x that counts.
    pub fn dotted(
        &mut self,
        label: impl Into<String>,
        points: impl IntoIterator<Item = PlotPoint>,
    ) {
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

    fn axes(&self) -> [Axis; 2] {
        if let Some(picture) = &self.picture {
            let axis = |range: [f64; 2]| Axis::around(range.into_iter(), false, 0.0);
            return [axis(picture.x_range), axis(picture.y_range)];
        }
        let points = || self.curves.iter().flat_map(|curve| &curve.points).filter(|p| is_finite(p));
        let dotted = self.curves[0].stroke == Stroke::Dotted;
        let margin = if dotted || self.equal_axes { 0.04 } else { 0.0 };
        let mut x = Axis::around(points().map(|point| point.0), self.logarithmic[0], margin);
        let mut y = Axis::around(points().map(|point| point.1), self.logarithmic[1], 0.04);
        x.counts = dotted;
        if self.equal_axes {
            let aspect = f64::from(AXES_WIDTH) / f64::from(AXES_HEIGHT);
            x.widen(y.length() * aspect);
            y.widen(x.length() / aspect);
        }
        [x, y]
    }

    pub(super) fn svg(&self) -> Result<String> {
        let mut drawing = String::new();
        let size = ((WIDTH * PIXEL) as u32, (HEIGHT * PIXEL) as u32);
        let drawn = self.draw(&SVGBackend::with_string(&mut drawing, size).into_drawing_area());
        drawn.context("drawing a figure")?;

        // The backend's own opening tag has neither a background nor a size in pixels.
        let content = drawing.split_once('>').map_or("", |(_, content)| content);
        let image = match &self.picture {
            None => String::new(),
            Some(picture) => {
                let [x, y, width, height] =
                    [MARGINS[0], MARGINS[2], AXES_WIDTH, AXES_HEIGHT].map(|length| length * PIXEL);
                format!(
                    "<image x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" \
                     preserveAspectRatio=\"none\" style=\"image-rendering:pixelated\" href=\"{}\"/>",
                    picture.address()?
                )
            }
        };
        Ok(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{HEIGHT}\" \
             viewBox=\"0 0 {} {}\" stroke-linejoin=\"round\" role=\"img\"><title>{}</title>\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>{image}{content}",
            size.0,
            size.1,
            html_escape::encode_text(&self.title),
        ))
    }

    fn draw(&self, canvas: &Canvas) -> Drawn {
        let [x, y] = self.axes();
        let pixel_width = x.length() / f64::from(AXES_WIDTH);
        let mut chart = ChartBuilder::on(canvas)
            .y_label_area_size(MARGINS[0] * PIXEL)
            .margin_right(MARGINS[1] * PIXEL)
            .margin_top(MARGINS[2] * PIXEL)
            .x_label_area_size(MARGINS[3] * PIXEL)
            .build_cartesian_2d(x, y)?;
        let grid = if self.picture.is_some() { TRANSPARENT } else { GRID.into() };
        chart
            .configure_mesh()
            .bold_line_style(grid.stroke_width(PIXEL as u32))
            .axis_style(INK.mix(0.6).stroke_width(PIXEL as u32))
            .set_all_tick_mark_size(4 * PIXEL)
            .label_style(font(12))
            .axis_desc_style(font(13))
            .x_desc(&self.labels[0])
            .y_desc(&self.labels[1])
            .draw()?;
        canvas.draw_text(&self.title, &font(15), (MARGINS[0] * PIXEL, 14 * PIXEL))?;

        let mut legend = Legend { canvas, x: MARGINS[0], y: 37 };
        let mut colours = COLOURS.iter().cycle();
        for curve in &self.curves {
            let guide = curve.stroke == Stroke::Guide;
            let colour = if guide { INK } else { *colours.next().unwrap_or(&INK) };
            let style = colour.stroke_width(if guide { 5 } else { 6 });
            for piece in curve.points.split(|point| !is_finite(point)).filter(|p| !p.is_empty()) {
                let points = thinned(piece, pixel_width);
                if guide {
                    chart.draw_series(DashedLineSeries::new(
                        points,
                        5 * PIXEL,
                        3 * PIXEL,
                        style,
                    ))?;
                } else {
                    let radius = if curve.stroke == Stroke::Dotted { 3 * PIXEL as u32 } else { 0 };
                    chart.draw_series([PathElement::new(points.clone(), style)])?;
                    let dots = points.into_iter().filter(|_| radius > 0);
                    chart.draw_series(dots.map(|at| Circle::new(at, radius, colour.filled())))?;
                }
            }
            if !curve.label.is_empty() {
                legend.add(&curve.label, colour, if guide { 1 } else { 3 })?;
            }
        }
        if let Some(picture) = &self.picture {
            let [low, high] = picture.scale;
            for value in (0..=4).map(|k| low + (high - low) * f64::from(k) / 4.0) {
                legend.add(&plain(value).replace('-', "−"), picture.colour(value), 10)?;
            }
        }
        canvas.present()
    }
}

/// Up to two rows of labels above the axes, where they hide no data.
struct Legend<'a, 'b> {
    canvas: &'a Canvas<'b>,
    x: i32,
    y: i32,
}

impl Legend<'_, '_> {
    fn add(&mut self, label: &str, colour: RGBColor, thickness: i32) -> Drawn {
        let width = 34 + 6 * label.chars().count() as i32;
        if self.x + width > WIDTH {
            (self.x, self.y) = (MARGINS[0], self.y + 16);
        }
        let (x, y, half) = (self.x * PIXEL, self.y * PIXEL, thickness * PIXEL / 2);
        self.x += width;
        let corners = [(x, y - half), (x + 16 * PIXEL, y + half)];
        self.canvas.draw(&Rectangle::new(corners, colour.filled()))?;
        self.canvas.draw_text(label, &font(12), (x + 21 * PIXEL, y))
    }
}

/// The backend divides sizes by 1.24.
fn font(size: i32) -> TextStyle<'static> {
    let style = ("sans-serif", 1.24 * f64::from(size * PIXEL)).into_font().color(&INK);
    style.pos(Pos::new(HPos::Left, VPos::Center))
}

fn is_finite(point: &PlotPoint) -> bool {
    point.0.is_finite() && point.1.is_finite()
}

/// Keeps the lowest and the highest of the points that follow each other in one pixel column.
fn thinned(points: &[PlotPoint], pixel_width: f64) -> Vec<PlotPoint> {
    let column = |point: &PlotPoint| (point.0 / pixel_width).floor();
    let mut kept = Vec::new();
    for group in points.chunk_by(|a, b| column(a) == column(b)) {
        let by_height = |&a: &usize, &b: &usize| group[a].1.total_cmp(&group[b].1);
        let low = (0..group.len()).min_by(by_height).unwrap_or(0);
        let high = (0..group.len()).max_by(by_height).unwrap_or(0);
        kept.push(group[low.min(high)]);
        kept.extend((low != high).then(|| group[low.max(high)]));
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_curve_stays_small_and_keeps_its_spike() {
        let points: Vec<PlotPoint> =
            (0..1_000_000).map(|i| (f64::from(i), f64::from(i == 777))).collect();
        assert!(thinned(&points, 2000.0).contains(&(777.0, 1.0)));
        let mut plot = Plot::new("a <b>", "x", "y");
        plot.line("<script>", points);
        let svg = plot.svg().unwrap();
        assert!(svg.len() < 30_000 && !svg.contains("<script>") && !svg.contains("<b>"));
    }

    #[test]
    fn flat_tiny_and_broken_curves_are_drawn() {
        for value in [0.0, 1e-310, 1.0, 1e300] {
            for mut plot in [Plot::new("", "x", "y"), Plot::new("", "x", "y").log_y(0.0)] {
                plot.line("", [(1.0, value), (2.0, f64::NAN), (1.0, value)]);
                assert!(plot.is_empty() || plot.svg().unwrap().ends_with("</svg>\n"));
            }
        }
    }
}

//! A figure as an SVG element that also stands alone. Lengths are in pixels, and y points down.

use html_escape::encode_text as escaped;

use super::plot::{Curve, Plot, PlotPoint, Stroke, is_finite};
use crate::error::Result;
use crate::math::plain;

const WIDTH: f64 = 580.0;
const HEIGHT: f64 = 370.0;
// The edges of the frame that holds the data.
pub(super) const LEFT: f64 = 70.0;
pub(super) const RIGHT: f64 = 566.0;
pub(super) const TOP: f64 = 64.0;
pub(super) const BOTTOM: f64 = 326.0;

const INK: &str = "#1f2933";
const GRID: &str = "#e4e8ee";
const AXES: &str = "#797f85";
/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [&str; Plot::MAX_CURVES] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];

pub fn svg(plot: &Plot) -> Result<String> {
    let (width, height) = (RIGHT - LEFT, BOTTOM - TOP);
    let [x_axis, y_axis] = plot.axes(width / height);
    let column = |x: f64| LEFT + width * x_axis.fraction(x);
    let row = |y: f64| BOTTOM - height * y_axis.fraction(y);
    let (mut body, mut legend) = (String::new(), Legend { x: LEFT, y: 37.0 });

    if let Some(picture) = &plot.picture {
        body += &format!(
            "<image x=\"{LEFT}\" y=\"{TOP}\" width=\"{width}\" height=\"{height}\" \
             preserveAspectRatio=\"none\" style=\"image-rendering:pixelated\" href=\"{}\"/>\n",
            picture.address()?
        );
        let [low, high] = picture.scale;
        for value in (0..=4).map(|k| low + (high - low) * f64::from(k) / 4.0) {
            let [red, green, blue] = picture.colour(value);
            let colour = format!("rgb({red},{green},{blue})");
            body += &legend.entry(&plain(value).replace('-', "−"), &colour, 10.0);
        }
    }

    let (mut grid, mut axes) = (String::new(), format!("M{LEFT} {TOP}V{BOTTOM}H{RIGHT}"));
    for tick in x_axis.ticks() {
        let x = column(tick);
        grid += &format!("M{x:.1} {TOP}V{BOTTOM}");
        axes += &format!("M{x:.1} {BOTTOM}v4");
        body += &text((x, BOTTOM + 17.0), "middle", 12, &x_axis.label(tick));
    }
    for tick in y_axis.ticks() {
        let y = row(tick);
        grid += &format!("M{LEFT} {y:.1}H{RIGHT}");
        axes += &format!("M{LEFT} {y:.1}h-4");
        body += &text((LEFT - 8.0, y + 4.0), "end", 12, &y_axis.label(tick));
    }
    if plot.picture.is_none() {
        body += &path(&grid, GRID, 1.0, "");
    }
    body += &path(&axes, AXES, 1.0, "");
    body += &text((LEFT, 19.0), "start", 15, &plot.title);
    body += &text((LEFT + width / 2.0, HEIGHT - 6.0), "middle", 13, &plot.labels[0]);
    let y_label = text((-TOP - height / 2.0, 12.0), "middle", 13, &plot.labels[1]);
    body += &format!("<g transform=\"rotate(-90)\">{y_label}</g>\n");

    let mut colours = COLOURS.into_iter().cycle();
    for Curve { label, stroke, points } in &plot.curves {
        let is_guide = *stroke == Stroke::Guide;
        let colour = if is_guide { INK } else { colours.next().unwrap_or(INK) };
        let pixels: Vec<PlotPoint> = points.iter().map(|&(x, y)| (column(x), row(y))).collect();
        body += &curve(&pixels, *stroke, colour);
        if !label.is_empty() {
            body += &legend.entry(label, colour, if is_guide { 1.0 } else { 3.0 });
        }
    }
    Ok(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{HEIGHT}\" \
         viewBox=\"0 0 {WIDTH} {HEIGHT}\" font-family=\"sans-serif\" fill=\"{INK}\" \
         stroke-linejoin=\"round\" role=\"img\"><title>{}</title>\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{body}</svg>\n",
        escaped(&plot.title),
    ))
}

fn text((x, y): PlotPoint, anchor: &str, size: u32, content: &str) -> String {
    let style = format!("text-anchor=\"{anchor}\" font-size=\"{size}\"");
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {style}>{}</text>\n", escaped(content))
}

fn path(commands: &str, colour: &str, width: f64, attributes: &str) -> String {
    let style = format!("fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\"{attributes}");
    format!("<path {style} d=\"{commands}\"/>\n")
}

fn curve(pixels: &[PlotPoint], stroke: Stroke, colour: &str) -> String {
    let (mut line, mut dots) = (String::new(), String::new());
    for piece in pixels.split(|point| !is_finite(point)) {
        for (index, (x, y)) in thinned(piece).into_iter().enumerate() {
            line += &format!("{}{x:.1} {y:.1}", if index == 0 { 'M' } else { 'L' });
            if stroke == Stroke::Dotted {
                dots += &format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"3\" fill=\"{colour}\"/>");
            }
        }
    }
    match stroke {
        Stroke::Guide => path(&line, colour, 1.25, " stroke-dasharray=\"5 3\""),
        _ => path(&line, colour, 1.5, "") + &dots,
    }
}

/// Where the next label goes. Labels fill rows above the frame, where they hide no data.
struct Legend {
    x: f64,
    y: f64,
}

impl Legend {
    fn entry(&mut self, label: &str, colour: &str, thickness: f64) -> String {
        let width = 34.0 + 6.0 * label.chars().count() as f64;
        if self.x + width > WIDTH {
            (self.x, self.y) = (LEFT, self.y + 16.0);
        }
        let Self { x, y } = *self;
        self.x += width;
        path(&format!("M{x} {y}h16"), colour, thickness, "")
            + &text((x + 21.0, y + 4.0), "start", 12, label)
    }
}

/// Keeps the lowest and the highest of the points that follow each other in one pixel column.
fn thinned(points: &[PlotPoint]) -> Vec<PlotPoint> {
    let column = |point: &PlotPoint| point.0.floor();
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
            (0..1_000_000).map(|i| (f64::from(i) / 2048.0, f64::from(i == 777))).collect();
        assert!(thinned(&points).contains(&points[777]));
        let mut plot = Plot::new("a <b>", "x", "y");
        plot.line("<script>", points);
        let svg = svg(&plot).unwrap();
        assert!(svg.len() < 30_000 && !svg.contains("<script>") && !svg.contains("<b>"));
    }

    #[test]
    fn flat_tiny_and_broken_curves_are_drawn() {
        for value in [0.0, 1e-310, 1.0, 1e300] {
            for mut plot in [Plot::new("", "x", "y"), Plot::new("", "x", "y").log_y(0.0)] {
                plot.line("", [(1.0, value), (2.0, f64::NAN), (1.0, value)]);
                if !plot.is_empty() {
                    let svg = svg(&plot).unwrap();
                    assert!(
                        svg.ends_with("</svg>\n") && !svg.contains("NaN") && !svg.contains("inf")
                    );
                }
            }
        }
    }
}

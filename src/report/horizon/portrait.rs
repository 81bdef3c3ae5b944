//! The deformed horizon as it is seen from afar, coloured by its curvature.

use ndarray::Array2;

use crate::analysis::horizon::{HorizonShape, RecordedHorizon};
use crate::error::Result;
use crate::math::{plain, to_digits};
use crate::report::ViewingAngles;
use crate::report::page::{Picture, Plot, Report, rough};

/// In θ. A multiple of `MESH`.
const CELLS: u32 = 72;
/// Every so many of the grid's lines are drawn: one in 30°.
const MESH: usize = 12;
/// The picture's half height, in M. The surface reaches 2.4 M.
const REACH: f64 = 2.6;

pub fn add(horizon: &RecordedHorizon, view: ViewingAngles, report: &mut Report) -> Result<()> {
    let series = &horizon.series;
    let kinds = [(&series.mass_moments, "δR"), (&series.spin_moments, "Im Ψ2")];
    for (kind, (moments, name)) in kinds.into_iter().enumerate() {
        let size = |&row: &usize| moments.row(row).iter().map(|z| z.norm_sqr()).sum::<f64>();
        let valid = (0..moments.nrows()).filter(|&row| horizon.is_valid(row));
        let strongest = valid.max_by(|a, b| size(a).total_cmp(&size(b)));
        let Some(row) = strongest.filter(|row| size(row) > 0.0) else { continue };
        let shape = HorizonShape::new(series, row, CELLS, None)?;
        let field = [&shape.fields.delta_curvature, &shape.fields.im_psi2][kind];
        let top = field.fold(f64::MIN_POSITIVE, |most, value| value.abs().max(most));
        let title = format!(
            "{name}/{} at v = {}, with {} × the deformation",
            rough(top),
            plain(series.advanced_time[row]),
            plain(to_digits(shape.magnification, 2))
        );
        report.plot(portrait(title, &shape, &(field / top), view, REACH * series.mass));
    }
    report.text(format!(
        "The pictures show the surface in flat space that has the horizon's metric, from θ = {}°, \
         φ = {}°, when the mass or the spin moments are largest. δR is the change of its Ricci \
         scalar, and Im Ψ2 half the curl of its rotation form.",
        plain(view.theta),
        plain(view.phi)
    ));
    Ok(())
}

fn portrait(
    title: String,
    shape: &HorizonShape,
    colours: &Array2<f64>,
    view: ViewingAngles,
    reach: f64,
) -> Plot {
    let ((sin, cos), (across, along)) =
        (view.theta.to_radians().sin_cos(), view.phi.to_radians().sin_cos());
    let [width, height] = Picture::PIXELS;
    let pixel = 2.0 * reach / height as f64;
    // To the right, upwards and towards the viewer.
    let seen = Array2::from_shape_fn(colours.dim(), |point| {
        let [x, y, z] = shape.position(point);
        let forward = x * along + y * across;
        [y * along - x * across, z * sin - forward * cos, forward * sin + z * cos]
    });
    // Pixel centres have whole coordinates.
    let on_screen = |[right, up, depth]: [f64; 3]| {
        [right / pixel + (width - 1) as f64 / 2.0, up / pixel + (height - 1) as f64 / 2.0, depth]
    };

    let mut rows = vec![vec![f64::NAN; width]; height];
    let mut nearest = vec![vec![f64::NEG_INFINITY; width]; height];
    for triangle in shape.cells().flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]) {
        let corners = triangle.map(|point| on_screen(seen[point]));
        for ([column, row], shares) in covered_pixels(corners) {
            let depth: f64 = (0..3).map(|k| shares[k] * corners[k][2]).sum();
            if depth > nearest[row][column] {
                nearest[row][column] = depth;
                rows[row][column] = (0..3).map(|k| shares[k] * colours[triangle[k]]).sum();
            }
        }
    }

    let half_width = 0.5 * pixel * width as f64;
    let (x_range, y_range) = ([-half_width, half_width], [-reach, reach]);
    let picture = Picture { x_range, y_range, rows, scale: [-1.0, 1.0] };
    let mut plot = Plot::new(title, "", "").picture(picture);
    let if_visible = |&point: &[f64; 3]| {
        let [column, row, depth] = on_screen(point);
        let is_hidden =
            depth + 4.0 * pixel < nearest[row.round() as usize][column.round() as usize];
        if is_hidden { (f64::NAN, f64::NAN) } else { (point[0], point[1]) }
    };
    let lines =
        seen.rows().into_iter().step_by(MESH).chain(seen.columns().into_iter().step_by(MESH));
    lines.for_each(|line| plot.guide("", line.iter().map(if_visible)));
    plot
}

/// The pixels in a triangle that faces the viewer, with the share that each corner has in them.
fn covered_pixels(corners: [[f64; 3]; 3]) -> impl Iterator<Item = ([usize; 2], [f64; 3])> {
    let span = move |axis: usize| {
        let [a, b, c] = corners.map(|corner| corner[axis]);
        a.min(b).min(c).ceil() as usize..=a.max(b).max(c) as usize
    };
    let pixels = span(0).flat_map(move |column| span(1).map(move |row| [column, row]));
    pixels.filter_map(move |pixel| {
        let offset = |k: usize| [0, 1].map(|axis| corners[k % 3][axis] - pixel[axis] as f64);
        let cross = |[a, b]: [f64; 2], [c, d]: [f64; 2]| a * d - b * c;
        let areas = [0, 1, 2].map(|k| cross(offset(k + 1), offset(k + 2)));
        let total: f64 = areas.iter().sum();
        let is_inside = total > 0.0 && areas.iter().all(|&area| area >= 0.0);
        is_inside.then(|| (pixel, areas.map(|area| area / total)))
    })
}

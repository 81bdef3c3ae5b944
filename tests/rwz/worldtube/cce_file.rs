//! Writes CCE metric modal files from a metric given at the points of a sphere.

use std::f64::consts::{PI, TAU};
use std::ops::{Add, Mul, Sub};
use std::path::Path;

use gauss_quad::GaussLegendre;
use hdf5::types::VarLenAscii;
use ndarray::{Array2, Array3, Axis};
use num_complex::Complex64;

pub const BAND: i32 = 6;
const NAMES: [&str; 10] =
    ["gxx", "gxy", "gxz", "gyy", "gyz", "gzz", "Shiftx", "Shifty", "Shiftz", "Lapse"];

/// The three-metric, the shift vector and the lapse.
pub fn fields(metric: impl Fn(usize, usize) -> f64, shift: [f64; 3], lapse: f64) -> [f64; 10] {
    let [xx, xy, xz, yy, yz, zz] =
        [(0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (2, 2)].map(|(i, j)| metric(i, j));
    [xx, xy, xz, yy, yz, zz, shift[0], shift[1], shift[2], lapse]
}

#[derive(Clone, Copy)]
pub struct Point {
    pub theta: f64,
    pub phi: f64,
    weight: f64,
}

impl Point {
    /// The unit vectors along r, θ and φ.
    pub fn frame(self) -> [[f64; 3]; 3] {
        let ((s, c), (sp, cp)) = (self.theta.sin_cos(), self.phi.sin_cos());
        [[s * cp, s * sp, c], [c * cp, c * sp, -s], [-sp, cp, 0.0]]
    }
}

pub fn sphere() -> Vec<Point> {
    let (rule, count) = (GaussLegendre::new((BAND as usize + 1).try_into().unwrap()), 2 * BAND + 1);
    let spacing = TAU / f64::from(count);
    let ring = |&(cos, weight): &(f64, f64)| {
        let (theta, weight) = (cos.acos(), weight * spacing);
        (0..count).map(move |j| Point { theta, phi: spacing * f64::from(j), weight })
    };
    rule.iter().flat_map(ring).collect()
}

/// Y_lm from the associated Legendre function.
pub fn harmonic(l: i32, m: i32, theta: f64, phi: f64) -> Complex64 {
    if m < 0 {
        return harmonic(l, -m, theta, phi).conj() * (-1.0_f64).powi(m);
    }
    let lowest: f64 = (1..=m).map(|k| f64::from(1 - 2 * k) * theta.sin()).product();
    let (_, legendre) = (m + 1..=l).fold((0.0, lowest), |(below, last), k| {
        let next = f64::from(2 * k - 1) * theta.cos() * last - f64::from(k + m - 1) * below;
        (last, next / f64::from(k - m))
    });
    let factorials: f64 = (l - m + 1..=l + m).map(f64::from).product();
    let norm = (f64::from(2 * l + 1) / (4.0 * PI * factorials)).sqrt();
    Complex64::cis(f64::from(m) * phi) * norm * legendre
}

/// f'(0), by differences of eighth order.
pub fn derivative<V>(step: f64, f: impl Fn(f64) -> V) -> V
where
    V: Add<Output = V> + Sub<Output = V> + Mul<f64, Output = V>,
{
    let weights = [(1.0, 0.8), (2.0, -0.2), (3.0, 4.0 / 105.0), (4.0, -1.0 / 280.0)];
    let terms = weights.map(|(k, weight)| (f(k * step) - f(-k * step)) * (weight / step));
    terms.into_iter().reduce(Add::add).unwrap()
}

pub struct CceFile {
    /// By dataset, row and column.
    pub data: Array3<f64>,
    pub legend: bool,
    descending: bool,
}

impl CceFile {
    /// `metric(t, x)` gives the fields at each point of [`sphere`].
    pub fn new(times: &[f64], radius: f64, metric: impl Fn(f64, f64) -> Vec<[f64; 10]>) -> Self {
        Self::with_radial_factor(times, radius, metric, |_, _| 1.0)
    }

    /// Multiplies the radial derivatives by a function of the point and the fields there.
    pub fn with_radial_factor(
        times: &[f64],
        radius: f64,
        metric: impl Fn(f64, f64) -> Vec<[f64; 10]>,
        factor: impl Fn(Point, &[f64]) -> f64,
    ) -> Self {
        let (points, labels) = (sphere(), labels(false));
        let transform = Array2::from_shape_fn((points.len(), 2 * labels.len()), |(p, column)| {
            let (point, (l, m)) = (points[p], labels[column / 2]);
            let weight = harmonic(l, m, point.theta, point.phi).conj() * point.weight;
            [weight.re, weight.im][column % 2]
        });
        let mut data = Array3::zeros((30, times.len(), 1 + 2 * labels.len()));
        for (mut rows, &t) in data.axis_iter_mut(Axis(1)).zip(times) {
            let at = |dt: f64, dx: f64| Array2::from(metric(t + dt, radius + dx));
            let (value, mut radial) = (at(0.0, 0.0), derivative(0.05, |dx| at(0.0, dx)));
            for (p, mut row) in radial.rows_mut().into_iter().enumerate() {
                row *= factor(points[p], value.row(p).as_slice().unwrap());
            }
            let all =
                ndarray::concatenate![Axis(1), value, radial, derivative(0.05, |dt| at(dt, 0.0))];
            rows.column_mut(0).fill(t);
            rows.slice_mut(ndarray::s![.., 1..]).assign(&all.t().dot(&transform));
        }
        Self { data, legend: true, descending: false }
    }

    /// The same data in SpEC's order.
    pub fn descending(self) -> Self {
        let pairs = labels(true).into_iter().map(|(l, m)| (l * l + l + m) as usize);
        let columns: Vec<_> =
            [0].into_iter().chain(pairs.flat_map(|k| [1 + 2 * k, 2 + 2 * k])).collect();
        Self { data: self.data.select(Axis(2), &columns), descending: true, ..self }
    }

    pub fn write(&self, path: &Path) {
        let names = ["", "Dr", "Dt"].map(|kind| NAMES.map(|name| format!("{kind}{name}.dat")));
        let file = create(path);
        let titles = labels(self.descending).into_iter();
        let titles = titles.flat_map(|(l, m)| ["Re", "Im"].map(|part| format!("{part}({l},{m})")));
        let legend: Vec<_> = (["time".to_owned()].into_iter().chain(titles))
            .map(|title| VarLenAscii::from_ascii(&title).unwrap())
            .collect();
        for (name, values) in names.as_flattened().iter().zip(self.data.outer_iter()) {
            let values = values.as_standard_layout();
            let dataset = file.new_dataset_builder().with_data(&values).create(name.as_str());
            if self.legend {
                dataset.unwrap().new_attr_builder().with_data(&legend).create("Legend").unwrap();
            }
        }
    }
}

/// Without a lock, which children that other tests start meanwhile would inherit.
pub fn create(path: &Path) -> hdf5::File {
    hdf5::File::with_options().with_fapl(|access| access.file_locking(false)).create(path).unwrap()
}

fn labels(descending: bool) -> Vec<(i32, i32)> {
    let sign = if descending { -1 } else { 1 };
    (0..=BAND).flat_map(|l| (-l..=l).map(move |m| (l, sign * m))).collect()
}

//! The CCE files of one tube, with the settings that it takes to interpret them.

use std::ops::Range;
use std::path::Path;

use num_complex::Complex64;

use super::segments::{TubeSegment, joined, read_segments};
use super::{CceOptions, MOrder, RadialDerivative};
use crate::error::{Error, Result};
use crate::formats::worldtube::{CceFile, reverse_m};
use crate::geometry::tortoise_radius;
use crate::input::DataPaths;
use crate::math::spline::{DEGREE, SplineBasis};
use crate::parallel::World;
use crate::physics::sphere::{Decomposer, Decomposition};
use crate::warning::Warnings;

pub struct CceTube {
    pub(super) paths: DataPaths,
    segments: Vec<TubeSegment<CceFile>>,
    /// The highest l of the scalar harmonics.
    pub band: u32,
    pub times: Vec<f64>,
    /// With every default filled in.
    pub options: CceOptions,
    pub decomposer: Decomposer,
    /// The order of m that the legends tell.
    pub(super) legend: Option<MOrder>,
    /// Turns the name of an option into what the user types.
    pub(super) spell: fn(&str) -> String,
}

/// The spherical part of a tube, at each of its times.
#[derive(Default)]
pub struct TubeHistory {
    /// It is t − r* at the first time.
    pub retarded_time: Vec<f64>,
    pub areal_radius: Vec<f64>,
    pub mass: Vec<f64>,
    pub nonlinearity: Vec<f64>,
    /// The sum of |∂t Z| over the modes.
    pub activity: Vec<f64>,
}

/// Departures from spherical symmetry above this get a warning.
const LARGE_PERTURBATION: f64 = 0.1;

impl CceTube {
    pub fn open(
        paths: &DataPaths,
        options: CceOptions,
        spell: fn(&str) -> String,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let open = |path: &Path, _: &mut Warnings| CceFile::open(path);
        let segments = read_segments(paths, open, |file| file.times.clone(), warnings)?;
        let files = || segments.iter().map(|segment| &segment.content);
        let (band, descends) =
            (segments[0].content.band, files().find_map(CceFile::legend_descends));
        let differs = |file: &CceFile| {
            file.band != band || file.legend_descends().is_some_and(|down| Some(down) != descends)
        };
        if files().any(differs) {
            let problem = "these segments differ in their highest l or in their order of m";
            return Err(Error::input(problem).at(paths));
        }
        let (path, name) = (paths.first(), paths.first().display());
        let radius = options.radius.or_else(|| radius_in_name(path, 'R')).ok_or_else(|| {
            let message = format!(
                "is needed: {name} does not store its coordinate radius, and its name does not \
                 give it as CceR0100.h5 would"
            );
            Error::key(spell("radius"), message)
        })?;
        if !(radius > 0.0 && radius.is_finite()) {
            return Err(Error::key(spell("radius"), format!("{radius} must be positive")));
        }
        let legend = descends.map(|down| if down { MOrder::Descending } else { MOrder::Ascending });
        let m_order = options.m_order.or(legend).ok_or_else(|| {
            let message = format!(
                "is needed: {name} has no legend that tells the order of m; it is `descending` in \
                 SpEC's files and `ascending` in the Einstein Toolkit's"
            );
            Error::key(spell("m_order"), message)
        })?;
        let derivative = options.radial_derivative.unwrap_or(RadialDerivative::Plain);
        Ok(Self {
            paths: paths.clone(),
            decomposer: Decomposer::new(band, radius, derivative == RadialDerivative::OldSpec),
            times: joined(&segments, |file| Some(file.times.clone())).unwrap_or_default(),
            segments,
            band,
            legend,
            spell,
            options: CceOptions {
                radius: Some(radius),
                m_order: Some(m_order),
                radial_derivative: Some(derivative),
            },
        })
    }

    pub(super) fn files(&self) -> impl Iterator<Item = &CceFile> {
        self.segments.iter().map(|segment| &segment.content)
    }

    /// How many rows restarts replaced.
    pub fn replaced(&self) -> usize {
        self.files().map(|file| file.replaced + file.times.len()).sum::<usize>() - self.times.len()
    }

    /// Gives `visit` the time and the coefficients of some rows, as the files have them.
    pub(super) fn for_each_row(
        &self,
        rows: Range<usize>,
        mut visit: impl FnMut(f64, &mut [Complex64]) -> Result<()>,
    ) -> Result<()> {
        let mut first = 0;
        for segment in &self.segments {
            let within = |row: usize| row.saturating_sub(first).min(segment.rows);
            segment.content.for_each_row(within(rows.start)..within(rows.end), &mut visit)?;
            first += segment.rows;
        }
        Ok(())
    }

    /// Collective. Each rank decomposes and visits its portion of the rows. What is doubtful about
    /// the data is added to the root's `warnings`.
    pub fn scan(
        &self,
        world: &World,
        warnings: &mut Vec<String>,
        mut visit: impl FnMut(&Decomposition) -> Result<()>,
    ) -> Result<TubeHistory> {
        warnings.extend(self.files().filter_map(|file| file.warning.clone()));
        let (mut history, mut rates) = (TubeHistory::default(), Vec::new());
        let scanned = self.for_each_row(world.portion(self.times.len()), |time, coefficients| {
            if self.options.m_order == Some(MOrder::Descending) {
                reverse_m(coefficients, self.band);
            }
            let sphere = self.decompose(coefficients).map_err(|problem| {
                Error::input(format!("at t = {time}, {problem}")).at(&self.paths)
            })?;
            if rates.is_empty() && world.is_root() {
                warnings.extend(self.doubt_order(&sphere, coefficients));
            }
            rates.push(sphere.retarded_rate());
            history.areal_radius.push(sphere.frame.r);
            history.mass.push(sphere.frame.mass);
            history.nonlinearity.push(sphere.nonlinearity);
            history.activity.push(sphere.master.iter().map(|z| z.t.l1_norm()).sum());
            visit(&sphere)
        });
        world.all_ok(scanned)?;

        let times = &self.times;
        let TubeHistory { areal_radius, mass, nonlinearity, activity, .. } = &mut history;
        for series in [areal_radius, mass, nonlinearity, activity, &mut rates] {
            *series = world.joined(series, times.len());
        }
        let basis = SplineBasis::new(times, DEGREE);
        let rate = basis.fit(rates);
        let mut u = times[0] - tortoise_radius(history.mass[0].max(0.0), history.areal_radius[0]);
        history.retarded_time.push(u);
        for span in times.windows(2) {
            u += basis.integral(&rate, span[0], span[1]);
            history.retarded_time.push(u);
        }
        let largest = history.nonlinearity.iter().copied().fold(0.0, f64::max);
        if largest > LARGE_PERTURBATION {
            warnings.push(format!(
                "the metric on the tube departs from a spherical one by up to {largest:.2}, and \
                 linear theory leaves out the square of that; use a larger tube"
            ));
        }
        Ok(history)
    }

    fn decompose(&self, coefficients: &[Complex64]) -> std::result::Result<Decomposition, String> {
        let sphere = self.decomposer.decompose(coefficients);
        let sphere = sphere.ok_or("the lapse or the metric is not positive on average")?;
        let frame = &sphere.frame;
        if frame.r_s <= frame.r_n.abs() {
            let (r, mass) = (frame.r, frame.mass);
            return Err(format!("the tube is not outside the horizon: r = {r:.6}, M = {mass:.6}"));
        }
        if frame.alpha <= frame.gamma * frame.beta.abs() {
            return Err("the sphere moves faster than light: its shift exceeds α/γ".into());
        }
        Ok(sphere)
    }

    /// Both orders of m describe real fields, but the wrong one spoils a spherical shift or metric.
    fn doubt_order(
        &self,
        sphere: &Decomposition,
        coefficients: &mut [Complex64],
    ) -> Option<String> {
        reverse_m(coefficients, self.band);
        let (this, other) =
            (sphere.nonlinearity, self.decomposer.decompose(coefficients)?.nonlinearity);
        (this > 1e-6 && this > 3.0 * other).then(|| {
            format!(
                "the order of m is probably wrong: the first row departs from a spherical metric \
                 by {this:.1e}, but by {other:.1e} in the other order"
            )
        })
    }
}

/// The number between the last `mark` of a file's name and its extension.
pub fn radius_in_name(path: &Path, mark: char) -> Option<f64> {
    let (_, digits) = path.file_stem()?.to_str()?.rsplit_once(mark)?;
    digits.chars().all(|c| c.is_ascii_digit() || c == '.').then(|| digits.parse().ok())?
}

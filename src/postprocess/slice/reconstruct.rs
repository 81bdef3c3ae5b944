//! From a run's stored slice to a slice file of its metric and curvature.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use num_complex::Complex64;

use super::points::PointChoice;
use super::{check_output, low_gauge, write_columns};
use crate::analysis::reconstruction::{GaugeChoice, SlicePoint, SliceSolution};
use crate::error::{Error, Result};
use crate::feature::Domain;
use crate::formats::hdf;
use crate::formats::slice::{SliceHeader, xdmf};
use crate::gauge::{
    AXIAL_SPIN, EQUATORIAL_SPIN, GaugeEvolution, LOW_MULTIPOLES, LowMultipole, MASS, ModeFunctions,
    gauge_names,
};
use crate::initial_data::from_file::{CurvatureSign, Nodes};
use crate::job::study::finest_run;
use crate::physics::perturbation::{BackgroundFrame, Tetrad};
use crate::physics::{Mode, Parity};
use crate::problem::Input;
use crate::solver::JumpOnSlice;
use crate::sources::particle::Particle;
use crate::spacetime::Spacetime;
use crate::storage::names::WAVEFORMS;
use crate::storage::snapshot;
use crate::warning::Warnings;

const REGGE_WHEELER: &str = "regge-wheeler";

pub struct ReconstructOptions {
    /// The time of a stored slice; by default the last.
    pub time: Option<f64>,
    /// `NAME=EXPRESSION`s, or `regge-wheeler` alone. With none, an evolved gauge is kept.
    pub gauge: Vec<String>,
    /// The δM and the J of the stationary perturbations that are added.
    pub delta_mass: Option<f64>,
    pub spin: Option<[f64; 3]>,
    pub tetrad: Tetrad,
    pub curvature_sign: CurvatureSign,
    /// Where the modes are summed into tensor components.
    pub points: Option<PointChoice>,
}

/// Writes the slice file `output` for a run, or for the finest level of a study, and returns a summary.
pub fn reconstruct(
    run: &Path,
    output: &Path,
    overwrite: bool,
    options: &ReconstructOptions,
    warnings: &mut Warnings,
) -> Result<String> {
    let run = &finest_run(run);
    let source = find_snapshot(run, options.time)?;
    check_output(output, &source, overwrite)?;
    let solution = options.solution(run, &source, warnings)?;
    let places =
        options.points.as_ref().map(|choice| choice.locate(&solution, warnings)).transpose()?;
    let SliceSolution { background, snapshot, nodes, .. } = &solution;
    let end = background.null_infinity();
    let x = &snapshot.x[..snapshot.x.partition_point(|&x| end.is_none_or(|end| x < end))];
    if let GaugeChoice::Given(functions) = &solution.gauge {
        functions.check(snapshot.time, x)?;
    }
    if places.is_some() {
        check_output(&xdmf::path_for(output)?, &source, overwrite)?;
    }

    let frames: Vec<BackgroundFrame> =
        x.iter().map(|&x| BackgroundFrame::at(background, snapshot.time, x)).collect();
    let (modes, gauge) = (solution.modes(), options.describe_gauge(&solution.gauge));
    let header = SliceHeader {
        input: &snapshot.input,
        time: snapshot.time,
        modes: &modes,
        x,
        frames: &frames,
        layer_start: background.layer_start(),
        null_infinity: end,
        curvature_sign: solution.curvature_sign,
    };
    let fields = hdf::fill_file(output, |writer| {
        header.write(writer)?;
        writer.text("gauge", &gauge)?;
        let tetrad = match options.tetrad {
            Tetrad::Slice => "slice",
            Tetrad::Kinnersley => "kinnersley",
            Tetrad::HartleHawking => "hartle-hawking",
        };
        writer.text("tetrad", tetrad)?;
        for &mode in &modes {
            let points = frames.iter().enumerate().map(|(node, frame)| {
                let place = SlicePoint { x: x[node], frame, stencil: nodes.stencil_of(node) };
                solution.at(mode, &place).named(mode, frame)
            });
            write_columns(writer, mode, points)?;
        }
        places.as_ref().map_or(Ok(Vec::new()), |places| places.write(writer, &solution))
    })?;

    let mut summary = format!(
        "{}: t = {}, {} points, modes: {}\ngauge: {gauge}\nK_ij = {}½ Lie_n g_ij",
        output.display(),
        snapshot.time,
        x.len(),
        modes.len(),
        if solution.curvature_sign > 0.0 { '+' } else { '−' },
    );
    if let Some(end) = end {
        summary += &format!(
            "\nNull infinity, x = {end}, is left out: the metric of this gauge grows without bound \
             there. Its strain and Ψ4 are in {WAVEFORMS}."
        );
    }
    if let Some(places) = places {
        xdmf::write(output, snapshot.time, places.points.len(), places.cells.len(), &fields)?;
        let path = xdmf::path_for(output)?;
        summary +=
            &format!("\n{}: tensor components at {} points", path.display(), places.points.len());
    }
    Ok(summary)
}

/// The particle of a stored input up to the time `t`, if it is sharp.
fn sharp_particle(input: &Input, domain: Domain, t: f64) -> Result<Option<Particle>> {
    let Some(keys) = input.source.as_ref().filter(|keys| keys.is_sharp()) else { return Ok(None) };
    let point_mass = keys.open(input.given(), &mut Warnings::silent())?.into_point_mass();
    point_mass.map(|point_mass| Particle::new(&point_mass, domain, t)).transpose()
}

fn find_snapshot(run: &Path, time: Option<f64>) -> Result<PathBuf> {
    let refuse = |problem: String| Err(Error::input(problem).at(run.display()));
    if !run.is_dir() {
        return refuse("there is no such folder".into());
    }
    let stored = snapshot::list(run)?;
    let (Some(first), Some(last)) = (stored.first(), stored.last()) else {
        return refuse("it holds no slices; run with output.snapshot_interval set".into());
    };
    let wanted = time.unwrap_or(last.0);
    let distance = |entry: &&(f64, PathBuf)| (entry.0 - wanted).abs();
    let nearest = stored.iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(last);
    if distance(&nearest) > 1e-9 * nearest.0.abs().max(wanted.abs()) {
        return refuse(format!(
            "it has no slice at t = {wanted}; the nearest of its {}, from t = {} to {}, is at t = {}",
            stored.len(),
            first.0,
            last.0,
            nearest.0
        ));
    }
    Ok(nearest.1.clone())
}

impl ReconstructOptions {
    fn solution(
        &self,
        run: &Path,
        source: &Path,
        warnings: &mut Warnings,
    ) -> Result<SliceSolution> {
        let snapshot = snapshot::read(source)?;
        let (mut input, _) =
            Input::parse(&snapshot.input, &source.display().to_string(), run, &[])?;
        if let Some(reason) = input.lacks_metric() {
            return Err(
                Error::input(reason + ", so there is none to reconstruct").at(run.display())
            );
        }
        let Spacetime { background, grid, .. } = input.resolve_spacetime(warnings)?;
        let is_consistent = snapshot.x.len() == grid.points()
            && snapshot.x.is_sorted_by(|a, b| a < b)
            && snapshot.modes.is_sorted()
            && snapshot.modes.iter().all(|mode| mode.l >= 2)
            && snapshot.gauge.is_some() == input.gauge.is_some();
        if !is_consistent {
            return Err(Error::input("its data do not fit its input").at(source.display()));
        }
        let domain = Domain { background: &background, grid: &grid, modes: &snapshot.modes };
        let gauge = match &input.gauge {
            Some(keys) if self.gauge.is_empty() => {
                GaugeChoice::Evolved(GaugeEvolution::new(keys, domain)?.into())
            }
            _ => GaugeChoice::Given(self.gauge_functions(&snapshot.modes, input.mass)?),
        };
        let particle = sharp_particle(&input, domain, snapshot.time)?;
        let jumps = particle.as_ref().and_then(|particle| {
            let setting = (&*input.equation(), &background, &grid);
            JumpOnSlice::of_modes(particle, setting, &snapshot.modes, snapshot.time)
        });
        let mut solution = SliceSolution {
            jumps,
            nodes: Nodes::new(snapshot.x.clone()),
            stationary: self.stationary(&gauge),
            low_gauges: BTreeMap::new(),
            snapshot,
            background,
            gauge,
            tetrad: self.tetrad,
            curvature_sign: self.curvature_sign.factor(),
        };

        if let GaugeChoice::Evolved(gauge) = &solution.gauge {
            // Every odd mode has evolved the gauge of a spin that has no functions of its own.
            let has_spin = solution.first_odd_row().is_some();
            let is_stored =
                |mode: Mode| has_spin && mode.parity == Parity::Odd && !gauge.has_functions(mode);
            for (&mode, charge) in solution.stationary.iter().filter(|(mode, _)| !is_stored(**mode))
            {
                let delta_mass = if mode == MASS { charge.re } else { 0.0 };
                let low = LowMultipole { gauge: gauge.clone(), mode, delta_mass };
                let fields = low_gauge::evolve(&input, low, solution.snapshot.time, warnings)?;
                solution.low_gauges.insert(mode, fields);
            }
        }
        if particle.is_some() {
            warnings.push(
                "each mode is right on either side of the particle's sphere; the terms on that sphere \
                 itself are left out, and so are the particle's own modes with l < 2",
            );
        } else if input.source.is_some() {
            warnings.push(
                "the formulas are those of vacuum, so they fail within a few cells of the particle",
            );
        }
        Ok(solution)
    }

    fn gauge_functions(&self, evolved: &[Mode], mass: f64) -> Result<ModeFunctions> {
        let mut entries = BTreeMap::new();
        if !matches!(&self.gauge[..], [word] if word.eq_ignore_ascii_case(REGGE_WHEELER)) {
            for entry in &self.gauge {
                let Some((name, expression)) = entry.split_once('=') else {
                    let message =
                        format!("`{entry}` must be NAME=EXPRESSION, or {REGGE_WHEELER} alone");
                    return Err(Error::key("--gauge", message));
                };
                if entries.insert(name.trim().to_owned(), expression.to_owned()).is_some() {
                    return Err(Error::key("--gauge", format!("{name} is given twice")));
                }
            }
        }
        let modes = [&LOW_MULTIPOLES, evolved].concat();
        ModeFunctions::parse("--gauge ", &entries, gauge_names, &modes, mass)
    }

    /// The modes with l < 2 that have a δM, a J or a gauge function.
    fn stationary(&self, gauge: &GaugeChoice) -> BTreeMap<Mode, Complex64> {
        let has_gauge = |&mode: &Mode| match gauge {
            GaugeChoice::Given(functions) => functions.has(mode),
            GaugeChoice::Evolved(system) => system.has_functions(mode),
        };
        let gauged = LOW_MULTIPOLES.into_iter().filter(has_gauge);
        let mut modes: BTreeMap<_, _> = gauged.map(|mode| (mode, Complex64::ZERO)).collect();
        modes.extend(self.delta_mass.map(|change| (MASS, change.into())));
        if let Some([x, y, z]) = self.spin {
            modes.insert(AXIAL_SPIN, z.into());
            modes.extend((x != 0.0 || y != 0.0).then_some((EQUATORIAL_SPIN, Complex64::new(x, y))));
        }
        modes
    }

    fn describe_gauge(&self, gauge: &GaugeChoice) -> String {
        match gauge {
            GaugeChoice::Evolved(system) => {
                let fading =
                    |x| format!(" up to x = {x}, and fading to Regge and Wheeler's beyond");
                let extent = system.outer().map(fading).unwrap_or_default();
                format!("evolved, for the lapse and shift of the input{extent}")
            }
            GaugeChoice::Given(_) if self.gauge.is_empty() => REGGE_WHEELER.into(),
            GaugeChoice::Given(_) => self.gauge.join("; "),
        }
    }
}

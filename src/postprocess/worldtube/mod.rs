//! `rwz extract` on a worldtube: master functions, mass and angular momentum at each time.

mod summary;

use std::path::Path;

use crate::boundaries::worldtube::{CceOptions, CceTube};
use crate::error::Result;
use crate::formats::hdf;
use crate::formats::worldtube::ExtractionWriter;
use crate::input::DataPaths;
use crate::parallel::World;
use crate::solver::series::{RETARDED_TIME, TIME};
use crate::warning::Warnings;
use summary::TubeSummary;

/// Writes the file `output`, and returns a summary for the user.
pub fn extract(
    files: &DataPaths,
    output: &Path,
    options: &CceOptions,
    warnings: &mut Warnings,
) -> Result<String> {
    let spell = |name: &str| format!("--{}", name.replace('_', "-"));
    let tube = CceTube::open(files, *options, spell, warnings)?;
    let (modes, times) = (tube.decomposer.modes(), &tube.times);
    let CceOptions { radius, m_order, radial_derivative } = tube.options;
    let absolute = |path: &Path| std::path::absolute(path).unwrap_or(path.into());
    let paths: DataPaths =
        files.iter().map(|path| absolute(path).to_string_lossy().into_owned().into()).collect();
    let settings = serde_json::json!({"worldtube": {
        "format": "cce",
        "file": paths,
        "radius": radius,
        "m_order": m_order,
        "radial_derivative": radial_derivative,
    }});
    let settings = serde_yaml::to_string(&settings).expect("these are plain values");

    hdf::fill_file(output, |writer| {
        let mut masters = ExtractionWriter::new(writer, &settings, &modes, times.len())?;
        let (mut summary, mut doubts) = (TubeSummary::new(&modes), Vec::new());
        let [mut alpha, mut beta, mut gamma] = [const { Vec::new() }; 3];
        let mut spins = Vec::new();
        let history = tube.scan(&World::serial(), &mut doubts, |sphere| {
            let frame = &sphere.frame;
            alpha.push(frame.alpha);
            beta.push(frame.beta);
            gamma.push(frame.gamma);
            spins.push(sphere.angular_momentum);
            summary.add(sphere);
            masters.push(sphere.master.iter().map(|z| [z.value, frame.killing(z.t, z.x), z.t, z.x]))
        })?;
        tube.check_settings(&history, false, &mut doubts)?;
        for (name, values) in [
            (TIME, times),
            (RETARDED_TIME, &history.retarded_time),
            ("alpha", &alpha),
            ("beta", &beta),
            ("gamma", &gamma),
            ("areal_radius", &history.areal_radius),
            ("mass", &history.mass),
            ("nonlinearity", &history.nonlinearity),
        ] {
            writer.dataset(name, values)?;
        }
        writer.dataset("angular_momentum", ndarray::aview2(&spins))?;
        masters.flush()?;
        for doubt in doubts {
            warnings.push(format!("{files}: {doubt}"));
        }
        Ok(summary.text(&tube, &history, &spins))
    })
}

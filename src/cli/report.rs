//! `rwz report`.

use std::path::PathBuf;

use crate::error::Result;
use crate::job::{report, study};
use crate::report::ViewingAngles;

#[derive(clap::Args)]
pub struct ReportArguments {
    /// The folder of a run or of a convergence study, finished or not
    #[arg(value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    directory: PathBuf,
    /// The direction from which the strain is shown, in degrees [default: 60,0]
    #[arg(long, value_name = "THETA,PHI", value_parser = direction)]
    direction: Option<ViewingAngles>,
}

fn direction(text: &str) -> std::result::Result<ViewingAngles, &'static str> {
    let angles: Vec<f64> =
        text.split(',').map(|angle| angle.trim().parse().unwrap_or(f64::NAN)).collect();
    match angles[..] {
        [theta, phi] if (0.0..=180.0).contains(&theta) && phi.is_finite() => {
            Ok(ViewingAngles { theta, phi })
        }
        _ => Err("give two angles in degrees, θ from 0 to 180 and φ, such as 90,0"),
    }
}

pub fn execute(ReportArguments { directory, direction }: ReportArguments) -> Result<()> {
    let levels = study::finished_levels(&directory);
    let study = (levels >= 2).then(|| study::compare(&directory, levels)).transpose()?;
    super::print(report::write(&directory, study.as_ref(), direction.unwrap_or_default())?)
}

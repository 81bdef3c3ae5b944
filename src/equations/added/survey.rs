//! Refuses an added potential that is singular on the grid, and warns of one that it cannot resolve.

use super::site::Site;
use super::{PotentialPeak, UserPotential};
use crate::error::{Error, Result};
use crate::feature::Domain;
use crate::math::{plain, to_digits};
use crate::solver::Grid;
use crate::warning::Warnings;

const KEY: &str = "potential";
/// The most points that are sampled, and how many of the roughest are looked at more closely.
const MOST_CELLS: usize = 2048;
const SUSPECTS: usize = 8;
/// The weights of an eighth difference.
const DIFFERENCE: [f64; 9] = [1.0, -8.0, 28.0, -56.0, 70.0, -56.0, 28.0, -8.0, 1.0];
/// Eighth differences, as shares of the largest value: what is smooth beyond doubt, and what a
/// Gaussian has whose width is three cells.
const SMOOTH: f64 = 1e-9;
const ROUGH: f64 = 0.016;
/// Each closer look has this many cells, which are a quarter as long as those before.
const CELLS_PER_LOOK: usize = 32;
/// A peak that is fewer cells wide is refused, and warned of.
const CELLS_PER_WIDTH: [f64; 2] = [0.5, 3.0];
/// In 1/M²: more of the potential at an inner edge that stands for the horizon is warned of.
const CUT_OFF: f64 = 1e-6;

/// α² dV of one l, at evenly spaced points.
struct PotentialSamples {
    grid: Grid,
    values: Vec<f64>,
}

impl PotentialSamples {
    /// The size of the eighth difference about each point that has one, and the point's x.
    fn roughness(&self) -> impl Iterator<Item = (f64, f64)> {
        let size =
            |near: &[f64]| near.iter().zip(DIFFERENCE).map(|(f, w)| f * w).sum::<f64>().abs();
        let sizes = self.values.windows(DIFFERENCE.len()).map(size);
        sizes.zip((DIFFERENCE.len() / 2..).map(|point| self.grid.x(point)))
    }

    fn roughest(&self) -> (f64, f64) {
        self.roughness().max_by(|a, b| a.0.total_cmp(&b.0)).expect("a grid has 20 cells or more")
    }
}

struct PotentialSurvey<'a> {
    potential: &'a UserPotential,
    domain: Domain<'a>,
    l: u32,
}

impl UserPotential {
    /// Checks the potential on a domain, and returns the largest α² |dV| there.
    pub fn survey(&self, domain: Domain, warnings: &mut Warnings) -> Result<f64> {
        // Every l gets a quick look, and the lowest and the highest a thorough one.
        for modes in domain.modes.chunk_by(|a, b| a.l == b.l || !self.term.depends_on_l()) {
            let survey = PotentialSurvey { potential: self, domain, l: modes[0].l };
            survey.check_infinity(warnings)?;
            if self.term.depends_on_l() {
                survey.sample(Grid { cells: CELLS_PER_LOOK, ..*domain.grid })?;
            }
        }
        let surveys = self.degrees(domain.modes).into_iter();
        let surveys = surveys.map(|l| PotentialSurvey { potential: self, domain, l });
        let mut largest = 0.0_f64;
        let mut rough_place = None;
        for survey in surveys {
            survey.check_throat(warnings);
            let (size, rough) = survey.search()?;
            (largest, rough_place) = (largest.max(size), rough_place.or(rough));
        }
        let mut has_warned = false;
        for &peak in &self.relief(domain.modes).peaks {
            if let Some(text) = self.check_peak(peak, domain)?.filter(|_| !has_warned) {
                warnings.push(text);
                has_warned = true;
            }
        }
        if let Some(x) = rough_place.filter(|_| !has_warned) {
            warnings.push(format!(
                "{KEY}: near r = {} it changes faster than the grid can follow, or is not smooth, \
                 so the scheme loses its order; {}",
                plain(radius(domain, x)),
                self.remedy(self.site(domain, x).tortoise(self.mass))
            ));
        }
        Ok(largest)
    }

    fn site(&self, domain: Domain, x: f64) -> Site {
        Site::new(&domain.background.operator(0.0, x), self.mass)
    }

    /// A warning, or a refusal if the peak would fall between the points.
    fn check_peak(&self, peak: PotentialPeak, domain: Domain) -> Result<Option<String>> {
        let (PotentialPeak { center, width, reach }, grid) = (peak, domain.grid);
        let tortoise = |x: f64| self.site(domain, x).tortoise(self.mass);
        let place = format!("the peak at r* = {}", plain(center));
        for (key, is_cut) in [
            ("grid.inner", self.mass > 0.0 && tortoise(grid.inner) > center - reach / 2.0),
            ("grid.outer", tortoise(grid.outer) < center + reach / 2.0),
        ] {
            if is_cut {
                return Ok(Some(format!(
                    "{KEY}: the grid leaves out all or part of {place}; move {key} beyond it"
                )));
            }
        }
        let position = |target: f64| {
            let (mut low, mut high) = (grid.inner, grid.outer);
            for _ in 0..60 {
                let middle = low.midpoint(high);
                *(if tortoise(middle) < target { &mut low } else { &mut high }) = middle;
            }
            low
        };
        let [first, last] = [center - width, center + width].map(position);
        let cells = (last - first) / (2.0 * grid.spacing::<f64>());
        let text = format!(
            "{place} is only {} cells wide; {}",
            plain(to_digits(cells, 2)),
            self.remedy(center)
        );
        match cells {
            _ if first == grid.inner && self.mass == 0.0 => Ok(None),
            _ if cells < CELLS_PER_WIDTH[0] => Err(Error::key(KEY, text)),
            _ => Ok((cells < CELLS_PER_WIDTH[1]).then(|| format!("{KEY}: {text}"))),
        }
    }

    fn remedy(&self, tortoise: f64) -> &'static str {
        if tortoise < 0.0 {
            "raise grid.cells; background: schwarzschild stretches what is near the horizon"
        } else {
            "raise grid.cells, and keep grid.layer_start beyond it"
        }
    }
}

fn radius(domain: Domain, x: f64) -> f64 {
    domain.background.operator(0.0, x).inverse_radius.recip()
}

impl PotentialSurvey<'_> {
    fn check_infinity(&self, warnings: &mut Warnings) -> Result<()> {
        if self.domain.background.null_infinity().is_none() {
            return Ok(());
        }
        if self.potential.has_long_range(self.l) {
            let message = "r² dV has no limit at large r, as with a mass or a 1/r term, so the \
                           field has no waveform at null infinity; use grid.outer_boundary: absorbing";
            return Err(Error::key(KEY, message));
        }
        if !self.potential.term.is_smooth_at_infinity(self.l) {
            warnings.push(format!(
                "{KEY}: r² dV is not smooth in 1/r at null infinity, so the waves there converge \
                 slowly; measure their error with `rwz converge`"
            ));
        }
        Ok(())
    }

    fn check_throat(&self, warnings: &mut Warnings) {
        let (potential, Domain { background, grid, .. }) = (self.potential, self.domain);
        let size = potential.at(self.l, background, grid.inner).abs();
        if potential.site(self.domain, grid.inner).is_in_throat
            && size * potential.mass.powi(2) > CUT_OFF
        {
            warnings.push(format!(
                "grid.inner: N dV is still {size:.1e} at this edge, which absorbs only where it has \
                 died away, so the ringing and the energies are off; move the edge further in"
            ));
        }
    }

    /// The largest size, and a place that is too rough for the grid.
    fn search(&self) -> Result<(f64, Option<f64>)> {
        let grid = self.domain.grid;
        let all = self.sample(Grid { cells: grid.cells.min(MOST_CELLS), ..*grid })?;
        let mut largest = all.values.iter().fold(0.0, |most, value| value.abs().max(most));
        let mut places: Vec<(f64, f64)> = all.roughness().collect();
        places.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (spacing, mut seen, mut rough) = (all.grid.spacing::<f64>(), Vec::new(), None);
        for (_, x) in places {
            if seen.len() == SUSPECTS
                || seen.iter().any(|&other: &f64| (x - other).abs() < 3.5 * spacing)
            {
                continue;
            }
            seen.push(x);
            let x = self.close_in(x, spacing, largest)?;
            // What only a modest accuracy makes rough is left to its check.
            let near = self.around(x, grid.spacing::<f64>() / self.potential.coarsening)?;
            largest = near.values.iter().fold(largest, |most, value| value.abs().max(most));
            rough = rough.or((near.roughest().0 > ROUGH * largest).then_some(x));
        }
        Ok((largest, rough))
    }

    /// Follows the roughest place with ever finer samples, until they are smooth. If they never
    /// are, and keep growing, there is a singularity between the grid's points.
    fn close_in(&self, mut x: f64, mut spacing: f64, largest: f64) -> Result<f64> {
        let grid = self.domain.grid;
        let finest = 1e-13 * grid.inner.abs().max(grid.outer.abs());
        let mut sizes = Vec::new();
        while spacing > finest {
            spacing /= 4.0;
            let near = self.around(x, spacing)?;
            let roughness;
            (roughness, x) = near.roughest();
            if roughness <= SMOOTH * largest {
                return Ok(x);
            }
            sizes.push(near.values[0].abs().max(near.values[near.grid.cells].abs()));
        }
        match sizes[..] {
            [.., earlier, _, _, _, _, last] if last > 1.1 * earlier => Err(self.singular(x)),
            _ => Ok(x),
        }
    }

    /// Samples about `x`, which are moved where they would leave the grid.
    fn around(&self, x: f64, spacing: f64) -> Result<PotentialSamples> {
        let (grid, length) = (self.domain.grid, spacing * CELLS_PER_LOOK as f64);
        let inner = (x - length / 2.0).min(grid.outer - length).max(grid.inner);
        self.sample(Grid { inner, outer: grid.outer.min(inner + length), cells: CELLS_PER_LOOK })
    }

    fn sample(&self, grid: Grid) -> Result<PotentialSamples> {
        let value = |point: usize| {
            let value = self.potential.at(self.l, self.domain.background, grid.x(point));
            if value.is_finite() { Ok(value) } else { Err(self.singular(grid.x(point))) }
        };
        // From the outside in, so that an error names the outermost fault.
        let mut values = (0..grid.points()).rev().map(value).collect::<Result<Vec<_>>>()?;
        values.reverse();
        Ok(PotentialSamples { grid, values })
    }

    fn singular(&self, x: f64) -> Error {
        let (r, horizon) = (radius(self.domain, x), 2.0 * self.potential.mass);
        let advice = if self.potential.site(self.domain, x).is_in_throat {
            "write N for 1 − 2M/r, which has no digits left there, or raise grid.inner"
        } else if r <= horizon * (1.0 + 1e-9) {
            "use slices that stay outside the horizon, such as background: schwarzschild"
        } else {
            "change it, or move an edge so that the grid leaves that place out"
        };
        let message =
            format!("dV is singular or undefined at r = {}, on the grid; {advice}", plain(r));
        Error::key(KEY, message)
    }
}

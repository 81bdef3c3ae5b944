//! Where a file's master functions lie, and how sharp they are.

use num_complex::Complex64;

use super::{FileData, FileKeys, FileSlice, SliceFile, invert};
use crate::error::Result;
use crate::feature::Footprint;
use crate::geometry::Background;
use crate::math::{ExactSum, modulus, peak};
use crate::parallel::World;
use crate::physics::Mode;
use crate::solver::length_scale;
use crate::spacetime::{DataSpan, FarEnd};
use crate::warning::Warnings;

/// The default grid holds the data down to this fraction of their peak.
const FAINT: f64 = 1e-6;

/// Z and ∂t Z of a rank's portion of the modes, at every usable row of a file. All methods are
/// collective.
pub struct FileMasters {
    world: World,
    x: Vec<f64>,
    modes: Vec<[Vec<Complex64>; 2]>,
}

impl FileMasters {
    /// It warns of nothing, because the data are read again for the run.
    pub(super) fn read(
        FileData { keys, world, .. }: &FileData,
        file: &SliceFile,
        background: &Background,
        chosen: &[Mode],
    ) -> Result<Self> {
        world.all_ok(Self::read_portion((keys, world.clone()), file, background, chosen))
    }

    fn read_portion(
        (keys, world): (&FileKeys, World),
        file: &SliceFile,
        background: &Background,
        chosen: &[Mode],
    ) -> Result<Self> {
        let (rows, own) = (0..file.x().len(), &chosen[world.portion(chosen.len())]);
        let is_chosen = |mode: &&Mode| own.binary_search(mode).is_ok();
        let FileKeys::Amplitudes(keys) = keys else {
            let held = file.reader().map_or(&chosen[..1], |reader| &reader.modes);
            let modes = held.iter().filter(is_chosen).map(|&mode| file.masters(mode, &rows));
            return Ok(Self { world, x: file.x().to_vec(), modes: modes.collect::<Result<_>>()? });
        };
        let sign = file.curvature_sign(keys.curvature_sign)?;
        let slice = match FileSlice::stored(file, rows.clone())? {
            Some(slice) => slice,
            None => FileSlice::on(file, rows, background, 0.0)?,
        };
        let sound = slice.sound_nodes();
        let masters = |&mode: &Mode| {
            let found = invert(file, &slice, mode, sign, &mut Warnings::silent())?;
            let masters = [found.value[..sound].to_vec(), found.rate[..sound].to_vec()];
            let gauge = found.gauge.iter().map(|g| peak(&g[..sound])).fold(0.0, f64::max);
            // The master functions of pure gauge are only the error of their derivatives.
            Ok(masters.iter().any(|column| peak(column) > FAINT * gauge).then_some(masters))
        };
        let held = file.modes(chosen[0].l, chosen[0].m)?;
        let modes = held
            .iter()
            .filter(is_chosen)
            .map(masters)
            .filter_map(Result::transpose)
            .collect::<Result<_>>()?;
        Ok(Self { world, x: slice.nodes.x()[..sound].to_vec(), modes })
    }

    /// At each row, the largest Z or change of Z in a time M, as a fraction of their peak.
    fn envelope(&self, background: &Background) -> Vec<f64> {
        let time = length_scale(background.mass());
        let size = |row: usize| {
            let sizes = self.modes.iter().map(|[z, rate]| peak(&[z[row], rate[row] * time]));
            sizes.fold(0.0, f64::max)
        };
        let sizes = self.world.largest((0..self.x.len()).map(size).collect::<Vec<_>>());
        let largest = sizes.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        sizes.into_iter().map(|size| size / largest).collect()
    }

    /// The largest value of the envelope at the x that are `left_out`, and its x.
    pub(super) fn largest_among(
        &self,
        background: &Background,
        left_out: impl Fn(f64) -> bool,
    ) -> Option<(f64, f64)> {
        let rows = self.envelope(background).into_iter().zip(self.x.iter().copied());
        rows.filter(|&(_, x)| left_out(x)).max_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// `None` for data that vanish.
    pub(super) fn footprint(
        &self,
        file: &SliceFile,
        background: &Background,
        is_tapered: bool,
    ) -> Option<Footprint> {
        let (x, envelope) = (&self.x, self.envelope(background));
        let first = x[envelope.iter().position(|&size| size > FAINT)?];
        let last = x[envelope.iter().rposition(|&size| size > FAINT)?];
        let [layer_start, end] = ["layer_start", "null_infinity"].map(|name| file.number(name));
        let (layer_start, end) = (layer_start.ok()?, end.ok()?);
        let known = match end {
            None if is_tapered => [f64::NEG_INFINITY, f64::INFINITY],
            _ => [file.x()[0], end.unwrap_or(file.x()[file.x().len() - 1])],
        };
        let own_layer = layer_start.and(end).map(|outer| FarEnd { outer, layer_start });
        let [width, duration] = self.sharpness(background);
        Some(Footprint { span: DataSpan { first, last, known }, width, duration, own_layer })
    }

    /// The width and the duration of a Gaussian with the same mean square of the wavenumber and of
    /// the frequency in its energy. For the width w, ∫Z''²/∫Z'² = 3/2w². Both are infinite for
    /// samples that jump from row to row, whose error no grid would mend.
    fn sharpness(&self, background: &Background) -> [f64; 2] {
        let x = &self.x;
        let unit = self.modes.iter().flatten().map(|column| peak(column)).fold(0.0, f64::max);
        let [unit] = self.world.largest([unit]);
        let square = |value: Complex64| (modulus(value) / unit) * (modulus(value) / unit);
        let mut sums = vec![[0.0; 4]; self.modes.len()];
        for row in 1..x.len().saturating_sub(1) {
            let operator = background.operator(0.0, x[row]);
            let speed = operator.speed_out.max(-operator.speed_in);
            if !(speed > 0.0 && speed.is_finite()) {
                continue;
            }
            let gap = (x[row + 1] - x[row - 1]) / 2.0;
            let slope = |f: &[Complex64], i: usize| (f[i + 1] - f[i]) / (x[i + 1] - x[i]);
            for ([z, rate], [energy, wavenumber, per_row, frequency]) in
                self.modes.iter().zip(&mut sums)
            {
                let curvature = (slope(z, row) - slope(z, row - 1)) / gap;
                let weight = gap * speed;
                *energy += weight * (square(slope(z, row)) + square(rate[row] / speed));
                let sharp = weight * (square(curvature) + square(slope(rate, row) / speed));
                *wavenumber += sharp;
                *per_row += sharp * gap * gap;
                *frequency += sharp * speed * speed;
            }
        }
        // The modes are added exactly, so that it does not matter which rank has which.
        let mut totals = [ExactSum::default(); 4];
        for mode in sums {
            totals.iter_mut().zip(mode).for_each(|(total, sum)| total.add(sum));
        }
        self.world.sum(bytemuck::cast_slice_mut(&mut totals));
        let [energy, wavenumber, per_row, frequency] = totals.map(|total| total.value());
        if per_row > energy {
            return [f64::INFINITY; 2];
        }
        [wavenumber, frequency].map(|mean_square| (1.5 * energy / mean_square).sqrt())
    }
}

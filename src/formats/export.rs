//! Waveforms in other tools' formats. In HDF5, a harmonic has rows of time, real and imaginary part.

use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use hdf5::Group;
use ndarray::Array2;
use num_complex::Complex64;

use crate::error::{Context, Result};
use crate::formats::disk::{self, Durability};
use crate::formats::hdf;

/// One observer's waveform, already in the target's units and signs.
pub struct ExportedWaveform {
    /// The group in an SXS file; the radius in a Multipole file.
    pub name: String,
    pub times: Vec<f64>,
    pub series: BTreeMap<(u32, i32), Vec<Complex64>>,
    /// For an SXS file, the sphere of an observer at a finite radius.
    pub sphere: Option<ExtractionSphere>,
}

/// What scri reads to extrapolate from finite radii, in the units of the file.
pub struct ExtractionSphere {
    pub mass: f64,
    pub radius: f64,
    /// Schwarzschild's time at each row, from which scri finds the retarded time.
    pub times: Vec<f64>,
}

impl ExtractionSphere {
    fn write(&self, group: &Group) -> hdf5::Result<()> {
        // scri divides by the mass, so flat space gets one that changes no digit.
        let (mass, radius) = (self.mass.max(1e-100), self.radius);
        for (name, value, rows) in [
            ("ArealRadius.dat", radius, self.times.len()),
            ("AverageLapse.dat", (1.0 - 2.0 * mass / radius).sqrt(), self.times.len()),
            ("CoordRadius.dat", radius, 1),
            ("InitialAdmEnergy.dat", mass, 1),
        ] {
            let table: Vec<_> = self.times.iter().take(rows).map(|&time| [time, value]).collect();
            group.new_dataset_builder().with_data(&Array2::from(table)).create(name)?;
        }
        Ok(())
    }
}

impl ExportedWaveform {
    /// Writes every harmonic from the lowest l to the highest, since readers either fail or stay
    /// silent when one is missing. Those that were not evolved are zero.
    fn write(&self, group: &Group, name: impl Fn(u32, i32) -> String) -> hdf5::Result<()> {
        let degrees = self.series.keys().map(|&(l, _)| l);
        for l in degrees.clone().min().unwrap_or(2)..=degrees.max().unwrap_or(2) {
            for m in -(l as i32)..=l as i32 {
                let values = self.series.get(&(l, m));
                let table = Array2::from_shape_fn((self.times.len(), 3), |(row, column)| {
                    let value = values.map_or(Complex64::ZERO, |values| values[row]);
                    [self.times[row], value.re, value.im][column]
                });
                group.new_dataset_builder().with_data(&table).create(&name(l, m)[..])?;
            }
        }
        Ok(())
    }
}

/// An export says what it holds in its own `conventions`.
fn write_export(
    path: &Path,
    [kind, input, conventions]: [&str; 3],
    fill: impl FnOnce(&hdf5::File) -> hdf5::Result<()>,
) -> Result<()> {
    hdf::write_file(path, Durability::Cached, |file| {
        hdf::write_standard_attributes(file, kind, input)?;
        file.delete_attr("conventions")?;
        hdf::write_text(file, "conventions", conventions)?;
        fill(file)
    })
}

/// A file in the NRAR layout, of `strain` or else of Ψ4.
pub fn write_sxs(
    path: &Path,
    input: &str,
    is_strain: bool,
    mass_is_scaled_out: bool,
    observers: &[ExportedWaveform],
) -> Result<()> {
    let conventions = "SXS: r h / M or r M Psi4 against retarded time / M (M = 1 where \
        MIsScaledOut is 0), with h = h+ - i hx and Psi4 = -d^2 h / dt^2. Extrapolated_N2.dir is \
        null infinity itself; nothing is extrapolated.";
    write_export(path, ["sxs", input, conventions], |file| {
        hdf::write_text(file, "sxs_format", "waveforms.nrar")?;
        for observer in observers {
            let group = file.create_group(&observer.name)?;
            let inertial = 1;
            for (name, value) in [
                ("FrameType", inertial),
                ("DataType", if is_strain { 1 } else { 3 }),
                ("RIsScaledOut", 1),
                ("MIsScaledOut", i32::from(mass_is_scaled_out)),
            ] {
                hdf::write_attribute(&group, name, &value)?;
            }
            observer.write(&group, |l, m| format!("Y_l{l}_m{m}.dat"))?;
            observer.sphere.iter().try_for_each(|sphere| sphere.write(&group))?;
        }
        Ok(())
    })
}

/// A file as the Einstein Toolkit's thorn Multipole writes it.
pub fn write_multipole(path: &Path, input: &str, observers: &[ExportedWaveform]) -> Result<()> {
    let conventions = "Einstein Toolkit: Psi4 = +d^2 h / dt^2, not multiplied by r, against \
        Schwarzschild time. Null infinity is r Psi4 against retarded time, under the radius 1.00.";
    write_export(path, ["multipole", input, conventions], |file| {
        let write =
            |at: &ExportedWaveform| at.write(file, |l, m| format!("l{l}_m{m}_r{}", at.name));
        observers.iter().try_for_each(write)
    })
}

/// Columns under one header line. Numbers have the fewest digits that read back to the same bits.
pub fn write_csv(path: &Path, columns: &[(String, Vec<f64>)]) -> Result<()> {
    let write = |partial: &Path| -> io::Result<()> {
        let mut file = BufWriter::new(std::fs::File::create(partial)?);
        let names: Vec<&str> = columns.iter().map(|(name, _)| &name[..]).collect();
        writeln!(file, "{}", names.join(","))?;
        for row in 0..columns[0].1.len() {
            for (k, (_, values)) in columns.iter().enumerate() {
                write!(file, "{}{:?}", if k == 0 { "" } else { "," }, values[row])?;
            }
            writeln!(file)?;
        }
        file.flush()
    };
    disk::replace(path, Durability::Cached, |partial| {
        write(partial).context(disk::cannot_write(path))
    })
}

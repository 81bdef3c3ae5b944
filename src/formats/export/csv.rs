//! Comma-separated columns under one header line.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::error::{Context, Result};
use crate::formats::disk::{self, Durability};

/// Numbers have the fewest digits that read back to the same bits.
pub fn write_csv(path: &Path, columns: &[(String, Vec<f64>)]) -> Result<()> {
    let write = |partial: &Path| -> io::Result<()> {
        let mut file = BufWriter::new(File::create(partial)?);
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

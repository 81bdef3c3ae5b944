//! The files that an input names: that all ranks see them, and that they stay as they were.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Component, Path, PathBuf};

use super::Existing;
use crate::error::{Error, Result};
use crate::formats::disk::{Fingerprint, cannot_read};
use crate::parallel::World;
use crate::problem::Input;
use crate::storage::checkpoint::{DataFile, DataFiles};

fn paths(input: &Input) -> Result<BTreeMap<String, PathBuf>> {
    let mut paths = BTreeMap::new();
    input.map_files(|key, path| {
        paths.insert(key.into(), path.into());
        Ok(path.into())
    })?;
    Ok(paths)
}

fn is_needed_after_start(key: &str) -> bool {
    !key.starts_with("initial_data.")
}

/// Collective. Refuses a file that the root can open and another rank cannot.
pub fn check_are_shared(world: &World, input: &Input) -> Result<()> {
    for (key, path) in paths(input)?.into_iter().filter(|_| world.size() > 1) {
        let opened = File::open(&path).map(drop);
        if world.broadcast(Some(opened.is_ok())) {
            let (rank, path) = (world.rank(), path.display());
            let problem = format!("all ranks read this file, but rank {rank} cannot see {path}");
            world.all_ok(opened.map_err(|cause| Error::key(key, format!("{problem}: {cause}"))))?;
        }
    }
    Ok(())
}

/// Collective. Each rank reads a portion of the file, of a MiB or more.
fn fingerprint(world: &World, key: &str, path: &Path) -> Result<Fingerprint> {
    const UNIT: u64 = 1 << 20;
    let blame = |error: io::Error| Error::key(key, format!("{}: {error}", cannot_read(path)));
    let length = world.on_root(|| Ok(path.metadata().map_err(blame)?.len()))?;
    let units = world.portion(length.div_ceil(UNIT) as usize);
    let read = || {
        let mut file = File::open(path)?;
        file.seek(SeekFrom::Start(units.start as u64 * UNIT))?;
        Fingerprint::of_stream(file.take(units.len() as u64 * UNIT))
    };
    let own = world.all_ok((!units.is_empty()).then(read).transpose().map_err(blame))?;
    let whole =
        world.gather(own).into_iter().fold(Fingerprint::default(), Fingerprint::followed_by);
    Ok(world.broadcast(Some(whole)))
}

/// Collective. Records the input's data files for a run that starts.
pub fn record(world: &World, input: &Input) -> Result<DataFiles> {
    let record = |(key, path): (String, PathBuf)| {
        let content = fingerprint(world, &key, &path)?;
        Ok((key, DataFile { content, from_folder: String::new() }))
    };
    paths(input)?.into_iter().map(record).collect()
}

/// Notes how the files are reached from a run's folder, which must exist.
pub fn set_routes(files: &mut DataFiles, input: &Input, folder: &Path) -> Result<()> {
    for (key, path) in paths(input)? {
        files.entry(key).and_modify(|file| file.from_folder = route(folder, &path));
    }
    Ok(())
}

/// The relative path from a folder to a file, as far as both can be found.
fn route(folder: &Path, file: &Path) -> String {
    let [folder, file] = [folder, file].map(|path| path.canonicalize().unwrap_or(path.into()));
    let shared = folder.components().zip(file.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    up.chain(file.components().skip(shared)).collect::<PathBuf>().to_string_lossy().into_owned()
}

/// Finds the data files that have moved along with the folder.
pub fn relocate(input: &Input, folder: &Path, recorded: &DataFiles) -> Result<Input> {
    input.map_files(|key, path| {
        let lost = recorded.get(key).filter(|_| is_needed_after_start(key) && !path.exists());
        let moved = lost.and_then(|file| folder.join(&file.from_folder).canonicalize().ok());
        Ok(moved.unwrap_or(path.into()))
    })
}

/// Collective. Refuses a data file whose content is not the one that the run began with. Initial data count
/// only where the user names them again.
pub fn check_contents(
    world: &World,
    stored: &Input,
    given: &Input,
    recorded: &DataFiles,
    existing: Existing,
) -> Result<()> {
    let stored_paths = paths(stored)?;
    for (key, path) in paths(given)? {
        let is_named = stored_paths.get(&key) != Some(&path)
            || (existing == Existing::Resume && world.any(path.exists()));
        if !is_needed_after_start(&key) && !is_named {
            continue;
        }
        let content = fingerprint(world, &key, &path)?;
        if let Some(file) = recorded.get(&key).filter(|file| file.content != content) {
            let (path, then) = (path.display(), file.content);
            let message =
                format!("{path} has changed since the run began, from {then} to {content}");
            return Err(Error::key(key, message));
        }
    }
    Ok(())
}

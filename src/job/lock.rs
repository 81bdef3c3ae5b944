//! Keeps a second job out of a run's folder. The system drops the lock when its holder ends.

use std::fs::{self, File, TryLockError};
use std::io::Write;
use std::path::Path;
use std::time::{Duration, Instant};

use crate::error::{Context, Error, Result};
use crate::formats::disk::cannot_write;
use crate::storage::names;
use crate::warning::Warnings;

/// Ranks outlive a launcher that was killed by about a second.
const ORPHAN_LIFETIME: Duration = Duration::from_secs(5);
/// A killed process holds its files until the system has torn it down.
const TEARDOWN: Duration = Duration::from_millis(300);

/// Locks a folder for a job of this many ranks, until the file is dropped.
pub fn acquire(directory: &Path, ranks: usize, warnings: &mut Warnings) -> Result<File> {
    let path = directory.join(names::LOCK);
    let opened = File::options().write(true).create(true).truncate(false).open(&path);
    let mut file = opened.context(cannot_write(&path))?;
    let began = Instant::now();
    loop {
        match file.try_lock() {
            Ok(()) => break,
            Err(TryLockError::WouldBlock) if began.elapsed() < patience(&path) => {
                std::thread::sleep(Duration::from_millis(20));
            }
            Err(TryLockError::WouldBlock) => {
                return Err(Error::input(format!(
                    "{} is in use by another job. If a launcher started both, it does not \
                         belong to the MPI library that rwz was built with",
                    directory.display()
                )));
            }
            Err(TryLockError::Error(error)) => {
                let directory = directory.display();
                warnings.push(format!(
                    "cannot lock {directory} ({error}); do not start a second job in it"
                ));
                break;
            }
        }
    }
    // The launcher's process id only helps a successor, so a full disk may lose it.
    file.set_len(0).ok();
    if ranks > 1 {
        write!(file, "{}", std::os::unix::process::parent_id()).ok();
    }
    Ok(file)
}

fn patience(lock: &Path) -> Duration {
    let launcher = fs::read_to_string(lock).ok().and_then(|text| text.parse::<u32>().ok());
    let is_orphaned = launcher.is_some_and(|id| !Path::new("/proc").join(id.to_string()).exists());
    if is_orphaned { ORPHAN_LIFETIME } else { TEARDOWN }
}

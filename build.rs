//! Builds the files of `inputs/` into the program, for `rwz example`.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=inputs");
    let variable = |name| PathBuf::from(env::var_os(name).expect("cargo sets it"));
    let mut examples = Vec::new();
    for entry in fs::read_dir(Path::new("inputs")).into_iter().flatten() {
        let path = entry?.path();
        if let (Some(name), true) = (path.file_stem(), path.extension() == Some("yaml".as_ref())) {
            examples.push((name.to_string_lossy().into_owned(), fs::read_to_string(&path)?));
        }
    }
    examples.sort();
    fs::write(variable("OUT_DIR").join("examples.rs"), format!("&{examples:?}"))
}

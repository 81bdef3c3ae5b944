//! The rules of `docs/architecture.md`, checked on the source text.

use std::collections::BTreeMap;
use std::path::Path;

use crate::support::repository;

/// Each Rust file under `src`, by its path from there, without its comments.
fn sources() -> BTreeMap<String, String> {
    fn add(folder: &Path, files: &mut BTreeMap<String, String>) {
        for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                add(&path, files);
            } else if path.extension() == Some("rs".as_ref()) {
                let text = std::fs::read_to_string(&path).unwrap();
                let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
                let name = path.strip_prefix(repository("src")).unwrap().to_str().unwrap();
                files.insert(name.into(), code.collect::<Vec<_>>().join("\n"));
            }
        }
    }
    let mut files = BTreeMap::new();
    add(&repository("src"), &mut files);
    files.retain(|name, _| !["lib.rs", "main.rs"].contains(&&**name));
    files
}

/// The row of each module in the manual's table of layers, from the top.
fn layers() -> BTreeMap<String, usize> {
    let manual = std::fs::read_to_string(repository("docs/architecture.md")).unwrap();
    let table = manual.split("| module of `src/` |").nth(1).unwrap().split("\n\n").next().unwrap();
    let rows = table.lines().skip(2).map(|row| row.split('|').nth(1).unwrap());
    let names = |(row, cell): (usize, &str)| -> Vec<_> {
        cell.split('`').skip(1).step_by(2).map(|name| (name.to_owned(), row)).collect()
    };
    rows.enumerate().flat_map(names).collect()
}

fn word(text: &str) -> &str {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap()
}

/// The words that follow each whole word `prefix`.
fn words_after<'a>(code: &'a str, prefix: &'a str) -> impl Iterator<Item = &'a str> {
    let is_whole = |at: usize| !code[..at].ends_with(|c: char| c.is_alphanumeric() || c == '_');
    code.match_indices(prefix)
        .filter(move |(at, _)| is_whole(*at))
        .map(|(at, _)| word(&code[at + prefix.len()..]))
}

/// What a file takes from the crate's root that is not below its own module.
fn upward_imports(file: &str, code: &str, layers: &BTreeMap<String, usize>) -> Vec<String> {
    let own = word(file);
    let depth = file.trim_end_matches("/mod.rs").split('/').count();
    let to_root = "super::".repeat(depth);
    // In a test module inside the file, `super` is the file itself.
    let outside_tests = code.split("mod tests {").next().unwrap();
    let targets = words_after(code, "crate::").chain(words_after(outside_tests, &to_root));
    let is_allowed =
        |target: &&str| *target == own || layers.get(*target).is_some_and(|&row| row > layers[own]);
    targets
        .filter(|target| !is_allowed(target))
        .map(|target| format!("{file} imports `{target}`"))
        .collect()
}

#[test]
fn imports_point_down_the_table_of_layers() {
    let (sources, layers) = (sources(), layers());
    let mut modules: Vec<&str> = sources.keys().map(|file| word(file)).collect();
    modules.sort_unstable();
    modules.dedup();
    assert_eq!(modules, layers.keys().collect::<Vec<_>>());
    let faults: Vec<_> =
        sources.iter().flat_map(|(file, code)| upward_imports(file, code, &layers)).collect();
    assert_eq!(faults, [""; 0]);
}

#[test]
fn an_import_that_points_up_or_sideways_is_seen() {
    let faults = |file, code| upward_imports(file, code, &layers()).len();
    assert_eq!(faults("solver/rows.rs", "use crate::math::Real; use super::System;"), 0);
    assert_eq!(faults("solver/rows.rs", "use crate::problem::Problem;"), 1);
    assert_eq!(faults("solver/rows.rs", "let x = super::super::cli::main();"), 1);
    assert_eq!(faults("sources/mod.rs", "use super::initial_data::ZeroInput;"), 1);
    // These forms would hide the module.
    assert_eq!(faults("solver/rows.rs", "use crate::{cli, math}; use crate::Simulation;"), 2);
}

#[test]
fn outside_libraries_stay_in_their_modules() {
    let owners: [(&str, &[&str]); 6] = [
        ("clap::", &["cli"]),
        ("indicatif::", &["cli"]),
        ("env_logger::", &["cli"]),
        ("mpi::", &["parallel"]),
        ("hdf5::", &["formats", "storage"]),
        ("log::warn", &["warning"]),
    ];
    for (library, modules) in owners {
        let users =
            sources().into_iter().filter(|(_, code)| words_after(code, library).next().is_some());
        let mut users: Vec<String> = users.map(|(file, _)| word(&file).into()).collect();
        users.dedup();
        assert_eq!(users, modules, "{library}");
    }
}

#[test]
fn no_two_types_share_a_name() {
    let mut homes = BTreeMap::<String, Vec<String>>::new();
    for (file, code) in sources() {
        for line in code.lines() {
            let item = line.trim_start().split_once("pub").filter(|(before, _)| before.is_empty());
            let item = item
                .and_then(|(_, rest)| rest.split_once(' '))
                .map_or(line.trim_start(), |(_, item)| item);
            // An indented `type` is an associated one.
            let is_alias = item.starts_with("type ") && !line.starts_with(' ');
            if is_alias || ["struct ", "enum ", "trait "].iter().any(|kind| item.starts_with(kind))
            {
                homes
                    .entry(word(item.split_once(' ').unwrap().1).into())
                    .or_default()
                    .push(file.clone());
            }
        }
    }
    assert!(homes.contains_key("Simulation") && homes.contains_key("Potential"));
    homes.retain(|name, files| !name.is_empty() && files.len() > 1);
    assert!(homes.is_empty(), "{homes:#?}");
}

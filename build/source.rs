//! The hash of the source that a crate is built from, for cache keys. Build scripts include this file.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::{fs, io};

/// Every file under a path, but for hidden ones and what a run leaves.
pub fn files_under(path: &Path) -> io::Result<Vec<PathBuf>> {
    if path.is_file() {
        return Ok(vec![path.into()]);
    }
    let mut found = Vec::new();
    for entry in fs::read_dir(path)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if !name.starts_with('.') && !["out", "target", "__pycache__"].contains(&&*name) {
            found.extend(files_under(&entry.path())?);
        }
    }
    found.sort();
    Ok(found)
}

/// FNV-1a of 128 bits, which is the same with every compiler and needs no crate to be built first.
fn absorb(hash: &mut u128, bytes: &[u8]) {
    const PRIME: u128 = (1 << 88) + 0x13b;
    for &byte in bytes.iter().chain(&(bytes.len() as u64).to_le_bytes()) {
        *hash = (*hash ^ u128::from(byte)).wrapping_mul(PRIME);
    }
}

/// The first word in quotes on a line.
fn quoted(line: &str) -> Option<&str> {
    line.split_once('"')?.1.split(['"', ' ']).next()
}

/// The hash of `package`, of the workspace's crates that it depends on, and of the versions of all other crates that
/// it depends on. Cargo is told to run the build script again when one of them changes.
pub fn source_hash(root: &Path, package: &str) -> io::Result<String> {
    const OFFSET_BASIS: u128 = 0x6c62272e07bb014262b821756295c58d;
    println!(
        "cargo::rerun-if-changed={}",
        root.join("Cargo.lock").display()
    );
    let lock = fs::read_to_string(root.join("Cargo.lock"))?;
    let manifest = fs::read_to_string(root.join("Cargo.toml"))?;
    let folders: BTreeMap<_, _> = manifest
        .lines()
        .filter_map(|line| line.split_once(" = { path = "))
        .filter_map(|(name, rest)| Some((name, quoted(rest)?)))
        .collect();

    let mut hash = OFFSET_BASIS;
    let mut seen = BTreeSet::new();
    let mut waiting = BTreeSet::from([package]);
    while let Some(name) = waiting.pop_first() {
        if !seen.insert(name) {
            continue;
        }
        let heading = format!("\nname = \"{name}\"\n");
        for entry in lock
            .split("[[package]]")
            .filter(|entry| entry.starts_with(&heading))
        {
            absorb(&mut hash, heading.as_bytes());
            let version = entry.lines().find(|line| line.starts_with("version"));
            absorb(
                &mut hash,
                version
                    .filter(|_| !folders.contains_key(name))
                    .unwrap_or_default()
                    .as_bytes(),
            );
            waiting.extend(
                entry
                    .lines()
                    .filter(|line| line.starts_with(" \""))
                    .filter_map(quoted),
            );
        }
        if let Some(folder) = folders.get(name) {
            println!("cargo::rerun-if-changed={}", root.join(folder).display());
            for file in files_under(&root.join(folder))? {
                absorb(&mut hash, &fs::read(file)?);
            }
        }
    }
    Ok(format!("{hash:032x}"))
}

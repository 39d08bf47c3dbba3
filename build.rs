//! Lists the files that the binary carries: the shipped pipelines, and the libraries for `seitz new plugin`.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn files_under(path: &Path, found: &mut Vec<PathBuf>) -> io::Result<()> {
    if path.is_file() {
        found.push(path.into());
        return Ok(());
    }
    for entry in fs::read_dir(path)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if !name.starts_with('.') && !["out", "__pycache__"].contains(&&*name) {
            files_under(&entry.path(), found)?;
        }
    }
    Ok(())
}

/// The entries of a slice of `(path under base, bytes)`.
fn embedded(base: &Path, parts: &[&str]) -> io::Result<String> {
    let mut files = Vec::new();
    for part in parts {
        println!("cargo::rerun-if-changed={}", base.join(part).display());
        files_under(&base.join(part), &mut files)?;
    }
    files.sort();
    let entry = |file: &PathBuf| {
        format!(
            "({:?}, include_bytes!({file:?})),\n",
            file.strip_prefix(base).unwrap_or(file)
        )
    };
    Ok(files.iter().map(entry).collect())
}

fn main() -> io::Result<()> {
    let [root, out] = ["CARGO_MANIFEST_DIR", "OUT_DIR"]
        .map(|name| PathBuf::from(env::var_os(name).expect("cargo sets it")));
    if env::var("TARGET").is_ok_and(|target| target.ends_with("linux-gnu")) {
        // At a fixed address, the 70,000 pointers in the tables need no patching each time that the binary starts.
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
    fs::write(
        out.join("pipelines.rs"),
        format!("&[{}]", embedded(&root.join("pipelines"), &[""])?),
    )?;

    // These crates inherit from the workspace, so their copy gets its settings and none of its other members.
    println!("cargo::rerun-if-changed=Cargo.toml");
    let manifest = fs::read_to_string(root.join("Cargo.toml"))?;
    let settings = manifest
        .find("[workspace.package]")
        .zip(manifest.find("[profile"))
        .map(|(from, to)| &manifest[from..to]);
    let workspace = format!(
        "[workspace]\nresolver = \"3\"\nmembers = [\"core/*\"]\n\n{}",
        settings.expect("the manifest has both")
    );
    let sources = embedded(
        &root,
        &[
            "base",
            "core/abi",
            "core/signature",
            "core/sdk",
            "kinds",
            "science",
            "LICENSE-MIT",
            "LICENSE-APACHE",
        ],
    )?;
    fs::write(
        out.join("sdk.rs"),
        format!("&[(\"Cargo.toml\", {workspace:?}.as_bytes()), {sources}]"),
    )
}

//! Lists the files that the binary carries: the shipped pipelines, and the libraries for `seitz new plugin`.
//! It also hashes the source of each plugin that is linked in.

#[path = "build/source.rs"]
mod source;

use source::{files_under, source_hash};
use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// The entries of a slice of `(path under base, bytes)`.
fn embedded(base: &Path, parts: &[&str]) -> io::Result<String> {
    let mut files = Vec::new();
    for part in parts {
        println!("cargo::rerun-if-changed={}", base.join(part).display());
        files.extend(files_under(&base.join(part))?);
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
    for plugin in fs::read_dir(root.join("plugins"))? {
        let name = plugin?.file_name().to_string_lossy().into_owned();
        let hash = source_hash(&root, &format!("seitz-{name}"))?;
        println!("cargo::rustc-env=SOURCE_OF_seitz_{name}={hash}");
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

//! Commands that put files in place: `new` and `plugins install`.

use crate::arguments::New;
use crate::{Bundle, locations};
use itertools::Itertools;
use seitz_engine::plugins::{Plugin, plugin_name};
use seitz_engine::{Error, Result, bail, ensure, unknown_name, write_whole};
use std::path::{Path, PathBuf};

const TEMPLATE: [(&str, &str); 4] = [
    ("Cargo.toml", include_str!("../template/Cargo.toml.in")),
    ("src/lib.rs", include_str!("../template/lib.rs.in")),
    (
        "pipeline.yaml",
        include_str!("../template/pipeline.yaml.in"),
    ),
    (".gitignore", "/target/\n/out/\n/.seitz/\n"),
];

pub fn new(what: &New, bundle: &Bundle) -> Result<String> {
    match what {
        New::Plugin { name, sdk_path } => new_plugin(name, sdk_path.as_deref(), bundle),
        New::Pipeline { template: None } => Ok(templates(bundle)
            .map(|(name, _)| format!("{name}\n"))
            .collect()),
        New::Pipeline {
            template: Some(name),
        } => {
            let written = unpack(name, Path::new(""), bundle)?;
            Ok(format!(
                "{}Next: seitz run {}\n",
                written
                    .iter()
                    .map(|path| format!("wrote {}\n", path.display()))
                    .join(""),
                written[0].display()
            ))
        }
    }
}

/// Each shipped pipeline's name and path.
fn templates(bundle: &Bundle) -> impl Iterator<Item = (&'static str, &'static str)> {
    bundle
        .pipelines
        .iter()
        .filter_map(|&(path, _)| Some((path.rsplit('/').next()?.strip_suffix(".yaml")?, path)))
}

/// Writes all the files or, if one of them is there with other content, none.
fn write_new(files: &[(PathBuf, Vec<u8>)]) -> Result<()> {
    if let Some((path, _)) = files
        .iter()
        .find(|(path, bytes)| path.exists() && std::fs::read(path).ok().as_ref() != Some(bytes))
    {
        bail!(
            "`{}` exists already; move it, or use another folder",
            path.display()
        );
    }
    files
        .iter()
        .try_for_each(|(path, bytes)| write_whole(path, bytes))
}

/// Writes a shipped pipeline, and the shipped files that it names, into `folder`. The pipeline comes first.
pub fn unpack(name: &str, folder: &Path, bundle: &Bundle) -> Result<Vec<PathBuf>> {
    let found = templates(bundle).find(|(known, _)| *known == name.trim_end_matches(".yaml"));
    let (_, path) = found.ok_or_else(|| {
        Error::new(unknown_name(
            "pipeline",
            name,
            templates(bundle).map(|(name, _)| name),
        ))
    })?;
    let home = &path[..path.rfind('/').map_or(0, |slash| slash + 1)];
    let beside = || {
        bundle
            .pipelines
            .iter()
            .filter_map(|&(path, bytes)| Some((path.strip_prefix(home)?, bytes)))
    };
    let own = beside().find(|(name, _)| *name == &path[home.len()..]);
    let text = String::from_utf8_lossy(own.map_or(&[], |(_, bytes)| bytes));
    let is_in_pattern = |name: &str| {
        name.split_once('/')
            .is_some_and(|(folder, _)| text.contains(&format!("{folder}/*")))
    };
    let files = own
        .into_iter()
        .chain(beside().filter(|(name, _)| text.contains(name) || is_in_pattern(name)))
        .unique_by(|(name, _)| *name);
    let files: Vec<_> = files
        .map(|(name, bytes)| (folder.join(name), bytes.to_vec()))
        .collect();
    write_new(&files)?;
    Ok(files.into_iter().map(|(path, _)| path).collect())
}

fn new_plugin(name: &str, sdk_path: Option<&Path>, bundle: &Bundle) -> Result<String> {
    let plain = name.starts_with(|c: char| c.is_ascii_lowercase())
        && name
            .chars()
            .all(|c| matches!(c, 'a'..='z' | '0'..='9' | '_' | '-'));
    ensure!(
        plain,
        "a plugin's name starts with a letter, and has lower-case letters, digits, `-` and `_`"
    );
    ensure!(
        !["base", "sdk", "abi", "signature", "script", "command"].contains(&name),
        "the name `{name}` is taken by a part of seitz"
    );
    let folder = Path::new(name);
    ensure!(!folder.exists(), "`{name}` exists already");
    let mut files = Vec::new();
    let sources = match sdk_path {
        Some(given) => {
            let root = [given.into(), given.join("../..")]
                .into_iter()
                .find(|root| root.join("core/sdk/src/export.rs").is_file());
            root.ok_or_else(|| {
                Error::new(format!(
                    "`{}` is neither a seitz checkout nor its core/sdk",
                    given.display()
                ))
            })?
            .canonicalize()?
        }
        None => {
            files.extend(
                bundle
                    .sdk
                    .iter()
                    .map(|(path, bytes)| (folder.join("seitz").join(path), bytes.to_vec())),
            );
            "seitz".into()
        }
    };
    // A JSON string is a TOML string too.
    let quoted = serde_json::to_string(&sources.to_string_lossy())?;
    let fill = |text: &str| {
        text.replace("{{name}}", &name.replace('-', "_"))
            .replace("{{seitz}}", &quoted[1..quoted.len() - 1])
            .into_bytes()
    };
    files.extend(TEMPLATE.map(|(path, text)| (folder.join(path), fill(text))));
    write_new(&files)?;
    Ok(format!(
        "wrote {name}/\nNext:\n  cd {name}\n  cargo build --release\n  seitz plugins install .\n  seitz run pipeline.yaml\n"
    ))
}

pub fn install(path: &Path) -> Result<String> {
    let in_folder = |folder: PathBuf| {
        std::fs::read_dir(folder)
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| entry.path())
    };
    let libraries: Vec<_> = match path.is_dir() {
        true => [path.into(), path.join("target/release")]
            .into_iter()
            .flat_map(in_folder)
            .filter(|file| plugin_name(file).is_some())
            .collect(),
        false => vec![path.into()],
    };
    ensure!(
        !libraries.is_empty(),
        "`{}` holds no plugin library; run `cargo build --release` there first",
        path.display()
    );
    let folder = locations::user_plugin_folder()
        .ok_or_else(|| Error::new("neither HOME nor XDG_DATA_HOME is set"))?;
    let install = |library: &PathBuf| {
        let plugin = Plugin::load(library)
            .map_err(|why| Error::new(format!("cannot install {}: {why}", library.display())))?;
        // Renaming leaves the old file intact for any run that has it loaded.
        let target = folder.join(library.file_name().unwrap_or_default());
        write_whole(&target, &std::fs::read(library)?)?;
        Ok(format!(
            "installed {} ({}) as {}\n",
            plugin.name,
            plugin.operations.iter().map(|op| &op.name).join(", "),
            target.display()
        ))
    };
    libraries.iter().map(install).collect()
}

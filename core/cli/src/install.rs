//! `seitz plugins install` and `uninstall`.

use crate::locations;
use crate::terminal::say;
use itertools::Itertools;
use seitz_engine::plugins::{Plugin, Registry, plugin_name, python_and_package};
use seitz_engine::{Error, Result, bail, ensure, write_whole};
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

fn user_folder() -> Result<PathBuf> {
    locations::user_plugin_folder()
        .ok_or_else(|| Error::new("neither HOME nor XDG_DATA_HOME is set"))
}

fn in_folder(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
        .sorted()
        .collect()
}

/// Runs a tool, whose own messages the user sees.
fn run(command: &mut Command) -> Result<()> {
    let program = command.get_program().display().to_string();
    let status = command.stdout(std::io::stderr()).status();
    let status = status.map_err(|why| Error::new(format!("cannot start `{program}`: {why}")))?;
    ensure!(status.success(), "`{program}` ended with {status}");
    Ok(())
}

pub fn install(source: &Path, registry: &Registry) -> Result<String> {
    let text = source.to_string_lossy();
    let is_url =
        !source.exists() && (text.contains("://") || text.contains('@') && text.contains(':'));
    if !is_url {
        ensure!(
            source.exists(),
            "there is no `{text}`; give a file, a folder or a git URL"
        );
        return install_local(source, registry);
    }
    let (url, revision) = text
        .split_once('#')
        .map_or((&*text, None), |(url, revision)| (url, Some(revision)));
    let checkout = tempfile::tempdir()?;
    let git = || {
        let mut git = Command::new("git");
        git.args(["-c", "advice.detachedHead=false", "-C"])
            .arg(checkout.path());
        git
    };
    say(format_args!("fetching {url}"));
    run(git().args([
        "clone",
        "--quiet",
        "--recurse-submodules",
        "--",
        url.trim_start_matches("git+"),
        ".",
    ]))?;
    if let Some(revision) = revision {
        ensure!(
            !revision.starts_with('-'),
            "`{revision}` is no branch, tag or commit"
        );
        run(git().args(["checkout", "--quiet", revision, "--"]))?;
    }
    if checkout.path().join("Cargo.toml").is_file() && !is_python_package(checkout.path()) {
        run(Command::new("cargo")
            .args(["build", "--release", "--target-dir", "target"])
            .current_dir(&checkout))?;
    }
    install_local(checkout.path(), registry)
}

fn is_python_package(folder: &Path) -> bool {
    ["pyproject.toml", "setup.py"]
        .iter()
        .any(|name| folder.join(name).is_file())
}

fn install_local(path: &Path, registry: &Registry) -> Result<String> {
    let is_python = |file: &Path| file.extension().is_some_and(|extension| extension == "py");
    if path.is_file() {
        return if is_python(path) {
            install_python_file(path, registry)
        } else {
            install_library(path)
        };
    } else if is_python_package(path) {
        let (python, _) = python_and_package("")?;
        run(Command::new(&python)
            .args(["-m", "pip", "install", "--quiet"])
            .arg(std::path::absolute(path)?))?;
        return Ok(format!(
            "installed the package with the pip of {}\n",
            python.display()
        ));
    }
    let built = [in_folder(path), in_folder(&path.join("target/release"))].concat();
    let libraries = built
        .iter()
        .filter(|file| plugin_name(file).is_some())
        .collect_vec();
    if !libraries.is_empty() {
        return libraries
            .into_iter()
            .map(|library| install_library(library))
            .collect();
    }
    let is_plugin = |file: &PathBuf| {
        is_python(file)
            && fs::read_to_string(file).is_ok_and(|text| text.contains("@seitz.operation"))
    };
    let files = in_folder(path).into_iter().filter(is_plugin).collect_vec();
    ensure!(
        !files.is_empty(),
        "`{}` holds no plugin library; run `cargo build --release` there first",
        path.display()
    );
    files
        .iter()
        .map(|file| install_python_file(file, registry))
        .collect()
}

/// Copies a plugin's file to the user's folder. Renaming leaves the old file intact for any run that has it loaded.
fn put(plugin: &Plugin, file: &Path) -> Result<String> {
    let target = user_folder()?.join(file.file_name().unwrap_or_default());
    write_whole(&target, &fs::read(file)?)?;
    let operations = plugin
        .operations
        .iter()
        .map(|operation| &operation.name)
        .join(", ");
    Ok(format!(
        "installed {} ({operations}) as {}\n",
        plugin.name,
        target.display()
    ))
}

fn install_library(library: &Path) -> Result<String> {
    let plugin = Plugin::load(library)
        .map_err(|why| Error::new(format!("cannot install {}: {why}", library.display())))?;
    put(&plugin, library)
}

fn install_python_file(file: &Path, registry: &Registry) -> Result<String> {
    // It must work without the files beside it, since only it is installed.
    let alone = tempfile::tempdir()?;
    let copy = alone.path().join(file.file_name().unwrap_or_default());
    fs::copy(file, &copy)?;
    let advice = "A plugin of several files is installed as a package; `seitz new plugin NAME --python` starts one";
    let plugin = registry.import(&copy).map_err(|why| {
        Error::new(format!(
            "cannot install {}: {why}\n{advice}",
            file.display()
        ))
    })?;
    put(&plugin, &copy)
}

pub fn uninstall(name: &str, registry: &Registry) -> Result<String> {
    ensure!(
        !name.contains('/'),
        "give the plugin's name, as `seitz plugins` lists it"
    );
    let folder = user_folder()?;
    let files = [
        format!("{DLL_PREFIX}seitz_{name}{DLL_SUFFIX}"),
        format!("{name}.py"),
    ]
    .map(|file| folder.join(file));
    if let Some(file) = files.iter().find(|file| file.exists()) {
        fs::remove_file(file)
            .map_err(|why| Error::new(format!("cannot remove `{}`: {why}", file.display())))?;
        return Ok(format!("removed {}\n", file.display()));
    } else if let Some(plugin) = registry.plugins().find(|plugin| plugin.name == name) {
        bail!(
            "`{name}` was not put there by `seitz plugins install`: it is {}",
            plugin.origin()
        );
    }
    let Ok((python, Some(package))) = python_and_package(name) else {
        bail!("no plugin `{name}` is installed")
    };
    run(Command::new(python).args(["-m", "pip", "uninstall", "--quiet", "--yes", &package]))?;
    Ok(format!("removed the package {package}\n"))
}

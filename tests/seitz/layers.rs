//! The dependencies point the way that ARCHITECTURE.md says.

use crate::support::{Folder, in_repository};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// Each crate's folder within the repository, and the folders of the crates that it depends on.
fn crates() -> BTreeMap<String, Vec<String>> {
    let arguments = [
        "metadata",
        "--no-deps",
        "--format-version=1",
        "--manifest-path",
        &in_repository("Cargo.toml"),
    ];
    let metadata: serde_json::Value = serde_json::from_slice(
        &Folder::new()
            .program(env!("CARGO"), &arguments)
            .output()
            .unwrap()
            .stdout,
    )
    .unwrap();
    let root = metadata["workspace_root"].as_str().unwrap();
    let folder = |path: &str| {
        path[root.len()..]
            .trim_end_matches("Cargo.toml")
            .trim_matches('/')
            .to_string()
    };
    let entry = |package: &serde_json::Value| {
        let needs = package["dependencies"]
            .as_array()
            .unwrap()
            .iter()
            .filter_map(|need| need["path"].as_str());
        (
            folder(package["manifest_path"].as_str().unwrap()),
            needs.map(folder).collect(),
        )
    };
    metadata["packages"]
        .as_array()
        .unwrap()
        .iter()
        .map(entry)
        .collect()
}

#[test]
fn crates_depend_only_on_the_layers_below() {
    for (folder, needs) in crates() {
        let allowed: &[&str] = match folder.split('/').next().unwrap() {
            "base" => &[],
            "core" => &["base", "core/"],
            "science" => &["base", "science/"],
            "kinds" => &["core/sdk", "science/"],
            "plugins" | "examples" => &["core/sdk", "science/", "kinds"],
            "python" => &["core/", ""],
            "" => &["core/", "science/", "kinds", "plugins/"],
            _ => panic!("`{folder}` is in no layer"),
        };
        for need in needs {
            assert!(
                allowed.iter().any(|start| if start.is_empty() {
                    need.is_empty()
                } else {
                    need.starts_with(start)
                }),
                "`{folder}` may not depend on `{need}`"
            );
        }
    }
}

/// A crate's source files by module path, without their comments and tests.
fn modules(folder: &Path, path: &[String], found: &mut BTreeMap<Vec<String>, String>) {
    for file in std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        let name = file.file_stem().unwrap().to_string_lossy().into_owned();
        let inner = if ["mod", "lib", "main"].contains(&&*name) {
            path.to_vec()
        } else {
            [path, std::slice::from_ref(&name)].concat()
        };
        if name == "tests" {
            continue;
        } else if file.is_dir() {
            modules(&file, &inner, found);
        } else if file.extension().is_some_and(|extension| extension == "rs") {
            let text = std::fs::read_to_string(file).unwrap();
            let code = text
                .lines()
                .take_while(|line| *line != "#[test]" && !line.ends_with("mod tests {"));
            found.insert(
                inner,
                code.filter(|line| !line.trim_start().starts_with("//"))
                    .collect::<Vec<_>>()
                    .join("\n"),
            );
        }
    }
}

/// The paths that a file's `use` lines name, with the braces multiplied out.
fn imports(code: &str) -> Vec<Vec<String>> {
    let mut paths = Vec::new();
    for statement in format!("\n{code}")
        .split("\nuse ")
        .skip(1)
        .map(|rest| rest.split(';').next().unwrap())
    {
        let mut stems = vec![Vec::new()];
        let mut path = Vec::new();
        let spaced = format!("{statement},")
            .replace("::", " ")
            .replace('{', " { ")
            .replace('}', " , } ")
            .replace(',', " , ");
        for word in spaced.split_whitespace() {
            match word {
                "{" => {
                    stems.push([stems.last().unwrap().clone(), std::mem::take(&mut path)].concat())
                }
                "}" => drop(stems.pop()),
                "," if path.is_empty() => {}
                "," => {
                    paths.push([stems.last().unwrap().clone(), std::mem::take(&mut path)].concat())
                }
                _ => path.push(word.to_string()),
            }
        }
    }
    paths
}

/// The module that defines what `from` imports as `path`, if it is in this crate.
fn home(
    modules: &BTreeMap<Vec<String>, String>,
    from: &[String],
    path: &[String],
) -> Option<Vec<String>> {
    let mut module = from.to_vec();
    for (depth, name) in path.iter().enumerate() {
        let child = [&module[..], std::slice::from_ref(name)].concat();
        match name.as_str() {
            "crate" => module.clear(),
            "super" => drop(module.pop()),
            _ if modules.contains_key(&child) => module = child,
            _ if depth == 0 => return None,
            _ => {
                let passed_on = imports(
                    &modules[&module]
                        .replace("\npub use ", "\nuse ")
                        .replace("\npub(crate) use ", "\nuse "),
                )
                .into_iter()
                .find(|other| other.last() == Some(name));
                return passed_on
                    .map_or(Some(module.clone()), |other| home(modules, &module, &other));
            }
        }
    }
    Some(module)
}

/// For each file of a crate, the other files whose items it imports.
fn graph(folder: &str) -> BTreeMap<Vec<String>, BTreeSet<Vec<String>>> {
    let mut all = BTreeMap::new();
    modules(
        &PathBuf::from(in_repository(folder)).join("src"),
        &[],
        &mut all,
    );
    let needs = |(module, code): (&Vec<String>, &String)| {
        let homes = imports(code)
            .into_iter()
            .filter_map(|path| home(&all, module, &path));
        (
            module.clone(),
            homes.filter(|home| home != module).collect(),
        )
    };
    all.iter().map(needs).collect()
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let mut circles = Vec::new();
    for folder in crates().into_keys().filter(|folder| !folder.is_empty()) {
        let mut left = graph(&folder);
        // A file that imports none of the rest, or that none of them imports, is in no circle.
        while let Some(free) = left
            .iter()
            .find(|(file, needs)| {
                needs.iter().all(|need| !left.contains_key(need))
                    || left.values().all(|other| !other.contains(*file))
            })
            .map(|(file, _)| file.clone())
        {
            left.remove(&free);
        }
        circles.extend(
            left.keys()
                .map(|file| format!("{folder}: {}", file.join("::"))),
        );
    }
    assert!(circles.is_empty(), "{circles:#?}");
}

#[test]
fn the_pipeline_the_store_and_plugin_loading_stand_alone() {
    let alone = ["pipeline", "store", "plugins"];
    let above = [
        "bundle", "schedule", "expect", "export", "lineage", "report", "schema",
    ];
    for (file, needs) in graph("core/engine") {
        let Some(own) = file.first().filter(|own| !above.contains(&own.as_str())) else {
            continue;
        };
        for need in needs
            .iter()
            .filter_map(|need| need.first())
            .filter(|need| *need != own)
        {
            assert!(
                !alone.contains(&need.as_str()) && !above.contains(&need.as_str()),
                "{file:?} may not use `{need}`"
            );
        }
    }
}

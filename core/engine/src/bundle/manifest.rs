//! `seitz-bundle.json`, in format 1.

use crate::pipeline::{Pipeline, Settings};
use crate::{Error, Result, ensure};
use serde_json::{Value as Json, json};
use std::collections::BTreeMap;
use std::path::PathBuf;

pub const NAME: &str = "seitz-bundle.json";
/// Raised when a reader of the present format would misread a bundle.
const FORMAT: u64 = 1;

/// How the pipeline was run. Its paths start from the working directory.
#[derive(Clone, Default)]
pub struct Invocation {
    pub pipeline: PathBuf,
    /// Each `name=value`.
    pub set: Vec<String>,
    pub params: Option<PathBuf>,
}

impl Invocation {
    pub fn settings(&self) -> Settings<'_> {
        Settings {
            file: self.params.as_deref(),
            pairs: &self.set,
            values: None,
        }
    }
}

pub type Names = BTreeMap<String, String>;

#[derive(Default)]
pub struct Manifest {
    pub invocation: Invocation,
    /// The working directory, within the bundle.
    pub folder: String,
    pub versions: Names,
    pub carries_results: bool,
    /// The SHA-256 of every file but this one and the RO-Crate's metadata.
    pub files: Names,
    /// The links in folders of inputs, with their targets. An archive holds no link.
    pub links: Names,
}

/// The version of everything that a pipeline's results come from, by name.
pub fn versions(pipeline: &Pipeline) -> Names {
    let mut versions = Names::from([("seitz".into(), env!("CARGO_PKG_VERSION").into())]);
    for plugin in pipeline.steps.iter().map(|step| &step.operation.plugin) {
        let version = match plugin.workers() {
            // A Python plugin's own source is in the bundle, or has its package's version.
            Some(_) => plugin.version.clone(),
            None => format!("{} {}", plugin.version, plugin.build()),
        };
        versions.insert(format!("plugin {}", plugin.name), version.trim().into());
        let packages = plugin
            .workers()
            .and_then(|workers| workers.manifest.get("packages"));
        for package in packages.into_iter().flat_map(|packages| packages.fields()) {
            let name = if package.name == "python" {
                "Python".into()
            } else {
                format!("package {}", package.name)
            };
            versions.insert(name, package.value.as_str().unwrap_or_default().into());
        }
    }
    versions
}

impl Manifest {
    pub fn to_json(&self) -> String {
        let whole = json!({
            "format": FORMAT,
            "folder": self.folder,
            "pipeline": self.invocation.pipeline.to_string_lossy(),
            "set": self.invocation.set,
            "params": self.invocation.params.as_ref().map(|file| file.to_string_lossy()),
            "versions": self.versions,
            "carries_results": self.carries_results,
            "files": self.files,
            "links": self.links,
        });
        format!("{whole:#}\n")
    }

    pub fn from_json(bytes: &[u8]) -> Result<Self> {
        let damaged = |why: &dyn std::fmt::Display| {
            Error::new(format!("its member `{NAME}` is damaged: {why}"))
        };
        let whole: Json = serde_json::from_slice(bytes).map_err(|why| damaged(&why))?;
        let format = whole["format"]
            .as_u64()
            .ok_or_else(|| damaged(&"it states no format"))?;
        ensure!(
            format <= FORMAT,
            "it is in format {format}, from seitz {}; this seitz reads up to format {FORMAT}",
            whole["versions"]["seitz"].as_str().unwrap_or("?")
        );
        macro_rules! field {
            ($name:literal) => {
                serde_json::from_value(whole[$name].clone())
                    .map_err(|why| damaged(&format!("`{}`: {why}", $name)))?
            };
        }
        Ok(Self {
            invocation: Invocation {
                pipeline: field!("pipeline"),
                set: field!("set"),
                params: field!("params"),
            },
            folder: field!("folder"),
            versions: field!("versions"),
            carries_results: field!("carries_results"),
            files: field!("files"),
            links: field!("links"),
        })
    }
}

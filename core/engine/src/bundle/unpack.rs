//! A bundle in a temporary folder, ready to be run again.

use super::compare::{self, Compared};
use super::manifest::{self, Manifest};
use super::{EXTERNAL, OUTPUTS, PRINTED, RESULTS, archive, rocrate};
use crate::files::check_inside;
use crate::inputs::{Confinement, Inputs, sha256};
use crate::pipeline::Pipeline;
use crate::registry::Registry;
use crate::{Error, Result, ensure};
use itertools::Itertools;
use std::fs;
use std::path::{Path, PathBuf};
use tempfile::TempDir;

pub struct Unpacked {
    /// It holds `root`, and beside that whatever the new run makes.
    scratch: TempDir,
    root: PathBuf,
    manifest: Manifest,
}

impl Unpacked {
    /// Unpacks a bundle, and checks every member against its hash.
    pub fn open(path: &Path) -> Result<Self> {
        Self::checked(path).map_err(|why| {
            Error::new(format!(
                "cannot read the bundle `{}`: {why}",
                path.display()
            ))
        })
    }

    fn checked(path: &Path) -> Result<Self> {
        let scratch = tempfile::tempdir()?;
        let root = scratch.path().canonicalize()?.join("bundle");
        let names = archive::unpack(path, &root)?;
        let listed = fs::read(root.join(manifest::NAME));
        let listed = listed.map_err(|_| {
            Error::new(format!(
                "it has no `{}`, so seitz did not make it",
                manifest::NAME
            ))
        })?;
        let manifest = Manifest::from_json(&listed)?;
        let inside = |name: &str| {
            check_inside(name, "the bundle")
                .map_err(|why| Error::new(format!("its manifest must name {why}")))
        };
        for (name, hash) in &manifest.files {
            inside(name)?;
            let file = fs::File::open(root.join(name))
                .map_err(|_| Error::new(format!("its member `{name}` is missing")))?;
            ensure!(
                sha256(file)? == *hash,
                "its member `{name}` is damaged: it does not match its hash"
            );
        }
        // A repository may add files beside the study, but one within it would be read as an input.
        let is_stray = |name: &&String| {
            name.contains('/')
                && !name.starts_with("__MACOSX")
                && !manifest.files.contains_key(*name)
        };
        if let Some(stray) = names
            .iter()
            .filter(|name| *name != rocrate::NAME)
            .find(is_stray)
        {
            crate::bail!("its member `{stray}` is not one that seitz put there");
        }
        inside(&manifest.folder)?;
        fs::create_dir_all(root.join(&manifest.folder))?;
        for (name, target) in manifest
            .links
            .iter()
            .filter(|(name, _)| !Path::new(name).starts_with(OUTPUTS))
        {
            inside(name)?;
            let place = root.join(name);
            ensure!(
                !place.ancestors().any(Path::is_symlink),
                "its link `{name}` lies behind another"
            );
            fs::create_dir_all(place.parent().unwrap_or(&root))?;
            std::os::unix::fs::symlink(target, place)
                .map_err(|why| Error::new(format!("cannot make its link `{name}`: {why}")))?;
        }
        for name in manifest.links.keys() {
            let stays_inside = root
                .join(name)
                .canonicalize()
                .ok()
                .is_none_or(|real| real.starts_with(&root));
            ensure!(stays_inside, "its link `{name}` leads out of it");
        }
        Ok(Self {
            scratch,
            root,
            manifest,
        })
    }

    /// The folder that the process must work in while it loads and runs the pipeline.
    pub fn working_folder(&self) -> PathBuf {
        self.root.join(&self.manifest.folder)
    }

    /// An empty place for the new run's cache or outputs, which goes with this.
    pub fn scratch(&self, name: &str) -> PathBuf {
        self.scratch.path().join(name)
    }

    pub fn carries_results(&self) -> bool {
        self.manifest.carries_results
    }

    fn inputs(&self, may_execute: bool, uses_results: bool) -> Inputs {
        Inputs::within(Confinement {
            root: self.root.clone(),
            external: self.root.join(EXTERNAL),
            may_execute,
            carried: uses_results.then(|| self.root.join(RESULTS)),
        })
    }

    /// A line for each plugin, command and script that running it may execute.
    pub fn code(&self) -> Result<Vec<String>> {
        Pipeline::code_in(
            &self.manifest.invocation.pipeline,
            &self.inputs(false, false),
            true,
        )
    }

    /// Whether it has code besides the commands whose results it carries.
    pub fn needs_consent(&self, uses_results: bool) -> Result<bool> {
        let code = Pipeline::code_in(
            &self.manifest.invocation.pipeline,
            &self.inputs(false, false),
            !uses_results,
        )?;
        Ok(!code.is_empty())
    }

    /// The `name=value` pairs that its pipeline is run with.
    pub fn settings(&self) -> &[String] {
        &self.manifest.invocation.set
    }

    pub fn load(
        &self,
        registry: &Registry,
        may_execute: bool,
        uses_results: bool,
    ) -> Result<Pipeline> {
        let invocation = &self.manifest.invocation;
        Pipeline::load_with(
            &invocation.pipeline,
            invocation.settings(),
            registry,
            self.inputs(may_execute, uses_results),
        )
        .map_err(|why| {
            let versions = self.manifest.versions.iter();
            let used = versions
                .map(|(name, version)| format!("{name} {version}").trim().to_string())
                .join(", ");
            Error::new(format!("{why}\nThe bundle was made with {used}"))
        })
    }

    /// A line for each version that is another here than in the bundle.
    pub fn version_changes(&self, pipeline: &Pipeline) -> Vec<String> {
        let then = &self.manifest.versions;
        let now = manifest::versions(pipeline);
        let names = then
            .keys()
            .chain(now.keys())
            .unique()
            .filter(|name| then.get(*name) != now.get(*name));
        let shown = |versions: &manifest::Names, name: &str| {
            versions.get(name).cloned().unwrap_or("none".into())
        };
        names
            .map(|name| {
                format!(
                    "{name}: {} in the bundle, {} here",
                    shown(then, name),
                    shown(&now, name)
                )
            })
            .collect()
    }

    /// How each of its outputs, and what it printed, agrees with the new run's. `written` are the paths under `folder`.
    pub fn compare(
        &self,
        folder: &Path,
        written: &[PathBuf],
        printed: &str,
        tolerance: f64,
    ) -> Vec<Compared> {
        let old_folder = self.root.join(OUTPUTS);
        let old = self
            .manifest
            .files
            .keys()
            .filter_map(|name| Path::new(name).strip_prefix(OUTPUTS).ok());
        let is_file = |path: &&PathBuf| path.is_file() && !path.is_symlink();
        let new = written
            .iter()
            .filter(is_file)
            .filter_map(|path| path.strip_prefix(folder).ok())
            .sorted()
            .collect_vec();
        let compared = |name: &Path| Compared {
            name: name.to_string_lossy().into(),
            agreement: match new.binary_search(&name) {
                Ok(_) => compare::files(&old_folder.join(name), &folder.join(name), tolerance),
                Err(_) => compare::Agreement::Different("it was not written this time".into()),
            },
        };
        let mut all = old
            .chain(new.iter().copied())
            .sorted()
            .dedup()
            .map(compared)
            .collect_vec();
        let old_printed = fs::read_to_string(self.root.join(PRINTED)).unwrap_or_default();
        if !(old_printed.is_empty() && printed.is_empty()) {
            all.push(Compared {
                name: "what it prints".into(),
                agreement: compare::texts(&old_printed, printed, tolerance),
            });
        }
        all
    }
}

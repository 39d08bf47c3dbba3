//! From a run that has ended to its bundle.

use super::manifest::{self, Manifest};
use super::study::Study;
use super::{EXTERNAL, OUTPUTS, PRINTED, REPORT, RESULTS, STUDY, archive, rocrate};
use crate::folder::{Gathering, Layout};
use crate::inputs::{sha256, tidied};
use crate::operation::{Answer, COMMAND_OPERATION};
use crate::report::{self, Section};
use crate::store::Store;
use crate::{Error, Result, Value, export, hdf5, large, write_whole};
use std::collections::BTreeMap;
use std::fs;
use std::path::{Component, Path, PathBuf};
use std::time::SystemTime;

/// The members of a bundle so far.
struct Packer<'a> {
    study: &'a Study<'a>,
    /// Where the members are made that exist nowhere else.
    staging: &'a Path,
    members: BTreeMap<String, PathBuf>,
    manifest: Manifest,
    /// When the newest input was changed.
    newest: SystemTime,
    warnings: Vec<String>,
}

/// How many folders a path climbs before it descends.
fn climb(path: &Path) -> usize {
    tidied(path)
        .components()
        .take_while(|part| *part == Component::ParentDir)
        .count()
}

fn text(path: &Path) -> Result<String> {
    let odd = || {
        Error::new(format!(
            "a bundle cannot hold `{}`, whose name is not UTF-8 or has a `\\`",
            path.display()
        ))
    };
    path.to_str()
        .filter(|name| !name.contains('\\'))
        .map(String::from)
        .ok_or_else(odd)
}

impl Packer<'_> {
    /// The name in the bundle of a path that the run read.
    fn name_of(&self, path: &Path) -> Result<String> {
        text(&match tidied(path).strip_prefix("/") {
            Ok(below_root) => Path::new(EXTERNAL).join(below_root),
            Err(_) => tidied(&Path::new(&self.manifest.folder).join(path)),
        })
    }

    fn add_inputs(&mut self) -> Result<()> {
        let inputs = &self.study.pipeline.inputs;
        let paths = inputs.data();
        // The bundle holds as many of the folders above the working directory as any path climbs.
        let depth = paths.iter().map(|path| climb(path)).max().unwrap_or(0);
        let here = std::env::current_dir()?;
        let above: PathBuf = here
            .iter()
            .skip(here.iter().count().saturating_sub(depth).max(1))
            .collect();
        self.manifest.folder = text(&Path::new(STUDY).join(above))?
            .trim_end_matches('/')
            .into();
        self.members
            .insert(self.manifest.folder.clone(), self.staging.into());

        for folder in paths.iter().filter(|path| path.is_dir()) {
            let take = |_: &Path, _: &str| Ok(Value::Null);
            let mut gathering = Gathering::new(folder, &take)?;
            gathering.add("".as_ref())?;
            let layout = Layout::of(&gathering.into_value())?;
            for empty in layout
                .empty
                .iter()
                .map(|name| folder.join(name))
                .chain([folder.clone()])
            {
                self.members.insert(self.name_of(&empty)?, empty);
            }
            for link in layout.links {
                self.manifest
                    .links
                    .insert(self.name_of(&folder.join(link.path))?, link.target);
            }
        }
        // `a/../b` leads to `b` only if there is a folder `a`.
        let turns = paths
            .iter()
            .flat_map(|path| path.ancestors())
            .filter(|path| path.ends_with(".."));
        for folder in turns
            .filter_map(Path::parent)
            .filter(|folder| folder.file_name().is_some())
        {
            let name = self.name_of(folder)?;
            if !self.manifest.links.contains_key(&name) {
                self.members.entry(name).or_insert(self.staging.into());
            }
        }
        for path in paths.iter().filter(|path| path.is_file()) {
            let name = self.name_of(path)?;
            if self
                .manifest
                .links
                .keys()
                .any(|link| Path::new(&name).starts_with(link))
            {
                continue;
            }
            let hash = inputs.hash(path)?;
            let other = self.manifest.files.insert(name.clone(), hash.clone());
            crate::ensure!(
                other.is_none_or(|other| other == hash),
                "two different inputs would both be `{name}` in the bundle"
            );
            self.members.insert(name, path.clone());
            self.newest = self.newest.max(path.metadata()?.modified()?);
        }
        for other in inputs.others() {
            let why =
                "it is named only in an argument, or imported from outside its plugin's folder";
            self.warnings.push(format!(
                "`{}` is not in the bundle, since {why}",
                other.display()
            ));
        }
        Ok(())
    }

    /// Adds a file or a folder that was made under `staging`.
    fn add_staged(&mut self, place: &Path) -> Result<()> {
        let name = text(place.strip_prefix(self.staging)?)?;
        if place.is_symlink() {
            self.manifest
                .links
                .insert(name, text(&fs::read_link(place)?)?);
            return Ok(());
        } else if place.is_file() {
            self.manifest
                .files
                .insert(name.clone(), sha256(fs::File::open(place)?)?);
        }
        self.members.insert(name, place.into());
        Ok(())
    }

    fn add_text(&mut self, name: &str, content: &str) -> Result<()> {
        write_whole(&self.staging.join(name), content.as_bytes())?;
        self.add_staged(&self.staging.join(name))
    }

    fn add_results(&mut self, store: &Store) -> Result<()> {
        let commands = self.study.pipeline.inputs.commands();
        let shelf = store.shelf(COMMAND_OPERATION, commands.len(), true);
        let mut missing = 0;
        for (key, portable_key) in commands {
            let Some((finished, _)) = shelf.get(key) else {
                missing += 1;
                continue;
            };
            let (outputs, files) = large::detached(&finished.answer.outputs)?;
            for (within, place) in files {
                let name = format!("{RESULTS}/{}/{}", large::FOLDER, text(&within)?);
                self.manifest
                    .files
                    .insert(name.clone(), sha256(fs::File::open(&place)?)?);
                self.members.insert(name, place);
            }
            let file = self.staging.join(format!("{RESULTS}/{portable_key}.h5"));
            hdf5::write_value(
                &file,
                &Answer::to_reply(&Ok(Answer {
                    outputs,
                    ..finished.answer
                })),
            )?;
            self.add_staged(&file)?;
            self.manifest.carries_results = true;
        }
        if missing > 0 {
            self.warnings.push(format!(
                "{missing} jobs of commands have no result in the cache, so the bundle lacks theirs"
            ));
        }
        Ok(())
    }

    fn readme(&self) -> String {
        let pipeline = self.study.pipeline;
        format!(
            "# {}\n\n{}\n\nThis is a study that was run with seitz {}. Open `{REPORT}` to read it. To compute it again and \
             compare the results, run `seitz reproduce` on the zip file.\n\nThe pipeline and its inputs are in `{STUDY}`, \
             and what it wrote is in `{OUTPUTS}`.\n",
            pipeline.name,
            pipeline.description,
            env!("CARGO_PKG_VERSION"),
        )
    }
}

/// Writes the bundle, and gives the warnings.
pub fn pack(study: &Study, path: &Path) -> Result<Vec<String>> {
    let Study {
        pipeline,
        run,
        verdicts,
        ..
    } = *study;
    pipeline.check_not_input(path)?;
    let staging = tempfile::tempdir()?;
    let mut packer = Packer {
        study,
        staging: staging.path(),
        members: BTreeMap::new(),
        manifest: Manifest {
            invocation: study.invocation.clone(),
            versions: manifest::versions(pipeline),
            ..Manifest::default()
        },
        newest: SystemTime::UNIX_EPOCH,
        warnings: Vec::new(),
    };
    packer.add_inputs()?;
    for written in export::write_outputs(pipeline, run, &staging.path().join(OUTPUTS)) {
        packer.add_staged(&written?)?;
    }
    if let Some(store) = study.results_in {
        packer.add_results(store)?;
    }
    packer.add_text(PRINTED, study.printed)?;
    packer.add_text(
        REPORT,
        &report::timeless_html(
            &pipeline.name,
            &[Section {
                pipeline,
                run,
                verdicts,
            }],
        ),
    )?;
    packer.add_text("README.md", &packer.readme())?;
    packer.add_text(manifest::NAME, &packer.manifest.to_json())?;

    let sources = pipeline
        .sources
        .iter()
        .map(|source| packer.name_of(source.name.as_ref()));
    let description = rocrate::Description {
        study,
        pipelines: sources.collect::<Result<_>>()?,
        manifest: &packer.manifest,
        places: &packer.members,
        date: packer.newest,
    };
    packer.add_text(rocrate::NAME, &description.to_json())?;
    archive::write(path, &packer.members)?;
    Ok(packer.warnings)
}

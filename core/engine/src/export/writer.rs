//! Writing outputs: first the list of all files is made, then the old ones go, and then the new ones are written.

use super::Exported;
use super::manifest::{self, Manifest, Record};
use super::names::{self, Pick};
use super::single::write_with_lineage;
use crate::folder::{self, Layout};
use crate::formats::{self, files_in};
use crate::pipeline::{Node, Output, Pipeline, Target};
use crate::schedule::{Run, Status, SweepItem};
use crate::{Error, Result, Value, ensure};
use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

/// One thing to make under the folder.
enum Entry {
    File { value: Value, is_executable: bool },
    EmptyFolder,
    Link { target: String },
}

struct Planned<'a> {
    name: PathBuf,
    entry: Entry,
    output: &'a Output,
}

pub struct Writer<'a> {
    pipeline: &'a Pipeline,
    run: &'a Run,
    folder: &'a Path,
    planned: Vec<Planned<'a>>,
    names: HashSet<PathBuf>,
    /// The outputs that are whole folders.
    whole_folders: Vec<PathBuf>,
    /// The outputs that this run could not make, by their labels. Their old files are worth keeping.
    unfinished: HashSet<&'a str>,
    done: Exported,
}

impl<'a> Writer<'a> {
    pub fn new(pipeline: &'a Pipeline, run: &'a Run, folder: &'a Path) -> Self {
        Self {
            pipeline,
            run,
            folder,
            planned: Vec::new(),
            names: HashSet::new(),
            whole_folders: Vec::new(),
            unfinished: HashSet::new(),
            done: Exported::default(),
        }
    }

    fn fail(&mut self, output: &'a Output, error: Error) {
        self.unfinished.insert(&output.label);
        self.done.written.push(Err(output.span.error(error).into()));
    }

    /// Adds an output's files to the plan.
    pub fn plan(&mut self, output: &'a Output) {
        let items: Vec<_> = match output.sweep {
            Some(sweep) => (0..self.run.items(sweep))
                .map(|index| Some(SweepItem { sweep, index }))
                .collect(),
            None => vec![None],
        };
        let steps = output
            .parts
            .iter()
            .chain([&output.value])
            .flat_map(Node::targets);
        let lacks_result = |target: Target| match target {
            Target::Step(step) => {
                !matches!(self.run.steps[step].status, Status::Ran | Status::Cached)
            }
            _ => false,
        };
        if !self.run.is_whole() && steps.into_iter().any(lacks_result) {
            self.unfinished.insert(&output.label);
        }
        for item in items {
            if let Err(error) = self.plan_item(output, item) {
                self.fail(output, error);
            }
        }
    }

    fn plan_item(&mut self, output: &'a Output, item: Option<SweepItem>) -> Result<()> {
        let is_skipped = |target: Target| match (target, item) {
            (Target::Step(step), Some(item)) => {
                self.pipeline.steps[step].sweep == Some(item.sweep)
                    && self.run.is_skipped(step, item.index)
            }
            _ => false,
        };
        if output
            .parts
            .iter()
            .chain([&output.value])
            .flat_map(Node::targets)
            .any(is_skipped)
        {
            return Ok(());
        }
        let Some(value) = self.run.evaluate_for(&output.value, item).transpose()? else {
            return Ok(());
        };
        let mut named = Vec::new();
        match (names::parts(self.run, output, item, None), value.count()) {
            (Ok(parts), _) => named.push((parts, value)),
            (Err(error), None) => return Err(error),
            // A name that is made from lists gives one file for each of their items.
            (Err(_), Some(count)) => {
                for (index, own) in value
                    .items()
                    .enumerate()
                    .filter(|(_, own)| *own != Value::Null)
                {
                    named.push((
                        names::parts(self.run, output, item, Some(Pick { index, count }))?,
                        own,
                    ));
                }
            }
        }
        for (parts, value) in named {
            if let Some(parts) = parts {
                self.plan_value(output, &names::path(self.pipeline, &parts, item)?, &value)?;
            }
        }
        Ok(())
    }

    /// A list of files becomes `name-0.svg`, `name-1.svg` and so on, and a command's folder a folder.
    fn plan_value(&mut self, output: &'a Output, name: &Path, value: &Value) -> Result<()> {
        let is_data = formats::check_extension(name).is_ok();
        let is_computed_table = !output.value.targets().is_empty()
            && name.extension().is_some_and(|kind| kind == "csv");
        let is_file = |field: &seitz_abi::Field| matches!(field.value, Value::File(_));
        match value {
            Value::Null if !is_data || is_computed_table => Ok(()),
            Value::List(items) if !files_in(value).is_empty() => {
                let stem = name.file_stem().unwrap_or_default().to_string_lossy();
                for (index, file) in items
                    .iter()
                    .enumerate()
                    .filter(|(_, file)| **file != Value::Null)
                {
                    let numbered = name.with_file_name(format!("{stem}-{index}"));
                    self.plan_value(
                        output,
                        &numbered.with_added_extension(name.extension().unwrap_or_default()),
                        file,
                    )?;
                }
                Ok(())
            }
            Value::Record(fields) if !is_data && fields.iter().all(is_file) => {
                self.plan_folder(output, name, value)
            }
            _ => self.add(
                output,
                name.into(),
                Entry::File {
                    value: value.clone(),
                    is_executable: false,
                },
            ),
        }
    }

    fn plan_folder(&mut self, output: &'a Output, name: &Path, value: &Value) -> Result<()> {
        let layout = Layout::of(value)?;
        let executable: HashSet<_> = layout.executable.iter().map(String::as_str).collect();
        self.whole_folders.push(name.into());
        if value.fields().is_empty() {
            return self.add(output, name.into(), Entry::EmptyFolder);
        }
        for file in folder::entries(value).filter(|file| !layout.is_linked(&file.name)) {
            names::inside(&file.name)?;
            let is_executable = executable.contains(file.name.as_str());
            self.add(
                output,
                name.join(file.name.as_str()),
                Entry::File {
                    value: file.value.clone(),
                    is_executable,
                },
            )?;
        }
        for empty in &layout.empty {
            self.add(output, name.join(empty), Entry::EmptyFolder)?;
        }
        for link in &layout.links {
            self.add(
                output,
                name.join(&link.path),
                Entry::Link {
                    target: link.target.clone(),
                },
            )?;
        }
        Ok(())
    }

    fn add(&mut self, output: &'a Output, name: PathBuf, entry: Entry) -> Result<()> {
        ensure!(
            self.names.insert(name.clone()),
            "two outputs have the name `{}`",
            name.display()
        );
        self.planned.push(Planned {
            name,
            entry,
            output,
        });
        Ok(())
    }

    pub fn write(mut self) -> Exported {
        let before = Manifest::read(self.folder);
        let mut manifest = before.clone();
        let mut left = self.remove_old(&mut manifest);
        // Links come last, so that nothing is written through one.
        self.planned
            .sort_by_key(|planned| matches!(planned.entry, Entry::Link { .. }));
        for Planned {
            name,
            entry,
            output,
        } in std::mem::take(&mut self.planned)
        {
            let path = self.folder.join(&name);
            let made = self
                .set_aside(&name, &manifest)
                .and_then(|()| self.make(&name, &entry, output, &manifest));
            if let Err(error) = made {
                self.fail(output, error);
                continue;
            }
            let record = Record {
                pipeline: String::new(),
                output: output.label.clone(),
                series: names::series(output),
                content: manifest::content(&path).unwrap_or_default(),
            };
            manifest.0.insert(name, record);
            self.done.written.push(Ok(path));
        }
        let owner = manifest::owner(self.pipeline, self.folder);
        for record in manifest
            .0
            .values_mut()
            .filter(|record| record.pipeline.is_empty())
        {
            record.pipeline = owner.clone();
        }
        left.extend(
            self.strangers(&manifest)
                .map(|name| (name, "seitz has no record of it")),
        );
        self.name_what_is_left(&left);
        if manifest != before
            && let Err(why) = manifest.write(self.folder)
        {
            self.done.warnings.push(format!(
                "the next run will not know these outputs as its own: {why}"
            ));
        }
        self.done
    }

    /// Renames an output that someone has changed since seitz wrote it, so that writing it again loses nothing.
    fn set_aside(&mut self, name: &Path, manifest: &Manifest) -> Result<()> {
        let path = self.folder.join(name);
        let is_changed = |record: &Record| {
            manifest::content(&path).is_some_and(|content| content != record.content)
        };
        if !path.is_file()
            || !manifest.0.get(name).is_some_and(is_changed)
            || self.pipeline.inputs.holds(&path)
        {
            return Ok(());
        }
        let mut free = (1..).map(|number| path.with_added_extension(format!("changed{number}")));
        let aside = free
            .find(|aside| aside.symlink_metadata().is_err())
            .expect("there are numbers enough");
        fs::rename(&path, &aside).map_err(|why| {
            Error::new(format!(
                "cannot keep the changed `{}`: {why}",
                path.display()
            ))
        })?;
        self.done.warnings.push(format!(
            "`{}` had been changed, and is kept as `{}`",
            path.display(),
            aside.display()
        ));
        Ok(())
    }

    fn make(&self, name: &Path, entry: &Entry, output: &Output, manifest: &Manifest) -> Result<()> {
        let path = self.folder.join(name);
        let is_own_link =
            |part: &Path| manifest.0.contains_key(part) && self.folder.join(part).is_symlink();
        if let Some(link) = name.ancestors().skip(1).find(|part| is_own_link(part)) {
            crate::bail!(
                "`{}` would be written through the link `{}`",
                path.display(),
                link.display()
            );
        }
        // Replacing a link leaves what it leads to as it is.
        if !matches!(entry, Entry::EmptyFolder) && !is_own_link(name) {
            self.pipeline.check_not_input(&path)?;
        }
        let unwritable = |why| Error::new(format!("cannot write `{}`: {why}", path.display()));
        match entry {
            Entry::File {
                value,
                is_executable,
            } => {
                match value {
                    // A file of a folder keeps its name, whatever that says of its format.
                    Value::File(file) if name.ends_with(file.name.as_str()) => {
                        crate::large::write(&path, file)?
                    }
                    _ => write_with_lineage(&path, value, self.pipeline, &output.value)?,
                }
                if *is_executable {
                    folder::make_executable(&path)
                } else {
                    Ok(())
                }
            }
            Entry::EmptyFolder => fs::create_dir_all(&path).map_err(unwritable),
            Entry::Link { target } => {
                fs::create_dir_all(path.parent().unwrap_or(self.folder)).map_err(unwritable)?;
                fs::remove_file(&path).ok();
                std::os::unix::fs::symlink(target, &path).map_err(unwritable)
            }
        }
    }

    /// Removes this pipeline's old files that will not be written again. It gives those that must stay, with the reason.
    fn remove_old(&mut self, manifest: &mut Manifest) -> Vec<(PathBuf, &'static str)> {
        let owner = manifest::owner(self.pipeline, self.folder);
        let is_of_other_params = |record: &Record| {
            let same_output = self
                .pipeline
                .outputs
                .iter()
                .find(|output| output.label == record.output);
            same_output.is_some_and(|output| names::series(output) != record.series)
        };
        let mut left = Vec::new();
        for (name, record) in manifest.0.clone().into_iter().rev() {
            let path = self.folder.join(&name);
            if record.pipeline != owner || self.names.contains(&name) && !record.is_folder() {
                continue;
            }
            let reason = match manifest::content(&path) {
                None => None,
                Some(_) if self.unfinished.contains(record.output.as_str()) => {
                    Some("its step has no result now")
                }
                Some(_) if is_of_other_params(&record) => Some("it was made with other params"),
                Some(content) if content != record.content => Some("it has been changed"),
                Some(_) if self.pipeline.inputs.holds(&path) => Some("it is an input of this run"),
                Some(_) if record.is_folder() => fs::remove_dir(&path).ok().and(None),
                Some(_) => match fs::remove_file(&path) {
                    Ok(()) => {
                        self.done.removed.push(path);
                        None
                    }
                    Err(_) => Some("it cannot be removed"),
                },
            };
            if let Some(reason) = reason {
                left.push((name, reason));
                continue;
            }
            manifest.0.remove(&name);
            // Only a folder that is now empty goes.
            let parents = name
                .ancestors()
                .skip(1)
                .filter(|parent| !parent.as_os_str().is_empty());
            parents
                .take_while(|parent| fs::remove_dir(self.folder.join(parent)).is_ok())
                .for_each(drop);
        }
        left.reverse();
        self.done.removed.reverse();
        left
    }

    /// The files in the outputs' own folders that seitz has no record of.
    fn strangers(&self, manifest: &Manifest) -> impl Iterator<Item = PathBuf> {
        let folders = self
            .whole_folders
            .iter()
            .filter(|name| !name.as_os_str().is_empty());
        let entries = folders
            .flat_map(|name| walkdir::WalkDir::new(self.folder.join(name)).sort_by_file_name());
        let files = entries
            .flatten()
            .filter(|entry| !entry.file_type().is_dir() && entry.depth() > 0);
        let names = files
            .filter_map(|entry| Some(entry.path().strip_prefix(self.folder).ok()?.to_path_buf()));
        names.filter(|name| !manifest.0.contains_key(name) && !self.names.contains(name))
    }

    fn name_what_is_left(&mut self, left: &[(PathBuf, &str)]) {
        const NAMED: usize = 20;
        for (name, reason) in left.iter().take(NAMED) {
            let path = self.folder.join(name);
            self.done.warnings.push(format!(
                "`{}` is not from this run, and is kept since {reason}",
                path.display()
            ));
        }
        if left.len() > NAMED {
            let more = left.len() - NAMED;
            self.done.warnings.push(format!(
                "{more} more files in `{}` are not from this run",
                self.folder.display()
            ));
        }
    }
}

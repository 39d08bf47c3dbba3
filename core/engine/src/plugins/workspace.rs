//! The folder that a program runs in: what is put there first, and what is collected after.

use super::wildcards::matches;
use crate::files::check_inside;
use crate::folder::{self, Gathering, Layout};
use crate::operation::{Surroundings, WORK};

use crate::{Error, Result, Value, ensure, large};
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use tempfile::TempDir;

pub struct Workspace {
    /// It holds the job's folder and its logs.
    root: TempDir,
    /// Where the store keeps large files, if it can be written.
    large_files: Option<PathBuf>,
}

impl Workspace {
    /// In the store, from where large files need not be copied; or, if that cannot be written, among temporary files.
    pub fn new(around: &Surroundings) -> Result<Self> {
        let prefix = format!("{}-", around.step.replace('/', "-"));
        let made_in = |parent: PathBuf| {
            let parent = std::path::absolute(parent)?;
            fs::create_dir_all(&parent)?;
            tempfile::Builder::new().prefix(&prefix).tempdir_in(parent)
        };
        let in_store = around
            .store
            .as_ref()
            .and_then(|store| Some((made_in(store.join(WORK)).ok()?, store)));
        let workspace = match in_store {
            Some((root, store)) => Self {
                root,
                large_files: Some(store.join(large::FOLDER)),
            },
            None => {
                let parent = std::env::temp_dir();
                let unmade = |why| {
                    Error::new(format!(
                        "cannot make a folder in `{}`: {why}",
                        parent.display()
                    ))
                };
                Self {
                    root: made_in(parent.clone()).map_err(unmade)?,
                    large_files: None,
                }
            }
        };
        fs::create_dir(workspace.folder())?;
        Ok(workspace)
    }

    /// Where the program runs.
    pub fn folder(&self) -> PathBuf {
        self.root.path().join("job")
    }

    /// A file that the program does not see in its folder.
    pub fn beside(&self, name: &str) -> PathBuf {
        self.root.path().join(name)
    }

    /// Leaves it on disk, and gives its path.
    pub fn keep(self) -> PathBuf {
        self.root.keep()
    }

    pub fn inside(&self, name: &str) -> Result<PathBuf> {
        let name = name.trim_end_matches('/');
        check_inside(name, "the job's folder")
            .map_err(|why| Error::new(format!("this must name {why}")))?;
        Ok(self.folder().join(name))
    }

    /// Writes texts, files and folders. Links come last, so that nothing is written through one.
    pub fn fill(&self, files: &[(String, Value)]) -> Result<()> {
        let mut links = Vec::new();
        for (name, content) in files {
            self.put(name, content, &mut links)
                .map_err(|error| error.at(name))?;
        }
        for (name, target) in &links {
            let path = self.inside(name)?;
            let is_through_link = path
                .ancestors()
                .take_while(|part| *part != self.folder())
                .any(Path::is_symlink);
            ensure!(
                !is_through_link && !path.exists(),
                "`{name}` is a link, and is given as something else too"
            );
            fs::create_dir_all(path.parent().unwrap_or(&path))?;
            std::os::unix::fs::symlink(target, path)?;
        }
        Ok(())
    }

    fn put(&self, name: &str, content: &Value, links: &mut Vec<(String, String)>) -> Result<()> {
        let path = self.inside(name)?;
        match content {
            Value::Text(text) => crate::write_whole(&path, text.as_bytes())?,
            Value::File(file) => large::write(&path, file)?,
            _ => return self.put_folder(name.trim_end_matches('/'), content, links),
        }
        // A file by itself has no mode, so a script or a program is known by its first bytes.
        let mut start = Vec::new();
        fs::File::open(&path)?.take(4).read_to_end(&mut start)?;
        if start.starts_with(b"#!") || start == b"\x7fELF" {
            folder::make_executable(&path)?;
        }
        Ok(())
    }

    fn put_folder(
        &self,
        name: &str,
        content: &Value,
        links: &mut Vec<(String, String)>,
    ) -> Result<()> {
        let layout = Layout::of(content)?;
        // A single file of the user's comes as a folder that holds one nameless entry.
        if content.get("").is_none() {
            fs::create_dir_all(self.inside(name)?)?;
        }
        for entry in folder::entries(content).filter(|entry| !layout.is_linked(&entry.name)) {
            self.put(&format!("{name}/{}", entry.name), &entry.value, links)?;
        }
        for empty in &layout.empty {
            fs::create_dir_all(self.inside(name)?.join(empty))?;
        }
        for program in &layout.executable {
            folder::make_executable(&self.inside(name)?.join(program))?;
        }
        links.extend(
            layout
                .links
                .into_iter()
                .map(|link| (format!("{name}/{}", link.path), link.target)),
        );
        Ok(())
    }

    /// A file as a value. A large one stays on disk, if the store can take it.
    pub fn take(&self, path: &Path, name: &str) -> Result<Value> {
        let shelve = |folder: &PathBuf| large::shelve(path, name, folder, self.root.path()).ok();
        match self.large_files.as_ref().and_then(shelve) {
            Some(file) => Ok(file),
            None => large::open(path, name, u64::MAX),
        }
    }

    /// The file, the folder or the matches of the pattern that is `wanted`, if there are any.
    pub fn collect(&self, wanted: &str, warnings: &mut Vec<String>) -> Result<Option<Value>> {
        let path = self.inside(wanted)?;
        let take = |path: &Path, name: &str| self.take(path, name);
        if path.exists() && !path.is_dir() {
            return take(&path, wanted).map(Some);
        }
        let (root, members) = match path.is_dir() {
            true => (path, vec![PathBuf::new()]),
            false => (
                self.folder(),
                matches(&self.folder(), wanted).unwrap_or_default(),
            ),
        };
        if members.is_empty() {
            return Ok(None);
        }
        let mut gathering = Gathering::new(&root, &take)?;
        for member in &members {
            gathering.add(member.strip_prefix(&root).unwrap_or(member))?;
        }
        for special in &gathering.left_out {
            warnings.push(format!(
                "`{special}` of `{wanted}` is not a regular file, and is left out"
            ));
        }
        Ok(Some(gathering.into_value()))
    }

    /// What a program printed: text, or a file if it is large or no text.
    pub fn stream(&self, name: &str) -> Result<Value> {
        const MAX_TEXT: u64 = 8 << 20;
        let path = self.beside(name);
        let text = (path.metadata()?.len() <= MAX_TEXT)
            .then(|| fs::read_to_string(&path).ok())
            .flatten();
        match text.filter(|text| !text.contains('\0')) {
            Some(text) => Ok(Value::text(text)),
            None => self.take(&path, name),
        }
    }
}

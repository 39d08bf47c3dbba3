//! A folder as a value: the record of its files, by their paths.
//!
//! What files alone cannot say is in one more field, the folder's [`Layout`]. A plain folder has none.

use crate::files::check_inside;
use crate::{Error, Result, Value, ensure};
use seitz_abi::Field;
use serde_json::json;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Component, Path, PathBuf};

/// The name of the layout's field, which no path in a folder can have.
const LAYOUT: &str = "/";
const MAX_FILES: usize = 100_000;

/// A folder's empty subfolders, links and executable files, by their paths.
#[derive(Default, PartialEq)]
pub struct Layout {
    pub empty: Vec<String>,
    pub links: Vec<Link>,
    pub executable: Vec<String>,
}

/// A symbolic link.
#[derive(PartialEq)]
pub struct Link {
    pub path: String,
    pub target: String,
}

fn is_layout(field: &Field) -> bool {
    field.name == LAYOUT && matches!(field.value, Value::File(_))
}

/// A record's fields, without a folder's layout.
pub fn entries(value: &Value) -> impl Iterator<Item = &Field> {
    value.fields().iter().filter(|field| !is_layout(field))
}

pub fn has_layout(value: &Value) -> bool {
    value.fields().last().is_some_and(is_layout)
}

impl Layout {
    pub fn of(folder: &Value) -> Result<Self> {
        let Some(Value::File(file)) = folder.get(LAYOUT) else {
            return Ok(Self::default());
        };
        type Stored = (Vec<String>, Vec<(String, String)>, Vec<String>);
        let (empty, links, executable): Stored = serde_json::from_slice(&file.bytes)?;
        for path in empty
            .iter()
            .chain(links.iter().map(|(path, _)| path))
            .chain(&executable)
        {
            check_inside(path, "its folder")
                .map_err(|why| Error::new(format!("a folder must name {why}")))?;
        }
        let links = links
            .into_iter()
            .map(|(path, target)| Link { path, target })
            .collect();
        Ok(Self {
            empty,
            links,
            executable,
        })
    }

    fn into_field(self) -> Option<(String, Value)> {
        if self == Self::default() {
            return None;
        }
        let links: Vec<_> = self
            .links
            .iter()
            .map(|link| [&link.path, &link.target])
            .collect();
        let stored = json!([self.empty, links, self.executable]).to_string();
        Some((LAYOUT.into(), Value::file("layout", stored.into())))
    }

    /// Whether a path is a link, or is reached through one, and so needs no file of its own.
    pub fn is_linked(&self, path: &str) -> bool {
        self.links
            .iter()
            .any(|link| Path::new(path).starts_with(&link.path))
    }
}

/// Lets those run a file who may read it.
pub fn make_executable(path: &Path) -> Result<()> {
    let mode = path.metadata()?.permissions().mode();
    Ok(fs::set_permissions(
        path,
        fs::Permissions::from_mode(mode | (mode & 0o444) >> 2),
    )?)
}

/// Takes a file, given its place and the name that it is to have.
pub type Take<'a> = &'a dyn Fn(&Path, &str) -> Result<Value>;

/// Files on their way into one folder's value.
pub struct Gathering<'a> {
    root: PathBuf,
    take: Take<'a>,
    files: Vec<(PathBuf, Value)>,
    layout: Layout,
    /// The real paths of the folders that are being read, the outermost first.
    open: Vec<PathBuf>,
    visited: usize,
    /// The pipes, sockets and devices that were met. They have no content to keep.
    pub left_out: Vec<String>,
}

fn unreadable(path: &Path, why: impl std::fmt::Display) -> Error {
    Error::new(format!("cannot read `{}`: {why}", path.display()))
}

impl<'a> Gathering<'a> {
    pub fn new(root: &Path, take: Take<'a>) -> Result<Self> {
        Ok(Self {
            root: root.canonicalize().map_err(|why| unreadable(root, why))?,
            take,
            files: Vec::new(),
            layout: Layout::default(),
            open: Vec::new(),
            visited: 0,
            left_out: Vec::new(),
        })
    }

    /// Adds what lies at a path within the root; an empty path is all of it.
    pub fn add(&mut self, inner: &Path) -> Result<()> {
        self.visited += 1;
        ensure!(
            self.visited <= MAX_FILES + 1,
            "`{}` holds more than the limit of {MAX_FILES} files",
            self.root.display()
        );
        let path = self.root.join(inner);
        let name = inner.to_string_lossy().into_owned();
        if path.is_symlink() && !self.layout.is_linked(&name) {
            self.note_link(inner)?;
        }
        let metadata = match path.metadata() {
            Ok(metadata) => metadata,
            Err(_) if path.is_symlink() => return Ok(()),
            Err(why) => return Err(unreadable(&path, why)),
        };
        if metadata.is_dir() {
            return self.add_folder(inner);
        } else if !metadata.is_file() {
            self.left_out.push(name);
            return Ok(());
        }
        self.files.push((inner.into(), (self.take)(&path, &name)?));
        if metadata.permissions().mode() & 0o100 != 0 && !self.layout.is_linked(&name) {
            self.layout.executable.push(name);
        }
        Ok(())
    }

    /// A link stays one if it is broken or leads to a part of the folder. Any other becomes what it leads to, since
    /// that may be gone or changed when the folder is next used.
    fn note_link(&mut self, inner: &Path) -> Result<()> {
        let path = self.root.join(inner);
        let written = fs::read_link(&path).map_err(|why| unreadable(&path, why))?;
        let is_whole_folder = !self.open.is_empty();
        let target = match path.canonicalize() {
            Err(_) => written,
            Ok(ref real) if is_whole_folder && let Ok(within) = real.strip_prefix(&self.root) => {
                let depth = inner.components().count() - 1;
                let climbs = written
                    .components()
                    .filter(|part| *part == Component::ParentDir)
                    .count();
                match written.is_relative() && climbs <= depth {
                    true => written,
                    false => PathBuf::from("../".repeat(depth)).join(".").join(within),
                }
            }
            // It leads to a folder around this one, which following it would read again.
            Ok(real) if self.root.starts_with(&real) || self.open.contains(&real) => written,
            Ok(_) => return Ok(()),
        };
        self.layout.links.push(Link {
            path: inner.to_string_lossy().into(),
            target: target.to_string_lossy().into(),
        });
        Ok(())
    }

    fn add_folder(&mut self, inner: &Path) -> Result<()> {
        let path = self.root.join(inner);
        let real = path.canonicalize().map_err(|why| unreadable(&path, why))?;
        if self.open.iter().any(|open| open.starts_with(&real)) {
            return Ok(());
        }
        let listing = fs::read_dir(&path).map_err(|why| unreadable(&path, why))?;
        let mut names = listing
            .map(|entry| Ok(entry?.file_name()))
            .collect::<Result<Vec<_>>>()?;
        names.sort();
        let name = inner.to_string_lossy();
        if names.is_empty() && !name.is_empty() && !self.layout.is_linked(&name) {
            self.layout.empty.push(name.into());
        }
        self.open.push(real);
        for name in names {
            self.add(&inner.join(name))?;
        }
        self.open.pop();
        Ok(())
    }

    pub fn into_value(self) -> Value {
        let files = self
            .files
            .into_iter()
            .map(|(path, file)| (path.to_string_lossy().into_owned(), file));
        Value::record(files.chain(self.layout.into_field()))
    }
}

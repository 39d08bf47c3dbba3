//! What seitz has written into a folder of outputs, so that it can tell its own old files from a user's.

use crate::files::check_inside;
use crate::pipeline::Pipeline;
use crate::{Result, stamp, write_whole};
use itertools::Itertools;
use serde_json::json;
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

const NAME: &str = ".seitz-outputs.json";
const EMPTY_FOLDER: &str = "folder";

/// One file, link or empty folder that was written.
#[derive(Clone, PartialEq)]
pub struct Record {
    /// See [`owner`].
    pub pipeline: String,
    /// The output's name as it was typed.
    pub output: String,
    /// See `names::series`.
    pub series: String,
    /// See [`content`].
    pub content: String,
}

/// The records of a folder, by their paths within it.
#[derive(Clone, Default, PartialEq)]
pub struct Manifest(pub BTreeMap<PathBuf, Record>);

/// What tells a pipeline from the others that write into `folder`: the way from there to its file, which stays the same
/// when both are moved together.
pub fn owner(pipeline: &Pipeline, folder: &Path) -> String {
    let real = |path: &Path| {
        path.canonicalize()
            .or_else(|_| std::path::absolute(path))
            .unwrap_or_default()
    };
    let Some(file) = pipeline.file.as_deref().map(real) else {
        return format!(
            "{}: {}",
            pipeline.name,
            pipeline
                .outputs
                .iter()
                .map(|output| &output.label)
                .join(", ")
        );
    };
    let folder = real(folder);
    let shared = folder.iter().zip(&file).take_while(|(a, b)| a == b).count();
    let up = folder.iter().skip(shared).map(|_| "..".as_ref());
    up.chain(file.iter().skip(shared))
        .collect::<PathBuf>()
        .to_string_lossy()
        .into()
}

/// What lies at a path: a file's hash, a link's target, or a folder.
pub fn content(path: &Path) -> Option<String> {
    let kind = path.symlink_metadata().ok()?.file_type();
    Some(if kind.is_symlink() {
        format!("link to {}", fs::read_link(path).ok()?.display())
    } else if kind.is_file() {
        fs::File::open(path)
            .and_then(|file| stamp::fresh_hash(&file))
            .unwrap_or("unreadable".into())
    } else if kind.is_dir() {
        EMPTY_FOLDER.into()
    } else {
        "special".into()
    })
}

impl Record {
    pub fn is_folder(&self) -> bool {
        self.content == EMPTY_FOLDER
    }
}

impl Manifest {
    /// A missing or damaged one is empty, so that nothing is removed on its word.
    pub fn read(folder: &Path) -> Self {
        let bytes = fs::read(folder.join(NAME)).unwrap_or_default();
        let stored: serde_json::Value = serde_json::from_slice(&bytes).unwrap_or_default();
        let record = |(path, fields): (&String, &serde_json::Value)| {
            let text = |name: &str| fields[name].as_str().map(String::from);
            check_inside(path, "").ok()?;
            let record = Record {
                pipeline: text("pipeline")?,
                output: text("output")?,
                series: text("series")?,
                content: text("content")?,
            };
            Some((path.into(), record))
        };
        Self(
            stored["files"]
                .as_object()
                .into_iter()
                .flatten()
                .filter_map(record)
                .collect(),
        )
    }

    pub fn write(&self, folder: &Path) -> Result<()> {
        let record = |(path, record): (&PathBuf, &Record)| {
            let Record {
                pipeline,
                output,
                series,
                content,
            } = record;
            let fields = json!({"pipeline": pipeline, "output": output, "series": series, "content": content});
            (path.to_string_lossy().into_owned(), fields)
        };
        let files: serde_json::Map<_, _> = self.0.iter().map(record).collect();
        write_whole(
            &folder.join(NAME),
            format!("{}\n", json!({"format": 1, "files": files})).as_bytes(),
        )
    }
}

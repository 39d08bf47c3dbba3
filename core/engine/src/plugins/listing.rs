//! `files.list`.

use super::builtin;
use super::wildcards::{fixed_folder, matches};
use crate::operation::{Answer, Code, LIST_OPERATION, Machine, Plugin, SURVEY, Surroundings};
use crate::{Result, Value, ensure, large};
use itertools::Itertools;
use seitz_sdk::{Either, File, FromValue, IntoValue, record};
use std::path::{Path, PathBuf};

record! {
    /// Lists the files that match a pattern, in the order of their paths. It looks again on every run.
    struct List {
        /// One pattern or several. `*` stands for any part of a name, and `**` for any number of folders.
        pattern: Either<String, Vec<String>>,
    }

    struct Row {
        /// The file's name.
        name: String,
        /// Its name without the extension, and without that of a compression.
        stem: String,
        /// Its path from the pipeline's folder.
        path: String,
        /// Its path from the pattern's first wildcard on, without the extension unless that is needed to tell it apart.
        id: String,
        /// The file itself.
        file: File,
    }

    struct Listed {
        /// The files.
        files: Vec<Row>,
    }
}

pub fn plugin() -> Plugin {
    let operations = vec![builtin::signature::<List, Listed>(LIST_OPERATION)];
    builtin::plugin(
        "files",
        "Folders of files",
        operations,
        Code::Engine(run, Some(folders)),
    )
}

/// The step's folder, and then that of each pattern.
fn folders(with: &Value, machine: &Machine) -> Result<Value> {
    let patterns = List::from_value(with)?.pattern;
    let names = [""]
        .into_iter()
        .chain(patterns.as_slice().iter().map(String::as_str));
    Ok(Value::list(names.map(|name| {
        Value::text((machine.folder_of)(name).to_string_lossy())
    })))
}

fn without_extension(path: &Path) -> String {
    let is_packed = path.extension().is_some_and(|extension| {
        ["gz", "bz2", "xz"]
            .iter()
            .any(|packed| extension == *packed)
    });
    if is_packed {
        path.with_extension("").with_extension("")
    } else {
        path.with_extension("")
    }
    .to_string_lossy()
    .into()
}

fn run(_: &str, with: &Value, around: &Surroundings) -> Result<Answer> {
    /// Beyond this, the files stay on disk however small they are.
    const MAX_HELD: usize = 64 << 20;
    let patterns = List::from_value(with)?.pattern;
    let folders = Vec::<String>::from_value(with.get(SURVEY).unwrap_or(&Value::Null))?;
    let mut rows = Vec::new();
    let mut held = 0;
    let mut warnings = Vec::new();
    for (pattern, folder) in patterns.as_slice().iter().zip(&folders[1..]) {
        let plain = |path: &Path| path.iter().filter(|part| *part != ".").collect::<PathBuf>();
        let root = plain(&Path::new(folder).join(fixed_folder(pattern)));
        for path in matches(folder.as_ref(), pattern)? {
            if around.is_cancelled() {
                return Err(crate::Error::interrupted());
            }
            around.inputs.note(&path);
            let (path, name) = (
                plain(&path),
                path.file_name()
                    .unwrap_or_default()
                    .to_string_lossy()
                    .into_owned(),
            );
            let own = path
                .strip_prefix(plain(folders[0].as_ref()))
                .ok()
                .filter(|_| *folder == folders[0]);
            let shown = own
                .map_or_else(|| std::path::absolute(&path), |own| Ok(own.into()))?
                .to_string_lossy()
                .into_owned();
            match large::open(
                &path,
                &shown,
                if held < MAX_HELD {
                    large::LEAST_BYTES
                } else {
                    0
                },
            ) {
                Ok(file) => {
                    held += crate::values::weight(&file);
                    let id = path
                        .strip_prefix(&root)
                        .unwrap_or(name.as_ref())
                        .to_string_lossy()
                        .into();
                    rows.push(Row {
                        stem: without_extension(name.as_ref()),
                        name,
                        path: shown,
                        id,
                        file: File::from_value(&file)?,
                    });
                }
                Err(why) => warnings.push(format!("a file is left out: {why}")),
            }
        }
    }
    let place =
        std::path::absolute(Path::new(".").join(folders.last().map_or("", String::as_str)))?;
    ensure!(
        !rows.is_empty(),
        "no file matches `{}` in `{}`",
        patterns.as_slice().join("`, `"),
        place.display()
    );
    let mut rows = rows
        .into_iter()
        .unique_by(|row| row.path.clone())
        .collect_vec();
    let counts = rows
        .iter()
        .map(|row| without_extension(row.id.as_ref()))
        .counts();
    for row in &mut rows {
        row.id = Some(without_extension(row.id.as_ref()))
            .filter(|short| counts[short] == 1)
            .unwrap_or(row.id.clone());
    }
    Ok(Answer {
        outputs: Listed { files: rows }.into_value(),
        warnings,
    })
}

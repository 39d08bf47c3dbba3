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

/// The rows of the files that match one pattern. `home` is the step's folder, and `held` the bytes in memory so far.
fn rows_of(
    pattern: &str,
    folder: &Path,
    home: &Path,
    around: &Surroundings,
    held: &mut usize,
    warnings: &mut Vec<String>,
) -> Result<Vec<Row>> {
    /// Beyond this, the files stay on disk however small they are.
    const MAX_HELD: usize = 64 << 20;
    let plain = |path: &Path| path.iter().filter(|part| *part != ".").collect::<PathBuf>();
    let fixed = fixed_folder(pattern);
    let rest: PathBuf = Path::new(pattern)
        .iter()
        .skip(fixed.iter().count())
        .collect();
    let named_root = plain(&folder.join(&fixed));
    let root = around.inputs.place_of(&named_root)?;
    let mut rows = Vec::new();
    for place in matches(&root, &rest.to_string_lossy())? {
        if around.is_cancelled() {
            return Err(crate::Error::interrupted());
        }
        let place = around.inputs.locate(&plain(&place))?;
        let id = place.strip_prefix(&root).unwrap_or(&place);
        let path = named_root.join(id);
        let shown = match path.strip_prefix(plain(home)) {
            Ok(own) if folder == home => own.into(),
            _ => std::path::absolute(&path)?,
        };
        let shown = shown.to_string_lossy().into_owned();
        let most = if *held < MAX_HELD {
            large::LEAST_BYTES
        } else {
            0
        };
        match large::open(&place, &shown, most) {
            Ok(file) => {
                *held += crate::values::weight(&file);
                let name = place
                    .file_name()
                    .unwrap_or_default()
                    .to_string_lossy()
                    .into_owned();
                rows.push(Row {
                    stem: without_extension(name.as_ref()),
                    name,
                    path: shown,
                    id: id.to_string_lossy().into(),
                    file: File::from_value(&file)?,
                });
            }
            Err(why) => warnings.push(format!("a file is left out: {why}")),
        }
    }
    Ok(rows)
}

fn run(_: &str, with: &Value, around: &Surroundings) -> Result<Answer> {
    let patterns = List::from_value(with)?.pattern;
    let patterns = patterns.as_slice();
    let folders = Vec::<String>::from_value(with.get(SURVEY).unwrap_or(&Value::Null))?;
    let mut rows = Vec::new();
    let mut held = 0;
    let mut warnings = Vec::new();
    for (pattern, folder) in patterns.iter().zip(&folders[1..]) {
        rows.extend(rows_of(
            pattern,
            folder.as_ref(),
            folders[0].as_ref(),
            around,
            &mut held,
            &mut warnings,
        )?);
    }
    let place =
        std::path::absolute(Path::new(".").join(folders.last().map_or("", String::as_str)))?;
    ensure!(
        !rows.is_empty(),
        "no file matches `{}` in `{}`",
        patterns.join("`, `"),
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
        let short = without_extension(row.id.as_ref());
        if counts[&short] == 1 {
            row.id = short;
        }
    }
    Ok(Answer {
        outputs: Listed { files: rows }.into_value(),
        warnings,
    })
}

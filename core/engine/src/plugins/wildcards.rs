//! The files that match a pattern.

use crate::{Error, Result, ensure};
use glob::{MatchOptions, Pattern};
use itertools::Itertools;
use std::path::{Path, PathBuf};

const MAX_FILES: usize = 1_000_000;
const OPTIONS: MatchOptions = MatchOptions {
    case_sensitive: true,
    require_literal_separator: true,
    require_literal_leading_dot: true,
};

/// The folders with which a pattern begins, up to its first wildcard.
pub fn fixed_folder(pattern: &str) -> PathBuf {
    let folders = Path::new(pattern).parent().into_iter().flat_map(Path::iter);
    folders
        .take_while(|part| !part.to_string_lossy().contains(['*', '?', '[']))
        .collect()
}

/// What matches a pattern in a folder, whose own name may hold wildcards. Hidden files match only if they are named.
pub fn matches(folder: &Path, pattern: &str) -> Result<Vec<PathBuf>> {
    let unreadable = |why: glob::PatternError| {
        Error::new(format!("cannot read the pattern `{pattern}`: {}", why.msg))
    };
    let paths: Vec<_> = if pattern.contains("**") {
        let fixed = fixed_folder(pattern);
        let rest = Path::new(pattern)
            .iter()
            .skip(fixed.iter().count())
            .collect::<PathBuf>();
        let root = folder.join(fixed);
        let wanted = Pattern::new(&rest.to_string_lossy()).map_err(unreadable)?;
        let names_hidden = rest
            .iter()
            .any(|part| part.as_encoded_bytes().starts_with(b"."));
        let found = everything_in(&root, names_hidden)
            .filter_ok(|path| wanted.matches_path_with(path, OPTIONS));
        found
            .map_ok(|path| root.join(path))
            .take(MAX_FILES + 1)
            .try_collect()?
    } else {
        let whole = Path::new(&Pattern::escape(&folder.to_string_lossy())).join(pattern);
        glob::glob_with(&whole.to_string_lossy(), OPTIONS)
            .map_err(unreadable)?
            .take(MAX_FILES + 1)
            .try_collect()?
    };
    ensure!(
        paths.len() <= MAX_FILES,
        "`{pattern}` matches more than the limit of {MAX_FILES} files"
    );
    Ok(paths
        .into_iter()
        .filter(|path| !path.is_dir())
        .sorted()
        .collect())
}

/// The paths from `root` down. Links are followed, but not one that leads back up, which `glob` would go round and round.
fn everything_in(root: &Path, with_hidden: bool) -> impl Iterator<Item = Result<PathBuf>> + use<> {
    let root = Path::new(".").join(root);
    let is_shown = move |entry: &walkdir::DirEntry| {
        with_hidden || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let entries = root.is_dir().then(|| {
        walkdir::WalkDir::new(&root)
            .min_depth(1)
            .follow_links(true)
            .into_iter()
    });
    entries
        .into_iter()
        .flat_map(move |entries| entries.filter_entry(is_shown))
        .filter_map(move |entry| {
            let path = match entry {
                Ok(entry) => entry.into_path(),
                Err(why) if why.loop_ancestor().is_some() => return None,
                // A broken link is reported when it is opened.
                Err(why) if why.path().is_some_and(Path::is_symlink) => why.path()?.into(),
                Err(why) => return Some(Err(Error::new(why.to_string()))),
            };
            path.strip_prefix(&root).ok().map(|inner| Ok(inner.into()))
        })
}

#[test]
fn links_are_followed_but_not_in_circles() {
    let folder = tempfile::tempdir().unwrap();
    let at = |path: &str| folder.path().join(path);
    for file in [
        "in/a.cif",
        "in/deep/b.cif",
        "in/deep/c.txt",
        "in/.hidden/d.cif",
        "out/e.cif",
    ] {
        crate::write_whole(&at(file), b"").unwrap();
    }
    for (link, target) in [
        ("in/here", "."),
        ("in/deep/up", ".."),
        ("in/out", "../out"),
        ("in/gone.cif", "nothing"),
    ] {
        std::os::unix::fs::symlink(target, at(link)).unwrap();
    }
    let found = |pattern| matches(folder.path(), pattern).unwrap();
    assert_eq!(
        found("in/**/*.cif"),
        ["in/a.cif", "in/deep/b.cif", "in/gone.cif", "in/out/e.cif"].map(at)
    );
    assert_eq!(found("./**/.hidden/*"), [at("in/.hidden/d.cif")]);
    assert!(found("none/**/*").is_empty());
}

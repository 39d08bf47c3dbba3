//! Where plugins are looked for. The working directory is never among the places, unless it is named.

use seitz_engine::{Result, ensure};
use std::{env, path::PathBuf};

/// Where `plugins install` puts libraries.
pub fn user_plugin_folder() -> Option<PathBuf> {
    let absolute = |name| {
        env::var_os(name)
            .map(PathBuf::from)
            .filter(|path| path.is_absolute())
    };
    Some(
        absolute("XDG_DATA_HOME")
            .or_else(|| Some(absolute("HOME")?.join(".local/share")))?
            .join("seitz/plugins"),
    )
}

/// The folders in order of precedence.
pub fn plugin_folders(given: &[PathBuf]) -> Result<Vec<PathBuf>> {
    for folder in given {
        ensure!(
            folder.is_dir(),
            "--plugin-path `{}` is not a folder",
            folder.display()
        );
    }
    let listed = env::var_os("SEITZ_PLUGIN_PATH").unwrap_or_default();
    let listed = env::split_paths(&listed).filter(|folder| !folder.as_os_str().is_empty());
    let beside = env::current_exe()
        .ok()
        .and_then(|binary| Some(binary.parent()?.parent()?.join("lib/seitz")));
    let all = given
        .iter()
        .cloned()
        .chain(listed)
        .chain(user_plugin_folder())
        .chain(beside);
    // `bundle` and `reproduce` change the working directory.
    let whole = all.map(|folder| std::path::absolute(&folder).unwrap_or(folder));
    Ok(itertools::Itertools::unique(whole).collect())
}

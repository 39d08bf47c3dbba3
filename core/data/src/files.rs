//! Files that appear whole or not at all.

use crate::{Error, Result};
use std::io::Write;
use std::path::{Component, Path};

/// How the name of a file begins until it is complete.
pub const PARTIAL_PREFIX: &str = ".partial-";

/// Has `fill` write a temporary file beside `path`, and then renames it.
pub fn replace(
    path: &Path,
    fill: impl FnOnce(&mut tempfile::NamedTempFile) -> Result<()>,
) -> Result<()> {
    let write = || -> Result<()> {
        let folder = path
            .parent()
            .filter(|folder| *folder != Path::new(""))
            .unwrap_or(Path::new("."));
        std::fs::create_dir_all(folder)?;
        // The umask decides who may read it, as for any file: a group can share a cache.
        let everyone = std::os::unix::fs::PermissionsExt::from_mode(0o666);
        let mut partial = tempfile::Builder::new()
            .prefix(PARTIAL_PREFIX)
            .permissions(everyone)
            .tempfile_in(folder)?;
        fill(&mut partial)?;
        partial.persist(path).map_err(|failed| failed.error)?;
        Ok(())
    };
    write().map_err(|why| Error::new(format!("cannot write `{}`: {why}", path.display())))
}

/// Writes `bytes` to `path`, making its folder if need be.
pub fn write_whole(path: &Path, bytes: &[u8]) -> Result<()> {
    replace(path, |file| Ok(file.as_file_mut().write_all(bytes)?))
}

/// Refuses a name that is no file's, or that leads out of a folder. The message goes on from "… names".
pub fn check_inside(name: &str, folder: &str) -> Result<()> {
    let inside = Path::new(name)
        .components()
        .all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
    crate::ensure!(
        inside && !name.is_empty() && !name.contains(['\\', '\0']) && !name.ends_with('/'),
        "a file inside {folder}: no `..`, `\\` or leading `/`, as in `{name}`"
    );
    Ok(())
}

//! Folders to zip archives and back. An archive may be a stranger's.

use crate::files::{check_inside, replace};
use crate::{Error, Result, ensure, folder};
use std::collections::BTreeMap;
use std::fs;
use std::io::{self, Read};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

const MAX_MEMBERS: usize = 500_000;

/// The most that an archive of this size may unpack to. Text and numbers shrink by ten or twenty times.
fn unpacked_limit(archive_bytes: u64) -> u64 {
    const ALWAYS_TAKEN: u64 = 256 << 20;
    const MAX_RATIO: u64 = 100;
    archive_bytes.saturating_mul(MAX_RATIO).max(ALWAYS_TAKEN)
}

/// Writes the files and folders at these places under their names. The same members give the same bytes.
pub fn write(path: &Path, members: &BTreeMap<String, PathBuf>) -> Result<()> {
    ensure!(
        members.len() <= MAX_MEMBERS,
        "the study has more than the limit of {MAX_MEMBERS} files"
    );
    let unpacked = write_with(path, members, CompressionMethod::Deflated)?;
    if unpacked > unpacked_limit(path.metadata()?.len()) {
        // A reader would take it for a zip bomb.
        write_with(path, members, CompressionMethod::Stored)?;
    }
    Ok(())
}

fn write_with(
    path: &Path,
    members: &BTreeMap<String, PathBuf>,
    method: CompressionMethod,
) -> Result<u64> {
    /// From this size on, a member needs the extension of 64 bits, even if it compresses badly.
    const LARGE: u64 = 1 << 31;
    let mut unpacked = 0;
    replace(path, |file| {
        let mut archive = ZipWriter::new(io::BufWriter::new(file.as_file_mut()));
        let options = SimpleFileOptions::default()
            .compression_method(method)
            .last_modified_time(Default::default());
        for (name, place) in members {
            let metadata = place.metadata()?;
            if metadata.is_dir() {
                archive.add_directory(name, options)?;
                continue;
            }
            let mode = if metadata.permissions().mode() & 0o100 == 0 {
                0o644
            } else {
                0o755
            };
            archive.start_file(
                name,
                options
                    .unix_permissions(mode)
                    .large_file(metadata.len() >= LARGE),
            )?;
            unpacked += io::copy(&mut fs::File::open(place)?, &mut archive)?;
        }
        Ok(io::Write::flush(&mut archive.finish()?)?)
    })?;
    Ok(unpacked)
}

/// Unpacks an archive into an empty folder, and gives the names of its files. Nothing is written anywhere else.
pub fn unpack(path: &Path, folder: &Path) -> Result<Vec<String>> {
    let file = fs::File::open(path)?;
    let limit = unpacked_limit(file.metadata()?.len());
    let unreadable = |why| Error::new(format!("it is no zip archive, or is cut short: {why}"));
    let mut archive = ZipArchive::new(io::BufReader::new(file)).map_err(unreadable)?;
    ensure!(
        archive.len() <= MAX_MEMBERS,
        "it has more than the limit of {MAX_MEMBERS} members"
    );
    let names = archive
        .file_names()
        .map(|name| Ok(name?.into_owned()))
        .collect::<Result<Vec<_>>>()?;
    let damaged = |index: usize, why: &dyn std::fmt::Display| {
        Error::new(format!("its member `{}` is damaged: {why}", names[index]))
    };
    let mut total = 0u64;
    for (index, name) in names.iter().enumerate() {
        let member = archive
            .by_index_raw(index)
            .map_err(|why| damaged(index, &why))?;
        check_inside(name.trim_end_matches('/'), "the bundle")
            .map_err(|why| Error::new(format!("a member must name {why}")))?;
        ensure!(!member.is_symlink(), "its member `{name}` is a link");
        total = total.saturating_add(member.size());
        ensure!(
            total <= limit,
            "it unpacks to more than the limit of {} MiB for an archive of its size",
            limit >> 20
        );
    }
    let mut files = Vec::new();
    for (index, name) in names.iter().enumerate() {
        let member = archive
            .by_index(index)
            .map_err(|why| damaged(index, &why))?;
        let place = folder.join(name);
        let unwritable = |why| Error::new(format!("cannot unpack `{name}`: {why}"));
        if member.is_dir() {
            fs::create_dir_all(place).map_err(unwritable)?;
            continue;
        }
        fs::create_dir_all(place.parent().unwrap_or(folder)).map_err(unwritable)?;
        let mut target = fs::File::create_new(&place).map_err(unwritable)?;
        let is_executable = member.unix_mode().is_some_and(|mode| mode & 0o100 != 0);
        // The stated size may be false, so no more than that is taken.
        let size = member.size();
        match io::copy(&mut member.take(size + 1), &mut target) {
            Err(why) if why.kind() == io::ErrorKind::StorageFull => return Err(unwritable(why)),
            Err(why) => return Err(damaged(index, &why)),
            Ok(copied) if copied != size => {
                return Err(damaged(index, &"it is not as long as the archive says"));
            }
            Ok(_) if is_executable => folder::make_executable(&place)?,
            Ok(_) => {}
        }
        files.push(name.clone());
    }
    Ok(files)
}

//! Loading a plugin's shared library.

#![allow(unsafe_code, reason = "this is the border")]

use crate::{Error, Result, bail, ensure};
use abi_stable::library::{AbiHeaderRef, LibraryError};
use object::read::elf::{FileHeader, ProgramHeader};
use seitz_abi::{PluginRef, SYMBOL_PREFIX};
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::Path;

/// The `name` of `libseitz_name.so`.
pub fn plugin_name(path: &Path) -> Option<&str> {
    path.file_name()?
        .to_str()?
        .strip_prefix(DLL_PREFIX)?
        .strip_prefix("seitz_")?
        .strip_suffix(DLL_SUFFIX)
}

pub fn load(path: &Path) -> Result<PluginRef> {
    let Some(name) = plugin_name(path) else {
        bail!("a plugin's file is named {DLL_PREFIX}seitz_NAME{DLL_SUFFIX}")
    };
    if cfg!(target_os = "linux") {
        check_complete(path)?;
    }
    // SAFETY: a plugin is native code that the user chose to run; the manual says so.
    let library = unsafe { libloading::Library::new(std::path::absolute(path)?) }?;
    // Values keep pointers to the library's code, so it is never unloaded.
    let library = Box::leak(Box::new(library));
    let symbol = format!("{SYMBOL_PREFIX}{name}");
    // SAFETY: the symbol's name promises a header, and `upgrade` checks its magic string.
    let Ok(header) = (unsafe { library.get::<AbiHeaderRef>(symbol.as_bytes()) }) else {
        bail!("it has no symbol `{symbol}`, so it is not a seitz plugin or its file was renamed");
    };
    (*header)
        .upgrade()
        .and_then(|header| header.init_root_module())
        .map_err(|error| {
            // A layout error runs to pages.
            let reason = match error {
                LibraryError::IncompatibleVersionNumber {
                    expected_version,
                    actual_version,
                    ..
                } => {
                    format!("version {actual_version}, where this seitz has {expected_version}")
                }
                LibraryError::AbiInstability(_) => "its types are laid out differently".into(),
                other => other
                    .to_string()
                    .lines()
                    .find(|line| !line.trim().is_empty())
                    .unwrap_or_default()
                    .trim()
                    .into(),
            };
            Error::new(format!(
                "it was built for another ABI ({reason}); rebuild it with this seitz's SDK"
            ))
        })
}

/// The loader maps segments without looking at the file's length, and a truncated one then kills the process.
fn check_complete(path: &Path) -> Result<()> {
    let file = std::fs::File::open(path)?;
    let length = file.metadata()?.len();
    let data = &object::ReadCache::new(file);
    let needed = || {
        let header = object::elf::FileHeader64::<object::Endianness>::parse(data)?;
        let endian = header.endian()?;
        let end = |(start, size): (u64, u64)| start.saturating_add(size);
        let segments = header
            .program_headers(endian, data)?
            .iter()
            .map(|segment| end(segment.file_range(endian)));
        object::Result::Ok(segments.max().unwrap_or(0))
    };
    let Ok(needed) = needed() else {
        bail!("it is not a shared library, or is truncated")
    };
    ensure!(
        length >= needed,
        "it is truncated: {length} bytes of at least {needed}"
    );
    Ok(())
}

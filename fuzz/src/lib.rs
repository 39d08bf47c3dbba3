//! What the targets share. A target fails if a parser panics, hangs or takes too much memory; an error is an answer.

use seitz_base::File;
use std::io::{Cursor, Write};

pub use libfuzzer_sys;

/// One input stands for several files if each begins with this, its name and a line break.
const MARK: &[u8] = b"\n>>>> ";

/// Hands each input to a function.
#[macro_export]
macro_rules! target {
    ($feed:ident) => {
        $crate::libfuzzer_sys::fuzz_target!(
            // libFuzzer's hook would also count the HDF5 parser's panics, which seitz catches and reports as damage.
            init: drop(std::panic::take_hook()),
            |bytes: &[u8]| $feed(bytes)
        );
    };
}

/// The files that an input stands for. There is at least one.
pub fn files(bytes: &[u8]) -> Vec<File> {
    let Some(mut rest) = bytes.strip_prefix(MARK) else {
        return vec![File::new("file", bytes)];
    };
    let mut files = Vec::new();
    loop {
        let end = rest.windows(MARK.len()).position(|window| window == MARK);
        let mut parts = rest[..end.unwrap_or(rest.len())].splitn(2, |&byte| byte == b'\n');
        let name = String::from_utf8_lossy(parts.next().unwrap_or_default());
        files.push(File::new(&name, parts.next().unwrap_or_default()));
        match end {
            Some(end) => rest = &rest[end + MARK.len()..],
            None => return files,
        }
    }
}

/// Several files as a zip archive, since a changed archive would seldom get past its checksums. One file stays as it is.
pub fn zipped(bytes: &[u8]) -> Vec<u8> {
    let zip = || {
        let stored = zip::write::SimpleFileOptions::default()
            .compression_method(zip::CompressionMethod::Stored);
        let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for file in files(bytes) {
            archive.start_file(file.name(), stored).ok()?;
            archive.write_all(file.bytes()).ok()?;
        }
        Some(archive.finish().ok()?.into_inner())
    };
    bytes
        .starts_with(MARK)
        .then(zip)
        .flatten()
        .unwrap_or_else(|| bytes.to_vec())
}

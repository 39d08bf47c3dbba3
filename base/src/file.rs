//! A file's name and content, apart from any disk.

use crate::text::{decode_text, decoded};
use crate::unpack::unpack;
use crate::{Error, Result};
use std::{borrow::Cow, fmt, sync::Arc};

/// Whatever holds a file, so that a large one need not be copied.
#[doc(hidden)]
pub trait Content: Send + Sync + std::panic::RefUnwindSafe {
    fn name(&self) -> &str;
    fn bytes(&self) -> &[u8];
}

impl Content for (String, Vec<u8>) {
    fn name(&self) -> &str {
        &self.0
    }

    fn bytes(&self) -> &[u8] {
        &self.1
    }
}

/// A file. As a parameter the user gives its path, and only its content counts towards the cache key, so a result
/// must not depend on its name. As an output, the engine stores and writes it.
///
/// ```
/// let file = seitz_base::File::new("KPOINTS", "one\r\ntwo");
/// assert_eq!(file.text(), "one\ntwo");
/// ```
#[derive(Clone)]
pub struct File(Arc<dyn Content>);

impl File {
    /// The largest file that is read, once it is unpacked.
    pub const MAX_BYTES: usize = 1 << 31;

    /// A file with a suggested name, whose extension tells its format.
    pub fn new(name: &str, content: impl Into<Vec<u8>>) -> Self {
        Self::shared((name.to_string(), content.into()))
    }

    #[doc(hidden)]
    pub fn shared(content: impl Content + 'static) -> Self {
        Self(Arc::new(content))
    }

    /// Its name, for messages.
    pub fn name(&self) -> &str {
        self.0.name()
    }

    /// Its content.
    pub fn bytes(&self) -> &[u8] {
        self.0.bytes()
    }

    /// Its content as text, from UTF-8, UTF-16 or Windows-1252, with every line ending in `\n`. gzip, bzip2 and xz are
    /// unpacked. It is an error, which names the file, if that fails or gives more than `limit` bytes.
    pub fn read(&self, limit: usize) -> Result<Cow<'_, str>> {
        let bytes = unpack(self.bytes(), limit)
            .map_err(|why| Error::new(format!("{}: {why}", self.name())))?;
        Ok(decoded(bytes))
    }

    /// As [`read`](Self::read), but what cannot be unpacked is decoded as it is.
    pub fn text(&self) -> String {
        self.read(Self::MAX_BYTES)
            .map_or_else(|_| decode_text(self.bytes()), Cow::into_owned)
    }
}

impl PartialEq for File {
    fn eq(&self, other: &Self) -> bool {
        (self.name(), self.bytes()) == (other.name(), other.bytes())
    }
}

impl fmt::Debug for File {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "File({:?}, {} bytes)", self.name(), self.bytes().len())
    }
}

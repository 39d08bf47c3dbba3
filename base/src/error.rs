//! An error that knows which part of a value it is about.

use std::fmt;

/// The result of anything that can be given bad input.
pub type Result<T> = std::result::Result<T, Error>;

/// One step into a value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    /// A record's field or a table's column.
    Field(String),
    /// An item, counted from 0.
    Item(usize),
}

/// What kind of thing went wrong. Code branches on this, and never on the words of a message.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input makes no sense, or no other kind applies.
    #[default]
    Invalid,
    /// A value is of another type than the one that is taken.
    WrongType,
    /// A record has a field that is not taken.
    UnknownField,
    /// The input fits several readings, and nothing decides between them.
    Ambiguous,
    /// The input is past a stated limit.
    Limit,
    /// An iteration ran out of steps.
    NotConverged,
    /// A service did not answer, and may do so if it is asked again.
    Unavailable,
    /// The user stopped the work.
    Interrupted,
}

/// What is wrong, and where in the parameters.
///
/// `?` turns every standard error into this one, and this one into a `Box<dyn std::error::Error>`.
/// Rust allows the first only to a type that is not itself a standard error, so this one wraps
/// one, as `anyhow::Error` does: [`as_ref`](AsRef::as_ref) lends it, and `into` gives it.
///
/// ```
/// use seitz_base::{Error, ErrorKind};
///
/// fn size() -> Result<usize, Box<dyn std::error::Error>> {
///     Err(Error::of(ErrorKind::Limit, "too many sites").at("size"))?
/// }
/// assert_eq!(size().unwrap_err().to_string(), "size: too many sites");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Fault);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Fault {
    kind: ErrorKind,
    message: String,
    path: Vec<Step>,
}

impl Error {
    /// An error that says what was found and what would work.
    pub fn new(message: impl Into<String>) -> Self {
        Self::of(ErrorKind::Invalid, message)
    }

    /// As [`new`](Self::new), of a kind that a caller can tell from others.
    pub fn of(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Fault {
            kind,
            message: message.into(),
            path: Vec::new(),
        })
    }

    /// The error of work that the user stopped.
    pub fn interrupted() -> Self {
        Self::of(ErrorKind::Interrupted, "interrupted")
    }

    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The same error, inside the parameter or field `name`.
    pub fn at(mut self, name: &str) -> Self {
        self.0.path.insert(0, Step::Field(name.into()));
        self
    }

    /// The same error, inside item `index`.
    pub fn at_item(mut self, index: usize) -> Self {
        self.0.path.insert(0, Step::Item(index));
        self
    }

    #[doc(hidden)]
    pub fn path(&self) -> &[Step] {
        &self.0.path
    }

    #[doc(hidden)]
    pub fn message(&self) -> &str {
        &self.0.message
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for (depth, step) in self.path.iter().enumerate() {
            match step {
                Step::Field(name) if depth == 0 => write!(out, "{name}")?,
                Step::Field(name) => write!(out, ".{name}")?,
                Step::Item(index) => write!(out, "[{index}]")?,
            }
        }
        if !self.path.is_empty() {
            write!(out, ": ")?;
        }
        write!(out, "{}", self.message)
    }
}

impl std::error::Error for Fault {}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(out)
    }
}

impl<E: std::error::Error> From<E> for Error {
    fn from(error: E) -> Self {
        Self::new(error.to_string())
    }
}

impl AsRef<dyn std::error::Error + Send + Sync> for Error {
    fn as_ref(&self) -> &(dyn std::error::Error + Send + Sync + 'static) {
        &self.0
    }
}

impl From<Error> for Box<dyn std::error::Error + Send + Sync> {
    fn from(error: Error) -> Self {
        Box::new(error.0)
    }
}

impl From<Error> for Box<dyn std::error::Error> {
    fn from(error: Error) -> Self {
        Box::new(error.0)
    }
}

/// Returns an [`Error`] with a formatted message.
#[macro_export]
macro_rules! bail {
    ($($message:tt)+) => { return Err($crate::Error::new(format!($($message)+))) };
}

/// Returns an [`Error`] with a formatted message unless the condition holds.
#[macro_export]
macro_rules! ensure {
    ($condition:expr, $($message:tt)+) => {
        match $condition {
            true => {}
            false => $crate::bail!($($message)+),
        }
    };
}

/// Names the parameter that an error is about.
///
/// ```
/// use seitz_base::At;
/// let error = "x".parse::<u8>().at("size").unwrap_err();
/// assert!(error.to_string().starts_with("size: "));
/// ```
pub trait At<T> {
    /// The same result, with any error placed in the parameter or field `name`.
    fn at(self, name: &str) -> Result<T>;
    /// The same result, with any error placed in item `index`.
    fn at_item(self, index: usize) -> Result<T>;
}

impl<T, E: Into<Error>> At<T> for std::result::Result<T, E> {
    fn at(self, name: &str) -> Result<T> {
        self.map_err(|error| error.into().at(name))
    }

    fn at_item(self, index: usize) -> Result<T> {
        self.map_err(|error| error.into().at_item(index))
    }
}

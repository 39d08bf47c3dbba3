//! Values as files and as text.

mod inline;
mod json;
mod latex;
mod table;
mod text;
mod write;

pub use inline::inline;
pub use json::json;
pub use table::{Grid, is_fortran_number};
pub use text::text;
pub use write::{check_extension, files_in, write};

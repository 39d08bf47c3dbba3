//! The operations' parameters and outputs.

mod path;
mod plane;
mod reduce;
mod search;
mod write;

pub use path::FindPath;
pub use plane::Plane;
pub use reduce::Reduce;
pub use search::Search;
pub use write::Write;

use seitz_kinds::{OnMoments, OnOccupancies, Treatment};

/// Moments lower the symmetry of a grid or a path, and mixed sites keep that of the average crystal.
const WITH_MOMENTS: Treatment = Treatment::new(OnMoments::Used, OnOccupancies::Dropped);

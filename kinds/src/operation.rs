//! Symmetry operations as outputs.

use seitz_sdk::record;
use seitz_symmetry::search::FoundOperation;

record! {
    /// x → W x + w on fractional columns.
    pub struct OperationRecord {
        /// W.
        rotation: [[i64; 3]; 3],
        /// w.
        translation: [f64; 3],
        /// Whether it is combined with time reversal.
        antiunitary: bool,
    }
}

impl From<&FoundOperation> for OperationRecord {
    fn from(found: &FoundOperation) -> Self {
        Self {
            rotation: found.rotation,
            translation: found.translation,
            antiunitary: found.antiunitary,
        }
    }
}

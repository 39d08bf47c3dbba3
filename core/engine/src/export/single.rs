//! One output as one file.

use crate::pipeline::{Node, Pipeline};
use crate::values::untyped;
use crate::{Result, Value, formats, hdf5, large, lineage};
use std::path::Path;

/// Writes the value of `node` in the format that the path's extension names. In HDF5 it carries its lineage.
pub fn write_with_lineage(
    path: &Path,
    value: &Value,
    pipeline: &Pipeline,
    node: &Node,
) -> Result<()> {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    if matches!(value, Value::File(_)) || extension != "h5" && extension != "hdf5" {
        return formats::write(path, value);
    }
    hdf5::write_with_lineage(
        path,
        &untyped(&large::loaded(value)?)?,
        &lineage::of_output(pipeline, node),
    )
}

/// Writes what a pipeline of one operation gave.
pub fn write_call(path: &Path, value: &Value, pipeline: &Pipeline) -> Result<()> {
    use crate::pipeline::{Body, Reference, Target};
    pipeline.check_not_input(path)?;
    let whole = Body::Reference(
        Reference {
            target: Target::Step(0),
            path: Vec::new(),
        }
        .into(),
    );
    write_with_lineage(
        path,
        value,
        pipeline,
        &Node::leaf(pipeline.steps[0].span.clone(), whole),
    )
}

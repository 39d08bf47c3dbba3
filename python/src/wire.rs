//! What the worker of a plugin in Python needs of the compiled part.

use crate::convert::{Held, from_python, to_python};
use crate::host::{REGISTRY, raised};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use seitz_data::{digest::Digest, wire};
use seitz_engine::Value;

/// A message with its header.
#[pyfunction]
pub fn encode<'py>(py: Python<'py>, message: &Bound<PyAny>) -> PyResult<Bound<'py, PyBytes>> {
    Ok(PyBytes::new(py, &wire::encode(&from_python(message, 0)?)))
}

/// A message without its header.
#[pyfunction]
pub fn decode(message: &[u8]) -> PyResult<Held> {
    wire::decode(message).map(Held).map_err(raised)
}

/// The hash of a value.
#[pyfunction]
pub fn digest(value: &Bound<PyAny>) -> PyResult<String> {
    Ok(Digest::of(&from_python(value, 0)?).to_string())
}

/// What the results of seitz's own operations depend on.
#[pyfunction]
pub fn builds() -> Vec<String> {
    REGISTRY.builds()
}

/// A record whose `value` is this one in the normal form of a kind. No file is read.
#[pyfunction]
pub fn normal<'py>(
    py: Python<'py>,
    value: &Bound<PyAny>,
    kind: &Bound<PyAny>,
) -> PyResult<Bound<'py, PyAny>> {
    let kind =
        seitz_signature::Signature::from_value(&Value::record([("takes", from_python(kind, 0)?)]))
            .takes;
    let normal = seitz_data::values::plain(&from_python(value, 0)?, &kind).map_err(raised)?;
    to_python(py, &Value::record([("value", normal)]))
}

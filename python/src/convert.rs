//! Values to Python's objects and back. Records, tables and arrays stay in Rust, and Python holds them.

use crate::host::raised;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyBytes, PyComplex, PyDict, PyFloat, PyInt, PyList, PyString, PyTuple};
use seitz_abi::Elements;
use seitz_engine::{Error, Value, export, pipeline, store};
use seitz_signature::{pack, typed};
use std::path::PathBuf;

/// Deeper than any parameter, and far from the end of the stack.
const MAX_DEPTH: usize = 60;

/// A value that Python refers to.
#[pyclass(frozen, eq, module = "seitz._native")]
#[derive(PartialEq)]
pub struct Held(pub Value);

/// Why an object is no value.
pub enum Refusal {
    /// With its place in the parameters.
    Bad(Error),
    Interrupted(PyErr),
}

impl From<PyErr> for Refusal {
    fn from(error: PyErr) -> Self {
        Python::attach(
            |py| match error.is_instance_of::<pyo3::exceptions::PyException>(py) {
                true => Self::Bad(Error::new(error.value(py).to_string())),
                false => Self::Interrupted(error),
            },
        )
    }
}

impl From<Refusal> for PyErr {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Bad(error) => raised(error),
            Refusal::Interrupted(error) => error,
        }
    }
}

impl Refusal {
    /// Only the first few steps are named, since a list that holds itself has no last one.
    fn within(self, depth: usize, place: impl FnOnce(Error) -> Error) -> Self {
        match self {
            Self::Bad(error) if depth < 6 => Self::Bad(place(error)),
            other => other,
        }
    }
}

pub fn from_python(object: &Bound<PyAny>, depth: usize) -> Result<Value, Refusal> {
    static SIMPLER: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    if depth > MAX_DEPTH {
        return Err(Refusal::Bad(Error::new(format!(
            "it is nested deeper than the limit of {MAX_DEPTH} levels"
        ))));
    }
    Ok(if object.is_none() {
        Value::Null
    } else if let Ok(text) = object.cast::<PyString>() {
        Value::text(text.to_str()?)
    } else if let Ok(truth) = object.cast::<PyBool>() {
        Value::Bool(truth.is_true())
    } else if object.is_instance_of::<PyInt>() {
        object.extract().map(Value::Int).or_else(|_| {
            object
                .str()
                .map(|digits| Value::Decimal(digits.to_string().into()))
        })?
    } else if let Ok(number) = object.cast::<PyFloat>() {
        Value::Float(number.value())
    } else if let Ok(number) = object.cast::<PyComplex>() {
        Value::Complex([number.real(), number.imag()])
    } else if let Ok(held) = object.cast::<Held>() {
        held.get().0.clone()
    } else if let Ok(items) = object.cast::<PyList>() {
        let item = |(at, item)| {
            from_python(&item, depth + 1)
                .map_err(|why| why.within(depth, |error| error.at_item(at)))
        };
        Value::list(
            items
                .iter()
                .enumerate()
                .map(item)
                .collect::<Result<Vec<_>, _>>()?,
        )
    } else if let Ok(fields) = object.cast::<PyDict>() {
        let field = |(name, value): (Bound<PyAny>, Bound<PyAny>)| {
            let name = name.str()?.to_string();
            let value = from_python(&value, depth + 1)
                .map_err(|why| why.within(depth, |error| error.at(&name)))?;
            Ok((name, value))
        };
        Value::record(
            fields
                .copy()?
                .iter()
                .map(field)
                .collect::<Result<Vec<_>, Refusal>>()?,
        )
    } else {
        let simpler = SIMPLER
            .import(object.py(), "seitz._imports", "simpler")?
            .call1((object,))?;
        match from_python(&simpler, depth + 1)? {
            // A fraction or a decimal comes as its spelling, and is a number all the same.
            Value::Text(spelling) if object.hasattr("as_integer_ratio")? => {
                Value::Decimal(spelling)
            }
            value => value,
        }
    })
}

pub fn to_python<'py>(py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    static MAKERS: [PyOnceLock<Py<PyAny>>; 4] = [const { PyOnceLock::new() }; 4];
    let made = |at: usize, module, name| {
        MAKERS[at]
            .import(py, module, name)?
            .call1((Held(value.clone()),))
    };
    match value {
        Value::Null => Ok(py.None().into_bound(py)),
        Value::Bool(truth) => truth.into_bound_py_any(py),
        Value::Int(number) => number.into_bound_py_any(py),
        Value::Float(number) => number.into_bound_py_any(py),
        Value::Complex([re, im]) => PyComplex::from_doubles(py, *re, *im).into_bound_py_any(py),
        Value::Decimal(_) => match typed::settled(value) {
            Value::Decimal(digits) => py.get_type::<PyInt>().call1((digits.as_str(),)),
            settled => to_python(py, &settled),
        },
        Value::Text(text) => text.as_str().into_bound_py_any(py),
        Value::List(items) => items
            .iter()
            .map(|item| to_python(py, item))
            .collect::<PyResult<Vec<_>>>()?
            .into_bound_py_any(py),
        Value::Array(_) => made(0, "numpy", "asarray"),
        Value::Record(_) => made(1, "seitz._values", "Record"),
        Value::Table(_) => made(2, "seitz._values", "Table"),
        Value::File(_) => made(3, "seitz._values", "File"),
    }
}

#[pymethods]
impl Held {
    fn names(&self) -> Vec<&str> {
        export::entries(&self.0)
            .map(|field| field.name.as_str())
            .collect()
    }

    fn has(&self, name: &str) -> bool {
        self.0.get(name).is_some()
    }

    fn field<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
        let missing = || seitz_engine::unknown_name("field", name, self.names());
        to_python(
            py,
            self.0
                .get(name)
                .ok_or_else(|| pyo3::exceptions::PyKeyError::new_err(missing()))?,
        )
    }

    fn count(&self) -> usize {
        self.0.count().unwrap_or(0)
    }

    fn item<'py>(&self, py: Python<'py>, index: usize) -> PyResult<Bound<'py, PyAny>> {
        to_python(py, &self.0.item(index).unwrap_or_default())
    }

    /// A file's name and content.
    fn content<'py>(&self, py: Python<'py>) -> PyResult<(&str, Bound<'py, PyBytes>)> {
        let Value::File(file) = &self.0 else {
            return Err(raised("it is not a file"));
        };
        Ok((
            &file.name,
            PyBytes::new(py, &export::content(file).map_err(raised)?),
        ))
    }

    /// As the command line prints it.
    fn text(&self, rows: usize) -> String {
        export::text(&self.0, rows)
    }

    /// The first rows of anything like a table, each cell as text, after a row of names.
    fn cells(&self, rows: usize) -> Vec<Vec<String>> {
        let Some(grid) = export::Grid::of(&self.0) else {
            return Vec::new();
        };
        let row = |index| grid.row(index).map(|cell| export::inline(&cell)).collect();
        [grid.names.clone()]
            .into_iter()
            .chain((0..grid.rows.min(rows)).map(row))
            .collect()
    }

    fn write(&self, py: Python, path: PathBuf) -> PyResult<()> {
        py.detach(|| export::write(&path, &self.0)).map_err(raised)
    }

    /// NumPy keeps this object alive as the array's base, and the buffer never changes.
    #[getter]
    fn __array_interface__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let Value::Array(array) = &self.0 else {
            return Err(pyo3::exceptions::PyAttributeError::new_err("no array"));
        };
        let (code, start) = match &array.elements {
            Elements::Bool(all) => ("|b1", all.as_ptr() as usize),
            Elements::Int(all) => ("=i8", all.as_ptr() as usize),
            Elements::Float(all) => ("=f8", all.as_ptr() as usize),
            Elements::Complex(all) => ("=c16", all.as_ptr() as usize),
        };
        let interface = PyDict::new(py);
        let is_read_only = true;
        interface.set_item("version", 3)?;
        interface.set_item("shape", PyTuple::new(py, array.shape.iter())?)?;
        interface.set_item("typestr", code)?;
        interface.set_item("data", (start, is_read_only))?;
        Ok(interface)
    }
}

#[pyfunction]
pub fn hold(object: &Bound<PyAny>) -> PyResult<Held> {
    Ok(Held(from_python(object, 0)?))
}

/// An array from its bytes. `code` is NumPy's letter for the kind of element.
#[pyfunction]
pub fn array(shape: Vec<usize>, code: char, bytes: &[u8]) -> Held {
    let elements = match code {
        'b' => Elements::Bool(bytes.iter().map(|byte| *byte != 0).collect()),
        'i' => Elements::Int(bytemuck::pod_collect_to_vec(bytes).into()),
        'f' => Elements::Float(bytemuck::pod_collect_to_vec(bytes).into()),
        _ => Elements::Complex(bytemuck::pod_collect_to_vec(bytes).into()),
    };
    Held(Value::array(shape, elements))
}

#[pyfunction]
pub fn table(columns: &Bound<PyAny>) -> PyResult<Held> {
    let packed = |column: &Value| {
        if let Value::List(items) = column {
            pack(items.to_vec())
        } else {
            column.clone()
        }
    };
    let columns = from_python(columns, 0)?;
    Ok(Held(Value::table(
        columns
            .fields()
            .iter()
            .map(|field| (field.name.clone(), packed(&field.value))),
    )))
}

#[pyfunction]
pub fn file(name: &str, bytes: &[u8]) -> Held {
    Held(Value::file(name, bytes.to_vec()))
}

/// The inputs of a script step.
#[pyfunction]
pub fn read(path: PathBuf) -> PyResult<Held> {
    let value = match path.extension().is_some_and(|kind| kind == "json") {
        true => pipeline::parse_data("the input", &std::fs::read(&path)?),
        false => store::read_value(&path),
    };
    value.map(Held).map_err(raised)
}

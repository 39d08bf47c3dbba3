//! The values that operations take and give. Everything large is shared, so a clone is cheap.

use abi_stable::{
    StableAbi,
    std_types::{RArc, RString, RVec},
};

/// A parameter or a result.
#[repr(u8)]
#[derive(StableAbi, Clone, Debug, Default, PartialEq)]
pub enum Value {
    /// A missing value.
    #[default]
    Null,
    /// True or false.
    Bool(bool),
    /// An integer.
    Int(i64),
    /// A real number.
    Float(f64),
    /// Real and imaginary part.
    Complex([f64; 2]),
    /// A number whose digits matter: an integer beyond 64 bits, or `191.240` as it was typed.
    Decimal(RString),
    /// Text.
    Text(RString),
    /// Numbers of one type, in one flat buffer.
    Array(RArc<Array>),
    /// Any values.
    List(RArc<RVec<Value>>),
    /// Named values, in order.
    Record(RArc<RVec<Field>>),
    /// Named columns of one length, each an array, a list or a table.
    Table(RArc<RVec<Field>>),
    /// The content of a file.
    File(RArc<File>),
}

/// An array of one or more dimensions, the last index fastest.
#[repr(C)]
#[derive(StableAbi, Clone, Debug, PartialEq)]
pub struct Array {
    /// The length of each axis.
    pub shape: RVec<usize>,
    /// As many elements as the product of `shape`.
    pub elements: Elements,
}

/// The buffer of an [`Array`].
#[repr(u8)]
#[derive(StableAbi, Clone, Debug, PartialEq)]
#[allow(missing_docs)]
pub enum Elements {
    Bool(RVec<bool>),
    Int(RVec<i64>),
    Float(RVec<f64>),
    Complex(RVec<[f64; 2]>),
}

/// An entry of a record, or a column of a table.
#[repr(C)]
#[derive(StableAbi, Clone, Debug, PartialEq)]
#[allow(missing_docs)]
pub struct Field {
    pub name: RString,
    pub value: Value,
}

/// A file. Only its bytes count towards a cache key, so no result may depend on its name.
#[repr(C)]
#[derive(StableAbi, Clone, Debug, PartialEq)]
#[allow(missing_docs)]
pub struct File {
    pub name: RString,
    pub bytes: RVec<u8>,
}

fn shared_fields<N: Into<RString>>(
    fields: impl IntoIterator<Item = (N, Value)>,
) -> RArc<RVec<Field>> {
    RArc::new(
        fields
            .into_iter()
            .map(|(name, value)| Field {
                name: name.into(),
                value,
            })
            .collect(),
    )
}

impl Value {
    /// Text.
    pub fn text(text: impl Into<RString>) -> Self {
        Self::Text(text.into())
    }

    /// A list of exactly these values.
    pub fn list(items: impl IntoIterator<Item = Value>) -> Self {
        Self::List(RArc::new(items.into_iter().collect()))
    }

    /// A record.
    pub fn record<N: Into<RString>>(fields: impl IntoIterator<Item = (N, Value)>) -> Self {
        Self::Record(shared_fields(fields))
    }

    /// A table of these columns.
    pub fn table<N: Into<RString>>(columns: impl IntoIterator<Item = (N, Value)>) -> Self {
        Self::Table(shared_fields(columns))
    }

    /// An array.
    #[inline]
    pub fn array(shape: Vec<usize>, elements: Elements) -> Self {
        Self::Array(RArc::new(Array {
            shape: shape.into(),
            elements,
        }))
    }

    /// A file.
    pub fn file(name: impl Into<RString>, bytes: Vec<u8>) -> Self {
        Self::File(RArc::new(File {
            name: name.into(),
            bytes: bytes.into(),
        }))
    }

    /// The text, if it is text.
    #[inline]
    pub fn as_str(&self) -> Option<&str> {
        if let Self::Text(text) = self {
            Some(text)
        } else {
            None
        }
    }

    /// The integer, if it is one.
    #[inline]
    pub fn as_int(&self) -> Option<i64> {
        if let Self::Int(number) = self {
            Some(*number)
        } else {
            None
        }
    }

    /// The real number, if it is one.
    #[inline]
    pub fn as_float(&self) -> Option<f64> {
        match self {
            Self::Int(number) => Some(*number as f64),
            Self::Float(number) => Some(*number),
            Self::Decimal(digits) => digits.parse().ok(),
            _ => None,
        }
    }

    /// A record's fields or a table's columns; none for any other value.
    #[inline]
    pub fn fields(&self) -> &[Field] {
        if let Self::Record(fields) | Self::Table(fields) = self {
            fields
        } else {
            &[]
        }
    }

    /// A record's field or a table's column.
    #[inline]
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.fields()
            .iter()
            .find(|field| field.name == name)
            .map(|field| &field.value)
    }

    /// The number of items of a list, an array or a table.
    #[inline]
    pub fn count(&self) -> Option<usize> {
        match self {
            Self::List(items) => Some(items.len()),
            Self::Array(array) => array.shape.first().copied(),
            Self::Table(columns) => columns
                .first()
                .map_or(Some(0), |column| column.value.count()),
            _ => None,
        }
    }

    /// An item of a list, a slice along an array's first axis, or a table's row.
    pub fn item(&self, index: usize) -> Option<Value> {
        match self {
            Self::List(items) => items.get(index).cloned(),
            Self::Array(array) => array.item(index),
            Self::Table(columns) if !columns.is_empty() => {
                let row = columns
                    .iter()
                    .map(|column| Some((column.name.clone(), column.value.item(index)?)));
                Some(Self::record(row.collect::<Option<Vec<_>>>()?))
            }
            _ => None,
        }
    }

    /// Every [`item`](Self::item); none for a value that has no items.
    pub fn items(&self) -> impl Iterator<Item = Value> + '_ {
        (0..self.count().unwrap_or(0)).filter_map(|index| self.item(index))
    }
}

impl Array {
    fn item(&self, index: usize) -> Option<Value> {
        let (_, inner) = self
            .shape
            .split_first()
            .filter(|(count, _)| index < **count)?;
        if inner.is_empty() {
            return Some(match &self.elements {
                Elements::Bool(all) => Value::Bool(*all.get(index)?),
                Elements::Int(all) => Value::Int(*all.get(index)?),
                Elements::Float(all) => Value::Float(*all.get(index)?),
                Elements::Complex(all) => Value::Complex(*all.get(index)?),
            });
        }
        let stride: usize = inner.iter().product();
        Some(Value::array(
            inner.to_vec(),
            self.elements.slice(index * stride..(index + 1) * stride)?,
        ))
    }
}

impl Elements {
    /// A copy of a part of the buffer.
    pub fn slice(&self, range: std::ops::Range<usize>) -> Option<Self> {
        Some(match self {
            Self::Bool(all) => Self::Bool(all.get(range)?.into()),
            Self::Int(all) => Self::Int(all.get(range)?.into()),
            Self::Float(all) => Self::Float(all.get(range)?.into()),
            Self::Complex(all) => Self::Complex(all.get(range)?.into()),
        })
    }
}

//! Between Rust types and values.

use crate::{At, Complex64, Error, Kind, Result, Value, ensure};
use seitz_abi::Elements;
use seitz_signature::{brief, pack};

/// A type that can be a parameter or an output. [`record!`](crate::record) and [`choice!`](crate::choice) implement it.
///
/// ```
/// use seitz_sdk::{FromValue, IntoValue, Typed};
/// assert_eq!(Vec::<f64>::kind().to_string(), "[number, …]");
/// assert_eq!(Vec::<f64>::from_value(&vec![0.5].into_value()), Ok(vec![0.5]));
/// ```
pub trait Typed {
    /// Raised when the same input comes to be read otherwise. It adds to the result version of whatever takes the type.
    #[doc(hidden)]
    const REVISION: i64 = 0;

    /// What its values may be.
    fn kind() -> Kind;

    /// What stands for it when it is left out; `None` if it is required.
    fn absent() -> Option<Value> {
        None
    }

    /// The help of a record's fields and of an operation.
    #[doc(hidden)]
    fn help() -> String {
        String::new()
    }
}

/// A type that can be a parameter.
pub trait FromValue: Typed + Sized {
    /// Reads a value that is in the normal form of [`Typed::kind`].
    fn from_value(value: &Value) -> Result<Self>;

    /// Reads a list of them.
    #[doc(hidden)]
    fn from_list(list: &Value) -> Result<Vec<Self>> {
        from_items(list)
    }

    /// Reads a whole buffer at once, if it holds values of this type in the given shape.
    #[doc(hidden)]
    fn from_elements(_shape: &[usize], _elements: &Elements) -> Option<Vec<Self>> {
        None
    }
}

/// A type that can be an output.
pub trait IntoValue: Typed + Sized {
    /// Whether a list of them is one flat buffer, given equal shapes.
    #[doc(hidden)]
    const FLAT: bool = false;

    /// Its value.
    fn into_value(self) -> Value;

    /// The value of a list of them.
    #[doc(hidden)]
    fn into_list(items: Vec<Self>) -> Value {
        pack(items.into_iter().map(Self::into_value).collect())
    }
}

fn from_items<T: FromValue>(list: &Value) -> Result<Vec<T>> {
    if let Value::Array(array) = list
        && let Some(items) = T::from_elements(&array.shape[1..], &array.elements)
    {
        return Ok(items);
    }
    ensure!(
        list.count().is_some(),
        "expected a list, found {}",
        brief(list)
    );
    list.items()
        .enumerate()
        .map(|(index, item)| T::from_value(&item).at_item(index))
        .collect()
}

pub(crate) fn mismatch<T: Typed>(value: &Value) -> Error {
    Error::new(format!("expected: {}. Found: {}", T::kind(), brief(value)))
}

macro_rules! scalar {
    ($type:ty, $kind:ident, $variant:ident, $cast:expr) => {
        impl Typed for $type {
            fn kind() -> Kind {
                Kind::$kind
            }
        }

        impl FromValue for $type {
            fn from_value(value: &Value) -> Result<Self> {
                if let Value::$variant(inner) = value {
                    Ok($cast(*inner))
                } else {
                    Err(mismatch::<Self>(value))
                }
            }

            fn from_elements(shape: &[usize], elements: &Elements) -> Option<Vec<Self>> {
                let ([], Elements::$variant(all)) = (shape, elements) else {
                    return None;
                };
                Some(all.iter().copied().map($cast).collect())
            }
        }

        impl IntoValue for $type {
            const FLAT: bool = true;

            fn into_value(self) -> Value {
                Value::$variant($cast(self))
            }

            fn into_list(items: Vec<Self>) -> Value {
                Value::array(
                    vec![items.len()],
                    Elements::$variant(items.into_iter().map($cast).collect::<Vec<_>>().into()),
                )
            }
        }
    };
}

scalar!(bool, Bool, Bool, std::convert::identity);
scalar!(i64, Int, Int, std::convert::identity);
scalar!(f64, Number, Float, std::convert::identity);
scalar!(Complex64, Complex, Complex, bytemuck::cast);

impl Typed for usize {
    fn kind() -> Kind {
        Kind::Int
    }
}

impl FromValue for usize {
    fn from_value(value: &Value) -> Result<Self> {
        let number = i64::from_value(value)?;
        ensure!(number >= 0, "it cannot be negative, but is {number}");
        Ok(number as usize)
    }
}

impl IntoValue for usize {
    const FLAT: bool = true;

    fn into_value(self) -> Value {
        Value::Int(self as i64)
    }

    fn into_list(items: Vec<Self>) -> Value {
        i64::into_list(items.into_iter().map(|number| number as i64).collect())
    }
}

impl Typed for String {
    fn kind() -> Kind {
        Kind::Text
    }
}

impl FromValue for String {
    fn from_value(value: &Value) -> Result<Self> {
        value
            .as_str()
            .map(String::from)
            .ok_or_else(|| mismatch::<Self>(value))
    }
}

impl IntoValue for String {
    fn into_value(self) -> Value {
        Value::text(self)
    }

    fn into_list(items: Vec<Self>) -> Value {
        Value::list(items.into_iter().map(Value::text))
    }
}

impl Typed for Value {
    fn kind() -> Kind {
        Kind::Any
    }
}

impl FromValue for Value {
    fn from_value(value: &Value) -> Result<Self> {
        Ok(value.clone())
    }
}

impl IntoValue for Value {
    fn into_value(self) -> Value {
        self
    }
}

impl<T: Typed> Typed for Option<T> {
    const REVISION: i64 = T::REVISION;

    fn kind() -> Kind {
        T::kind()
    }

    fn absent() -> Option<Value> {
        Some(Value::Null)
    }
}

impl<T: FromValue> FromValue for Option<T> {
    fn from_value(value: &Value) -> Result<Self> {
        if matches!(value, Value::Null) {
            Ok(None)
        } else {
            T::from_value(value).map(Some)
        }
    }
}

impl<T: IntoValue> IntoValue for Option<T> {
    fn into_value(self) -> Value {
        self.map_or(Value::Null, T::into_value)
    }

    fn into_list(items: Vec<Self>) -> Value {
        if items.iter().all(Option::is_some) {
            T::into_list(items.into_iter().flatten().collect())
        } else {
            Value::list(items.into_iter().map(Self::into_value))
        }
    }
}

impl<T: Typed> Typed for Vec<T> {
    const REVISION: i64 = T::REVISION;

    fn kind() -> Kind {
        Kind::List(T::kind().into(), None)
    }
}

impl<T: FromValue> FromValue for Vec<T> {
    fn from_value(value: &Value) -> Result<Self> {
        T::from_list(value)
    }

    fn from_elements(shape: &[usize], elements: &Elements) -> Option<Vec<Self>> {
        let (&length, inner) = shape.split_first().filter(|(length, _)| **length > 0)?;
        let mut flat = T::from_elements(inner, elements)?.into_iter();
        Some(
            (0..flat.len() / length)
                .map(|_| flat.by_ref().take(length).collect())
                .collect(),
        )
    }
}

impl<T: IntoValue> IntoValue for Vec<T> {
    const FLAT: bool = T::FLAT;

    fn into_value(self) -> Value {
        T::into_list(self)
    }

    fn into_list(items: Vec<Self>) -> Value {
        let count = items.len();
        let length = items.first().map_or(0, Vec::len);
        if T::FLAT && length > 0 && items.iter().all(|item| item.len() == length) {
            split_first_axis(
                T::into_list(items.into_iter().flatten().collect()),
                &[count, length],
            )
        } else {
            pack(items.into_iter().map(Self::into_value).collect())
        }
    }
}

impl<T: Typed, const N: usize> Typed for [T; N] {
    const REVISION: i64 = T::REVISION;

    fn kind() -> Kind {
        Kind::List(T::kind().into(), Some(N))
    }
}

impl<T: FromValue, const N: usize> FromValue for [T; N] {
    fn from_value(value: &Value) -> Result<Self> {
        T::from_list(value)?
            .try_into()
            .map_err(|_| mismatch::<Self>(value))
    }
}

impl<T: IntoValue, const N: usize> IntoValue for [T; N] {
    const FLAT: bool = T::FLAT;

    fn into_value(self) -> Value {
        T::into_list(self.into())
    }

    fn into_list(items: Vec<Self>) -> Value {
        let shape = [items.len(), N];
        split_first_axis(T::into_list(items.into_flattened()), &shape)
    }
}

/// The items of `flat`, grouped into `axes`. An array keeps its buffer.
pub(crate) fn split_first_axis(flat: Value, axes: &[usize]) -> Value {
    match flat {
        Value::Array(mut array) => {
            let shape = [axes, &array.shape[1..]].concat().into();
            abi_stable::std_types::RArc::make_mut(&mut array).shape = shape;
            Value::Array(array)
        }
        _ if axes.len() == 1 => flat,
        _ => {
            let mut items = flat.items();
            let stride = axes[1..].iter().product();
            let mut group =
                || split_first_axis(pack(items.by_ref().take(stride).collect()), &axes[1..]);
            pack((0..axes[0]).map(|_| group()).collect())
        }
    }
}

#[test]
fn nested_lists_survive_the_round_trip() {
    for lists in [
        vec![vec![vec![1i64, 2], vec![3, 4]]],
        vec![vec![vec![1], vec![2, 3]], vec![vec![], vec![4]]],
        vec![],
    ] {
        assert_eq!(
            Vec::<Vec<Vec<i64>>>::from_value(&lists.clone().into_value()),
            Ok(lists)
        );
    }
}

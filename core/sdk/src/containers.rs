//! Parameter and output types beyond the standard library's.

use crate::convert::{mismatch, split_first_axis};
use crate::{At, FromValue, IntoValue, Kind, Result, Typed, Value, ensure};
use abi_stable::std_types::RArc;
use seitz_base::{Array, Choice, Content, Either, File, Map};

impl<T: Typed, const D: usize> Typed for Array<T, D> {
    const REVISION: i64 = T::REVISION;

    fn kind() -> Kind {
        (0..D).fold(T::kind(), |kind, _| Kind::List(kind.into(), None))
    }
}

impl<T: FromValue, const D: usize> FromValue for Array<T, D> {
    fn from_value(value: &Value) -> Result<Self> {
        let Value::Array(array) = value else {
            ensure!(
                value.count().is_none_or(|count| count == 0),
                "its rows must all have the same length"
            );
            return value
                .count()
                .map(|_| Self::new([0; D], Vec::new()))
                .ok_or_else(|| mismatch::<Self>(value));
        };
        let parts = <[usize; D]>::try_from(&array.shape[..])
            .ok()
            .zip(T::from_elements(&[], &array.elements));
        parts
            .map(|(shape, elements)| Self::new(shape, elements))
            .ok_or_else(|| mismatch::<Self>(value))
    }
}

impl<T: IntoValue, const D: usize> IntoValue for Array<T, D> {
    fn into_value(self) -> Value {
        let shape = self.shape();
        split_first_axis(T::into_list(self.into_elements()), &shape)
    }
}

/// A file that stays in the host's buffer.
struct Received(RArc<seitz_abi::File>);

impl Content for Received {
    fn name(&self) -> &str {
        &self.0.name
    }

    fn bytes(&self) -> &[u8] {
        &self.0.bytes
    }
}

impl Typed for File {
    fn kind() -> Kind {
        Kind::File
    }
}

impl FromValue for File {
    fn from_value(value: &Value) -> Result<Self> {
        if let Value::File(file) = value {
            Ok(Self::shared(Received(file.clone())))
        } else {
            Err(mismatch::<Self>(value))
        }
    }
}

impl IntoValue for File {
    fn into_value(self) -> Value {
        Value::file(self.name(), self.bytes().into())
    }
}

/// Integers, which the user gives as `4`, `8..32` or a list of those.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Range(pub Vec<i64>);

impl Typed for Range {
    fn kind() -> Kind {
        Kind::Range
    }
}

impl FromValue for Range {
    fn from_value(value: &Value) -> Result<Self> {
        Vec::from_value(value).map(Self)
    }
}

/// Text that the operation evaluates, such as `a * cos(k1)`. A number that a pipeline fills into it stays one number.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Formula(pub String);

impl Typed for Formula {
    fn kind() -> Kind {
        Kind::Formula
    }
}

impl FromValue for Formula {
    fn from_value(value: &Value) -> Result<Self> {
        String::from_value(value).map(Self)
    }
}

impl IntoValue for Formula {
    fn into_value(self) -> Value {
        Value::text(self.0)
    }
}

impl<T: Typed> Typed for Map<T> {
    const REVISION: i64 = T::REVISION;

    fn kind() -> Kind {
        Kind::Map(T::kind().into())
    }
}

impl<T: FromValue> FromValue for Map<T> {
    fn from_value(value: &Value) -> Result<Self> {
        ensure!(
            matches!(value, Value::Record(_)),
            "{}",
            mismatch::<Self>(value)
        );
        let entries = value
            .fields()
            .iter()
            .map(|f| Ok((f.name.to_string(), T::from_value(&f.value).at(&f.name)?)));
        entries.collect::<Result<_>>().map(Self)
    }
}

impl<T: IntoValue> IntoValue for Map<T> {
    fn into_value(self) -> Value {
        Value::record(
            self.0
                .into_iter()
                .map(|(name, value)| (name, value.into_value())),
        )
    }

    fn into_list(items: Vec<Self>) -> Value {
        Value::list(items.into_iter().map(Self::into_value))
    }
}

/// A record that may have more fields than `T`, such as a row of another operation's table.
#[derive(Clone, Debug, PartialEq)]
pub struct Open<T>(pub T);

impl<T: Typed> Typed for Open<T> {
    const REVISION: i64 = T::REVISION;

    fn kind() -> Kind {
        Kind::Record {
            members: T::kind().members().to_vec(),
            open: true,
        }
    }
}

impl<T: FromValue> FromValue for Open<T> {
    fn from_value(value: &Value) -> Result<Self> {
        T::from_value(value).map(Self)
    }

    fn from_list(list: &Value) -> Result<Vec<Self>> {
        Ok(T::from_list(list)?.into_iter().map(Self).collect())
    }
}

impl<A: Typed, B: Typed> Typed for Either<A, B> {
    const REVISION: i64 = A::REVISION + B::REVISION;

    fn kind() -> Kind {
        let forms = |kind| {
            if let Kind::OneOf(kinds) = kind {
                kinds
            } else {
                vec![kind]
            }
        };
        Kind::OneOf([forms(A::kind()), forms(B::kind())].concat())
    }
}

impl<A: FromValue, B: FromValue> FromValue for Either<A, B> {
    fn from_value(value: &Value) -> Result<Self> {
        A::from_value(value).map(Self::First).or_else(|first| {
            // A value of the first kind that `A` refused is not retried as the second.
            let fits = seitz_signature::coerce(value, &A::kind(), &|_| crate::bail!("not a file"));
            if fits.as_ref() == Ok(value) {
                Err(first)
            } else {
                B::from_value(value).map(Self::Second)
            }
        })
    }
}

impl<A: IntoValue, B: IntoValue> IntoValue for Either<A, B> {
    fn into_value(self) -> Value {
        match self {
            Self::First(first) => first.into_value(),
            Self::Second(second) => second.into_value(),
        }
    }
}

/// Marks the SDK's own reading of [`Choice`]; see there.
pub struct AsValue;

impl<T: Choice<AsValue>> Typed for T {
    fn kind() -> Kind {
        Kind::Choice(T::WORDS.iter().map(|(word, _)| word.to_string()).collect())
    }
}

impl<T: Choice<AsValue>> FromValue for T {
    fn from_value(value: &Value) -> Result<Self> {
        let found = T::WORDS
            .iter()
            .find(|(word, _)| value.as_str() == Some(word));
        found
            .map(|(_, choice)| *choice)
            .ok_or_else(|| crate::Error::new(format!("expected {}", Self::kind())))
    }
}

impl<T: Choice<AsValue>> IntoValue for T {
    fn into_value(self) -> Value {
        Value::text(
            T::WORDS
                .iter()
                .find(|(_, choice)| *choice == self)
                .map_or("", |(word, _)| word),
        )
    }
}

//! Whether a run's results match the published values.

use crate::pipeline::Pipeline;
pub use crate::pipeline::expectation::{Erratum, Expectation};
use crate::schedule::Run;
use crate::values::plain;
use crate::{Error, Kind, Result, Value, bail, brief, ensure};

/// An expectation after a run.
pub struct Verdict<'a> {
    pub expectation: &'a Expectation,
    pub found: Option<Value>,
    /// How it misses, if it does.
    pub miss: Option<String>,
}

impl Expectation {
    fn compare(&self, found: &Value, expected: &Value, unordered: bool) -> Result<()> {
        let differs = || {
            Error::new(format!(
                "found {}, published {}",
                brief(found),
                brief(expected)
            ))
        };
        match (found, expected) {
            (Value::Int(_) | Value::Float(_) | Value::Complex(_), _) => {
                let [Ok(Value::Complex(a)), Ok(Value::Complex(b))] =
                    [found, expected].map(|z| plain(z, &Kind::Complex))
                else {
                    return Err(differs());
                };
                ((a[0] - b[0]).hypot(a[1] - b[1]) <= self.tolerance)
                    .then_some(())
                    .ok_or_else(differs)
            }
            (Value::Decimal(_), _)
                if let Ok(settled) = plain(found, &Kind::Any)
                    && settled != *found =>
            {
                self.compare(&settled, expected, unordered)
            }
            (Value::Text(_), _) if plain(expected, &Kind::Text).as_ref() == Ok(found) => Ok(()),
            (Value::Record(_), Value::Record(fields)) => fields.iter().try_for_each(|field| {
                let part = crate::pipeline::select(found, &field.name)?;
                self.compare(&part, &field.value, false)
                    .map_err(|error| error.at(&field.name))
            }),
            _ if let (Some(count), Some(published)) = (found.count(), expected.count()) => {
                ensure!(
                    count == published,
                    "found {count} items, published {published}"
                );
                let mut left: Vec<_> = found.items().collect();
                for (index, item) in expected.items().enumerate() {
                    if !unordered {
                        self.compare(&left[index], &item, false)
                            .map_err(|error| error.at_item(index))?;
                    } else if let Some(at) = left
                        .iter()
                        .position(|found| self.compare(found, &item, false).is_ok())
                    {
                        left.remove(at);
                    } else {
                        bail!("nothing found matches the published {}", brief(&item));
                    }
                }
                Ok(())
            }
            _ => (found == expected).then_some(()).ok_or_else(differs),
        }
    }
}

/// One verdict for each expectation. One whose step has no result misses.
pub fn verdicts<'a>(pipeline: &'a Pipeline, run: &Run) -> Vec<Verdict<'a>> {
    let judge = |expectation: &'a Expectation| {
        let found = run
            .evaluate(&expectation.value)
            .unwrap_or_else(|| Err(Error::new("its step has no result")));
        let outcome = found.clone().and_then(|found| {
            expectation.compare(&found, &expectation.equals, expectation.unordered)
        });
        Verdict {
            expectation,
            found: found.ok(),
            miss: outcome.err().map(|error| error.to_string()),
        }
    };
    pipeline.expectations.iter().map(judge).collect()
}

impl Verdict<'_> {
    /// What was found, without the fields that the published value does not name.
    pub fn compared(&self) -> Value {
        fn keep(found: &Value, like: &Value) -> Value {
            match (found, like) {
                (Value::Record(_), Value::Record(fields)) => {
                    Value::record(fields.iter().filter_map(|f| {
                        Some((f.name.clone(), keep(found.get(&f.name)?, &f.value)))
                    }))
                }
                (Value::List(_) | Value::Table(_), _) => seitz_signature::pack(
                    found
                        .items()
                        .enumerate()
                        .map(|(at, item)| keep(&item, &like.item(at).unwrap_or_default()))
                        .collect(),
                ),
                _ => found.clone(),
            }
        }
        self.found
            .as_ref()
            .map_or(Value::Null, |found| keep(found, &self.expectation.equals))
    }
}

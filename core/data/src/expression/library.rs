//! The syntax, and everything that an expression can call.

use super::convert::{Missing, Spelt, complex_part, is_missing, number_of};
use super::lists::{self, integer, number, parts};
use super::number::{Number, Operator};
use super::operators::{self, Comparison, equal, missing_among, truth};
use super::spelling::{Purpose, as_one_number, spelt};
use crate::{Error, Result, ensure};
use minijinja::syntax::SyntaxConfig;
use minijinja::value::{Kwargs, Rest, ValueKind, ValueOrKwargs};
use minijinja::{AutoEscape, Environment, ErrorKind, State, UndefinedBehavior, Value as Jinja};
use minijinja::{filters, functions, tests};
use num_complex::Complex64;
use seitz_base::functions::FUNCTIONS;
use std::cmp::Ordering;
use std::sync::LazyLock;

/// About a second's work.
pub const MAX_STEPS: u64 = 10_000_000;

type Outcome<T = Jinja> = std::result::Result<T, minijinja::Error>;

fn told<T>(result: Result<T>) -> Outcome<T> {
    result.map_err(|why| minijinja::Error::new(ErrorKind::InvalidOperation, why.to_string()))
}

/// With `trim_blocks` as users write it, and without as `lower` does.
pub fn syntax(trim_blocks: bool) -> SyntaxConfig {
    let mut syntax = SyntaxConfig::builder();
    // A shell's `${#name}` must stay as it is.
    syntax
        .variable_delimiters("${{", "}}")
        .block_delimiters("${%", "%}")
        .comment_delimiters("${{#", "#}}");
    syntax.trim_blocks(trim_blocks).keep_trailing_newline(true);
    syntax.build().expect("the delimiters differ")
}

pub static ENVIRONMENT: LazyLock<Environment<'static>> = LazyLock::new(|| {
    let mut environment = Environment::new();
    environment.set_syntax(syntax(false));
    environment.set_undefined_behavior(UndefinedBehavior::Strict);
    environment.set_auto_escape_callback(|_| AutoEscape::None);
    environment.set_fuel(Some(MAX_STEPS));
    environment.set_formatter(|out, state, value| {
        Ok(out.write_str(&told(spelt(value, Purpose::of(state)))?)?)
    });
    environment.add_global("pi", std::f64::consts::PI);
    environment.add_global("i", Number::Complex(Complex64::I));
    environment.add_global("null", ());
    add_arithmetic(&mut environment);
    add_comparisons(&mut environment);
    add_logic(&mut environment);
    add_indexing(&mut environment);
    add_numbers(&mut environment);
    add_lists(&mut environment);
    add_text(&mut environment);
    environment
});

/// Computes from `operands`, unless one is a missing cell.
fn unless_missing(
    state: &State,
    operands: &[&Jinja],
    compute: impl FnOnce() -> Result<Jinja>,
) -> Outcome {
    match missing_among(operands, Purpose::of(state)) {
        Some(missing) => Ok(missing),
        None => told(compute()),
    }
}

fn add_arithmetic(environment: &mut Environment) {
    for (name, operator) in [
        ("_add", Operator::Add),
        ("_subtract", Operator::Subtract),
        ("_multiply", Operator::Multiply),
        ("_divide", Operator::Divide),
        ("_floor_divide", Operator::FloorDivide),
        ("_remainder", Operator::Remainder),
        ("_power", Operator::Power),
    ] {
        environment.add_filter(
            name,
            move |state: &State, left: &Jinja, right: &Jinja, is_built: Option<bool>| {
                unless_missing(state, &[left, right], || {
                    operators::arithmetic(left, operator, right, is_built.is_some())
                })
            },
        );
    }
    environment.add_filter("_negate", |state: &State, value: &Jinja| {
        unless_missing(state, &[value], || {
            operators::arithmetic(&Jinja::from(0), Operator::Subtract, value, false)
        })
    });
    environment.add_filter(
        "_concatenate",
        |state: &State, left: &Jinja, right: &Jinja| {
            unless_missing(state, &[left, right], || {
                operators::concatenated(left, right, Purpose::of(state))
            })
        },
    );
}

fn add_comparisons(environment: &mut Environment) {
    let comparisons: [(&str, Comparison, &[&str]); 8] = [
        ("_equal", Comparison::Equal, &["==", "eq", "equalto"]),
        ("_unequal", Comparison::Unequal, &["!=", "ne"]),
        ("_less", Comparison::Less, &["<", "lt", "lessthan"]),
        ("_at_most", Comparison::AtMost, &["<=", "le"]),
        ("_greater", Comparison::Greater, &[">", "gt", "greaterthan"]),
        ("_at_least", Comparison::AtLeast, &[">=", "ge"]),
        ("_in", Comparison::In, &["in"]),
        ("_not_in", Comparison::NotIn, &[]),
    ];
    for (name, comparison, tests) in comparisons {
        environment.add_filter(name, move |state: &State, left: &Jinja, right: &Jinja| {
            unless_missing(state, &[left, right], || {
                operators::compare(left, comparison, right).map(Jinja::from)
            })
        });
        for test in tests {
            environment.add_test(*test, move |state: &State, left: &Jinja, right: &Jinja| {
                let is_missing =
                    !right.is_none() && missing_among(&[left, right], Purpose::of(state)).is_some();
                if is_missing {
                    Ok(false)
                } else {
                    told(operators::compare(left, comparison, right))
                }
            });
        }
    }
    environment.add_filter("_same", |left: &Jinja, right: &Jinja| {
        told(equal(left, right))
    });
    environment.add_filter("_not_same", |left: &Jinja, right: &Jinja| {
        told(equal(left, right).map(|same| !same))
    });
}

fn add_logic(environment: &mut Environment) {
    let is_unknown = |value: &Jinja| value.downcast_object_ref::<Missing>().is_some();
    environment.add_filter("_truth", |value: &Jinja| told(truth(value)));
    environment.add_filter("bool", |value: &Jinja| told(truth(value)));
    environment.add_filter("_not", move |value: &Jinja| match is_unknown(value) {
        true => Ok(value.clone()),
        false => told(truth(value).map(|holds| Jinja::from(!holds))),
    });
    environment.add_filter("_no_as_false", |value: &Jinja| {
        let is_no = value.as_str().is_some() && value.is_true() && truth(value) == Ok(false);
        if is_no { false.into() } else { value.clone() }
    });
    environment.add_filter("_missing_or_last", move |operands: Vec<Jinja>| {
        let unknown = operands.iter().find(|operand| is_unknown(operand));
        unknown.or(operands.last()).cloned().unwrap_or_default()
    });
    environment.add_test("none", |value: &Jinja| is_missing(value));
}

fn as_text_if_spelt(value: &Jinja) -> Jinja {
    let typed = value.downcast_object_ref::<Spelt>();
    typed.map_or(value.clone(), |typed| typed.readings().text.into())
}

fn as_number_if_spelt(value: &Jinja) -> Jinja {
    let typed = value.downcast_object_ref::<Spelt>();
    typed.map_or(value.clone(), |typed| typed.number.into())
}

fn add_indexing(environment: &mut Environment) {
    environment.add_filter("_item", |state: &State, whole: &Jinja, key: &Jinja| {
        unless_missing(state, &[whole, key], || {
            if let Some(part) = key.as_str().and_then(|name| complex_part(whole, name)) {
                return Ok(part);
            }
            let whole = as_text_if_spelt(whole);
            let key = match whole.kind() == ValueKind::Map || key.as_str().is_some() {
                true => as_text_if_spelt(key),
                false => integer(key)?,
            };
            Ok(whole.get_item(&key)?)
        })
    });
    // minijinja does not report the names that a slice reads, so that too is a filter.
    environment.add_filter(
        "_slice",
        |state: &State, whole: &Jinja, ends: Rest<Jinja>| {
            unless_missing(state, &[whole], || {
                ensure!(!is_missing(whole), "a null has no items");
                let end = |index: usize| match ends.get(index) {
                    Some(end) if !end.is_none() => integer(end),
                    _ => Ok(().into()),
                };
                let inputs = [
                    ("x", as_text_if_spelt(whole)),
                    ("a", end(0)?),
                    ("b", end(1)?),
                    ("c", end(2)?),
                ];
                Ok(ENVIRONMENT
                    .compile_expression("x[a:b:c]")?
                    .eval(Jinja::from_pairs(inputs))?)
            })
        },
    );
    environment.add_function("range", |ends: Rest<Jinja>| {
        let end = |index: usize| {
            let whole = ends
                .get(index)
                .map(|end| Ok(isize::try_from(integer(end)?)?));
            told(whole.transpose())
        };
        functions::range(end(0)?.unwrap_or(0), end(1)?, end(2)?)
    });
}

/// Registers one of Jinja's own filters behind a conversion of its input and of each argument.
fn behind(
    environment: &mut Environment<'static>,
    name: &'static str,
    input: fn(&State, &Jinja) -> Result<Jinja>,
    argument: fn(&State, &Jinja) -> Result<Jinja>,
) {
    let own = format!("_{name}");
    environment.add_filter(
        name,
        move |state: &mut State, value: &Jinja, arguments: Rest<ValueOrKwargs>| {
            if let Some(missing) =
                missing_among(&[value], Purpose::of(state)).filter(|_| arguments.is_empty())
            {
                return Ok(missing);
            }
            let mut converted = vec![told(input(state, value))?];
            for given in arguments.iter() {
                converted.push(if given.is_kwargs() {
                    Jinja::clone(given)
                } else {
                    told(argument(state, given))?
                });
            }
            state.apply_filter(&own, &converted)
        },
    );
}

fn add_numbers(environment: &mut Environment<'static>) {
    for function in &FUNCTIONS {
        environment.add_function(function.name, move |state: &State, value: &Jinja| {
            unless_missing(state, &[value], || {
                Ok(Number::computed(function.at(number(value)?.complex()))?.into())
            })
        });
    }
    for (name, rounded) in [("floor", f64::floor as fn(f64) -> f64), ("ceil", f64::ceil)] {
        environment.add_function(name, move |state: &State, value: &Jinja| {
            unless_missing(state, &[value], || {
                Ok(Number::whole(rounded(number(value)?.real()?))?.into())
            })
        });
    }
    environment.add_filter("number", |state: &State, value: &Jinja| {
        unless_missing(state, &[value], || {
            Ok(Number::computed(number(value)?.complex())?.into())
        })
    });
    environment.add_filter("abs", |state: &State, value: &Jinja| {
        unless_missing(state, &[value], || match number(value)? {
            Number::Int(whole) if let Some(size) = whole.checked_abs() => {
                Ok(Number::Int(size).into())
            }
            other => Ok(other.complex().norm().into()),
        })
    });
    environment.add_filter("_round", filters::round);
    behind(
        environment,
        "round",
        |_, value| real(value),
        |_, value| Ok(as_number_if_spelt(value)),
    );

    // Jinja's turn a null into 0. Here only a default that is given does that.
    for name in ["int", "float"] {
        let own = format!("_{name}");
        environment.add_filter(
            name,
            move |state: &mut State, value: &Jinja, arguments: Rest<ValueOrKwargs>| {
                let input = match is_missing(value) {
                    true if arguments.is_empty() => {
                        return unless_missing(state, &[value], || real(value));
                    }
                    true => ().into(),
                    false if let Some(text) = value.as_str() => text.trim().into(),
                    false => told(real(value))?,
                };
                let arguments = arguments
                    .iter()
                    .map(|argument| as_number_if_spelt(argument));
                state.apply_filter(
                    &own,
                    &[input].into_iter().chain(arguments).collect::<Vec<_>>(),
                )
            },
        );
    }
    environment.add_filter("_int", filters::int);
    environment.add_filter("_float", filters::float);

    environment.add_test("odd", |value: &Jinja| {
        told(integer(value)).map(tests::is_odd)
    });
    environment.add_test("even", |value: &Jinja| {
        told(integer(value)).map(tests::is_even)
    });
    environment.add_test("divisibleby", |value: &Jinja, divisor: &Jinja| {
        let remainder = told(operators::arithmetic(
            value,
            Operator::Remainder,
            divisor,
            false,
        ));
        remainder.map(|remainder| !remainder.is_true())
    });
    let is_text = |value: &Jinja| {
        value.as_str().is_some() || value.downcast_object_ref().is_some_and(Spelt::is_text)
    };
    environment.add_test("string", move |value: &Jinja| is_text(value));
    environment.add_test("number", move |value: &Jinja| {
        number_of(value).is_some() && value.kind() != ValueKind::Bool && !is_text(value)
    });
    environment.add_test("float", move |value: &Jinja| {
        matches!(number_of(value), Some(Number::Real(_))) && !is_text(value)
    });
}

/// A real number or an integer, as Jinja's own filters take it.
fn real(value: &Jinja) -> Result<Jinja> {
    Ok(match number(value)? {
        Number::Int(whole) => Number::Int(whole).into(),
        other => other.real()?.into(),
    })
}

fn add_lists(environment: &mut Environment<'static>) {
    environment.add_filter(
        "sum",
        |list: &Jinja, attribute: Option<&str>, start: Option<Jinja>, named: Kwargs| {
            let items = told(parts(list, attribute.or(named.get("attribute")?)))?;
            let start = start.or(named.get("start")?).unwrap_or(0.into());
            named.assert_all_used()?;
            told(lists::sum(&items, start))
        },
    );
    environment.add_filter("mean", |state: &State, list: &Jinja| {
        told(parts(list, None).and_then(|items| lists::mean(&items, Purpose::of(state))))
    });
    environment.add_filter(
        "std",
        |state: &State, list: &Jinja, ddof: Option<usize>, named: Kwargs| {
            let ddof = ddof.or(named.get("ddof")?).unwrap_or(1);
            named.assert_all_used()?;
            told(lists::standard_deviation(
                &told(parts(list, None))?,
                ddof,
                Purpose::of(state),
            ))
        },
    );
    fn keys(list: &Jinja, named: &Kwargs) -> Outcome<Vec<Jinja>> {
        let with_case = named
            .get::<Option<bool>>("case_sensitive")?
            .unwrap_or(false);
        let keys = told(lists::keys(list, named.get("attribute")?, with_case))?;
        named.assert_all_used().map(|()| keys)
    }
    for (name, wanted) in [("min", Ordering::Less), ("max", Ordering::Greater)] {
        environment.add_filter(name, move |state: &State, list: &Jinja, named: Kwargs| {
            let items = told(parts(list, None))?;
            told(lists::extreme(
                &items,
                &keys(list, &named)?,
                wanted,
                Purpose::of(state),
            ))
        });
    }
    environment.add_filter("sort", |list: &Jinja, named: Kwargs| -> Outcome {
        let descending = named.get::<Option<bool>>("reverse")?.unwrap_or(false);
        let items = told(parts(list, None))?;
        let ranking = told(lists::ranking(&keys(list, &named)?, descending))?;
        Ok(ranking
            .into_iter()
            .map(|index| items[index].clone())
            .collect())
    });
    // These tell values apart by Jinja's own comparison, which knows only plain numbers.
    environment.add_filter("_unique", filters::unique);
    environment.add_filter("_groupby", filters::groupby);
    environment.add_filter("_dictsort", filters::dictsort);
    environment.add_filter(
        "dictsort",
        |state: &mut State, map: &Jinja, named: Kwargs| {
            let map = told(with_plain_numbers(map))?;
            if named.peek::<Option<&str>>("by")? == Some("value") {
                let values = map
                    .try_iter()?
                    .map(|name| map.get_item(&name))
                    .collect::<Outcome<Vec<_>>>()?;
                told(lists::ranking(&values, false))?;
            }
            state.apply_filter("_dictsort", &[map, named.into()])
        },
    );
    for name in ["unique", "groupby"] {
        behind(
            environment,
            name,
            |_, list| with_plain_numbers(list),
            |_, value| Ok(value.clone()),
        );
    }
}

fn with_plain_numbers(value: &Jinja) -> Result<Jinja> {
    if operators::is_list(value) {
        return operators::items(value)?
            .iter()
            .map(with_plain_numbers)
            .collect();
    }
    if value.kind() != ValueKind::Map {
        return Ok(as_number_if_spelt(value));
    }
    let mut fields = Vec::new();
    for name in value.try_iter()? {
        fields.push((name.clone(), with_plain_numbers(&value.get_item(&name)?)?));
    }
    Ok(Jinja::from_pairs(fields))
}

/// The last match of a pattern, or of its first group. A program's last word on a quantity is the converged one.
fn find(text: &str, pattern: &str) -> Result<Jinja> {
    let pattern = regex_lite::RegexBuilder::new(pattern)
        .multi_line(true)
        .build()?;
    let last = pattern.captures_iter(text).last();
    let found = last.and_then(|groups| groups.get(1).or(groups.get(0)));
    let nothing = || Error::new(format!("nothing in the text matches `{pattern}`"));
    found.map(|found| found.as_str().into()).ok_or_else(nothing)
}

/// A value as text for a filter. Brackets are added only where it is filled in.
fn text(state: &State, value: &Jinja) -> Result<String> {
    let purpose = Purpose::of(state);
    spelt(
        value,
        if purpose.is_formula() {
            Purpose::Value
        } else {
            purpose
        },
    )
}

fn add_text(environment: &mut Environment<'static>) {
    environment.add_filter("find", |state: &State, value: &Jinja, pattern: &str| {
        unless_missing(state, &[value], || find(&text(state, value)?, pattern))
    });
    environment.add_filter("quote", |state: &State, word: &Jinja| {
        told(text(state, word)).map(|word| format!("'{}'", word.replace('\'', r"'\''")))
    });
    environment.add_filter("string", |state: &State, value: &Jinja| {
        unless_missing(state, &[value], || {
            match operators::is_list(value) || value.kind() == ValueKind::Map {
                true if operators::is_list(value) => {
                    lists::join(std::slice::from_ref(value), "", Purpose::Value)
                }
                true => Ok(value.to_string().into()),
                false => text(state, value).map(Jinja::from),
            }
        })
    });
    environment.add_filter(
        "_with_suffix",
        |state: &State, value: &Jinja, suffix: &str| -> Outcome {
            let whole = told(text(state, value))? + suffix;
            let is_signed = number_of(value).is_some() && whole.starts_with('-');
            Ok(Jinja::from_safe_string(
                if is_signed && Purpose::of(state).is_formula() {
                    as_one_number(whole)
                } else {
                    whole
                },
            ))
        },
    );
    environment.add_filter("_verbatim", |state: &State, value: &Jinja, suffix: &str| {
        told(text(state, value)).map(|text| Jinja::from_safe_string(text + suffix))
    });
    environment.add_filter(
        "join",
        |state: &State,
         list: &Jinja,
         separator: Option<&str>,
         attribute: Option<&str>,
         named: Kwargs| {
            let separator = separator.or(named.get("d")?).unwrap_or_default();
            let items = told(parts(list, attribute.or(named.get("attribute")?)))?;
            named.assert_all_used()?;
            told(lists::join(&items, separator, Purpose::of(state)))
        },
    );

    environment.add_filter("_lower", filters::lower);
    environment.add_filter("_upper", filters::upper);
    environment.add_filter("_title", filters::title);
    environment.add_filter("_capitalize", filters::capitalize);
    environment.add_filter("_replace", filters::replace);
    let as_text = |state: &State, value: &Jinja| text(state, value).map(Jinja::from);
    behind(environment, "replace", as_text, as_text);
    environment.add_filter("_trim", filters::trim);
    environment.add_filter("_split", filters::split);
    environment.add_filter("_lines", filters::lines);
    for name in [
        "lower",
        "upper",
        "title",
        "capitalize",
        "trim",
        "split",
        "lines",
    ] {
        behind(environment, name, as_text, |_, value| {
            Ok(as_text_if_spelt(value))
        });
    }
    environment.add_filter("_length", filters::length);
    behind(
        environment,
        "length",
        |_, value| Ok(as_text_if_spelt(value)),
        |_, value| Ok(value.clone()),
    );
    environment.add_filter("_format", filters::format);
    behind(
        environment,
        "format",
        |_, pattern| Ok(pattern.clone()),
        |_, value| {
            ensure!(!is_missing(value), "a null or NaN cannot be put into text");
            let is_text = value.downcast_object_ref().is_some_and(Spelt::is_text);
            Ok(if is_text {
                as_text_if_spelt(value)
            } else {
                as_number_if_spelt(value)
            })
        },
    );
}

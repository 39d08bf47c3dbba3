//! Numbers from what was typed.

use crate::typed::{Readings, is_measured};
use crate::{Error, ErrorKind, Kind, Result, brief, ensure, evaluate};
use num_complex::Complex64;
use seitz_abi::Value;

pub fn mismatch(value: &Value, kind: &Kind) -> Error {
    Error::of(
        ErrorKind::WrongType,
        format!("expected: {kind}. Found: {}", brief(value)),
    )
}

pub fn complex(value: &Value, kind: &Kind) -> Result<Complex64> {
    let number = match value {
        Value::Complex([re, im]) => Complex64::new(*re, *im),
        Value::Decimal(_) if let Some(number) = value.as_float() => number.into(),
        Value::Text(text) if is_measured(text) => {
            crate::bail!("`{text}` is not a number: leave out its uncertainty")
        }
        _ if let Some(readings) = Readings::of(value) => evaluate(readings.formula, &[])?,
        _ if *kind == Kind::Complex && value.count() == Some(2) => {
            let parts = value
                .items()
                .map(|part| real(&part, &Kind::Number))
                .collect::<Result<Vec<_>>>()?;
            Complex64::new(parts[0], parts[1])
        }
        _ => value
            .as_float()
            .ok_or_else(|| mismatch(value, kind))?
            .into(),
    };
    ensure!(
        number.is_finite(),
        "{} is not a finite number",
        brief(value)
    );
    Ok(number)
}

pub fn real(value: &Value, kind: &Kind) -> Result<f64> {
    /// The imaginary part that rounding leaves of `exp(i pi)`.
    const ROUNDING: f64 = 1e-14;
    let number = complex(value, kind)?;
    ensure!(
        number.im.abs() <= ROUNDING * number.re.abs(),
        "expected a real number, found {}",
        brief(value)
    );
    // Adding zero turns −0 into 0, which would otherwise hash apart.
    Ok(number.re + 0.0)
}

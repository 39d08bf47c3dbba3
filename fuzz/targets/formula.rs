//! Numbers as people type them, and a model's H(k) in parameters.
#![no_main]

use seitz_base::{Context, evaluate};
use seitz_math::Complex64;
use seitz_math::exact::Notation;
use seitz_tight_binding::compose::{Amplitude, Phases, Scalar, Written};

seitz_fuzz::target!(feed);

fn feed(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    evaluate(&text, &[("x", 0.5)]).ok();

    let parameters = [("t", 1.0, 0.0), ("m", 0.0, 0.0), ("z", 0.5, 2.0)]
        .map(|(name, re, im)| (name.to_string(), Complex64::new(re, im)));
    let model = Written {
        bloch: Some(Amplitude::Scalar(Scalar::Formula(text.into()))),
        ..Written::default()
    };
    if let Ok(family) = model.family(
        None,
        Some(&vec![vec![0.0; 2]]),
        &parameters,
        &Context::serial(),
    ) {
        family.written(Phases::Cells, Notation::Latex).ok();
    }
}

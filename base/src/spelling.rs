//! Help with a misspelt name.

/// The known name that `typed` is most likely a slip for.
pub fn nearest<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let typed = typed.chars().take(64).collect::<String>().to_lowercase();
    let length = typed.chars().count();
    let scored = known.into_iter().map(|name| {
        (
            strsim::damerau_levenshtein(&typed, &name.to_lowercase()),
            name,
        )
    });
    let (distance, name) = scored.min_by_key(|(distance, _)| *distance)?;
    (distance <= length.div_ceil(3) && distance < length).then_some(name)
}

/// "unknown `what` `typed`", with the nearest known name, or else all of them.
pub fn unknown_name<'a>(
    what: &str,
    typed: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> String {
    const MOST_LISTED: usize = 40;
    let known: Vec<_> = known.into_iter().collect();
    match nearest(typed, known.iter().copied()) {
        _ if what == "field" && typed.parse::<u64>().is_ok() => {
            format!(
                "unknown {what} `{typed}`; a comma parts fields, so write decimals with a point"
            )
        }
        Some(name) => format!("unknown {what} `{typed}`; did you mean `{name}`?"),
        None if known.is_empty() => format!("unknown {what} `{typed}`; there are none"),
        None => {
            let more = if known.len() > MOST_LISTED {
                ", …"
            } else {
                ""
            };
            format!(
                "unknown {what} `{typed}`; there are {}{more}",
                known[..known.len().min(MOST_LISTED)].join(", ")
            )
        }
    }
}

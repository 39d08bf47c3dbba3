//! How a reader accounts for every keyword of its file.

use itertools::Itertools;
use seitz_base::Context;

/// The most unknown keywords that one warning names.
const MAX_NAMED: usize = 12;

/// What each keyword of a format means to its reader. Every keyword of a file is used, is known
/// not to matter, or is named in a warning.
///
/// The lists hold keywords between spaces, in any case. A final `*` stands for any ending, and a
/// first one for any beginning.
///
/// ```
/// use seitz_formats::Vocabulary;
///
/// const KEYWORDS: Vocabulary = Vocabulary::new("keywords", "atom", "relax_*")
///     .leaving_out(&[("field", "the field may lower the symmetry")]);
/// let context = seitz_base::Context::serial();
/// KEYWORDS.account_for(["atom", "relax_cell", "field", "atmo"], &context);
/// assert_eq!(context.warnings().len(), 2);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Vocabulary {
    /// What the format calls its keywords, in the plural.
    noun: &'static str,
    used: &'static str,
    irrelevant: &'static str,
    /// Keywords that matter and are not modelled, each with what follows from that.
    left_out: &'static [(&'static str, &'static str)],
}

impl Vocabulary {
    /// The keywords that the reader uses, and those that cannot change what it reads. `noun` is
    /// what a warning calls them, such as `variables`.
    pub const fn new(noun: &'static str, used: &'static str, irrelevant: &'static str) -> Self {
        Self {
            noun,
            used,
            irrelevant,
            left_out: &[],
        }
    }

    /// Adds lists of keywords that matter but are not modelled, each with the consequence.
    pub const fn leaving_out(self, left_out: &'static [(&'static str, &'static str)]) -> Self {
        Self { left_out, ..self }
    }

    /// Warns of each of a file's `keywords` that is left out or unknown.
    pub fn account_for<'a>(&self, keywords: impl IntoIterator<Item = &'a str>, context: &Context) {
        let mut pending = keywords.into_iter().unique().collect_vec();
        pending.retain(|keyword| !is_listed(keyword, self.used));

        for (list, consequence) in self.left_out {
            let found = pending
                .extract_if(.., |keyword| is_listed(keyword, list))
                .collect_vec();
            if !found.is_empty() {
                context.warn(format!("seitz leaves out {}; {consequence}", named(&found)));
            }
        }

        pending.retain(|keyword| !is_listed(keyword, self.irrelevant));
        if !pending.is_empty() {
            context.warn(format!(
                "seitz does not know these {}, and leaves them out: {}",
                self.noun,
                named(&pending)
            ));
        }
    }
}

/// Whether one of the patterns in `list` matches `keyword`.
fn is_listed(keyword: &str, list: &str) -> bool {
    list.split_whitespace().any(|pattern| {
        if let Some(start) = pattern.strip_suffix('*') {
            crate::text::starts_with(keyword, start)
        } else if let Some(end) = pattern.strip_prefix('*') {
            keyword.to_ascii_lowercase().ends_with(end)
        } else {
            keyword.eq_ignore_ascii_case(pattern)
        }
    })
}

/// The first few keywords, for a message.
fn named(keywords: &[&str]) -> String {
    let shown = keywords.iter().take(MAX_NAMED);
    let text = shown.map(|keyword| format!("`{keyword:.60}`")).join(", ");
    match keywords.len().saturating_sub(MAX_NAMED) {
        0 => text,
        more => format!("{text} and {more} more"),
    }
}

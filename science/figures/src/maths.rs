//! Mathematics in labels. Between two dollar signs, TeX's symbols, subscripts, superscripts and accents are set on one
//! line. Whatever cannot be set so stays as it was typed.

use pulldown_latex::event::{Content, Event, Grouping, ScriptPosition, ScriptType, Visual};
use pulldown_latex::{Parser, Storage};

/// No label has a longer formula, and this bounds how deep one nests.
const LONGEST: usize = 300;
/// A script has this share of its base's size, and is lowered or raised by these shares of that.
const SCRIPT_SIZE: f64 = 0.72;
const SUBSCRIPT_DROP: f64 = 0.22;
const SUPERSCRIPT_RISE: f64 = 0.38;
/// TeX's accents, each with the character that puts it on the letter before.
const ACCENTS: [(char, char); 6] = [
    ('‾', '\u{304}'),
    ('^', '\u{302}'),
    ('~', '\u{303}'),
    ('˙', '\u{307}'),
    ('→', '\u{20d7}'),
    ('¨', '\u{308}'),
];

/// Where letters stand, in shares of the label's font size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Level {
    pub size: f64,
    /// Below the baseline.
    pub drop: f64,
}

/// Letters on one level.
#[derive(Clone, Debug, PartialEq)]
pub struct Run {
    pub text: String,
    pub level: Level,
}

impl Level {
    pub const BASE: Self = Self {
        size: 1.0,
        drop: 0.0,
    };

    fn script(self, drop: f64) -> Self {
        Self {
            size: self.size * SCRIPT_SIZE,
            drop: self.drop + self.size * drop,
        }
    }
}

/// Reads the events of one formula.
struct Setter<'a> {
    events: std::iter::Peekable<std::vec::IntoIter<Event<'a>>>,
}

fn run(text: impl Into<String>, level: Level) -> Vec<Run> {
    let text = text.into();
    vec![Run { text, level }]
}

/// In brackets, unless it is one symbol or one number.
fn bracketed(inner: Vec<Run>, level: Level) -> Vec<Run> {
    let has_operator = |own: &Run| own.level == level && own.text.contains(['+', '−', '/', '±']);
    match inner.iter().any(has_operator) {
        true => [run("(", level), inner, run(")", level)].concat(),
        false => inner,
    }
}

fn written(content: Content, level: Level) -> Option<String> {
    let spaced = |sign: &str| match level == Level::BASE {
        true => format!("\u{2009}{sign}\u{2009}"),
        false => sign.into(),
    };
    Some(match content {
        Content::Text(text) | Content::Number(text) => text.into(),
        Content::Function(name) => format!("{name}\u{2009}"),
        Content::Relation { content, .. } => {
            spaced(str::from_utf8(content.encode_utf8_to_buf(&mut [0; 8])).ok()?)
        }
        Content::BinaryOp { content, .. }
        | Content::Ordinary { content, .. }
        | Content::LargeOp { content, .. }
        | Content::Delimiter { content, .. }
        | Content::Punctuation(content) => content.into(),
    })
}

impl Setter<'_> {
    /// The next symbol, group or construction.
    fn element(&mut self, level: Level) -> Option<Vec<Run>> {
        match self.events.next()? {
            Event::Content(content) => Some(run(written(content, level)?, level)),
            Event::Space { .. } => Some(run("\u{2009}", level)),
            // The font has one style.
            Event::StateChange(_) => Some(Vec::new()),
            Event::Begin(Grouping::Normal) => self.group(level),
            Event::Begin(Grouping::LeftRight(left, right)) => {
                let [left, right] =
                    [left, right].map(|bracket| run(String::from_iter(bracket), level));
                Some([left, self.group(level)?, right].concat())
            }
            Event::Visual(Visual::SquareRoot) => {
                Some([run("√", level), bracketed(self.element(level)?, level)].concat())
            }
            Event::Visual(Visual::Fraction(_)) => {
                let above = bracketed(self.element(level)?, level);
                let below = bracketed(self.element(level)?, level);
                Some([above, run("/", level), below].concat())
            }
            Event::Script { ty, position } => self.scripted(ty, position, level),
            _ => None,
        }
    }

    /// The elements up to the end of their group, or of the formula.
    fn group(&mut self, level: Level) -> Option<Vec<Run>> {
        let mut runs = Vec::new();
        while self.events.next_if_eq(&Event::End).is_none() && self.events.peek().is_some() {
            runs.extend(self.element(level)?);
        }
        Some(runs)
    }

    fn scripted(
        &mut self,
        kind: ScriptType,
        position: ScriptPosition,
        level: Level,
    ) -> Option<Vec<Run>> {
        let mut runs = self.element(level)?;
        if kind != ScriptType::Superscript {
            runs.extend(self.element(level.script(SUBSCRIPT_DROP))?);
        }
        if kind != ScriptType::Subscript {
            let above = self.element(level.script(-SUPERSCRIPT_RISE))?;
            let is_it = |(accent, _): &&(char, char)| {
                above.len() == 1 && above[0].text.chars().eq([*accent])
            };
            match ACCENTS.iter().find(is_it) {
                Some((_, combining)) if position == ScriptPosition::AboveBelow => {
                    runs.last_mut()?.text.push(*combining)
                }
                // A prime is raised in the font already.
                _ if above.iter().all(|own| own.text == "′") => {
                    runs.extend(run("′".repeat(above.len()), level))
                }
                _ => runs.extend(above),
            }
        }
        Some(runs)
    }
}

fn formula(tex: &str) -> Option<Vec<Run>> {
    // A macro could expand without end.
    let defines = ["\\def", "\\let", "\\futurelet", "command"]
        .iter()
        .any(|word| tex.contains(word));
    if tex.len() > LONGEST || defines {
        return None;
    }
    // LaTeX's ångström is a letter of its text, which the parser lacks.
    let tex = &tex.replace(r"\AA", "Å");
    let storage = Storage::new();
    let events: Result<Vec<_>, _> = Parser::new(tex, &storage).collect();
    let events = events.ok()?.into_iter().peekable();
    Setter { events }.group(Level::BASE)
}

/// A label as runs of letters. As in Markdown, a formula has no space just inside its dollar signs, so prices stay text.
pub fn set(label: &str) -> Vec<Run> {
    let mut pieces = Vec::new();
    let mut rest = label;
    while let Some((before, after)) = rest.split_once('$') {
        pieces.extend(run(before, Level::BASE));
        let closed = after
            .split_once('$')
            .filter(|(tex, _)| !tex.is_empty() && tex.trim() == *tex);
        match closed.and_then(|(tex, beyond)| Some((formula(tex)?, beyond))) {
            Some((runs, beyond)) => {
                pieces.extend(runs);
                rest = beyond;
            }
            None => {
                pieces.extend(run("$", Level::BASE));
                rest = after;
            }
        }
    }
    pieces.extend(run(rest, Level::BASE));

    let mut runs: Vec<Run> = Vec::new();
    for piece in pieces.into_iter().filter(|piece| !piece.text.is_empty()) {
        match runs.last_mut() {
            Some(last) if last.level == piece.level => last.text += &piece.text,
            _ => runs.push(piece),
        }
    }
    runs
}

#[test]
fn formulas_are_set_and_other_dollars_stay() {
    let marked = |label: &str| {
        let mark = |own: Run| match own.level.drop {
            0.0 => own.text,
            drop if drop > 0.0 => format!("_[{}]", own.text),
            _ => format!("^[{}]", own.text),
        };
        set(label).into_iter().map(mark).collect::<String>()
    };
    assert_eq!(marked(r"$\Phi/\Phi_0$"), "Φ/Φ_[0]");
    assert_eq!(marked(r"$\sigma_{xy}$ in $e^2/h$"), "σ_[xy] in e^[2]/h");
    assert_eq!(marked(r"$\frac{E-E_\mathrm{F}}{t}$"), "(E−E_[F])/t");
    assert_eq!(marked(r"$\bar{\Gamma}$ $K'$"), "Γ\u{304} K′");
    assert_eq!(
        marked(r"$\AA^{-1}$ $\mathrm{\AA}$ $\text{\AA}$"),
        "Å^[−1] Å Å"
    );
    for typed in [
        "from $5 to $8",
        r"$\nonsense$",
        r"$\def\a{\a}\a$",
        "$x^$",
        "$",
    ] {
        assert_eq!(marked(typed), typed);
    }
}

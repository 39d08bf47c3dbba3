//! Sums and tables as text.

use crate::algebra::is_negligible;
use itertools::Itertools;
use seitz_math::Complex64;
use seitz_math::exact::Notation;

/// `1/2-u+2v`: the sum of coefficients times names, of which one may be empty.
pub fn linear_sum(terms: impl IntoIterator<Item = (Complex64, impl AsRef<str>)>) -> String {
    let mut sum = String::new();
    for (factor, name) in terms
        .into_iter()
        .filter(|(factor, _)| !is_negligible(*factor))
    {
        let written = Notation::Text.write(factor);
        let name = name.as_ref();
        let is_compound =
            written.contains(['+', '/']) || written.rfind('-').is_some_and(|at| at > 0);
        let term = match &written[..] {
            _ if name.is_empty() => written,
            "1" => name.into(),
            "-1" => format!("-{name}"),
            _ if is_compound && factor.im == 0.0 && factor.re < 0.0 => {
                format!("-({}){name}", Notation::Text.write(-factor))
            }
            _ if is_compound => format!("({written}){name}"),
            _ => written + name,
        };
        sum += if sum.is_empty() || term.starts_with('-') {
            ""
        } else {
            "+"
        };
        sum += &term;
    }
    if sum.is_empty() { "0".into() } else { sum }
}

/// `(1/2,u,0)`: a point plus u, v and w times some directions.
pub fn formula(point: [f64; 3], directions: &[[f64; 3]]) -> String {
    let terms = || {
        [&point]
            .into_iter()
            .chain(directions)
            .zip(["", "u", "v", "w"])
    };
    format!(
        "({})",
        (0..3)
            .map(|axis| linear_sum(terms().map(|(vector, name)| (vector[axis].into(), name))))
            .join(",")
    )
}

/// The name of a free parameter: a, b and so on, then a'.
pub fn letter(at: usize) -> String {
    // An i would be read as the imaginary unit.
    const LETTERS: &str = "abcdefghjklmnpqrstuvwxyz";
    match (&LETTERS[at % LETTERS.len()..][..1], at / LETTERS.len()) {
        (letter, round @ ..=3) => letter.to_string() + &"'".repeat(round),
        (letter, round) => format!("{letter}{round}"),
    }
}

/// `(a,-a,b)`: the span of some vectors, with a letter for each.
pub fn direction(basis: &[Vec<f64>]) -> String {
    let entry = |i: usize| {
        linear_sum(
            basis
                .iter()
                .enumerate()
                .map(|(at, vector)| (vector[i].into(), letter(at))),
        )
    };
    format!("({})", (0..basis[0].len()).map(entry).join(","))
}

/// `2 GM1 + B2`.
pub fn direct_sum<'a>(parts: impl IntoIterator<Item = (&'a str, usize)>) -> String {
    let terms: Vec<_> = parts
        .into_iter()
        .map(|(label, count)| {
            if count == 1 {
                label.into()
            } else {
                format!("{count} {label}")
            }
        })
        .collect();
    if terms.is_empty() {
        "0".into()
    } else {
        terms.join(" + ")
    }
}

/// Rows of text under their headings, flush left.
pub fn tabulated<const N: usize>(
    headings: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> String {
    aligned(
        &[headings.map(String::from)]
            .into_iter()
            .chain(rows)
            .collect_vec(),
        N,
    )
}

/// Rows in columns that line up: the first `left` of them flush left, the others flush right.
pub fn aligned<Row: AsRef<[Cell]>, Cell: AsRef<str>>(rows: &[Row], left: usize) -> String {
    let width = |cell: &Cell| cell.as_ref().chars().count();
    let mut widths = vec![0; rows.iter().map(|row| row.as_ref().len()).max().unwrap_or(0)];
    for row in rows {
        widths
            .iter_mut()
            .zip(row.as_ref())
            .for_each(|(most, cell)| *most = width(cell).max(*most));
    }
    let mut text =
        String::with_capacity(rows.len() * (widths.iter().sum::<usize>() + 2 * widths.len() + 1));
    for row in rows {
        for (column, (cell, most)) in row.as_ref().iter().zip(&widths).enumerate() {
            let gap = most - width(cell);
            let (before, after) = if column < left { (0, gap) } else { (gap, 0) };
            text.extend(std::iter::repeat_n(' ', before));
            text += cell.as_ref();
            text.extend(std::iter::repeat_n(' ', after + 2));
        }
        text.truncate(text.trim_end_matches(' ').len());
        text.push('\n');
    }
    text
}

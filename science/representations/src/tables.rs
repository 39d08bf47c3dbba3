//! A character table as text, as columns for CSV, and as LaTeX.

use crate::algebra::{NEGLIGIBLE, is_negligible};
use crate::text::aligned;
use itertools::{Itertools, iproduct};
use rustc_hash::FxHashMap;
use seitz_base::Map;
use seitz_math::Complex64;
use seitz_math::exact::Notation;
use std::{cell::RefCell, rc::Rc};

const CONJUGATED: &str = "The characters are the complex conjugates of those that ISO-IR and the Bilbao server print under the same label.";

/// Up to this many operations each get a column.
const MOST_UNMERGED: usize = 8;

/// The characters of some irreps on some unitary operations.
pub struct CharacterTable<'a> {
    /// Each operation's `x,y,z`, the name of its rotation, and its translation.
    operations: Vec<&'a [String; 3]>,
    labels: Vec<&'a str>,
    /// The distinct characters, each as text and in LaTeX.
    values: Vec<(Complex64, Rc<[String; 2]>)>,
    /// The place in `values` of each character, by operation and then by irrep.
    cells: Vec<usize>,
    /// The sets of operations of one kind with the same characters. The first of each heads its column.
    columns: Vec<Vec<usize>>,
}

/// Finding a closed form is slow, and most tables have the same few characters.
fn written(z: Complex64) -> Rc<[String; 2]> {
    const REMEMBERED: usize = 1024;
    thread_local!(static KNOWN: RefCell<FxHashMap<[u64; 2], Rc<[String; 2]>>> = RefCell::default());
    KNOWN.with_borrow_mut(|known| {
        if known.len() == REMEMBERED {
            known.clear();
        }
        let both = || {
            [Notation::Text, Notation::Latex]
                .map(|notation| notation.write(z))
                .into()
        };
        known
            .entry([z.re, z.im].map(f64::to_bits))
            .or_insert_with(both)
            .clone()
    })
}

/// `-4` of `-4+[001]`.
fn kind(name: &str) -> &str {
    &name[..name.len().min(if name.starts_with('-') { 2 } else { 1 })]
}

/// `\Gamma_{4}^{-}`, `\overline{K}_{7}\overline{K}_{8}`.
fn latex_label(label: &str, out: &mut String) {
    let (barred, mut rest) = label
        .strip_prefix('-')
        .map_or((false, label), |rest| (true, rest));
    while !rest.is_empty() {
        let mut take = |keep: fn(char) -> bool| {
            let taken;
            (taken, rest) = rest.split_at(rest.find(|c| !keep(c)).unwrap_or(rest.len()));
            taken
        };
        let name = match take(|c| !c.is_ascii_digit()) {
            "GM" => "\\Gamma",
            "DT" => "\\Delta",
            "LD" => "\\Lambda",
            "SM" => "\\Sigma",
            name => name,
        };
        let number = take(|c| c.is_ascii_digit());
        let parity = take(|c| c == '+' || c == '-');
        out.extend([
            if barred { "\\overline{" } else { "{" },
            name,
            "}_{",
            number,
            "}",
        ]);
        if !parity.is_empty() {
            out.extend(["^", parity]);
        }
    }
}

/// `\bar4^+_{1\bar10}` of `-4+[1-10]`.
pub fn latex_turn(name: &str, out: &mut String) {
    for (character, next) in name.chars().zip(name.chars().skip(1).chain([' '])) {
        match (character, next) {
            ('+' | '-', '[') => out.extend(['^', character]),
            ('-', _) => out.push_str("\\bar"),
            ('[', _) => out.push_str("_{"),
            (']', _) => out.push('}'),
            _ => out.push(character),
        }
    }
}

impl<'a> CharacterTable<'a> {
    pub fn new(
        operations: Vec<&'a [String; 3]>,
        labels: Vec<&'a str>,
        character: impl Fn(usize, usize) -> Complex64,
    ) -> Self {
        let mut values: Vec<(Complex64, _)> = Vec::new();
        let mut place = |z: Complex64| {
            values
                .iter()
                .position(|(known, _)| is_negligible(known - z))
                .unwrap_or_else(|| {
                    values.push((z, written(z)));
                    values.len() - 1
                })
        };
        let cells = iproduct!(0..operations.len(), 0..labels.len())
            .map(|(g, irrep)| place(character(irrep, g)));
        let cells = cells.collect_vec();
        let row = |g: usize| &cells[g * labels.len()..][..labels.len()];
        let mut columns: Vec<Vec<usize>> = Vec::new();
        for g in 0..operations.len() {
            let alike = |members: &&mut Vec<usize>| {
                row(members[0]).iter().eq(row(g))
                    && kind(&operations[members[0]][1]) == kind(&operations[g][1])
            };
            match columns.iter_mut().find(alike) {
                Some(members) if operations.len() > MOST_UNMERGED => members.push(g),
                _ => columns.push(vec![g]),
            }
        }
        Self {
            operations,
            labels,
            values,
            cells,
            columns,
        }
    }

    fn cell(&self, irrep: usize, g: usize) -> &[String; 2] {
        &self.values[self.cells[g * self.labels.len() + irrep]].1
    }

    fn heads(&self) -> impl Iterator<Item = usize> {
        self.columns.iter().map(|members| members[0])
    }

    fn is_complex(&self) -> bool {
        self.values.iter().any(|(z, _)| z.im.abs() > NEGLIGIBLE)
    }

    /// An irrep to a row, and a column for each set of like operations.
    pub fn text(&self) -> String {
        let counts = self
            .columns
            .iter()
            .map(|members| members.len().to_string())
            .collect_vec();
        let row = |first: &'a str, cell: &dyn Fn(usize) -> &'a str| {
            [first]
                .into_iter()
                .chain(self.heads().map(cell))
                .collect_vec()
        };
        let mut rows = vec![row("rotation", &|g| &self.operations[g][1])];
        if self.heads().any(|g| self.operations[g][2] != "0,0,0") {
            rows.push(row("translation", &|g| &self.operations[g][2]));
        }
        if self.columns.len() < self.operations.len() {
            rows.push(
                ["how many"]
                    .into_iter()
                    .chain(counts.iter().map(String::as_str))
                    .collect(),
            );
        }
        for (irrep, &label) in self.labels.iter().enumerate() {
            rows.push(
                [label]
                    .into_iter()
                    .chain(self.heads().map(|g| &self.cell(irrep, g)[0][..]))
                    .collect(),
            );
        }
        let mut text = aligned(&rows, 1);
        if self.columns.len() < self.operations.len() {
            text += "\nThe columns with more than one operation hold:\n";
        }
        for members in self.columns.iter().filter(|members| members.len() > 1) {
            text.push(' ');
            for [_, rotation, translation] in members.iter().map(|&g| self.operations[g]) {
                text.extend(if translation == "0,0,0" {
                    [" ", rotation, "", "", ""]
                } else {
                    [" {", rotation, "|", translation, "}"]
                });
            }
            text.push('\n');
        }
        if self.is_complex() {
            text.extend(["\nA translation t is exp(-2πi k·t).\n", CONJUGATED, "\n"]);
        }
        text
    }

    /// An operation to a row, and a column for each irrep.
    pub fn columns(&self) -> Map<Vec<String>> {
        let operations = (
            "operation".into(),
            self.operations
                .iter()
                .map(|texts| texts[0].clone())
                .collect(),
        );
        let column = |(irrep, label): (usize, &&str)| {
            (
                label.to_string(),
                (0..self.operations.len())
                    .map(|g| self.cell(irrep, g)[0].clone())
                    .collect(),
            )
        };
        Map([operations]
            .into_iter()
            .chain(self.labels.iter().enumerate().map(column))
            .collect())
    }

    /// A `tabular` laid out as [`text`](Self::text) is.
    pub fn latex(&self) -> String {
        let mut out =
            String::with_capacity(32 * (self.columns.len() + 4) * (self.labels.len() / 4 + 2));
        out.extend([
            "\\begin{tabular}{l|",
            &"c".repeat(self.columns.len()),
            "}\n",
        ]);
        for (g, count) in self
            .columns
            .iter()
            .map(|members| (members[0], members.len()))
        {
            out.push_str(" & $");
            out.extend((count > 1).then(|| count.to_string()));
            out.push_str("\\{");
            latex_turn(&self.operations[g][1], &mut out);
            out.extend(["|", &self.operations[g][2], "\\}$"]);
        }
        out.push_str(" \\\\\n\\hline\n");
        for (irrep, label) in self.labels.iter().enumerate() {
            out.push('$');
            latex_label(label, &mut out);
            self.heads()
                .for_each(|g| out.extend(["$ & $", &self.cell(irrep, g)[1]]));
            out.push_str("$ \\\\\n");
        }
        out.push_str("\\end{tabular}\n");
        if self.is_complex() {
            out.extend([
                "\nA translation $t$ is $e^{-2\\pi i k\\cdot t}$. ",
                CONJUGATED,
                "\n",
            ]);
        }
        out
    }
}

#[test]
fn labels_and_turns_are_typeset() {
    let typeset = |write: fn(&str, &mut String), text| {
        let mut out = String::new();
        write(text, &mut out);
        out
    };
    assert_eq!(typeset(latex_label, "GM4-"), "{\\Gamma}_{4}^-");
    assert_eq!(
        typeset(latex_label, "-K7K10"),
        "\\overline{K}_{7}\\overline{K}_{10}"
    );
    assert_eq!(typeset(latex_turn, "-3-[1-11]"), "\\bar3^-_{1\\bar11}");
}

//! Reads `points.txt`.

use seitz_base::{Error, Result, evaluate, unknown_name};
use seitz_math::fixed::{self, Matrix};

const TABLE: &str = include_str!("points.txt");
const PARAMETERS: [&str; 7] = ["p", "q", "r", "s", "t", "u", "v"];
const GREEK: [(&str, &str); 4] = [
    ("Γ", "GAMMA"),
    ("Σ", "SIGMA"),
    ("Δ", "DELTA"),
    ("Λ", "LAMBDA"),
];

/// A lattice's place in the table.
pub struct Bravais {
    pub name: &'static str,
    pub parameters: Vec<f64>,
    /// The standard primitive cell, as rows in the given basis.
    pub primitive: Matrix<f64>,
}

/// A labelled k, in the basis dual to the given cell.
#[derive(Clone, Debug)]
pub struct Point {
    pub label: String,
    pub k: [f64; 3],
}

/// The special points of a lattice, and the path through them.
pub struct Standard {
    pub name: &'static str,
    points: Vec<Point>,
    /// The path jumps from the end of each run to the start of the next.
    pub runs: Vec<Vec<Point>>,
}

impl Standard {
    pub fn of(bravais: &Bravais) -> Result<Self> {
        let block = |block: &'static str| {
            let (names, rest) = block.split_once(": ")?;
            names
                .split(' ')
                .any(|name| name == bravais.name)
                .then_some(rest)?
                .split_once('\n')
        };
        let (route, points) = TABLE
            .split("\n\n")
            .find_map(block)
            .expect("the table has every Bravais lattice");
        let to_given = fixed::inverse(&bravais.primitive);
        let parameters: Vec<_> = PARAMETERS
            .into_iter()
            .zip(bravais.parameters.iter().copied())
            .collect();
        let point = |entry: &str| {
            let mut words = entry.split_whitespace();
            let label = words.next().unwrap_or_default().into();
            let k = words
                .map(|word| Ok(evaluate(word, &parameters)?.re))
                .collect::<Result<Vec<_>>>()?;
            Ok(Point {
                label,
                k: fixed::times_column(&to_given, &fixed::padded_vector(&k)).map(tidy),
            })
        };
        let points = ["Γ"]
            .into_iter()
            .chain(points.split(','))
            .map(point)
            .collect::<Result<_>>()?;
        let mut standard = Self {
            name: bravais.name,
            points,
            runs: Vec::new(),
        };
        let run = |run: &str| run.split('-').map(|label| standard.point(label)).collect();
        standard.runs = route.split('|').map(run).collect::<Result<_>>()?;
        Ok(standard)
    }

    /// The point called `label`, however it is spelt: `Γ`, `GM`, `G` or `gamma`; `X₁`, `X_1` or `X1`.
    pub fn point(&self, label: &str) -> Result<Point> {
        let plain = |label: &str| ascii(label.trim()).to_uppercase().replace(['_', '\\'], "");
        let find = |wanted: &str| {
            self.points
                .iter()
                .find(|point| plain(&point.label) == wanted)
                .cloned()
        };
        let wanted = plain(label);
        find(&wanted)
            .or_else(|| find("GAMMA").filter(|_| ["G", "GM"].contains(&&*wanted)))
            .ok_or_else(|| {
                let known = self.points.iter().map(|point| point.label.as_str());
                Error::new(unknown_name(&format!("{} point", self.name), label, known))
            })
    }
}

impl Point {
    /// The point at −k, with a prime.
    pub fn inverted(&self) -> Self {
        let prime = if self.k == [0.0; 3] { "" } else { "′" };
        Self {
            label: format!("{}{prime}", self.label),
            k: self.k.map(|x| 0.0 - x),
        }
    }
}

/// A label as input files spell it: `GAMMA`, `X_1`.
pub fn ascii(label: &str) -> String {
    let spelt = GREEK
        .iter()
        .fold(label.replace('′', "'"), |label, (letter, name)| {
            label.replace(letter, name)
        });
    let plain = |character: char| match character {
        '₀'..='₉' => format!("_{}", character as u32 - '₀' as u32),
        ' '..='~' => character.into(),
        _ => "?".into(),
    };
    spelt.chars().map(plain).collect()
}

/// Takes the rounding of a change of basis off a multiple of 1/24, so that 1/2 prints as 0.5.
fn tidy(x: f64) -> f64 {
    let nearest = (24.0 * x).round() / 24.0;
    if (x - nearest).abs() < 1e-12 {
        nearest + 0.0
    } else {
        x
    }
}

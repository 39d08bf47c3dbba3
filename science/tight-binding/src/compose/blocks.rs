//! Amplitudes that are matrices, and operators whose elements are formulas.

use crate::formula::expression::{Expression, Monomial, clean_sum};
use crate::formula::parse::{Scalar, Scope};
use crate::model::{Elements, Hopping};
use itertools::{Itertools, iproduct};
use seitz_base::{At, Context, Map, Result, bail, ensure};
use seitz_math::Complex64;
use seitz_math::dense::CMatrix;
use seitz_math::rows::Rows;
use std::collections::BTreeMap;

/// The longest word of Pauli matrices, which has 256 rows.
const MAX_LETTERS: usize = 8;

/// Refuses an operator with so many matrix elements.
pub(crate) fn check_element_count(count: usize) -> Result<()> {
    /// So many take a few seconds and about a gigabyte.
    const MAX_ELEMENTS: usize = 2_000_000;
    ensure!(
        count <= MAX_ELEMENTS,
        "multiplied out, it has more than the limit of {MAX_ELEMENTS} matrix elements"
    );
    Ok(())
}

/// What joins two sites, or stands on one.
#[derive(Clone, Debug)]
pub enum Amplitude {
    /// This times the identity.
    Scalar(Scalar),
    /// A row for each orbital of the first site.
    Matrix(Rows<Scalar>),
    /// A sum of words of Pauli matrices, each with its coefficient.
    Pauli(Map<Scalar>),
}

/// Hoppings between two sites, as they are typed.
#[derive(Clone, Debug)]
pub struct Row {
    /// A site of the home cell.
    pub from: usize,
    /// A site of each of the `cells`.
    pub to: usize,
    /// Integer coordinates.
    pub cells: Rows<i64>,
    /// ⟨from, 0|H|to, cell⟩.
    pub amplitude: Amplitude,
}

/// One entry of a block.
pub(crate) struct Entry {
    pub row: usize,
    pub column: usize,
    pub value: Expression,
}

/// σx, σy and σz.
pub fn pauli_matrices() -> [CMatrix; 3] {
    let (zero, one, i) = (Complex64::ZERO, Complex64::ONE, Complex64::I);
    let x = [[zero, one], [one, zero]];
    let y = [[zero, -i], [i, zero]];
    let z = [[one, zero], [zero, -one]];
    [x, y, z].map(|entries| CMatrix::from_fn(2, 2, |row, column| entries[row][column]))
}

/// The Kronecker product that a word such as `0z` stands for, the first letter slowest.
fn word_matrix(word: &str) -> Result<CMatrix> {
    let paulis = pauli_matrices();
    let mut product = CMatrix::identity(1);
    for letter in word.chars() {
        product = product.kronecker(&match "xyz".find(letter.to_ascii_lowercase()) {
            Some(axis) => paulis[axis].clone(),
            None if letter == '0' => CMatrix::identity(2),
            None => {
                bail!("`{word:.20}` is no word of Pauli matrices, whose letters are 0, x, y and z")
            }
        });
    }
    Ok(product)
}

impl Amplitude {
    /// Its numbers of rows and columns; `None` for a scalar, which fits any.
    pub(crate) fn shape(&self) -> Result<Option<[usize; 2]>> {
        match self {
            Self::Scalar(_) => Ok(None),
            Self::Matrix(rows) => match rows.iter().map(Vec::len).all_equal_value() {
                Ok(columns) if columns > 0 => Ok(Some([rows.len(), columns])),
                _ => bail!("a matrix needs rows of one length, which is not 0"),
            },
            Self::Pauli(words) => {
                let lengths = words.0.iter().map(|(word, _)| word.chars().count());
                match lengths.into_iter().all_equal_value() {
                    Ok(letters @ 1..=MAX_LETTERS) => Ok(Some([1 << letters; 2])),
                    _ => bail!(
                        "give words of Pauli matrices that have one length, from 1 to the limit of {MAX_LETTERS}"
                    ),
                }
            }
        }
    }

    /// Its entries between two sites with so many orbitals. Several may lie in one place.
    pub(crate) fn entries(&self, [rows, columns]: [usize; 2], scope: &Scope) -> Result<Vec<Entry>> {
        if let Some([own_rows, own_columns]) = self.shape()? {
            ensure!(
                [own_rows, own_columns] == [rows, columns],
                "it is {own_rows}×{own_columns}, but {rows}×{columns} is needed here"
            );
        }
        let mut entries = Vec::new();
        let mut add = |row, column, value| entries.push(Entry { row, column, value });
        match self {
            Self::Scalar(scalar) => {
                ensure!(
                    rows == columns,
                    "it joins sites of {rows} and {columns} orbitals, and so must be a matrix"
                );
                let value = scope.read(scalar)?;
                check_element_count(rows * value.summands().count())?;
                (0..rows).for_each(|row| add(row, row, value.clone()));
            }
            Self::Matrix(matrix) => {
                for (row, column) in iproduct!(0..rows, 0..columns) {
                    let value = scope.read(&matrix[row][column]);
                    add(row, column, value.at_item(column).at_item(row)?);
                }
            }
            Self::Pauli(words) => {
                let mut values = Vec::new();
                let mut count = 0;
                for (word, scalar) in &words.0 {
                    let value = scope.read(scalar).at(word)?;
                    // A word has one entry in each row.
                    count += rows * value.summands().count();
                    check_element_count(count)?;
                    values.push(value);
                }
                for ((word, _), value) in words.0.iter().zip(values) {
                    let matrix = word_matrix(word).at(word)?;
                    for (row, column) in iproduct!(0..rows, 0..columns) {
                        if matrix[(row, column)] != Complex64::ZERO {
                            add(row, column, value.scaled(matrix[(row, column)]));
                        }
                    }
                }
            }
        }
        Ok(entries)
    }
}

/// An operator that need not be Hermitian: all the elements that each function of the parameters
/// multiplies.
#[derive(Default)]
pub(crate) struct Symbolic {
    parts: BTreeMap<Monomial, Elements>,
    /// The most that a typed wave was moved to make it span a bond, in lattice vectors.
    pub rounding: f64,
}

impl Symbolic {
    /// Adds `monomial` times one element, without its conjugate.
    pub fn add(&mut self, monomial: Monomial, term: Hopping) {
        let sum = self.parts.entry(monomial).or_default().entry(term.key());
        let sum = sum.or_default();
        *sum = clean_sum(*sum, term.amplitude);
    }

    /// Warns if a wave was moved by more than the last digits of its numbers explain.
    pub fn warn_of_rounding(&self, context: &Context) {
        /// A lattice typed to six digits moves a wave by less.
        const SILENT: f64 = 1e-5;
        if self.rounding > SILENT {
            context.warn(format!(
                "a wave in k misses its bond by {:.1e} of a lattice vector, and is rounded to it",
                self.rounding
            ));
        }
    }

    /// Each element, with the function that multiplies it.
    pub fn terms(&self) -> impl Iterator<Item = (&Monomial, Hopping)> {
        self.parts.iter().flat_map(|(monomial, elements)| {
            let term = |(&(from, to, cell), &amplitude)| Hopping::new(from, to, cell, amplitude);
            elements.iter().map(term).map(move |term| (monomial, term))
        })
    }

    /// An element whose `partner` is not in the operator, if there is one.
    pub fn unmatched(&self, partner: impl Fn(&Hopping) -> Hopping) -> Option<Hopping> {
        /// Two spellings of one number differ by less than this share.
        const ROUNDING: f64 = 1e-10;
        let is_unmatched = |(monomial, term): &(&Monomial, Hopping)| {
            let wanted = partner(term);
            let found = self.parts[*monomial].get(&wanted.key()).copied();
            let miss = found.unwrap_or_default() - wanted.amplitude;
            miss.norm() > ROUNDING * wanted.amplitude.norm()
        };
        self.terms().find(is_unmatched).map(|(_, term)| term)
    }

    /// The terms that a model lists, once the operator is seen to be Hermitian.
    pub fn hermitian_terms(&self) -> Result<impl Iterator<Item = (&Monomial, Hopping)>> {
        match self.unmatched(Hopping::conjugate) {
            None => Ok(self.terms().filter(|(_, term)| term.is_forward())),
            Some(Hopping { from, to, .. }) if from == to => {
                bail!(
                    "it makes the entry [{from}, {to}] of H complex, so the model is not Hermitian"
                )
            }
            Some(Hopping { from, to, .. }) => bail!(
                "it makes the entries [{from}, {to}] and [{to}, {from}] of H other than conjugates, so the model is not Hermitian"
            ),
        }
    }
}

/// Where each site's orbitals begin. A last entry holds their total.
pub(crate) struct Offsets(Vec<usize>);

impl Offsets {
    /// For sites with so many orbitals each.
    pub fn new(sizes: &[usize]) -> Self {
        let mut starts = vec![0];
        for (site, size) in sizes.iter().enumerate() {
            starts.push(starts[site] + size);
        }
        Self(starts)
    }

    /// A site's orbitals.
    pub fn orbitals(&self, site: usize) -> Result<std::ops::Range<usize>> {
        let sites = self.0.len() - 1;
        let noun = if self.0[sites] == sites {
            "orbital"
        } else {
            "site"
        };
        ensure!(
            site < sites,
            "it names {noun} {site}, but there are {sites}, counted from 0"
        );
        Ok(self.0[site]..self.0[site + 1])
    }

    /// The entries of an amplitude between two sites, with the model's own numbers for the orbitals.
    pub fn entries(
        &self,
        [from, to]: [usize; 2],
        amplitude: &Amplitude,
        scope: &Scope,
    ) -> Result<Vec<Entry>> {
        let rows = self.orbitals(from)?;
        let columns = self.orbitals(to)?;
        let mut entries = amplitude.entries([rows.len(), columns.len()], scope)?;
        for entry in &mut entries {
            entry.row += rows.start;
            entry.column += columns.start;
        }
        Ok(entries)
    }
}

//! The character table of a space group's irreps: as text, as columns for CSV, and in LaTeX.

use crate::text::aligned;
use crate::{NEGLIGIBLE, latex};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use seitz_base::Map;
use seitz_math::Complex64;
use seitz_math::exact::Notation;
use std::cell::RefCell;
use std::rc::Rc;

const CONVENTION: &str = "The characters are the complex conjugates of those that ISO-IR and the \
    Bilbao server print under the same label.";
const NO_TRANSLATION: &str = "0,0,0";

/// Up to this many operations each get a column of their own, since that many fit on a line.
const MAX_UNMERGED: usize = 8;

/// The ways in which a table names one operation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OperationNames {
    /// The whole operation: `-y,x,z+1/2`.
    pub xyz: String,
    /// Its rotation: `4+[001]`.
    pub rotation: String,
    /// Its translation: `0,0,1/2`.
    pub translation: String,
}

impl OperationNames {
    /// From the three texts, in the order of the fields.
    pub fn new(xyz: String, rotation: String, translation: String) -> Self {
        Self {
            xyz,
            rotation,
            translation,
        }
    }

    /// The type of the rotation, without its sense and axis: `-4` for `-4+[001]`.
    fn rotation_type(&self) -> &str {
        let length = if self.rotation.starts_with('-') { 2 } else { 1 };
        self.rotation.get(..length).unwrap_or(&self.rotation)
    }
}

/// A character, with its closed form in both notations.
struct Written {
    value: Complex64,
    text: String,
    latex: String,
}

impl Written {
    /// Finding a closed form is slow, and most tables hold the same few characters, so each thread
    /// remembers those that it has met.
    fn of(value: Complex64) -> Rc<Self> {
        const MAX_REMEMBERED: usize = 1024;
        thread_local! {
            static REMEMBERED: RefCell<FxHashMap<[u64; 2], Rc<Written>>> = RefCell::default();
        }
        let write = || {
            Rc::new(Self {
                value,
                text: Notation::Text.write(value),
                latex: Notation::Latex.write(value),
            })
        };
        REMEMBERED.with_borrow_mut(|remembered| {
            if remembered.len() == MAX_REMEMBERED {
                remembered.clear();
            }
            let key = [value.re.to_bits(), value.im.to_bits()];
            remembered.entry(key).or_insert_with(write).clone()
        })
    }
}

/// The characters of some irreps on some unitary operations.
pub struct CharacterTable<'a> {
    operations: Vec<&'a OperationNames>,
    labels: Vec<&'a str>,
    /// The distinct characters.
    values: Vec<Rc<Written>>,
    /// The place in `values` of each character, by operation and then by irrep.
    cells: Vec<usize>,
    /// The operations that share each printed column. The first of them heads it.
    columns: Vec<Vec<usize>>,
}

impl<'a> CharacterTable<'a> {
    /// `character` gives an entry from the places of its irrep and of its operation.
    pub fn new(
        operations: Vec<&'a OperationNames>,
        labels: Vec<&'a str>,
        character: impl Fn(usize, usize) -> Complex64,
    ) -> Self {
        let mut values: Vec<Rc<Written>> = Vec::new();
        let mut cells = Vec::with_capacity(operations.len() * labels.len());
        for operation in 0..operations.len() {
            for irrep in 0..labels.len() {
                let value = character(irrep, operation);
                let known = values
                    .iter()
                    .position(|known| (known.value - value).norm_sqr() < NEGLIGIBLE * NEGLIGIBLE);
                cells.push(known.unwrap_or(values.len()));
                if known.is_none() {
                    values.push(Written::of(value));
                }
            }
        }
        let mut table = Self {
            operations,
            labels,
            values,
            cells,
            columns: Vec::new(),
        };
        table.columns = table.merged_columns();
        table
    }

    /// In a large table, operations of one type with the same characters share a column.
    fn merged_columns(&self) -> Vec<Vec<usize>> {
        let may_merge = self.operations.len() > MAX_UNMERGED;
        let irreps = self.labels.len();
        let characters = |operation: usize| &self.cells[operation * irreps..][..irreps];
        let are_alike = |first: usize, second: usize| {
            characters(first).iter().eq(characters(second))
                && self.operations[first].rotation_type() == self.operations[second].rotation_type()
        };
        let mut columns: Vec<Vec<usize>> = Vec::new();
        for operation in 0..self.operations.len() {
            let shared = columns
                .iter_mut()
                .find(|column| may_merge && are_alike(column[0], operation));
            match shared {
                Some(column) => column.push(operation),
                None => columns.push(vec![operation]),
            }
        }
        columns
    }

    fn character(&self, irrep: usize, operation: usize) -> &Written {
        &self.values[self.cells[operation * self.labels.len() + irrep]]
    }

    /// The operation that heads each column.
    fn heads(&self) -> impl Iterator<Item = &OperationNames> {
        self.columns.iter().map(|column| self.operations[column[0]])
    }

    /// Whether any character is complex, so that the sign of a translation's phase matters.
    fn is_complex(&self) -> bool {
        (self.values.iter()).any(|character| character.value.im.abs() > NEGLIGIBLE)
    }

    /// As text, with an irrep to a row and a column for each set of like operations.
    pub fn text(&self) -> String {
        fn row<'t>(name: &'t str, cells: impl Iterator<Item = &'t String>) -> Vec<&'t str> {
            let cells = cells.map(String::as_str);
            std::iter::once(name).chain(cells).collect()
        }
        let is_merged = self.columns.len() < self.operations.len();
        let sizes = self.columns.iter().map(|column| column.len().to_string());
        let sizes = sizes.collect_vec();

        let mut rows = vec![row("rotation", self.heads().map(|head| &head.rotation))];
        if self.heads().any(|head| head.translation != NO_TRANSLATION) {
            let translations = self.heads().map(|head| &head.translation);
            rows.push(row("translation", translations));
        }
        if is_merged {
            rows.push(row("how many", sizes.iter()));
        }
        for (irrep, label) in self.labels.iter().enumerate() {
            let character = |column: &Vec<usize>| &self.character(irrep, column[0]).text;
            rows.push(row(label, self.columns.iter().map(character)));
        }

        let mut text = aligned(&rows, 1);
        if is_merged {
            self.list_merged_operations(&mut text);
        }
        if self.is_complex() {
            text.extend(["\nA translation t is exp(-2πi k·t).\n", CONVENTION, "\n"]);
        }
        text
    }

    /// Appends a line for each shared column, with the Seitz symbols of its operations.
    fn list_merged_operations(&self, text: &mut String) {
        *text += "\nThe columns with more than one operation hold:\n";
        for column in self.columns.iter().filter(|column| column.len() > 1) {
            text.push(' ');
            for &operation in column {
                let names = self.operations[operation];
                if names.translation == NO_TRANSLATION {
                    text.extend([" ", &names.rotation]);
                } else {
                    text.extend([" {", &names.rotation, "|", &names.translation, "}"]);
                }
            }
            text.push('\n');
        }
    }

    /// For a CSV file, with an operation to a row and a column for each irrep.
    pub fn columns(&self) -> Map<Vec<String>> {
        let operations = self.operations.iter().map(|names| names.xyz.clone());
        let mut columns = Vec::with_capacity(1 + self.labels.len());
        columns.push(("operation".to_string(), operations.collect()));
        for (irrep, label) in self.labels.iter().enumerate() {
            let characters = (0..self.operations.len())
                .map(|operation| self.character(irrep, operation).text.clone());
            columns.push((label.to_string(), characters.collect()));
        }
        Map(columns)
    }

    /// A `tabular` that is laid out as [`text`](Self::text) is.
    pub fn latex(&self) -> String {
        let mut headings = Vec::with_capacity(self.columns.len());
        for (column, head) in self.columns.iter().zip(self.heads()) {
            let size = match column.len() {
                1 => String::new(),
                size => size.to_string(),
            };
            let rotation = latex::rotation(&head.rotation);
            headings.push([&size, "\\{", &rotation, "|", &head.translation, "\\}"].concat());
        }
        let labels = self.labels.iter().map(|label| latex::irrep(label));
        let mut out = latex::tabular(&headings, &labels.collect_vec(), |irrep, column| {
            &self.character(irrep, self.columns[column][0]).latex
        });
        if self.is_complex() {
            out += "\nA translation $t$ is $e^{-2\\pi i k\\cdot t}$. ";
            out.extend([CONVENTION, "\n"]);
        }
        out
    }
}

//! The tables of `_hr.dat`, `_tb.dat` and `_r.dat`.
//!
//! After a title, a `_tb.dat` has the cell. Both it and an `_hr.dat` then have the numbers of
//! functions and of lattice vectors R, and the degeneracy of each R, which is the number of
//! equivalent points on the boundary of the Wigner–Seitz supercell. A row `R m n re im` holds
//! ⟨m,0|H|n,R⟩ times that degeneracy. A `_tb.dat` has R before each block, and then r as it has H.

use super::blocks::{Blocks, Element};
use super::rows;
use crate::fortran::Reader;
use itertools::Itertools;
use rustc_hash::FxHashMap;
use seitz_base::{Context, File, Result, ensure};
use seitz_math::Complex64;
use seitz_symmetry::Lattice;
use std::collections::BTreeMap;
use std::ops::Range;

/// Far more points than meet at a corner of any Wigner–Seitz cell.
const MAX_DEGENERACY: usize = 1000;
/// The size of the pieces of an `_hr.dat` that are read side by side. It fits a core's cache.
const PIECE_BYTES: usize = 1 << 17;
/// So many pieces for each thread are held at once.
const PIECES_PER_THREAD: usize = 16;
/// Wannier90's rows have 50 bytes.
const SHORT_ROW_BYTES: usize = 48;

/// What a model's main file holds.
pub enum Table {
    /// Wannier90's own form.
    Full(Box<Operators>),
    /// WannierTools' sparse form.
    Sparse {
        /// The number of functions.
        size: usize,
        /// Both of each conjugate pair, by from, to and cell.
        elements: BTreeMap<(usize, usize, [i64; 3]), Complex64>,
    },
}

/// The operators of a model, already divided by the degeneracies.
pub struct Operators {
    /// In eV.
    pub hamiltonian: Blocks,
    /// The cell of a `_tb.dat`.
    pub lattice: Option<Lattice>,
    /// x, y and z, in Å.
    pub position: Option<[Blocks; 3]>,
    degeneracies: FxHashMap<[i64; 3], f64>,
}

/// Reads an `_hr.dat`, a `_tb.dat` or the sparse form, whichever `file` is.
pub fn read_table(file: &File, context: &Context) -> Result<Table> {
    let name = file.name();
    let text = file.read(File::MAX_BYTES)?;
    refuse_other_files(name, &text)?;

    let reader = &mut Reader::after_title(name, &text);
    let has_cell = reader.words_ahead().count() >= 3;
    let lattice = has_cell.then(|| rows::lattice(reader, 1.0)).transpose()?;
    // No count can exceed the file's length, so a wrong one cannot exhaust memory.
    let first = reader.count("the number of Wannier functions", text.len())?;
    let second = reader.count("the number of lattice vectors", text.len())?;
    if !has_cell && let Some(at_rows) = sparse_rows(*reader, first, &text) {
        return read_sparse(at_rows, first, second, name);
    }
    let size = first;
    if size * size > text.len() {
        return Err(reader.error(format!(
            "the file is too short for {size} functions; is it truncated?"
        )));
    }

    let mut filling = Filling::new(size, read_degeneracies(reader, second, name, context)?);
    if has_cell {
        filling.read_blocks(reader)?;
        filling.operators.lattice = lattice;
        filling
            .operators
            .read_position(reader, CellsListed::BeforeEachBlock)?;
    } else {
        filling.read_rows(reader, context)?;
    }
    Ok(Table::Full(filling.operators.into()))
}

/// Names the files that people give in place of a model's main file.
fn refuse_other_files(name: &str, text: &str) -> Result<()> {
    let wanted = "should be a Wannier90 _hr.dat or _tb.dat";
    ensure!(!text.trim().is_empty(), "{name} is empty");
    ensure!(
        !text.trim_start().starts_with('{'),
        "{name} {wanted}, but is JSON; on the command line, give its content: model=\"$(cat FILE)\""
    );
    let title = text.lines().next().unwrap_or_default();
    ensure!(
        !title.contains("use_ws_distance"),
        "{name} {wanted}, but is a _wsvec.dat; give it as `wsvec`"
    );
    Ok(())
}

/// The degeneracies of `count` lattice vectors.
fn read_degeneracies(
    reader: &mut Reader,
    count: usize,
    name: &str,
    context: &Context,
) -> Result<Vec<f64>> {
    let mut degeneracies = Vec::new();
    for _ in 0..count {
        degeneracies.push(reader.count("a degeneracy", MAX_DEGENERACY)? as f64);
    }
    // Wannier90 and WannierTools both pass over the rest of this line, where typed files often have more.
    if reader.line_has_more() && reader.words_ahead().all(|word| word.parse::<u64>().is_ok()) {
        context.warn(format!(
            "{name} lists more degeneracies than its {count} lattice vectors; the rest are left out"
        ));
        *reader = reader.line_after(0);
    }
    Ok(degeneracies)
}

/// Whether the next line is a row of elements. Degeneracies are all positive integers, and a row
/// has seven fields, of which some may touch.
fn is_at_row(reader: &Reader) -> bool {
    let words = reader.words_ahead().take(8).collect_vec();
    let is_degeneracy = |word: &&str| word.parse::<u64>().is_ok_and(|number| number > 0);
    (5..=7).contains(&words.len()) && !words.iter().all(is_degeneracy)
}

/// Where the rows begin, if the file has the sparse form. That counts its rows, then its functions,
/// and then perhaps its lattice vectors. `reader` is after the second count.
fn sparse_rows<'a>(mut reader: Reader<'a>, first_count: usize, text: &str) -> Option<Reader<'a>> {
    const HEADING_LINES: usize = 4;
    if is_at_row(&reader) {
        return Some(reader);
    }
    let has_third_count =
        reader.words_ahead().count() == 1 && reader.integer("", 1..=i64::MAX).is_ok();
    if !(has_third_count && is_at_row(&reader)) {
        return None;
    }
    // A full file with one R looks the same so far, but has the square of its first count as rows.
    let rows = text
        .lines()
        .skip(HEADING_LINES)
        .filter(|line| !line.trim().is_empty())
        .count();
    (first_count > 1 && rows == first_count).then_some(reader)
}

/// The `row_count` rows of the sparse form, which has `size` functions.
fn read_sparse(mut reader: Reader, row_count: usize, size: usize, name: &str) -> Result<Table> {
    let mut elements = BTreeMap::new();
    for _ in 0..row_count {
        let Element {
            from,
            to,
            cell,
            amplitude,
        } = rows::element(&mut reader, size)?;
        *elements.entry((from, to, cell)).or_default() += amplitude;
    }
    if reader.has_more() {
        return Err(reader.error(format!(
            "there are more than the {row_count} rows that the heading of this sparse form counts"
        )));
    }
    for (&(from, to, cell), &amplitude) in &elements {
        let partner = elements
            .get(&(to, from, cell.map(|n| -n)))
            .copied()
            .unwrap_or_default();
        Element {
            from,
            to,
            cell,
            amplitude,
        }
        .check_against(partner, name)?;
    }
    Ok(Table::Sparse { size, elements })
}

/// The rows in one piece of an `_hr.dat`.
struct Piece {
    /// The offset of its first word, if it has one.
    start: Option<usize>,
    /// Each row, with the offset after it.
    rows: Vec<(Element, usize)>,
    /// The fault that ended it early, if any.
    outcome: Result<()>,
}

impl Piece {
    /// Reads the rows that begin before the offset `end`.
    fn read(mut reader: Reader, end: usize, size: usize) -> Self {
        let start = reader.has_more().then_some(reader.offset());
        let mut rows = Vec::with_capacity(PIECE_BYTES / SHORT_ROW_BYTES);
        let outcome = Self::read_into(&mut rows, reader, end, size);
        Self {
            start,
            rows,
            outcome,
        }
    }

    fn read_into(
        rows: &mut Vec<(Element, usize)>,
        mut reader: Reader,
        end: usize,
        size: usize,
    ) -> Result<()> {
        // All rows of a block begin with the same R, which is read once.
        let mut cell = [0; 3];
        let mut spelling: Option<Range<usize>> = None;
        while reader.has_more() && reader.offset() < end {
            if !spelling
                .clone()
                .is_some_and(|earlier| reader.take_repeat(earlier))
            {
                let from = reader.offset();
                cell = rows::cell(&mut reader)?;
                spelling = Some(from..reader.offset());
            }
            let element = rows::element_in(&mut reader, cell, size)?;
            rows.push((element, reader.offset()));
        }
        Ok(())
    }
}

/// Gathers the rows of H into blocks, which must come whole and one after another.
struct Filling {
    /// With the blocks that are complete.
    operators: Operators,
    /// For each block, in the file's order.
    degeneracies: Vec<f64>,
    /// The block that is being filled: its cell, its elements, and which of them were given.
    cell: [i64; 3],
    block: Vec<Complex64>,
    is_given: Vec<bool>,
    rows_in_block: usize,
}

impl Filling {
    fn new(size: usize, degeneracies: Vec<f64>) -> Self {
        let operators = Operators {
            hamiltonian: Blocks::new(size),
            lattice: None,
            position: None,
            degeneracies: FxHashMap::default(),
        };
        let is_given = vec![false; size * size];
        Self {
            operators,
            degeneracies,
            cell: [0; 3],
            block: Vec::new(),
            is_given,
            rows_in_block: 0,
        }
    }

    /// Takes the next row. An error is put on the line of `reader`.
    #[inline]
    fn add(&mut self, element: Element, reader: &Reader) -> Result<()> {
        let Element {
            from,
            to,
            cell,
            amplitude,
        } = element;
        let size = self.operators.hamiltonian.size;
        let complete_blocks = &mut self.operators.degeneracies;
        let Some(&degeneracy) = self.degeneracies.get(complete_blocks.len()) else {
            return Err(reader.error(too_long(self.degeneracies.len(), size)));
        };
        if self.rows_in_block == 0 {
            self.cell = cell;
            self.block = vec![Complex64::ZERO; size * size];
            self.is_given.fill(complete_blocks.contains_key(&cell));
        } else if cell != self.cell {
            let fault = format!(
                "the rows of R = {:?} end early: each R has {}",
                self.cell,
                size * size
            );
            return Err(reader.error(fault));
        }

        let index = from * size + to;
        if self.is_given[index] {
            let fault = format!(
                "the element ({}, {}) at R = {cell:?} is given twice",
                from + 1,
                to + 1
            );
            return Err(reader.error(fault));
        }
        self.is_given[index] = true;
        self.block[index] = amplitude / degeneracy;
        self.rows_in_block += 1;

        if self.rows_in_block == size * size {
            self.rows_in_block = 0;
            complete_blocks.insert(cell, degeneracy);
            self.operators
                .hamiltonian
                .by_cell
                .insert(cell, std::mem::take(&mut self.block));
        }
        Ok(())
    }

    /// Reads H from a `_tb.dat`.
    fn read_blocks(&mut self, reader: &mut Reader) -> Result<()> {
        let size = self.operators.hamiltonian.size;
        for _ in 0..self.degeneracies.len() {
            let cell = rows::cell(reader)?;
            for _ in 0..size * size {
                let element = rows::element_in(reader, cell, size)?;
                self.add(element, reader)?;
            }
        }
        Ok(())
    }

    /// Reads the rest of an `_hr.dat`. Its pieces are parsed side by side, and then taken in order.
    fn read_rows(&mut self, reader: &mut Reader, context: &Context) -> Result<()> {
        let size = self.operators.hamiltonian.size;
        while reader.has_more() {
            context.check_cancelled()?;
            let starts =
                std::iter::successors(Some(*reader), |start| Some(start.line_after(PIECE_BYTES)));
            let bounds = starts
                .tuple_windows()
                .take(PIECES_PER_THREAD * context.threads())
                .collect();
            let read = |(start, end): (Reader, Reader)| Ok(Piece::read(start, end.offset(), size));
            for piece in context.map_each(bounds, read)? {
                // A row that is broken over two lines puts the next piece out of step. The next
                // round then begins where that row ended.
                if piece.start != reader.has_more().then_some(reader.offset()) {
                    break;
                }
                for (element, end) in piece.rows {
                    reader.move_to(end);
                    self.add(element, reader)?;
                }
                piece.outcome?;
            }
        }
        if self.operators.degeneracies.len() < self.degeneracies.len() {
            return Err(reader
                .error("the file ends before the rows that its heading counts; is it truncated?"));
        }
        Ok(())
    }
}

/// The fault of a file that goes on after its last block.
fn too_long(cells: usize, size: usize) -> String {
    format!(
        "there is more than the {cells} lattice vectors of {size} functions that the heading counts"
    )
}

/// Where a table of r has its lattice vectors.
#[derive(PartialEq)]
enum CellsListed {
    OnEachRow,
    BeforeEachBlock,
}

impl Operators {
    /// Takes the position operator from an `_r.dat`.
    pub fn add_position(&mut self, file: &File) -> Result<()> {
        let text = file.read(File::MAX_BYTES)?;
        let size = self.hamiltonian.size as i64;
        let cells = self.degeneracies.len() as i64;
        let reader = &mut Reader::after_title(file.name(), &text);
        reader.integer("the model's number of Wannier functions", size..=size)?;
        // Wannier90 2 leaves this count out.
        if reader.words_ahead().count() == 1 {
            reader.integer("the model's number of lattice vectors", cells..=cells)?;
        }
        self.read_position(reader, CellsListed::OnEachRow)
    }

    /// Reads the rest of a file as rows `m n x y z`, with each component complex.
    fn read_position(&mut self, reader: &mut Reader, layout: CellsListed) -> Result<()> {
        let size = self.hamiltonian.size;
        let cells = self.degeneracies.len();
        let mut position = [(); 3].map(|_| Blocks::new(size));
        let mut cell = [0; 3];
        for row in 0..cells * size * size {
            if layout == CellsListed::OnEachRow || row % (size * size) == 0 {
                cell = rows::cell(reader)?;
            }
            let (from, to) = rows::pair(reader, size)?;
            let Some(degeneracy) = self.degeneracies.get(&cell) else {
                return Err(reader.error(format!("the Hamiltonian has no R = {cell:?}")));
            };
            for component in &mut position {
                *component.entry(from, to, cell) = reader.complex("a position")? / degeneracy;
            }
        }
        if reader.has_more() {
            return Err(reader.error(too_long(cells, size)));
        }
        self.position = Some(position);
        Ok(())
    }

    /// H, and then any components of r.
    pub fn each_mut(&mut self) -> impl Iterator<Item = &mut Blocks> {
        [&mut self.hamiltonian]
            .into_iter()
            .chain(self.position.iter_mut().flatten())
    }

    /// The largest element of H on the boundary of the Wigner–Seitz supercell, in eV. These are the
    /// elements that a `_wsvec.dat` moves. A file without degeneracies has no such boundary.
    pub fn largest_on_boundary(&self) -> f64 {
        let mut largest = 0.0f64;
        for (cell, &degeneracy) in self
            .degeneracies
            .iter()
            .filter(|(_, degeneracy)| **degeneracy > 1.0)
        {
            for amplitude in self.hamiltonian.by_cell.get(cell).into_iter().flatten() {
                largest = largest.max(degeneracy * amplitude.norm_sqr().sqrt());
            }
        }
        largest
    }
}

//! The tables of `_hr.dat`, `_tb.dat`, `_r.dat` and `_wsvec.dat`.
//!
//! A row `R m n re im` holds ⟨m,0|H|n,R⟩ times the degeneracy of R, with orbitals counted from 1.

use super::blocks::{Blocks, check_pair};
use super::words::Words;
use crate::Hopping;
use crate::model::{Elements, MAX_NUMBERS};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use seitz_base::{Context, File, Result, bail, ensure};
use seitz_math::{Complex64, fixed};
use seitz_symmetry::Lattice;

/// What the model's main file holds.
pub enum Table {
    Full(Box<Full>),
    /// WannierTools' sparse form: the number of orbitals, and the elements.
    Sparse(usize, Elements),
}

pub struct Full {
    pub hamiltonian: Blocks,
    pub lattice: Option<Lattice>,
    pub position: Option<[Blocks; 3]>,
    degeneracies: FxHashMap<[i64; 3], f64>,
}

/// Gathers rows into blocks, which must come whole and in turn.
struct Filling<'a> {
    full: Full,
    degeneracies: &'a [f64],
    cell: [i64; 3],
    block: Vec<Complex64>,
    seen: Vec<bool>,
    rows: usize,
}

impl Filling<'_> {
    #[inline]
    fn add(
        &mut self,
        Hopping {
            from,
            to,
            cell,
            amplitude,
        }: Hopping,
    ) -> std::result::Result<(), String> {
        let size = self.full.hamiltonian.size;
        let count = self.degeneracies.len();
        let Some(&degeneracy) = self.degeneracies.get(self.full.degeneracies.len()) else {
            return Err(format!(
                "there is more than the {count} lattice vectors of {size} functions that the heading counts"
            ));
        };
        if self.rows == 0 {
            (self.cell, self.block) = (cell, vec![Complex64::ZERO; size * size]);
            self.seen.fill(self.full.degeneracies.contains_key(&cell));
        } else if cell != self.cell {
            return Err(format!(
                "the rows of R = {:?} end early: each R has {}",
                self.cell,
                size * size
            ));
        }
        if std::mem::replace(&mut self.seen[from * size + to], true) {
            return Err(format!(
                "the element ({}, {}) at R = {cell:?} is given twice",
                from + 1,
                to + 1
            ));
        }
        (self.block[from * size + to], self.rows) = (amplitude / degeneracy, self.rows + 1);
        if self.rows == size * size {
            self.rows = 0;
            self.full.degeneracies.insert(cell, degeneracy);
            self.full
                .hamiltonian
                .by_cell
                .insert(cell, std::mem::take(&mut self.block));
        }
        Ok(())
    }

    /// Reads all the rows that are left, in pieces side by side.
    fn add_rest(&mut self, words: &mut Words, context: &Context) -> Result<()> {
        const PIECE_BYTES: usize = 1 << 17;
        let size = self.full.hamiltonian.size;
        while words.more() {
            context.check_cancelled()?;
            let starts =
                std::iter::successors(Some(*words), |start| Some(start.line_after(PIECE_BYTES)));
            let piece = |(mut words, end): (Words<'_>, Words<'_>)| {
                let mut rows = Vec::with_capacity(PIECE_BYTES / 48);
                let start = words.more().then_some(words.at);
                while words.more() && words.at < end.at {
                    match row(&mut words, size) {
                        Ok(row) => rows.push((row, words.at)),
                        Err(why) => return Ok((start, rows, Err(why))),
                    }
                }
                Ok((start, rows, Ok(())))
            };
            let pieces = starts
                .tuple_windows()
                .take(16 * context.threads())
                .collect();
            for (start, rows, outcome) in context.map_each(pieces, piece)? {
                // A row that is broken over two lines may have put a piece out of step.
                if start != words.more().then_some(words.at) {
                    break;
                }
                for (row, end) in rows {
                    words.at = end;
                    self.add(row).map_err(|why| words.error(why))?;
                }
                outcome?;
            }
        }
        Ok(())
    }
}

#[inline]
fn row(words: &mut Words, size: usize) -> Result<Hopping> {
    let cell = words.cell()?;
    let (from, to) = words.pair(size)?;
    Ok(Hopping {
        from,
        to,
        cell,
        amplitude: words.complex("an amplitude")?,
    })
}

/// Whether the next line is a row of elements, and not of degeneracies.
fn at_row(words: &Words) -> bool {
    let line = words.ahead().take(8).collect_vec();
    (5..=7).contains(&line.len())
        && line
            .iter()
            .any(|word| !word.parse::<u64>().is_ok_and(|number| number > 0))
}

pub fn read(file: &File, context: &Context) -> Result<Table> {
    let name = file.name();
    let text = file.read(File::MAX_BYTES)?;
    ensure!(!text.trim().is_empty(), "{name} is empty");
    let others = [
        (
            text.trim_start().starts_with('{'),
            "JSON; on the command line, give its content: model=\"$(cat FILE)\"",
        ),
        (
            text.lines()
                .take(1)
                .any(|title| title.contains("use_ws_distance")),
            "a _wsvec.dat; give it as `wsvec`",
        ),
    ];
    if let Some((_, what)) = others.iter().find(|(is, _)| *is) {
        bail!("{name} should be a Wannier90 _hr.dat or _tb.dat, but is {what}");
    }
    let mut words = Words::after_title(name, &text);
    let lattice = (words.ahead().nth(2).is_some())
        .then(|| words.lattice(1.0))
        .transpose()?;
    // No count can exceed the file's length, so a wrong one cannot exhaust memory.
    let size = words.integer("the number of Wannier functions", 1..=text.len() as i64)? as usize;
    let count = words.integer("the number of lattice vectors", 1..=text.len() as i64)? as usize;
    let mut third = words;
    let has_third =
        third.ahead().count() == 1 && third.integer("", 1..=i64::MAX).is_ok() && at_row(&third);
    let counts_rows = || {
        size == text
            .lines()
            .skip(4)
            .filter(|line| !line.trim().is_empty())
            .count()
    };
    if lattice.is_none() && (at_row(&words) || has_third && size > 1 && counts_rows()) {
        return sparse(if has_third { third } else { words }, size, count, name);
    }
    if size * size > text.len() {
        return Err(words.error(format!(
            "the file is too short for {size} functions; is it truncated?"
        )));
    }
    let degeneracies =
        (0..count).map(|_| words.integer("a degeneracy", 1..=1000).map(|n| n as f64));
    let degeneracies: Vec<_> = degeneracies.try_collect()?;
    // Wannier90 and WannierTools both pass over the rest of this line, where typed files often have more.
    let mut rest = words;
    if rest.more()
        && rest.at < words.line_after(0).at
        && rest.ahead().all(|word| word.parse::<u64>().is_ok())
    {
        context.warn(format!(
            "{name} lists more degeneracies than its {count} lattice vectors; the rest are left out"
        ));
        words = words.line_after(0);
    }
    let full = Full {
        hamiltonian: Blocks::new(size),
        lattice,
        position: None,
        degeneracies: FxHashMap::default(),
    };
    let seen = vec![false; size * size];
    let mut filling = Filling {
        full,
        degeneracies: &degeneracies,
        cell: [0; 3],
        block: Vec::new(),
        seen,
        rows: 0,
    };
    if filling.full.lattice.is_none() {
        filling.add_rest(&mut words, context)?;
        let short = || {
            words.error("the file ends before the rows that its heading counts; is it truncated?")
        };
        return (filling.full.degeneracies.len() == count)
            .then_some(Table::Full(filling.full.into()))
            .ok_or_else(short);
    }
    for _ in 0..count {
        let cell = words.cell()?;
        for _ in 0..size * size {
            let (from, to) = words.pair(size)?;
            let amplitude = words.complex("an amplitude")?;
            filling
                .add(Hopping {
                    from,
                    to,
                    cell,
                    amplitude,
                })
                .map_err(|why| words.error(why))?;
        }
    }
    filling.full.read_position(words, false)?;
    Ok(Table::Full(filling.full.into()))
}

fn sparse(mut words: Words, rows: usize, size: usize, name: &str) -> Result<Table> {
    let mut elements = Elements::new();
    for _ in 0..rows {
        let term = row(&mut words, size)?;
        *elements.entry(term.key()).or_default() += term.amplitude;
    }
    if words.more() {
        return Err(words.error(format!(
            "there are more than the {rows} rows that the heading of this sparse form counts"
        )));
    }
    for (&(from, to, cell), &amplitude) in &elements {
        let term = Hopping {
            from,
            to,
            cell,
            amplitude,
        };
        check_pair(
            &term,
            elements
                .get(&term.conjugate().key())
                .copied()
                .unwrap_or_default(),
            name,
        )?;
    }
    Ok(Table::Sparse(size, elements))
}

impl Full {
    /// An `_r.dat` has the cell on each row, and a `_tb.dat` before each block.
    fn read_position(&mut self, mut words: Words, on_each_row: bool) -> Result<()> {
        let size = self.hamiltonian.size;
        let count = self.degeneracies.len();
        let mut position = [(); 3].map(|_| Blocks::new(size));
        let mut cell = [0; 3];
        for index in 0..count * size * size {
            if on_each_row || index % (size * size) == 0 {
                cell = words.cell()?;
            }
            let (from, to) = words.pair(size)?;
            let unknown = || words.error(format!("the Hamiltonian has no R = {cell:?}"));
            let degeneracy = self.degeneracies.get(&cell).ok_or_else(unknown)?;
            for component in &mut position {
                *component.entry(from, to, cell) = words.complex("a position")? / degeneracy;
            }
        }
        if words.more() {
            let message = format!(
                "there is more than the {count} lattice vectors of {size} functions that the heading counts"
            );
            return Err(words.error(message));
        }
        self.position = Some(position);
        Ok(())
    }

    /// Takes the position operator from an `_r.dat`.
    pub fn add_position(&mut self, file: &File) -> Result<()> {
        let text = file.read(File::MAX_BYTES)?;
        let size = self.hamiltonian.size as i64;
        let count = self.degeneracies.len() as i64;
        let mut words = Words::after_title(file.name(), &text);
        words.integer("the model's number of Wannier functions", size..=size)?;
        // Wannier90 2 leaves this count out.
        if words.ahead().count() == 1 {
            words.integer("the model's number of lattice vectors", count..=count)?;
        }
        self.read_position(words, true)
    }

    /// Shares each element equally among its shortest images R + T, as a `_wsvec.dat` lists them.
    pub fn spread(&mut self, file: &File) -> Result<()> {
        let text = file.read(File::MAX_BYTES)?;
        let size = self.hamiltonian.size;
        let mut words = Words::after_title(file.name(), &text);
        let mut left: FxHashMap<_, _> = self
            .hamiltonian
            .by_cell
            .keys()
            .map(|cell| (*cell, vec![true; size * size]))
            .collect();
        let rows = left.len() * size * size;
        let parts = [&mut self.hamiltonian]
            .into_iter()
            .chain(self.position.iter_mut().flatten());
        let mut parts = parts
            .map(|part| (std::mem::replace(part, Blocks::new(size)), part))
            .collect_vec();
        for _ in 0..rows {
            let cell = words.cell()?;
            let (from, to) = words.pair(size)?;
            if !left
                .get_mut(&cell)
                .is_some_and(|left| std::mem::take(&mut left[from * size + to]))
            {
                let m = from + 1;
                let n = to + 1;
                return Err(words.error(format!(
                    "the element ({m}, {n}) at R = {cell:?} is repeated, or is not in the model's file"
                )));
            }
            let images = words.integer("the number of images", 1..=1000)?;
            for _ in 0..images {
                let image = fixed::add(&cell, &words.cell()?);
                for (given, shared) in &mut parts {
                    *shared.entry(from, to, image) += *given.entry(from, to, cell) / images as f64;
                }
            }
            ensure!(
                parts[0].1.by_cell.len() * size * size <= MAX_NUMBERS / 2,
                "{} reaches too many cells",
                file.name()
            );
        }
        if words.more() {
            Err(words.error("there are more elements than in the model's file"))
        } else {
            Ok(())
        }
    }
}

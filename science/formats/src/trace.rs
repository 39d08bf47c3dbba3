//! The trace.txt of vasp2trace and IrRep: the characters of a DFT run's levels.

use seitz_base::{Error, File, Result, ensure};
use seitz_math::Complex64;
use seitz_math::fixed::Matrix;
use seitz_symmetry::search::FoundOperation;

/// More than any cell has, with its centrings and time reversal.
const MAX_OPERATIONS: usize = 384;
const MAX_COUNT: usize = 1_000_000;

/// The levels at one k.
#[derive(Clone, Debug)]
pub struct TracePoint {
    /// Dual to the run's cell.
    pub k: [f64; 3],
    /// The operations that keep it, counted from 0.
    pub operations: Vec<usize>,
    /// From the lowest: each level's number of bands, and its character for each of those operations.
    pub levels: Vec<(usize, Vec<Complex64>)>,
}

/// A translation t is represented by exp(−2πi k·t).
#[derive(Clone, Debug)]
pub struct Trace {
    /// The number of bands that the file says it has; a last level may reach beyond it.
    pub bands: usize,
    pub spinor: bool,
    /// In the run's cell, each with the matrix that it was given on a spin.
    pub operations: Vec<(FoundOperation, Matrix<Complex64, 2>)>,
    pub points: Vec<TracePoint>,
}

/// The numbers of a file, each with its line.
struct Numbers(std::iter::Peekable<std::vec::IntoIter<(usize, f64)>>);

impl Numbers {
    fn of(text: &str) -> Result<Self> {
        let mut numbers = Vec::new();
        for (line, words) in (1..).zip(text.lines()) {
            // Fortran's fixed widths leave no space before a minus sign.
            let spaced = words
                .replace('-', " -")
                .replace(['D', 'd', 'E'], "e")
                .replace("e -", "e-");
            for word in spaced.split_whitespace() {
                let number = word.parse().ok().filter(|number: &f64| number.abs() < 1e9);
                numbers.push((
                    line,
                    number.ok_or_else(|| {
                        Error::new(format!("line {line}: `{word:.20}` is not a number"))
                    })?,
                ));
            }
        }
        Ok(Self(numbers.into_iter().peekable()))
    }

    fn next(&mut self, what: &str) -> Result<(usize, f64)> {
        self.0
            .next()
            .ok_or_else(|| Error::new(format!("it ends before {what}")))
    }

    fn whole(&mut self, what: &str, least: usize, most: usize) -> Result<usize> {
        let (line, number) = self.next(what)?;
        let fits = number.fract() == 0.0 && (least as f64..=most as f64).contains(&number);
        ensure!(
            fits,
            "line {line}: {what} must be a whole number from {least} to {most}, not {number}"
        );
        Ok(number as usize)
    }

    /// Nine entries of W and three of w; then perhaps eight for the spin, and −1 for time reversal.
    fn operation(&mut self, spinor: bool) -> Result<(FoundOperation, Matrix<Complex64, 2>)> {
        let (line, first) = self.next("its operations")?;
        let rest = std::iter::from_fn(|| self.0.next_if(|(other, _)| *other == line))
            .map(|(_, number)| number);
        let row: Vec<_> = [first].into_iter().chain(rest).collect();
        let is_whole = row
            .iter()
            .take(9)
            .all(|entry| entry.fract() == 0.0 && entry.abs() <= 100.0);
        ensure!(
            is_whole && matches!((row.len(), spinor), (12 | 13, false) | (20 | 21, _)),
            "line {line}: an operation has nine integers and a translation, and with spin–orbit coupling eight numbers more"
        );
        let operation = FoundOperation {
            rotation: [0, 1, 2].map(|i| [0, 1, 2].map(|j| row[3 * i + j] as i64)),
            translation: [9, 10, 11].map(|at| row[at]),
            antiunitary: row.len() % 2 == 1 && row[row.len() - 1] < 0.0,
        };
        let entry = |at: usize| {
            row.get(at..at + 2)
                .map_or(Complex64::ZERO, |parts| Complex64::new(parts[0], parts[1]))
        };
        Ok((
            operation,
            [[12, 14], [16, 18]].map(|places| places.map(entry)),
        ))
    }

    fn point(&mut self, k: [f64; 3], bands: usize, most: usize) -> Result<TracePoint> {
        let count = self.whole("the order of a little group", 1, most)?;
        let operations = (0..count)
            .map(|_| Ok(self.whole("an operation's number", 1, most)? - 1))
            .collect::<Result<_>>()?;
        let mut levels = Vec::new();
        let mut next = 1;
        while next <= bands {
            self.whole("a level's first band", next, next)?;
            let size = self.whole("a level's degeneracy", 1, MAX_COUNT)?;
            self.next("a level's energy")?;
            let mut character = || {
                Ok(Complex64::new(
                    self.next("a character")?.1,
                    self.next("a character")?.1,
                ))
            };
            levels.push((
                size,
                (0..count).map(|_| character()).collect::<Result<_>>()?,
            ));
            next += size;
        }
        Ok(TracePoint {
            k,
            operations,
            levels,
        })
    }
}

impl Trace {
    pub fn read(file: &File) -> Result<Self> {
        /// Thousands of bands take a few megabytes.
        const MAX_BYTES: usize = 128 << 20;
        let read = |text: &str| {
            let mut numbers = Numbers::of(text)?;
            let bands = numbers.whole("the number of bands", 1, MAX_COUNT)?;
            let spinor = numbers.whole("the flag for spin–orbit coupling", 0, 1)? == 1;
            let count = numbers.whole("the number of operations", 1, MAX_OPERATIONS)?;
            let operations = (0..count)
                .map(|_| numbers.operation(spinor))
                .collect::<Result<_>>()?;
            let listed = numbers.whole("the number of k", 1, MAX_COUNT)?;
            let mut k = || {
                Ok([
                    numbers.next("a k")?.1,
                    numbers.next("a k")?.1,
                    numbers.next("a k")?.1,
                ])
            };
            let places = (0..listed).map(|_| k()).collect::<Result<Vec<_>>>()?;
            let points = places
                .into_iter()
                .map(|k| numbers.point(k, bands, count))
                .collect::<Result<_>>()?;
            Ok(Self {
                bands,
                spinor,
                operations,
                points,
            })
        };
        read(&file.read(MAX_BYTES)?)
            .map_err(|why: Error| Error::new(format!("{}: {why}", file.name())))
    }
}

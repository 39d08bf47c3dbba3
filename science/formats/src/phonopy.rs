//! The eigenvectors in phonopy's band.yaml, mesh.yaml and qpoints.yaml.

use saphyr_parser::{Event, Parser};
use seitz_base::{Error, File, Result, ensure};
use seitz_math::Complex64;
use seitz_symmetry::{Lattice, Structure};

/// The phonons at one wavevector.
#[derive(Clone, Debug, Default)]
pub struct PhononPoint {
    /// Dual to the primitive cell.
    pub q: Vec<f64>,
    /// Each band's frequency, and its eigenvector on each atom.
    pub bands: Vec<(f64, Vec<[Complex64; 3]>)>,
}

/// What one of phonopy's files holds.
#[derive(Clone, Debug)]
pub struct Phonons {
    /// The primitive cell, which qpoints.yaml may lack.
    pub structure: Option<Structure>,
    pub points: Vec<PhononPoint>,
}

/// The numbers and names of the file, in the order that it has them.
#[derive(Default)]
struct Gathered {
    lattice: Vec<f64>,
    symbols: Vec<String>,
    coordinates: Vec<f64>,
    /// For each point: q, its frequencies and its eigenvectors' parts.
    points: Vec<[Vec<f64>; 3]>,
}

impl Gathered {
    /// Takes a scalar that lies under these keys.
    fn take(&mut self, keys: &[&str], text: &str) -> Option<()> {
        let list = match keys {
            ["lattice"] => &mut self.lattice,
            ["points", "symbol"] => {
                self.symbols.push(text.into());
                return Some(());
            }
            ["points", "coordinates"] => &mut self.coordinates,
            ["phonon", "q-position"] => {
                if self.points.last().is_none_or(|[q, ..]| q.len() == 3) {
                    self.points.push(Default::default());
                }
                &mut self.points.last_mut()?[0]
            }
            ["phonon", "band", "frequency"] => &mut self.points.last_mut()?[1],
            ["phonon", "band", "eigenvector"] => &mut self.points.last_mut()?[2],
            _ => return Some(()),
        };
        list.push(
            text.parse()
                .ok()
                .filter(|number: &f64| number.is_finite())?,
        );
        Some(())
    }

    /// The file may hold gigabytes, so no tree of it is built.
    fn read(text: &str) -> Result<Self> {
        /// Phonopy's files have seven levels.
        const MAX_DEPTH: usize = 32;
        // For each open mapping, the key whose value is being read; a sequence has no keys.
        let mut gathered = Self::default();
        let mut open = Vec::<Option<Option<String>>>::new();
        for event in Parser::new_from_str(text) {
            let (event, span) = event?;
            match (event, open.last_mut()) {
                (Event::MappingStart(..), _) => open.push(Some(None)),
                (Event::SequenceStart(..), _) => open.push(None),
                (Event::Scalar(name, ..), Some(Some(key @ None))) => *key = Some(name.into_owned()),
                (Event::MappingEnd | Event::SequenceEnd, _) => {
                    open.pop();
                    open.last_mut()
                        .into_iter()
                        .flatten()
                        .for_each(|key| *key = None);
                }
                (Event::Scalar(text, ..), _) => {
                    let keys: Vec<_> = open
                        .iter()
                        .flatten()
                        .flatten()
                        .map(String::as_str)
                        .collect();
                    let fault = || {
                        Error::new(format!(
                            "line {}: `{text}` is no number of a phonon",
                            span.start.line()
                        ))
                    };
                    gathered.take(&keys, &text).ok_or_else(fault)?;
                    open.last_mut()
                        .into_iter()
                        .flatten()
                        .for_each(|key| *key = None);
                }
                _ => {}
            }
            ensure!(
                open.len() <= MAX_DEPTH,
                "it is nested deeper than any file of phonopy's"
            );
        }
        Ok(gathered)
    }
}

fn point(at: usize, [q, frequencies, parts]: [Vec<f64>; 3]) -> Result<PhononPoint> {
    let count = frequencies.len();
    ensure!(
        count == 0 || !parts.is_empty(),
        "it has no eigenvectors; run phonopy with --eigvecs"
    );
    ensure!(
        q.len() == 3 && count > 0 && count % 3 == 0 && parts.len() == 2 * count * count,
        "the point {at}, counted from 0, is cut short"
    );
    let on_atom = |six: &[f64]| [0, 2, 4].map(|at| Complex64::new(six[at], six[at + 1]));
    let vectors = parts
        .chunks(2 * count)
        .map(|band| band.chunks(6).map(on_atom).collect());
    Ok(PhononPoint {
        q,
        bands: frequencies.into_iter().zip(vectors).collect(),
    })
}

impl Phonons {
    pub fn read(file: &File) -> Result<Self> {
        let read = |text: &str| {
            ensure!(
                !file.bytes().starts_with(b"\x89HDF"),
                "it is HDF5; run phonopy without --hdf5"
            );
            let Gathered {
                lattice,
                symbols,
                coordinates,
                points,
            } = Gathered::read(text)?;
            ensure!(
                !points.is_empty(),
                "it has no phonons; give phonopy's band.yaml, mesh.yaml or qpoints.yaml"
            );
            let rows = |numbers: &[f64]| numbers.chunks(3).map(Vec::from).collect();
            let crystal = || {
                Structure::new(
                    Lattice::new(rows(&lattice))?,
                    rows(&coordinates),
                    symbols,
                    None,
                )
            };
            let points = points
                .into_iter()
                .enumerate()
                .map(|(at, numbers)| point(at, numbers))
                .collect::<Result<_>>()?;
            Ok(Self {
                structure: (!coordinates.is_empty()).then(crystal).transpose()?,
                points,
            })
        };
        read(&file.read(File::MAX_BYTES)?)
            .map_err(|why| Error::new(format!("{}: {why}", file.name())))
    }
}

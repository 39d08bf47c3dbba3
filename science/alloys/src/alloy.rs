//! A parent structure with the occupants that its sites may have, and arrangements of them as short codes.

use itertools::{Itertools, iproduct};
use seitz_base::{Result, ensure};
use seitz_math::fixed::{self, Matrix};
use seitz_math::normal_form::hermite_small;
use seitz_math::rows::Rows;
use seitz_symmetry::{Moments, Structure, supercell};
use std::ops::Range;

/// The species of an empty site.
pub const VACANCY: &str = "vacancy";
/// Each translation's permutation is kept, so memory grows with the square of this.
pub const MAX_SITES: usize = 4096;
/// The words of all the codes and counts of one result: about 500 MB.
pub const MAX_WORDS: usize = 60_000_000;
/// The bits of a word of a code, which is stored as a signed integer.
const WORD_BITS: usize = 63;

/// What may stand on a site.
#[derive(Clone, Debug, PartialEq)]
pub struct Occupant {
    pub species: String,
    pub moment: f64,
}

/// All that is needed to turn a code into a structure.
#[derive(Clone, Debug)]
pub struct Alloy {
    pub parent: Structure,
    /// Each sublattice's atoms of the parent, and their possible occupants. Other atoms stay as they are.
    pub sublattices: Vec<(Vec<usize>, Vec<Occupant>)>,
    pub supercells: Vec<Rows<i64>>,
}

/// Arrangements by column, since there may be millions.
#[derive(Clone, Debug, Default)]
pub struct Arrangements {
    /// Each one's place in [`Alloy::supercells`].
    pub supercell: Vec<i64>,
    /// For each, [`Alloy::words`] words that hold every site's occupant.
    pub codes: Vec<i64>,
    /// For each, how many there are of each of [`Alloy::species`].
    pub counts: Vec<i64>,
}

impl Arrangements {
    pub fn count(&self) -> usize {
        self.supercell.len()
    }
}

/// The sites of one supercell that may change, sublattice by sublattice.
pub struct Layout {
    /// Each is an atom of the parent and a cell.
    pub sites: Vec<(usize, [i64; 3])>,
    /// Each site's place among the atoms of the supercell.
    pub atoms: Vec<usize>,
    pub sublattices: Vec<Range<usize>>,
    pub matrix: Matrix<i64>,
}

impl Occupant {
    pub fn plain(species: &str) -> Self {
        Self {
            species: species.into(),
            moment: 0.0,
        }
    }
}

impl Alloy {
    /// The species that the sublattices may have.
    pub fn species(&self) -> Vec<&str> {
        self.sublattices
            .iter()
            .flat_map(|(_, occupants)| occupants)
            .map(|one| one.species.as_str())
            .unique()
            .collect()
    }

    /// How many sites of one cell may change.
    pub fn sites_in_cell(&self) -> usize {
        self.sublattices.iter().map(|(atoms, _)| atoms.len()).sum()
    }

    fn bits(&self) -> usize {
        let most = self
            .sublattices
            .iter()
            .map(|(_, occupants)| occupants.len())
            .max()
            .unwrap_or(0);
        most.max(2).next_power_of_two().ilog2() as usize
    }

    /// The words of a code, for supercells of up to so many cells.
    pub fn words(&self, cells: usize) -> usize {
        (cells * self.sites_in_cell())
            .div_ceil(WORD_BITS / self.bits())
            .max(1)
    }

    pub fn layout(&self, place: usize) -> Result<Layout> {
        let count = self.parent.lattice.cells_in(&self.supercells[place])? as usize;
        let total = count.saturating_mul(self.sites_in_cell());
        ensure!(
            total <= MAX_SITES,
            "the supercell has {total} sites that may change, more than the limit of {MAX_SITES}"
        );
        let matrix = fixed::padded(&self.supercells[place]);
        // The order of `supercell`.
        let hnf = hermite_small(matrix);
        let cells = iproduct!(0..hnf[0][0], 0..hnf[1][1], 0..hnf[2][2])
            .map(<[i64; 3]>::from)
            .enumerate();
        let all = iproduct!(self.sublattices.iter().flat_map(|(atoms, _)| atoms), cells);
        let (sites, atoms) = all
            .map(|(&atom, (number, cell))| ((atom, cell), atom * count + number))
            .unzip();
        let start = |at: usize| {
            count
                * self.sublattices[..at]
                    .iter()
                    .map(|(atoms, _)| atoms.len())
                    .sum::<usize>()
        };
        Ok(Layout {
            sites,
            atoms,
            sublattices: (0..self.sublattices.len())
                .map(|at| start(at)..start(at + 1))
                .collect(),
            matrix,
        })
    }

    /// Appends the code of each site's occupant, as its place in its sublattice's list.
    pub fn encode(&self, occupants: &[u8], words: usize, codes: &mut Vec<i64>) {
        let bits = self.bits();
        let end = codes.len() + words;
        codes.extend(occupants.chunks(WORD_BITS / bits).map(|some| {
            some.iter()
                .rev()
                .fold(0, |word, &one| word << bits | i64::from(one))
        }));
        codes.resize(end, 0);
    }

    /// Each site of a layout with its occupant.
    pub fn decode<'a>(&'a self, layout: &Layout, code: &[i64]) -> Result<Vec<&'a Occupant>> {
        let bits = self.bits();
        let per_word = WORD_BITS / self.bits();
        let sites = layout
            .sublattices
            .iter()
            .zip(&self.sublattices)
            .flat_map(|(sites, (_, occupants))| sites.clone().map(move |site| (site, occupants)));
        let occupant = |(site, occupants): (usize, &'a Vec<Occupant>)| {
            occupants.get(
                (code.get(site / per_word)? >> (site % per_word * bits)) as usize
                    & ((1 << bits) - 1),
            )
        };
        sites
            .map(occupant)
            .collect::<Option<_>>()
            .ok_or_else(|| seitz_base::Error::new("the code does not belong to this alloy"))
    }

    /// One arrangement as a structure, without its vacancies.
    pub fn structure(&self, place: usize, code: &[i64]) -> Result<Structure> {
        ensure!(
            place < self.supercells.len(),
            "the alloy has {} supercells, counted from 0",
            self.supercells.len()
        );
        let atoms = self.parent.species.len();
        ensure!(
            self.sublattices
                .iter()
                .flat_map(|(own, _)| own)
                .all(|&atom| atom < atoms),
            "a sublattice names an atom that the parent lacks"
        );
        let layout = self.layout(place)?;
        let whole = supercell(&self.parent, &self.supercells[place])?;
        let mut occupants = whole
            .species
            .iter()
            .map(|name| Occupant::plain(name))
            .collect_vec();
        layout
            .atoms
            .iter()
            .zip(self.decode(&layout, code)?)
            .for_each(|(&atom, occupant)| occupants[atom] = occupant.clone());
        let kept = whole
            .positions
            .into_iter()
            .zip(occupants)
            .filter(|(_, occupant)| occupant.species != VACANCY);
        let (positions, species, moments): (_, _, Vec<f64>) = kept
            .map(|(position, one)| (position, one.species, one.moment))
            .multiunzip();
        let moments = moments
            .iter()
            .any(|&moment| moment != 0.0)
            .then_some(Moments::Collinear(moments));
        Ok(Structure::new(whole.lattice, positions, species, moments)?)
    }
}

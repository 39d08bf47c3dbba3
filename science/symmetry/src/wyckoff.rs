//! Wyckoff positions. Their letters and first coordinates are those of International Tables A,
//! through moyo.

use crate::{AnySetting, Locus, Operation, SpaceGroup, Transform};
use itertools::{Itertools, iproduct};
use moyo::data::{self, Setting};
use seitz_math::exact::to_float;
use seitz_math::fixed::{self, Matrix};
use seitz_math::group::try_closure;
use seitz_math::{Rational, Result, invalid, require};
use std::{fmt, sync::OnceLock};

/// The points whose site groups are conjugate.
#[derive(Clone, Debug)]
pub struct Wyckoff {
    /// Its letter, from `a` for the most special position.
    pub letter: char,
    /// How many points it has in the conventional cell.
    pub multiplicity: usize,
    /// The oriented symbol, such as `.3m`.
    pub site_symmetry: &'static str,
    /// The first of its coordinates in the tables.
    pub first: Locus,
    /// The normals of `first`, which tell whether a point lies on it.
    normals: Vec<[i64; 3]>,
}

/// The lattice points in [0, 1)³, the origin first, given a primitive cell's vectors as rows.
pub fn centrings(primitive: &Matrix<Rational>, most: usize) -> Result<Vec<[Rational; 3]>> {
    let origin = [Rational::default(); 3];
    let sum = |a: &[Rational; 3], b: &[Rational; 3]| fixed::add(a, b).map(|x| x - x.floor());
    try_closure(origin, primitive, sum, |known, point| {
        let is_new = !known.contains(point);
        require!(
            !is_new || known.len() < most,
            "the cell holds more than the limit of {most} primitive cells"
        );
        Ok(is_new)
    })
}

/// `4e`.
impl fmt::Display for Wyckoff {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}{}", self.multiplicity, self.letter)
    }
}

impl Wyckoff {
    /// A position of the tables, in coordinates in which their cell is `cell`.
    fn new(entry: &data::WyckoffPosition, cell: &Transform) -> Result<Self> {
        let mut first = Locus::read(entry.coordinates)?;
        if !cell.is_identity() {
            first = first.carried(cell).renamed();
        }
        let volume = to_float(fixed::determinant(&cell.basis));
        Ok(Self {
            letter: entry.letter,
            multiplicity: (entry.multiplicity as f64 / volume).round() as usize,
            site_symmetry: entry.site_symmetry,
            first,
            normals: first.normals(),
        })
    }

    /// Whether a point lies on `first`, in some cell.
    fn holds(&self, x: &[f64; 3]) -> bool {
        /// The point has been made symmetric, so it is off by rounding alone.
        const ROUNDING: f64 = 1e-7;
        let gap = fixed::subtract(x, &self.first.origin.map(to_float));
        self.normals.iter().all(|normal| {
            let height = fixed::dot(&normal.map(|n| n as f64), &gap);
            (height - height.round()).abs() < ROUNDING
        })
    }
}

impl SpaceGroup {
    /// The translations inside the conventional cell, the origin first.
    pub fn centrings(&self) -> Vec<[Rational; 3]> {
        centrings(&self.cell(), 4)
            .expect("no conventional cell holds more than four primitive ones")
    }

    /// The general position first. A magnetic group has those of the space group that is left
    /// without its primes.
    pub fn wyckoff_positions(&self) -> Result<&'static [Wyckoff]> {
        static POSITIONS: [OnceLock<Result<Vec<Wyckoff>>>; SpaceGroup::COUNT] =
            [const { OnceLock::new() }; _];
        let listed = POSITIONS[self.index].get_or_init(|| self.list_positions());
        listed.as_deref().map_err(Clone::clone)
    }

    /// Reads the positions from the tables.
    fn list_positions(&self) -> Result<Vec<Wyckoff>> {
        let (family, cell) = match self.bns {
            None => (self, Transform::identity()),
            Some(_) => self.without_primes()?,
        };
        let hall = Setting::Standard
            .hall_number(family.number)
            .ok_or_else(|| invalid!("{self} is not in the tables"))?;
        data::iter_wyckoff_positions_from_hall_number(hall)
            .map(|entry| Wyckoff::new(entry, &cell))
            .collect()
    }

    /// The space group that is left when time reversal is ignored, and its default cell.
    fn without_primes(&self) -> Result<(&'static Self, Transform)> {
        // A translation with time reversal becomes one of the lattice.
        let shifts = self
            .cosets
            .iter()
            .filter(|g| g.rotation == fixed::identity());
        let mut translations = self.cell().to_vec();
        translations.extend(shifts.map(|g| g.translation));
        let unprimed = |g: &Operation| Operation {
            antiunitary: false,
            ..*g
        };
        let cosets = self.cosets.iter().unique_by(|g| g.rotation).map(unprimed);
        AnySetting::new(&translations, &cosets.collect_vec())?.identify()
    }

    /// The position of a point that has its site's symmetry exactly, and `multiplicity` images in
    /// the conventional cell.
    pub fn wyckoff_of(&self, x: &[f64; 3], multiplicity: usize) -> Result<&'static Wyckoff> {
        let positions = self.wyckoff_positions()?.iter();
        let candidates = positions
            .filter(|position| position.multiplicity == multiplicity)
            .collect_vec();
        if let [only] = candidates[..] {
            return Ok(only);
        }
        // One of the point's images lies on its position's first locus.
        for (coset, centring) in iproduct!(&self.cosets, self.centrings()) {
            let image = fixed::add(&coset.apply(x), &centring.map(to_float));
            if let Some(position) = candidates.iter().find(|position| position.holds(&image)) {
                return Ok(position);
            }
        }
        Err(invalid!(
            "the point {x:?} is on no position of {self} with multiplicity {multiplicity}"
        ))
    }
}

#[test]
fn every_position_has_its_multiplicity_and_is_found_again() {
    let magnetic = (1..=1651).step_by(13).filter_map(SpaceGroup::magnetic);
    for group in (1..=230).filter_map(SpaceGroup::numbered).chain(magnetic) {
        for position in group.wyckoff_positions().unwrap() {
            let orbit = position.first.orbit(&group.cosets, &group.centrings());
            assert_eq!(orbit.len(), position.multiplicity, "{group} {position}");
            let last = orbit[orbit.len() - 1].generic_point().map(to_float);
            assert_eq!(
                group.wyckoff_of(&last, orbit.len()).unwrap().letter,
                position.letter,
                "{group}"
            );
        }
    }
}

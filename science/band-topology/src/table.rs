//! The elementary band representations of a group, and the lattice of counts that they span.

use crate::elementary::elementary_irreps;
use crate::points::Points;
use crate::site_irreps::SiteIrrep;
use crate::sites::Site;
use itertools::Itertools;
use seitz_base::Result;
use seitz_math::integer::{Span, echelon};
use seitz_math::rows::Rows;
use seitz_representations::Group;
use seitz_symmetry::Wyckoff;

/// The bands that one irrep of a site's group induces.
#[derive(Clone, Debug)]
pub struct BandRep {
    /// The site's position.
    pub wyckoff: &'static Wyckoff,
    /// Mulliken's label or, if it is double-valued, that of the irrep at Γ of the site's symmorphic
    /// group.
    pub site_irrep: String,
    /// The multiplicities at [`Table::points`].
    pub counts: Vec<i64>,
}

impl BandRep {
    /// Whether it has no irrep more often than some counts have it.
    pub(crate) fn fits_in(&self, counts: &[i64]) -> bool {
        self.counts
            .iter()
            .zip(counts)
            .all(|(own, available)| own <= available)
    }
}

/// `A1g@1a`.
impl std::fmt::Display for BandRep {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{}@{}", self.site_irrep, self.wyckoff)
    }
}

/// All that atomic orbitals can give in one group.
pub struct Table {
    /// The points at which irreps are counted.
    pub points: Points,
    /// One for each Wyckoff position, from `a` on.
    pub sites: Vec<Site>,
    /// The elementary band representations.
    pub elementary: Vec<BandRep>,
    /// Their integer combinations. The whole vectors in their rational span are exactly the
    /// solutions of the compatibility relations (Po et al. 2017).
    pub(crate) span: Span,
    /// A basis of those solutions, in echelon form with positive pivots.
    solutions: Rows<i64>,
}

impl Table {
    /// The table of a group's single-valued or else double-valued band representations.
    pub fn new(group: &Group, spinor: bool) -> Result<Self> {
        Self::at(Points::new(group, spinor)?)
    }

    /// The same, for points that are at hand.
    pub fn at(points: Points) -> Result<Self> {
        let positions = points.cosets.group.wyckoff_positions()?.iter().rev();
        let sites = positions
            .map(|wyckoff| Site::new(points.cosets, wyckoff, points.spinor))
            .collect_vec();
        let mut elementary = Vec::new();
        for (site, irrep) in elementary_irreps(&sites)? {
            elementary.push(Self::induce(&points, site, irrep));
        }
        let distinct = elementary
            .iter()
            .map(|own| own.counts.clone())
            .unique()
            .collect_vec();
        let span = Span::of(&distinct, points.width())?;
        Ok(Self {
            solutions: echelon(span.saturation.clone())?,
            points,
            sites,
            elementary,
            span,
        })
    }

    /// The band representation of a labelled character of a site's group.
    pub fn induce(points: &Points, site: &Site, (site_irrep, character): SiteIrrep) -> BandRep {
        BandRep {
            wyckoff: site.wyckoff,
            site_irrep,
            counts: site.induced(&character, points),
        }
    }

    /// The band representations of every irrep of some positions.
    pub(crate) fn on_positions(&self, positions: &[&Wyckoff]) -> Result<Vec<BandRep>> {
        let mut bandreps = Vec::new();
        for site in &self.sites {
            if positions
                .iter()
                .any(|position| position.letter == site.wyckoff.letter)
            {
                for irrep in site.irreps()? {
                    bandreps.push(Self::induce(&self.points, site, irrep));
                }
            }
        }
        Ok(bandreps)
    }

    /// The orders of the cyclic factors of the band structures modulo the band representations.
    pub fn indicator_group(&self) -> Vec<i64> {
        self.span
            .diagonal
            .iter()
            .copied()
            .filter(|&order| order > 1)
            .collect()
    }

    /// Whether the compatibility relations let bands with these counts fall into two isolated
    /// groups.
    pub fn can_split(&self, counts: &[i64]) -> bool {
        // An elementary part is by far the quickest to find.
        let is_part = |own: &BandRep| own.counts != counts && own.fits_in(counts);
        self.elementary.iter().any(is_part)
            || self.completes_to_part(&vec![0; counts.len()], 0, counts)
    }

    /// Whether multiples of the solutions from `row` on can be added to `part`, so that it has some
    /// but at most half of the bands of `whole`, and no irrep more often.
    ///
    /// The solutions are in echelon form, so the columns before this row's pivot are final, and its
    /// own factor is bounded by the pivot's column.
    fn completes_to_part(&self, part: &[i64], row: usize, whole: &[i64]) -> bool {
        let solution = self.solutions.get(row);
        let pivot = solution.and_then(|solution| solution.iter().position(|&n| n != 0));
        let pivot = pivot.unwrap_or(whole.len());
        if (0..pivot).any(|column| !(0..=whole[column]).contains(&part[column])) {
            return false;
        }
        let is_final_at_gamma = pivot >= self.points.all[0].columns.end;
        if is_final_at_gamma && !(1..=self.points.dim(whole) / 2).contains(&self.points.dim(part)) {
            return false;
        }
        let Some(solution) = solution else {
            return true;
        };
        // These factors put the pivot's column between 0 and its count in the whole.
        let least = -part[pivot].div_euclid(solution[pivot]);
        let most = (whole[pivot] - part[pivot]).div_euclid(solution[pivot]);
        (least..=most).any(|factor| {
            let sum = part
                .iter()
                .zip(solution)
                .map(|(x, y)| x + factor * y)
                .collect_vec();
            self.completes_to_part(&sum, row + 1, whole)
        })
    }
}

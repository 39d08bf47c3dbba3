//! The elementary band representations of a group.

use crate::points::Points;
use crate::sites::{Site, SiteIrrep, are_same};
use itertools::Itertools;
use seitz_base::Result;
use seitz_math::integer::{Span, echelon};
use seitz_math::rows::Rows;
use seitz_representations::Group;
use seitz_symmetry::Wyckoff;

/// The bands that one irrep of a site's group induces.
#[derive(Clone, Debug)]
pub struct BandRep {
    pub wyckoff: &'static Wyckoff,
    /// Mulliken's label or, if it is double-valued, that of the irrep at Γ of the site's symmorphic group.
    pub site_irrep: String,
    /// The multiplicities at [`Table::points`].
    pub counts: Vec<i64>,
}

pub struct Table {
    pub points: Points,
    /// From the position `a` on.
    pub sites: Vec<Site>,
    pub elementary: Vec<BandRep>,
    /// Its saturation holds the solutions of the compatibility relations, since both have one rank (Po et al. 2017).
    pub(crate) span: Span,
    /// That saturation in echelon form.
    solutions: Rows<i64>,
}

/// `A1g@1a`.
impl std::fmt::Display for BandRep {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{}@{}", self.site_irrep, self.wyckoff)
    }
}

/// The irreps of maximal sites that are no sums of others. An irrep that a lower site's induces is equivalent to what that
/// one induces at every other point of its line or plane, which may be reducible (Cano et al. 2018).
fn elementary(sites: &[Site]) -> Result<Vec<(&Site, SiteIrrep)>> {
    let maximal = sites
        .iter()
        .filter(|site| sites.iter().all(|other| other.met_by(site).is_empty()))
        .collect_vec();
    let irreps: Vec<_> = maximal.iter().map(|site| site.irreps()).try_collect()?;
    let mut families = Vec::new();
    let mut composite = Vec::new();
    for lower in sites {
        let may_be_induced = |(site, own): (&&Site, &Vec<SiteIrrep>)| {
            site.members.len() > lower.members.len()
                && own
                    .iter()
                    .any(|(_, c)| c[0].re + 0.5 > (site.members.len() / lower.members.len()) as f64)
        };
        if !maximal.iter().zip(&irreps).any(may_be_induced) {
            continue;
        }
        let meetings = maximal
            .iter()
            .enumerate()
            .flat_map(|(at, site)| site.met_by(lower).into_iter().map(move |q| (at, q)))
            .collect_vec();
        for (_, character) in lower.irreps()? {
            let raised = |&(at, q): &(usize, usize)| {
                let raised = maximal[at].raised(lower, &character, q);
                Some((
                    at,
                    irreps[at]
                        .iter()
                        .position(|(_, own)| are_same(own, &raised))?,
                ))
            };
            families.push(meetings.iter().map(raised).collect_vec());
        }
    }
    let is_reducible = |composite: &[_], member: &Option<(usize, usize)>| {
        member.is_none_or(|member| composite.contains(&member))
    };
    while let Some(at) = families
        .iter()
        .position(|family| family.iter().any(|member| is_reducible(&composite, member)))
    {
        composite.extend(families.swap_remove(at).into_iter().flatten());
    }
    let all = irreps.into_iter().enumerate().flat_map(|(at, own)| {
        own.into_iter()
            .enumerate()
            .map(move |(place, irrep)| ((at, place), irrep))
    });
    Ok(all
        .filter(|(place, _)| !composite.contains(place))
        .map(|((at, _), irrep)| (maximal[at], irrep))
        .collect())
}

impl Table {
    pub fn new(group: &Group, spinor: bool) -> Result<Self> {
        Self::at(Points::new(group, spinor)?)
    }

    pub fn at(points: Points) -> Result<Self> {
        let positions = points.cosets.group.wyckoff_positions()?.iter().rev();
        let sites = positions
            .map(|wyckoff| Site::new(points.cosets, wyckoff, points.spinor))
            .collect_vec();
        let elementary = elementary(&sites)?
            .into_iter()
            .map(|(site, irrep)| Self::induce(&points, site, irrep))
            .collect_vec();
        let span = Span::of(
            &elementary
                .iter()
                .map(|own| own.counts.clone())
                .unique()
                .collect_vec(),
            points.width(),
        )?;
        Ok(Self {
            solutions: echelon(span.saturation.clone())?,
            points,
            sites,
            elementary,
            span,
        })
    }

    pub fn induce(points: &Points, site: &Site, (site_irrep, character): SiteIrrep) -> BandRep {
        BandRep {
            wyckoff: site.wyckoff,
            site_irrep,
            counts: site.induced(&character, points),
        }
    }

    /// The band representations of every irrep of some positions.
    pub(crate) fn on_positions(&self, positions: &[&Wyckoff]) -> Result<Vec<BandRep>> {
        let sites = self.sites.iter().filter(|site| {
            positions
                .iter()
                .any(|position| position.letter == site.wyckoff.letter)
        });
        sites
            .map(|site| {
                Ok(site
                    .irreps()?
                    .into_iter()
                    .map(|irrep| Self::induce(&self.points, site, irrep))
                    .collect_vec())
            })
            .flatten_ok()
            .collect()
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

    /// Whether the compatibility relations let these bands fall into two isolated groups.
    pub fn can_split(&self, counts: &[i64]) -> bool {
        let dim = self.points.dim(counts);
        self.elementary
            .iter()
            .any(|own| own.counts != counts && own.counts.iter().zip(counts).all(|(a, b)| a <= b))
            || self.completes(&vec![0; counts.len()], 0, counts, dim)
    }

    /// Whether multiples of the solutions from `row` on make `part` a proper part of `whole`, with at most half its bands.
    fn completes(&self, part: &[i64], row: usize, whole: &[i64], dim: i64) -> bool {
        let lead = |row: usize| {
            self.solutions
                .get(row)
                .and_then(|own| own.iter().position(|&n| n != 0))
                .unwrap_or(whole.len())
        };
        let column = lead(row);
        let at_first = self.points.all[0].columns.end;
        let is_settled = |part: &[i64]| (0..column).all(|j| (0..=whole[j]).contains(&part[j]));
        if !is_settled(part)
            || column >= at_first && !(1..=dim / 2).contains(&self.points.dim(part))
        {
            return false;
        }
        let Some(solution) = self.solutions.get(row) else {
            return true;
        };
        let start = part[column];
        let step = solution[column];
        ((step - 1 - start).div_euclid(step)..=(whole[column] - start).div_euclid(step)).any(
            |factor| {
                let next = part
                    .iter()
                    .zip(solution)
                    .map(|(x, y)| x + factor * y)
                    .collect_vec();
                self.completes(&next, row + 1, whole, dim)
            },
        )
    }
}

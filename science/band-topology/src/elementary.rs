//! Which irreps of which sites induce the elementary band representations.
//!
//! They are irreps of the *maximal* sites, whose groups lie in no other site's. But an orbital on a
//! line or plane can slide to any maximal site on it, so what it induces at all of them is one band
//! representation. If that is reducible at one of them, it is composite at all (Cano et al. 2018).

use crate::site_irreps::{SiteIrrep, are_same};
use crate::sites::Site;
use itertools::Itertools;
use seitz_base::Result;
use std::collections::HashSet;

/// A maximal site with its irreps.
struct MaximalSite<'a> {
    site: &'a Site,
    irreps: Vec<SiteIrrep>,
}

/// An irrep of a maximal site, by its two places.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct IrrepPlace {
    site: usize,
    irrep: usize,
}

/// What one irrep of a lower site induces at each maximal site that it can slide to: an irrep, or
/// none for a reducible representation.
type Equivalents = Vec<Option<IrrepPlace>>;

/// The irreps that induce elementary band representations, each with its site.
pub fn elementary_irreps(sites: &[Site]) -> Result<Vec<(&Site, SiteIrrep)>> {
    let mut maximal = Vec::new();
    for site in sites {
        if sites.iter().all(|higher| higher.points_on(site).is_empty()) {
            let irreps = site.irreps()?;
            maximal.push(MaximalSite { site, irreps });
        }
    }
    let mut families = Vec::new();
    for lower in sites {
        if maximal.iter().any(|higher| higher.may_induce_from(lower)) {
            families.extend(equivalents(lower, &maximal)?);
        }
    }
    let composite = composite_irreps(families);

    let mut elementary = Vec::new();
    for (site, higher) in maximal.into_iter().enumerate() {
        for (irrep, own) in higher.irreps.into_iter().enumerate() {
            if !composite.contains(&IrrepPlace { site, irrep }) {
                elementary.push((higher.site, own));
            }
        }
    }
    Ok(elementary)
}

impl MaximalSite<'_> {
    /// A quick test that spares most sites the rest: induction multiplies a dimension by the index,
    /// so it can give an irrep only if there is one that large.
    fn may_induce_from(&self, lower: &Site) -> bool {
        let order = self.site.members.len();
        let index = order / lower.members.len();
        let dim = |(_, character): &SiteIrrep| character[0].re.round() as usize;
        order > lower.members.len() && self.irreps.iter().any(|irrep| dim(irrep) >= index)
    }
}

/// For each irrep of a lower site, what it induces at the maximal sites on its line or plane.
fn equivalents(lower: &Site, maximal: &[MaximalSite]) -> Result<Vec<Equivalents>> {
    let meetings = maximal
        .iter()
        .map(|higher| higher.site.points_on(lower))
        .collect_vec();
    let mut families = Vec::new();
    for (_, character) in lower.irreps()? {
        let mut family = Vec::new();
        for (site, higher) in maximal.iter().enumerate() {
            for &q in &meetings[site] {
                let induced = higher.site.induced_from(lower, &character, q);
                let irrep = higher
                    .irreps
                    .iter()
                    .position(|(_, own)| are_same(own, &induced));
                family.push(irrep.map(|irrep| IrrepPlace { site, irrep }));
            }
        }
        families.push(family);
    }
    Ok(families)
}

/// The irreps that are equivalent to something reducible, directly or through others.
fn composite_irreps(mut families: Vec<Equivalents>) -> HashSet<IrrepPlace> {
    let mut composite = HashSet::new();
    loop {
        let is_composite =
            |member: &Option<IrrepPlace>| member.is_none_or(|irrep| composite.contains(&irrep));
        match families
            .iter()
            .position(|family| family.iter().any(is_composite))
        {
            Some(place) => composite.extend(families.swap_remove(place).into_iter().flatten()),
            None => return composite,
        }
    }
}

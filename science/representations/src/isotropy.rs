//! Isotropy subgroups: those of one irrep, and the order parameters of one symmetry break.
//!
//! A subgroup is an isotropy subgroup if it is all that fixes its fixed subspace. Those subspaces are the intersections
//! of the subspaces that single elements fix.

use crate::Wavevector;
use crate::algebra::{NEGLIGIBLE, echelon, is_negligible};
use crate::cosets::Cosets;
use crate::embedding::Embedding;
use crate::labels::Location;
use crate::relations::folded_to_gamma;
use crate::star::{RealIrrep, RealStar};
use crate::subspace::{Seen, Subspace, apply, probe, real_rows};
use itertools::{Itertools, iproduct};
use seitz_base::{Context, Result, ensure};
use seitz_math::rows::{self, Rows};
use seitz_math::{Complex64, Rational, fixed};
use seitz_symmetry::{AnySetting, Operation, SpaceGroup, Transform};
use std::collections::{HashMap, HashSet};

/// The most primitive cells in the cell of a subgroup.
const MAX_CELLS: usize = 1728;
/// The most entries in all the matrices of an irrep's image.
const MAX_ENTRIES: usize = 2_000_000;
/// The most conjugacy classes found, times those entries. It is reached within a second.
const MAX_WORK: usize = 100_000_000;

/// A subgroup, and the direction of the order parameter that it fixes.
#[derive(Debug)]
pub struct Isotropy {
    pub group: &'static SpaceGroup,
    /// Its default cell in the parent's.
    pub transform: Transform,
    /// How many of the parent's primitive cells its own holds.
    pub cells: usize,
    pub index: usize,
    /// A basis of the fixed subspace, in reduced row echelon form.
    pub direction: Rows<f64>,
}

/// An irrep that holds a subgroup's identity irrep.
pub struct OrderParameter {
    pub k: Wavevector,
    pub label: String,
    pub published: bool,
    pub isotropy: Isotropy,
}

/// The lattice translations, in twelfths, as some wavevectors see them.
struct Translations {
    /// One for each set of phases.
    distinct: Vec<[i64; 3]>,
    /// A basis of those whose phases are all 1.
    kernel: [[i64; 3]; 3],
}

impl Translations {
    fn new(cosets: &Cosets, wavevectors: &[Wavevector]) -> Result<Self> {
        let turns = |t: &[i64; 3]| {
            wavevectors
                .iter()
                .map(Wavevector::parts)
                .map(|(k, one)| fixed::dot(&k, t).rem_euclid(12 * one))
                .collect_vec()
        };
        let mut distinct = vec![[0; 3]];
        let mut kernel = [[0; 3]; 3];
        for (relation, vector) in kernel.iter_mut().zip(cosets.cell()) {
            let before: HashMap<_, _> = distinct.iter().map(|t| (turns(t), *t)).collect();
            let mut step = *vector;
            *relation = loop {
                if let Some(same) = before.get(&turns(&step)) {
                    break fixed::subtract(&step, same);
                }
                ensure!(
                    distinct.len() + before.len() <= MAX_CELLS,
                    "the star of k needs a cell of more than the limit of {MAX_CELLS} primitive cells; \
                     k must be a simple fraction"
                );
                distinct.extend(
                    (0..before.len())
                        .map(|at| fixed::add(&distinct[at], &step))
                        .collect_vec(),
                );
                step = fixed::add(&step, vector);
            };
        }
        Ok(Self { distinct, kernel })
    }
}

/// All that fixes the subspace with the basis `direction`.
pub fn stabiliser(cosets: &Cosets, irrep: &RealIrrep, direction: Rows<f64>) -> Result<Isotropy> {
    let vector = rows::row_times(&probe(direction.len()), &direction);
    // In the induced basis, translations are diagonal.
    let induced = |v: &[f64]| {
        (0..irrep.dim())
            .map(|i| irrep.basis.row(i).iter().zip(v).map(|(b, v)| b * v).sum())
            .collect::<Vec<Complex64>>()
    };
    let wanted = induced(&vector);
    let excited = irrep
        .wavevectors
        .iter()
        .zip(&wanted)
        .filter(|(_, z)| !is_negligible(**z))
        .map(|(k, _)| *k)
        .dedup()
        .collect_vec();
    let Translations { distinct, kernel } = Translations::new(cosets, &excited)?;
    let in_cells = |t: [i64; 3]| t.map(|t| Rational::new(t, 12));
    let kept = cosets
        .all
        .iter()
        .zip(&irrep.matrices)
        .filter_map(|(coset, matrix)| {
            let turned = induced(&apply(&real_rows(matrix), &vector));
            let restores = |t: &&[i64; 3]| {
                (0..irrep.dim())
                    .all(|i| is_negligible(irrep.wavevectors[i].phase(t) * turned[i] - wanted[i]))
            };
            Some(Operation {
                translation: in_cells(fixed::add(&coset.twelfths, distinct.iter().find(restores)?)),
                ..coset.operation
            })
        });
    let kept = kept.collect_vec();
    let (group, transform) = AnySetting::new(&kernel.map(in_cells), &kept)?.identify()?;
    Ok(Isotropy {
        group,
        transform,
        cells: distinct.len(),
        index: distinct.len() * cosets.count() / kept.len(),
        direction,
    })
}

/// Fewer nonzero entries read better, then fewer that are not ±1, then fewer that are negative, then earlier ones.
fn awkwardness(direction: &Rows<f64>) -> [usize; 4] {
    let entries = || {
        direction
            .iter()
            .flat_map(|row| row.iter().enumerate())
            .filter(|(_, x)| x.abs() > NEGLIGIBLE)
    };
    [
        entries().count(),
        entries()
            .filter(|(_, x)| (x.abs() - 1.0).abs() > NEGLIGIBLE)
            .count(),
        entries().filter(|(_, x)| **x < 0.0).count(),
        entries().map(|(at, _)| at).sum(),
    ]
}

/// The matrices of every coset, times each translation that the irrep tells apart. The cosets run fastest.
pub fn image(cosets: &Cosets, irrep: &RealIrrep) -> Result<Vec<Rows<f64>>> {
    let translations = Translations::new(cosets, &irrep.wavevectors)?.distinct;
    let entries = translations.len() * cosets.count() * irrep.dim().pow(2);
    ensure!(
        entries <= MAX_ENTRIES,
        "the irrep's matrices have {entries} entries in all, more than the limit of {MAX_ENTRIES}"
    );
    let shifts = translations
        .iter()
        .map(|t| irrep.translation(t))
        .collect_vec();
    Ok(iproduct!(&shifts, &irrep.matrices)
        .map(|(shift, matrix)| real_rows(&(shift * matrix)))
        .collect())
}

/// One isotropy subgroup of a real irrep from each conjugacy class, by free parameters and then by index.
pub fn subgroups(cosets: &Cosets, irrep: &RealIrrep, context: &Context) -> Result<Vec<Isotropy>> {
    subgroups_within(cosets, irrep, &rows::identity(irrep.dim()), context)
}

/// The same, of those whose directions lie in the span of `within`, which must be all that some subgroup fixes.
pub fn subgroups_within(
    cosets: &Cosets,
    irrep: &RealIrrep,
    within: &Rows<f64>,
    context: &Context,
) -> Result<Vec<Isotropy>> {
    let size = irrep.dim();
    let image = image(cosets, irrep)?;
    let entries = image.len() * size * size;
    let mut elements = Seen::default();
    let mut fixed_spaces = Seen::default();
    let start = probe(size);
    // Each matrix comes with its inverse's image of the probe.
    let image = image
        .into_iter()
        .map(|matrix| (rows::row_times(&start, &matrix), matrix))
        .filter(|(back, _)| elements.insert(back.clone()))
        .collect_vec();
    let cuts = image.iter().map(|(_, matrix)| Subspace::fixed_by(matrix));
    let cuts = cuts
        .filter(|cut| cut.dim() > 0 && fixed_spaces.insert(cut.generic()))
        .collect_vec();

    let outer = Subspace::spanned_by(within, size);
    let lies_within = |basis: &Rows<f64>| {
        basis.iter().all(|row| {
            outer
                .project(row.clone())
                .iter()
                .zip(row)
                .all(|(a, b)| (a - b).abs() < NEGLIGIBLE)
        })
    };
    let mut seen = Seen::default();
    let mut pending = vec![outer.clone()];
    let mut directions = Vec::new();
    seen.insert(outer.generic());
    directions.push(pending[0].basis());
    while let Some(larger) = pending.pop() {
        context.check_cancelled()?;
        for space in cuts.iter().map(|cut| larger.clone().intersection(cut)) {
            if space.dim() == 0 || !seen.insert(space.generic()) {
                continue;
            }
            let found = directions.len();
            ensure!(
                found * entries <= MAX_WORK,
                "the irrep has more than {found} classes of isotropy subgroups, the limit at its size"
            );
            let basis = space.basis();
            let others = image
                .iter()
                .filter(|(back, matrix)| seen.insert(apply(matrix, &space.project(back.clone()))));
            let conjugates = others
                .map(|(_, matrix)| echelon(basis.iter().map(|row| apply(matrix, row)).collect()));
            directions.extend(
                std::iter::once(basis.clone())
                    .chain(conjugates.filter(lies_within))
                    .min_by_key(awkwardness),
            );
            pending.extend((space.dim() > 1).then_some(space));
        }
    }
    let mut found =
        context.map_each(directions, |direction| stabiliser(cosets, irrep, direction))?;
    found.sort_by_key(|subgroup| {
        (
            subgroup.direction.len(),
            subgroup.index,
            std::cmp::Reverse(subgroup.group.number),
        )
    });
    Ok(found)
}

/// The tabulated arm of the star of k or of −k: that with the plainer name, then the lesser parameters.
fn tabulated(cosets: &Cosets, k: Wavevector) -> Wavevector {
    let locations = [k, k.negated()]
        .into_iter()
        .filter_map(|k| Location::of(cosets, &k));
    let best = locations.min_by_key(|location| {
        (
            location.name().len(),
            location.parameters.fractions().iter().sum::<Rational>(),
        )
    });
    best.map_or(k, |location| location.wavevector())
}

/// Every real irrep of the group that has a direction which the subgroup fixes, Γ first.
pub fn order_parameters(embedding: &Embedding, context: &Context) -> Result<Vec<OrderParameter>> {
    embedding.require_cells(MAX_CELLS)?;
    let cosets = embedding.group;
    let mut covered = HashSet::new();
    let mut stars = Vec::new();
    for k in folded_to_gamma(embedding) {
        if !covered.contains(&k.class(cosets.cell())) {
            let arms = (0..cosets.count())
                .map(|g| cosets.image(g, &k))
                .flat_map(|arm| [arm, arm.negated()]);
            covered.extend(arms.map(|arm| arm.class(cosets.cell())));
            stars.push(k);
        }
    }
    let at_star = |k: Wavevector| {
        context.check_cancelled()?;
        let real = RealStar::new(cosets, tabulated(cosets, k), true)?;
        let mut found = Vec::new();
        for (place, label) in real.labels.iter().enumerate() {
            let irrep = real.irrep(place);
            let turns = embedding
                .images
                .iter()
                .map(|g| &irrep.translation(&g.shift) * &irrep.matrices[g.coset]);
            let matrices = embedding
                .cell
                .iter()
                .map(|t| irrep.translation(t))
                .chain(turns);
            let fixed = matrices.fold(Subspace::whole(irrep.dim()), |space, matrix| {
                space.intersection(&Subspace::fixed_by(&real_rows(&matrix)))
            });
            if fixed.dim() > 0 {
                let little = &real.star.little;
                let isotropy = stabiliser(cosets, &irrep, fixed.basis())?;
                found.push(OrderParameter {
                    k: little.k,
                    label: label.clone(),
                    published: little.published,
                    isotropy,
                });
            }
        }
        Ok(found)
    };
    Ok(context
        .map_each(stars, at_star)?
        .into_iter()
        .flatten()
        .collect())
}

//! `irreps.subduce`, `irreps.compatibility` and `irreps.product`.

use super::breaking::Breaking;
use super::{flat, own_labels, place};
use itertools::{Itertools, iproduct};
use seitz_kinds::{LatticeInput, takes_group};
use seitz_math::Complex64;
use seitz_representations::Square;
use seitz_representations::internal::{
    self as relations, Constituent, Reducer, Star, aligned, direct_sum, formula, toward,
};
use seitz_representations::{Group, KBasis, KInput, LittleGroup, Wavevector};
use seitz_sdk::{Array, At, Context, Operation, Result, bail, ensure, record};

/// The most entries in all the Clebsch–Gordan matrices of one call: 160 MB.
const MAX_COEFFICIENTS: usize = 10_000_000;

takes_group! {
    /// How the irreps of a space group split in a subgroup, with the matrices that reduce them.
    pub struct Subduce {
        /// The subgroup's number or symbol.
        subgroup: Option<String>,
        /// The subgroup's cell in the group's: `2b,c,a;0,1/2,0`. Without it, the subgroup has the group's own cell if it can, and
        /// is otherwise searched for.
        transform: Option<String>,
        /// The subgroup's index, for that search; by default the least.
        index: Option<usize>,
        /// In place of `subgroup` and `transform`: a distorted form of `structure`, in any cell.
        distorted: Option<LatticeInput>,
        /// Three coefficients, or the label of a point such as `X` or `GM`.
        k: KInput,
        /// What k's coefficients are dual to: the conventional cell, CDML's primitive cell, or the structure's own.
        k_basis: KBasis = KBasis::Conventional,
    }
}

takes_group! {
    /// How the irreps at a point split along a line or plane.
    pub struct Compatibility {
        /// Another setting, as its cell in the group's: `c,a,b;0,0,1/4`. k is then in that setting.
        transform: Option<String>,
        /// Three coefficients, or the label of a point such as `X` or `GM`.
        k: KInput,
        /// The label of a line or plane through k, or of the point at a line's far end; or the coefficients of a point
        /// whose symmetry the whole segment from k to it has.
        toward: KInput,
        /// What the coefficients are dual to: the conventional cell, CDML's primitive cell, or the structure's own.
        k_basis: KBasis = KBasis::Conventional,
    }
}

takes_group! {
    /// Kronecker products of space-group irreps, or their symmetrized or antisymmetrized squares, as sums of irreps.
    pub struct Product {
        /// Another setting, as its cell in the group's: `c,a,b;0,0,1/4`. k is then in that setting.
        transform: Option<String>,
        /// The left factors' wavevector: three coefficients, or the label of a point.
        k: KInput,
        /// The right factors' wavevector.
        k2: Option<KInput>,
        /// In place of `k2`: which square of each irrep at k.
        square: Option<Square>,
        /// Whether to give the Clebsch–Gordan matrices.
        clebsch_gordan: bool = false,
        /// What the coefficients are dual to: the conventional cell, CDML's primitive cell, or the structure's own.
        k_basis: KBasis = KBasis::Conventional,
        /// Whether the right factors are double-valued; as `spinor` unless given.
        spinor2: Option<bool>,
    }
}

record! {
    /// An irrep in a direct sum.
    pub struct Part {
        /// One arm of its star; `irreps.full` at this k gives its matrices.
        k: [f64; 3],
        /// Its label.
        irrep: String,
        /// The dimension of the full-group irrep.
        dim: usize,
        /// How often it occurs.
        multiplicity: usize,
    }
    /// A star in a sum of stars.
    pub struct StarRow {
        /// Its label.
        label: String,
        /// Its first arm.
        k: [f64; 3],
        /// How many arms it has.
        arms: usize,
        /// How often it occurs.
        multiplicity: usize,
    }
    /// An irrep of the group, in the subgroup.
    pub struct Subduction {
        /// Its label.
        irrep: String,
        /// The dimension of the full-group irrep.
        dim: usize,
        /// The subgroup's irreps that it holds.
        parts: Vec<Part>,
        /// The unitary S for which S† D S is the direct sum of the parts, in order and each repeated.
        matrix: Array<Complex64, 2>,
    }
    /// What `irreps.subduce` gives.
    pub struct Subductions {
        /// The index of the subgroup, lost translations included.
        index: usize,
        /// The subgroup's stars that the star of k splits into.
        stars: Vec<StarRow>,
        /// One for each irrep at k.
        subductions: Vec<Subduction>,
        /// The same, as text.
        summary: String,
    }
    /// An irrep at k, along the line or plane.
    pub struct Relation {
        /// Its label.
        irrep: String,
        /// What it splits into, with the multiplicities of the little groups' irreps.
        parts: Vec<Part>,
    }
    /// What `irreps.compatibility` gives.
    pub struct Relations {
        /// The point whose labels the parts carry.
        toward: [f64; 3],
        /// One for each irrep at k.
        relations: Vec<Relation>,
        /// The same, as text.
        summary: String,
    }
    /// A product of two irreps, or a square of one.
    pub struct ProductRow {
        /// The label of the left factor.
        left: String,
        /// The label of the right factor.
        right: String,
        /// The dimension of the product.
        dim: usize,
        /// The irreps that it holds.
        parts: Vec<Part>,
        /// The unitary matrix that reduces it to the parts. Its rows are the pairs (a, b) of the factors' rows, b
        /// fastest; for a symmetric square those with a ≤ b, and for an antisymmetric one those with a < b.
        clebsch_gordan: Option<Array<Complex64, 2>>,
    }
    /// What `irreps.product` gives.
    pub struct Products {
        /// The wavevector selection rule: the stars of the sums of an arm of each factor.
        stars: Vec<StarRow>,
        /// One for each pair of irreps; with `square`, for each irrep.
        products: Vec<ProductRow>,
        /// The same, as text.
        summary: String,
    }
}

fn parts(group: &Group, reducer: &Reducer, constituents: &[Constituent]) -> Result<Vec<Part>> {
    let part = |&Constituent {
                    star,
                    irrep,
                    multiplicity,
                }: &Constituent| {
        let (star, irrep) = (
            &reducer.stars[star],
            &reducer.stars[star].little.irreps[irrep],
        );
        Ok(Part {
            k: group.shown(&star.little.k)?.floats(),
            irrep: irrep.label.clone(),
            dim: star.dim(irrep),
            multiplicity,
        })
    };
    constituents.iter().map(part).collect()
}

/// The parts as a sum, each with its k if another of `stars` has the same name.
fn sum(parts: &[Part], stars: &[StarRow]) -> String {
    let is_ambiguous =
        |own: &StarRow| stars.iter().filter(|star| star.label == own.label).count() > 1;
    let name = |part: &Part| match stars
        .iter()
        .find(|star| star.k == part.k)
        .filter(|star| is_ambiguous(star))
    {
        Some(star) => part.irrep.clone() + &formula(star.k, &[]),
        None => part.irrep.clone(),
    };
    let names = parts.iter().map(name).collect_vec();
    direct_sum(
        names
            .iter()
            .map(String::as_str)
            .zip(parts.iter().map(|part| part.multiplicity)),
    )
}

/// The stars that some wavevectors make up, as rows and as a sum.
fn split(
    group: &Group,
    reducer: &mut Reducer,
    wavevectors: &[Wavevector],
) -> Result<(Vec<StarRow>, String)> {
    let mut rows = Vec::new();
    let mut names = Vec::new();
    for (star, multiplicity) in reducer.split(wavevectors)? {
        let Star { little, arms, .. } = &reducer.stars[star];
        let k = group.shown(&little.k)?;
        names.push(format!("*{}{k}", little.name));
        rows.push(StarRow {
            label: little.name.clone(),
            k: k.floats(),
            arms: arms.len(),
            multiplicity,
        });
    }
    let text = direct_sum(
        names
            .iter()
            .map(String::as_str)
            .zip(rows.iter().map(|row| row.multiplicity)),
    );
    Ok((rows, text))
}

impl Operation for Subduce {
    const NAME: &str = "irreps.subduce";
    type Output = Subductions;

    fn run(self, context: &Context) -> Result<Subductions> {
        let group = self.given(None, context)?;
        let (subgroup, embedding) = Breaking {
            subgroup: self.subgroup.as_deref(),
            transform: self.transform.as_deref(),
            index: self.index,
            structures: [self.structure.as_ref(), self.distorted.as_ref()],
            symprec: self.symprec,
            time_reversal: self.time_reversal,
        }
        .subgroup(&group, context)?;
        let star = Star::new(
            group.cosets,
            group.wavevector(&self.k, self.k_basis, context).at("k")?,
            self.spinor,
        )?;
        let mut reducer = Reducer::new(subgroup.cosets, self.spinor);
        let arms: Vec<_> = star
            .arms
            .iter()
            .map(|arm| embedding.wavevector(arm))
            .try_collect()?;
        let (stars, splitting) = split(&subgroup, &mut reducer, &arms)?;
        let mut subductions = Vec::new();
        let mut lines = vec![["irrep", "dim", "in the subgroup"].map(String::from)];
        for irrep in &star.little.irreps {
            let reduction = relations::subduce(&embedding, (&star, irrep), &mut reducer)?;
            let parts = parts(&subgroup, &reducer, &reduction.parts)?;
            let dim = star.dim(irrep);
            lines.push([irrep.label.clone(), dim.to_string(), sum(&parts, &stars)]);
            let matrix = flat(
                reduction
                    .matrix
                    .expect("a subduction comes with its matrix"),
            );
            subductions.push(Subduction {
                irrep: irrep.label.clone(),
                dim,
                parts,
                matrix,
            });
        }
        let index = embedding.index();
        let own = own_labels(reducer.stars.iter().chain([&star]).map(|star| &star.little));
        let summary = format!(
            "{group} > {subgroup} at {}, index {index}\n{}\n*{} splits into {splitting}\n\n{}{own}",
            group.shown_cell(&subgroup, &embedding.transform),
            place(&group, &star.little)?,
            star.little.name,
            aligned(&lines, 3)
        );
        Ok(Subductions {
            index,
            stars,
            subductions,
            summary,
        })
    }
}

impl Operation for Compatibility {
    const NAME: &str = "irreps.compatibility";
    type Output = Relations;

    fn run(self, context: &Context) -> Result<Relations> {
        let group = self.given(self.transform.as_deref(), context)?;
        let k = group.wavevector(&self.k, self.k_basis, context).at("k")?;
        let toward = toward(&group, &k, &self.toward, self.k_basis, context);
        let here = LittleGroup::new(group.cosets, k, self.spinor)?;
        let there = LittleGroup::new(group.cosets, toward.at("toward")?, self.spinor)?;
        let toward = group.shown(&there.k)?.floats();
        let arms = group.cosets.count() / there.members.len();
        let relation = |(irrep, counts): (&crate::Irrep, Vec<usize>)| {
            let found = there
                .irreps
                .iter()
                .zip(counts)
                .filter(|(_, count)| *count > 0);
            let parts = found.map(|(part, multiplicity)| Part {
                k: toward,
                irrep: part.label.clone(),
                dim: arms * part.dim(),
                multiplicity,
            });
            Relation {
                irrep: irrep.label.clone(),
                parts: parts.collect(),
            }
        };
        let relations = here
            .irreps
            .iter()
            .zip(relations::compatibility(&here, &there).at("toward")?)
            .map(relation)
            .collect_vec();
        let lines = relations
            .iter()
            .map(|row| [row.irrep.clone(), "→".into(), sum(&row.parts, &[])])
            .collect_vec();
        let from = place(&group, &here)?;
        let to = place(&group, &there)?;
        let summary = format!(
            "{group}\nfrom {from}\ntoward {to}\n\n{}{}",
            aligned(&lines, 3),
            own_labels([&here, &there])
        );
        Ok(Relations {
            toward,
            relations,
            summary,
        })
    }
}

impl Operation for Product {
    const NAME: &str = "irreps.product";
    type Output = Products;

    fn run(self, context: &Context) -> Result<Products> {
        let group = self.given(self.transform.as_deref(), context)?;
        let k = group.wavevector(&self.k, self.k_basis, context).at("k")?;
        let spinor2 = self.spinor2.unwrap_or(self.spinor);
        let k2 = match (&self.k2, self.square) {
            (Some(k2), None) => group.wavevector(k2, self.k_basis, context).at("k2")?,
            (None, Some(_)) if spinor2 == self.spinor => k,
            (None, Some(_)) => {
                bail!("a square has one factor, so `spinor2` cannot differ from `spinor`")
            }
            _ => bail!("give exactly one of `k2` and `square`"),
        };
        let left = Star::new(group.cosets, k, self.spinor)?;
        let right = Star::new(group.cosets, k2, spinor2)?;
        let pairs = iproduct!(&left.little.irreps, &right.little.irreps)
            .filter(|(a, b)| self.square.is_none() || a.label == b.label);
        let pairs = pairs
            .map(|(a, b)| {
                (
                    a,
                    b,
                    relations::product_states(left.dim(a), right.dim(b), self.square).len(),
                )
            })
            .collect_vec();
        let coefficients: usize = pairs.iter().map(|(_, _, dim)| dim * dim).sum();
        ensure!(
            !self.clebsch_gordan || coefficients <= MAX_COEFFICIENTS,
            "the Clebsch–Gordan matrices would have {coefficients} entries, more than the limit of {MAX_COEFFICIENTS}"
        );
        let mut reducer = Reducer::new(group.cosets, self.spinor != spinor2);
        let (stars, rule) = split(&group, &mut reducer, &relations::arm_sums(&left, &right)?)?;
        let mut products = Vec::new();
        let mut lines = vec![["product", "dim", "reduces to"].map(String::from)];
        for (a, b, dim) in pairs {
            context.check_cancelled()?;
            let reduction = relations::product(
                (&left, a),
                (&right, b),
                self.square,
                &mut reducer,
                self.clebsch_gordan,
            )?;
            let parts = parts(&group, &reducer, &reduction.parts)?;
            let left = a.label.clone();
            let right = b.label.clone();
            let name = match self.square {
                None => format!("{left} × {right}"),
                Some(Square::Symmetric) => format!("[{left}]²"),
                Some(Square::Antisymmetric) => format!("{{{left}}}²"),
            };
            lines.push([name, dim.to_string(), sum(&parts, &stars)]);
            products.push(ProductRow {
                left,
                right,
                dim,
                parts,
                clebsch_gordan: reduction.matrix.map(flat),
            });
        }
        let own = own_labels(
            reducer
                .stars
                .iter()
                .chain([&left, &right])
                .map(|star| &star.little),
        );
        let [first, second] = [(&left, k), (&right, k2)]
            .map(|(star, k)| group.shown(&k).map(|k| format!("*{}{k}", star.little.name)));
        let summary = format!(
            "{group}\n{} × {} = {rule}\n\n{}{own}",
            first?,
            second?,
            aligned(&lines, 3)
        );
        Ok(Products {
            stars,
            products,
            summary,
        })
    }
}

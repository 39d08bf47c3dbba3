//! `irreps.subduce`, `irreps.compatibility` and `irreps.product`.

use super::breaking::Breaking;
use super::shared::{AROYO, described_k, own_labels};
use itertools::{Itertools, iproduct};
use seitz_kinds::{LatticeInput, takes_group};
use seitz_math::Complex64;
use seitz_math::dense::CMatrix;
use seitz_representations::little_groups::Star;
use seitz_representations::relations::{self, Constituent, Reducer};
use seitz_representations::{Group, KBasis, KInput, LittleGroup, Square, Wavevector};
use seitz_sdk::{Array, At, Context, Operation, Result, bail, ensure, record};
use seitz_tables::{aligned, direct_sum, parametric_point, tabulated};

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

fn as_array(matrix: CMatrix) -> Array<Complex64, 2> {
    Array::new([matrix.rows, matrix.columns], matrix.entries)
}

fn parts(group: &Group, reducer: &Reducer, constituents: &[Constituent]) -> Result<Vec<Part>> {
    let mut parts = Vec::new();
    for constituent in constituents {
        let irrep = reducer.irrep(constituent);
        parts.push(Part {
            k: group.shown(&irrep.star.little.k)?.floats(),
            irrep: irrep.small.label.clone(),
            dim: irrep.dim(),
            multiplicity: constituent.multiplicity,
        });
    }
    Ok(parts)
}

/// The parts as a sum, each with its k if another of `stars` has the same name.
fn written_parts(parts: &[Part], stars: &[StarRow]) -> String {
    let shares_name =
        |own: &StarRow| stars.iter().filter(|star| star.label == own.label).count() > 1;
    let name = |part: &Part| match stars.iter().find(|star| star.k == part.k) {
        Some(star) if shares_name(star) => part.irrep.clone() + &parametric_point(star.k, &[]),
        _ => part.irrep.clone(),
    };
    direct_sum(parts.iter().map(|part| (name(part), part.multiplicity)))
}

/// `*X(0,1/2,0)`.
fn star_name(group: &Group, star: &Star) -> Result<String> {
    Ok(format!(
        "*{}{}",
        star.little.name,
        group.shown(&star.little.k)?
    ))
}

/// The stars that some wavevectors make up, as rows and as a sum.
fn stars_among(
    group: &Group,
    reducer: &mut Reducer,
    wavevectors: &[Wavevector],
) -> Result<(Vec<StarRow>, String)> {
    let mut rows = Vec::new();
    let mut terms = Vec::new();
    for count in reducer.split(wavevectors)? {
        let star = &reducer.stars[count.star];
        terms.push((star_name(group, star)?, count.multiplicity));
        rows.push(StarRow {
            label: star.little.name.clone(),
            k: group.shown(&star.little.k)?.floats(),
            arms: star.arms.len(),
            multiplicity: count.multiplicity,
        });
    }
    Ok((rows, direct_sum(terms)))
}

impl Operation for Subduce {
    const NAME: &str = "irreps.subduce";
    const VERSION: i64 = 2;
    const CITE: &[&str] = &[AROYO];
    type Output = Subductions;

    fn run(self, context: &Context) -> Result<Subductions> {
        let group = self.given(None, context)?;
        let breaking = Breaking {
            subgroup: self.subgroup.as_deref(),
            transform: self.transform.as_deref(),
            index: self.index,
            parent: self.structure.as_ref(),
            distorted: self.distorted.as_ref(),
            symprec: self.symprec,
            time_reversal: self.time_reversal,
        };
        let (subgroup, embedding) = breaking.subgroup(&group, context)?;
        let k = group.wavevector(&self.k, self.k_basis, context).at("k")?;
        let star = Star::new(group.cosets, k, self.spinor)?;

        let mut reducer = Reducer::new(subgroup.cosets, self.spinor);
        let arms: Vec<_> = star
            .arms
            .iter()
            .map(|arm| embedding.wavevector(arm))
            .try_collect()?;
        let (stars, splitting) = stars_among(&subgroup, &mut reducer, &arms)?;
        let mut subductions = Vec::new();
        for irrep in star.irreps() {
            let reduction = relations::subduce(&embedding, irrep, &mut reducer)?;
            subductions.push(Subduction {
                irrep: irrep.small.label.clone(),
                dim: irrep.dim(),
                parts: parts(&subgroup, &reducer, &reduction.parts)?,
                matrix: as_array(
                    reduction
                        .matrix
                        .expect("a subduction comes with its matrix"),
                ),
            });
        }

        let index = embedding.index();
        let line = |row: &Subduction| {
            [
                row.irrep.clone(),
                row.dim.to_string(),
                written_parts(&row.parts, &stars),
            ]
        };
        let summary = format!(
            "{group} > {subgroup} at {}, index {index}\n{}\n*{} splits into {splitting}\n\n{}{}",
            group.shown_cell(&subgroup, &embedding.transform),
            described_k(&group, &star.little)?,
            star.little.name,
            tabulated(
                ["irrep", "dim", "in the subgroup"],
                subductions.iter().map(line)
            ),
            own_labels(reducer.stars.iter().chain([&star]).map(|star| &star.little))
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
        let end = relations::point_toward(&group, &k, &self.toward, self.k_basis, context)
            .at("toward")?;
        let here = LittleGroup::new(group.cosets, k, self.spinor)?;
        let there = LittleGroup::new(group.cosets, end, self.spinor)?;
        let multiplicities = relations::compatibility(&here, &there).at("toward")?;

        let toward = group.shown(&end)?.floats();
        let mut relations = Vec::new();
        for (irrep, multiplicities) in here.irreps.iter().zip(multiplicities) {
            let occurring = there
                .irreps
                .iter()
                .zip(multiplicities)
                .filter(|(_, count)| *count > 0);
            let parts = occurring.map(|(part, multiplicity)| Part {
                k: toward,
                irrep: part.label.clone(),
                dim: there.arm_count() * part.dim(),
                multiplicity,
            });
            relations.push(Relation {
                irrep: irrep.label.clone(),
                parts: parts.collect(),
            });
        }

        let line = |row: &Relation| {
            [
                row.irrep.clone(),
                "→".into(),
                written_parts(&row.parts, &[]),
            ]
        };
        let summary = format!(
            "{group}\nfrom {}\ntoward {}\n\n{}{}",
            described_k(&group, &here)?,
            described_k(&group, &there)?,
            aligned(&relations.iter().map(line).collect_vec(), 3),
            own_labels([&here, &there])
        );
        Ok(Relations {
            toward,
            relations,
            summary,
        })
    }
}

impl Product {
    /// The stars of the left factors and of the right ones.
    fn factors(&self, group: &Group, context: &Context) -> Result<(Star, Star)> {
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
        Ok((
            Star::new(group.cosets, k, self.spinor)?,
            Star::new(group.cosets, k2, spinor2)?,
        ))
    }

    /// A row's line in the summary.
    fn line(&self, row: &ProductRow, stars: &[StarRow]) -> [String; 3] {
        let name = match self.square {
            None => format!("{} × {}", row.left, row.right),
            Some(Square::Symmetric) => format!("[{}]²", row.left),
            Some(Square::Antisymmetric) => format!("{{{}}}²", row.left),
        };
        [name, row.dim.to_string(), written_parts(&row.parts, stars)]
    }
}

impl Operation for Product {
    const NAME: &str = "irreps.product";
    const CITE: &[&str] = &[AROYO];
    type Output = Products;

    fn run(self, context: &Context) -> Result<Products> {
        let group = self.given(self.transform.as_deref(), context)?;
        let (left, right) = self.factors(&group, context)?;
        let wanted = iproduct!(left.irreps(), right.irreps())
            .filter(|(a, b)| self.square.is_none() || a.small.label == b.small.label)
            .map(|(a, b)| relations::Product::new(a, b, self.square))
            .collect_vec();
        let coefficients: usize = wanted.iter().map(|product| product.dim().pow(2)).sum();
        ensure!(
            !self.clebsch_gordan || coefficients <= MAX_COEFFICIENTS,
            "the Clebsch–Gordan matrices would have {coefficients} entries, more than the limit of \
             {MAX_COEFFICIENTS}"
        );

        // A product is double-valued if exactly one factor is.
        let mut reducer = Reducer::new(group.cosets, left.little.spinor != right.little.spinor);
        let (stars, rule) =
            stars_among(&group, &mut reducer, &relations::arm_sums(&left, &right)?)?;
        let mut products = Vec::new();
        for product in wanted {
            context.check_cancelled()?;
            let reduction = product.reduce(&mut reducer, self.clebsch_gordan)?;
            products.push(ProductRow {
                left: product.left.small.label.clone(),
                right: product.right.small.label.clone(),
                dim: product.dim(),
                parts: parts(&group, &reducer, &reduction.parts)?,
                clebsch_gordan: reduction.matrix.map(as_array),
            });
        }

        let lines = products.iter().map(|row| self.line(row, &stars));
        let summary = format!(
            "{group}\n{} × {} = {rule}\n\n{}{}",
            star_name(&group, &left)?,
            star_name(&group, &right)?,
            tabulated(["product", "dim", "reduces to"], lines),
            own_labels(
                reducer
                    .stars
                    .iter()
                    .chain([&left, &right])
                    .map(|star| &star.little)
            )
        );
        Ok(Products {
            stars,
            products,
            summary,
        })
    }
}

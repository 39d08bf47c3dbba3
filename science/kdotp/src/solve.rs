//! The most general Hamiltonian that a little group allows.

use crate::generators::{Frame, Generator, from_irreps};
use crate::group::{Element, Group, rotation_distance};
use crate::invariants::{Block, Counts, Method, Product, blocks};
use crate::model::{Model, Term};

use crate::spaces::{Field, Monomial, Unit, kronecker, monomials, on_monomials, on_units, units};
use itertools::{Itertools, iproduct};

use seitz_representations::{KBasis, KInput};

use seitz_base::{Array, At, Context, Either, Result, bail, choice, ensure};
use seitz_math::Complex64;
use seitz_math::fixed;
use seitz_math::rows::Rows;
use seitz_symmetry::{Structure, embedded};

const MAX_ORDER: usize = 20;
/// The most matrix entries in the terms of one order: 1.6 GB.
const MAX_ENTRIES: usize = 100_000_000;
/// The most multiplications in one order: a few minutes' work.
const MAX_WORK: f64 = 5e11;

choice! {
    pub enum Coordinates { Cartesian = "cartesian", Primitive = "primitive" }
}

/// What a k·p model is to be found for: `generators`; or `k` and `irreps` with a `group` or a `structure`.
#[derive(Clone, Debug)]
pub struct Problem {
    /// The highest order in k; or a list or range of the orders wanted.
    pub order: Either<usize, Vec<i64>>,
    /// The symmetries, each with its matrix on the bands.
    pub generators: Option<Vec<Generator>>,
    /// An ITA number, a Hermann–Mauguin symbol or a BNS number.
    pub group: Option<String>,
    /// In place of `group`: a crystal. Then k is dual to its cell, and kx, ky, kz are along its Cartesian axes.
    pub structure: Option<Structure>,
    /// A label, or three coefficients.
    pub k: Option<KInput>,
    /// What the coefficients are dual to: conventional for a group and cell for a structure, by default.
    pub k_basis: Option<KBasis>,
    /// The bands' labels, summed directly.
    pub irreps: Option<Vec<String>>,
    /// Whether the irreps are double-valued.
    pub spinor: bool,
    /// Whether to make an ordinary group grey. A structure with moments keeps its magnetic group.
    pub time_reversal: bool,
    /// Whether kx, ky, kz are Cartesian, or coefficients in the primitive reciprocal basis.
    pub coordinates: Coordinates,
    /// auto averages over the group; the other two are those of Zhang et al. (2023).
    pub method: Method,
    /// Also find the terms that are linear in these fields.
    pub fields: Vec<Field>,
    /// The highest order in k of those terms.
    pub field_order: usize,
    /// How far an atom may be from its image, in Å.
    pub symprec: f64,
}

impl Default for Problem {
    fn default() -> Self {
        Self {
            order: Either::First(0),
            generators: None,
            group: None,
            structure: None,
            k: None,
            k_basis: None,
            irreps: None,
            spinor: false,
            time_reversal: false,
            coordinates: Coordinates::Cartesian,
            method: Method::Auto,
            fields: Vec::new(),
            field_order: 0,
            symprec: seitz_symmetry::DEFAULT_SYMPREC,
        }
    }
}

impl Problem {
    /// The orders in k that are asked for, ascending.
    pub fn orders(&self) -> Result<Vec<usize>> {
        let (lowest, highest) = match &self.order {
            Either::First(highest) => (0, *highest as i64),
            Either::Second(orders) => orders
                .iter()
                .copied()
                .minmax()
                .into_option()
                .unwrap_or((-1, 0)),
        };
        ensure!(
            lowest >= 0 && highest.max(self.field_order as i64) <= MAX_ORDER as i64,
            "an order must be from 0 to the limit of {MAX_ORDER}"
        );
        Ok((0..=highest)
            .filter(
                |order| !matches!(&self.order, Either::Second(orders) if !orders.contains(order)),
            )
            .map(|order| order as usize)
            .collect())
    }

    /// The group, and the dimension of k.
    fn group(&self, context: &Context) -> Result<(Group, usize)> {
        if let Some(generators) = &self.generators {
            const MAX_GENERATORS: usize = 200;
            ensure!(
                self.group.is_none() && self.structure.is_none() && self.irreps.is_none(),
                "give either `generators`, or a group with `k` and `irreps`"
            );
            ensure!(
                !self.time_reversal,
                "with `generators`, give time reversal as an antiunitary one"
            );
            ensure!(
                (1..=MAX_GENERATORS).contains(&generators.len()),
                "give 1 to {MAX_GENERATORS} generators"
            );
            let elements = generators
                .iter()
                .enumerate()
                .map(|(index, generator)| generator.element().at_item(index));
            let (elements, dimensions): (Vec<_>, Vec<_>) =
                elements.collect::<Result<_>>().at("generators")?;
            ensure!(
                dimensions.iter().all_equal(),
                "the generators' rotations differ in size: {dimensions:?}"
            );
            return Ok((
                Group::new(elements, dimensions[0], context).at("generators")?,
                dimensions[0],
            ));
        }
        let (Some(k), Some(labels)) = (&self.k, &self.irreps) else {
            bail!("give `generators`, or `k` and `irreps` with a `group` or a `structure`")
        };
        let structure = self
            .structure
            .as_ref()
            .map(embedded)
            .transpose()
            .at("structure")?;
        let mut group = seitz_representations::Group::from_parameters(
            self.group.as_deref(),
            structure
                .as_ref()
                .map(|structure| (structure, self.symprec)),
            None,
            context,
        )?;
        if self.time_reversal
            && structure
                .as_ref()
                .is_none_or(|structure| structure.moments.is_none())
        {
            group = group.with_time_reversal()?;
        }
        let basis = self.k_basis.unwrap_or(if structure.is_some() {
            KBasis::Cell
        } else {
            KBasis::Conventional
        });
        let little = seitz_representations::little(
            &group,
            group.wavevector(k, basis, context).at("k")?,
            self.spinor,
        )?;
        let frame = if self.coordinates == Coordinates::Primitive {
            Frame::Primitive
        } else {
            structure.as_ref().map_or(Frame::Standard, Frame::Of)
        };
        Ok((
            Group::new(
                from_irreps(&group, &little, labels, frame, context).at("irreps")?,
                3,
                context,
            )?,
            3,
        ))
    }
}

/// The Hermitian factor, which every order shares.
struct Solver<'a> {
    dim: usize,
    units: Vec<Unit>,
    blocks: Vec<Block>,
    counts: Counts,
    method: Method,
    noise: f64,
    context: &'a Context<'a>,
}

impl Solver<'_> {
    /// The terms in `variables`, on which each generator and element acts by one of `actions`.
    fn terms(
        &self,
        prefix: &str,
        variables: &[(Option<&str>, Monomial)],
        actions: &[Rows<f64>],
    ) -> Result<Vec<Term>> {
        let polynomials = blocks(variables.len(), self.counts, |g, from, to| {
            actions[g][from][to]
        });
        let products = iproduct!(&self.blocks, &polynomials)
            .map(|(slow, fast)| Product {
                slow,
                fast,
                counts: self.counts,
            })
            .collect_vec();
        let mut work = 0.0;
        let mut entries = 0;
        for product in &products {
            let count = product.count()?;
            let size = product.size();
            work += if self.method == Method::Auto {
                8 * count * count * size
            } else {
                4 * self.counts.generators * size.pow(3)
            } as f64;
            entries += count * product.fast.indices.len() * self.dim * self.dim;
        }
        ensure!(
            work <= MAX_WORK && entries <= MAX_ENTRIES,
            "the terms of {prefix} are past the limit of size; use a lower order, a basis with sparse matrices or `method: auto`"
        );
        let solve = |products: &[Product]| {
            let mut found = Vec::new();
            for product in products {
                let (vectors, leading) = product.solve(self.method, self.noise)?;
                let width = product.fast.indices.len();
                let place = |index: usize| {
                    (
                        product.slow.indices[index / width],
                        product.fast.indices[index % width],
                    )
                };
                found.extend(vectors.iter().zip(leading).map(|(vector, leading)| {
                    (place(leading), self.term(product, vector, variables))
                }));
            }
            Ok(found)
        };
        let found = self.context.map_each(
            products
                .chunks(products.len().div_ceil(64).max(1))
                .collect(),
            solve,
        )?;
        let sorted = found
            .into_iter()
            .flatten()
            .sorted_by_key(|(place, _)| *place);
        Ok(sorted
            .zip(1..)
            .map(|((_, term), number)| Term {
                name: format!("{prefix}_{number}"),
                ..term
            })
            .collect())
    }

    fn term(
        &self,
        product: &Product,
        vector: &[f64],
        variables: &[(Option<&str>, Monomial)],
    ) -> Term {
        let dim = self.dim;
        let width = product.fast.indices.len();
        let used = (0..width)
            .filter(|&at| vector.iter().skip(at).step_by(width).any(|x| *x != 0.0))
            .collect_vec();
        let mut entries = vec![Complex64::ZERO; used.len() * dim * dim];
        for (matrix, &at) in entries.chunks_mut(dim * dim).zip(&used) {
            for (unit, &x) in product
                .slow
                .indices
                .iter()
                .map(|&index| self.units[index])
                .zip(vector.iter().skip(at).step_by(width))
            {
                matrix[unit.row * dim + unit.column] += unit.value * x;
                matrix[unit.column * dim + unit.row] = matrix[unit.row * dim + unit.column].conj();
            }
        }
        let (components, monomials): (Vec<_>, Vec<_>) = used
            .iter()
            .map(|&at| variables[product.fast.indices[at]])
            .unzip();
        let components = components
            .into_iter()
            .map(|name| name.map(String::from))
            .collect();
        Term {
            name: String::new(),
            order: Some(monomials[0].iter().sum()),
            matrices: Array::new([used.len(), dim, dim], entries),
            monomials,
            components,
        }
    }
}

impl Problem {
    /// The most general Hamiltonian, in the one sparse basis that it has.
    pub fn solve(&self, context: &Context) -> Result<Model> {
        let orders = self.orders().at("order")?;
        let (group, dimension) = self.group(context)?;
        let highest = orders.last().copied().unwrap_or(0);
        let is_cartesian = |element: &Element| {
            rotation_distance(
                &fixed::inverse(&element.rotation),
                &fixed::transpose(&element.rotation),
            ) < 1e-6
        };
        ensure!(
            self.fields.is_empty() || dimension == 3 && group.generators.iter().all(is_cartesian),
            "`fields` need 3×3 rotations in Cartesian coordinates"
        );
        let all = group.generators.iter().chain(&group.elements).collect_vec();
        let dim = group.dim();
        let units = units(group.dim());
        let counts = Counts {
            generators: group.generators.len(),
            elements: group.elements.len(),
        };
        let blocks = blocks(units.len(), counts, |g, from, to| {
            on_units(all[g], &units[from], &units[to])
        });
        let solver = Solver {
            dim,
            units,
            blocks,
            counts,
            method: self.method,
            noise: group.noise,
            context,
        };
        let on_k = all
            .iter()
            .map(|element| on_monomials(element, highest.max(self.field_order), dimension))
            .collect_vec();

        let mut terms = Vec::new();
        // The highest order is the one that may be refused, so it goes first.
        for &order in orders.iter().rev() {
            let variables = monomials(order, dimension)
                .into_iter()
                .map(|powers| (None, powers))
                .collect_vec();
            let found = solver.terms(
                &format!("C{order}"),
                &variables,
                &on_k
                    .iter()
                    .map(|actions| actions[order].clone())
                    .collect_vec(),
            )?;

            terms.splice(..0, found);
        }
        for (&field, order) in iproduct!(
            self.fields.iter().unique_by(|field| field.word()),
            0..=self.field_order
        ) {
            let variables = iproduct!(
                field.components().iter().copied().map(Some),
                monomials(order, dimension)
            )
            .collect_vec();
            let actions = all
                .iter()
                .zip(&on_k)
                .map(|(element, actions)| kronecker(&field.action(element), &actions[order]))
                .collect_vec();
            terms.extend(solver.terms(
                &format!("C{}{order}", ["B", "E", "S"][field as usize]),
                &variables,
                &actions,
            )?);
        }

        Ok(Model {
            dim,
            terms,
            generators: Some(group.generators.iter().map(Generator::from).collect()),
        })
    }
}

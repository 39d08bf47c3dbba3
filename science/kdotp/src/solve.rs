//! The terms that a group allows, order by order.
//!
//! A term is an invariant of the product of two spaces: the Hermitian matrices on the bands, and the
//! monomials of one order, perhaps times the components of a field.

use crate::element::Element;
use crate::group::Group;
use crate::invariants::{Block, Invariant, Method, Product};
use crate::model::Term;
use crate::spaces::{Field, HermitianUnit, Monomial, kronecker, monomials, on_monomials};
use itertools::{Itertools, iproduct};
use seitz_base::{Array, Context, Result, ensure};
use seitz_math::Complex64;
use seitz_math::rows::Rows;

/// The most matrix entries in the terms of one order: 1.6 GB.
const MAX_ENTRIES: usize = 100_000_000;
/// The most multiplications in one order: a few minutes' work.
const MAX_WORK: f64 = 5e11;
/// The pairs of blocks are dealt into so many tasks, since most are too small for one each.
const TASKS: usize = 64;

/// A basis vector of the second space.
#[derive(Clone, Copy)]
struct Variable {
    component: Option<&'static str>,
    powers: Monomial,
}

/// An element, with its action on the monomials of each order.
struct Substitution<'a> {
    element: &'a Element,
    by_order: Vec<Rows<f64>>,
}

impl Substitution<'_> {
    /// The action on the variables of this `order` and `field`.
    fn action(&self, field: Option<Field>, order: usize) -> Rows<f64> {
        match field {
            Some(field) => kronecker(&field.action(self.element), &self.by_order[order]),
            None => self.by_order[order].clone(),
        }
    }
}

/// What all the orders of one group share.
pub struct Solver<'a> {
    group: &'a Group,
    units: Vec<HermitianUnit>,
    matrix_blocks: Vec<Block>,
    generators: Vec<Substitution<'a>>,
    elements: Vec<Substitution<'a>>,
    method: Method,
    context: &'a Context<'a>,
}

impl<'a> Solver<'a> {
    /// A solver for the orders up to `highest`.
    pub fn new(group: &'a Group, highest: usize, method: Method, context: &'a Context<'a>) -> Self {
        let units = HermitianUnit::basis(group.dim());
        let on_units = |g: &Element, from: usize, to: usize| units[from].image_along(&units[to], g);
        let matrix_blocks = Block::split(units.len(), &group.generators, &group.elements, on_units);
        let substitution = |element| Substitution {
            element,
            by_order: on_monomials(element, highest, group.dimension),
        };
        Self {
            group,
            units,
            matrix_blocks,
            generators: group.generators.iter().map(substitution).collect(),
            elements: group.elements.iter().map(substitution).collect(),
            method,
            context,
        }
    }

    /// The terms of one `order` in k that are linear in `field`, or that have no field. They are
    /// numbered by their leading matrix, and then by their leading monomial.
    pub fn terms(&self, field: Option<Field>, order: usize) -> Result<Vec<Term>> {
        let prefix = format!("C{}{order}", field.map_or("", Field::letter));
        let variables = self.variables(field, order);
        let actions =
            |all: &[Substitution]| all.iter().map(|g| g.action(field, order)).collect_vec();
        let entry = |action: &Rows<f64>, from: usize, to: usize| action[from][to];
        let variable_blocks = Block::split(
            variables.len(),
            &actions(&self.generators),
            &actions(&self.elements),
            entry,
        );
        let products = iproduct!(&self.matrix_blocks, &variable_blocks);
        let products = products
            .map(|(slow, fast)| Product { slow, fast })
            .collect_vec();
        self.check_size(&products, &prefix)?;

        let tasks = products
            .chunks(products.len().div_ceil(TASKS).max(1))
            .collect();
        let found = self.context.map_each(tasks, |products| {
            let mut found = Vec::new();
            for product in products {
                for Invariant { vector, leading } in product.solve(self.method, self.group.noise)? {
                    let unit = product.slow.indices[leading / product.width()];
                    let variable = product.fast.indices[leading % product.width()];
                    found.push((
                        [unit, variable],
                        self.term(product, &vector, &variables, order),
                    ));
                }
            }
            Ok(found)
        })?;
        let in_order = found
            .into_iter()
            .flatten()
            .sorted_by_key(|(leading, _)| *leading);
        let named = |((_, term), number)| Term {
            name: format!("{prefix}_{number}"),
            ..term
        };
        Ok(in_order.zip(1..).map(named).collect())
    }

    /// Each component of `field` times each monomial of this `order`.
    fn variables(&self, field: Option<Field>, order: usize) -> Vec<Variable> {
        let components = match field {
            Some(field) => field.components().iter().copied().map(Some).collect(),
            None => vec![None],
        };
        let pairs = iproduct!(components, monomials(order, self.group.dimension));
        pairs
            .map(|(component, powers)| Variable { component, powers })
            .collect()
    }

    /// Refuses an order that would take too long or too much memory, before any work is done.
    fn check_size(&self, products: &[Product], prefix: &str) -> Result<()> {
        let mut work = 0.0;
        let mut entries = 0;
        for product in products {
            let count = product.count()?;
            work += product.cost(count, self.method);
            entries += count * product.width() * self.units.len();
        }
        ensure!(
            work <= MAX_WORK && entries <= MAX_ENTRIES,
            "the terms of {prefix} are past the limit of size; use a lower order, a basis with sparse matrices or `method: auto`"
        );
        Ok(())
    }

    /// An invariant `vector` as a nameless term, with a matrix for each variable that occurs in it.
    fn term(
        &self,
        product: &Product,
        vector: &[f64],
        variables: &[Variable],
        order: usize,
    ) -> Term {
        let dim = self.group.dim();
        let column = |index: usize| vector.iter().skip(index).step_by(product.width());
        let occurring = (0..product.width())
            .filter(|&index| column(index).any(|x| *x != 0.0))
            .collect_vec();

        let mut entries = vec![Complex64::ZERO; occurring.len() * dim * dim];
        for (matrix, &index) in entries.chunks_mut(dim * dim).zip(&occurring) {
            for (&unit, &coefficient) in product.slow.indices.iter().zip(column(index)) {
                self.units[unit].add_to(matrix, dim, coefficient);
            }
        }
        let used = occurring
            .iter()
            .map(|&index| variables[product.fast.indices[index]]);
        Term {
            name: String::new(),
            order: Some(order),
            monomials: used.clone().map(|variable| variable.powers).collect(),
            matrices: Array::new([occurring.len(), dim, dim], entries),
            components: used
                .map(|variable| variable.component.map(String::from))
                .collect(),
        }
    }
}

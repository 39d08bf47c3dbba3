//! A k·p model's parameters, from the bands of a tight-binding model.

use crate::align::intertwiner;
use crate::group::{Element, rotation_distance};
use crate::model::Model;
use crate::series::{Series, partition};
use itertools::Itertools;
use seitz_base::{At, Context, Error, Map, Result, ensure};
use seitz_math::dense::CMatrix;
use seitz_tight_binding::Basis;
use seitz_tight_binding::fit::least_squares;

const MAX_ORDER: usize = 8;
/// Levels closer than this share of the energy scale cannot be parted.
const DEGENERATE: f64 = 1e-6;
/// Two Cartesian rotations this close are one, in cells that were typed to a few decimals.
const SAME_ROTATION: f64 = 1e-3;

/// H(k + q) as a series in the Cartesian q, in the basis of `states`.
fn expansion(
    model: &seitz_tight_binding::Model,
    k: &[f64; 3],
    states: &CMatrix,
    order: usize,
) -> Result<Series> {
    let term = |powers: [usize; 3]| {
        let factorials: usize = powers.iter().flat_map(|&power| 1..=power).product();
        Ok((
            powers,
            (&(&states.adjoint() * &model.derivative(k, powers)?) * states)
                .scaled((1.0 / factorials as f64).into()),
        ))
    };
    (0..=order)
        .flat_map(|degree| crate::spaces::monomials(degree, 3))
        .map(term)
        .collect::<Result<_>>()
        .map(Series)
}

/// The change from the bands `states` to the basis that the model's generators are written in.
fn alignment(model: &Model, basis: &Basis, k: &[f64; 3], states: &CMatrix) -> Result<CMatrix> {
    let generators = model
        .generators
        .iter()
        .flatten()
        .map(|generator| Ok(generator.element()?.0))
        .collect::<Result<Vec<Element>>>()?;
    let actions = basis.actions(true)?;
    let mut pairs = Vec::new();
    for (index, generator) in generators.iter().enumerate() {
        let alike = actions.iter().filter(|action| {
            action.operation.antiunitary == generator.antiunitary
                && rotation_distance(&action.cartesian, &generator.rotation) < SAME_ROTATION
        });
        let found = alike
            .map(|action| basis.at_k(action, k))
            .flatten_ok()
            .next();
        let matrix = found.ok_or_else(|| Error::new(format!("generator {index} is no symmetry of the crystal at this k; build the model with the same `structure` and `k`")))??;
        pairs.push((
            generator,
            &(&states.adjoint() * &matrix) * &generator.passed(states),
        ));
    }
    intertwiner(&pairs, model.dim).ok_or_else(|| {
        Error::new(
            "these bands do not carry the model's representation; `tb.irreps` gives their labels",
        )
    })
}

impl Model {
    /// The values that give `bands` of a tight-binding model around the fractional `k`, and the largest coefficient that
    /// the terms do not account for.
    pub fn downfold(
        &self,
        full: &seitz_tight_binding::Model,
        k: &[f64],
        bands: &[i64],
        symprec: f64,
        context: &Context,
    ) -> Result<(Map<f64>, f64)> {
        let k = seitz_tight_binding::snapped(full.point(k).at("k")?, context);
        let bands = full.bands(bands).at("bands")?;
        ensure!(
            bands.len() == self.dim,
            "{} bands are named, but the k·p model has {}",
            bands.len(),
            self.dim
        );
        let (levels, states) = full.hamiltonian(&k)?.eigen()?;
        for upper in
            (1..levels.len()).filter(|upper| bands.contains(upper) != bands.contains(&(upper - 1)))
        {
            ensure!(
                levels[upper] - levels[upper - 1] > DEGENERATE * full.energy_scale(),
                "bands {} and {upper} are degenerate at this k; keep both or neither",
                upper - 1
            );
        }
        let degree = |term: usize| self.terms[term].monomials[0].iter().sum::<usize>();
        let by_order = (0..self.terms.len())
            .filter(|&term| self.terms[term].components.is_none())
            .into_group_map_by(|&term| degree(term));
        let order = by_order.keys().copied().max().unwrap_or(0);
        ensure!(
            order <= MAX_ORDER,
            "the model's order is {order}, past the limit of {MAX_ORDER} for downfolding"
        );
        let change = alignment(
            self,
            &Basis::of(full, symprec).at("tight_binding")?,
            &k,
            &states.select_columns(&bands),
        )
        .at("model")?;
        let effective = partition(
            &expansion(full, &k, &states, order)?,
            &levels,
            &bands,
            order,
        )
        .map(|matrix| &(&change.adjoint() * matrix) * &change);

        let mut values = vec![0.0; self.terms.len()];
        let mut residual = 0.0f64;
        for (order, terms) in by_order {
            let monomials = crate::spaces::monomials(order, 3);
            let target = monomials
                .iter()
                .flat_map(|powers| &effective.0[powers].entries)
                .flat_map(|z| [z.re, z.im])
                .collect_vec();
            let column = |&term: &usize| {
                let mut column = vec![0.0; target.len()];
                for (powers, _, matrix) in self.terms[term]
                    .parts()
                    .filter(|(powers, ..)| monomials.contains(powers))
                {
                    column[2 * matrix.len() * crate::spaces::place(powers)..]
                        .iter_mut()
                        .zip(matrix.iter().flat_map(|z| [z.re, z.im]))
                        .for_each(|(sum, x)| *sum += x);
                }
                column
            };
            let columns = terms.iter().map(column).collect_vec();
            let found = least_squares(&columns, &target, 0.0).map_err(|_| {
                Error::new(format!("the terms of order {order} are not independent"))
            })?;
            residual = seitz_math::rows::row_times(&found, &columns)
                .iter()
                .zip(&target)
                .fold(residual, |worst, (a, b)| worst.max((a - b).abs()));
            terms
                .into_iter()
                .zip(found)
                .for_each(|(term, value)| values[term] = value);
        }
        Ok((self.named(values), residual))
    }
}

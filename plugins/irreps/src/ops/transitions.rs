//! `irreps.landau` and `irreps.isotropy`.

use super::breaking::Breaking;
use super::{own_labels, own_labels_at, place, require_ordinary};
use itertools::Itertools;
use seitz_kinds::{IrrepInput, LatticeInput, real_irrep, real_irreps, takes_group};
use seitz_math::rows::Rows;
use seitz_representations::internal::{
    self as isotropy, OrderParameter, RealIrrep, aligned, direction,
};
use seitz_representations::{Group, KBasis, KInput};
use seitz_sdk::{At, Context, Operation, Result, record};
use seitz_symmetry::symbol::short_symbol;

takes_group! {
    /// Every order parameter of a symmetry break, with its direction and isotropy subgroup, primary or secondary.
    pub struct Landau {
        /// The subgroup's number or symbol.
        subgroup: Option<String>,
        /// The subgroup's cell in the group's: `a-b,a+b,2c;1/2,1/2,1/2`. Without it, the subgroup has the group's own cell if it can, and
        /// is otherwise searched for.
        transform: Option<String>,
        /// The subgroup's index, for that search; by default the least.
        index: Option<usize>,
        /// In place of `subgroup` and `transform`: a distorted form of `structure`, in any cell.
        distorted: Option<LatticeInput>,
    }
}

takes_group! {
    /// Every isotropy subgroup of an irrep, one from each conjugacy class.
    pub struct Isotropy {
        /// Another setting, as its cell in the group's: `c,a,b;0,0,1/4`. k and the subgroups' cells are then in that
        /// setting.
        transform: Option<String>,
        /// Three coefficients, or the label of a point such as `X`; by default the point that the irrep's label names.
        k: Option<KInput>,
        /// The irrep's label. A complex or pseudoreal one is joined with its conjugate.
        irrep: String,
        /// More irreps that act together with it, such as [R4+]. A direction then runs through all of them in turn.
        coupled: Vec<IrrepInput> = Vec::new(),
        /// What k's coefficients are dual to: the conventional cell, CDML's primitive cell, or the structure's own.
        k_basis: KBasis = KBasis::Conventional,
    }
}

record! {
    /// A real irrep that holds the subgroup's identity irrep.
    pub struct OrderParameterRow {
        /// One arm of its star.
        k: [f64; 3],
        /// Its label, joined with that of its conjugate unless it is real.
        irrep: String,
        /// Its dimension.
        dim: usize,
        /// The dimension of the subspace that the subgroup fixes.
        multiplicity: usize,
        /// That subspace, in the basis of `irreps.full` with `physical`: `(a,a,0)`.
        direction: String,
        /// The ITA number of the group that fixes that whole subspace.
        isotropy: i64,
        /// Its symbol.
        symbol: String,
        /// Its default cell in the group's.
        transform: String,
        /// Its index, lost translations included.
        index: usize,
        /// Whether it is the subgroup itself, so that this irrep alone breaks the symmetry.
        primary: bool,
    }
    /// What `irreps.landau` gives.
    pub struct OrderParameters {
        /// The index of the subgroup, lost translations included.
        index: usize,
        /// By star, Γ first.
        order_parameters: Vec<OrderParameterRow>,
        /// The same, as text.
        summary: String,
    }
    /// An isotropy subgroup.
    pub struct SubgroupRow {
        /// Its ITA number.
        number: i64,
        /// Its symbol.
        symbol: String,
        /// Its default cell in the group's.
        transform: String,
        /// Its index, lost translations included.
        index: usize,
        /// How many of the group's primitive cells its own holds.
        cells: usize,
        /// The subspace that it fixes, in the basis of `irreps.full` with `physical`: `(a,a,0)`.
        direction: String,
        /// The dimension of that subspace.
        free_parameters: usize,
        /// One vector of it for each free parameter.
        basis: Rows<f64>,
    }
    /// What `irreps.isotropy` gives.
    pub struct Subgroups {
        /// The real irrep's label.
        irrep: String,
        /// Its dimension.
        dim: usize,
        /// By free parameters, then by index.
        subgroups: Vec<SubgroupRow>,
        /// The same, as text.
        summary: String,
    }
}

fn row(group: &Group, found: isotropy::Isotropy) -> SubgroupRow {
    SubgroupRow {
        number: found.group.number.into(),
        symbol: short_symbol(found.group.number).unwrap_or_default(),
        transform: group.in_setting(&found.transform).to_string(),
        index: found.index,
        cells: found.cells,
        direction: direction(&found.direction),
        free_parameters: found.direction.len(),
        basis: found.direction,
    }
}

/// `(a,0,0;b,b,0)`: a direction with a semicolon between its irreps.
fn parted(direction: &str, irreps: &[RealIrrep]) -> String {
    let mut entries = direction.split(',');
    irreps
        .iter()
        .map(|irrep| entries.by_ref().take(irrep.dim()).join(","))
        .join(";")
}

impl Operation for Landau {
    const NAME: &str = "irreps.landau";
    type Output = OrderParameters;

    fn run(self, context: &Context) -> Result<OrderParameters> {
        let group = self.given(None, context)?;
        require_ordinary(&group, self.spinor)?;
        let (subgroup, embedding) = Breaking {
            subgroup: self.subgroup.as_deref(),
            transform: self.transform.as_deref(),
            index: self.index,
            structures: [self.structure.as_ref(), self.distorted.as_ref()],
            symprec: self.symprec,
            time_reversal: self.time_reversal,
        }
        .subgroup(&group, context)?;
        let mut order_parameters = Vec::new();
        let mut own = Vec::new();
        let break_index = embedding.index();
        let mut lines = vec![
            [
                "irrep",
                "k",
                "role",
                "direction",
                "isotropy subgroup",
                "index",
                "cell",
            ]
            .map(String::from),
        ];
        for OrderParameter {
            k,
            label,
            published,
            isotropy,
        } in isotropy::order_parameters(&embedding, context)?
        {
            let k = group.shown(&k)?;
            let name = isotropy.group.to_string();
            let SubgroupRow {
                number,
                symbol,
                transform,
                index,
                direction,
                free_parameters,
                basis,
                ..
            } = row(&group, isotropy);
            let primary = index == break_index;
            let role = if primary { "primary" } else { "secondary" };
            lines.push([
                label.clone(),
                k.to_string(),
                role.into(),
                direction.clone(),
                name,
                index.to_string(),
                transform.clone(),
            ]);
            own.extend((!published).then(|| k.to_string()));
            order_parameters.push(OrderParameterRow {
                k: k.floats(),
                irrep: label,
                dim: basis[0].len(),
                multiplicity: free_parameters,
                direction,
                isotropy: number,
                symbol,
                transform,
                index,
                primary,
            });
        }
        let coupled = match order_parameters.iter().any(|parameter| parameter.primary) {
            true => "",
            false => "\nNo irrep is primary: only coupled order parameters give this subgroup.\n",
        };
        let own = own_labels_at(own.iter().map(String::as_str));
        let summary = format!(
            "{group} > {subgroup} at {}, index {break_index}\n\n{}{coupled}{own}",
            group.shown_cell(&subgroup, &embedding.transform),
            aligned(&lines, 7)
        );
        Ok(OrderParameters {
            index: break_index,
            order_parameters,
            summary,
        })
    }
}

impl Operation for Isotropy {
    const NAME: &str = "irreps.isotropy";
    type Output = Subgroups;

    fn run(self, context: &Context) -> Result<Subgroups> {
        let group = self.given(self.transform.as_deref(), context)?;
        require_ordinary(&group, self.spinor)?;
        let mut all = vec![real_irrep(
            &group,
            self.k.as_ref(),
            &self.irrep,
            self.k_basis,
            context,
        )?];
        all.extend(real_irreps(&group, &self.coupled, self.k_basis, context).at("coupled")?);
        let parts = all.iter().map(|(real, at)| real.irrep(*at)).collect_vec();
        let irrep = RealIrrep::sum(&parts);
        let label = all.iter().map(|(real, at)| &real.labels[*at]).join("⊕");
        let littles = || all.iter().map(|(real, _)| &real.star.little);
        let subgroups = isotropy::subgroups(group.cosets, &irrep, context)?
            .into_iter()
            .map(|found| row(&group, found))
            .map(|row| SubgroupRow {
                direction: parted(&row.direction, &parts),
                ..row
            })
            .collect_vec();
        let line = |row: &SubgroupRow| {
            let name = format!("{} (No. {})", row.symbol, row.number);
            [
                row.direction.clone(),
                name,
                row.index.to_string(),
                row.cells.to_string(),
                row.transform.clone(),
            ]
        };
        let lines = [["direction", "subgroup", "index", "cells", "cell"].map(String::from)]
            .into_iter()
            .chain(subgroups.iter().map(line));
        let summary = format!(
            "{group} at {}\nIsotropy subgroups of {label}, of dimension {}\n\n{}{}",
            littles()
                .map(|little| place(&group, little))
                .process_results(|mut places| places.join(" and "))?,
            irrep.dim(),
            aligned(&lines.collect_vec(), 5),
            own_labels(littles())
        );
        Ok(Subgroups {
            irrep: label,
            dim: irrep.dim(),
            subgroups,
            summary,
        })
    }
}

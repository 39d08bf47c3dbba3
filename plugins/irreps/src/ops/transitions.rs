//! `irreps.landau` and `irreps.isotropy`.

use super::breaking::{Breaking, Broken};
use super::shared::{described_k, own_labels, own_labels_at, require_ordinary};
use itertools::Itertools;
use seitz_kinds::{IrrepInput, LatticeInput, real_irrep, real_irreps, takes_group};
use seitz_math::rows::Rows;
use seitz_representations::groups::Embedding;
use seitz_representations::landau::{self, OrderParameter, RealIrrep};
use seitz_representations::{Group, KBasis, KInput, Wavevector};
use seitz_sdk::{At, Context, Operation, Result, record};
use seitz_symmetry::symbol::short_symbol;
use seitz_tables::{direction, directions_in_turn, tabulated};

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
        /// A real irrep that is odd under time reversal, and that a magnetic group allows.
    pub struct MagneticParameterRow {
        /// One arm of its star.
        k: [f64; 3],
        /// Its label, after an m.
        irrep: String,
        /// Its dimension.
        dim: usize,
        /// The dimension of the subspace that the magnetic group fixes.
        multiplicity: usize,
        /// That subspace.
        direction: String,
        /// The BNS number of the group that fixes that whole subspace.
        bns: String,
        /// Its default cell in the group's.
        transform: String,
        /// Its index in the grey group.
        index: usize,
        /// Whether it is the magnetic group itself.
        primary: bool,
    }
    /// What `irreps.landau` gives.
    pub struct OrderParameters {
        /// The index of the subgroup, lost translations included.
        index: usize,
        /// By star, Γ first.
        order_parameters: Vec<OrderParameterRow>,
        /// If `distorted` has moments: the BNS number of its magnetic group. The outputs above are of its atoms alone.
        bns: Option<String>,
        /// The magnetic irreps that this group allows.
        magnetic_order_parameters: Option<Vec<MagneticParameterRow>>,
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

/// The headings of a table of order parameters.
const HEADINGS: [&str; 7] = [
    "irrep",
    "k",
    "role",
    "direction",
    "isotropy subgroup",
    "index",
    "cell",
];

impl OrderParameterRow {
    /// `k` is the order parameter's in the user's setting, and `break_index` the subgroup's index.
    fn new(group: &Group, parameter: &OrderParameter, k: &Wavevector, break_index: usize) -> Self {
        let isotropy = &parameter.isotropy;
        Self {
            k: k.floats(),
            irrep: parameter.label.clone(),
            dim: isotropy.direction[0].len(),
            multiplicity: isotropy.direction.len(),
            direction: direction(&isotropy.direction),
            isotropy: isotropy.group.number.into(),
            symbol: short_symbol(isotropy.group.number).unwrap_or_default(),
            transform: group.in_setting(&isotropy.transform).to_string(),
            index: isotropy.index,
            primary: isotropy.index == break_index,
        }
    }

    fn line(&self, k: &Wavevector, is_coupled: bool) -> [String; 7] {
        [
            self.irrep.clone(),
            k.to_string(),
            role(self.primary, self.index, is_coupled),
            self.direction.clone(),
            format!("{} (No. {})", self.symbol, self.isotropy),
            self.index.to_string(),
            self.transform.clone(),
        ]
    }
}

/// Where only coupled irreps give the subgroup, symmetry does not tell which of those that lower it are the primary ones.
fn role(is_primary: bool, index: usize, is_coupled: bool) -> String {
    match (is_primary, is_coupled && index > 1) {
        (true, _) => "primary",
        (false, true) => "either",
        (false, false) => "secondary",
    }
    .into()
}

const COUPLED: &str = "\nNo irrep gives this subgroup alone, so several are primary together. \
    Their amplitudes tell which; see `modes.decompose`.\n";

/// The rows of the irreps that a magnetic subgroup allows, and their text.
fn magnetic_rows(
    group: &Group,
    embedding: &Embedding,
    context: &Context,
) -> Result<(Vec<MagneticParameterRow>, String)> {
    let mut rows = Vec::new();
    let mut lines = Vec::new();
    let parameters = landau::magnetic_order_parameters(group.cosets, embedding, context)?;
    let is_coupled = parameters
        .iter()
        .all(|own| own.isotropy.index != embedding.index());
    for parameter in parameters {
        let isotropy = &parameter.isotropy;
        let row = MagneticParameterRow {
            k: parameter.k.floats(),
            irrep: format!("m{}", parameter.label),
            dim: isotropy.direction[0].len(),
            multiplicity: isotropy.direction.len(),
            direction: direction(&isotropy.direction),
            bns: isotropy.group.short_name(),
            transform: isotropy.transform.to_string(),
            index: isotropy.index,
            primary: isotropy.index == embedding.index(),
        };
        lines.push([
            row.irrep.clone(),
            parameter.k.to_string(),
            role(row.primary, row.index, is_coupled),
            row.direction.clone(),
            isotropy.group.to_string(),
            row.index.to_string(),
            row.transform.clone(),
        ]);
        rows.push(row);
    }
    let text = format!(
        "\nThe moments leave {} at {}, index {} in the grey group\n\n{}",
        embedding.subgroup.group,
        embedding.transform,
        embedding.index(),
        tabulated(HEADINGS, lines)
    );
    Ok((rows, text + if is_coupled { COUPLED } else { "" }))
}

impl Operation for Landau {
    const NAME: &str = "irreps.landau";
    const VERSION: i64 = 4;
    type Output = OrderParameters;

    fn run(self, context: &Context) -> Result<OrderParameters> {
        let group = self.given(None, context)?;
        require_ordinary(&group, self.spinor)?;
        let breaking = Breaking {
            subgroup: self.subgroup.as_deref(),
            transform: self.transform.as_deref(),
            index: self.index,
            parent: self.structure.as_ref(),
            distorted: self.distorted.as_ref(),
            symprec: self.symprec,
            time_reversal: self.time_reversal,
        };
        let Broken {
            subgroup,
            embedding,
            magnetic,
        } = breaking.with_moments(&group, context)?;
        let index = embedding.index();

        let mut order_parameters = Vec::new();
        let mut lines = Vec::new();
        let mut unpublished = Vec::new();
        let parameters = landau::order_parameters(&embedding, context)?;
        let is_coupled = parameters.iter().all(|own| own.isotropy.index != index);
        for parameter in parameters {
            let k = group.shown(&parameter.k)?;
            let row = OrderParameterRow::new(&group, &parameter, &k, index);
            lines.push(row.line(&k, is_coupled));
            order_parameters.push(row);
            if !parameter.published {
                unpublished.push(k.to_string());
            }
        }

        let cell = group.shown_cell(&subgroup, &embedding.transform);
        let mut summary = format!("{group} > {subgroup} at {cell}, index {index}\n\n");
        summary += &tabulated(HEADINGS, lines);
        if is_coupled {
            summary += COUPLED;
        }
        summary += &own_labels_at(unpublished.into_iter());
        let mut magnetic_order_parameters = None;
        if let Some(embedding) = &magnetic {
            let (rows, text) = magnetic_rows(&group, embedding, context)?;
            magnetic_order_parameters = Some(rows);
            summary += &text;
        }
        Ok(OrderParameters {
            index,
            order_parameters,
            bns: magnetic.map(|found| found.subgroup.group.short_name()),
            magnetic_order_parameters,
            summary,
        })
    }
}

impl SubgroupRow {
    /// The row of an isotropy subgroup of the sum of some irreps.
    fn new(group: &Group, found: landau::Isotropy, irreps: &[RealIrrep]) -> Self {
        let dimensions = irreps.iter().map(RealIrrep::dim).collect_vec();
        Self {
            number: found.group.number.into(),
            symbol: short_symbol(found.group.number).unwrap_or_default(),
            transform: group.in_setting(&found.transform).to_string(),
            index: found.index,
            cells: found.cells,
            direction: directions_in_turn(&found.direction, &dimensions),
            free_parameters: found.direction.len(),
            basis: found.direction,
        }
    }

    fn line(&self) -> [String; 5] {
        [
            self.direction.clone(),
            format!("{} (No. {})", self.symbol, self.number),
            self.index.to_string(),
            self.cells.to_string(),
            self.transform.clone(),
        ]
    }
}

impl Operation for Isotropy {
    const NAME: &str = "irreps.isotropy";
    type Output = Subgroups;

    fn run(self, context: &Context) -> Result<Subgroups> {
        let group = self.given(self.transform.as_deref(), context)?;
        require_ordinary(&group, self.spinor)?;
        let first = real_irrep(&group, self.k.as_ref(), &self.irrep, self.k_basis, context)?;
        let mut given = vec![first];
        given.extend(real_irreps(&group, &self.coupled, self.k_basis, context).at("coupled")?);
        let irreps = given
            .iter()
            .map(|(real, place)| real.irrep(*place))
            .collect_vec();
        let together = RealIrrep::sum(&irreps);

        let mut subgroups = Vec::new();
        for found in landau::isotropy_subgroups(group.cosets, &together, context)? {
            subgroups.push(SubgroupRow::new(&group, found, &irreps));
        }

        let label = given
            .iter()
            .map(|(real, place)| &real.labels[*place])
            .join("⊕");
        let littles = given
            .iter()
            .map(|(real, _)| &real.star.little)
            .collect_vec();
        let wavevectors: Vec<_> = littles
            .iter()
            .map(|little| described_k(&group, little))
            .try_collect()?;
        let headings = ["direction", "subgroup", "index", "cells", "cell"];
        let summary = format!(
            "{group} at {}\nIsotropy subgroups of {label}, of dimension {}\n\n{}{}",
            wavevectors.join(" and "),
            together.dim(),
            tabulated(headings, subgroups.iter().map(SubgroupRow::line)),
            own_labels(littles)
        );
        Ok(Subgroups {
            irrep: label,
            dim: together.dim(),
            subgroups,
            summary,
        })
    }
}

//! `groups.tensor`.

use itertools::Itertools;
use seitz_kinds::takes_group;
use seitz_math::rows::Rows;
use seitz_representations::internal::{self as representations, PointGroup, tabulated};
use seitz_sdk::{At, Context, Operation, Result, ensure, record};

takes_group! {
    /// The form of a property tensor under a point group, a space group or a magnetic group.
    ///
    /// x lies along a and z along c of the default setting. A space group has no time reversal unless it is added.
    pub struct Tensor {
        /// In place of `group`: a point group, as `m-3m` or `Oh`.
        point_group: Option<String>,
        /// Jahn's symbol, such as `aeV[V2]`; or polarisation, magnetisation, dielectric, conductivity, gyration,
        /// magnetoelectric, piezoelectric, piezomagnetic, elastic or photoelastic.
        tensor: String,
    }
}

record! {
    pub struct Component {
        /// Such as `xxy`.
        indices: String,
        /// In terms of the free parameters a, b and so on.
        value: String,
    }
    pub struct Form {
        /// The number of indices.
        rank: usize,
        /// The number of independent constants.
        free_parameters: usize,
        /// The components that need not be zero.
        components: Vec<Component>,
        /// The tensor of each free parameter, flattened with its last index fastest.
        basis: Rows<f64>,
        /// The components, gathered by value.
        summary: String,
    }
}

impl Operation for Tensor {
    const NAME: &str = "groups.tensor";
    type Output = Form;

    fn run(mut self, context: &Context) -> Result<Form> {
        if let Some(name) = &self.point_group {
            ensure!(
                self.group.is_none(),
                "give `group` or `point_group`, not both"
            );
            ensure!(
                !name.contains(['\'', '′']),
                "for a magnetic point group, give as `group` the BNS number of a magnetic space group in its class"
            );
            self.group = Some(
                PointGroup::named(name)
                    .at("point_group")?
                    .cosets()
                    .group
                    .number
                    .to_string(),
            );
        }
        let group = self.given(None, context)?;
        let form = representations::Tensor::named(&self.tensor)
            .at("tensor")?
            .form(group.cosets);
        let components = form
            .components()
            .into_iter()
            .map(|(indices, value)| Component { indices, value })
            .collect_vec();
        let with = |value: &String| {
            components
                .iter()
                .filter(|row| row.value == *value)
                .map(|row| &row.indices)
                .join(" ")
        };
        let lines = components
            .iter()
            .map(|row| &row.value)
            .unique()
            .map(|value| [value.clone(), with(value)]);
        let table = if components.is_empty() {
            "Every component is zero.\n".into()
        } else {
            tabulated(["value", "components"], lines)
        };
        let name = self.point_group.unwrap_or(group.to_string());
        let summary = format!(
            "{} under {name}: {} free\n\n{table}",
            self.tensor,
            form.basis.len()
        );
        Ok(Form {
            rank: form.rank,
            free_parameters: form.basis.len(),
            components,
            basis: form.basis,
            summary,
        })
    }
}

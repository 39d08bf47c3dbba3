//! `tb.nodes`.

use seitz_kinds::ModelInput;
use seitz_sdk::{Context, Operation, Result, record};
use seitz_tight_binding::NodeKind;
use seitz_tight_binding::wannier::Need;

record! {
    /// Finds where a band touches the next: Weyl points with their chiralities, Dirac points and nodal lines.
    ///
    /// A gap within the model's own noise counts as closed. A model without hoppings along one axis is a sheet.
    pub struct Nodes {
        /// The model.
        model: ModelInput,
        /// The lower of the two bands, counted from 0.
        band: usize,
        /// The divisions of the grid that the search starts from; by default 24 to 48, as the hoppings' range needs.
        grid: Option<Vec<usize>>,
    }

    pub struct Node {
        /// Fractional, from −1/2 to 1/2.
        k: Vec<f64>,
        /// The bands' energy there.
        energy: f64,
        /// The Berry flux of the bands up to `band` out of a small sphere, over 2π.
        chirality: i64,
        /// `weyl` has a chirality; `dirac` has four bands and none, or is a cone in two dimensions.
        kind: NodeKind,
        /// How many bands meet.
        degeneracy: usize,
    }

    pub struct OnLine {
        /// Fractional, from −1/2 to 1/2.
        k: Vec<f64>,
        /// The bands' energy there.
        energy: f64,
    }

    pub struct Found {
        /// The isolated points.
        nodes: Vec<Node>,
        /// Points along nodal lines, or on nodal surfaces.
        lines: Vec<OnLine>,
    }
}

impl Operation for Nodes {
    const NAME: &str = "tb.nodes";
    const VERSION: i64 = 2;
    type Output = Found;

    fn run(self, context: &Context) -> Result<Found> {
        let model = self.model.load(Need::Levels, context)?.model;
        let found = model.nodes(self.band, self.grid.as_deref(), context)?;
        let in_dimension = |k: [f64; 3]| k[..model.dimension].into();
        let node = |node: seitz_tight_binding::Node| Node {
            k: in_dimension(node.k),
            energy: node.energy,
            chirality: node.chirality,
            kind: node.kind,
            degeneracy: node.degeneracy,
        };
        let lines = found.lines.into_iter().map(|(k, energy)| OnLine {
            k: in_dimension(k),
            energy,
        });
        Ok(Found {
            nodes: found.points.into_iter().map(node).collect(),
            lines: lines.collect(),
        })
    }
}

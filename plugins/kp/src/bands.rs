//! `kp.bands` and `kp.nodes`.

use crate::model::{Model, Values, known_values, points};
use seitz_kinds::{LatticeInput, PointList};
use seitz_sdk::{Array, At, Context, Map, Open, Operation, Result, record};

record! {
    /// Gives the bands of a k·p model.
    pub struct Bands {
        /// The model, from `kp.solve`.
        model: Open<Model>,
        /// The parameters' values, by term name; the others are 0.
        values: Values = Map(Vec::new()),
        /// A list of (kx, ky, kz), or a path.
        kpoints: PointList,
        /// If it is given, the points and `centre` are fractional in its reciprocal basis, 2π included.
        lattice: Option<LatticeInput>,
        /// The point that the model is expanded around.
        centre: Vec<f64> = Vec::new(),
        /// The fields' components: Bx, By, Bz, Ex, Ey, Ez, exx, eyy, ezz, eyz, exz, exy.
        fields: Map<f64> = Map(Vec::new()),
    }

    pub struct Energies {
        /// [k, band], ascending.
        energies: Array<f64, 2>,
    }
}

impl Operation for Bands {
    const NAME: &str = "kp.bands";
    type Output = Energies;

    fn run(self, context: &Context) -> Result<Energies> {
        let model = Model::checked(self.model)?;
        let points = points(self.kpoints).at("kpoints")?;
        let lattice = self
            .lattice
            .map(|given| given.lattice(context))
            .transpose()
            .at("lattice")?;
        let values = known_values(self.values, &model, &self.fields, context)?;
        let energies = model.bands(
            &values,
            &self.fields,
            &points,
            &self.centre,
            lattice.as_ref(),
            context,
        )?;
        Ok(Energies { energies })
    }
}

record! {
    /// Finds where a band touches the next, along rays from k = 0 in a plane. A nodal ring gives a point on each ray.
    pub struct Nodes {
        /// The model, from `kp.solve`.
        model: Open<Model>,
        /// The parameters' values, by term name; the others are 0.
        values: Values = Map(Vec::new()),
        /// The lower of the two bands, counted from 0.
        band: usize,
        /// The length of the rays.
        radius: f64,
        /// Two vectors that span the plane.
        plane: [[f64; 3]; 2] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]],
        /// How many rays.
        rays: usize = 120,
    }

    pub struct Node {
        /// Its first component.
        kx: f64,
        /// Its second.
        ky: f64,
        /// Its third.
        kz: f64,
        /// Its distance from k = 0.
        distance: f64,
        /// The energy of the two bands there.
        energy: f64,
    }

    pub struct Touchings {
        /// How many were found.
        count: usize,
        /// The points, ray by ray.
        nodes: Vec<Node>,
    }
}

impl Operation for Nodes {
    const NAME: &str = "kp.nodes";
    type Output = Touchings;

    fn run(self, context: &Context) -> Result<Touchings> {
        let model = Model::checked(self.model)?;
        let values = known_values(self.values, &model, &Map(Vec::new()), context)?;
        let nodes = model.nodes(
            &values,
            self.band,
            self.radius,
            self.plane,
            self.rays,
            context,
        )?;
        let row = |node: seitz_kdotp::Node| Node {
            kx: node.kx,
            ky: node.ky,
            kz: node.kz,
            distance: node.distance,
            energy: node.energy,
        };
        Ok(Touchings {
            count: nodes.len(),
            nodes: nodes.into_iter().map(row).collect(),
        })
    }
}

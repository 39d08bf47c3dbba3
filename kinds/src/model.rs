//! Tight-binding models as users give them, and as they get them back.

use crate::hoppings::Hoppings;
use crate::{LatticeInput, OnMoments, OnOccupancies, StructureRecord, Treatment};
use seitz_math::rows::Rows;
use seitz_sdk::{
    At, Complex64, Context, Either, File, FromValue, Kind, Result, Typed, Value, bail, ensure,
    record,
};
use seitz_symmetry::{DEFAULT_SYMPREC, Sites, Structure};
use seitz_tight_binding::wannier::{Description, Gauge, Material, Need, Source, SpinOrder};
use seitz_tight_binding::{MAX_ENERGY, Model, Position};

/// A model keeps its crystal's moments, and its orbitals sit on whole atoms.
const CRYSTAL: Treatment = Treatment::new(OnMoments::Used, OnOccupancies::Dropped);

record! {
    /// Builds a model from Wannier90's files, from its hoppings, or from a lattice and a hopping for each shell.
    ///
    /// Wherever a `model` is taken, so is a record of these parameters, or the path alone.
    pub struct ModelFields {
        /// A Wannier90 _hr.dat or _tb.dat file.
        path: Option<File>,
        /// Its _wsvec.dat, which changes the bands between grid points.
        wsvec: Option<File>,
        /// Its .win file, for the cell, the atoms and the projections.
        win: Option<File>,
        /// Its _centres.xyz, for the orbitals' places.
        centres: Option<File>,
        /// Its _r.dat, for the position operator.
        r: Option<File>,
        /// Lines in Wannier90's syntax, such as ["Bi: p", "Se: p"], in place of those of `win`.
        projections: Option<Either<String, Vec<String>>>,
        /// Whether the functions have spin; by default `win` or their count tells.
        spinor: Option<bool>,
        /// Whether spins are listed as ↑↓↑↓ or as ↑↑↓↓; `auto`, the default, takes whichever keeps the symmetry.
        spin_order: Option<SpinOrder>,
        /// A lattice or structure of up to three dimensions; with `path`, the cell where `win` lacks it.
        lattice: Option<LatticeInput>,
        /// The hopping of each shell of neighbours; the amplitude is −t.
        t: Option<Either<f64, Vec<f64>>>,
        /// Each orbital's fractional position; by default one orbital on each site.
        orbitals: Option<Rows<f64>>,
        /// Each orbital's energy; zero by default.
        onsite: Option<Vec<Complex64>>,
        /// The hoppings. The conjugate of each is implied, and must not be given.
        hoppings: Option<Hoppings>,
        /// What the position operator adds to the orbitals' places: the elements of x, y and z in Å, listed as hoppings are.
        position: Option<Vec<Hoppings>>,
        /// The crystal, for symmetry; by default the orbitals' places.
        structure: Option<LatticeInput>,
        /// What each orbital is, for symmetry: a name of Wannier90's such as s, px or sp3-1, with ↑ or ↓ after it for spin. All s by default.
        characters: Option<Vec<String>>,
        /// How far two distances in one shell may differ, in Å; 0.001 for a structure.
        symprec: Option<f64>,
    }

    struct GaugeFields {
        /// The run's .amn. With `u`, the functions are turned back onto their projections.
        amn: Option<File>,
        /// Its _u.mat, from write_u_matrices.
        u: Option<File>,
        /// Its _u_dis.mat, if it has more bands than functions.
        u_dis: Option<File>,
        /// Its .eig, which `u_dis` needs if `win` sets dis_win_min.
        eig: Option<File>,
    }

    /// A model, in a form that can be edited and given back.
    pub struct ModelRecord {
        /// The vectors, as rows; null from an _hr.dat alone.
        lattice: Option<Rows<f64>>,
        /// Each orbital's fractional position.
        orbitals: Rows<f64>,
        /// Each orbital's energy.
        onsite: Vec<f64>,
        /// The hoppings, without their conjugates.
        hoppings: Hoppings,
        /// The crystal, if it is known.
        structure: Option<StructureRecord>,
        /// What each orbital is, if that is known.
        characters: Option<Vec<String>>,
        /// What the position operator adds to the orbitals' places, if that is known.
        position: Option<Vec<Hoppings>>,
    }

    /// What was found of a Wannier model's orbitals and symmetry.
    pub struct DescriptionRecord {
        /// The space group or magnetic group.
        group: String,
        /// What the orbitals were found to be.
        orbitals: String,
        /// How the spins are listed; null without spin.
        spin_order: Option<SpinOrder>,
        /// The most that a level differs between equivalent k, in meV.
        asymmetry: f64,
    }
}

impl From<Description> for DescriptionRecord {
    fn from(description: Description) -> Self {
        Self {
            group: description.group,
            orbitals: description.orbitals.into(),
            spin_order: description.spin_order,
            asymmetry: 1e3 * description.asymmetry,
        }
    }
}

impl From<Model> for ModelRecord {
    fn from(model: Model) -> Self {
        Material::from(model).into()
    }
}

impl From<Material> for ModelRecord {
    fn from(material: Material) -> Self {
        let model = material.model;
        let dimension = model.dimension;
        let tables = |parts: Position| parts.map(|part| Hoppings::new(&part, dimension)).into();
        Self {
            lattice: model.lattice.map(|lattice| lattice.rows().clone()),
            orbitals: model
                .orbitals
                .iter()
                .map(|place| place[..dimension].into())
                .collect(),
            hoppings: Hoppings::new(&model.hoppings, dimension),
            onsite: model.onsite,
            structure: model.structure.map(StructureRecord::from),
            characters: model.characters,
            position: material.position.map(tables),
        }
    }
}

/// A model as a parameter: a Wannier90 file, or a record of `tb.model`'s parameters.
#[derive(Clone, Debug)]
pub struct ModelInput {
    fields: Box<ModelFields>,
    /// The fields that came later. Users may build [`ModelFields`] as a literal, so it cannot grow.
    gauge: GaugeFields,
}

impl Typed for ModelInput {
    const REVISION: i64 = 3 + ModelFields::REVISION;

    fn kind() -> Kind {
        Kind::OneOf(vec![Kind::File, Self::fields_kind()])
    }
}

impl FromValue for ModelInput {
    fn from_value(value: &Value) -> Result<Self> {
        let record = match value {
            Value::File(_) => &Value::record([("path", value.clone())]),
            _ => value,
        };
        Ok(Self {
            fields: ModelFields::from_value(record)?.into(),
            gauge: GaugeFields::from_value(record)?,
        })
    }
}

impl ModelInput {
    /// The model of the parameter `model`.
    pub fn build(self, context: &Context) -> Result<Model> {
        self.build_as("model", context)
    }

    /// The model of a parameter with another name.
    pub fn build_as(self, parameter: &str, context: &Context) -> Result<Model> {
        Ok(self.load_as(parameter, Need::Places, context)?.model)
    }

    /// The model of the parameter `model` with all that its files hold, for a computation that has
    /// this `need`.
    pub fn load(self, need: Need, context: &Context) -> Result<Material> {
        self.load_as("model", need, context)
    }

    /// As [`load`](Self::load), for a parameter with another name.
    pub fn load_as(self, parameter: &str, need: Need, context: &Context) -> Result<Material> {
        self.load_fields(need, context).at(parameter)
    }

    /// The record of all a model's fields, for an operation that has them as its own parameters.
    #[doc(hidden)]
    pub fn fields_kind() -> Kind {
        let members = [ModelFields::kind().members(), GaugeFields::kind().members()].concat();
        Kind::Record {
            members,
            open: false,
        }
    }

    /// As [`load`](Self::load), for such an operation.
    #[doc(hidden)]
    pub fn load_fields(self, need: Need, context: &Context) -> Result<Material> {
        self.fields.load_with(self.gauge.files()?, need, context)
    }
}

impl GaugeFields {
    /// The files of the localisation, if any is named.
    fn files(self) -> Result<Option<Gauge>> {
        match (self.amn, self.u) {
            (Some(amn), Some(u)) => {
                let mut gauge = Gauge::new(amn, u);
                gauge.u_dis = self.u_dis;
                gauge.eig = self.eig;
                Ok(Some(gauge))
            }
            (None, None) if self.u_dis.is_none() && self.eig.is_none() => Ok(None),
            _ => {
                bail!("turning the functions back onto their projections needs both `amn` and `u`")
            }
        }
    }
}

impl ModelFields {
    /// The model that the fields describe.
    pub fn load(self, need: Need, context: &Context) -> Result<Material> {
        self.load_with(None, need, context)
    }

    fn load_with(self, gauge: Option<Gauge>, need: Need, context: &Context) -> Result<Material> {
        let structure = self
            .structure
            .as_ref()
            .map(|given| given.take(CRYSTAL, context));
        let structure = structure.transpose().at("structure")?;
        let mut material = if let Some(path) = &self.path {
            let source = self.source(path, structure, context)?;
            // Characters that are given say all that a description would.
            let need = if self.characters.is_some() {
                Need::Levels
            } else {
                need
            };
            match gauge {
                Some(gauge) => source.read_projected(&gauge, context)?,
                None => source.read(need, context)?,
            }
        } else {
            ensure!(gauge.is_none(), "`amn` and `u` go with `path`");
            self.typed_material(structure, context)?
        };

        check_energies(&material.model)?;
        if let Some(characters) = self.characters {
            let size = material.model.size();
            ensure!(
                characters.len() == size,
                "there are {size} orbitals but {} characters",
                characters.len()
            );
            material.model.characters = Some(characters);
        }
        Ok(material)
    }

    /// Whether any energy is typed.
    fn has_energies(&self) -> bool {
        self.t.is_some() || self.hoppings.is_some() || self.onsite.is_some()
    }

    /// The sites of `lattice`.
    fn sites(&self, context: &Context) -> Result<Option<Sites>> {
        let sites = self
            .lattice
            .as_ref()
            .map(|given| given.take_sites(CRYSTAL, self.symprec, context));
        sites.transpose().at("lattice")
    }

    /// The files of a Wannier model whose main file is `path`.
    fn source(
        &self,
        path: &File,
        structure: Option<Structure>,
        context: &Context,
    ) -> Result<Source> {
        ensure!(
            !self.has_energies() && self.orbitals.is_none() && self.position.is_none(),
            "give either `path` or the model's fields, not both"
        );
        let sites = self.sites(context)?;
        let lattice = sites.as_ref().map(|sites| sites.structure.lattice.clone());
        // `lattice` may be a whole crystal, which unlike a bare lattice has a tolerance.
        let crystal = sites
            .filter(|sites| sites.symprec.is_some())
            .map(|sites| sites.structure);
        let lines = |given: &Either<String, Vec<String>>| {
            given
                .as_slice()
                .iter()
                .flat_map(|text| text.lines())
                .map(String::from)
                .collect()
        };
        Ok(Source {
            main: path.clone(),
            wsvec: self.wsvec.clone(),
            win: self.win.clone(),
            centres: self.centres.clone(),
            position: self.r.clone(),
            lattice,
            structure: structure.or(crystal),
            projections: self.projections.as_ref().map(lines),
            spinor: self.spinor,
            spin_order: self.spin_order.unwrap_or(SpinOrder::Auto),
            symprec: self.symprec.unwrap_or(DEFAULT_SYMPREC),
        })
    }

    /// The model that is typed out, in the crystal `structure` if that is given.
    fn typed_material(&self, structure: Option<Structure>, context: &Context) -> Result<Material> {
        ensure!(
            [&self.wsvec, &self.win, &self.centres, &self.r]
                .iter()
                .all(|file| file.is_none()),
            "`wsvec`, `win`, `centres` and `r` go with `path`"
        );
        ensure!(
            self.projections.is_none() && self.spinor.is_none() && self.spin_order.is_none(),
            "`projections`, `spinor` and `spin_order` go with `path`; a typed model has `characters`"
        );
        ensure!(
            self.has_energies(),
            "give `path`, or `lattice` and `t`, or `lattice`, `orbitals` and `hoppings`"
        );
        let mut model = self.typed_model(context)?;
        model.structure = structure.or(model.structure);
        Ok(Material {
            position: self.typed_position(&model).at("position")?,
            ..model.into()
        })
    }

    /// The orbitals with their `onsite` energies, and the hoppings of `t` or `hoppings`.
    fn typed_model(&self, context: &Context) -> Result<Model> {
        let sites = self.sites(context)?;
        let mut model = Model::on_sites(sites.as_ref(), self.orbitals.as_ref())?;
        if let Some(onsite) = &self.onsite {
            model.set_onsite(onsite)?;
        }
        if let Some(t) = &self.t {
            let Some(sites) = sites.filter(|_| self.hoppings.is_none() && self.orbitals.is_none())
            else {
                bail!(
                    "`t` goes with a `lattice` or structure, and without `orbitals` and `hoppings`"
                )
            };
            if sites.structure.is_magnetic() {
                context.warn(
                    "the moments count only for symmetry: `t` gives hoppings without spin, so the \
                     levels have no exchange splitting",
                );
            }
            model.add_shells(sites, t.as_slice())?;
        }
        if let Some(table) = &self.hoppings {
            model.add_hoppings(table.rows()).at("hoppings")?;
        }
        Ok(model)
    }

    /// The tables of `position`, checked as the hoppings of `model` are.
    fn typed_position(&self, model: &Model) -> Result<Option<Position>> {
        let Some(tables) = &self.position else {
            return Ok(None);
        };
        ensure!(tables.len() == 3, "it has three tables, for x, y and z");
        let mut position = Position::default();
        for (axis, table) in tables.iter().enumerate() {
            let mut holder = Model::empty(model.dimension, None, model.orbitals.clone());
            holder.add_hoppings(table.rows()).at_item(axis)?;
            position[axis] = holder.hoppings;
        }
        Ok(Some(position))
    }
}

/// Refuses energies whose sums could overflow.
fn check_energies(model: &Model) -> Result<()> {
    let hoppings = model
        .hoppings
        .iter()
        .map(|hopping| hopping.amplitude.l1_norm());
    let mut sizes = hoppings.chain(model.onsite.iter().map(|energy| energy.abs()));
    ensure!(
        sizes.all(|size| size <= MAX_ENERGY),
        "an energy exceeds the limit of {MAX_ENERGY:e}"
    );
    Ok(())
}

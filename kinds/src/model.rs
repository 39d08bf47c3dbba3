//! Tight-binding models as users give them, and as they get them back.

use crate::hoppings::Hoppings;
use crate::{LatticeInput, StructureRecord};
use seitz_math::rows::Rows;
use seitz_sdk::{
    At, Complex64, Context, Either, File, FromValue, Kind, Result, Typed, Value, bail, ensure,
    record,
};
use seitz_symmetry::{DEFAULT_SYMPREC, Structure};
use seitz_tight_binding::wannier::{Description, Material, Need, Source, SpinOrder};
use seitz_tight_binding::{MAX_ENERGY, Model, Position};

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
    fn from(
        Description {
            group,
            orbitals,
            spin_order,
            asymmetry,
        }: Description,
    ) -> Self {
        Self {
            group,
            orbitals: orbitals.into(),
            spin_order,
            asymmetry: 1e3 * asymmetry,
        }
    }
}

impl From<Model> for ModelRecord {
    fn from(model: Model) -> Self {
        Material::from(model).into()
    }
}

impl From<Material> for ModelRecord {
    fn from(
        Material {
            model, position, ..
        }: Material,
    ) -> Self {
        Self {
            lattice: model.lattice.map(|lattice| lattice.rows().clone()),
            orbitals: model
                .orbitals
                .iter()
                .map(|position| position[..model.dimension].into())
                .collect(),
            hoppings: Hoppings::new(&model.hoppings, model.dimension),
            onsite: model.onsite,
            structure: model.structure.map(StructureRecord::from),
            characters: model.characters,
            position: position.map(|parts| {
                parts
                    .iter()
                    .map(|part| Hoppings::new(part, model.dimension))
                    .collect()
            }),
        }
    }
}

/// A model as a parameter: a Wannier90 file, or a record of `tb.model`'s parameters.
#[derive(Clone, Debug)]
pub struct ModelInput(Box<ModelFields>);

impl Typed for ModelInput {
    const REVISION: i64 = 2 + ModelFields::REVISION;

    fn kind() -> Kind {
        Either::<File, ModelFields>::kind()
    }
}

impl FromValue for ModelInput {
    fn from_value(value: &Value) -> Result<Self> {
        let fields = if let Value::File(_) = value {
            &Value::record([("path", value.clone())])
        } else {
            value
        };
        Ok(Self(ModelFields::from_value(fields)?.into()))
    }
}

impl ModelInput {
    /// The model of the parameter `model`.
    pub fn build(self, context: &Context) -> Result<Model> {
        self.build_as("model", context)
    }

    /// The model of a parameter with another name.
    pub fn build_as(self, parameter: &str, context: &Context) -> Result<Model> {
        Ok(self.0.load(Need::Places, context).at(parameter)?.model)
    }

    /// The model of the parameter `model` with all that its files hold, for a computation that has this `need`.
    pub fn load(self, need: Need, context: &Context) -> Result<Material> {
        self.load_as("model", need, context)
    }

    /// As [`load`](Self::load), for a parameter with another name.
    pub fn load_as(self, parameter: &str, need: Need, context: &Context) -> Result<Material> {
        self.0.load(need, context).at(parameter)
    }
}

impl ModelFields {
    /// The model that the fields describe.
    pub fn load(self, need: Need, context: &Context) -> Result<Material> {
        let typed = self.t.is_some() || self.hoppings.is_some() || self.onsite.is_some();
        let structure = self
            .structure
            .as_ref()
            .map(|given| given.structure(context))
            .transpose()
            .at("structure")?;
        let mut material = match &self.path {
            Some(_) if typed || self.orbitals.is_some() || self.position.is_some() => {
                bail!("give either `path` or the model's fields, not both")
            }
            Some(path) => self.source(path, structure, context)?.read(
                if self.characters.is_some() {
                    Need::Levels
                } else {
                    need
                },
                context,
            )?,
            None if [&self.wsvec, &self.win, &self.centres, &self.r]
                .iter()
                .any(|file| file.is_some()) =>
            {
                bail!("`wsvec`, `win`, `centres` and `r` go with `path`")
            }
            None if self.projections.is_some()
                || self.spinor.is_some()
                || self.spin_order.is_some() =>
            {
                bail!(
                    "`projections`, `spinor` and `spin_order` go with `path`; a typed model has `characters`"
                )
            }
            None if typed => {
                let mut model = self.typed(context)?;
                model.structure = structure.or(model.structure);
                Material {
                    position: self.position(&model).at("position")?,
                    ..model.into()
                }
            }
            None => {
                bail!("give `path`, or `lattice` and `t`, or `lattice`, `orbitals` and `hoppings`")
            }
        };
        let model = &mut material.model;
        let mut sizes = model
            .hoppings
            .iter()
            .map(|term| term.amplitude.l1_norm())
            .chain(model.onsite.iter().map(|energy| energy.abs()));
        ensure!(
            sizes.all(|size| size <= MAX_ENERGY),
            "an energy exceeds the limit of {MAX_ENERGY:e}"
        );
        if let Some(characters) = self.characters {
            ensure!(
                characters.len() == model.size(),
                "there are {} orbitals but {} characters",
                model.size(),
                characters.len()
            );
            model.characters = Some(characters);
        }
        Ok(material)
    }

    fn source(
        &self,
        path: &File,
        structure: Option<Structure>,
        context: &Context,
    ) -> Result<Source> {
        let cell = self
            .lattice
            .as_ref()
            .map(|given| given.sites(self.symprec, context))
            .transpose()
            .at("lattice")?;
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
            lattice: cell.as_ref().map(|sites| sites.structure.lattice.clone()),
            structure: structure.or(cell
                .filter(|sites| sites.symprec.is_some())
                .map(|sites| sites.structure)),
            projections: self.projections.as_ref().map(lines),
            spinor: self.spinor,
            spin_order: self.spin_order.unwrap_or(SpinOrder::Auto),
            symprec: self.symprec.unwrap_or(DEFAULT_SYMPREC),
        })
    }

    fn position(&self, model: &Model) -> Result<Option<Position>> {
        let Some(parts) = &self.position else {
            return Ok(None);
        };
        let [x, y, z] = &parts[..] else {
            bail!("it has three tables, for x, y and z")
        };
        let checked = |part: &Hoppings| {
            let mut alike = Model::empty(model.dimension, None, model.orbitals.clone());
            alike.add_hoppings(part.rows()).map(|()| alike.hoppings)
        };
        Ok(Some([
            checked(x).at_item(0)?,
            checked(y).at_item(1)?,
            checked(z).at_item(2)?,
        ]))
    }

    fn typed(&self, context: &Context) -> Result<Model> {
        let sites = self
            .lattice
            .as_ref()
            .map(|lattice| lattice.sites(self.symprec, context))
            .transpose()
            .at("lattice")?;
        let mut model = Model::on_sites(sites.as_ref(), self.orbitals.as_ref())?;
        if let Some(onsite) = &self.onsite {
            model.set_onsite(onsite)?;
        }
        if let Some(t) = &self.t {
            let Some(sites) = sites.filter(|_| self.hoppings.is_none() && self.orbitals.is_none())
            else {
                bail!(
                    "`t` goes with a `lattice` or structure, and without `orbitals` and `hoppings`"
                );
            };
            model.add_shells(sites, t.as_slice())?;
        }
        self.hoppings
            .iter()
            .try_for_each(|table| model.add_hoppings(table.rows()))
            .at("hoppings")?;
        Ok(model)
    }
}

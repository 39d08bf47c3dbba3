//! The models that a symmetry allows.
//!
//! The blocks that a bond's own stabiliser allows fix those of its whole orbit.

use crate::model::character::SPINS;
use crate::model::harmonics::{S_SHELL, SHELLS};
use crate::solve::fit::{Point, Problem};
use crate::symmetry::bonds::{Carrier, orbit};
use crate::symmetry::orbitals::Basis;
use crate::{Hopping, Model};
use itertools::{Itertools, iproduct};

use seitz_base::{Array, At, Context, Either, Error, Map, Result, ensure, unknown_name};
use seitz_math::Complex64;
use seitz_math::dense::CMatrix;
use seitz_math::{fixed, subspace};
use seitz_symmetry::{Neighbour, Shell, Sites, Structure, embedded, search};
use std::collections::{BTreeMap, HashSet};

/// What the most general model of a crystal is made of.
#[derive(Clone, Debug)]
pub struct Symmetric {
    /// The crystal. With moments, its magnetic group applies.
    pub structure: Structure,
    /// For each species that has any: s, p, d, f, or single ones such as px and dxy.
    pub orbitals: Map<Either<String, Vec<String>>>,
    /// How many shells of neighbours, among the atoms with orbitals, have hoppings.
    pub shells: usize,
    /// In place of `shells`: the longest bond, in Å.
    pub range: Option<f64>,
    /// Whether each orbital comes with spin up and down.
    pub spinor: bool,
    /// Whether a crystal without moments has time reversal.
    pub time_reversal: bool,
    /// The parameters' values, by name; the others are 0.
    pub values: Map<f64>,
    /// How far an atom may be from its image, in Å.
    pub symprec: f64,
}

/// A real parameter. The onsite ones are e1, e2, …; those of shell n are tn_1, tn_2, ….
#[derive(Clone, Debug)]
pub struct Parameter {
    /// Its name in `values`.
    pub name: String,
    /// 0 on site, 1 for nearest neighbours.
    pub shell: usize,
    /// The bond's length.
    pub distance: f64,
    /// The matrix element that it is the real or imaginary part of.
    pub element: String,
    /// Its value in `model`.
    pub value: f64,
}

/// Bands to fit a model to.
#[derive(Clone, Debug)]
pub struct Target {
    /// Fractional.
    pub kpoints: Vec<[f64; 3]>,
    /// By k and band.
    pub energies: Array<f64, 2>,
    /// The model's band that the lowest of them is, counted from 0.
    pub first_band: usize,
    /// How many starts are tried: the given values, and then seeded random ones.
    pub starts: usize,
}

/// Each parameter, with the terms that a value of 1 gives.
type Terms = Vec<(Parameter, Vec<Hopping>)>;

fn assembled(bare: Model, terms: Terms) -> (Model, Vec<Parameter>) {
    let scaled = terms.iter().flat_map(|(parameter, unit)| {
        unit.iter().map(|term| Hopping {
            amplitude: term.amplitude * parameter.value,
            ..*term
        })
    });
    (
        bare.with_terms(scaled.collect()),
        terms.into_iter().map(|(parameter, _)| parameter).collect(),
    )
}

/// The sparse basis of the blocks that `stabiliser` keeps, each with the index of its leading real or imaginary part.
fn allowed_blocks(rows: usize, columns: usize, stabiliser: &[Carrier]) -> Vec<(CMatrix, usize)> {
    /// No parameter is named after an element that has so small a part in its block, as in a slightly turned cell.
    const MINOR: f64 = 0.02;
    let block = |parts: &[f64]| {
        CMatrix::from_fn(rows, columns, |i, j| {
            Complex64::new(
                parts[2 * (i * columns + j)],
                parts[2 * (i * columns + j) + 1],
            )
        })
    };
    let averaged = |part: usize| {
        let unit = block(
            &(0..2 * rows * columns)
                .map(|at| f64::from(at == part))
                .collect_vec(),
        );
        let mut mean = CMatrix::zeros(rows, columns);
        stabiliser.iter().for_each(|carrier| {
            mean.add_scaled(
                (1.0 / stabiliser.len() as f64).into(),
                &carrier.carry(&unit),
            )
        });
        mean.entries.iter().flat_map(|z| [z.re, z.im]).collect()
    };
    let (basis, leading) = subspace::echelon(
        subspace::span(2 * rows * columns, usize::MAX, averaged),
        MINOR,
    );
    basis
        .iter()
        .map(|parts| block(parts))
        .zip(leading)
        .collect()
}

impl Symmetric {
    /// The model with its orbitals in place and no energies.
    fn bare_model(&self, structure: &Structure) -> Result<Model> {
        let mut shapes = BTreeMap::new();
        for (species, given) in &self.orbitals.0 {
            ensure!(
                structure.species.contains(species),
                "{}",
                unknown_name(
                    "species",
                    species,
                    structure.species.iter().unique().map(String::as_str)
                )
            );

            // The p shell is px, py, pz here, since the parameters' names depend on the order.
            let known = SHELLS[S_SHELL..]
                .iter()
                .flat_map(|shell| {
                    if shell.0 == "p" {
                        &["px", "py", "pz"]
                    } else {
                        shell.1
                    }
                })
                .copied();
            let expand = |name: &String| {
                let found = known
                    .clone()
                    .filter(|known| known == name || name.len() == 1 && known.starts_with(name))
                    .collect_vec();
                ensure!(
                    !found.is_empty(),
                    "{}",
                    unknown_name("orbital", name, known.clone().chain(["p", "d", "f"]))
                );
                Ok(found)
            };
            shapes.insert(
                species,
                given
                    .as_slice()
                    .iter()
                    .map(expand)
                    .flatten_ok()
                    .collect::<Result<Vec<_>>>()
                    .at(species)?,
            );
        }
        let spins = if self.spinor { &SPINS[..] } else { &[""] };
        let on_atom = |(place, species): (&Vec<f64>, &String)| {
            iproduct!(shapes.get(species).into_iter().flatten().unique(), spins)
                .map(|(shape, spin)| (fixed::padded_vector(place), format!("{shape}{spin}")))
                .collect_vec()
        };
        let (places, characters): (Vec<_>, _) = structure
            .positions
            .iter()
            .zip(&structure.species)
            .flat_map(on_atom)
            .unzip();
        ensure!(!places.is_empty(), "no atom has an orbital");
        Ok(Model {
            structure: Some(structure.clone()),
            characters: Some(characters),
            ..Model::empty(3, Some(structure.lattice.clone()), places)
        })
    }

    /// The onsite "bonds", then the shells, among the atoms that have orbitals.
    fn bonds(&self, basis: &Basis) -> Result<Vec<Shell>> {
        const MAX_BONDS: usize = 100_000;
        let atoms = basis
            .on_site
            .iter()
            .positions(|orbitals| !orbitals.is_empty())
            .collect_vec();
        let active = Structure {
            positions: atoms
                .iter()
                .map(|&atom| basis.structure.positions[atom].clone())
                .collect(),
            ..basis.structure.clone()
        };
        ensure!(
            self.range.is_none_or(|range| range >= 0.0),
            "`range` cannot be negative"
        );
        let mut shells = match self.range {
            Some(range) => active
                .shells_within(range + self.symprec, self.symprec)
                .at("range")?,
            None => active.shells(self.shells, self.symprec).at("shells")?,
        };
        shells.insert(
            0,
            Shell {
                distance: 0.0,
                pairs: (0..atoms.len())
                    .map(|atom| Neighbour {
                        from: atom,
                        to: atom,
                        cell: [0; 3],
                    })
                    .collect(),
            },
        );
        ensure!(
            shells.iter().map(|shell| shell.pairs.len()).sum::<usize>() <= MAX_BONDS,
            "there are more than the limit of {MAX_BONDS} bonds"
        );
        shells
            .iter_mut()
            .flat_map(|shell| &mut shell.pairs)
            .for_each(|pair| (pair.from, pair.to) = (atoms[pair.from], atoms[pair.to]));
        Ok(shells)
    }

    /// The most general model that the space group or magnetic group allows, at `values`; and its parameters.
    pub fn model(&self, context: &Context) -> Result<(Model, Vec<Parameter>)> {
        let (bare, terms) = self.terms(false, context)?;
        Ok(assembled(bare, terms))
    }

    /// As [`model`](Self::model), with the values that bring its bands nearest to `target`; and the root mean square of
    /// the differences.
    pub fn fitted(
        &self,
        target: &Target,
        context: &Context,
    ) -> Result<(Model, Vec<Parameter>, f64)> {
        let (bare, mut terms) = self.terms(true, context)?;
        let [points, bands] = target.energies.shape();
        ensure!(
            points > 0
                && points == target.kpoints.len()
                && bands > 0
                && target.first_band.saturating_add(bands) <= bare.size(),
            "`energies` has the shape [{points}, {bands}], but there are {} points, and {} bands from `first_band` on",
            target.kpoints.len(),
            bare.size().saturating_sub(target.first_band)
        );
        Problem::check_size(points, terms.len(), bare.size(), target.starts)?;
        let units = terms
            .iter()
            .map(|(_, unit)| bare.clone().with_terms(unit.clone()))
            .collect_vec();
        let point = |(k, levels): (&[f64; 3], &[f64])| {
            let terms = units.iter().map(|unit| unit.hamiltonian(k)).try_collect()?;
            Ok(Point {
                fixed: CMatrix::zeros(bare.size(), bare.size()),
                terms,
                levels: levels.into(),
            })
        };
        let points = target
            .kpoints
            .iter()
            .zip(target.energies.rows())
            .map(point)
            .collect::<Result<_>>()?;
        let mut values = terms
            .iter()
            .map(|(parameter, _)| parameter.value)
            .collect_vec();
        let names = terms
            .iter()
            .map(|(parameter, _)| parameter.name.as_str())
            .collect_vec();
        let (residual, _) = Problem {
            points,
            first_band: target.first_band,
        }
        .fit(&mut values, &names, target.starts, context)?;
        terms
            .iter_mut()
            .zip(values)
            .for_each(|((parameter, _), value)| parameter.value = value);
        let (model, parameters) = assembled(bare, terms);
        Ok((model, parameters, residual))
    }

    /// The model without energies, and each parameter with its terms. Those of a parameter that is 0 are left out unless
    /// `all` are wanted.
    fn terms(&self, all: bool, context: &Context) -> Result<(Model, Terms)> {
        /// What rounding leaves of an element that symmetry forbids, beside a parameter of 1.
        const FORBIDDEN: f64 = 1e-12;
        let structure = embedded(&self.structure).at("structure")?;
        let model = self.bare_model(&structure).at("orbitals")?;
        let basis = Basis::of(&model, self.symprec)?;
        let found = Sites {
            structure: structure.clone(),
            symprec: Some(self.symprec),
        }
        .space_group(context)
        .at("structure")?;
        let rotations = |found: &search::Symmetry| {
            found
                .operations
                .iter()
                .map(|op| op.rotation)
                .unique()
                .count()
        };
        if found.primitive.positions.len() < structure.positions.len()
            && rotations(&found) < rotations(&search::symmetry(&found.primitive, self.symprec)?)
        {
            context.warn(
                "this cell has less symmetry than its crystal, and so the model has too many parameters; use the \
                `primitive` of crystal.symmetry, and then tb.supercell",
            );
        }
        let actions = basis
            .actions_of(found.operations, self.time_reversal)
            .at("structure")?;
        let images = context
            .map(actions.len(), |at| basis.images(&actions[at]))
            .at("orbitals")?;
        let orbital = |atom: usize, at: usize| {
            format!(
                "{}{atom} {}",
                structure.species[atom],
                model
                    .characters
                    .as_ref()
                    .map_or("", |names| &names[basis.on_site[atom][at]])
            )
        };
        let mut parameters = Terms::new();
        let mut seen = HashSet::new();
        for (shell, Shell { distance, pairs }) in self.bonds(&basis)?.into_iter().enumerate() {
            let first = parameters.len();
            // The bond that names an orbit's parameters is one within or near the home cell, pointing forwards.
            for bond in pairs.into_iter().sorted_by_key(|bond| {
                (
                    bond.from,
                    bond.to,
                    fixed::dot(&bond.cell, &bond.cell),
                    std::cmp::Reverse(bond.cell),
                )
            }) {
                if seen.contains(&bond) {
                    continue;
                }
                let orbit = orbit(bond, &actions, &images);
                let columns = basis.on_site[bond.to].len();
                seen.extend(orbit.keys().copied());
                for (block, leading) in
                    allowed_blocks(basis.on_site[bond.from].len(), columns, &orbit[&bond])
                {
                    let name = format!(
                        "{}{}",
                        if shell == 0 {
                            "e".into()
                        } else {
                            format!("t{shell}_")
                        },
                        parameters.len() - first + 1
                    );
                    let value = self
                        .values
                        .0
                        .iter()
                        .find(|(given, _)| *given == name)
                        .map_or(0.0, |(_, value)| *value);
                    let mut terms = Vec::new();
                    for (image, carriers) in orbit.iter().filter(|_| all || value != 0.0) {
                        terms.extend(basis.terms(*image, &carriers[0].carry(&block), FORBIDDEN));
                    }
                    let left = orbital(bond.from, leading / 2 / columns);
                    let right = orbital(bond.to, leading / 2 % columns);
                    let element = format!(
                        "{} ⟨{left}|H|{right}, {:?}⟩",
                        ["Re", "Im"][leading % 2],
                        bond.cell
                    );
                    parameters.push((
                        Parameter {
                            name,
                            shell,
                            distance,
                            element,
                            value,
                        },
                        terms,
                    ));
                }
            }
        }
        if let Some((name, _)) = self.values.0.iter().find(|(name, _)| {
            parameters
                .iter()
                .all(|(parameter, _)| parameter.name != *name)
        }) {
            return Err(Error::new(unknown_name(
                "parameter",
                name,
                parameters
                    .iter()
                    .map(|(parameter, _)| parameter.name.as_str()),
            ))
            .at(name)
            .at("values"));
        }
        Ok((model, parameters))
    }
}

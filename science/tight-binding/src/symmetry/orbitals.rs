//! How a crystal's operations act on a model's orbitals.
//!
//! An operation g takes each site to another, and turns the orbitals there into each other by the
//! matrix Dᵢⱼ = ⟨i|g j⟩. That is an overlap of angular functions times one of spin states.

use crate::model::character::Character;
use crate::model::harmonics::{Shape, turning};
use crate::model::{Model, as_floats, phase};
use crate::solve::dense::{eigenvalues, function_of, nearest_unitary};
use crate::symmetry::action::Action;
use itertools::Itertools;
use seitz_base::{Error, ErrorKind, Result, ensure};
use seitz_math::dense::CMatrix;
use seitz_math::{Complex64, fixed};
use seitz_symmetry::search::{self, FoundOperation};
use seitz_symmetry::{Moments, Structure, cartesian_rotations, embedded, spin_rotation};

/// Places this close are one site, in Å.
pub const OFF_CENTRE: f64 = 0.1;

/// What rounding leaves of a zero, in a matrix of norm 1.
const ROUNDING: f64 = 1e-12;

/// An orbital as symmetry sees it.
#[derive(Clone, Copy)]
pub struct Function {
    pub shape: Shape,
    /// Its spin state, as (up, down) along z.
    pub spin: [Complex64; 2],
    /// Functions with different radial parts are orthogonal.
    pub radial: usize,
}

impl Function {
    fn of(character: &Character) -> Self {
        Self {
            shape: character.shape(),
            spin: character.spinor(),
            radial: character.radial,
        }
    }

    /// ⟨self|other⟩, for two on one site.
    fn overlap(&self, other: &Self) -> Complex64 {
        if self.radial != other.radial {
            return Complex64::ZERO;
        }
        fixed::dot(&self.spin.map(|z| z.conj()), &other.spin)
            * fixed::dot(&self.shape, &other.shape)
    }
}

/// A model's orbitals, sorted onto sites: the atoms of its crystal, and any other points that hold
/// orbitals.
pub struct Basis {
    /// The crystal, in three dimensions.
    pub structure: Structure,
    /// How far an atom may be from its image, in Å.
    pub symprec: f64,
    /// Whether the orbitals have spin.
    pub spinor: bool,
    /// Fractional, the atoms first.
    pub(crate) sites: Vec<[f64; 3]>,
    /// The orbitals of each site.
    pub(crate) on_site: Vec<Vec<usize>>,
    /// For each orbital, the cell of the copy of its site that it sits on.
    pub(crate) cells: Vec<[i64; 3]>,
    /// The orbitals' places, which give the Bloch states their phases.
    pub(crate) places: Vec<[f64; 3]>,
    functions: Vec<Function>,
    /// Where a site's functions have overlaps S, the S^(−1/2) that makes them orthonormal (Löwdin
    /// 1950), as Wannier90 does.
    orthogonalisers: Vec<Option<CMatrix>>,
}

/// Where an operation takes a site of the home cell.
pub struct Image {
    pub site: usize,
    pub cell: [i64; 3],
    /// D, from the first site's orbitals to this one's.
    pub matrix: CMatrix,
}

/// One entry ⟨target|g source⟩ of an operation's matrices, between orbitals of the model.
pub struct Entry {
    pub target: usize,
    pub source: usize,
    /// The cell that the source's site is taken to.
    pub cell: [i64; 3],
    pub value: Complex64,
}

/// The copy of a site that is nearest to some place.
#[derive(Default)]
struct NearestSite {
    site: usize,
    cell: [i64; 3],
    /// In Å.
    distance: f64,
}

impl Basis {
    /// The basis of a model. It fails as [`ErrorKind::Ambiguous`] if orbitals of one site are alike.
    pub fn of(model: &Model, symprec: f64) -> Result<Self> {
        let structure = match &model.structure {
            Some(crystal) => embedded(crystal)?,
            None => embedded(&crystal_of_orbitals(model)?)?,
        };
        let characters = model.parsed_characters()?;
        ensure!(
            characters.iter().map(|one| one.spin.is_some()).all_equal(),
            "either every orbital has a spin, or none has"
        );
        let spinor = characters[0].spin.is_some();
        ensure!(
            !spinor || !matches!(structure.moments, Some(Moments::Collinear(_))),
            "with spin a moment needs its direction: give each as a vector, such as [0, 0, 2.2]"
        );
        let mut basis = Self {
            sites: structure
                .positions
                .iter()
                .map(|place| fixed::padded_vector(place))
                .collect(),
            on_site: vec![Vec::new(); structure.positions.len()],
            structure,
            symprec,
            spinor,
            cells: Vec::new(),
            places: model.orbitals.clone(),
            functions: characters.iter().map(Function::of).collect(),
            orthogonalisers: Vec::new(),
        };
        for (place, character) in model.orbitals.iter().zip(&characters) {
            let to_site = basis.structure.lattice.fractional(&character.site);
            basis.add_orbital(fixed::add(place, &fixed::padded_vector(&to_site)));
        }
        for site in 0..basis.sites.len() {
            let orthogonaliser = basis.orthogonaliser(&basis.on_site[site])?;
            basis.orthogonalisers.push(orthogonaliser);
        }
        Ok(basis)
    }

    /// Puts the next orbital on the site at `centre`, which is a new one if none is near.
    fn add_orbital(&mut self, centre: [f64; 3]) {
        let orbital = self.cells.len();
        let nearest = self.nearest_site(&centre);
        if nearest.distance <= OFF_CENTRE {
            self.on_site[nearest.site].push(orbital);
            self.cells.push(nearest.cell);
        } else {
            self.sites.push(centre);
            self.on_site.push(vec![orbital]);
            self.cells.push([0; 3]);
        }
    }

    /// S^(−1/2) of one site's orbitals; `None` if they are orthonormal already.
    fn orthogonaliser(&self, orbitals: &[usize]) -> Result<Option<CMatrix>> {
        /// An overlap matrix with a smaller eigenvalue belongs to dependent functions.
        const DEPENDENT: f64 = 1e-3;
        /// No site holds more independent functions: 16 shapes, 2 spins and a few radial parts.
        const MOST: usize = 256;
        /// How many orbitals a message lists.
        const LISTED: usize = 20;
        if orbitals.len() <= MOST {
            let overlaps = self.overlaps(orbitals, orbitals, |function| function);
            if overlaps.distance(&CMatrix::identity(orbitals.len())) < ROUNDING {
                return Ok(None);
            }
            if eigenvalues(&overlaps)?[0] > DEPENDENT {
                return Ok(Some(function_of(&overlaps, |s| s.sqrt().recip())?));
            }
        }
        let listed = orbitals.iter().take(LISTED).join(", ");
        let message =
            format!("orbitals {listed} lie on one atom and are alike; name them in `characters`");
        Err(Error::of(ErrorKind::Ambiguous, message))
    }

    /// ⟨target|changed source⟩, of the functions as they are named.
    fn overlaps(
        &self,
        targets: &[usize],
        sources: &[usize],
        change: impl Fn(Function) -> Function,
    ) -> CMatrix {
        let changed = sources
            .iter()
            .map(|&source| change(self.functions[source]))
            .collect_vec();
        CMatrix::from_fn(targets.len(), sources.len(), |i, j| {
            self.functions[targets[i]].overlap(&changed[j])
        })
    }

    /// The matrix of a `change` from the orthonormal orbitals of the site `source` to those of
    /// `target`. An antilinear change conjugates the coefficients of the source's orbitals.
    pub(crate) fn matrix_between(
        &self,
        target: usize,
        source: usize,
        is_antilinear: bool,
        change: impl Fn(Function) -> Function,
    ) -> CMatrix {
        let mut matrix = self.overlaps(&self.on_site[target], &self.on_site[source], change);
        if let Some(left) = &self.orthogonalisers[target] {
            matrix = left * &matrix;
        }
        match &self.orthogonalisers[source] {
            Some(right) if is_antilinear => &matrix * &right.conjugate(),
            Some(right) => &matrix * right,
            None => matrix,
        }
    }

    /// The same basis, for the Bloch states of a model that has these orbitals at other places.
    pub(crate) fn with_phases_of(self, model: &Model) -> Self {
        Self {
            places: model.orbitals.clone(),
            ..self
        }
    }

    /// The site nearest to a fractional place. Rounding finds its cell, which is right for any
    /// place that is close to a site.
    fn nearest_site(&self, place: &[f64; 3]) -> NearestSite {
        let vectors = self.structure.lattice.matrix();
        let nearest_copy = |site: usize| {
            let offset = fixed::subtract(place, &self.sites[site]);
            let within_cell = offset.map(|x| x - x.round());
            NearestSite {
                site,
                cell: offset.map(|x| x.round() as i64),
                distance: fixed::norm(&fixed::row_times(&within_cell, &vectors)),
            }
        };
        let copies = (0..self.sites.len()).map(nearest_copy);
        copies
            .min_by(|a, b| a.distance.total_cmp(&b.distance))
            .unwrap_or_default()
    }

    /// Every operation of the crystal. Without moments, `time_reversal` adds each one times time
    /// reversal.
    pub fn actions(&self, time_reversal: bool) -> Result<Vec<Action>> {
        let found = search::symmetry(&self.structure, self.symprec)?;
        self.actions_of(found.operations, time_reversal)
    }

    /// As [`actions`](Self::actions), for operations that have been found already.
    pub(crate) fn actions_of(
        &self,
        mut operations: Vec<FoundOperation>,
        time_reversal: bool,
    ) -> Result<Vec<Action>> {
        if time_reversal && self.structure.moments.is_none() {
            for operation in operations.clone() {
                operations.push(FoundOperation {
                    antiunitary: true,
                    ..operation
                });
            }
        }
        self.with_rotations(operations)
    }

    /// Adds the Cartesian and spin rotations to `operations`, which must form a group.
    pub(crate) fn with_rotations(&self, operations: Vec<FoundOperation>) -> Result<Vec<Action>> {
        let rotations = operations
            .iter()
            .map(|operation| operation.rotation)
            .collect_vec();
        let cartesian = cartesian_rotations(&self.structure.lattice.matrix(), &rotations)?;
        let action = |(operation, cartesian)| Action {
            operation,
            cartesian,
            su2: spin_rotation(&cartesian),
        };
        Ok(operations.into_iter().zip(cartesian).map(action).collect())
    }

    /// Where an operation takes each site. It fails if the orbitals lack the operation's symmetry.
    pub(crate) fn images(&self, action: &Action) -> Result<Vec<Image>> {
        /// Local axes that were typed to a few decimals leave a matrix this far from unitary.
        const ROUGH: f64 = 1e-2;
        let operation = action.operation;
        let on_shapes = turning(&action.cartesian);
        let turned = |function: Function| Function {
            shape: fixed::times_column(&on_shapes, &function.shape),
            spin: if self.spinor {
                action.on_spinor(function.spin)
            } else {
                function.spin
            },
            ..function
        };
        let mut images = Vec::new();
        for (source, place) in self.sites.iter().enumerate() {
            let NearestSite {
                site,
                cell,
                distance,
            } = self.nearest_site(&action.placed(place));
            let mut matrix = self.matrix_between(site, source, operation.antiunitary, turned);
            // D is unitary exactly if the turned orbitals are sums of those that the target has.
            let defect = (&matrix.adjoint() * &matrix).distance(&CMatrix::identity(matrix.columns));
            match self.structure.species.get(source) {
                Some(species) => ensure!(
                    defect <= ROUGH,
                    "the crystal's symmetry `{operation}` turns the orbitals of atom {source} ({species}) into ones that \
                    the model lacks; add their partners"
                ),
                None => ensure!(
                    distance <= 2.0 * OFF_CENTRE && defect <= ROUGH,
                    "orbital {} lies on no atom, and the crystal's symmetry `{operation}` takes it to no orbital like it",
                    self.on_site[source][0]
                ),
            }
            if defect > ROUNDING {
                matrix = nearest_unitary(&matrix)?;
            }
            images.push(Image { site, cell, matrix });
        }
        Ok(images)
    }

    /// Every entry of the matrices of an operation's `images`.
    pub(crate) fn entries(&self, images: &[Image]) -> Vec<Entry> {
        let mut entries = Vec::new();
        for (image, sources) in images.iter().zip(&self.on_site) {
            for (i, &target) in self.on_site[image.site].iter().enumerate() {
                for (j, &source) in sources.iter().enumerate() {
                    entries.push(Entry {
                        target,
                        source,
                        cell: image.cell,
                        value: image.matrix[(i, j)],
                    });
                }
            }
        }
        entries
    }

    /// The matrix of an operation from the Bloch states at k to those at k′ = `target`, which is the
    /// image g k or a copy of it in another zone.
    ///
    /// If orbital j of the home cell goes to orbital i of the cell R, the entry is
    /// Dᵢⱼ exp(±2πi k·τⱼ) exp(−2πi (g k·R + k′·τᵢ)), with the minus for an antiunitary operation.
    pub(crate) fn bloch(
        &self,
        action: &Action,
        images: &[Image],
        k: &[f64; 3],
        target: &[f64; 3],
    ) -> CMatrix {
        let image_of_k = action.moved(k);
        let signed_k = k.map(|x| action.time_sign() as f64 * x);
        let mut matrix = CMatrix::zeros(self.places.len(), self.places.len());
        for entry in self.entries(images) {
            // An orbital need not sit on the copy of its site that is in the home cell.
            let turned = fixed::times_column(&action.operation.rotation, &self.cells[entry.source]);
            let cell = fixed::add(
                &turned,
                &fixed::subtract(&entry.cell, &self.cells[entry.target]),
            );
            let before = phase(&signed_k, self.places[entry.source]);
            let after =
                phase(&image_of_k, as_floats(cell)) * phase(target, self.places[entry.target]);
            matrix[(entry.target, entry.source)] = entry.value * before * after.conj();
        }
        matrix
    }

    /// The matrix of an operation on the Bloch states of [`Model::hamiltonian`] at k; `None` unless
    /// it keeps k. An antiunitary one acts as that matrix times K. A translation t is exp(−2πi k·t).
    pub fn at_k(&self, action: &Action, k: &[f64; 3]) -> Result<Option<CMatrix>> {
        if !action.keeps(k) {
            return Ok(None);
        }
        Ok(Some(self.bloch(action, &self.images(action)?, k, k)))
    }
}

/// The crystal of a model that names none: an atom at each orbital's place. Two atoms are of one
/// species if their orbitals have the same energies.
fn crystal_of_orbitals(model: &Model) -> Result<Structure> {
    let mut positions = Vec::new();
    let mut species = Vec::new();
    for place in model
        .orbitals
        .iter()
        .unique_by(|place| place.map(f64::to_bits))
    {
        let orbitals = model.orbitals.iter().positions(|other| other == place);
        species.push(
            orbitals
                .map(|orbital| format!("{:.6}", model.onsite[orbital]))
                .join(" "),
        );
        positions.push(place[..model.dimension].to_vec());
    }
    Ok(Structure::new(
        model.lattice()?.clone(),
        positions,
        species,
        None,
    )?)
}

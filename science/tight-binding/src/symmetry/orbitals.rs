//! How a crystal's operations act on a model's orbitals.

use crate::Model;
use crate::model::character::Character;
use crate::model::harmonics::{Shape, turning};
use crate::model::phase;
use itertools::{Itertools, iproduct};
use seitz_base::{At, Result, ensure};
use seitz_math::Complex64;
use seitz_math::dense::CMatrix;
use seitz_math::fixed::{self, Matrix};
use seitz_symmetry::search::{self, FoundOperation};
use seitz_symmetry::{Moments, Structure, cartesian_rotations, embedded, spin_rotation};

/// Places this close are one site, in Å.
pub const OFF_CENTRE: f64 = 0.1;

/// What rounding leaves of a zero, in a matrix of norm 1.
const ROUNDING: f64 = 1e-12;

/// An operation with its Cartesian and spin rotations.
#[derive(Clone, Debug)]
pub struct Action {
    pub operation: FoundOperation,
    pub cartesian: Matrix<f64>,
    pub su2: Matrix<Complex64, 2>,
}

/// An orbital as symmetry sees it.
struct Function {
    shape: Shape,
    spin: [Complex64; 2],
    radial: usize,
}

/// A model's orbitals, sorted onto sites: the atoms of its crystal, and any other points that hold orbitals.
pub struct Basis {
    pub structure: Structure,
    pub symprec: f64,
    pub spinor: bool,
    /// Fractional, the atoms first.
    pub(crate) sites: Vec<[f64; 3]>,
    /// The orbitals of each site.
    pub(crate) on_site: Vec<Vec<usize>>,
    /// The cell of its site that each orbital is in.
    pub(crate) cells: Vec<[i64; 3]>,
    functions: Vec<Function>,
    /// Where a site's functions overlap, what makes them orthonormal (Löwdin 1950), as Wannier90 does.
    orthogonalisers: Vec<Option<CMatrix>>,
    places: Vec<[f64; 3]>,
}

/// Where an operation takes a site of the home cell.
pub struct Image {
    pub site: usize,
    pub cell: [i64; 3],
    /// From the first site's orbitals to this one's.
    pub matrix: CMatrix,
}

impl Action {
    /// Where it takes k.
    pub(crate) fn moved(&self, k: &[f64; 3]) -> [f64; 3] {
        let sign = if self.operation.antiunitary {
            -1.0
        } else {
            1.0
        };
        fixed::row_times(
            k,
            &fixed::map(&fixed::inverse(&self.operation.rotation), |n| {
                sign * n as f64
            }),
        )
    }

    /// Whether it takes k to itself, or to a copy in another zone.
    pub(crate) fn keeps(&self, k: &[f64; 3]) -> bool {
        /// As a k typed to four decimals is off.
        const SAME_K: f64 = 1e-3;
        fixed::norm(&fixed::subtract(&self.moved(k), k).map(|x| x - x.round())) <= SAME_K
    }

    /// Where it takes a fractional place.
    pub(crate) fn placed(&self, place: &[f64; 3]) -> [f64; 3] {
        let turned =
            fixed::times_column(&fixed::map(&self.operation.rotation, |n| n as f64), place);
        fixed::add(&turned, &self.operation.translation)
    }

    /// What it does to a Cartesian magnetic moment, or to a Berry curvature.
    pub(crate) fn on_moment(&self, moment: &[f64; 3]) -> [f64; 3] {
        let sign = fixed::determinant(&self.operation.rotation) as f64
            * if self.operation.antiunitary {
                -1.0
            } else {
                1.0
            };
        fixed::times_column(&self.cartesian, moment).map(|x| sign * x)
    }

    /// D A D†, with A conjugated if it is antiunitary.
    pub(crate) fn transformed(&self, matrix: &CMatrix, operator: &CMatrix) -> CMatrix {
        let moved = if self.operation.antiunitary {
            matrix * &operator.conjugate()
        } else {
            matrix * operator
        };
        &moved * &matrix.adjoint()
    }
}

impl Basis {
    pub fn of(model: &Model, symprec: f64) -> Result<Self> {
        let structure = embedded(
            &model
                .structure
                .clone()
                .map_or_else(|| sites_of(model), Ok)?,
        )?;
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
        let function = |one: &Character| Function {
            shape: one.shape(),
            spin: one.spinor(),
            radial: one.radial,
        };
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
            functions: characters.iter().map(function).collect(),
            orthogonalisers: Vec::new(),
            places: model.orbitals.clone(),
        };
        for (orbital, (place, character)) in model.orbitals.iter().zip(&characters).enumerate() {
            let anchor = fixed::add(
                place,
                &fixed::padded_vector(&basis.structure.lattice.fractional(&character.site)),
            );
            let (mut site, mut cell, distance) = basis.nearest_site(&anchor);
            if distance > OFF_CENTRE {
                (site, cell) = (basis.sites.len(), [0; 3]);
                basis.sites.push(anchor);
                basis.on_site.push(Vec::new());
            }
            basis.on_site[site].push(orbital);
            basis.cells.push(cell);
        }
        basis.orthogonalisers = basis
            .on_site
            .iter()
            .map(|orbitals| basis.orthogonaliser(orbitals))
            .try_collect()?;
        Ok(basis)
    }

    fn orthogonaliser(&self, orbitals: &[usize]) -> Result<Option<CMatrix>> {
        /// An overlap matrix with a smaller eigenvalue belongs to dependent functions.
        const DEPENDENT: f64 = 1e-3;
        /// No site holds more independent functions: 16 shapes, 2 spins and a few radial parts.
        const MOST: usize = 256;
        let alike = || {
            format!(
                "orbitals {} lie on one atom and are alike; name them in `characters`",
                orbitals.iter().take(20).join(", ")
            )
        };
        ensure!(orbitals.len() <= MOST, "{}", alike());
        let overlaps = self.overlaps(orbitals, orbitals, |function| {
            (function.shape, function.spin)
        });
        if overlaps.distance(&CMatrix::identity(orbitals.len())) < ROUNDING {
            return Ok(None);
        }
        ensure!(overlaps.eigenvalues()?[0] > DEPENDENT, "{}", alike());
        Ok(Some(overlaps.function(|square| square.sqrt().recip())?))
    }

    /// ⟨target|changed source⟩, of the functions as they are named.
    fn overlaps(
        &self,
        targets: &[usize],
        sources: &[usize],
        change: impl Fn(&Function) -> (Shape, [Complex64; 2]),
    ) -> CMatrix {
        let changed = sources
            .iter()
            .map(|&source| change(&self.functions[source]))
            .collect_vec();
        CMatrix::from_fn(targets.len(), sources.len(), |i, j| {
            let target = &self.functions[targets[i]];
            let (shape, spin) = &changed[j];
            let radial = f64::from(target.radial == self.functions[sources[j]].radial);
            fixed::dot(&target.spin.map(|z| z.conj()), spin)
                * fixed::dot(&target.shape, shape)
                * radial
        })
    }

    /// As [`overlaps`](Self::overlaps), between the orbitals of two sites.
    fn between(
        &self,
        target: usize,
        source: usize,
        conjugated: bool,
        change: impl Fn(&Function) -> (Shape, [Complex64; 2]),
    ) -> CMatrix {
        let mut matrix = self.overlaps(&self.on_site[target], &self.on_site[source], change);
        if let Some(left) = &self.orthogonalisers[target] {
            matrix = left * &matrix;
        }
        if let Some(right) = &self.orthogonalisers[source] {
            matrix = &matrix
                * &if conjugated {
                    right.conjugate()
                } else {
                    right.clone()
                };
        }
        matrix
    }

    /// The same basis, for the Bloch states of a model that has these orbitals at other places.
    pub(crate) fn with_phases_of(self, model: &Model) -> Self {
        Self {
            places: model.orbitals.clone(),
            ..self
        }
    }

    /// The site nearest to a place, its cell, and its distance.
    fn nearest_site(&self, place: &[f64; 3]) -> (usize, [i64; 3], f64) {
        let vectors = self.structure.lattice.matrix();
        let from = |(index, site)| {
            let gap = fixed::subtract(place, site);
            (
                index,
                gap.map(|x| x.round() as i64),
                fixed::norm(&fixed::row_times(&gap.map(|x| x - x.round()), &vectors)),
            )
        };
        self.sites
            .iter()
            .enumerate()
            .map(from)
            .min_by(|a, b| a.2.total_cmp(&b.2))
            .unwrap_or_default()
    }

    /// Every operation of the crystal. Without moments, `time_reversal` adds each one times time reversal.
    pub fn actions(&self, time_reversal: bool) -> Result<Vec<Action>> {
        self.actions_of(
            search::symmetry(&self.structure, self.symprec)?.operations,
            time_reversal,
        )
    }

    /// As [`actions`](Self::actions), for operations that have been found already.
    pub(crate) fn actions_of(
        &self,
        mut operations: Vec<FoundOperation>,
        time_reversal: bool,
    ) -> Result<Vec<Action>> {
        if time_reversal && self.structure.moments.is_none() {
            operations.extend(
                operations
                    .clone()
                    .into_iter()
                    .map(|operation| FoundOperation {
                        antiunitary: true,
                        ..operation
                    }),
            );
        }
        self.with_rotations(operations)
    }

    /// `operations` must form a group.
    pub(crate) fn with_rotations(&self, operations: Vec<FoundOperation>) -> Result<Vec<Action>> {
        let rotations = cartesian_rotations(
            &self.structure.lattice.matrix(),
            &operations
                .iter()
                .map(|operation| operation.rotation)
                .collect_vec(),
        )?;
        Ok(operations
            .into_iter()
            .zip(rotations)
            .map(|(operation, cartesian)| Action {
                operation,
                cartesian,
                su2: spin_rotation(&cartesian),
            })
            .collect())
    }

    /// Where an operation takes each site.
    pub(crate) fn images(&self, action: &Action) -> Result<Vec<Image>> {
        /// Local axes that were typed to a few decimals leave a matrix this far from unitary.
        const ROUGH: f64 = 1e-2;
        let turn = turning(&action.cartesian);
        let antiunitary = action.operation.antiunitary;
        let moved = |function: &Function| {
            let [up, down] = function.spin;
            let spin = match (self.spinor, antiunitary) {
                (false, _) => function.spin,
                (true, false) => fixed::times_column(&action.su2, &function.spin),
                (true, true) => fixed::times_column(&action.su2, &[down.conj(), -up.conj()]),
            };
            (fixed::times_column(&turn, &function.shape), spin)
        };
        let image = |source: usize| {
            let (site, cell, distance) = self.nearest_site(&action.placed(&self.sites[source]));
            let matrix = self.between(site, source, antiunitary, moved);
            let defect = (&matrix.adjoint() * &matrix).distance(&CMatrix::identity(matrix.columns));
            let operation = action.operation;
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
            Ok(Image {
                site,
                cell,
                matrix: if defect > ROUNDING {
                    matrix.nearest_unitary()?
                } else {
                    matrix
                },
            })
        };
        (0..self.sites.len()).map(image).collect()
    }

    /// The matrix of an operation from the Bloch states at k to those at `target`, which is the image of k or a copy of it.
    pub(crate) fn bloch(
        &self,
        action: &Action,
        images: &[Image],
        k: &[f64; 3],
        target: &[f64; 3],
    ) -> CMatrix {
        let moved = action.moved(k);
        let mut whole = CMatrix::zeros(self.places.len(), self.places.len());
        let signed = k.map(|x| if action.operation.antiunitary { -x } else { x });
        for (image, sources) in images.iter().zip(&self.on_site) {
            for ((i, &to), (j, &from)) in iproduct!(
                self.on_site[image.site].iter().enumerate(),
                sources.iter().enumerate()
            ) {
                let turned = fixed::times_column(&action.operation.rotation, &self.cells[from]);
                let cell = fixed::add(&turned, &fixed::subtract(&image.cell, &self.cells[to]))
                    .map(|n| n as f64);
                let back = phase(&moved, cell) * phase(target, self.places[to]);
                whole[(to, from)] =
                    image.matrix[(i, j)] * phase(&signed, self.places[from]) * back.conj();
            }
        }
        whole
    }

    /// The matrix of an operation on the Bloch states of [`Model::hamiltonian`] at k; `None` unless it keeps k. An
    /// antiunitary one acts as that matrix times K. A translation t is exp(−2πi k·t).
    pub fn at_k(&self, action: &Action, k: &[f64; 3]) -> Result<Option<CMatrix>> {
        action
            .keeps(k)
            .then(|| Ok(self.bloch(action, &self.images(action)?, k, k)))
            .transpose()
    }

    /// The Pauli matrices among a site's orbitals.
    pub(crate) fn spin_on(&self, site: usize) -> [CMatrix; 3] {
        [0, 1, 2].map(|axis| {
            self.between(site, site, false, |function| {
                let [up, down] = function.spin;
                let i = Complex64::I;
                (
                    function.shape,
                    [[down, up], [-i * down, i * up], [up, -down]][axis],
                )
            })
        })
    }

    /// The Pauli matrices on the Bloch states at k that have the phases of the cells alone.
    pub(crate) fn spin(&self, k: &[f64; 3]) -> [CMatrix; 3] {
        let mut whole = [(); 3].map(|_| CMatrix::zeros(self.places.len(), self.places.len()));
        let offset = |orbital: usize| phase(k, self.cells[orbital].map(|n| -n as f64));
        for (site, orbitals) in self.on_site.iter().enumerate() {
            for (whole, part) in whole.iter_mut().zip(self.spin_on(site)) {
                for ((i, &to), (j, &from)) in
                    iproduct!(orbitals.iter().enumerate(), orbitals.iter().enumerate())
                {
                    whole[(to, from)] = part[(i, j)] * offset(from) * offset(to).conj();
                }
            }
        }
        whole
    }
}

impl Model {
    /// What each orbital is; s unless the model says.
    pub(crate) fn parsed_characters(&self) -> Result<Vec<Character>> {
        let Some(texts) = &self.characters else {
            return Ok(vec![Character::named("s"); self.size()]);
        };
        texts
            .iter()
            .enumerate()
            .map(|(index, text)| Character::parse(text).at_item(index))
            .collect::<Result<_>>()
            .at("characters")
    }
}

/// The crystal of a model that names none: an atom at each orbital's place, of a species that its energies tell.
fn sites_of(model: &Model) -> Result<Structure> {
    let places = model
        .orbitals
        .iter()
        .unique_by(|place| place.map(f64::to_bits))
        .collect_vec();
    let species = |place: &&[f64; 3]| {
        model
            .orbitals
            .iter()
            .zip(&model.onsite)
            .filter(|(other, _)| other == place)
            .map(|(_, energy)| format!("{energy:.6}"))
            .join(" ")
    };
    let positions = places
        .iter()
        .map(|place| place[..model.dimension].into())
        .collect();
    Ok(Structure::new(
        model.lattice()?.clone(),
        positions,
        places.iter().map(species).collect(),
        None,
    )?)
}

//! The space group or magnetic space group of a three-dimensional structure, through moyo.
//!
//! moyo is given a reduced cell of unit size, so that neither a skew basis nor the unit of length troubles its 32-bit
//! integers and absolute tolerances. Its answers are carried back to the cell that was given.

pub use crate::found::FoundOperation;
use crate::{AnySetting, Lattice, Moments, SpaceGroup, Structure, symbol};
use itertools::Itertools;
use moyo::base::{
    self, AngleTolerance, Cell, Collinear, MagneticCell, MagneticMoment, MoyoError, NonCollinear,
};
use moyo::base::{MagneticOperation, RotationMagneticMomentAction as Action};
use moyo::data::{self, Setting};
use moyo::{MoyoDataset, MoyoMagneticDataset};
use nalgebra::{Matrix3, Vector3};
use seitz_math::exact::{fraction, to_float};
use seitz_math::fixed::{self, Matrix};
use seitz_math::{Error, Rational, Result, invalid, require};

/// The search takes time and memory quadratic in the atoms of a supercell.
pub const MAX_ATOMS: usize = 5000;
/// How far a moment may be from its image, in Bohr magnetons; files give two or three decimals. Where all moments are
/// below 1, it is this share of the largest.
const SAME_MOMENT: f64 = 0.01;
/// Keeps the products that carry a rotation to the given basis within 64 bits.
const MAX_SKEW: i64 = 10_000;
/// A coordinate this close to an integer is that integer, but for rounding.
const ROUNDING: f64 = 1e-10;

/// ITA's (P, p): the new basis is (a, b, c) P, so its vectors are P's columns, and x′ = P⁻¹ (x − p).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Transform {
    pub linear: Matrix<f64>,
    pub origin: [f64; 3],
}

/// One of the 1651 types of magnetic space group.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MagneticType {
    pub uni: i32,
    pub bns: &'static str,
}

/// What [`symmetry`] finds.
#[derive(Clone, Debug)]
pub struct Symmetry {
    /// The ITA number; with moments, that with which the BNS number begins.
    pub number: i32,
    /// The short Hermann–Mauguin symbol of `number`.
    pub symbol: String,
    /// Present if the structure has moments.
    pub magnetic: Option<MagneticType>,
    /// The operations that keep the given cell's lattice, in its basis, with its centring translations. The identity
    /// comes first.
    pub operations: Vec<FoundOperation>,
    /// The standard primitive cell, with the symmetry made exact.
    pub primitive: Structure,
    /// The standard conventional cell, with the symmetry made exact.
    pub conventional: Structure,
    /// From the given cell to `conventional`.
    pub to_conventional: Transform,
    /// From the given cell to the default setting: the identity if it is in that setting already, so that its axes and
    /// origin stand, and otherwise `to_conventional`.
    to_default: Transform,
}

impl Symmetry {
    /// `P4mm (No. 99)`, or the magnetic group and its family.
    pub fn name(&self) -> String {
        match self.magnetic {
            Some(kind) => format!(
                "BNS {} (UNI {}), of the family of {}",
                kind.bns, kind.uni, self.symbol
            ),
            None => format!("{} (No. {})", self.symbol, self.number),
        }
    }

    /// The group, and the simplest of its default cells in the given one. The labels of irreps refer to this cell.
    pub fn default_cell(&self) -> Result<(&'static SpaceGroup, crate::Transform)> {
        /// A measured origin is taken as a multiple of 1/24 if it is within this share of a cell vector of one.
        const NEAR_ORIGIN: f64 = 1e-5;
        /// Any other is rounded to this many parts of 1.
        const FINEST: i64 = 12_000_000;
        let group = self
            .magnetic
            .map_or(SpaceGroup::numbered(self.number), |kind| {
                SpaceGroup::magnetic(kind.uni)
            });
        let group = group.ok_or_else(|| invalid!("the structure's group is not in the tables"))?;
        let rounded = |x: f64, parts: i64| Rational::new((x * parts as f64).round() as i64, parts);
        let basis = fixed::map(&self.to_default.linear, |x| {
            fraction(x, 6 * MAX_ATOMS as i64, 1e-9).unwrap_or(rounded(x, FINEST))
        });
        let origin = self.to_default.origin.map(|x| {
            Some(rounded(x, 24))
                .filter(|simple| (to_float(*simple) - x).abs() < NEAR_ORIGIN)
                .unwrap_or(rounded(x, FINEST))
        });
        Ok((
            group,
            AnySetting::simplify(
                group,
                &group.searched_cosets(),
                &crate::Transform { basis, origin },
            ),
        ))
    }
}

/// moyo's answer, in the reduced cell.
struct Found {
    number: i32,
    magnetic: Option<MagneticType>,
    operations: Vec<MagneticOperation>,
    /// Primitive, then conventional.
    cells: [(Cell, Option<Moments>); 2],
    linear: Matrix3<f64>,
    origin: Vector3<f64>,
}

/// The symmetry of a structure whose atoms are within `symprec` of their images.
///
/// Vector moments are axial vectors. Collinear moments are scalars, which only time reversal changes.
pub fn symmetry(structure: &Structure, symprec: f64) -> Result<Symmetry> {
    let dimension = structure.lattice.dimension();
    let atoms = structure.positions.len();
    require!(
        dimension == 3,
        "space groups are found in 3 dimensions, not {dimension}"
    );
    require!(
        atoms <= MAX_ATOMS,
        "the structure has {atoms} atoms, more than the limit of {MAX_ATOMS} for symmetry"
    );
    require!(
        symprec > 0.0 && symprec.is_finite(),
        "symprec must be positive"
    );
    let reduced = structure.lattice.reduced()?;
    let basis = fixed::padded::<_, 3>(&reduced.basis);
    let to_reduced = fixed::padded::<_, 3>(&reduced.transform);
    require!(
        to_reduced
            .as_flattened()
            .iter()
            .all(|entry| entry.abs() <= MAX_SKEW),
        "the cell is too skew: reducing it takes multiples of its vectors beyond the limit of {MAX_SKEW}"
    );
    let unit = fixed::norm(&basis[0]);
    require!(
        symprec < unit / 4.0,
        "symprec is {symprec:?}, too large for a lattice whose shortest vector is {unit:.4}"
    );
    // Columns go from the reduced basis to the given one by `back`, and the other way by `forth`.
    let back = fixed::transpose(&to_reduced);
    let forth = fixed::transpose(&fixed::inverse(&to_reduced));
    let [back_float, forth_float] = [back, forth].map(|m| fixed::map(&m, |entry| entry as f64));
    let in_reduced =
        |x: &Vec<f64>| wrapped(fixed::times_column(&forth_float, &fixed::padded_vector(x)));
    let positions: Vec<_> = structure.positions.iter().map(in_reduced).collect();
    require_apart(&positions, &basis, symprec)?;

    let names: Vec<_> = structure.species.iter().unique().collect();
    let numbers = structure
        .species
        .iter()
        .flat_map(|name| names.iter().position(|known| *known == name));
    let cell = Cell::new(
        base::Lattice::from_basis(fixed::map(&basis, |entry| entry / unit)),
        positions.into_iter().map(Vector3::from).collect(),
        numbers.map(|number| number as i32).collect(),
    );
    let found = identify(cell, structure.moments.as_ref(), symprec / unit)
        .map_err(|error| failure(error, symprec))?;

    let in_given = |found: &MagneticOperation| {
        let FoundOperation {
            rotation,
            translation,
            antiunitary,
        } = found.into();
        FoundOperation {
            rotation: fixed::multiply(&fixed::multiply(&back, &rotation), &forth),
            translation: wrapped(fixed::times_column(&back_float, &translation)),
            antiunitary,
        }
    };
    let mut operations: Vec<_> = found.operations.iter().map(in_given).collect();
    operations.sort_by_key(|operation| {
        (
            operation.antiunitary,
            operation.rotation != fixed::identity(),
        )
    });
    let to_conventional = Transform {
        linear: fixed::multiply(&back_float, &found.linear.transpose().into()),
        origin: fixed::times_column(&back_float, &found.origin.into()),
    };
    let tabulated =
        tabulated(found.number, found.magnetic).map_err(|error| failure(error, symprec))?;
    let to_default = match is_default(&operations, &tabulated, &structure.lattice, symprec) {
        true => Transform {
            linear: fixed::identity(),
            origin: [0.0; 3],
        },
        false => to_conventional,
    };
    let [primitive, conventional] = found.cells.map(|(cell, moments)| {
        let rows = cell
            .lattice
            .basis
            .column_iter()
            .map(|vector| vector.iter().map(|x| x * unit).collect());
        let positions = cell
            .positions
            .iter()
            .map(|&x| wrapped(x.into()).to_vec())
            .collect();
        let species = cell
            .numbers
            .iter()
            .map(|&number| names[number as usize].clone())
            .collect();
        Structure::new(Lattice::new(rows.collect())?, positions, species, moments)
    });
    Ok(Symmetry {
        number: found.number,
        symbol: symbol::short_symbol(found.number).unwrap_or_default(),
        magnetic: found.magnetic,
        operations,
        primitive: primitive?,
        conventional: conventional?,
        to_conventional,
        to_default,
    })
}

/// The same point in [0, 1)³.
pub fn wrapped(x: [f64; 3]) -> [f64; 3] {
    x.map(|x| {
        if (x - x.round()).abs() < ROUNDING {
            0.0
        } else {
            x - x.floor()
        }
    })
}

/// The distance between two points across the faces of the cell; exact when it is small beside the cell's heights.
pub fn separation(a: &[f64; 3], b: &[f64; 3], basis: &Matrix<f64>) -> f64 {
    fixed::norm(&fixed::row_times(
        &fixed::subtract(a, b).map(|x| x - x.round()),
        basis,
    ))
}

impl From<&MagneticOperation> for FoundOperation {
    fn from(found: &MagneticOperation) -> Self {
        Self {
            rotation: fixed::map(&found.operation.rotation.transpose().into(), |w: i32| {
                w.into()
            }),
            translation: wrapped(found.operation.translation.into()),
            antiunitary: found.time_reversal,
        }
    }
}

fn failure(error: MoyoError, symprec: f64) -> Error {
    invalid!(
        "no consistent symmetry is found with symprec {symprec:?} ({error}); try a larger or a smaller one"
    )
}

fn require_apart(positions: &[[f64; 3]], basis: &Matrix<f64>, symprec: f64) -> Result<()> {
    // Most pairs are told apart by their first coordinates alone.
    let reach = symprec * fixed::norm(&fixed::transpose(&fixed::inverse(basis))[0]);
    let along: Vec<_> = positions
        .iter()
        .map(|position| position[0].rem_euclid(1.0))
        .collect();
    for (second, position) in positions.iter().enumerate() {
        let mut level = (0..second).filter(|&other| {
            !(reach..=1.0 - reach).contains(&(along[other] - along[second]).abs())
        });
        if let Some(first) =
            level.find(|&other| separation(&positions[other], position, basis) < symprec)
        {
            return Err(invalid!(
                "atoms {first} and {second}, counted from 0, coincide to within symprec {symprec:?}"
            ));
        }
    }
    Ok(())
}

fn unitary(operations: Vec<base::Operation>) -> Vec<MagneticOperation> {
    operations
        .into_iter()
        .map(|operation| MagneticOperation::from_operation(operation, false))
        .collect()
}

fn identify(
    cell: Cell,
    moments: Option<&Moments>,
    symprec: f64,
) -> std::result::Result<Found, MoyoError> {
    match moments {
        None => {
            let found = MoyoDataset::new(
                &cell,
                symprec,
                AngleTolerance::Default,
                Setting::Standard,
                true,
            )?;
            Ok(Found {
                number: found.number,
                magnetic: None,
                operations: unitary(found.operations),
                cells: [(found.prim_std_cell, None), (found.std_cell, None)],
                linear: found.std_linear,
                origin: found.std_origin_shift,
            })
        }
        Some(Moments::Collinear(moments)) => identify_magnetic(
            &MagneticCell::from_cell(cell, moments.iter().copied().map(Collinear).collect()),
            [
                symprec,
                moment_tolerance(moments.iter().map(|moment| moment.abs())),
            ],
            Action::Polar,
            |moments| Moments::Collinear(moments.iter().map(|moment| moment.0).collect()),
        ),
        Some(Moments::Vectors(moments)) => identify_magnetic(
            &MagneticCell::from_cell(
                cell,
                moments
                    .iter()
                    .map(|&moment| NonCollinear(moment.into()))
                    .collect(),
            ),
            [symprec, moment_tolerance(moments.iter().map(fixed::norm))],
            Action::Axial,
            |moments| Moments::Vectors(moments.iter().map(|moment| moment.0.into()).collect()),
        ),
    }
}

fn moment_tolerance(sizes: impl Iterator<Item = f64>) -> f64 {
    let largest = sizes.fold(0.0, f64::max);
    SAME_MOMENT
        * if largest > ROUNDING {
            largest.min(1.0)
        } else {
            1.0
        }
}

fn identify_magnetic<M: MagneticMoment>(
    cell: &MagneticCell<M>,
    [symprec, same_moment]: [f64; 2],
    action: Action,
    moments: fn(&[M]) -> Moments,
) -> std::result::Result<Found, MoyoError> {
    let found = MoyoMagneticDataset::new(
        cell,
        symprec,
        AngleTolerance::Default,
        Some(same_moment),
        action,
        true,
    )?;
    let kind = data::get_magnetic_space_group_type(found.uni_number)
        .ok_or(MoyoError::UnknownUNINumberError)?;
    let cells = [found.prim_std_mag_cell, found.std_mag_cell];
    Ok(Found {
        number: kind.number,
        magnetic: Some(MagneticType {
            uni: kind.uni_number,
            bns: kind.bns_number,
        }),
        operations: found.magnetic_operations,
        cells: cells.map(|cell| (cell.cell, Some(moments(&cell.magnetic_moments)))),
        linear: found.std_linear,
        origin: found.std_origin_shift,
    })
}

/// The operations of the default setting, with its centring translations.
fn tabulated(
    number: i32,
    magnetic: Option<MagneticType>,
) -> std::result::Result<Vec<MagneticOperation>, MoyoError> {
    match magnetic {
        Some(kind) => data::magnetic_operations_from_uni_number(kind.uni, false),
        None => data::operations_from_number(number, Setting::Standard, false).map(unitary),
    }
}

fn is_default(
    found: &[FoundOperation],
    tabulated: &[MagneticOperation],
    lattice: &Lattice,
    symprec: f64,
) -> bool {
    let is_found = |wanted: FoundOperation| {
        found.iter().any(|operation| {
            (operation.rotation, operation.antiunitary) == (wanted.rotation, wanted.antiunitary)
                && separation(
                    &operation.translation,
                    &wanted.translation,
                    &lattice.matrix(),
                ) <= symprec
        })
    };
    lattice.determinant() > 0.0
        && found.len() == tabulated.len()
        && tabulated.iter().map(Into::into).all(is_found)
}

#[cfg(test)]
mod tests {
    use super::*;
    use seitz_math::rows;

    /// The same crystal in the unimodular basis `change` · lattice.
    fn rebased(structure: &Structure, change: Matrix<i64>) -> Structure {
        let lattice = structure
            .lattice
            .supercell(&fixed::corner(&change, 3))
            .unwrap();
        let positions = rows::multiply(
            &structure.positions,
            &rows::floats(&fixed::corner(&fixed::inverse(&change), 3)),
        );
        Structure {
            lattice,
            positions,
            ..structure.clone()
        }
    }

    #[test]
    fn any_basis_gives_the_same_group_and_a_transform_to_its_default_setting() {
        let mut diamond = Structure::named("fcc").unwrap();
        (diamond.positions, diamond.species) =
            (vec![vec![0.0; 3], vec![0.25; 3]], vec!["C".into(); 2]);
        let conventional = symmetry(&diamond, 1e-5).unwrap().conventional;
        assert_eq!(
            symmetry(&conventional, 1e-5).unwrap().to_default.linear,
            fixed::identity()
        );
        let changes = [
            [[0, 1, 0], [1, 0, 0], [0, 0, 1]],
            [[1, 0, 0], [57, 1, 0], [-130, 41, -1]],
        ];
        for (change, (structure, order)) in
            itertools::iproduct!(changes, [(&diamond, 48), (&conventional, 192)])
        {
            let given = rebased(structure, change);
            let found = symmetry(&given, 1e-5).unwrap();
            assert_eq!(
                (
                    found.number,
                    found.operations.len(),
                    found.primitive.species.len()
                ),
                (227, order, 2)
            );
            let Transform { linear, origin } = found.to_default;
            for x in &given.positions {
                let x = fixed::times_column(
                    &fixed::inverse(&linear),
                    &fixed::subtract(&fixed::padded_vector(x), &origin),
                );
                let on = |y: &Vec<f64>| {
                    separation(&x, &fixed::padded_vector(y), &fixed::identity()) < 1e-6
                };
                assert!(found.conventional.positions.iter().any(on));
            }
        }
    }

    #[test]
    fn a_moment_along_z_makes_iron_tetragonal() {
        let iron = Structure {
            moments: Some(Moments::Vectors(vec![[0.0, 0.0, 2.2]])),
            ..Structure::named("bcc").unwrap()
        };
        let found = symmetry(&iron, 1e-5).unwrap();
        assert_eq!(found.magnetic.unwrap().bns, "139.537");
        assert_eq!(
            found
                .operations
                .iter()
                .filter(|operation| operation.antiunitary)
                .count(),
            8
        );
    }
}

//! Lattices and structures as parameters and outputs.

use seitz_math::rows::Rows;
use seitz_sdk::{At, Context, Either, File, FromValue, Kind, Result, Typed, Value, ensure, record};

use seitz_symmetry::{DEFAULT_SYMPREC, Lattice, Moments, NAMED_LATTICES, Sites, Structure};

record! {
    /// A structure, as it is typed and as operations give it.
    pub struct StructureRecord {
        /// The lattice vectors as rows, in Å.
        lattice: Rows<f64>,
        /// Each atom's fractional coordinates.
        positions: Rows<f64>,
        /// Each atom's species.
        species: Vec<String>,
        /// Each atom's magnetic moment: one number, or a Cartesian vector.
        magmoms: Option<Either<Vec<f64>, Vec<[f64; 3]>>>,
    }
}

impl From<Structure> for StructureRecord {
    fn from(structure: Structure) -> Self {
        let magmoms = structure.moments.map(|moments| match moments {
            Moments::Collinear(numbers) => Either::First(numbers),
            Moments::Vectors(vectors) => Either::Second(vectors),
        });
        Self {
            lattice: structure.lattice.rows().clone(),
            positions: structure.positions,
            species: structure.species,
            magmoms,
        }
    }
}

/// A lattice or a structure: a name, a matrix of rows, a record or a file. Each is accepted wherever another is.
#[derive(Clone, Debug)]
pub enum LatticeInput {
    Named(String),
    Matrix(Rows<f64>),
    Record(StructureRecord),
    File(File),
}

impl Typed for LatticeInput {
    const REVISION: i64 = 1;

    fn kind() -> Kind {
        let names = Kind::Choice(NAMED_LATTICES.map(String::from).into());
        Kind::OneOf(vec![
            names,
            Rows::<f64>::kind(),
            StructureRecord::kind(),
            Kind::File,
        ])
    }
}

impl FromValue for LatticeInput {
    fn from_value(value: &Value) -> Result<Self> {
        match value {
            Value::Text(name) => Ok(Self::Named(name.to_string())),
            Value::File(_) => File::from_value(value).map(Self::File),
            Value::Record(_) => StructureRecord::from_value(value).map(Self::Record),
            _ => Rows::from_value(value).map(Self::Matrix),
        }
    }
}

impl LatticeInput {
    /// The structure; a bare lattice has one site at its origin.
    pub fn structure(&self, context: &Context) -> Result<Structure> {
        match self {
            Self::Named(name) => Structure::named(name).ok_or_else(|| {
                seitz_sdk::Error::new(seitz_sdk::unknown_name("lattice", name, NAMED_LATTICES))
            }),
            Self::Matrix(rows) => Ok(Structure::bare(Lattice::new(rows.clone())?)),
            Self::File(file) => seitz_formats::read(file, context),
            Self::Record(record) => {
                let StructureRecord {
                    lattice,
                    positions,
                    species,
                    magmoms,
                } = record.clone();
                let moments = magmoms.map(|moments| match moments {
                    Either::First(numbers) => Moments::Collinear(numbers),
                    Either::Second(vectors) => Moments::Vectors(vectors),
                });
                Ok(Structure::new(
                    Lattice::new(lattice).at("lattice")?,
                    positions,
                    species,
                    moments,
                )?)
            }
        }
    }

    /// The structure with its tolerance: `symprec` if it is given, and otherwise the default for a structure in Å.
    pub fn sites(&self, symprec: Option<f64>, context: &Context) -> Result<Sites> {
        ensure!(
            symprec.is_none_or(|symprec| symprec > 0.0),
            "symprec must be positive"
        );
        let default = matches!(self, Self::Record(_) | Self::File(_)).then_some(DEFAULT_SYMPREC);
        Ok(Sites {
            structure: self.structure(context)?,
            symprec: symprec.or(default),
        })
    }
}

/// A supercell's matrix, from that or from its diagonal.
pub fn supercell_matrix(given: Either<Vec<i64>, Rows<i64>>) -> Rows<i64> {
    /// More than any lattice has dimensions, so that a longer list is still refused.
    const MOST: usize = 32;
    match given {
        Either::First(sizes) => (0..sizes.len().min(MOST))
            .map(|i| {
                (0..sizes.len().min(MOST))
                    .map(|j| if i == j { sizes[i] } else { 0 })
                    .collect()
            })
            .collect(),
        Either::Second(matrix) => matrix,
    }
}

//! The operations.

use crate::{Classes, Count, enumerate};
use itertools::Itertools;
use seitz_kinds::LatticeInput;

use seitz_math::normal_form::{BigInt, hermite_big, smith_big};
use seitz_math::reduce::{lll, minkowski};
use seitz_math::rows::{self, Rows};
use seitz_sdk::{At, Context, Operation, Range, Result, Value, choice, record};
use seitz_symmetry::Lattice;

record! {
    /// Lists the supercells of given sizes, one for each class under the lattice's point group.
    pub struct Enumerate {
        /// A lattice of any dimension. A structure's atoms count for symmetry.
        lattice: LatticeInput,
        /// The numbers of cells.
        sizes: Range,
        /// False lists every supercell, not one of each class.
        unique: bool = true,
        /// How far an atom may be from its image, in Å; 0.001 for a structure.
        symprec: Option<f64>,
    }

    pub struct Enumerated {
        /// The supercells, by size.
        supercells: Classes,
        /// How many there are of each size.
        counts: Vec<Count>,
    }
}

impl Operation for Enumerate {
    const NAME: &str = "supercells.enumerate";
    type Output = Enumerated;

    fn run(self, context: &Context) -> Result<Enumerated> {
        let symmetry = self
            .lattice
            .sites(self.symprec, context)
            .and_then(|sites| sites.symmetry())
            .at("lattice")?;
        let sizes: Vec<_> = self.sizes.0.into_iter().sorted().dedup().collect();
        let (classes, counts): (Vec<_>, _) = enumerate(&symmetry, &sizes, self.unique, context)
            .at("sizes")?
            .into_iter()
            .unzip();
        let classes = classes
            .into_iter()
            .map(|Classes(classes)| classes)
            .collect();
        Ok(Enumerated {
            supercells: Classes(seitz_superlattices::Classes::joined(classes)),
            counts,
        })
    }
}

record! {
    /// Gives the Hermite and Smith normal forms of an integer matrix, exactly, with their transforms.
    pub struct NormalForm {
        /// A square matrix that is not singular.
        matrix: Rows<i64>,
    }

    pub struct NormalForms {
        /// Lower triangular, with each entry below the diagonal in [0, its column's diagonal entry).
        hnf: Rows<Value>,
        /// The Smith form's diagonal.
        snf: Vec<Value>,
        /// hnf = hnf_transform · matrix.
        hnf_transform: Rows<Value>,
        /// diag(snf) = left · matrix · right.
        left: Rows<Value>,
        /// See `left`.
        right: Rows<Value>,
    }
}

impl Operation for NormalForm {
    const NAME: &str = "supercells.normal_form";
    type Output = NormalForms;

    fn run(self, _: &Context) -> Result<NormalForms> {
        let exact = |entry: &BigInt| {
            entry
                .try_into()
                .map_or_else(|_| Value::Decimal(entry.to_string().into()), Value::Int)
        };
        let all = |matrix: &Rows<BigInt>| {
            matrix
                .iter()
                .map(|row| row.iter().map(exact).collect())
                .collect()
        };
        let hermite = hermite_big(&self.matrix).at("matrix")?;
        let smith = smith_big(&self.matrix).at("matrix")?;
        let snf = smith.diagonal.iter().map(exact).collect();
        Ok(NormalForms {
            hnf: all(&hermite.hnf),
            snf,
            hnf_transform: all(&hermite.transform),
            left: all(&smith.left),
            right: all(&smith.right),
        })
    }
}

choice! {
    pub enum Method { Minkowski = "minkowski", Lll = "lll" }
}

record! {
    /// Finds a short basis of a lattice, and its point group.
    pub struct Reduce {
        /// A lattice of any dimension.
        lattice: LatticeInput,
        /// Minkowski's basis is the shortest; LLL's is nearly so.
        method: Method = Method::Minkowski,
    }

    pub struct Reduction {
        /// The short basis, as rows.
        lattice: Rows<f64>,
        /// new = transform · old.
        transform: Rows<i64>,
        /// The short basis, rotated to be lower triangular.
        aligned: Rows<f64>,
        /// The lattice's point group, in the short basis. Null, with a warning, if it is too large to list.
        operations: Option<Vec<Rotation>>,
    }

    pub struct Rotation {
        /// W, acting on fractional columns.
        rotation: Rows<i64>,
        /// Zero.
        translation: Vec<f64>,
        /// False.
        antiunitary: bool,
    }
}

impl Operation for Reduce {
    const NAME: &str = "supercells.reduce";
    type Output = Reduction;

    fn run(self, context: &Context) -> Result<Reduction> {
        let given = self.lattice.structure(context).at("lattice")?.lattice;
        let reduced = if self.method == Method::Lll {
            lll(given.rows())
        } else {
            minkowski(given.rows())
        }?;
        let rotations = Lattice::new(reduced.basis.clone())?
            .symmetry(Lattice::SLACK)
            .and_then(|symmetry| symmetry.given_rotations());
        let rotations = rotations
            .inspect_err(|why| context.warn(format!("the operations are not listed: {why}")))
            .ok();
        let operation = |on_rows: &Rows<i64>| Rotation {
            rotation: rows::transpose(on_rows),
            translation: vec![0.0; on_rows.len()],
            antiunitary: false,
        };
        let aligned = rows::triangular_basis(&rows::gram(&reduced.basis));
        let operations = rotations.map(|all| all.iter().map(operation).collect());
        Ok(Reduction {
            lattice: reduced.basis,
            transform: reduced.transform,
            aligned,
            operations,
        })
    }
}

record! {
    /// Tells how two lattices are related, whatever bases they are given in.
    pub struct Compare {
        /// A lattice.
        first: LatticeInput,
        /// Another of the same dimension.
        second: LatticeInput,
    }

    pub struct Comparison {
        /// They have the same points.
        same: bool,
        /// Every point of the first is one of the second.
        first_in_second: bool,
        /// Every point of the second is one of the first.
        second_in_first: bool,
        /// A rotation or reflection takes one to the other.
        congruent: bool,
    }
}

impl Operation for Compare {
    const NAME: &str = "supercells.compare";
    type Output = Comparison;

    fn run(self, context: &Context) -> Result<Comparison> {
        let first = self.first.structure(context).at("first")?.lattice;
        let second = self.second.structure(context).at("second")?.lattice;
        let seitz_superlattices::Comparison {
            same,
            first_in_second,
            second_in_first,
            congruent,
        } = seitz_superlattices::compare(&first, &second)?;
        Ok(Comparison {
            same,
            first_in_second,
            second_in_first,
            congruent,
        })
    }
}

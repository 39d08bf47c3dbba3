//! Generators: as they are typed, and from a group's irreps.

use crate::group::{Element, generating_set};
use itertools::Itertools;
use seitz_base::{At, Context, Result, bail, ensure, evaluate};
use seitz_math::Complex64;
use seitz_math::dense::CMatrix;
use seitz_math::fixed::{self, Matrix};
use seitz_math::rows::{Rows, square_size};
use seitz_representations::{Group, KBasis, KInput, LittleGroup};
use seitz_symmetry::{Structure, cartesian_rotations};

/// The most bands. The Hermitian matrices on them then have 1024 dimensions.
pub const MAX_DIM: usize = 32;

/// A symmetry, with its matrix on the bands.
#[derive(Clone, Debug)]
pub struct Generator {
    /// D, unitary. Its phase does not matter.
    pub matrix: Rows<Complex64>,
    /// R, of one to three dimensions, without time reversal's sign.
    pub rotation: Option<Rows<f64>>,
    /// In place of `rotation`: the whole image of k, such as [-kx, ky, -kz], with time reversal's sign.
    pub k: Option<Vec<String>>,
    /// Whether it includes time reversal, and so acts as D K.
    pub antiunitary: bool,
}

impl From<&Element> for Generator {
    fn from(element: &Element) -> Self {
        Self {
            matrix: element.matrix.to_rows(),
            rotation: Some(fixed::corner(&element.rotation, 3)),
            k: None,
            antiunitary: element.antiunitary,
        }
    }
}

/// The coefficients of an expression that is linear in the first `dimension` of kx, ky and kz.
fn linear_row(text: &str, dimension: usize) -> Result<Vec<f64>> {
    let at = |k: [f64; 3]| {
        evaluate(
            &text.replace("k_", "k"),
            &["kx", "ky", "kz"]
                .into_iter()
                .zip(k)
                .take(dimension)
                .collect_vec(),
        )
    };
    let probe = [0.7, -1.9, 3.1];
    let value = at(probe)?;
    let row = fixed::identity()
        .into_iter()
        .take(dimension)
        .map(|unit| Ok(at(unit)?.re))
        .collect::<Result<Vec<_>>>();
    let is_linear = |row: &Vec<f64>| (value - seitz_math::rows::dot(row, &probe)).norm() < 1e-9;
    row.ok()
        .filter(is_linear)
        .ok_or_else(|| seitz_base::Error::new(format!("`{text}` is not real and linear in k")))
}

impl Generator {
    /// The element, and the dimension of its k.
    pub fn element(&self) -> Result<(Element, usize)> {
        let dim = square_size(&self.matrix).at("matrix")?;
        ensure!(
            dim <= MAX_DIM,
            "{dim} bands are more than the limit of {MAX_DIM}"
        );
        let rotation = match (&self.rotation, &self.k) {
            (Some(rotation), None) => rotation.clone(),
            (None, Some(image)) => {
                let row = |text: &String| {
                    Ok(linear_row(text, image.len())?
                        .iter()
                        .map(|x| if self.antiunitary { 0.0 - x } else { *x })
                        .collect())
                };
                image.iter().map(row).collect::<Result<_>>().at("k")?
            }
            _ => bail!("give either its `rotation` or its image of `k`"),
        };
        let dimension = square_size(&rotation).at("rotation")?;
        ensure!(dimension <= 3, "k has 1 to 3 dimensions, not {dimension}");
        Ok((
            Element {
                matrix: CMatrix::from_rows(&self.matrix),
                rotation: fixed::padded(&rotation),
                antiunitary: self.antiunitary,
            },
            dimension,
        ))
    }
}

/// What k's three components are.
pub enum Frame<'a> {
    /// Cartesian, with x along a and z along c.
    Standard,
    /// Cartesian, as in this structure's lattice.
    Of(&'a Structure),
    /// Coefficients in the primitive reciprocal basis.
    Primitive,
}

/// Generators of the little group on the direct sum of the irreps with these labels.
pub fn from_irreps(
    group: &Group,
    little: &LittleGroup,
    labels: &[String],
    frame: Frame,
    context: &Context,
) -> Result<Vec<Element>> {
    let mut irreps = Vec::new();
    let mut labels = labels.iter().enumerate().peekable();
    while let Some((index, label)) = labels.next() {
        let irrep = little.find(label).at_item(index)?;
        // Bands labelled without time reversal name both halves of a corepresentation.
        labels.next_if(|(_, next)| {
            irrep.label != *label
                && irrep
                    .sources
                    .iter()
                    .cloned()
                    .sorted()
                    .eq([label, next].into_iter().cloned().sorted())
        });
        irreps.push(irrep);
    }
    let dim: usize = irreps.iter().map(|irrep| irrep.dim()).sum();
    ensure!(
        (1..=MAX_DIM).contains(&dim),
        "the irreps give {dim} bands; the limits are 1 and {MAX_DIM}"
    );
    let operations = little.operations();
    let rotations: Vec<Matrix<f64>> = match frame {
        Frame::Standard => operations
            .iter()
            .map(|symmetry| symmetry.cartesian)
            .collect(),
        Frame::Primitive => operations
            .iter()
            .map(|symmetry| {
                fixed::map(
                    &fixed::transpose(&fixed::inverse(&symmetry.primitive)),
                    |n| n as f64,
                )
            })
            .collect(),
        Frame::Of(structure) => {
            // k′ = k P, so the images of the unit vectors are the rows of P, whose columns are the conventional cell.
            let image = |unit: [f64; 3]| {
                Ok(group
                    .wavevector(&KInput::First(unit.into()), KBasis::Cell, context)?
                    .floats()
                    .to_vec())
            };
            let change: Matrix<f64> = fixed::padded(
                &fixed::identity()
                    .into_iter()
                    .map(image)
                    .collect::<Result<Vec<_>>>()?,
            );
            let vectors = fixed::multiply(&fixed::transpose(&change), &structure.lattice.matrix());
            cartesian_rotations(
                &vectors,
                &operations
                    .iter()
                    .map(|symmetry| symmetry.operation.rotation)
                    .collect_vec(),
            )?
        }
    };
    let element = |(index, rotation): (usize, Matrix<f64>)| {
        let matrix = CMatrix::direct_sum(
            &irreps
                .iter()
                .map(|irrep| &irrep.matrices[index])
                .collect_vec(),
        );
        Element {
            matrix,
            rotation,
            antiunitary: operations[index].operation.antiunitary,
        }
    };
    generating_set(&rotations.into_iter().enumerate().map(element).collect_vec())
}

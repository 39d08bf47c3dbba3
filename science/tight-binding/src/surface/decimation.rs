//! The Green's function of a half chain by decimation (López Sancho, López Sancho and Rubio 1985).
//!
//! Layers are joined into slabs so thick that only neighbours couple. Each round takes out every second slab, which
//! leaves a chain of the same form with twice the spacing. With A = z − H₀₀ and the couplings T onward and T′ back,
//!
//! T ← T A⁻¹ T,   T′ ← T′ A⁻¹ T′,   A ← A − T A⁻¹ T′ − T′ A⁻¹ T,
//!
//! while the slab at the end loses only T A⁻¹ T′. Its cost does not grow with the number of bands that cross the
//! energy, as that of an integral over k does.

use crate::surface::green::Greens;
use seitz_base::{Context, Result};
use seitz_math::Complex64;
use seitz_math::dense::CMatrix;
use seitz_math::kernels::fourier::Series;
use seitz_math::kernels::packed;
use std::f64::consts::TAU;

/// A half chain of slabs, whose energies are at most about 1.
pub struct Slabs {
    /// The orbitals of one layer.
    size: usize,
    /// H₀₀.
    within: CMatrix,
    /// T, from a slab to the next one.
    onward: CMatrix,
}

/// H(d) = ⟨0|H|d⟩ for d from 0 to `reach`. H(k) has 2 `reach` + 1 waves, so as many of its values give them.
fn layer_blocks(series: &Series, size: usize, reach: usize) -> Vec<CMatrix> {
    let count = 2 * reach + 1;
    let mut blocks = vec![CMatrix::zeros(size, size); reach + 1];
    for point in 0..count {
        let k = point as f64 / count as f64;
        let lower = series.value(&[0.0, 0.0, k]);
        let hamiltonian = CMatrix::from_fn(size, size, |i, j| match i.cmp(&j) {
            std::cmp::Ordering::Less => lower[packed(j, i)].conj(),
            std::cmp::Ordering::Equal => lower[packed(i, i)].re.into(),
            std::cmp::Ordering::Greater => lower[packed(i, j)],
        });
        for (d, block) in blocks.iter_mut().enumerate() {
            block.add_scaled(
                Complex64::cis(-TAU * k * d as f64) / count as f64,
                &hamiltonian,
            );
        }
    }
    blocks
}

/// A − B.
fn less(mut a: CMatrix, b: &CMatrix) -> CMatrix {
    a.add_scaled(-Complex64::ONE, b);
    a
}

fn norm(matrix: &CMatrix) -> f64 {
    matrix.inner(matrix).re.sqrt()
}

impl Slabs {
    /// From the `series` of H(k) across the layers, for the half that goes on in the `direction` ±1.
    pub fn new(series: &Series, size: usize, reach: usize, direction: i64) -> Self {
        let blocks = layer_blocks(series, size, reach);
        // The block between two slabs that begin so many layers apart.
        let between_slabs = |apart: usize| {
            CMatrix::from_fn(reach * size, reach * size, |row, column| {
                let d = direction * ((apart + column / size) as i64 - (row / size) as i64);
                match blocks.get(d.unsigned_abs() as usize) {
                    None => Complex64::ZERO,
                    Some(block) if d >= 0 => block[(row % size, column % size)],
                    Some(block) => block[(column % size, row % size)].conj(),
                }
            })
        };
        Self {
            size,
            within: between_slabs(0),
            onward: between_slabs(reach),
        }
    }

    /// G at a complex energy; `None` if rounding has spoilt it, as a tiny broadening may at a level of a few slabs.
    pub fn greens(&self, z: Complex64, context: &Context) -> Result<Option<Greens>> {
        /// The rounds then have taken out more layers than any allowed broadening lets a wave cross.
        const MAX_ROUNDS: usize = 50;
        /// What further rounds would take from A is about ‖T‖ ‖T′‖ / Im z at most, and this share of Im z is rounding.
        const NEGLIGIBLE: f64 = 1e-11;
        let identity = CMatrix::identity(self.within.rows);
        let bare = less(identity.scaled(z), &self.within);
        let mut inner = bare.clone();
        let mut end = bare.clone();
        let mut onward = self.onward.clone();
        let mut back = self.onward.adjoint();
        for _ in 0..MAX_ROUNDS {
            context.check_cancelled()?;
            if norm(&onward) * norm(&back) <= NEGLIGIBLE * z.im * z.im {
                break;
            }
            let [solved_onward, solved_back] = inner.solve_each([&onward, &back]);
            let returned = &onward * &solved_back;
            end = less(end, &returned);
            inner = less(less(inner, &returned), &(&back * &solved_onward));
            onward = &onward * &solved_onward;
            back = &back * &solved_back;
        }
        let surface = end.solve(&identity);
        if !self.obeys_dyson(&bare, &surface) {
            return Ok(None);
        }
        let first_layer =
            |matrix: &CMatrix| CMatrix::from_fn(self.size, self.size, |i, j| matrix[(i, j)]);
        let first_columns = identity.select_columns(&Vec::from_iter(0..self.size));
        Ok(Some(Greens {
            bulk: first_layer(&inner.solve(&first_columns)),
            surface: first_layer(&surface),
        }))
    }

    /// Whether g (z − H₀₀ − T g T†) = 1, as seen on one vector. `bare` is z − H₀₀.
    fn obeys_dyson(&self, bare: &CMatrix, g: &CMatrix) -> bool {
        /// The integral over k is about as exact.
        const EXACT: f64 = 1e-8;
        // No symmetry singles out these phases.
        let vector = CMatrix::from_fn(bare.rows, 1, |i, _| Complex64::cis((i * i) as f64));
        let scattered = &self.onward * &(g * &(&self.onward.adjoint() * &vector));
        let restored = g * &less(bare * &vector, &scattered);
        restored.distance(&vector) <= EXACT
    }
}

#[test]
fn decimation_agrees_with_the_integral_over_k() {
    use crate::surface::green::Chain;
    let context = Context::serial();
    let size = 5;
    let reach = 2;
    let model =
        crate::solve::levels::tests::random_model(3, size, &mut fastrand::Rng::with_seed(7));
    let whole = model
        .series(&[0, 1, 2], model.energy_scale(), usize::MAX)
        .unwrap();
    let series = whole.at(0, 0.1).at(1, 0.3);
    let z = Complex64::new(0.03, 1e-3);
    let chain = Chain::new(series.clone(), size, reach, vec![z], None, &context).unwrap();
    for direction in [1, -1] {
        let integrated = chain.greens(0, direction).unwrap();
        let decimated = Slabs::new(&series, size, reach, direction)
            .greens(z, &context)
            .unwrap()
            .unwrap();
        assert!(decimated.surface.distance(&integrated.surface) < 1e-7);
        assert!(decimated.bulk.distance(&integrated.bulk) < 1e-7);
    }
    // An energy that needs more intervals than it may have is left to decimation.
    let hurried = Chain::new(series, size, reach, vec![z], Some(3), &context).unwrap();
    assert!(hurried.greens(0, 1).is_none());
}

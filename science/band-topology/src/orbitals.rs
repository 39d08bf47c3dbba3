//! Atomic orbitals as representations of a site's group. x lies along a and z along c.

use crate::site_irreps::SiteIrrep;
use crate::sites::Site;
use itertools::iproduct;
use seitz_base::{Error, Result, bail, unknown_name};
use seitz_math::Complex64;
use seitz_math::fixed::{self, Matrix};
use seitz_representations::rounding::NEGLIGIBLE;

/// By their angular momentum l.
const SHELLS: [&str; 4] = ["s", "p", "d", "f"];

/// The shape of a real orbital.
#[derive(Clone, Copy)]
enum Shape {
    /// A p orbital, along this axis.
    P(usize),
    /// A d orbital x·Q x, with this symmetric matrix Q up to its length.
    D(Matrix<i8>),
}

#[derive(Clone, Copy)]
struct Orbital {
    name: &'static str,
    shape: Shape,
}

const ORBITALS: [Orbital; 8] = [
    Orbital::new("px", Shape::P(0)),
    Orbital::new("py", Shape::P(1)),
    Orbital::new("pz", Shape::P(2)),
    Orbital::new("dz2", Shape::D([[-1, 0, 0], [0, -1, 0], [0, 0, 2]])),
    Orbital::new("dx2-y2", Shape::D([[1, 0, 0], [0, -1, 0], [0, 0, 0]])),
    Orbital::new("dxy", Shape::D([[0, 1, 0], [1, 0, 0], [0, 0, 0]])),
    Orbital::new("dxz", Shape::D([[0, 0, 1], [0, 0, 0], [1, 0, 0]])),
    Orbital::new("dyz", Shape::D([[0, 0, 0], [0, 0, 1], [0, 1, 0]])),
];

impl Orbital {
    const fn new(name: &'static str, shape: Shape) -> Self {
        Self { name, shape }
    }

    /// ⟨self|R|other⟩, for a Cartesian rotation R.
    fn overlap(&self, rotation: &Matrix<f64>, other: &Self) -> f64 {
        let inner = |a: &Matrix<f64>, b: &Matrix<f64>| {
            (0..3).map(|i| fixed::dot(&a[i], &b[i])).sum::<f64>()
        };
        match (self.shape, other.shape) {
            (Shape::P(i), Shape::P(j)) => rotation[i][j],
            (Shape::D(a), Shape::D(b)) => {
                let [a, b] = [a, b].map(|q| fixed::map(&q, f64::from));
                let rotated =
                    fixed::multiply(&fixed::multiply(rotation, &b), &fixed::transpose(rotation));
                inner(&a, &rotated) / (inner(&a, &a) * inner(&b, &b)).sqrt()
            }
            _ => 0.0,
        }
    }
}

/// The character of a whole shell. For a rotation by θ it follows from χₗ₊₁ = 2 cos θ χₗ − χₗ₋₁,
/// with χ₋₁ = −1 and χ₀ = 1, and the inversion multiplies it by (−1)ˡ.
fn shell_character(l: usize, rotation: &Matrix<f64>) -> f64 {
    let parity = fixed::determinant(rotation).signum();
    let twice_cosine = parity * fixed::trace(rotation) - 1.0;
    let mut previous = -1.0;
    let mut character = 1.0;
    for _ in 0..l {
        let next = twice_cosine * character - previous;
        previous = character;
        character = next;
    }
    character * parity.powi(l as i32)
}

/// The error for a name that is no shell, no orbital and none of a site's irreps.
fn unknown(name: &str, irreps: &[SiteIrrep]) -> Error {
    let mut known = SHELLS.to_vec();
    known.extend(ORBITALS.map(|orbital| orbital.name));
    known.extend(irreps.iter().map(|(label, _)| label.as_str()));
    Error::new(unknown_name(
        "orbital or irrep",
        name,
        known.iter().copied(),
    ))
}

impl Site {
    /// The character of some shells, p and d orbitals, and irreps of the site's group. x lies along
    /// a and z along c. On a site with double-valued irreps each orbital has both spins.
    pub fn character_of(&self, names: &[String]) -> Result<Vec<Complex64>> {
        let irreps = self.irreps()?;
        let mut character = vec![Complex64::ZERO; self.cosets.count()];
        let mut shells = Vec::new();
        let mut orbitals = Vec::new();
        for name in names {
            if let Some((_, own)) = irreps.iter().find(|(label, _)| label == name) {
                character
                    .iter_mut()
                    .zip(own)
                    .for_each(|(sum, value)| *sum += value);
            } else if let Some(l) = SHELLS.iter().position(|shell| shell == name) {
                shells.push(l);
            } else {
                let orbital = ORBITALS.into_iter().find(|orbital| orbital.name == name);
                orbitals.push(orbital.ok_or_else(|| unknown(name, &irreps))?);
            }
        }
        self.require_closed(&orbitals)?;

        for g in self.unitary() {
            let rotation = self.cosets.cartesian(g.coset);
            let of_shells: f64 = shells.iter().map(|&l| shell_character(l, &rotation)).sum();
            let of_orbitals: f64 = orbitals.iter().map(|own| own.overlap(&rotation, own)).sum();
            let of_spin = if self.spinor {
                2.0 * self.cosets.all[g.coset].spin.cosine()
            } else {
                1.0
            };
            character[g.coset] += of_spin * (of_shells + of_orbitals);
        }
        Ok(character)
    }

    /// Refuses orbitals that the site's group mixes with others which are not given as often.
    fn require_closed(&self, orbitals: &[Orbital]) -> Result<()> {
        let copies = |wanted: &Orbital| {
            orbitals
                .iter()
                .filter(|own| own.name == wanted.name)
                .count()
        };
        for g in &self.members {
            let rotation = self.cosets.cartesian(g.coset);
            for (given, other) in iproduct!(orbitals, &ORBITALS) {
                if other.overlap(&rotation, given).abs() > NEGLIGIBLE
                    && copies(other) != copies(given)
                {
                    bail!(
                        "the site's symmetry mixes {} with {}; give both",
                        given.name,
                        other.name
                    );
                }
            }
        }
        Ok(())
    }
}

//! Atomic orbitals as representations of a site's group.

use crate::Site;
use itertools::Itertools;
use seitz_base::{Error, Result, ensure, unknown_name};
use seitz_math::Complex64;
use seitz_math::fixed::{self, Matrix};
use seitz_representations::internal::NEGLIGIBLE;

const SHELLS: [&str; 4] = ["s", "p", "d", "f"];
const P_ORBITALS: [&str; 3] = ["px", "py", "pz"];
/// Each as a symmetric matrix, up to its length.
const D_ORBITALS: [(&str, Matrix<i8>); 5] = [
    ("dz2", [[-1, 0, 0], [0, -1, 0], [0, 0, 2]]),
    ("dx2-y2", [[1, 0, 0], [0, -1, 0], [0, 0, 0]]),
    ("dxy", [[0, 1, 0], [1, 0, 0], [0, 0, 0]]),
    ("dxz", [[0, 0, 1], [0, 0, 0], [1, 0, 0]]),
    ("dyz", [[0, 0, 0], [0, 0, 1], [0, 1, 0]]),
];

/// ⟨a|R|b⟩ between two p or d orbitals.
fn overlap(a: &str, rotation: &Matrix<f64>, b: &str) -> f64 {
    let inner =
        |x: &Matrix<f64>, y: &Matrix<f64>| (0..3).map(|i| fixed::dot(&x[i], &y[i])).sum::<f64>();
    let tensor = |name: &str| {
        D_ORBITALS
            .iter()
            .find(|(known, _)| *known == name)
            .map(|(_, tensor)| fixed::map(tensor, f64::from))
    };
    match (
        [a, b].map(|name| P_ORBITALS.iter().position(|known| *known == name)),
        [a, b].map(tensor),
    ) {
        ([Some(i), Some(j)], _) => rotation[i][j],
        (_, [Some(x), Some(y)]) => {
            inner(
                &x,
                &fixed::multiply(&fixed::multiply(rotation, &y), &fixed::transpose(rotation)),
            ) / (inner(&x, &x) * inner(&y, &y)).sqrt()
        }
        _ => 0.0,
    }
}

/// The character of a whole shell, by χₗ₊₁ = 2 cos θ χₗ − χₗ₋₁.
fn of_shell(l: usize, rotation: &Matrix<f64>) -> f64 {
    let parity = fixed::determinant(rotation).signum();
    let twice_cosine = parity * fixed::trace(rotation) - 1.0;
    (0..l).fold([-1.0, 1.0], |[below, last], _| {
        [last, twice_cosine * last - below]
    })[1]
        * parity.powi(l as i32)
}

impl Site {
    /// The character of some shells, p and d orbitals, and irreps of the site's group. x lies along a and z along c.
    pub fn character_of(&self, names: &[String]) -> Result<Vec<Complex64>> {
        let irreps = self.irreps()?;
        let mut character = vec![Complex64::ZERO; self.cosets.count()];
        let mut single = Vec::new();
        let orbitals = || {
            P_ORBITALS
                .into_iter()
                .chain(D_ORBITALS.map(|(name, _)| name))
        };
        let spin = |g: usize| {
            if self.spinor {
                2.0 * self.cosets.all[g].spin.cosine
            } else {
                1.0
            }
        };
        for name in names.iter().map(String::as_str) {
            if let Some((_, own)) = irreps.iter().find(|(label, _)| label == name) {
                character
                    .iter_mut()
                    .zip(own)
                    .for_each(|(sum, value)| *sum += value);
            } else if let Some(l) = SHELLS.iter().position(|shell| *shell == name) {
                self.unitary().iter().for_each(|g| {
                    character[g.coset] +=
                        spin(g.coset) * of_shell(l, &self.cosets.cartesian(g.coset))
                });
            } else {
                let known = SHELLS
                    .into_iter()
                    .chain(orbitals())
                    .map(String::from)
                    .chain(irreps.iter().map(|(label, _)| label.clone()))
                    .collect_vec();
                let unknown = || {
                    Error::new(unknown_name(
                        "orbital or irrep",
                        name,
                        known.iter().map(String::as_str),
                    ))
                };
                single.push(
                    orbitals()
                        .find(|known| *known == name)
                        .ok_or_else(unknown)?,
                );
            }
        }
        for (g, name) in self.members.iter().cartesian_product(&single) {
            let rotation = self.cosets.cartesian(g.coset);
            let copies = |name: &str| single.iter().filter(|other| **other == name).count();
            let lacking = orbitals().find(|other| {
                overlap(other, &rotation, name).abs() > NEGLIGIBLE && copies(other) != copies(name)
            });
            ensure!(
                lacking.is_none(),
                "the site's symmetry mixes {name} with {}; give both",
                lacking.unwrap_or_default()
            );
            if !self.cosets.is_antiunitary(g.coset) {
                character[g.coset] += spin(g.coset) * overlap(name, &rotation, name);
            }
        }
        Ok(character)
    }
}

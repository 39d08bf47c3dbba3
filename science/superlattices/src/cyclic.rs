//! A fast way to rotate the superlattices in three dimensions whose cells form a cyclic group, as
//! five in six do.
//!
//! Such a superlattice of size n is the set of x with x · v ≡ 0 modulo n, for some vector v, its
//! character. A rotation acts on v, and the Hermite form of the image then follows from tables of
//! residues, without Euclid's algorithm.
//!
//! Multiplying v by a unit modulo n keeps the superlattice, so v can be scaled to (g, w, u), where
//! g divides n. Each row of the Hermite form [[a, 0, 0], [b, c, 0], [d, e, f]] is orthogonal to v
//! modulo n, which gives
//!
//! - a = n / g, f = gcd(g, w) and c = g / f;
//! - b ≡ −w / f modulo a;
//! - e ≡ u (−w / f)⁻¹ modulo c;
//! - d ≡ −(w e + u f) / g modulo a.

use num_integer::Integer;
use seitz_math::fixed::{self, Matrix};
use seitz_math::gcd;

/// What the first entry of v decides.
#[derive(Clone, Copy, Default)]
struct FirstEntry {
    /// The unit that scales it to g.
    unit: u32,
    g: u32,
    a: u32,
    /// Where the part of [`Cyclic::by_second`] for this g begins.
    table: usize,
}

/// What g and w decide.
#[derive(Clone, Copy)]
struct SecondEntry {
    b: u32,
    c: u32,
    f: u32,
    /// The inverse of −w / f modulo c.
    inverse: u32,
    /// The number of the first form with the diagonal (a, c, f).
    start: usize,
}

/// The tables of one size.
pub struct Cyclic {
    size: u32,
    by_first: Vec<FirstEntry>,
    /// By g, and then by w.
    by_second: Vec<SecondEntry>,
}

/// The inverse of an x that is coprime to the modulus.
fn modular_inverse(x: i64, modulus: i64) -> u32 {
    x.extended_gcd(&modulus).x.rem_euclid(modulus) as u32
}

impl Cyclic {
    /// Sums of a few products of two residues fit in 32 bits, which divide fastest.
    pub const MAX_SIZE: i64 = 1 << 14;

    /// `start` gives the number of the first form with a diagonal.
    pub fn new(size: i64, start: impl Fn([i64; 3]) -> usize) -> Self {
        let mut by_first = vec![FirstEntry::default(); size as usize];
        let mut by_second = Vec::new();
        let units_and_inverses: Vec<_> = (1..=size)
            .filter(|&x| gcd(x, size) == 1)
            .map(|x| (x, modular_inverse(x, size)))
            .collect();
        for g in (1..=size).filter(|g| size % g == 0) {
            let a = size / g;
            // Every residue is a divisor of n times a unit.
            for &(unit, inverse) in &units_and_inverses {
                by_first[(g * unit % size) as usize] = FirstEntry {
                    unit: inverse,
                    g: g as u32,
                    a: a as u32,
                    table: by_second.len(),
                };
            }
            for w in 0..size {
                let f = gcd(g, w);
                let c = g / f;
                by_second.push(SecondEntry {
                    b: (-w / f).rem_euclid(a) as u32,
                    c: c as u32,
                    f: f as u32,
                    inverse: modular_inverse(-w / f, c),
                    start: start([a, c, f]),
                });
            }
        }
        Self {
            size: size as u32,
            by_first,
            by_second,
        }
    }

    /// The character v of a Hermite form. `None` means that its cells form no cyclic group, or
    /// rarely that the first choice of w leads to no v; the caller then uses Euclid's algorithm.
    pub fn character(&self, hnf: &Matrix<i64>) -> Option<[u32; 3]> {
        let &[[a, _, _], [b, c, _], [d, e, f]] = hnf;
        // v = (c f, t f, u) is orthogonal to the rows if t ≡ −b modulo a and u ≡ −t e − c d modulo
        // a c. It has order n, and so no larger kernel, if its entries share no factor with n.
        let t = (1..=c).map(|j| j * a - b).find(|&t| gcd(t, c) == 1)?;
        let u = (0..f)
            .map(|j| j * a * c - t * e - c * d)
            .find(|&u| gcd(u, f) == 1)?;
        Some([c * f, t * f, u].map(|entry| entry.rem_euclid(self.size.into()) as u32))
    }

    /// A rotation's entries modulo n.
    pub fn residues(&self, rotation: &Matrix<i64>) -> Matrix<u32> {
        fixed::map(rotation, |entry| entry.rem_euclid(self.size.into()) as u32)
    }

    /// The number of the form that the inverse of a rotation makes of the superlattice of v.
    #[inline]
    pub fn image(&self, rotation: &Matrix<u32>, v: &[u32; 3]) -> usize {
        let n = self.size;
        let [first, second, third] = fixed::times_column(rotation, v);
        let FirstEntry { unit, g, a, table } = self.by_first[(first % n) as usize];
        let w = second % n * unit % n;
        let u = third % n * unit % n;
        let SecondEntry {
            b,
            c,
            f,
            inverse,
            start,
        } = self.by_second[table + w as usize];
        let e = u * inverse % c;
        // 2 n² keeps the difference positive, and vanishes modulo a after the division.
        let d = (2 * n * n - w * e - u * f) / g % a;
        // The digits b, d and e have the bases a, a and c.
        start + ((b * a + d) * c + e) as usize
    }
}

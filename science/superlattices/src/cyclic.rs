//! Superlattices in three dimensions whose cells form a cyclic group, as five in six do.
//!
//! Such a one, of size n, is the x with x · v ≡ 0 modulo n, for some v. A rotation acts on v, and the Hermite form of the
//! image then follows from tables of residues, without Euclid's algorithm.

use num_integer::Integer;
use seitz_math::fixed::{self, Matrix};
use seitz_math::gcd;

/// What v = (g, w, ·) fixes of the Hermite form [[a, 0, 0], [b, c, 0], [d, e, f]], where g divides n.
#[derive(Clone, Copy)]
struct Corner {
    b: u32,
    c: u32,
    f: u32,
    /// The inverse of −w / f modulo c.
    inverse: u32,
    /// The number of the first form with this diagonal.
    start: usize,
}

/// How to make the first entry of v a divisor of n.
#[derive(Clone, Copy, Default)]
struct Scaling {
    unit: u32,
    divisor: u32,
    a: u32,
    /// Where the divisor's corners begin.
    corners: usize,
}

/// The tables of one size.
pub struct Cyclic {
    size: u32,
    /// By the first entry of v.
    scalings: Vec<Scaling>,
    /// By the divisor, and then by the second entry.
    corners: Vec<Corner>,
}

impl Cyclic {
    /// Sums of a few products of two residues fit in 32 bits, which divide fastest.
    pub const MAX_SIZE: i64 = 1 << 14;

    /// `start` gives the number of the first form with a diagonal.
    pub fn new(size: i64, start: impl Fn([i64; 3]) -> usize) -> Self {
        let mut scalings = vec![Scaling::default(); size as usize];
        let mut corners = Vec::new();
        let inverse = |x: i64, modulus: i64| x.extended_gcd(&modulus).x.rem_euclid(modulus) as u32;
        let units: Vec<_> = (1..=size)
            .filter(|&x| gcd(x, size) == 1)
            .map(|x| (x, inverse(x, size)))
            .collect();
        for divisor in (1..=size).filter(|divisor| size % divisor == 0) {
            let a = size / divisor;
            for &(factor, unit) in &units {
                let scaling = Scaling {
                    unit,
                    divisor: divisor as u32,
                    a: a as u32,
                    corners: corners.len(),
                };
                scalings[(divisor * factor % size) as usize] = scaling;
            }
            corners.extend((0..size).map(|w| {
                let f = gcd(divisor, w);
                let b = (-w / f).rem_euclid(a) as u32;
                let c = divisor / f;
                Corner {
                    b,
                    c: c as u32,
                    f: f as u32,
                    inverse: inverse(-w / f, c),
                    start: start([a, c, f]),
                }
            }));
        }
        Self {
            size: size as u32,
            scalings,
            corners,
        }
    }

    /// The v of a Hermite form, if the first try finds one.
    pub fn character(&self, &[[a, ..], [b, c, _], [d, e, f]]: &Matrix<i64>) -> Option<[u32; 3]> {
        let t = (1..=c).map(|j| j * a - b).find(|&t| gcd(t, c) == 1)?;
        let last = (0..f)
            .map(|j| j * a * c - t * e - c * d)
            .find(|&last| gcd(last, f) == 1)?;
        Some([c * f, f * t, last].map(|entry| entry.rem_euclid(self.size.into()) as u32))
    }

    /// A rotation's residues.
    pub fn reduced(&self, rotation: &Matrix<i64>) -> Matrix<u32> {
        fixed::map(rotation, |entry| entry.rem_euclid(self.size.into()) as u32)
    }

    /// The number of the form that the inverse of a rotation makes of the superlattice of v.
    #[inline]
    pub fn image(&self, rotation: &Matrix<u32>, v: &[u32; 3]) -> usize {
        let [first, second, third] = fixed::times_column(rotation, v);
        let size = self.size;
        let Scaling {
            unit,
            divisor,
            a,
            corners,
        } = self.scalings[(first % size) as usize];
        let w = second % size * unit % size;
        let last = third % size * unit % size;
        let Corner {
            b,
            c,
            f,
            inverse,
            start,
        } = self.corners[corners + w as usize];
        let e = last * inverse % c;
        let d = (size * size * 2 - w * e - last * f) / divisor % a;
        start + ((b * a + d) * c + e) as usize
    }
}

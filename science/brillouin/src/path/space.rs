//! The extended Bravais lattice of a crystal, and its parameters (Hinuma et al. 2017).
//!
//! One Bravais lattice can have zones of several shapes, depending on its axial ratios. Each shape
//! has a name such as `tI2`, and special points whose coordinates `points.txt` gives in terms of
//! the parameters that are computed here. `aa`, `bb` and `cc` are the squares of the conventional
//! edges.

use super::table::{Bravais, Zone};
use seitz_base::Result;
use seitz_math::fixed::{self, Matrix};
use seitz_math::reduce::minkowski;
use seitz_symmetry::search::{self, Symmetry};
use seitz_symmetry::{Lattice, Structure};

/// A cosine this small is a right angle, which counts as obtuse.
const RIGHT_ANGLE: f64 = 1e-9;
// The last space groups of the first two crystal systems.
const LAST_TRICLINIC: i32 = 2;
const LAST_MONOCLINIC: i32 = 15;

/// The zone of a crystal, and its standard primitive cell in the `given` one.
pub fn classify(symmetry: &Symmetry, given: &Lattice) -> Result<Bravais> {
    let mut bravais = if symmetry.number <= LAST_TRICLINIC {
        triclinic(symmetry, given)?
    } else {
        let centring = symmetry.symbol.chars().next().unwrap_or('P');
        let conventional = fixed::transpose(&symmetry.to_conventional.linear);
        Bravais {
            zone: zone_of(
                symmetry.number,
                centring,
                &symmetry.conventional.lattice.matrix(),
            ),
            primitive: fixed::multiply(&primitive_cell(symmetry.number, centring), &conventional),
        }
    };
    bravais.primitive = most_like_given(&bravais.primitive, symmetry);
    Ok(bravais)
}

/// The same for a magnetic group. Its zone is that of the ordinary group which has the same
/// rotations, with or without time reversal, and the same unitary translations.
pub fn classify_magnetic(symmetry: &Symmetry) -> Result<Bravais> {
    /// The standard cell's symmetry is exact but for rounding, in Å.
    const EXACT: f64 = 1e-5;
    /// The orbits of three general points have the operations that made them, and no others.
    const GENERAL: [[f64; 3]; 3] = [
        [0.0731, 0.1913, 0.3571],
        [0.4127, 0.0317, 0.1493],
        [0.2239, 0.4421, 0.0619],
    ];

    let cell = &symmetry.conventional;
    let mut operations = search::symmetry(cell, EXACT)?.operations;
    let has_antitranslation = operations
        .iter()
        .any(|g| g.antiunitary && g.rotation == fixed::identity());
    if has_antitranslation {
        operations.retain(|g| !g.antiunitary);
    }

    // The zones' formulas need a standard cell of the ordinary group, which a search finds.
    let mut positions = Vec::new();
    let mut species = Vec::new();
    for (point, name) in GENERAL.iter().zip(["A", "B", "C"]) {
        for operation in &operations {
            let rotation = fixed::map(&operation.rotation, |w| w as f64);
            let image = fixed::add(
                &fixed::times_column(&rotation, point),
                &operation.translation,
            );
            positions.push(image.to_vec());
            species.push(name.to_string());
        }
    }
    let markers = Structure::new(cell.lattice.clone(), positions, species, None)?;
    let mut bravais = classify(&search::symmetry(&markers, EXACT)?, &cell.lattice)?;

    let conventional = fixed::transpose(&symmetry.to_conventional.linear);
    let in_given = fixed::multiply(&bravais.primitive, &conventional);
    bravais.primitive = most_like_given(&in_given, symmetry);
    Ok(bravais)
}

/// Of a cell's images under the Laue group, the one most like the given cell, which gives the
/// coordinates that books print.
fn most_like_given(cell: &Matrix<f64>, symmetry: &Symmetry) -> Matrix<f64> {
    let mut images = Vec::new();
    for operation in &symmetry.operations {
        for sign in [1, -1] {
            let on_rows = fixed::map(&fixed::transpose(&operation.rotation), |w| {
                (sign * w) as f64
            });
            images.push(fixed::multiply(cell, &on_rows));
        }
    }
    // The squared distance from the identity, but for a constant.
    let unlikeness = |m: &Matrix<f64>| {
        m.iter().map(|row| fixed::dot(row, row)).sum::<f64>() - 2.0 * fixed::trace(m)
    };
    let nearest = images
        .into_iter()
        .min_by(|a, b| unlikeness(a).total_cmp(&unlikeness(b)));
    nearest.unwrap_or(*cell)
}

/// The standard primitive vectors, as rows in the conventional cell.
fn primitive_cell(number: i32, centring: char) -> Matrix<f64> {
    let (rows, denominator) = match centring {
        'F' => ([[0, 1, 1], [1, 0, 1], [1, 1, 0]], 2.0),
        'I' => ([[-1, 1, 1], [1, -1, 1], [1, 1, -1]], 2.0),
        'R' => ([[2, 1, 1], [-1, 1, 1], [-1, -2, 1]], 3.0),
        'A' => ([[0, 1, -1], [0, 1, 1], [2, 0, 0]], 2.0),
        'C' if number <= LAST_MONOCLINIC => ([[1, 1, 0], [-1, 1, 0], [0, 0, 2]], 2.0),
        'C' => ([[1, -1, 0], [1, 1, 0], [0, 0, 2]], 2.0),
        _ => (fixed::identity(), 1.0),
    };
    fixed::map(&rows, |n: i32| f64::from(n) / denominator)
}

/// The zone of a space group that is not triclinic, with this conventional cell.
fn zone_of(number: i32, centring: char, cell: &Matrix<f64>) -> Zone {
    let [aa, bb, cc] = cell.map(|row| fixed::dot(&row, &row));
    match number {
        ..=LAST_MONOCLINIC => monoclinic(centring, [aa, bb, cc], fixed::dot(&cell[0], &cell[2])),
        16..=74 => orthorhombic(centring, [aa, bb, cc]),
        75..=142 => tetragonal(centring, aa, cc),
        143..=194 if centring == 'R' => rhombohedral(aa, cc),
        143..=194 => hexagonal(number),
        _ => cubic(number, centring),
    }
}

fn cubic(number: i32, centring: char) -> Zone {
    // The classes 23 and m-3 have no fourfold axis, so their paths need one more segment.
    let lacks_fourfold_axis = number <= 206;
    let name = match (centring, lacks_fourfold_axis) {
        ('I', _) => "cI1",
        ('F', true) => "cF1",
        ('F', false) => "cF2",
        (_, true) => "cP1",
        (_, false) => "cP2",
    };
    Zone::new(name, [])
}

fn hexagonal(number: i32) -> Zone {
    match number {
        // The Laue classes -3 and -31m, in which the two halves of the zone's edge K–H differ.
        ..=149 | 151 | 153 | 157 | 159..=163 => Zone::new("hP1", []),
        _ => Zone::new("hP2", []),
    }
}

fn rhombohedral(aa: f64, cc: f64) -> Zone {
    if 3.0 * aa <= 2.0 * cc {
        Zone::new(
            "hR1",
            [5.0 / 6.0 - aa / cc / 2.0, 1.0 / 3.0 + aa / cc / 4.0],
        )
    } else {
        Zone::new(
            "hR2",
            [1.0 / 6.0 + 2.0 * cc / aa / 9.0, 2.0 / 3.0 - cc / aa / 9.0],
        )
    }
}

fn tetragonal(centring: char, aa: f64, cc: f64) -> Zone {
    match centring {
        'P' => Zone::new("tP1", []),
        _ if cc <= aa => Zone::new("tI1", [(1.0 + cc / aa) / 4.0]),
        _ => Zone::new("tI2", [(1.0 + aa / cc) / 4.0, aa / cc / 2.0]),
    }
}

fn orthorhombic(centring: char, [aa, bb, cc]: [f64; 3]) -> Zone {
    let quarter = |x: f64| (1.0 + x) / 4.0;
    // The three body-centred zones differ only in which edge is the longest.
    let body_centred = |xx: f64, yy: f64, longest: f64| {
        let zeta = quarter(xx / longest);
        let eta = quarter(yy / longest);
        [
            zeta,
            eta,
            (yy - xx) / longest / 4.0,
            (xx + yy) / longest / 4.0,
        ]
    };
    match centring {
        'C' if aa <= bb => Zone::new("oC1", [quarter(aa / bb)]),
        'C' => Zone::new("oC2", [quarter(bb / aa)]),
        'A' if bb <= cc => Zone::new("oA1", [quarter(bb / cc)]),
        'A' => Zone::new("oA2", [quarter(cc / bb)]),
        'I' if cc >= aa.max(bb) => Zone::new("oI1", body_centred(aa, bb, cc)),
        'I' if aa > bb => Zone::new("oI2", body_centred(bb, cc, aa)),
        'I' => Zone::new("oI3", body_centred(cc, aa, bb)),
        // 1/a² > 1/b² + 1/c², and the same with c first.
        'F' if 1.0 > aa / bb + aa / cc => {
            Zone::new("oF1", [aa / bb - aa / cc, aa / bb + aa / cc].map(quarter))
        }
        'F' if 1.0 > cc / aa + cc / bb => {
            Zone::new("oF2", [cc / aa - cc / bb, cc / aa + cc / bb].map(quarter))
        }
        'F' => Zone::new(
            "oF3",
            [aa / bb - aa / cc, bb / aa - bb / cc, cc / bb - cc / aa].map(quarter),
        ),
        _ => Zone::new("oP1", []),
    }
}

/// `ac` is a c cos β, which is not positive.
fn monoclinic(centring: char, [aa, bb, cc]: [f64; 3], ac: f64) -> Zone {
    let sin_squared = 1.0 - ac * ac / (aa * cc);
    // (a/c) cos β and (c/a) cos β.
    let a_on_c = ac / cc;
    let c_on_a = ac / aa;
    if centring == 'P' {
        let eta = (1.0 + a_on_c) / (2.0 * sin_squared);
        let nu = 0.5 + eta * c_on_a;
        return Zone::new("mP1", [eta, nu]);
    }
    // b < a sin β.
    if bb < aa * sin_squared {
        let zeta = (2.0 + a_on_c) / (4.0 * sin_squared);
        let eta = 0.5 - 2.0 * zeta * c_on_a;
        let psi = 0.75 - bb / (4.0 * aa * sin_squared);
        let phi = psi - (0.75 - psi) * a_on_c;
        return Zone::new("mC1", [zeta, eta, psi, phi]);
    }
    let zeta = (aa / bb + (1.0 + a_on_c) / sin_squared) / 4.0;
    let eta = 0.5 - 2.0 * zeta * c_on_a;
    if aa * sin_squared / bb - a_on_c <= 1.0 {
        let mu = (1.0 + aa / bb) / 4.0;
        let delta = -ac / (2.0 * bb);
        let phi = 1.0 + zeta - 2.0 * mu;
        let psi = eta - 2.0 * delta;
        return Zone::new("mC2", [zeta, mu, delta, eta, phi, psi]);
    }
    let rho = 1.0 - zeta * bb / aa;
    let mu = eta / 2.0 + aa / (4.0 * bb) + ac / (2.0 * bb);
    let nu = 2.0 * mu - zeta;
    let omega = (1.0 - 4.0 * nu + aa * sin_squared / bb) / (2.0 * a_on_c);
    let delta = omega / 2.0 - 0.25 - zeta * c_on_a;
    Zone::new("mC3", [zeta, rho, eta, mu, nu, omega, delta])
}

/// b*·c*, c*·a* and a*·b*, which have the signs of the cosines of the three angles.
fn cross_terms(dual: &Matrix<f64>) -> [f64; 3] {
    [0, 1, 2].map(|i| fixed::dot(&dual[(i + 1) % 3], &dual[(i + 2) % 3]))
}

/// The standard cell is dual to the reduced reciprocal basis, ordered so that |a*·b*| is least, and
/// signed so that its angles are all obtuse (`aP2`) or all acute (`aP3`).
fn triclinic(symmetry: &Symmetry, given: &Lattice) -> Result<Bravais> {
    let cell = fixed::multiply(
        &fixed::transpose(&symmetry.to_conventional.linear),
        &given.matrix(),
    );
    let reciprocal = fixed::transpose(&fixed::inverse(&cell));
    let mut dual: Matrix<f64> = fixed::padded(&minkowski(&fixed::corner(&reciprocal, 3))?.basis);
    let sizes = cross_terms(&dual).map(f64::abs);
    let least = (0..3)
        .min_by(|&i, &j| sizes[i].total_cmp(&sizes[j]))
        .unwrap_or(2);
    dual.rotate_left((least + 1) % 3);

    // Reversing two vectors changes two of the angles and keeps the hand.
    const SIGNS: [[f64; 3]; 4] = [
        [1.0, 1.0, 1.0],
        [1.0, -1.0, -1.0],
        [-1.0, 1.0, -1.0],
        [-1.0, -1.0, 1.0],
    ];
    let choices: [Matrix<f64>; 4] =
        SIGNS.map(|signs| std::array::from_fn(|i| dual[i].map(|x| signs[i] * x)));
    let right_angle = RIGHT_ANGLE * fixed::dot(&dual[0], &dual[0]);
    let is_obtuse =
        |basis: &&Matrix<f64>| cross_terms(basis).iter().all(|&term| term <= right_angle);
    let is_acute = |basis: &&Matrix<f64>| cross_terms(basis).iter().all(|&term| term > 0.0);
    let (name, dual) = match choices.iter().find(is_obtuse) {
        Some(obtuse) => ("aP2", obtuse),
        None => ("aP3", choices.iter().find(is_acute).unwrap_or(&dual)),
    };
    Ok(Bravais {
        zone: Zone::new(name, []),
        primitive: fixed::inverse(&fixed::multiply(&given.matrix(), &fixed::transpose(dual))),
    })
}

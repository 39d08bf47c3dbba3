//! The extended Bravais lattice of a crystal, and its parameters (Hinuma et al. 2017).

use super::table::Bravais;
use seitz_base::Result;
use seitz_math::fixed::{self, Matrix};
use seitz_math::reduce::minkowski;
use seitz_symmetry::Lattice;
use seitz_symmetry::search::Symmetry;

/// A cosine this small is a right angle, which counts as obtuse.
const RIGHT_ANGLE: f64 = 1e-9;

pub fn classify(symmetry: &Symmetry, given: &Lattice) -> Result<Bravais> {
    let mut bravais = if symmetry.number <= 2 {
        triclinic(symmetry, given)?
    } else {
        from_conventional(symmetry)
    };
    // Of the equivalent standard cells, the one most like the given cell gives the coordinates that books print.
    let images = symmetry.operations.iter().flat_map(|operation| {
        let turn = |sign| {
            fixed::map(&fixed::transpose(&operation.rotation), |w| {
                (sign * w) as f64
            })
        };
        [1, -1].map(|sign| fixed::multiply(&bravais.primitive, &turn(sign)))
    });
    let unlikeness = |m: &Matrix<f64>| {
        m.iter().map(|row| fixed::dot(row, row)).sum::<f64>() - 2.0 * fixed::trace(m)
    };
    bravais.primitive = images
        .min_by(|a, b| unlikeness(a).total_cmp(&unlikeness(b)))
        .unwrap_or(bravais.primitive);
    Ok(bravais)
}

fn from_conventional(symmetry: &Symmetry) -> Bravais {
    let number = symmetry.number;
    let centring = symmetry.symbol.chars().next().unwrap_or('P');
    let cell = symmetry.conventional.lattice.matrix();
    let [aa, bb, cc] = cell.map(|row| fixed::dot(&row, &row));
    let (name, parameters) = match (number, centring) {
        (..=15, _) => monoclinic(centring, [aa, bb, cc], fixed::dot(&cell[0], &cell[2])),
        (..=74, _) => orthorhombic(centring, [aa, bb, cc]),
        (..=142, 'P') => ("tP1", vec![]),
        (..=142, _) if cc <= aa => ("tI1", vec![(1.0 + cc / aa) / 4.0]),
        (..=142, _) => ("tI2", vec![(1.0 + aa / cc) / 4.0, aa / cc / 2.0]),
        (_, 'R') if 3.0 * aa <= 2.0 * cc => (
            "hR1",
            vec![5.0 / 6.0 - aa / cc / 2.0, 1.0 / 3.0 + aa / cc / 4.0],
        ),
        (_, 'R') => (
            "hR2",
            vec![1.0 / 6.0 + 2.0 * cc / aa / 9.0, 2.0 / 3.0 - cc / aa / 9.0],
        ),
        (..=149 | 151 | 153 | 157 | 159..=163, _) => ("hP1", vec![]),
        (..=194, _) => ("hP2", vec![]),
        (_, 'I') => ("cI1", vec![]),
        (_, 'F') => (if number <= 206 { "cF1" } else { "cF2" }, vec![]),
        _ => (if number <= 206 { "cP1" } else { "cP2" }, vec![]),
    };
    let (rows, denominator) = match centring {
        'F' => ([[0, 1, 1], [1, 0, 1], [1, 1, 0]], 2.0),
        'I' => ([[-1, 1, 1], [1, -1, 1], [1, 1, -1]], 2.0),
        'R' => ([[2, 1, 1], [-1, 1, 1], [-1, -2, 1]], 3.0),
        'A' => ([[0, 1, -1], [0, 1, 1], [2, 0, 0]], 2.0),
        'C' if number <= 15 => ([[1, 1, 0], [-1, 1, 0], [0, 0, 2]], 2.0),
        'C' => ([[1, -1, 0], [1, 1, 0], [0, 0, 2]], 2.0),
        _ => (fixed::identity(), 1.0),
    };
    let conventional = fixed::transpose(&symmetry.to_conventional.linear);
    let primitive = fixed::multiply(
        &fixed::map(&rows, |n: i32| f64::from(n) / denominator),
        &conventional,
    );
    Bravais {
        name,
        parameters,
        primitive,
    }
}

/// From the squares of the conventional cell's edges.
fn orthorhombic(centring: char, [aa, bb, cc]: [f64; 3]) -> (&'static str, Vec<f64>) {
    let quarter = |x: f64| (1.0 + x) / 4.0;
    let body = |x, y, longest| {
        vec![
            quarter(x / longest),
            quarter(y / longest),
            (y - x) / longest / 4.0,
            (x + y) / longest / 4.0,
        ]
    };
    match centring {
        'C' => (
            if aa <= bb { "oC1" } else { "oC2" },
            vec![quarter(aa.min(bb) / aa.max(bb))],
        ),
        'A' => (
            if bb <= cc { "oA1" } else { "oA2" },
            vec![quarter(bb.min(cc) / bb.max(cc))],
        ),
        'I' if cc >= aa.max(bb) => ("oI1", body(aa, bb, cc)),
        'I' if aa > bb => ("oI2", body(bb, cc, aa)),
        'I' => ("oI3", body(cc, aa, bb)),
        'F' if 1.0 > aa / bb + aa / cc => (
            "oF1",
            vec![quarter(aa / bb - aa / cc), quarter(aa / bb + aa / cc)],
        ),
        'F' if 1.0 > cc / aa + cc / bb => (
            "oF2",
            vec![quarter(cc / aa - cc / bb), quarter(cc / aa + cc / bb)],
        ),
        'F' => (
            "oF3",
            [aa / bb - aa / cc, bb / aa - bb / cc, cc / bb - cc / aa]
                .map(quarter)
                .into(),
        ),
        _ => ("oP1", vec![]),
    }
}

/// From the squares of the edges and `ac` = a c cos β, which is not positive.
fn monoclinic(centring: char, [aa, bb, cc]: [f64; 3], ac: f64) -> (&'static str, Vec<f64>) {
    // sin²β, (a/c) cos β and (c/a) cos β.
    let sine = 1.0 - ac * ac / (aa * cc);
    let a_on_c = ac / cc;
    let c_on_a = ac / aa;
    if centring == 'P' {
        let eta = (1.0 + a_on_c) / (2.0 * sine);
        return ("mP1", vec![eta, 0.5 + eta * c_on_a]);
    } else if bb < aa * sine {
        let zeta = (2.0 + a_on_c) / (4.0 * sine);
        let psi = 0.75 - bb / (4.0 * aa * sine);
        return (
            "mC1",
            vec![
                zeta,
                0.5 - 2.0 * zeta * c_on_a,
                psi,
                psi - (0.75 - psi) * a_on_c,
            ],
        );
    }
    let zeta = (aa / bb + (1.0 + a_on_c) / sine) / 4.0;
    let eta = 0.5 - 2.0 * zeta * c_on_a;
    if aa * sine / bb - a_on_c <= 1.0 {
        let mu = (1.0 + aa / bb) / 4.0;
        let delta = -ac / (2.0 * bb);
        return (
            "mC2",
            vec![
                zeta,
                mu,
                delta,
                eta,
                1.0 + zeta - 2.0 * mu,
                eta - 2.0 * delta,
            ],
        );
    }
    let mu = eta / 2.0 + aa / (4.0 * bb) + ac / (2.0 * bb);
    let nu = 2.0 * mu - zeta;
    let omega = (1.0 - 4.0 * nu + aa * sine / bb) / (2.0 * a_on_c);
    (
        "mC3",
        vec![
            zeta,
            1.0 - zeta * bb / aa,
            eta,
            mu,
            nu,
            omega,
            omega / 2.0 - 0.25 - zeta * c_on_a,
        ],
    )
}

/// The reduced reciprocal basis, turned so that |a*·b*| is least, with all its angles obtuse or all acute.
fn triclinic(symmetry: &Symmetry, given: &Lattice) -> Result<Bravais> {
    let cell = fixed::multiply(
        &fixed::transpose(&symmetry.to_conventional.linear),
        &given.matrix(),
    );
    let reduced = minkowski(&fixed::corner(&fixed::transpose(&fixed::inverse(&cell)), 3))?;
    let mut dual: Matrix<f64> = fixed::padded(&reduced.basis);
    let opposite =
        |dual: &Matrix<f64>, i: usize| fixed::dot(&dual[(i + 1) % 3], &dual[(i + 2) % 3]);
    let last = (0..3)
        .min_by(|&i, &j| {
            opposite(&dual, i)
                .abs()
                .total_cmp(&opposite(&dual, j).abs())
        })
        .unwrap_or(2);
    dual.rotate_left((last + 1) % 3);
    let signed = [
        [1.0, 1.0, 1.0],
        [1.0, -1.0, -1.0],
        [-1.0, 1.0, -1.0],
        [-1.0, -1.0, 1.0],
    ]
    .map(|signs| std::array::from_fn(|i| dual[i].map(|x| signs[i] * x)));
    let right = RIGHT_ANGLE * fixed::dot(&dual[0], &dual[0]);
    let (name, dual) = match signed
        .iter()
        .find(|dual| (0..3).all(|i| opposite(dual, i) <= right))
    {
        Some(obtuse) => ("aP2", obtuse),
        None => (
            "aP3",
            signed
                .iter()
                .find(|dual| (0..3).all(|i| opposite(dual, i) > 0.0))
                .unwrap_or(&dual),
        ),
    };
    let primitive = fixed::inverse(&fixed::multiply(&given.matrix(), &fixed::transpose(dual)));
    Ok(Bravais {
        name,
        parameters: Vec::new(),
        primitive,
    })
}

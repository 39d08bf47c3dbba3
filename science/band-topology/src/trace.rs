//! The irreps of a DFT run's bands, from their characters in whatever cell and origin it had.

use crate::bands::{Bands, Level};
use crate::points::{Point, Points};
use itertools::{Itertools, iproduct};
use seitz_base::{Context, Error, Result, bail, ensure};
use seitz_formats::{Trace, TracePoint};
use seitz_math::exact::to_float;
use seitz_math::fixed::{self, Matrix};
use seitz_math::{Complex64, Rational};
use seitz_representations::internal::{Cosets, Element, twelfths};
use seitz_representations::{Group, KBasis, KInput, Wavevector};
use seitz_symmetry::{AnySetting, Operation, Transform};
use std::ops::Range;

/// A DFT run's multiplicities are this near to integers, unless a level is cut or the run is faulty.
const NEAR_WHOLE: f64 = 0.2;

/// The operations with exact translations. If the origin is in no special place it is moved to the mean of the
/// translations, about which each is a multiple of 1/n for n operations.
fn exact(trace: &Trace) -> Result<Vec<Operation>> {
    /// Files have six decimals, and a relaxed structure is symmetric to about four.
    const ROUNDING: f64 = 5e-4;
    let found = trace
        .operations
        .iter()
        .map(|(operation, _)| operation)
        .collect_vec();
    let about = |origin: [f64; 3], parts: i64| {
        let one = |g: &&seitz_symmetry::search::FoundOperation| {
            let turned = fixed::times_column(&fixed::map(&g.rotation, |w| w as f64), &origin);
            let w = fixed::add(&g.translation, &fixed::subtract(&turned, &origin));
            let translation = w.map(|w| Rational::new((w * parts as f64).round() as i64, parts));
            (0..3)
                .all(|i| (to_float(translation[i]) - w[i]).abs() < ROUNDING)
                .then_some(Operation {
                    rotation: g.rotation,
                    translation,
                    antiunitary: g.antiunitary,
                })
        };
        found
            .iter()
            .map(one)
            .collect::<Option<Vec<_>>>()
            .filter(|all| AnySetting::from_operations(all).is_ok())
    };
    let mean = found
        .iter()
        .fold([0.0; 3], |sum, g| fixed::add(&sum, &g.translation))
        .map(|x| x / found.len() as f64);
    about([0.0; 3], 24)
        .or_else(|| about(mean, found.len() as i64))
        .ok_or_else(|| Error::new("its operations do not close into a group"))
}

fn alignment(a: &Matrix<Complex64, 2>, b: &Matrix<Complex64, 2>) -> f64 {
    a.as_flattened()
        .iter()
        .zip(b.as_flattened())
        .map(|(a, b)| (a.conj() * b).re)
        .sum::<f64>()
        / 2.0
}

/// For each unitary coset, whether the file's spin matrix is the opposite of seitz's. The file has no Cartesian frame, so
/// a trace decides where it can, and the products of the matrices decide the rest.
fn spin_signs(
    cosets: &Cosets,
    spins: &[Matrix<Complex64, 2>],
    mut signs: Vec<Option<bool>>,
) -> Option<Vec<bool>> {
    let mut known = 0;
    while let count = signs.iter().flatten().count()
        && count > known
    {
        known = count;
        for (g, h) in iproduct!(0..spins.len(), 0..spins.len()) {
            let (Some(first), Some(second), product) =
                (signs[g], signs[h], cosets.times(g.into(), h.into()))
            else {
                continue;
            };
            let along = alignment(
                &fixed::multiply(&spins[g], &spins[h]),
                &spins[product.coset],
            );
            let sign = first ^ second ^ product.barred ^ (along < 0.0);
            (along.abs() > 0.9 && *signs[product.coset].get_or_insert(sign) == sign)
                .then_some(())?;
        }
    }
    let Some(open) = signs.iter().position(Option::is_none) else {
        return signs.into_iter().collect();
    };
    let likelier = alignment(&spins[open], &cosets.all[open].spin.su2()) < 0.0;
    [likelier, !likelier].into_iter().find_map(|sign| {
        signs[open] = Some(sign);
        spin_signs(cosets, spins, signs.clone())
    })
}

/// Each of the file's unitary operations as an element of the group in its default setting.
fn elements(
    trace: &Trace,
    operations: &[Operation],
    cosets: &Cosets,
    cell: &Transform,
) -> Result<Vec<Option<Element>>> {
    let element = |moved: Option<Operation>| {
        moved
            .filter(|g| !g.antiunitary)
            .and_then(|g| cosets.element(&g.rotation, &twelfths(&g.translation)?, false))
    };
    let mut elements = cell
        .inverse()
        .to_parent(operations)
        .into_iter()
        .map(element)
        .collect_vec();
    if trace.spinor {
        let first = |coset: usize| {
            elements
                .iter()
                .position(|g| g.is_some_and(|g| g.coset == coset))
        };
        let spins = (0..cosets.count())
            .map_while(first)
            .map(|at| trace.operations[at].1)
            .collect_vec();
        let by_trace = spins
            .iter()
            .zip(&cosets.all)
            .map(|(spin, coset)| (coset.turn.order != 2).then(|| fixed::trace(spin).re < 0.0));
        let signs = spin_signs(cosets, &spins, by_trace.collect())
            .ok_or_else(|| Error::new("its spin matrices do not multiply as its operations do"))?;
        for (g, (_, spin)) in elements
            .iter_mut()
            .zip(&trace.operations)
            .filter_map(|(g, given)| Some((g.as_mut()?, given)))
        {
            g.barred = signs[g.coset] ^ (alignment(spin, &spins[g.coset]) < 0.0);
        }
    }
    Ok(elements)
}

/// The levels at a point, from those at the arm that the coset q takes it to. Levels that rounding parted are joined.
fn levels(
    point: &Point,
    q: usize,
    given: &TracePoint,
    elements: &[Option<Element>],
    cells: usize,
) -> Result<Vec<Level>> {
    let cosets = point.little.cosets;
    let little = &point.little;
    let back = |&at: &usize| {
        elements[at]
            .map(|g| cosets.conjugate(g, q))
            .and_then(|g| Some((little.place(g.coset)?, g.phase(&little.k, little.spinor))))
    };
    let carried = given.operations.iter().map(back).collect_vec();
    let order = point.unitary().len();
    ensure!(
        carried.iter().flatten().count() == cells * order,
        "at k = {:?} it lacks some of the {} operations that keep k",
        given.k,
        cells * order
    );
    let mut levels = Vec::new();
    let mut character = vec![Complex64::ZERO; order];
    let mut bands = 0..0;
    for (size, traces) in &given.levels {
        bands.end += size;
        for (&(place, phase), trace) in carried
            .iter()
            .zip(traces)
            .filter_map(|(carried, trace)| Some((carried.as_ref()?, trace)))
        {
            character[place] += if cosets.is_antiunitary(q) {
                trace.conj()
            } else {
                *trace
            } * phase.conj()
                / cells as f64;
        }
        let counts = point.multiplicities(&character);
        let whole = counts
            .iter()
            .map(|count| count.round() as i64)
            .collect_vec();
        let is_rebuilt =
            point.unitary().iter().zip(&character).all(|(&g, own)| {
                (point.character(&whole, g.into()) - own).norm() < 2.0 * NEAR_WHOLE
            });
        if is_rebuilt
            && counts
                .iter()
                .zip(&whole)
                .all(|(count, &whole)| whole >= 0 && (count - whole as f64).abs() < NEAR_WHOLE)
        {
            levels.push(Level {
                bands: bands.clone(),
                halves: whole.iter().map(|&count| [count; 2]).collect(),
            });
            (bands.start, character) = (bands.end, vec![Complex64::ZERO; order]);
        }
    }
    Ok(levels)
}

impl Bands {
    /// All the file's bands unless a `range` is given. Time reversal counts unless that is denied, or the file lists
    /// antiunitary operations.
    pub fn of_trace(
        trace: &Trace,
        range: Option<Range<usize>>,
        time_reversal: Option<bool>,
    ) -> Result<Self> {
        let operations = exact(trace)?;
        let (found, cell) = AnySetting::from_operations(&operations)?.identify()?;
        let mut group = Group {
            cosets: Cosets::of(found),
            setting: None,
            in_structure: Some(cell),
        };
        if time_reversal.unwrap_or(found.is_unitary()) {
            group = group.with_time_reversal()?;
        }
        let points = Points::new(&group, trace.spinor)?;
        let cosets = group.cosets;
        let range = range.unwrap_or(0..trace.bands);
        ensure!(
            range.end <= trace.bands,
            "it has {} bands, counted from 0",
            trace.bands
        );
        let elements = elements(trace, &operations, cosets, &cell)?;
        let cells = operations.len() / found.cosets.len();
        // A cell that is not primitive folds several k onto one.
        let folded = iproduct!(0..cells, 0..cells, 0..cells)
            .map(|n| <[usize; 3]>::from(n).map(|n| n as f64));
        let exact = |(given, fold): (usize, [f64; 3])| {
            let k = KInput::First(fixed::add(&trace.points[given].k, &fold).into());
            Ok((
                &trace.points[given],
                group
                    .wavevector(&k, KBasis::Cell, &Context::serial())?
                    .class(cosets.cell()),
            ))
        };
        let given: Vec<(_, Wavevector)> = iproduct!(0..trace.points.len(), folded)
            .map(exact)
            .collect::<Result<_>>()?;
        let at_point = |point: &Point| {
            let arms = (0..cosets.count())
                .map(|q| (q, cosets.image(q, &point.little.k).class(cosets.cell())));
            let Some(((q, _), (given, _))) =
                iproduct!(arms, &given).find(|((_, arm), (_, k))| arm == k)
            else {
                return Ok(None);
            };
            let levels = levels(point, q, given, &elements, cells)?;
            match levels.last().map_or(0, |last| last.bands.end) {
                end if end < range.end => bail!(
                    "at {} = {:?} the characters from band {end} on, counted from 0, are no sum of irreps. The file may end within a \
                    level, which `bands` avoids, or the run may lack time reversal, which `time_reversal: false` allows",
                    point.name(),
                    given.k
                ),
                _ => Ok(Some(levels)),
            }
        };
        let levels = points.all.iter().map(at_point).collect::<Result<_>>()?;
        Self::new(points, levels, range)
    }
}

//! A group as a user gives it, and wavevectors in its setting.

use crate::Wavevector;
use crate::cosets::Cosets;
use crate::labels::{self, Kind};
use itertools::Itertools;
use seitz_base::{At, Context, Either, Error, Result, bail, choice, ensure, evaluate};
use seitz_math::exact::{fraction, to_float};
use seitz_math::{Rational, fixed, lcm};
use seitz_symmetry::{AnySetting, Moments, Operation, Sites, SpaceGroup, Structure, Transform};

/// A coefficient of k this near a multiple of 1/12 is that multiple, so that 0.333 is 1/3.
pub const NEAR_TWELFTH: f64 = 1e-3;
/// How far a float may be from the fraction that was typed.
const ROUNDING: f64 = 1e-13;
/// Coefficients that are no simple fractions are rounded to this many parts of 1.
const FINEST: i64 = 12_000_000;
/// The largest denominator of one coefficient, and the largest coefficient. Sums of two k then fit in 64 bits.
const MAX_DENOMINATOR: i64 = 1_000_000;
const MAX_COEFFICIENT: f64 = 1000.0;

/// k as a parameter: three coefficients, or the label of a point.
pub type KInput = Either<Vec<f64>, String>;

choice! {
    /// The basis of k's coefficients: dual to the conventional cell, to CDML's primitive cell, or to a structure's own
    /// cell.
    pub enum KBasis { Conventional = "conventional", Primitive = "primitive", Cell = "cell" }
}

/// A space group or magnetic space group, and the setting in which its user works.
#[derive(Clone, Debug)]
pub struct Group {
    #[doc(hidden)]
    pub cosets: &'static Cosets,
    /// The user's cell in the default one, unless they are the same.
    #[doc(hidden)]
    pub setting: Option<Transform>,
    /// For a structure, the default cell in the structure's.
    #[doc(hidden)]
    pub in_structure: Option<Transform>,
}

impl Group {
    fn new(group: &'static SpaceGroup, default_cell: Option<Transform>) -> Self {
        let setting = default_cell
            .filter(|cell| !cell.is_identity())
            .map(|cell| cell.inverse());
        Self {
            cosets: Cosets::of(group),
            setting,
            in_structure: None,
        }
    }

    /// The group with an ITA number, a Hermann–Mauguin symbol or a BNS number. A symbol such as `Pbnm` brings its
    /// setting.
    pub fn named(name: &str) -> Result<Self> {
        let (group, default_cell) = SpaceGroup::named(name)?;
        Ok(Self::new(group, default_cell))
    }

    /// The group of a complete list of `x,y,z` operations, in their own setting.
    pub fn from_operations(operations: &[String]) -> Result<Self> {
        let read = |(index, text): (usize, &String)| text.parse::<Operation>().at_item(index);
        let operations: Vec<_> = operations.iter().enumerate().map(read).try_collect()?;
        let (group, default_cell) = AnySetting::from_operations(&operations)?.identify()?;
        Ok(Self::new(group, Some(default_cell)))
    }

    /// The group of a structure in any cell, magnetic if it has moments, in the default setting nearest to that cell.
    pub fn from_structure(structure: &Structure, symprec: f64, context: &Context) -> Result<Self> {
        let sites = Sites {
            structure: structure.clone(),
            symprec: Some(symprec),
        };
        let (group, default_cell) = sites.space_group(context)?.default_cell()?;
        if matches!(structure.moments, Some(Moments::Collinear(_))) {
            context.warn(
                "moments that are single numbers do not turn with the lattice; with spin–orbit coupling, and for the \
                group that a paper gives, make them vectors",
            );
        }
        Ok(Self {
            in_structure: Some(default_cell),
            ..Self::new(group, None)
        })
    }

    /// The group that the usual parameters give: one of `group`, `structure` with its symprec, and `operations`.
    pub fn from_parameters(
        group: Option<&str>,
        structure: Option<(&Structure, f64)>,
        operations: Option<&[String]>,
        context: &Context,
    ) -> Result<Self> {
        match (group, structure, operations) {
            (Some(name), None, None) => Self::named(name).at("group"),
            (None, Some((structure, symprec)), None) => {
                Self::from_structure(structure, symprec, context).at("structure")
            }
            (None, None, Some(operations)) => Self::from_operations(operations).at("operations"),
            _ => bail!("give exactly one of `group`, `structure` and `operations`"),
        }
    }

    /// The same group in the setting whose cell is `transform`, such as `c,a,b;0,0,1/4`, in the present one.
    pub fn transformed(self, transform: &str) -> Result<Self> {
        let setting = self.in_default(&transform.parse()?);
        let moved = setting.inverse().to_parent(&self.cosets.group.cosets);
        if let Some((lost, _)) = self
            .cosets
            .group
            .cosets
            .iter()
            .zip(moved)
            .find(|(_, moved)| moved.is_none())
        {
            bail!(
                "the cell `{transform}` is no setting of {}: the operation `{lost}` does not keep it",
                self.cosets.group
            );
        }
        Ok(Self {
            setting: Some(setting).filter(|setting| !setting.is_identity()),
            ..self
        })
    }

    /// The grey group: this one times time reversal.
    pub fn with_time_reversal(self) -> Result<Self> {
        let group = self.cosets.group;
        let grey = group.grey().ok_or_else(|| {
            Error::new(format!(
                "{group} breaks time reversal, which cannot be added to it"
            ))
        })?;
        Ok(Self {
            cosets: Cosets::of(grey),
            ..self
        })
    }

    /// The group in its default setting.
    pub fn space_group(&self) -> &'static SpaceGroup {
        self.cosets.group
    }

    /// A cell given in the user's setting, in the default one.
    #[doc(hidden)]
    pub fn in_default(&self, cell: &Transform) -> Transform {
        self.setting.map_or(*cell, |setting| setting.then(cell))
    }

    /// A cell given in the default setting, in the user's.
    #[doc(hidden)]
    pub fn in_setting(&self, cell: &Transform) -> Transform {
        self.setting
            .map_or(*cell, |setting| setting.inverse().then(cell))
    }

    /// A subgroup's cell in this group's, each in its user's setting, from the same for their default settings.
    #[doc(hidden)]
    pub fn shown_cell(&self, subgroup: &Self, cell: &Transform) -> Transform {
        self.in_setting(
            &subgroup
                .setting
                .map_or(*cell, |setting| cell.then(&setting)),
        )
    }

    /// A wavevector of the default setting, in the user's.
    pub fn shown(&self, k: &Wavevector) -> Result<Wavevector> {
        self.setting
            .map_or(Ok(*k), |setting| k.rebased(&setting.basis))
    }

    /// Some cosets' representatives, in the user's setting.
    #[doc(hidden)]
    pub fn shown_operations(&self, members: &[usize]) -> Vec<Operation> {
        let operations = members.iter().map(|&g| &self.cosets.all[g].operation);
        match self.setting {
            None => operations.copied().collect(),
            Some(setting) => setting
                .inverse()
                .to_parent(operations)
                .into_iter()
                .flatten()
                .collect(),
        }
    }

    /// The tabulated point, line or plane with a label.
    #[doc(hidden)]
    pub fn kind(&self, label: &str) -> Result<&'static Kind> {
        let kinds = Kind::all(self.cosets.group.number);
        let wanted = labels::spelling(label);
        let find = |wanted: &str| kinds.iter().find(|kind| kind.label == wanted);
        find(&wanted).ok_or_else(|| {
            let [points, others] = [true, false].map(|point| {
                kinds.iter().filter(|kind| kind.directions.is_empty() == point).map(|kind| kind.label).join(", ")
            });
            Error::new(format!(
                "{} has no k called `{label}`; its points are {points}, and its lines and planes {others}",
                self.cosets.group
            ))
        })
    }

    /// The exact wavevector in the default setting that a parameter stands for. Any rounding is a warning.
    pub fn wavevector(&self, k: &KInput, basis: KBasis, context: &Context) -> Result<Wavevector> {
        let typed = match k {
            Either::First(coefficients) => exact(coefficients, context)?,
            Either::Second(text) if text.contains(',') => {
                let number = |part: &str| evaluate(part, &[]).map(|z| z.re);
                exact(
                    &text
                        .trim_matches(['(', ')', ' '])
                        .split(',')
                        .map(number)
                        .collect::<Result<Vec<_>>>()?,
                    context,
                )?
            }
            Either::Second(label) => {
                // K′ is −K.
                let (label, primed) = label
                    .strip_suffix(['\'', '′', '’'])
                    .map_or((&**label, false), |stem| (stem, true));
                let kind = self.kind(label)?;
                ensure!(
                    kind.directions.is_empty(),
                    "`{label}` is not one point but {}; give three coefficients",
                    kind.formula()
                );
                let point = kind.at(&Wavevector::ZERO);
                return Ok(if primed { point.negated() } else { point });
            }
        };
        if let (KBasis::Conventional, None, Some(cell)) = (basis, self.setting, self.in_structure)
            && typed.rebased(&cell.basis).is_ok_and(|other| other != typed)
        {
            context.warn(format!(
                "k = {typed} is taken as dual to the default cell, which is not the structure's; for a k from kgrid or \
                tb, give k_basis: cell"
            ));
        }
        match (basis, self.setting, self.in_structure) {
            (KBasis::Conventional, None, _) => Ok(typed),
            (KBasis::Conventional, Some(setting), _) => {
                typed.rebased(&fixed::inverse(&setting.basis))
            }
            (KBasis::Primitive, ..) => typed.rebased(&fixed::inverse(&fixed::transpose(
                &self.cosets.group.cell(),
            ))),
            (KBasis::Cell, _, Some(default_cell)) => typed.rebased(&default_cell.basis),
            (KBasis::Cell, _, None) => bail!("`k_basis: cell` needs a `structure`"),
        }
    }
}

/// Rounded coefficients, mended so that they keep the typed ones' simple relations, such as k₂ = −2 k₃. Those are what put
/// k on a line or plane of symmetry.
fn related(mut rounded: [Rational; 3], typed: [f64; 3]) -> [Rational; 3] {
    for last in 1..3 {
        let second = if last == 2 { -3..=3 } else { 0..=0 };
        let relation = |(own, a, b): (i64, i64, i64)| {
            let twelfths =
                12.0 * (own as f64 * typed[last] + a as f64 * typed[0] + b as f64 * typed[1]);
            let mended = || {
                (Rational::new(twelfths.round() as i64, 12) - rounded[0] * a - rounded[1] * b) / own
            };
            ((twelfths - twelfths.round()).abs() <= 120.0 * ROUNDING).then(mended)
        };
        // A coefficient that was moved to a twelfth stays there, and takes no other with it.
        let is_slight =
            |moved: &Rational| (to_float(*moved) - typed[last]).abs() * (FINEST as f64) < 10.0;
        if (to_float(rounded[last]) - typed[last]).abs() > ROUNDING && is_slight(&rounded[last]) {
            let mended = itertools::iproduct!(1..=3, -3..=3, second)
                .filter_map(relation)
                .find(is_slight);
            rounded[last] = mended.unwrap_or(rounded[last]);
        }
    }
    rounded
}

/// Typed coefficients as fractions.
fn exact(coefficients: &[f64], context: &Context) -> Result<Wavevector> {
    let Ok(typed) = <[f64; 3]>::try_from(coefficients) else {
        bail!("k has three coefficients, not {}", coefficients.len())
    };
    ensure!(
        typed.iter().all(|x| x.abs() <= MAX_COEFFICIENT),
        "a coefficient of k is past the limit of {MAX_COEFFICIENT}"
    );
    let rounded = |x: f64, parts: i64| Rational::new((x * parts as f64).round() as i64, parts);
    let mut fractions = typed.map(|x| match rounded(x, 12) {
        twelfths if (to_float(twelfths) - x).abs() <= NEAR_TWELFTH => twelfths,
        _ => fraction(x, MAX_DENOMINATOR, ROUNDING).unwrap_or(rounded(x, FINEST)),
    });
    if fractions
        .iter()
        .try_fold(1, |all, k| {
            Some(lcm(all, *k.denom())).filter(|&all| all <= FINEST)
        })
        .is_none()
    {
        fractions = fractions.map(|k| rounded(to_float(k), FINEST));
    }
    let k = Wavevector::new(related(fractions, typed))?;
    if k.floats()
        .iter()
        .zip(typed)
        .any(|(taken, typed)| (taken - typed).abs() > ROUNDING)
    {
        context.warn(format!("k = ({}) is taken as {k}", typed.iter().join(",")));
    }
    Ok(k)
}

/// The group's name, and how its setting is related to the default one.
impl std::fmt::Display for Group {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{}", self.cosets.group)?;
        if let Some(cell) = self.in_structure.filter(|cell| !cell.is_identity()) {
            write!(out, " (its default cell is {cell} in the structure's)")?;
        }
        self.setting
            .map_or(Ok(()), |setting| write!(out, " in the setting {setting}"))
    }
}

#[test]
fn rounding_leaves_k_on_its_plane() {
    for x in [
        0.177_104_371_851_113_05,
        2f64.sqrt() / 9.0,
        3f64.sqrt() / 7.0,
    ] {
        let [a, b, c] = exact(&[0.5 - x, -2.0 * x, x], &Context::serial())
            .unwrap()
            .fractions();
        assert_eq!((a + c, b), (Rational::new(1, 2), c * -2));
    }
}

//! A group as a user gives it, and wavevectors in its setting.
//!
//! All mathematics is done in the default setting. A [`Group`] remembers the user's, and converts
//! what goes in and what is *shown*.

use super::cosets::Cosets;
use super::typed_k::{KBasis, KInput, coefficients_in, exact};
use super::wavevector::Wavevector;
use crate::little_groups::KType;
use itertools::Itertools;
use seitz_base::{At, Context, Either, Result, bail, ensure};
use seitz_math::exact::to_float;
use seitz_math::fixed;
use seitz_symmetry::{AnySetting, Moments, Operation, Sites, SpaceGroup, Structure, Transform};

/// A space group or magnetic space group, and the setting in which its user works.
#[derive(Clone, Debug)]
pub struct Group {
    /// Its multiplication table, in the default setting.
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
    /// `default_cell` is the default cell in the user's, if the user has one.
    fn new(group: &'static SpaceGroup, default_cell: Option<Transform>) -> Self {
        let differing = default_cell.filter(|cell| !cell.is_identity());
        Self {
            cosets: Cosets::of(group),
            setting: differing.map(|cell| cell.inverse()),
            in_structure: None,
        }
    }

    /// The group of a crystal, in its default setting. `default_cell` is in the crystal's own cell.
    pub fn of_crystal(group: &'static SpaceGroup, default_cell: Transform) -> Self {
        Self {
            in_structure: Some(default_cell),
            ..Self::new(group, None)
        }
    }

    /// The group with an ITA number, a Hermann–Mauguin symbol or a BNS number. A symbol such as
    /// `Pbnm` brings its setting.
    pub fn named(name: &str) -> Result<Self> {
        let (group, default_cell) = SpaceGroup::named(name)?;
        Ok(Self::new(group, default_cell))
    }

    /// The group of a complete list of `x,y,z` operations, in their own setting.
    pub fn from_operations(operations: &[String]) -> Result<Self> {
        let mut parsed = Vec::new();
        for (index, text) in operations.iter().enumerate() {
            parsed.push(text.parse::<Operation>().at_item(index)?);
        }
        let (group, default_cell) = AnySetting::from_operations(&parsed)?.identify()?;
        Ok(Self::new(group, Some(default_cell)))
    }

    /// The group of a structure in any cell, magnetic if it has moments, in the default setting
    /// nearest to that cell.
    pub fn from_structure(structure: &Structure, symprec: f64, context: &Context) -> Result<Self> {
        let sites = Sites {
            structure: structure.clone(),
            symprec: Some(symprec),
        };
        let (group, default_cell) = sites.space_group(context)?.default_cell()?;
        if matches!(structure.moments, Some(Moments::Collinear(_))) {
            context.warn(
                "moments that are single numbers do not turn with the lattice; with spin–orbit \
                 coupling, and for the group that a paper gives, make them vectors",
            );
        }
        Ok(Self::of_crystal(group, default_cell))
    }

    /// The group that the usual parameters give: one of `group`, `structure` with its symprec, and
    /// `operations`.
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

    /// The same group in the setting whose cell is `transform`, such as `c,a,b;0,0,1/4`, in the
    /// present one.
    pub fn transformed(self, transform: &str) -> Result<Self> {
        let group = self.space_group();
        let setting = self.in_default(&transform.parse()?);
        // An operation has a form in the new cell only if its rotation keeps that cell's lattice.
        let in_new_cell = setting.inverse().to_parent(&group.cosets);
        if let Some(lost) = in_new_cell.iter().position(Option::is_none) {
            bail!(
                "the cell `{transform}` is no setting of {group}: the operation `{}` does not \
                 keep it",
                group.cosets[lost]
            );
        }
        Ok(Self {
            setting: (!setting.is_identity()).then_some(setting),
            ..self
        })
    }

    /// The grey group: this one times time reversal.
    pub fn with_time_reversal(self) -> Result<Self> {
        let group = self.space_group();
        let Some(grey) = group.grey() else {
            bail!("{group} breaks time reversal, which cannot be added to it")
        };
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
    pub fn in_default(&self, cell: &Transform) -> Transform {
        match self.setting {
            Some(setting) => setting.then(cell),
            None => *cell,
        }
    }

    /// A cell given in the default setting, in the user's.
    pub fn in_setting(&self, cell: &Transform) -> Transform {
        match self.setting {
            Some(setting) => setting.inverse().then(cell),
            None => *cell,
        }
    }

    /// A subgroup's cell in this group's, each in its user's setting. `cell` is the same for their
    /// default settings.
    pub fn shown_cell(&self, subgroup: &Self, cell: &Transform) -> Transform {
        match subgroup.setting {
            Some(setting) => self.in_setting(&cell.then(&setting)),
            None => self.in_setting(cell),
        }
    }

    /// A wavevector of the default setting, in the user's.
    pub fn shown(&self, k: &Wavevector) -> Result<Wavevector> {
        match self.setting {
            Some(setting) => k.rebased(&setting.basis),
            None => Ok(*k),
        }
    }

    /// Some cosets' representatives, in the user's setting.
    pub fn shown_operations(&self, members: &[usize]) -> Vec<Operation> {
        let operations = members.iter().map(|&g| &self.cosets.all[g].operation);
        let Some(setting) = self.setting else {
            return operations.copied().collect();
        };
        // Every operation keeps the cell of a setting, so none is lost here.
        let shown = setting.inverse().to_parent(operations);
        shown.into_iter().flatten().collect()
    }

    /// The tabulated point, line or plane with a label.
    pub fn k_type(&self, label: &str) -> Result<&'static KType> {
        let number = self.space_group().number;
        if let Some(found) = KType::labelled(number, label) {
            return Ok(found);
        }
        let (points, others): (Vec<_>, Vec<_>) = KType::all(number)
            .iter()
            .partition(|known| known.is_point());
        let labels = |types: Vec<&KType>| types.iter().map(|known| known.label).join(", ");
        bail!(
            "{} has no k called `{label}`; its points are {}, and its lines and planes {}",
            self.space_group(),
            labels(points),
            labels(others)
        )
    }

    /// The exact wavevector in the default setting that a parameter stands for. Any rounding is a
    /// warning.
    pub fn wavevector(&self, k: &KInput, basis: KBasis, context: &Context) -> Result<Wavevector> {
        let typed = match k {
            Either::First(coefficients) => exact(coefficients, context)?,
            Either::Second(text) if text.contains(',') => exact(&coefficients_in(text)?, context)?,
            Either::Second(label) => return self.labelled_point(label),
        };
        match (basis, self.setting, self.in_structure) {
            (KBasis::Conventional, Some(setting), _) => {
                typed.rebased(&fixed::inverse(&setting.basis))
            }
            (KBasis::Conventional, None, default_cell) => {
                let in_own_cell = default_cell.and_then(|cell| typed.rebased(&cell.basis).ok());
                if in_own_cell.is_some_and(|other_reading| other_reading != typed) {
                    context.warn(format!(
                        "k = {typed} is taken as dual to the default cell, which is not the \
                         structure's; for a k from kgrid or tb, give k_basis: cell"
                    ));
                }
                Ok(typed)
            }
            (KBasis::Primitive, ..) => {
                let primitive_cell = fixed::transpose(&self.space_group().cell());
                typed.rebased(&fixed::inverse(&primitive_cell))
            }
            (KBasis::Cell, _, Some(default_cell)) => typed.rebased(&default_cell.basis),
            (KBasis::Cell, _, None) => bail!("`k_basis: cell` needs a `structure`"),
        }
    }

    /// The wavevector that a file gives with rounded coefficients, dual to the structure's cell.
    ///
    /// Rounding takes k off its line or plane, as when (u, −2u) is written (0.0166667, −0.0333333).
    /// So k is first averaged over the operations that keep it to within the file's `precision`.
    pub fn rounded_wavevector(&self, k: &[f64; 3], precision: f64) -> Result<Wavevector> {
        let Some(default_cell) = self.in_structure else {
            bail!("the group does not come from a structure")
        };
        // This refuses coefficients that are too large for what follows.
        exact(k, &Context::serial())?;
        let basis = fixed::map(&default_cell.basis, to_float);
        let k = fixed::row_times(k, &basis);
        // A rotation adds up to two coefficients, each of which sums a column of the basis.
        let column_sum: f64 = basis.as_flattened().iter().map(|x| x.abs()).sum();
        let tolerance = 4.0 * precision * column_sum;

        let mut sum = [0.0; 3];
        let mut order = 0.0;
        for coset in &self.cosets.all {
            let image = fixed::row_times(&k, &fixed::map(&coset.on_k, |w| w as f64));
            let step = fixed::subtract(&image, &k);
            let whole = step.map(f64::round);
            let is_reciprocal = Wavevector::over(whole.map(|n| n as i64), 1)
                .is_equivalent(&Wavevector::ZERO, self.cosets.cell());
            if is_reciprocal && fixed::norm(&fixed::subtract(&step, &whole)) <= tolerance {
                sum = fixed::add(&sum, &fixed::subtract(&image, &whole));
                order += 1.0;
            }
        }
        // The rounding is the file's, and not worth a warning.
        exact(&sum.map(|x| x / order), &Context::serial())
    }

    /// The special point with a label. A prime negates it, so that K′ is −K.
    fn labelled_point(&self, label: &str) -> Result<Wavevector> {
        let unprimed = label.strip_suffix(['\'', '′', '’']);
        let name = unprimed.unwrap_or(label);
        let k_type = self.k_type(name)?;
        ensure!(
            k_type.is_point(),
            "`{name}` is not one point but {}; give three coefficients",
            k_type.formula()
        );
        match unprimed {
            Some(_) => Ok(k_type.origin().negated()),
            None => Ok(k_type.origin()),
        }
    }
}

/// The group's name, and how its setting is related to the default one.
impl std::fmt::Display for Group {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{}", self.space_group())?;
        if let Some(cell) = self.in_structure.filter(|cell| !cell.is_identity()) {
            write!(out, " (its default cell is {cell} in the structure's)")?;
        }
        if let Some(setting) = self.setting {
            write!(out, " in the setting {setting}")?;
        }
        Ok(())
    }
}

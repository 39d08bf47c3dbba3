//! A subgroup in its own default setting, placed in a group by a transform.

use super::cosets::{Cosets, Element, twelfths};
use super::group::Group;
use super::wavevector::Wavevector;
use seitz_base::{At, Error, ErrorKind, Result};
use seitz_math::exact::to_float;
use seitz_math::fixed::{self, Matrix};
use seitz_symmetry::{AnySetting, Operation, SpaceGroup, Transform};
use std::sync::OnceLock;

/// A subgroup, and which of the group's elements it consists of.
#[derive(Debug)]
#[non_exhaustive]
pub struct Embedding {
    /// The group, in its default setting.
    pub group: &'static Cosets,
    /// The subgroup, in its own default setting.
    pub subgroup: &'static Cosets,
    /// The subgroup's default cell in the group's.
    pub transform: Transform,
    /// The element of the group that each of the subgroup's representatives is.
    pub images: Vec<Element>,
    /// The subgroup's primitive vectors as rows, in twelfths of the group's cell.
    pub cell: Matrix<i64>,
}

impl Embedding {
    /// Places a subgroup with its default cell at `transform`. Unless it then lies in the group, the
    /// error names a translation or an operation that the group lacks.
    pub fn new(
        group: &'static Cosets,
        subgroup: &'static Cosets,
        transform: Transform,
    ) -> Result<Self> {
        let lacks = |what: String| {
            Error::new(format!(
                "{} at `{transform}` is not a subgroup of {}, which lacks its {what}",
                subgroup.group, group.group
            ))
        };

        let mut cell = [[0; 3]; 3];
        for (row, vector) in cell.iter_mut().zip(subgroup.group.cell()) {
            let [x, y, z] = fixed::times_column(&transform.basis, &vector);
            match twelfths(&[x, y, z]) {
                Some(translation) if group.has_translation(&translation) => *row = translation,
                _ => return Err(lacks(format!("translation ({x},{y},{z})"))),
            }
        }

        // This takes the subgroup's Cartesian frame to the group's.
        let basis = fixed::multiply(&group.axes, &fixed::map(&transform.basis, to_float));
        let frame = fixed::multiply(&basis, &fixed::inverse(&subgroup.axes));
        let placed = transform.to_parent(&subgroup.group.cosets);
        let mut images = Vec::new();
        for (own, placed) in subgroup.all.iter().zip(placed) {
            let Some(mut image) = placed.and_then(|placed| group.element_of(&placed)) else {
                let there = placed.map_or(String::new(), |placed| format!(", there `{placed}`"));
                return Err(lacks(format!("operation `{}`{there}", own.operation)));
            };
            // The two groups may have chosen opposite spin matrices for one rotation.
            let spin = own.spin.in_frame(&frame);
            image.barred = spin.opposes(&group.all[image.coset].spin);
            images.push(image);
        }
        Ok(Self {
            group,
            subgroup,
            transform,
            images,
            cell,
        })
    }

    /// The subgroup that has all the group's translations and one of `operations` in each coset.
    pub fn with_operations(group: &'static Cosets, operations: &[Operation]) -> Result<Self> {
        let (subgroup, transform) = AnySetting::new(&group.group.cell(), operations)?.identify()?;
        Self::new(group, Cosets::of(subgroup), transform)
    }

    /// The subgroup with a name, and where `transform` puts it. Each of the two groups may be in a
    /// setting of its own. With `time_reversal`, a name without primes means the grey group.
    pub fn of(
        group: &Group,
        subgroup: &str,
        transform: &str,
        time_reversal: bool,
    ) -> Result<(Group, Self)> {
        const HINT: &str = "`transform` is the subgroup's cell in the group's conventional one; \
            irreps.isotropy lists such cells";
        let mut subgroup = Group::named(subgroup).at("subgroup")?;
        if time_reversal && subgroup.space_group().bns.is_none() {
            subgroup = subgroup.with_time_reversal()?;
        }
        let given_cell = group.in_default(&transform.parse::<Transform>().at("transform")?);
        let default_cell = match subgroup.setting {
            Some(setting) => given_cell.then(&setting.inverse()),
            None => given_cell,
        };
        match Self::new(group.cosets, subgroup.cosets, default_cell) {
            Ok(embedding) => Ok((subgroup, embedding)),
            Err(why) => Err(Error::new(format!("{why}. {HINT}")).at("transform")),
        }
    }

    /// The unitary operations of a magnetic group, as a space group; none for a space group.
    pub fn unitary(group: &'static Cosets) -> Result<Option<&'static Self>> {
        static KNOWN: [OnceLock<Result<Box<Embedding>>>; SpaceGroup::COUNT] =
            [const { OnceLock::new() }; _];
        if group.group.bns.is_none() {
            return Ok(None);
        }
        match KNOWN[group.group.index].get_or_init(|| Self::find_unitary(group).map(Box::new)) {
            Ok(embedding) => Ok(Some(embedding)),
            Err(error) => Err(error.clone()),
        }
    }

    fn find_unitary(group: &'static Cosets) -> Result<Self> {
        let mut unitary = group.group.cosets.clone();
        unitary.retain(|g| !g.antiunitary);
        // Where they are the family's space group as it is tabulated, it keeps that very cell.
        if let Some(family) = SpaceGroup::numbered(group.group.number)
            && family.cosets == unitary
            && family.cell_twelfths == *group.cell()
        {
            return Self::new(group, Cosets::of(family), Transform::identity());
        }
        Self::with_operations(group, &unitary)
    }

    /// How many of the group's primitive cells the subgroup's holds.
    pub fn cells(&self) -> usize {
        let ratio = fixed::determinant(&self.cell) / fixed::determinant(self.group.cell());
        ratio.unsigned_abs() as usize
    }

    /// The index of the subgroup, lost translations included.
    pub fn index(&self) -> usize {
        self.cells() * self.group.count() / self.subgroup.count()
    }

    /// A wavevector of the group in the subgroup's basis: k′ = k P.
    pub fn wavevector(&self, k: &Wavevector) -> Result<Wavevector> {
        if self.transform.is_identity() {
            Ok(*k)
        } else {
            k.rebased(&self.transform.basis)
        }
    }

    /// Refuses a subgroup whose cell holds more than `most` of the group's.
    pub fn require_cells(&self, most: usize) -> Result<()> {
        let cells = self.cells();
        if cells <= most {
            return Ok(());
        }
        let message = format!(
            "the subgroup's cell holds {cells} primitive cells, more than the limit of {most}"
        );
        Err(Error::of(ErrorKind::Limit, message))
    }
}

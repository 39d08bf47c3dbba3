//! A subgroup in its own default setting, placed in a group by a transform.

use crate::cosets::{Cosets, Element, twelfths};
use crate::{Group, Wavevector};
use seitz_base::{At, Error, Result, ensure};
use seitz_math::exact::to_float;
use seitz_math::fixed;
use seitz_symmetry::{AnySetting, Operation, SpaceGroup, Transform};
use std::sync::OnceLock;

#[derive(Debug)]
pub struct Embedding {
    pub group: &'static Cosets,
    pub subgroup: &'static Cosets,
    /// The subgroup's default cell in the group's.
    pub transform: Transform,
    /// The element of the group that each of the subgroup's representatives is.
    pub images: Vec<Element>,
    /// The subgroup's primitive vectors in the group's coordinates, in twelfths.
    pub cell: [[i64; 3]; 3],
}

impl Embedding {
    /// It is refused, naming an operation, unless the subgroup lies in the group.
    pub fn new(
        group: &'static Cosets,
        subgroup: &'static Cosets,
        transform: Transform,
    ) -> Result<Self> {
        let refusal = |what: String| {
            Error::new(format!(
                "{} at `{transform}` is not a subgroup of {}, which lacks its {what}",
                subgroup.group, group.group
            ))
        };
        let mut cell = [[0; 3]; 3];
        for (image, vector) in cell.iter_mut().zip(subgroup.group.cell()) {
            let [x, y, z] = fixed::times_column(&transform.basis, &vector);
            let found = twelfths(&[x, y, z]).filter(|found| group.has_translation(found));
            *image = found.ok_or_else(|| refusal(format!("translation ({x},{y},{z})")))?;
        }
        let basis = fixed::map(&transform.basis, to_float);
        let frame = fixed::multiply(
            &fixed::multiply(&group.axes, &basis),
            &fixed::inverse(&subgroup.axes),
        );
        let mut images = Vec::new();
        for (own, moved) in subgroup
            .all
            .iter()
            .zip(transform.to_parent(&subgroup.group.cosets))
        {
            let find = |moved: Operation| {
                group.element(
                    &moved.rotation,
                    &twelfths(&moved.translation)?,
                    moved.antiunitary,
                )
            };
            let image = moved.and_then(find).ok_or_else(|| {
                let there = moved.map_or(String::new(), |moved| format!(", there `{moved}`"));
                refusal(format!("operation `{}`{there}", own.operation))
            })?;
            images.push(Element {
                barred: own
                    .spin
                    .in_frame(&frame)
                    .opposes(&group.all[image.coset].spin),
                ..image
            });
        }
        Ok(Self {
            group,
            subgroup,
            transform,
            images,
            cell,
        })
    }

    /// The subgroup, and where `transform` puts it; each of the two groups may be in a setting of its own.
    pub fn of(
        group: &Group,
        subgroup: &str,
        transform: &str,
        time_reversal: bool,
    ) -> Result<(Group, Self)> {
        let mut subgroup = Group::named(subgroup).at("subgroup")?;
        if time_reversal && subgroup.space_group().bns.is_none() {
            subgroup = subgroup.with_time_reversal()?;
        }
        let placed = group.in_default(&transform.parse::<Transform>().at("transform")?);
        let default_cell = subgroup
            .setting
            .map_or(placed, |setting| placed.then(&setting.inverse()));
        let hint = "`transform` is the subgroup's cell in the group's conventional one; irreps.isotropy lists such cells";
        let embedding = Self::new(group.cosets, subgroup.cosets, default_cell)
            .map_err(|why| Error::new(format!("{why}. {hint}")).at("transform"))?;
        Ok((subgroup, embedding))
    }

    /// The unitary operations of a group, as a space group; none if that is the group itself.
    pub fn unitary(group: &'static Cosets) -> Result<Option<&'static Self>> {
        static SUBGROUPS: [OnceLock<Result<Box<Embedding>>>; SpaceGroup::COUNT] =
            [const { OnceLock::new() }; _];
        if group.group.bns.is_none() {
            return Ok(None);
        }
        let find = || {
            let unitary: Vec<_> = group
                .group
                .cosets
                .iter()
                .filter(|g| !g.antiunitary)
                .copied()
                .collect();
            let (subgroup, transform) = match SpaceGroup::numbered(group.group.number) {
                Some(same) if same.cosets == unitary && same.cell_twelfths == *group.cell() => {
                    (same, Transform::identity())
                }
                _ => AnySetting::new(&group.group.cell(), &unitary)?.identify()?,
            };
            Ok(Box::new(Self::new(group, Cosets::of(subgroup), transform)?))
        };
        SUBGROUPS[group.group.index]
            .get_or_init(find)
            .as_deref()
            .map(Some)
            .map_err(Error::clone)
    }

    /// How many of the group's primitive cells the subgroup's holds.
    pub fn cells(&self) -> usize {
        (fixed::determinant(&self.cell) / fixed::determinant(self.group.cell())).unsigned_abs()
            as usize
    }

    /// The index of the subgroup, lost translations included.
    pub fn index(&self) -> usize {
        self.cells() * self.group.count() / self.subgroup.count()
    }

    /// k′ = k P.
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
        ensure!(
            cells <= most,
            "the subgroup's cell holds {cells} primitive cells, more than the limit of {most}"
        );
        Ok(())
    }
}

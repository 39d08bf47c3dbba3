//! `irreps.kpoints`.

use itertools::Itertools;
use seitz_kinds::takes_group;
use seitz_representations::little_groups::KType;
use seitz_representations::{Group, LittleGroup, Wavevector};
use seitz_sdk::{Context, Operation, Result, record};
use seitz_tables::{parametric_point, tabulated};

takes_group! {
    /// The special points, lines and planes of a group's Brillouin zone, with the labels of CDML.
    pub struct Kpoints {
        /// Another setting, as its cell in the group's: `c,a,b;0,0,1/4`. k is then in that setting.
        transform: Option<String>,
    }
}

record! {
    /// The wavevectors k + u d₁ + v d₂ + w d₃.
    pub struct KindRow {
        /// Its label.
        label: String,
        /// Its conventional coefficients, with the parameters at 0.
        k: [f64; 3],
        /// One vector d for each free parameter.
        directions: Vec<[f64; 3]>,
        /// 0 for a point, 1 for a line, 2 for a plane.
        free_parameters: usize,
        /// The point group of the little group, time reversal aside.
        little_cogroup: String,
        /// How many arms its star has.
        arms: usize,
        /// The dimensions of the little group's irreps.
        dims: Vec<usize>,
    }
    /// What `irreps.kpoints` gives.
    pub struct KindTable {
        /// Points, lines, planes, then the general point.
        kpoints: Vec<KindRow>,
        /// The same, as text.
        summary: String,
    }
}

fn row(group: &Group, k_type: &KType, spinor: bool) -> Result<KindRow> {
    let little = LittleGroup::new(group.cosets, k_type.generic_point(), spinor)?;
    let mut directions = Vec::new();
    for &direction in k_type.directions {
        directions.push(group.shown(&Wavevector::over(direction, 1))?.floats());
    }
    Ok(KindRow {
        label: k_type.label.into(),
        k: group.shown(&k_type.origin())?.floats(),
        free_parameters: directions.len(),
        directions,
        little_cogroup: group.cosets.point_group(&little.members).into(),
        arms: little.arm_count(),
        dims: little.irreps.iter().map(|irrep| irrep.dim()).collect(),
    })
}

fn line(row: &KindRow) -> [String; 5] {
    [
        row.label.clone(),
        parametric_point(row.k, &row.directions),
        row.little_cogroup.clone(),
        row.arms.to_string(),
        row.dims.iter().join(" "),
    ]
}

impl Operation for Kpoints {
    const NAME: &str = "irreps.kpoints";
    type Output = KindTable;

    fn run(self, context: &Context) -> Result<KindTable> {
        let group = self.given(self.transform.as_deref(), context)?;
        let mut kpoints = Vec::new();
        for k_type in KType::all(group.space_group().number) {
            kpoints.push(row(&group, k_type, self.spinor)?);
        }
        let headings = ["label", "k", "co-group", "arms", "dimensions"];
        let table = tabulated(headings, kpoints.iter().map(line));
        Ok(KindTable {
            kpoints,
            summary: format!("{group}\n\n{table}"),
        })
    }
}

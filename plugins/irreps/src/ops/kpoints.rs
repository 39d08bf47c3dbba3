//! `irreps.kpoints`.

use itertools::Itertools;
use seitz_kinds::takes_group;
use seitz_representations::internal::{Kind, aligned, formula};
use seitz_representations::{LittleGroup, Wavevector};
use seitz_sdk::{Context, Operation, Result, record};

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

impl Operation for Kpoints {
    const NAME: &str = "irreps.kpoints";
    type Output = KindTable;

    fn run(self, context: &Context) -> Result<KindTable> {
        let group = self.given(self.transform.as_deref(), context)?;
        let mut kpoints = Vec::new();
        let mut lines = vec![["label", "k", "co-group", "arms", "dimensions"].map(String::from)];
        for kind in Kind::all(group.space_group().number) {
            let little = LittleGroup::new(group.cosets, kind.at(&Kind::GENERIC), self.spinor)?;
            let k = group.shown(&kind.at(&Wavevector::ZERO))?.floats();
            let directions: Vec<_> = kind
                .directions
                .iter()
                .map(|&d| group.shown(&Wavevector::over(d, 1)).map(|d| d.floats()))
                .try_collect()?;
            let cogroup = group.cosets.point_group(&little.members);
            let arms = group.cosets.count() / little.members.len();
            let dims = little.irreps.iter().map(|irrep| irrep.dim()).collect_vec();
            lines.push([
                kind.label.into(),
                formula(k, &directions),
                cogroup.into(),
                arms.to_string(),
                dims.iter().join(" "),
            ]);
            let label = kind.label.into();
            let free_parameters = directions.len();
            kpoints.push(KindRow {
                label,
                k,
                directions,
                free_parameters,
                little_cogroup: cogroup.into(),
                arms,
                dims,
            });
        }
        Ok(KindTable {
            kpoints,
            summary: format!("{group}\n\n{}", aligned(&lines, 5)),
        })
    }
}

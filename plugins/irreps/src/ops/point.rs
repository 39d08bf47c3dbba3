//! `irreps.point`.

use super::shared::{OperationRow, operation_rows, stacked};
use itertools::{Itertools, izip};
use seitz_math::Complex64;
use seitz_math::exact::Notation;
use seitz_representations::point_groups::PointGroup;
use seitz_representations::{LittleGroup, Wavevector};
use seitz_sdk::{Array, At, Context, Map, Operation, Result, record};
use seitz_tables::{aligned, by_column, direct_sum, latex, tabulated};

/// The Bilbao server's program POINT lists l from 0 to this.
const HIGHEST_L: i32 = 9;

record! {
    /// The tables of a crystallographic point group: characters, subgroups, products, tensors, selection rules, and the
    /// splitting of angular momenta.
    pub struct Point {
        /// Its Hermann–Mauguin or Schoenflies symbol: `m-3m` or `Oh`.
        point_group: String,
        /// Whether to add `spinor_irreps` and `half_integers`, for the double group.
        spinor: bool = false,
    }
    /// A conjugacy class.
    pub struct ClassRow {
        /// The name of its first operation.
        name: String,
        /// How many operations it has.
        size: usize,
        /// Their places in `operations`.
        members: Vec<usize>,
    }
    /// An irrep of a point group.
    pub struct PointIrrep {
        /// Mulliken's label; `1E` and `2E` are complex conjugates.
        mulliken: String,
        /// The label of Koster et al.
        koster: String,
        /// The label of the same irrep at Γ of the primitive symmorphic space group.
        label: String,
        /// Its dimension.
        dim: usize,
        /// One for each operation.
        characters: Vec<Complex64>,
        /// One for each operation.
        matrices: Array<Complex64, 3>,
        /// Sets of functions that transform by those matrices.
        basis: Vec<String>,
    }
    /// A double-valued irrep of a point group.
    pub struct SpinorIrrep {
        /// Its label at Γ of the primitive symmorphic space group.
        label: String,
        /// Its dimension.
        dim: usize,
        /// One for each operation.
        characters: Vec<Complex64>,
        /// One for each operation.
        matrices: Array<Complex64, 3>,
    }
    /// The subgroups of one type.
    pub struct PointSubgroup {
        /// Their symbol.
        symbol: String,
        /// Their index.
        index: usize,
        /// How many there are.
        count: usize,
    }
    /// A product of two irreps.
    pub struct PointProduct {
        /// One factor.
        left: String,
        /// The other.
        right: String,
        /// How often each irrep occurs in it.
        decomposition: Map<usize>,
    }
    /// A tensor's representation.
    pub struct Tensor {
        /// In Jahn's notation: V is the polar vector and A the axial one; [ ] symmetrizes and { } antisymmetrizes.
        name: String,
        /// How often each irrep occurs in it.
        decomposition: Map<usize>,
    }
    /// The spherical harmonics of one degree, on which the inversion acts as (−1)ˡ.
    pub struct Shell {
        /// The degree.
        l: usize,
        /// How often each irrep occurs in them.
        decomposition: Map<usize>,
    }
    /// A half-integer angular momentum, even under the inversion.
    pub struct Multiplet {
        /// Its value.
        j: f64,
        /// How often each double-valued irrep occurs in it.
        decomposition: Map<usize>,
    }
    /// The states that one state can go to.
    pub struct Transitions {
        /// The initial state's irrep.
        from: String,
        /// The final irreps that a vector allows.
        infrared: Vec<String>,
        /// The final irreps that a symmetric tensor allows.
        raman: Vec<String>,
    }
    /// What `irreps.point` gives.
    pub struct PointTables {
        /// The Hermann–Mauguin symbol.
        symbol: String,
        /// The Schoenflies symbol.
        schoenflies: String,
        /// How many operations there are.
        order: usize,
        /// On the conventional axes, which are hexagonal for a trigonal or hexagonal group.
        operations: Vec<OperationRow>,
        /// The conjugacy classes.
        classes: Vec<ClassRow>,
        /// The solvable chain along which the irreps are induced, from 1 up; each group is normal in the next.
        chain: Vec<String>,
        /// The index of each of those groups in the next.
        chain_indices: Vec<usize>,
        /// The single-valued irreps.
        irreps: Vec<PointIrrep>,
        /// The sum of their squared dimensions, which is the order if they are complete.
        squared_dimensions: usize,
        /// One row for each type of subgroup.
        subgroups: Vec<PointSubgroup>,
        /// One row for each pair of irreps.
        products: Vec<PointProduct>,
        /// Tensors up to rank 4.
        tensors: Vec<Tensor>,
        /// The splitting of l = 0 to 9.
        rotation_group: Vec<Shell>,
        /// The irreps of a vector.
        infrared: Vec<String>,
        /// The irreps of a symmetric tensor.
        raman: Vec<String>,
        /// The selection rules from each state.
        transitions: Vec<Transitions>,
        /// With `spinor`, the double-valued irreps.
        spinor_irreps: Option<Vec<SpinorIrrep>>,
        /// With `spinor`, the splitting of j = 1/2 to 19/2.
        half_integers: Option<Vec<Multiplet>>,
        /// The exact characters, with a row for each irrep; for a `.csv` file.
        table: Map<Vec<String>>,
        /// The character table in LaTeX.
        latex: String,
        /// All the tables.
        summary: String,
    }
}

fn classes(group: &PointGroup) -> Vec<ClassRow> {
    let row = |members: Vec<usize>| ClassRow {
        name: group.cosets().all[members[0]].turn.to_string(),
        size: members.len(),
        members,
    };
    group.classes().into_iter().map(row).collect()
}

fn irreps(group: &PointGroup) -> Vec<PointIrrep> {
    let at_gamma = &group.at_gamma;
    let mut rows = Vec::new();
    for (irrep, names, basis) in izip!(&at_gamma.irreps, &group.names, group.basis_functions()) {
        rows.push(PointIrrep {
            mulliken: names.mulliken.clone(),
            koster: names.koster.clone(),
            label: irrep.label.clone(),
            dim: irrep.dim(),
            characters: at_gamma.characters(irrep),
            matrices: stacked(&irrep.matrices),
            basis,
        });
    }
    rows
}

fn subgroups(group: &PointGroup) -> Vec<PointSubgroup> {
    let rows = group.subgroups().into_iter().map(|found| PointSubgroup {
        symbol: found.symbol.into(),
        index: found.index,
        count: found.count,
    });
    rows.collect()
}

fn products(group: &PointGroup, irreps: &[PointIrrep]) -> Vec<PointProduct> {
    let mut rows = Vec::new();
    for (place, left) in irreps.iter().enumerate() {
        for right in &irreps[place..] {
            rows.push(PointProduct {
                left: left.mulliken.clone(),
                right: right.mulliken.clone(),
                decomposition: Map(group.decompose_product(&left.characters, &right.characters)),
            });
        }
    }
    rows
}

fn tensors(group: &PointGroup) -> Vec<Tensor> {
    let rows = group.tensors().into_iter().map(|(name, character)| Tensor {
        name: name.into(),
        decomposition: Map(group.decompose(&character)),
    });
    rows.collect()
}

fn shell(group: &PointGroup, l: i32) -> Shell {
    let parity = (-1f64).powi(l);
    Shell {
        l: l as usize,
        decomposition: Map(group.decompose(&group.angular_momentum(2 * l, parity))),
    }
}

fn transitions_from(group: &PointGroup, irrep: &PointIrrep) -> Transitions {
    let rules = group.selection_rules(&irrep.characters);
    Transitions {
        from: irrep.mulliken.clone(),
        infrared: rules.infrared,
        raman: rules.raman,
    }
}

fn spinor_irreps(double_group: &LittleGroup) -> Vec<SpinorIrrep> {
    let rows = double_group.irreps.iter().map(|irrep| SpinorIrrep {
        label: irrep.label.clone(),
        dim: irrep.dim(),
        characters: double_group.characters(irrep),
        matrices: stacked(&irrep.matrices),
    });
    rows.collect()
}

/// The splitting of each j = l + 1/2.
fn multiplets(group: &PointGroup, double_group: &LittleGroup) -> Vec<Multiplet> {
    let multiplet = |l: i32| {
        let character = group.angular_momentum(2 * l + 1, 1.0);
        let counts = (double_group.irreps.iter()).map(|irrep| {
            (
                irrep.label.clone(),
                double_group.multiplicity(irrep, &character),
            )
        });
        Multiplet {
            j: f64::from(l) + 0.5,
            decomposition: Map(counts.filter(|(_, count)| *count > 0).collect()),
        }
    };
    (0..=HIGHEST_L).map(multiplet).collect()
}

/// Some labels, and then a character's value on each class.
fn character_line(labels: &[&str], characters: &[Complex64], classes: &[ClassRow]) -> Vec<String> {
    let mut line = labels.iter().map(|label| label.to_string()).collect_vec();
    line.extend(
        classes
            .iter()
            .map(|class| Notation::Text.write(characters[class.members[0]])),
    );
    line
}

/// The character table: a line of headings, and then one for each irrep.
fn character_lines(classes: &[ClassRow], irreps: &[PointIrrep]) -> Vec<Vec<String>> {
    let mut headings = vec!["Mulliken".into(), "Koster".into()];
    headings.extend(classes.iter().map(|class| match class.size {
        1 => class.name.clone(),
        size => format!("{size}({})", class.name),
    }));
    let mut lines = vec![headings];
    for irrep in irreps {
        lines.push(character_line(
            &[&irrep.mulliken, &irrep.koster],
            &irrep.characters,
            classes,
        ));
    }
    lines
}

fn latex_table(classes: &[ClassRow], irreps: &[PointIrrep]) -> String {
    let heading = |class: &ClassRow| match class.size {
        1 => latex::rotation(&class.name),
        size => format!("{size}\\times {}", latex::rotation(&class.name)),
    };
    let headings = classes.iter().map(heading).collect_vec();
    let labels = irreps
        .iter()
        .map(|irrep| latex::mulliken(&irrep.mulliken))
        .collect_vec();
    latex::tabular(&headings, &labels, |irrep, class| {
        Notation::Latex.write(irreps[irrep].characters[classes[class].members[0]])
    })
}

/// A title, and under it two columns with a line for each row.
fn section<Row>(title: &str, rows: &[Row], line: impl Fn(&Row) -> [String; 2]) -> String {
    format!(
        "\n{title}\n{}",
        aligned(&rows.iter().map(line).collect_vec(), 2)
    )
}

fn summary(tables: &PointTables) -> String {
    let sum = |Map(parts): &Map<usize>| direct_sum(parts.iter().cloned());
    let chain = tables.chain.join(" < ");
    let mut text = format!(
        "{} ({}), of order {}; chain {chain}\n\n",
        tables.symbol, tables.schoenflies, tables.order
    );
    text += &aligned(&character_lines(&tables.classes, &tables.irreps), 2);
    text += &section("Basis functions", &tables.irreps, |row| {
        [row.mulliken.clone(), row.basis.join("; ")]
    });
    text += &section("Subgroups", &tables.subgroups, |row| {
        [row.symbol.clone(), format!("index {}", row.index)]
    });
    text += &section("Products", &tables.products, |row| {
        [
            format!("{} × {}", row.left, row.right),
            sum(&row.decomposition),
        ]
    });
    text += &section("Tensors", &tables.tensors, |row| {
        [row.name.clone(), sum(&row.decomposition)]
    });
    let rules = (tables.transitions.iter()).map(|row| {
        [
            row.from.clone(),
            row.infrared.join(" "),
            row.raman.join(" "),
        ]
    });
    text += "\nSelection rules\n";
    text += &tabulated(["from", "infrared", "Raman"], rules);
    text += &section("Rotation group", &tables.rotation_group, |row| {
        [format!("l = {}", row.l), sum(&row.decomposition)]
    });

    if let Some(irreps) = &tables.spinor_irreps {
        let mut lines = vec![vec!["label".to_string()]];
        lines[0].extend(tables.classes.iter().map(|class| class.name.clone()));
        for irrep in irreps {
            lines.push(character_line(
                &[&irrep.label],
                &irrep.characters,
                &tables.classes,
            ));
        }
        text += "\nDouble-valued irreps; a turn by 2π changes the signs\n";
        text += &aligned(&lines, 1);
    }
    if let Some(multiplets) = &tables.half_integers {
        text += &section("Half-integer angular momenta", multiplets, |row| {
            [format!("j = {}/2", 2.0 * row.j), sum(&row.decomposition)]
        });
    }
    text
}

impl Operation for Point {
    const NAME: &str = "irreps.point";
    type Output = PointTables;

    fn run(self, _: &Context) -> Result<PointTables> {
        let group = PointGroup::named(&self.point_group).at("point_group")?;
        let cosets = group.cosets();
        let classes = classes(&group);
        let irreps = irreps(&group);
        let transitions = irreps
            .iter()
            .map(|irrep| transitions_from(&group, irrep))
            .collect_vec();
        let from_identity_irrep = &transitions[0];
        let (chain, orders): (Vec<_>, Vec<_>) = group.at_gamma.chain.iter().copied().unzip();
        let lines = character_lines(&classes, &irreps);
        let double_group = if self.spinor {
            Some(LittleGroup::new(cosets, Wavevector::ZERO, true)?)
        } else {
            None
        };
        let mut tables = PointTables {
            symbol: group.symbol.into(),
            schoenflies: group.schoenflies.into(),
            order: cosets.count(),
            operations: operation_rows(
                cosets,
                &group.at_gamma.members,
                &cosets.group.cosets,
                self.spinor,
            ),
            chain: chain.into_iter().map(String::from).collect(),
            chain_indices: orders.windows(2).map(|pair| pair[1] / pair[0]).collect(),
            squared_dimensions: irreps.iter().map(|irrep| irrep.dim * irrep.dim).sum(),
            subgroups: subgroups(&group),
            products: products(&group, &irreps),
            tensors: tensors(&group),
            rotation_group: (0..=HIGHEST_L).map(|l| shell(&group, l)).collect(),
            infrared: from_identity_irrep.infrared.clone(),
            raman: from_identity_irrep.raman.clone(),
            spinor_irreps: double_group.as_ref().map(spinor_irreps),
            half_integers: double_group
                .as_ref()
                .map(|double| multiplets(&group, double)),
            table: by_column(&lines[0], &lines[1..]),
            latex: latex_table(&classes, &irreps),
            summary: String::new(),
            transitions,
            classes,
            irreps,
        };
        tables.summary = summary(&tables);
        Ok(tables)
    }
}

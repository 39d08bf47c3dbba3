//! `irreps.point`.

use super::{OperationRow, operation_rows, stacked};
use itertools::Itertools;
use seitz_math::Complex64;
use seitz_math::exact::Notation;
use seitz_representations::internal::{
    PointGroup, aligned, basis_functions, direct_sum, latex_turn, times,
};
use seitz_representations::{LittleGroup, Wavevector};
use seitz_sdk::{Array, At, Context, Map, Operation, Result, record};

/// POINT lists l from 0 to this.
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

fn tensors(group: &PointGroup) -> Vec<Tensor> {
    let tensor = |(name, character): (&str, Vec<_>)| Tensor {
        name: name.into(),
        decomposition: Map(group.decompose(&character)),
    };
    group.tensors().map(tensor).into()
}

fn transitions(group: &PointGroup, irreps: &[PointIrrep]) -> Vec<Transitions> {
    let from = |irrep: &PointIrrep| {
        let [infrared, raman] = group.transitions(&irrep.characters);
        Transitions {
            from: irrep.mulliken.clone(),
            infrared,
            raman,
        }
    };
    irreps.iter().map(from).collect()
}

fn double_group(group: &PointGroup) -> Result<(Vec<SpinorIrrep>, Vec<Multiplet>)> {
    let double = LittleGroup::new(group.cosets(), Wavevector::ZERO, true)?;
    let irreps = double.irreps.iter().map(|irrep| SpinorIrrep {
        label: irrep.label.clone(),
        dim: irrep.dim(),
        characters: double.characters(irrep),
        matrices: stacked(&irrep.matrices),
    });
    let multiplet = |l: i32| {
        let character = group.angular_momentum(2 * l + 1, 1.0);
        let counts = double
            .irreps
            .iter()
            .map(|irrep| (irrep.label.clone(), double.multiplicity(irrep, &character)));
        Multiplet {
            j: f64::from(l) + 0.5,
            decomposition: Map(counts.filter(|(_, count)| *count > 0).collect()),
        }
    };
    Ok((irreps.collect(), (0..=HIGHEST_L).map(multiplet).collect()))
}

/// A heading, then a row for each irrep.
fn character_rows(classes: &[ClassRow], irreps: &[PointIrrep]) -> Vec<Vec<String>> {
    let names = classes.iter().map(|class| {
        if class.size > 1 {
            format!("{}({})", class.size, class.name)
        } else {
            class.name.clone()
        }
    });
    let heading = ["Mulliken".into(), "Koster".into()]
        .into_iter()
        .chain(names)
        .collect();
    let row = |irrep: &PointIrrep| {
        let characters = classes
            .iter()
            .map(|class| Notation::Text.write(irrep.characters[class.members[0]]));
        [irrep.mulliken.clone(), irrep.koster.clone()]
            .into_iter()
            .chain(characters)
            .collect()
    };
    [heading]
        .into_iter()
        .chain(irreps.iter().map(row))
        .collect()
}

fn latex(classes: &[ClassRow], irreps: &[PointIrrep]) -> String {
    let mut out = format!("\\begin{{tabular}}{{l|{}}}\n", "c".repeat(classes.len()));
    for class in classes {
        out += &if class.size > 1 {
            format!(" & ${}\\times ", class.size)
        } else {
            " & $".into()
        };
        latex_turn(&class.name, &mut out);
        out.push('$');
    }
    out += " \\\\\n\\hline\n";
    for irrep in irreps {
        let name = irrep.mulliken.trim_end_matches('\'');
        let letter = name.find(char::is_alphabetic).unwrap_or(0);
        let primes = &irrep.mulliken[name.len()..];
        let characters = classes
            .iter()
            .map(|class| Notation::Latex.write(irrep.characters[class.members[0]]))
            .join("$ & $");
        out += &format!(
            "${{}}^{{{}}}{}{primes}_{{{}}}$ & ${characters}$ \\\\\n",
            &name[..letter],
            &name[letter..=letter],
            &name[letter + 1..]
        );
    }
    out + "\\end{tabular}\n"
}

fn summary(tables: &PointTables) -> String {
    let sum = |Map(parts): &Map<usize>| {
        direct_sum(parts.iter().map(|(label, count)| (label.as_str(), *count)))
    };
    let list = |title: &str, rows: Vec<[String; 2]>| format!("\n{title}\n{}", aligned(&rows, 2));
    let heading = ["from", "infrared", "Raman"].map(String::from);
    let rules = tables.transitions.iter().map(|row| {
        [
            row.from.clone(),
            row.infrared.join(" "),
            row.raman.join(" "),
        ]
    });
    let mut sections = vec![
        format!(
            "{} ({}), of order {}; chain {}\n\n",
            tables.symbol,
            tables.schoenflies,
            tables.order,
            tables.chain.join(" < ")
        ),
        aligned(&character_rows(&tables.classes, &tables.irreps), 2),
        list(
            "Basis functions",
            tables
                .irreps
                .iter()
                .map(|irrep| [irrep.mulliken.clone(), irrep.basis.join("; ")])
                .collect(),
        ),
        list(
            "Subgroups",
            tables
                .subgroups
                .iter()
                .map(|row| [row.symbol.clone(), format!("index {}", row.index)])
                .collect(),
        ),
        list(
            "Products",
            tables
                .products
                .iter()
                .map(|row| {
                    [
                        format!("{} × {}", row.left, row.right),
                        sum(&row.decomposition),
                    ]
                })
                .collect(),
        ),
        list(
            "Tensors",
            tables
                .tensors
                .iter()
                .map(|row| [row.name.clone(), sum(&row.decomposition)])
                .collect(),
        ),
        format!(
            "\nSelection rules\n{}",
            aligned(&[heading].into_iter().chain(rules).collect_vec(), 3)
        ),
        list(
            "Rotation group",
            tables
                .rotation_group
                .iter()
                .map(|row| [format!("l = {}", row.l), sum(&row.decomposition)])
                .collect(),
        ),
    ];
    if let Some(irreps) = &tables.spinor_irreps {
        let firsts = || tables.classes.iter().map(|class| class.members[0]);
        let heading = ["label".into()]
            .into_iter()
            .chain(tables.classes.iter().map(|class| class.name.clone()));
        let row = |irrep: &SpinorIrrep| {
            [irrep.label.clone()]
                .into_iter()
                .chain(firsts().map(|g| Notation::Text.write(irrep.characters[g])))
                .collect()
        };
        let rows: Vec<Vec<_>> = [heading.collect()]
            .into_iter()
            .chain(irreps.iter().map(row))
            .collect();
        sections.push(format!(
            "\nDouble-valued irreps; a turn by 2π changes the signs\n{}",
            aligned(&rows, 1)
        ));
    }
    if let Some(multiplets) = &tables.half_integers {
        sections.push(list(
            "Half-integer angular momenta",
            multiplets
                .iter()
                .map(|row| [format!("j = {}/2", 2.0 * row.j), sum(&row.decomposition)])
                .collect(),
        ));
    }
    sections.concat()
}

impl Operation for Point {
    const NAME: &str = "irreps.point";
    type Output = PointTables;

    fn run(self, _: &Context) -> Result<PointTables> {
        let group = PointGroup::named(&self.point_group).at("point_group")?;
        let cosets = group.cosets();
        let at_gamma = &group.at_gamma;
        let class = |members: Vec<usize>| ClassRow {
            name: cosets.all[members[0]].turn.to_string(),
            size: members.len(),
            members,
        };
        let classes = group.classes().into_iter().map(class).collect_vec();
        let irreps = itertools::izip!(
            &at_gamma.irreps,
            group.names.clone(),
            basis_functions(cosets, &at_gamma.irreps)
        );
        let irreps = irreps.map(|(irrep, (mulliken, koster), basis)| {
            let characters = at_gamma.characters(irrep);
            let matrices = stacked(&irrep.matrices);
            PointIrrep {
                mulliken,
                koster,
                label: irrep.label.clone(),
                dim: irrep.dim(),
                characters,
                matrices,
                basis,
            }
        });
        let irreps = irreps.collect_vec();
        let pairs = irreps
            .iter()
            .enumerate()
            .flat_map(|(at, left)| irreps[at..].iter().map(move |right| (left, right)));
        let products = pairs.map(|(left, right)| PointProduct {
            left: left.mulliken.clone(),
            right: right.mulliken.clone(),
            decomposition: Map(group.decompose(&times(&left.characters, &right.characters))),
        });
        let subgroups = group
            .subgroups()
            .into_iter()
            .sorted_by_key(|&(symbol, index)| (index, symbol))
            .dedup_with_count();
        let shell = |l: i32| Shell {
            l: l as usize,
            decomposition: Map(group.decompose(&group.angular_momentum(2 * l, (-1f64).powi(l)))),
        };
        let transitions = transitions(&group, &irreps);
        let rows = character_rows(&classes, &irreps);
        let (spinor_irreps, half_integers) = self
            .spinor
            .then(|| double_group(&group))
            .transpose()?
            .unzip();
        let tables = PointTables {
            symbol: group.symbol.into(),
            schoenflies: group.schoenflies.into(),
            order: cosets.count(),
            operations: operation_rows(
                cosets,
                &at_gamma.members,
                &cosets.group.cosets,
                self.spinor,
            ),
            chain: at_gamma
                .chain
                .iter()
                .map(|(symbol, _)| symbol.to_string())
                .collect(),
            chain_indices: at_gamma
                .chain
                .iter()
                .tuple_windows()
                .map(|(lower, upper)| upper.1 / lower.1)
                .collect(),
            squared_dimensions: irreps.iter().map(|irrep| irrep.dim * irrep.dim).sum(),
            subgroups: subgroups
                .map(|(count, (symbol, index))| PointSubgroup {
                    symbol: symbol.into(),
                    index,
                    count,
                })
                .collect(),
            products: products.collect(),
            tensors: tensors(&group),
            rotation_group: (0..=HIGHEST_L).map(shell).collect(),
            infrared: transitions[0].infrared.clone(),
            raman: transitions[0].raman.clone(),
            table: Map((0..rows[0].len())
                .map(|at| {
                    (
                        rows[0][at].clone(),
                        rows[1..].iter().map(|row| row[at].clone()).collect(),
                    )
                })
                .collect()),
            latex: latex(&classes, &irreps),
            summary: String::new(),
            transitions,
            spinor_irreps,
            half_integers,
            classes,
            irreps,
        };
        Ok(PointTables {
            summary: summary(&tables),
            ..tables
        })
    }
}

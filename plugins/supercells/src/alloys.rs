//! `supercells.decorate`, `supercells.order` and `supercells.build`.

use crate::contents::{CompositionRow, composition_rows, composition_text, typed_counts};
use crate::ops::exact_value;
use itertools::Itertools;
use seitz_alloys::{
    Account, Arrangements, Decoration, Method, Occupant, Options, Ordering, SPLIT_DISTANCE,
};
use seitz_kinds::{LatticeInput, OnMoments, OnOccupancies, StructureRecord, Treatment};
use seitz_math::rows::Rows;
use seitz_sdk::{
    Array, At, Context, Either, IntoValue, Kind, Map, Open, Operation, Range, Result, Typed, Value,
    ensure, record,
};
use seitz_symmetry::Vacuum;

record! {
    /// Lists every derivative structure: each distinct way to put species, vacancies or spins on a parent's supercells.
    ///
    /// One that repeats with a smaller cell is left out. `supercells.build` turns a row into a structure.
    pub struct Decorate {
        /// The parent structure.
        structure: LatticeInput,
        /// The numbers of primitive cells.
        sizes: Range,
        /// For species of the parent, those that may take their sites, such as {Cu: [Cu, Au], O: [O, vacancy]}.
        substitute: Map<Vec<String>> = Map(Vec::new()),
        /// The least and the greatest share that a species has of the sites open to it, such as {Au: [0, 0.25]}.
        concentrations: Map<[f64; 2]> = Map(Vec::new()),
        /// The species that come with a moment up and down, and its size, such as {Fe: 2.2}. Orders that differ by
        /// reversing every moment count once.
        spins: Map<f64> = Map(Vec::new()),
        /// How far an atom may be from its image, in Å; 0.001 for a structure.
        symprec: Option<f64>,
        /// The cell vector that crosses a sheet's vacuum, which is recognised by default. A sheet gets only the supercells
        /// of its plane; `none` gives those of the stack.
        vacuum: Vacuum = Vacuum::Auto,
    }

    /// Counts and lists the distinct arrangements of one composition in one supercell.
    ///
    /// `supercells.build` turns a row into a structure.
    pub struct Order {
        /// The parent structure. Its partial occupancies give the composition of their sites.
        structure: LatticeInput,
        /// The integer matrix M of the vectors M · lattice, or its diagonal.
        supercell: Either<Vec<i64>, Rows<i64>>,
        /// For species, labels or Wyckoff positions of the parent, how many of their sites in the supercell each
        /// species takes, such as {Na: {Na: 31, vacancy: 1}} or {O 4c: {O: 3, F: 1}}.
        composition: Map<Map<usize>> = Map(Vec::new()),
        /// How many to draw at random if there are more; 0 gives only the count.
        sample: Option<usize>,
        /// The seed of that sample, or of the search for `top`.
        seed: usize = 0,
        /// Every species' charge, to rank the arrangements by their Ewald energy.
        charges: Option<Map<f64>>,
        /// How many to keep; with `charges`, those of the lowest energy, which are found by simulated annealing if
        /// there are too many to list.
        top: Option<usize>,
        /// How far an atom may be from its image, in Å; 0.001 for a structure.
        symprec: Option<f64>,
        /// Partly filled positions closer than this, in Å, are alternatives for one atom.
        split_distance: f64 = SPLIT_DISTANCE,
        /// Whether occupancies are rounded to the nearest whole atoms; with `charges`, to the nearest that are neutral.
        round: bool = false,
    }

    /// Turns a row of `supercells.decorate` or `supercells.order` into a structure.
    pub struct Build {
        /// That step's `alloy`.
        alloy: Open<Alloy>,
        /// One row of its `structures`.
        row: Open<Code>,
    }

    pub struct Sublattice {
        /// Its atoms of the parent, counted from 0.
        atoms: Vec<usize>,
        /// The species of each possible occupant.
        species: Vec<String>,
        /// The moment of each.
        moments: Vec<f64>,
    }
    pub struct Alloy {
        /// The cell that is repeated.
        parent: StructureRecord,
        /// The sites that change.
        sublattices: Vec<Sublattice>,
        /// The supercells' matrices.
        supercells: Vec<Rows<i64>>,
    }
    pub struct Code {
        /// Its place in the alloy's `supercells`.
        supercell: usize,
        /// Every site's occupant, packed into integers.
        code: Vec<i64>,
    }
    pub struct Row {
        /// Its number of cells.
        size: usize,
        /// Its place in the alloy's `supercells`.
        supercell: usize,
        /// Every site's occupant, packed into integers.
        code: Vec<i64>,
        /// How many it has of each of `species`.
        counts: Vec<usize>,
        /// From `supercells.order`: how many arrangements are equivalent to it.
        multiplicity: Option<usize>,
        /// With `charges`: its Ewald energy, in eV for the supercell.
        energy: Option<f64>,
    }
    pub struct Count {
        /// The number of cells.
        size: usize,
        /// The number of structures.
        count: usize,
    }
    pub struct Decorated {
        /// Each distinct structure once, by size.
        structures: Structures,
        /// How many there are of each size.
        counts: Vec<Count>,
        /// The species that are counted in each row.
        species: Vec<String>,
        /// What `supercells.build` needs beside a row.
        alloy: Alloy,
        /// The counts, as text.
        summary: String,
    }
    pub struct Ordered {
        /// How many distinct arrangements there are, by Pólya's theorem, whether or not they are all listed; null,
        /// with a warning, if counting them is past its limit.
        count: Value,
        /// The distinct arrangements; with `charges`, the lowest first.
        structures: Structures,
        /// The species that are counted in each row.
        species: Vec<String>,
        /// What `supercells.build` needs beside a row.
        alloy: Alloy,
        /// What was put on the sites.
        composition: Vec<CompositionRow>,
        /// With `charges`: the supercell's net charge.
        charge: Option<f64>,
        /// The count, the composition and the first rows, as text.
        summary: String,
    }
    pub struct Built {
        /// The structure, without its vacancies.
        structure: StructureRecord,
    }
}

/// A table of [`Row`]s, which crosses as flat columns.
#[derive(Clone, Debug)]
pub struct Structures(Vec<(&'static str, Value)>);

impl Typed for Structures {
    fn kind() -> Kind {
        Vec::<Row>::kind()
    }
}

impl IntoValue for Structures {
    fn into_value(self) -> Value {
        Value::table(self.0)
    }
}

impl Structures {
    /// The columns that both operations have. `sizes` has the number of cells of each supercell.
    fn new(found: Arrangements, sizes: &[usize]) -> Self {
        let rows = found.count();
        let in_rows = |all: Vec<i64>| Array::new([rows, all.len() / rows.max(1)], all).into_value();
        let size_of = |&place: &i64| sizes[place as usize] as i64;
        Self(vec![
            (
                "size",
                found
                    .supercell
                    .iter()
                    .map(size_of)
                    .collect_vec()
                    .into_value(),
            ),
            ("supercell", found.supercell.into_value()),
            ("code", in_rows(found.codes)),
            ("counts", in_rows(found.counts)),
        ])
    }

    fn add_column(&mut self, name: &'static str, column: impl IntoValue) {
        self.0.push((name, column.into_value()));
    }
}

/// The number of cells of each of an alloy's supercells.
fn sizes_of(alloy: &seitz_alloys::Alloy) -> Result<Vec<usize>> {
    let cells = |matrix: &Rows<i64>| Ok(alloy.parent.lattice.cells_in(matrix)? as usize);
    alloy.supercells.iter().map(cells).collect()
}

/// The species that are counted in each row.
fn species_of(alloy: &seitz_alloys::Alloy) -> Vec<String> {
    alloy.species().into_iter().map(String::from).collect()
}

impl Alloy {
    /// The record of an alloy.
    fn of(alloy: seitz_alloys::Alloy) -> Self {
        let sublattices = alloy
            .sublattices
            .into_iter()
            .map(|(atoms, occupants)| Sublattice {
                atoms,
                moments: occupants.iter().map(|one| one.moment).collect(),
                species: occupants.into_iter().map(|one| one.species).collect(),
            });
        Self {
            parent: alloy.parent.into(),
            sublattices: sublattices.collect(),
            supercells: alloy.supercells,
        }
    }

    /// The alloy of a record.
    fn read(self, context: &Context) -> Result<seitz_alloys::Alloy> {
        // The codes give the moments, and replace the mixed sites that were ordered.
        let treatment = Treatment::new(OnMoments::Dropped, OnOccupancies::Used);
        let parent = LatticeInput::Record(self.parent).take(treatment, context)?;
        ensure!(
            parent.lattice.dimension() <= 3,
            "an alloy has up to 3 dimensions"
        );
        let mut sublattices = Vec::new();
        for sublattice in self.sublattices {
            let pairs = sublattice.species.into_iter().zip(sublattice.moments);
            let occupants = pairs.map(|(species, moment)| Occupant { species, moment });
            sublattices.push((sublattice.atoms, occupants.collect()));
        }
        Ok(seitz_alloys::Alloy {
            parent,
            sublattices,
            supercells: self.supercells,
        })
    }
}

impl Operation for Decorate {
    const NAME: &str = "supercells.decorate";
    const CITE: &[&str] = &["Hart and Forcade 2008, Phys. Rev. B 77, 224115"];
    const VERSION: i64 = 2;
    type Output = Decorated;

    fn run(self, context: &Context) -> Result<Decorated> {
        let treatment = Treatment::new(OnMoments::Dropped, OnOccupancies::Dropped);
        let parent = self
            .structure
            .take_sites(treatment, self.symprec, context)
            .at("structure")?;
        let decoration = Decoration {
            sizes: self.sizes.0.into_iter().sorted().dedup().collect(),
            substitute: self.substitute.0,
            spins: self.spins.0,
            concentrations: self.concentrations.0,
        };
        let (alloy, found) = decoration.enumerate_with(parent, self.vacuum, context)?;
        let sizes = sizes_of(&alloy)?;
        let species = species_of(&alloy);

        let mut summary = format!(
            "{} structures of {}\n\nsize  structures\n",
            found.count(),
            species.join(", ")
        );
        let mut counts = Vec::new();
        // The rows are sorted by size.
        let rows_up_to = |size| {
            found
                .supercell
                .partition_point(|&place| sizes[place as usize] <= size)
        };
        for size in decoration.sizes.iter().map(|&size| size as usize) {
            let count = rows_up_to(size) - rows_up_to(size - 1);
            summary += &format!("{size:4}  {count:10}\n");
            counts.push(Count { size, count });
        }
        Ok(Decorated {
            structures: Structures::new(found, &sizes),
            counts,
            species,
            alloy: Alloy::of(alloy),
            summary,
        })
    }
}

impl Operation for Order {
    const NAME: &str = "supercells.order";
    const VERSION: i64 = 3;
    type Output = Ordered;

    fn run(self, context: &Context) -> Result<Ordered> {
        let treatment = Treatment::new(OnMoments::Dropped, OnOccupancies::Used);
        let parent = self
            .structure
            .take_sites(treatment, self.symprec, context)
            .at("structure")?;
        let mut options = Options::default();
        options.labels = self.structure.site_labels().at("structure")?;
        options.split_distance = self.split_distance;
        options.round = self.round;
        options.seed = self.seed as u64;
        let ordering = Ordering {
            supercell: seitz_kinds::supercell_matrix(self.supercell),
            composition: typed_counts(self.composition),
            sample: self.sample.map(|wanted| (wanted, self.seed as u64)),
            charges: self.charges.map(|Map(charges)| charges),
            top: self.top,
        };
        let (found, account) = ordering.arrange_with(&parent, &options, context)?;
        let summary = first_rows(&found, &account);
        let mut structures = Structures::new(found.arrangements, &sizes_of(&found.alloy)?);
        structures.add_column("multiplicity", found.multiplicities);
        if let Some(energies) = found.energies {
            structures.add_column("energy", energies);
        }
        Ok(Ordered {
            count: account
                .is_count_exact
                .then(|| exact_value(&found.count))
                .into_value(),
            composition: composition_rows(&account.contents),
            charge: account.contents.charge,
            structures,
            species: species_of(&found.alloy),
            alloy: Alloy::of(found.alloy),
            summary,
        })
    }
}

/// The count, the composition and the first rows, as text.
fn first_rows(found: &seitz_alloys::Ordered, account: &Account) -> String {
    const SHOWN: usize = 10;
    let bound = if account.is_count_exact {
        ""
    } else {
        "At least "
    };
    let how = match account.method {
        Method::Sampled => "drawn at random",
        Method::Annealed => "found by annealing",
        _ => "listed",
    };
    let mut text = format!(
        "{bound}{} distinct arrangements, of which {} are {how}\n\n{}\nrow  multiplicity\n",
        found.count,
        found.multiplicities.len(),
        composition_text(&account.contents)
    );
    for (row, multiplicity) in found.multiplicities.iter().enumerate().take(SHOWN) {
        text += &format!("{row:3}  {multiplicity:12}");
        if let Some(energies) = &found.energies {
            text += &format!("  {:.4} eV", energies[row]);
        }
        text += "\n";
    }
    text
}

impl Operation for Build {
    const NAME: &str = "supercells.build";
    type Output = Built;

    fn run(self, context: &Context) -> Result<Built> {
        let Open(record) = self.alloy;
        let Open(row) = self.row;
        let alloy = record.read(context).at("alloy")?;
        let structure = alloy.structure(row.supercell, &row.code).at("row")?;
        Ok(Built {
            structure: structure.into(),
        })
    }
}

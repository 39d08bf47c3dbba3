//! `supercells.decorate`, `supercells.order` and `supercells.build`.

use itertools::Itertools;
use seitz_alloys::{Arrangements, Decoration, Ordering};
use seitz_kinds::{LatticeInput, StructureRecord};
use seitz_math::rows::Rows;
use seitz_sdk::{
    Array, At, Context, Either, IntoValue, Kind, Map, Open, Operation, Range, Result, Typed, Value,
    ensure, record,
};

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
    }

    /// Counts and lists the distinct arrangements of one composition in one supercell.
    ///
    /// `supercells.build` turns a row into a structure.
    pub struct Order {
        /// The parent structure. Its partial occupancies give the composition of their sites.
        structure: LatticeInput,
        /// The integer matrix M of the vectors M · lattice, or its diagonal.
        supercell: Either<Vec<i64>, Rows<i64>>,
        /// For species of the parent, how many of their sites in the supercell each species takes, such as
        /// {Na: {Na: 31, vacancy: 1}}.
        composition: Map<Map<usize>> = Map(Vec::new()),
        /// How many to draw at random if there are more; 0 gives only the count.
        sample: Option<usize>,
        /// The seed of that sample.
        seed: usize = 0,
        /// Every species' charge, to rank the arrangements by their Ewald energy.
        charges: Option<Map<f64>>,
        /// How many to keep; with `charges`, those of the lowest energy.
        top: Option<usize>,
        /// How far an atom may be from its image, in Å; 0.001 for a structure.
        symprec: Option<f64>,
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
        /// How many distinct arrangements there are, by Pólya's theorem, whether or not they are all listed.
        count: Value,
        /// The distinct arrangements; with `charges`, the lowest first.
        structures: Structures,
        /// The species that are counted in each row.
        species: Vec<String>,
        /// What `supercells.build` needs beside a row.
        alloy: Alloy,
        /// The count and the first rows, as text.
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
    /// `sizes` has the number of cells of each supercell.
    fn new(
        Arrangements {
            supercell,
            codes,
            counts,
        }: Arrangements,
        sizes: &[usize],
    ) -> Self {
        let rows = supercell.len();
        let block = |all: Vec<i64>| Array::new([rows, all.len() / rows.max(1)], all).into_value();
        let size = supercell
            .iter()
            .map(|&at| sizes[at as usize] as i64)
            .collect_vec()
            .into_value();
        Self(vec![
            ("size", size),
            ("supercell", supercell.into_value()),
            ("code", block(codes)),
            ("counts", block(counts)),
        ])
    }
}

/// The alloy as a record, its species, and the number of cells of each supercell.
fn described(alloy: seitz_alloys::Alloy) -> Result<(Alloy, Vec<String>, Vec<usize>)> {
    let species = alloy.species().into_iter().map(String::from).collect();
    let sizes = alloy
        .supercells
        .iter()
        .map(|matrix| Ok(alloy.parent.lattice.cells_in(matrix)? as usize))
        .collect::<Result<_>>()?;
    let sublattice = |(atoms, occupants): (_, Vec<seitz_alloys::Occupant>)| {
        let (species, moments) = occupants
            .into_iter()
            .map(|one| (one.species, one.moment))
            .unzip();
        Sublattice {
            atoms,
            species,
            moments,
        }
    };
    let sublattices = alloy.sublattices.into_iter().map(sublattice).collect();
    Ok((
        Alloy {
            parent: alloy.parent.into(),
            sublattices,
            supercells: alloy.supercells,
        },
        species,
        sizes,
    ))
}

impl Operation for Decorate {
    const NAME: &str = "supercells.decorate";
    type Output = Decorated;

    fn run(self, context: &Context) -> Result<Decorated> {
        let sizes = self.sizes.0.into_iter().sorted().dedup().collect();
        let decoration = Decoration {
            sizes,
            substitute: self.substitute.0,
            spins: self.spins.0,
            concentrations: self.concentrations.0,
        };
        let (alloy, found) = decoration.enumerate(
            self.structure
                .sites(self.symprec, context)
                .at("structure")?,
            context,
        )?;
        let (alloy, species, sizes) = described(alloy)?;
        let up_to = |size: usize| {
            found
                .supercell
                .partition_point(|&at| sizes[at as usize] <= size)
        };
        let counts = decoration
            .sizes
            .iter()
            .map(|&size| size as usize)
            .map(|size| Count {
                size,
                count: up_to(size) - up_to(size - 1),
            })
            .collect_vec();
        let lines = counts
            .iter()
            .map(|row| format!("{:4}  {:10}\n", row.size, row.count))
            .join("");
        let summary = format!(
            "{} structures of {}\n\nsize  structures\n{lines}",
            found.count(),
            species.join(", ")
        );
        Ok(Decorated {
            structures: Structures::new(found, &sizes),
            counts,
            species,
            alloy,
            summary,
        })
    }
}

impl Operation for Order {
    const NAME: &str = "supercells.order";
    type Output = Ordered;

    fn run(self, context: &Context) -> Result<Ordered> {
        const SHOWN: usize = 10;
        let ordering = Ordering {
            supercell: seitz_kinds::supercell_matrix(self.supercell),
            composition: self
                .composition
                .0
                .into_iter()
                .map(|(name, Map(counts))| (name, counts))
                .collect(),
            sample: self.sample.map(|wanted| (wanted, self.seed as u64)),
            charges: self.charges.map(|Map(charges)| charges),
            top: self.top,
        };
        // Here the occupancies do count, so the reader's warning about them would mislead.
        let reading = Context::serial();
        let parent = self
            .structure
            .sites(self.symprec, &reading)
            .at("structure")?;
        reading
            .warnings()
            .into_iter()
            .filter(|text| !text.contains(seitz_formats::MIXED_SITES))
            .for_each(|text| context.warn(text));
        let found = ordering.arrange(&parent, context)?;
        let (alloy, species, sizes) = described(found.alloy)?;
        let energy = |at: usize| {
            found.energies.as_ref().map_or(String::new(), |energies| {
                format!("  {:.4} eV", energies[at])
            })
        };
        let lines = found
            .multiplicities
            .iter()
            .take(SHOWN)
            .enumerate()
            .map(|(at, count)| format!("{at:3}  {count:12}{}\n", energy(at)))
            .join("");
        let summary = format!(
            "{} distinct arrangements, of which {} are listed\n\nrow  multiplicity\n{lines}",
            found.count,
            found.multiplicities.len()
        );
        let mut structures = Structures::new(found.arrangements, &sizes);
        structures
            .0
            .push(("multiplicity", found.multiplicities.into_value()));
        structures.0.extend(
            found
                .energies
                .map(|energies| ("energy", energies.into_value())),
        );
        let count = (&found.count).try_into().map_or_else(
            |_| Value::Decimal(found.count.to_string().into()),
            Value::Int,
        );
        Ok(Ordered {
            count,
            structures,
            species,
            alloy,
            summary,
        })
    }
}

impl Operation for Build {
    const NAME: &str = "supercells.build";
    type Output = Built;

    fn run(self, context: &Context) -> Result<Built> {
        let Open(Alloy {
            parent,
            sublattices,
            supercells,
        }) = self.alloy;
        let Open(row) = self.row;
        let parent = LatticeInput::Record(parent)
            .structure(context)
            .at("alloy")?;
        ensure!(
            parent.lattice.dimension() <= 3,
            "an alloy has up to 3 dimensions"
        );
        let sublattice = |Sublattice {
                              atoms,
                              species,
                              moments,
                          }| {
            (
                atoms,
                species
                    .into_iter()
                    .zip(moments)
                    .map(|(species, moment)| seitz_alloys::Occupant { species, moment })
                    .collect(),
            )
        };
        let alloy = seitz_alloys::Alloy {
            parent,
            sublattices: sublattices.into_iter().map(sublattice).collect(),
            supercells,
        };
        Ok(Built {
            structure: alloy.structure(row.supercell, &row.code).at("row")?.into(),
        })
    }
}

//! The operations' parameters and outputs.

use itertools::Itertools;
use seitz_formats::{Format, formula, magmom};
use seitz_kinds::{LatticeInput, OperationRecord, StructureRecord};
use seitz_math::rows::Rows;
use seitz_sdk::{At, Context, Either, File, Operation, Result, Typed, record};
use seitz_symmetry::{Crystal, Orbit, Structure, point_group};

/// How many atoms or operations a summary lists.
const LISTED: usize = 48;

record! {
    /// The structure in a file, in the cell as written.
    ///
    /// It reads CIF, magnetic CIF, POSCAR, extended XYZ, XSF, the input and output of pw.x, and the input of ABINIT,
    /// CASTEP and FHI-aims. The file may be compressed.
    pub struct Read {
        /// The file. Its content tells its format.
        path: File,
        /// The name of a CIF's data block; the first with atoms unless given.
        block: Option<String>,
    }
    /// A structure repeated to fill a supercell.
    pub struct Supercell {
        /// The structure, in any dimension.
        structure: LatticeInput,
        /// The integer matrix M of the new vectors M · lattice, or its diagonal.
        supercell: Either<Vec<i64>, Rows<i64>>,
    }
    /// What `crystal.read` and `crystal.supercell` give.
    pub struct Built {
        /// The structure.
        structure: StructureRecord,
        /// Its formula, cell and first atoms.
        summary: String,
    }
    /// A structure as a POSCAR, a CIF in P1, or extended XYZ.
    pub struct Write {
        /// The structure, in three dimensions.
        structure: LatticeInput,
        /// The format. A POSCAR has the atoms grouped by species.
        format: Format = Format::Poscar,
        /// Whether to write the standard primitive cell, with the symmetry made exact, in place of the given one.
        primitive: bool = false,
        /// With `primitive`, how far an atom may be from its image, in Å; 1e-3 unless given.
        symprec: Option<f64>,
    }
    /// What `crystal.write` gives.
    pub struct Written {
        /// The file.
        file: File,
        /// For a POSCAR of a structure with moments, their line for the INCAR.
        magmom: Option<String>,
        /// The file's text.
        summary: String,
    }
    /// The space group of a structure or, if it has moments, its magnetic space group.
    pub struct FindSymmetry {
        /// The structure, in three dimensions.
        structure: LatticeInput,
        /// How far an atom may be from its image, in Å; 1e-3 for a structure unless given.
        symprec: Option<f64>,
    }
    /// What `crystal.symmetry` gives.
    pub struct FoundSymmetry {
        /// The ITA number; with moments, that with which the BNS number begins.
        number: i64,
        /// The short Hermann–Mauguin symbol of that number.
        symbol: String,
        /// With moments, the BNS number.
        bns: Option<String>,
        /// With moments, the UNI number.
        uni: Option<i64>,
        /// The point group of `operations`.
        point_group: Option<String>,
        /// The operations that keep the given cell's lattice, in its basis, with its centring translations.
        operations: Vec<OperationRecord>,
        /// ITA's (P, p) from the given cell to the default setting.
        transform: String,
        /// The standard primitive cell, with the symmetry made exact.
        primitive: StructureRecord,
        /// The standard conventional cell, with the symmetry made exact.
        conventional: StructureRecord,
        /// One row for each orbit of atoms; null, with a warning, if symprec is too large to tell them apart.
        sites: Option<Vec<Site>>,
        /// The group, its sites and its operations.
        summary: String,
    }
    /// The atoms that the group takes to each other.
    pub struct Site {
        /// Their species.
        species: String,
        /// Counted from 0 in the given cell.
        atoms: Vec<usize>,
        /// How many the conventional cell holds.
        multiplicity: usize,
        /// The Wyckoff letter, in the default setting that `transform` leads to.
        wyckoff: String,
        /// The oriented symbol of the site's point group.
        site_symmetry: String,
        /// The first atom's coordinates in that setting, with the symmetry made exact.
        position: [f64; 3],
    }
}

impl Operation for Read {
    const NAME: &str = "crystal.read";
    const VERSION: i64 = 1 + LatticeInput::REVISION;
    type Output = Built;

    fn run(self, context: &Context) -> Result<Built> {
        seitz_formats::read_block(&self.path, self.block.as_deref(), context).map(Built::from)
    }
}

impl Operation for Supercell {
    const NAME: &str = "crystal.supercell";
    type Output = Built;

    fn run(self, context: &Context) -> Result<Built> {
        let structure = self.structure.structure(context).at("structure")?;
        let matrix = seitz_kinds::supercell_matrix(self.supercell);
        seitz_symmetry::supercell(&structure, &matrix)
            .at("supercell")
            .map(Built::from)
    }
}

impl Operation for Write {
    const NAME: &str = "crystal.write";
    type Output = Written;

    fn run(self, context: &Context) -> Result<Written> {
        let structure = match self.primitive {
            true => {
                self.structure
                    .sites(self.symprec, context)
                    .at("structure")?
                    .space_group(context)?
                    .primitive
            }
            false => self.structure.structure(context).at("structure")?,
        };
        let file = self.format.write(&structure, context)?;
        Ok(Written {
            summary: file.text(),
            file,
            magmom: magmom(&structure).filter(|_| self.format == Format::Poscar),
        })
    }
}

impl Operation for FindSymmetry {
    const NAME: &str = "crystal.symmetry";
    const VERSION: i64 = 2;
    type Output = FoundSymmetry;

    fn run(self, context: &Context) -> Result<FoundSymmetry> {
        let sites = self
            .structure
            .sites(self.symprec, context)
            .at("structure")?;
        let found = sites.space_group(context)?;
        let transform = found.default_cell()?.1.to_string();
        let crystal = Crystal::new(&sites.structure, &found, sites.reach()?);
        let crystal = crystal
            .inspect_err(|why| context.warn(format!("`sites` is null, since {why}")))
            .ok();
        let orbits = crystal.as_ref().map(sites_of);
        let line = |site: &Site| {
            let place = site.position.iter().map(|x| format!("{x:10.6}")).join("");
            format!(
                "{:4}{:>4}{} {:7}{place}",
                site.species, site.multiplicity, site.wyckoff, site.site_symmetry
            )
        };
        let summary = format!(
            "{}\n{} atoms in the given cell, {} in the primitive and {} in the conventional\nTo the default setting: {transform}\nSites in that setting{}\n{} operations{}",
            found.name(),
            sites.structure.species.len(),
            found.primitive.species.len(),
            found.conventional.species.len(),
            listed(orbits.as_deref().unwrap_or_default().iter().map(line)),
            found.operations.len(),
            listed(found.operations.iter().map(ToString::to_string)),
        );
        Ok(FoundSymmetry {
            number: found.number.into(),
            symbol: found.symbol,
            bns: found.magnetic.map(|kind| kind.bns.into()),
            uni: found.magnetic.map(|kind| kind.uni.into()),
            point_group: point_group(
                found
                    .operations
                    .iter()
                    .map(|operation| &operation.rotation)
                    .unique(),
            )
            .map(String::from),
            operations: found.operations.iter().map(OperationRecord::from).collect(),
            transform,
            sites: orbits,
            primitive: found.primitive.into(),
            conventional: found.conventional.into(),
            summary,
        })
    }
}

fn sites_of(crystal: &Crystal) -> Vec<Site> {
    let site = |orbit: &Orbit| Site {
        species: orbit.species.clone(),
        atoms: orbit.given.clone(),
        multiplicity: orbit.wyckoff.multiplicity,
        wyckoff: orbit.wyckoff.letter.into(),
        site_symmetry: orbit.wyckoff.site_symmetry.into(),
        position: crystal.atoms[orbit.atoms.start],
    };
    crystal.orbits.iter().map(site).collect()
}

impl From<Structure> for Built {
    fn from(structure: Structure) -> Self {
        let numbers = |row: &[f64]| row.iter().map(|x| format!("{:11.6}", x + 0.0)).join("");
        let summary = format!(
            "{}: {} atoms in {:.4} Å³\nLattice vectors, in Å{}\nFractional positions{}",
            formula(&structure),
            structure.species.len(),
            structure.lattice.determinant().abs(),
            listed(
                structure
                    .lattice
                    .rows()
                    .iter()
                    .map(|row| format!("   {}", numbers(row)))
            ),
            listed(
                structure
                    .species
                    .iter()
                    .zip(&structure.positions)
                    .map(|(name, x)| format!("{name:3}{}", numbers(x)))
            ),
        );
        Self {
            structure: structure.into(),
            summary,
        }
    }
}

/// The first few lines, indented.
fn listed(lines: impl ExactSizeIterator<Item = String>) -> String {
    let rest = lines
        .len()
        .checked_sub(LISTED)
        .filter(|&rest| rest > 0)
        .map(|rest| format!("and {rest} more"));
    lines
        .take(LISTED)
        .chain(rest)
        .map(|line| format!("\n  {line}"))
        .join("")
}

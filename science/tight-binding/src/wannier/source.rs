//! The files of one run, put together into a model.

use super::cells;
use super::describe::describe;
use super::gauge::Gauge;
use super::lattices::{check_same_shape, check_same_vectors, in_frame};
use super::material::{Description, Material, Need, SpinOrder, hoppings_of, set_hamiltonian};
use super::projections;
use super::readings::{Centres, Clues};
use crate::Model;
use itertools::Itertools;
use seitz_base::{At, Context, Error, File, Result, bail, ensure};
use seitz_formats::wannier90::{
    Operators, ProjectionLine, Table, Win, apply_wsvec, read_centres, read_table,
};
use seitz_math::fixed;
use seitz_symmetry::{DEFAULT_SYMPREC, Lattice, Structure};

/// Further out, a centre's fractional part has lost the digits that symmetry needs.
const FARTHEST_CELL: f64 = 1e6;
/// Smaller hoppings move no band noticeably, wherever they lead; in eV.
const NEGLIGIBLE_HOPPING: f64 = 1e-3;

const UNUSABLE_WSVEC: &str = "with `bands_plot_mode = cut` or `transport`, Wannier90 lists H with \
    its functions moved to other cells, so the _wsvec.dat does not fit; give `centres` too and \
    `mp_grid` in `win`, or leave `wsvec` out";

/// A model's files, and what the user adds to them.
#[derive(Clone, Debug)]
pub struct Source {
    /// An `_hr.dat` or a `_tb.dat`.
    pub main: File,
    /// Its `_wsvec.dat`.
    pub wsvec: Option<File>,
    /// Its `.win`.
    pub win: Option<File>,
    /// Its `_centres.xyz`.
    pub centres: Option<File>,
    /// An `_r.dat`.
    pub position: Option<File>,
    /// The cell, where the files lack it.
    pub lattice: Option<Lattice>,
    /// The crystal, in place of the atoms of `win`.
    pub structure: Option<Structure>,
    /// Lines in Wannier90's syntax, in place of those of `win`.
    pub projections: Option<Vec<String>>,
    /// Whether the functions have spin; by default `win` or their count tells.
    pub spinor: Option<bool>,
    /// How their spins are listed.
    pub spin_order: SpinOrder,
    /// How far an atom may be from its image, in Å.
    pub symprec: f64,
}

/// What the files and the user say of the run, apart from its operators.
struct Run {
    win: Option<Win>,
    lattice: Option<Lattice>,
    /// Those of the `.win`.
    atoms: Option<Structure>,
    /// The user's, in the model's Cartesian frame.
    structure: Option<Structure>,
    grid: Option<[i64; 3]>,
    /// The middle of the cell into which Wannier90 gathered the functions, if it did.
    gathered: Option<[f64; 3]>,
}

impl Run {
    fn flag(&self, keyword: &str) -> Option<bool> {
        self.win.as_ref().and_then(|win| win.flag(keyword))
    }
}

impl Source {
    /// A model's main file, with nothing added.
    pub fn new(main: File) -> Self {
        Self {
            main,
            wsvec: None,
            win: None,
            centres: None,
            position: None,
            lattice: None,
            structure: None,
            projections: None,
            spinor: None,
            spin_order: SpinOrder::Auto,
            symprec: DEFAULT_SYMPREC,
        }
    }

    /// The model, with its orbitals described as far as the computation has `need` of that.
    pub fn read(&self, need: Need, context: &Context) -> Result<Material> {
        let table = read_table(&self.main, context)?;
        let run = self.run(&table, context)?;
        self.warn_of_missing_wsvec(&table, &run, context);
        let (mut material, centres) = self.assemble(table, &run)?;
        material.description =
            self.describe_as_needed(&mut material.model, &run, centres, need, context)?;

        let follows_unknown_centres = self.wsvec.is_some() && centres == Centres::Unknown;
        if let Some(grid) = run.grid
            && follows_unknown_centres
            && material.description.is_some()
            && cells::has_needlessly_long_hoppings(&material.model, grid)?
        {
            cells::shorten_model(&mut material.model, grid)?;
            context.warn(
                "`wsvec` follows centres that are far from the projections, as Wannier90 finds them for \
                 atoms far from the origin; it was worked out again from the projections' sites",
            );
        }
        Ok(material)
    }

    /// The model with its functions turned back onto their projections, which undoes the
    /// localisation that `gauge` records. The levels on the DFT grid stay the same.
    pub fn read_projected(&self, gauge: &Gauge, context: &Context) -> Result<Material> {
        let table = read_table(&self.main, context)?;
        let run = self.run(&table, context)?;
        let (Some(win), Some(grid)) = (&run.win, run.grid) else {
            bail!("`amn` and `u` need `win`, with its mp_grid")
        };
        ensure!(
            run.gathered.is_none(),
            "with `bands_plot_mode = cut` or `transport`, Wannier90 lists H with its functions moved to \
             other cells, so the U matrices do not fit"
        );
        let (
            Material {
                mut model,
                position,
                ..
            },
            _,
        ) = self.assemble(table, &run)?;
        if position.is_some() {
            context
                .warn("the position operator belongs to the localised functions, and is left out");
        }
        model.orbitals.fill([0.0; 3]);
        gauge.undo(&mut model, win, grid, context)?;

        // A first description finds the sites, which decide the cell of each hopping. The second
        // then measures the asymmetry between the grid's points.
        let mut clues = self.clues(&run, Centres::Unknown, &self.projection_lines(&run)?)?;
        clues.is_turned_back = true;
        describe(&mut model, &clues, &Context::serial())?;
        cells::shorten_model(&mut model, grid)?;
        let description = Some(describe(&mut model, &clues, context)?);
        Ok(Material {
            model,
            position: None,
            description,
        })
    }

    /// Reads the `.win`, and checks that all the cells that are given are one.
    fn run(&self, table: &Table, context: &Context) -> Result<Run> {
        let win = self
            .win
            .as_ref()
            .map(|file| Win::read(file, context))
            .transpose()?;
        let (size, in_table) = match table {
            Table::Full(operators) => (operators.hamiltonian.size, operators.lattice.as_ref()),
            Table::Sparse { size, .. } => (*size, None),
        };
        let lattice = self.lattice(win.as_ref(), in_table)?;
        let structure = match (&self.structure, &lattice) {
            (Some(structure), Some(lattice)) => Some(in_frame(structure, lattice).at("structure")?),
            _ => None,
        };
        let mut run = Run {
            win: None,
            lattice,
            atoms: None,
            structure,
            grid: None,
            gathered: None,
        };
        if let Some(win) = win {
            if let Some(stated) = win
                .number("num_wann")?
                .filter(|stated| *stated != size as f64)
            {
                context.warn(format!(
                    "`win` has num_wann = {stated}, but the model has {size} functions"
                ));
            }
            if let Some(lattice) = &run.lattice {
                run.atoms = win.atoms(lattice)?;
            }
            run.gathered = win.gathered_around(run.atoms.as_ref().or(run.structure.as_ref()))?;
            run.grid = win.grid()?;
            run.win = Some(win);
        }
        Ok(run)
    }

    /// The cell: that of the files, or else of `lattice`, or else of `structure`.
    fn lattice(&self, win: Option<&Win>, in_table: Option<&Lattice>) -> Result<Option<Lattice>> {
        let in_win = win.map(Win::lattice).transpose()?.flatten();
        if let (Some(in_win), Some(in_table)) = (&in_win, in_table) {
            check_same_vectors(in_win, in_table).at("win")?;
        }
        let in_files = in_win.as_ref().or(in_table);
        if let (Some(given), Some(own)) = (&self.lattice, in_files) {
            check_same_shape(given, own).at("lattice")?;
        }
        let of_structure = self.structure.as_ref().map(|structure| &structure.lattice);
        let lattice = in_files.or(self.lattice.as_ref()).or(of_structure);
        ensure!(
            lattice.is_none_or(|lattice| lattice.dimension() == 3),
            "a Wannier model's cell has three dimensions"
        );
        Ok(lattice.cloned())
    }

    /// Since version 3, Wannier90's own bands use a `_wsvec.dat` by default. A `.win` with `hr_plot`
    /// is from an older one.
    fn warn_of_missing_wsvec(&self, table: &Table, run: &Run, context: &Context) {
        let Table::Full(operators) = table else {
            return;
        };
        let is_old = run.win.as_ref().is_some_and(|win| win.has("hr_plot"));
        let may_have_one = run.flag("use_ws_distance").unwrap_or(!is_old);
        if self.wsvec.is_some() || !may_have_one || operators.hamiltonian.size == 1 {
            return;
        }
        let largest = operators.largest_on_boundary();
        if largest > NEGLIGIBLE_HOPPING {
            context.warn(format!(
                "hoppings of up to {:.0} meV lie on the edge of the model's supercell, so between the \
                 grid's points the bands depend on the _wsvec.dat; if the run wrote one, give it as `wsvec`",
                1e3 * largest
            ));
        }
    }

    /// The model of the table and its companions, and what is known of its centres.
    fn assemble(&self, table: Table, run: &Run) -> Result<(Material, Centres)> {
        let empty_model = |places| Model {
            structure: run.structure.clone(),
            ..Model::empty(3, run.lattice.clone(), places)
        };
        let mut operators = match table {
            Table::Full(operators) => operators,
            Table::Sparse { size, elements } => {
                ensure!(
                    self.wsvec.is_none() && self.position.is_none(),
                    "the sparse form takes neither `wsvec` nor `r`"
                );
                let (places, centres) = self.places(size, None, run)?;
                return Ok((empty_model(places).with_elements(&elements).into(), centres));
            }
        };
        if let Some(file) = &self.position {
            operators.add_position(file)?;
        }
        let size = operators.hamiltonian.size;
        let (mut places, centres) = self.places(size, position_diagonal(&mut operators), run)?;
        let centres = self.settle_cells(&mut operators, &mut places, centres, run)?;

        let mut material = Material::from(empty_model(places));
        set_hamiltonian(
            &mut material.model,
            operators
                .hamiltonian
                .hermitian_part(Some(self.main.name()))?,
        );
        // Wannier90's finite differences leave r a little short of Hermitian, and its own tools take
        // the Hermitian part too.
        if let Some(components) = operators.position {
            let [x, y, z] = components.map(|component| component.hermitian_part(None));
            material.position = Some([x?, y?, z?].map(|part| hoppings_of(part.off_diagonal)));
        }
        Ok((material, centres))
    }

    /// The fractional centres of `size` functions: those of `centres`, or those `from_position`.
    fn places(
        &self,
        size: usize,
        from_position: Option<Vec<[f64; 3]>>,
        run: &Run,
    ) -> Result<(Vec<[f64; 3]>, Centres)> {
        let listed = self
            .centres
            .as_ref()
            .map(|file| read_centres(file, size))
            .transpose()?;
        // `translate_home_cell` moves the listed centres, and not the position operator.
        let is_wrapped = run.flag("translate_home_cell") == Some(true);
        let (cartesian, centres) = match (listed, from_position) {
            (Some(listed), _) if !is_wrapped => (listed, Centres::Known),
            (_, Some(diagonal)) => (diagonal, Centres::Known),
            (Some(listed), None) => (listed, Centres::Wrapped),
            (None, None) => return Ok((vec![[0.0; 3]; size], Centres::Unknown)),
        };
        let Some(lattice) = &run.lattice else {
            bail!(
                "the centres are Cartesian, so they need the lattice: give `lattice`, or a .win file with unit_cell_cart"
            )
        };
        let places = cartesian
            .iter()
            .map(|centre| fixed::padded_vector(&lattice.fractional(centre)));
        let places: Vec<[f64; 3]> = places.collect();
        ensure!(
            places
                .as_flattened()
                .iter()
                .all(|x| x.abs() < FARTHEST_CELL),
            "a centre is more than a million cells away"
        );
        Ok((places, centres))
    }

    /// Applies `wsvec`. Where Wannier90 gathered the functions, it first puts the `places` and the
    /// position operator in step with H, and then works out the images anew.
    fn settle_cells(
        &self,
        operators: &mut Operators,
        places: &mut [[f64; 3]],
        centres: Centres,
        run: &Run,
    ) -> Result<Centres> {
        let Some(middle) = &run.gathered else {
            if let Some(file) = &self.wsvec {
                apply_wsvec(operators, file)?;
            }
            return Ok(centres);
        };
        let Some(lattice) = run.lattice.as_ref().filter(|_| centres != Centres::Unknown) else {
            ensure!(self.wsvec.is_none(), "{UNUSABLE_WSVEC}");
            return Ok(centres);
        };
        cells::gather(operators, places, middle);
        if self.wsvec.is_some() {
            let grid = run.grid.ok_or_else(|| Error::new(UNUSABLE_WSVEC))?;
            cells::shorten_operators(operators, places, lattice, grid)?;
        }
        Ok(Centres::Known)
    }

    /// The lines of `projections`, or else those of the `.win`.
    fn projection_lines(&self, run: &Run) -> Result<Vec<ProjectionLine>> {
        let typed = |(index, text): (usize, &String)| ProjectionLine {
            place: format!("projections[{index}]"),
            text: text.clone(),
        };
        match (&self.projections, &run.win) {
            (Some(lines), _) => Ok(lines.iter().enumerate().map(typed).collect()),
            (None, Some(win)) => win.projections(),
            (None, None) => Ok(Vec::new()),
        }
    }

    /// All that is known of the orbitals.
    fn clues<'a>(
        &self,
        run: &'a Run,
        centres: Centres,
        lines: &[ProjectionLine],
    ) -> Result<Clues<'a>> {
        let typed = self.projections.is_some();
        let crystals = run.atoms.iter().chain(&run.structure).collect_vec();
        let Some(&structure) = crystals.last() else {
            bail!(
                "the projections need the atoms, which `win` does not list; give the crystal as `structure`"
            )
        };
        ensure!(
            typed || !projections::are_placeholders(lines),
            "the projections of `win` only number the atoms, as WIEN2k's do; give the true ones as \
             `projections`, and the crystal as `structure`"
        );
        let is_numbered = structure
            .species
            .iter()
            .all(|label| label.parse::<u32>().is_ok());
        ensure!(
            !is_numbered || run.structure.is_some() || structure.species.len() == 1,
            "`win` numbers its atoms and does not say which are alike; give the crystal as `structure`"
        );
        Ok(Clues {
            structure,
            has_win_labels: run.structure.is_none(),
            projections: projections::read(lines, &crystals),
            win: run.win.as_ref().filter(|_| !typed),
            typed,
            is_turned_back: false,
            spinor: self.spinor.or(run.flag("spinors")),
            spin_order: self.spin_order,
            centres,
            grid: run.grid,
            gathered: run.gathered,
            symprec: self.symprec,
        })
    }

    /// Describes the orbitals if the user typed them, or if there is `need` and a clue. Failure is an
    /// error where they must be known, and otherwise a warning.
    fn describe_as_needed(
        &self,
        model: &mut Model,
        run: &Run,
        centres: Centres,
        need: Need,
        context: &Context,
    ) -> Result<Option<Description>> {
        let typed = self.projections.is_some();
        let lines = self.projection_lines(run)?;
        let has_centres = centres != Centres::Unknown;
        let has_crystal = run.atoms.is_some() || run.structure.is_some();
        let has_clues = !lines.is_empty() || has_centres && has_crystal;
        if !typed && (need == Need::Levels || !has_clues) {
            if need == Need::Symmetry && model.size() > 1 {
                ensure!(
                    has_centres,
                    "symmetry needs to know the orbitals: give `win` or `projections`, and `structure` if \
                     `win` lists no atoms"
                );
                context.warn("without atoms or projections, the orbitals count as s functions at their centres");
            }
            return Ok(None);
        }

        let described = self
            .clues(run, centres, &lines)
            .and_then(|clues| describe(model, &clues, context));
        match described {
            Ok(description) => return Ok(Some(description)),
            Err(why) if typed || need == Need::Symmetry => return Err(why),
            Err(why) if centres == Centres::Wrapped => context.warn(format!(
                "with translate_home_cell the centres may lie in other cells than the hoppings assume, so \
                 Berry phases may be wrong; a _tb.dat has the right ones. They could not be put back, since {why}"
            )),
            Err(why) => context.warn(format!("the model's orbitals stay unknown, since {why}")),
        }
        context.check_cancelled()?;
        Ok(None)
    }
}

/// ⟨i,0|r|i,0⟩ for each function, if the position operator is known.
fn position_diagonal(operators: &mut Operators) -> Option<Vec<[f64; 3]>> {
    let size = operators.hamiltonian.size;
    let components = operators.position.as_mut()?;
    let centre = |i: usize| {
        components
            .each_mut()
            .map(|component| component.entry(i, i, [0; 3]).re)
    };
    Some((0..size).map(centre).collect())
}

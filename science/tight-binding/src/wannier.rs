//! Wannier90's files.

mod blocks;
mod cells;
mod describe;
mod projections;
mod table;
#[cfg(test)]
mod tests;
mod win;
mod words;
mod write;

use crate::Model;
use crate::model::Position;
use describe::{Centres, Clues};
use itertools::{Itertools, iproduct};
use seitz_base::{At, Context, Error, File, Result, bail, ensure};
use seitz_math::fixed;
use seitz_symmetry::{DEFAULT_SYMPREC, Lattice, Moments, Structure};
use table::Table;
use win::Win;

pub use describe::{Description, SpinOrder};
pub use write::write;

const UNUSABLE_WSVEC: &str = "with `bands_plot_mode = cut` or `transport`, Wannier90 lists H with its functions moved to \
    other cells, so the _wsvec.dat does not fit; give `centres` too and `mp_grid` in `win`, or leave `wsvec` out";

/// A model's files, and what the user adds to them.
#[derive(Clone, Debug)]
pub struct Source {
    /// An `_hr.dat` or a `_tb.dat`.
    pub main: File,
    pub wsvec: Option<File>,
    pub win: Option<File>,
    pub centres: Option<File>,
    /// An `_r.dat`.
    pub position: Option<File>,
    pub lattice: Option<Lattice>,
    pub structure: Option<Structure>,
    /// Lines in Wannier90's syntax, in place of those of `win`.
    pub projections: Option<Vec<String>>,
    pub spinor: Option<bool>,
    pub spin_order: SpinOrder,
    pub symprec: f64,
}

/// How much a computation must know of the orbitals.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Need {
    /// Nothing: it uses the levels alone.
    Levels,
    /// What they are if that can be found out, and a warning otherwise.
    Places,
    /// What they are.
    Symmetry,
}

/// A model with all that its files hold.
#[derive(Clone, Debug)]
pub struct Material {
    pub model: Model,
    pub position: Option<Position>,
    pub description: Option<Description>,
}

impl From<Model> for Material {
    fn from(model: Model) -> Self {
        Self {
            model,
            position: None,
            description: None,
        }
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

    pub fn read(&self, need: Need, context: &Context) -> Result<Material> {
        let win = self.win.as_ref().map(Win::new).transpose()?;
        let mut table = table::read(&self.main, context)?;
        let (size, own) = match &table {
            Table::Full(full) => (full.hamiltonian.size, full.lattice.clone()),
            Table::Sparse(size, _) => (*size, None),
        };
        let lattice = self.cell(
            win.as_ref()
                .map(Win::lattice)
                .transpose()?
                .flatten()
                .or(own),
        )?;
        let structure = self
            .structure
            .as_ref()
            .zip(lattice.as_ref())
            .map(|(structure, lattice)| in_cell(structure, lattice));
        let structure = structure.transpose().at("structure")?;
        let mut atoms = None;
        let mut gathered = None;
        let mut grid = None;
        if let Some(win) = &win {
            atoms = lattice
                .as_ref()
                .map(|lattice| win.atoms(lattice))
                .transpose()?
                .flatten();
            (gathered, grid) = (
                win.gathered_around(atoms.as_ref().or(structure.as_ref()))?,
                win.grid()?,
            );
        }
        if let (Table::Full(full), Some(file)) = (&mut table, &self.position) {
            full.add_position(file)?;
        }
        let wrapped = win.as_ref().and_then(|win| win.flag("translate_home_cell")) == Some(true);
        let (mut places, mut centres) = self.places(&mut table, size, lattice.as_ref(), wrapped)?;
        let mut material = match table {
            Table::Sparse(_, elements) => {
                ensure!(
                    self.wsvec.is_none() && self.position.is_none(),
                    "the sparse form takes neither `wsvec` nor `r`"
                );
                Material::from(Model::empty(3, lattice, places).with_elements(&elements))
            }
            Table::Full(mut full) => {
                match (gathered, &lattice) {
                    (Some(middle), Some(lattice)) if centres != Centres::Unknown => {
                        let grid = self
                            .wsvec
                            .as_ref()
                            .map(|_| grid.ok_or_else(|| Error::new(UNUSABLE_WSVEC)))
                            .transpose()?;
                        cells::gather(&mut full, &mut places, &middle, lattice, grid)?;
                        centres = Centres::Known;
                    }
                    (Some(_), _) if self.wsvec.is_some() => bail!("{UNUSABLE_WSVEC}"),
                    _ => self.wsvec.iter().try_for_each(|file| full.spread(file))?,
                }
                let (onsite, hoppings) = full
                    .hamiltonian
                    .halved(|term, partner| blocks::check_pair(term, partner, self.main.name()))?;
                // Wannier90's finite differences leave r a little short of Hermitian, and its own tools take that part too.
                let position = full.position.map(|parts| {
                    parts.map(|part| part.halved(|_, _| Ok(())).unwrap_or_default().1)
                });
                Material {
                    position,
                    ..Model {
                        onsite,
                        hoppings,
                        ..Model::empty(3, lattice, places)
                    }
                    .into()
                }
            }
        };
        material.model.structure = structure.clone();
        let lines = match (&self.projections, &win) {
            (Some(lines), _) => lines
                .iter()
                .enumerate()
                .map(|(at, line)| (format!("projections[{at}]"), line.clone()))
                .collect(),
            (None, win) => win
                .as_ref()
                .map(Win::projections)
                .transpose()?
                .unwrap_or_default(),
        };
        let typed = self.projections.is_some();
        let crystals = atoms.iter().chain(&structure).collect_vec();
        let has_clues = !lines.is_empty() || centres != Centres::Unknown && !crystals.is_empty();
        if !(typed || has_clues && need != Need::Levels) {
            ensure!(
                need != Need::Symmetry || centres != Centres::Unknown || size == 1,
                "symmetry needs to know the orbitals: give `win` or `projections`, and `structure` if `win` lists no atoms"
            );
            return Ok(material);
        }
        let lacking = || {
            Error::new(
                "the projections need the atoms, which `win` does not list; give the crystal as `structure`",
            )
        };
        let described = crystals.last().ok_or_else(lacking).and_then(|structure| {
            let clues = Clues {
                structure,
                projections: projections::read(&lines, &crystals),
                selected: &|count| {
                    win.as_ref()
                        .filter(|_| !typed)
                        .map_or(Ok(None), |win| win.selected(count))
                },
                typed,
                spinor: self
                    .spinor
                    .or(win.as_ref().and_then(|win| win.flag("spinors"))),
                spin_order: self.spin_order,
                centres,
                grid,
                gathered,
                symprec: self.symprec,
            };
            clues.describe(&mut material.model, context)
        });
        if let Some(grid) = grid
            .filter(|_| described.is_ok() && self.wsvec.is_some() && centres == Centres::Unknown)
            && cells::shorten(&mut material.model, &grid)?
        {
            context.warn(
                "`wsvec` follows centres that are far from the projections, as Wannier90 finds them for atoms far from \
                the origin; it was worked out again from the projections' sites",
            );
        }
        match described {
            Ok(description) => material.description = Some(description),
            Err(why) if typed || need == Need::Symmetry => return Err(why),
            Err(why) if centres == Centres::Wrapped => context.warn(format!(
                "with translate_home_cell the centres may lie in other cells than the hoppings assume, so Berry phases may \
                be wrong; a _tb.dat has the right ones. They could not be put back, since {why}"
            )),
            Err(why) => context.warn(format!("the model's orbitals stay unknown, since {why}")),
        }
        Ok(material)
    }

    /// The cell: that of the files, of `lattice`, or of `structure`.
    fn cell(&self, in_files: Option<Lattice>) -> Result<Option<Lattice>> {
        if let (Some(own), Some(given)) = (&in_files, &self.lattice) {
            check_fit(given, own).at("lattice")?;
        }
        let lattice = in_files.or(self.lattice.clone()).or(self
            .structure
            .as_ref()
            .map(|structure| structure.lattice.clone()));
        ensure!(
            lattice
                .as_ref()
                .is_none_or(|lattice| lattice.dimension() == 3),
            "a Wannier model's cell has three dimensions"
        );
        Ok(lattice)
    }

    /// The fractional centres, from the position operator or else from their own file.
    fn places(
        &self,
        table: &mut Table,
        size: usize,
        lattice: Option<&Lattice>,
        wrapped: bool,
    ) -> Result<(Vec<[f64; 3]>, Centres)> {
        let listed = self
            .centres
            .as_ref()
            .map(|file| win::centres(file, size))
            .transpose()?;
        let position = if let Table::Full(full) = table {
            full.position.as_mut()
        } else {
            None
        };
        let (centres, state) = match (position.filter(|_| wrapped || listed.is_none()), listed) {
            (Some(parts), _) => {
                let centre = |at: usize| parts.each_mut().map(|part| part.entry(at, at, [0; 3]).re);
                ((0..size).map(centre).collect(), Centres::Known)
            }
            (_, Some(listed)) => (
                listed,
                if wrapped {
                    Centres::Wrapped
                } else {
                    Centres::Known
                },
            ),
            _ => return Ok((vec![[0.0; 3]; size], Centres::Unknown)),
        };
        let Some(lattice) = lattice else {
            bail!(
                "the centres are Cartesian, so they need the lattice: give `lattice`, or a .win file with unit_cell_cart"
            );
        };
        let places = centres
            .iter()
            .map(|centre| fixed::padded_vector(&lattice.fractional(centre)))
            .collect_vec();
        ensure!(
            places.as_flattened().iter().all(|x| x.abs() < 1e6),
            "a centre is more than a million cells away"
        );
        Ok((places, state))
    }
}

/// Refuses a cell whose lengths and angles are not the model's.
fn check_fit(given: &Lattice, own: &Lattice) -> Result<()> {
    /// Cells that were typed to three decimals differ by less than this share.
    const SAME: f64 = 2e-3;
    let [first, second] = [given, own]
        .map(|lattice| fixed::multiply(&lattice.matrix(), &fixed::transpose(&lattice.matrix())));
    let agrees = |(i, j): (usize, usize)| {
        (first[i][j] - second[i][j]).abs() <= SAME * (second[i][i] * second[j][j]).sqrt()
    };
    let spelt = |lattice: &Lattice| {
        lattice
            .rows()
            .iter()
            .map(|row| format!("({:.3})", row.iter().format(", ")))
            .join(" ")
    };
    ensure!(
        given.dimension() == 3 && iproduct!(0..3, 0..3).all(agrees),
        "its cell {} does not fit the model's, {}; give the cell of the DFT run",
        spelt(given),
        spelt(own)
    );
    Ok(())
}

/// The crystal, turned into the model's Cartesian frame.
fn in_cell(structure: &Structure, lattice: &Lattice) -> Result<Structure> {
    check_fit(&structure.lattice, lattice)?;
    let mut turned = Structure {
        lattice: lattice.clone(),
        ..structure.clone()
    };
    if let Some(Moments::Vectors(moments)) = &mut turned.moments {
        let sign = (structure.lattice.determinant() * lattice.determinant()).signum();
        let turn = |moment: &[f64; 3]| {
            fixed::padded_vector(&lattice.cartesian(&structure.lattice.fractional(moment)))
                .map(|x| sign * x)
        };
        *moments = moments.iter().map(turn).collect();
    }
    Ok(turned)
}

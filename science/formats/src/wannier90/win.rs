//! The `.win` file: a keyword on each line, and blocks between `begin NAME` and `end NAME`. It
//! knows no case, and `:` or `=` may follow a keyword.

use super::rows;
use crate::Vocabulary;
use crate::fortran::{self, Reader};
use itertools::Itertools;
use seitz_base::{Context, Error, File, Result, bail, ensure};
use seitz_math::fixed;
use seitz_symmetry::{Lattice, Structure};
use std::ops::Range;

/// Å per bohr (CODATA 2006, as Wannier90 has it).
pub const BOHR: f64 = 0.529_177_208_59;

/// Its list of k takes a few megabytes at most.
const MAX_BYTES: usize = 1 << 26;
/// Far finer than the grid of any DFT run.
const MAX_DIVISIONS: i64 = 10_000;

const USED: &str = "num_wann unit_cell_cart atoms_cart atoms_frac projections select_projections \
    spinors spin mp_grid use_ws_distance hr_plot translate_home_cell translation_centre_frac \
    bands_plot bands_plot_mode transport transport_mode dis_win_min use_bloch_phases";

/// The keywords of Wannier90 3.1. The irrelevant ones steer the localisation, whose result the
/// model's files hold, or else the plots and postw90.
const KEYWORDS: Vocabulary = Vocabulary::new(
    "keywords of the .win",
    USED,
    "num_* dis_* conv_* slwf_* write_* bands_* wannier_plot* fermi_* tran_* ws_* kmesh* kpoint* \
     kpath* kslice* kubo_* berry* boltz* dos* geninterp* gyrotropic* shc_* sc_* smr_* adpt_* \
     spin_* dist_cutoff* hr_cutoff one_dim_axis auto_projections exclude_bands gamma_only \
     guiding_centres iprint timing_level length_unit energy_unit devel_flag optimisation restart \
     postproc_setup search_shells shell_list skip_b1_tests nnkpts cp_pp calc_only_a precond \
     fixed_step trial_step site_symmetry symmetrize_eps degen_thr use_degen_pert transl_inv \
     wanint_kpoint_file spn_formatted uhu_formatted wvfn_formatted",
)
.leaving_out(&[
    (
        "scissors_shift",
        "the bands are those of the model's file, without postw90's shift",
    ),
    (
        "effective_model",
        "the model is read from the files that are named",
    ),
]);

/// A line that gives projections.
pub struct ProjectionLine {
    /// Where it stands, for messages.
    pub place: String,
    /// As it was typed.
    pub text: String,
}

/// A keyword or a block.
struct Entry {
    name: String,
    /// Counted from 0.
    line: usize,
    /// For a block, the line of its `end`, if it has one.
    end: Option<usize>,
}

/// A `.win` file.
pub struct Win {
    name: String,
    /// As they were typed, without comments.
    lines: Vec<String>,
    /// The same lines in lower case, with spaces for `:` and `=`.
    plain: String,
    entries: Vec<Entry>,
}

impl Win {
    /// Reads a file, and warns of the keywords that it does not know.
    pub fn read(file: &File, context: &Context) -> Result<Self> {
        let text = file.read(MAX_BYTES)?;
        let without_comment = |line: &str| {
            line.split(['!', '#'])
                .next()
                .unwrap_or_default()
                .to_string()
        };
        let lines = text.lines().map(without_comment).collect_vec();
        let plain = lines
            .join("\n")
            .to_ascii_lowercase()
            .replace([':', '='], " ");
        let entries = entries(&plain);

        let names = entries.iter().map(|entry| entry.name.as_str());
        KEYWORDS.account_for(names.clone(), context);
        for name in names
            .duplicates()
            .filter(|name| USED.split(' ').contains(name))
        {
            context.warn(format!(
                "{} gives {name} twice, and the first is read",
                file.name()
            ));
        }
        Ok(Self {
            name: file.name().into(),
            lines,
            plain,
            entries,
        })
    }

    fn entry(&self, name: &str) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.name == name)
    }

    /// Whether it has this keyword or block.
    pub fn has(&self, name: &str) -> bool {
        self.entry(name).is_some()
    }

    /// The lines inside a block, counted from 0.
    fn block(&self, name: &str) -> Result<Option<Range<usize>>> {
        match self.entry(name) {
            None => Ok(None),
            Some(Entry {
                line,
                end: Some(end),
                ..
            }) => Ok(Some(line + 1..*end)),
            Some(Entry { line, .. }) => bail!(
                "{}, line {}: the block {name} has no end; is the file truncated?",
                self.name,
                line + 1
            ),
        }
    }

    /// A reader just after a keyword.
    fn after(&self, keyword: &str) -> Option<Reader<'_>> {
        let mut reader = Reader::new(&self.name, &self.plain, self.entry(keyword)?.line);
        reader.take(keyword).then_some(reader)
    }

    /// The first word of a keyword's value, in lower case.
    fn word(&self, keyword: &str) -> Option<&str> {
        self.after(keyword)?.words_ahead().next()
    }

    /// The value of a logical keyword.
    pub fn flag(&self, keyword: &str) -> Option<bool> {
        self.word(keyword).and_then(fortran::logical)
    }

    /// The value of a keyword that takes one number.
    pub fn number(&self, keyword: &str) -> Result<Option<f64>> {
        self.after(keyword)
            .map(|mut reader| reader.number(keyword))
            .transpose()
    }

    /// The cell of `unit_cell_cart`.
    pub fn lattice(&self) -> Result<Option<Lattice>> {
        let Some(block) = self.block("unit_cell_cart")? else {
            return Ok(None);
        };
        let reader = &mut Reader::new(&self.name, &self.plain, block.start);
        let unit = take_unit(reader);
        let lattice = rows::lattice(reader, unit);
        if reader.number("").is_ok() {
            let fault = "unit_cell_cart has more than nine numbers; it takes no scale, and no decimal commas";
            return Err(reader.error(fault));
        }
        lattice.map(Some)
    }

    /// The atoms, in the cells where they were typed.
    pub fn atoms(&self, lattice: &Lattice) -> Result<Option<Structure>> {
        let fractional = self.block("atoms_frac")?;
        let cartesian = self.block("atoms_cart")?;
        ensure!(
            fractional.is_none() || cartesian.is_none(),
            "{} has both atoms_frac and atoms_cart, which Wannier90 refuses; keep one",
            self.name
        );
        let is_cartesian = cartesian.is_some();
        let Some(block) = fractional.or(cartesian) else {
            return Ok(None);
        };
        let mut reader = Reader::new(&self.name, &self.plain, block.start);
        let unit = take_unit(&mut reader);
        let mut positions = Vec::new();
        let mut species = Vec::new();
        while let Some(label) = reader
            .words_ahead()
            .next()
            .filter(|word| !word.starts_with("end"))
        {
            reader.take(label);
            let x = reader.vector("an atom's coordinate")?;
            positions.push(if is_cartesian {
                lattice.fractional(&x.map(|x| x * unit))
            } else {
                x.into()
            });
            species.push(capitalised(label));
            reader = reader.line_after(0);
        }
        if species.is_empty() {
            return Ok(None);
        }
        let atoms = Structure::new(lattice.clone(), positions, species, None);
        atoms.map(Some).map_err(|why| reader.error(why))
    }

    /// The lines of the projections. With `use_bloch_phases`, Wannier90 does not start from them.
    pub fn projections(&self) -> Result<Vec<ProjectionLine>> {
        if self.flag("use_bloch_phases") == Some(true) {
            return Ok(Vec::new());
        }
        let with_place = |line: usize| ProjectionLine {
            place: format!("{}, line {}", self.name, line + 1),
            text: self.lines[line].clone(),
        };
        Ok(self
            .block("projections")?
            .unwrap_or_default()
            .map(with_place)
            .collect())
    }

    /// Which of `count` projections `select_projections` picks, counted from 0. It lists numbers and
    /// ranges such as `1-4` or `1:4`, between spaces, commas or semicolons.
    pub fn selected(&self, count: usize) -> Result<Option<Vec<usize>>> {
        const KEYWORD: &str = "select_projections";
        let (Some(entry), Some(reader)) = (self.entry(KEYWORD), self.after(KEYWORD)) else {
            return Ok(None);
        };
        let value = self.lines[entry.line].trim_start_matches(|c: char| !c.is_ascii_digit());
        let list = value
            .replace([',', ';'], " ")
            .split(['-', ':'])
            .map(str::trim)
            .join("-");
        let number = |word: &str| {
            word.parse()
                .ok()
                .filter(|number| (1..=count).contains(number))
        };

        let mut selected = Vec::new();
        for part in list.split_whitespace() {
            let (first, last) = part.split_once('-').unwrap_or((part, part));
            let (Some(first), Some(last)) = (number(first), number(last)) else {
                return Err(reader.error(format!(
                    "`{part:.40}` is not a range of the {count} projections"
                )));
            };
            selected.extend(first - 1..last);
        }
        Ok(Some(selected))
    }

    /// The grid of the DFT run.
    pub fn grid(&self) -> Result<Option<[i64; 3]>> {
        let Some(mut reader) = self.after("mp_grid") else {
            return Ok(None);
        };
        let mut division = || reader.integer("a division of mp_grid", 1..=MAX_DIVISIONS);
        Ok(Some([division()?, division()?, division()?]))
    }

    /// Whether Wannier90 moved the functions into one cell before it listed H. It does so for
    /// `transport`, and for bands that it plots with `bands_plot_mode = cut`.
    fn gathers_functions(&self) -> bool {
        let is_on = |flag| self.flag(flag) == Some(true);
        let plots_cut = self
            .word("bands_plot_mode")
            .is_some_and(|mode| mode.contains("cut"));
        let transport_mode = self.word("transport_mode").unwrap_or("bulk");
        let is_known_mode = transport_mode.contains("bulk") || transport_mode.contains("lcr");
        is_on("bands_plot") && plots_cut || is_on("transport") && is_known_mode
    }

    /// The fractional middle of the cell into which Wannier90 gathered the functions, if it did. By
    /// default that is the mean of the `atoms`.
    pub fn gathered_around(&self, atoms: Option<&Structure>) -> Result<Option<[f64; 3]>> {
        if !self.gathers_functions() {
            return Ok(None);
        }
        if let Some(mut reader) = self.after("translation_centre_frac") {
            return reader.vector("translation_centre_frac").map(Some);
        }
        let atoms = atoms.ok_or_else(|| {
            Error::new(format!(
                "{} has Wannier90 move the functions towards the atoms, but lists none",
                self.name
            ))
        })?;
        let mut sum = [0.0; 3];
        for position in &atoms.positions {
            sum = fixed::add(&sum, &fixed::padded_vector(position));
        }
        Ok(Some(sum.map(|x| x / atoms.positions.len() as f64)))
    }
}

/// The blocks, and the keywords outside them. The space after `begin` and `end` may be missing.
fn entries(plain: &str) -> Vec<Entry> {
    let mut entries = Vec::<Entry>::new();
    let mut open_block = None;
    for (line, text) in plain.lines().enumerate() {
        let Some(first_word) = text.split_whitespace().next() else {
            continue;
        };
        if let Some(rest) = text.trim_start().strip_prefix("begin") {
            open_block = Some(entries.len());
            let name = rest.split_whitespace().next().unwrap_or("begin");
            entries.push(Entry {
                name: name.into(),
                line,
                end: None,
            });
        } else if let Some(block) = open_block {
            if first_word.starts_with("end") {
                entries[block].end = Some(line);
                open_block = None;
            }
        } else {
            entries.push(Entry {
                name: first_word.into(),
                line,
                end: None,
            });
        }
    }
    entries
}

/// Moves past the unit with which a block may begin, and gives it in Å.
fn take_unit(reader: &mut Reader) -> f64 {
    let word = reader.words_ahead().next().unwrap_or_default();
    let is_bohr = word.starts_with("bohr");
    if is_bohr || word.starts_with("ang") {
        reader.take(word);
    }
    if is_bohr { BOHR } else { 1.0 }
}

/// `Fe1` for `fe1`.
fn capitalised(label: &str) -> String {
    let mut characters = label.chars();
    characters
        .next()
        .map(|first| first.to_ascii_uppercase())
        .into_iter()
        .chain(characters)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> (Win, Vec<String>) {
        let context = Context::serial();
        (
            Win::read(&File::new("f", text), &context).unwrap(),
            context.warnings(),
        )
    }

    #[test]
    fn a_selection_has_many_spellings() {
        for value in ["= 1-3, 6", ": 1:3;6", "1 - 3 6", "1,2,3,6"] {
            let (win, _) = read(&format!("Select_Projections {value}"));
            assert_eq!(win.selected(6), Ok(Some(vec![0, 1, 2, 5])), "{value}");
        }
    }

    #[test]
    fn a_cell_may_have_words_after_its_vectors_but_no_scale() {
        let cell = |rows: &str| {
            read(&format!("begin unit_cell_cart\n{rows}\nend unit_cell_cart"))
                .0
                .lattice()
        };
        assert_eq!(
            cell("4 0 0 a1\n0 4 0 a2\n0 0 5 a3")
                .unwrap()
                .unwrap()
                .rows()[2],
            [0.0, 0.0, 5.0]
        );
        let refusal = cell("5.43\n1 0 0\n0 1 0\n0 0 1").unwrap_err();
        assert!(refusal.to_string().contains("more than nine numbers"));
    }

    #[test]
    fn keywords_are_used_irrelevant_or_named() {
        let (win, warnings) =
            read("Translate_Home_Cell = .TRUE.\nspinors F\nnum_iter 0\nspinor true");
        assert_eq!(
            ["translate_home_cell", "spinors"].map(|it| win.flag(it)),
            [Some(true), Some(false)]
        );
        assert!(
            warnings.len() == 1 && warnings[0].ends_with("`spinor`"),
            "{warnings:?}"
        );
    }
}

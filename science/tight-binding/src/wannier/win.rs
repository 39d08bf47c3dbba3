//! What a `.win` file says of the model. It knows no case, and `:` and `=` are spaces outside the projections.

use super::words::Words;
use itertools::Itertools;
use seitz_base::{Error, File, Result, ensure};
use seitz_math::fixed;
use seitz_symmetry::{Lattice, Structure};

/// Å per bohr (CODATA 2006, as Wannier90 has it).
pub const BOHR: f64 = 0.529_177_208_59;

pub struct Win {
    name: String,
    /// As it was typed, without comments.
    lines: Vec<String>,
    /// In lower case, with spaces for `:` and `=`.
    plain: String,
}

impl Win {
    pub fn new(file: &File) -> Result<Self> {
        const MAX_BYTES: usize = 1 << 26;
        let text = file.read(MAX_BYTES)?;
        let lines = text
            .lines()
            .map(|line| {
                line.split(['!', '#'])
                    .next()
                    .unwrap_or_default()
                    .to_string()
            })
            .collect_vec();
        Ok(Self {
            name: file.name().into(),
            plain: lines
                .join("\n")
                .to_ascii_lowercase()
                .replace([':', '='], " "),
            lines,
        })
    }

    /// The lines between `begin NAME` and `end NAME`, counted from 0.
    fn block(&self, name: &str) -> Result<Option<std::ops::Range<usize>>> {
        let find = |edge: &str| {
            let wanted = format!("{edge}{name}");
            self.plain.lines().position(|line| {
                line.trim_start().starts_with(edge) && line.split_whitespace().join("") == wanted
            })
        };
        let Some(begin) = find("begin") else {
            return Ok(None);
        };
        let unended = || {
            Error::new(format!(
                "{}, line {}: the block {name} has no end; is the file truncated?",
                self.name,
                begin + 1
            ))
        };
        Ok(Some(
            begin + 1..find("end").filter(|end| *end > begin).ok_or_else(unended)?,
        ))
    }

    /// The words after a keyword.
    fn after(&self, key: &str) -> Option<Words<'_>> {
        let mut words = (self.plain.match_indices(key))
            .filter(|(at, _)| {
                self.plain[..*at]
                    .chars()
                    .next_back()
                    .is_none_or(char::is_whitespace)
            })
            .map(|(at, _)| {
                let mut words = Words::new(&self.name, &self.plain, 0);
                words.at = at;
                words
            });
        words.find_map(|mut words| words.take(key).then_some(words))
    }

    fn word(&self, key: &str) -> Option<&str> {
        self.after(key)?.ahead().next()
    }

    pub fn flag(&self, key: &str) -> Option<bool> {
        self.word(key).map(|value| value.contains('t'))
    }

    /// Å for each unit of a block that may begin with its unit.
    fn unit(words: &mut Words) -> f64 {
        let word = words
            .ahead()
            .next()
            .filter(|word| word.starts_with("ang") || word.starts_with("bohr"));
        if word.is_some_and(|word| words.take(word) && word.starts_with("bohr")) {
            BOHR
        } else {
            1.0
        }
    }

    pub fn lattice(&self) -> Result<Option<Lattice>> {
        let Some(block) = self.block("unit_cell_cart")? else {
            return Ok(None);
        };
        let mut words = Words::new(&self.name, &self.plain, block.start);
        let unit = Self::unit(&mut words);
        let lattice = words.lattice(unit);
        if words.number("").is_ok() {
            return Err(
                words.error("unit_cell_cart has more than nine numbers; it takes no scale, and no decimal commas")
            );
        }
        lattice.map(Some)
    }

    /// The atoms, in the cells where they were typed.
    pub fn atoms(&self, lattice: &Lattice) -> Result<Option<Structure>> {
        let fractional = self.block("atoms_frac")?;
        let Some(block) = fractional.clone().or(self.block("atoms_cart")?) else {
            return Ok(None);
        };
        let mut words = Words::new(&self.name, &self.plain, block.start);
        let mut positions = vec![];
        let mut species = vec![];
        let unit = Self::unit(&mut words);
        while let Some(label) = words
            .ahead()
            .next()
            .filter(|label| !label.starts_with("end"))
        {
            words.take(label);
            let place = words.vector("an atom's coordinate")?;
            positions.push(if fractional.is_some() {
                place.into()
            } else {
                lattice.fractional(&place.map(|x| x * unit))
            });
            species.push(
                label
                    .chars()
                    .enumerate()
                    .map(|(at, c)| if at == 0 { c.to_ascii_uppercase() } else { c })
                    .collect(),
            );
            words = words.line_after(0);
        }
        let atoms = (!species.is_empty())
            .then(|| Structure::new(lattice.clone(), positions, species, None));
        atoms.transpose().map_err(|why| words.error(why))
    }

    /// The lines of the projections, each with its place.
    pub fn projections(&self) -> Result<Vec<(String, String)>> {
        let lines = self.block("projections")?.unwrap_or_default();
        Ok(lines
            .map(|at| {
                (
                    format!("{}, line {}", self.name, at + 1),
                    self.lines[at].clone(),
                )
            })
            .collect())
    }

    /// Which projections are used, counted from 0, if `select_projections` says so.
    pub fn selected(&self, count: usize) -> Result<Option<Vec<usize>>> {
        let Some(words) = self.after("select_projections") else {
            return Ok(None);
        };
        let list = words
            .ahead()
            .join(" ")
            .replace(';', " ")
            .split('-')
            .map(str::trim)
            .join("-");
        let mut selected = Vec::new();
        for part in list.split_whitespace() {
            let (first, last) = part.split_once('-').unwrap_or((part, part));
            let ends =
                [first, last].map(|end| end.parse().ok().filter(|end| (1..=count).contains(end)));
            let [Some(first), Some(last)] = ends else {
                return Err(words.error(format!(
                    "`{part:.40}` is not a range of the {count} projections"
                )));
            };
            selected.extend(first - 1..last);
        }
        Ok(Some(selected))
    }

    /// The grid of the DFT run.
    pub fn grid(&self) -> Result<Option<[i64; 3]>> {
        let Some(mut words) = self.after("mp_grid") else {
            return Ok(None);
        };
        let mut division = || words.integer("a division of mp_grid", 1..=10_000);
        Ok(Some([division()?, division()?, division()?]))
    }

    /// The middle of the cell into which Wannier90 moved the functions before it listed H, if it did. It does so for
    /// `transport`, and for bands that it plots with `bands_plot_mode = cut`.
    pub fn gathered_around(&self, atoms: Option<&Structure>) -> Result<Option<[f64; 3]>> {
        let is = |flag, key, word| {
            self.flag(flag) == Some(true) && self.word(key).is_some_and(|mode| mode.contains(word))
        };
        let cut = is("bands_plot", "bands_plot_mode", "cut");
        let bulk = self
            .word("transport_mode")
            .is_none_or(|mode| mode.contains("bulk") || mode.contains("lcr"));
        if !(cut || self.flag("transport") == Some(true) && bulk) {
            return Ok(None);
        }
        if let Some(mut words) = self.after("translation_centre_frac") {
            return words.vector("translation_centre_frac").map(Some);
        }
        ensure!(
            atoms.is_some(),
            "{} has Wannier90 move the functions towards the atoms, but lists none",
            self.name
        );
        let places = atoms
            .iter()
            .flat_map(|atoms| &atoms.positions)
            .map(|place| fixed::padded_vector(place))
            .collect_vec();
        Ok(Some(
            places
                .iter()
                .fold([0.0; 3], |sum, place| fixed::add(&sum, place))
                .map(|x| x / places.len() as f64),
        ))
    }
}

/// The rows of a `_centres.xyz` whose symbol is X come first, in Å; the atoms follow.
pub fn centres(file: &File, size: usize) -> Result<Vec<[f64; 3]>> {
    let text = file.read(File::MAX_BYTES)?;
    let mut centres = Vec::new();
    let mut words = Words::new(
        file.name(),
        &text,
        text.lines()
            .position(|line| !line.trim().is_empty())
            .unwrap_or(0)
            + 2,
    );
    while words.take("x") {
        centres.push(words.vector("a centre's coordinate")?);
    }
    ensure!(
        centres.len() == size,
        "{} has {} centres (rows of X), but the model has {size} functions",
        file.name(),
        centres.len()
    );
    Ok(centres)
}

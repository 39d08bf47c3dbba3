//! What an orbital is, and its text: `NAME:z=…:x=…:r=…:site=…↑[…]`, of which only the name is needed.

use crate::model::Model;
use crate::model::harmonics::{self, Shape};
use itertools::Itertools;
use seitz_base::{At, Error, Result, bail, ensure, evaluate, unknown_name};
use seitz_math::{Complex64, fixed};
use std::fmt;

/// The signs of spin up and spin down.
pub const SPINS: [&str; 2] = ["↑", "↓"];
/// The endings of a text that give it a spin, where 0 is up.
const SPIN_ENDINGS: [(&str, usize); 6] = [
    ("↑", 0),
    ("↓", 1),
    ("_up", 0),
    ("_down", 1),
    (" up", 0),
    (" down", 1),
];
/// A vector shorter than this has no direction.
const ZERO: f64 = 1e-6;
const X: [f64; 3] = [1.0, 0.0, 0.0];
const Y: [f64; 3] = [0.0, 1.0, 0.0];
const Z: [f64; 3] = [0.0, 0.0, 1.0];

/// One orbital, as a projection of Wannier90 describes it.
#[derive(Clone, Debug, PartialEq)]
pub struct Character {
    /// Its angular function in the local axes, such as `dxy` or `sp3-1`.
    pub name: &'static str,
    /// The local axes, Cartesian.
    pub z: [f64; 3],
    pub x: [f64; 3],
    /// Functions with different radial parts do not mix.
    pub radial: usize,
    /// From the orbital's place to the point that it turns about, in Å.
    pub site: [f64; 3],
    /// 0 is up.
    pub spin: Option<usize>,
    /// The Cartesian direction that counts as up.
    pub spin_axis: [f64; 3],
}

/// A real number, in Fortran's notation or as an expression such as `1/3`.
fn number(word: &str) -> Option<f64> {
    if let Some(plain) = seitz_formats::fortran::number(word.trim()) {
        return Some(plain);
    }
    let value = evaluate(word, &[]).ok()?;
    (value.im == 0.0).then_some(value.re)
}

/// Three numbers with commas between them.
pub fn triple(text: &str) -> Result<[f64; 3]> {
    /// No place or axis is larger, and sums of larger ones would lose their digits.
    const LARGEST: f64 = 1e6;
    match text.split(',').map(number).collect_vec()[..] {
        [Some(x), Some(y), Some(z)] if [x, y, z].iter().all(|n| n.abs() < LARGEST) => Ok([x, y, z]),
        _ => bail!("expected three numbers, as in 0,0,1, but found `{text:.40}`"),
    }
}

/// As [`triple`], for a vector that is not zero.
fn direction(text: &str) -> Result<[f64; 3]> {
    let vector = triple(text)?;
    ensure!(
        fixed::norm(&vector) > ZERO,
        "the axis `{text:.40}` has no direction"
    );
    Ok(vector)
}

fn unit(vector: [f64; 3]) -> [f64; 3] {
    vector.map(|x| x / fixed::norm(&vector))
}

impl Character {
    /// The function of this name without spin, in the crystal's own axes.
    pub fn named(name: &'static str) -> Self {
        Self {
            name,
            z: Z,
            x: X,
            radial: 1,
            site: [0.0; 3],
            spin: None,
            spin_axis: Z,
        }
    }

    /// Takes a spin axis such as `[1,0,0]` off the end of `text`.
    pub fn take_spin_axis<'a>(&mut self, text: &'a str) -> Result<&'a str> {
        let Some((rest, axis)) = text
            .strip_suffix(']')
            .and_then(|text| text.rsplit_once('['))
        else {
            return Ok(text);
        };
        self.spin_axis = direction(axis)?;
        Ok(rest)
    }

    /// Applies options such as `z=1,1,0`. The spread `zona` does not bear on symmetry.
    pub fn set<'a>(&mut self, options: impl Iterator<Item = &'a str>) -> Result<()> {
        /// Wannier90 straightens axes whose cosine is below this, and refuses the others.
        const SKEW: f64 = 1e-2;
        for option in options.filter(|option| !option.is_empty()) {
            match option.split_once('=').unwrap_or((option, "")) {
                ("z", axis) => self.z = direction(axis)?,
                ("x", axis) => self.x = direction(axis)?,
                ("r", number) if let Ok(number) = number.parse() => self.radial = number,
                ("site", offset) => self.site = triple(offset)?,
                ("zona", _) => {}
                _ => bail!("`{option:.40}` is none of z=…, x=…, r=… and zona=…"),
            }
        }
        ensure!(
            self.x == X || fixed::dot(&unit(self.x), &unit(self.z)).abs() < SKEW,
            "the axes z and x are not at right angles"
        );
        Ok(())
    }

    /// Reads a character's text, from its end to its beginning.
    pub fn parse(text: &str) -> Result<Self> {
        let mut character = Self::named("s");
        let mut text = character.take_spin_axis(text.trim())?;
        for (ending, spin) in SPIN_ENDINGS {
            if let Some(rest) = text.strip_suffix(ending) {
                character.spin = Some(spin);
                text = rest;
                break;
            }
        }
        let mut parts = text.split(':');
        let name = parts.next().unwrap_or_default();
        let Some(known) = harmonics::names().find(|known| *known == name) else {
            let unknown = unknown_name("orbital", name, harmonics::names());
            return Err(Error::new(
                unknown + " (a spin follows the name, as in `pz↑` or `pz_down`)",
            ));
        };
        character.name = known;
        character.set(parts)?;
        Ok(character)
    }

    /// Its function, in the crystal's Cartesian frame.
    pub fn shape(&self) -> Shape {
        /// Unit vectors whose cross product is shorter lie along one line.
        const PARALLEL: f64 = 1e-3;
        let local = harmonics::shape(self.name).unwrap_or_default();
        if (self.z, self.x) == (Z, X) {
            return local;
        }
        // The local z stands as given, and x is made square to it.
        let z = unit(self.z);
        let mut y = fixed::cross(&z, &unit(self.x));
        if fixed::norm(&y) < PARALLEL {
            // z lies along the default x, so the crystal's y takes the place of that.
            y = fixed::cross(&z, &Y);
        }
        let y = unit(y);
        let x = fixed::cross(&y, &z);
        let to_crystal = fixed::transpose(&[x, y, z]);
        fixed::times_column(&harmonics::turning(&to_crystal), &local)
    }

    /// Its spin state as (up, down) along z, with the phases of pw2wannier90. Without spin it counts
    /// as up.
    pub fn spinor(&self) -> [Complex64; 2] {
        let [x, y, z] = unit(self.spin_axis);
        let sign = if self.spin == Some(1) { -1.0 } else { 1.0 };
        if x.hypot(y) < ZERO {
            // Along ±z the states are the plain ones, without any phase.
            let is_up = sign * z > 0.0;
            return [f64::from(is_up).into(), f64::from(!is_up).into()];
        }
        // The eigenvector of σ·n with the eigenvalue `sign`.
        let state = [Complex64::from(z + sign), Complex64::new(x, y)];
        let length = state[0].norm().hypot(state[1].norm());
        state.map(|part| part / length)
    }
}

impl Model {
    /// What each orbital is; s unless the model says.
    pub(crate) fn parsed_characters(&self) -> Result<Vec<Character>> {
        let Some(texts) = &self.characters else {
            return Ok(vec![Character::named("s"); self.size()]);
        };
        let mut characters = Vec::new();
        for (index, text) in texts.iter().enumerate() {
            characters.push(Character::parse(text).at_item(index).at("characters")?);
        }
        Ok(characters)
    }
}

impl fmt::Display for Character {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        // Adding 0 turns −0 into 0.
        let spelt = |vector: [f64; 3]| vector.iter().map(|x| x + 0.0).join(",");
        out.write_str(self.name)?;
        for (key, vector, default) in [
            ("z", self.z, Z),
            ("x", self.x, X),
            ("site", self.site, [0.0; 3]),
        ] {
            if vector != default {
                write!(out, ":{key}={}", spelt(vector))?;
            }
        }
        if self.radial != 1 {
            write!(out, ":r={}", self.radial)?;
        }
        out.write_str(self.spin.map_or("", |spin| SPINS[spin]))?;
        if self.spin_axis == Z {
            Ok(())
        } else {
            write!(out, "[{}]", spelt(self.spin_axis))
        }
    }
}

#[test]
fn a_character_reads_back_and_turns_with_its_axes() {
    let text = "fz(x2-y2):z=1,1,0:x=0,0,1:site=0.1,0,-0.25:r=2↓[1,0,0]";
    assert_eq!(Character::parse(text).unwrap().to_string(), text);
    assert_eq!(Character::parse("pz_down"), Character::parse("pz↓"));
    let [turned, plain] = ["pz:z=0,2,0", "py"].map(|text| Character::parse(text).unwrap().shape());
    assert!((fixed::dot(&turned, &plain) - 1.0).abs() < 1e-14);
}

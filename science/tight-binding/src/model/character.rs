//! What an orbital is, and its text: `NAME:z=…:x=…:r=…:site=…↑[…]`, of which only the name is needed.

use crate::model::harmonics::{self, Shape};
use itertools::Itertools;
use seitz_base::{Error, Result, bail, ensure, evaluate, unknown_name};
use seitz_math::{Complex64, fixed};
use std::fmt;

pub const SPINS: [&str; 2] = ["↑", "↓"];
const X: [f64; 3] = [1.0, 0.0, 0.0];
const Z: [f64; 3] = [0.0, 0.0, 1.0];

#[derive(Clone, Debug, PartialEq)]
pub struct Character {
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
    pub spin_axis: [f64; 3],
}

/// Three numbers with commas between them.
pub fn triple(text: &str) -> Result<[f64; 3]> {
    let number = |word: &str| {
        let plain = word.trim().replace(['d', 'D'], "e").parse().ok();
        plain
            .or_else(|| {
                evaluate(word, &[])
                    .ok()
                    .filter(|z| z.im == 0.0)
                    .map(|z| z.re)
            })
            .filter(|x: &f64| x.abs() < 1e6)
    };
    let numbers = text
        .split(',')
        .map(number)
        .collect::<Option<Vec<_>>>()
        .and_then(|numbers| numbers.try_into().ok());
    numbers.ok_or_else(|| {
        Error::new(format!(
            "expected three numbers, as in 0,0,1, but found `{text:.40}`"
        ))
    })
}

fn direction(text: &str) -> Result<[f64; 3]> {
    let vector = triple(text)?;
    ensure!(
        fixed::norm(&vector) > 1e-6,
        "the axis `{text:.40}` has no direction"
    );
    Ok(vector)
}

fn unit(vector: [f64; 3]) -> [f64; 3] {
    vector.map(|x| x / fixed::norm(&vector))
}

impl Character {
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

    pub fn parse(text: &str) -> Result<Self> {
        let mut character = Self::named("s");
        let text = character.take_spin_axis(text.trim())?;
        let mut endings = SPINS
            .into_iter()
            .chain(["_up", "_down", " up", " down"])
            .zip([0, 1].into_iter().cycle());
        let spun = endings.find_map(|(ending, spin)| text.strip_suffix(ending).zip(Some(spin)));
        character.spin = spun.map(|(_, spin)| spin);
        let mut parts = spun.map_or(text, |(rest, _)| rest).split(':');
        let name = parts.next().unwrap_or_default();
        let unknown = || {
            Error::new(
                unknown_name("orbital", name, harmonics::names())
                    + " (a spin follows the name, as in `pz↑` or `pz_down`)",
            )
        };
        character.name = harmonics::names()
            .find(|known| *known == name)
            .ok_or_else(unknown)?;
        character.set(parts)?;
        Ok(character)
    }

    /// Its function, in the crystal's Cartesian frame.
    pub fn shape(&self) -> Shape {
        let local = harmonics::shape(self.name).unwrap_or_default();
        if (self.z, self.x) == (Z, X) {
            return local;
        }
        let z = unit(self.z);
        let across = [self.x, [0.0, 1.0, 0.0]].map(|x| fixed::cross(&z, &unit(x)));
        let y = unit(across[usize::from(fixed::norm(&across[0]) < 1e-3)]);
        fixed::times_column(
            &harmonics::turning(&fixed::transpose(&[fixed::cross(&y, &z), y, z])),
            &local,
        )
    }

    /// Its spin state, with the phases of pw2wannier90. Without spin it counts as up.
    pub fn spinor(&self) -> [Complex64; 2] {
        let [x, y, z] = unit(self.spin_axis);
        let down = self.spin == Some(1);
        let state = [
            Complex64::from(if down { z - 1.0 } else { z + 1.0 }),
            Complex64::new(x, y),
        ];
        match state[0].norm().hypot(state[1].norm()) {
            length if length > 1e-6 => state.map(|part| part / length),
            _ => [Complex64::ZERO, Complex64::ONE],
        }
    }
}

impl fmt::Display for Character {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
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

//! Berry phases, Chern numbers and Z₂ invariants.

use crate::Model;
use crate::solve::bloch::Bloch;
use crate::solve::kpoints::KPoints;
use crate::topology::wilson::{Bundle, in_first_turn};
use itertools::Itertools;
use seitz_base::{At, Context, Either, Result, ensure};
use seitz_math::fixed;
use seitz_math::rows::Rows;
use seitz_symmetry::Moments;

/// The invariants of a set of bands.
#[derive(Clone, Debug)]
pub struct Invariants {
    /// In 1D, ∮A dk in [0, 2π).
    pub berry_phase: Option<f64>,
    /// In 2D, the Chern number.
    pub chern: Option<i64>,
    /// In 2D the Z₂ invariant, in 3D the strong one; null without time reversal.
    pub z2: Option<i64>,
    /// In 3D, the Chern numbers of the planes k₁ = 0, k₂ = 0 and k₃ = 0.
    pub cherns: Option<Vec<i64>>,
    /// In 3D, the weak Z₂ invariants: those of the planes k₁, k₂ and k₃ = 1/2.
    pub weak: Option<Vec<i64>>,
    /// Fractional, along the first vector. Beyond 1D there is a row for each k₂ from 0 to 1, at k₃ = 0.
    pub wannier_centres: Either<Vec<f64>, Rows<f64>>,
}

impl Bundle<'_> {
    /// Why the bands have no time reversal that squares to −1, if they have none. The levels tell, whatever the orbitals.
    fn lack_of_time_reversal(&self, cherns: &[i64], context: &Context) -> Result<Option<String>> {
        /// Wannier functions keep time reversal to this share of the energy scale, which is some 10 meV.
        const BROKEN: f64 = 5e-4;
        /// A smaller share is rounding.
        const EXACT: f64 = 1e-6;
        let moments = self
            .bloch
            .model
            .structure
            .as_ref()
            .and_then(|structure| structure.moments.as_ref());
        let is_magnetic = moments.is_some_and(|moments| match moments {
            Moments::Collinear(sizes) => sizes.iter().any(|size| *size != 0.0),
            Moments::Vectors(vectors) => vectors.iter().any(|vector| *vector != [0.0; 3]),
        });
        if !self.bands.len().is_multiple_of(2) {
            return Ok(Some("an odd number of bands holds no Kramers pairs".into()));
        } else if cherns.iter().any(|chern| *chern != 0) {
            return Ok(Some("a Chern number is not 0".into()));
        }
        let splitting = self.bloch.kramers_splitting(&self.bands)?;
        let mut imbalance = 0.0f64;
        for k in self.bloch.generic() {
            let here = self.bloch.levels(&k)?;
            let there = self.bloch.levels(&k.map(|x| -x))?;
            imbalance = self.bands.iter().fold(imbalance, |worst, &band| {
                worst.max((here[band] - there[band]).abs())
            });
        }
        let worst = splitting.max(imbalance);
        Ok(if splitting > BROKEN * self.bloch.scale {
            Some(format!(
                "Kramers pairs are split by {splitting:.3} eV: the model has no spin, or breaks time reversal"
            ))
        } else if imbalance > BROKEN * self.bloch.scale {
            Some(format!(
                "the levels at k and −k differ by {imbalance:.3} eV"
            ))
        } else if is_magnetic {
            Some("the crystal has magnetic moments".into())
        } else {
            if worst > EXACT * self.bloch.scale {
                context.warn(format!(
                    "Z₂ assumes time reversal, which these bands keep to {:.2} meV",
                    1e3 * worst
                ));
            }
            None
        })
    }
}

impl Model {
    /// The invariants of `bands`, on a `grid` that is refined where it must be. With a `slice`, only the plane at that k₃
    /// is looked at.
    pub fn invariants(
        &self,
        bands: &[i64],
        grid: &[usize],
        slice: Option<f64>,
        context: &Context,
    ) -> Result<Invariants> {
        const MAX_DIVISIONS: usize = 1_000_000;
        let mut model = self.clone();
        ensure!(
            slice.is_none() || model.dimension == 3,
            "`slice` is for a model of three dimensions"
        );
        let reach = |axis: usize| model.hoppings.iter().any(|hopping| hopping.cell[axis] != 0);
        let spanned = (0..3).rfind(|&axis| reach(axis)).map_or(1, |axis| axis + 1);
        model.dimension = spanned
            .max(
                grid.iter()
                    .rposition(|&count| count > 1)
                    .map_or(0, |axis| axis + 1),
            )
            .min(model.dimension);
        let grid = model.grid(grid).at("grid")?;
        ensure!(
            grid[..model.dimension]
                .iter()
                .all(|count| (4..=MAX_DIVISIONS).contains(count)),
            "the grid needs 4 to {MAX_DIVISIONS} divisions along each axis"
        );
        if model.lattice.is_none() && model.orbitals.iter().all(|place| *place == [0.0; 3]) {
            context.warn("the orbitals' places are unknown, so the Wannier centres take them as 0; name the `win` and `centres` files");
        }
        let bloch = Bloch::of(&model);
        let bundle = Bundle {
            bands: model.bands(bands).at("bands")?,
            bloch: &bloch,
            sector: None,
        };
        let none = Invariants {
            berry_phase: None,
            chern: None,
            z2: None,
            cherns: None,
            weak: None,
            wannier_centres: Either::First(Vec::new()),
        };
        if model.dimension == 1 {
            let centres = bundle.chain_centres([grid[0]])?;
            let berry_phase = Some(std::f64::consts::TAU * in_first_turn(centres.iter().sum()));
            return Ok(Invariants {
                berry_phase,
                wannier_centres: Either::First(centres),
                ..none
            });
        }
        let plane = |normal: usize, height: f64| {
            let axes = [(normal + 1) % 3, (normal + 2) % 3];
            bundle.sheet(
                fixed::identity::<f64, 3>()[normal].map(|x| x * height),
                axes,
                axes.map(|axis| grid[axis]),
                context,
            )
        };
        let height = slice.unwrap_or(0.0);
        let base = plane(2, height)?;
        let wannier_centres = Either::Second(
            base.centres
                .iter()
                .chain(&base.centres[..1])
                .cloned()
                .collect(),
        );
        let has_z2 = |cherns: &[i64]| {
            let objection = match (2.0 * height).fract() == 0.0 {
                true => bundle.lack_of_time_reversal(cherns, context)?,
                false => Some("time reversal does not keep the slice".into()),
            };
            objection
                .iter()
                .for_each(|why| context.warn(format!("there is no Z₂ invariant, since {why}")));
            Ok::<_, seitz_base::Error>(objection.is_none())
        };
        if model.dimension == 2 || slice.is_some() {
            return Ok(Invariants {
                chern: Some(base.chern()),
                z2: has_z2(&[base.chern()])?.then(|| base.z2()),
                wannier_centres,
                ..none
            });
        }
        // Bands may also touch away from the planes, at Weyl points.
        let kpoints = KPoints::Grid(grid);
        let levels = model.levels(&KPoints::Grid(grid), context)?;
        let narrowest = levels
            .chunks(model.size())
            .map(|levels| bundle.gap(levels))
            .enumerate()
            .k_smallest_by(8, |a, b| a.1.total_cmp(&b.1));
        context.map_each(narrowest.collect(), |(index, _)| {
            bundle.narrowest(kpoints.point(index), &[0, 1, 2], 1.0 / grid[0] as f64)
        })?;
        let cherns = vec![plane(0, 0.0)?.chern(), plane(1, 0.0)?.chern(), base.chern()];
        let weak = has_z2(&cherns)?
            .then(|| {
                (0..3)
                    .map(|normal| Ok(plane(normal, 0.5)?.z2()))
                    .collect::<Result<Vec<_>>>()
            })
            .transpose()?;
        Ok(Invariants {
            cherns: Some(cherns),
            z2: weak.as_ref().map(|weak| weak[2] ^ base.z2()),
            weak,
            wannier_centres,
            ..none
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Hopping;
    use crate::model::Elements;
    use seitz_math::Complex64;

    /// One copy of Haldane's (1988) model for each phase, with the copies' orbitals interleaved as spins are.
    fn haldane(mass: f64, phases: &[f64]) -> Result<Invariants> {
        let copies = phases.len();
        let places = [1.0, 2.0]
            .into_iter()
            .flat_map(|thirds| vec![[thirds / 3.0, thirds / 3.0, 0.0]; copies]);
        let mut model = Model::empty(2, None, places.collect());
        model.onsite = [vec![mass; copies], vec![-mass; copies]].concat();
        for (a, &phase) in phases.iter().enumerate() {
            let b = a + copies;
            model
                .hoppings
                .extend([[0, 0, 0], [-1, 0, 0], [0, -1, 0]].map(|cell| Hopping {
                    from: a,
                    to: b,
                    cell,
                    amplitude: Complex64::ONE,
                }));
            for (cell, (site, sign)) in [[1, 0, 0], [-1, 1, 0], [0, -1, 0]]
                .into_iter()
                .cartesian_product([(a, 1.0), (b, -1.0)])
            {
                model.hoppings.push(Hopping {
                    from: site,
                    to: site,
                    cell,
                    amplitude: Complex64::from_polar(0.1, sign * phase),
                });
            }
        }
        model.invariants(
            &(0..copies as i64).collect_vec(),
            &[10, 10],
            None,
            &Context::serial(),
        )
    }

    #[test]
    fn haldanes_chern_number_changes_where_the_gap_closes() {
        let critical = 27f64.sqrt() * 0.1 * 1f64.sin();
        let chern = |mass: f64, phase| haldane(mass * critical, &[phase]).unwrap().chern.unwrap();
        assert_eq!(
            [
                chern(0.97, 1.0).abs(),
                chern(1.03, 1.0),
                chern(-0.5, 1.0) + chern(0.5, -1.0)
            ],
            [1, 0, 0]
        );
        assert!(
            haldane(critical, &[1.0])
                .unwrap_err()
                .to_string()
                .contains("gap closes at k")
        );
    }

    /// H = d·σ, with each component of d a sum of terms a·exp(2πi k·R) + c.c.
    fn two_bands(
        d: [&[([i64; 3], Complex64)]; 3],
        grid: &[usize],
        slice: Option<f64>,
    ) -> Result<Invariants> {
        let one = Complex64::ONE;
        let i = Complex64::I;
        let mut elements = Elements::new();
        let paulis = [
            [(0, 1, one), (1, 0, one)],
            [(0, 1, -i), (1, 0, i)],
            [(0, 0, one), (1, 1, -one)],
        ];
        for (terms, pauli) in d.into_iter().zip(paulis) {
            for (&(cell, amplitude), (from, to, entry)) in terms.iter().cartesian_product(pauli) {
                *elements.entry((from, to, cell)).or_default() += amplitude * entry;
                *elements.entry((from, to, cell.map(|n| -n))).or_default() +=
                    amplitude.conj() * entry;
            }
        }
        let model = Model::empty(grid.len(), None, vec![[0.0; 3]; 2]).with_elements(&elements);
        model.invariants(&[0], grid, slice, &Context::serial())
    }

    /// The term a·cos(2π k·R + φ).
    fn cosine(cell: [i64; 3], size: f64, phase: f64) -> ([i64; 3], Complex64) {
        (cell, Complex64::from_polar(size / 2.0, phase))
    }

    const QUARTER: f64 = std::f64::consts::FRAC_PI_2;

    #[test]
    fn a_narrow_gap_between_grid_points_is_resolved() {
        let home = [0; 3];
        let x = [1, 0, 0];
        let y = [0, 1, 0];
        let chain = [
            &[cosine(home, 0.99, 0.0), cosine(x, 1.0, 0.5)][..],
            &[cosine(x, 1.0, 0.5 - QUARTER)],
            &[],
        ];
        assert!(
            (two_bands(chain, &[20], None).unwrap().berry_phase.unwrap() - 2.0 * QUARTER).abs()
                < 1e-9
        );
        let quadratic = [
            &[cosine(x, 1.0, 0.26), cosine(y, -1.0, 0.26)][..],
            &[cosine([1, -1, 0], 0.5, 0.0), cosine([1, 1, 0], -0.5, 0.52)],
            &[
                cosine(home, -1.97, 0.0),
                cosine(x, 1.0, 0.26),
                cosine(y, 1.0, 0.26),
            ],
        ];
        assert_eq!(
            two_bands(quadratic, &[12, 12], None)
                .unwrap()
                .chern
                .map(i64::abs),
            Some(2)
        );
    }

    #[test]
    fn a_weyl_semimetal_has_invariants_only_on_its_slices() {
        let weyl = |[x, y, z]: [[i64; 3]; 3], grid: &[usize], slice| {
            let mass = [
                cosine([0; 3], 2.037, 0.0),
                cosine(x, -1.0, 0.0),
                cosine(y, -1.0, 0.0),
                cosine(z, -0.1, 0.0),
            ];
            two_bands(
                [
                    &[cosine(x, 1.0, -QUARTER)],
                    &[cosine(y, 1.0, -QUARTER)],
                    &mass,
                ],
                grid,
                slice,
            )
        };
        for divisions in [12, 24] {
            let error = weyl([[1, 2, 0], [0, 1, 1], [1, 2, 1]], &[divisions; 3], None).unwrap_err();
            assert!(error.to_string().contains("gap closes"));
        }
        let chern = |height| {
            weyl(fixed::identity(), &[12; 3], Some(height))
                .unwrap()
                .chern
                .map(i64::abs)
        };
        assert_eq!([chern(0.05), chern(0.4)], [Some(1), Some(0)]);
    }

    #[test]
    fn kane_and_meles_model_is_odd_in_its_spin_hall_phase() {
        let z2 = |mass| haldane(mass, &[1.5, -1.5]).unwrap().z2;
        assert_eq!(
            [
                z2(0.0),
                z2(0.3),
                z2(0.8),
                haldane(0.1, &[1.5, 1.0]).unwrap().z2
            ],
            [Some(1), Some(1), Some(0), None]
        );
    }
}

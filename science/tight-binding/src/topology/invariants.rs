//! The Berry phase of a wire, and the Chern numbers and Z₂ invariants of a sheet or a crystal.

use crate::model::Model;
use crate::solve::bloch::Bloch;
use crate::solve::kpoints::KPoints;
use crate::topology::plane::Plane;
use crate::topology::wedge::{GapSymmetry, Gaps};
use crate::topology::wilson::{Bundle, Centres, PlaneGrid, in_first_turn};
use itertools::Itertools;
use seitz_base::{At, Context, Either, Result, ensure};
use seitz_math::rows::Rows;
use seitz_symmetry::Structure;

const MAX_DIVISIONS: usize = 1_000_000;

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
    /// Fractional, along the first vector. Beyond 1D there is a row for each k₂ from 0 to 1, at
    /// k₃ = 0. A sheet's vectors are the two that follow its empty axis in cyclic order.
    pub wannier_centres: Either<Vec<f64>, Rows<f64>>,
}

impl Invariants {
    /// Wannier centres, and no invariant yet.
    fn with_centres(wannier_centres: Either<Vec<f64>, Rows<f64>>) -> Self {
        Self {
            berry_phase: None,
            chern: None,
            z2: None,
            cherns: None,
            weak: None,
            wannier_centres,
        }
    }

    /// The centres of a plane, with its first line again at the end.
    fn with_centres_of(plane: &Plane) -> Self {
        let mut lines = plane.centres.clone();
        lines.push(lines[0].clone());
        Self::with_centres(Either::Second(lines))
    }
}

/// The bands whose invariants are wanted, and the grid to start from.
struct Topology<'a> {
    bundle: Bundle<'a>,
    grid: [usize; 3],
    context: &'a Context<'a>,
}

impl Topology<'_> {
    /// The Berry phase along `axis`, which is 2π times the sum of the Wannier centres.
    fn of_wire(&self, axis: usize) -> Result<Invariants> {
        let centres = self.bundle.wire_centres(axis, self.grid[axis])?;
        let berry_phase = std::f64::consts::TAU * in_first_turn(centres.iter().sum());
        Ok(Invariants {
            berry_phase: Some(berry_phase),
            ..Invariants::with_centres(Either::First(centres))
        })
    }

    /// The grid on the plane where the component `normal` of k is `height`.
    fn plane_grid(&self, normal: usize, height: f64) -> PlaneGrid {
        let mut origin = [0.0; 3];
        origin[normal] = height;
        let axes = [(normal + 1) % 3, (normal + 2) % 3];
        PlaneGrid {
            origin,
            axes,
            divisions: axes.map(|axis| self.grid[axis]),
        }
    }

    /// The loops and fluxes on that plane.
    fn plane(&self, normal: usize, height: f64, centres: Centres) -> Result<Plane> {
        self.bundle
            .plane(self.plane_grid(normal, height), centres, self.context)
    }

    /// The Chern number and Z₂ of the one [`plane`](Self::plane) at this `height`.
    fn of_sheet(&self, normal: usize, height: f64) -> Result<Invariants> {
        let plane = self.plane(normal, height, Centres::OnEveryLine)?;
        let chern = plane.chern();
        let has_z2 = self.has_z2(&[chern], height)? && self.are_paired(&[&plane]);
        Ok(Invariants {
            chern: Some(chern),
            z2: has_z2.then(|| plane.z2()),
            ..Invariants::with_centres_of(&plane)
        })
    }

    /// The Chern numbers of the three planes through Γ, and the strong and weak Z₂ invariants.
    fn of_crystal(&self) -> Result<Invariants> {
        // All three solvers will be needed, and are made side by side.
        self.context.map(3, |axis| Ok(self.bundle.solver(axis)))?;
        let base = self.plane(2, 0.0, Centres::OnEveryLine)?;
        self.check_gap_throughout()?;
        // With the gap open throughout, parallel planes have one Chern number. Those at 1/2 give the weak Z₂ too.
        let sides = [
            self.plane(0, 0.5, Centres::OnEdges)?,
            self.plane(1, 0.5, Centres::OnEdges)?,
        ];
        let cherns = vec![sides[0].chern(), sides[1].chern(), base.chern()];
        let mut invariants = Invariants::with_centres_of(&base);
        if self.has_z2(&cherns, 0.0)? {
            let top = self
                .bundle
                .half_plane(self.plane_grid(2, 0.5), self.context)?;
            if self.are_paired(&[&base, &sides[0], &sides[1], &top]) {
                // The strong invariant is the difference between the planes k₃ = 0 and k₃ = 1/2.
                invariants.z2 = Some(top.z2() ^ base.z2());
                invariants.weak = Some(vec![sides[0].z2(), sides[1].z2(), top.z2()]);
            }
        }
        invariants.cherns = Some(cherns);
        Ok(invariants)
    }

    /// Fails if the bands touch others anywhere, as they do at Weyl points between the planes.
    fn check_gap_throughout(&self) -> Result<()> {
        let grid = self.bundle.resolving([0, 1, 2], self.grid)?;
        for &upper in &self.bundle.boundaries {
            let gaps = Gaps {
                bloch: self.bundle.bloch,
                solver: self.bundle.solver(2).level_solver(),
                upper,
                context: self.context,
            };
            let symmetry = gaps.symmetry(grid)?;
            if !symmetry.vouches_for(self.least_gap(&gaps, grid, &symmetry)?) {
                self.least_gap(&gaps, grid, &GapSymmetry::default())?;
            }
        }
        Ok(())
    }

    /// The least gap that the suspects on a grid lead down to. It fails if that is closed.
    fn least_gap(&self, gaps: &Gaps, grid: [usize; 3], symmetry: &GapSymmetry) -> Result<f64> {
        let kpoints = KPoints::Grid(grid);
        let step = 1.0 / grid[0] as f64;
        let suspects = gaps.on_grid(grid, symmetry)?.suspects();
        let narrowest = self.context.map_each(suspects, |index| {
            self.context.check_cancelled()?;
            self.bundle
                .narrowest(gaps.upper, kpoints.point(index), &[0, 1, 2], step)
        })?;
        Ok(narrowest
            .iter()
            .map(|gap| gap.size)
            .fold(f64::INFINITY, f64::min))
    }

    /// Whether the Wannier centres of some `planes` come in Kramers pairs. An antiferromagnet that keeps only the
    /// product of inversion and time reversal has paired levels, but not paired centres.
    fn are_paired(&self, planes: &[&Plane]) -> bool {
        /// In turns. A Wannier model's noise splits a pair by far less than the first, and rounding by less than the second.
        const BROKEN: f64 = 0.03;
        const NOTICEABLE: f64 = 1e-3;
        let splittings = planes.iter().map(|plane| plane.kramers_splitting());
        let splitting = splittings.fold(0.0, f64::max);
        let finding = format!(
            "Wannier centres that time reversal would pair differ by {splitting:.3} of a cell"
        );
        if splitting > BROKEN {
            self.context
                .warn(format!("there is no Z₂ invariant, since {finding}"));
        } else if splitting > NOTICEABLE {
            self.context
                .warn(format!("Z₂ assumes time reversal, but {finding}"));
        }
        splitting <= BROKEN
    }

    /// Whether bands with these Chern numbers have a Z₂ invariant on a plane at this `height`. If
    /// they have none, a warning says why, unless their number or a Chern number shows that nobody asked for it.
    fn has_z2(&self, cherns: &[i64], height: f64) -> Result<bool> {
        if !self.bundle.bands.len().is_multiple_of(2) || cherns.iter().any(|chern| *chern != 0) {
            return Ok(false);
        }
        let objection = if (2.0 * height).fract() != 0.0 {
            Some("time reversal does not keep the slice".into())
        } else {
            self.lack_of_time_reversal()?
        };
        if let Some(why) = &objection {
            self.context
                .warn(format!("there is no Z₂ invariant, since {why}"));
        }
        Ok(objection.is_none())
    }

    /// Why the bands have no time reversal that squares to −1, if they have none. The levels tell,
    /// whatever the orbitals are.
    fn lack_of_time_reversal(&self) -> Result<Option<String>> {
        /// Wannier functions keep time reversal to this share of the energy scale, some 10 meV.
        const BROKEN: f64 = 5e-4;
        /// A smaller share is rounding.
        const EXACT: f64 = 1e-6;
        let Bundle { bloch, bands, .. } = &self.bundle;
        let splitting = bloch.kramers_splitting(bands)?;
        if splitting > BROKEN * bloch.scale {
            return Ok(Some(format!(
                "Kramers pairs are split by {splitting:.3} eV: the model has no spin, or breaks time reversal"
            )));
        }
        let mut imbalance = 0.0f64;
        for k in bloch.generic() {
            let here = bloch.levels(&k)?;
            let opposite = bloch.levels(&k.map(|x| -x))?;
            for &band in bands {
                imbalance = imbalance.max((here[band] - opposite[band]).abs());
            }
        }
        if imbalance > BROKEN * bloch.scale {
            return Ok(Some(format!(
                "the levels at k and −k differ by {imbalance:.3} eV"
            )));
        }
        if bloch
            .model
            .structure
            .as_ref()
            .is_some_and(Structure::is_magnetic)
        {
            return Ok(Some("the crystal has magnetic moments".into()));
        }
        let worst = splitting.max(imbalance);
        if worst > EXACT * bloch.scale {
            let millivolts = 1e3 * worst;
            self.context.warn(format!(
                "Z₂ assumes time reversal, which these bands keep to {millivolts:.2} meV"
            ));
        }
        Ok(None)
    }
}

impl Model {
    /// The invariants of `bands`, on a `grid` that is refined where it must be. With a `slice`, only
    /// the plane at that k₃ is looked at.
    ///
    /// An axis along which there is no hopping and the grid has one division is empty, and leaves a
    /// sheet or a wire. The grid may leave such axes out.
    pub fn invariants(
        &self,
        bands: &[i64],
        grid: &[usize],
        slice: Option<f64>,
        context: &Context,
    ) -> Result<Invariants> {
        ensure!(
            slice.is_none() || self.dimension == 3,
            "`slice` is for a model of three dimensions"
        );
        let periodic = self.periodic_axes();
        let grid = self.grid(&self.with_empty_axes(grid)).at("grid")?;
        let mut axes = (0..3)
            .filter(|axis| periodic.contains(axis) || grid[*axis] > 1)
            .collect_vec();
        if axes.is_empty() {
            axes.push(0);
        }
        ensure!(
            axes.iter()
                .all(|&axis| (4..=MAX_DIVISIONS).contains(&grid[axis])),
            "the grid needs 4 to {MAX_DIVISIONS} divisions along each axis"
        );
        if axes.len() > periodic.len() && !periodic.is_empty() && slice.is_none() {
            self.warn_of_stack(&periodic, context);
        }
        if let ([a, b], 3, None) = (&axes[..], self.dimension, slice) {
            context.warn(format!(
                "no hopping joins the cells along axis {}, counted from 0, so the model is a sheet, and its invariants \
                are those of two dimensions",
                3 - a - b
            ));
        }
        if self.lattice.is_none() && self.orbitals.iter().all(|place| *place == [0.0; 3]) {
            context.warn(
                "the orbitals' places are unknown, so the Wannier centres take them as 0; name the `win` and `centres` files",
            );
        }
        let bloch = Bloch::of(self);
        let bundle = Bundle::new(&bloch, self.bands(bands).at("bands")?, None);
        let topology = Topology {
            bundle,
            grid,
            context,
        };
        match (&axes[..], slice) {
            (&[axis], _) => topology.of_wire(axis),
            (&[0, 1] | &[0, 1, 2], Some(height)) => topology.of_sheet(2, height),
            (_, Some(_)) => {
                seitz_base::bail!("`slice` fixes k₃, along which this sheet extends; leave it out")
            }
            // The numbers of the three axes add up to 3.
            (&[a, b], None) => topology.of_sheet(3 - a - b, 0.0),
            (_, None) => topology.of_crystal(),
        }
    }

    /// Says that a sheet or a wire is taken together with its copies across the vacuum.
    pub(crate) fn warn_of_stack(&self, periodic: &[usize], context: &Context) {
        let (one, many) = if periodic.len() == 2 {
            ("sheet", "a stack of sheets")
        } else {
            ("wire", "an array of wires")
        };
        let empty = (0..self.dimension).filter(|axis| !periodic.contains(axis));
        context.warn(format!(
            "no hopping joins the cells along axis {}, counted from 0, but the grid divides it, so the results are \
            those of {many}; for those of one {one}, give the grid 1 there",
            empty.format(" or ")
        ));
    }

    /// The grid that suits most models: 24 divisions along each periodic axis, and 48 along the
    /// second, across which the Wannier centres are followed.
    #[doc(hidden)]
    pub fn usual_topology_grid(&self) -> Vec<usize> {
        let mut grid = vec![1; self.dimension];
        let axes = match self.periodic_axes()[..] {
            [] => vec![0],
            [0, 2] => vec![2, 0],
            ref others => others.to_vec(),
        };
        for (axis, divisions) in axes.into_iter().zip([24, 48, 24]) {
            grid[axis] = divisions;
        }
        grid
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Hopping;
    use crate::model::Elements;
    use seitz_math::{Complex64, fixed};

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
    fn weyl_points_are_found_though_the_grids_narrowest_gaps_lie_elsewhere() {
        // dx and dy vanish at 0 and at 2.75, which lies between the grid's points.
        let half = 2.75f64 / 2.0;
        let twice_zero = |axis| [cosine(axis, 1.0, -half), cosine([0; 3], -half.cos(), 0.0)];
        // dz = 0.02 + (1 − cos k₁)(1 − cos k₂) cos k₃ / 4 changes sign only on the line through the second zeros.
        let weight = |n: i64| if n == 0 { 1.0 } else { -0.5 };
        let mut mass = vec![cosine([0; 3], 0.02, 0.0)];
        for (a, b) in (-1..=1).cartesian_product(-1..=1) {
            mass.push(cosine([a, b, 1], weight(a) * weight(b) / 4.0, 0.0));
        }
        let d = [&twice_zero([1, 0, 0])[..], &twice_zero([0, 1, 0]), &mass];
        let error = two_bands(d, &[24; 3], None).unwrap_err();
        assert!(
            error
                .to_string()
                .contains("gap closes at k = (0.43768, 0.43768")
        );
    }

    #[test]
    fn a_touching_is_found_in_a_valley_that_only_seems_to_be_an_image() {
        // Stacked layers of Haldane's model, with the mass 0.03 ± 0.026 + 0.01 cos k₃ in the two valleys.
        for sign in [1.0, -1.0] {
            let bonds =
                |phase| [[0, 0, 0], [-1, 0, 0], [0, -1, 0]].map(|cell| cosine(cell, 2.7, phase));
            let mut mass = vec![cosine([0; 3], 0.03, 0.0), cosine([0, 0, 1], 0.01, 0.0)];
            mass.extend(
                [[1, 0, 0], [-1, 1, 0], [0, -1, 0]].map(|cell| cosine(cell, 0.01, sign * QUARTER)),
            );
            let error =
                two_bands([&bonds(0.0), &bonds(QUARTER), &mass], &[24, 48, 24], None).unwrap_err();
            assert!(error.to_string().contains("gap closes"));
        }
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

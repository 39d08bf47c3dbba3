//! `tb.cluster` and `tb.bulk`.

use seitz_kinds::ModelInput;
use seitz_math::rows::Rows;
use seitz_sdk::{Context, Either, Operation, Result, record};
use seitz_tight_binding::wannier::Need;
use seitz_tight_binding::{Boundary, Condition};

record! {
    /// Gives the levels and the ground state of a finite cluster.
    ///
    /// It holds the cells whose origins lie in [0, 1)^d of the supercell as given.
    pub struct Cluster {
        /// The model.
        model: ModelInput,
        /// The cluster's vectors, as rows.
        supercell: Rows<i64>,
        /// periodic, antiperiodic, open, or a twist θ in turns, ψ(r + L) = exp(2πiθ) ψ(r). One, or one for each row.
        boundary: Either<Condition, Vec<Condition>> = Either::First(Either::First(Boundary::Periodic)),
        /// The occupied share of the levels.
        filling: f64 = 0.5,
    }

    pub struct GroundState {
        /// The number of cells times the number of orbitals.
        sites: usize,
        /// The sum of the occupied levels, the last one in part.
        ground_energy: f64,
        /// ground_energy / sites.
        energy_per_site: f64,
        /// The lowest empty level less the highest full one; 0 if one is filled in part, null if all or none are full.
        gap: Option<f64>,
        /// Whether the gap is not zero.
        closed_shell: bool,
        /// Every level, ascending.
        energies: Vec<f64>,
    }
}

impl Operation for Cluster {
    const NAME: &str = "tb.cluster";
    type Output = GroundState;

    fn run(self, context: &Context) -> Result<GroundState> {
        let model = self.model.load(Need::Levels, context)?.model;
        let found = model.cluster(&self.supercell, self.boundary, self.filling, context)?;
        Ok(GroundState {
            sites: found.sites,
            ground_energy: found.ground_energy,
            energy_per_site: found.energy_per_site,
            gap: found.gap,
            closed_shell: found.closed_shell,
            energies: found.energies,
        })
    }
}

record! {
    /// Gives the energy per site of the infinite lattice, by a sum over a fine grid.
    pub struct Bulk {
        /// The model.
        model: ModelInput,
        /// The occupied share of the levels.
        filling: f64 = 0.5,
        /// About how many k-points to use.
        points: usize = 250_000,
    }

    pub struct BulkState {
        /// The ground energy for each orbital.
        energy_per_site: f64,
        /// How much it differs on a grid with half the divisions: an estimate of its error, on the safe side.
        uncertainty: f64,
    }
}

impl Operation for Bulk {
    const NAME: &str = "tb.bulk";
    type Output = BulkState;

    fn run(self, context: &Context) -> Result<BulkState> {
        let model = self.model.load(Need::Levels, context)?.model;
        let (energy_per_site, uncertainty) =
            model.bulk_energy(self.filling, self.points, context)?;
        Ok(BulkState {
            energy_per_site,
            uncertainty,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use itertools::Itertools;
    use seitz_sdk::{IntoValue, Value, run};
    use std::f64::consts::PI;

    fn uniform(lattice: &str) -> (&'static str, Value) {
        (
            "model",
            Value::record([("lattice", Value::text(lattice)), ("t", Value::Int(1))]),
        )
    }

    #[test]
    fn an_open_rectangle_has_standing_waves() {
        let supercell = vec![vec![19i64, 0], vec![0, 23]].into_value();
        let found = run::<Cluster>(&[
            uniform("square"),
            ("supercell", supercell),
            ("boundary", Value::text("open")),
        ])
        .unwrap();
        let waves = |sites: i32| {
            (1..=sites).map(move |m| -2.0 * (PI * m as f64 / (sites + 1) as f64).cos())
        };
        let expected = waves(19)
            .cartesian_product(waves(23))
            .map(|(a, b)| a + b)
            .sorted_by(f64::total_cmp);
        assert!(
            expected
                .zip_eq(found.energies)
                .all(|(a, b)| (a - b).abs() < 1e-12)
        );
    }

    #[test]
    fn a_degenerate_fermi_level_is_an_open_shell() {
        let ring = |sites: i64| {
            run::<Cluster>(&[
                uniform("chain"),
                ("supercell", vec![vec![sites]].into_value()),
            ])
            .unwrap()
        };
        assert_eq!(
            (ring(12).gap, ring(12).closed_shell, ring(10).closed_shell),
            (Some(0.0), false, true)
        );
        assert_eq!(ring(1).energies, [-2.0]);
    }

    #[test]
    fn infinite_lattices_have_their_known_energies() {
        for (lattice, energy) in [("chain", -2.0 / PI), ("square", -8.0 / (PI * PI))] {
            let found = run::<Bulk>(&[uniform(lattice)]).unwrap();
            assert!(
                (found.energy_per_site - energy).abs() <= found.uncertainty.max(1e-10)
                    && found.uncertainty < 1e-4
            );
        }
    }
}

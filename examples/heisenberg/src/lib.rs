//! A plugin on the SDK alone: the ground state of H = J Σ Sᵢ·Sⱼ on a cluster's bonds.

mod lanczos;
mod sector;

use sector::Sector;
use seitz_sdk::{Context, Open, Operation, Result, ensure, plugin, record};

/// 28 sites have 40 million states, and take about 1 GB.
const MAX_SITES: usize = 28;

record! {
    pub struct Bond {
        /// A site, counted from 0.
        from: usize,
        /// The site at its other end.
        to: usize,
    }

    /// Gives the ground energy of the spin-1/2 Heisenberg antiferromagnet, in units of J.
    pub struct Ground {
        /// The bonds, as `betts.bonds` gives them.
        bonds: Vec<Open<Bond>>,
    }

    pub struct GroundState {
        /// The number of sites.
        sites: usize,
        /// The ground energy for each site.
        energy_per_site: f64,
    }

    /// Extrapolates energies per site to the infinite lattice, as e + a N^(−exponent).
    pub struct Extrapolate {
        /// The clusters' sizes N.
        sites: Vec<f64>,
        /// Their energies per site.
        energies: Vec<f64>,
        /// 3/2 for an ordered antiferromagnet in two dimensions.
        exponent: f64 = 1.5,
    }

    pub struct Limit {
        /// e, the energy per site of the infinite lattice.
        energy_per_site: f64,
        /// The fitted line at each size.
        fitted: Vec<f64>,
    }
}

impl Operation for Ground {
    const NAME: &str = "heisenberg.ground";
    type Output = GroundState;

    fn run(self, context: &Context) -> Result<GroundState> {
        let bonds: Vec<_> = self
            .bonds
            .iter()
            .map(|Open(bond)| (bond.from, bond.to))
            .collect();
        let sites = bonds
            .iter()
            .map(|&(from, to)| from.max(to) + 1)
            .max()
            .unwrap_or(0);
        ensure!(
            (2..=MAX_SITES).contains(&sites),
            "the cluster has {sites} sites; the limits are 2 and {MAX_SITES}"
        );
        ensure!(
            bonds.iter().all(|(from, to)| from != to),
            "a bond joins a site to its own image; use a wider cluster"
        );
        let sector = Sector::new(sites, &bonds);
        let energy = lanczos::lowest(sector.size(), |vector, image| {
            sector.apply(vector, image, context)
        })?;
        Ok(GroundState {
            sites,
            energy_per_site: energy / sites as f64,
        })
    }
}

impl Operation for Extrapolate {
    const NAME: &str = "heisenberg.extrapolate";
    type Output = Limit;

    fn run(self, _: &Context) -> Result<Limit> {
        ensure!(
            self.sites.len() == self.energies.len(),
            "give one energy for each size"
        );
        let xs: Vec<_> = self
            .sites
            .iter()
            .map(|sites| sites.powf(-self.exponent))
            .collect();
        let [mean_x, mean_y] =
            [&xs, &self.energies].map(|values| values.iter().sum::<f64>() / values.len() as f64);
        let spread: f64 = xs.iter().map(|x| (x - mean_x).powi(2)).sum();
        ensure!(
            spread.is_normal(),
            "a line needs at least two positive sizes"
        );
        let slope = xs
            .iter()
            .zip(&self.energies)
            .map(|(x, y)| (x - mean_x) * y)
            .sum::<f64>()
            / spread;
        let line = |x: f64| mean_y + slope * (x - mean_x);
        Ok(Limit {
            energy_per_site: line(0.0),
            fitted: xs.into_iter().map(line).collect(),
        })
    }
}

plugin!(heisenberg: Ground, Extrapolate);

#[test]
fn small_clusters_have_their_known_energies() {
    let energy = |pairs: Vec<(usize, usize)>| {
        let bonds = pairs
            .into_iter()
            .map(|(from, to)| Open(Bond { from, to }))
            .collect();
        Ground { bonds }
            .run(&Context::serial())
            .unwrap()
            .energy_per_site
    };
    assert!((energy(vec![(0, 1)]) + 0.375).abs() < 1e-10);
    assert!(
        (energy(
            (0..16)
                .flat_map(|i| [(i, i / 4 * 4 + (i + 1) % 4), (i, (i + 4) % 16)])
                .collect()
        ) + 0.701780)
            .abs()
            < 1e-6
    );
}

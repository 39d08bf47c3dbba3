//! `plot.bands`.

use crate::sheet::Drawn;
use seitz_figures::Format;
use seitz_sdk::{Array, Context, Either, Map, Open, Operation, Range, Result, record};

record! {
    pub struct Tick {
        /// Its name.
        label: String,
        /// Its point, counted from 0.
        index: usize,
    }

    pub struct Path {
        /// The fractional points.
        kpoints: Array<f64, 2>,
        /// How far along the path each is. Two points at one distance are a jump.
        distances: Vec<f64>,
        /// The named points.
        ticks: Vec<Open<Tick>>,
    }

    pub struct Label {
        /// A point of the path.
        k: Vec<f64>,
        /// The level's energy.
        energy: f64,
        /// Its irreps.
        label: String,
    }

    /// Plots bands along a path.
    pub struct Bands {
        /// [k, band]; or several sets of bands by name, of which the later ones are dashed.
        energies: Either<Array<f64, 2>, Map<Array<f64, 2>>>,
        /// The path, from `kgrid.path`; without it the points are evenly spaced.
        path: Option<Open<Path>>,
        /// Labels for levels, as `tb.irreps` gives them.
        labels: Option<Vec<Open<Label>>>,
        /// [k, band, orbital], from `tb.bands`. Each is drawn as a disc whose width follows it.
        weights: Option<Array<f64, 3>>,
        /// The orbitals that make up each colour, as {Bi: 0..5, Se: 6..14}; by default each has its own.
        orbitals: Option<Map<Range>>,
        /// Where to draw a horizontal line.
        fermi_energy: Option<f64>,
        /// The least and greatest energy shown; by default those of the first set.
        y_range: Option<[f64; 2]>,
        /// The energy axis's label.
        y_label: String = "Energy".into(),
        /// The width and height of the plot's box, in pixels.
        size: [usize; 2] = [400, 280],
        /// The heading, or a list of its words, such as [N =, $each.size].
        title: Either<String, Vec<String>> = Either::First(String::new()),
        /// The figure's format.
        format: Format = Format::Svg,
    }
}

impl Path {
    /// The path as the library takes it, with each tick's k looked up.
    pub fn plain(Open(path): Open<Self>) -> seitz_brillouin::Path {
        let tick = |Open(Tick { label, index })| seitz_brillouin::Tick {
            label,
            index,
            k: path.kpoints.rows().nth(index).unwrap_or_default().into(),
        };
        seitz_brillouin::Path {
            ticks: path.ticks.into_iter().map(tick).collect(),
            kpoints: path.kpoints,
            distances: path.distances,
        }
    }
}

impl Operation for Bands {
    const NAME: &str = "plot.bands";
    const VERSION: i64 = 2;
    type Output = Drawn;

    fn run(self, context: &Context) -> Result<Drawn> {
        let label = |Open(Label { k, energy, label })| seitz_figures::Label { k, energy, label };
        let listed = |(name, Range(orbitals))| (name, orbitals);
        let bands = seitz_figures::Bands {
            energies: self.energies,
            path: self.path.map(Path::plain),
            labels: self
                .labels
                .map(|labels| labels.into_iter().map(label).collect()),
            weights: self.weights,
            orbitals: self
                .orbitals
                .map(|Map(sets)| Map(sets.into_iter().map(listed).collect())),
            fermi_energy: self.fermi_energy,
            y_range: self.y_range,
            y_label: self.y_label,
            size: self.size,
            title: self.title.as_slice().join(" "),
        };
        bands.warn_of_stray_labels(context);
        Drawn::of(bands.draw()?, self.format)
    }
}

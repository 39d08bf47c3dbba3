//! Which bands are filled, and the gap above them.
//!
//! The electrons are counted, since the occupations along a path depend on the points that it happens to have.

use crate::Run;
use itertools::Itertools;
use seitz_base::Context;

/// A count of electrons or of bands is whole if it is this near.
const WHOLE: f64 = 1e-3;
/// Levels this near, in eV, touch: files round to a tenth of it.
const TOUCHING: f64 = 1e-3;

/// One state at the edge of a gap.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edge {
    /// Its energy.
    pub energy: f64,
    /// Its channel.
    pub channel: usize,
    /// The number of its k-point.
    pub point: usize,
    /// Its band.
    pub band: usize,
}

/// The states on both sides of a gap.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edges {
    /// The highest filled state.
    pub valence: Edge,
    /// The lowest empty state.
    pub conduction: Edge,
    /// The least gap at one k.
    pub direct_gap: f64,
}

/// What the run's own k-points show of the filling.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Filling {
    /// The files have neither the electrons nor the occupations.
    Unknown,
    /// Every band of the run is filled.
    NoEmptyBand,
    /// A band is partly filled, or filled and empty ones touch.
    Metal,
    /// All filled states lie below all empty ones.
    Gapped(Edges),
}

impl Filling {
    /// The gap in eV, which is 0 for a metal.
    pub fn gap(&self) -> Option<f64> {
        match self {
            Self::Unknown | Self::NoEmptyBand => None,
            Self::Metal => Some(0.0),
            Self::Gapped(edges) => Some(edges.conduction.energy - edges.valence.energy),
        }
    }
}

impl Run {
    /// How many states the electrons fill at each k, over all channels, if that is a whole number.
    /// Where the files do not count the electrons, the occupations do: at every k alike, or else on average.
    pub fn filled_states(&self) -> Option<usize> {
        let whole = |states: f64| {
            ((states - states.round()).abs() < WHOLE).then_some(states.round() as usize)
        };
        if let Some(electrons) = self.electrons {
            return whole(electrons / self.spin.capacity());
        }
        /// Smearing across a small gap moves less than this much of a state between k-points.
        const SMEARED: f64 = 0.25;
        let [_, points, bands] = self.energies.shape();
        let mut counts = vec![0.0; points];
        for (row, occupations) in self
            .occupations
            .as_ref()?
            .elements()
            .chunks(bands)
            .enumerate()
        {
            counts[row % points] += occupations.iter().sum::<f64>();
        }
        let states = counts[0].round();
        if counts.iter().all(|count| (count - states).abs() < SMEARED) {
            return Some(states as usize);
        }
        whole(
            (0..points)
                .map(|point| self.weight_of(point) * counts[point])
                .sum(),
        )
    }

    /// The states of all channels at one k, from the lowest up.
    fn states_at(&self, point: usize) -> Vec<Edge> {
        let [channels, _, bands] = self.energies.shape();
        let states = (0..channels)
            .cartesian_product(0..bands)
            .map(|(channel, band)| Edge {
                energy: self.bands_at(channel, point)[band],
                channel,
                point,
                band,
            });
        states
            .sorted_by(|a, b| a.energy.total_cmp(&b.energy))
            .collect()
    }

    /// Whether the run has a gap, and where. One whose occupations [defy](Self::defies_its_gap) it has none.
    pub fn filling(&self) -> Filling {
        match self.filling_from_below() {
            Filling::Gapped(edges) if self.is_fuller_above(&edges) => Filling::Metal,
            filling => filling,
        }
    }

    /// Whether the run would have a gap, had its moment or its occupations not been fixed.
    pub fn defies_its_gap(&self) -> bool {
        matches!(self.filling_from_below(), Filling::Gapped(edges) if self.is_fuller_above(&edges))
    }

    /// Whether a state above the gap is fuller than one below it, which no single Fermi energy brings about.
    fn is_fuller_above(&self, edges: &Edges) -> bool {
        /// Some kinds of smearing overshoot 0 and 1, but by less than this.
        const OVERSHOOT: f64 = 0.1;
        let Some(occupations) = &self.occupations else {
            return false;
        };
        let [_, points, bands] = self.energies.shape();
        let mut emptiest_below: f64 = 1.0;
        let mut fullest_above: f64 = 0.0;
        let states = self.energies.elements().iter().zip(occupations.elements());
        for (state, (&energy, &occupation)) in states.enumerate() {
            // Codes may leave a point without weight unoccupied.
            if self.weight_of(state / bands % points) == 0.0 {
                continue;
            }
            if energy <= edges.valence.energy {
                emptiest_below = emptiest_below.min(occupation);
            } else {
                fullest_above = fullest_above.max(occupation);
            }
        }
        fullest_above > emptiest_below + OVERSHOOT
    }

    /// The filling if the electrons take the lowest states.
    fn filling_from_below(&self) -> Filling {
        let [channels, points, bands] = self.energies.shape();
        let filled = match self.filled_states() {
            None if self.electrons.is_some() || self.occupations.is_some() => {
                return Filling::Metal;
            }
            None | Some(0) => return Filling::Unknown,
            Some(filled) if filled >= channels * bands => return Filling::NoEmptyBand,
            Some(filled) => filled,
        };

        let mut found: Option<Edges> = None;
        let mut filled_up = Vec::new();
        for states in (0..points).map(|point| self.states_at(point)) {
            let here = Edges {
                valence: states[filled - 1],
                conduction: states[filled],
                direct_gap: states[filled].energy - states[filled - 1].energy,
            };
            let edges = found.get_or_insert(here);
            if here.valence.energy > edges.valence.energy {
                edges.valence = here.valence;
            }
            if here.conduction.energy < edges.conduction.energy {
                edges.conduction = here.conduction;
            }
            edges.direct_gap = edges.direct_gap.min(here.direct_gap);
            filled_up.push(
                states[..filled]
                    .iter()
                    .filter(|state| state.channel == 0)
                    .count(),
            );
        }
        // If the spins share the electrons differently at two points, bands cross between them.
        let is_open = |edges: &Edges| edges.conduction.energy - edges.valence.energy > TOUCHING;
        match found.filter(is_open) {
            Some(edges) if filled_up.iter().all_equal() => Filling::Gapped(edges),
            _ => Filling::Metal,
        }
    }

    /// Warns if a Fermi energy that the code found from this run's own points cannot be the crystal's.
    pub(crate) fn doubt_fermi_energy(&self, context: &Context) {
        if self.fermi_energy.is_some() && self.filling() == Filling::Metal && !self.has_grid() {
            context.warn(
                "the run's own Fermi energy was found from points that are no grid, and for a metal may be wrong \
                 by tenths of an eV; that of the self-consistent run is right",
            );
        }
    }

    /// The energy that a plot puts at zero: the Fermi energy, moved into the gap if there is one. The code found it
    /// on a grid, which may have missed the band edges.
    pub fn zero_of_energy(&self) -> Option<f64> {
        match self.filling() {
            Filling::Gapped(edges) => {
                let [top, bottom] = [edges.valence.energy, edges.conduction.energy];
                Some(self.fermi_energy.unwrap_or(top).clamp(top, bottom))
            }
            Filling::NoEmptyBand => {
                let levels = self.energies.elements().iter().copied();
                levels.chain(self.fermi_energy).reduce(f64::max)
            }
            _ => self.fermi_energy,
        }
    }
}

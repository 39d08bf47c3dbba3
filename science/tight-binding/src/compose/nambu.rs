//! The Bogoliubov–de Gennes Hamiltonian of a superconductor.
//!
//! With the pairing ½ Σ Δᵢⱼ c†ᵢ c†ⱼ + h.c. and Ψ = (c, c†), the Hamiltonian is ½ Ψ† 𝓗 Ψ, where
//!
//! 𝓗(k) = [[H(k) − μ, Δ(k)], [Δ(k)†, μ − H(−k)ᵀ]].
//!
//! Fermions anticommute, so Δ(k) = −Δ(−k)ᵀ.

use crate::compose::bloch::between_cells;
use crate::compose::blocks::{Amplitude, Entry, Offsets, Row, Symbolic, check_element_count};
use crate::compose::family::{Family, States};
use crate::compose::spin::ROUNDING;
use crate::compose::written::checked_bonds;
use crate::formula::expression::Expression;
use crate::formula::parse::{Scalar, Scope};
use crate::model::{Hopping, Model};
use crate::symmetry::orbitals::Function;
use itertools::iproduct;
use seitz_base::{At, Context, Result, bail, ensure};
use seitz_math::{Complex64, fixed};
use seitz_symmetry::DEFAULT_SYMPREC;

/// Δ.
#[derive(Clone, Debug)]
pub enum Pairing {
    /// Δ(k). A scalar multiplies iσy in a model with spin, and the identity in one without.
    Bloch(Amplitude),
    /// Δ on bonds. That on each reversed bond is implied.
    Bonds(Vec<Row>),
}

/// The element that Δ = −Δᵀ asks for beside `term`.
fn partner(term: &Hopping) -> Hopping {
    Hopping {
        amplitude: -term.amplitude,
        ..term.conjugate()
    }
}

impl Family {
    /// 𝓗, on the particles and then the holes.
    pub fn with_holes(
        mut self,
        pairing: &Pairing,
        chemical_potential: &Scalar,
        context: &Context,
    ) -> Result<Self> {
        ensure!(
            self.states != Some(States::Nambu),
            "the model has its holes already; give all the pairing in one step"
        );
        if let Pairing::Bloch(Amplitude::Scalar(_)) = pairing
            && self.states == Some(States::Spinors)
            && !self.fixed.model.names_spins()
        {
            bail!(
                "the model's states are spinors, but not just ↑ or ↓, so give `pairing` as a matrix"
            );
        }
        let scope = self.scope();
        let size = self.size();
        let gap = pairing.operator(&self.fixed.model, &scope).at("pairing")?;
        gap.warn_of_rounding(context);
        warn_of_new_axes(&gap, &*self.at_values()?, context);
        let mu = scope
            .read_real(chemical_potential)
            .at("chemical_potential")?;
        for orbital in 0..size {
            self.add(&mu, Hopping::new(orbital, orbital, [0; 3], -Complex64::ONE));
        }

        self.drop_position("a superconductor's model", context);
        let mut doubled = self.tidy().changed(|model| Ok(model.beside_its_holes()))?;
        for (monomial, term) in gap.terms() {
            let to = term.to + size;
            doubled.add_to_part(monomial, Hopping { to, ..term });
        }
        doubled.states = Some(States::Nambu);
        Ok(doubled.tidy())
    }
}

/// Warns of a pairing that leads on where the hoppings of the `normal` state end, as across a ribbon's
/// open side.
fn warn_of_new_axes(gap: &Symbolic, normal: &Model, context: &Context) {
    let own = normal.periodic_axes();
    let mut paired = normal.clone();
    paired.hoppings.extend(gap.terms().map(|(_, term)| term));
    let axes = paired.periodic_axes();
    if !own.is_empty()
        && let Some(axis) = axes.iter().find(|axis| !own.contains(axis))
    {
        context.warn(format!(
            "the pairing joins whole cells along a{}, where no hopping does; for a ribbon or a slab, pair first and cut afterwards",
            axis + 1
        ));
    }
}

impl Model {
    /// H ⊕ −H*. Its orbitals have no characters, since a hole turns otherwise than any orbital.
    fn beside_its_holes(&self) -> Self {
        let size = self.size();
        let holes = self.listed_terms().map(|term| Hopping {
            from: term.from + size,
            to: term.to + size,
            amplitude: -term.amplitude.conj(),
            ..term
        });
        let terms = self.listed_terms().chain(holes).collect();
        let places = self.orbitals.repeat(2);
        Self::empty(self.dimension, self.lattice.clone(), places).with_terms(terms)
    }
}

impl Pairing {
    /// Every element of Δ, once it is seen to be antisymmetric.
    fn operator(&self, model: &Model, scope: &Scope) -> Result<Symbolic> {
        let with_k = || scope.clone().with_momenta(model);
        let (gap, rule) = match self {
            Self::Bloch(Amplitude::Scalar(scalar)) if model.names_spins() => (
                singlet(model, &with_k().read(scalar)?)?,
                "a singlet's Δ is even in k; give a triplet's in Pauli matrices",
            ),
            Self::Bloch(amplitude) => {
                let entries = amplitude.entries([model.size(); 2], &with_k())?;
                let rule = match amplitude {
                    Amplitude::Scalar(_) => {
                        "without spin Δ is odd in k; for a singlet, give the model spin with tb.add_spin"
                    }
                    _ => {
                        "a symmetric matrix needs an odd function, and an antisymmetric one an even function"
                    }
                };
                (between_cells(&entries, model)?, rule)
            }
            Self::Bonds(rows) => (
                on_bonds(rows, model, scope)?,
                "within one site Δ is an antisymmetric matrix",
            ),
        };
        if gap.unmatched(partner).is_some() {
            bail!("fermions need Δ(k) = −Δ(−k)ᵀ, which this breaks: {rule}");
        }
        Ok(gap)
    }
}

/// `function`(k) times iσy, which pairs each orbital with its image under time reversal.
fn singlet(model: &Model, function: &Expression) -> Result<Symbolic> {
    check_element_count(model.size() * function.summands().count())?;
    let basis = model.local_basis(DEFAULT_SYMPREC)?;
    let reversed = |orbital: Function| Function {
        spin: [orbital.spin[1].conj(), -orbital.spin[0].conj()],
        ..orbital
    };
    let only_entry = Entry {
        row: 0,
        column: 0,
        value: function.clone(),
    };
    let waves = between_cells(&[only_entry], model)?;
    let mut gap = Symbolic::default();
    for (site, orbitals) in basis.on_site.iter().enumerate() {
        let block = basis.matrix_between(site, site, true, reversed);
        for (i, j) in iproduct!(0..orbitals.len(), 0..orbitals.len()) {
            if block[(i, j)].norm() <= ROUNDING {
                continue;
            }
            let (from, to) = (orbitals[i], orbitals[j]);
            let shift = fixed::subtract(&basis.cells[from], &basis.cells[to]);
            for (monomial, wave) in waves.terms() {
                let cell = fixed::add(&wave.cell, &shift);
                let amplitude = wave.amplitude * block[(i, j)];
                gap.add(monomial.clone(), Hopping::new(from, to, cell, amplitude));
            }
        }
    }
    Ok(gap)
}

/// Δ from its `rows`. If they hold n×n matrices, a site is n orbitals in a row.
fn on_bonds(rows: &[Row], model: &Model, scope: &Scope) -> Result<Symbolic> {
    let mut block = 1;
    for (index, row) in rows.iter().enumerate() {
        if let Some([size, _]) = row.amplitude.shape().at_item(index)? {
            block = size;
        }
    }
    ensure!(
        model.size().is_multiple_of(block),
        "matrices of {block} rows do not fit the model's {} orbitals",
        model.size()
    );
    let sites = model.size() / block;
    let offsets = Offsets::new(&vec![block; sites]);
    let on_sites = Model::empty(model.dimension, None, vec![[0.0; 3]; sites]);
    let bonds = checked_bonds(rows, &on_sites, true)?;

    let mut gap = Symbolic::default();
    for (index, (row, cells)) in rows.iter().zip(bonds).enumerate() {
        let entries = offsets.entries([row.from, row.to], &row.amplitude, scope);
        let entries = entries.at("amplitude").at_item(index)?;
        for (entry, &cell) in iproduct!(&entries, &cells) {
            for (monomial, number) in entry.value.summands() {
                let term = Hopping::new(entry.row, entry.column, cell, number);
                gap.add(monomial.clone(), term);
                // A block within one site is given whole.
                if row.from != row.to || cell != [0; 3] {
                    gap.add(monomial.clone(), partner(&term));
                }
            }
        }
    }
    Ok(gap)
}

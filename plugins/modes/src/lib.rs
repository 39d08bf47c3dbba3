//! The operations `modes.*`, on `seitz-vibrations`.

mod distortions;
mod input;
mod magnetic;
mod phonons;
mod vibrations;

seitz_sdk::plugin!(modes, tables = seitz_symmetry::TABLES:
    vibrations::Vibrations, phonons::Label, phonons::Neutron, distortions::Decompose, distortions::Distort, magnetic::Magnetic
);

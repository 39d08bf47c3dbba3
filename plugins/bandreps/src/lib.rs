//! The operations `bandreps.*`, on `seitz-band-topology`.

mod analyse;
mod list;
mod text;

seitz_sdk::plugin!(bandreps, tables = seitz_symmetry::TABLES: list::List, list::Induce, list::Kpoints, analyse::Analyse);

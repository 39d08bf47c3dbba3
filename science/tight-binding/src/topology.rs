//! Invariants of bands, and the points where bands touch.
//!
//! [`invariants`], [`loops`] and [`mirror`] rest on the parallel transport of [`wilson`], which needs the open
//! gap that [`gap`] checks, from the places that [`wedge`] finds. [`nodes`] seeks where that gap closes, by the steps of [`touching`], and
//! [`chirality`] gives each node its charge. [`noise`] tells which nodes a rough model only seems to have.

mod chirality;
mod gap;
pub mod invariants;
pub mod loops;
pub mod mirror;
pub mod nodes;
mod noise;
mod plane;
mod survey;
mod touching;
mod wedge;
mod wilson;

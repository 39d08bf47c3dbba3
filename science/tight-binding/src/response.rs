//! Sums over the zone, and what a level does in a field.
//!
//! A response is one formula for a tensor at one k, which implements [`zone::Response`].
//! [`zone::Integrator`] does the rest. [`curvature`] and [`hall`] are the pattern to follow.

pub mod curvature;
pub mod dos;
pub mod edges;
mod fermi;
pub mod hall;
mod reduction;
mod simplex;
pub mod tensor;
pub mod zone;

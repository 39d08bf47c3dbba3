//! Sums over the zone, and what a level does in a field.
//!
//! A response is one formula for a tensor at one k, which implements [`zone::Response`].
//! [`zone::Integrator`] does the rest. [`curvature`] and [`hall`] are the pattern to follow.

pub mod contour;
mod counter;
pub mod curvature;
pub mod dos;
pub mod edges;
mod fermi;
pub mod filling;
pub mod hall;
pub mod optical;
mod panels;
pub(crate) mod reduction;
mod simplex;
mod spin_hall;
pub mod tensor;
pub mod transport;
mod units;
pub mod zone;

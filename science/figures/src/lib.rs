//! Figures as SVG, PNG and PDF: bands, clusters, Brillouin zones, and x–y plots of any table.
//!
//! Each figure is plain SVG with its text as text, so that it can be edited. A PNG or PDF is that SVG, drawn with a font
//! that is built in, so that it is the same on every machine.
//!
//! ```
//! use seitz_figures::{Format, Zone};
//!
//! let lattice = seitz_symmetry::Structure::named("fcc").unwrap().lattice;
//! let zone = Zone { lattice, kpoints: None, weights: None, path: None, wedge: Vec::new(), title: "fcc".into() };
//! assert!(zone.draw()?.file(Format::Svg)?.text().starts_with("<svg"));
//! # Ok::<(), seitz_base::Error>(())
//! ```

#![warn(missing_docs)]

mod axes;
mod bands;
mod bonding;
mod canvas;
mod cell;
mod chains;
mod clusters;
mod colours;
mod contour;
mod figure;
mod frame;
mod histogram;
mod irreps;
mod levels;
mod line_fit;
mod map;
mod maths;
mod painter;
mod path;
mod pdf;
mod response;
mod scene;
mod spectral;
mod view;
mod wilson;
mod xy;
mod zone;

pub use axes::Scale;
pub use bands::{BandOptions, Bands, DensityPanel, Label};
pub use bonding::BondRule;
pub use cell::{CellDrawing, cell};
pub use chains::chains;
pub use clusters::{Panel, clusters};
#[doc(hidden)]
pub use contour::{ContourPlot, ContourPoint};
pub use figure::{Figure, Format};
pub use frame::LegendPlace;
pub use histogram::Histogram;
#[doc(hidden)]
pub use levels::Levels;
pub use line_fit::FittedLine;
pub use map::{Along, HeatMap};
#[doc(hidden)]
pub use response::{TensorCurves, tensor_curves};
pub use spectral::Spectral;
pub use wilson::{wilson, wilson_in};
pub use xy::{Style, Wanted, Xy, XyOptions};
pub use zone::Zone;

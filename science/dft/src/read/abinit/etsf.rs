//! `_GSR.nc` and `_WFK.nc`, whose variables have the names of the ETSF format. NetCDF is either classic or HDF5.

use super::header::Header;
use crate::read::atoms::Magnetism;
use crate::read::netcdf::Classic;
use crate::read::states::{States, Unusable, check_place};
use crate::read::{binary, hdf5};
use crate::{PlaneWaves, Run, WaveFunctions};
use num_complex::Complex64;
use rustc_hash::FxHashMap;
use seitz_base::{Context, Error, LentFile, Result, bail, ensure};
use std::ops::Range;

/// [channel, k, band, spin component, G, real and imaginary part]
const COEFFICIENTS: &str = "coefficients_of_wavefunctions";
/// [k, G, 3]
const VECTORS: &str = "reduced_coordinates_of_plane_waves";

/// The variables that are read whole. Of the axes among them, only the lengths count.
const SMALL: [&str; 19] = [
    "primitive_vectors",
    "reduced_atom_positions",
    "atom_species",
    "atomic_numbers",
    "reduced_symmetry_matrices",
    "reduced_symmetry_translations",
    "symafm",
    "reduced_coordinates_of_kpoints",
    "kpoint_weights",
    "number_of_states",
    "eigenvalues",
    "occupations",
    "nelect",
    "number_of_electrons",
    "fermi_energy",
    "intgden",
    "res2",
    "istwfk",
    "number_of_coefficients",
];
const AXES: [&str; 3] = [
    "number_of_spins",
    "number_of_spinor_components",
    "number_of_components",
];

/// A file in either form of NetCDF.
enum Container {
    Classic(Classic),
    Hdf5(LentFile),
}

/// The small parts of a file.
#[derive(Default)]
struct Contents {
    variables: FxHashMap<&'static str, Vec<f64>>,
    axes: [Option<usize>; 3],
    /// The shapes of [`COEFFICIENTS`] and [`VECTORS`].
    wave_shapes: Option<([usize; 6], [usize; 3])>,
}

impl Container {
    fn contents(&self, context: &Context) -> Result<Contents> {
        let mut contents = Contents::default();
        match self {
            Self::Classic(file) => {
                for name in SMALL {
                    if let Some(shape) = file.shape(name) {
                        let count = shape.iter().fold(1usize, |all, &n| all.saturating_mul(n));
                        contents
                            .variables
                            .insert(name, file.numbers(name, 0..count, context)?);
                    }
                }
                contents.axes = AXES.map(|name| file.axis(name));
                let coefficients = file
                    .shape(COEFFICIENTS)
                    .and_then(|shape| shape.try_into().ok());
                let vectors = file.shape(VECTORS).and_then(|shape| shape.try_into().ok());
                contents.wave_shapes = coefficients.zip(vectors);
            }
            Self::Hdf5(file) => hdf5::with(file, context, |data| {
                for name in SMALL.into_iter().filter(|name| data.has(name)) {
                    contents.variables.insert(name, data.numbers(name)?);
                }
                contents.axes = AXES.map(|name| data.shape(name).ok().map(|[length]| length));
                contents.wave_shapes = data.shape(COEFFICIENTS).ok().zip(data.shape(VECTORS).ok());
                Ok(())
            })?,
        }
        Ok(contents)
    }

    /// Some elements of a large variable, counted with the last index fastest.
    fn numbers(&self, name: &str, range: Range<usize>, context: &Context) -> Result<Vec<f64>> {
        match self {
            Self::Classic(file) => file.numbers(name, range, context),
            Self::Hdf5(file) => hdf5::elements(file, name, range, context),
        }
    }
}

impl Contents {
    fn header(&self) -> Result<Header> {
        let optional = |name: &str| self.variables.get(name).cloned();
        let needed = |name: &str| {
            optional(name).ok_or_else(|| {
                Error::new(format!(
                    "it has no `{name}`, as the _GSR.nc and _WFK.nc of a finished run do"
                ))
            })
        };
        let number = |name: &str| self.variables.get(name)?.first().copied();

        // Each k has room for the largest number of bands.
        let counts = needed("number_of_states")?;
        let rows = |table: Vec<f64>| {
            let room = (table.len() / counts.len().max(1)).max(1);
            let rows = table.chunks(room).zip(&counts);
            rows.map(|(row, &count)| row[..row.len().min(count as usize)].to_vec())
                .collect()
        };
        let [Some(nsppol), Some(nspinor), nspden] = self.axes else {
            bail!("it does not tell how the run treats spin");
        };
        Ok(Header {
            nsppol,
            nspinor,
            nspden: nspden.unwrap_or(nsppol),
            rprimd: needed("primitive_vectors")?,
            xred: needed("reduced_atom_positions")?,
            typat: needed("atom_species")?,
            znucl: needed("atomic_numbers")?,
            symrel: optional("reduced_symmetry_matrices").unwrap_or_default(),
            tnons: optional("reduced_symmetry_translations").unwrap_or_default(),
            symafm: optional("symafm").unwrap_or_default(),
            kpt: needed("reduced_coordinates_of_kpoints")?,
            wtk: optional("kpoint_weights").unwrap_or_default(),
            eigen: rows(needed("eigenvalues")?),
            occ: rows(optional("occupations").unwrap_or_default()),
            nelect: number("nelect").or(number("number_of_electrons")),
            fermie: number("fermi_energy"),
            intgden: optional("intgden"),
        })
    }
}

struct Waves {
    name: String,
    container: Container,
    shape: [usize; 6],
    kpoints: Vec<[f64; 3]>,
    /// By k: the number of plane waves, and a code that is above 1 if they are half of the sphere.
    counts: Vec<f64>,
    istwfk: Vec<f64>,
}

/// A `_GSR.nc` does not say whether its cycle converged, but has the last squared residual.
fn warn_of_residual(residual: f64, context: &Context) {
    /// Converged runs end orders of magnitude below this, whichever tolerance stopped them.
    const LARGE: f64 = 1e-2;
    /// ABINIT writes 10¹⁰⁰ for what it has not computed.
    const UNSET: f64 = 1e99;
    if (LARGE..UNSET).contains(&residual) {
        context.warn(format!(
            "the self-consistent cycle ended with a squared residual of {residual:.1e}, so it may not have converged"
        ));
    }
}

pub fn read(file: &LentFile, context: &Context) -> Result<(Run, Magnetism)> {
    let name = file.name();
    let container = match file.read(0, hdf5::MAGIC.len(), context)? == hdf5::MAGIC {
        true => Container::Hdf5(file.clone()),
        false => Container::Classic(Classic::open(file, context)?),
    };
    let mut contents = container.contents(context)?;
    if let Some(&[residual]) = contents.variables.get("res2").map(Vec::as_slice) {
        warn_of_residual(residual, context);
    }
    let (mut run, magnetism) = contents
        .header()
        .and_then(|header| header.run(context))
        .map_err(|why| Error::new(format!("{name}: {why}")))?;

    if let Some((shape, vectors)) = contents.wave_shapes {
        let [channels, points, bands] = run.energies.shape();
        let waves = Waves {
            name: name.into(),
            container,
            shape,
            kpoints: run.kpoints.clone(),
            counts: contents
                .variables
                .remove("number_of_coefficients")
                .unwrap_or_default(),
            istwfk: contents
                .variables
                .remove("istwfk")
                .unwrap_or(vec![1.0; points]),
        };
        let fits = shape
            == [
                channels,
                points,
                shape[2].max(bands),
                run.spin.components(),
                shape[4],
                2,
            ]
            && vectors == [points, shape[4], 3]
            && [waves.counts.len(), waves.istwfk.len()] == [points; 2];
        run.waves = Some(match fits {
            true => Box::new(waves),
            false => Box::new(Unusable(Error::new(format!(
                "{name}: its wave functions have the shape {shape:?}, which does not fit its bands"
            )))),
        });
    }
    Ok((run, magnetism))
}

impl WaveFunctions for Waves {
    fn at<'a>(
        &'a self,
        channel: usize,
        k: usize,
        context: &Context,
    ) -> Result<Box<dyn PlaneWaves + 'a>> {
        let [channels, points, bands, components, room, _] = self.shape;
        check_place(channel, k, [channels, points])?;
        let count = self.counts[k] as usize;
        ensure!(
            count <= room,
            "{}: its header claims {count} plane waves, but has room for {room}",
            self.name
        );
        let first = 3 * k * room;
        let indices = self
            .container
            .numbers(VECTORS, first..first + 3 * count, context)?;
        let indices: Vec<i32> = indices.iter().map(|&index| index as i32).collect();

        let states = States::new(
            &self.name,
            bands,
            components,
            binary::triples(&indices),
            move |wanted, into, context| {
                for band in wanted {
                    let first = 2 * room * components * ((channel * points + k) * bands + band);
                    let range = first..first + 2 * room * components;
                    let parts = self.container.numbers(COEFFICIENTS, range, context)?;
                    for component in parts.as_chunks().0.chunks(room) {
                        let stored = component.iter().take(count);
                        into.extend(stored.map(|&[re, im]| Complex64::new(re, im)));
                    }
                }
                Ok(())
            },
        )?;
        Ok(Box::new(match self.istwfk[k] > 1.0 {
            true => states.completed(self.kpoints[k])?,
            false => states,
        }))
    }
}

#[test]
fn only_a_large_residual_is_named() {
    for (residual, is_named) in [(5.27, true), (3.8e-13, false), (9.9999999999e99, false)] {
        let context = Context::serial();
        warn_of_residual(residual, &context);
        assert_eq!(!context.warnings().is_empty(), is_named);
    }
}

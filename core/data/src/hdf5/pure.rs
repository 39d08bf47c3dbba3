//! Writing trees to HDF5 files, through `hdf5-pure`, which needs no C library.

use super::datasets;
pub use super::pure_reader::{read, read_part};
use super::tree::{Content, Tree};
use crate::digest::raw_bytes;
use crate::{Result, Value, bail, ensure};
use hdf5_pure::{
    AttrValue, CompoundTypeBuilder, DatasetBuilder, EnumTypeBuilder, FileBuilder, GroupBuilder,
};
use seitz_abi::Elements;
use std::{io::Write, os::unix::fs::FileExt};
use tempfile::NamedTempFile;

/// Fills a `FileBuilder` or a `GroupBuilder`, which have the same methods and no common trait.
macro_rules! fill {
    ($builder:ident, $tree:ident, $lent:ident) => {
        for (name, value) in &$tree.attributes {
            $builder.set_attr(name, AttrValue::String(value.clone()));
        }
        for (name, child) in if let Content::Group(children) = &$tree.content {
            &children[..]
        } else {
            &[]
        } {
            match child.content {
                Content::Group(_) => {
                    let group = $builder.create_group(name);
                    $builder.add_group(fill_group(group, child, $lent)?.finish());
                }
                _ => fill_dataset($builder.create_dataset(name), child, $lent)?,
            }
        }
    };
}

/// hdf5-pure wants to own each dataset's bytes. For a large array it gets zeros, which take no memory while nobody
/// touches them, and the array itself is written in their place.
#[derive(Default)]
struct Lent<'a> {
    arrays: Vec<(std::ops::Range<usize>, &'a [u8])>,
    /// Zeros that were made beforehand, the next one last.
    spares: Vec<Vec<u8>>,
}

impl<'a> Lent<'a> {
    /// Far above the size of any buffer on the way to the file, so that a stand-in is never copied into one.
    const LEAST_BYTES: usize = 1 << 20;

    fn stand_in(&mut self, bytes: &'a [u8]) -> Vec<u8> {
        let zeros = self
            .spares
            .pop_if(|spare| spare.len() == bytes.len())
            .unwrap_or_else(|| vec![0; bytes.len()]);
        self.arrays.push((
            zeros.as_ptr().addr()..zeros.as_ptr().addr() + zeros.len(),
            bytes,
        ));
        zeros
    }
}

/// What [`write_ahead`] leaves for [`write`].
#[derive(Default)]
pub struct Ahead {
    /// For each large array that is in the file, where it lies there and where in memory.
    placed: Vec<(u64, usize)>,
    spares: Vec<Vec<u8>>,
}

struct Output<'a> {
    file: &'a std::fs::File,
    at: u64,
    lent: Lent<'a>,
    placed: Vec<(u64, usize)>,
    only_arrays: bool,
}

impl Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        let addresses = bytes.as_ptr().addr()..bytes.as_ptr().addr() + bytes.len();
        let lent = self
            .lent
            .arrays
            .iter()
            .position(|(stand_in, _)| *stand_in == addresses);
        match lent.map(|at| self.lent.arrays.swap_remove(at).1) {
            Some(array) if !self.placed.contains(&(self.at, array.as_ptr().addr())) => {
                // Claiming the room at once is faster, where the file system can.
                #[cfg(target_os = "linux")]
                rustix::fs::fallocate(
                    self.file,
                    rustix::fs::FallocateFlags::empty(),
                    self.at,
                    array.len() as u64,
                )
                .ok();
                self.file.write_all_at(array, self.at)?;
                self.placed.push((self.at, array.as_ptr().addr()));
            }
            None if !self.only_arrays => self.file.write_all_at(bytes, self.at)?,
            _ => {}
        }
        self.at += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

fn lay_out(
    file: &NamedTempFile,
    root: &Tree,
    Ahead { placed, spares }: Ahead,
    only_arrays: bool,
) -> Result<Ahead> {
    let lent = Lent {
        arrays: Vec::new(),
        spares,
    };
    let mut output = Output {
        file: file.as_file(),
        at: 0,
        lent,
        placed,
        only_arrays,
    };
    let mut builder = FileBuilder::new();
    let lent = &mut output.lent;
    fill!(builder, root, lent);
    // Later the allocator would hand out the first stand-ins again, and have to clear them.
    let spares = lent
        .arrays
        .iter()
        .rev()
        .filter(|_| only_arrays)
        .map(|(_, array)| vec![0; array.len()])
        .collect();
    builder.finish_to(&mut output)?;
    ensure!(
        output.lent.arrays.is_empty(),
        "the HDF5 writer left out an array"
    );
    Ok(Ahead {
        placed: output.placed,
        spares,
    })
}

/// Writes only the large arrays, at the places that they have in the whole file.
pub fn write_ahead(file: &NamedTempFile, root: &Tree) -> Result<Ahead> {
    lay_out(file, root, Ahead::default(), true)
}

/// Writes all but the arrays that were written `ahead`, if their places are still the same.
pub fn write(file: &NamedTempFile, root: &Tree, ahead: Ahead) -> Result<()> {
    lay_out(file, root, ahead, false).map(drop)
}

fn fill_group<'a>(
    mut builder: GroupBuilder,
    tree: &'a Tree,
    lent: &mut Lent<'a>,
) -> Result<GroupBuilder> {
    fill!(builder, tree, lent);
    Ok(builder)
}

fn fill_dataset<'a>(
    dataset: &mut DatasetBuilder,
    tree: &'a Tree,
    lent: &mut Lent<'a>,
) -> Result<()> {
    for (name, value) in &tree.attributes {
        dataset.set_attr(name, AttrValue::String(value.clone()));
    }
    match &tree.content {
        Content::Text(text) => _ = dataset.with_vlen_strings(&[text]).with_shape(&[]),
        Content::Texts(texts) => {
            _ = dataset.with_vlen_strings(&texts.iter().map(String::as_str).collect::<Vec<_>>())
        }
        Content::Bytes(bytes) => _ = dataset.with_u8_data(bytes),
        Content::Numbers(value) => datasets::with_elements(value, |shape, elements| {
            let datatype = match elements {
                Elements::Bool(_) => EnumTypeBuilder::with_base(hdf5_pure::make_i8_type())
                    .value("FALSE", 0)
                    .value("TRUE", 1)
                    .build()?,
                Elements::Int(_) => hdf5_pure::make_i64_type(),
                Elements::Float(_) => hdf5_pure::make_f64_type(),
                Elements::Complex(_) => CompoundTypeBuilder::new()
                    .f64_field("r")
                    .f64_field("i")
                    .build()?,
            };
            let shape: Vec<_> = shape.iter().map(|&length| length as u64).collect();
            let bytes = match value {
                Value::Array(array) if raw_bytes(elements).len() >= Lent::LEAST_BYTES => {
                    lent.stand_in(raw_bytes(&array.elements))
                }
                _ => raw_bytes(elements).to_vec(),
            };
            dataset
                .with_raw_data(datatype, bytes, shape.iter().product())
                .with_shape(&shape);
            Ok(())
        })?,
        Content::Group(_) | Content::Unreadable(_) => bail!("this is not a dataset"),
    }
    Ok(())
}

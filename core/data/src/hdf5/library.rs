//! Trees in HDF5 files, through the C library.

use super::datasets;
use super::tree::{Content, Tree};
use crate::{Result, bail, ensure};
use hdf5::types::{FixedAscii, FixedUnicode, TypeDescriptor, VarLenAscii, VarLenUnicode};
use hdf5::{Container, Dataset, File, Group, H5Type, Location};
use seitz_abi::Elements;
use std::path::Path;

/// Longer than any attribute that seitz writes.
const LONGEST_FIXED_TEXT: usize = 1024;

/// A complex number as h5py stores it.
#[derive(H5Type, Clone, Copy)]
#[repr(C)]
struct Complex {
    r: f64,
    i: f64,
}

/// The library lays a file out only as it writes it, so nothing is written ahead.
#[derive(Default)]
pub struct Ahead {}

pub fn write_ahead(_: &tempfile::NamedTempFile, _: &Tree) -> Result<Ahead> {
    Ok(Ahead {})
}

pub fn write(file: &tempfile::NamedTempFile, root: &Tree, _: Ahead) -> Result<()> {
    // The 1.10 format checksums its metadata, and holds groups of any size.
    let file = File::with_options()
        .with_fapl(|access| access.libver_v110())
        .create(file.path())?;
    fill_group(&file, root)?;
    Ok(file.close()?)
}

fn unicode(text: &str) -> Result<VarLenUnicode> {
    Ok(text.parse()?)
}

fn set_attributes(location: &Location, tree: &Tree) -> Result<()> {
    for (name, value) in &tree.attributes {
        location
            .new_attr::<VarLenUnicode>()
            .create(name.as_str())?
            .write_scalar(&unicode(value)?)?;
    }
    Ok(())
}

fn create<T: H5Type>(
    group: &Group,
    name: &str,
    shape: &[usize],
    elements: &[T],
) -> Result<Dataset> {
    let dataset = group.new_dataset::<T>().shape(shape).create(name)?;
    dataset.write_raw(elements)?;
    Ok(dataset)
}

fn fill_group(group: &Group, tree: &Tree) -> Result<()> {
    set_attributes(group, tree)?;
    let Content::Group(children) = &tree.content else {
        bail!("a dataset is not a group")
    };
    for (name, child) in children {
        let dataset = match &child.content {
            Content::Group(_) => {
                fill_group(&group.create_group(name)?, child)?;
                continue;
            }
            Content::Text(text) => create(group, name, &[], &[unicode(text)?])?,
            Content::Texts(all) => create(
                group,
                name,
                &[all.len()],
                &all.iter()
                    .map(|text| unicode(text))
                    .collect::<Result<Vec<_>>>()?,
            )?,
            Content::Unreadable(why) => bail!("{why}"),
            Content::Bytes(bytes) => create(group, name, &[bytes.len()], bytes)?,
            Content::Numbers(value) => {
                datasets::with_elements(value, |shape, elements| match elements {
                    Elements::Bool(all) => create(group, name, shape, all),
                    Elements::Int(all) => create(group, name, shape, all),
                    Elements::Float(all) => create(group, name, shape, all),
                    Elements::Complex(all) => create(
                        group,
                        name,
                        shape,
                        &all.iter()
                            .map(|&[r, i]| Complex { r, i })
                            .collect::<Vec<_>>(),
                    ),
                })?
            }
        };
        set_attributes(&dataset, child)?;
    }
    Ok(())
}

pub fn read(path: &Path) -> Result<Tree> {
    let file = File::open(path)?;
    read_group(&file, 1)
}

/// One dataset, without reading the rest of the file.
pub fn read_part(path: &Path, name: &str) -> Result<Tree> {
    read_dataset(&File::open(path)?.dataset(name)?)
}

/// `None` unless the container holds text.
fn read_texts(container: &Container) -> Result<Option<Vec<String>>> {
    fn all<T: H5Type + AsRef<[u8]>>(container: &Container) -> Result<Option<Vec<String>>> {
        Ok(Some(
            container
                .read_raw::<T>()?
                .iter()
                .map(|text| String::from_utf8_lossy(text.as_ref()).into())
                .collect(),
        ))
    }
    match container.dtype()?.to_descriptor()? {
        TypeDescriptor::VarLenUnicode => all::<VarLenUnicode>(container),
        TypeDescriptor::VarLenAscii => all::<VarLenAscii>(container),
        TypeDescriptor::FixedUnicode(..=LONGEST_FIXED_TEXT) => {
            all::<FixedUnicode<LONGEST_FIXED_TEXT>>(container)
        }
        TypeDescriptor::FixedAscii(..=LONGEST_FIXED_TEXT) => {
            all::<FixedAscii<LONGEST_FIXED_TEXT>>(container)
        }
        _ => Ok(None),
    }
}

fn read_attributes(location: &Location) -> Result<Vec<(String, String)>> {
    let mut attributes = Vec::new();
    for name in location.attr_names()? {
        let attribute = location.attr(&name)?;
        attributes.extend(
            read_texts(&attribute)?
                .and_then(|mut texts| texts.pop())
                .map(|text| (name, text)),
        );
    }
    Ok(attributes)
}

fn read_group(group: &Group, depth: usize) -> Result<Tree> {
    ensure!(
        depth <= datasets::MAX_GROUP_DEPTH,
        "its groups are nested too deep"
    );
    let mut children = Vec::new();
    for name in group.member_names()? {
        let dataset = || read_dataset(&group.dataset(&name)?);
        let child = match group.loc_type_by_name(&name) {
            Ok(hdf5::LocationType::Group) => {
                read_group(&group.group(&name)?, depth + 1).map_err(|error| error.at(&name))?
            }
            _ => dataset().unwrap_or_else(Tree::unreadable),
        };
        children.push((name.clone(), child));
    }
    Ok(Tree {
        attributes: read_attributes(group)?,
        content: Content::Group(children),
    })
}

fn read_dataset(dataset: &Dataset) -> Result<Tree> {
    let shape = dataset.shape();
    let numbers = |elements| datasets::numbers(shape.clone(), elements).map(Content::Numbers);
    let content = match (read_texts(dataset)?, dataset.dtype()?.to_descriptor()?) {
        (Some(texts), _) => datasets::texts(&shape, texts)?,
        (_, TypeDescriptor::Unsigned(hdf5::types::IntSize::U1)) if shape.len() == 1 => {
            Content::Bytes(dataset.read_raw()?)
        }
        (_, TypeDescriptor::Unsigned(hdf5::types::IntSize::U8)) => {
            Content::Numbers(datasets::unsigned(shape, dataset.read_raw()?)?)
        }
        (_, TypeDescriptor::Integer(_) | TypeDescriptor::Unsigned(_)) => {
            numbers(Elements::Int(dataset.read_raw()?.into()))?
        }
        (_, TypeDescriptor::Float(_)) => numbers(Elements::Float(dataset.read_raw()?.into()))?,
        (_, TypeDescriptor::Boolean) => numbers(Elements::Bool(dataset.read_raw()?.into()))?,
        (_, TypeDescriptor::Compound(parts))
            if parts.fields.iter().map(|part| &part.name).eq(["r", "i"]) =>
        {
            numbers(Elements::Complex(
                dataset
                    .read_raw::<Complex>()?
                    .into_iter()
                    .map(|z| [z.r, z.i])
                    .collect(),
            ))?
        }
        (_, other) => bail!("seitz has no values of the HDF5 type {other}"),
    };
    Ok(Tree {
        attributes: read_attributes(dataset)?,
        content,
    })
}

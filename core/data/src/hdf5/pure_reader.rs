//! Reading trees from HDF5 files, through `hdf5-pure`.

use super::datasets;
use super::tree::{Content, Tree};
use crate::{Error, Result, bail, ensure};
use hdf5_pure::{
    AttrValue, CompoundMember, DType, Dataset, Datatype, DatatypeByteOrder, File, Group,
};
use seitz_abi::Elements;
use std::{collections::HashMap, path::Path};

pub fn read(path: &Path) -> Result<Tree> {
    let whole = |bytes: Vec<u8>| {
        let mut room = Room {
            bytes: bytes.len() as u64,
            depth: 0,
            is_incomplete: false,
        };
        let tree = read_group(&File::from_bytes(bytes)?.root(), &mut room);
        Ok::<_, Error>((tree, room.is_incomplete))
    };
    let (tree, is_incomplete) = whole(std::fs::read(path)?)?;
    if tree.is_ok() && !is_incomplete {
        return tree;
    }
    let mut bytes = std::fs::read(path)?;
    let links = drop_soft_links(&mut bytes);
    let mut tree = if links > 0 { whole(bytes)?.0? } else { tree? };
    if let (Content::Group(children), 1..) = (&mut tree.content, links) {
        let why = Error::new(format!(
            "the file has {links}, and seitz does not follow them"
        ));
        children.push(("soft links".into(), Tree::unreadable(why)));
    }
    Ok(tree)
}

/// Takes the soft links out of the groups of a file in HDF5's first format, as h5py writes it, and counts them.
/// hdf5-pure cannot list a group that has one. See "Symbol Table Nodes" in the HDF5 file format specification.
fn drop_soft_links(file: &mut [u8]) -> usize {
    const SIGNATURE: &[u8] = b"SNOD\x01\x00";
    const ENTRY_BYTES: usize = 40;
    /// After the name's offset: no address, and the cache type of a symbolic link.
    const SOFT_LINK: &[u8] = b"\xff\xff\xff\xff\xff\xff\xff\xff\x02\0\0\0";
    let mut dropped = 0;
    for start in 0..file.len().saturating_sub(SIGNATURE.len() + 2) {
        if !file[start..].starts_with(SIGNATURE) {
            continue;
        }
        let (count, rest) = file[start + SIGNATURE.len()..].split_at_mut(2);
        let listed = usize::from(u16::from_le_bytes([count[0], count[1]]));
        let Some(entries) = rest.get_mut(..listed * ENTRY_BYTES) else {
            continue;
        };
        let kept: Vec<_> = entries
            .chunks(ENTRY_BYTES)
            .filter(|entry| !entry[8..].starts_with(SOFT_LINK))
            .collect();
        dropped += listed - kept.len();
        count.copy_from_slice(&(kept.len() as u16).to_le_bytes());
        let kept = kept.concat();
        entries[..kept.len()].copy_from_slice(&kept);
    }
    dropped
}

/// One dataset, without reading the rest of the file.
pub fn read_part(path: &Path, name: &str) -> Result<Tree> {
    read_dataset(
        &File::open_streaming(path)?.dataset(name)?,
        path.metadata()?.len(),
    )
}

/// Bounds that keep a damaged file from exhausting memory or the stack.
struct Room {
    bytes: u64,
    depth: usize,
    /// Whether a group could not be listed.
    is_incomplete: bool,
}

fn texts(attributes: HashMap<String, AttrValue>) -> Vec<(String, String)> {
    let text = |(name, value): (String, AttrValue)| Some((name, value.as_str()?.to_string()));
    attributes.into_iter().filter_map(text).collect()
}

fn read_group(group: &Group, room: &mut Room) -> Result<Tree> {
    room.depth += 1;
    ensure!(
        room.depth <= datasets::MAX_GROUP_DEPTH,
        "its groups are nested too deep"
    );
    let mut children = Vec::new();
    for name in group.datasets()? {
        let read = || read_dataset(&group.dataset(&name)?, room.bytes);
        children.push((name.clone(), read().unwrap_or_else(Tree::unreadable)));
    }
    for name in group.groups()? {
        let inner = group.group(&name)?;
        let child = match inner.datasets() {
            Ok(_) => read_group(&inner, room).map_err(|error| error.at(&name))?,
            Err(why) => {
                room.is_incomplete = true;
                Tree::unreadable(why.into())
            }
        };
        children.push((name, child));
    }
    room.depth -= 1;
    Ok(Tree {
        attributes: texts(group.attrs()?),
        content: Content::Group(children),
    })
}

fn read_dataset(dataset: &Dataset, file_bytes: u64) -> Result<Tree> {
    /// The most that deflate compresses by.
    const COMPRESSION: u64 = 1100;
    let shape = dataset.shape()?;
    let size = shape
        .iter()
        .try_fold(1u64, |size, &length| size.checked_mul(length));
    ensure!(
        size.is_some_and(|size| size / COMPRESSION <= file_bytes),
        "the dataset is larger than its file"
    );
    let shape: Vec<_> = shape.into_iter().map(|length| length as usize).collect();
    let numbers = |elements| datasets::numbers(shape.clone(), elements).map(Content::Numbers);
    let content = match dataset.dtype()? {
        DType::String | DType::VariableLengthString => {
            datasets::texts(&shape, dataset.read_string()?)?
        }
        DType::U8 if shape.len() == 1 => Content::Bytes(dataset.read_u8()?),
        DType::F32 | DType::F64 => numbers(Elements::Float(dataset.read_f64()?.into()))?,
        DType::U64 => Content::Numbers(datasets::unsigned(shape, dataset.read_u64()?)?),
        DType::I8 | DType::I16 | DType::I32 | DType::I64 | DType::U8 | DType::U16 | DType::U32 => {
            numbers(Elements::Int(dataset.read_i64()?.into()))?
        }
        DType::Enum(names) if names == ["FALSE", "TRUE"] => numbers(Elements::Bool(
            dataset
                .read_raw()?
                .into_iter()
                .map(|byte| byte != 0)
                .collect(),
        ))?,
        _ if let Datatype::Compound { size, members } = dataset.datatype()?
            && let [real, imaginary] = &members[..]
            && [&real.name, &imaginary.name] == ["r", "i"]
            && size > 0 =>
        {
            let raw = dataset.read_raw()?;
            let pair = |bytes: &[u8]| Ok([float(bytes, real)?, float(bytes, imaginary)?]);
            numbers(Elements::Complex(
                raw.chunks_exact(size as usize)
                    .map(pair)
                    .collect::<Result<_>>()?,
            ))?
        }
        other => bail!("seitz has no values of the HDF5 type {other:?}"),
    };
    Ok(Tree {
        attributes: texts(dataset.attrs()?),
        content,
    })
}

/// A member of one element of a compound, in either precision and either byte order.
fn float(element: &[u8], member: &CompoundMember) -> Result<f64> {
    use DatatypeByteOrder::{BigEndian, LittleEndian};
    let bytes = element
        .get(member.byte_offset as usize..)
        .unwrap_or_default();
    let number = match &member.datatype {
        Datatype::FloatingPoint {
            size, byte_order, ..
        } => match (size, byte_order) {
            (8, LittleEndian) => bytes.first_chunk().map(|bytes| f64::from_le_bytes(*bytes)),
            (8, BigEndian) => bytes.first_chunk().map(|bytes| f64::from_be_bytes(*bytes)),
            (4, LittleEndian) => bytes
                .first_chunk()
                .map(|bytes| f32::from_le_bytes(*bytes).into()),
            (4, BigEndian) => bytes
                .first_chunk()
                .map(|bytes| f32::from_be_bytes(*bytes).into()),
            _ => None,
        },
        _ => None,
    };
    number
        .ok_or_else(|| Error::new("the parts of a complex number must be floats of 32 or 64 bits"))
}

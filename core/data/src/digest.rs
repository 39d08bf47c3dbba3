//! Hashes of content. The byte sequence hashed here is part of store format 1.

use crate::Value;
use seitz_abi::Elements;
use std::fmt;

/// The first 128 bits of a BLAKE3 hash.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Digest(pub [u8; 16]);

/// BLAKE3 is fast on long runs of bytes only, so short pieces are gathered first.
const GATHERED_BYTES: usize = 1 << 16;

struct Hasher {
    state: blake3::Hasher,
    gathered: Vec<u8>,
    file_names: bool,
}

impl Digest {
    /// Of a value, leaving out the names of files.
    pub fn of(value: &Value) -> Self {
        Self::hash(value, false)
    }

    /// Of every bit of a value.
    pub fn of_all(value: &Value) -> Self {
        Self::hash(value, true)
    }

    pub fn of_digests(digests: impl IntoIterator<Item = Digest>) -> Self {
        Self::shorten(blake3::hash(
            digests
                .into_iter()
                .map(|digest| digest.0)
                .collect::<Vec<_>>()
                .as_flattened(),
        ))
    }

    fn hash(value: &Value, file_names: bool) -> Self {
        let mut hasher = Hasher {
            state: blake3::Hasher::new(),
            gathered: Vec::with_capacity(64),
            file_names,
        };
        hasher.value(value);
        Self::shorten(hasher.state.update(&hasher.gathered).finalize())
    }

    fn shorten(hash: blake3::Hash) -> Self {
        Self(std::array::from_fn(|index| hash.as_bytes()[index]))
    }

    pub fn parse(hex: &str) -> Option<Self> {
        u128::from_str_radix(hex, 16)
            .ok()
            .filter(|_| hex.len() == 32)
            .map(|number| Self(number.to_be_bytes()))
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{:032x}", u128::from_be_bytes(self.0))
    }
}

impl Hasher {
    /// A tag, a length and that many bytes, so that no two values give one sequence.
    fn piece(&mut self, tag: u8, length: usize, bytes: &[u8]) {
        self.gathered.push(tag);
        self.gathered.extend((length as u64).to_le_bytes());
        if self.gathered.len() + bytes.len() > GATHERED_BYTES {
            self.state.update(&self.gathered).update(bytes);
            self.gathered.clear();
        } else {
            self.gathered.extend(bytes);
        }
    }

    fn bytes(&mut self, tag: u8, bytes: &[u8]) {
        self.piece(tag, bytes.len(), bytes);
    }

    fn value(&mut self, value: &Value) {
        match value {
            Value::Null => self.bytes(b'0', &[]),
            Value::Bool(truth) => self.bytes(b'b', &[*truth as u8]),
            Value::Int(number) => self.bytes(b'i', &number.to_le_bytes()),
            Value::Float(number) => self.bytes(b'f', &number.to_le_bytes()),
            Value::Complex(parts) => self.bytes(b'c', bytemuck::bytes_of(parts)),
            Value::Decimal(digits) => self.bytes(b'd', digits.as_bytes()),
            Value::Text(text) => self.bytes(b't', text.as_bytes()),
            Value::Array(array) => {
                array
                    .shape
                    .iter()
                    .for_each(|&length| self.piece(b'a', length, &[]));
                let tag = match array.elements {
                    Elements::Bool(_) => b'B',
                    Elements::Int(_) => b'I',
                    Elements::Float(_) => b'F',
                    Elements::Complex(_) => b'C',
                };
                self.bytes(tag, raw_bytes(&array.elements));
            }
            Value::List(items) => {
                self.piece(b'l', items.len(), &[]);
                items.iter().for_each(|item| self.value(item));
            }
            Value::Record(fields) | Value::Table(fields) => {
                self.piece(
                    if matches!(value, Value::Table(_)) {
                        b'T'
                    } else {
                        b'R'
                    },
                    fields.len(),
                    &[],
                );
                for field in fields.iter() {
                    self.bytes(b'n', field.name.as_bytes());
                    self.value(&field.value);
                }
            }
            Value::File(file) => {
                self.bytes(
                    b'N',
                    if self.file_names {
                        file.name.as_bytes()
                    } else {
                        &[]
                    },
                );
                self.bytes(b'D', &file.bytes);
            }
        }
    }
}

const _: () = assert!(
    cfg!(target_endian = "little"),
    "buffers are hashed and stored as they lie in memory"
);

pub fn raw_bytes(elements: &Elements) -> &[u8] {
    match elements {
        Elements::Bool(all) => bytemuck::cast_slice(all),
        Elements::Int(all) => bytemuck::cast_slice(all),
        Elements::Float(all) => bytemuck::cast_slice(all),
        Elements::Complex(all) => bytemuck::cast_slice(all),
    }
}

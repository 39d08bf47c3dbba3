//! Values through a pipe, between seitz and a Python worker. Each is a tag, a length and its content.

use crate::digest::raw_bytes;
use crate::{Error, Result, Value, bail, ensure};
use seitz_abi::Elements;

/// Raised whenever the encoding or the worker's messages change.
pub const VERSION: i64 = 1;
/// The bytes before a message, which hold its length.
pub const HEADER_BYTES: usize = 8;

/// A value with its header.
pub fn encode(value: &Value) -> Vec<u8> {
    let mut message = vec![0; HEADER_BYTES];
    write(value, &mut message);
    let length = (message.len() - HEADER_BYTES) as u64;
    message[..HEADER_BYTES].copy_from_slice(&length.to_le_bytes());
    message
}

fn head(out: &mut Vec<u8>, tag: u8, length: usize) {
    out.push(tag);
    out.extend((length as u64).to_le_bytes());
}

fn piece(out: &mut Vec<u8>, tag: u8, bytes: &[u8]) {
    head(out, tag, bytes.len());
    out.extend(bytes);
}

fn write(value: &Value, out: &mut Vec<u8>) {
    match value {
        Value::Null => head(out, b'0', 0),
        Value::Bool(truth) => head(out, b'b', usize::from(*truth)),
        Value::Int(number) => piece(out, b'i', &number.to_le_bytes()),
        Value::Float(number) => piece(out, b'f', &number.to_le_bytes()),
        Value::Complex(parts) => piece(out, b'c', bytemuck::bytes_of(parts)),
        Value::Decimal(digits) => piece(out, b'd', digits.as_bytes()),
        Value::Text(text) => piece(out, b't', text.as_bytes()),
        Value::Array(array) => {
            piece(out, b'a', bytemuck::cast_slice(&array.shape));
            let tag = match array.elements {
                Elements::Bool(_) => b'B',
                Elements::Int(_) => b'I',
                Elements::Float(_) => b'F',
                Elements::Complex(_) => b'C',
            };
            piece(out, tag, raw_bytes(&array.elements));
        }
        Value::List(items) => {
            head(out, b'l', items.len());
            items.iter().for_each(|item| write(item, out));
        }
        Value::Record(fields) | Value::Table(fields) => {
            head(
                out,
                if matches!(value, Value::Table(_)) {
                    b'T'
                } else {
                    b'R'
                },
                fields.len(),
            );
            for field in fields.iter() {
                piece(out, b't', field.name.as_bytes());
                write(&field.value, out);
            }
        }
        Value::File(file) => {
            piece(out, b'N', file.name.as_bytes());
            piece(out, b'D', &file.bytes);
        }
    }
}

/// The value of a message without its header.
pub fn decode(message: &[u8]) -> Result<Value> {
    Reader(message).value()
}

struct Reader<'a>(&'a [u8]);

fn garbled() -> Error {
    Error::new("a message between seitz and its Python worker is garbled")
}

impl<'a> Reader<'a> {
    fn bytes(&mut self, length: usize) -> Result<&'a [u8]> {
        self.0.split_off(..length).ok_or_else(garbled)
    }

    fn head(&mut self) -> Result<(u8, usize)> {
        let tag = self.bytes(1)?[0];
        Ok((tag, u64::from_le_bytes(self.bytes(8)?.try_into()?) as usize))
    }

    fn piece(&mut self) -> Result<(u8, &'a [u8])> {
        let (tag, length) = self.head()?;
        Ok((tag, self.bytes(length)?))
    }

    fn value(&mut self) -> Result<Value> {
        let (tag, length) = self.head()?;
        Ok(match tag {
            b'0' => Value::Null,
            b'b' => Value::Bool(length > 0),
            b'i' => Value::Int(i64::from_le_bytes(self.bytes(length)?.try_into()?)),
            b'f' => Value::Float(f64::from_le_bytes(self.bytes(length)?.try_into()?)),
            b'c' => Value::Complex(
                bytemuck::try_pod_read_unaligned(self.bytes(length)?).map_err(|_| garbled())?,
            ),
            b'd' => Value::Decimal(str::from_utf8(self.bytes(length)?)?.into()),
            b't' => Value::text(str::from_utf8(self.bytes(length)?)?),
            b'a' => {
                let shape: Vec<usize> = bytemuck::pod_collect_to_vec(self.bytes(length)?);
                let elements = match self.piece()? {
                    (b'B', bytes) => Elements::Bool(bytes.iter().map(|byte| *byte != 0).collect()),
                    (b'I', bytes) => Elements::Int(bytemuck::pod_collect_to_vec(bytes).into()),
                    (b'F', bytes) => Elements::Float(bytemuck::pod_collect_to_vec(bytes).into()),
                    (_, bytes) => Elements::Complex(bytemuck::pod_collect_to_vec(bytes).into()),
                };
                let size = shape.iter().product::<usize>();
                ensure!(elements.slice(size..size).is_some(), "{}", garbled());
                Value::array(shape, elements)
            }
            b'l' => Value::list(
                (0..length)
                    .map(|_| self.value())
                    .collect::<Result<Vec<_>>>()?,
            ),
            b'R' | b'T' => {
                let field = |_| Ok((str::from_utf8(self.piece()?.1)?, self.value()?));
                let fields = (0..length).map(field).collect::<Result<Vec<_>>>()?;
                if tag == b'T' {
                    Value::table(fields)
                } else {
                    Value::record(fields)
                }
            }
            b'N' => Value::file(
                str::from_utf8(self.bytes(length)?)?,
                self.piece()?.1.to_vec(),
            ),
            _ => bail!("{}", garbled()),
        })
    }
}

#[test]
fn every_kind_of_value_survives_the_wire() {
    use seitz_signature::pack;
    let scalars = [
        Value::Bool(true),
        Value::Int(-1),
        Value::Float(0.5),
        Value::Complex([1.0, -2.0]),
    ];
    let arrays = scalars
        .clone()
        .map(|scalar| pack(vec![pack(vec![scalar; 2]); 3]));
    let row = Value::record([
        ("Γ", Value::text("é")),
        ("file", Value::file("a", vec![0, 255])),
    ]);
    let others = [
        Value::Null,
        Value::Decimal("1/4".into()),
        pack(vec![row.clone(); 2]),
        row,
    ];
    let whole = Value::list(scalars.into_iter().chain(arrays).chain(others));
    let message = encode(&whole);
    assert_eq!(decode(&message[HEADER_BYTES..]), Ok(whole));
    assert!(decode(&message[HEADER_BYTES..message.len() - 1]).is_err());
}

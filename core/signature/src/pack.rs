//! Lists in their most compact form, so that equal content has one representation.

use seitz_abi::{Elements, Value};

/// An array if the items are numbers, or arrays, of one type and shape; a table if they are records with the same
/// fields; otherwise a list.
pub fn pack(items: Vec<Value>) -> Value {
    stacked(&items)
        .or_else(|| tabulated(&items))
        .unwrap_or_else(|| Value::list(items))
}

/// The elements of scalars or arrays of one type, end to end.
pub fn concatenate(items: &[Value]) -> Option<Elements> {
    macro_rules! all {
        ($variant:ident) => {{
            let mut all = Vec::with_capacity(items.len());
            for item in items {
                match item {
                    Value::$variant(scalar) => all.push(*scalar),
                    Value::Array(array) => match &array.elements {
                        Elements::$variant(some) => all.extend_from_slice(some),
                        _ => return None,
                    },
                    _ => return None,
                }
            }
            Some(Elements::$variant(all.into()))
        }};
    }
    let first = items.first()?;
    match (
        first,
        if let Value::Array(array) = first {
            Some(&array.elements)
        } else {
            None
        },
    ) {
        (Value::Bool(_), _) | (_, Some(Elements::Bool(_))) => all!(Bool),
        (Value::Int(_), _) | (_, Some(Elements::Int(_))) => all!(Int),
        (Value::Float(_), _) | (_, Some(Elements::Float(_))) => all!(Float),
        (Value::Complex(_), _) | (_, Some(Elements::Complex(_))) => all!(Complex),
        _ => None,
    }
}

/// An array's shape; that of anything else is empty.
pub fn shape(value: &Value) -> &[usize] {
    if let Value::Array(array) = value {
        &array.shape
    } else {
        &[]
    }
}

/// As an array with one more axis, if they are numbers or arrays of one type and shape.
pub fn stacked(items: &[Value]) -> Option<Value> {
    let inner = shape(items.first()?);
    // `==` would call memcmp, which is many times slower on the dangling pointer of an empty slice.
    let elements = items
        .iter()
        .all(|item| shape(item).iter().eq(inner))
        .then(|| concatenate(items))??;
    Some(Value::array([&[items.len()], inner].concat(), elements))
}

fn tabulated(items: &[Value]) -> Option<Value> {
    let first = items.first()?.fields();
    let alike = |item: &Value| matches!(item, Value::Record(fields) if fields.iter().map(|f| &f.name).eq(first.iter().map(|f| &f.name)));
    let column = |at: usize| {
        pack(
            items
                .iter()
                .map(|item| item.fields()[at].value.clone())
                .collect(),
        )
    };
    (!first.is_empty() && items.iter().all(alike)).then(|| {
        Value::table(
            first
                .iter()
                .enumerate()
                .map(|(at, field)| (field.name.clone(), column(at))),
        )
    })
}

#[test]
fn packing_keeps_every_item() {
    let row = |n: i64| {
        Value::record([
            ("n", Value::Int(n)),
            ("v", pack(vec![Value::Float(n as f64); n as usize])),
        ])
    };
    for items in [
        vec![row(1), row(2)],
        vec![row(2), row(2)],
        vec![Value::Int(1), Value::Null],
        vec![],
    ] {
        assert_eq!(pack(items.clone()).items().collect::<Vec<_>>(), items);
    }
}

//! Values in error messages.

use seitz_abi::Value;

/// A value on one line, cut short if it is long.
pub fn brief(value: &Value) -> String {
    const ROOM: usize = 72;
    fn write(value: &Value, out: &mut String) {
        match value {
            Value::Null => out.push_str("null"),
            Value::Bool(truth) => out.push_str(&truth.to_string()),
            Value::Int(number) => out.push_str(&number.to_string()),
            Value::Float(number) => out.push_str(format!("{number:?}").trim_end_matches(".0")),
            Value::Complex([re, im]) => out.push_str(&format!("{re}{im:+}i")),
            Value::Decimal(_) | Value::Text(_) => {
                let text = crate::typed::text_of(value).unwrap_or_default();
                out.extend(text.chars().take(ROOM + 1).map(visible))
            }
            Value::File(file) => out.push_str(&format!("file {}", file.name)),
            Value::Record(fields) => {
                out.push('{');
                for (index, field) in fields.iter().enumerate() {
                    out.push_str(&format!(
                        "{}{}: ",
                        if index > 0 { ", " } else { "" },
                        field.name
                    ));
                    write(&field.value, out);
                }
                out.push('}');
            }
            _ => {
                out.push('[');
                for (index, item) in value.items().enumerate() {
                    if out.len() > 4 * ROOM {
                        break;
                    }
                    out.push_str(if index > 0 { ", " } else { "" });
                    write(&item, out);
                }
                out.push(']');
            }
        }
    }
    fn visible(character: char) -> char {
        if character.is_control() {
            ' '
        } else {
            character
        }
    }
    let mut text = String::new();
    write(value, &mut text);
    if text.chars().count() > ROOM {
        text.chars().take(ROOM - 1).chain(['…']).collect()
    } else {
        text
    }
}

//! Text files as people save them.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

/// Decodes UTF-8 or UTF-16, with or without a byte order mark, or else Windows-1252. Every line ends in `\n`.
pub fn decode_text(bytes: &[u8]) -> String {
    // Without a mark, UTF-16 shows in the zero byte beside each ASCII character.
    let unmarked = match bytes {
        [1..=255, 0, _, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=255, 0, ..] => Some((UTF_16BE, 0)),
        _ => None,
    };
    let text = match (Encoding::for_bom(bytes).or(unmarked), str::from_utf8(bytes)) {
        (Some((encoding, mark)), _) => encoding.decode_without_bom_handling(&bytes[mark..]).0,
        (None, Ok(text)) => text.into(),
        (None, Err(_)) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
    };
    // Old Windows tools end a file with Ctrl-Z.
    let text = text
        .trim_start_matches('\u{feff}')
        .trim_end_matches('\u{1a}');
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.into()
    }
}

/// As [`decode_text`], without a copy if the text is plain already.
pub fn decoded(bytes: Cow<[u8]>) -> Cow<str> {
    let is_plain = |text: &str| {
        !text.as_bytes().contains(&b'\r')
            && !text.starts_with('\u{feff}')
            && !text.ends_with('\u{1a}')
            && !text.bytes().take(2).any(|byte| byte == 0)
    };
    let text = match bytes {
        Cow::Borrowed(bytes) => str::from_utf8(bytes)
            .map(Cow::from)
            .map_err(|_| decode_text(bytes)),
        Cow::Owned(bytes) => String::from_utf8(bytes)
            .map(Cow::from)
            .map_err(|other| decode_text(other.as_bytes())),
    };
    text.map_or_else(Cow::from, |text| {
        if is_plain(&text) {
            text
        } else {
            decode_text(text.as_bytes()).into()
        }
    })
}

#[test]
fn every_encoding_gives_the_same_text() {
    let utf16 = |text: &str| {
        text.encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>()
    };
    let big_endian = "\u{feff}a Å\rb"
        .encode_utf16()
        .flat_map(u16::to_be_bytes)
        .collect();
    let saved = [
        b"a \xc5\r\nb".to_vec(),
        "\u{feff}a Å\nb".into(),
        utf16("\u{feff}a Å\r\nb"),
        utf16("a Å\nb"),
        big_endian,
    ];
    for bytes in saved {
        assert_eq!(decode_text(&bytes), "a Å\nb");
    }
}

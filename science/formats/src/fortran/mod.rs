//! Text as Fortran writes and reads it.
//!
//! [`number`] reads one word, [`Reader`] reads a stream of numbers, and `Namelist` reads
//! `&name key = value /`. All three spell numbers alike.

mod namelist;
mod reader;

pub(crate) use namelist::Namelist;
pub use reader::Reader;

/// The number that a whole word spells. It may be infinite or NaN.
///
/// The minus sign may also be `−`, which word processors put in its place.
pub fn number(word: &str) -> Option<f64> {
    if word.contains('−') {
        return number(&word.replace('−', "-"));
    }
    let (value, length) = leading_number(word.as_bytes())?;
    (length == word.len()).then_some(value)
}

/// A logical value: an optional point, T or F, and any letters.
pub fn logical(word: &str) -> Option<bool> {
    match word.trim_start_matches('.').chars().next()? {
        't' | 'T' => Some(true),
        'f' | 'F' => Some(false),
        _ => None,
    }
}

/// The number with which `text` begins, and its length.
///
/// Fortran has two exponents of its own. It writes `1D-5` in double precision, and it leaves the
/// letter out of an exponent of three digits, as in `0.1-100`.
fn leading_number(text: &[u8]) -> Option<(f64, usize)> {
    let (value, length) = fast_float2::parse_partial::<f64, _>(text).ok()?;
    let (mantissa, rest) = text.split_at(length);

    let letter = usize::from(matches!(rest.first(), Some(b'd' | b'D')));
    let sign = usize::from(matches!(rest.get(letter), Some(b'+' | b'-')));
    let digits = rest[letter + sign..]
        .iter()
        .take_while(|byte| byte.is_ascii_digit())
        .count();
    let end = letter + sign + digits;

    // In `1.5-100.5`, two fields touch, and -100 is no exponent.
    let lacks_only_its_letter =
        sign == 1 && digits == 3 && mantissa.contains(&b'.') && rest.get(end) != Some(&b'.');
    if letter == 0 && !lacks_only_its_letter {
        return Some((value, length));
    }
    let respelt = [mantissa, b"e", &rest[letter..end]].concat();
    Some((fast_float2::parse(respelt).ok()?, length + end))
}

#[test]
fn a_word_is_a_number_in_any_of_fortrans_spellings() {
    assert_eq!(
        [
            "2d-1", "-.5E1", "+4.", "0.1-100", "−3", "1-100", "1d", "1/2"
        ]
        .map(number),
        [
            Some(0.2),
            Some(-5.0),
            Some(4.0),
            Some(0.1e-100),
            Some(-3.0),
            None,
            None,
            None
        ]
    );
}

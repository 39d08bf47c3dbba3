//! A stream of numbers, with errors that name their file and line.
//!
//! An `_hr.dat` may hold a gigabyte, so the common spellings are read straight from the bytes, and
//! lines are counted only when there is an error.

use super::leading_number;
use seitz_base::{Error, Result};
use seitz_math::Complex64;
use std::fmt::Display;
use std::ops::{Range, RangeInclusive};

/// Any integer of so many digits fits an `i64`.
const MAX_INTEGER_DIGITS: usize = 18;

/// An integer of up to 15 digits is exact in an `f64`, and so is each of these. Their quotient is
/// therefore rounded once, and is the nearest float to the decimal.
const POWERS_OF_TEN: [f64; 16] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
];

/// A place in a text. Copy it to look ahead.
///
/// Commas are spaces, and `!` and `#` begin comments. A sign may touch the number before
/// it, as it does when a field of fixed width is full. Each method that reads a value takes
/// `what`, which is the value's name in an error.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    name: &'a str,
    text: &'a [u8],
    offset: usize,
}

/// A run of digits.
struct Digits {
    /// Right for up to 19 digits.
    value: u64,
    /// The offset after the last.
    end: usize,
}

fn is_space(byte: u8) -> bool {
    byte <= b' ' || byte == b','
}

impl<'a> Reader<'a> {
    /// A reader of the file `name`, after its first `skipped` lines.
    pub fn new(name: &'a str, text: &'a str, skipped: usize) -> Self {
        let offset = text.split_inclusive('\n').take(skipped).map(str::len).sum();
        Self {
            name,
            text: text.as_bytes(),
            offset,
        }
    }

    /// A reader after the file's title, which is one line of free text.
    ///
    /// Blank lines may have been added before the title, or it may be blank itself.
    pub fn after_title(name: &'a str, text: &'a str) -> Self {
        let blank_lines = text
            .lines()
            .take_while(|line| line.trim().is_empty())
            .count();
        let first = text.lines().nth(blank_lines).unwrap_or_default();
        let is_data = first
            .split_whitespace()
            .all(|word| super::number(word).is_some());
        let title_is_blank = blank_lines > 0 && is_data;
        Self::new(name, text, blank_lines + usize::from(!title_is_blank))
    }

    /// How many bytes lie before this place.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// Moves to an [`offset`](Self::offset) that a copy of this reader had.
    pub fn move_to(&mut self, offset: usize) {
        self.offset = offset;
    }

    /// The start of the first line that begins more than `bytes` further on.
    pub fn line_after(&self, bytes: usize) -> Self {
        let from = (self.offset + bytes).min(self.text.len());
        let offset = match self.text[from..].iter().position(|&byte| byte == b'\n') {
            Some(newline) => from + newline + 1,
            None => self.text.len(),
        };
        Self { offset, ..*self }
    }

    /// Moves to the next word, and tells whether there is one.
    #[inline(always)]
    pub fn has_more(&mut self) -> bool {
        let mut offset = self.offset;
        while let Some(&byte) = self.text.get(offset) {
            if is_space(byte) {
                offset += 1;
            } else if matches!(byte, b'!' | b'#') {
                offset = Self { offset, ..*self }.line_after(0).offset;
            } else {
                self.offset = offset;
                return true;
            }
        }
        false
    }

    /// Whether another word follows on this line.
    pub fn line_has_more(mut self) -> bool {
        let line_end = self.line_after(0).offset;
        self.has_more() && self.offset < line_end
    }

    /// The words that are left on the next line that has any. They are not consumed.
    pub fn words_ahead(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let mut start = *self;
        let line = match start.has_more() {
            true => &self.text[start.offset..start.line_after(0).offset],
            false => &[],
        };
        let before_comment = line
            .split(|byte| b"!#".contains(byte))
            .next()
            .unwrap_or_default();
        let words = before_comment
            .split(|&byte| is_space(byte))
            .filter(|word| !word.is_empty());
        words.map(|word| str::from_utf8(word).unwrap_or_default())
    }

    /// Moves past the next word if it is `word`, in either case, and tells whether it did.
    pub fn take(&mut self, word: &str) -> bool {
        let next = self.words_ahead().next();
        let found = next.is_some_and(|next| next.eq_ignore_ascii_case(word)) && self.has_more();
        if found {
            self.offset += word.len();
        }
        found
    }

    /// Moves past the next words if they are spelt exactly as those at the `earlier` offsets, and tells whether it did.
    #[inline(always)]
    pub(crate) fn take_repeat(&mut self, earlier: Range<usize>) -> bool {
        let words = &self.text[earlier];
        let is_repeat = self.has_more()
            && self.text[self.offset..].starts_with(words)
            && self.is_boundary(self.offset + words.len());
        if is_repeat {
            self.offset += words.len();
        }
        is_repeat
    }

    /// An error on this line.
    pub fn error(&self, message: impl Display) -> Error {
        let newlines = self.text[..self.offset]
            .iter()
            .filter(|&&byte| byte == b'\n');
        Error::new(format!(
            "{}, line {}: {message}",
            self.name,
            newlines.count() + 1
        ))
    }

    /// The error for a next word that is not `what`, a value of this `kind`.
    #[cold]
    fn expected(&self, what: &str, kind: &str) -> Error {
        self.error(match self.words_ahead().next() {
            None => format!("the file ends before {what}; is it truncated?"),
            Some(word) if word.contains("***") => {
                format!("{what} was too large for its field, and Fortran wrote `{word:.40}`")
            }
            Some(word) => format!("expected {what}, {kind}, but found `{word:.40}`"),
        })
    }

    /// Whether a number may end before `offset`.
    #[inline(always)]
    fn is_boundary(&self, offset: usize) -> bool {
        let next = self.text.get(offset);
        next.is_none_or(|&byte| is_space(byte) || matches!(byte, b'-' | b'+' | b'!' | b'#'))
    }

    /// The digits from `start` on, appended to those of `leading`.
    #[inline(always)]
    fn digits(&self, start: usize, leading: u64) -> Digits {
        let mut value = leading;
        let mut end = start;
        while let Some(digit @ 0..10) = self.text.get(end).map(|byte| byte.wrapping_sub(b'0')) {
            value = value.wrapping_mul(10).wrapping_add(digit.into());
            end = end.wrapping_add(1);
        }
        Digits { value, end }
    }

    /// Moves to the next word, and gives its sign and the offset after that.
    #[inline(always)]
    fn sign(&mut self) -> (i64, usize) {
        let first = if self.has_more() {
            self.text[self.offset]
        } else {
            0
        };
        let sign = if first == b'-' { -1 } else { 1 };
        (
            sign,
            self.offset + usize::from(matches!(first, b'-' | b'+')),
        )
    }

    /// The next word, which must be an integer within `range`.
    #[inline(always)]
    pub fn integer(&mut self, what: &str, range: RangeInclusive<i64>) -> Result<i64> {
        let (sign, start) = self.sign();
        let digits = self.digits(start, 0);
        let number = (digits.value as i64).wrapping_mul(sign);
        let is_integer = (1..=MAX_INTEGER_DIGITS).contains(&(digits.end - start))
            && self.is_boundary(digits.end);
        if !(is_integer && range.contains(&number)) {
            let kind = format!("an integer from {} to {}", range.start(), range.end());
            return Err(self.expected(what, &kind));
        }
        self.offset = digits.end;
        Ok(number)
    }

    /// The next word, which must be a count from 1 to `most`.
    #[inline(always)]
    pub fn count(&mut self, what: &str, most: usize) -> Result<usize> {
        Ok(self.integer(what, 1..=most as i64)? as usize)
    }

    /// The next word, which must be a finite number.
    #[inline(always)]
    pub fn number(&mut self, what: &str) -> Result<f64> {
        // Nearly every number is a short plain decimal, which is its digits over a power of ten.
        let (sign, start) = self.sign();
        let whole = self.digits(start, 0);
        if self.text.get(whole.end) == Some(&b'.') {
            let all = self.digits(whole.end + 1, whole.value);
            let digit_count = all.end - start - 1;
            let ends_here = self.text.get(all.end).is_some_and(|&byte| is_space(byte));
            if (1..POWERS_OF_TEN.len()).contains(&digit_count) && ends_here {
                let decimals = all.end - whole.end - 1;
                self.offset = all.end;
                return Ok((all.value as i64).wrapping_mul(sign) as f64 / POWERS_OF_TEN[decimals]);
            }
        }
        self.number_in_any_spelling(what)
    }

    /// The slow way to read the number that starts here.
    fn number_in_any_spelling(&mut self, what: &str) -> Result<f64> {
        match leading_number(&self.text[self.offset..]) {
            Some((number, length))
                if number.is_finite() && self.is_boundary(self.offset + length) =>
            {
                self.offset += length;
                Ok(number)
            }
            _ => Err(self.expected(what, "a finite number")),
        }
    }

    /// The next three numbers.
    pub fn vector(&mut self, what: &str) -> Result<[f64; 3]> {
        Ok([self.number(what)?, self.number(what)?, self.number(what)?])
    }

    /// The next two numbers, as a real and an imaginary part.
    #[inline(always)]
    pub fn complex(&mut self, what: &str) -> Result<Complex64> {
        Ok(Complex64::new(self.number(what)?, self.number(what)?))
    }
}

#[test]
fn numbers_are_read_as_fortran_writes_them() {
    let text = "1-1234.567890-100.5, 2d-1 ! 7\n.5E1 0.1-100 3 *****";
    let mut reader = Reader::new("f", text, 0);
    assert_eq!(reader.integer("it", 0..=1), Ok(1));
    for expected in [-1234.56789, -100.5, 0.2, 5.0, 0.1e-100, 3.0] {
        assert_eq!(reader.number("it"), Ok(expected));
    }
    let error = reader.number("it").unwrap_err().to_string();
    assert!(error.contains("line 2: it was too large for its field"));
}

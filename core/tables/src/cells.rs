//! From rows of text to a table: which row is the header, and what type each column has.

use crate::{Result, Value, bail, unknown_name};
use itertools::Itertools;
use seitz_data::formats::is_fortran_number;
use seitz_signature::pack;

const MISSING: [&str; 9] = ["", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "null", "None"];

#[derive(Clone)]
pub struct Row {
    /// Its line in the file, from 1.
    pub line: usize,
    pub cells: Vec<String>,
}

/// The rows of a file that have something in them.
pub struct Sheet {
    pub rows: Vec<Row>,
    /// The comments above them, without their `#`. One may be the header.
    pub comments: Vec<Row>,
    pub has_decimal_commas: bool,
}

/// What the user has said of a file.
#[derive(Clone, Copy, Default)]
pub struct Wishes<'a> {
    pub header: Option<bool>,
    pub text_columns: &'a [String],
}

pub fn number(cell: &str, decimal_comma: bool) -> Option<f64> {
    let mut plain = cell.replace('−', "-");
    if decimal_comma {
        plain = plain.replace(',', ".");
    }
    if is_fortran_number(&plain) {
        plain = plain.replace(['D', 'd'], "e");
    }
    // 1e999 is no number that was meant.
    let is_meant =
        |number: &f64| number.is_finite() || number.is_infinite() && plain.contains(['i', 'I']);
    plain.parse().ok().filter(is_meant)
}

/// A column of one type, with nulls for the missing cells.
fn typed(cells: &[&str], decimal_comma: bool) -> Option<Vec<Value>> {
    let all = |read: &dyn Fn(&str) -> Option<Value>| {
        let value = |cell: &&str| {
            if MISSING.contains(cell) {
                Some(Value::Null)
            } else {
                read(cell)
            }
        };
        cells.iter().map(value).collect::<Option<Vec<_>>>()
    };
    // Leading zeros and very many digits mark a name, such as a database's.
    let is_name = |cell: &&str| {
        let has_leading_zero = cell.len() > 1 && cell.starts_with('0');
        cell.bytes().all(|byte| byte.is_ascii_digit()) && (cell.len() > 18 || has_leading_zero)
    };
    if cells.iter().any(is_name) {
        return None;
    }
    let list = |cell: &str| {
        serde_json::from_str::<serde_json::Value>(cell)
            .ok()
            .filter(|json| json.is_array())?;
        seitz_data::document::parse_data("", cell.as_bytes()).ok()
    };
    all(&|cell| cell.parse().ok().map(Value::Int))
        .or_else(|| all(&|cell| number(cell, decimal_comma).map(Value::Float)))
        .or_else(|| all(&|cell| cell.to_lowercase().parse().ok().map(Value::Bool)))
        .or_else(|| all(&list))
}

/// Text, without the `'` that keeps a spreadsheet from changing it.
fn as_text(cell: &str) -> Value {
    let is_guarded =
        |rest: &&str| rest.starts_with(|c: char| c.is_ascii_digit() || "=+-@.".contains(c));
    let bare = cell.strip_prefix('\'').filter(is_guarded);
    if cell.is_empty() {
        Value::Null
    } else {
        Value::text(bare.unwrap_or(cell))
    }
}

impl Sheet {
    fn is_number(&self, cell: &str) -> bool {
        number(cell, self.has_decimal_commas).is_some()
    }

    fn is_word(&self, cell: &str) -> bool {
        !MISSING.contains(&cell) && !self.is_number(cell)
    }

    /// Removes the lines of one cell each that stand above a header.
    fn drop_title(&mut self, warnings: &mut Vec<String>) {
        let filled = |row: &Row| row.cells.iter().filter(|cell| !cell.is_empty()).count();
        let is_title = |row: &&Row| filled(row) == 1 && self.is_word(&row.cells[0]);
        let titles = self.rows.iter().take_while(is_title).count();
        let is_header =
            |row: &&Row| filled(row) > 1 && !row.cells.iter().any(|cell| self.is_number(cell));
        if let Some(header) = self
            .rows
            .get(titles)
            .filter(is_header)
            .filter(|_| titles > 0)
        {
            warnings.push(format!(
                "the lines above line {} are taken as a title, and are left out",
                header.line
            ));
            self.rows.drain(..titles);
        }
    }

    /// Whether the first row has a word above a column that is mostly numbers, as only a header has.
    fn first_row_stands_out(&self) -> bool {
        let heads_numbers = |at: usize| {
            let below = || self.rows[1..].iter().filter_map(|row| row.cells.get(at));
            let numbers = below().filter(|cell| self.is_number(cell)).count();
            numbers > 0 && numbers >= below().filter(|cell| self.is_word(cell)).count()
        };
        self.rows[0]
            .cells
            .iter()
            .positions(|cell| self.is_word(cell))
            .any(heads_numbers)
    }

    /// The columns' names. A first row that holds them is removed.
    fn take_header(&mut self, header: Option<bool>, warnings: &mut Vec<String>) -> Vec<String> {
        let first = &self.rows[0];
        let width = first.cells.len();
        // Fortran writes stars for a number that is too wide.
        let has_word = first
            .cells
            .iter()
            .any(|cell| self.is_word(cell) && !cell.starts_with("**"));
        let has_number = first.cells.iter().any(|cell| self.is_number(cell));
        // NumPy writes its header as a comment, and a header may begin with a column called `#`.
        let comment = self
            .comments
            .last()
            .filter(|comment| comment.cells.len() == width);
        let is_phrase = |cell: &String| {
            cell.split(['(', '['])
                .next()
                .is_some_and(|name| name.trim().contains(' '))
        };
        let comment = comment.filter(|comment| !has_word || !comment.cells.iter().any(is_phrase));
        let is_header = match (header, comment) {
            (Some(stated), _) => stated,
            _ if !has_word => false,
            _ if self.first_row_stands_out() => true,
            (_, Some(comment)) if has_number || comment.cells[0] == "#" => false,
            (_, Some(comment)) if width > 1 => {
                warnings.push(format!(
                    "line {} is taken as the header; if the comment on line {} is, give `header: false`",
                    first.line, comment.line
                ));
                true
            }
            _ => {
                let named = &first.cells[usize::from(first.cells[0].is_empty())..];
                if named.iter().any(|cell| self.is_number(cell)) {
                    warnings.push(format!(
                        "line {} is taken as the header, though it holds numbers; if it is data, give `header: false`",
                        first.line
                    ));
                }
                true
            }
        };
        match comment {
            _ if is_header => self.rows.remove(0).cells,
            Some(comment) => comment.cells.clone(),
            None => vec![String::new(); width],
        }
    }

    /// Checks that the rows are as wide as the header, and removes the comments among them.
    fn check_widths(&mut self, width: usize, warnings: &mut Vec<String>) -> Result<()> {
        self.rows
            .retain(|row| row.cells.len() == width || !row.cells[0].starts_with('#'));
        let is_too_long = |row: &&Row| row.cells.iter().skip(width).any(|cell| !cell.is_empty());
        if let Some(row) = self.rows.iter().find(is_too_long) {
            bail!(
                "line {} has {} cells, but the table has {width} columns",
                row.line,
                row.cells.len()
            );
        }
        if let Some(row) = self.rows.iter().find(|row| row.cells.len() < width) {
            warnings.push(format!(
                "line {} is short of cells, which are taken as null; is the file truncated?",
                row.line
            ));
        }
        Ok(())
    }

    /// Where numbers have both points and commas, one of the two may part the thousands.
    fn check_decimal_marks(&self, warnings: &mut Vec<String>) {
        let cells = || self.rows.iter().flat_map(|row| &row.cells);
        let first_with =
            |mark: char| cells().find(|cell| cell.contains(mark) && self.is_number(cell));
        if let Some(comma) = first_with(',')
            && let Some(point) = first_with('.')
        {
            warnings.push(format!("both `{comma}` and `{point}` are read as decimals; if a mark parts the thousands, remove it"));
        }
    }

    pub fn into_table(mut self, wishes: Wishes, warnings: &mut Vec<String>) -> Result<Value> {
        if wishes.header != Some(false) {
            self.drop_title(warnings);
        }
        if self.rows.is_empty() {
            bail!("the file has no rows");
        }
        let headings = self.take_header(wishes.header, warnings);
        let mut names = Vec::<String>::new();
        for (at, heading) in headings.iter().enumerate() {
            let name = as_text(heading)
                .as_str()
                .map_or(format!("column{at}"), String::from);
            names.push(if names.contains(&name) {
                format!("{name}_{at}")
            } else {
                name
            });
        }
        if let Some(stray) = wishes
            .text_columns
            .iter()
            .find(|name| !names.contains(name))
        {
            bail!(
                "{}",
                unknown_name("column", stray, names.iter().map(String::as_str))
            );
        }
        self.check_widths(names.len(), warnings)?;
        self.check_decimal_marks(warnings);

        let mut columns = Vec::new();
        for (at, name) in names.into_iter().enumerate() {
            let cells = self
                .rows
                .iter()
                .map(|row| row.cells.get(at).map_or("", String::as_str))
                .collect_vec();
            // An empty column without a name comes from a delimiter at the end of each line.
            if headings[at].is_empty() && cells.iter().all(|cell| cell.is_empty()) {
                continue;
            }
            let stays_text = wishes.text_columns.contains(&name);
            let words = cells
                .iter()
                .positions(|cell| self.is_word(cell))
                .collect_vec();
            if let Some(&row) = words.first().filter(|_| !stays_text)
                && words.len() <= cells.iter().filter(|cell| self.is_number(cell)).count()
            {
                let line = self.rows[row].line;
                warnings.push(format!(
                    "the column `{name}` is read as text, since line {line} has `{:.30}`",
                    cells[row]
                ));
            }
            let values = if stays_text {
                None
            } else {
                typed(&cells, self.has_decimal_commas)
            };
            columns.push((
                name,
                pack(values.unwrap_or_else(|| cells.iter().copied().map(as_text).collect())),
            ));
        }
        Ok(Value::table(columns))
    }
}

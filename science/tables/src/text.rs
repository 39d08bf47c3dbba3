//! Tables in plain text.

use seitz_base::Map;

/// The spaces between two columns.
const GUTTER: usize = 2;

/// Rows of text under their headings, flush left.
pub fn tabulated<const N: usize>(
    headings: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> String {
    let mut lines = vec![headings.map(String::from)];
    lines.extend(rows);
    aligned(&lines, N)
}

/// Rows in columns that line up. The first `flush_left` columns are flush left and the others
/// flush right, as suits numbers. Each line ends with a newline, and with no space before it.
pub fn aligned<Row: AsRef<[Cell]>, Cell: AsRef<str>>(rows: &[Row], flush_left: usize) -> String {
    let widths = column_widths(rows);
    let line_length = widths.iter().map(|width| width + GUTTER).sum::<usize>() + 1;
    let mut text = String::with_capacity(rows.len() * line_length);
    for row in rows {
        for (column, cell) in row.as_ref().iter().enumerate() {
            let cell = cell.as_ref();
            let padding = widths[column] - cell.chars().count();
            let before = if column < flush_left { 0 } else { padding };
            text.extend(std::iter::repeat_n(' ', before));
            text += cell;
            text.extend(std::iter::repeat_n(' ', padding - before + GUTTER));
        }
        text.truncate(text.trim_end_matches(' ').len());
        text.push('\n');
    }
    text
}

/// The number of characters in the longest cell of each column.
fn column_widths<Row: AsRef<[Cell]>, Cell: AsRef<str>>(rows: &[Row]) -> Vec<usize> {
    let columns = rows.iter().map(|row| row.as_ref().len()).max();
    let mut widths = vec![0; columns.unwrap_or(0)];
    for row in rows {
        for (width, cell) in widths.iter_mut().zip(row.as_ref()) {
            *width = cell.as_ref().chars().count().max(*width);
        }
    }
    widths
}

/// A table as one list for each heading, which is how a CSV file is written. Every row has a cell
/// for each heading.
pub fn by_column(headings: &[String], rows: &[Vec<String>]) -> Map<Vec<String>> {
    let mut columns = Vec::new();
    for (column, heading) in headings.iter().enumerate() {
        let cells = rows.iter().map(|row| row[column].clone()).collect();
        columns.push((heading.clone(), cells));
    }
    Map(columns)
}

#[test]
fn columns_line_up_by_characters_and_not_by_bytes() {
    let rows = [["Γ", "1"], ["X1", "-√2"]];
    assert_eq!(aligned(&rows, 1), "Γ     1\nX1  -√2\n");
}

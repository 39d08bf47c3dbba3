//! Tables as text: CSV as spreadsheets of any country save it, TSV, and columns with spaces between them.

use crate::cells::{Row, Sheet, number};
use crate::limits::check_shape;
use crate::{Result, bail, ensure};
use itertools::Itertools;

/// As a delimiter, any run of spaces and tabs.
const BLANKS: u8 = b' ';
/// How many rows decide on the delimiter.
const SAMPLE: usize = 50;

/// The words of a line. Quotes hold one together, and a unit in brackets belongs to the name before it.
fn words(line: &str) -> Vec<String> {
    let mut words = Vec::<String>::new();
    let mut rest = line.trim();
    while !rest.is_empty() {
        let quoted = rest
            .strip_prefix('"')
            .and_then(|inner| inner.split_once('"'));
        let (word, after) = quoted
            .or(rest.split_once(char::is_whitespace))
            .unwrap_or((rest, ""));
        let is_unit = word.starts_with(['(', '[']) && word.contains(char::is_alphabetic);
        match words.last_mut() {
            Some(name) if is_unit && quoted.is_none() && number(name, true).is_none() => {
                *name += &format!(" {word}")
            }
            _ => words.push(word.into()),
        }
        rest = after.trim_start();
    }
    words
}

/// The rows that have something in them. `text` begins after `skipped` lines.
fn split(text: &str, delimiter: u8, skipped: usize) -> Box<dyn Iterator<Item = Result<Row>> + '_> {
    let is_filled = |row: &Row| row.cells.iter().any(|cell| !cell.is_empty());
    if delimiter == BLANKS {
        let row = move |(index, line): (usize, &str)| Row {
            line: skipped + index + 1,
            cells: words(line),
        };
        return Box::new(text.lines().enumerate().map(row).filter(is_filled).map(Ok));
    }
    let mut reader = csv::ReaderBuilder::new();
    let reader = reader
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let rows = reader.into_records().map(move |record| {
        let record = record?;
        let line = skipped
            + record
                .position()
                .map_or(0, |position| position.line() as usize);
        // A null in the only column is written `""`.
        let is_null = record.len() == 1 && record[0].is_empty();
        let cells: Vec<String> = record.iter().map(|cell| cell.trim().into()).collect();
        let row = Row { line, cells };
        Ok((is_null || is_filled(&row)).then_some(row))
    });
    Box::new(rows.filter_map(Result::transpose))
}

/// The delimiter that gives the first rows one width. A comma may be a decimal one, so it comes after the others.
fn delimiter(text: &str) -> u8 {
    let sample = |delimiter: u8| {
        let rows = split(text, delimiter, 0).take(SAMPLE).flatten();
        rows.filter(|row| !row.cells[0].starts_with('#'))
            .collect_vec()
    };
    let width = |delimiter: u8| {
        let mut widths = sample(delimiter).into_iter().map(|row| row.cells.len());
        widths.all_equal_value().ok().filter(|width| *width > 1)
    };
    let is_in_first = |delimiter: &u8| {
        sample(*delimiter)
            .first()
            .is_some_and(|row| row.cells.len() > 1)
    };
    let marks = || b"\t;,|".iter().copied();
    let mark = marks()
        .find(|mark| width(*mark).is_some())
        .or(marks().find(is_in_first));
    let numbers = |row: &Row| {
        row.cells
            .iter()
            .filter(|cell| number(cell, true).is_some())
            .count()
    };
    let spaced = sample(BLANKS);
    // Some programs write tabs and spaces together, or as many tabs as line the columns up.
    let splits_numbers = |mark: u8| {
        sample(mark).iter().map(numbers).sum::<usize>() < spaced.iter().map(numbers).sum()
    };
    let has_numeric_rows = 2 * spaced
        .iter()
        .filter(|row| row.cells.len() > 1 && numbers(row) > 0)
        .count()
        >= spaced.len();
    match mark {
        Some(b'\t')
            if width(BLANKS).is_some() && (width(b'\t').is_none() || splits_numbers(b'\t')) =>
        {
            BLANKS
        }
        Some(mark) => mark,
        None if width(BLANKS).is_some() || has_numeric_rows => BLANKS,
        None => b',',
    }
}

/// Refuses a quote that opens a cell and does not close it, since it would swallow the rows after it.
fn check_quotes(
    text: &str,
    delimiter: u8,
    skipped: usize,
    warnings: &mut Vec<String>,
) -> Result<()> {
    let bytes = text.as_bytes();
    let line_of =
        |at: usize| skipped + 1 + bytes[..at].iter().filter(|&&byte| byte == b'\n').count();
    let is_boundary =
        |byte: Option<&u8>| byte.is_none_or(|&byte| byte == delimiter || byte == b'\n');
    let next_quote = |from: usize| text[from..].find('"').map(|offset| from + offset);
    let mut has_warned = false;
    let mut from = 0;
    while let Some(opening) = next_quote(from) {
        from = opening + 1;
        if !is_boundary(bytes[..opening].last()) {
            continue;
        }
        // Two quotes in a row are one quote of the cell's text.
        let closing = loop {
            match next_quote(from) {
                Some(at) if bytes.get(at + 1) == Some(&b'"') => from = at + 2,
                Some(at) => break at,
                None => bail!("the quote on line {} is never closed", line_of(opening)),
            }
        };
        from = closing + 1;
        let Some((_, later_lines)) = text[opening..closing].split_once('\n') else {
            continue;
        };
        let after = text[from..].trim_start_matches(' ');
        ensure!(
            is_boundary(after.as_bytes().first()),
            "the quote on line {} is not closed on that line",
            line_of(opening)
        );
        if later_lines.as_bytes().contains(&delimiter) && !has_warned {
            has_warned = true;
            warnings.push(format!(
                "the quotes on lines {} and {} make one cell of all that is between them",
                line_of(opening),
                line_of(closing)
            ));
        }
    }
    Ok(())
}

pub fn sheet(text: &str, warnings: &mut Vec<String>) -> Result<Sheet> {
    ensure!(
        !text.contains('\0'),
        "the file is not text; save a spreadsheet as CSV or as .xlsx"
    );
    let stated_delimiter = |line: &str| line.trim_matches('"').strip_prefix("sep=")?.bytes().next();
    let is_heading = |line: &&str| {
        line.trim().is_empty()
            || line.trim_start().starts_with('#')
            || stated_delimiter(line).is_some()
    };
    let heading = text
        .split_inclusive('\n')
        .take_while(is_heading)
        .collect_vec();
    let body = &text[heading.iter().map(|line| line.len()).sum()..];
    let delimiter = heading
        .iter()
        .find_map(|line| stated_delimiter(line))
        .unwrap_or_else(|| delimiter(body));
    if delimiter != BLANKS {
        check_quotes(body, delimiter, heading.len(), warnings)?;
    }
    let mut rows = Vec::new();
    let mut widest = 0;
    for row in split(body, delimiter, heading.len()) {
        let row = row?;
        widest = widest.max(row.cells.len());
        // One row may be the header.
        check_shape(rows.len(), widest)?;
        rows.push(row);
    }
    let width = rows.first().map_or(0, |row| row.cells.len());
    let comment = |(index, line): (usize, &&str)| {
        let read = |text| split(text, delimiter, index).next()?.ok();
        let without_sign = read(line.trim_start().strip_prefix('#')?)?;
        let whole = read(line).filter(|row| row.cells[0] == "#" && row.cells.len() == width);
        Some(whole.unwrap_or(without_sign))
    };
    let comments = heading.iter().enumerate().filter_map(comment).collect();
    Ok(Sheet {
        rows,
        comments,
        has_decimal_commas: delimiter != b',',
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Value;
    use seitz_data::formats::{Grid, json};

    fn read(text: &str, warnings: &mut Vec<String>) -> Result<Value> {
        sheet(text, warnings)?.into_table(Default::default(), warnings)
    }

    fn table(text: &str) -> Result<Value> {
        read(text, &mut Vec::new())
    }

    #[test]
    fn a_table_is_the_same_however_it_is_saved() {
        let plain = table("name,gap\nSi,1.5\n'-GM6,\n").unwrap();
        assert_eq!(
            json(&plain),
            r#"[{"name":"Si","gap":1.5},{"name":"-GM6","gap":null}]"#
        );
        for text in [
            "sep=;\nname;gap;\nSi;1,5;\n-GM6;NA;\n;;\n",
            "# made by hand\n\nname\tgap\n\"Si\"\t15D-1\n-GM6\t",
            "name  gap\n Si 1.5\n-GM6 nan",
            "# name gap\nSi 1.5\n-GM6 nan",
            "# two words\nname gap\nSi 1.5\n-GM6 nan",
            "#name,gap\nSi,1.5\n-GM6,",
            "name\t\tgap\nSi\t\t\t1.5\n-GM6\tnan",
            "Gaps,\n,\nname,gap\nSi,1.5\n-GM6,",
        ] {
            assert_eq!(table(text).as_ref(), Ok(&plain), "{text}");
        }
        assert_eq!(table("# x y\n1 2\n3 4\n"), table("x,y\n1,2\n3,4"));
    }

    #[test]
    fn no_row_and_no_column_is_lost() {
        for (text, expected) in [
            (
                "#,name\n1,Si\n2,Ge",
                r##"[{"#":1,"name":"Si"},{"#":2,"name":"Ge"}]"##,
            ),
            (
                "0\t1  2\n3\t4  5",
                r#"[{"column0":0,"column1":1,"column2":2},{"column0":3,"column1":4,"column2":5}]"#,
            ),
            ("a\n1\n\"\"\n3", r#"[{"a":1},{"a":null},{"a":3}]"#),
            (
                " ## written on a day\n0 1",
                r#"[{"column0":0,"column1":1}]"#,
            ),
            (
                "# x y\n0 ****\n1 2",
                r#"[{"x":0,"y":"****"},{"x":1,"y":"2"}]"#,
            ),
            (
                "# x y\n0 -inf\n1 2",
                r#"[{"x":0,"y":null},{"x":1,"y":2.0}]"#,
            ),
            (
                "# band gaps, in eV\nname,300\nSi,1.1",
                r#"[{"name":"Si","300":1.1}]"#,
            ),
            ("k   E (eV)\n0 1", r#"[{"k":0,"E (eV)":1}]"#),
            (
                "0 1\n2 3\n4",
                r#"[{"column0":0,"column1":1},{"column0":2,"column1":3},{"column0":4,"column1":null}]"#,
            ),
            (
                "name\nsilicon carbide\ntin",
                r#"[{"name":"silicon carbide"},{"name":"tin"}]"#,
            ),
            (
                "a,b\n\"x\ny\",5\" wafer",
                r#"[{"a":"x\ny","b":"5\" wafer"}]"#,
            ),
        ] {
            assert_eq!(
                table(text).map(|table| json(&table)),
                Ok(expected.into()),
                "{text}"
            );
        }
    }

    #[test]
    fn a_guess_is_announced() {
        for (text, warning) in [
            ("Gaps,\n,\nname,gap\nSi,1.5", "above line 3"),
            ("gap\neV\n1\n2", "line 2 has `eV`"),
            ("a;b\n1.234;2,5", "parts the thousands"),
            ("Si 1.1\nGe 0.7", "though it holds numbers"),
            (
                "# name kind\nSi semiconductor\nCu metal",
                "the comment on line 1",
            ),
            ("a,b\n1,\"x\n2,y\"", "lines 2 and 3"),
        ] {
            let mut warnings = Vec::new();
            read(text, &mut warnings).unwrap();
            assert!(warnings.concat().contains(warning), "{text}: {warnings:?}");
        }
    }

    #[test]
    fn seitz_reads_back_the_text_that_it_wrote() {
        for labels in [
            ["2D1", "3D2"],
            ["1.5D0", "2D-1"],
            ["1E1", "2E2"],
            ["191.240", "1/2"],
        ] {
            let written = Value::table([("label", Value::list(labels.map(Value::text)))]);
            let csv = Grid::of(&written).unwrap().csv().unwrap();
            assert_eq!(table(str::from_utf8(&csv).unwrap()), Ok(written));
        }
    }

    #[test]
    fn a_broken_file_is_refused_and_never_panics() {
        for (text, cause) in [
            ("a,b\n1,2\n1,2,3", "line 3 has 3 cells"),
            ("name,note\nSi,\"thin\nGe,x", "line 2 is never closed"),
            (
                "name,note\nSi,\"thin\nGe,\"thick\nC,y",
                "line 2 is not closed",
            ),
        ] {
            assert!(
                table(text).unwrap_err().to_string().contains(cause),
                "{text}"
            );
        }
        let mut random = fastrand::Rng::with_seed(1);
        let pieces = [
            "a", ",", ";", "\t", " ", "\n", "\"", "#", "1", "'", "sep=", "[", "é",
        ];
        let mut garbage = || {
            (0..12)
                .map(|_| pieces[random.usize(..pieces.len())])
                .join("")
        };
        let refused = (0..5000).filter(|_| table(&garbage()).is_err()).count();
        assert!((1..5000).contains(&refused));
    }
}

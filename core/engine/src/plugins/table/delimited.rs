//! Tables as text: CSV as spreadsheets of any country save it, TSV, and columns with spaces between them.

use super::limits::check_shape;
use crate::{Result, Value, bail, ensure, unknown_name};
use itertools::Itertools;
use seitz_signature::pack;

/// A row's line, and its cells.
type Row = (usize, Vec<String>);

const MISSING: [&str; 9] = ["", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "null", "None"];

fn split(text: &str, delimiter: u8) -> impl Iterator<Item = Result<Row>> {
    let reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let rows = reader.into_records().map(move |record| {
        let record = record?;
        let cells = record
            .iter()
            .map(str::trim)
            .filter(|cell| delimiter != b' ' || !cell.is_empty());
        Ok((
            record
                .position()
                .map_or(0, |position| position.line() as usize),
            cells.map(String::from).collect_vec(),
        ))
    });
    rows.filter_ok(|(_, cells)| cells.iter().any(|cell| !cell.is_empty()))
}

/// The delimiter that gives the first rows one width. A comma may be a decimal one, so it comes after the others.
fn delimiter(text: &str) -> u8 {
    const SAMPLE: usize = 50;
    let widths = |delimiter: u8| {
        split(text, delimiter)
            .take(SAMPLE)
            .flatten()
            .map(|row| row.1.len())
            .collect_vec()
    };
    let is_even = |delimiter: &u8| {
        widths(*delimiter)
            .into_iter()
            .all_equal_value()
            .is_ok_and(|width| width > 1)
    };
    let is_in_first = |delimiter: &u8| widths(*delimiter).first().is_some_and(|width| *width > 1);
    let marks = || b"\t;,|".iter().copied();
    marks()
        .find(is_even)
        .or(marks().find(is_in_first))
        .or(Some(b' ').filter(is_even))
        .unwrap_or(b',')
}

fn number(cell: &str, decimal_comma: bool) -> Option<f64> {
    let plain = cell
        .replace('−', "-")
        .replace(if decimal_comma { "," } else { "." }, ".")
        .replace(['D', 'd'], "e");
    plain.parse().ok().filter(|number: &f64| number.is_finite())
}

/// A column of one type, with nulls for the missing cells.
fn typed(cells: &[&str], decimal_comma: bool) -> Option<Vec<Value>> {
    let all = |read: &dyn Fn(&str) -> Option<Value>| {
        cells
            .iter()
            .map(|cell| {
                if MISSING.contains(cell) {
                    Some(Value::Null)
                } else {
                    read(cell)
                }
            })
            .collect::<Option<Vec<_>>>()
    };
    // Leading zeros and very many digits mark a name, such as a database's.
    let is_name = |cell: &&str| {
        cell.bytes().all(|byte| byte.is_ascii_digit())
            && (cell.len() > 18 || cell.len() > 1 && cell.starts_with('0'))
    };
    if cells.iter().any(is_name) {
        return None;
    }
    all(&|cell| cell.parse().ok().map(Value::Int))
        .or_else(|| all(&|cell| number(cell, decimal_comma).map(Value::Float)))
        .or_else(|| all(&|cell| cell.to_lowercase().parse().ok().map(Value::Bool)))
        .or_else(|| {
            all(&|cell| {
                serde_json::from_str::<serde_json::Value>(cell)
                    .ok()
                    .filter(|json| json.is_array())
                    .and_then(|_| crate::document::parse_data("", cell.as_bytes()).ok())
            })
        })
}

/// Text, without the `'` that keeps a spreadsheet from changing it.
fn as_text(cell: &str) -> Value {
    let bare = cell
        .strip_prefix('\'')
        .filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit() || "=+-@.".contains(c)));
    if cell.is_empty() {
        Value::Null
    } else {
        Value::text(bare.unwrap_or(cell))
    }
}

pub fn read(
    text: &str,
    header: Option<bool>,
    text_columns: &[String],
    warnings: &mut Vec<String>,
) -> Result<Value> {
    ensure!(
        !text.contains('\0'),
        "the file is not text; save a spreadsheet as CSV"
    );
    let is_heading = |line: &&str| {
        line.trim().is_empty()
            || line.starts_with('#')
            || line.trim_matches('"').starts_with("sep=")
    };
    let heading = text
        .split_inclusive('\n')
        .take_while(is_heading)
        .collect_vec();
    let body = &text[heading.iter().map(|line| line.len()).sum()..];
    let stated = heading
        .iter()
        .find_map(|line| line.trim_matches('"').strip_prefix("sep=")?.bytes().next());
    let delimiter = stated.unwrap_or_else(|| delimiter(body));
    let mut rows = Vec::<Row>::new();
    let mut widest = 0;
    for row in split(body, delimiter) {
        let row = row?;
        widest = widest.max(row.1.len());
        // One row may be the header.
        check_shape(rows.len(), widest)?;
        rows.push(row);
    }
    let filled = |(_, cells): &Row| cells.iter().filter(|cell| !cell.is_empty()).count();
    let titles = rows
        .iter()
        .take_while(|row| {
            filled(row) == 1 && !row.1[0].is_empty() && number(&row.1[0], true).is_none()
        })
        .count();
    let is_header =
        |row: &Row| filled(row) > 1 && row.1.iter().all(|cell| number(cell, true).is_none());
    if titles > 0 && header != Some(false) && rows.get(titles).is_some_and(is_header) {
        warnings.push(format!(
            "the lines above line {} are taken as a title, and are left out",
            rows[titles].0 + heading.len()
        ));
        rows.drain(..titles);
    }
    let Some((_, first)) = rows.first() else {
        bail!("the file has no rows")
    };
    let comma = delimiter != b',';
    let width = first.len();
    let names = if header.unwrap_or(
        first
            .iter()
            .any(|cell| !MISSING.contains(&&**cell) && number(cell, comma).is_none()),
    ) {
        rows.remove(0).1
    } else {
        // NumPy writes its header as a comment.
        let comment = heading
            .iter()
            .rev()
            .find_map(|line| split(line.strip_prefix('#')?, delimiter).next()?.ok());
        comment
            .map(|row| row.1)
            .filter(|names| names.len() == width)
            .unwrap_or(vec![String::new(); width])
    };
    let mut unique = Vec::<String>::new();
    for (at, name) in names.iter().enumerate() {
        let name = as_text(name)
            .as_str()
            .map_or(format!("column{at}"), String::from);
        unique.push(if unique.contains(&name) {
            format!("{name}_{at}")
        } else {
            name
        });
    }
    if let Some(stray) = text_columns.iter().find(|name| !unique.contains(name)) {
        bail!(
            "{}",
            unknown_name("column", stray, unique.iter().map(String::as_str))
        );
    }
    rows.retain(|(_, cells)| cells.len() == width || !cells[0].starts_with('#'));
    if let Some((line, cells)) = rows
        .iter()
        .find(|(_, cells)| cells.iter().skip(width).any(|cell| !cell.is_empty()))
    {
        bail!(
            "line {} has {} cells, but the table has {width} columns",
            line + heading.len(),
            cells.len()
        );
    }
    if let Some((line, _)) = rows.iter().find(|(_, cells)| cells.len() < width) {
        warnings.push(format!(
            "line {} is short of cells, which are taken as null; is the file truncated?",
            line + heading.len()
        ));
    }
    let column = |(at, name): (usize, &String)| {
        let cells = rows
            .iter()
            .map(|(_, cells)| cells.get(at).map_or("", String::as_str))
            .collect_vec();
        // An empty column without a name comes from a delimiter at the end of each line.
        let is_kept = !names[at].is_empty() || cells.iter().any(|cell| !cell.is_empty());
        let values = typed(&cells, comma).filter(|_| !text_columns.contains(name));
        let words = || {
            (0..cells.len()).filter(|&row| {
                !MISSING.contains(&cells[row]) && number(cells[row], comma).is_none()
            })
        };
        if !text_columns.contains(name)
            && let Some(row) = words().next()
            && words().count()
                < cells
                    .iter()
                    .filter(|cell| number(cell, comma).is_some())
                    .count()
        {
            let line = rows[row].0 + heading.len();
            warnings.push(format!(
                "the column `{name}` is read as text, since line {line} has `{:.30}`",
                cells[row]
            ));
        }
        is_kept.then(|| {
            (
                name.clone(),
                pack(values.unwrap_or_else(|| cells.iter().copied().map(as_text).collect())),
            )
        })
    };
    Ok(Value::table(unique.iter().enumerate().filter_map(column)))
}

#[test]
fn a_table_is_the_same_however_it_is_saved() {
    let table = |text: &str| read(text, None, &[], &mut Vec::new());
    let plain = table("name,gap\nSi,1.5\n'-GM6,\n").unwrap();
    assert_eq!(
        crate::formats::json(&plain),
        r#"[{"name":"Si","gap":1.5},{"name":"-GM6","gap":null}]"#
    );
    for text in [
        "sep=;\nname;gap;\nSi;1,5;\n-GM6;NA;\n;;\n",
        "# made by hand\n\nname\tgap\n\"Si\"\t15D-1\n-GM6\t",
        "name  gap\n Si 1.5\n-GM6 nan",
    ] {
        assert_eq!(table(text).as_ref(), Ok(&plain), "{text}");
    }
    assert_eq!(table("# x y\n1 2\n3 4\n"), table("x,y\n1,2\n3,4"));
    let mut warnings = Vec::new();
    assert_eq!(
        read(
            "Gaps,\n,\nname,gap\nSi,1.5\n-GM6,",
            None,
            &[],
            &mut warnings
        ),
        Ok(plain)
    );
    read("gap\neV\n1\n2", None, &[], &mut warnings).unwrap();
    assert!(warnings[0].contains("above line 3") && warnings[1].contains("line 2 has `eV`"));
    assert!(
        table("a,b\n1,2\n1,2,3")
            .unwrap_err()
            .to_string()
            .contains("line 3 has 3 cells")
    );
    let mut random = fastrand::Rng::with_seed(1);
    let pieces = [
        "a", ",", ";", "\t", " ", "\n", "\"", "#", "1", "'", "sep=", "[", "é",
    ];
    let refused = (0..5000)
        .filter(|_| {
            table(
                &(0..12)
                    .map(|_| pieces[random.usize(..pieces.len())])
                    .join(""),
            )
            .is_err()
        })
        .count();
    assert!((1..5000).contains(&refused));
}

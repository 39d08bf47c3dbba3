//! One sheet of an `.xlsx` workbook, through calamine.

use crate::cells::{Row, Sheet, number};
use crate::limits::check_shape;
use crate::{Error, Result, ensure, unknown_name};
use calamine::{DataRef, ExcelDateTime, Reader, Xlsx};
use itertools::Itertools;
use std::collections::{BTreeMap, BTreeSet};
use std::io::{Cursor, Read};

/// Refuses a workbook that unpacks to far more than any sheet does. Its own word on its size may be false.
fn check_size(bytes: &[u8]) -> Result<()> {
    const ALWAYS_TAKEN: u64 = 32 << 20;
    const MAX_BYTES: u64 = 1 << 30;
    const MAX_RATIO: u64 = 500;
    let limit = (bytes.len() as u64 * MAX_RATIO).clamp(ALWAYS_TAKEN, MAX_BYTES);
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes))?;
    ensure!(
        archive.index_for_name("xl/workbook.xml").is_some(),
        "it is a zip archive, but no .xlsx workbook"
    );
    let mut total = 0;
    for index in 0..archive.len() {
        total += std::io::copy(
            &mut archive.by_index(index)?.take(limit + 1 - total),
            &mut std::io::sink(),
        )?;
        ensure!(
            total <= limit,
            "it unpacks to more than the limit of {} MiB",
            limit >> 20
        );
    }
    Ok(())
}

/// A date as ISO 8601 writes it, and a duration in seconds.
fn moment(time: &ExcelDateTime) -> String {
    if time.is_duration() {
        return (time.as_f64() * 86_400.0).to_string();
    }
    match time.to_ymd_hms_milli() {
        (year, month, day, 0, 0, 0, 0) => format!("{year:04}-{month:02}-{day:02}"),
        (year, month, day, hour, minute, second, _) => {
            format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}")
        }
    }
}

/// A cell as a CSV would hold it. What the sheet has as text stays text.
fn spelt(cell: &DataRef) -> String {
    let text = match cell {
        DataRef::Int(number) => return number.to_string(),
        DataRef::Float(number) if number.abs() < 1e15 => return number.to_string(),
        DataRef::Float(number) => return format!("{number:e}"),
        DataRef::Bool(truth) => return truth.to_string(),
        DataRef::DateTime(time) => return moment(time),
        DataRef::Error(_) | DataRef::Empty => "",
        DataRef::SharedString(text) => text.trim(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.trim()
        }
    };
    let looks_numeric = number(text, false).is_some() && !text.starts_with('−');
    format!("{}{text}", if looks_numeric { "'" } else { "" })
}

/// The sheet of this name, or the first.
pub fn sheet(bytes: &[u8], wanted: Option<&str>, warnings: &mut Vec<String>) -> Result<Sheet> {
    check_size(bytes)?;
    let unreadable =
        |why: calamine::XlsxError| Error::new(format!("the workbook cannot be read: {why}"));
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let names = workbook.sheet_names();
    let name = wanted
        .or(names.first().map(String::as_str))
        .ok_or_else(|| Error::new("the workbook has no sheet"))?;
    if !names.iter().any(|known| known == name) {
        return Err(Error::new(unknown_name(
            "sheet",
            name,
            names.iter().map(String::as_str),
        ))
        .at("key"));
    } else if wanted.is_none() && names.len() > 1 {
        warnings.push(format!(
            "only the sheet `{name}` is read; `key` picks one of {}",
            names.iter().join(", ")
        ));
    }

    let mut rows = BTreeMap::<u32, BTreeMap<u32, String>>::new();
    let mut columns = BTreeSet::new();
    let mut first_error = None;
    let mut reader = workbook.worksheet_cells_reader(name).map_err(unreadable)?;
    while let Some(cell) = reader.next_cell_with_formula().map_err(unreadable)? {
        let (row, column) = cell.pos;
        let is_uncomputed = cell.formula.is_some() && matches!(cell.value, DataRef::Empty);
        if let DataRef::Error(error) = &cell.value {
            first_error.get_or_insert(format!("row {} has {error}", row + 1));
        } else if is_uncomputed {
            first_error.get_or_insert(format!(
                "row {} has a formula that was saved without its value",
                row + 1
            ));
        }
        let text = spelt(&cell.value);
        if !text.is_empty() {
            columns.insert(column);
            rows.entry(row).or_default().insert(column, text);
            check_shape(rows.len() - 1, columns.len())?;
        }
    }
    warnings.extend(first_error.map(|fault| format!("{fault}; such cells are taken as null")));
    let row = |(index, mut cells): (u32, BTreeMap<u32, String>)| Row {
        line: index as usize + 1,
        cells: columns
            .iter()
            .map(|column| cells.remove(column).unwrap_or_default())
            .collect(),
    };
    Ok(Sheet {
        rows: rows.into_iter().map(row).collect(),
        comments: Vec::new(),
        has_decimal_commas: false,
    })
}

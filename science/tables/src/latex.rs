//! Tables, labels and rotations in LaTeX. Labels and rotations are meant for math mode.

/// A `tabular` with a rule under the headings and another after the first column, in which every
/// cell is set in math mode. `cell` gives an entry by its row and its column.
pub fn tabular<Cell: AsRef<str>>(
    headings: &[String],
    row_names: &[String],
    cell: impl Fn(usize, usize) -> Cell,
) -> String {
    /// Enough bytes for most cells, so that the text is allocated once.
    const CELL_BYTES: usize = 12;
    let cells = (headings.len() + 3) * (row_names.len() + 3);
    let mut out = String::with_capacity(CELL_BYTES * cells);
    out.extend(["\\begin{tabular}{l|", &"c".repeat(headings.len()), "}\n"]);
    for heading in headings {
        out.extend([" & $", heading, "$"]);
    }
    out += " \\\\\n\\hline\n";
    for (row, name) in row_names.iter().enumerate() {
        out.extend(["$", name]);
        for column in 0..headings.len() {
            out.extend(["$ & $", cell(row, column).as_ref()]);
        }
        out += "$ \\\\\n";
    }
    out + "\\end{tabular}\n"
}

/// A space-group irrep: `{\Gamma}_{4}^-` for `GM4-`, and `\overline{K}_{7}\overline{K}_{8}` for
/// the double-valued pair `-K7K8`.
pub fn irrep(label: &str) -> String {
    let is_double_valued = label.starts_with('-');
    let opening = if is_double_valued { "\\overline{" } else { "{" };
    let mut rest = &label[usize::from(is_double_valued)..];
    let mut out = String::with_capacity(8 * label.len());
    while !rest.is_empty() {
        let name = match take_while(&mut rest, |c| !c.is_ascii_digit()) {
            "GM" => "\\Gamma",
            "DT" => "\\Delta",
            "LD" => "\\Lambda",
            "SM" => "\\Sigma",
            name => name,
        };
        let number = take_while(&mut rest, |c| c.is_ascii_digit());
        let parity = take_while(&mut rest, |c| c == '+' || c == '-');
        out.extend([opening, name, "}_{", number, "}"]);
        if !parity.is_empty() {
            out.extend(["^", parity]);
        }
    }
    out
}

/// Cuts the leading characters that are `wanted` off a text, and gives them.
fn take_while<'a>(text: &mut &'a str, wanted: fn(char) -> bool) -> &'a str {
    let end = text.find(|c| !wanted(c)).unwrap_or(text.len());
    let (taken, rest) = text.split_at(end);
    *text = rest;
    taken
}

/// A label of Mulliken's: `{}^{1}E_{2g}` for `1E2g`, and `{}^{}A''_{1}` for `A1''`.
pub fn mulliken(label: &str) -> String {
    let mut rest = label;
    let member = take_while(&mut rest, |c| c.is_ascii_digit());
    let letter = take_while(&mut rest, |c| c.is_ascii_uppercase());
    let subscript = take_while(&mut rest, |c| c != '\'');
    let primes = rest;
    format!("{{}}^{{{member}}}{letter}{primes}_{{{subscript}}}")
}

/// A rotation: `\bar4^+_{1\bar10}` for `-4+[1-10]`.
pub fn rotation(name: &str) -> String {
    let mut out = String::with_capacity(4 * name.len());
    let mut characters = name.chars().peekable();
    while let Some(character) = characters.next() {
        // The sign before the axis is the sense of the rotation; any other minus is a bar.
        let is_before_axis = characters.peek() == Some(&'[');
        match character {
            '+' | '-' if is_before_axis => out.extend(['^', character]),
            '-' => out += "\\bar",
            '[' => out += "_{",
            ']' => out.push('}'),
            _ => out.push(character),
        }
    }
    out
}

#[test]
fn labels_and_rotations_are_typeset() {
    assert_eq!(irrep("GM4-"), "{\\Gamma}_{4}^-");
    assert_eq!(irrep("-K7K10"), "\\overline{K}_{7}\\overline{K}_{10}");
    assert_eq!(mulliken("1E2g"), "{}^{1}E_{2g}");
    assert_eq!(mulliken("A1''"), "{}^{}A''_{1}");
    assert_eq!(rotation("-3-[1-11]"), "\\bar3^-_{1\\bar11}");
}

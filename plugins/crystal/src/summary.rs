//! Lists in a summary.

/// How many atoms or operations a summary lists.
const MAX_LISTED: usize = 48;

/// The first few `lines`, each indented on a new line, and how many more there are.
pub fn listed(lines: impl ExactSizeIterator<Item = String>) -> String {
    let left_out = lines.len().saturating_sub(MAX_LISTED);
    let mut text: String = lines
        .take(MAX_LISTED)
        .map(|line| format!("\n  {line}"))
        .collect();
    if left_out > 0 {
        text += &format!("\n  and {left_out} more");
    }
    text
}

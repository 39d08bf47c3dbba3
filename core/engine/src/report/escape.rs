//! Users' text in a page.

/// Text for an HTML or SVG element or attribute.
pub fn escape(text: &str) -> String {
    let plain: String = text
        .chars()
        .filter(|c| !c.is_control() || "\n\t".contains(*c))
        .collect();
    plain
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

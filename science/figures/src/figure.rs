//! Finished figures: their format, and several on one sheet.

use crate::canvas::{Canvas, Point};
use resvg::{tiny_skia, usvg};
use seitz_base::{At, Error, File, Result, choice, ensure};

/// Pixels of a PNG for each of the SVG: 288 dots per inch.
const PNG_SCALE: f64 = 3.0;
/// A larger PNG is drawn at a lower scale.
const MAX_PIXELS: f64 = 24e6;
pub const MAX_PANELS: usize = 400;

choice! {
    pub enum Format { Svg = "svg", Png = "png", Pdf = "pdf" }
}

/// A drawing that is finished.
pub struct Figure(pub(crate) Canvas);

impl Figure {
    /// Its file.
    pub fn file(self, format: Format) -> Result<File> {
        let size = self.0.size;
        let svg = self.0.svg();
        Ok(match format {
            Format::Svg => File::new("figure.svg", svg),
            Format::Png => File::new("figure.png", rasterise(&svg, size)?),
            Format::Pdf => File::new("figure.pdf", crate::pdf::pdf(&parsed(&svg)?)?),
        })
    }

    /// SVG figures in rows on one sheet, which is about square unless its `columns` are given.
    pub fn sheet(figures: &[File], columns: Option<usize>, title: &str) -> Result<Self> {
        let panel = |svg: String| {
            let length = |name: &str| {
                svg.split_once(name)?
                    .1
                    .split('"')
                    .next()?
                    .parse::<f64>()
                    .ok()
                    .filter(|length| (1.0..1e5).contains(length))
            };
            let size = length(" width=\"")
                .zip(length(" height=\""))
                .filter(|_| svg.starts_with("<svg "));
            size.map(|size| (svg.clone(), size.into()))
                .ok_or_else(|| Error::new("it is not an SVG figure from a plot operation"))
        };
        let panels = figures
            .iter()
            .enumerate()
            .map(|(index, file)| panel(file.text()).at_item(index))
            .collect::<Result<Vec<_>>>()
            .at("figures")?;
        sheet(&panels, columns, title).map(Self)
    }
}

/// One font for all text.
struct BuiltInFont;

impl usvg::FontResolver for BuiltInFont {
    fn select_font(&self, _: &usvg::Font) -> Option<usvg::FontKey> {
        Some(usvg::FontKey(0))
    }

    fn select_fallback(
        &self,
        _: char,
        _: &usvg::Font,
        _: &[usvg::FontKey],
    ) -> Option<usvg::FontKey> {
        None
    }

    fn load(&self, _: usvg::FontKey) -> Option<usvg::FontData> {
        Some(usvg::FontData::new(dejavu::sans::regular(), 0))
    }
}

fn parsed(svg: &str) -> Result<usvg::Tree> {
    // A figure may name no other file.
    let image_href = usvg::ImageHrefResolver {
        resolve_string: Box::new(|_, _, _| None),
        ..Default::default()
    };
    Ok(usvg::Tree::from_str(
        svg,
        &usvg::Options::default(),
        &usvg::Resolvers {
            image_href,
            font: &BuiltInFont,
        },
    )?)
}

fn rasterise(svg: &str, [width, height]: Point) -> Result<Vec<u8>> {
    let tree = parsed(svg)?;
    let scale = PNG_SCALE.min((MAX_PIXELS / (width * height)).sqrt());
    let mut pixels = tiny_skia::Pixmap::new((width * scale) as u32, (height * scale) as u32)
        .ok_or_else(|| Error::new("the figure has no area"))?;
    resvg::render(
        &tree,
        tiny_skia::Transform::from_scale(scale as f32, scale as f32),
        &mut pixels.as_mut(),
    );
    Ok(pixels.encode_png()?)
}

/// Panels in rows, under a title.
pub fn sheet(panels: &[(String, Point)], columns: Option<usize>, title: &str) -> Result<Canvas> {
    ensure!(
        (1..=MAX_PANELS).contains(&panels.len()),
        "a figure has 1 to {MAX_PANELS} panels, not {}",
        panels.len()
    );
    let columns = columns
        .unwrap_or((panels.len() as f64).sqrt().ceil() as usize)
        .clamp(1, panels.len());
    let [width, height] = [0, 1].map(|axis| {
        panels
            .iter()
            .map(|(_, size)| size[axis])
            .fold(0.0, f64::max)
    });
    let top = if title.is_empty() { 0.0 } else { 30.0 };
    let mut canvas = Canvas::new([
        width * columns as f64,
        top + height * panels.len().div_ceil(columns) as f64,
    ]);
    canvas.title(title);
    for (index, (svg, _)) in panels.iter().enumerate() {
        canvas.place(
            [
                width * (index % columns) as f64,
                top + height * (index / columns) as f64,
            ],
            svg,
        );
    }
    Ok(canvas)
}

#[test]
fn users_text_stays_text() {
    let mut canvas = Canvas::new([90.0, 30.0]);
    canvas.title("</text><script>&\u{1}");
    let figure = Figure(canvas).file(Format::Svg).unwrap();
    assert!(figure.text().contains("&lt;/text&gt;&lt;script&gt;&amp;<"));
    assert!(
        rasterise(&figure.text(), [90.0, 30.0])
            .unwrap()
            .starts_with(b"\x89PNG")
    );
}

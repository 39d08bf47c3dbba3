//! Finished figures: their format, and several on one sheet.

use crate::canvas::{Canvas, Point};
use resvg::{tiny_skia, usvg};
use seitz_base::{At, Context, Error, File, Result, choice, ensure};

/// Pixels of a PNG for each of the SVG: 288 dots per inch.
const PNG_SCALE: f64 = 3.0;
/// A larger PNG is drawn at a lower scale.
const MAX_PIXELS: f64 = 24e6;
/// A sheet of more could not be read.
pub const MAX_PANELS: usize = 400;

choice! {
    /// The kind of file that a figure becomes.
    pub enum Format { Svg = "svg", Png = "png", Pdf = "pdf" }
}

/// A drawing that is finished.
pub struct Figure(pub(crate) Canvas);

/// A page as SVG, with its size.
pub struct Finished {
    svg: String,
    size: Point,
}

impl From<Canvas> for Finished {
    fn from(canvas: Canvas) -> Self {
        Self {
            size: canvas.size,
            svg: canvas.svg(),
        }
    }
}

impl Finished {
    /// A page that [`Canvas::svg`] wrote. Its first width and height are the page's.
    fn read(svg: String) -> Result<Self> {
        /// In pixels; no figure is larger.
        const LONGEST: f64 = 1e5;
        let length = |attribute: &str| {
            let (_, onward) = svg.split_once(&format!(" {attribute}=\""))?;
            let (number, _) = onward.split_once('"')?;
            number
                .parse()
                .ok()
                .filter(|length| (1.0..LONGEST).contains(length))
        };
        match (length("width"), length("height")) {
            (Some(width), Some(height)) if svg.starts_with("<svg ") => Ok(Self {
                svg,
                size: [width, height],
            }),
            _ => Err(Error::new("it is not an SVG figure from a plot operation")),
        }
    }
}

impl Figure {
    /// Its file.
    pub fn file(self, format: Format) -> Result<File> {
        let Finished { svg, size } = self.0.into();
        Ok(match format {
            Format::Svg => File::new("figure.svg", svg),
            Format::Png => File::new("figure.png", rasterise(&svg, size)?),
            Format::Pdf => File::new("figure.pdf", crate::pdf::pdf(&parsed(&svg)?)?),
        })
    }

    /// A figure that is so many `millimetres` wide, with its letters at their usual 8 to 10 points. `draw` makes it around
    /// a box of some width and height in pixels.
    pub fn at_width(
        millimetres: f64,
        context: &Context,
        draw: impl Fn([f64; 2], &Context) -> Result<Self>,
    ) -> Result<Self> {
        const PIXELS_PER_MILLIMETRE: f64 = 96.0 / 25.4;
        /// The box's height over its width, and the narrowest box that can be read.
        const ASPECT: f64 = 0.72;
        const NARROWEST: f64 = 100.0;
        /// A legend takes from the box's width, but its height stays this share of the whole width.
        const LOWEST: f64 = 0.6;
        ensure!(
            (20.0..=1000.0).contains(&millimetres),
            "`width` must be from 20 to 1000 mm"
        );
        let wanted = (millimetres * PIXELS_PER_MILLIMETRE).floor();
        // The margins hardly depend on the box, so one trial tells what is left for it. Nobody hears its warnings.
        let trial = draw([wanted, ASPECT * wanted], &Context::serial())?.0.size[0];
        let width = (2.0 * wanted - trial).floor();
        ensure!(
            width >= NARROWEST,
            "at this `width`, the labels and the legend leave no room for the plot; put the legend inside, or shorten them"
        );
        let height = (ASPECT * width).max(LOWEST * wanted).floor();
        let mut figure = draw([width, height], context)?;
        figure.0.size[0] = wanted;
        Ok(figure)
    }

    /// SVG figures in rows on one sheet, which is about square unless its `columns` are given.
    pub fn sheet(figures: &[File], columns: Option<usize>, title: &str) -> Result<Self> {
        let mut panels = Vec::new();
        for (index, file) in figures.iter().enumerate() {
            panels.push(Finished::read(file.text()).at_item(index).at("figures")?);
        }
        sheet(&panels, columns, title)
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

/// The shapes of a figure, with its text set in the built-in font.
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

/// The PNG of a figure of this size.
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

/// Panels in rows under a title, each in a place as large as the largest.
pub fn sheet(panels: &[Finished], columns: Option<usize>, title: &str) -> Result<Figure> {
    const TITLE_HEIGHT: f64 = 30.0;
    let count = panels.len();
    ensure!(
        (1..=MAX_PANELS).contains(&count),
        "a figure has 1 to {MAX_PANELS} panels, not {count}"
    );
    let columns = columns
        .unwrap_or((count as f64).sqrt().ceil() as usize)
        .clamp(1, count);
    let rows = count.div_ceil(columns);
    let [width, height] = [0, 1].map(|axis| {
        panels
            .iter()
            .map(|panel| panel.size[axis])
            .fold(0.0, f64::max)
    });
    let top = if title.is_empty() { 0.0 } else { TITLE_HEIGHT };

    let mut canvas = Canvas::new([width * columns as f64, top + height * rows as f64]);
    canvas.title(title);
    for (index, panel) in panels.iter().enumerate() {
        let corner = [
            width * (index % columns) as f64,
            top + height * (index / columns) as f64,
        ];
        canvas.place(corner, &panel.svg);
    }
    Ok(Figure(canvas))
}

#[test]
fn a_long_label_stays_within_a_single_column() {
    use crate::{axes::Axis, frame::Frame};
    let label = "Energy from the Fermi level (eV)";
    let figure = Figure::at_width(86.0, &Context::serial(), |size, _| {
        let [x, y] = [
            Axis::linear([0.0, 1.0], "")?,
            Axis::linear([-6.0, 6.0], label)?,
        ];
        Ok(Figure(Frame::new(x, y, size, "", &["spin down".into()]).1))
    });
    let svg = figure.unwrap().file(Format::Svg).unwrap().text();
    let tree = parsed(&svg).unwrap();
    // Only the label lies on the white page.
    let ink = tree
        .root()
        .children()
        .last()
        .unwrap()
        .abs_bounding_box()
        .unwrap();
    assert!(
        ink.height() > 150.0 && ink.top() >= 0.0 && ink.bottom() <= tree.size().height(),
        "{ink:?}"
    );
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

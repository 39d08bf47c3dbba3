//! A figure as a PDF of one page. Its letters are outlines, so it needs no font.
//!
//! svg2pdf would bring a second, older copy of the SVG parser. The figures have only plain colours, boxes that clip, and
//! PNG images, which is all that is written here.

use pdf_writer::types::LineJoinStyle;
use pdf_writer::{Content, Filter, Name, Pdf, Rect, Ref};
use resvg::tiny_skia::{PathSegment, Pixmap, Point, Transform};
use resvg::usvg::{Group, Image, ImageKind, Node, Paint, PaintOrder, Path, Tree};
use seitz_base::{Result, bail};
use std::collections::BTreeSet;
use std::io::Write;

/// A pixel is 1/96 of an inch, and a point is 1/72.
const POINTS_PER_PIXEL: f32 = 0.75;

// The numbers of the file's objects. After these come one for each of the 256 opacities, and then the images.
const CATALOG: Ref = Ref::new(1);
const PAGE_TREE: Ref = Ref::new(2);
const PAGE: Ref = Ref::new(3);
const CONTENT: Ref = Ref::new(4);
const FIRST_OPACITY: i32 = 5;
const FIRST_IMAGE: i32 = FIRST_OPACITY + 256;

/// An object of the file, which the page's content calls by a name.
struct Resource {
    name: String,
    object: Ref,
}

impl Resource {
    /// The graphics state with an opacity out of 255.
    fn opacity(opacity: u8) -> Self {
        Self {
            name: format!("o{opacity}"),
            object: Ref::new(FIRST_OPACITY + i32::from(opacity)),
        }
    }

    /// The image with this index on the page.
    fn image(index: usize) -> Self {
        Self {
            name: format!("i{index}"),
            object: Ref::new(FIRST_IMAGE + index as i32),
        }
    }

    fn name(&self) -> Name<'_> {
        Name(self.name.as_bytes())
    }
}

/// The drawing commands of the page, and what they refer to.
struct Page {
    content: Content,
    opacities: BTreeSet<u8>,
    images: Vec<Pixmap>,
}

/// The PDF of a parsed figure.
pub fn pdf(tree: &Tree) -> Result<Vec<u8>> {
    let width = POINTS_PER_PIXEL * tree.size().width();
    let height = POINTS_PER_PIXEL * tree.size().height();
    let mut page = Page {
        content: Content::new(),
        opacities: BTreeSet::new(),
        images: Vec::new(),
    };
    // SVG measures down from the top, and PDF up from the bottom.
    page.content
        .transform([POINTS_PER_PIXEL, 0.0, 0.0, -POINTS_PER_PIXEL, 0.0, height]);
    page.content.set_line_join(LineJoinStyle::RoundJoin);
    page.draw_group(tree.root())?;

    let mut file = Pdf::new();
    file.catalog(CATALOG).pages(PAGE_TREE);
    file.pages(PAGE_TREE).kids([PAGE]).count(1);
    page.declare(&mut file, Rect::new(0.0, 0.0, width, height));
    file.stream(CONTENT, &deflated(&page.content.finish())?)
        .filter(Filter::FlateDecode);
    for opacity in page.opacities {
        let share = share_of(opacity);
        file.ext_graphics(Resource::opacity(opacity).object)
            .stroking_alpha(share)
            .non_stroking_alpha(share);
    }
    for (index, pixels) in page.images.iter().enumerate() {
        write_image(&mut file, Resource::image(index).object, pixels)?;
    }
    Ok(file.finish())
}

impl Page {
    /// Writes the page's own object: its size, and the names of its resources.
    fn declare(&self, file: &mut Pdf, size: Rect) {
        let mut page = file.page(PAGE);
        let mut resources = page
            .parent(PAGE_TREE)
            .media_box(size)
            .contents(CONTENT)
            .resources();
        let mut states = resources.ext_g_states();
        for resource in self.opacities.iter().copied().map(Resource::opacity) {
            states.pair(resource.name(), resource.object);
        }
        drop(states);
        let mut images = resources.x_objects();
        for resource in (0..self.images.len()).map(Resource::image) {
            images.pair(resource.name(), resource.object);
        }
    }

    /// Draws a group's children, with its transform and within its clip.
    fn draw_group(&mut self, group: &Group) -> Result<()> {
        let Transform {
            sx,
            kx,
            ky,
            sy,
            tx,
            ty,
        } = group.transform();
        self.content
            .save_state()
            .transform([sx, ky, kx, sy, tx, ty]);
        for node in group
            .clip_path()
            .iter()
            .flat_map(|clip| clip.root().children())
        {
            let Node::Path(outline) = node else {
                bail!("a PDF can be clipped only by plain outlines")
            };
            self.trace(outline);
            self.content.clip_nonzero().end_path();
        }
        for node in group.children() {
            match node {
                Node::Group(inner) => self.draw_group(inner)?,
                Node::Path(path) => self.draw_path(path)?,
                Node::Image(image) => self.draw_image(image)?,
                Node::Text(text) => self.draw_group(text.flattened())?,
            }
        }
        self.content.restore_state();
        Ok(())
    }

    /// Fills and strokes a path in its order. Text has its white rim stroked first.
    fn draw_path(&mut self, path: &Path) -> Result<()> {
        if path.paint_order() == PaintOrder::FillAndStroke {
            self.fill(path)?;
            self.stroke(path)
        } else {
            self.stroke(path)?;
            self.fill(path)
        }
    }

    fn fill(&mut self, path: &Path) -> Result<()> {
        if let Some(fill) = path.fill() {
            let [red, green, blue] = colour(fill.paint())?;
            self.set_opacity(fill.opacity().to_u8());
            self.content.set_fill_rgb(red, green, blue);
            self.trace(path);
            self.content.fill_nonzero();
        }
        Ok(())
    }

    fn stroke(&mut self, path: &Path) -> Result<()> {
        if let Some(stroke) = path.stroke() {
            let [red, green, blue] = colour(stroke.paint())?;
            let dashes = stroke.dasharray().unwrap_or_default();
            self.set_opacity(stroke.opacity().to_u8());
            self.content
                .set_stroke_rgb(red, green, blue)
                .set_line_width(stroke.width().get());
            self.content.set_dash_pattern(dashes.iter().copied(), 0.0);
            self.trace(path);
            self.content.stroke();
        }
        Ok(())
    }

    /// Makes `path` the current one, without painting it.
    fn trace(&mut self, path: &Path) {
        let mut current = Point::zero();
        for segment in path.data().segments() {
            match segment {
                PathSegment::MoveTo(end) => {
                    self.content.move_to(end.x, end.y);
                    current = end;
                }
                PathSegment::LineTo(end) => {
                    self.content.line_to(end.x, end.y);
                    current = end;
                }
                PathSegment::QuadTo(handle, end) => {
                    // PDF has only cubic curves. The same curve has handles two thirds of the way from
                    // each end to the one handle.
                    let towards_handle = |end: Point| {
                        Point::from_xy(
                            (end.x + 2.0 * handle.x) / 3.0,
                            (end.y + 2.0 * handle.y) / 3.0,
                        )
                    };
                    let [first, second] = [current, end].map(towards_handle);
                    self.content
                        .cubic_to(first.x, first.y, second.x, second.y, end.x, end.y);
                    current = end;
                }
                PathSegment::CubicTo(first, second, end) => {
                    self.content
                        .cubic_to(first.x, first.y, second.x, second.y, end.x, end.y);
                    current = end;
                }
                PathSegment::Close => {
                    self.content.close_path();
                }
            }
        }
    }

    fn set_opacity(&mut self, opacity: u8) {
        self.opacities.insert(opacity);
        self.content
            .set_parameters(Resource::opacity(opacity).name());
    }

    fn draw_image(&mut self, image: &Image) -> Result<()> {
        let ImageKind::PNG(bytes) = image.kind() else {
            bail!("a PDF can have only PNG images")
        };
        let width = image.size().width();
        let height = image.size().height();
        self.set_opacity(u8::MAX);
        // To PDF an image fills the unit square, with its first row at the top.
        self.content
            .save_state()
            .transform([width, 0.0, 0.0, -height, 0.0, height]);
        self.content
            .x_object(Resource::image(self.images.len()).name())
            .restore_state();
        self.images.push(Pixmap::decode_png(bytes)?);
        Ok(())
    }
}

/// Writes `pixels`, laid on white, as the `object` of an image.
fn write_image(file: &mut Pdf, object: Ref, pixels: &Pixmap) -> Result<()> {
    let mut samples = Vec::new();
    for &[red, green, blue, alpha] in pixels.data().as_chunks().0 {
        // The colours are already multiplied by alpha, so only the white that shows through is added.
        samples.extend([red, green, blue].map(|part| part + (u8::MAX - alpha)));
    }
    let packed = deflated(&samples)?;
    let mut image = file.image_xobject(object, &packed);
    image
        .width(pixels.width() as i32)
        .height(pixels.height() as i32);
    image.bits_per_component(8).filter(Filter::FlateDecode);
    image.color_space().device_rgb();
    Ok(())
}

/// The bytes for `FlateDecode`.
fn deflated(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut packer = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::default());
    packer.write_all(bytes)?;
    Ok(packer.finish()?)
}

/// Red, green and blue, from 0 to 1.
fn colour(paint: &Paint) -> Result<[f32; 3]> {
    let Paint::Color(colour) = paint else {
        bail!("a PDF can have only plain colours")
    };
    Ok([colour.red, colour.green, colour.blue].map(share_of))
}

/// A byte as a number from 0 to 1.
fn share_of(byte: u8) -> f32 {
    f32::from(byte) / 255.0
}

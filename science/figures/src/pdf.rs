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
const POINTS: f32 = 0.75;

struct Page {
    content: Content,
    /// The opacities that are used, out of 255.
    opacities: BTreeSet<u8>,
    images: Vec<Pixmap>,
}

fn deflated(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut packer = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::default());
    packer.write_all(bytes)?;
    Ok(packer.finish()?)
}

fn colour(paint: &Paint) -> Result<[f32; 3]> {
    let Paint::Color(colour) = paint else {
        bail!("a PDF can have only plain colours")
    };
    Ok([colour.red, colour.green, colour.blue].map(|part| f32::from(part) / 255.0))
}

impl Page {
    fn transform(
        &mut self,
        Transform {
            sx,
            kx,
            ky,
            sy,
            tx,
            ty,
        }: Transform,
    ) {
        self.content.transform([sx, ky, kx, sy, tx, ty]);
    }

    fn trace(&mut self, path: &Path) {
        let mut last = Point::zero();
        for segment in path.data().segments() {
            match segment {
                PathSegment::MoveTo(end) => (_, last) = (self.content.move_to(end.x, end.y), end),
                PathSegment::LineTo(end) => (_, last) = (self.content.line_to(end.x, end.y), end),
                PathSegment::QuadTo(handle, end) => {
                    let [[ax, ay], [bx, by]] = [last, end]
                        .map(|p| [(p.x + 2.0 * handle.x) / 3.0, (p.y + 2.0 * handle.y) / 3.0]);
                    (_, last) = (self.content.cubic_to(ax, ay, bx, by, end.x, end.y), end);
                }
                PathSegment::CubicTo(a, b, end) => {
                    (_, last) = (self.content.cubic_to(a.x, a.y, b.x, b.y, end.x, end.y), end)
                }
                PathSegment::Close => drop(self.content.close_path()),
            }
        }
    }

    fn opacity(&mut self, opacity: u8) {
        self.opacities.insert(opacity);
        self.content
            .set_parameters(Name(format!("o{opacity}").as_bytes()));
    }

    fn path(&mut self, path: &Path) -> Result<()> {
        for is_stroke in if path.paint_order() == PaintOrder::FillAndStroke {
            [false, true]
        } else {
            [true, false]
        } {
            if let Some(stroke) = path.stroke().filter(|_| is_stroke) {
                let [red, green, blue] = colour(stroke.paint())?;
                let dashes = stroke.dasharray().unwrap_or_default();
                self.opacity(stroke.opacity().to_u8());
                self.content
                    .set_stroke_rgb(red, green, blue)
                    .set_line_width(stroke.width().get());
                self.content.set_dash_pattern(dashes.iter().copied(), 0.0);
                self.trace(path);
                self.content.stroke();
            } else if let Some(fill) = path.fill().filter(|_| !is_stroke) {
                let [red, green, blue] = colour(fill.paint())?;
                self.opacity(fill.opacity().to_u8());
                self.content.set_fill_rgb(red, green, blue);
                self.trace(path);
                self.content.fill_nonzero();
            }
        }
        Ok(())
    }

    fn image(&mut self, image: &Image) -> Result<()> {
        let ImageKind::PNG(bytes) = image.kind() else {
            bail!("a PDF can have only PNG images")
        };
        let width = image.size().width();
        let height = image.size().height();
        self.opacity(u8::MAX);
        self.content
            .save_state()
            .transform([width, 0.0, 0.0, -height, 0.0, height]);
        self.content
            .x_object(Name(format!("i{}", self.images.len()).as_bytes()))
            .restore_state();
        self.images.push(Pixmap::decode_png(bytes)?);
        Ok(())
    }

    fn group(&mut self, group: &Group) -> Result<()> {
        self.content.save_state();
        self.transform(group.transform());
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
                Node::Group(inner) => self.group(inner),
                Node::Path(path) => self.path(path),
                Node::Image(image) => self.image(image),
                Node::Text(text) => self.group(text.flattened()),
            }?;
        }
        self.content.restore_state();
        Ok(())
    }
}

pub fn pdf(tree: &Tree) -> Result<Vec<u8>> {
    let width = POINTS * tree.size().width();
    let height = POINTS * tree.size().height();
    let mut page = Page {
        content: Content::new(),
        opacities: BTreeSet::new(),
        images: Vec::new(),
    };
    page.content
        .transform([POINTS, 0.0, 0.0, -POINTS, 0.0, height])
        .set_line_join(LineJoinStyle::RoundJoin);
    page.group(tree.root())?;

    let mut file = Pdf::new();
    let [catalog, pages, leaf, content] = [1, 2, 3, 4].map(Ref::new);
    let opacity = |opacity: u8| Ref::new(5 + i32::from(opacity));
    let image = |at: usize| Ref::new(261 + at as i32);
    file.catalog(catalog).pages(pages);
    file.pages(pages).kids([leaf]).count(1);
    {
        let mut leaf = file.page(leaf);
        let mut resources = leaf
            .parent(pages)
            .media_box(Rect::new(0.0, 0.0, width, height))
            .contents(content)
            .resources();
        let mut states = resources.ext_g_states();
        page.opacities
            .iter()
            .for_each(|&used| _ = states.pair(Name(format!("o{used}").as_bytes()), opacity(used)));
        drop(states);
        let mut objects = resources.x_objects();
        (0..page.images.len())
            .for_each(|at| _ = objects.pair(Name(format!("i{at}").as_bytes()), image(at)));
    }
    file.stream(content, &deflated(&page.content.finish())?)
        .filter(Filter::FlateDecode);
    for used in page.opacities {
        let share = f32::from(used) / 255.0;
        file.ext_graphics(opacity(used))
            .stroking_alpha(share)
            .non_stroking_alpha(share);
    }
    for (at, pixels) in page.images.iter().enumerate() {
        // The colours are premultiplied, so this lays them on white.
        let on_white = |&[red, green, blue, alpha]: &[u8; 4]| {
            [red, green, blue].map(|part| part + (u8::MAX - alpha))
        };
        let samples = deflated(
            &pixels
                .data()
                .as_chunks()
                .0
                .iter()
                .flat_map(on_white)
                .collect::<Vec<_>>(),
        )?;
        let mut object = file.image_xobject(image(at), &samples);
        object
            .width(pixels.width() as i32)
            .height(pixels.height() as i32)
            .bits_per_component(8)
            .filter(Filter::FlateDecode);
        object.color_space().device_rgb();
    }
    Ok(file.finish())
}

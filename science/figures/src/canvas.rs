//! Shapes and text on an SVG page. Lengths are in pixels, from the top left.

use itertools::Itertools;

pub type Point = [f64; 2];

/// The colours of Okabe and Ito (2008), which readers with colour blindness tell apart.
pub const COLOURS: [&str; 7] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000",
];
pub const INK: &str = "#222222";
pub const FAINT: &str = "#c4c8cc";
const FONT: &str = "DejaVu Sans";

#[derive(Clone, Copy)]
pub struct Stroke {
    pub colour: &'static str,
    pub width: f64,
    pub dashed: bool,
}

impl Stroke {
    pub fn new(colour: &'static str, width: f64) -> Self {
        Self {
            colour,
            width,
            dashed: false,
        }
    }

    pub fn dashed(self, dashed: bool) -> Self {
        Self { dashed, ..self }
    }
}

#[derive(Clone, Copy)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

pub struct Canvas {
    pub size: Point,
    body: String,
}

/// About how wide a text is, with room to spare.
pub fn text_width(text: &str, size: f64) -> f64 {
    0.6 * size * text.chars().count() as f64
}

pub fn escape(text: &str) -> String {
    let allowed: String = text
        .chars()
        .filter(|c| !c.is_control() && !"\u{fffe}\u{ffff}".contains(*c))
        .collect();
    allowed
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}

impl Canvas {
    pub fn new(size: Point) -> Self {
        Self {
            size,
            body: String::new(),
        }
    }

    pub fn raw(&mut self, element: &str) {
        self.body.extend([element, "\n"]);
    }

    /// Lines through each run of points.
    pub fn lines<R: IntoIterator<Item = Point>>(
        &mut self,
        runs: impl IntoIterator<Item = R>,
        stroke: Stroke,
    ) {
        let run = |points: R| {
            points
                .into_iter()
                .map(|[x, y]| format!("{x:.1} {y:.1}"))
                .dedup()
                .join(" ")
        };
        let path = runs
            .into_iter()
            .map(run)
            .filter(|run| !run.is_empty())
            .map(|run| format!("M{run}"))
            .join("");
        let dashes = if stroke.dashed {
            format!(
                " stroke-dasharray=\"{0:.1} {0:.1}\"",
                2.0 + 1.5 * stroke.width
            )
        } else {
            String::new()
        };
        self.raw(&format!(
            "<path d=\"{path}\" fill=\"none\" stroke=\"{}\" stroke-width=\"{}\"{dashes}/>",
            stroke.colour, stroke.width
        ));
    }

    pub fn line(&mut self, from: Point, to: Point, stroke: Stroke) {
        self.lines([[from, to]], stroke);
    }

    /// A line with a head at its end.
    pub fn arrow(&mut self, from: Point, to: Point, stroke: Stroke) {
        let length = (to[0] - from[0])
            .hypot(to[1] - from[1])
            .max(f64::MIN_POSITIVE);
        let head = (4.5 * stroke.width).min(0.7 * length);
        let [x, y] = [0, 1].map(|axis| (to[axis] - from[axis]) * head / length);
        let neck = [to[0] - x, to[1] - y];
        self.line(from, neck, stroke);
        self.polygon(
            [
                to,
                [neck[0] - 0.45 * y, neck[1] + 0.45 * x],
                [neck[0] + 0.45 * y, neck[1] - 0.45 * x],
            ],
            stroke.colour,
            1.0,
        );
    }

    pub fn polygon(&mut self, corners: impl IntoIterator<Item = Point>, fill: &str, opacity: f64) {
        let points = corners
            .into_iter()
            .map(|[x, y]| format!("{x:.1},{y:.1}"))
            .join(" ");
        self.raw(&format!(
            "<polygon points=\"{points}\" fill=\"{fill}\" fill-opacity=\"{opacity}\"/>"
        ));
    }

    /// Discs, each with its radius.
    pub fn dots(&mut self, dots: impl IntoIterator<Item = (Point, f64)>, fill: &str) {
        let circles = dots
            .into_iter()
            .map(|([x, y], radius)| {
                format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\"/>")
            })
            .join("");
        self.raw(&format!("<g fill=\"{fill}\">{circles}</g>"));
    }

    /// Discs that let those beneath them show.
    pub fn pale_dots(&mut self, dots: impl IntoIterator<Item = (Point, f64)>, fill: &str) {
        self.raw("<g fill-opacity=\"0.55\">");
        self.dots(dots, fill);
        self.raw("</g>");
    }

    /// A marker whose shape tells its series apart in print too.
    pub fn marker(&mut self, [x, y]: Point, series: usize) {
        let shapes: [&[Point]; 3] = [
            &[[-3.0, -3.0], [3.0, -3.0], [3.0, 3.0], [-3.0, 3.0]],
            &[[0.0, -4.4], [4.0, 3.0], [-4.0, 3.0]],
            &[[0.0, -4.2], [4.2, 0.0], [0.0, 4.2], [-4.2, 0.0]],
        ];
        match (series % 4, COLOURS[series % COLOURS.len()]) {
            (0, colour) => self.dots([([x, y], 3.3)], colour),
            (shape, colour) => self.polygon(
                shapes[shape - 1].iter().map(|[dx, dy]| [x + dx, y + dy]),
                colour,
                1.0,
            ),
        }
    }

    /// Text, centred on its height, with a white rim that keeps it legible over lines.
    pub fn text(&mut self, at: Point, text: &str, size: f64, anchor: Anchor) {
        self.markup(at, &escape(text), size, anchor);
    }

    /// As [`text`](Self::text), of SVG whose own text is escaped already.
    pub fn markup(&mut self, [x, y]: Point, markup: &str, size: f64, anchor: Anchor) {
        let anchor = ["start", "middle", "end"][anchor as usize];
        let rim = "stroke=\"#fff\" stroke-width=\"2.5\" paint-order=\"stroke\"";
        self.raw(&format!(
            "<text x=\"{x:.1}\" y=\"{:.1}\" font-size=\"{size}\" text-anchor=\"{anchor}\" {rim}>{markup}</text>",
            y + 0.36 * size
        ));
    }

    /// Text that reads upwards.
    pub fn upright_text(&mut self, [x, y]: Point, text: &str, size: f64) {
        self.raw(&format!(
            "<g transform=\"translate({x:.1} {y:.1}) rotate(-90)\">"
        ));
        self.text([0.0, 0.0], text, size, Anchor::Middle);
        self.raw("</g>");
    }

    /// A heading across the top, made smaller if it would not fit.
    pub fn title(&mut self, text: &str) {
        let size = (14.0 * self.size[0] / text_width(text, 14.0))
            .min(14.0)
            .floor();
        self.text([self.size[0] / 2.0, 15.0], text, size, Anchor::Middle);
    }

    /// Another figure, whose outermost element keeps its drawing within its own box.
    pub fn place(&mut self, [x, y]: Point, svg: &str) {
        self.raw(&format!(
            "<g transform=\"translate({x:.0} {y:.0})\">{svg}</g>"
        ));
    }

    pub fn svg(self) -> String {
        let [width, height] = self.size.map(f64::ceil);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
             font-family=\"{FONT}, Helvetica, Arial, sans-serif\" fill=\"{INK}\" stroke-linejoin=\"round\">\n\
             <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n{}</svg>\n",
            self.body
        )
    }
}

//! Places the names of levels so that none covers another, and each stays by its level.

use crate::canvas::{Anchor, Canvas, GREY, INK, Point, Stroke, WHITE};
use crate::frame::Frame;
use crate::irreps;
use itertools::Itertools;
use seitz_brillouin::Path;
use seitz_math::fixed;

/// A label belongs to a point of the path whose k is this near to its own.
const SAME_K: f64 = 1e-3;
/// The sizes of letters that are tried, in pixels, until every label has room. The last is 6.4 points in print.
const FONTS: [f64; 3] = [11.5, 10.0, 8.5];
/// The height of a line of labels over the size of their letters.
const LEADING: f64 = 1.22;
/// In pixels: the radius of a level's dot, and the gap from its middle to its label.
const DOT: f64 = 2.2;
const GAP: f64 = 7.0;
/// A label so many pixels above or below its level gets a line to it.
const NEAR: f64 = 3.0;
/// No label goes further from its level than so many lines.
const FARTHEST: f64 = 2.0;
/// Dots within so many pixels of each other are one.
const SAME_DOT: f64 = 0.5;

/// The name of a level.
#[derive(Clone, Debug)]
pub struct Label {
    /// A point of the path.
    pub k: Vec<f64>,
    /// The level's energy.
    pub energy: f64,
    /// Its irreps.
    pub label: String,
}

impl Label {
    pub(super) fn is_at(&self, k: &[f64]) -> bool {
        let offset: [f64; 3] =
            fixed::subtract(&fixed::padded_vector(&self.k), &fixed::padded_vector(k));
        fixed::norm(&offset) < SAME_K
    }
}

/// A label on the page.
struct Mark {
    /// Of its level.
    dot: Point,
    markup: String,
    width: f64,
}

/// The labels of one point of the path, from the top down, and the sides of it on which they may stand.
struct Column {
    marks: Vec<Mark>,
    sides: &'static [f64],
}

const LEFT: &[f64] = &[-1.0];
const RIGHT: &[f64] = &[1.0];
const EITHER_SIDE: &[f64] = &[1.0, -1.0];

/// Where a label stands: 1 to the right of its dot or −1 to the left, and at which height.
#[derive(Clone, Copy)]
struct Place {
    side: f64,
    y: f64,
}

/// The room that a label takes.
struct Room {
    across: [f64; 2],
    y: f64,
}

impl Mark {
    fn room(&self, Place { side, y }: Place) -> Room {
        let ends = [GAP, GAP + self.width].map(|offset| self.dot[0] + side * offset);
        Room {
            across: [ends[0].min(ends[1]), ends[0].max(ends[1])],
            y,
        }
    }

    fn is_like(&self, other: &Self) -> bool {
        let is_here = (0..2).all(|axis| (self.dot[axis] - other.dot[axis]).abs() < SAME_DOT);
        is_here && self.markup == other.markup
    }

    fn draw(&self, Place { side, y }: Place, font: f64, canvas: &mut Canvas) {
        let x = self.dot[0] + side * GAP;
        if (y - self.dot[1]).abs() > NEAR {
            canvas.line(self.dot, [x, y], Stroke::new(GREY, 0.7));
        }
        let anchor = if side > 0.0 {
            Anchor::Start
        } else {
            Anchor::End
        };
        canvas.markup([x, y], &self.markup, font, anchor);
    }
}

impl Room {
    fn meets(&self, other: &Self, line: f64) -> bool {
        let is_apart = self.across[1] <= other.across[0] || other.across[1] <= self.across[0];
        !is_apart && (self.y - other.y).abs() < line - 0.5
    }

    /// Makes the bands under a label pale, since one that ran through it could pass for a bar or a minus.
    fn veil(&self, font: f64, canvas: &mut Canvas) {
        const OPACITY: f64 = 0.8;
        let [left, right] = self.across;
        let [top, bottom] = [self.y - 0.6 * font, self.y + 0.6 * font];
        canvas.polygon(
            [[left, top], [right, top], [right, bottom], [left, bottom]],
            WHITE,
            OPACITY,
        );
    }

    /// Whether the label would cover a dot, or stand so near that it seems to name it.
    fn crowds(&self, [x, y]: Point, line: f64) -> bool {
        let is_beside = self.across[0] - GAP < x && x < self.across[1] + GAP;
        is_beside && (self.y - y).abs() < line / 2.0 + DOT
    }
}

/// Heights a `line` apart and between `top` and `bottom`, as near as can be to the `wanted` ones, which ascend.
/// Labels that would touch move as one block, about their mean.
fn spread(wanted: &[f64], line: f64, [top, bottom]: [f64; 2]) -> Vec<f64> {
    struct Block {
        count: f64,
        middle: f64,
    }
    let mut blocks: Vec<Block> = Vec::new();
    for &middle in wanted {
        let mut block = Block { count: 1.0, middle };
        loop {
            let half = block.count * line / 2.0;
            block.middle = block.middle.min(bottom - half).max(top + half);
            let touches =
                |above: &mut Block| above.middle + above.count * line / 2.0 > block.middle - half;
            let Some(above) = blocks.pop_if(touches) else {
                break;
            };
            let count = above.count + block.count;
            block.middle = (above.count * above.middle + block.count * block.middle) / count;
            block.count = count;
        }
        blocks.push(block);
    }
    let heights = |Block { count, middle }| {
        (0..count as usize).map(move |row| middle + line * (row as f64 - (count - 1.0) / 2.0))
    };
    blocks.into_iter().flat_map(heights).collect()
}

/// The plot's box with the dots of all levels, and the labels that stand in it so far.
struct Page {
    across: [f64; 2],
    down: [f64; 2],
    line: f64,
    dots: Vec<Point>,
    taken: Vec<Room>,
}

impl Page {
    fn has_room(&self, mark: &Mark, place: Place) -> bool {
        let room = mark.room(place);
        let is_inside = self.across[0] <= room.across[0]
            && room.across[1] <= self.across[1]
            && (self.down[0]..=self.down[1]).contains(&place.y);
        let is_near = (place.y - mark.dot[1]).abs() <= FARTHEST * self.line;
        let mut foreign_dots = self
            .dots
            .iter()
            .filter(|dot| (dot[0] - mark.dot[0]).abs() > SAME_DOT);
        is_inside
            && is_near
            && !self.taken.iter().any(|other| other.meets(&room, self.line))
            && !foreign_dots.any(|&dot| room.crowds(dot, self.line))
    }

    /// The places of one point's labels, from the top down, if they take these `sides` in turn.
    fn arrange(&self, marks: &[Mark], sides: &[f64]) -> Vec<Option<Place>> {
        let mut places = vec![None; marks.len()];
        for (first, &side) in sides.iter().enumerate() {
            let own = (first..marks.len()).step_by(sides.len()).collect_vec();
            let wanted = own.iter().map(|&index| marks[index].dot[1]).collect_vec();
            for (&index, y) in own.iter().zip(spread(&wanted, self.line, self.down)) {
                let place = Place { side, y };
                places[index] = self.has_room(&marks[index], place).then_some(place);
            }
        }
        places
    }

    /// The arrangement that leaves out the fewest labels, and then moves them least.
    fn best(&self, Column { marks, sides }: &Column) -> Vec<Option<Place>> {
        let cost = |places: &Vec<Option<Place>>| {
            let moves = marks
                .iter()
                .zip(places)
                .filter_map(|(mark, place)| Some((place.as_ref()?.y - mark.dot[1]).abs()));
            let left_out = places.iter().filter(|place| place.is_none()).count();
            (left_out, (moves.fold(0.0, f64::max) / self.line) as usize)
        };
        let choices = sides.chunks(1).chain([*sides]);
        let arrangements = choices.map(|sides| self.arrange(marks, sides));
        arrangements.min_by_key(cost).unwrap_or_default()
    }

    /// The free place that is nearest to a level, for a label that its point's arrangement left out.
    fn nearest_free(&self, mark: &Mark, sides: &[f64]) -> Option<Place> {
        let shifts = (0..=(FARTHEST * self.line) as i32).flat_map(|pixels| [-pixels, pixels]);
        let heights = shifts.map(|shift| mark.dot[1] + f64::from(shift));
        let mut places = heights
            .cartesian_product(sides)
            .map(|(y, &side)| Place { side, y });
        places.find(|&place| self.has_room(mark, place))
    }
}

/// Every label of a plot in letters of one size, with its place if it has one.
struct Layout {
    font: f64,
    labels: Vec<(Mark, Option<Place>)>,
}

impl Layout {
    fn new(columns: Vec<Column>, font: f64, across: [f64; 2], down: [f64; 2]) -> Self {
        let marks = columns.iter().flat_map(|column| &column.marks);
        let mut page = Page {
            across,
            down,
            line: LEADING * font,
            dots: marks.map(|mark| mark.dot).collect(),
            taken: Vec::new(),
        };
        let mut arranged = Vec::new();
        for column in columns {
            let places = page.best(&column);
            for (mark, place) in column.marks.into_iter().zip(places) {
                page.taken.extend(place.map(|place| mark.room(place)));
                arranged.push((mark, place, column.sides));
            }
        }
        let mut labels = Vec::new();
        for (mark, mut place, sides) in arranged {
            if place.is_none() {
                place = page.nearest_free(&mark, sides);
                page.taken.extend(place.map(|place| mark.room(place)));
            }
            labels.push((mark, place));
        }
        Self { font, labels }
    }

    fn left_out(&self) -> usize {
        self.labels
            .iter()
            .filter(|(_, place)| place.is_none())
            .count()
    }
}

/// The points whose labels are drawn, the corners first. If most points have labels, the corners and the middle of
/// each line between them stand for the rest; where colours tell the lines' labels, the corners alone do.
fn chosen_points(path: &Path, labels: &[Label], has_colours: bool) -> Vec<usize> {
    let corners = path
        .ticks
        .iter()
        .map(|tick| tick.index)
        .sorted()
        .collect_vec();
    let rows = path.kpoints.rows().enumerate();
    let within = rows
        .filter(|(index, _)| !corners.contains(index))
        .collect_vec();
    let labelled = within
        .iter()
        .filter(|(_, k)| labels.iter().any(|label| label.is_at(k)));
    let mut others = labelled.map(|&(index, _)| index).collect_vec();
    if 2 * others.len() > within.len() && !corners.is_empty() {
        let lines = corners
            .iter()
            .tuple_windows()
            .filter(|&(from, to)| to - from > 1 && !has_colours);
        others = lines.map(|(from, to)| (from + to) / 2).collect();
    }
    [corners, others].concat()
}

/// The labels at some `points` of the path, in letters of this size.
fn columns(
    path: &Path,
    points: &[usize],
    labels: &[Label],
    font: f64,
    frame: &Frame,
) -> Vec<Column> {
    let kpoints = path.kpoints.rows().collect_vec();
    let marks_at = |index: usize| {
        let here = labels
            .iter()
            .filter(|label| label.is_at(kpoints[index]) && frame.y.shows(label.energy));
        let mark = |label: &Label| {
            let markup = irreps::typeset(&label.label, font);
            Mark {
                dot: frame.pixel(path.distances[index], label.energy),
                width: irreps::width(&markup, font),
                markup,
            }
        };
        // Both spins of an antiferromagnet may have one label at one place.
        here.map(mark)
            .sorted_by(|a, b| a.dot[1].total_cmp(&b.dot[1]))
            .dedup_by(Mark::is_like)
            .collect_vec()
    };

    let mut columns = Vec::new();
    for &index in points {
        let marks = marks_at(index);
        // At a jump, each point's labels stay on its own side, unless both points have the same.
        let shares_place =
            |other: &usize| path.distances.get(*other) == Some(&path.distances[index]);
        let has_same_marks = |other: usize| {
            let others = marks_at(other);
            others.len() == marks.len() && others.iter().zip(&marks).all(|(a, b)| a.is_like(b))
        };
        let before = index.checked_sub(1).filter(shares_place);
        let after = Some(index + 1).filter(shares_place);
        let sides = match (before, after) {
            (Some(before), _) if points.contains(&before) && has_same_marks(before) => continue,
            (_, Some(after)) if !has_same_marks(after) => LEFT,
            (Some(before), _) if !has_same_marks(before) => RIGHT,
            _ => EITHER_SIDE,
        };
        columns.push(Column { marks, sides });
    }
    columns
}

/// Marks each labelled level, and tells for how many names there was no room.
pub fn draw(
    path: &Path,
    labels: &[Label],
    has_colours: bool,
    frame: &Frame,
    canvas: &mut Canvas,
) -> usize {
    let [left, bottom] = frame.pixel(frame.x.range[0], frame.y.range[0]);
    let [right, top] = frame.pixel(frame.x.range[1], frame.y.range[1]);
    let points = chosen_points(path, labels, has_colours);
    let layout_in = |font: f64| {
        let columns = columns(path, &points, labels, font, frame);
        Layout::new(columns, font, [left, right], [top, bottom])
    };
    let mut layout = layout_in(FONTS[0]);
    for &font in &FONTS[1..] {
        if layout.left_out() > 0 {
            layout = std::cmp::min_by_key(layout, layout_in(font), Layout::left_out);
        }
    }
    for (mark, place) in &layout.labels {
        if let Some(place) = place {
            mark.room(*place).veil(layout.font, canvas);
        }
    }
    for (mark, place) in &layout.labels {
        if let Some(place) = place {
            mark.draw(*place, layout.font, canvas);
        }
        canvas.dots([(mark.dot, DOT)], INK);
    }
    layout.left_out()
}

#[test]
fn labels_that_touch_part_about_their_mean_and_stay_in_the_box() {
    assert_eq!(
        spread(&[50.0, 100.0, 100.0], 14.0, [0.0, 200.0]),
        [50.0, 93.0, 107.0]
    );
    assert_eq!(spread(&[0.0, 1.0], 14.0, [0.0, 200.0]), [7.0, 21.0]);
}

#[test]
fn a_label_keeps_clear_of_the_next_points_dot() {
    let column = |x: f64| Column {
        marks: vec![Mark {
            dot: [x, 100.0],
            markup: String::new(),
            width: 40.0,
        }],
        sides: EITHER_SIDE,
    };
    // The first point lies on the box's edge, so its label must pass over or under the second.
    let layout = Layout::new(
        vec![column(0.0), column(25.0)],
        FONTS[0],
        [0.0, 200.0],
        [0.0, 200.0],
    );
    let [first, second] = [0, 1].map(|index| layout.labels[index].1.unwrap());
    assert!((first.y - 100.0).abs() > FONTS[0] / 2.0 + DOT);
    assert_eq!([second.side, second.y], [1.0, 100.0]);
}

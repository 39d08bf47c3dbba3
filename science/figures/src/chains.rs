//! A graph of groups and their maximal subgroups. Lengths are in pixels.

use crate::canvas::{Anchor, COLOURS, Canvas, Point, Stroke, WHITE, text_width};
use crate::figure::Figure;
use itertools::Itertools;
use seitz_base::{Result, ensure};
use std::collections::{BTreeMap, BTreeSet};

/// More would not be legible.
const MAX_GROUPS: usize = 300;
const ROW_HEIGHT: f64 = 64.0;
/// The room on the left for the rows' indices, and that above and below the graph.
const LEFT_MARGIN: f64 = 70.0;
const PADDING: f64 = 22.0;
const TITLE_HEIGHT: f64 = 26.0;
/// The least gap between two names in a row.
const GAP: f64 = 24.0;
const FONT: f64 = 13.0;
/// A row would hide the lines that pass it, so it is set off by this share of a column.
const SIDESTEP: f64 = 0.6;

/// A group. Those of one index share a row.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Node<'a> {
    /// In the group at the top.
    index: usize,
    name: &'a str,
}

/// Each group, and each step from a group down to a maximal subgroup.
#[derive(Default)]
struct Graph<'a> {
    /// By index.
    rows: BTreeMap<usize, Vec<Node<'a>>>,
    steps: BTreeSet<(Node<'a>, Node<'a>)>,
}

impl<'a> Graph<'a> {
    /// Adds a chain of groups with these `names`, and with these `indices` between them.
    fn add_chain(&mut self, names: &'a [String], indices: &[usize]) -> Result<()> {
        ensure!(
            names.len() == indices.len() + 1 && indices.iter().all(|&index| index > 1),
            "a chain has one index above 1 between each two groups"
        );
        let mut above = Node {
            index: 1,
            name: &names[0],
        };
        self.add_group(above);
        for (name, &step) in names[1..].iter().zip(indices) {
            let Some(index) = above.index.checked_mul(step) else {
                seitz_base::bail!("the indices of a chain have too large a product")
            };
            let node = Node { index, name };
            self.add_group(node);
            self.steps.insert((above, node));
            above = node;
        }
        Ok(())
    }

    fn add_group(&mut self, node: Node<'a>) {
        let row = self.rows.entry(node.index).or_default();
        if !row.contains(&node) {
            row.push(node);
        }
    }

    /// Each group's place, in columns from the middle and in rows from the top. Within a row, groups
    /// stand in the order of their supergroups' mean column, so that few lines cross.
    fn layout(&self) -> BTreeMap<Node<'a>, [f64; 2]> {
        let mut places = BTreeMap::<Node, [f64; 2]>::new();
        for (depth, (&index, row)) in self.rows.iter().enumerate() {
            let mean_above = |node: &Node| {
                let above = self.steps.iter().filter(|(_, lower)| lower == node);
                let columns = above.map(|(upper, _)| places[upper][0]).collect_vec();
                columns.iter().sum::<f64>() / columns.len().max(1) as f64
            };
            let ordered = row
                .iter()
                .sorted_by(|a, b| mean_above(a).total_cmp(&mean_above(b)));
            let is_passed = self
                .steps
                .iter()
                .any(|(upper, lower)| upper.index < index && index < lower.index);
            let offset = if is_passed {
                [SIDESTEP, -SIDESTEP][depth % 2]
            } else {
                0.0
            };
            for (position, node) in ordered.enumerate() {
                let column = position as f64 + offset - (row.len() - 1) as f64 / 2.0;
                places.insert(*node, [column, depth as f64]);
            }
        }
        places
    }
}

/// Each chain is its groups' names and the index of each step. Groups of one index share a row.
pub fn chains(chains: &[(Vec<String>, Vec<usize>)], title: &str) -> Result<Figure> {
    let mut graph = Graph::default();
    for (names, indices) in chains {
        graph.add_chain(names, indices)?;
    }
    let count: usize = graph.rows.values().map(Vec::len).sum();
    ensure!(
        (1..=MAX_GROUPS).contains(&count),
        "the chains have {count} groups; from 1 to {MAX_GROUPS} can be drawn"
    );

    let places = graph.layout();
    let column_width = places
        .keys()
        .map(|node| text_width(node.name, FONT))
        .fold(0.0, f64::max)
        + GAP;
    // A spare column on each side takes the rows that are set off.
    let columns = graph.rows.values().map(Vec::len).max().unwrap_or(1) + 2;
    let width = column_width * columns as f64;
    let top = PADDING + if title.is_empty() { 0.0 } else { TITLE_HEIGHT };
    let pixel = |node: &Node| {
        let [column, row] = places[node];
        [
            LEFT_MARGIN + width / 2.0 + column_width * column,
            top + ROW_HEIGHT * row,
        ]
    };

    let height = top + ROW_HEIGHT * (graph.rows.len() - 1) as f64 + PADDING;
    let mut canvas = Canvas::new([LEFT_MARGIN + width, height]);
    canvas.title(title);
    for (index, row) in &graph.rows {
        canvas.text(
            [6.0, pixel(&row[0])[1]],
            &format!("index {index}"),
            11.0,
            Anchor::Start,
        );
    }
    let lines = graph
        .steps
        .iter()
        .map(|(upper, lower)| line_between(pixel(upper), pixel(lower)));
    canvas.lines(lines, Stroke::new(COLOURS[0], 1.1));
    for node in places.keys() {
        draw_name(node.name, pixel(node), &mut canvas);
    }
    Ok(Figure(canvas))
}

/// From below one name to above another.
fn line_between(upper: Point, lower: Point) -> [Point; 2] {
    const CLEARANCE: f64 = 10.0;
    [
        [upper[0], upper[1] + CLEARANCE],
        [lower[0], lower[1] - CLEARANCE],
    ]
}

/// A group's name, on a white box that hides the lines behind it.
fn draw_name(name: &str, [x, y]: Point, canvas: &mut Canvas) {
    const HALF_HEIGHT: f64 = 9.0;
    let half_width = text_width(name, FONT) / 2.0 + 2.0;
    let signs = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
    canvas.polygon(
        signs.map(|[right, down]| [x + right * half_width, y + down * HALF_HEIGHT]),
        WHITE,
        1.0,
    );
    canvas.text([x, y], &subscripted(name), FONT, Anchor::Middle);
}

/// `P6₃/mmc` for `P6_3/mmc`.
fn subscripted(symbol: &str) -> String {
    let mut text = symbol.to_string();
    for (digit, lowered) in ('1'..='5').zip('₁'..) {
        text = text.replace(&format!("_{digit}"), &lowered.to_string());
    }
    text
}

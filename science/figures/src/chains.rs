//! A graph of groups and their maximal subgroups.

use crate::canvas::{Anchor, COLOURS, Canvas, Stroke, text_width};
use crate::figure::Figure;
use itertools::Itertools;
use seitz_base::{Result, ensure};
use std::collections::{BTreeMap, BTreeSet};

const ROW: f64 = 64.0;
const MARGIN: f64 = 70.0;
const MAX_GROUPS: usize = 300;

/// A group's index in the one at the top, and its name.
type Node<'a> = (usize, &'a str);

/// Each chain is its groups' names and the index of each step. Groups of one index share a row.
pub fn chains(chains: &[(Vec<String>, Vec<usize>)], title: &str) -> Result<Figure> {
    let mut rows = BTreeMap::<usize, Vec<Node>>::new();
    let mut edges = BTreeSet::new();
    for (names, steps) in chains {
        ensure!(
            names.len() == steps.len() + 1 && steps.iter().all(|&step| step > 1),
            "a chain has one index above 1 between each two groups"
        );
        let indices = (0..names.len()).map(|count| {
            steps[..count]
                .iter()
                .fold(1usize, |index, &step| index.saturating_mul(step))
        });
        let nodes = indices.zip(names.iter().map(String::as_str)).collect_vec();
        edges.extend(nodes.iter().copied().tuple_windows::<(_, _)>());
        for node in nodes {
            let row = rows.entry(node.0).or_default();
            row.extend((!row.contains(&node)).then_some(node));
        }
    }
    let count: usize = rows.values().map(Vec::len).sum();
    ensure!(
        (1..=MAX_GROUPS).contains(&count),
        "the chains have {count} groups; from 1 to {MAX_GROUPS} can be drawn"
    );
    let column = rows
        .values()
        .flatten()
        .map(|node| text_width(node.1, 13.0))
        .fold(0.0, f64::max)
        + 24.0;
    let width = column * (rows.values().map(Vec::len).max().unwrap_or(1) + 2) as f64;
    let top = if title.is_empty() { 22.0 } else { 48.0 };
    let mut places = BTreeMap::<Node, [f64; 2]>::new();
    let mut canvas = Canvas::new([MARGIN + width, top + ROW * (rows.len() - 1) as f64 + 22.0]);
    canvas.title(title);
    for (depth, (index, row)) in rows.iter().enumerate() {
        let middle = |node: &Node| {
            let above = edges
                .iter()
                .filter(|edge| edge.1 == *node)
                .map(|edge| places[&edge.0][0])
                .collect_vec();
            above.iter().sum::<f64>() / above.len().max(1) as f64
        };
        // A row would hide the lines that pass it, so such rows are set off to either side.
        let is_passed = edges
            .iter()
            .any(|(from, to)| from.0 < *index && *index < to.0);
        let y = top + ROW * depth as f64;
        let offset = if is_passed {
            [0.6, -0.6][depth % 2]
        } else {
            0.0
        };
        let ordered = row
            .iter()
            .sorted_by(|a, b| middle(a).total_cmp(&middle(b)))
            .collect_vec();
        for (at, node) in ordered.into_iter().enumerate() {
            places.insert(
                *node,
                [
                    MARGIN
                        + width / 2.0
                        + column * (at as f64 + offset - (row.len() - 1) as f64 / 2.0),
                    y,
                ],
            );
        }
        canvas.text([6.0, y], &format!("index {index}"), 11.0, Anchor::Start);
    }
    let ends = edges.iter().map(|(from, to)| {
        [
            [places[from][0], places[from][1] + 10.0],
            [places[to][0], places[to][1] - 10.0],
        ]
    });
    canvas.lines(ends, Stroke::new(COLOURS[0], 1.1));
    for (node, &[x, y]) in &places {
        let half = text_width(node.1, 13.0) / 2.0 + 2.0;
        canvas.polygon(
            [
                [x - half, y - 9.0],
                [x + half, y - 9.0],
                [x + half, y + 9.0],
                [x - half, y + 9.0],
            ],
            "#fff",
            1.0,
        );
        canvas.text([x, y], &subscripted(node.1), 13.0, Anchor::Middle);
    }
    Ok(Figure(canvas))
}

/// `P6₃/mmc` for `P6_3/mmc`.
fn subscripted(symbol: &str) -> String {
    ('1'..='5')
        .zip('₁'..)
        .fold(symbol.into(), |text: String, (digit, low)| {
            text.replace(&format!("_{digit}"), &low.to_string())
        })
}

//! A pipeline's graph, for Graphviz and as a picture.

use super::escape::escape;
use crate::pipeline::{Pipeline, Step};
use itertools::Itertools;

fn caption(step: &Step) -> String {
    format!(
        "{}{}",
        step.operation.signature().name,
        if step.for_each.is_empty() {
            ""
        } else {
            " (each)"
        }
    )
}

pub fn dot(pipeline: &Pipeline) -> String {
    let quoted = |text: &str| {
        text.replace('\\', r"\\")
            .replace('"', "\\\"")
            .replace(char::is_control, " ")
    };
    let mut lines = vec![
        format!("digraph \"{}\" {{", quoted(&pipeline.name)),
        "  node [shape=box];".into(),
    ];
    for (index, step) in pipeline.steps.iter().enumerate() {
        lines.push(format!(
            "  {index} [label=\"{}\\n{}\"];",
            quoted(&step.id),
            quoted(&caption(step))
        ));
        lines.extend(
            step.needs
                .iter()
                .map(|need| format!("  {need} -> {index};")),
        );
    }
    lines.join("\n") + "\n}\n"
}

/// Steps in columns, each to the right of all that it needs. `class` gives each step's box a CSS class.
pub fn svg(pipeline: &Pipeline, class: &dyn Fn(usize) -> &'static str) -> String {
    const CHARACTER: f64 = 7.2;
    const HEIGHT: f64 = 38.0;
    const GAP: [f64; 2] = [40.0, 12.0];
    let steps = &pipeline.steps;
    let mut depth = vec![0; steps.len()];
    for index in petgraph::algo::toposort(&pipeline.graph, None)
        .unwrap_or_default()
        .into_iter()
        .map(|node| node.index())
    {
        depth[index] = steps[index]
            .needs
            .iter()
            .map(|&need| depth[need] + 1)
            .max()
            .unwrap_or(0);
    }
    // Each box is its left, its top and its width.
    let mut boxes = vec![[0.0; 3]; steps.len()];
    let mut left = 1.0;
    let mut bottom = 0.0f64;
    for (_, column) in &(0..steps.len())
        .sorted_by_key(|&index| depth[index])
        .chunk_by(|&index| depth[index])
    {
        let level = |index: usize| {
            steps[index]
                .needs
                .iter()
                .map(|&need| boxes[need][1])
                .sum::<f64>()
                / steps[index].needs.len().max(1) as f64
        };
        let column: Vec<_> = column
            .map(|index| (level(index), index))
            .sorted_by(|a, b| a.0.total_cmp(&b.0))
            .collect();
        let letters = column
            .iter()
            .map(|&(_, index)| {
                steps[index]
                    .id
                    .chars()
                    .count()
                    .max(caption(&steps[index]).len())
            })
            .max();
        let width = letters.unwrap_or(0) as f64 * CHARACTER + 16.0;
        let mut top = 1.0f64;
        for (level, index) in column {
            boxes[index] = [left, top.max(level), width];
            top = boxes[index][1] + HEIGHT + GAP[1];
        }
        (left, bottom) = (left + width + GAP[0], bottom.max(top));
    }
    let mut edges = String::new();
    let mut nodes = String::new();
    for (index, (step, &[x, y, width])) in steps.iter().zip(&boxes).enumerate() {
        for [from_x, from_y, from_width] in step.needs.iter().map(|&need| boxes[need]) {
            let start = from_x + from_width;
            let from_y = from_y + HEIGHT / 2.0;
            let y = y + HEIGHT / 2.0;
            let bend = x - GAP[0] / 2.0;
            edges += &format!(
                "<path d=\"M{start:.0} {from_y:.0}C{bend:.0} {from_y:.0} {bend:.0} {y:.0} {x:.0} {y:.0}m-6 -3l6 3l-6 3\"/>"
            );
        }
        nodes += &format!(
            "<g transform=\"translate({x:.0} {y:.0})\"><rect class=\"{}\" width=\"{width:.0}\" height=\"{HEIGHT}\" rx=\"5\" fill=\"#f4f6f8\" stroke=\"#556\"/>\
             <text x=\"8\" y=\"16\" font-weight=\"bold\">{}</text><text x=\"8\" y=\"31\" fill=\"#445\">{}</text></g>",
            class(index),
            escape(&step.id),
            escape(&caption(step)),
        );
    }
    let width = left - GAP[0] + 1.0;
    let height = bottom - GAP[1] + 1.0;
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width:.0} {height:.0}\" width=\"{width:.0}\" font-family=\"monospace\" font-size=\"11.5\">\
         <g fill=\"none\" stroke=\"#889\">{edges}</g>{nodes}</svg>\n"
    )
}

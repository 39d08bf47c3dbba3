//! One page that holds a whole run. It has no scripts and loads nothing.

use super::{escape::escape, graph};
use crate::Value;
use crate::expect::Verdict;
use crate::export::{self, Grid, inline};
use crate::pipeline::Pipeline;
use crate::schedule::Run;
use base64::Engine;
use itertools::Itertools;

/// The most rows of a table, and figures of a list, on the page.
const MOST_ROWS: usize = 200;

/// One pipeline's part of the page.
pub struct Section<'a> {
    pub pipeline: &'a Pipeline,
    pub run: &'a Run,
    pub verdicts: &'a [Verdict<'a>],
}

pub fn html(title: &str, sections: &[Section]) -> String {
    let verdicts = || sections.iter().flat_map(|section| section.verdicts);
    let claims = verdicts().count();
    let held = verdicts().filter(|verdict| verdict.miss.is_none()).count();
    let tally = if claims > 0 {
        format!("<p>{held} of {claims} claims hold.</p>")
    } else {
        String::new()
    };
    let link = |(index, section): (usize, &Section)| {
        format!(
            "<a href=\"#p{index}\">{}</a>",
            escape(&section.pipeline.name)
        )
    };
    let contents = if sections.len() > 1 {
        format!(
            "<nav>{}</nav>",
            sections.iter().enumerate().map(link).join(" · ")
        )
    } else {
        String::new()
    };
    let part = |(index, section): (usize, &Section)| {
        let heading = if sections.len() > 1 {
            format!(
                "<h2 id=\"p{index}\">{}</h2>",
                escape(&section.pipeline.name)
            )
        } else {
            String::new()
        };
        format!("<section>{heading}{}</section>", section.body())
    };
    format!(
        "<!doctype html>\n<html lang=\"en\"><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'\">\n\
         <title>{title}</title><style>\n{}</style>\n<h1>{title}</h1>{tally}{contents}\n{}\n</html>\n",
        include_str!("style.css"),
        sections.iter().enumerate().map(part).join("\n"),
        title = escape(title),
    )
}

fn table(names: &[String], rows: impl Iterator<Item = Vec<String>>) -> String {
    let line = |tag: &str, cells: &[String]| {
        format!(
            "<tr>{}</tr>",
            cells
                .iter()
                .map(|cell| format!("<{tag}>{}</{tag}>", escape(cell)))
                .join("")
        )
    };
    format!(
        "<div class=\"wide\"><table>{}{}</table></div>",
        line("th", names),
        rows.map(|row| line("td", &row)).join("\n")
    )
}

/// A figure is an image, in which a browser runs no script, whoever made it.
fn file(file: &seitz_abi::File) -> String {
    let kind = [(".svg", "svg+xml"), (".png", "png")]
        .into_iter()
        .find(|(extension, _)| file.name.ends_with(extension));
    match kind {
        Some((_, kind)) => {
            let data = base64::prelude::BASE64_STANDARD.encode(&file.bytes);
            format!(
                "<figure><img alt=\"{}\" src=\"data:image/{kind};base64,{data}\"></figure>",
                escape(&file.name)
            )
        }
        None if file.name.ends_with(".pdf") => {
            format!(
                "<p>{} is a PDF, which is not shown here.</p>",
                escape(&file.name)
            )
        }
        None => format!(
            "<pre class=\"wide\">{}</pre>",
            escape(
                &String::from_utf8_lossy(&file.bytes)
                    .lines()
                    .take(MOST_ROWS)
                    .join("\n")
            )
        ),
    }
}

/// False for a plain list, and for a matrix, whose columns are only numbered.
fn has_headings(grid: &Grid) -> bool {
    grid.rows > 1
        && grid
            .names
            .first()
            .is_some_and(|name| name != "value" && name != "0")
}

/// Tables whose rows correspond become one, so that each number stands beside its partner at any width.
fn side_by_side(published: &Value, computed: &Value, unordered: bool) -> String {
    let grids = Grid::of(published).zip(Grid::of(computed));
    let alike = |(a, b): &(Grid, Grid)| {
        has_headings(a) && a.names == b.names && a.rows == b.rows && a.rows <= MOST_ROWS
    };
    let Some((left, right)) = grids.filter(|grids| !unordered && alike(grids)) else {
        let [published, computed] = [published, computed].map(show);
        return format!(
            "<div class=\"pair\"><div><h4>Published</h4>{published}</div><div><h4>Computed</h4>{computed}</div></div>"
        );
    };
    let cells = |(a, b)| {
        format!(
            "<td>{}</td><td class=\"found\">{}</td>",
            escape(&inline(&a)),
            escape(&inline(&b))
        )
    };
    format!(
        "<p class=\"note\">Each published value, and then <span class=\"found\">the computed one</span>.</p>\
         <div class=\"wide\"><table><tr>{}</tr>{}</table></div>",
        left.names
            .iter()
            .map(|name| format!("<th colspan=\"2\">{}</th>", escape(name)))
            .join(""),
        (0..left.rows)
            .map(|row| format!(
                "<tr>{}</tr>",
                left.row(row).zip(right.row(row)).map(cells).join("")
            ))
            .join("\n")
    )
}

fn show(value: &Value) -> String {
    let files = export::files_in(value);
    match Grid::of(value) {
        _ if !files.is_empty() => files
            .iter()
            .take(MOST_ROWS)
            .filter_map(|one| {
                if let Value::File(one) = one {
                    Some(file(one))
                } else {
                    None
                }
            })
            .join(""),
        Some(grid) if grid.names == ["value"] && grid.rows <= MOST_ROWS => {
            format!(
                "<p class=\"list\">{}</p>",
                escape(&value.items().map(|item| inline(&item)).join(", "))
            )
        }
        Some(grid) if has_headings(&grid) => {
            let more = if grid.rows > MOST_ROWS {
                format!(
                    "<p class=\"note\">The first {MOST_ROWS} of {} rows.</p>",
                    grid.rows
                )
            } else {
                String::new()
            };
            table(
                &grid.names,
                (0..grid.rows.min(MOST_ROWS))
                    .map(|row| grid.row(row).map(|cell| inline(&cell)).collect()),
            ) + &more
        }
        _ => format!(
            "<pre class=\"wide\">{}</pre>",
            escape(&export::text(value, MOST_ROWS))
        ),
    }
}

fn claim(verdict: &Verdict) -> String {
    let expected = verdict.expectation;
    let (class, word) = if verdict.miss.is_some() {
        ("claim missed", "Missed")
    } else {
        ("claim", "Holds")
    };
    let miss = verdict
        .miss
        .iter()
        .map(|miss| format!("<p class=\"error\">{}</p>", escape(miss)))
        .join("");
    let erratum = |slip: &crate::expect::Erratum| {
        let place = if slip.at.is_empty() {
            String::new()
        } else {
            format!(" at {}", slip.at)
        };
        let text = format!(
            "Erratum{place}: printed as {}, but it is {}. {}",
            inline(&slip.printed),
            inline(&slip.right),
            slip.reason
        );
        format!("<p class=\"erratum\">{}</p>", escape(&text))
    };
    format!(
        "<div class=\"{class}\"><p><span class=\"verdict\">{word}:</span> {} <span class=\"note\">{} (tolerance {:e})</span></p>\
         {miss}{}{}</div>",
        escape(&expected.claim),
        escape(&expected.cite),
        expected.tolerance,
        side_by_side(&expected.equals, &verdict.compared(), expected.unordered),
        expected.errata.iter().map(erratum).join(""),
    )
}

impl Section<'_> {
    fn body(&self) -> String {
        let Self {
            pipeline,
            run,
            verdicts,
        } = self;
        let reports = || pipeline.steps.iter().zip(&run.steps);
        let names = |names: &[&str]| {
            names
                .iter()
                .map(|name| name.to_string())
                .collect::<Vec<_>>()
        };
        let messages = reports().flat_map(|(step, report)| {
            let classed = report.error.iter().map(|error| ("error", error)).chain(
                report
                    .failures
                    .iter()
                    .chain(&report.warnings)
                    .map(|warning| ("note", warning)),
            );
            classed.map(|(class, text)| {
                format!(
                    "<p class=\"{class}\">{}: {}</p>",
                    escape(&step.id),
                    escape(text)
                )
            })
        });
        let results = pipeline
            .prints
            .iter()
            .map(|entry| (&entry.name, &entry.value))
            .chain(
                pipeline
                    .outputs
                    .iter()
                    .filter(|output| output.fixed_name().is_some())
                    .map(|output| (&output.label, &output.value)),
            )
            .filter_map(|(name, node)| Some((name, run.evaluate(node)?.ok()?)));
        let results = results
            .filter(|(name, _)| !name.ends_with(".h5"))
            .map(|(name, value)| (name, show(&value)))
            .unique_by(|(_, shown)| shown.clone());
        let params = table(
            &names(&["name", "value"]),
            pipeline
                .params
                .iter()
                .map(|(name, value)| vec![name.clone(), inline(value)]),
        );
        let provenance = reports().map(|(step, report)| {
            let signature = step.operation.signature();
            let plugin = &step.operation.plugin;
            let operation = format!("{} v{}", signature.name, signature.version);
            let plugin = format!("{} {} {}", plugin.name, plugin.version, plugin.build());
            let key = report.key.map_or(String::new(), |key| key.to_string());
            vec![
                step.id.clone(),
                operation,
                plugin,
                report.status.word().into(),
                (report.ran + report.cached).to_string(),
                format!("{:.3}", report.seconds),
                key,
            ]
        });
        let seitz = format!("seitz {}", env!("CARGO_PKG_VERSION"));
        let parts = [
            ("Messages", messages.format("").to_string()),
            ("Checks", verdicts.iter().map(claim).join("\n")),
            (
                "Results",
                results
                    .map(|(name, shown)| format!("<h4>{}</h4>{shown}", escape(name)))
                    .join("\n"),
            ),
            (
                "Parameters",
                if pipeline.params.is_empty() {
                    String::new()
                } else {
                    params
                },
            ),
            (
                "Steps",
                format!(
                    "<div class=\"wide\">{}</div>",
                    graph::svg(pipeline, &|step| run.steps[step].status.word())
                ),
            ),
            (
                "Provenance",
                table(
                    &names(&[
                        "step",
                        "operation",
                        "plugin",
                        "status",
                        "jobs",
                        "seconds",
                        "first key",
                    ]),
                    provenance,
                ),
            ),
            (
                "What to cite",
                format!(
                    "<ul>{}</ul>",
                    pipeline
                        .cite
                        .iter()
                        .chain(
                            pipeline
                                .steps
                                .iter()
                                .flat_map(|step| step.operation.citations())
                        )
                        .unique()
                        .chain([&seitz])
                        .map(|work| format!("<li>{}</li>", escape(work)))
                        .join("")
                ),
            ),
        ];
        let parts = parts
            .iter()
            .filter(|(_, body)| !body.is_empty())
            .map(|(heading, body)| format!("<h3>{heading}</h3>{body}"));
        format!(
            "<p>{}</p>{}",
            escape(&pipeline.description),
            parts.format("\n")
        )
    }
}

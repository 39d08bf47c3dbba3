//! One page that holds a whole run. It has no scripts and loads nothing.

use super::{escape::escape, graph};
use crate::Value;
use crate::expect::Verdict;
use crate::export::{self, Grid, inline};
use crate::lineage;
use crate::pipeline::{Pipeline, Source, Step};
use crate::schedule::{Run, Status, StepReport};
use base64::Engine;
use itertools::Itertools;
use std::sync::Arc;

/// The most rows of a table, and figures of a list, on the page.
const MOST_ROWS: usize = 200;

/// One pipeline's part of the page.
pub struct Section<'a> {
    pub pipeline: &'a Pipeline,
    pub run: &'a Run,
    pub verdicts: &'a [Verdict<'a>],
}

pub fn html(title: &str, sections: &[Section]) -> String {
    page(title, sections, true)
}

/// As [`html`], without what differs between two runs of one study: the times, and what was cached.
pub(crate) fn timeless_html(title: &str, sections: &[Section]) -> String {
    page(title, sections, false)
}

fn page(title: &str, sections: &[Section], with_times: bool) -> String {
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
        format!("<section>{heading}{}</section>", section.body(with_times))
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

fn table(names: &[impl ToString], rows: impl Iterator<Item = Vec<String>>) -> String {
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
        line("th", &names.iter().map(ToString::to_string).collect_vec()),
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
    fn steps(&self) -> impl Iterator<Item = (&Step, &StepReport)> {
        self.pipeline.steps.iter().zip(&self.run.steps)
    }

    fn messages(&self) -> String {
        let mut paragraphs = String::new();
        for (step, report) in self.steps() {
            let errors = report.error.iter().map(|error| ("error", error));
            let notes = report
                .failures
                .iter()
                .chain(&report.warnings)
                .map(|note| ("note", note));
            for (class, text) in errors.chain(notes) {
                paragraphs += &format!(
                    "<p class=\"{class}\">{}: {}</p>",
                    escape(&step.id),
                    escape(text)
                );
            }
        }
        paragraphs
    }

    /// What the pipeline prints, and its outputs with fixed names, each shown once.
    fn results(&self) -> String {
        let prints = self
            .pipeline
            .prints
            .iter()
            .map(|entry| (&entry.name, &entry.value));
        let outputs = self
            .pipeline
            .outputs
            .iter()
            .filter(|output| output.fixed_name().is_some());
        let named = prints.chain(outputs.map(|output| (&output.label, &output.value)));
        named
            .filter(|(name, _)| !name.ends_with(".h5"))
            .filter_map(|(name, node)| Some((name, show(&self.run.evaluate(node)?.ok()?))))
            .unique_by(|(_, shown)| shown.clone())
            .map(|(name, shown)| format!("<h4>{}</h4>{shown}", escape(name)))
            .join("\n")
    }

    fn parameters(&self) -> String {
        let rows = self
            .pipeline
            .params
            .iter()
            .map(|(name, value)| vec![name.clone(), inline(value)]);
        if self.pipeline.params.is_empty() {
            String::new()
        } else {
            table(&["name", "value"], rows)
        }
    }

    fn sources(&self) -> String {
        let source = |source: &Arc<Source>| {
            let name = escape(&lineage::shown(self.pipeline, source.name.as_ref()));
            format!(
                "<details><summary>{name}</summary><pre class=\"wide\">{}</pre></details>",
                escape(&source.text)
            )
        };
        self.pipeline
            .sources
            .iter()
            .filter(|source| !source.text.is_empty())
            .map(source)
            .join("\n")
    }

    fn inputs(&self) -> String {
        let rows = lineage::inputs(self.pipeline)
            .map(|input| vec![input.name, input.hash])
            .collect_vec();
        if rows.is_empty() {
            String::new()
        } else {
            table(&["file", "SHA-256"], rows.into_iter())
        }
    }

    fn provenance(&self, with_times: bool) -> String {
        let row = |(step, report): (&Step, &StepReport)| {
            let signature = step.operation.signature();
            let plugin = &step.operation.plugin;
            let mut cells = vec![
                step.id.clone(),
                format!("{} v{}", signature.name, signature.version),
                format!("{} {} {}", plugin.name, plugin.version, plugin.build()),
                (report.ran + report.cached).to_string(),
            ];
            if with_times {
                let key = report.key.map_or(String::new(), |key| key.to_string());
                cells.extend([
                    report.status.word().into(),
                    format!("{:.3}", report.seconds),
                    key,
                ]);
            }
            cells
        };
        let names = [
            "step",
            "operation",
            "plugin",
            "jobs",
            "status",
            "seconds",
            "first key",
        ];
        table(
            &names[..if with_times { 7 } else { 4 }],
            self.steps().map(row),
        )
    }

    /// The pipeline's own references, and those of the operations that gave results.
    fn citations(&self) -> String {
        let used = self
            .steps()
            .filter(|(_, report)| report.ran + report.cached > 0);
        let methods = used.flat_map(|(step, _)| step.operation.citations());
        let seitz = format!("seitz {}", env!("CARGO_PKG_VERSION"));
        let works = self
            .pipeline
            .cite
            .iter()
            .chain(methods)
            .unique()
            .chain([&seitz]);
        format!(
            "<ul>{}</ul>",
            works
                .map(|work| format!("<li>{}</li>", escape(work)))
                .join("")
        )
    }

    fn body(&self, with_times: bool) -> String {
        let class = |step: usize| match self.run.steps[step].status {
            Status::Cached if !with_times => Status::Ran.word(),
            status => status.word(),
        };
        let parts = [
            ("Messages", self.messages()),
            ("Checks", self.verdicts.iter().map(claim).join("\n")),
            ("Results", self.results()),
            ("Parameters", self.parameters()),
            (
                "Steps",
                format!(
                    "<div class=\"wide\">{}</div>",
                    graph::svg(self.pipeline, &class)
                ),
            ),
            ("Pipeline", self.sources()),
            ("Inputs", self.inputs()),
            ("Provenance", self.provenance(with_times)),
            ("What to cite", self.citations()),
        ];
        let filled = parts.iter().filter(|(_, body)| !body.is_empty());
        let parts = filled.map(|(heading, body)| format!("<h3>{heading}</h3>{body}"));
        format!(
            "<p>{}</p>{}",
            escape(&self.pipeline.description),
            parts.format("\n")
        )
    }
}

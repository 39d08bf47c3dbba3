//! A run's outputs, as files.

use crate::files::check_inside;
use crate::pipeline::{Body, Node, Output, Pipeline, Target};
use crate::schedule::Run;
use crate::{Error, Result, Value, ensure};
use std::collections::HashSet;
use std::path::{Path, PathBuf};

pub use crate::formats::{Grid, files_in, inline, json, text, write};
pub use crate::large::content;

struct Writer<'a> {
    pipeline: &'a Pipeline,
    run: &'a Run,
    folder: &'a Path,
    taken: HashSet<PathBuf>,
    written: Vec<Result<PathBuf>>,
}

/// Writes the pipeline's outputs whose steps have results.
pub fn write_outputs(pipeline: &Pipeline, run: &Run, folder: &Path) -> Vec<Result<PathBuf>> {
    let mut writer = Writer {
        pipeline,
        run,
        folder,
        taken: HashSet::new(),
        written: Vec::new(),
    };
    for output in &pipeline.outputs {
        let lanes: Vec<_> = output.sweep.map_or(vec![None], |sweep| {
            (0..run.items(sweep))
                .map(|lane| Some((sweep, lane)))
                .collect()
        });
        for lane in lanes {
            if let Err(error) = writer.output(output, lane) {
                writer.written.push(Err(output.span.error(error).into()));
            }
        }
    }
    writer.written
}

impl Writer<'_> {
    fn output(&mut self, output: &Output, lane: Option<(usize, usize)>) -> Result<()> {
        let is_skipped = |target: &Target| matches!((*target, lane), (Target::Step(step), Some((sweep, item))) if self.pipeline.steps[step].sweep == Some(sweep) && self.run.is_skipped(step, item));
        if output
            .parts
            .iter()
            .chain([&output.value])
            .flat_map(Node::targets)
            .any(|target| is_skipped(&target))
        {
            return Ok(());
        }
        let Some(value) = self.run.evaluate_for(&output.value, lane).transpose()? else {
            return Ok(());
        };
        match (self.name(output, lane, None), value.count()) {
            (Ok(name), _) => name.map_or(Ok(()), |name| self.put(output, &name, &value)),
            // A name that is made from lists gives one file for each of their items.
            (Err(whole), Some(count)) => value
                .items()
                .enumerate()
                .filter(|(_, item)| *item != Value::Null)
                .try_for_each(|(at, item)| {
                    let name = self.name(output, lane, Some((at, count))).map_err(|own| {
                        if own.message().contains("names") {
                            own
                        } else {
                            whole.clone()
                        }
                    })?;
                    name.map_or(Ok(()), |name| self.put(output, &name, &item))
                }),
            (Err(error), None) => Err(error),
        }
    }

    /// An output's name; with `item`, that for one of so many items. It is `None` if a step that it needs has no result.
    fn name(
        &self,
        output: &Output,
        lane: Option<(usize, usize)>,
        item: Option<(usize, usize)>,
    ) -> Result<Option<PathBuf>> {
        let mut name = PathBuf::new();
        let own = |node: &Node| {
            let whole = self
                .run
                .evaluate_for(node, lane)
                .unwrap_or(Ok(Value::Null))?;
            Ok(item
                .filter(|(_, count)| whole.count() == Some(*count))
                .and_then(|(at, _)| whole.item(at))
                .unwrap_or(whole))
        };
        for (depth, part) in output.parts.iter().enumerate() {
            let value = match &part.body {
                Body::Formula(formula)
                    if formula
                        .inputs
                        .iter()
                        .all(|input| self.run.evaluate_for(&input.value, lane).is_some()) =>
                {
                    formula.evaluate(&own)?
                }
                _ if self.run.evaluate_for(part, lane).is_none() => return Ok(None),
                _ => own(part)?,
            };
            let spelt = Output::spelt(&value)?;
            check_inside(&spelt, "`--out`")
                .map_err(|why| Error::new(format!("an output names {why}")))?;
            name.push(spelt);
            name.extend(
                lane.filter(|(sweep, _)| {
                    self.pipeline.sweeps[*sweep].numbered_after == Some(depth + 1)
                })
                .map(|(_, item)| item.to_string()),
            );
        }
        Ok(Some(name))
    }

    /// A list of files becomes `name-0.svg`, `name-1.svg` and so on, and a command's folder a folder.
    fn put(&mut self, output: &Output, name: &Path, value: &Value) -> Result<()> {
        let is_data = crate::formats::check_extension(name).is_ok();
        match value {
            Value::Null
                if !is_data
                    || !output.value.targets().is_empty()
                        && name.extension().is_some_and(|kind| kind == "csv") =>
            {
                Ok(())
            }
            Value::List(items) if !files_in(value).is_empty() => items
                .iter()
                .enumerate()
                .filter(|(_, file)| **file != Value::Null)
                .try_for_each(|(at, file)| {
                    let numbered = name.with_file_name(format!(
                        "{}-{at}",
                        name.file_stem().unwrap_or_default().to_string_lossy()
                    ));
                    self.put(
                        output,
                        &numbered.with_added_extension(name.extension().unwrap_or_default()),
                        file,
                    )
                }),
            Value::Record(fields)
                if !is_data
                    && fields
                        .iter()
                        .all(|field| matches!(field.value, Value::File(_))) =>
            {
                fields.iter().try_for_each(|field| {
                    check_inside(&field.name, "`--out`")
                        .map_err(|why| Error::new(format!("an output names {why}")))?;
                    self.put(output, &name.join(field.name.as_str()), &field.value)
                })
            }
            _ => {
                let path = self.folder.join(name);
                ensure!(
                    self.taken.insert(path.clone()),
                    "two outputs have the name `{}`",
                    name.display()
                );
                let written = self
                    .pipeline
                    .check_not_input(&path)
                    .and_then(|()| write(&path, value));
                self.written.push(
                    written
                        .map(|()| path)
                        .map_err(|error| output.span.error(error).into()),
                );
                Ok(())
            }
        }
    }
}

//! From documents to a pipeline's steps, sweeps and outputs.

use super::bind::{Named, Names, Scope};
use super::documents::{Counts, Document, one_or_many, read_used, refuse, section, text};
use super::expectation::Expectation;
use super::programs::{COMMAND_KEYS, command_parameters, script_parameters};
use super::settings::{Settings, parse_settings};
use super::{Controls, Output, Pipeline, SlurmOptions, Step, Sweep, check, requires};
use crate::document::{Body, COMMAND_LINE, Entry, Node, Source, Span, Target, read_document};
use crate::expression::OPENING;
use crate::files::check_inside;
use crate::inputs::Inputs;
use crate::operation::{COMMAND_OPERATION, SCRIPT_OPERATION};
use crate::registry::Registry;
use crate::values::untyped;
use crate::{Kind, Result, Value, unknown_name};
use seitz_signature::typed::text_of;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// What a pipeline that is used as a step hands down to its own.
#[derive(Default)]
struct Outer {
    /// Before its steps' names.
    prefix: String,
    /// The folders that its outputs go in, from the outermost.
    folders: Vec<Node>,
    params: Vec<Entry>,
    when: Vec<Node>,
    controls: Controls,
    demands: Vec<Entry>,
    sweep: Option<usize>,
}

impl Pipeline {
    /// Reads and checks a pipeline file.
    pub fn load(path: &Path, settings: Settings, registry: &Registry) -> Result<Self> {
        Self::load_with(path, settings, registry, Inputs::default())
    }

    /// What a pipeline file would execute, one line for each plugin, command and script.
    pub(crate) fn code_in(
        path: &Path,
        inputs: &Inputs,
        with_commands: bool,
    ) -> Result<Vec<String>> {
        let root = read_document(&inputs.locate(path)?)?;
        requires::check_seitz(&root)?;
        let (document, _) = read_used(root, &mut Vec::new(), &mut Counts::default(), inputs)?;
        let mut lines = Vec::new();
        document.code(with_commands, &mut lines);
        Ok(lines)
    }

    /// As [`load`](Self::load), with everything read through `inputs`.
    pub(crate) fn load_with(
        path: &Path,
        settings: Settings,
        registry: &Registry,
        inputs: Inputs,
    ) -> Result<Self> {
        let name = path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into();
        let pipeline = Self::of_document(
            read_document(&inputs.locate(path)?)?,
            name,
            settings,
            registry,
            inputs,
        )?;
        Ok(Self {
            file: Some(path.into()),
            ..pipeline
        })
    }

    /// Checks a pipeline that is given as a record. Its paths start from the working directory.
    pub fn of_value(root: &Value, settings: Settings, registry: &Registry) -> Result<Self> {
        Self::of_document(
            Node::of_value(root, &Span::nowhere("pipeline"))?,
            "pipeline".into(),
            settings,
            registry,
            Inputs::default(),
        )
    }

    fn of_document(
        root: Node,
        name: String,
        settings: Settings,
        registry: &Registry,
        inputs: Inputs,
    ) -> Result<Self> {
        requires::check_seitz(&root)?;
        let (document, names) = read_used(root, &mut Vec::new(), &mut Counts::default(), &inputs)?;
        let params_file = settings.file.map(|file| inputs.locate(file)).transpose()?;
        let settings = Settings {
            file: params_file.as_deref(),
            ..settings
        };
        let mut pipeline = Pipeline {
            name,
            inputs,
            ..Pipeline::default()
        };
        pipeline.add_document(
            &document,
            &names,
            &Outer {
                params: settings.entries()?,
                ..Outer::default()
            },
            registry,
        )?;
        pipeline.link();
        check::check(pipeline)
    }

    /// The pipeline of one operation, with `name=value` parameters.
    pub fn call(operation: &str, settings: &[String], registry: &Registry) -> Result<Self> {
        let text = format!("{operation} {}", settings.join(" "));
        let span = Span::start_of(&Arc::new(Source {
            name: COMMAND_LINE.into(),
            text,
            folder: PathBuf::new(),
        }));
        let with = Node::new(span.clone(), Body::Map(parse_settings(settings)?.into()))?;
        let steps = vec![Step::new(
            operation.into(),
            span,
            registry.find(operation)?,
            with,
        )];
        check::check(Pipeline {
            name: "call".into(),
            steps,
            ..Pipeline::default()
        })
    }

    fn add_document(
        &mut self,
        document: &Document,
        names: &Names,
        outer: &Outer,
        registry: &Registry,
    ) -> Result<()> {
        let root = &document.root;
        if self
            .sources
            .iter()
            .all(|known| known.name != root.span.source.name)
        {
            self.sources.push(root.span.source.clone());
        }
        requires::load_plugins(root, registry, &self.inputs, &mut self.plugins)?;
        requires::check_plugins(root, registry, &mut self.plugins)?;
        let params = bind_params(section(root, "params")?, &outer.params)?;
        let scope = Scope {
            params: &params,
            steps: names,
            each: &[],
            sweep: None,
            for_program: false,
        };
        for entry in section(root, "steps")? {
            let used = match (document.used.get(&entry.name), names.get(&entry.name)) {
                (Some(used), Some(Named::Pipeline(inner))) => Some((used, inner)),
                _ => None,
            };
            self.add_step(entry, scope, used, outer, registry)?;
        }
        for node in root.get("expect").map_or(&[][..], one_or_many) {
            self.expectations
                .push(Expectation::read(&scope.bind(node)?)?);
        }
        for node in root.get("cite").map_or(&[][..], one_or_many) {
            self.cite.push(text(node)?);
        }
        for Entry { name, span, value } in scope.bind_entries(section(root, "outputs")?)? {
            let typed = Node::leaf(span.clone(), Body::Scalar(Value::text(&*name)));
            let own = if name.contains(OPENING) {
                scope.bind(&typed)?
            } else {
                typed
            };
            let parts = outer.folders.iter().cloned().chain([own]).collect();
            let output = Output {
                label: format!("{}{name}", outer.prefix),
                span,
                parts,
                value,
                sweep: outer.sweep,
            };
            for part in output.parts.iter().filter_map(Node::constant) {
                check_inside(&Output::spelt(&part)?, "`--out`")
                    .map_err(|why| output.span.error(format!("an output names {why}")))?;
            }
            self.outputs.push(output);
        }
        if outer.prefix.is_empty() {
            self.prints = scope.bind_entries(section(root, "print")?)?;
            self.name = root.get("name").map_or(Ok(self.name.clone()), text)?;
            self.description = root.get("description").map_or(Ok(String::new()), text)?;
            self.slurm = root
                .get("slurm")
                .map_or(Ok(SlurmOptions::default()), |node| {
                    SlurmOptions::read(&scope.bind(node)?)
                })?;
            let shown = |entry: &Entry| {
                Ok((
                    entry.name.clone(),
                    untyped(&entry.value.evaluate(&|_| None)?)?,
                ))
            };
            self.params = params.iter().map(shown).collect::<Result<_>>()?;
        }
        Ok(())
    }

    fn add_step(
        &mut self,
        entry: &Entry,
        scope: Scope,
        used: Option<(&Document, &Names)>,
        outer: &Outer,
        registry: &Registry,
    ) -> Result<()> {
        let node = &entry.value;
        let id = format!("{}{}", outer.prefix, entry.name);
        check_kind(entry, &id)?;
        let for_each = scope.bind_entries(section(node, "for_each")?)?;
        let sweep = (used.is_some() && !for_each.is_empty()).then_some(self.sweeps.len());
        let scope = Scope {
            each: &for_each,
            sweep,
            ..scope
        };
        let with = scope.bind_entries(section(node, "with")?)?;
        let rest: Vec<_> = node
            .entries()
            .iter()
            .filter(|entry| !["with", "for_each"].contains(&&*entry.name))
            .cloned()
            .collect();
        let scope = Scope {
            for_program: node.get("command").or(node.get("script")).is_some(),
            ..scope
        };
        let rest = Node::new(
            node.span.clone(),
            Body::Map(scope.bind_entries(&rest)?.into()),
        )?;
        let when = outer.when.iter().chain(rest.get("when")).cloned().collect();
        let (controls, demands) = Controls::read(&rest, &outer.controls, &outer.demands)?;
        if let Some((document, names)) = used {
            let mut folders = outer.folders.clone();
            folders.push(rest.get("folder").cloned().unwrap_or(Node::leaf(
                entry.span.clone(),
                Body::Scalar(Value::text(&*entry.name)),
            )));
            if sweep.is_some() {
                if outer.sweep.is_some() {
                    refuse!(
                        for_each[0],
                        "a repeated pipeline cannot repeat another; give the outer `for_each` both names"
                    );
                }
                let numbered_after = rest.get("folder").is_none().then_some(folders.len());
                self.sweeps.push(Sweep {
                    for_each: for_each.clone(),
                    first_step: self.steps.len(),
                    numbered_after,
                });
            }
            let inner = Outer {
                prefix: format!("{id}/"),
                folders,
                params: with,
                when,
                controls,
                demands,
                sweep: sweep.or(outer.sweep),
            };
            return self.add_document(document, names, &inner, registry);
        }
        let with = Node::new(entry.span.clone(), Body::Map(with.into()))?;
        let mut collected = Vec::new();
        let (operation, with) = match (rest.get("op"), rest.get("command")) {
            (Some(op), _) => (
                registry
                    .find_among(&text(op)?, &mut self.plugins)
                    .map_err(|error| op.span.error(error))?,
                with,
            ),
            (_, Some(_)) => {
                let (with, outputs) = command_parameters(&rest, &scope, &self.inputs)?;
                collected = outputs;
                (registry.find(COMMAND_OPERATION)?, with)
            }
            _ => (
                registry.find(SCRIPT_OPERATION)?,
                script_parameters(&rest, with, &scope, &self.inputs)?,
            ),
        };
        let mut step = Step {
            for_each,
            when,
            controls,
            demands,
            sweep: outer.sweep,
            ..Step::new(id, entry.span.clone(), operation, with)
        };
        if let Kind::Record { members, .. } = &mut step.gives {
            members.extend(collected);
        }
        self.steps.push(step);
        Ok(())
    }

    /// Fills in the steps that each step needs, and the folders of its paths.
    fn link(&mut self) {
        for step in &mut self.steps {
            let swept = step
                .sweep
                .iter()
                .flat_map(|&sweep| &self.sweeps[sweep].for_each);
            for node in step
                .for_each
                .iter()
                .chain(&step.demands)
                .chain(swept)
                .map(|entry| &entry.value)
                .chain(&step.when)
                .chain([&step.with])
            {
                node.walk(&mut |node| match &node.body {
                    Body::Reference(reference) => match reference.target {
                        Target::Step(index) => step.needs.push(index),
                        Target::Item(sweep, _) if step.sweep != Some(sweep) => {
                            step.needs.push(self.sweeps[sweep].first_step)
                        }
                        _ => {}
                    },
                    Body::Scalar(value)
                        if let Some(text) = text_of(value)
                            && node.span.source.folder != step.span.source.folder =>
                    {
                        step.folders
                            .insert(text.to_string(), node.span.source.folder.clone());
                    }
                    _ => {}
                });
            }
            step.needs.sort_unstable();
            step.needs.dedup();
        }
    }
}

/// Refuses a step that is of no kind or of two, or that has the keys of another kind.
fn check_kind(step: &Entry, id: &str) -> Result<()> {
    let node = &step.value;
    if ["op", "pipeline", "script", "command"]
        .iter()
        .filter(|key| node.get(key).is_some())
        .count()
        != 1
    {
        refuse!(
            step,
            "step `{id}` needs exactly one of `op`, `pipeline`, `script` and `command`"
        );
    }
    let is_shared = |key: &str| key == "files" && node.get("script").is_some();
    for (kind, keys) in [
        ("script", &["interpreter", "exchange"][..]),
        ("command", &COMMAND_KEYS),
        ("pipeline", &["folder"]),
    ] {
        if let (None, Some(stray)) = (
            node.get(kind),
            keys.iter()
                .filter(|key| !is_shared(key))
                .find_map(|key| node.get(key)),
        ) {
            refuse!(stray, "this belongs to a step with `{kind}`");
        }
    }
    if let (Some(_), Some(stray)) = (node.get("command"), node.get("with")) {
        refuse!(
            stray,
            "a command takes no `with`; put values in its arguments, `files` or `env`"
        );
    }
    Ok(())
}

/// A parameter may refer to those above it.
fn bind_params(declared: &[Entry], given: &[Entry]) -> Result<Vec<Entry>> {
    if let Some(stray) = given
        .iter()
        .find(|entry| declared.iter().all(|param| param.name != entry.name))
    {
        refuse!(
            stray,
            "{}",
            unknown_name(
                "parameter",
                &stray.name,
                declared.iter().map(|param| param.name.as_str())
            )
        );
    }
    let mut params = Vec::new();
    for param in declared {
        let value = match given.iter().find(|entry| entry.name == param.name) {
            Some(entry) => entry.value.clone(),
            None => Scope {
                params: &params,
                steps: &Names::new(),
                each: &[],
                sweep: None,
                for_program: false,
            }
            .bind(&param.value)?,
        };
        params.push(Entry {
            value,
            ..param.clone()
        });
    }
    Ok(params)
}

//! Steps with `script:` or `command:`, as the operations that they stand for.

use super::bind::Scope;
use super::documents::{one_or_many, refuse};
use crate::document::{Body, Entry, Node, Source, Span};
use crate::expression::Expression;
use crate::inputs::Inputs;
use crate::values::{plain, text_of};
use crate::{Kind, Member, Result, Value};
use std::sync::Arc;

/// The keys that belong to a step with `command`.
pub const COMMAND_KEYS: [&str; 7] = [
    "command", "files", "collect", "stdin", "env", "setup", "launcher",
];

fn entry(name: &str, value: Node) -> Entry {
    Entry {
        name: name.into(),
        span: value.span.clone(),
        value,
    }
}

/// A program runs in a folder of its own, so a relative path to it is fixed here, unless it is one of the `files`.
fn anchor(words: &mut [Node], files: &[Entry], inputs: &Inputs) -> Result<()> {
    if let Some(Node {
        body: Body::Scalar(Value::Text(program)),
        span,
        ..
    }) = words.first_mut()
        && program.contains('/')
        && files
            .iter()
            .all(|file| file.name != program.trim_start_matches("./"))
    {
        // An absolute path names a program of the machine's, which is no part of the study.
        if program.starts_with('/') {
            return Ok(());
        }
        let path = inputs
            .locate(&span.source.folder.join(program.as_str()))
            .map_err(|why| span.error(why))?;
        *program = std::path::absolute(path)?.to_string_lossy().as_ref().into();
    }
    Ok(())
}

/// The parameters of `script.run` that a step with `script:` stands for.
pub fn script_parameters(step: &Node, with: Node, scope: &Scope, inputs: &Inputs) -> Result<Node> {
    let Some(interpreter) = step.get("interpreter") else {
        refuse!(step, "a script needs its `interpreter`, such as python3")
    };
    let mut words = one_or_many(interpreter).to_vec();
    anchor(&mut words, &[], inputs)?;
    let mut entries: Vec<_> = step
        .entries()
        .iter()
        .filter(|entry| ["script", "exchange"].contains(&&*entry.name))
        .cloned()
        .collect();
    entries.push(entry(
        "interpreter",
        Node::new(interpreter.span.clone(), Body::List(words.into()))?,
    ));
    entries.push(entry("inputs", with));
    if let Some(files) = step.get("files") {
        entries.push(entry("files", input_files(files, scope, inputs)?));
    }
    Ok(Node::new(step.span.clone(), Body::Map(entries.into()))?)
}

/// `{file: PATH}` as the folder that holds one nameless file, `{file: {NAME: PATH}}` as the folder of those,
/// and `{template: PATH}` as its text.
fn input_file(given: &Entry, scope: &Scope, inputs: &Inputs) -> Result<Entry> {
    let value = match given.value.entries() {
        [] => given.value.clone(),
        [only] if only.name == "file" && matches!(only.value.body, Body::Map(_)) => {
            only.value.clone()
        }
        [only] if only.name == "file" => Node::new(
            given.span.clone(),
            Body::Map([entry("", only.value.clone())].into()),
        )?,
        [only] if only.name == "template" => {
            let (span, Some(Value::Text(name))) = (
                &only.value.span,
                only.value
                    .constant()
                    .and_then(|path| plain(&path, &Kind::Text).ok()),
            ) else {
                refuse!(only.value, "a template's path must be known before the run")
            };
            let path = inputs.locate(&span.source.folder.join(name.as_str()));
            let read = path
                .and_then(|path| crate::large::open_whole(&path, &name))
                .map_err(|why| span.error(why))?;
            let text = if let Value::File(file) = &read {
                text_of(file)?
            } else {
                String::new()
            };
            let name = span
                .source
                .folder
                .join(name.as_str())
                .to_string_lossy()
                .into();
            let start = Span::start_of(&Arc::new(Source {
                name,
                text: text.clone(),
                folder: span.source.folder.clone(),
            }));
            scope.formula(
                &start,
                Expression::template(&text).map_err(|why| start.error(why))?,
                "",
            )?
        }
        _ => refuse!(
            given.value,
            "a file is its text, a step's file or folder, `{{file: PATH}}` or `{{template: PATH}}`"
        ),
    };
    Ok(Entry {
        value,
        ..given.clone()
    })
}

/// A step's `files`. A plain list names files of the user's, each of which keeps its path.
fn input_files(files: &Node, scope: &Scope, inputs: &Inputs) -> Result<Node> {
    let own = |path: &Node| match path.constant() {
        Some(Value::Text(name)) => Ok(entry(
            &name,
            Node::new(
                path.span.clone(),
                Body::Map([entry("", path.clone())].into()),
            )?,
        )),
        _ => refuse!(
            path,
            "give this file a name, as in `files: {{name: VALUE}}`"
        ),
    };
    let entries: Result<_> = match &files.body {
        Body::Map(named) => named
            .iter()
            .map(|file| input_file(file, scope, inputs))
            .collect(),
        Body::List(paths) => paths.iter().map(own).collect(),
        _ => return Ok(files.clone()),
    };
    Ok(Node::new(files.span.clone(), Body::Map(entries?))?)
}

/// The parameters of `command.run` that a step with `command:` stands for, and the outputs that `collect` adds.
pub fn command_parameters(
    step: &Node,
    scope: &Scope,
    inputs: &Inputs,
) -> Result<(Node, Vec<Member>)> {
    let mut entries = Vec::new();
    let mut outputs = Vec::new();
    for given in step
        .entries()
        .iter()
        .filter(|given| COMMAND_KEYS.contains(&&*given.name))
    {
        let body = match (given.name.as_str(), &given.value.body) {
            ("command" | "launcher", Body::Scalar(Value::Text(line))) if line.contains(' ') => {
                refuse!(
                    given.value,
                    "give the program and its arguments as a list; for a shell, write [sh, -c, LINE]"
                )
            }
            ("command" | "launcher", Body::Scalar(Value::Text(_)) | Body::List(_)) => {
                let mut words = one_or_many(&given.value).to_vec();
                let files = step
                    .get("files")
                    .map(|files| input_files(files, scope, inputs))
                    .transpose()?;
                anchor(
                    &mut words,
                    files.as_ref().map_or(&[], Node::entries),
                    inputs,
                )?;
                Body::List(words.into())
            }
            ("files", _) => input_files(&given.value, scope, inputs)?.body,
            ("collect", Body::Map(named)) => Body::Map(named.clone()),
            ("collect", _) => {
                let named = |path: &Node| match path.constant() {
                    Some(Value::Text(text)) => Ok(entry(
                        &text
                            .trim_end_matches('/')
                            .replace(|c: char| !c.is_alphanumeric(), "_"),
                        path.clone(),
                    )),
                    _ => refuse!(
                        path,
                        "give this file a name, as in `collect: {{name: PATH}}`"
                    ),
                };
                Body::Map(
                    one_or_many(&given.value)
                        .iter()
                        .map(named)
                        .collect::<Result<_>>()?,
                )
            }
            (_, body) => body.clone(),
        };
        let value = Node::new(given.value.span.clone(), body)?;
        for output in value.entries().iter().filter(|_| given.name == "collect") {
            if ["stdout", "stderr"].contains(&&*output.name)
                || outputs
                    .iter()
                    .any(|known: &Member| known.name == output.name)
            {
                refuse!(output, "the step has an output `{}` already", output.name);
            }
            outputs.push(Member {
                name: output.name.clone(),
                help: String::new(),
                kind: Kind::Any,
                default: None,
            });
        }
        entries.push(Entry {
            value,
            ..given.clone()
        });
    }
    Ok((
        Node::new(step.span.clone(), Body::Map(entries.into()))?,
        outputs,
    ))
}

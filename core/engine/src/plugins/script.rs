//! Script steps: a program that takes its inputs from one file and leaves its outputs in another.

use super::builtin;
use super::launch::Launch;
use super::workspace::Workspace;
use crate::child::{self, last_lines};
use crate::operation::{Answer, Code, Machine, Plugin, SCRIPT_OPERATION, SURVEY, Surroundings};
use crate::values::file_names;
use crate::{Error, Result, Value, bail, document, ensure, formats, hdf5, large};
use seitz_sdk::{At, Either, File, Map, choice, record};
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::{fs, path::Path};

choice! {
    enum Exchange { Json = "json", Hdf5 = "hdf5" }
}

record! {
    /// Runs `INTERPRETER SCRIPT INPUT OUTPUT` in a folder of its own. A step with `script:` stands for this.
    struct Run {
        /// The script. Its content is part of the cache key.
        script: File,
        /// The program that runs it, and any arguments.
        interpreter: Vec<String>,
        /// The format of both files.
        exchange: Exchange = Exchange::Json,
        /// What the input file holds.
        inputs: Map<Value> = Map(Vec::new()),
        /// What lies beside the script, by name: text, a file, or a folder. A script can import these.
        files: Map<Either<String, Either<File, Map<File>>>> = Map(Vec::new()),
    }
}

pub fn plugin() -> Plugin {
    let signature = seitz_signature::Signature {
        version: 2,
        ..builtin::signature::<Run, Value>(SCRIPT_OPERATION)
    };
    let help = "Steps written in Python or any other language";
    builtin::plugin(
        "script",
        help,
        vec![signature],
        Code::Engine(run, Some(survey)),
    )
}

fn field<'a>(with: &'a Value, name: &str) -> &'a Value {
    with.get(name).unwrap_or(&Value::Null)
}

fn interpreter(with: &Value) -> Result<Launch> {
    let words: Vec<String> = seitz_sdk::FromValue::from_value(field(with, "interpreter"))?;
    ensure!(!words.is_empty(), "the interpreter is empty");
    Ok(Launch {
        words,
        environment: Vec::new(),
        setup: None,
    })
}

/// The name of the script's copy. It keeps only the extension, so renaming a script reruns nothing.
fn copy_name(with: &Value) -> String {
    let name = file_names(field(with, "script")).pop().unwrap_or_default();
    let extension = Path::new(name.as_str().unwrap_or_default())
        .extension()
        .unwrap_or_default();
    Path::new("step")
        .with_extension(extension)
        .to_string_lossy()
        .into()
}

/// The interpreter's hash, and then the names that the script sees.
fn survey(with: &Value, machine: &Machine) -> Result<Value> {
    let own = [
        interpreter(with)?.fingerprint(machine.inputs),
        copy_name(with),
    ]
    .map(Value::text);
    Ok(Value::list(
        own.into_iter().chain(file_names(field(with, "inputs"))),
    ))
}

fn run(_: &str, with: &Value, around: &Surroundings) -> Result<Answer> {
    let Value::File(script) = field(with, "script") else {
        bail!("there is no script")
    };
    around.inputs.check_may_execute(&script.name)?;
    let launch = interpreter(with)?;
    let is_json = field(with, "exchange").as_str() == Some("json");
    let extension = if is_json { "json" } else { "h5" };

    let workspace = Workspace::new(around)?;
    let copy = workspace.inside(&copy_name(with))?;
    let [input, output] =
        ["input", "output"].map(|name| workspace.folder().join(name).with_extension(extension));
    let files = field(with, "files").fields().iter();
    workspace
        .fill(
            &files
                .map(|file| (file.name.to_string(), file.value.clone()))
                .collect::<Vec<_>>(),
        )
        .at("files")?;
    if let Some(taken) = [&copy, &input, &output]
        .into_iter()
        .find(|path| path.symlink_metadata().is_ok())
    {
        let name = taken.file_name().unwrap_or_default().display();
        return Err(Error::new(format!("seitz needs the name `{name}` itself")).at("files"));
    }
    large::write(&copy, script)?;
    formats::write(&input, &large::loaded(field(with, "inputs"))?)?;

    let log = workspace.beside("log");
    let messages = fs::File::create(&log)?;
    let program = &launch.words[0];
    let mut command = Command::new(program);
    command
        .args(&launch.words[1..])
        .args([&copy, &input, &output])
        .current_dir(workspace.folder());
    command
        .stdin(Stdio::null())
        .stdout(messages.try_clone()?)
        .stderr(messages);
    ensure!(
        !program.contains(' ') || launch.program(around.inputs).is_some(),
        "cannot start `{program}`. Give a program and its arguments as a list"
    );
    let status = child::run(&mut command, around.limits, &|| around.is_cancelled())?;
    let said = last_lines(&log).replace(&*copy.to_string_lossy(), &script.name);
    ensure!(
        status.success(),
        "`{}` ended with {status}{said}",
        script.name
    );
    ensure!(
        output.exists(),
        "`{}` wrote nothing to the file named by its second argument{said}",
        script.name
    );
    let keyed = field(with, SURVEY).item(0).unwrap_or_default();
    launch.check_unchanged(keyed.as_str().unwrap_or_default(), around)?;
    tracing::info!("{}{said}", script.name);

    let outputs = if is_json {
        let bytes = fs::read(&output)?;
        ensure!(
            !bytes.starts_with(b"\x89HDF"),
            "`{}` wrote HDF5; give its step `exchange: hdf5`",
            script.name
        );
        document::parse_data("its output", &bytes)?
    } else {
        hdf5::read_value(&output)?
    };
    ensure!(
        matches!(outputs, Value::Record(_)),
        "`{}` must write named outputs: a JSON object or HDF5 datasets",
        script.name
    );
    Ok(Answer {
        outputs,
        warnings: warnings_in(&log)?,
    })
}

/// The lines of a script's log that it has marked as warnings.
fn warnings_in(log: &Path) -> Result<Vec<String>> {
    const MARK: &[u8] = b"seitz warning: ";
    const MAX_WARNINGS: usize = 100;
    let mut warnings = Vec::new();
    for line in BufReader::new(fs::File::open(log)?).split(b'\n') {
        let line = line?;
        let Some(text) = line.strip_prefix(MARK) else {
            continue;
        };
        let text = String::from_utf8_lossy(text).trim().to_string();
        if warnings.len() == MAX_WARNINGS {
            warnings.push("it printed further warnings".into());
            break;
        } else if !warnings.contains(&text) {
            warnings.push(text);
        }
    }
    Ok(warnings)
}

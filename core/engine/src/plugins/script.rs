//! Script steps: a program that takes its inputs from one file and leaves its outputs in another.

use crate::child::{last_lines, wait};
use crate::operation::{Answer, Code, Plugin, SCRIPT_OPERATION, Surroundings};
use crate::{Error, Kind, Member, Result, Value, bail, document, ensure, formats, hdf5};
use seitz_signature::Signature;
use std::process::{Command, Stdio};
use std::{fs, path::Path};

pub fn plugin() -> Plugin {
    let member = |name: &str, help: &str, kind, default| Member {
        name: name.into(),
        help: help.into(),
        kind,
        default,
    };
    let formats = Kind::Choice(vec!["json".into(), "hdf5".into()]);
    let members = vec![
        member(
            "script",
            "The script. Its content is part of the cache key.",
            Kind::File,
            None,
        ),
        member(
            "interpreter",
            "The program that runs it, and any arguments.",
            Kind::List(Kind::Text.into(), None),
            None,
        ),
        member(
            "exchange",
            "The format of both files.",
            formats,
            Some(Value::text("json")),
        ),
        member(
            "inputs",
            "What the input file holds.",
            Kind::Map(Kind::Any.into()),
            Some(Value::record::<&str>([])),
        ),
    ];
    let help = "Runs `INTERPRETER SCRIPT INPUT OUTPUT` in an empty folder. A step with `script:` stands for this.";
    let takes = Kind::Record {
        members,
        open: false,
    };
    let signature = Signature {
        name: SCRIPT_OPERATION.into(),
        version: 1,
        help: help.into(),
        takes,
        gives: Kind::Any,
    };
    super::builtin::plugin(
        "script",
        "Steps written in Python or any other language",
        vec![signature],
        Code::Engine(run, None),
    )
}

fn run(_: &str, with: &Value, around: &Surroundings) -> Result<Answer> {
    let with = crate::large::loaded(with)?;
    let field = |name| with.get(name).unwrap_or(&Value::Null);
    let Value::File(script) = field("script") else {
        bail!("there is no script")
    };
    let words: Vec<_> = field("interpreter")
        .items()
        .filter_map(|word| word.as_str().map(String::from))
        .collect();
    let Some((program, arguments)) = words.split_first() else {
        bail!("the interpreter is empty")
    };

    let folder = tempfile::tempdir()?;
    let json = field("exchange").as_str() == Some("json");
    let extension = Path::new(script.name.as_str())
        .extension()
        .unwrap_or_default();
    let copy = folder.path().join("step").with_extension(extension);
    let [input, output] = ["input", "output"].map(|name| {
        folder
            .path()
            .join(name)
            .with_extension(if json { "json" } else { "h5" })
    });
    fs::write(&copy, &script.bytes)?;
    formats::write(&input, field("inputs"))?;

    let log = folder.path().join("log");
    let messages = fs::File::create(&log)?;
    let mut command = Command::new(program);
    command
        .args(arguments)
        .args([&copy, &input, &output])
        .current_dir(&folder);
    command
        .stdin(Stdio::null())
        .stdout(messages.try_clone()?)
        .stderr(messages);

    let hint = if program.contains(' ') {
        ". Give a program and its arguments as a list"
    } else {
        ""
    };
    let mut child = command
        .spawn()
        .map_err(|why| Error::new(format!("cannot start `{program}`: {why}{hint}")))?;
    let status = wait(&mut child, around.limits, &|| around.is_cancelled())?;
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
    tracing::info!("{}{said}", script.name);

    let outputs = if json {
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
        warnings: Vec::new(),
    })
}

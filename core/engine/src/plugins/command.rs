//! Command steps: another program, run in a folder of its own with the files that it is given.

use super::builtin;
use super::launch::Launch;
use super::wildcards::matches;
use crate::child::last_lines;
use crate::files::check_inside;
use crate::operation::{Answer, COMMAND_OPERATION, Code, Plugin, Surroundings};
use crate::{Error, Result, Value, bail, ensure, large};
use seitz_sdk::{At, Either, File, FromValue, Map, record};
use std::fs;
use std::io::Read;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Stdio;

type Word = Either<String, Either<bool, File>>;

record! {
    /// Runs a program in an empty folder, without a shell. A step with `command:` stands for this.
    struct Run {
        /// The program and its arguments. A list among them gives several, and a file is put in the folder and named.
        command: Vec<Either<Word, Vec<Word>>>,
        /// What the folder holds at the start, by name: text, a file, or a folder.
        files: Map<Either<String, Either<File, Map<File>>>> = Map(Vec::new()),
        /// The files or folders that are kept, by the names of their outputs. `-` is the standard output as a file.
        collect: Map<String> = Map(Vec::new()),
        /// The one of `files` that is the standard input.
        stdin: Option<String>,
        /// Variables that are added to the environment.
        env: Map<Either<String, bool>> = Map(Vec::new()),
        /// A line for bash that is run first, such as `module load espresso`.
        setup: Option<String>,
        /// What starts the MPI `tasks`, up to their number: `mpirun -np`, or `srun -n` on Slurm, unless it is given.
        launcher: Option<Vec<String>>,
    }

    struct Ran {
        /// The standard output: text, or a file if it is larger than 8 MiB or no text.
        stdout: Either<String, File>,
        /// The standard error, likewise.
        stderr: Either<String, File>,
    }
}

pub fn plugin() -> Plugin {
    let operations = vec![builtin::signature::<Run, Ran>(COMMAND_OPERATION)];
    builtin::plugin(
        "command",
        "Steps that run other programs",
        operations,
        Code::Engine(run, Some(survey)),
    )
}

/// Parameters that have been read. Files stay values, since a large one is only a place on disk.
struct Job {
    launch: Launch,
    files: Vec<(String, Value)>,
    collect: Map<String>,
    stdin: Option<String>,
    launcher: Option<Vec<String>>,
}

impl Job {
    fn of(with: &Value) -> Result<Self> {
        let field = |name| with.get(name).unwrap_or(&Value::Null);
        let spelt = |word: &Value| {
            word.as_str()
                .map_or_else(|| crate::brief(word), String::from)
        };
        let mut files: Vec<_> = field("files")
            .fields()
            .iter()
            .map(|file| (file.name.to_string(), file.value.clone()))
            .collect();
        let mut words = Vec::new();
        for word in field("command").items().flat_map(|word| {
            if word.count().is_some() {
                word.items().collect()
            } else {
                vec![word]
            }
        }) {
            if let Value::File(file) = &word {
                let name = Path::new(file.name.as_str())
                    .file_name()
                    .unwrap_or("file".as_ref())
                    .to_string_lossy();
                // The `./` keeps a leading dash from being read as an option.
                let path = if files
                    .iter()
                    .any(|(taken, _)| taken.trim_start_matches("./") == name)
                {
                    format!("./{}/{name}", words.len())
                } else {
                    format!("./{name}")
                };
                files.push((path.clone(), word.clone()));
                words.push(path);
            } else {
                words.push(spelt(&word));
            }
        }
        ensure!(
            words.first().is_some_and(|program| !program.is_empty()),
            "the command names no program"
        );
        let environment = field("env")
            .fields()
            .iter()
            .map(|variable| (variable.name.to_string(), spelt(&variable.value)))
            .collect();
        Ok(Self {
            launch: Launch {
                words,
                environment,
                setup: FromValue::from_value(field("setup"))?,
            },
            files,
            collect: FromValue::from_value(field("collect"))?,
            stdin: FromValue::from_value(field("stdin"))?,
            launcher: FromValue::from_value(field("launcher"))?,
        })
    }

    fn brings_its_program(&self) -> bool {
        let program = &self.launch.words[0];
        program.contains('/')
            && self
                .files
                .iter()
                .any(|(name, _)| name.trim_start_matches("./") == program.trim_start_matches("./"))
    }

    /// Runs it in `work/job`, and gives its outputs.
    fn run_in(mut self, work: &Path, around: &Surroundings) -> Result<Value> {
        let folder = work.join("job");
        let [output, errors] = ["stdout", "stderr"].map(|name| work.join(name));
        fs::create_dir(&folder)?;
        for (name, content) in &self.files {
            put(&folder, name.trim_end_matches('/'), content)
                .at(name)
                .at("files")?;
        }
        let program = self.launch.words[0].clone();
        if self.brings_its_program() {
            self.launch.words[0] = folder.join(&program).to_string_lossy().into();
        }
        let mut launcher = Vec::new();
        if let Some(tasks) = around.tasks {
            launcher = self.launcher.unwrap_or(
                if around.on_slurm {
                    ["srun", "-n"]
                } else {
                    ["mpirun", "-np"]
                }
                .map(String::from)
                .into(),
            );
            launcher.push(tasks.to_string());
        }
        let input = self
            .stdin
            .map(|name| inside(&folder, &name).and_then(|path| Ok(fs::File::open(path)?)))
            .transpose()
            .at("stdin")?;
        let streams = [
            input.map_or(Stdio::null(), Stdio::from),
            fs::File::create(&output)?.into(),
            fs::File::create(&errors)?.into(),
        ];
        let status = self.launch.run(launcher, &folder, streams, around)?;
        let said = || [&output, &errors].map(|log| last_lines(log)).concat();
        ensure!(
            status.success(),
            "`{program}` ended with {status}{}",
            said()
        );
        let take = |path: &Path, name: &str| match &around.store {
            Some(store) => large::shelve(path, name, &store.join(large::FOLDER)),
            None => large::open(path, name, u64::MAX),
        };
        let mut outputs = vec![
            ("stdout".to_string(), stream(&output, &take)?),
            ("stderr".into(), stream(&errors, &take)?),
        ];
        for (name, wanted) in self.collect.0 {
            let path = if wanted == "-" {
                output.clone()
            } else {
                inside(&folder, wanted.trim_end_matches('/'))
                    .at(&name)
                    .at("collect")?
            };
            let value = match (path.exists(), matches(&folder, &wanted).unwrap_or_default()) {
                (true, _) => {
                    large::gather(&path, if wanted == "-" { "stdout" } else { &wanted }, &take)?
                }
                (_, found) if found.is_empty() => {
                    bail!("`{program}` left no `{wanted}` to collect{}", said())
                }
                (_, found) => {
                    let names = found.iter().map(|path| {
                        path.strip_prefix(&folder)
                            .unwrap_or(path)
                            .to_string_lossy()
                            .into_owned()
                    });
                    Value::record(
                        names
                            .map(|name| Ok((name.clone(), take(&folder.join(&name), &name)?)))
                            .collect::<Result<Vec<_>>>()?,
                    )
                }
            };
            outputs.push((name, value));
        }
        Ok(Value::record(outputs))
    }
}

fn inside(folder: &Path, name: &str) -> Result<PathBuf> {
    check_inside(name, "the job's folder")
        .map_err(|why| Error::new(format!("this must name {why}")))?;
    Ok(folder.join(name))
}

/// Writes text, a file or a folder. A script or a program is made executable.
fn put(folder: &Path, name: &str, content: &Value) -> Result<()> {
    let path = inside(folder, name)?;
    match content {
        Value::Text(text) => crate::write_whole(&path, text.as_bytes())?,
        Value::File(file) => large::write(&path, file)?,
        _ => {
            let each = |field: &seitz_abi::Field| {
                put(
                    folder,
                    format!("{name}/{}", field.name).trim_end_matches('/'),
                    &field.value,
                )
            };
            return if content.fields().is_empty() {
                Ok(fs::create_dir_all(path)?)
            } else {
                content.fields().iter().try_for_each(each)
            };
        }
    }
    let mut start = Vec::new();
    fs::File::open(&path)?.take(4).read_to_end(&mut start)?;
    if start.starts_with(b"#!") || start == b"\x7fELF" {
        fs::set_permissions(&path, fs::Permissions::from_mode(0o755))?;
    }
    Ok(())
}

fn stream(path: &Path, take: &dyn Fn(&Path, &str) -> Result<Value>) -> Result<Value> {
    const MAX_TEXT: u64 = 8 << 20;
    let text = (path.metadata()?.len() <= MAX_TEXT)
        .then(|| fs::read_to_string(path).ok())
        .flatten();
    text.filter(|text| !text.contains('\0')).map_or_else(
        || {
            take(
                path,
                &path.file_name().unwrap_or_default().to_string_lossy(),
            )
        },
        |text| Ok(Value::text(text)),
    )
}

/// The program's content, and the words, which hold the names of any files among them.
fn survey(with: &Value, _: &dyn Fn(&str) -> PathBuf) -> Result<Value> {
    let job = Job::of(with)?;
    let program = if job.brings_its_program() {
        String::new()
    } else {
        job.launch.fingerprint().at("command")?
    };
    Ok(Value::list(
        [program]
            .into_iter()
            .chain(job.launch.words)
            .map(Value::text),
    ))
}

fn run(_: &str, with: &Value, around: &Surroundings) -> Result<Answer> {
    let parent = std::path::absolute(
        around
            .store
            .as_ref()
            .map_or_else(std::env::temp_dir, |store| store.join("_work")),
    )?;
    fs::create_dir_all(&parent).map_err(|why| {
        Error::new(format!(
            "cannot make the folder `{}`: {why}",
            parent.display()
        ))
    })?;
    let work = tempfile::Builder::new()
        .prefix(&format!("{}-", around.step.replace('/', "-")))
        .tempdir_in(parent)?;
    match Job::of(with)?.run_in(work.path(), around) {
        Ok(outputs) => Ok(Answer {
            outputs,
            warnings: Vec::new(),
        }),
        Err(why) if around.is_cancelled() || !work.path().join("stdout").exists() => Err(why),
        Err(why) => bail!(
            "{why}\n  Its folder and its log are kept in {}",
            work.keep().display()
        ),
    }
}

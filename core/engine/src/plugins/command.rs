//! Command steps: another program, run in a folder of its own with the files that it is given.

use super::builtin;
use super::launch::{Launch, launcher};
use super::workspace::Workspace;
use crate::child::last_lines;
use crate::operation::{
    Answer, COMMAND_OPERATION, Code, Machine, Plugin, SURVEY, Surroundings, portable_key,
};
use crate::{Result, Value, bail, ensure};
use seitz_sdk::{At, Either, File, FromValue, Map, record};
use std::fs;
use std::path::Path;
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

    /// Runs it, and gives its outputs. `keyed` is the hash that its program had when the job was keyed.
    fn run_in(
        mut self,
        workspace: &Workspace,
        keyed: &str,
        around: &Surroundings,
    ) -> Result<Answer> {
        let folder = workspace.folder();
        let [output, errors] = ["stdout", "stderr"].map(|name| workspace.beside(name));
        workspace.fill(&self.files).at("files")?;
        let program = self.launch.words[0].clone();
        if self.brings_its_program() {
            self.launch.words[0] = folder.join(&program).to_string_lossy().into();
            crate::folder::make_executable(self.launch.words[0].as_ref())?;
        }
        let input = match &self.stdin {
            Some(name) => workspace
                .inside(name)
                .and_then(|path| Ok(fs::File::open(path)?))
                .at("stdin")?
                .into(),
            None => Stdio::null(),
        };
        self.launch.check_unchanged(keyed, around)?;
        let streams = [
            input,
            fs::File::create(&output)?.into(),
            fs::File::create(&errors)?.into(),
        ];
        let status = self
            .launch
            .run(launcher(self.launcher, around), &folder, streams, around)?;
        let said = || [&output, &errors].map(|log| last_lines(log)).concat();
        ensure!(
            status.success(),
            "`{program}` ended with {status}{}",
            said()
        );
        self.launch.check_unchanged(keyed, around)?;

        let mut warnings = Vec::new();
        let mut outputs = Vec::new();
        for name in ["stdout", "stderr"] {
            outputs.push((name.to_string(), workspace.stream(name)?));
        }
        for (name, wanted) in self.collect.0 {
            let collected = match wanted.as_str() {
                "-" => Some(workspace.take(&output, "stdout")?),
                _ => workspace
                    .collect(&wanted, &mut warnings)
                    .at(&name)
                    .at("collect")?,
            };
            let Some(value) = collected else {
                bail!("`{program}` left no `{wanted}` to collect{}", said())
            };
            outputs.push((name, value));
        }
        Ok(Answer {
            outputs: Value::record(outputs),
            warnings,
        })
    }
}

/// The program's hash, and then the words, which hold the names of any files among them.
fn survey(with: &Value, machine: &Machine) -> Result<Value> {
    let job = Job::of(with)?;
    let launch = &job.launch;
    let words = launch.words.iter().map(|word| Value::text(&**word));
    // Looking for the program would run a bundle's set-up line, and a result that the bundle carries needs no program.
    if machine.inputs.confinement.is_some() {
        return Ok(Value::list([Value::text("")].into_iter().chain(words)));
    }
    let is_findable = job.brings_its_program()
        || launch.setup.is_some()
        || launch.program(machine.inputs).is_some();
    if !is_findable {
        let name = &launch.words[0];
        let missing = format!(
            "cannot find the program `{name}`, or it is not executable; install it, or load it with `setup`"
        );
        return Err(crate::Error::new(missing).at("command"));
    }
    let named = launch
        .words
        .iter()
        .chain(job.launcher.iter().flatten())
        .map(Path::new);
    named
        .filter(|path| path.is_absolute())
        .for_each(|path| machine.inputs.note_other(path));
    let program = if job.brings_its_program() {
        String::new()
    } else {
        launch.fingerprint(machine.inputs)
    };
    Ok(Value::list([Value::text(program)].into_iter().chain(words)))
}

/// The result that a bundle carries for this job, if it has one.
fn carried(with: &Value, around: &Surroundings) -> Result<Option<Answer>> {
    let bundle = around.inputs.confinement.as_ref();
    let Some(folder) = bundle.and_then(|bundle| bundle.carried.as_ref()) else {
        return Ok(None);
    };
    let file = folder.join(format!("{}.h5", portable_key(with)));
    if !file.exists() {
        return Ok(None);
    }
    let answer = Answer::from_reply(&crate::hdf5::read_value(&file)?)?;
    let outputs = crate::large::found_in(&answer.outputs, &folder.join(crate::large::FOLDER))?;
    Ok(Some(Answer { outputs, ..answer }))
}

fn run(_: &str, with: &Value, around: &Surroundings) -> Result<Answer> {
    if let Some(answer) = carried(with, around)? {
        return Ok(answer);
    }
    around
        .inputs
        .check_may_execute(&Job::of(with)?.launch.words[0])?;
    let workspace = Workspace::new(around)?;
    let keyed = with
        .get(SURVEY)
        .and_then(|survey| survey.item(0))
        .unwrap_or_default();
    match Job::of(with)?.run_in(&workspace, keyed.as_str().unwrap_or_default(), around) {
        Err(why) if !around.is_cancelled() && workspace.beside("stdout").exists() => {
            bail!(
                "{why}\n  Its folder and its log are kept in {}",
                workspace.keep().display()
            )
        }
        outcome => outcome,
    }
}

//! Finding a program, and starting it.

use crate::inputs::{Inputs, ProgramName};
use crate::operation::Surroundings;
use crate::remembered::hash_of;
use crate::stamp::Stamp;
use crate::{Result, bail, child};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};

/// Left alone, each `mpirun` binds its first process to the first core, so jobs side by side would share that. These
/// turn the binding off in Open MPI 4 and 5, Intel MPI and MVAPICH.
const WITHOUT_BINDING: [(&str, &str); 5] = [
    ("OMPI_MCA_hwloc_base_binding_policy", "none"),
    ("PRTE_MCA_hwloc_default_binding_policy", "none"),
    ("I_MPI_PIN", "off"),
    ("MV2_ENABLE_AFFINITY", "0"),
    ("MVP_ENABLE_AFFINITY", "0"),
];

/// Runs the set-up line, which is its first argument, and then the rest as they are. `module` is a function that a batch
/// job's shell may lack.
const SET_UP: &str = r#"type module >/dev/null 2>&1 || for f in /etc/profile.d/*mod*.sh; do [ -r "$f" ] && . "$f"; done
seitz_setup=$1; shift; seitz_words=("$@"); set --; set -e; eval "$seitz_setup"; exec "${seitz_words[@]}""#;

/// A program with its arguments and its environment.
pub struct Launch {
    pub words: Vec<String>,
    pub environment: Vec<(String, String)>,
    pub setup: Option<String>,
}

impl Launch {
    fn command(&self, words: &[String]) -> Command {
        let mut command = Command::new(if self.setup.is_some() {
            "bash"
        } else {
            &words[0]
        });
        match &self.setup {
            Some(setup) => command.args(["-c", SET_UP, "setup", setup]).args(words),
            None => command.args(&words[1..]),
        };
        command.envs(self.environment.iter().cloned());
        command
    }

    /// The program's file, if this machine has it.
    pub fn program(&self, inputs: &Inputs) -> Option<PathBuf> {
        let name = &self.words[0];
        let declared_path = self.environment.iter().find(|(name, _)| name == "PATH");
        let find = || {
            if self.setup.is_none() {
                let path = declared_path
                    .map(|(_, path)| path.into())
                    .or(std::env::var_os("PATH"));
                return which::which_in(name, path, "/").ok();
            }
            let question = ["sh", "-c", "echo; command -v -- \"$0\"", name].map(String::from);
            let answer = self
                .command(&question)
                .stdin(Stdio::null())
                .output()
                .ok()?
                .stdout;
            let last = PathBuf::from(String::from_utf8_lossy(&answer).lines().last()?);
            last.is_file().then_some(last)
        };
        // The set-up line may read any variable.
        let environment = match self.setup {
            Some(_) => self.environment.clone(),
            None => declared_path.into_iter().cloned().collect(),
        };
        inputs.program(
            ProgramName {
                name: name.clone(),
                setup: self.setup.clone(),
                environment,
            },
            find,
        )
    }

    /// The hash of the program's file. It is empty if only another machine can find or read that.
    pub fn fingerprint(&self, inputs: &Inputs) -> String {
        self.program(inputs)
            .and_then(|path| hash_of(&path).ok())
            .unwrap_or_default()
    }

    /// Refuses a program that is no longer the one that its job was `keyed` with.
    pub fn check_unchanged(&self, keyed: &str, around: &Surroundings) -> Result<()> {
        let Some(path) = self.program(around.inputs).filter(|_| !keyed.is_empty()) else {
            return Ok(());
        };
        // A compute node may have its own build at the same path, which is no change.
        let changed = || {
            std::fs::File::open(&path)
                .and_then(|file| Stamp::of(&file))
                .map(|stamp| stamp.changed)
        };
        let is_older = |keyed_at| changed().is_ok_and(|changed| changed < keyed_at);
        if self.fingerprint(around.inputs) != keyed && !around.keyed_elsewhere.is_some_and(is_older)
        {
            bail!(
                "`{}` changed during the run, so this job's result cannot be trusted; run again",
                path.display()
            );
        }
        Ok(())
    }

    /// Runs it in `folder`, behind `launcher`, with these standard streams.
    pub fn run(
        &self,
        launcher: Vec<String>,
        folder: &Path,
        [input, output, errors]: [Stdio; 3],
        around: &Surroundings,
    ) -> Result<ExitStatus> {
        let mut command = self.command(&[launcher, self.words.clone()].concat());
        let is_declared = |name: &str| {
            self.environment
                .iter()
                .any(|(declared, _)| declared == name)
        };
        // Since Slurm 22.05, srun no longer takes sbatch's --cpus-per-task.
        let counts = ["OMP_NUM_THREADS"]
            .into_iter()
            .chain(around.on_slurm.then_some("SRUN_CPUS_PER_TASK"));
        for name in counts.filter(|name| !is_declared(name)) {
            command.env(name, around.threads.to_string());
        }
        // Where sbatch exports nothing, srun would otherwise pass none of these on either.
        if around.on_slurm && !is_declared("SLURM_EXPORT_ENV") {
            command.env("SLURM_EXPORT_ENV", "ALL");
        }
        for (name, value) in WITHOUT_BINDING {
            if !is_declared(name) && std::env::var_os(name).is_none() {
                command.env(name, value);
            }
        }
        command
            .current_dir(folder)
            .stdin(input)
            .stdout(output)
            .stderr(errors);
        child::run(&mut command, around.limits, &|| around.is_cancelled())
    }
}

/// The words that start a job's MPI tasks; none if it has no `tasks`.
pub fn launcher(given: Option<Vec<String>>, around: &Surroundings) -> Vec<String> {
    let Some(tasks) = around.tasks else {
        return Vec::new();
    };
    let usual = if around.on_slurm {
        ["srun", "-n"]
    } else {
        ["mpirun", "-np"]
    };
    let mut words = given.unwrap_or(usual.map(String::from).into());
    let is_srun = words
        .first()
        .is_some_and(|program| Path::new(program).ends_with("srun"));
    if is_srun
        && !words
            .iter()
            .any(|word| word.starts_with("-c") || word.starts_with("--cpus-per-task"))
    {
        words.insert(1, format!("--cpus-per-task={}", around.threads));
    }
    words.push(tasks.to_string());
    words
}

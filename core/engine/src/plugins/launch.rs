//! Finding a program, and starting it.

use crate::child::wait;
use crate::operation::Surroundings;
use crate::{Error, Result, large};
use std::collections::HashMap;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::{LazyLock, Mutex, PoisonError};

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

    /// The hash of the program's file. It is empty if only the set-up line on another machine would find that.
    pub fn fingerprint(&self) -> Result<String> {
        type Known = HashMap<[Option<String>; 3], Result<String>>;
        static KNOWN: LazyLock<Mutex<Known>> = LazyLock::new(Mutex::default);
        let program = &self.words[0];
        let declared = self
            .environment
            .iter()
            .find(|(name, _)| name == "PATH")
            .map(|(_, path)| path.clone());
        let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        let look = || {
            if self.setup.is_some() {
                let asked = ["sh", "-c", "echo; command -v -- \"$0\"", program].map(String::from);
                let answer = self
                    .command(&asked)
                    .stdin(Stdio::null())
                    .output()
                    .map(|output| output.stdout)
                    .unwrap_or_default();
                return Ok(large::hash_of(
                    String::from_utf8_lossy(&answer)
                        .lines()
                        .last()
                        .unwrap_or_default()
                        .as_ref(),
                )
                .unwrap_or_default());
            }
            let path = declared
                .clone()
                .map(Into::into)
                .or(std::env::var_os("PATH"));
            let found = which::which_in(program, path, "/").map_err(|_| {
                Error::new(format!(
                    "cannot find the program `{program}`, or it is not executable; install it, or load it with `setup`"
                ))
            })?;
            Ok(large::hash_of(&found).unwrap_or_default())
        };
        known
            .entry([Some(program.clone()), self.setup.clone(), declared.clone()])
            .or_insert_with(look)
            .clone()
    }

    /// Runs it in `folder`, behind `launcher`, with these standard streams.
    pub fn run(
        &self,
        launcher: Vec<String>,
        folder: &Path,
        [input, output, errors]: [Stdio; 3],
        around: &Surroundings,
    ) -> Result<ExitStatus> {
        // Its input closes when this job or this process ends, and it then ends whatever the program left running.
        let mut guard = Command::new("/bin/sh");
        guard
            .args(["-c", "read line; kill -s KILL 0"])
            .process_group(0);
        let mut guard = guard
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()?;
        let mut command = self.command(&[launcher, self.words.clone()].concat());
        if self
            .environment
            .iter()
            .all(|(name, _)| name != "OMP_NUM_THREADS")
        {
            command.env("OMP_NUM_THREADS", around.threads.to_string());
        }
        command
            .current_dir(folder)
            .process_group(guard.id() as i32)
            .stdin(input)
            .stdout(output)
            .stderr(errors);
        // A file that was just written is busy while another thread's child has yet to close its copy of it.
        let is_busy = |why: &std::io::Error| why.kind() == std::io::ErrorKind::ExecutableFileBusy;
        let mut started = command.spawn();
        for _ in 0..100 {
            if started.as_ref().is_err_and(is_busy) {
                std::thread::sleep(std::time::Duration::from_millis(5));
                started = command.spawn();
            }
        }
        let started = started.map_err(|why| {
            Error::new(format!(
                "cannot start `{}`: {why}",
                command.get_program().display()
            ))
        });
        let status = started
            .and_then(|mut child| wait(&mut child, around.limits, &|| around.is_cancelled()));
        guard.wait()?;
        status
    }
}

//! One job array in Slurm's queue, known by its name. The controller may be away at any moment.

use crate::{Error, ErrorKind, Result, bail};
use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// How long the controller may be away while nothing of ours is known to be in its queue. After that, Slurm is more
/// likely set up wrongly than restarting.
const LONGEST_OUTAGE: Duration = Duration::from_secs(600);
/// What Slurm's commands say when the controller may yet come back, or may have acted without answering.
const PASSING: [&str; 5] = [
    "Unable to contact slurm controller",
    "timed out",
    "Zero Bytes",
    "Connection re",
    "temporarily",
];

#[derive(Clone)]
pub struct Queue<'a> {
    pub name: String,
    /// The step, for messages.
    step: &'a str,
    cancelled: &'a AtomicBool,
    /// Where the array is, or may be, if that is not the default cluster.
    clusters: Option<String>,
}

pub fn slurm(command: &mut Command) -> Result<String> {
    let program = command.get_program().to_string_lossy().into_owned();
    // A user's own filters, such as SQUEUE_PARTITION, would hide the array.
    let is_filter = |name: &OsString| {
        [&b"SQUEUE_"[..], b"SCANCEL_"]
            .iter()
            .any(|start| name.as_bytes().starts_with(start))
    };
    for name in std::env::vars_os().map(|(name, _)| name).filter(is_filter) {
        command.env_remove(name);
    }
    let output = command.output().map_err(|why| {
        Error::new(format!(
            "cannot run `{program}`; is Slurm installed here? {why}"
        ))
    })?;
    if !output.status.success() {
        // Slurm's commands end with 1 whatever the cause, so only their words tell it.
        let said = String::from_utf8_lossy(&output.stderr);
        let may_pass = PASSING.iter().any(|words| said.contains(words));
        let kind = if may_pass {
            ErrorKind::Unavailable
        } else {
            ErrorKind::Invalid
        };
        return Err(Error::of(
            kind,
            format!("`{program}` failed: {}", said.trim()),
        ));
    }
    Ok(String::from_utf8_lossy(&output.stdout).trim().into())
}

fn is_passing(error: &Error) -> bool {
    error.kind() == ErrorKind::Unavailable
}

impl<'a> Queue<'a> {
    pub fn new(name: String, step: &'a str, cancelled: &'a AtomicBool) -> Self {
        Self {
            name,
            step,
            cancelled,
            clusters: std::env::var("SBATCH_CLUSTERS")
                .ok()
                .filter(|names| !names.is_empty()),
        }
    }

    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command
            .args(
                self.clusters
                    .iter()
                    .map(|clusters| format!("--clusters={clusters}")),
            )
            .args(["--name", &self.name]);
        command
    }

    /// Sleeps for a tenth of the time so far: the controller serves everyone, so a long wait asks it seldom.
    pub fn pause(&self, began: Instant) -> Result<()> {
        const GLANCE: Duration = Duration::from_millis(100);
        let pause = (began.elapsed() / 10).clamp(3 * GLANCE, Duration::from_secs(30));
        for _ in 0..pause.as_millis() / GLANCE.as_millis() {
            if self.cancelled.load(Relaxed) {
                return Err(Error::interrupted());
            }
            std::thread::sleep(GLANCE);
        }
        Ok(())
    }

    /// How many of its tasks are pending, running or completing, in hidden partitions too.
    fn tasks(&mut self) -> Result<usize> {
        let listing =
            slurm(
                self.command("squeue")
                    .args(["--all", "--noheader", "--array", "--format=%i"]),
            )?;
        let mut cluster = None;
        let mut tasks = 0;
        for line in listing
            .lines()
            .map(str::trim)
            .filter(|line| !line.is_empty())
        {
            match line.strip_prefix("CLUSTER:") {
                Some(name) => cluster = Some(name.trim().to_string()),
                None => {
                    (tasks, self.clusters) = (tasks + 1, cluster.clone().or(self.clusters.take()))
                }
            }
        }
        Ok(tasks)
    }

    /// Whether the array is there, once the controller answers.
    pub fn is_queued(&mut self) -> Result<bool> {
        let began = Instant::now();
        let mut warned = false;
        loop {
            match self.tasks() {
                Err(error) if is_passing(&error) && began.elapsed() < LONGEST_OUTAGE => {
                    self.warn_once(&mut warned, &error)
                }
                tasks => return Ok(tasks? > 0),
            }
            self.pause(began)?;
        }
    }

    fn warn_once(&self, warned: &mut bool, error: &Error) {
        if !std::mem::replace(warned, true) {
            tracing::warn!("{}: waiting for Slurm to answer again: {error}", self.step);
        }
    }

    /// Runs `sbatch --parsable`, which answers `77` or `77;cluster`.
    pub fn submit(&mut self, sbatch: &mut Command) -> Result<()> {
        let began = Instant::now();
        loop {
            match slurm(sbatch) {
                Ok(answer) => {
                    let answer = answer.lines().last().unwrap_or_default();
                    self.clusters = answer
                        .split_once(';')
                        .map(|(_, cluster)| cluster.trim().into())
                        .or(self.clusters.take());
                    tracing::info!("{}: submitted Slurm array {answer}", self.step);
                    return Ok(());
                }
                Err(error) if is_passing(&error) && began.elapsed() < LONGEST_OUTAGE => {
                    self.pause(began)?;
                    // The request may have arrived, though its answer did not.
                    if self.is_queued()? {
                        return Ok(());
                    }
                }
                Err(error) => return Err(error),
            }
        }
    }

    /// Waits until the array has left the queue, through any outage. While squeue fails, `has_ended` may tell instead.
    pub fn wait(
        &mut self,
        mut progress: impl FnMut(usize, usize),
        has_ended: impl Fn() -> bool,
    ) -> Result<()> {
        let began = Instant::now();
        let mut warned = false;
        let mut most = 0;
        loop {
            match self.tasks() {
                Ok(0) => return Ok(()),
                Ok(left) => {
                    (warned, most) = (false, most.max(left));
                    progress(most - left, most);
                }
                Err(_) if has_ended() => return Ok(()),
                Err(error) => self.warn_once(&mut warned, &error),
            }
            self.pause(began)?;
        }
    }

    /// Cancels the array, or says how to.
    pub fn cancel(&self) -> Result<()> {
        const TRIES: u32 = 4;
        for _ in 0..TRIES {
            if slurm(&mut self.command("scancel")).is_ok() {
                return Ok(());
            }
            std::thread::sleep(Duration::from_secs(1));
        }
        let clusters = self
            .clusters
            .as_ref()
            .map_or(String::new(), |clusters| format!(" --clusters={clusters}"));
        bail!(
            "Slurm does not answer, so the jobs go on. Run seitz again to pick them up, or `scancel{clusters} --name {}`",
            self.name
        )
    }
}

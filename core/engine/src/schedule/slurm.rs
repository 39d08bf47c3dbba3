//! A step's jobs as a Slurm job array.
//!
//! Slurm is asked only whether the array is still in the queue. What has been done is read from the store, since
//! `squeue` forgets a finished job and `sacct` may be absent.

use super::batch::reply_path;
use super::ledger::Ledger;
use super::outcome::Outcome;
use super::queue::Queue;
use super::runner::Runner;
use crate::child::last_lines;
use crate::pipeline::SlurmOptions;
use crate::store::{self, Digest, Job};
use crate::{Error, Result, Value, ensure, write_whole};
use std::collections::HashMap;
use std::os::unix::ffi::OsStrExt;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};
use std::{ffi::OsStr, path::Path, process::Command};

/// Well under the default `MaxArraySize` of 1001, and under most sites' limits on submitted jobs.
const DEFAULT_TASKS: usize = 100;
/// How many submissions in a row may end with nothing new before their jobs count as failed.
const FRUITLESS_ROUNDS: usize = 3;

/// NFS keeps what it knows of a folder for up to a minute by default.
const DEFAULT_LATENCY: Duration = Duration::from_secs(75);
/// Around the worker's words. A task that fails or is stopped leaves a mark, so that nobody waits for its results.
const SCRIPT: [&str; 2] = [
    "#!/bin/sh\nfail() { : >\"$SLURM_ARRAY_TASK_ID.failed\"; exit 1; }\ntrap fail TERM\n",
    "\"$SLURM_ARRAY_TASK_ID.h5\" || fail\n",
];

/// Takes outcomes while the array is still running.
pub type Early<'a> = Option<&'a dyn Fn(Vec<(usize, Outcome)>)>;

pub fn run(
    runner: &Runner,
    job: &dyn Fn(usize) -> Result<Option<Job>>,
    options: &SlurmOptions,
    early: Early,
) -> Vec<(usize, Outcome)> {
    let mut outcomes = Vec::new();
    let mut missing = Vec::new();
    for index in 0..runner.count {
        match job(index) {
            Err(error) => outcomes.push((index, Outcome::Failed(error))),
            Ok(None) => outcomes.push((index, Outcome::Skipped)),
            Ok(Some(job)) => missing.push((index, job)),
        }
    }
    // The name depends on the work alone, so that a run after a lost login finds the array that is still going.
    let place = Value::text(
        std::path::absolute(runner.session.store.root())
            .unwrap_or_default()
            .to_string_lossy(),
    );
    let name = format!(
        "seitz-{}",
        Digest::of_digests(
            missing
                .iter()
                .map(|(_, job)| job.key)
                .chain([Digest::of(&place)])
        )
    );
    missing.retain(|(index, job)| {
        runner
            .cached(job)
            .map(|cached| outcomes.push((*index, cached)))
            .is_none()
    });
    let mut array = Array {
        runner,
        options,
        queue: Queue::new(name, runner.step, runner.session.cancelled),
        is_left_running: false,
        early,
        missing,
        outcomes,
    };
    if let Err(error) = array.complete()
        && !runner.session.cancelled.load(Relaxed)
    {
        array.outcomes.extend(
            array
                .missing
                .iter()
                .map(|(index, _)| (*index, Outcome::Failed(error.clone()))),
        );
    }
    array.outcomes
}

struct Array<'a> {
    runner: &'a Runner<'a>,
    options: &'a SlurmOptions,
    queue: Queue<'a>,
    is_left_running: bool,
    early: Early<'a>,
    missing: Vec<(usize, Job)>,
    outcomes: Vec<(usize, Outcome)>,
}

/// One word of a shell command, whatever it holds.
fn quoted(word: &OsStr) -> Vec<u8> {
    [
        b"'",
        &word
            .as_bytes()
            .split(|&byte| byte == b'\'')
            .collect::<Vec<_>>()
            .join(&br"'\''"[..])[..],
        b"' ",
    ]
    .concat()
}

/// Slurm expands `%` in the whole of a log's path, its working directory included, unless a `\` stops all expansion.
fn log_option(folder: &Path) -> String {
    match folder.to_str().filter(|folder| !folder.contains('\\')) {
        Some(folder) => format!("--output={}/%a.log", folder.replace('%', "%%")),
        None => "--output=/dev/null".into(),
    }
}

impl Array<'_> {
    fn complete(&mut self) -> Result<()> {
        let runner = self.runner;
        let own = self.queue.name.clone();
        let ledger = Ledger::of(runner.session.store);
        let earlier = ledger.arrays_with(&self.missing.iter().map(|(_, job)| job.key).collect());
        self.hand_over();
        for name in earlier
            .into_iter()
            .filter(|name| *name != own)
            .chain([own.clone()])
        {
            self.queue = Queue::new(name, runner.step, runner.session.cancelled);
            if self.missing.is_empty() {
                break;
            } else if self.queue.is_queued()? {
                tracing::warn!(
                    "{}: waiting for the Slurm array {} of an earlier run",
                    runner.step,
                    self.queue.name
                );
                self.wait(|| false)?;
                self.collect(&[]);
            }
            ledger.strike(&self.queue.name);
        }
        let mut fruitless = 0;
        while !self.missing.is_empty() {
            let parent = self.runner.session.store.folder("_slurm");
            std::fs::create_dir_all(&parent)?;
            let mut folder = tempfile::tempdir_in(parent)?;
            let before = self.missing.len();
            ledger.enter(&own, self.missing.iter().map(|(_, job)| job.key))?;
            let log = self.round(folder.path());
            if !self.is_left_running {
                ledger.strike(&own);
            }
            // Jobs that could not be cancelled still need their files.
            folder.disable_cleanup(self.is_left_running);
            let log = log?;
            fruitless = if self.missing.len() == before {
                fruitless + 1
            } else {
                0
            };
            ensure!(
                fruitless < FRUITLESS_ROUNDS,
                "Slurm ended this job {FRUITLESS_ROUNDS} times without a result{log}"
            );
            if !self.missing.is_empty() {
                tracing::warn!(
                    "{}: Slurm lost {} jobs; submitting them again{log}",
                    self.runner.step,
                    self.missing.len()
                );
            }
        }
        Ok(())
    }

    /// Submits the missing jobs and collects what they give. It returns the end of a lost task's log.
    fn round(&mut self, folder: &Path) -> Result<String> {
        let per_task = self
            .missing
            .len()
            .div_ceil(self.options.tasks.unwrap_or(DEFAULT_TASKS));
        let tasks = self
            .missing
            .chunks(per_task)
            .map(|jobs| jobs.iter().map(|(index, _)| *index).collect::<Vec<_>>())
            .collect::<Vec<_>>();
        let file = |task: usize, extension: &str| folder.join(format!("{task}.{extension}"));
        let mut sbatch = self.prepare(folder, per_task)?;
        let submitted = self.queue.submit(&mut sbatch);
        if self.runner.session.cancelled.load(Relaxed) {
            self.cancel();
        }
        submitted?;
        self.wait(|| {
            (0..tasks.len())
                .all(|task| reply_path(&file(task, "h5")).exists() || file(task, "failed").exists())
        })?;
        // On a network file system, what another machine wrote may take a minute to show.
        let began = Instant::now();
        let latency = self.options.latency.unwrap_or(DEFAULT_LATENCY);
        loop {
            // Listing a folder makes NFS look again.
            std::fs::read_dir(folder)
                .into_iter()
                .flatten()
                .for_each(drop);
            let errors = |(task, jobs): (usize, &Vec<usize>)| {
                let reply = store::read_value(&reply_path(&file(task, "h5"))).ok()?;
                Some(
                    jobs.iter()
                        .copied()
                        .zip(reply.get("errors")?.items())
                        .collect::<Vec<_>>(),
                )
            };
            self.collect(
                &tasks
                    .iter()
                    .enumerate()
                    .filter_map(errors)
                    .flatten()
                    .collect::<Vec<_>>(),
            );
            let is_missing = |job: &usize| {
                self.missing
                    .binary_search_by_key(job, |(index, _)| *index)
                    .is_ok()
            };
            let lost = (0..tasks.len())
                .filter(|&task| tasks[task].iter().any(is_missing))
                .collect::<Vec<_>>();
            if began.elapsed() > latency || lost.iter().all(|&task| file(task, "failed").exists()) {
                return Ok(lost
                    .first()
                    .map_or(String::new(), |&task| last_lines(&file(task, "log"))));
            }
            self.queue.pause(began)?;
        }
    }

    /// The wait fails only on Ctrl-C, which cancels the array.
    fn wait(&mut self, has_ended: impl Fn() -> bool) -> Result<()> {
        let mut queue = self.queue.clone();
        let mut seen = 0;
        let waited = queue.wait(
            |done, total| {
                self.runner
                    .session
                    .observer
                    .progress(self.runner.step, done, total);
                // A forced job's old result would pass for its new one.
                if self.early.is_some()
                    && self.runner.shelf.is_some()
                    && std::mem::replace(&mut seen, done) != done
                {
                    self.collect(&[]);
                    self.hand_over();
                }
            },
            has_ended,
        );
        self.queue = queue;
        waited.inspect_err(|_| self.cancel())
    }

    /// Lets the items that are done move on.
    fn hand_over(&mut self) {
        if let Some(early) = self.early.filter(|_| !self.outcomes.is_empty()) {
            early(std::mem::take(&mut self.outcomes));
        }
    }

    fn cancel(&mut self) {
        self.is_left_running = self
            .queue
            .cancel()
            .inspect_err(|why| tracing::warn!("{}: {why}", self.runner.step))
            .is_err();
    }

    /// Moves the jobs that are now in the store, or that a task `reported` as failed, to the outcomes.
    fn collect(&mut self, reported: &[(usize, Value)]) {
        let shelf = self.runner.session.store.shelf(
            &self.runner.operation.signature().name,
            self.missing.len(),
            true,
        );
        let reported: HashMap<_, _> = reported.iter().map(|(job, error)| (job, error)).collect();
        let is_forced = self.runner.shelf.is_none();
        self.missing.retain(|(index, job)| {
            let outcome = match reported.get(index) {
                Some(Value::Text(error)) => Some(Outcome::Failed(Error::new(error.as_str()))),
                // The store may still hold the result that was to be replaced.
                None if is_forced => None,
                _ => shelf.get(job.key).map(|(finished, place)| {
                    self.runner
                        .holding
                        .found(finished, job.key, place, Some((Instant::now(), 0)))
                }),
            };
            outcome
                .map(|outcome| self.outcomes.push((*index, outcome)))
                .is_none()
        });
    }

    /// Writes the tasks' files, and gives the command that submits them.
    fn prepare(&self, folder: &Path, per_task: usize) -> Result<Command> {
        let batches = self.missing.chunks(per_task);
        let last = batches.len() - 1;
        for (task, jobs) in batches.enumerate() {
            let jobs: Vec<_> = jobs.iter().map(|(_, job)| job.with.clone()).collect();
            self.runner
                .batch()
                .write(&folder.join(format!("{task}.h5")), &jobs)?;
        }
        let words = self
            .runner
            .batch()
            .command(Some(self.runner.session.store.root()))?;
        let words: Vec<_> = words.iter().flat_map(|word| quoted(word)).collect();
        let script = folder.join("task.sh");
        write_whole(
            &script,
            &[SCRIPT[0].as_bytes(), &words, SCRIPT[1].as_bytes()].concat(),
        )?;

        let controls = &self.runner.controls;
        let memory = controls
            .slurm
            .memory
            .or(Some(controls.memory).filter(|&bytes| bytes > 0))
            .or(self.options.memory);
        let chosen = [
            Some(format!("--job-name={}", self.queue.name)),
            Some(format!("--array=0-{last}")),
            Some(format!("--cpus-per-task={}", controls.threads.unwrap_or(1))),
            controls.tasks.map(|tasks| format!("--ntasks={tasks}")),
            self.options
                .partition
                .as_ref()
                .map(|partition| format!("--partition={partition}")),
            self.options
                .account
                .as_ref()
                .map(|account| format!("--account={account}")),
            // A bare number is minutes, and 0 would mean no limit.
            self.options
                .time
                .map(|time| format!("--time={}", time.as_secs().div_ceil(60).max(1))),
            memory.map(|bytes| format!("--mem={}M", bytes.div_ceil(1 << 20).max(1))),
        ];
        let mut sbatch = Command::new("sbatch");
        sbatch
            .current_dir(folder)
            .arg("--parsable")
            .arg(log_option(&std::path::absolute(folder)?))
            .args(chosen.iter().flatten())
            .arg("task.sh");
        Ok(sbatch)
    }
}

#[test]
fn a_quoted_word_reaches_the_program_unchanged() {
    let word = "a b'; $(false) `x` \"\\\n%j";
    let script = [b"printf %s ", &quoted(word.as_ref())[..]].concat();
    assert_eq!(
        super::queue::slurm(Command::new("sh").arg("-c").arg(OsStr::from_bytes(&script))),
        Ok(word.into())
    );
}

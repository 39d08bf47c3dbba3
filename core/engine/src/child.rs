//! Child processes, and their logs.

use crate::{Result, bail};
use rustix::process::{Pid, Signal, kill_process, kill_process_group};
use std::io::{Read, Seek, SeekFrom};
use std::process::{Child, ExitStatus};
use std::time::{Duration, Instant};
use std::{fs, path::Path};

/// What a child and its descendants may take.
#[derive(Clone, Copy, Debug, Default)]
pub struct Limits {
    pub timeout: Option<Duration>,
    /// In bytes; 0 for no limit.
    pub memory: u64,
}

/// A process and its descendants, where Linux lists them.
fn family(first: u32) -> Vec<u32> {
    let mut members = vec![first];
    let mut at = 0;
    while let Some(member) = members.get(at) {
        let threads = fs::read_dir(format!("/proc/{member}/task"))
            .into_iter()
            .flatten()
            .flatten();
        let lists: Vec<_> = threads
            .filter_map(|thread| fs::read_to_string(thread.path().join("children")).ok())
            .collect();
        members.extend(
            lists
                .iter()
                .flat_map(|list| list.split_whitespace())
                .filter_map(|child| child.parse::<u32>().ok()),
        );
        at += 1;
    }
    members
}

/// The memory that is a process's own. A limit on its address space would stop MPI and BLAS, which reserve far more.
fn resident(process: u32) -> u64 {
    let status = fs::read_to_string(format!("/proc/{process}/status")).unwrap_or_default();
    let kibibytes = status.lines().find_map(|line| {
        line.strip_prefix("RssAnon:")?
            .split_whitespace()
            .next()?
            .parse::<u64>()
            .ok()
    });
    kibibytes.unwrap_or(0) << 10
}

/// Waits for a child, and kills it with its descendants when it passes a limit or the run is cancelled.
pub fn wait(child: &mut Child, limits: Limits, cancelled: &dyn Fn() -> bool) -> Result<ExitStatus> {
    let began = Instant::now();
    loop {
        if let Some(status) = child.try_wait()? {
            return Ok(status);
        }
        let fault = if cancelled() {
            Some("interrupted".into())
        } else if limits.memory > 0
            && family(child.id()).into_iter().map(resident).sum::<u64>() > limits.memory
        {
            Some(format!(
                "the job took more than its declared memory of {} MB",
                limits.memory >> 20
            ))
        } else {
            limits
                .timeout
                .filter(|limit| began.elapsed() > *limit)
                .map(|limit| format!("the job passed its timeout of {limit:?}"))
        };
        if let Some(fault) = fault {
            let members = family(child.id())
                .into_iter()
                .filter_map(|member| Pid::from_raw(member as i32));
            for member in members {
                kill_process(member, Signal::KILL).ok();
            }
            kill_process_group(Pid::from_child(child), Signal::KILL).ok();
            child.wait()?;
            bail!("{fault}");
        }
        // Looking again after a twentieth of the time so far delays no job by more than that.
        std::thread::sleep(
            (began.elapsed() / 20).clamp(Duration::from_micros(200), Duration::from_millis(50)),
        );
    }
}

/// The end of a log, to follow a message.
pub fn last_lines(log: &Path) -> String {
    const SHOWN: usize = 30;
    const MAX_BYTES: u64 = 8192;
    let mut end = Vec::new();
    if let Ok(mut file) = fs::File::open(log) {
        let start = file
            .metadata()
            .map_or(0, |metadata| metadata.len().saturating_sub(MAX_BYTES));
        file.seek(SeekFrom::Start(start))
            .and_then(|_| file.take(MAX_BYTES).read_to_end(&mut end))
            .ok();
    }
    let text = String::from_utf8_lossy(&end);
    let lines: Vec<_> = text.trim_end().lines().collect();
    lines[lines.len().saturating_sub(SHOWN)..]
        .iter()
        .map(|line| format!("\n  {line}"))
        .collect()
}

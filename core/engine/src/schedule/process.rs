//! Jobs in child processes, so that a crash or a hang costs one job.

use super::batch::{Batch, reply_path};
use crate::child::{last_lines, wait};
use crate::operation::Answer;
use crate::{Result, Value, ensure, store};
use std::fs;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::sync::atomic::Ordering::Relaxed;

pub fn run_in_child(batch: &Batch, with: &Value) -> Result<Answer> {
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("job.h5");
    let log = folder.path().join("log");
    batch.write(&file, std::slice::from_ref(with))?;
    let words = batch.command(None)?;
    let messages = fs::File::create(&log)?;
    // Its own group takes a script's processes down with it. The pipe closes if this process dies, and it then ends.
    let mut command = Command::new(&words[0]);
    command
        .args(&words[1..])
        .arg(&file)
        .process_group(0)
        .stdin(Stdio::piped());
    let mut child = command
        .stdout(messages.try_clone()?)
        .stderr(messages)
        .spawn()?;
    let status = wait(&mut child, batch.controls.limits(), &|| {
        batch.session.cancelled.load(Relaxed)
    })?;
    ensure!(
        status.success(),
        "the job's process ended with {status}{}",
        last_lines(&log)
    );
    Answer::from_reply(&store::read_value(&reply_path(&file))?)
}

//! Jobs in child processes, so that a crash or a hang costs one job.

use super::batch::{Batch, reply_path};
use crate::child::{self, last_lines};
use crate::operation::Answer;
use crate::{Result, Value, ensure, store};
use std::fs;

use std::process::{Command, Stdio};
use std::sync::atomic::Ordering::Relaxed;

pub fn run_in_child(batch: &Batch, with: &Value) -> Result<Answer> {
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("job.h5");
    let log = folder.path().join("log");
    batch.write(&file, std::slice::from_ref(with))?;
    let words = batch.command(None)?;
    let messages = fs::File::create(&log)?;
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]).arg(&file);
    command
        .stdin(Stdio::null())
        .stdout(messages.try_clone()?)
        .stderr(messages);
    let status = child::run(&mut command, batch.controls.limits(), &|| {
        batch.session.cancelled.load(Relaxed)
    })?;
    ensure!(
        status.success(),
        "the job's process ended with {status}{}",
        last_lines(&log)
    );
    Answer::from_reply(&store::read_value(&reply_path(&file))?)
}

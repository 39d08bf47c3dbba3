//! Results, messages and exit codes.

use indicatif::MultiProgress;
use seitz_engine::Result;
use std::io::Write;
use std::sync::LazyLock;

/// It draws nothing unless standard error is a terminal.
pub static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

/// How a command ended. An `Err` is a refusal, which is 2.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Done = 0,
    Failed = 1,
    Interrupted = 130,
}

/// Writes a result. A reader that has gone, as `head` does, is no error.
pub fn print(text: &str) -> Result<()> {
    let mut stdout = std::io::stdout().lock();
    match stdout
        .write_all(text.as_bytes())
        .and_then(|()| stdout.flush())
    {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            seitz_engine::bail!("cannot write the result: {error}")
        }
        _ => Ok(()),
    }
}

/// Writes a line for the user, if anyone is there. Users' text in it cannot steer the terminal.
pub fn say(line: impl std::fmt::Display) {
    let line: String = line
        .to_string()
        .chars()
        .filter(|&c| c == '\n' || !c.is_control())
        .collect();
    BARS.suspend(|| writeln!(std::io::stderr(), "{line}").ok());
}

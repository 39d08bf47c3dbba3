//! One Python process, and the messages that pass through its pipes.

use super::interpreter::Interpreter;
use crate::child::{self, Guard, Limits, last_lines};
use crate::services::{NoServices, is_cancelled};
use crate::{Error, Result, Value, bail, ensure, wire};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use seitz_abi::Services;
use std::fs;
use std::io::{BufReader, Read, Write};
use std::process::{Child, ChildStdin, ChildStdout, Stdio};
use std::time::{Duration, Instant};
use tempfile::TempDir;

/// How often a busy worker is checked against its limits.
const GLANCE: Duration = Duration::from_millis(50);

pub struct Worker {
    process: Child,
    requests: ChildStdin,
    replies: BufReader<ChildStdout>,
    guard: Guard,
    /// It holds the log of what the process prints, and the empty folder that it works in.
    folder: TempDir,
    log: fs::File,
    pub threads: usize,
    parent: u32,
    /// Its own word on which program it is.
    executable: String,
}

impl Worker {
    pub fn start(interpreter: &Interpreter, threads: usize) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        let empty = folder.path().join("empty");
        fs::create_dir(&empty)?;
        let log = fs::File::options()
            .create(true)
            .append(true)
            .open(folder.path().join("log"))?;
        let mut command = interpreter.worker_command();
        command.env("SEITZ_WORKER_FOLDER", empty);
        for name in ["OMP_NUM_THREADS", "SEITZ_THREADS"] {
            command.env(name, threads.to_string());
        }
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(log.try_clone()?);
        let mut guard = Guard::start()?;
        let mut process = guard.spawn(&mut command)?;
        let mut worker = Self {
            requests: process.stdin.take().expect("it is piped"),
            replies: BufReader::new(process.stdout.take().expect("it is piped")),
            process,
            guard,
            folder,
            log,
            threads,
            parent: std::process::id(),
            executable: String::new(),
        };
        worker.skip_to_greeting()?;
        let greeting = worker.receive(&NoServices, Limits::default(), Instant::now())?;
        let text = |name| {
            greeting
                .get(name)
                .and_then(Value::as_str)
                .unwrap_or_default()
        };
        ensure!(
            greeting.get("wire") == Some(&Value::Int(wire::VERSION)),
            "it has seitz {}, whose workers this seitz cannot talk to",
            text("version")
        );
        worker.executable = text("executable").into();
        Ok(worker)
    }

    /// A wrapper around Python, or its start-up files, may print before the worker takes over the pipe.
    fn skip_to_greeting(&mut self) -> Result<()> {
        const MARK: &[u8] = b"\0seitz worker\n";
        let mut line = Vec::new();
        while !line.ends_with(MARK) {
            line.clear();
            if std::io::BufRead::read_until(&mut self.replies, b'\n', &mut line)? == 0 {
                self.process.wait()?;
                bail!("{}", self.said().trim());
            }
        }
        Ok(())
    }

    /// A worker of the `given` interpreter, or of the first one that has seitz.
    pub fn start_any(given: Option<Interpreter>) -> Result<(Interpreter, Self)> {
        let mut reasons = String::new();
        for interpreter in given.map_or_else(Interpreter::candidates, |given| vec![given]) {
            match Self::start(&interpreter, 1) {
                // A shim, such as pyenv's, may choose another Python in another folder or on another machine.
                Ok(worker)
                    if std::env::var_os("SEITZ_PYTHON").is_none()
                        && !worker.executable.is_empty() =>
                {
                    return Ok((
                        Interpreter {
                            program: worker.executable.clone().into(),
                            ..interpreter
                        },
                        worker,
                    ));
                }
                Ok(worker) => {
                    let program =
                        which::which(&interpreter.program).map_or(interpreter.program, Into::into);
                    return Ok((
                        Interpreter {
                            program,
                            ..interpreter
                        },
                        worker,
                    ));
                }
                Err(why) => reasons += &format!("\n  {}: {why}", interpreter.program.display()),
            }
        }
        let advice = "no Python with the package seitz was found; install it with pip, or name one in SEITZ_PYTHON";
        Err(Error::of(
            crate::ErrorKind::Unavailable,
            format!("{advice}{reasons}"),
        ))
    }

    /// Whether this process started it, and not the one that this was forked from.
    pub fn is_own(&self) -> bool {
        self.parent == std::process::id()
    }

    fn said(&self) -> String {
        last_lines(&self.folder.path().join("log"))
    }

    /// The error of a worker that has closed its pipes.
    fn crashed(&mut self) -> Error {
        let began = Instant::now();
        while self.process.try_wait().is_ok_and(|status| status.is_none())
            && began.elapsed() < 20 * GLANCE
        {
            std::thread::sleep(Duration::from_millis(1));
        }
        match self.process.try_wait() {
            Ok(Some(status)) => Error::new(format!(
                "the Python process ended with {status}{}",
                self.said()
            )),
            _ => Error::new(format!("the Python process closed its pipe{}", self.said())),
        }
    }

    fn receive(
        &mut self,
        services: &dyn Services,
        limits: Limits,
        began: Instant,
    ) -> Result<Value> {
        while self.replies.buffer().is_empty() {
            let mut pipe = [PollFd::new(self.replies.get_ref(), PollFlags::IN)];
            if poll(&mut pipe, Some(&Timespec::try_from(GLANCE)?)).is_ok_and(|ready| ready > 0) {
                break;
            } else if is_cancelled(services) {
                return Err(Error::interrupted());
            } else if let Some(fault) = limits.broken_by(self.process.id(), began) {
                return Err(fault);
            } else if self.process.try_wait()?.is_some() {
                // A child of its own may hold the pipe open.
                return Err(self.crashed());
            }
        }
        let mut header = [0; wire::HEADER_BYTES];
        let mut message = Vec::new();
        let read = self.replies.read_exact(&mut header).and_then(|()| {
            self.replies
                .by_ref()
                .take(u64::from_le_bytes(header))
                .read_to_end(&mut message)
        });
        match read {
            Ok(length) if length as u64 == u64::from_le_bytes(header) => wire::decode(&message),
            _ => Err(self.crashed()),
        }
    }

    /// Sends a request, passes on what the worker says meanwhile, and gives its reply.
    pub fn exchange(
        &mut self,
        request: &Value,
        services: &dyn Services,
        limits: Limits,
    ) -> Result<Value> {
        let began = Instant::now();
        if self.requests.write_all(&wire::encode(request)).is_err() {
            return Err(self.crashed());
        }
        loop {
            let message = self.receive(services, limits, began)?;
            if message.get("verb").is_some() {
                services.request(&message);
                // A job that reports its progress all the time never lets `receive` look up.
                if is_cancelled(services) {
                    return Err(Error::interrupted());
                }
                limits
                    .broken_by(self.process.id(), began)
                    .map_or(Ok(()), Err)?;
                continue;
            }
            if self.log.metadata()?.len() > 0 {
                tracing::info!("Python printed:{}", self.said());
                self.log.set_len(0)?;
            }
            return Ok(message);
        }
    }

    /// As [`exchange`](Self::exchange), for a request that is no job.
    pub fn ask(&mut self, request: &Value) -> Result<Value> {
        let reply = self.exchange(request, &NoServices, Limits::default())?;
        match reply.get("error").and_then(Value::as_str) {
            Some(error) => bail!("{error}"),
            None => Ok(reply),
        }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        if self.process.try_wait().is_ok_and(|status| status.is_none()) {
            child::kill(&mut self.process);
        }
        self.guard.release();
    }
}

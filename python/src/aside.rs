//! Work on another thread than the caller's, so that Ctrl-C need not wait for a solver that cannot be stopped.

use crate::watch::{INTERVAL, Watch};
use seitz_engine::{Error, Result};
use std::cell::RefCell;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// As the engine's threads have.
pub const STACK_BYTES: usize = 8 << 20;
/// Waking a thread takes longer than a small call, so each side stays awake this long before it sleeps.
const AWAKE: Duration = Duration::from_micros(100);

type Task = Box<dyn FnOnce() + Send>;

/// A thread that serves one caller's loop of calls, and ends soon after the loop does.
struct Helper {
    /// A forked child has the parent's memory but not its threads.
    process: u32,
    /// The thread empties this as it ends, so no task is sent to it in vain.
    tasks: Arc<Mutex<Option<Sender<Task>>>>,
}

thread_local! {
    static HELPER: RefCell<Option<Helper>> = const { RefCell::new(None) };
}

fn receive<T>(
    receiver: &Receiver<T>,
    patience: Duration,
) -> std::result::Result<T, RecvTimeoutError> {
    let began = Instant::now();
    while began.elapsed() < AWAKE {
        if let Ok(message) = receiver.try_recv() {
            return Ok(message);
        }
        std::thread::yield_now();
    }
    receiver.recv_timeout(patience)
}

impl Helper {
    fn start(first: Task) -> Result<Self> {
        const IDLE: Duration = Duration::from_millis(10);
        let (sender, receiver) = mpsc::channel::<Task>();
        let tasks = Arc::new(Mutex::new(Some(sender)));
        let door = tasks.clone();
        let serve = move || {
            first();
            while let Ok(task) = receive(&receiver, IDLE) {
                task();
            }
            door.lock().unwrap_or_else(PoisonError::into_inner).take();
            receiver.try_iter().for_each(|task| task());
        };
        std::thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn(serve)?;
        Ok(Self {
            process: std::process::id(),
            tasks,
        })
    }

    /// Hands over a task, or gives it back if the thread is gone.
    fn offer(&self, task: Task) -> Option<Task> {
        if self.process != std::process::id() {
            return Some(task);
        }
        match &*self.tasks.lock().unwrap_or_else(PoisonError::into_inner) {
            Some(sender) => sender.send(task).err().map(|refused| refused.0),
            None => Some(task),
        }
    }
}

/// Does `work` while the caller looks for signals. Once interrupted, it is given the time `grace` to end, and is then
/// left to end unseen.
pub fn watched<T: Send + 'static>(
    watch: &Watch,
    grace: Duration,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    let (sender, receiver) = mpsc::sync_channel(1);
    let task: Task = Box::new(move || _ = sender.send(work()));
    let known = HELPER.take();
    let refused = match &known {
        Some(helper) => helper.offer(task),
        None => Some(task),
    };
    let helper = refused.map(Helper::start).transpose()?.or(known);
    let mut interrupted: Option<Instant> = None;
    loop {
        match receive(&receiver, INTERVAL) {
            Ok(outcome) => {
                HELPER.set(helper);
                return outcome;
            }
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Error::new("seitz panicked, which is a bug in it"));
            }
            Err(RecvTimeoutError::Timeout) => watch.look(),
        }
        if watch.cancelled.load(Relaxed)
            && interrupted.get_or_insert_with(Instant::now).elapsed() > grace
        {
            return Err(Error::interrupted());
        }
    }
}

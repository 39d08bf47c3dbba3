//! Which runs are using the store, so that `cache gc` spares what they have touched. No run ever waits for a lease.

use super::shelves::Store;
use crate::stamp::touch;
use std::fs;
use std::io::Write;
use std::sync::mpsc;
use std::time::{Duration, SystemTime};
use tempfile::NamedTempFile;

const FOLDER: &str = "_leases";
/// How often a run touches its lease. That tells other machines, which may not see its lock, that it is alive.
const HEARTBEAT: Duration = Duration::from_secs(60);
/// A lease that has not been touched for this long is that of a run that was killed.
const EXPIRY: Duration = Duration::from_secs(600);

/// A locked file that holds the time at which its run began, and the machine's name.
pub struct Lease {
    _file: NamedTempFile,
    /// Dropping it ends the heartbeat.
    _alive: mpsc::SyncSender<()>,
}

fn machine() -> String {
    rustix::system::uname().nodename().to_string_lossy().into()
}

impl Store {
    /// `None` if the store cannot be written, in which case nothing can be removed from it either.
    pub(crate) fn lease(&self) -> Option<Lease> {
        let folder = Some(self.folder(FOLDER)).filter(|_| !self.is_none())?;
        fs::create_dir_all(&folder).ok()?;
        let everyone = std::os::unix::fs::PermissionsExt::from_mode(0o666);
        let mut file = tempfile::Builder::new()
            .permissions(everyone)
            .tempfile_in(folder)
            .ok()?;
        let holder = if file.as_file().try_lock().is_ok() {
            machine()
        } else {
            String::new()
        };
        // The file system's own clock, which is the one that stamps the entries.
        let began = file.as_file().metadata().ok()?.modified().ok()?;
        write!(
            file,
            "{} {holder}",
            began
                .duration_since(SystemTime::UNIX_EPOCH)
                .ok()?
                .as_nanos()
        )
        .ok()?;
        let handle = file.reopen().ok()?;
        let (alive, ended) = mpsc::sync_channel(0);
        let beat = move || {
            while ended.recv_timeout(HEARTBEAT) == Err(mpsc::RecvTimeoutError::Timeout) {
                touch(&handle);
            }
        };
        std::thread::Builder::new().spawn(beat).ok()?;
        Some(Lease {
            _file: file,
            _alive: alive,
        })
    }

    /// When the oldest run began that is still going. The leases of killed runs are removed.
    pub(super) fn oldest_run(&self) -> Option<SystemTime> {
        let began = |entry: fs::DirEntry| {
            let file = fs::File::open(entry.path()).ok()?;
            let touched = file.metadata().ok()?.modified().ok()?;
            let content = std::io::read_to_string(&file).ok()?;
            let (nanoseconds, holder) = content.split_once(' ').unwrap_or_default();
            let is_alive = match holder == machine() {
                true => file.try_lock_shared().is_err(),
                false => touched.elapsed().unwrap_or_default() < EXPIRY,
            };
            if !is_alive {
                fs::remove_file(entry.path()).ok();
                return None;
            }
            Some(nanoseconds.parse().map_or(touched, |since| {
                SystemTime::UNIX_EPOCH + Duration::from_nanos(since)
            }))
        };
        fs::read_dir(self.folder(FOLDER))
            .ok()?
            .flatten()
            .filter_map(began)
            .min()
    }
}

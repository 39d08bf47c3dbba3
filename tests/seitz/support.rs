//! An empty folder to run seitz in.

use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::time::{Duration, Instant};

pub const BINARY: &str = env!("CARGO_BIN_EXE_seitz");

pub fn in_repository(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

/// Something that cargo built, by its path from the binary's folder.
pub fn built(path: &str) -> PathBuf {
    let path = Path::new(BINARY).with_file_name(path);
    assert!(
        path.exists(),
        "{} is built by a plain `cargo test`, or by `cargo build --examples`",
        path.display()
    );
    path
}

pub fn library(name: &str) -> String {
    format!(
        "{}seitz_{name}{}",
        std::env::consts::DLL_PREFIX,
        std::env::consts::DLL_SUFFIX
    )
}

/// Waits for something that another process brings about.
pub fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    let began = Instant::now();
    while !holds() {
        assert!(
            began.elapsed() < Duration::from_secs(120),
            "gave up waiting until {what}"
        );
        std::thread::sleep(Duration::from_millis(10));
    }
}

pub struct Folder(tempfile::TempDir);

pub struct Ran {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let [stdout, stderr] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Self {
            code: output.status.code(),
            stdout,
            stderr,
        }
    }
}

impl Ran {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(
            self.code,
            Some(code),
            "{}\n{}",
            self.stderr,
            self.stdout.chars().take(3000).collect::<String>()
        );
        self
    }

    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        assert!(
            self.stderr.contains(words) || self.stdout.contains(words),
            "no `{words}` in:\n{}\n{}",
            self.stderr,
            self.stdout
        );
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|error| panic!("{error}: {}", self.stderr))
    }

    pub fn steps(&self) -> Value {
        self.json()["steps"].take()
    }

    /// One field of every step, in order.
    pub fn each(&self, field: &str) -> Vec<Value> {
        self.steps()
            .as_object()
            .unwrap()
            .values()
            .map(|step| step[field].clone())
            .collect()
    }
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder with `p.yaml`, in which NOTES stands for the folder, and with the faulty plugin installed.
    pub fn with_faulty(pipeline: &str) -> Self {
        let folder = Self::new();
        folder.write(
            &format!("data/seitz/plugins/{}", library("faulty")),
            std::fs::read(built(&format!("examples/{}", library("faulty")))).unwrap(),
        );
        folder.write(
            "p.yaml",
            pipeline.replace("NOTES", &Value::from(folder.path("").to_str()).to_string()),
        );
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    /// Every file under a folder of it.
    pub fn files(&self, name: &str) -> Vec<PathBuf> {
        let mut left = vec![self.path(name)];
        let mut found = Vec::new();
        while let Some(path) = left.pop() {
            match std::fs::read_dir(&path) {
                Ok(entries) => left.extend(entries.flatten().map(|entry| entry.path())),
                Err(_) => found.extend(path.is_file().then_some(path)),
            }
        }
        found.sort();
        found
    }

    pub fn entries(&self) -> Vec<PathBuf> {
        self.files(".seitz")
            .into_iter()
            .filter(|path| path.extension().is_some_and(|extension| extension == "h5"))
            .collect()
    }

    /// How many jobs the faulty plugin has started.
    pub fn started(&self) -> usize {
        self.read("started").lines().count()
    }

    /// `program` in this folder, with none of the user's own settings.
    pub fn program(&self, program: impl AsRef<std::ffi::OsStr>, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command
            .args(arguments)
            .current_dir(&self.0)
            .env("XDG_DATA_HOME", self.path("data"))
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        for name in [
            "SEITZ_PLUGIN_PATH",
            "SEITZ_CACHE",
            "SEITZ_SLURM_PROFILE",
            "RUST_BACKTRACE",
        ] {
            command.env_remove(name);
        }
        command
    }

    pub fn seitz(&self, arguments: &[&str]) -> Ran {
        self.program(BINARY, arguments).output().unwrap().into()
    }

    pub fn call(&self, operation: &str, with: Value) -> Ran {
        let settings: Vec<_> = with
            .as_object()
            .unwrap()
            .iter()
            .map(|(name, value)| format!("{name}={value}"))
            .collect();
        self.seitz(
            &[
                &["call", operation, "--json"],
                &settings.iter().map(String::as_str).collect::<Vec<_>>()[..],
            ]
            .concat(),
        )
    }

    /// `seitz run p.yaml --json`, and more.
    pub fn run(&self, more: &[&str]) -> Ran {
        self.seitz(&[&["run", "p.yaml", "--json"], more].concat())
    }
}

/// `seitz call OPERATION --json`, in an empty folder.
pub fn call(operation: &str, with: Value) -> Ran {
    Folder::new().call(operation, with)
}

/// Every number in nested lists.
pub fn numbers(value: &Value) -> Vec<f64> {
    value.as_array().map_or_else(
        || value.as_f64().into_iter().collect(),
        |items| items.iter().flat_map(numbers).collect(),
    )
}

pub fn squares(count: i64) -> Value {
    (1..=count).map(|x| x * x).collect()
}

pub fn signal(name: &str, child: &std::process::Child) {
    assert!(
        Command::new("sh")
            .args(["-c", "kill -s \"$0\" \"$1\"", name, &child.id().to_string()])
            .status()
            .unwrap()
            .success()
    );
}

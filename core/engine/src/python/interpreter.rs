//! Which Python runs the plugins.

use crate::Value;
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::Command;
use std::sync::OnceLock;

/// Imports nothing from the folder that it starts in.
const START: &str = "import sys
sys.path[:1] = sys.argv[1:]
try:
    from seitz._worker import main
except ImportError as error:
    sys.exit(f'it cannot run plugins of seitz: {error}')
main()";

#[derive(Clone, Debug)]
pub struct Interpreter {
    pub program: OsString,
    /// The folder that holds the package `seitz`, if the interpreter may not find it by itself.
    pub package_folder: Option<PathBuf>,
}

static HOST: OnceLock<Interpreter> = OnceLock::new();

/// Names the Python that seitz itself runs in.
pub fn prefer(program: OsString, package_folder: Option<PathBuf>) {
    HOST.get_or_init(|| Interpreter {
        program,
        package_folder,
    });
}

impl Interpreter {
    /// Those to try, in order.
    pub fn candidates() -> Vec<Self> {
        let plain = |program: OsString| Self {
            program,
            package_folder: None,
        };
        if let Some(named) = std::env::var_os("SEITZ_PYTHON").filter(|named| !named.is_empty()) {
            return vec![plain(named)];
        } else if let Some(host) = HOST.get() {
            return vec![host.clone()];
        }
        let beside = std::env::current_exe()
            .ok()
            .map(|seitz| seitz.with_file_name("python3"));
        let on_path = ["python3", "python"]
            .into_iter()
            .flat_map(which::which_all)
            .flatten();
        let programs = beside
            .filter(|path| path.exists())
            .into_iter()
            .chain(on_path);
        itertools::Itertools::unique(programs)
            .map(|path| plain(path.into()))
            .collect()
    }

    pub fn worker_command(&self) -> Command {
        let mut command = Command::new(&self.program);
        command.args(["-c", START]).args(&self.package_folder);
        command
    }

    /// For a worker's batch file.
    pub fn to_value(&self) -> Value {
        let words = [self.program.as_os_str()]
            .into_iter()
            .chain(self.package_folder.iter().map(|path| path.as_os_str()));
        Value::list(words.map(|word| Value::text(word.to_string_lossy())))
    }

    pub fn from_value(words: &Value) -> Option<Self> {
        let word = |index| Some(OsString::from(words.item(index)?.as_str()?));
        Some(Self {
            program: word(0)?,
            package_folder: word(1).map(PathBuf::from),
        })
    }
}

//! Every command and flag.

use clap::{Args, Parser, Subcommand, ValueEnum};
use seitz_engine::pipeline::{Settings, parse_bytes, parse_duration};
use std::{num::NonZeroU16, path::PathBuf, time::Duration};

/// A fast, offline pipeline for crystal symmetry and band structure
#[derive(Parser)]
#[command(
    name = "seitz",
    version,
    after_help = "Exit status: 0 done, 1 a step or a claim failed, 2 refused before running, 130 interrupted."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Look for plugin libraries in this folder first
    #[arg(long, global = true, value_name = "DIR")]
    pub plugin_path: Vec<PathBuf>,
    /// Load the plugin in this Python file
    #[arg(long, global = true, value_name = "FILE.py")]
    pub plugin: Vec<PathBuf>,
    /// Log more; twice for still more
    #[arg(short, long, global = true, action = clap::ArgAction::Count)]
    pub verbose: u8,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run a pipeline
    Run(Run),
    /// Run one operation, as in: seitz call irreps.little group=P4bm k=X
    Call(Call),
    /// Check a pipeline without running it
    Check(PipelineFile),
    /// Draw a pipeline's steps
    Graph {
        #[command(flatten)]
        file: PipelineFile,
        #[arg(long, value_enum, default_value = "text")]
        format: GraphFormat,
    },
    /// Print a stored result and where it came from
    Show(Show),
    /// List the plugins that are loaded, or install or remove one
    Plugins {
        #[command(subcommand)]
        action: Option<PluginAction>,
    },
    /// Print the manual of one operation, or of all as Markdown
    Explain { operation: Option<String> },
    /// Print the JSON Schema of pipeline files, or of one operation's parameters
    Schema { operation: Option<String> },
    /// List, verify or trim the cache
    Cache {
        #[command(subcommand)]
        action: CacheAction,
        #[command(flatten)]
        cache: Cache,
    },
    /// Start a plugin or a pipeline
    #[command(subcommand)]
    New(New),
    /// Run a pipeline, and pack it with all that it read and wrote
    Bundle(Pack),
    /// Recompute a bundle, a pipeline's claims or published results, and check them
    Reproduce(Reproduce),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Run a batch of jobs for another seitz process
    #[command(hide = true)]
    Worker(Worker),
}

#[derive(Args)]
pub struct PipelineFile {
    /// The pipeline file
    pub file: PathBuf,
    #[command(flatten)]
    pub params: Params,
}

#[derive(Args)]
pub struct Params {
    /// Replace one of the pipeline's params
    #[arg(long, value_name = "NAME=VALUE")]
    pub set: Vec<String>,
    /// Replace params with those of a YAML or JSON file; --set comes before it
    #[arg(long, value_name = "FILE")]
    pub params: Option<PathBuf>,
}

impl Params {
    pub fn settings(&self) -> Settings<'_> {
        Settings {
            file: self.params.as_deref(),
            pairs: &self.set,
            values: None,
        }
    }
}

#[derive(Args)]
pub struct Cache {
    /// Where results are stored
    #[arg(
        long,
        global = true,
        value_name = "DIR",
        env = "SEITZ_CACHE",
        default_value = ".seitz/cache"
    )]
    pub cache: PathBuf,
}

#[derive(Args)]
pub struct Threads {
    /// How many threads to use [default: every core]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZeroU16>,
}

impl Threads {
    pub fn count(&self) -> usize {
        self.jobs.map_or_else(
            || std::thread::available_parallelism().map_or(1, usize::from),
            |jobs| jobs.get().into(),
        )
    }
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub file: PipelineFile,
    /// Where to write the pipeline's outputs
    #[arg(long, value_name = "DIR", default_value = "out")]
    pub out: PathBuf,
    #[command(flatten)]
    pub cache: Cache,
    #[command(flatten)]
    pub threads: Threads,
    /// The most `memory` that jobs running together may declare [default: the machine's]
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    pub memory: Option<u64>,
    /// After a failure, go on with whatever does not need it
    #[arg(long)]
    pub keep_going: bool,
    /// Compute this step even if it is cached
    #[arg(long, value_name = "STEP")]
    pub force: Vec<String>,
    /// Run only this step and what it needs
    #[arg(long, value_name = "STEP")]
    pub only: Vec<String>,
    /// Say what would run and why, and run nothing
    #[arg(long)]
    pub dry_run: bool,
    /// Print every step's status and outputs as JSON
    #[arg(long)]
    pub json: bool,
    /// Where jobs run
    #[arg(long, value_enum, default_value = "local")]
    pub executor: Executor,
    /// A YAML file of Slurm options: partition, account, time, memory, tasks
    #[arg(long, value_name = "FILE", env = "SEITZ_SLURM_PROFILE")]
    pub profile: Option<PathBuf>,
    /// Write a timeline that Perfetto opens
    #[arg(long, value_name = "FILE")]
    pub trace: Option<PathBuf>,
    /// Write the run as one self-contained page
    #[arg(long, value_name = "FILE.html")]
    pub report: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Executor {
    /// On threads of this process
    Local,
    /// Each in a child process
    Process,
    /// As Slurm job arrays
    Slurm,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum GraphFormat {
    Text,
    Dot,
    Svg,
}

#[derive(Args)]
pub struct Call {
    /// The operation; `seitz plugins` lists them
    pub operation: String,
    /// Its parameters, with values in YAML
    #[arg(value_name = "NAME=VALUE")]
    pub with: Vec<String>,
    /// Print every output as JSON
    #[arg(long)]
    pub json: bool,
    /// Print this output alone; a file is printed as it is
    #[arg(long, value_name = "OUTPUT")]
    pub get: Option<String>,
    /// Write the outputs, or the one from --get, in the format that the extension names
    #[arg(long, value_name = "FILE")]
    pub save: Option<PathBuf>,
    #[command(flatten)]
    pub threads: Threads,
}

#[derive(Args)]
pub struct Show {
    /// A pipeline file, an .h5 file, or the key of a job
    pub target: PathBuf,
    /// For a pipeline: STEP, or STEP.OUTPUT
    pub step: Option<String>,
    #[command(flatten)]
    pub params: Params,
    /// Print the value alone, as JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub cache: Cache,
}

#[derive(Subcommand)]
pub enum PluginAction {
    /// Put a plugin where seitz finds it. It is code, and runs with your rights
    Install {
        /// A git URL, a Python file or package, a library, or the folder of a crate after `cargo build --release`
        path: PathBuf,
    },
    /// Remove a plugin that was installed
    Uninstall { name: String },
}

#[derive(Subcommand)]
pub enum CacheAction {
    /// Sum up the entries by operation
    Ls {
        /// List each file instead
        #[arg(long)]
        files: bool,
    },
    /// Check every entry against its hash
    Verify,
    /// Remove the entries used least recently; safe beside a running pipeline
    #[command(group = clap::ArgGroup::new("limit").required(true).multiple(true))]
    Gc {
        /// Remove what has not been used for this long, such as 30d
        #[arg(long, group = "limit", value_name = "AGE", value_parser = duration)]
        older_than: Option<Duration>,
        /// Keep at most this much, such as 10GB
        #[arg(long, group = "limit", value_name = "SIZE", value_parser = bytes)]
        max_size: Option<u64>,
        /// Say what would go, and remove nothing
        #[arg(long)]
        dry_run: bool,
    },
}

#[derive(Subcommand)]
pub enum New {
    /// Write a crate with one operation, a test and a pipeline, in the folder NAME
    Plugin {
        name: String,
        /// A seitz checkout or its core/sdk to build on [default: a copy of this seitz's SDK, put in the crate]
        #[arg(long, value_name = "DIR")]
        sdk_path: Option<PathBuf>,
        /// Write a Python package instead of a crate
        #[arg(long, conflicts_with = "sdk_path")]
        python: bool,
    },
    /// Write a shipped pipeline and its input files here; without a name, list them
    Pipeline { template: Option<String> },
}

#[derive(Args)]
pub struct Reproduce {
    /// A bundle, a pipeline file, or one of the published pipelines [default: all of those]
    pub name: Option<String>,
    /// Run a bundle's commands, scripts and plugins without asking. They run with your rights
    #[arg(long, visible_alias = "yes")]
    pub trust: bool,
    /// Run a bundle's commands even if it carries their results
    #[arg(long)]
    pub rerun_commands: bool,
    /// How far a number in a bundle's outputs may be off: absolutely up to 1, and relatively beyond
    #[arg(long, value_name = "NUMBER", default_value = "1e-9")]
    pub tolerance: f64,
    /// Write one self-contained page with every check and figure
    #[arg(long, value_name = "FILE.html")]
    pub report: Option<PathBuf>,
    /// Write the pipelines' tables and figures here
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Reuse the results stored here [default: compute everything afresh]
    #[arg(long, value_name = "DIR")]
    pub cache: Option<PathBuf>,
    #[command(flatten)]
    pub threads: Threads,
}

#[derive(Args)]
pub struct Pack {
    #[command(flatten)]
    pub file: PipelineFile,
    /// The bundle to write
    #[arg(long, value_name = "FILE.zip")]
    pub save: PathBuf,
    /// Carry the results of the command steps, for a reader who lacks their programs
    #[arg(long)]
    pub with_results: bool,
    /// The study's licence, such as CC-BY-4.0
    #[arg(long, value_name = "LICENCE")]
    pub license: Option<String>,
    /// One of its authors
    #[arg(long, value_name = "NAME")]
    pub author: Vec<String>,
    #[command(flatten)]
    pub cache: Cache,
    #[command(flatten)]
    pub threads: Threads,
}

#[derive(Args)]
pub struct Worker {
    pub batch: PathBuf,
    /// Reply with the one job's answer
    #[arg(long)]
    pub child: bool,
    #[command(flatten)]
    pub cache: Cache,
    #[command(flatten)]
    pub threads: Threads,
}

fn bytes(text: &str) -> Result<u64, String> {
    parse_bytes(text).map_err(|error| error.to_string())
}

fn duration(text: &str) -> Result<Duration, String> {
    parse_duration(text).map_err(|error| error.to_string())
}

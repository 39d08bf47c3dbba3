//! The command line: arguments, progress and messages. The work is the engine's.

mod arguments;
mod bundle;
mod cache;
mod explain;
mod install;
mod locations;
mod pack;
mod progress;
mod reproduce;
mod run;
mod scaffold;
mod show;
mod terminal;

use arguments::{Cli, Command, GraphFormat};
use clap::{CommandFactory, Parser};
use seitz_engine::pipeline::Pipeline;
use seitz_engine::plugins::Registry;
use seitz_engine::{Result, report, schema};
use std::ffi::OsString;
use std::process::ExitCode;
use terminal::{Exit, print, say};

pub use bundle::Bundle;
pub use locations::plugin_folders;
pub use run::machine_memory;
pub use scaffold::unpack;

pub fn main(bundle: &Bundle) -> ExitCode {
    ExitCode::from(command(std::env::args_os(), bundle))
}

/// Runs a command line, whose first word is the program's name, and gives its exit code.
pub fn command(words: impl IntoIterator<Item = OsString>, bundle: &Bundle) -> u8 {
    let cli = Cli::parse_from(words);
    progress::start_log(cli.verbose);
    match execute(cli, bundle) {
        Ok(exit) => exit as u8,
        Err(error) => {
            say(format_args!("error: {error}"));
            2
        }
    }
}

fn execute(cli: Cli, bundle: &Bundle) -> Result<Exit> {
    let (files, folders): (Vec<_>, Vec<_>) =
        cli.plugin_path.into_iter().partition(|path| path.is_file());
    if let (Command::Bundle(_), Some(file)) = (&cli.command, cli.plugin.iter().chain(&files).next())
    {
        seitz_engine::bail!(
            "a bundle holds only the plugins that its pipeline lists; name `{}` under `plugins` there",
            file.display()
        );
    }
    let mut registry = Registry::load(locations::plugin_folders(&folders)?, bundle.plugins);
    for file in cli.plugin.iter().chain(&files) {
        registry.add_python(file)?;
    }
    if let Command::Plugins { action: None }
    | Command::Explain { operation: None }
    | Command::Schema { operation: None } = cli.command
    {
        registry.add_installed_python();
    }
    let registry = &registry;
    for line in &registry.skipped {
        say(format_args!("warning: {line}"));
    }
    registry
        .hidden
        .iter()
        .for_each(|line| tracing::info!("{line}"));
    let text = match cli.command {
        Command::Run(arguments) => return run::run(&arguments, registry),
        Command::Call(arguments) => return run::call(&arguments, registry),
        Command::Reproduce(arguments) => return reproduce::reproduce(&arguments, registry, bundle),
        Command::Bundle(arguments) => return pack::pack(&arguments, registry),
        Command::Worker(arguments) => return run::worker(&arguments, registry),
        Command::Cache { action, cache } => return cache::cache(&action, &cache),
        Command::Show(arguments) => show::show(&arguments, registry)?,
        Command::Check(file) => {
            seitz_engine::store::Store::forgo_hashes();
            let pipeline = Pipeline::load(&file.file, file.params.settings(), registry)?;
            format!(
                "{} is valid: {} steps\n",
                file.file.display(),
                pipeline.steps.len()
            )
        }
        Command::Graph { file, format } => {
            seitz_engine::store::Store::forgo_hashes();
            let pipeline = Pipeline::load(&file.file, file.params.settings(), registry)?;
            match format {
                GraphFormat::Text => explain::steps(&pipeline),
                GraphFormat::Dot => report::dot(&pipeline),
                GraphFormat::Svg => report::svg(&pipeline, &|_| ""),
            }
        }
        Command::Plugins { action: None } => explain::plugins(registry),
        Command::Plugins {
            action: Some(arguments::PluginAction::Install { path }),
        } => install::install(&path, registry)?,
        Command::Plugins {
            action: Some(arguments::PluginAction::Uninstall { name }),
        } => install::uninstall(&name, registry)?,
        Command::Explain {
            operation: Some(name),
        } => explain::operation(&registry.find(&name)?),
        Command::Explain { operation: None } => explain::reference(registry),
        Command::Schema {
            operation: Some(name),
        } => format!("{:#}\n", schema::operation(&registry.find(&name)?)),
        Command::Schema { operation: None } => format!("{}\n", schema::pipeline(registry)),
        Command::New(what) => scaffold::new(&what, bundle)?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "seitz", &mut script);
            String::from_utf8(script)?
        }
    };
    print(&text).map(|()| Exit::Done)
}

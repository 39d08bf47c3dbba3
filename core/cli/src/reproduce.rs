//! `seitz reproduce`: the published results, a user's own claims, or a stranger's bundle.

use crate::arguments::Reproduce;
use crate::run::{CANCELLED, claim_lines, execute, exit, machine_memory, printed, write_outputs};
use crate::terminal::{Exit, print, say};
use crate::{Bundle, scaffold};
use itertools::Itertools;
use seitz_engine::bundle::{Agreement, Compared, Unpacked};
use seitz_engine::expect::verdicts;
use seitz_engine::pipeline::Pipeline;
use seitz_engine::plugins::Registry;
use seitz_engine::report::{self, Section};
use seitz_engine::schedule::Options;
use seitz_engine::store::Store;
use seitz_engine::{Result, Value, bail, ensure, export, unknown_name, write_whole};
use std::io::{IsTerminal, Read};
use std::path::{Path, PathBuf, absolute};
use std::sync::atomic::Ordering::Relaxed;

pub fn reproduce(arguments: &Reproduce, registry: &Registry, bundle: &Bundle) -> Result<Exit> {
    let wanted = arguments.name.as_deref().unwrap_or_default();
    let path = Path::new(wanted);
    ensure!(
        !path.join("seitz-bundle.json").is_file() || wanted.is_empty(),
        "`{wanted}` is an unpacked bundle; give the zip file"
    );
    if is_archive(path) {
        return rerun_bundle(path, arguments, registry);
    } else if path.is_file() || wanted.contains(['/', '.']) {
        let pipeline = Pipeline::load(path, Default::default(), registry)?;
        ensure!(
            !pipeline.expectations.is_empty(),
            "`{wanted}` has no `expect`, so there is nothing to check"
        );
        let title = pipeline.name.clone();
        return check_claims(vec![(title.clone(), pipeline)], &title, arguments, registry);
    }
    let shipped = bundle.pipelines.iter();
    let published = shipped
        .filter_map(|(path, _)| path.strip_prefix("published/")?.strip_suffix(".yaml"))
        .collect_vec();
    let folder = tempfile::tempdir()?;
    let mut pipelines = Vec::new();
    for name in published.iter().filter(|name| name.starts_with(wanted)) {
        let files = scaffold::unpack(name, &folder.path().join(name), bundle)?;
        pipelines.push((
            name.to_string(),
            Pipeline::load(&files[0], Default::default(), registry)?,
        ));
    }
    ensure!(
        !pipelines.is_empty(),
        "{}",
        unknown_name("paper", wanted, published.iter().copied())
    );
    check_claims(
        pipelines,
        "Published results, recomputed",
        arguments,
        registry,
    )
}

fn is_archive(path: &Path) -> bool {
    let mut start = [0; 4];
    let is_read = std::fs::File::open(path)
        .and_then(|mut file| file.read_exact(&mut start))
        .is_ok();
    is_read && start == *b"PK\x03\x04"
        || path.extension().is_some_and(|extension| extension == "zip")
}

fn options(arguments: &Reproduce) -> Options {
    Options {
        threads: arguments.threads.count(),
        memory: machine_memory(),
        keep_going: true,
        ..Options::default()
    }
}

/// Runs pipelines, each under a name, and checks their `expect`.
fn check_claims(
    pipelines: Vec<(String, Pipeline)>,
    title: &str,
    arguments: &Reproduce,
    registry: &Registry,
) -> Result<Exit> {
    let store = arguments
        .cache
        .as_deref()
        .map_or_else(Store::none, Store::new);
    let mut done = Vec::new();
    let mut worst = Exit::Done;
    for (name, pipeline) in pipelines
        .into_iter()
        .take_while(|_| !CANCELLED.load(Relaxed))
    {
        let run = execute(&pipeline, registry, &store, &options(arguments), true)?;
        let verdicts = verdicts(&pipeline, &run);
        let seconds = run.started.elapsed().as_secs_f64();
        print(&format!(
            "{name} ({seconds:.2} s)\n{}",
            claim_lines(&verdicts)
        ))?;
        let written = arguments.out.as_ref().is_none_or(|out| {
            write_outputs(&pipeline, &run, &out.join(name.replace(['/', '.'], "-")))
        });
        worst = worst.max(exit(
            &run,
            written && verdicts.iter().all(|verdict| verdict.miss.is_none()),
        ));
        done.push((pipeline, run));
    }
    let judged = done
        .iter()
        .map(|(pipeline, run)| verdicts(pipeline, run))
        .collect_vec();
    let held = judged
        .iter()
        .flatten()
        .filter(|verdict| verdict.miss.is_none())
        .count();
    print(&format!(
        "{held} of {} claims hold\n",
        judged.iter().flatten().count()
    ))?;
    if let Some(path) = &arguments.report {
        done.iter()
            .try_for_each(|(pipeline, _)| pipeline.check_not_input(path))?;
        let sections = done
            .iter()
            .zip(&judged)
            .map(|((pipeline, run), verdicts)| Section {
                pipeline,
                run,
                verdicts,
            });
        write_whole(
            path,
            report::html(title, &sections.collect_vec()).as_bytes(),
        )?;
    }
    Ok(worst)
}

/// Lists the bundle's code, and gives whether it may be executed. It is an error if it must be, and may not.
fn consent(bundle: &Unpacked, uses_results: bool, is_trusted: bool) -> Result<bool> {
    let code = bundle.code()?;
    if !code.is_empty() {
        say("This bundle has code of its own:");
        code.iter()
            .for_each(|line| say(format_args!("  {}", line.replace('\n', " "))));
        bundle
            .settings()
            .iter()
            .for_each(|pair| say(format_args!("  with --set {}", pair.replace('\n', " "))));
    }
    if uses_results {
        say("It carries its commands' results, so those are not run; --rerun-commands runs them.");
    }
    if is_trusted || !bundle.needs_consent(uses_results)? {
        return Ok(is_trusted);
    }
    ensure!(
        std::io::stdin().is_terminal() && std::io::stderr().is_terminal(),
        "that code would run with your rights. Read it, and then give --trust to run it"
    );
    say("It would run with your rights. Run it? [y/N]");
    let mut answer = String::new();
    std::io::stdin().read_line(&mut answer)?;
    if !["y", "yes"].contains(&&*answer.trim().to_lowercase()) {
        bail!("nothing was run");
    }
    Ok(true)
}

fn comparison_line(Compared { name, agreement }: &Compared) -> String {
    let (word, detail) = match agreement {
        Agreement::Identical => ("identical", String::new()),
        Agreement::Within(gap) => ("equal", format!(", within {gap:.1e}")),
        Agreement::Different(why) => ("DIFFERENT", format!(": {why}")),
    };
    format!(
        "{word:>9}  {}\n",
        export::inline(&Value::text(format!("{name}{detail}")))
    )
}

fn rerun_bundle(path: &Path, arguments: &Reproduce, registry: &Registry) -> Result<Exit> {
    ensure!(
        arguments.cache.is_none(),
        "a bundle is computed afresh, and nothing of it goes into a cache; leave out --cache"
    );
    let whole = |path: &Option<PathBuf>| path.as_deref().map(absolute).transpose();
    let out = whole(&arguments.out)?;
    let report_path = whole(&arguments.report)?;
    ensure!(
        report_path != Some(absolute(path)?),
        "the report would overwrite the bundle"
    );
    if let Some(out) = &out {
        // The bundle chooses the outputs' names, so it must find nothing there to replace.
        let is_empty = std::fs::read_dir(out).map_or(true, |mut entries| entries.next().is_none());
        ensure!(
            is_empty,
            "`{}` is not empty; give --out a new folder",
            out.display()
        );
    }
    let bundle = Unpacked::open(path)?;
    std::env::set_current_dir(bundle.working_folder())?;
    let uses_results = bundle.carries_results() && !arguments.rerun_commands;
    let may_execute = consent(&bundle, uses_results, arguments.trust)?;

    let pipeline = bundle.load(registry, may_execute, uses_results)?;
    let run = execute(
        &pipeline,
        registry,
        &Store::new(&bundle.scratch("cache")),
        &options(arguments),
        false,
    )?;
    let verdicts = verdicts(&pipeline, &run);
    let folder = bundle.scratch("outputs");
    let (written, errors): (Vec<_>, Vec<_>) = export::write_outputs(&pipeline, &run, &folder)
        .into_iter()
        .partition_result();
    errors
        .iter()
        .for_each(|error| say(format_args!("error: {error}")));
    let compared = bundle.compare(
        &folder,
        &written,
        &printed(&pipeline, &run)?,
        arguments.tolerance,
    );
    let agreeing = compared
        .iter()
        .filter(|one| !matches!(one.agreement, Agreement::Different(_)))
        .count();

    let changes = bundle.version_changes(&pipeline);
    let versions = match changes.is_empty() {
        true => "All versions are the bundle's.\n".into(),
        false => format!(
            "These versions differ:\n{}",
            changes
                .iter()
                .map(|line| format!("  {}\n", export::inline(&Value::text(&**line))))
                .join("")
        ),
    };
    let lines = compared.iter().map(comparison_line).join("");
    print(&format!(
        "{lines}{}{versions}{agreeing} of {} outputs agree\n",
        claim_lines(&verdicts),
        compared.len()
    ))?;
    let is_kept = out.is_none_or(|out| write_outputs(&pipeline, &run, &out));
    if let Some(path) = report_path {
        let section = Section {
            pipeline: &pipeline,
            run: &run,
            verdicts: &verdicts,
        };
        write_whole(&path, report::html(&pipeline.name, &[section]).as_bytes())?;
    }
    let claims_hold = verdicts.iter().all(|verdict| verdict.miss.is_none());
    Ok(exit(
        &run,
        is_kept && errors.is_empty() && claims_hold && agreeing == compared.len(),
    ))
}

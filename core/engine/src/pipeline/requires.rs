//! A pipeline's `plugins` and `requires`.

use super::documents::{one_or_many, refuse, text};
use crate::document::{Body, Entry, Node};
use crate::inputs::Inputs;
use crate::operation::Plugin;
use crate::registry::Registry;
use crate::{Result, Value};
use std::cmp::Ordering;
use std::sync::Arc;

/// Imports the Python files that a document lists under `plugins`, and adds them to `own`.
pub fn load_plugins(
    root: &Node,
    registry: &Registry,
    inputs: &Inputs,
    own: &mut Vec<Arc<Plugin>>,
) -> Result<()> {
    let listed = root
        .get("plugins")
        .filter(|node| node.constant() != Some(Value::Null));
    for node in listed.map_or(&[][..], one_or_many) {
        let located = |why| node.span.error(why);
        let file = inputs
            .locate(&node.span.source.folder.join(text(node)?))
            .map_err(located)?;
        let real = file.canonicalize().ok();
        if own.iter().any(|plugin| {
            real.is_some()
                && plugin
                    .path
                    .as_ref()
                    .and_then(|path| path.canonicalize().ok())
                    == real
        }) {
            continue;
        }
        inputs
            .check_may_execute(&file.to_string_lossy())
            .map_err(located)?;
        let plugin = registry.import(&file).map_err(located)?;
        if let Some(other) = own.iter().find(|other| other.name == plugin.name) {
            refuse!(
                node,
                "there is a plugin `{}` already, from {}",
                plugin.name,
                other.origin()
            );
        }
        for module in plugin
            .workers()
            .into_iter()
            .flat_map(|workers| workers.files())
            .skip(1)
        {
            inputs.note_module(&file, &module);
        }
        own.push(Arc::new(plugin));
    }
    Ok(())
}

/// The numbers at the start of a version, such as 1 and 2 of `1.2rc1`.
fn numbers(version: &str) -> Vec<u64> {
    let digits = version
        .trim()
        .trim_start_matches('v')
        .split(|c: char| !c.is_ascii_digit() && c != '.')
        .next();
    digits
        .unwrap_or_default()
        .split('.')
        .map_while(|part| part.parse().ok())
        .collect()
}

/// Whether a version meets all the bounds, such as `>=1.2, <2`. A bare version is a lower bound.
fn meets(version: &str, bounds: &str) -> Result<bool> {
    type Test = fn(Ordering) -> bool;
    let signs: [(&str, Test); 7] = [
        (">=", Ordering::is_ge),
        ("<=", Ordering::is_le),
        ("==", Ordering::is_eq),
        ("!=", Ordering::is_ne),
        (">", Ordering::is_gt),
        ("<", Ordering::is_lt),
        ("", Ordering::is_ge),
    ];
    let mut holds = true;
    for bound in bounds
        .split(',')
        .map(str::trim)
        .filter(|bound| !["", "*", "any"].contains(bound))
    {
        let (limit, test) = signs
            .iter()
            .find_map(|(sign, test)| Some((bound.strip_prefix(sign)?, test)))
            .expect("the last sign is empty");
        let [mut found, mut limit] = [version, limit].map(numbers);
        crate::ensure!(
            !limit.is_empty(),
            "cannot read `{bound}`; write a bound on the version, such as `>=1.2`"
        );
        let length = found.len().max(limit.len());
        found.resize(length, 0);
        limit.resize(length, 0);
        holds &= test(found.cmp(&limit));
    }
    Ok(holds)
}

/// Text that a reader may paste into a shell, where it must stay one word.
fn shell_word(text: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "+-./:=@_#".contains(c);
    if text.chars().all(is_plain) {
        text.into()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

/// What a pipeline asks of seitz or of one plugin.
struct Requirement {
    bounds: String,
    /// Where to get it.
    source: Option<String>,
}

impl Requirement {
    fn read(entry: &Entry) -> Result<Self> {
        let optional = |node: &Node| {
            (node.constant() != Some(Value::Null))
                .then(|| text(node))
                .transpose()
        };
        if !matches!(entry.value.body, Body::Map(_)) {
            return Ok(Self {
                bounds: optional(&entry.value)?.unwrap_or_default(),
                source: None,
            });
        }
        if let Some(stray) = entry
            .value
            .entries()
            .iter()
            .find(|field| !["version", "from"].contains(&&*field.name))
        {
            refuse!(
                stray,
                "{}",
                crate::unknown_name("key", &stray.name, ["version", "from"])
            );
        }
        let field = |name| entry.value.get(name).map_or(Ok(None), optional);
        Ok(Self {
            bounds: field("version")?.unwrap_or_default(),
            source: field("from")?,
        })
    }

    /// What is wrong, if anything, given the version that is there.
    fn shortfall(&self, name: &str, version: Option<&str>) -> Result<Option<String>> {
        let wanted = format!("{name} {}", self.bounds);
        let remedy = match &self.source {
            _ if name == "seitz" => "Install that version of seitz, with pip or cargo".into(),
            Some(source) if source.contains([':', '/']) => {
                format!("Get it with `seitz plugins install {}`", shell_word(source))
            }
            Some(package) => format!("Get it with `pip install {}`", shell_word(package)),
            None => {
                "Get it with `seitz plugins install URL`, or with pip; its author can say where"
                    .into()
            }
        };
        Ok(match version {
            Some(version) if meets(version, &self.bounds)? => None,
            Some("") => Some(format!(
                "it requires {}, and the one here has no version. {remedy}",
                wanted.trim()
            )),
            Some(version) => Some(format!(
                "it requires {}, and the one here is {version}. {remedy}",
                wanted.trim()
            )),
            None => Some(format!(
                "it requires the plugin {}, which is not installed. {remedy}",
                wanted.trim()
            )),
        })
    }
}

/// The entries of `requires`. A list names plugins of any version, and the plugins may stand under `plugins`.
fn requirements(node: &Node) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    for entry in node.entries() {
        entries.extend(if entry.name == "plugins" {
            requirements(&entry.value)?
        } else {
            vec![entry.clone()]
        });
    }
    for item in one_or_many(node)
        .iter()
        .filter(|_| node.entries().is_empty())
    {
        let line = text(item)?;
        let (name, bounds) = line.split_at(
            line.find(|c: char| "<>=! ".contains(c))
                .unwrap_or(line.len()),
        );
        let value = Node::leaf(item.span.clone(), Body::Scalar(Value::text(bounds.trim())));
        entries.push(Entry {
            name: name.into(),
            span: item.span.clone(),
            value,
        });
    }
    Ok(entries)
}

/// The version of a plugin, if it is installed.
type VersionOf<'a> = &'a mut dyn FnMut(&str) -> Result<Option<String>>;

/// Refuses a document that requires what is not here, naming all of it. Without `version_of`, only seitz is looked at.
fn check_versions(root: &Node, mut version_of: Option<VersionOf>) -> Result<()> {
    let Some(node) = root.get("requires") else {
        return Ok(());
    };
    let mut faults = Vec::new();
    for entry in requirements(node)? {
        let version = match &mut version_of {
            _ if entry.name == "seitz" => Some(env!("CARGO_PKG_VERSION").into()),
            Some(version_of) => version_of(&entry.name)?,
            None => continue,
        };
        let shortfall = Requirement::read(&entry)?.shortfall(&entry.name, version.as_deref());
        faults.extend(
            shortfall
                .map_err(|why| entry.value.span.error(why))?
                .map(|fault| format!("{}: {fault}", entry.span)),
        );
    }
    crate::ensure!(faults.is_empty(), "{}", faults.join("\n"));
    Ok(())
}

/// Refuses a document that was written for another seitz. That may be why the rest of it cannot be read.
pub fn check_seitz(root: &Node) -> Result<()> {
    check_versions(root, None)
}

/// Refuses a document that requires a plugin that is not here.
pub fn check_plugins(root: &Node, registry: &Registry, own: &mut Vec<Arc<Plugin>>) -> Result<()> {
    let mut version_of = |name: &str| {
        Ok(registry
            .plugin_among(name, own)?
            .map(|plugin| plugin.version.clone()))
    };
    check_versions(root, Some(&mut version_of))
}

#[test]
fn a_suggested_command_holds_no_second_one() {
    assert_eq!(
        shell_word("https://a.org/b.git#v1"),
        "https://a.org/b.git#v1"
    );
    assert_eq!(shell_word("x'; touch y"), r"'x'\''; touch y'");
}

#[test]
fn versions_are_compared_number_by_number() {
    for (version, bounds, holds) in [
        ("0.10.0", "0.9", true),
        ("1.2", "==1.2.0", true),
        ("1.2.1", ">=1.2, <1.2.1", false),
        ("2.0rc1", ">1.9", true),
        ("", "*", true),
        ("", "1", false),
    ] {
        assert_eq!(meets(version, bounds), Ok(holds), "{version} {bounds}");
    }
    assert!(meets("1", "newest").is_err());
}

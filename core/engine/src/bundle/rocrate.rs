//! A bundle's `ro-crate-metadata.json`: RO-Crate 1.1, with the profile Workflow Run Crate 0.5 and the two that it extends.

use super::manifest::{self, Manifest};
use super::study::Study;
use super::{EXTERNAL, OUTPUTS, PRINTED, REPORT, STUDY};
use crate::Value;
use itertools::Itertools;
use serde_json::{Value as Json, json};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

pub const NAME: &str = "ro-crate-metadata.json";
const WORKFLOW_PROFILE: &str = "https://w3id.org/workflowhub/workflow-ro-crate/1.0";
/// Each profile's address, name and version.
const PROFILES: [[&str; 3]; 3] = [
    [
        "https://w3id.org/ro/wfrun/process/0.5",
        "Process Run Crate",
        "0.5",
    ],
    [
        "https://w3id.org/ro/wfrun/workflow/0.5",
        "Workflow Run Crate",
        "0.5",
    ],
    [WORKFLOW_PROFILE, "Workflow RO-Crate", "1.0"],
];
const MEDIA_TYPES: [(&str, &str); 12] = [
    ("cif", "chemical/x-cif"),
    ("csv", "text/csv"),
    ("h5", "application/x-hdf5"),
    ("html", "text/html"),
    ("json", "application/json"),
    ("md", "text/markdown"),
    ("pdf", "application/pdf"),
    ("png", "image/png"),
    ("py", "text/x-python"),
    ("svg", "image/svg+xml"),
    ("txt", "text/plain"),
    ("yaml", "application/yaml"),
];

pub struct Description<'a> {
    pub study: &'a Study<'a>,
    /// The members that are pipelines, the main one first.
    pub pipelines: Vec<String>,
    pub manifest: &'a Manifest,
    pub places: &'a BTreeMap<String, PathBuf>,
    /// When the study last changed. The present time would make every bundle differ.
    pub date: SystemTime,
}

/// A path or a name as it may stand in a URI.
fn escaped(name: &str) -> String {
    let escape = |byte: u8| match byte.is_ascii_alphanumeric() || b"-._~/".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    name.bytes().map(escape).collect()
}

fn link(id: &str) -> Json {
    json!({"@id": id})
}

/// A day as ISO 8601 writes it.
fn day(time: SystemTime) -> String {
    let is_leap = |year: u64| {
        year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400))
    };
    let mut days = time
        .duration_since(SystemTime::UNIX_EPOCH)
        .unwrap_or_default()
        .as_secs()
        / 86_400;
    for year in 1970..10_000 {
        let lengths = [
            31,
            28 + u64::from(is_leap(year)),
            31,
            30,
            31,
            30,
            31,
            31,
            30,
            31,
            30,
            31,
        ];
        for (month, length) in (1..).zip(lengths) {
            if days < length {
                return format!("{year}-{month:02}-{:02}", days + 1);
            }
            days -= length;
        }
    }
    "9999-12-31".into()
}

impl Description<'_> {
    fn main(&self) -> String {
        escaped(&self.pipelines[0])
    }

    fn file(&self, name: &str, hash: &str) -> Json {
        let path = Path::new(name);
        let media = MEDIA_TYPES
            .iter()
            .find(|(extension, _)| path.extension().is_some_and(|own| own == *extension));
        let mut file = json!({
            "@id": escaped(name),
            "@type": "File",
            "name": path.file_name().unwrap_or_default().to_string_lossy(),
            "contentSize": self.places[name].metadata().map_or(0, |metadata| metadata.len()).to_string(),
            "encodingFormat": media.map_or("application/octet-stream", |(_, media)| media),
            "sha256": hash,
        });
        if self.pipelines.iter().any(|pipeline| pipeline == name) {
            file["@type"] = json!(["File", "SoftwareSourceCode", "ComputationalWorkflow"]);
            file["programmingLanguage"] = link("#seitz");
        } else if ["README.md", REPORT, manifest::NAME].contains(&name) {
            file["about"] = link("./");
        }
        file
    }

    /// A param as the pipeline declares it, and as this run had it.
    fn parameter(name: &str, value: &Value) -> [Json; 2] {
        let kind = match value {
            Value::Bool(_) => "Boolean",
            Value::Int(_) => "Integer",
            Value::Float(_) => "Float",
            Value::Text(_) => "Text",
            _ => "PropertyValue",
        };
        let [declared, given] =
            ["#parameter", "#value"].map(|role| format!("{role}/{}", escaped(name)));
        let spelt = value
            .as_str()
            .map_or_else(|| crate::formats::json(value), String::from);
        [
            json!({"@id": declared, "@type": "FormalParameter", "name": name, "additionalType": kind, "workExample": link(&given)}),
            json!({"@id": given, "@type": "PropertyValue", "name": name, "value": spelt, "exampleOfWork": link(&declared)}),
        ]
    }

    pub fn to_json(&self) -> String {
        let pipeline = self.study.pipeline;
        let version = env!("CARGO_PKG_VERSION");
        let stated = std::env::var("SOURCE_DATE_EPOCH")
            .ok()
            .and_then(|seconds| seconds.parse().ok());
        let date = day(stated.map_or(self.date, |seconds: u32| {
            SystemTime::UNIX_EPOCH + Duration::from_secs(seconds.into())
        }));
        let links = |entities: &[Json]| {
            entities
                .iter()
                .map(|entity| json!({"@id": entity["@id"]}))
                .collect_vec()
        };
        let mut files = self
            .manifest
            .files
            .iter()
            .map(|(name, hash)| self.file(name, hash))
            .collect_vec();
        let within = |files: &[Json], folders: &[&str]| {
            let is_within = |file: &&Json| {
                folders.iter().any(|folder| {
                    Path::new(file["@id"].as_str().unwrap_or_default()).starts_with(folder)
                })
            };
            files
                .iter()
                .filter(is_within)
                .filter(|file| file["@id"] != self.main())
                .cloned()
                .collect_vec()
        };
        let read = links(&within(&files, &[STUDY, EXTERNAL]));
        let made = links(&within(&files, &[OUTPUTS, PRINTED]));

        let (declared, given): (Vec<_>, Vec<_>) = pipeline
            .params
            .iter()
            .map(|(name, value)| Self::parameter(name, value).into())
            .unzip();
        let mut outputs = Vec::new();
        for file in &mut files {
            let id = file["@id"].as_str().unwrap_or_default().to_string();
            if id == PRINTED || Path::new(&id).starts_with(OUTPUTS) {
                let output = format!("#output/{id}");
                outputs.push(json!({"@id": output, "@type": "FormalParameter", "name": file["name"], "additionalType": "File", "workExample": link(&id)}));
                file["exampleOfWork"] = link(&output);
            }
        }
        for main in files.iter_mut().filter(|file| file["@id"] == self.main()) {
            main["name"] = json!(pipeline.name);
            main["input"] = json!(links(&declared));
            main["output"] = json!(links(&outputs));
        }
        let person = |name: &String| json!({"@id": format!("#author/{}", escaped(name)), "@type": "Person", "name": name});
        let authors = self.study.authors.iter().map(person).collect_vec();
        let description = match pipeline.description.is_empty() {
            true => format!("A run of the seitz pipeline {}.", pipeline.name),
            false => pipeline.description.clone(),
        };
        let mut graph = vec![
            json!({
                "@id": NAME,
                "@type": "CreativeWork",
                "about": link("./"),
                "conformsTo": [link("https://w3id.org/ro/crate/1.1"), link(WORKFLOW_PROFILE)],
            }),
            json!({
                "@id": "./",
                "@type": "Dataset",
                "name": pipeline.name,
                "description": description,
                "datePublished": date,
                "license": self.study.license.unwrap_or("notspecified"),
                "author": links(&authors),
                "conformsTo": PROFILES.map(|[address, ..]| link(address)),
                "mainEntity": link(&self.main()),
                "mentions": link("#run"),
                "hasPart": links(&files),
            }),
            json!({"@id": "#seitz", "@type": ["ComputerLanguage", "SoftwareApplication"], "name": "seitz", "version": version}),
            json!({
                "@id": "#run",
                "@type": "CreateAction",
                "name": format!("A run of {} with seitz {version}", pipeline.name),
                "instrument": link(&self.main()),
                "actionStatus": "http://schema.org/CompletedActionStatus",
                "object": ([links(&given), read].concat()),
                "result": made,
            }),
        ];
        graph.extend(PROFILES.map(|[address, name, version]| json!({"@id": address, "@type": "CreativeWork", "name": name, "version": version})));
        graph.extend([files, declared, given, outputs, authors].concat());
        // This one term of the workflow-run context is defined here, so that a reader need not fetch that.
        let context = json!(["https://w3id.org/ro/crate/1.1/context", {"sha256": "https://w3id.org/ro/terms/workflow-run#sha256"}]);
        format!("{:#}\n", json!({"@context": context, "@graph": graph}))
    }
}

#[test]
fn days_are_those_of_the_calendar() {
    let at = |seconds| day(SystemTime::UNIX_EPOCH + Duration::from_secs(seconds));
    assert_eq!(
        [0, 951_868_799, 951_868_800].map(at),
        ["1970-01-01", "2000-02-29", "2000-03-01"]
    );
}

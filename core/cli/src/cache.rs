//! `seitz cache`.

use crate::arguments::{Cache, CacheAction};
use crate::terminal::{Exit, print};
use indicatif::{BinaryBytes, HumanDuration};
use itertools::Itertools;
use seitz_engine::Result;
use seitz_engine::store::{Listed, Store};

fn total<'a>(entries: impl IntoIterator<Item = &'a Listed>) -> String {
    let (files, bytes) = entries.into_iter().fold((0, 0), |(files, bytes), entry| {
        (files + 1, bytes + entry.bytes)
    });
    format!(
        "{files} file{}, {}",
        if files == 1 { "" } else { "s" },
        BinaryBytes(bytes)
    )
}

pub fn cache(action: &CacheAction, cache: &Cache) -> Result<Exit> {
    let store = Store::new(&cache.cache);
    let place = cache.cache.display();
    match *action {
        CacheAction::Ls { files } => {
            let listed = store.list();
            let groups = listed.iter().into_group_map_by(|entry| {
                if files {
                    entry.path.display().to_string()
                } else {
                    entry.operation.clone()
                }
            });
            let line = |(name, entries): (String, Vec<&Listed>)| {
                format!(
                    "{name:<24} {}, used {} ago\n",
                    total(entries.clone()),
                    HumanDuration(entries[0].idle)
                )
            };
            print(&format!(
                "{}{} in {place}\n",
                groups.into_iter().map(line).sorted().join(""),
                total(&listed)
            ))?;
        }
        CacheAction::Verify => {
            let listed = store.list();
            // An entry that has gone meanwhile is not damaged.
            let fault = |entry: &Listed| {
                Some(format!(
                    "damaged: {}: {}\n",
                    entry.path.display(),
                    entry.verify().err().filter(|_| entry.path.exists())?
                ))
            };
            let faults: Vec<_> = listed.iter().filter_map(fault).collect();
            let advice = if faults.is_empty() {
                ""
            } else {
                "; a run computes them again when it needs them"
            };
            print(&format!(
                "{}{} in {place}: {} damaged{advice}\n",
                faults.concat(),
                total(&listed),
                faults.len()
            ))?;
            return Ok(if faults.is_empty() {
                Exit::Done
            } else {
                Exit::Failed
            });
        }
        CacheAction::Gc {
            older_than,
            max_size,
            dry_run,
        } => {
            let surplus = store.surplus(older_than, max_size);
            if !dry_run {
                store.remove(&surplus)?;
            }
            print(&format!(
                "{} {}\n",
                if dry_run { "would remove" } else { "removed" },
                total(&surplus)
            ))?;
            if store.is_in_use() {
                print("a run is going, and what it has used is kept\n")?;
            }
        }
    }
    Ok(Exit::Done)
}

//! The `[sources.NAME]` tables.

use hilltop_map::ports::{DATV_SHIFT, SYNC_LOCKED};
use hilltop_map::repeater::Behaviour;
use hilltop_map::wiring::Source;

use super::site::LOCK_KEYS;
use super::table::Table;
use crate::Error;

pub const KEYS: &[&str] = &["priority", "lock", "caption"];

const HIGHEST_PRIORITY: u8 = 9;
const DATV_1: u8 = 1 << DATV_SHIFT;
const DATV_2: u8 = 2 << DATV_SHIFT;
const LOCKS: &[(&str, u8)] = &[
    ("sync", SYNC_LOCKED),
    ("datv1", DATV_1),
    ("datv2", DATV_2),
    ("datv1+sync", DATV_1 | SYNC_LOCKED),
    ("datv2+sync", DATV_2 | SYNC_LOCKED),
    ("always", 0),
];

/// One source's settings.
pub fn table<'a>(top: &Table<'a>, source: Source) -> Result<Table<'a>, Error> {
    top.table_or_empty("sources", &Source::NAMES)?.table_or_empty(source.name(), KEYS)
}

/// Its `lock`, if that is on an expander.
pub fn lock_table<'a>(top: &Table<'a>, source: Source) -> Result<Option<Table<'a>>, Error> {
    let table = table(top, source)?;
    table.get("lock").map_or(Ok(None), |lock| table.inline(lock, LOCK_KEYS))
}

/// Sets the priorities and the locks.
pub fn read(top: &Table, behaviour: &mut Behaviour) -> Result<(), Error> {
    for source in Source::ALL {
        let table = table(top, source)?;
        let refused = ["priority", "lock"].into_iter().find(|key| table.has(key));
        if let Some(key) = refused.filter(|_| source == Source::Card) {
            let remedy = "remove this line: the pages show whenever nothing is relayed";
            return Err(table.error(key, format!("the card cannot have a {key}"), remedy));
        }
        if let Some(priority) = table.integer("priority", 0..=HIGHEST_PRIORITY)? {
            behaviour.priorities[source as usize] = priority;
        }
        if let Some(lock) = lock_table(top, source)? {
            behaviour.locks[source as usize] =
                if lock.flag("sync")? == Some(true) { SYNC_LOCKED } else { 0 };
        } else if let Some(lock) = table.choice("lock", LOCKS)? {
            if lock == 0 && behaviour.priorities[source as usize] != 0 {
                let cause = "a source that is always present would hold the repeater open";
                return Err(table.error("lock", cause, "give it priority = 0, or another lock"));
            }
            behaviour.locks[source as usize] = lock;
        }
    }
    Ok(())
}

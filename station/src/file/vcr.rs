//! The `[vcr]` table.

use std::path::PathBuf;
use std::time::Duration;

use hilltop_map::infrared::Command;

use super::table::Table;
use crate::text::Text;
use crate::vcr::Vcr;
use crate::vcr::choice::{Keys, TRANSPORT};
use crate::{Error, lirc};

pub const KEYS: &[&str] =
    &["remote", "keys", "repeats", "gap", "off_time", "boot_time", "standby_time"];

const GAP_MS: u16 = 300;
const STANDBY_MS: u16 = 1500;
const LONGEST_WAIT: Duration = Duration::from_secs(60);
const MOST_REPEATS: u64 = 20;

fn milliseconds(table: &Table, key: &str, default: u16) -> Result<u16, Error> {
    let time = table.duration(key, Duration::ZERO..=LONGEST_WAIT)?;
    Ok(time.map_or(default, |time| time.as_millis() as u16))
}

/// A table's `gap`, in milliseconds, and its `repeats`.
pub fn pace(table: &Table) -> Result<(u16, u64), Error> {
    Ok((
        milliseconds(table, "gap", GAP_MS)?,
        table.integer("repeats", 0..=MOST_REPEATS)?.unwrap_or(0),
    ))
}

/// The file that a table's `remote` names.
pub fn remote(table: &Table) -> Result<Option<(PathBuf, Text)>, Error> {
    let Some(path) = table.path("remote")? else { return Ok(None) };
    let text = Text::read(&path).map_err(|error| table.error("remote", &error, error.remedy()))?;
    Ok(Some((path, text)))
}

pub fn read(top: &Table) -> Result<Vcr, Error> {
    let mut vcr = Vcr::default();
    let Some(table) = top.table("vcr", KEYS)? else {
        return Ok(vcr);
    };
    vcr.settings.off_ms = milliseconds(&table, "off_time", vcr.settings.off_ms)?;
    vcr.settings.boot_ms = milliseconds(&table, "boot_time", vcr.settings.boot_ms)?;
    let (gap_ms, repeats) = pace(&table)?;
    let standby_ms = milliseconds(&table, "standby_time", STANDBY_MS)?.max(gap_ms);
    let mapping = table.table("keys", &Command::NAMES)?;
    let Some((path, text)) = remote(&table)? else {
        return mapping.map_or(Ok(vcr), |_| Err(table.missing("remote", "vcr.lircd.conf")));
    };

    let remotes = lirc::parse(&text)?;
    vcr.remote = Some(path.clone());
    let keys = Keys::new(&remotes);
    // The keeper's words for a command, and their key unless they turn it off.
    let named = |command: Command, leader| {
        let Some(mapping) = &mapping else { return Ok(None) };
        mapping.parsed(command.name(), |wanted| {
            let found = (!wanted.is_empty()).then(|| keys.named(wanted, leader)).transpose()?;
            Ok((wanted.to_owned(), found))
        })
    };
    let mut leader = keys.leader();
    for command in TRANSPORT {
        if let Some((wanted, Some(found))) = named(command, leader)?
            && (command == Command::Play || wanted.contains(' ') || leader.is_none())
        {
            leader = Some(found);
            break;
        }
    }
    for command in Command::ALL {
        let (wanted, found) = match named(command, leader)? {
            Some((wanted, found)) => (Some(wanted), found),
            None => (None, leader.and_then(|leader| keys.usual(command, leader))),
        };
        let Some(found) = found else { continue };
        let pause_ms = if command == Command::Standby { standby_ms } else { gap_ms };
        vcr.settings.keys[command as usize] =
            found.store(&mut vcr.pulses, &text, repeats, pause_ms)?;
        vcr.key_names[command as usize] = Some(found.key.name.to_owned());
        vcr.titles[command as usize] = Some(keys.title(found));
        vcr.warnings.extend(keys.doubt(command, found, leader.unwrap_or(found), wanted.as_deref()));
    }
    if vcr.pulses.is_empty() {
        remotes.iter().try_for_each(|remote| remote.check_encoding(&text))?;
        let cause = format!("{} has no key that a VCR command can use", path.display());
        let remedy = format!(
            "name its keys under [vcr.keys], with lines such as play = \"KEY_GO\". It has {}",
            keys.names()
        );
        return Err(table.error("remote", cause, remedy));
    }
    Ok(vcr)
}

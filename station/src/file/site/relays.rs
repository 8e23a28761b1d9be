//! The `[[relays]]` and `[talkback]` tables.

use hilltop_firmware::command::Audience;
use hilltop_map::hours::{Relay, Talkback};
use hilltop_map::repeater::{Behaviour, LONGEST_MS};

use super::{Site, hours};
use crate::Error;
use crate::compile::ascii;
use crate::file::repeater::LAST_RELAY;
use crate::file::table::Table;
use crate::file::value::Value;

pub const KEYS: &[&str] = &["name", "number", "hours", "without_clock"];
pub const TALKBACK_KEYS: &[&str] = &["relay", "lapse"];

const LAPSE_MS: u32 = 600_000;

pub fn read(top: &Table, behaviour: &Behaviour, site: &Site) -> Result<Vec<Relay>, Error> {
    let mut relays = Vec::<Relay>::new();
    for table in top.tables("relays", KEYS)? {
        let name = super::name(&table, "heater", relays.iter().map(|relay| relay.name.as_bytes()))?;
        let missing =
            || table.error("number", "`number` is missing", "add a line such as number = 4");
        let number = table.integer("number", 0..=LAST_RELAY)?.ok_or_else(missing)?;
        if relays.iter().any(|relay| relay.number == number) {
            return Err(table.error(
                "number",
                format!("relay {number} has a name already"),
                "give each one name",
            ));
        }
        let hours = hours::timetable(&table, "hours")?;
        if hours.count != 0 {
            if number == behaviour.transmitter_relay {
                let remedy = "give the transmitter's as `open` under [hours], which identifies before it closes";
                return Err(table.error(
                    "hours",
                    "the transmitter's relay cannot have hours of its own",
                    remedy,
                ));
            }
            site.check_relay(number, Audience::Keeper)
                .map_err(|fault| table.error("number", fault.cause, fault.remedy))?;
        }
        relays.push(Relay { hours, name: ascii(&name), number, reserved: 0 });
    }
    Ok(relays)
}

pub fn talkback(
    top: &Table,
    behaviour: &Behaviour,
    site: &Site,
) -> Result<Option<Talkback>, Error> {
    let Some(table) = top.table("talkback", TALKBACK_KEYS)? else { return Ok(None) };
    let missing = || {
        table.error("relay", "`relay` is missing", "add a line such as relay = 7, or give its name")
    };
    let value = table.get("relay").ok_or_else(missing)?;
    Ok(Some(Talkback {
        relay: site.viewers_relay(value, behaviour, "use another relay")?,
        lapse_ms: table.milliseconds("lapse", 1000..=LONGEST_MS)?.unwrap_or(LAPSE_MS),
        reserved: [0; _],
    }))
}

impl Site {
    /// A relay, by number or by name, that viewers may have. `remedy` is for the transmitter's.
    pub fn viewers_relay(
        &self,
        value: Value,
        behaviour: &Behaviour,
        remedy: &str,
    ) -> Result<u8, Error> {
        let relay = match value.string() {
            Ok(name) => self.relay_named(name.trim()).map_err(|fault| value.blame(fault))?,
            Err(_) => value.integer(0..=LAST_RELAY)?,
        };
        if relay == behaviour.transmitter_relay {
            return Err(value.error(
                format!("relay {relay} switches the transmitter, so viewers cannot have it"),
                remedy,
            ));
        }
        self.check_relay(relay, Audience::Viewer).map_err(|fault| value.blame(fault))?;
        Ok(relay)
    }
}

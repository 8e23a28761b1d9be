//! The `[clock]` and `[hours]` tables, and times of day as people write them.

use hilltop_map::clock::Clock;
use hilltop_map::hours::{Hours, MINUTES, SPANS, Timetable};
use hilltop_map::repeater::LONGEST_MS;

use crate::Error;
use crate::file::table::Table;

pub const CLOCK_KEYS: &[&str] = &["kind"];
pub const KEYS: &[&str] = &["open", "without_clock", "overrun", "wake", "quiet_time"];

const OVERRUN_MS: u32 = 600_000;
const QUIET_MS: u32 = 300_000;

/// The clock, if it has its heading or is `needed`.
pub fn clock(top: &Table, needed: bool) -> Result<Option<Clock>, Error> {
    let Some(table) = top.table("clock", CLOCK_KEYS)? else {
        return Ok(needed.then_some(Clock::DS3231));
    };
    Ok(table.choice("kind", &[("ds3231", Clock::DS3231)])?.or(Some(Clock::DS3231)))
}

pub fn read(top: &Table, warnings: &mut Vec<String>) -> Result<Option<Hours>, Error> {
    let Some(table) = top.table("hours", KEYS)? else { return Ok(None) };
    let open = timetable(&table, "open")?;
    let wakes = table.flag("wake")? == Some(true);
    if open.count == 0 && !wakes {
        let remedy = "add a line such as open = [\"10:00-23:30\"], or wake = true";
        return Err(table.error(
            "open",
            "with these hours the transmitter would never come on",
            remedy,
        ));
    }
    let (idle, how) = if wakes { ("overrun", "with") } else { ("quiet_time", "without") };
    warnings.extend(
        table.has(idle).then(|| format!("`{idle}` under [hours] has no effect {how} wake = true.")),
    );
    let quiet_ms = table.milliseconds("quiet_time", 1000..=LONGEST_MS)?.unwrap_or(QUIET_MS);
    Ok(Some(Hours {
        overrun_ms: table.milliseconds("overrun", 0..=LONGEST_MS)?.unwrap_or(OVERRUN_MS),
        quiet_ms: if wakes { quiet_ms } else { 0 },
        open,
        reserved: [0; _],
    }))
}

/// The spans under `key`, with the table's `without_clock`.
pub fn timetable(table: &Table, key: &str) -> Result<Timetable, Error> {
    let without_clock = table.choice("without_clock", &[("off", 0), ("on", 1)])?.unwrap_or(0);
    let mut timetable = Timetable { spans: [[0; 2]; _], count: 0, without_clock };
    for item in table.get(key).map(|value| value.one_or_more()).unwrap_or_default() {
        let written = item.string()?.trim();
        let Some([first, last]) = span(written) else {
            let remedy = "write two times of the 24-hour clock, in UTC: \"10:00-23:30\"";
            return Err(item.error(format!("{written:?} is not a span of time"), remedy));
        };
        let length = match (last + MINUTES - first % MINUTES) % MINUTES {
            0 if last > first => MINUTES,
            0 => {
                return Err(item.error(
                    "this span ends as it begins",
                    "for the whole day, write \"00:00-24:00\"",
                ));
            }
            length => length,
        };
        let too_many =
            || item.error(format!("there may be {SPANS} spans at most"), "remove this one");
        *timetable.spans.get_mut(usize::from(timetable.count)).ok_or_else(too_many)? =
            [first % MINUTES, length];
        timetable.count += 1;
    }
    if timetable.count == 0 && without_clock == 1 {
        let remedy = format!("remove this line, or add `{key}`");
        return Err(table.error(
            "without_clock",
            "there are no times, so no clock is used",
            remedy,
        ));
    }
    Ok(timetable)
}

/// The minutes of the day at which a span begins and ends.
fn span(written: &str) -> Option<[u16; 2]> {
    let lower = written.to_lowercase().replace("to", "-");
    let (first, last) = lower.trim_end_matches("utc").split_once(['-', '\u{2013}', '\u{2014}'])?;
    Some([minute(first.trim())?, minute(last.trim())?])
}

fn minute(time: &str) -> Option<u16> {
    let (hour, minute) = time.split_once([':', '.']).or_else(|| time.split_at_checked(2))?;
    let is_digits = hour.chars().chain(minute.chars()).all(|found| found.is_ascii_digit());
    let is_formed = is_digits && hour.len() <= 2 && minute.len() == 2;
    let (hour, minute): (u16, u16) =
        (hour.parse().ok().filter(|_| is_formed)?, minute.parse().ok()?);
    Some(60 * hour + minute).filter(|&total| minute < 60 && total <= MINUTES)
}

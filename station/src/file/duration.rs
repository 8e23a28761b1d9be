//! Times as people write them: `"300ms"`, `"2.5s"`, `"10 minutes"`, `"1h 30m"`.

use std::ops::RangeInclusive;
use std::time::Duration;

use fundu::{CustomDurationParser, CustomTimeUnit, TimeUnit};

use super::table::Table;
use crate::Error;
use crate::error::Fault;

const UNITS: [CustomTimeUnit; 5] = [
    CustomTimeUnit::with_default(TimeUnit::Day, &["d", "day", "days"]),
    CustomTimeUnit::with_default(TimeUnit::Hour, &["h", "hr", "hrs", "hour", "hours"]),
    CustomTimeUnit::with_default(
        TimeUnit::Minute,
        &["m", "mn", "min", "mins", "minute", "minutes"],
    ),
    CustomTimeUnit::with_default(TimeUnit::Second, &["s", "sec", "secs", "second", "seconds"]),
    CustomTimeUnit::with_default(
        TimeUnit::MilliSecond,
        &["ms", "msec", "msecs", "millisecond", "milliseconds"],
    ),
];
const REMEDY: &str = "write a number and ms, s, m or h, in quotes: \"2.5s\"";

impl Table<'_> {
    /// A time within `range`, to the nearest millisecond.
    pub fn duration(
        &self,
        key: &str,
        range: RangeInclusive<Duration>,
    ) -> Result<Option<Duration>, Error> {
        if self.parsed(key, |_| Ok(())).is_err() {
            let remedy = match self.number(key, 0.0..=1e9) {
                Ok(Some(number)) => format!(
                    "give it a unit, in quotes as \"2.5s\" is: \"{number}ms\", \"{number}s\" or \"{number}m\""
                ),
                _ => REMEDY.into(),
            };
            return Err(self.error(key, format!("`{key}` must be a time"), remedy));
        }
        self.parsed(key, |text| match parse(text) {
            Some(time) if range.contains(&time) => Ok(time),
            Some(_) => Err(Fault::new(
                format!("{text:?} is out of range for `{key}`"),
                format!("use a time from {} to {}", written(*range.start()), written(*range.end())),
            )),
            None => Err(Fault::new(format!("{text:?} is not a time"), REMEDY)),
        })
    }

    /// Likewise, in milliseconds.
    pub fn milliseconds(
        &self,
        key: &str,
        range: RangeInclusive<u32>,
    ) -> Result<Option<u32>, Error> {
        let [least, most] =
            [range.start(), range.end()].map(|&ms| Duration::from_millis(ms.into()));
        Ok(self.duration(key, least..=most)?.map(|time| time.as_millis() as u32))
    }
}

pub fn parse(text: &str) -> Option<Duration> {
    let parser = CustomDurationParser::builder()
        .time_units(&UNITS)
        .disable_exponent()
        .disable_infinity()
        .build();
    let text = text.to_lowercase().replace(" and ", " ");
    let is_number = |found: char| found.is_ascii_digit() || matches!(found, '.' | ',');
    let (mut rest, mut exact) = (text.as_str(), Duration::ZERO);
    while rest != "0" {
        let (number, after) = rest.split_at(rest.find(|found| !is_number(found))?);
        let after = after.trim_start();
        let (unit, after) =
            after.split_at(after.find(|found: char| !found.is_alphabetic()).unwrap_or(after.len()));
        // "1,5s" has a decimal comma, but "1,500s" could be either that or a thousand and a half.
        let is_doubtful = number.rsplit_once(',').is_some_and(|(_, after)| after.len() == 3);
        if is_doubtful || number.is_empty() || unit.is_empty() {
            return None;
        }
        let part = parser.parse(&(number.replace(',', ".") + unit)).ok()?;
        exact = exact.saturating_add(part.try_into().ok()?);
        // A point straight after a unit ends an abbreviation only if no digit follows it.
        rest = after
            .strip_prefix(['.', ','])
            .filter(|it| !it.starts_with(is_number))
            .unwrap_or(after)
            .trim_start();
        if rest.is_empty() {
            break;
        }
    }
    let rounded = exact.saturating_add(Duration::from_micros(500));
    Some(Duration::new(rounded.as_secs(), rounded.subsec_millis() * 1_000_000))
}

/// Milliseconds, as the file would have them.
pub fn in_words(milliseconds: u32) -> String {
    written(Duration::from_millis(milliseconds.into()))
}

/// In the longest unit that gives a whole number.
fn written(time: Duration) -> String {
    let total = time.as_millis();
    let units = [("h", 3_600_000), ("m", 60_000), ("s", 1000), ("ms", 1)];
    match units.into_iter().find(|&(_, unit)| total >= unit && total.is_multiple_of(unit)) {
        Some((name, unit)) => format!("{}{name}", total / unit),
        None => "0s".into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_writing_a_time_gives_its_milliseconds() {
        let good = [
            (".5s", 500),
            ("5.s", 5000),
            ("0.333h", 1_198_800),
            ("2 MIN", 120_000),
            ("1.5ms", 2),
            ("3\u{a0}sec", 3000),
            ("10 minutes", 600_000),
            ("10 Mins.", 600_000),
            ("1h30m", 5_400_000),
            ("1 hour, 2 min. and 3 seconds", 3_723_000),
            ("1,5s", 1500),
            ("1 day", 86_400_000),
            ("0", 0),
        ];
        for (text, milliseconds) in good {
            assert_eq!(parse(text), Some(Duration::from_millis(milliseconds)), "{text}");
        }
        for text in
            ["300", "s", "-1s", "1e3s", "1h30", "inf", "1,500ms", "1:30", "1 2s", "", "5 months"]
        {
            assert_eq!(parse(text), None, "{text}");
        }
    }
}

//! A year of opening hours, held to GNU `date`'s calendar.
//!
//! The clock is moved on over the hours in which nothing is due, unless `HILLTOP_UNHURRIED` is set.

use hilltop_tools::Tool;

use crate::{
    clock::started_at,
    rig::{Rig, is_unhurried, root},
};

const START: &str = "2027-03-15T12:00:00Z";
const DAYS: u32 = 366;
const SETTINGS: &str = "
[repeater]
transmitter_relay = 0
[hours]
open = ['06:30-08:00', '22:15-01:45']
[[relays]]
name = 'rack'
number = 1
hours = ['18:00-24:00']
";
/// The relays that are closed from each of these times, in every day from noon to noon.
const CHANGES: [(u32, &str, &str); 6] = [
    (0, "18:00", "2"),
    (0, "22:15", "3"),
    (1, "00:00", "1"),
    (1, "01:45", "0"),
    (1, "06:30", "1"),
    (1, "08:00", "0"),
];
/// A hurried run lives through this many seconds before each change, and after it.
const BEFORE: f64 = 15.0;
const AFTER: f64 = 8.0;

/// What `date` makes of some phrases, in this format.
fn date(phrases: impl Iterator<Item = String>, format: &str) -> Vec<String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, phrases.map(|phrase| phrase + "\n").collect::<String>()).unwrap();
    let printed = Tool::new("date", "coreutils")
        .run(root(), ["-u", "-f", file.path().to_str().unwrap(), format]);
    printed.unwrap().lines().map(String::from).collect()
}

/// Lives through the change that is due at `seconds`. Gives how late it was.
fn lateness(rig: &mut Rig, seconds: f64, relays: &str) -> f64 {
    rig.play("", seconds + AFTER);
    let [(time, closed)] = &rig.timed("relays")[..] else { panic!("{:?}", rig.timed("relays")) };
    assert_eq!(closed, relays);
    time - seconds
}

#[test]
fn a_year_of_hours_agrees_with_the_calendar_to_2_s() {
    let changes = || {
        (0..DAYS).flat_map(|day| CHANGES.map(|(later, time, relays)| (day + later, time, relays)))
    };
    let phrases =
        || changes().map(|(day, time, _)| format!("{} {time} UTC + {day} days", &START[..10]));
    let epoch = |time: &str| time.parse::<f64>().unwrap();
    let (start, due) = (epoch(&date([START.into()].into_iter(), "+%s")[0]), date(phrases(), "+%s"));
    let shifted =
        |by: f64| date(due.iter().map(|time| format!("@{}", epoch(time) + by)), "+%FT%TZ");
    let (before, after) = (shifted(-BEFORE), [-2.0, 0.0].map(|error| shifted(AFTER + error)));
    assert!(before.iter().any(|time| time.starts_with("2028-02-29")));

    let (mut rig, mut worst) = (started_at(START, SETTINGS), 0.0f64);
    for (place, (_, _, relays)) in changes().enumerate() {
        let mut seconds = epoch(&due[place]) - start;
        if !is_unhurried() {
            // The firmware's own count is left at every fraction of a second from the clock's.
            seconds = rig.wait(0.137).seconds() + BEFORE;
            rig.step(&format!("clock {}", before[place]), 1e-6);
        }
        worst = worst.max(lateness(&mut rig, seconds, relays).abs());
        assert!(
            (&after[0][place]..=&after[1][place]).contains(&&rig.field("time", "utc")),
            "{}",
            rig.last("usb")
        );
        rig.log.clear();
    }
    println!(
        "{} changes in {:.1} days, and the worst was {worst:.2} s out",
        due.len(),
        rig.seconds() / 86_400.0
    );
    assert!(worst <= 2.0);
}

//! When the transmitter is on, and the relays that have names.

use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout};

use crate::{
    clock::{DAY, Utc},
    directory::Text,
};

/// The most spans in a day.
pub const SPANS: usize = 6;
/// The most characters in the name of a relay or an input.
pub const NAME_LENGTH: usize = 12;
/// Minutes in a day.
pub const MINUTES: u16 = (DAY / 60) as u16;
/// A closing is foreseen from this many minutes before it, which is longer than any ident.
const FORESIGHT: u16 = 5;

/// The times of day at which something is on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
pub struct Timetable {
    /// The minute of the UTC day that each begins with, and how many it lasts. One may pass midnight.
    pub spans: [[u16; 2]; SPANS],
    /// How many of those are used.
    pub count: u8,
    /// 1 if it is on while the time is not known.
    pub without_clock: u8,
}

impl Timetable {
    /// The seconds for which it stays on: 0 if it is off, and none if its end is not in sight.
    #[inline(never)]
    pub fn seconds_left(&self, time: Option<Utc>) -> Option<u32> {
        let Some(time) = time else { return (self.without_clock == 0).then_some(0) };
        let (minute, second) = (time.minute(), time.0 % 60);
        let is_on = |minute: u16| {
            self.spans.iter().take(self.count.into()).any(|&[first, length]| {
                // The core is slow to divide, so the span is tried as yesterday's, today's and tomorrow's.
                [minute + MINUTES, minute, minute.wrapping_sub(MINUTES)]
                    .iter()
                    .any(|minute| minute.wrapping_sub(first) < length)
            })
        };
        let ahead = (0..=FORESIGHT).find(|ahead| !is_on(minute + ahead))?;
        Some((60 * u32::from(ahead)).saturating_sub(second))
    }
}

/// The transmitter's hours.
#[derive(Clone, Copy, Debug, PartialEq, Eq, FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
pub struct Hours {
    /// How long after closing time an over may go on.
    pub overrun_ms: u32,
    /// How long it stays on after a signal that has woken it, or 0 if none does.
    pub quiet_ms: u32,
    /// When it is open.
    pub open: Timetable,
    /// Zero.
    pub reserved: [u8; 2],
}

/// A relay that has a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
pub struct Relay {
    /// When it is closed. It has no hours of its own if this has no span.
    pub hours: Timetable,
    /// In lower case.
    pub name: Text<NAME_LENGTH>,
    /// 0 to 15.
    pub number: u8,
    /// Zero.
    pub reserved: u8,
}

/// The relay that adds talkback to the transmitted sound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
pub struct Talkback {
    /// It opens this long after it was closed.
    pub lapse_ms: u32,
    /// 0 to 15.
    pub relay: u8,
    /// Zero.
    pub reserved: [u8; 3],
}

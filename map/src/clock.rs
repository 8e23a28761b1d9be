//! The date and the time of day, from 2000 to 2099, as a DS3231 keeps them.

use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout};

/// Seconds in a day.
pub const DAY: u32 = 86_400;
/// In a caption, this stands for the hour and the minute, if the station has a clock.
pub const TIME_MARK: &str = "{time}";

/// A station that has this section has a clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
pub struct Clock {
    /// On the I2C bus.
    pub address: u8,
}

impl Clock {
    /// The part has no other address.
    pub const DS3231: Clock = Clock { address: 0x68 };
}

/// Seconds since 2000 began, without leap seconds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Utc(pub u32);

/// The year within the century, the month, the day, the hour, the minute and the second.
pub type Fields = [u8; 6];

/// In this century every fourth year is a leap year.
fn days_in(year: u8, month: u8) -> u32 {
    match month {
        2 if year.is_multiple_of(4) => 29,
        2 => 28,
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

impl Utc {
    /// The time that these fields give, if there is one.
    #[inline(never)]
    pub fn from_fields([year, month, day, hour, minute, second]: Fields) -> Option<Utc> {
        let is_date = (1..=12).contains(&month) && (1..=days_in(year, month)).contains(&day.into());
        if !(is_date && year < 100 && hour < 24 && minute < 60 && second < 60) {
            return None;
        }
        let months: u32 = (1..month).map(|month| days_in(year, month)).sum();
        let [year, day, hour, minute, second] = [year, day, hour, minute, second].map(u32::from);
        let days = 365 * year + year.div_ceil(4) + months + day - 1;
        Some(Utc(days * DAY + (hour * 60 + minute) * 60 + second))
    }

    /// Its fields.
    #[inline(never)]
    pub fn fields(self) -> Fields {
        const FOUR_YEARS: u32 = 4 * 365 + 1;
        let (days, seconds) = (self.0 / DAY, self.0 % DAY);
        let (mut year, mut month, mut day) = ((days / FOUR_YEARS * 4) as u8, 1, days % FOUR_YEARS);
        while let Some(rest) = day.checked_sub(days_in(year, month)) {
            (year, month, day) =
                if month == 12 { (year + 1, 1, rest) } else { (year, month + 1, rest) };
        }
        let [hour, minute, second] = [seconds / 3600, seconds / 60 % 60, seconds % 60];
        [year, month, day as u8 + 1, hour as u8, minute as u8, second as u8]
    }

    /// The minute of the day.
    pub fn minute(self) -> u16 {
        (self.0 % DAY / 60) as u16
    }

    /// 1 for Sunday to 7 for Saturday, which the century began on.
    pub fn weekday(self) -> u8 {
        ((self.0 / DAY + 6) % 7) as u8 + 1
    }

    /// Reads the form `2027-03-01T09:00:00Z`, in either case.
    pub fn parse(text: &[u8]) -> Option<Utc> {
        let (threes, []) = text.strip_prefix(b"20")?.as_chunks::<3>() else { return None };
        let mut fields = [0; 6];
        for (place, mark) in b"--T::Z".iter().enumerate() {
            let &[tens @ b'0'..=b'9', units @ b'0'..=b'9', after] = threes.get(place)? else {
                return None;
            };
            fields[place] =
                after.eq_ignore_ascii_case(mark).then_some(10 * (tens - b'0') + (units - b'0'))?;
        }
        Utc::from_fields(fields).filter(|_| threes.len() == fields.len())
    }
}

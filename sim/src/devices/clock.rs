//! The clock: a Maxim DS3231 with its battery, in 24-hour mode. Its calendar is jiff's, and owes
//! nothing to the firmware's.
//!
//! Its steps are a time to set it to, `flat`, `frozen`, `gaining` and `losing`.

use hilltop_map::{CLOCK_HZ, clock::Clock, directory::Directory};
use hilltop_station::Error;
use jiff::{SignedDuration, civil::DateTime};

use super::{Device, Readout};
use crate::{
    parts::i2c::{Breach, Target},
    script::Words,
};

const REGISTERS: usize = 0x13;
const WEEKDAY: usize = 3;
const STATUS: usize = 0x0F;
const OSCILLATOR_STOPPED: u8 = 0x80;
/// In the status: the 32 kHz output is on. Its other bits can be cleared, and not set.
const ENABLE_32_KHZ: u8 = 0x08;
const SECOND: u64 = CLOCK_HZ as u64;
const FORM: &str = "%Y-%m-%dT%H:%M:%SZ";

pub struct Ds3231 {
    registers: [u8; REGISTERS],
    pointer: usize,
    pointed: bool,
    /// When the second in the registers began.
    ticked_at: u64,
    /// Hilltop's clocks in one of its seconds, if it is running.
    second: Option<u64>,
}

impl Default for Ds3231 {
    /// As its battery is first put in: the start of 2000, which it says is not to be trusted.
    fn default() -> Self {
        let mut registers = [0; REGISTERS];
        registers[..7].copy_from_slice(&[0, 0, 0, 1, 1, 1, 0]);
        registers[0x0E..=STATUS].copy_from_slice(&[0x1C, OSCILLATOR_STOPPED | ENABLE_32_KHZ]);
        Ds3231 { registers, pointer: 0, pointed: false, ticked_at: 0, second: Some(SECOND) }
    }
}

impl Ds3231 {
    /// The time at `now`, and the seconds that have passed since the registers had it.
    fn time(&self, now: u64) -> Option<(DateTime, u64)> {
        let [second, minute, hour, day, month, year] =
            [0, 1, 2, 4, 5, 6].map(|at| self.registers[at]).map(|bcd| (bcd - 6 * (bcd >> 4)) as i8);
        let time =
            DateTime::new(2000 + i16::from(year), month, day, hour, minute, second, 0).ok()?;
        let passed = self.second.map_or(0, |second| now.saturating_sub(self.ticked_at) / second);
        Some((time + SignedDuration::from_secs(passed as i64), passed))
    }

    fn advance(&mut self, now: u64) {
        let (Some((before, _)), Some((time, passed))) = (self.time(0), self.time(now)) else {
            return;
        };
        let days = time.date().duration_since(before.date()).as_hours() / 24;
        self.store(time, (i64::from(self.registers[WEEKDAY]) + days + 6) % 7 + 1);
        self.ticked_at += passed * self.second.unwrap_or(0);
    }

    fn store(&mut self, time: DateTime, weekday: i64) {
        let fields = [
            time.second(),
            time.minute(),
            time.hour(),
            weekday as i8,
            time.day(),
            time.month(),
            (time.year() % 100) as i8,
        ];
        self.registers[..7]
            .copy_from_slice(&fields.map(|field| field as u8 + 6 * (field as u8 / 10)));
    }

    fn next(&mut self) -> usize {
        let place = self.pointer % REGISTERS;
        self.pointer = place + 1;
        place
    }
}

impl Target for Ds3231 {
    /// A read is of the time as it was at its start.
    fn select(&mut self, now: u64, address: u8) -> bool {
        if address == 0x68 {
            self.pointed = false;
            self.advance(now);
        }
        address == 0x68
    }

    fn write(&mut self, now: u64, byte: u8) -> Result<bool, Breach> {
        if !std::mem::replace(&mut self.pointed, true) {
            self.pointer = byte.into();
            return Ok(true);
        }
        match self.next() {
            0 => (self.registers[0], self.ticked_at) = (byte, now),
            2 if byte & 0x40 != 0 => {
                return Err("a DS3231 was put in 12-hour mode, which its model lacks");
            }
            STATUS => self.registers[STATUS] = (self.registers[STATUS] | ENABLE_32_KHZ) & byte,
            place @ ..=0x10 => self.registers[place] = byte,
            _ => {}
        }
        Ok(true)
    }

    fn read(&mut self) -> u8 {
        let place = self.next();
        self.registers[place]
    }
}

impl Device for Ds3231 {
    fn lose_power(&mut self) {}

    fn obey(&mut self, now: u64, words: &mut Words) -> Result<(), Error> {
        self.advance(now);
        let word = words.word();
        match &*word.to_ascii_uppercase() {
            "FLAT" => *self = Ds3231 { ticked_at: now, ..Ds3231::default() },
            // A real part would say that it had stopped. This one is faulty, and does not.
            "FROZEN" => self.second = None,
            rate @ ("GAINING" | "LOSING") => {
                let second =
                    if rate == "GAINING" { SECOND - SECOND / 5000 } else { SECOND + SECOND / 5000 };
                if self.second.replace(second).is_none() {
                    self.ticked_at = now;
                }
            }
            time => {
                let time = DateTime::strptime(FORM, time)
                    .ok()
                    .filter(|time| (2000..2100).contains(&time.year()));
                let remedy = "use a time such as 2027-03-01T09:00:00Z, or flat, frozen, gaining, losing, well, slow, stuck, held or shorted";
                let time =
                    time.ok_or_else(|| words.error(word, "is not a time or a state", remedy))?;
                *self = Ds3231 { ticked_at: now, ..Ds3231::default() };
                self.store(time, time.weekday().to_sunday_one_offset().into());
                self.registers[STATUS] = 0;
            }
        }
        Ok(())
    }

    fn show(&self, now: u64, directory: &Directory, readout: &mut Readout) {
        if directory.records::<Clock>().is_empty() {
            return;
        }
        let time = self.time(now).filter(|_| self.registers[STATUS] & OSCILLATOR_STOPPED == 0);
        let time = time
            .map_or("not set".into(), |(time, _)| time.strftime("%Y-%m-%d %H:%M:%S").to_string());
        readout.readings.push(("UTC".into(), time));
        readout.buttons.push(("Flat battery".into(), "clock flat".into()));
        let here = format!("usb time {}", jiff::Timestamp::now().strftime(FORM));
        readout.buttons.push(("Set to now".into(), here));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn write(clock: &mut Ds3231, now: u64, bytes: &[u8]) {
        assert!(
            clock.select(now, 0x68) && bytes.iter().all(|&byte| clock.write(now, byte) == Ok(true))
        );
    }

    fn read(clock: &mut Ds3231, now: u64, first: u8, count: usize) -> Vec<u8> {
        write(clock, now, &[first]);
        (0..count).map(|_| clock.read()).collect()
    }

    #[test]
    fn it_counts_in_bcd_from_the_write_of_its_seconds_and_through_a_leap_day() {
        let mut clock = Ds3231::default();
        write(&mut clock, SECOND / 2, &[0, 0x59, 0x59, 0x23, 7, 0x28, 0x02, 0x28]);
        assert_eq!(read(&mut clock, SECOND * 3 / 2 - 1, 0, 2), [0x59, 0x59]);
        assert_eq!(read(&mut clock, SECOND * 3 / 2, 0, 7), [0, 0, 0, 1, 0x29, 0x02, 0x28]);
        assert_eq!(
            read(&mut clock, SECOND * 86_412, 0x12, 8),
            [0, 0x10, 0, 0, 2, 0x01, 0x03, 0x28]
        );
    }

    #[test]
    fn it_says_that_it_has_stopped_until_that_is_cleared() {
        let mut clock = Ds3231::default();
        write(&mut clock, 0, &[0, 0, 0, 0x12]);
        assert_eq!(read(&mut clock, 0, 0x0E, 2), [0x1C, 0x88]);
        write(&mut clock, 0, &[0x0F, 0x00]);
        write(&mut clock, 0, &[0x0F, 0x88]);
        assert_eq!(read(&mut clock, 0, 0x0F, 1), [0x08]);
    }
}

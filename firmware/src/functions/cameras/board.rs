//! Keeps the PCA9685 set up, and gives it pulses.

use crate::{
    functions::device::Site,
    hardware::Registers,
    time::{Instant, Timer},
};

const ADDRESS: u8 = 0x40;
const MODE1: u8 = 0x00;
const LED0_ON_L: u8 = 0x06;
const ALL_LED_OFF_H: u8 = 0xFD;
const PRE_SCALE: u8 = 0xFE;
const AUTO_INCREMENT: u8 = 0x20;
const SLEEP: u8 = 0x10;
const FULL_OFF: u8 = 0x10;
const OSCILLATOR_MHZ: u32 = 25;
/// Its clocks in each of the 4096 counts of a period, for 50 Hz.
const DIVISOR: u32 = 122;
/// The prescaler can be written only in sleep, and that is clean only with every output off.
const SET_UP: [[u8; 2]; 4] = [
    [ALL_LED_OFF_H, FULL_OFF],
    [MODE1, AUTO_INCREMENT | SLEEP],
    [PRE_SCALE, DIVISOR as u8 - 1],
    [MODE1, AUTO_INCREMENT],
];
/// A board that has been without power answers as before, but is asleep. So its mode is read this often.
const CHECK_MS: u32 = 1000;

#[derive(Debug, Default)]
pub struct Board {
    /// The lines of [`SET_UP`] that it has been sent.
    set_up: u8,
    /// It has a transfer on the bus.
    waiting: bool,
    missing: bool,
    /// Runs until it is next checked, or tried again.
    rest: Timer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// It has no pulses.
    Blank,
    Busy,
    Ready,
}

impl Board {
    pub fn is_missing(&self) -> bool {
        self.missing
    }

    pub fn poll(&mut self, site: &mut Site<impl Registers>) -> State {
        if self.waiting {
            let Some(outcome) = site.bus.collect(ADDRESS) else { return State::Busy };
            let missing = outcome.is_err();
            if !matches!(outcome, Ok([] | [AUTO_INCREMENT])) {
                self.lose(site.now);
            }
            self.waiting = false;
            if core::mem::replace(&mut self.missing, missing) != missing {
                site.log.part(ADDRESS, missing);
            }
        }
        self.rest.expires(site.now);
        match SET_UP.get(usize::from(self.set_up)) {
            Some(line) => {
                self.waiting =
                    !self.rest.running() && site.bus.begin(site.registers, ADDRESS, line, 0);
                self.set_up += u8::from(self.waiting);
                State::Blank
            }
            None if self.rest.running() => State::Ready,
            None => {
                self.waiting = site.bus.begin(site.registers, ADDRESS, &[MODE1], 1);
                if self.waiting {
                    self.rest = Timer::until(site.now + CHECK_MS);
                }
                State::Busy
            }
        }
    }

    /// Sets a channel's pulse, when the board is ready. False if another device has the bus.
    pub fn pulse(
        &mut self,
        site: &mut Site<impl Registers>,
        channel: u8,
        microseconds: u32,
    ) -> bool {
        let counts = (microseconds * OSCILLATOR_MHZ + DIVISOR / 2) / DIVISOR;
        let [low, high] = (counts.min(4095) as u16).to_le_bytes();
        let bytes = [LED0_ON_L + 4 * (channel & 15), 0, 0, low, high];
        self.waiting = site.bus.begin(site.registers, ADDRESS, &bytes, 0);
        self.waiting
    }

    /// The first try to set it up again comes at once, since it may hold half of a new pulse.
    fn lose(&mut self, now: Instant) {
        let rest = if self.missing { Timer::until(now + CHECK_MS) } else { Timer::STOPPED };
        (self.set_up, self.rest) = (0, rest);
    }
}

//! Works the VCR: a queue of infra-red commands, and the start-up sequence.
//!
//! Nothing here blocks. While a command is going out, [`Vcr::poll`] fills the gateware's queue and
//! says how long that will last. A caller that is later stretches a space or breaks a mark, and the
//! VCR may miss that frame.

use hilltop_map::directory::Directory;
pub use hilltop_map::infrared::Command;
use hilltop_map::infrared::{Key, Press, Pulse, QUEUE, Remote};

use crate::hardware::Registers;
use crate::infrared::{self, Fed};
use crate::time::Instant;

/// Commands that can wait their turn.
pub const WAITING: usize = 8;

/// Why a command was not queued.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// The station has no remote, or its remote has no such key.
    NoKey,
    /// [`WAITING`] commands are there already.
    Full,
}

impl Refusal {
    /// What to say on the serial port.
    pub const fn reason(self) -> &'static str {
        match self {
            Refusal::NoKey => "the remote has no such key",
            Refusal::Full => "too many commands are waiting",
        }
    }
}

#[derive(Clone, Copy, Debug)]
enum Phase {
    Idle,
    /// Start-up has the mains off.
    Off {
        until: Instant,
    },
    Pause {
        until: Instant,
    },
    Sending {
        rest: Press,
        pause_ms: u16,
    },
}

/// The VCR, as far as it is known: its own state cannot be read.
#[derive(Debug)]
pub struct Vcr<'a> {
    remote: &'a Remote,
    pulses: &'a [Pulse],
    /// Oldest first, and then the free places.
    waiting: [Option<Command>; WAITING],
    phase: Phase,
    toggle: bool,
    power: bool,
}

const _: () = assert!(size_of::<Vcr>() <= 48);

impl<'a> Vcr<'a> {
    /// Idle, with the mains on.
    pub fn new(directory: &Directory<'a>) -> Self {
        Vcr {
            remote: directory.records().first().unwrap_or(&Remote::DEFAULT),
            pulses: directory.records(),
            waiting: [None; WAITING],
            phase: Phase::Idle,
            toggle: false,
            power: true,
        }
    }

    /// Whether the remote has a key for `command`.
    pub fn has(&self, command: Command) -> bool {
        self.key(command).is_present()
    }

    /// Sends `command` after all that is under way or waiting.
    pub fn queue(&mut self, command: Command) -> Result<(), Refusal> {
        if !self.has(command) {
            return Err(Refusal::NoKey);
        }
        let free = self.waiting.iter_mut().find(|place| place.is_none());
        *free.ok_or(Refusal::Full)? = Some(command);
        Ok(())
    }

    /// Drops every command and brings the VCR to a known state: mains off, mains on, standby, one
    /// channel down if `channel_step`, and rewind. Keys that the remote lacks are left out.
    pub fn start_up(&mut self, now: Instant, channel_step: bool) {
        self.set_power(false);
        self.phase = Phase::Off { until: now + self.remote.off_ms.into() };
        for command in [Command::Standby, Command::ChannelDown, Command::Rewind] {
            if channel_step || command != Command::ChannelDown {
                self.queue(command).ok();
            }
        }
    }

    /// Drops every command, start-up too, and switches the mains.
    pub fn set_power(&mut self, on: bool) {
        self.waiting = [None; WAITING];
        self.phase = Phase::Idle;
        self.power = on;
    }

    /// Whether the mains switch should be on.
    pub fn power(&self) -> bool {
        self.power
    }

    /// Whether start-up, a command or the pause after one is under way or waiting.
    pub fn busy(&self) -> bool {
        !matches!((self.phase, self.waiting), (Phase::Idle, [None, ..]))
    }

    /// Whether a poll would do anything.
    #[inline]
    pub(crate) fn is_due(&self, now: Instant) -> bool {
        match self.phase {
            Phase::Off { until } | Phase::Pause { until } => now.reached(until),
            _ => self.busy(),
        }
    }

    /// Whether a command is going out, and would be spoilt by a stall.
    pub(crate) fn is_sending(&self) -> bool {
        matches!(self.phase, Phase::Sending { .. })
    }

    /// Does what is due. In the middle of a command, gives the microseconds within which it must
    /// be called again: about 10,000 or more for the usual protocols.
    #[must_use = "a command is spoilt unless `poll` is called again in time"]
    pub fn poll(&mut self, now: Instant, registers: &impl Registers) -> Option<u32> {
        self.poll_if(now, registers, true)
    }

    /// Whether a command is waiting for nothing but the LED.
    pub(crate) fn is_ready(&self) -> bool {
        matches!((self.phase, self.waiting), (Phase::Idle, [Some(_), ..]))
    }

    /// As [`poll`](Self::poll), for a VCR that shares the LED, and `may_begin` a command or not.
    pub(crate) fn poll_if(
        &mut self,
        now: Instant,
        registers: &impl Registers,
        may_begin: bool,
    ) -> Option<u32> {
        match self.phase {
            Phase::Off { until } if now.reached(until) => {
                self.power = true;
                self.phase = Phase::Pause { until: now + self.remote.boot_ms.into() };
            }
            Phase::Pause { until } if now.reached(until) => self.phase = Phase::Idle,
            _ => {}
        }
        if let (Phase::Idle, [Some(command), ..]) = (self.phase, self.waiting)
            && may_begin
            && !infrared::is_busy(registers)
        {
            self.begin(command, registers);
        }
        let Phase::Sending { rest, pause_ms } = &mut self.phase else {
            return None;
        };
        match infrared::feed(registers, self.pulses, rest) {
            Fed::Full => return Some(queued_us(self.pulses, rest.start)),
            Fed::Draining => {}
            // One more, because `now` may be nearly a millisecond old.
            Fed::Ended => self.phase = Phase::Pause { until: now + (u32::from(*pause_ms) + 1) },
        }
        None
    }

    fn key(&self, command: Command) -> &'a Key {
        self.remote.keys.get(command as usize).unwrap_or(&Key::ABSENT)
    }

    fn begin(&mut self, command: Command, registers: &impl Registers) {
        self.waiting = core::array::from_fn(|place| self.waiting.get(place + 1).copied().flatten());
        let key = self.key(command);
        let rest = infrared::press(registers, key, &mut self.toggle);
        self.phase = Phase::Sending { rest, pause_ms: key.pause_ms };
    }
}

/// How long a full queue is sure to last, given the first pulse that is not in it. Its oldest may
/// be about to end, and so counts for nothing.
fn queued_us(pulses: &[Pulse], next: u16) -> u32 {
    let written = pulses.get(..next.into()).unwrap_or(&[]);
    written.iter().rev().take(QUEUE - 1).map(|pulse| pulse.microseconds()).sum()
}

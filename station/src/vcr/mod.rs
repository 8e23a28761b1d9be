//! Finds the VCR's commands among a remote's keys, and turns them into pulses for the flash.

pub mod choice;
mod names;

use std::path::PathBuf;

use hilltop_map::infrared::{self, Command, Press, Pulse, UNIT_US};

use self::choice::Found;
use crate::Error;
use crate::error::Fault;
use crate::lirc::{self, Signal};
use crate::text::Text;

/// The VCR's part of a station.
#[derive(Clone, Debug)]
pub struct Vcr {
    /// The remote's file.
    pub remote: Option<PathBuf>,
    pub settings: infrared::Remote,
    pub pulses: Vec<Pulse>,
    /// For each command, the name of its key in the remote's file.
    pub key_names: [Option<String>; Command::ALL.len()],
    /// The same with its remote's name, as the keeper would choose it.
    pub titles: [Option<String>; Command::ALL.len()],
    pub warnings: Vec<String>,
}

impl Default for Vcr {
    fn default() -> Self {
        Vcr {
            remote: None,
            settings: infrared::Remote::DEFAULT,
            pulses: Vec::new(),
            key_names: Default::default(),
            titles: Default::default(),
            warnings: Vec::new(),
        }
    }
}

impl Found<'_> {
    /// Adds to `pulses` this key of the remote's file, `text`, with at least `pause_ms` after it.
    pub fn store(
        &self,
        pulses: &mut Vec<Pulse>,
        text: &Text,
        repeats: u64,
        pause_ms: u16,
    ) -> Result<infrared::Key, Error> {
        let Found { remote, key, .. } = *self;
        remote.check_encoding(text)?;
        let press = |toggle| {
            lirc::press(remote, key, toggle, repeats).map_err(|Fault { cause, remedy }| {
                text.error(text.span_of(key.name), format!("`{}` {cause}", key.name), remedy)
            })
        };
        let (clear, set) = (press(false)?, press(true)?);
        let first = store(pulses, &clear);
        let gap_ms = clear.gap.max(set.gap).div_ceil(1000);
        Ok(infrared::Key {
            presses: [first, if set.times == clear.times { first } else { store(pulses, &set) }],
            carrier: infrared::carrier(remote.carrier_hz(text)?),
            pause_ms: pause_ms.max(gap_ms.try_into().unwrap_or(u16::MAX)),
        })
    }
}

/// Places beyond 16 bits are never used, since far fewer pulses overflow the directory.
fn store(pulses: &mut Vec<Pulse>, signal: &Signal) -> Press {
    let start = pulses.len() as u16;
    // A space leads, so that the queue is full before the first mark, however cold the cache.
    pulses.push(Pulse::new(false, Pulse::LONGEST));
    for (index, &time) in signal.times.iter().enumerate() {
        let units = (time as u32 + UNIT_US / 2) / UNIT_US;
        // Equal parts keep the queue's reserve of time as long as it can be.
        let parts = units.div_ceil(Pulse::LONGEST);
        pulses.extend((0..parts).map(|part| Pulse::new(index % 2 == 0, (units + part) / parts)));
    }
    Press { start, end: pulses.len() as u16 }
}

//! Feeds the press of a key to the gateware's infra-red queue.

use hilltop_map::infrared::{IR_BUSY, IR_CARRIER, IR_FULL, IR_PULSE, Key, Press, Pulse};

use crate::hardware::Registers;

/// How far a press has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fed {
    /// There is more of it than the queue has room for.
    Full,
    /// The last of it is in the queue.
    Draining,
    Ended,
}

/// Whether the queue has pulses.
#[inline]
pub fn is_busy(registers: &impl Registers) -> bool {
    registers.read(IR_PULSE) & IR_BUSY != 0
}

/// Sets a key's carrier, turns its remote's `toggle` over, and gives the pulses to feed.
pub fn press(registers: &impl Registers, key: &Key, toggle: &mut bool) -> Press {
    let press = key.presses[usize::from(*toggle)];
    *toggle ^= key.presses[0] != key.presses[1];
    registers.write(IR_CARRIER, key.carrier);
    press
}

/// Fills the queue from the `rest` of a press, which is a range of `pulses`.
#[inline(never)]
pub fn feed(registers: &impl Registers, pulses: &[Pulse], rest: &mut Press) -> Fed {
    for pulse in pulses.get(usize::from(rest.start)..usize::from(rest.end)).unwrap_or(&[]) {
        if registers.read(IR_PULSE) & IR_FULL != 0 {
            return Fed::Full;
        }
        registers.write(IR_PULSE, pulse.0);
        rest.start += 1;
    }
    if is_busy(registers) { Fed::Draining } else { Fed::Ended }
}

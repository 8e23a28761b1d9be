//! Inputs on PCF8574 expanders: receivers' locks, and contacts that have names.

use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout};

use crate::{directory::Text, hours::NAME_LENGTH, repeater::NONE};

/// The most expanders that a station has.
pub const EXPANDERS: usize = 4;
/// The most inputs that have names.
pub const INPUTS: usize = 16;
/// The most pins in one input.
pub const PINS: usize = 3;
/// The most characters in the word for a state.
pub const WORD_LENGTH: usize = 6;

/// Pins of one expander, which together give a position from 0 up.
///
/// The expanders' levels are taken as one word, with the first expander's in its lowest byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq, FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
pub struct Pins {
    /// Each one's bit of that word, least significant first, and then [`NONE`].
    pub bits: [u8; PINS],
    /// 1 if a low level counts as a one.
    pub active_low: u8,
}

impl Pins {
    /// No pins at all.
    pub const NONE: Pins = Pins { bits: [NONE; PINS], active_low: 0 };

    /// The bit of each pin that it has.
    pub fn each(&self) -> impl Iterator<Item = u8> {
        self.bits.into_iter().take_while(|&bit| bit < 8 * EXPANDERS as u8)
    }

    /// Its bits of the word.
    #[inline(never)]
    pub fn mask(&self) -> u32 {
        self.each().fold(0, |mask, bit| mask | 1 << bit)
    }

    /// The position that these levels give.
    #[inline(never)]
    pub fn position(&self, levels: u32) -> u8 {
        let ones = if self.active_low == 0 { levels } else { !levels };
        self.each().zip(0..).map(|(bit, place)| ((ones >> bit) as u8 & 1) << place).sum()
    }
}

/// The expanders, and the locks that come from them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
pub struct Expanders {
    /// Each one's address, and then [`NONE`].
    pub addresses: [u8; EXPANDERS],
    /// The pin of each [`Source`](crate::wiring::Source), if it has one. The source is present only
    /// while that is active, and its bits of the sync status are set too.
    pub locks: [Pins; 7],
}

/// A contact, or a selector of several.
#[derive(Clone, Copy, Debug, PartialEq, Eq, FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
pub struct Input {
    /// Where it is wired.
    pub pins: Pins,
    /// A set bit for each position that holds the transmitter off.
    pub holds: u8,
    /// Its expander's address.
    pub address: u8,
    /// In lower case.
    pub name: Text<NAME_LENGTH>,
    /// What each position is called.
    pub words: [Text<WORD_LENGTH>; 1 << PINS],
    /// The command that each gives, which may be none.
    pub commands: [Text<24>; 1 << PINS],
}

impl Input {
    /// Whether it has more than one pin.
    pub fn is_selector(&self) -> bool {
        self.pins.bits[1] != NONE
    }

    /// The word for a position.
    pub fn word(&self, position: u8) -> &[u8] {
        self.words[usize::from(position) % self.words.len()].as_bytes()
    }
}

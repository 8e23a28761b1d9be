//! A bought video switch, in AVMUX's place or beside it, and a quad unit.

use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout};

use crate::{
    infrared::{Key, Pulse},
    repeater::NONE,
    wiring::Source,
};

/// What a switch can be set to: each [`Source`], and then no picture.
pub const CHOICES: usize = Source::ALL.len() + 1;
/// In a source's [`locks`](crate::repeater::Behaviour::locks): the switch does not have it. The sync
/// status never has this bit.
pub const NOT_FITTED: u8 = 0x80;

/// The number of a choice.
pub fn choice(source: Option<Source>) -> u8 {
    source.map_or(Source::ALL.len() as u8, |source| source as u8)
}

/// A switch that is worked by infra-red. Its keys are [`SwitchKey`]s.
#[derive(Clone, Copy, Debug, PartialEq, Eq, FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
pub struct InfraredSwitch {
    /// The choice is sent again after this long, unless this is 0.
    pub refresh_ms: u32,
}

/// One of the keys that make a choice. They are sent in the order of their records.
#[derive(Clone, Copy, Debug, PartialEq, Eq, FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
pub struct SwitchKey {
    /// Its presses are ranges of the [`SwitchPulse`] section.
    pub key: Key,
    /// The number of its [`choice`].
    pub choice: u8,
    /// Zero.
    pub reserved: u8,
}

/// A pulse of one of those.
#[derive(Clone, Copy, Debug, PartialEq, Eq, FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(transparent)]
pub struct SwitchPulse(pub Pulse);

/// A switch that is worked by relays.
#[derive(Clone, Copy, Debug, PartialEq, Eq, FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
pub struct RelaySwitch {
    /// A set bit for each relay that any choice closes.
    pub all: u16,
    /// Those that each choice closes. The rest are then open.
    pub closed: [u16; CHOICES],
}

/// An FMS6501A crosspoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
pub struct Matrix {
    /// On the I2C bus.
    pub address: u8,
    /// Its input, 1 to 12, for each choice, or 0 for none.
    pub inputs: [u8; CHOICES],
    /// Its output, 1 to 9, or 0 for none, for each [`Output`](crate::wiring::Output) but the last.
    pub outputs: [u8; 3],
    /// Decibels above 6, up to 3.
    pub gain: u8,
    /// The bit that every input has in the clamp registers.
    pub clamp: u8,
}

/// A unit that shows several sources at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
pub struct Quad {
    /// The number of the [`Source`] that its picture comes in as.
    pub input: u8,
    /// A set bit for each source that it shows.
    pub sources: u8,
    /// 1 to transmit it when two or more of those are present.
    pub automatic: u8,
}

impl Quad {
    /// A station with no such unit.
    pub const NONE: Quad = Quad { input: NONE, sources: 0, automatic: 0 };

    /// The source that its picture comes in as.
    pub fn source(&self) -> Option<Source> {
        Source::ALL.get(usize::from(self.input)).copied()
    }
}

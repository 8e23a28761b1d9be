//! The chip's ports as plain bytes, which either gateware engine can fill.

use hilltop_hdl::Chip;
use rust_hdl::prelude::*;
use zerocopy::{Immutable, IntoBytes};

/// A port's value, which is never wider than a byte.
trait Byte: Synth {
    fn from_byte(byte: u8) -> Self;
    fn to_byte(self) -> u8;
}

impl Byte for Bit {
    fn from_byte(byte: u8) -> Self {
        byte != 0
    }

    fn to_byte(self) -> u8 {
        self.into()
    }
}

impl<const N: usize> Byte for Bits<N> {
    fn from_byte(byte: u8) -> Self {
        bits(byte.into())
    }

    fn to_byte(self) -> u8 {
        self.index() as u8
    }
}

/// A struct with a byte for each named port of [`Chip`], in order.
macro_rules! ports {
    ($(#[$doc:meta])* $name:ident { $($port:ident)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, IntoBytes, Immutable)]
        #[repr(C)]
        pub struct $name {
            $(pub $port: u8),*
        }

        impl $name {
            /// Each port's name and width.
            pub fn ports(chip: &Chip) -> Vec<(&'static str, usize)> {
                vec![$((stringify!($port), chip.$port.val().bits())),*]
            }
        }
    };
}

macro_rules! inputs {
    ($($port:ident)*) => {
        ports! {
            /// The inputs.
            Inputs { $($port)* }
        }

        impl Inputs {
            pub fn drive(&self, chip: &mut Chip) {
                $(chip.$port.next = Byte::from_byte(self.$port);)*
            }
        }
    };
}

macro_rules! outputs {
    ($(#[$doc:meta] $name:ident { $($port:ident)* })*) => {$(
        ports! {
            #[$doc]
            $name { $($port)* }
        }

        impl $name {
            pub fn of(chip: &Chip) -> Self {
                $name { $($port: chip.$port.val().to_byte()),* }
            }
        }
    )*};
}

/// The plain pins, with the chip's side of the others and its ports that have no pin.
macro_rules! all_ports {
    (
        inputs { $($input:ident [$($ball:ident)+] $input_purpose:tt;)* }
        quick { $($quick:ident $quick_balls:tt $quick_purpose:tt;)* }
        slow { $($slow:ident $slow_balls:tt $slow_purpose:tt;)* }
    ) => {
        inputs! { flash_in bus_in i2c_in $($input)* }

        impl Inputs {
            /// With nothing driving them, they are pulled up.
            pub fn resting() -> Inputs {
                Inputs { $($input: u8::MAX >> (8 - [$(stringify!($ball)),+].len()),)* ..Inputs::default() }
            }
        }

        outputs! {
            /// The outputs that are looked at in every clock.
            Fast { flash_pulse flash_out flash_drive dac trace trace_value fetch_low fetch_high $($quick)* }
            /// The outputs that are looked at when one of them changes.
            Slow { bus_out i2c_pull restart restart_cause tripped page ir_envelope $($slow)* }
        }
    };
}
hilltop_map::plain_pins!(all_ports);

/// All the outputs.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Outputs {
    pub fast: Fast,
    pub slow: Slow,
}

/// The gateware, in one simulator or another.
pub trait Gateware {
    /// Applies `inputs`, raises the clock, and gives the outputs of the clock that this begins.
    fn clock(&mut self, inputs: &Inputs, outputs: &mut Outputs);
    /// Starts again as the FPGA does when it is configured.
    fn configure(&mut self);
}

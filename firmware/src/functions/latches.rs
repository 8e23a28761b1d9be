//! The relays, the antenna, the weather satellite, the run LED, and the port bus itself. The
//! gateware holds their state.

use hilltop_map::{
    ports::{self, LED_GREEN, LED_RED},
    registers::{LATCHES, RELAYS},
};

use crate::{
    hardware::Registers,
    language::{Command, Help, Parsed, Right, Words},
    out::Out,
    ports::Ports,
};

pub const HELP: Help = &[
    ("relay N on|off", "switch relay 0 to 15, or the one with that name"),
    ("antenna N|omni", "set the antenna latch, 0 to 15"),
    ("wxsat N", "set the weather satellite latch, 0 to 15"),
    ("led off|green|red", "set the run LED"),
    ("port ADDRESS [DATA]", "read or write the port bus, in decimal"),
];

pub fn parse<'a>(verb: &[u8], words: &mut Words<'a>) -> Parsed<Command<'a>> {
    Ok(Some(match verb {
        b"relay" => Command::Relay(words.byte(0, 15)?, words.switch()?),
        b"antenna" if words.take("omni") => Command::Antenna(None),
        b"antenna" => Command::Antenna(Some(words.byte(0, 15)?)),
        b"wxsat" => Command::Wxsat(words.byte(0, 15)?),
        b"led" => Command::Led(match &*words.keyword() {
            b"off" => 0,
            b"green" => LED_GREEN,
            b"red" => LED_RED,
            _ => return Err("expected off, green or red"),
        }),
        b"port" => {
            let address = words.byte(0, 31)?;
            Command::Port(address, if words.is_empty() { None } else { Some(words.byte(0, 15)?) })
        }
        _ => return Ok(None),
    }))
}

pub fn right(command: &Command) -> Option<Right> {
    match command {
        Command::Relay(..) | Command::Antenna(_) | Command::Wxsat(_) => Some(Right::Viewer),
        Command::Led(_) | Command::Port(..) => Some(Right::Serial),
        _ => None,
    }
}

pub fn obey(ports: &Ports<impl Registers>, command: Command) {
    match command {
        Command::Relay(relay, on) => ports.relay(relay, on),
        Command::Antenna(antenna) => {
            ports.write(ports::ANTENNA, antenna.unwrap_or(ports.wiring.omni))
        }
        Command::Wxsat(channel) => ports.write(ports::WXSAT, channel),
        Command::Led(colour) => ports.panel(LED_GREEN | LED_RED, colour),
        Command::Port(address, Some(data)) => ports.write(address, data),
        _ => {}
    }
}

pub fn answer_port(ports: &Ports<impl Registers>, address: u8, out: &mut dyn Out) {
    out.key("data").number(ports.read(address));
}

pub fn status(registers: &impl Registers, out: &mut dyn Out) {
    let latches = registers.read(LATCHES);
    out.key("antenna").number(LATCHES::ANTENNA.of(latches));
    out.key("wxsat").number(LATCHES::WXSAT.of(latches));
    out.key("relays").number(registers.read(RELAYS));
}

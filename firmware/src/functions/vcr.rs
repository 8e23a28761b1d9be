//! The VCR, as commands to its [driver](crate::vcr), and its mains switch.

use hilltop_map::{
    infrared,
    ports::{LINK_VCR, VCR_POWER},
};

use crate::{
    hardware::Registers,
    language::{self, Command, Help, Parsed, Refusal, Right, Words},
    out::Out,
    ports::Ports,
    time::Instant,
    vcr::{self, Vcr},
};

pub const HELP: Help = &[
    ("vcr KEY", "send play, record, stop, rewind, channel_up, channel_down or standby"),
    ("vcr start", "run the start-up sequence"),
    ("vcr power on|off", "switch the mains"),
];

pub fn parse<'a>(verb: &[u8], words: &mut Words<'a>) -> Parsed<Command<'a>> {
    (verb == b"vcr").then(|| order(words).map(Command::Vcr)).transpose()
}

#[inline(never)]
fn order(words: &mut Words) -> Result<language::Vcr, Refusal> {
    Ok(if words.take("start") {
        language::Vcr::Start
    } else if words.take("power") {
        language::Vcr::Power(words.switch()?)
    } else {
        language::Vcr::Key(infrared::Command::named(words.word()).ok_or("no such key; try help")?)
    })
}

pub fn right(command: &Command) -> Option<Right> {
    matches!(command, Command::Vcr(_)).then_some(Right::Viewer)
}

#[inline(never)]
pub fn obey(
    vcr: &mut Vcr,
    ports: &Ports<impl Registers>,
    now: Instant,
    links: u8,
    command: language::Vcr,
) -> Result<(), Refusal> {
    match command {
        language::Vcr::Key(key) => vcr.queue(key).map_err(vcr::Refusal::reason)?,
        language::Vcr::Start => vcr.start_up(now, links & LINK_VCR != 0),
        language::Vcr::Power(on) => vcr.set_power(on),
    }
    switch_mains(vcr, ports);
    Ok(())
}

/// Takes the mains to be as a fault left it.
pub fn resume(vcr: &mut Vcr, ports: &Ports<impl Registers>) {
    vcr.set_power(ports.panel_latch() & VCR_POWER != 0);
}

/// Keeps the infra-red queue full, and the mains switch as the driver wants it.
#[inline(never)]
pub fn poll(vcr: &mut Vcr, ports: &Ports<impl Registers>, now: Instant, has_led: bool) {
    // The gateware's queue outlasts a round of the main loop.
    _ = vcr.poll_if(now, ports.registers, has_led);
    switch_mains(vcr, ports);
}

pub fn status(vcr: &Vcr, out: &mut dyn Out) {
    out.key("vcr").switch(vcr.power());
}

#[inline]
fn switch_mains(vcr: &Vcr, ports: &Ports<impl Registers>) {
    let wanted = if vcr.power() { VCR_POWER } else { 0 };
    if ports.panel_latch() & VCR_POWER != wanted {
        ports.panel(VCR_POWER, wanted);
    }
}

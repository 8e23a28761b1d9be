//! The status page.

use hilltop_map::{
    directory::Identity,
    registers::{Cause, LATCHES, RELAYS},
    text::{COLUMNS, INK, INVERSE, PAPER, ROWS},
    wiring::Source,
};

use crate::{
    colours::{BLUE, CYAN, GREEN, RED, WHITE, YELLOW},
    functions::scanner::Scanner,
    hardware::Registers,
    log::Retained,
    out::Out,
    settings::Settings,
};

const FIRST_SOURCE: usize = 5;
const SOURCES: [(Source, &str); 6] = [
    (Source::Rx, "Receiver"),
    (Source::Ext1, "External 1"),
    (Source::Ext2, "External 2"),
    (Source::Ext3, "External 3"),
    (Source::Ext4, "External 4"),
    (Source::Computer, "Computer"),
];
const AFTER_SOURCES: usize = FIRST_SOURCE + SOURCES.len();

/// What it shows, beside the latches.
pub struct Facts<'f> {
    pub settings: &'f Settings<'f>,
    pub personality: u8,
    pub scanner: &'f Scanner<'f>,
    pub retained: &'f Retained,
    pub transmitter_on: bool,
    pub cause: Cause,
}

#[inline(never)]
pub fn draw(registers: &impl Registers, facts: &Facts, row: usize, out: &mut dyn Out) {
    let Facts { settings, personality, scanner, retained, .. } = *facts;
    let (latches, uptime) = (registers.read(LATCHES), retained.uptime);
    let antenna = LATCHES::ANTENNA.of(latches);
    match row {
        1 if settings.damage.is_some() => {
            _ = out.bytes(&[PAPER + RED]).text("The station data is damaged")
        }
        1 => {
            let identity = settings.of::<Identity>(personality);
            out.bytes(&[PAPER + BLUE, INK + YELLOW]).bytes(settings.callsign(personality));
            out.bytes(&[INK + WHITE]).text("status  ");
            out.bytes(identity.map_or(&[], |identity| identity.locator.as_bytes()));
        }
        0 | 2 => out.byte(PAPER + if settings.damage.is_some() { RED } else { BLUE }),
        FIRST_SOURCE..AFTER_SOURCES => {
            let (source, label) = SOURCES[row - FIRST_SOURCE];
            let (colour, state) = match scanner.watched_alone() {
                _ if scanner.sees(source) => (GREEN, "picture"),
                Some(watched) if watched != source => (WHITE, "not watched"),
                _ => (WHITE, "no signal"),
            };
            labelled(out, label, colour).text(state);
        }
        13 if antenna == settings.wiring.omni.into() => {
            _ = labelled(out, "Antenna", WHITE).text("omni")
        }
        13 => _ = labelled(out, "Antenna", WHITE).number(antenna),
        14 => _ = labelled(out, "Satellite", WHITE).number(LATCHES::WXSAT.of(latches)),
        15 => {
            labelled(out, "Relays", WHITE);
            let closed = registers.read(RELAYS);
            for (relay, digit) in b"0123456789ABCDEF".iter().enumerate() {
                out.byte(if closed >> relay & 1 == 1 { digit | INVERSE } else { *digit });
            }
        }
        16 => _ = labelled(out, "Transmitter", WHITE).switch(facts.transmitter_on),
        19 => {
            labelled(out, "Up", WHITE).number(uptime / 86_400).text("d ");
            out.digits(uptime / 3600 % 24, 10, 2).text(":").digits(uptime / 60 % 60, 10, 2);
            out.text(":").digits(uptime % 60, 10, 2);
        }
        20 => _ = labelled(out, "Overs", WHITE).number(retained.overs),
        21 => _ = labelled(out, "Last restart", WHITE).text(facts.cause.name()),
        ROWS => return,
        _ => {}
    }
    out.bytes(&[b' '; COLUMNS]);
}

fn labelled<'o>(out: &'o mut dyn Out, label: &str, colour: u8) -> &'o mut dyn Out {
    out.bytes(&[b' ', INK + CYAN])
        .text(label)
        .bytes(&[b' '; 14][label.len()..])
        .bytes(&[INK + colour])
}

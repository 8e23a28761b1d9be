//! The firmware's account of itself, and its restarts.

use hilltop_map::{
    inputs::Input,
    registers::{Cause, FAULT_HIGH, FAULT_LOW, PAGE, RESTART},
};
use zerocopy::FromZeros;

use crate::{
    hardware::{Hardware, Registers},
    language::{Command, Help, Parsed, Right, Words},
    log::{Fault, Note, Retained},
    out::Out,
    settings::Settings,
};

pub const HELP: Help = &[
    ("help", "list the commands"),
    ("status", "the state of everything, as name=value words"),
    ("log", "recent events, oldest first, with the time or else the uptime in seconds"),
    ("counters", "uptime, overs, restarts by cause, and stack use"),
    ("restart", "restart, and set everything up afresh"),
];

pub fn parse<'a>(verb: &[u8], _: &mut Words<'a>) -> Parsed<Command<'a>> {
    Ok(Some(match verb {
        b"help" | b"?" => Command::Help,
        b"status" => Command::Status,
        b"log" => Command::Log,
        b"counters" => Command::Counters,
        b"restart" => Command::Restart,
        _ => return Ok(None),
    }))
}

pub fn right(command: &Command) -> Option<Right> {
    match command {
        Command::Help | Command::Status | Command::Log | Command::Counters => Some(Right::Question),
        Command::Restart => Some(Right::Viewer),
        _ => None,
    }
}

#[derive(Debug)]
pub struct System {
    /// Of the last restart.
    cause: Cause,
    /// A restart has been asked for, and waits for a lull.
    restarting: bool,
    /// A viewer has had a restart, and the serial ports have not been told.
    unannounced: bool,
}

impl System {
    /// Logs the restart. The retained RAM holds nothing after power-on, so it is emptied.
    #[inline(never)]
    pub fn new(registers: &impl Registers, retained: &mut Retained) -> System {
        let cause = Cause::from_register(registers.read(RESTART));
        if cause == Cause::PowerOn {
            retained.zero();
        }
        retained.set_time(None);
        let [high, low] = [FAULT_HIGH, FAULT_LOW].map(|half| u32::from(registers.read(half)));
        retained.note(Note::Restart(cause, high << 16 | low));
        System { cause, restarting: false, unannounced: false }
    }

    pub fn cause(&self) -> Cause {
        self.cause
    }

    pub fn ask_for_restart(&mut self) {
        self.restarting = true;
    }

    pub fn is_restarting(&self) -> bool {
        self.restarting
    }

    pub fn restart_for_viewer(&mut self, retained: &mut Retained) {
        retained.note_viewers_restart();
        (self.cause, self.unannounced) = (Cause::Command, true);
    }

    /// True once, after a viewer's restart.
    pub fn take_viewers_restart(&mut self) -> bool {
        core::mem::take(&mut self.unannounced)
    }

    pub fn status(
        &self,
        registers: &impl Registers,
        settings: &Settings,
        retained: &Retained,
        out: &mut dyn Out,
    ) {
        out.key("uptime").number(retained.uptime).key("restart").text(self.cause.name());
        let bad_page = settings.damage.is_none() && PAGE::DAMAGED.is_set(registers.read(PAGE));
        out.key("station").text(if bad_page { "bad-page" } else { settings.state() });
    }
}

/// Writes the word that ends `status` while a fault stands.
pub fn fault(retained: &Retained, out: &mut dyn Out) {
    if let Some(fault) = Fault::ALL.into_iter().find(|&fault| retained.has_fault(fault)) {
        out.key("fault").text(fault.name());
    }
}

/// Writes the words that follow `counters`' `ok`.
#[inline(never)]
pub fn counters(hardware: &impl Hardware, retained: &Retained, out: &mut dyn Out) {
    out.key("uptime").number(retained.uptime);
    out.key("overs").number(retained.overs).key("idents").number(retained.idents);
    for (cause, &count) in (0..).zip(&retained.restarts).skip(1) {
        out.key(Cause::from_register(cause).name()).number(count);
    }
    let (used, room) = hardware.stack();
    out.key("stack").number(used).key("stack-room").number(room);
}

/// Writes the first entry of the log from `place` on, and moves past it. False if there is none.
pub fn list_log(retained: &Retained, inputs: &[Input], place: &mut u32, out: &mut dyn Out) -> bool {
    let held = retained.held();
    let Some(number) = ((*place).max(held.start)..held.end).next() else { return false };
    retained.describe(number, inputs, out.text(" "));
    *place = number + 1;
    true
}

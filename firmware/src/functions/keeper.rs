//! The keeper's one-time codes, as the repeater and the serial ports meet them.

use hilltop_map::{directory::Directory, repeater::Secret};

use crate::{
    hardware::Hardware,
    keeper::{self, Gate, Verdict},
    language::{Command, Help, NOT_STORED, Parsed, Refusal, Right, Words},
    out::Out,
    records::{Records, Values},
    time::Instant,
};

pub const HELP: Help =
    &[("keeper [COUNTER]", "read the one-time code counter, or move it on and end a lock-out")];

pub fn parse<'a>(verb: &[u8], words: &mut Words<'a>) -> Parsed<Command<'a>> {
    Ok(Some(match verb {
        b"keeper" if words.is_empty() => Command::Keeper(None),
        b"keeper" => Command::Keeper(Some(words.number(0..=999_999_999)? as u32)),
        _ => return Ok(None),
    }))
}

pub fn right(command: &Command) -> Option<Right> {
    match command {
        Command::Keeper(None) => Some(Right::Question),
        Command::Keeper(Some(_)) => Some(Right::Serial),
        _ => None,
    }
}

#[derive(Debug)]
pub struct Keeper<'a> {
    secret: Option<&'a Secret>,
    gate: Gate,
}

impl<'a> Keeper<'a> {
    pub fn new(directory: &Directory<'a>, records: &Records) -> Self {
        Keeper { secret: directory.records().first(), gate: Gate::new(Instant(0), records) }
    }

    pub fn judge(
        &mut self,
        hardware: &impl Hardware,
        records: &mut Records,
        now: Instant,
        digits: &[u8],
    ) -> Verdict {
        self.secret.map_or(Verdict::Refused, |secret| {
            self.gate.judge(hardware, records, secret, now, digits)
        })
    }

    pub fn spend(&self, hardware: &impl Hardware, records: &mut Records, digits: &[u8]) {
        if let Some(secret) = self.secret {
            keeper::spend(hardware, records, secret, digits);
        }
    }

    pub fn age(&mut self, hardware: &impl Hardware, records: &mut Records, now: Instant) {
        self.gate.age(hardware, records, now);
    }

    /// The counter never goes back, or old codes would work again.
    #[inline(never)]
    pub fn set_counter(
        &mut self,
        hardware: &impl Hardware,
        records: &mut Records,
        now: Instant,
        counter: u32,
    ) -> Result<(), Refusal> {
        let values = records.values();
        if counter < values.counter {
            return Err("the counter cannot go back");
        }
        let stored = records.save(hardware, Values { counter, guesses: 0, ..values });
        self.gate = Gate::new(now, records);
        if stored { Ok(()) } else { Err(NOT_STORED) }
    }

    /// Writes the words that follow a bare `keeper`'s `ok`.
    #[inline(never)]
    pub fn answer(&mut self, records: &Records, now: Instant, out: &mut dyn Out) {
        let Values { counter, guesses, .. } = records.values();
        out.key("codes").switch(self.secret.is_some()).key("counter").number(counter);
        out.key("guesses")
            .number(guesses)
            .key("locked")
            .number(self.gate.locked_ms(now).div_ceil(1000));
    }
}

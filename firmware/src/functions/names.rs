//! Reads the names that a station gives to its relays and its quad unit.

use hilltop_map::{directory::Directory, hours::Relay, switch::Quad};

use crate::language::{Command, Words};

/// The command that a line gives, if it has one of those names in place of a number or a source.
#[inline(never)]
pub fn command(directory: &Directory, line: &[u8]) -> Option<Command<'static>> {
    let mut words = Words(line);
    let command = if words.take("relay") {
        let name = words.word();
        let relay = directory.records::<Relay>().iter().find(|relay| relay.name.is(name))?;
        Command::Relay(relay.number & 15, words.switch().ok()?)
    } else if words.take("source") && words.take("quad") {
        Command::Source(directory.record_or(&Quad::NONE).source()?)
    } else {
        return None;
    };
    words.is_empty().then_some(command)
}

//! Text that is sent or shown, with `{callsign}`, `{locator}` and `{location}` filled in.

use hilltop_map::clock::TIME_MARK;
use hilltop_map::directory;
use hilltop_map::tone::morse;

use super::value::Value;
use crate::error::Fault;
use crate::text::suggest;
use crate::{Error, Personality};

const PLACEHOLDERS: [&str; 3] = ["{callsign}", "{locator}", "{location}"];

/// What carries a text, and so which characters it may have.
#[derive(Clone, Copy)]
pub enum Medium {
    Morse,
    Screen,
    /// The firmware fills in the time.
    ScreenWithClock,
}

impl Medium {
    fn has(self, character: char) -> bool {
        match self {
            Medium::Morse => {
                character == ' ' || u8::try_from(character).ok().and_then(morse).is_some()
            }
            Medium::Screen | Medium::ScreenWithClock => matches!(character, ' '..='~'),
        }
    }

    /// The fault for a character that it does not have.
    pub fn lacks(self, character: char) -> Fault {
        let (name, remedy) = match self {
            Medium::Morse => ("Morse", "use A to Z, 0 to 9, spaces and . , : ? ' - / ( ) \" = + @"),
            Medium::Screen | Medium::ScreenWithClock => {
                ("the font", "use unaccented letters, digits and plain punctuation")
            }
        };
        Fault::new(format!("{name} has no {character:?} (U+{:04X})", u32::from(character)), remedy)
    }
}

/// The text of `value` as `owner` gives it. A placeholder with nothing to fill it is left out,
/// with the space before it.
pub fn fill<const N: usize>(
    value: Value,
    owner: &Personality,
    medium: Medium,
) -> Result<directory::Text<N>, Error> {
    let written = value.string()?;
    let end = written.trim_end().len();
    let mut place = written.len() - written.trim_start().len();
    let mut filled = String::new();
    while let Some(rest) = written.get(place..end).filter(|rest| !rest.is_empty()) {
        let (length, piece) = piece(rest, owner, medium);
        let blame = |fault| value.error_at(place..place + length, fault);
        let piece = piece.map_err(blame)?;
        if let Some(refused) = piece.chars().find(|&found| !medium.has(found)) {
            let mut fault = medium.lacks(refused);
            if length > piece.len().min(refused.len_utf8()) {
                fault.cause += &format!(", which is in {piece:?}");
            }
            return Err(blame(fault));
        }
        if piece.is_empty() && filled.ends_with(' ') {
            filled.pop();
        }
        filled += piece;
        place += length;
    }
    if matches!(medium, Medium::Morse) {
        filled.make_ascii_uppercase();
    }
    let filled = filled.trim();
    directory::Text::new(filled).ok_or_else(|| {
        let cause = format!("this comes to {} characters for {}", filled.len(), owner.callsign);
        value.error(cause, format!("shorten it to {N}"))
    })
}

/// The length of the character or placeholder that starts `rest`, and what it stands for.
fn piece<'a>(
    rest: &'a str,
    owner: &'a Personality,
    medium: Medium,
) -> (usize, Result<&'a str, Fault>) {
    if rest.starts_with("{{") {
        return (2, Ok("{"));
    }
    if !rest.starts_with('{') {
        let length = rest.chars().next().map_or(0, char::len_utf8);
        return (length, Ok(&rest[..length]));
    }
    let name = &rest[..=rest.find('}').unwrap_or(0)];
    let values = [Some(&owner.callsign), owner.locator.as_ref(), owner.location.as_ref()];
    let value = match PLACEHOLDERS.iter().position(|known| known.eq_ignore_ascii_case(name)) {
        Some(index) => Ok(values[index].map_or("", String::as_str)),
        None if name.eq_ignore_ascii_case(TIME_MARK) => match medium {
            Medium::ScreenWithClock => Ok(TIME_MARK),
            Medium::Screen => {
                Err(Fault::new("there is no clock to give the time", "add a [clock] heading"))
            }
            Medium::Morse => Err(Fault::new("only a caption can have the time", "remove it")),
        },
        None => Err(Fault::new(
            format!("`{}` is not a placeholder", name.escape_debug()),
            format!("{} (a brace itself is written `{{{{`)", suggest(name, &PLACEHOLDERS)),
        )),
    };
    (name.len(), value)
}

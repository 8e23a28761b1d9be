//! The `[switch]` table.

use std::path::{Path, PathBuf};

use hilltop_map::infrared::Pulse;
use hilltop_map::repeater::{Behaviour, LONGEST_MS, NONE};
use hilltop_map::switch::{
    CHOICES, InfraredSwitch, Matrix, NOT_FITTED, RelaySwitch, SwitchKey, SwitchPulse,
};
use hilltop_map::wiring::{Output, Source};

use crate::error::Fault;
use crate::file::repeater::LAST_RELAY;
use crate::file::table::Table;
use crate::file::value::Value;
use crate::file::{sources, vcr};
use crate::vcr::choice::Keys;
use crate::{Error, FlashImage, Full, lirc};

pub const KEYS: &[&str] = &[
    "kind", "remote", "keys", "gap", "repeats", "refresh", "relays", "inputs", "outputs",
    "address", "gain", "clamp",
];
/// Each kind's name, the keys that it takes, and what reads them. The first of those keys lists its sources.
const KINDS: [(&str, &[&str], Reader); 4] = [
    ("avmux", &[], |_, _, _| Ok(Kind::Avmux)),
    ("infra-red", &["keys", "remote", "gap", "repeats", "refresh"], infrared),
    ("relays", &["relays"], relays),
    ("fms6501", &["inputs", "outputs", "address", "gain", "clamp"], matrix),
];
pub const CHOICE_NAMES: [&str; CHOICES] =
    ["rx", "ext1", "ext2", "ext3", "ext4", "computer", "card", "off"];

const CARD: usize = Source::Card as usize;
const OFF: usize = CHOICES - 1;
const MOST_KEYS: usize = 4;
const REFRESH_MS: u32 = 30_000;

type Reader = fn(&Table, &Behaviour, &mut Reading) -> Result<Kind, Error>;

#[derive(Clone, Debug, Default)]
pub enum Kind {
    #[default]
    Avmux,
    Infrared {
        settings: InfraredSwitch,
        remote: PathBuf,
        keys: Vec<SwitchKey>,
        pulses: Vec<Pulse>,
    },
    Relays(RelaySwitch),
    Matrix(Matrix),
}

#[derive(Clone, Debug, Default)]
pub struct Switch {
    pub kind: Kind,
    /// How a bought switch makes each choice that it has, in words.
    pub ways: [Option<String>; CHOICES],
}

/// What a kind's reader finds beside its records.
#[derive(Default)]
struct Reading {
    ways: [Option<String>; CHOICES],
    warnings: Vec<String>,
}

/// Reads the table, and marks in `behaviour` the sources that the switch does not have.
pub fn read(
    top: &Table,
    behaviour: &mut Behaviour,
    warnings: &mut Vec<String>,
) -> Result<Switch, Error> {
    let table = top.table_or_empty("switch", KEYS)?;
    let (name, own, reader) =
        table.choice("kind", &KINDS.map(|kind| (kind.0, kind)))?.unwrap_or(KINDS[0]);
    for (other, keys, _) in KINDS {
        if let Some(key) = keys.iter().find(|key| table.has(key) && !own.contains(key)) {
            let cause = format!("`{key}` is not for a switch of kind \"{name}\"");
            return Err(table.error(
                key,
                cause,
                format!("remove this line, or write kind = \"{other}\""),
            ));
        }
    }
    let mut reading = Reading::default();
    let switch = Switch { kind: reader(&table, behaviour, &mut reading)?, ways: reading.ways };
    warnings.append(&mut reading.warnings);
    for source in Source::ALL.into_iter().filter(|&source| !switch.has(source)) {
        let own = sources::table(top, source)?;
        if own.has("priority") && behaviour.priorities[source as usize] != 0 {
            let fault = lacks(source);
            return Err(own.error("priority", fault.cause, fault.remedy));
        }
        behaviour.locks[source as usize] = NOT_FITTED;
    }
    Ok(switch)
}

/// What the keeper should know of a bought switch.
pub fn doubts(switch: &Switch, behaviour: &Behaviour) -> Vec<String> {
    let mut doubts = Vec::new();
    let by_latch = |source: &Source| {
        *source != Source::Card && !matches!(behaviour.locks[*source as usize], 0 | NOT_FITTED)
    };
    let names: Vec<&str> =
        Source::ALL.iter().filter(|source| by_latch(source)).map(|source| source.name()).collect();
    if switch.is_bought() && !names.is_empty() {
        doubts.push(format!(
            "the lock of {} comes from AVMUX, and with no AVMUX it always reads as present. If you have none, \
             give each a `lock` under [sources] that is on an expander, or is \"always\".",
            names.join(", ")
        ));
    }
    if switch.is_bought() && behaviour.transmitter_relay == NONE && switch.ways[OFF].is_none() {
        doubts.push("the switch has no `off`, so \"off\" leaves the test card on the air.".into());
    }
    doubts
}

fn lacks(source: Source) -> Fault {
    Fault::new(
        format!("the switch does not have `{}`", source.name()),
        "add it to the list under [switch]",
    )
}

/// What the table under `key` gives for each choice. No two sources may have the same, and `off` is
/// the card unless it is given.
fn choices<T: Clone + PartialEq>(
    table: &Table,
    (key, example): (&str, &str),
    reading: &mut Reading,
    mut read: impl FnMut(Value) -> Result<(T, String), Error>,
) -> Result<[Option<T>; CHOICES], Error> {
    let missing = || {
        table.error(
            key,
            format!("`{key}` is missing"),
            format!("add a line such as {key} = {example}"),
        )
    };
    let list = table.table(key, &CHOICE_NAMES)?.ok_or_else(missing)?;
    let mut all: [Option<T>; CHOICES] = Default::default();
    for (choice, name) in CHOICE_NAMES.into_iter().enumerate() {
        let Some(value) = list.get(name) else { continue };
        let (found, words) = read(value)?;
        if let Some(other) = all
            .iter()
            .position(|it| it.as_ref() == Some(&found))
            .filter(|&it| (it, choice) != (CARD, OFF))
        {
            return Err(
                value.error(format!("`{}` has the same", CHOICE_NAMES[other]), "give each its own")
            );
        }
        (all[choice], reading.ways[choice]) = (Some(found), Some(words));
    }
    if all[CARD].is_none() {
        return Err(table.error(
            key,
            "the switch does not have `card`",
            format!("add Hilltop's own pages, as in {example}"),
        ));
    }
    all[OFF] = all[OFF].clone().or(all[CARD].clone());
    Ok(all)
}

fn infrared(table: &Table, _: &Behaviour, reading: &mut Reading) -> Result<Kind, Error> {
    let (remote, text) =
        vcr::remote(table)?.ok_or_else(|| table.missing("remote", "hdmi.lircd.conf"))?;
    let (gap_ms, repeats) = vcr::pace(table)?;
    let remotes = lirc::parse(&text)?;
    let (known, mut warnings) = (Keys::new(&remotes), Vec::new());
    let titles = choices(
        table,
        ("keys", "{ card = \"KEY_1\", rx = \"KEY_2\" }"),
        reading,
        |value| {
            let mut titles = Vec::new();
            for item in value.one_or_more() {
                let wanted = item.string()?.trim();
                let found = known.named(wanted, None).map_err(|fault| item.blame(fault))?;
                titles.push(known.title(found));
                warnings.extend(known.shared(found, Some(wanted)).map(|choices| {
                format!("the switch's remote has more than one code named {wanted}. To choose, write {choices}.")
            }));
            }
            if !(1..=MOST_KEYS).contains(&titles.len()) {
                return Err(value.error(
                    format!("a source cannot take {} keys", titles.len()),
                    format!("give 1 to {MOST_KEYS}"),
                ));
            }
            Ok((titles.clone(), titles.join(", then ")))
        },
    )?;
    reading.warnings = warnings;

    let (mut keys, mut pulses) = (Vec::new(), Vec::new());
    for (choice, title) in (0..)
        .zip(&titles)
        .flat_map(|(choice, list)| list.iter().flatten().map(move |title| (choice, title)))
    {
        let found = known
            .named(title, None)
            .map_err(|fault| table.error("keys", fault.cause, fault.remedy))?;
        keys.push(SwitchKey {
            key: found.store(&mut pulses, &text, repeats, gap_ms)?,
            choice,
            reserved: 0,
        });
    }
    let refresh_ms = table.milliseconds("refresh", 0..=LONGEST_MS)?.unwrap_or(REFRESH_MS);
    Ok(Kind::Infrared { settings: InfraredSwitch { refresh_ms }, remote, keys, pulses })
}

fn relays(table: &Table, behaviour: &Behaviour, reading: &mut Reading) -> Result<Kind, Error> {
    let closed = choices(table, ("relays", "{ card = 8, rx = 9 }"), reading, |value| {
        let (mut closed, mut numbers) = (0u16, Vec::new());
        for item in value.one_or_more() {
            let relay = item.integer(0..=LAST_RELAY)?;
            if relay == behaviour.transmitter_relay {
                return Err(item.error(
                    format!("relay {relay} switches the transmitter"),
                    "use another relay",
                ));
            }
            closed |= 1 << relay;
            numbers.push(format!("relay {relay}"));
        }
        Ok((closed, if closed == 0 { "no relay".into() } else { numbers.join(" and ") }))
    })?;
    let closed = closed.map(|it| it.or(closed[CARD]).unwrap_or(0));
    Ok(Kind::Relays(RelaySwitch { all: closed.iter().fold(0, |all, relays| all | relays), closed }))
}

fn matrix(table: &Table, _: &Behaviour, reading: &mut Reading) -> Result<Kind, Error> {
    let input =
        |value: Value| value.integer(1..=12).map(|input: u8| (input, format!("input {input}")));
    let mut inputs = [2, 3, 4, 5, 6, 7, 1, 0];
    if table.has("inputs") {
        inputs = choices(table, ("inputs", "{ card = 1, rx = 2 }"), reading, input)?
            .map(|it| it.unwrap_or(0));
    } else {
        reading.ways = inputs.map(|input| (input != 0).then(|| format!("input {input}")));
    }
    if reading.ways[OFF].is_none() {
        (inputs[OFF], reading.ways[OFF]) = (0, Some("no input".into()));
    }

    let mut outputs = [3, 2, 1];
    if let Some(given) = table.table("outputs", &Output::NAMES[..3])? {
        outputs = [0; _];
        for (place, name) in Output::NAMES[..3].iter().enumerate() {
            let Some(output) = given.integer(name, 1..=9)? else { continue };
            if outputs.contains(&output) {
                return Err(given.error(
                    name,
                    format!("output {output} is in use already"),
                    "give each its own",
                ));
            }
            outputs[place] = output;
        }
        if outputs[Output::Tx as usize] == 0 {
            return Err(table.error("outputs", "`tx` is missing", "add tx = 1, or another"));
        }
    }
    let address = table.integer("address", 0..=u8::MAX)?.unwrap_or(0x03);
    if !matches!(address, 0x03 | 0x43) {
        return Err(table.error(
            "address",
            "no FMS6501A has this address",
            "use 0x03, or 0x43 if its ADDR pin is high",
        ));
    }
    let gain = table.integer("gain", 6..=9)?.map_or(0, |decibels: u8| decibels - 6);
    Ok(Kind::Matrix(Matrix {
        address,
        inputs,
        outputs,
        gain,
        clamp: table.flag("clamp")?.unwrap_or(true).into(),
    }))
}

impl Switch {
    pub fn is_bought(&self) -> bool {
        !matches!(self.kind, Kind::Avmux)
    }

    pub fn has(&self, source: Source) -> bool {
        !self.is_bought() || self.ways[source as usize].is_some()
    }

    /// Refuses a source that it does not have.
    pub fn check(&self, source: Source) -> Result<(), Fault> {
        if self.has(source) { Ok(()) } else { Err(lacks(source)) }
    }

    pub fn has_relay(&self, relay: u8) -> bool {
        matches!(self.kind, Kind::Relays(relays) if relays.all >> relay & 1 == 1)
    }

    pub fn remote(&self) -> Option<&Path> {
        if let Kind::Infrared { remote, .. } = &self.kind { Some(remote) } else { None }
    }

    pub fn add_sections(&self, image: &mut FlashImage) -> Result<(), Full> {
        match &self.kind {
            Kind::Avmux => Ok(()),
            Kind::Infrared { settings, keys, pulses, .. } => {
                image.add_section(&[*settings])?;
                image.add_section(keys)?;
                image.add_section(&pulses.iter().copied().map(SwitchPulse).collect::<Vec<_>>())
            }
            Kind::Relays(relays) => image.add_section(&[*relays]),
            Kind::Matrix(matrix) => image.add_section(&[*matrix]),
        }
    }
}

//! The `[quad]` table.

use hilltop_map::repeater::Behaviour;
use hilltop_map::switch::Quad;
use hilltop_map::wiring::Source;

use super::switch::Switch;
use crate::Error;
use crate::file::sources;
use crate::file::table::Table;
use crate::file::value::Value;

pub const KEYS: &[&str] = &["input", "sources", "automatic"];

pub fn read(
    top: &Table,
    behaviour: &mut Behaviour,
    switch: &Switch,
) -> Result<Option<Quad>, Error> {
    let Some(table) = top.table("quad", KEYS)? else { return Ok(None) };
    let source = |value: Value| {
        let source = value
            .choice(&Source::ALL.map(|source| (source.name(), source))[..Source::Card as usize])?;
        switch.check(source).map(|()| source).map_err(|fault| value.blame(fault))
    };
    let input = source(table.get("input").ok_or_else(|| table.missing("input", "ext4"))?)?;
    if behaviour.priorities[input as usize] != 0 {
        let remedy =
            format!("use another input, or set priority = 0 under [sources.{}]", input.name());
        return Err(table.error(
            "input",
            "the quad unit always has a picture, so it would hold the repeater open",
            remedy,
        ));
    }
    if switch.is_bought() && !sources::table(top, input)?.has("lock") {
        behaviour.locks[input as usize] = 0;
    }

    let mut chosen = 0u8;
    for item in table.get("sources").map(|list| list.one_or_more()).unwrap_or_default() {
        if source(item)? == input {
            return Err(item.error(
                "this is the quad unit's own picture",
                "list only the sources that it shows",
            ));
        }
        chosen |= 1 << source(item)? as u8;
    }
    if !table.has("sources") {
        let senders = Source::ALL
            .into_iter()
            .filter(|&it| behaviour.priorities[it as usize] != 0 && switch.has(it));
        chosen = senders.map(|source| 1 << source as u8).sum();
    }
    let automatic = table.flag("automatic")?.unwrap_or(true);
    if automatic && chosen.count_ones() < 2 {
        let remedy =
            "list two or more, as in sources = [\"rx\", \"ext1\"], or add automatic = false";
        return Err(table.error("sources", "the quad unit has fewer than two sources", remedy));
    }
    Ok(Some(Quad { input: input as u8, sources: chosen, automatic: automatic.into() }))
}

//! `hilltop check`

use std::path::PathBuf;

use hilltop_map::infrared::Command;
use hilltop_station::{Compiled, HEAP_BYTES, Station};
use miette::Result;

use super::print;
use crate::{image, progress::Progress};

/// Columns in a terminal.
const WIDTH: usize = 80;

#[derive(clap::Args)]
pub struct Options {
    /// The station file [default: the built-in GB3ZZ and GB3XG example]
    station: Option<PathBuf>,
}

pub fn run(options: &Options) -> Result<()> {
    let station = image::station(options.station.as_deref())?;
    let compiled = image::compile(&station, &Progress::default())?;
    print(listings(&station, "Pages", [0, 1].map(|it| page_list(&compiled, it))))?;
    print(listings(&station, "DTMF codes", [0, 1].map(|it| code_list(&station, it))))?;
    print(vcr_keys(&station))?;
    station.fittings().iter().try_for_each(|line| print(format!("{line}\n")))?;
    print(if station.has_keeper_codes() {
        "Keeper's codes: on\n"
    } else {
        "Keeper's codes: off\n"
    })?;
    let (used, room) = (compiled.heap_used() / 1024, HEAP_BYTES / 1024);
    print(format!("Flash: pages take {used} of {room} KiB ({} %)\n", 100 * used / room))?;
    for warning in station.warnings().iter().chain(compiled.warnings()) {
        eprintln!("Warning: {warning}");
    }
    Ok(())
}

/// A list for each personality, or one for both if they are the same.
fn listings(station: &Station, title: &str, [usual, linked]: [String; 2]) -> String {
    let [first, second] = station.personalities().each_ref().map(|it| &it.callsign);
    match (usual == linked, first == second) {
        (true, true) => format!("{title} of {first}\n{usual}"),
        (true, false) => format!("{title} of {first} and {second}\n{usual}"),
        (false, _) => format!(
            "{title} of {first}\n{usual}{title} of {second}, on the personality link\n{linked}"
        ),
    }
}

fn page_list(compiled: &Compiled, personality: usize) -> String {
    let mut lines = vec![String::new()];
    for page in compiled.pages().iter().filter(|page| page.personality == personality) {
        let item = format!("  {} {} ({} KiB)", page.number, page.name, page.bytes.div_ceil(1024));
        match lines.last_mut() {
            Some(line) if line.len() + item.len() <= WIDTH => *line += &item,
            _ => lines.push(item),
        }
    }
    lines.join("\n") + "\n"
}

/// One personality's codes, to hand to viewers.
fn code_list(station: &Station, personality: usize) -> String {
    let actions = station.viewer_list(personality);
    let width = actions.iter().map(|action| action.meaning.len()).max().unwrap_or(0);
    let mut list = String::new();
    for action in &actions {
        let codes = action.codes.join(", ");
        let width = width.min(WIDTH.saturating_sub(4 + codes.len()));
        list += &format!("  {:width$}  {codes}\n", action.meaning);
    }
    if actions.is_empty() {
        list += "  none\n";
    }
    list
}

fn vcr_keys(station: &Station) -> String {
    if Command::ALL.iter().all(|&command| station.vcr_key(command).is_none()) {
        return "VCR keys: none, since [vcr] names no remote\n".into();
    }
    let line = |command: Command| {
        format!("  {:12}  {}\n", command.name(), station.vcr_choice(command).unwrap_or("none"))
    };
    format!("VCR keys, each after its remote\n{}", Command::ALL.map(line).concat())
}

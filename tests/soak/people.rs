//! Senders, viewers, the keeper and a computer. Each plans a spell, and when to plan the next.

use hilltop_firmware::keeper;
use rand::{Rng, seq::SliceRandom};

use crate::site::{Deed, KEEPERS_RELAY, Site};

pub const ALL: [fn(&mut Site); 5] = [sender, stuck_input, keypads, service_port, computer];

/// How long a script takes over one key.
const KEY: f64 = 0.16;

#[derive(Default)]
pub struct Keeper {
    /// The authenticator's.
    counter: u32,
    /// The repeater may be locked, or may have missed a code.
    pub unsure: bool,
    /// When whoever is keying will have finished.
    channel_free_at: f64,
}

fn one_time_code(counter: u32) -> String {
    let mut key = [0; 64];
    key[..20].copy_from_slice(b"12345678901234567890");
    format!("{:06}", keeper::code(&key, counter) % 1_000_000)
}

/// Overs, flutter, a radar, and blips of sync in noise.
fn sender(site: &mut Site) {
    let spells = [
        (20.0, 900.0, 2.0, 60.0),
        (0.02, 1.0, 0.02, 2.0),
        (7.0, 7.2, 0.8, 1.0),
        (0.04, 0.1, 0.5, 1.0),
    ];
    let (least_on, most_on, least_off, most_off) = *spells.choose(&mut site.random).unwrap();
    let mut time = 0.0;
    for _ in 0..site.random.gen_range(1..12) {
        site.step(time, "signal rx on");
        time += site.some(least_on, most_on);
        site.step(time, "signal rx noise");
        time += site.some(least_off, most_off);
    }
    time += site.some(1.0, 3000.0);
    site.at(time, Deed::Plan(sender));
}

fn stuck_input(site: &mut Site) {
    let (on, off) = (site.some(10.0, 20_000.0), site.some(100.0, 40_000.0));
    site.step(0.0, "signal ext1 on");
    site.step(on, "signal ext1 off");
    site.at(on + off, Deed::Plan(stuck_input));
}

/// Viewers and the keeper take turns, since tones sent together are no code at all.
fn keypads(site: &mut Site) {
    turn_at_keypad(site);
    let wait = site.some(0.5, 9000.0);
    site.at(wait, Deed::Plan(keypads));
}

fn turn_at_keypad(site: &mut Site) {
    if site.simulation.seconds() >= site.keeper.channel_free_at {
        let by_keeper = site.random.gen_bool(if site.updating { 0.6 } else { 0.2 });
        let time = if by_keeper { keeper(site) } else { viewer(site) };
        site.keeper.channel_free_at = site.simulation.seconds() + time;
    }
}

/// Returns how long the keys take.
fn press(site: &mut Site, time: f64, keys: &str) -> f64 {
    site.step(time, format!("keys {keys}"));
    KEY * keys.len() as f64
}

fn viewer(site: &mut Site) -> f64 {
    const CODES: [&str; 21] = [
        "*1DC#", "*1DC#", "*1DC#", "*130#", "*130#", "*181#", "*17A#", "*103#", "*112#", "*131#",
        "*15021#", "*15020#", "*15050#", "*15000#", "*190#", "*191#", "*", "*19", "*117#", "*118#",
        "*119#",
    ];
    let (favourite, mut time) = (*CODES.choose(&mut site.random).unwrap(), 0.0);
    for _ in 0..site.random.gen_range(1..10) {
        let spent = site.random.gen_range(0..=site.keeper.counter).checked_sub(20);
        let keys = match (site.random.gen_range(0..12), spent) {
            (0, Some(counter)) => format!("*19{}{}#", counter % 2, one_time_code(counter)),
            (1, _) => format!("*190{:06}#", site.random.gen_range(0..1_000_000)),
            (2, _) => (0..8)
                .map(|_| *b"0123456789ABCD*#".choose(&mut site.random).unwrap() as char)
                .collect(),
            (3..6, _) => CODES.choose(&mut site.random).unwrap().to_string(),
            _ => favourite.into(),
        };
        site.keeper.unsure |= keys.len() > 7;
        time += press(site, time, &keys) + site.some(0.01, 4.0);
    }
    time
}

/// Closes down for a while. A keeper who may be locked out sends two codes, as the manual says.
fn keeper(site: &mut Site) -> f64 {
    let mut time = 0.0;
    for (keys, word) in [("190", "off"), ("191", "on")] {
        site.at(time, Deed::Tell(if word == "off" { "keying off" } else { "keying on" }));
        for _ in 0..1 + u8::from(site.keeper.unsure) {
            time += press(site, time, &format!("*{keys}{}#", one_time_code(site.keeper.counter)));
            site.keeper.counter += 1;
        }
        site.at(time, Deed::Tell(word));
        time += site.some(16.0, 600.0);
    }
    site.at(time, Deed::Plan(catch_up));
    time + 1.0
}

/// Moves the repeater's counter on, if it has missed some codes. That also ends a lock-out.
fn catch_up(site: &mut Site) {
    if !site.updating && site.judge.is_calm() {
        site.step(0.0, format!("usb keeper {}", site.keeper.counter));
        site.at(0.0, Deed::Tell("caught up"));
        site.keeper.unsure = false;
    }
}

/// The keeper at a terminal.
fn service_port(site: &mut Site) {
    let wait = site.some(60.0, 20_000.0);
    site.at(wait, Deed::Plan(service_port));
    let erase = std::time::Duration::from_millis(
        *[25, 45, 150, 400, 400].choose(&mut site.random).unwrap(),
    );
    site.simulation.world.flash.set_erase_time(erase);
    match site.random.gen_range(0..14) {
        _ if site.updating => {}
        0 => {
            site.updating = true;
            for _ in 0..3 {
                let time = site.random.gen_range(5.0..40.0);
                site.at(time, Deed::Plan(turn_at_keypad));
            }
        }
        1 | 2 => {
            site.at(0.0, Deed::Tell("restart"));
            site.step(0.0, "usb restart");
        }
        3..7 => {
            let sector = site.random.gen_range(900..1024);
            site.step(0.0, format!("usb update erase {sector}"));
            site.step(0.0, "usb transmitter off");
            site.at(0.0, Deed::Tell("typed off"));
            site.at(30.0, Deed::Plan(switch_on));
        }
        7..10 => switch_on(site),
        _ => {
            let state = ["on", "on", "off"].choose(&mut site.random).unwrap();
            site.at(0.0, Deed::Tell("relay"));
            site.step(0.0, format!("usb relay {KEEPERS_RELAY} {state}"));
        }
    }
}

fn switch_on(site: &mut Site) {
    if !site.updating {
        site.at(0.0, Deed::Tell("typed on"));
        site.step(0.0, "usb transmitter on");
    }
}

/// It works for a while, and then dies with its plug in. Without a relay, the ident would be its
/// own affair, so that station has none.
fn computer(site: &mut Site) {
    const LINES: [&str; 7] =
        ["source rx", "source card", "status", "beep", "hush", "ident", "morse DE GB3ZZ"];
    if site.profile.relay.is_none() {
        return;
    }
    let mut time = site.some(100.0, 60_000.0);
    site.at(time, Deed::Tell("computer"));
    site.step(time, "computer on");
    for _ in 0..site.random.gen_range(0..20) {
        time += site.some(0.1, 400.0);
        let line = LINES.choose(&mut site.random).unwrap();
        site.at(time, Deed::Tell("computer"));
        site.step(time, format!("serial {line}"));
    }
    time += site.some(100.0, 40_000.0);
    site.step(time, "computer off");
    site.at(time, Deed::Plan(computer));
}

//! Chooses the test card generator's page. The gateware holds the choice.

use hilltop_map::{registers::PAGE, repeater::NONE};

use crate::{
    hardware::Registers,
    language::{Command, Help, Page, Parsed, Right, Words},
    out::Out,
    ports::Ports,
    settings::Settings,
};

pub const HELP: Help =
    &[("page NAME", "show a page, by name or number"), ("pages", "list the pages")];

pub fn parse<'a>(verb: &[u8], words: &mut Words<'a>) -> Parsed<Command<'a>> {
    Ok(Some(match verb {
        b"page" if words.is_empty() => return Err("expected a page; try pages"),
        b"page" => Command::Page(Page::Named(words.word())),
        b"pages" => Command::Pages,
        _ => return Ok(None),
    }))
}

pub fn right(command: &Command) -> Option<Right> {
    match command {
        Command::Page(_) => Some(Right::Viewer),
        Command::Pages => Some(Right::Question),
        _ => None,
    }
}

pub fn show(ports: &Ports<impl Registers>, settings: &Settings, personality: u8, number: u8) {
    let held = settings.behaviour.held_page;
    ports.page(personality, if held == NONE { number } else { held });
}

/// The number of the page on show.
pub fn shown(registers: &impl Registers) -> u8 {
    PAGE::NUMBER.of(registers.read(PAGE)) as u8
}

/// Writes one line of `pages`. False if there are not so many.
pub fn list(settings: &Settings, personality: u8, place: usize, out: &mut dyn Out) -> bool {
    let page = settings.pages(personality).nth(place);
    page.map(|page| out.text(" ").number(page.number).text(" ").bytes(page.name.as_bytes()))
        .is_some()
}

pub fn status(registers: &impl Registers, settings: &Settings, personality: u8, out: &mut dyn Out) {
    let number = shown(registers);
    match settings.pages(personality).find(|page| page.number == number) {
        Some(page) => out.key("page").bytes(page.name.as_bytes()),
        None => out.key("page").number(number),
    };
}

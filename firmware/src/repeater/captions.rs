//! Decides which caption is on. Nothing automatic, and no viewer, cuts the ident's short.

use hilltop_map::wiring::Source;

use super::plant::{Plant, order};
use crate::{
    command::{Caption, Command},
    time::{Instant, Timer},
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Showing {
    /// Whatever was there before.
    #[default]
    Unknown,
    Nothing,
    /// The carousel's scrolling caption.
    Scroll,
    /// A selector's.
    Selected,
    Source,
    Chosen,
    Ident,
}

/// The caption that is on, and the one that waits for it.
#[derive(Debug, Default)]
pub struct Captions {
    showing: Showing,
    /// Runs while that is a caption of limited life.
    pub timer: Timer,
    /// A source that is on air and has not been named yet.
    unnamed: Option<Source>,
}

impl Captions {
    pub fn identify(&mut self, until: Instant, plant: &mut impl Plant) {
        self.show(Showing::Ident, Caption::Ident, Timer::until(until), plant);
    }

    pub fn is_identifying(&self) -> bool {
        self.showing == Showing::Ident
    }

    pub fn choose(&mut self, caption: Caption, until: Instant, plant: &mut impl Plant) {
        self.show(Showing::Chosen, caption, Timer::until(until), plant);
    }

    pub fn drop_choice(&mut self) {
        if self.showing == Showing::Chosen {
            self.timer = Timer::STOPPED;
        }
    }

    /// Says that a selector has moved.
    pub fn reselect(&mut self) {
        if matches!(self.showing, Showing::Selected | Showing::Chosen) {
            (self.showing, self.timer) = (Showing::Unknown, Timer::STOPPED);
        }
    }

    /// A source's name must not outstay it.
    pub fn picture_changed(&mut self, source: Source) {
        self.unnamed = Some(source).filter(|&source| source != Source::Card);
        if self.showing == Showing::Source {
            self.timer = Timer::STOPPED;
        }
    }

    /// Puts up what is due: a source's name for `name_ms`, or else the `selected` caption, the
    /// scrolling one or none.
    pub fn update(
        &mut self,
        now: Instant,
        name_ms: u32,
        scroll: bool,
        selected: Caption,
        plant: &mut impl Plant,
    ) {
        self.timer.expires(now);
        let free = !self.timer.running() || !self.is_identifying();
        let (resting, caption) = if !matches!(selected, Caption::Off) {
            (Showing::Selected, selected)
        } else if scroll {
            (Showing::Scroll, Caption::Scroll(&[]))
        } else {
            (Showing::Nothing, Caption::Off)
        };
        if let Some(source) = self.unnamed.take_if(|_| free) {
            self.show(Showing::Source, Caption::Source(source), Timer::until(now + name_ms), plant);
        } else if !self.timer.running() && self.showing != resting {
            self.show(resting, caption, Timer::STOPPED, plant);
        }
    }

    fn show(&mut self, showing: Showing, caption: Caption, timer: Timer, plant: &mut impl Plant) {
        (self.showing, self.timer) = (showing, timer);
        order(plant, Command::Caption(caption));
    }
}

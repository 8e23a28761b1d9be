//! Works out whether the hours, a sender or an input let the transmitter be on.
//!
//! The last ident starts early enough to end as the time runs out. The phase outlasts a restart, so
//! that the transmitter stays as it was until the clock has been read again.

use hilltop_map::{clock::Utc, directory::Directory, hours, inputs::Input};

use crate::{
    log::{Phase, Retained},
    out::Out,
    time::{Instant, Timer},
};

/// The time is known to a second, so the last ident starts this much sooner than it need.
const MARGIN_MS: u32 = 1000;
/// No ident is nearly this long, so its length need not be worked out any sooner.
const FAR_MS: u32 = 300_000;

/// What the hours depend on, beside the time.
pub struct Facts {
    pub now: Instant,
    /// Somebody is sending.
    pub in_use: bool,
    /// The over limit while a computer is in control, when nothing else counts towards it; or 0.
    pub uncounted_limit_ms: u32,
    /// An input holds the transmitter off.
    pub held: bool,
    /// The transmitter is on, and has not sent its last ident.
    pub needs_ident: bool,
}

#[derive(Debug)]
pub struct Hours<'a> {
    settings: Option<&'a hours::Hours>,
    can_close: bool,
    /// How much longer the hours last, or the most possible if their end is not in sight.
    open_ms: u32,
    /// Runs for as long as a sender keeps the transmitter on.
    extension: Timer,
    /// Runs until a sender under a computer has reached the over limit, and is then `stuck`.
    limit: Timer,
    stuck: bool,
    last_ident_ms: u32,
}

impl<'a> Hours<'a> {
    #[inline(never)]
    pub fn new(directory: &Directory<'a>, retained: &mut Retained) -> Self {
        let settings: Option<&hours::Hours> = directory.records().first();
        let can_close =
            settings.is_some() || directory.records::<Input>().iter().any(|input| input.holds != 0);
        if !can_close {
            retained.set_phase(Phase::Open, false);
        }
        // A restart forgets when the sender was last there.
        let extension = match settings {
            Some(settings) if retained.phase() == Phase::Awake => {
                Timer::until(Instant(settings.quiet_ms))
            }
            _ => Timer::STOPPED,
        };
        let mut hours = Hours {
            settings,
            can_close,
            open_ms: 0,
            extension,
            limit: Timer::STOPPED,
            stuck: false,
            last_ident_ms: u32::MAX,
        };
        hours.follow_time(None);
        hours
    }

    #[inline]
    pub fn can_close(&self) -> bool {
        self.can_close
    }

    /// Whether the time of day is within them.
    pub fn is_open(&self) -> bool {
        self.open_ms != 0
    }

    /// The time before the last ident is due, or the most possible if that is not in sight.
    #[inline]
    pub fn last_ident_ms(&self) -> u32 {
        self.last_ident_ms
    }

    pub fn follow_time(&mut self, time: Option<Utc>) {
        let seconds = self.settings.and_then(|hours| hours.open.seconds_left(time));
        self.open_ms = seconds.map_or(u32::MAX, |seconds| 1000 * seconds);
    }

    /// Moves to the phase that is due, and gives it.
    pub fn follow(
        &mut self,
        retained: &mut Retained,
        mut facts: Facts,
        ident_ms: impl FnOnce() -> u32,
    ) -> Phase {
        let before = retained.phase();
        let open_ms = self.open_ms;
        facts.in_use &= !self.is_stuck(&facts);
        let stays_off = before.is_off() && open_ms == 0 && !facts.in_use;
        let lead_ms = if open_ms < FAR_MS && !stays_off { ident_ms() + MARGIN_MS } else { 0 };
        let (extended_ms, extended) = self.extend(&facts, open_ms, lead_ms, before);
        let left_ms = open_ms.max(extended_ms);
        let phase = match left_ms {
            _ if facts.held && facts.needs_ident => Phase::Closing,
            _ if facts.held => Phase::Held,
            _ if open_ms > lead_ms => Phase::Open,
            _ if left_ms > lead_ms => extended,
            _ if facts.needs_ident || left_ms > 0 && !before.is_off() => Phase::Closing,
            _ => Phase::Closed,
        };
        retained.set_phase(phase, phase != before && phase != Phase::Closing);
        self.last_ident_ms = match phase {
            Phase::Closing => 0,
            _ if phase.is_off() || left_ms >= FAR_MS => u32::MAX,
            _ => left_ms - lead_ms,
        };
        phase
    }

    fn is_stuck(&mut self, facts: &Facts) -> bool {
        if !facts.in_use || facts.uncounted_limit_ms == 0 {
            (self.limit, self.stuck) = (Timer::STOPPED, false);
        } else if self.limit.expires(facts.now) {
            self.stuck = true;
        } else if !self.limit.running() && !self.stuck {
            self.limit = Timer::until(facts.now + facts.uncounted_limit_ms);
        }
        self.stuck
    }

    /// How much longer a sender keeps the transmitter on, and by what right.
    fn extend(&mut self, facts: &Facts, open_ms: u32, lead_ms: u32, phase: Phase) -> (u32, Phase) {
        let (quiet_ms, overrun_ms) =
            self.settings.map_or((0, 0), |it| (it.quiet_ms, it.overrun_ms));
        self.extension.expires(facts.now);
        match (facts.in_use, quiet_ms) {
            (true, 1..) => self.extension = Timer::until(facts.now + quiet_ms.max(lead_ms + 1)),
            (true, 0) if open_ms != 0 && !phase.is_off() => {
                // The hours can also end unforeseen, when the clock stops or is set.
                let closing = facts.now + if open_ms == u32::MAX { 0 } else { open_ms - MARGIN_MS };
                self.extension = Timer::until(closing + overrun_ms);
            }
            (false, 0) => self.extension = Timer::STOPPED,
            _ => {}
        }
        let left_ms = if self.extension.running() { self.extension.left(facts.now) } else { 0 };
        (left_ms, if quiet_ms == 0 { Phase::Overrun } else { Phase::Awake })
    }

    /// Whether the phase is worth telling.
    pub fn has_word(&self, retained: &Retained) -> bool {
        self.settings.is_some() || retained.phase() != Phase::Open
    }

    pub fn status(&self, retained: &Retained, out: &mut dyn Out) {
        if self.has_word(retained) {
            out.key("hours").text(retained.phase().name());
        }
    }
}

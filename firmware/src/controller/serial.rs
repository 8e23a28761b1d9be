//! Serves the two serial ports.

use hilltop_map::{ports, registers::SERIAL_QUEUE, wiring::Source};

use super::{
    Controller,
    console::{Console, PANEL},
};
use crate::{
    command::{Command, Order},
    hardware::Hardware,
    out::Count,
    rack::answers::{self, Listing},
    repeater::Event,
};

/// Room in a port's queue that an ordinary line is sure to fit, and leave some for a report.
const LINE_ROOM: usize = 170;
/// What a checksum and a line's ending take.
const ENDING_ROOM: usize = " *0000\r\n".len();
/// The most that an unprompted report takes.
const REPORT_ROOM: usize = 40;

impl<H: Hardware> Controller<'_, H> {
    /// Sends an unprompted line to the service port, and to the computer if it is plugged in.
    #[inline(never)]
    pub(super) fn report(&self, to_all: bool, words: &[impl AsRef<[u8]>]) {
        let hardware = self.rack.hardware();
        let panel_too = to_all || self.rack.has_computer();
        for Console { port, listing, .. } in &self.consoles[usize::from(!panel_too)..] {
            if port.room(hardware) >= REPORT_ROOM && !matches!(listing, Some(Listing::Status(_))) {
                let mut line = port.line(hardware, false);
                words.iter().fold(line.out().text("! "), |out, word| out.bytes(word.as_ref()));
                line.end();
            }
        }
    }

    #[inline(never)]
    pub(super) fn report_sync(&self, source: Source, present: bool) {
        self.report(false, &["sync ", source.name(), if present { " on" } else { " off" }]);
    }

    /// Takes each port's line a step further, if its queue has room for what that sends.
    #[inline(never)]
    pub(super) fn serve(&mut self) {
        for which in 0..self.consoles.len() {
            let Console { port, reader, .. } = &self.consoles[which];
            let room = port.room(self.rack.hardware());
            if reader.ready() && room >= LINE_ROOM {
                if which == PANEL {
                    self.notice_computer();
                }
                self.serve_line(which, room);
            }
        }
    }

    #[inline(never)]
    fn serve_line(&mut self, which: usize, room: usize) {
        let hardware = self.rack.hardware();
        let Console { port, reader, listing, sealed, idle_at } = &mut self.consoles[which];
        let (rack, repeater) = (&mut self.rack, &mut self.repeater);
        if let Some(Listing::Status(sum)) = listing.take_if(|it| matches!(it, Listing::Status(_))) {
            let mut line = port.resume(hardware, sum);
            rack.end_status(line.out());
            reader.clear();
            return line.end();
        } else if let Some(lines) = listing {
            let mut line = port.line(hardware, *sealed);
            if !rack.list(lines, line.out()) {
                line.out().text("ok");
                *listing = None;
                reader.clear();
            }
            return line.end();
        }

        let text;
        (text, *sealed) = reader.line();
        let mut line = port.line(hardware, *sealed);
        let order = text.and_then(|text| Order::parse_named(&rack.settings().directory, text));
        let forbidden = order
            .as_ref()
            .ok()
            .filter(|_| which == PANEL)
            .and_then(|order| rack.forbids_panel(order));
        let outcome = match forbidden.map_or(order, Err) {
            Err(refusal) => Err(refusal),
            Ok(order) if answers::is_wordy(&order) && room < SERIAL_QUEUE => return,
            Ok(Order::Command(Command::Update(words))) => match rack.read_update(words) {
                Ok(step)
                    if step.stalls()
                        && !self.lull.ask(rack.now(), rack.activity(repeater), Some(*idle_at)) =>
                {
                    return;
                }
                step => step.and_then(|step| rack.update(step, line.out())),
            },
            Ok(Order::Command(Command::Keeper(Some(counter)))) => {
                rack.set_counter(counter, line.out())
            }
            Ok(order) => {
                *listing = rack.listing(&order);
                if listing.is_some() {
                    return;
                }
                let outcome = repeater.order(rack.now(), &order, rack);
                let outcome =
                    outcome.map(|()| rack.answer(&order, repeater.state(), line.out().text("ok")));
                if matches!(order, Order::Command(Command::Status)) {
                    let mut rest = Count(ENDING_ROOM);
                    rack.end_status(&mut rest);
                    if port.room(hardware) < rest.0 {
                        return *listing = Some(Listing::Status(line.pause()));
                    }
                    rack.end_status(line.out());
                }
                outcome
            }
        };
        if let Err(refusal) = outcome {
            line.out().text("err ").text(refusal);
        }
        line.end();
        reader.clear();
    }

    /// A line may follow the computer's plug at once, and shows that the computer is still there.
    #[inline]
    fn notice_computer(&mut self) {
        let links = self.rack.links() | self.rack.read_links() & ports::LINK_SEL;
        if links != self.rack.links() {
            self.relink(links);
        } else if self.rack.has_computer() && self.rack.settings().behaviour.fallback_ms != 0 {
            self.put_off_fallback();
        }
    }

    #[inline(never)]
    fn put_off_fallback(&mut self) {
        let line = self.consoles[PANEL].reader.line().0;
        if line.and_then(|line| Order::parse_named(&self.rack.settings().directory, line)).is_ok() {
            self.tell(Event::Computer(true));
        }
    }
}

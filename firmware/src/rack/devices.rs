//! Hands the devices their site, and takes from them what the other functions need.

use super::Rack;
use crate::{
    functions::{Devices, bought::Bought, device::Site, hours::Facts, inputs::Change},
    hardware::Hardware,
    log::Phase,
    repeater::Repeater,
};

impl<'a, H: Hardware> Rack<'a, H> {
    #[inline]
    pub(super) fn devices(&mut self) -> (&mut Devices<'a>, &mut Bought<'a>, Site<'_, H>) {
        let (ports, pictures) = (self.ports(), self.switch.pictures());
        let site =
            Site { ports, bus: &mut self.bus, retained: self.retained, now: self.now, pictures };
        (&mut self.devices, &mut self.bought, site)
    }

    /// True if an input has changed, and [`take_input`](Self::take_input) will say which.
    #[inline]
    pub fn poll_devices(&mut self, may_act: bool) -> bool {
        if self.devices.is_due(self.now) {
            self.poll_due_devices();
        }
        if !matches!(self.bought, Bought::None) {
            self.poll_switch();
        }
        self.devices.inputs.has_change(may_act)
    }

    #[inline(never)]
    fn poll_due_devices(&mut self) {
        let (devices, _, mut site) = self.devices();
        devices.poll(&mut site);
    }

    #[inline(never)]
    fn poll_switch(&mut self) {
        let (_, bought, mut site) = self.devices();
        bought.poll(&mut site);
    }

    pub fn take_input(&mut self, may_act: bool) -> Option<Change<'a>> {
        self.devices.inputs.take_change(may_act)
    }

    #[inline]
    pub fn poll_bus(&mut self) {
        if self.bus.is_busy() {
            self.bus.poll(self.hardware);
        }
    }

    /// Gives the time to all that follow it: when it has changed, and also if `always`.
    #[inline]
    pub(super) fn follow_clock(&mut self, always: bool) {
        let clock = &mut self.devices.clock;
        if clock.is_fitted() && !clock.is_unread() && clock.take_change() | always {
            self.spread_time();
        }
    }

    #[inline(never)]
    fn spread_time(&mut self) {
        let (ports, time) = (self.ports(), self.retained.time());
        self.captioner.follow_time(self.hardware, time);
        self.hours.follow_time(time);
        // A relay may power the encoder, which the last ident needs when the clock has failed.
        let may_open = time.is_some() || self.hours.is_open() || self.retained.phase().is_off();
        self.devices.relays.keep_hours(&ports, time, may_open, &mut self.retained.timetabled);
    }

    /// Opens and closes. True if the transmitter must follow that.
    #[inline]
    pub(super) fn keep_hours(&mut self, repeater: &Repeater) -> bool {
        self.hours.can_close() && self.follow_hours(repeater)
    }

    #[inline(never)]
    fn follow_hours(&mut self, repeater: &Repeater) -> bool {
        let Devices { clock, inputs, .. } = &self.devices;
        if clock.is_unread() || inputs.is_unread() {
            return false;
        }
        let facts = Facts {
            now: self.now,
            in_use: repeater.is_in_use(),
            uncounted_limit_ms: if repeater.standing_by() {
                self.settings.behaviour.over_limit_ms
            } else {
                0
            },
            held: inputs.holds_transmitter(),
            needs_ident: self.transmitter.is_on()
                && !(self.retained.phase() == Phase::Closing && self.keyer.has_sent_callsign),
        };
        let ident = self.settings.ident_text(self.personality());
        let before = self.retained.phase();
        let phase = self
            .hours
            .follow(self.retained, facts, || self.keyer.length_ms(ident, self.keyer.dot_ms));
        if phase == Phase::Closing {
            self.keyer.has_sent_callsign &= before == Phase::Closing && self.transmitter.is_on();
            if !self.keyer.has_sent_callsign {
                self.keyer.ident();
            }
        }
        let changed = self.transmitter.rest(phase.is_off());
        if changed && phase.is_off() {
            self.keyer.drop_waiting();
        } else if changed {
            self.keyer.ident();
            self.bought.refresh();
        }
        changed
    }
}

//! The I2C master. It takes a whole step at the next millisecond, on the same two lines as the gateware.

use hilltop_map::{
    CLOCK_HZ,
    i2c::{HZ, I2C},
};

use crate::{
    parts::i2c::{Breach, Bus, SCL, SDA},
    world::World,
};

const QUARTER: u64 = (CLOCK_HZ / HZ).div_ceil(4) as u64;

#[derive(Default)]
pub struct I2cModel {
    bus: Bus,
    step: Option<u16>,
    heard: u16,
    pulled: u8,
    /// The bus's own time, which runs ahead within a step.
    now: u64,
}

impl I2cModel {
    pub fn write(&mut self, value: u16) {
        (self.step, self.heard) = (Some(value), I2C::BITS.of(value));
    }

    pub fn status(&self) -> u16 {
        I2C::BITS.with(self.heard) | I2C::BUSY.with(self.step.is_some())
    }

    #[inline]
    pub fn millisecond(&mut self, world: &mut World) -> Result<(), Breach> {
        let Some(step) = self.step else { return Ok(()) };
        self.now = self.now.max(world.now);
        // A script may have changed what the devices hold.
        self.bus.update(self.now, self.pulled, &mut world.devices)?;
        let condition = I2C::CONDITION.is_set(step);
        for _ in 0..if condition { 1 } else { 9 } {
            self.set(world, 1, SDA, self.heard >> 8 & 1 == 0)?;
            let mut lines = self.set(world, 1, SCL, false)?;
            let wake = self.bus.wake(self.now);
            if wake != u64::MAX {
                self.now = wake;
                lines = self.set(world, 0, SCL, false)?;
            }
            // Only a script can hold SCL for good, and so only from before the step's first bit.
            if lines & SCL == 0 {
                return Ok(());
            }
            self.heard = self.heard << 1 | u16::from(lines & SDA);
            if condition {
                self.set(world, 2, SDA, self.pulled & SDA == 0)?;
            }
            self.set(world, 2, SCL, !condition || self.pulled & SDA != 0)?;
        }
        self.step = None;
        if self.bus.take_stop() {
            world.log_devices();
        }
        Ok(())
    }

    /// Waits, and then pulls a line or lets it go. Gives those that are high.
    fn set(
        &mut self,
        world: &mut World,
        quarters: u64,
        line: u8,
        pull: bool,
    ) -> Result<u8, Breach> {
        self.now += quarters * QUARTER;
        self.pulled = self.pulled & !line | if pull { line } else { 0 };
        self.bus.update(self.now, self.pulled, &mut world.devices)
    }
}

//! Writes the chip's pins as a VCD file.

use std::io::{self, Write};

use hilltop_hdl::Chip;
use vcd::{IdCode, TimescaleUnit, Writer};
use zerocopy::IntoBytes;

use super::pins::{Fast, Inputs, Outputs, Slow};

/// Each bit is a wire of its own, since sigrok reads no vectors; GTKWave joins them up again. The
/// flash's clock and data lines are written as they are on the board.
pub struct Vcd {
    writer: Writer<Box<dyn Write>>,
    /// Each port's wires. A port that is left out has none.
    ports: Vec<Vec<IdCode>>,
    values: Vec<u8>,
    flash_clock: IdCode,
    /// Those that are to be written at the start of the next clock.
    changes: Vec<(IdCode, bool)>,
}

impl Vcd {
    pub fn new(file: Box<dyn Write>) -> io::Result<Vcd> {
        let (chip, mut writer) = (Box::<Chip>::default(), Writer::new(file));
        writer.timescale(1, TimescaleUnit::NS)?;
        writer.add_module("hilltop")?;
        let flash_clock = writer.add_wire(1, "flash_clock")?;
        let mut ports = Vec::new();
        for (name, width) in [Inputs::ports(&chip), Fast::ports(&chip), Slow::ports(&chip)].concat()
        {
            let (name, width) = match name {
                "flash_in" => ("flash_io", width),
                "i2c_in" => ("i2c", width),
                "flash_pulse" | "flash_out" | "trace" | "trace_value" | "fetch_low"
                | "fetch_high" => (name, 0),
                _ => (name, width),
            };
            let wire = |bit| match width {
                1 => writer.add_wire(1, name),
                _ => writer.add_wire(1, &format!("{name}[{bit}]")),
            };
            ports.push((0..width).map(wire).collect::<io::Result<_>>()?);
        }
        writer.upscope()?;
        writer.enddefinitions()?;
        Ok(Vcd {
            writer,
            ports,
            values: Vec::new(),
            flash_clock,
            changes: vec![(flash_clock, false)],
        })
    }

    /// Writes the pins as they stand during clock `now`.
    pub fn add(&mut self, now: u64, inputs: &Inputs, outputs: &Outputs) -> io::Result<()> {
        let nanoseconds = |half_clocks: u64| half_clocks * 500 / 27;
        let first = self.values.is_empty();
        self.values.resize(self.ports.len(), 0);
        let values = [inputs.as_bytes(), outputs.fast.as_bytes(), outputs.slow.as_bytes()];
        for ((&value, old), wires) in
            values.into_iter().flatten().zip(&mut self.values).zip(&self.ports)
        {
            let changed =
                (0..).zip(wires).filter(|(bit, _)| first || (value ^ *old) >> bit & 1 == 1);
            self.changes.extend(changed.map(|(bit, &wire)| (wire, value >> bit & 1 == 1)));
            *old = value;
        }
        if !self.changes.is_empty() {
            self.writer.timestamp(nanoseconds(2 * now))?;
        }
        for (wire, level) in self.changes.drain(..) {
            self.writer.change_scalar(wire, level)?;
        }
        if outputs.fast.flash_pulse == 1 {
            self.writer.timestamp(nanoseconds(2 * now + 1))?;
            self.writer.change_scalar(self.flash_clock, true)?;
            self.changes.push((self.flash_clock, false));
        }
        Ok(())
    }
}

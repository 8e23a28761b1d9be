//! sigrok's readings of the chip's pins.

use std::path::Path;

use hilltop_tools::Tool;

use crate::rig::{Rig, root};

const SIGROK: Tool = Tool::new("sigrok-cli", "sigrok-cli");
const I2C: &str = "i2c:sda=i2c[0]:scl=i2c[1]";

fn decode(file: &Path, input: &str, decoders: &str, shown: &str) -> String {
    SIGROK
        .run(root(), ["-i", file.to_str().unwrap(), "-I", input, "-P", decoders, "-A", shown])
        .unwrap()
}

/// The addresses, bytes and conditions on the I2C bus, but for those that go without saying.
pub fn i2c(vcd: &Path) -> String {
    let decoded = decode(vcd, "vcd:downsample=500", I2C, "i2c=addr-data");
    let words = decoded.lines().map(|line| line.rsplit(": ").next().unwrap());
    words.filter(|word| !["ACK", "Start", "Write"].contains(word)).collect::<Vec<_>>().join(" ")
}

/// One `row` of a part's own decoder.
pub fn on_i2c(vcd: &Path, part: &str, row: &str) -> String {
    decode(vcd, "vcd:downsample=500", &format!("{I2C},{part}"), &format!("{part}={row}"))
}

/// The address and the command of each NEC frame that the `ir` events hold, in hexadecimal.
pub fn nec(rig: &Rig) -> Vec<String> {
    const RATE: f64 = 100_000.0;
    let mut samples = Vec::new();
    for (time, level) in rig.timed("ir").into_iter().chain([(rig.seconds(), "true".into())]) {
        samples.resize((time * RATE) as usize, u8::from(level == "false"));
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, samples).unwrap();
    let input = format!("binary:numchannels=1:samplerate={RATE}");
    let decoded = decode(file.path(), &input, "ir_nec:ir=0:polarity=active-high", "ir_nec=fields");
    let field =
        |name: &'static str| decoded.lines().filter_map(move |line| Some(line.split_once(name)?.1));
    field("Address: 0x")
        .zip(field("Command: 0x"))
        .map(|(address, command)| format!("{address}:{command}"))
        .collect()
}

//! Gives the linker the memory map.

use std::{env, fs, path::PathBuf};

use hilltop_map::{flash, memory};

fn main() {
    let firmware = memory::RESET..memory::RESET + flash::FIRMWARE.len() as u32;
    let regions = [("FLASH", firmware), ("RAM", memory::RAM), ("ANNEX", memory::ANNEX)];
    let regions = regions.map(|(name, range)| {
        format!("{name} : ORIGIN = {}, LENGTH = {}", range.start, range.len())
    });
    let regions = format!("MEMORY {{ {} }}\n", regions.join(" "));
    let script = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets it")).join("link.x");
    let sections = include_str!("sections.x").replace("INCLUDE order.x", include_str!("order.x"));
    fs::write(&script, regions + &sections).expect("the script can be written");
    println!("cargo::rustc-link-arg=-T{}", script.display());
    // The bound on the stack needs to know which functions have their addresses taken.
    println!("cargo::rustc-link-arg=--emit-relocs");
}

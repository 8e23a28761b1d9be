//! One serial port: lines in, and lines out.

use crc::{CRC_16_IBM_3740, Crc, NoTable};
use heapless::Vec;
use hilltop_map::registers::{PANEL_DATA, PANEL_STATUS, Register, SERIAL_OVERRUN, SERIAL_QUEUE};

use crate::{
    hardware::Registers,
    language::{Refusal, Words},
    out::Out,
    time::{Instant, Timer},
};

/// Characters in a line, with its checksum.
pub const LINE_LENGTH: usize = 192;
/// The check that a line may end with: `*`, and this of all before the `*` in four hex digits.
pub static CHECKSUM: Crc<u16, NoTable> = Crc::<u16, NoTable>::new(&CRC_16_IBM_3740);
/// A damaged line may have lost its ending, so this much silence ends it too.
const SILENCE_MS: u32 = 20;
/// CTS that stays off for this long is taken to have been unplugged.
const PATIENCE_MS: u32 = 5000;

/// Gathers bytes into a line, and knows when it has been damaged.
#[derive(Debug, Default)]
pub struct LineReader {
    line: Vec<u8, LINE_LENGTH>,
    damage: Option<Refusal>,
    ended: bool,
    silence: Timer,
}

impl LineReader {
    /// Takes a byte. Give it none while a line is [`ready`](Self::ready).
    #[inline(never)]
    pub fn push(&mut self, now: Instant, byte: u8) {
        let damage = match byte {
            b' '..=b'~' => self.line.push(byte).err().map(|_| "the line is too long"),
            b'\t' => self.line.push(b' ').err().map(|_| "the line is too long"),
            b'\r' | b'\n' => {
                self.ended = self.damage.is_some() || self.line.iter().any(|&byte| byte != b' ');
                if !self.ended {
                    self.line.clear();
                }
                None
            }
            // Backspace, as either kind of terminal sends it.
            0x08 | 0x7F => self.line.pop().and(None),
            SERIAL_OVERRUN => Some("bytes were lost"),
            _ => Some("noise or a break on the line"),
        };
        self.damage = self.damage.or(damage);
        // A line that is only too long may be coming from slow fingers, and ends as usual.
        if self.silence.running() || damage.is_some() && !matches!(byte, b' '..=b'~' | b'\t') {
            self.silence = Timer::until(now + SILENCE_MS);
        }
    }

    /// Says that no byte is waiting.
    #[inline]
    pub fn wait(&mut self, now: Instant) {
        self.ended |= self.silence.expires(now);
    }

    /// Whether a line has ended.
    #[inline]
    pub fn ready(&self) -> bool {
        self.ended
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.line.is_empty()
    }

    /// That line without its checksum, or why it must not be used; and whether it had a checksum.
    pub fn line(&self) -> (Result<&[u8], Refusal>, bool) {
        let line = Words(&self.line).trimmed();
        let sealed = match line.split_last_chunk::<5>() {
            Some((body, [b'*', digits @ ..])) => is_summed(body, digits).map(|good| (body, good)),
            _ => None,
        };
        let verdict = match (self.damage, sealed) {
            (Some(damage), _) => Err(damage),
            (None, Some((body, true))) => Ok(body),
            (None, Some(_)) => Err("bad checksum"),
            (None, None) => Ok(line),
        };
        (verdict, sealed.is_some())
    }

    /// Starts the next line.
    pub fn clear(&mut self) {
        self.line.clear();
        (self.damage, self.ended, self.silence) = (None, false, Timer::STOPPED);
    }
}

/// Whether `digits` are the checksum of `body`, if they are hexadecimal.
#[inline(never)]
fn is_summed(body: &[u8], digits: &[u8; 4]) -> Option<bool> {
    let hex = |value: u32, &digit: &u8| Some(value << 4 | char::from(digit).to_digit(16)?);
    digits.iter().try_fold(0, hex).map(|sum| sum == CHECKSUM.checksum(body).into())
}

/// A port's registers, and its flow control.
#[derive(Debug)]
pub(crate) struct Port {
    data: u8,
    status: u8,
    patience: Timer,
}

impl Port {
    pub fn new(data: Register, status: Register) -> Port {
        Port { data: data.number, status: status.number, patience: Timer::STOPPED }
    }

    /// Moves bytes to `reader` until a line is ready or there are no more.
    #[inline]
    pub fn receive(&self, registers: &impl Registers, now: Instant, reader: &mut LineReader) {
        while !reader.ready() {
            let word = registers.read(Register::numbered(self.data));
            if PANEL_DATA::EMPTY.is_set(word) {
                return reader.wait(now);
            }
            reader.push(now, PANEL_DATA::BYTE.of(word) as u8);
        }
    }

    /// Obeys CTS for as long as something seems to be driving it.
    pub fn follow_cts(&mut self, registers: &impl Registers, now: Instant) {
        let status = Register::numbered(self.status);
        if PANEL_STATUS::CTS.is_set(registers.read(status)) {
            self.patience = Timer::until(now + PATIENCE_MS);
        }
        self.patience.expires(now);
        registers.write(status, PANEL_STATUS::OBEY_CTS.with(self.patience.running()));
    }

    /// Bytes that can be sent without any being dropped.
    pub fn room(&self, registers: &impl Registers) -> usize {
        SERIAL_QUEUE
            - usize::from(PANEL_STATUS::QUEUED.of(registers.read(Register::numbered(self.status))))
    }

    /// Starts a line, which will have a checksum if `sealed`.
    pub fn line<'a, R>(&self, registers: &'a R, sealed: bool) -> Line<'a, R> {
        self.resume(registers, sealed.then_some(CHECKSUM.algorithm.init))
    }

    /// Goes on with a line that was [`paused`](Line::pause).
    pub fn resume<'a, R>(&self, registers: &'a R, sum: Option<u16>) -> Line<'a, R> {
        Line { registers, data: self.data, sum: sum.map(|sum| CHECKSUM.digest_with_initial(sum)) }
    }
}

/// A line that is being sent. One that has had nothing written to it need not be ended.
pub(crate) struct Line<'a, R> {
    registers: &'a R,
    data: u8,
    sum: Option<crc::Digest<'static, u16, NoTable>>,
}

impl<R: Registers> Line<'_, R> {
    pub fn out(&mut self) -> &mut dyn Out {
        self
    }

    /// Leaves the line unfinished, and gives its checksum so far.
    pub fn pause(self) -> Option<u16> {
        self.sum.map(|sum| sum.finalize())
    }

    #[inline(never)]
    pub fn end(mut self) {
        if self.sum.is_some() {
            self.byte(b' ');
        }
        if let Some(sum) = self.sum.take() {
            self.out().text("*").digits(sum.finalize().into(), 16, 4);
        }
        self.out().text("\r\n");
    }
}

impl<R: Registers> Out for Line<'_, R> {
    fn byte(&mut self, byte: u8) {
        self.registers.write(Register::numbered(self.data), PANEL_DATA::BYTE.with(byte));
        if let Some(sum) = &mut self.sum {
            sum.update(&[byte]);
        }
    }
}

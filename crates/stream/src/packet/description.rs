//! A plan's numbers as a frame of format 3 states them: unsigned LEB128 integers, end to end.

use core::ops::Range;

use super::live::Cadence;
use super::shape::{SYMBOL_BYTES, Shape};

const CONTINUES: u8 = 0x80;
/// Six bytes hold 42 bits, and no number in a plan is greater than 2⁴⁰.
const MAX_INTEGER_BYTES: usize = 6;

#[derive(Clone, Copy, Debug)]
pub(super) struct Description<'a> {
    pub(super) message_bytes: Option<u64>,
    pub(super) shape: &'a Shape,
    pub(super) cadence: Option<Cadence>,
}

/// Why some bytes do not start with a [`Description`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unread {
    /// They end too soon, by at least this many bytes.
    Lacks(usize),
    Malformed,
}

impl<'a> Description<'a> {
    pub(super) const MAX_BYTES: usize = 8 * MAX_INTEGER_BYTES;

    /// The length of what [`Self::write`] writes.
    pub(super) fn bytes(&self) -> u64 {
        self.write(&mut []) as u64
    }

    /// Fills the start of `out`, as far as that reaches, and returns the whole length.
    pub(super) fn write(&self, out: &mut [u8]) -> usize {
        let Shape { need, slice_bytes, gap, step, width } = *self.shape;
        let [tick, latency] = self.cadence.map_or([0; 2], Cadence::numbers);
        let (message_bytes, symbols) =
            (self.message_bytes.unwrap_or(0), slice_bytes / SYMBOL_BYTES);
        let integers = [message_bytes, need, symbols, gap, step, width, tick, latency];
        let mut length = 0;
        for &integer in &integers[stated(self.message_bytes.is_none(), self.cadence.is_some())] {
            let mut rest = integer;
            loop {
                let is_last = rest < CONTINUES.into();
                if let Some(byte) = out.get_mut(length) {
                    *byte = rest as u8 | if is_last { 0 } else { CONTINUES };
                }
                length += 1;
                rest >>= 7;
                if is_last {
                    break;
                }
            }
        }
        length
    }

    /// Takes a description from the start of `bytes`. The numbers are not yet known to be a plan.
    pub(super) fn read(
        bytes: &mut &[u8],
        is_endless: bool,
        is_live: bool,
        shape: &'a mut Shape,
    ) -> Result<Self, Unread> {
        let mut integers = [0; 8];
        let stated = stated(is_endless, is_live);
        for index in stated.clone() {
            integers[index] = read_integer(bytes, stated.end - index)?;
        }
        let [message_bytes, need, symbols, gap, step, width, tick, latency] = integers;
        let cadence = is_live.then(|| Cadence::new([tick, latency]).ok_or(Unread::Malformed));
        *shape = Shape { need, slice_bytes: symbols * SYMBOL_BYTES, gap, step, width };
        Ok(Self {
            message_bytes: (!is_endless).then_some(message_bytes),
            shape,
            cadence: cadence.transpose()?,
        })
    }
}

/// Which of the eight integers a plan has. The first is the message's length, and the last two are
/// the cadence.
fn stated(is_endless: bool, is_live: bool) -> Range<usize> {
    usize::from(is_endless)..if is_live { 8 } else { 6 }
}

/// Takes the first of the `remaining` integers. Only its shortest form is read, so that a plan has
/// one description.
fn read_integer(bytes: &mut &[u8], remaining: usize) -> Result<u64, Unread> {
    let mut integer = 0;
    for place in 0..MAX_INTEGER_BYTES {
        let byte = *bytes.split_off_first().ok_or(Unread::Lacks(remaining))?;
        integer |= u64::from(byte & !CONTINUES) << (7 * place);
        if byte & CONTINUES == 0 {
            return if byte == 0 && place > 0 { Err(Unread::Malformed) } else { Ok(integer) };
        }
    }
    Err(Unread::Malformed)
}

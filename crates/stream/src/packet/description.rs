//! A plan's numbers as a frame of format 3 states them: unsigned LEB128 integers, end to end.

use super::live::Cadence;
use super::shape::{SYMBOL_BYTES, Shape};

const CONTINUES: u8 = 0x80;
/// Six bytes hold 42 bits, and no number in a plan is greater than 2⁴⁰.
const MAX_INTEGER_BYTES: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Description {
    pub(super) message_bytes: Option<u64>,
    pub(super) shape: Shape,
    pub(super) cadence: Option<Cadence>,
}

/// Why some bytes do not start with a [`Description`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unread {
    /// They end too soon, by at least this many bytes.
    Lacks(usize),
    Malformed,
}

impl Description {
    pub(super) const MAX_BYTES: usize = 8 * MAX_INTEGER_BYTES;

    /// The length of what [`Self::write`] writes.
    pub(super) fn bytes(self) -> u64 {
        self.integers().map(|integer| u64::from(integer.checked_ilog2().unwrap_or(0) / 7 + 1)).sum()
    }

    /// Fills the start of `out`, and returns how much of it.
    pub(super) fn write(self, out: &mut [u8]) -> usize {
        let mut length = 0;
        for mut integer in self.integers() {
            while integer >= CONTINUES.into() {
                out[length] = integer as u8 | CONTINUES;
                length += 1;
                integer >>= 7;
            }
            out[length] = integer as u8;
            length += 1;
        }
        length
    }

    /// Reads the start of `bytes`. The numbers are not yet known to be a plan.
    pub(super) fn read(mut bytes: &[u8], is_endless: bool, is_live: bool) -> Result<Self, Unread> {
        let mut integers = [0; 8];
        let end = if is_live { 8 } else { 6 };
        for (index, integer) in integers[..end].iter_mut().enumerate().skip(is_endless.into()) {
            *integer = read_integer(&mut bytes, end - index)?;
        }
        let [message_bytes, need, symbols, gap, step, width, tick, latency] = integers;
        let cadence = is_live.then(|| Cadence::new([tick, latency]).ok_or(Unread::Malformed));
        let shape = Shape { need, slice_bytes: symbols * SYMBOL_BYTES, gap, step, width };
        Ok(Self {
            message_bytes: (!is_endless).then_some(message_bytes),
            shape,
            cadence: cadence.transpose()?,
        })
    }

    fn integers(self) -> impl Iterator<Item = u64> {
        let Shape { need, slice_bytes, gap, step, width } = self.shape;
        let [tick, latency] = self.cadence.map_or([0; 2], Cadence::numbers);
        let rest = [need, slice_bytes / SYMBOL_BYTES, gap, step, width, tick, latency];
        let count = if self.cadence.is_some() { 7 } else { 5 };
        self.message_bytes.into_iter().chain(rest.into_iter().take(count))
    }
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

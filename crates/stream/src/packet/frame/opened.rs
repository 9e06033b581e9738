//! What a frame says, whatever its format.

use crate::packet::plan::Plan;

/// A frame that passed its check.
#[derive(Clone, Copy, Debug)]
pub(in crate::packet) struct Frame<'a> {
    pub(in crate::packet) plan: Plan,
    pub(in crate::packet) stamp: Stamp,
    pub(in crate::packet) payload: &'a [u8],
}

/// Which packet of which stream a frame holds. Without a key the serial is 0, and the other fields
/// have 32 bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::packet) struct Stamp {
    pub(in crate::packet) serial: u64,
    pub(in crate::packet) identifier: u64,
    pub(in crate::packet) number: u64,
}

impl Stamp {
    /// The form that a keyed frame holds, which is also its nonce.
    pub(super) fn nonce(self) -> [u8; 24] {
        bytemuck::cast([self.serial, self.identifier, self.number].map(u64::to_le_bytes))
    }

    /// The form that a frame without a key holds.
    pub(super) fn short(self) -> u64 {
        self.identifier & 0xffff_ffff | self.number << 32
    }

    /// Fills `field`, whose length says which form is meant.
    pub(super) fn write(self, field: &mut [u8]) {
        match field.try_into() {
            Ok::<&mut [u8; 8], _>(field) => *field = self.short().to_le_bytes(),
            Err(_) => field.copy_from_slice(&self.nonce()),
        }
    }

    pub(super) fn read(field: &[u8]) -> Self {
        match *field.as_chunks().0 {
            [serial, identifier, number] => {
                let [serial, identifier, number] =
                    [serial, identifier, number].map(u64::from_le_bytes);
                Self { serial, identifier, number }
            }
            ref short => {
                let short = u64::from_le_bytes(short[0]);
                Self { serial: 0, identifier: short & 0xffff_ffff, number: short >> 32 }
            }
        }
    }
}

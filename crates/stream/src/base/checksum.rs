//! CRC-32C, the checksum of tickets and frames.

/// The checksum of some earlier bytes, whose checksum was `previous`, and then `bytes`.
///
/// With the standard library it uses the processor's instruction, and without it a small table.
#[inline]
pub(crate) fn crc32c(bytes: &[u8], previous: u32) -> u32 {
    #[cfg(feature = "std")]
    return crc32c::crc32c_append(previous, bytes);
    #[cfg(not(feature = "std"))]
    by_nibbles(bytes, previous)
}

/// Its table has 64 bytes, where the usual one would take a kilobyte of flash.
#[cfg(any(test, not(feature = "std")))]
fn by_nibbles(bytes: &[u8], previous: u32) -> u32 {
    /// Castagnoli's polynomial, lowest degree in the top bit.
    const REFLECTED: u32 = 0x82f6_3b78;
    static REMAINDERS: [u32; 16] = {
        let (mut remainders, mut step) = ([0; 16], 0);
        while step < 4 * 16 {
            let crc = if step % 4 == 0 { step as u32 / 4 } else { remainders[step / 4] };
            remainders[step / 4] = crc >> 1 ^ ((crc & 1) * REFLECTED);
            step += 1;
        }
        remainders
    };
    let shift = |crc: u32| crc >> 4 ^ REMAINDERS[crc as usize % 16];
    !bytes.iter().fold(!previous, |crc, &byte| shift(shift(crc ^ u32::from(byte))))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_small_table_gives_the_standard_checksum() {
        assert_eq!(super::by_nibbles(b"123456789", 0), 0xe306_9283);
        let bytes: [u8; 256] = core::array::from_fn(|byte| byte as u8);
        assert_eq!(super::by_nibbles(&bytes, 77), gf256::crc::crc32c(&bytes, 77));
    }
}

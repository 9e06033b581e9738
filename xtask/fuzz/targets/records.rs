//! The reader of records: on arbitrary bytes, and on a true stream with a gap in it.

#![no_main]

use streamcode_stream::packet::record::{Reader, Writer};

libfuzzer_sys::fuzz_target!(|input: (u8, u16, u16, Vec<&[u8]>)| {
    let (piece, gap_start, gap_bytes, records) = input;
    let piece = usize::from(piece) + 1;

    // However arbitrary bytes are cut, they give the same records, with numbers that add up.
    let arbitrary = records.concat();
    let heard = read(&[(0, &arbitrary)], usize::MAX);
    assert_eq!(heard, read(&[(0, &arbitrary)], piece));

    let (mut writer, mut stream, mut clear) = (Writer::new(), Vec::new(), Vec::new());
    let gap = usize::from(gap_start)..usize::from(gap_start) + usize::from(gap_bytes) + 1;
    for (number, record) in (0..).zip(records) {
        let start = stream.len();
        writer.write(record, &mut stream);
        if (stream.len() <= gap.start || start >= gap.end) && record.len() <= LONGEST {
            clear.push((number, record.to_vec()));
        }
    }
    let before = &stream[..gap.start.min(stream.len())];
    let after = stream.get(gap.end..).unwrap_or_default();
    assert_eq!(read(&[(0, before), (gap.end, after)], piece), clear);
});

const LONGEST: usize = 600;

fn read(parts: &[(usize, &[u8])], piece: usize) -> Vec<(u64, Vec<u8>)> {
    let (mut reader, mut heard, mut next) = (Reader::new([0; LONGEST]), Vec::new(), 0);
    for &(mut offset, part) in parts {
        for bytes in part.chunks(piece) {
            reader.push(offset as u64, bytes, |record| {
                assert_eq!(record.number, next + record.missed);
                next = record.number + 1;
                heard.push((record.number, record.bytes.to_vec()));
            });
            offset += bytes.len();
        }
    }
    heard
}

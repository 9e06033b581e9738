//! The block decoders: Reed–Solomon, lists, GMD, concatenation and the binary inner codes.

#![no_main]

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use streamcode_codes::binary::BinaryCode;
use streamcode_codes::gmd::{Gmd, SoftWord};
use streamcode_codes::list::Limit;
use streamcode_codes::{Concatenation, Cyclic, Hadamard, Received, Roots};
use streamcode_field::{Gf256, Points};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    _ = run(&mut Unstructured::new(bytes));
});

fn distance(a: &[u8], b: &[u8], erasures: &[usize]) -> usize {
    (0..a.len()).filter(|i| a[*i] != b[*i] && !erasures.contains(i)).count()
}

fn run(choices: &mut Unstructured<'_>) -> Result<()> {
    let [first, step, length, parity, radius] = choices.arbitrary::<[u8; 5]>()?.map(usize::from);
    let erasures: Vec<usize> =
        choices.arbitrary::<Vec<u8>>()?.into_iter().map(usize::from).collect();
    let (limit, noise) = (Limit::default().with_operations(1 << 20), choices.bytes(choices.len())?);
    let damage = |word: &mut [u8]| word.iter_mut().zip(noise).for_each(|(byte, e)| *byte ^= e);

    let inner = &BinaryCode::format_1()[first % BinaryCode::format_1().len()];
    let count = 8 * noise.len() / inner.length();
    let packed = &noise[..inner.packed_len(count)];
    _ = inner.decode(packed, &mut vec![0u8; count], &mut vec![0; count]);
    _ = inner.decode(packed, &mut vec![0u16; count], &mut vec![0; count]);

    let (values, margins) = noise.split_at(noise.len() / 2);
    let (points, values) = (Points::From(first as u8), &mut values.to_vec());
    let word = SoftWord { points, dimension: step, values, margins, symbol_distance: 255 };
    _ = Gmd::new(Gf256).decode(word, &mut [0; 512]).map(|mut decoded| decoded.repair());

    let roots = Roots { first: first as _, step: step as _ };
    let Ok(code) = Cyclic::shortened(Gf256, roots, length, parity) else { return Ok(()) };
    let mut sent = vec![7; length];
    code.encode(&mut sent).unwrap();
    let mut received = sent.clone();
    damage(&mut received);
    let mut word = received.clone();
    if code.decode(&mut word, &erasures, &mut code.workspace()).is_ok() {
        assert!(code.is_codeword(&word).unwrap());
        assert!(2 * distance(&word, &received, &erasures) <= parity);
    } else {
        assert_eq!(word, received);
        assert!(!erasures.is_empty() || 2 * distance(&sent, &received, &[]) > parity);
    }
    if let Ok(list) = code.evaluation_form().list_decode(&received, &erasures, radius, limit) {
        assert_eq!(list.contains(&sent), distance(&sent, &received, &erasures) <= radius);
    }

    let code = Concatenation::new(code.evaluation_form().clone(), Hadamard::augmented(8).unwrap())
        .unwrap();
    let (message, mut word) = (&sent[..length - parity], vec![0; code.word_bytes()]);
    code.encode(message, &mut word).unwrap();
    damage(&mut word);
    let flips: u32 = noise.iter().map(|errors| errors.count_ones()).sum();
    let decoded = code.decode(Received::new(&word)).unwrap().decided();
    assert!(2 * flips as usize >= code.distance() || decoded == Some(sent));
    _ = code.list_decode(Received::new(&word), 16 * radius, limit);
    Ok(())
}

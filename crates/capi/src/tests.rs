//! What the tests in C cannot reach: a panic, and the lists that must be whole.

use core::ffi::{c_int, c_void};

use streamcode_codes::binary::BinaryCode;

use crate::resident::{self, Storage};
use crate::sink::Output;
use crate::status::{Status, guard, text_of};

const HEADER: &str = include_str!("../include/streamcode.h");

#[test]
fn every_inner_code_has_a_name() {
    for code in BinaryCode::catalogue() {
        let (n, k, d) = (code.length(), code.dimension(), code.distance());
        let line =
            format!("streamcode_inner_{n}_{k}_{d}: Inner = Inner(&catalogue::N{n}_K{k}_D{d})");
        assert!(include_str!("named.rs").contains(&line), "named.rs lacks {line}");
    }
}

#[test]
fn every_frame_decoder_is_for_the_code_in_its_name() {
    let source = include_str!("listener/frame_decoders.rs");
    let decoders = source.split("pub static streamcode_frame_decoder_").skip(2);
    assert_eq!(decoders.clone().count(), 17);
    for decoder in decoders {
        let name = Vec::from_iter(decoder.split(':').next().unwrap().split('_'));
        let (n, k, d) = (name[0], name[1].parse::<u32>().unwrap(), name[2]);
        assert!(decoder.contains(&format!("over_gf{}(&catalogue::N{n}_K{k}_D{d})", 1 << k)));
    }
}

#[test]
fn every_status_has_a_text_of_its_own() {
    let enumerators = HEADER.lines().filter_map(|line| line.strip_suffix(',')?.split_once(" = "));
    let mut texts = vec![text_of(i32::MIN)];
    for (name, value) in enumerators {
        let text = text_of(value.parse().unwrap());
        assert!(!texts.contains(&text), "{name}");
        texts.push(text);
    }
    assert!(texts.contains(&text_of(Status::ERROR_UNGUARANTEED as i32)) && texts.len() > 1);
}

#[test]
fn a_panic_is_an_error_and_its_object_is_not_used_again() {
    struct Counter(#[allow(dead_code, reason = "only its room is used")] [u64; 8]);

    impl Storage for Counter {
        type Machine = u32;
        type Callback = Output;
        const KIND: usize = 0x100;
    }

    extern "C" fn discard(_: *mut c_void, _: *const u8, _: usize) -> c_int {
        0
    }

    assert_eq!(guard(|| panic!("a bug")), Status::ERROR_INTERNAL);

    let mut counter = Counter([0; 8]);
    let storage = &raw mut counter;
    // SAFETY: the storage is zeroed and outlives the calls, and the sink touches nothing.
    unsafe {
        let start = || {
            let output = Output::new(Some(discard), core::ptr::null_mut())?;
            resident::install(storage, output, |place| Ok(place.write(0)))
        };
        assert_eq!(resident::start(storage, start), Status::OK);
        assert_eq!(resident::enter(storage, &mut |_, _| panic!("a bug")), Status::ERROR_INTERNAL);
        assert_eq!(resident::enter(storage, &mut |_, _| Ok(Status::OK)), Status::ERROR_INTERNAL);
        assert_eq!(resident::start(storage, start), Status::OK);
        assert_eq!(resident::enter(storage, &mut |_, _| Ok(Status::OK)), Status::OK);
    }
}

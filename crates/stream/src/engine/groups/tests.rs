//! The groups against plain polynomials, on every pattern of loss over a tiny field.

use alloc::vec::Vec;

use streamcode_field::{Field, Gf, Gf65536, poly};

use super::{Flight, Groups, Settling, Stagger};
use crate::base::buffer::{ALIGNMENT, Buffer, part_bytes};

const LANES: u64 = 2;

fn value(field: &Gf<u8>, need: u64, group: u64, lane: usize, point: u8) -> u8 {
    let coefficient = |i| (group * 5 + lane as u64 * 3 + i * i + 1) as u8 % field.order() as u8;
    poly::evaluate(field, &(0..need).map(coefficient).collect::<Vec<_>>(), point)
}

/// Feeds `rows` rows, but for those whose bit is set in `lost`. Returns the repeats.
fn check(field: &Gf<u8>, need: u64, gap: u64, count: u64, rows: u32, lost: u32) -> u64 {
    let stagger = Stagger::new(need, gap, LANES, count);
    let bytes = stagger.bytes(1) + part_bytes(stagger.scratch_symbols());
    let mut buffer = Buffer::new(bytes + ALIGNMENT, None).unwrap();
    let mut arena = buffer.arena();
    let mut flight = Flight::default();
    let mut groups = Groups::new(field, stagger, &mut flight, &mut arena);
    let scratch = arena.take(stagger.scratch_symbols());
    let mut repeats = 0;
    let mut kept = 0;
    for row in (0..rows).filter(|row| lost >> row & 1 == 0) {
        let point = (row as usize % field.order()) as u8;
        if groups.flight().oldest() == count {
            break;
        }
        if groups.holds(point) {
            repeats += 1;
            continue;
        }
        if groups.flight().next() < count && groups.may_start() {
            groups.start();
        }
        groups.keep(point, |group, slice| {
            for (lane, symbol) in slice.iter_mut().enumerate() {
                *symbol = value(field, need, group, lane, point);
            }
        });
        kept += 1;
        let group = groups.flight().oldest();
        assert_eq!(groups.is_due(), kept == group * gap.min(need) + need);
        if groups.is_due() {
            while !groups.settle(0, scratch, &mut 1) {}
            let expected = (0..need as u8).flat_map(|point| {
                (0..LANES as usize).map(move |lane| value(field, need, group, lane, point))
            });
            assert!(groups.stretches().flatten().copied().eq(expected), "{need} {gap} {lost:b}");
            groups.retire();
        }
    }
    repeats
}

#[test]
fn every_group_settles_and_repeats_keep_their_bound() {
    const ROWS: u32 = 13;
    let mut most_repeats = 0;
    for (polynomial, needs) in [(0b111, 1..=4), (0b1011, 3..=5)] {
        let field = Gf::<u8>::new(polynomial).unwrap();
        for need in needs {
            for (gap, count) in [(1, 2), (1, 99), (2, 99), (need, 99), (1, 1)] {
                let stagger = Stagger::new(need, gap, LANES, count);
                for lost in 0..1 << ROWS {
                    let repeats = check(&field, need, gap, count, ROWS, lost);
                    let bound = stagger.repeats(lost.count_ones().into(), field.order() as u64);
                    assert!(bound.is_none_or(|bound| repeats <= bound), "{need} {gap} {lost:b}");
                    most_repeats = most_repeats.max(bound.map_or(0, |_| repeats));
                }
            }
        }
    }
    assert!(most_repeats > 2, "the points must really wrap");
}

/// Decodes two groups of the rows given. `method` overrides the choice, which is returned too.
fn decode(
    stagger: Stagger,
    rows: &[u64],
    scratch_symbols: u64,
    method: Settling,
    work: u64,
) -> (Vec<u16>, Settling) {
    const ORIGIN: u64 = 65_500;
    let mut buffer = Buffer::new(stagger.bytes(2) + ALIGNMENT, None).unwrap();
    let mut flight = Flight::default();
    let mut groups = Groups::new(&Gf65536, stagger, &mut flight, &mut buffer.arena());
    let mut scratch = alloc::vec![0; scratch_symbols as usize];
    let (mut slices, mut chosen) = (Vec::new(), Settling::Unbegun);
    for &row in rows {
        if groups.flight().next() < 2 && groups.may_start() {
            groups.start();
        }
        groups.keep(groups.point_of(ORIGIN + row), |group, slice| {
            let first = (row * row * 7 + group) as u16;
            (0..).zip(slice).for_each(|(lane, cell)| *cell = first.rotate_left(lane));
        });
        if groups.is_due() {
            while matches!(groups.flight().settling, Settling::Unbegun | Settling::Weighing(_)) {
                assert!(!groups.settle(ORIGIN, &mut scratch, &mut 1));
            }
            chosen = groups.flight().settling;
            // A group that misses nothing has no weights to transform with.
            if groups.points.iter().any(|&point| u32::from(point) >= stagger.need) {
                groups.flight_mut().settling = method;
            }
            while !groups.settle(ORIGIN, &mut scratch, &mut { work }) {}
            slices.extend(groups.stretches().flatten());
            groups.retire();
        }
    }
    (slices, chosen)
}

#[test]
fn transforms_and_exchanges_give_the_same_slices() {
    let losses: [fn(u64) -> u64; 6] = [
        |kept| kept,
        |kept| kept + 80,
        |kept| kept + kept / 9,
        |kept| 3 * kept + kept / 100 * 2000,
        |kept| (kept + kept / 7) ^ 1,
        |kept| kept * 40_503 % 65_536,
    ];
    let narrow = [(1, 1, 2), (63, 30, 3), (256, 256, 1), (1100, 52, 1)];
    for (need, gap, lanes) in narrow.into_iter().chain([(2, 1, 6), (65, 65, 150), (300, 30, 40)]) {
        let stagger = Stagger::new(need, gap, lanes, 2);
        for row_of in losses {
            let rows: Vec<_> = (0..need + gap).map(row_of).collect();
            let (least, ample) = (stagger.scratch_symbols(), stagger.ample_scratch_symbols());
            let (plain, _) =
                decode(stagger, &rows, least, Settling::Exchanging(Default::default()), 999);
            assert_eq!(plain.len() as u64, 2 * need * lanes);
            let useful = stagger.useful_scratch_symbols().max(ample);
            let own = [(2 * need, 1), (2 * need, u64::MAX), (ample, 9999)];
            let spare = [(useful, 1), (useful - 1, u64::MAX), (ample + useful / 2, 9999)];
            for (scratch, work) in own.into_iter().chain(spare) {
                let method = Settling::Transforming(Default::default());
                assert!(
                    decode(stagger, &rows, scratch, method, work).0 == plain,
                    "{need} {rows:?}"
                );
            }
        }
    }
}

#[test]
fn narrow_slices_take_the_transform_after_a_burst_even_with_the_least_scratch() {
    let stagger = Stagger::new(842, 27, 1, 2);
    let chosen = |lost: u64| {
        let rows: Vec<_> = (lost..lost + 842).collect();
        let method = Settling::Transforming(Default::default());
        decode(stagger, &rows, stagger.scratch_symbols(), method, u64::MAX).1
    };
    assert!(matches!(chosen(1993), Settling::Transforming(_)));
    assert!(matches!(chosen(1), Settling::Exchanging(_)));
}

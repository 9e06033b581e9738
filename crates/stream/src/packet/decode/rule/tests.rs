//! The guarantee, for every pattern of loss on tiny codes. A field of 4 or 8 points makes them wrap.

use alloc::vec::Vec;

use streamcode_field::{Field, Gf, poly};

use super::Rule;
use crate::base::buffer::{ALIGNMENT, Buffer, part_bytes};
use crate::engine::groups::{Flight, Groups};
use crate::packet::shape::{Bound, Shape};

const MOST_PACKETS: u64 = 14;

struct Code<'a> {
    field: &'a Gf<u16>,
    rule: Rule,
    packets: Vec<Vec<u8>>,
}

impl<'a> Code<'a> {
    fn new(field: &'a Gf<u16>, shape: Shape, words: u64) -> Self {
        let mut code = Self { field, rule: Rule { shape, words }, packets: Vec::new() };
        let slots = shape.width.min(words);
        for number in 0..(words - 1 + shape.width) * shape.step {
            let mut payload = alloc::vec![0; 2 * slots as usize];
            for word in (0..words).filter(|&word| shape.packets_of(word).contains(&number)) {
                payload[2 * (word % slots) as usize] = code.value(word, number - word * shape.step);
            }
            code.packets.push(payload);
        }
        code
    }

    fn value(&self, word: u64, point: u64) -> u8 {
        let order = self.field.order() as u64;
        let coefficient = |i| ((word * 3 + i * i + 1) % order) as u16;
        let polynomial: Vec<_> = (0..self.rule.shape.need).map(coefficient).collect();
        poly::evaluate(self.field, &polynomial, (point % order) as u16) as u8
    }

    /// Whether every word is written. Each that is must be right.
    fn survives(&self, lost: u32) -> bool {
        let Rule { shape, words } = self.rule;
        let stagger = shape.stagger(words);
        let bytes = stagger.bytes(2) + part_bytes(2 * stagger.scratch_symbols()) + ALIGNMENT;
        let mut buffer = Buffer::new(bytes, None).unwrap();
        let mut arena = buffer.arena();
        let mut flight = Flight::default();
        let mut groups = Groups::new(self.field, stagger, &mut flight, &mut arena);
        let scratch = arena.take(stagger.scratch_symbols());
        for (number, payload) in (0..).zip(&self.packets).filter(|(t, _)| lost >> t & 1 == 0) {
            self.rule.take(&mut groups, number, number, payload);
            if groups.is_due() {
                let word = groups.flight().oldest();
                assert!(groups.settle(word * shape.step, scratch, &mut { u64::MAX }));
                let expected = (0..shape.need).map(|point| u16::from(self.value(word, point)));
                assert!(groups.stretches().flatten().copied().eq(expected), "{shape:?} {lost:b}");
                if word + 1 == words {
                    return true;
                }
                groups.retire();
            }
        }
        false
    }
}

fn is_allowed(bound: &Bound, packets: u64, lost: u32) -> bool {
    (0..packets).all(|start| {
        (1..=packets - start)
            .all(|run| bound.allows((lost >> start & !(!0 << run)).count_ones().into(), run))
    })
}

fn tiny_codes() -> impl Iterator<Item = (Shape, u64)> {
    let mut codes = Vec::new();
    for (need, step, width) in
        (1..=4).flat_map(|a| (1..=4).flat_map(move |b| (1..=7).map(move |c| (a, b, c))))
    {
        for gap in 1..=need.min(step) {
            let most_words = (MOST_PACKETS / step + 1).saturating_sub(width);
            if need <= width * step && most_words > 0 {
                codes.push((Shape { need, slice_bytes: 2, gap, step, width }, most_words.min(6)));
            }
        }
    }
    codes.into_iter()
}

#[test]
fn every_allowed_pattern_is_survived_and_the_budget_is_tight() {
    let mut wrapped_patterns = 0;
    let mut refilled_patterns = 0;
    for polynomial in [0b111, 0b1011, 0b10011] {
        let field = Gf::<u16>::new(polynomial).unwrap();
        for (shape, words) in tiny_codes() {
            let bound = Bound::new(&shape, words, field.order() as u64);
            if !bound.survives(0) {
                continue;
            }
            let code = Code::new(&field, shape, words);
            let packets = code.packets.len() as u64;
            for lost in (0..1 << packets).filter(|&lost| is_allowed(&bound, packets, lost)) {
                assert!(code.survives(lost), "{shape:?} over {polynomial:b} loses {lost:b}");
                wrapped_patterns += u32::from(bound.wraps() && lost != 0);
                refilled_patterns += u32::from(u64::from(lost.count_ones()) > bound.budget());
            }
            if !bound.wraps() {
                assert!(!code.survives((2 << bound.budget()) - 1), "{shape:?}");
            }
        }
    }
    assert!(wrapped_patterns > 100_000 && refilled_patterns > 100_000);
}

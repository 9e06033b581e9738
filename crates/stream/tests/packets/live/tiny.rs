//! Every pattern of loss on tiny codes, against a plain model of what can be known.

use streamcode_stream::packet::{Options, Shape};

use super::simulation::*;
use crate::listening::*;
use crate::support::*;

/// The first packet after which slice `index` of `word` is known, if any.
fn known_at(shape: Shape, arrived: &[usize], word: usize, index: usize) -> Option<usize> {
    let first = word * shape.step as usize;
    let span = first..first + (shape.width * shape.step) as usize;
    let complete =
        arrived.iter().filter(|&number| span.contains(number)).nth(shape.need as usize - 1);
    arrived.iter().find(|&&number| number == first + index).or(complete).copied()
}

#[test]
fn every_slice_that_can_be_known_is_written_and_none_later_than_it_need_be() {
    let mut patterns = 0;
    for (need, step, width, slices) in [
        (1, 1, 1, 6),
        (1, 2, 3, 4),
        (2, 2, 2, 8),
        (2, 3, 2, 6),
        (3, 4, 1, 9),
        (3, 3, 3, 6),
        (3, 4, 2, 6),
    ] {
        let plan = shaped(need, 12, step, width, false);
        // Each tick has one record, and some fill their slice.
        let record = |index: u64| (ms(10 * index), random_bytes(4 - index % 3, index));
        let source: Timed = (0..slices).map(record).collect();
        let frames = transmit(&plan, &source);
        assert_eq!(frames.len() as u64, (slices / need - 1 + width) * step);
        // Here the time of a frame is its number.
        let frames: Timed = (0..).map(ms).zip(frames.into_iter().map(|(_, frame)| frame)).collect();
        for lost in 0..1u32 << frames.len() {
            let arrived: Vec<_> =
                (0..frames.len()).filter(|number| lost >> number & 1 == 0).collect();
            let known = (0..source.len()).map(|slice| {
                known_at(plan.shape(), &arrived, slice / need as usize, slice % need as usize)
            });
            let known: Vec<_> = known.collect();
            let arrived = || arrived.iter().map(|&number| &frames[number]);

            let reception = listen(&Options::new().resuming(), arrived());
            let expected = source.iter().zip(&known).filter(|(_, known)| known.is_some());
            let written = reception.pieces.iter().map(|(_, _, bytes)| bytes);
            assert!(written.eq(expected.map(|((_, bytes), _)| bytes)), "{plan} {lost:b}");

            let reception = listen(&Options::new(), arrived());
            let in_order = known.iter().map_while(|&known| known).scan(0, |latest, known| {
                *latest = known.max(*latest);
                Some(ms(*latest as u64))
            });
            assert!(reception.pieces.iter().map(|piece| piece.0).eq(in_order), "{plan} {lost:b}");
            assert_eq!(reception.result.is_ok(), known.iter().all(Option::is_some));

            let is_allowed = (0..frames.len()).all(|first| {
                let span = plan.delay_packets();
                plan.allows((lost >> first & ((1 << span) - 1)).count_ones().into(), span)
            });
            assert!(!is_allowed || reception.result.is_ok());
            patterns += 1;
        }
    }
    assert!(patterns > 20_000);
}

#[test]
fn tiny_messages_survive_every_budget_in_a_lent_buffer_with_or_without_a_key() {
    let key = key(1);
    for (length, keyed) in [0, 1, 4, 5].into_iter().flat_map(|n| [(n, false), (n, true)]) {
        let (plan, source) = (shaped(2, 12, 3, 2, keyed), vec![(ms(0), random_bytes(length, 1))]);
        let frames: Packets =
            transmit(&plan, &source).into_iter().map(|(_, frame)| frame).collect();
        assert_eq!((frames.len(), plan.budget_packets()), (6, 4));
        for (lost, reorder) in
            (0..64u32).filter(|lost| lost.count_ones() <= 4).zip([0, 2].repeat(64))
        {
            let options = Options::new().with_reorder(reorder);
            let options = if keyed { options.with_key(&key) } else { options };
            let arrived: Packets =
                without(&frames, |number| lost >> number & 1 == 1).cloned().collect();
            assert_arrives(&options, &plan, &arrived, &whole(&source));
        }
    }
}

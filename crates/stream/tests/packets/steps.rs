//! What a listener tells an observer.

use streamcode_stream::DecodeEvent;
use streamcode_stream::packet::{Event, Listener, Options, Report};

use crate::support::*;

fn listen(options: &Options, stream: &[u8], slice: usize) -> (Vec<DecodeEvent>, Report) {
    let (mut listener, mut steps) = (Listener::new(options).unwrap(), Vec::new());
    let mut observe = |event: Event| {
        if let Event::Step(_, step) = event {
            steps.push(step);
        }
    };
    for piece in stream.chunks(slice) {
        listener.push(piece, &mut observe).unwrap();
    }
    let report = listener.finish(observe).unwrap();
    (steps, report)
}

#[test]
fn the_steps_add_up_to_the_report() {
    let plan = file_plan();
    let mut sent = packets(&plan, &random_bytes(plan.message_bytes().unwrap(), 1));
    sent.drain(20..20 + plan.budget_packets() as usize);
    sent.insert(10, sent[9].clone());
    let stream = sent.concat();

    let options = Options::new().with_plan(&plan);
    let (steps, report) = listen(&options.with_steps(), &stream, 7);
    assert_eq!(listen(&options, &stream, 999), (vec![], report));
    assert_eq!(listen(&options.with_steps(), &stream, stream.len()).0, steps);

    let uses = steps.iter().filter(|step| matches!(step, DecodeEvent::Kept | DecodeEvent::Skipped));
    let kept = Vec::from_iter(uses.map(|&step| step == DecodeEvent::Kept));
    assert_eq!(kept.len() as u64, report.packets_received);
    assert_eq!(kept.iter().position(|is_kept| !is_kept), Some(10), "the repeat is skipped");

    // A word is written just when the lead has reached the threshold.
    let (mut is_due, mut written_before) = (false, 0);
    for step in &steps {
        match *step {
            DecodeEvent::Lead { lead, threshold, .. } => {
                assert!(!std::mem::replace(&mut is_due, lead == threshold));
            }
            DecodeEvent::Totals { written, .. } if written > written_before => {
                assert!(std::mem::take(&mut is_due));
                written_before = written;
            }
            _ => {}
        }
    }
    let Some(&DecodeEvent::Totals { damage, written, .. }) = steps.last() else { panic!() };
    assert_eq!((damage, written), (plan.budget_packets(), report.written));
}

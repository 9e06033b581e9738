//! Coded frames, under jammers and on a noisy link.

use streamcode_adversary::baseline::{Kind, PacketBaseline};
use streamcode_adversary::keyed_jam::{Attack, Jammer, Orders};
use streamcode_adversary::link::Link;
use streamcode_adversary::loss::{self, Dropper};
use streamcode_adversary::noise::{Gaussian, Noise, Slips};
use streamcode_adversary::tamper::{self, Tamperer};
use streamcode_adversary::trial::{Session, Trial};
use streamcode_stream::packet::{Loss, Plan, Report, Request};

use crate::support::{METER, share};

fn against_jamming(message_bytes: u64, memory_bytes: u64, tolerance: &str) -> Plan {
    let request = Request::new(Some(message_bytes), memory_bytes).with_keyed(true);
    Plan::new(&request.with_tolerance(share(tolerance))).unwrap()
}

fn message(plan: &Plan) -> Vec<u8> {
    (0..plan.message_bytes().unwrap_or(20_000)).map(|index| (index % 251) as u8).collect()
}

/// The report, if the message arrives. No byte is wrong, and the memory is the plan's.
fn send(plan: &Plan, link: impl Link) -> Option<Report> {
    let message = message(plan);
    let trial = Trial::new(&message).with_meter(METER);
    let reception = trial.run_link(&Session::new(plan, 0), link).unwrap();
    assert!(!reception.is_wrong && reception.peak_bytes <= plan.memory_bytes(), "{plan}");
    assert_eq!(reception.is_exact, reception.result.is_ok());
    reception.result.ok()
}

fn through(mut link: impl Link, stream: &[u8], frame_bytes: usize) -> Vec<u8> {
    let mut arrived = Vec::new();
    stream
        .chunks(frame_bytes)
        .for_each(|frame| link.carry(frame, &mut |bytes| arrived.extend(bytes)));
    link.finish(&mut |bytes| arrived.extend(bytes));
    arrived
}

fn distance(a: &[u8], b: &[u8]) -> u64 {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(a, b)| u64::from((a ^ b).count_ones())).sum()
}

#[test]
fn every_jammer_spends_the_whole_budget_in_vain() {
    for (bytes, memory, tolerance) in [(0, 1024, "1%"), (20_000, 6000, "1%"), (2000, 8192, "12%")] {
        let plan = against_jamming(bytes, memory, tolerance);
        let recording = Session::new(&plan, 0).recording(&message(&plan)).unwrap();
        for &attack in Attack::ALL {
            let whole = Orders::new(attack).with_recording(&recording);
            let mut jammer = Jammer::new(&plan, whole).unwrap();
            assert!(send(&plan, &mut jammer).is_some(), "{attack} on {plan}");
            assert_eq!(Some(jammer.flipped()), plan.budget_flips());

            let shared = Orders::new(attack).with_wiped_frames(plan.budget_packets() / 2);
            assert!(send(&plan, Jammer::new(&plan, shared).unwrap()).is_some(), "{attack}");
        }
    }
}

#[test]
fn a_jammer_flips_exactly_the_bits_that_it_reports_even_in_a_stream_cut_short() {
    let plan = against_jamming(3000, 2048, "2%");
    let stream = Session::new(&plan, 0).recording(&message(&plan)).unwrap();
    let bits = 8 * stream.len() as u64;
    for &attack in Attack::ALL {
        for (flips, length) in [(1, stream.len()), (bits / 3, 1001), (bits, stream.len())] {
            let orders = Orders::new(attack).with_flips(flips).with_start(2);
            let mut jammer = Jammer::new(&plan, orders).unwrap();
            let jammed = through(&mut jammer, &stream[..length], plan.packet_bytes() as usize);
            assert_eq!(distance(&jammed, &stream[..length]), jammer.flipped(), "{attack}");
            assert!(length < stream.len() || jammer.flipped() == flips, "{attack}");
        }
        assert!(Jammer::new(&plan, Orders::new(attack).with_flips(bits + 1)).is_err());
    }
}

#[test]
fn the_careful_jammers_win_with_half_as_much_again_and_the_crude_ones_do_not() {
    let plan = against_jamming(40_000, 16 << 10, "2%");
    let flips = plan.budget_flips().unwrap() * 3 / 2;
    let survives = |attack| {
        send(&plan, Jammer::new(&plan, Orders::new(attack).with_flips(flips)).unwrap()).is_some()
    };
    assert_eq!([Attack::JustEnough, Attack::Toward, Attack::Adaptive].map(survives), [false; 3]);
    assert_eq!([Attack::Burst, Attack::ForgedPrefix].map(survives), [true; 2]);
}

#[test]
fn the_adaptive_jammer_spends_less_after_a_loss_and_more_after_a_survival() {
    let plan = against_jamming(20_000, 6000, "1%");
    let frame = vec![0; plan.packet_bytes() as usize];
    for survives in [false, true] {
        let mut jammer = Jammer::new(&plan, Orders::new(Attack::Adaptive)).unwrap();
        let mut report = Report::default();
        let weights = [(); 8].map(|()| {
            let weight = distance(&through(&mut jammer, &frame, frame.len()), &frame);
            report.packets_received += u64::from(survives);
            jammer.watch(&report);
            weight
        });
        assert!(if survives { weights[7] > weights[0] } else { weights[7] < weights[0] });
    }
}

#[test]
fn lost_frames_of_a_shuffled_stream_are_wiped_in_place_or_skipped() {
    let plan = against_jamming(20_000, 6000, "1%");
    let message = message(&plan);
    for extra in [0, 1] {
        let worst = loss::Orders::new(loss::Attack::Worst);
        let dropper = Dropper::new(&plan, worst.with_budget(plan.budget_packets() + extra));
        let skipping = Trial::new(&message).run_packets(&plan, 1, dropper.clone()).unwrap();
        assert_eq!([send(&plan, dropper).is_some(), skipping.is_exact], [extra == 0; 2]);
    }
    assert!(Tamperer::new(&plan, tamper::Orders::new(tamper::Attack::Forge)).is_err());
    assert!(PacketBaseline::beside(Kind::Blocks, &plan).is_err());
}

#[test]
fn only_coded_frames_survive_noise_slips_and_false_frames() {
    let (noise, lost) = (share("1%"), share("10%"));
    let plain = Request::new(Some(20_000), 8192).with_packet_bytes(300).with_keyed(true);
    let plain = plain.with_loss(Loss::Share(lost));
    for (request, is_coded) in [(plain, false), (plain.with_noise(noise), true)] {
        let plan = Plan::new(&request).unwrap();
        let loss = loss::Orders::new(loss::Attack::Worst).with_share(lost);
        let slips = || Slips::new(Dropper::new(&plan, loss), 1);
        let barrage = tamper::Orders::new(tamper::Attack::Barrage).with_loss(loss);
        let tamperer = Tamperer::new(&plan, barrage).unwrap();
        assert_eq!(send(&plan, slips()).is_some(), is_coded);
        assert_eq!(send(&plan, (slips(), Noise::new(noise, 2).inverting())).is_some(), is_coded);
        assert_eq!(send(&plan, (tamperer, Noise::new(noise, 3))).is_some(), is_coded);
    }
}

#[test]
fn the_channels_flip_bits_at_their_stated_rates() {
    let stream: Vec<u8> = (0..100_000u32).map(|index| index as u8).collect();
    let mut noise = Noise::new(share("2%"), 1);
    let flips = distance(&through(&mut noise, &stream, 222), &stream);
    assert!(flips == noise.flipped() && flips.abs_diff(16_000) < 500, "{flips}");
    let inverted = through(Noise::new(share("0"), 1).inverting(), &stream, 222);
    assert_eq!(distance(&inverted, &stream), 800_000);

    // At 0 dB a bit is wrong with probability Q(√2) = 0.0786.
    let (hard, soft) = Gaussian::new(0.0, 1).demodulate(&stream);
    assert!(distance(&hard, &stream).abs_diff(62_920) < 1000);
    let sign = |index: usize| hard[index / 8] >> (7 - index % 8) & 1;
    assert!(
        soft.iter().enumerate().all(|(index, &value)| value.signum() == 1 - 2 * sign(index) as i8)
    );
}

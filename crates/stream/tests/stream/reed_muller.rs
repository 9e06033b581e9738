//! The paper's two schemes. The tests under jammers are in the adversary crate.

use Purpose::{Linear, Message};
use rand::RngExt;
use streamcode_codes::InnerCode;
use streamcode_stream::{
    Code, DecodeError, Decoder, Encoder, LinearFunction, Mask, Options, Plan, PlanError, Progress,
    Purpose, Query, Scheme, SetupError, reed_muller,
};

use crate::support::*;

const COPIES: &str = "sc1-rm-message-n3-t50000000-q4.2.2-k128-a18.2-r3.8.0";
/// Symbols of five bits straddle the bytes.
const ODD_COPIES: &str = "sc1-rm-message-n6-t50000000-q5.2.3-k64-a18.2-r2.8.0";
const SQUARE: &str = "sc1-rm-linear-n4-t50000000-q4.2.1-d2-l1.16";
const ODD_SQUARE: &str = "sc1-rm-linear-n22-t20000000-q5.2.2-d2-l1.8";

fn layout(plan: &Plan) -> &reed_muller::Layout {
    let Scheme::ReedMuller(layout) = plan.scheme() else { panic!("not a Reed–Muller plan") };
    layout
}

fn planned(purpose: Purpose, bytes: u64, memory: u64, rho: &str) -> Result<Plan, PlanError> {
    Plan::new(&request(purpose, bytes, memory, rho).with_code(Code::ReedMuller))
}

/// A plan, a message and its stream.
fn sent(body: &str) -> (Plan, Vec<u8>, Vec<u8>) {
    let plan = ticket(body).unwrap();
    let message = random_bytes(plan.message_bytes(), &mut coins(1));
    let stream = encode(&plan, &message);
    (plan, message, stream)
}

fn add_noise(stream: &mut [u8], fraction: f64) {
    let mut coins = coins(2);
    (0..8 * stream.len()).filter(|_| coins.random_bool(fraction)).for_each(|bit| flip(stream, bit));
}

fn roomy() -> Options {
    Options::default().with_memory(1 << 22)
}

/// The tensor power by its definition. The outermost index runs fastest through the message.
fn tensor(layout: &reed_muller::Layout, symbols: &[u8]) -> Vec<u8> {
    let code = layout.code();
    let lanes = symbols.chunks(code.outer().dimension());
    let mut words: Vec<_> = lanes.map(|lane| code.outer().encode(lane).unwrap()).collect();
    if words.len() == 1 {
        return words.remove(0);
    }
    let row = |at| words.iter().map(|word: &Vec<u8>| word[at]).collect::<Vec<u8>>();
    (0..words[0].len()).flat_map(|at| tensor(layout, &row(at))).collect()
}

#[test]
fn the_encoder_follows_the_definitions_and_its_streams_never_change() {
    let cube = "sc1-rm-linear-n13-t10000000-q4.2.1-d3-l1.8";
    let sums = [COPIES, ODD_COPIES, SQUARE, ODD_SQUARE, cube].map(|body| {
        let plan = ticket(body).unwrap();
        assert!(plan.to_string().starts_with(body));
        let message: Vec<_> = (1..=plan.message_bytes()).map(|i| (i * i * 89 + 7) as u8).collect();
        let (layout, stream) = (layout(&plan), encode(&plan, &message));
        let (code, size) = (layout.code(), layout.code().inner().block_bytes());
        let symbols = streamcode_ldc::split_into_symbols(code.outer().field(), &message);
        let symbols: Vec<_> = symbols.take(code.outer().dimension().pow(layout.depth())).collect();
        let symbols = tensor(layout, &symbols).repeat(layout.copies() as usize);
        let mut expected = vec![0; symbols.len() * size];
        for (symbol, block) in symbols.into_iter().zip(expected.chunks_mut(size)) {
            code.inner().encode(symbol.into(), block).unwrap();
        }
        plan.whitening().apply(0, &mut expected);
        assert!(stream == expected, "{body}");
        gf256::crc::crc32c(&stream, 0)
    });
    assert_eq!(sums, [3131146548, 1313575733, 1020265366, 352834777, 3013213796]);
}

#[test]
fn the_output_and_the_report_do_not_depend_on_the_slicing() {
    for body in [COPIES, ODD_COPIES, SQUARE, ODD_SQUARE] {
        let (plan, message, mut stream) = sent(body);
        let fraction = 0.9 * plan.tolerance().fraction();
        add_noise(&mut stream, fraction);
        let whole = decode(&plan, &roomy(), &stream, usize::MAX);
        let report = whole.1.unwrap();
        assert!(whole.0 == message && !report.beyond_budget, "{body}");
        assert!(
            report.flips_seen <= plan.budget_flips() && plan.budget_flips() < report.flips_to_fool
        );
        assert!([3, 1000].iter().all(|&slice| decode(&plan, &roomy(), &stream, slice) == whole));
    }
}

#[test]
fn every_range_decodes() {
    for body in [COPIES, ODD_COPIES, SQUARE] {
        let (plan, message, stream) = sent(body);
        for (start, end) in (0..=message.len()).flat_map(|end| (0..=end).map(move |s| (s, end))) {
            let options = roomy().with_range(start as u64..end as u64);
            let (output, result) = decode(&plan, &options, &stream, usize::MAX);
            assert!(result.is_ok() && output == message[start..end], "{body} {start}..{end}");
        }
    }
}

#[test]
fn several_parities_come_from_one_pass_whatever_the_form_of_their_masks() {
    for body in [ODD_COPIES, SQUARE, ODD_SQUARE] {
        let (plan, message, mut stream) = sent(body);
        add_noise(&mut stream, 0.015);
        let masks: Vec<_> =
            (0..9).map(|i| random_bytes(plan.message_bytes(), &mut coins(i))).collect();
        let sparse: Vec<_> = (0..).zip(masks[0].iter().copied()).collect();
        let computed =
            |at: u64, out: &mut [u8]| out.copy_from_slice(&masks[1][at as usize..][..out.len()]);
        let forms = [Mask::Sparse(&sparse), Mask::Computed(&computed)].into_iter();
        let forms = forms.chain(masks[2..].iter().map(|mask| Mask::Dense(mask)));
        let functions: Vec<_> = forms.map(LinearFunction::Parity).collect();
        let expected: Vec<_> = masks.iter().map(|mask| parity(mask, &message)).collect();
        assert_eq!(query(&plan, &functions, &stream, 999).0, expected, "{body}");
    }
}

#[test]
fn a_clone_carries_on_like_its_original() {
    for body in [COPIES, SQUARE] {
        let (plan, message, mut stream) = sent(body);
        add_noise(&mut stream, 0.04);
        let mut decoder = Decoder::with_options(&plan, &roomy(), &mut coins(3)).unwrap();
        assert_eq!(decoder.push(&stream[..1001], |_| ()), Ok(Progress::More));
        let [first, second] = [decoder.clone(), decoder].map(|mut decoder| {
            let mut output = Vec::new();
            decoder.push(&stream[1001..], |bytes| output.extend_from_slice(bytes)).unwrap();
            (output, decoder.finish(|_| ()))
        });
        assert!(first == second && first.0 == message);
    }
}

#[test]
fn a_stream_cut_short_decodes_if_enough_remains_and_never_gives_a_wrong_byte() {
    for body in [ODD_COPIES, SQUARE] {
        let (plan, message, stream) = sent(body);
        let decodes = (0..40).filter(|part| {
            let kept = stream.len() * part / 40;
            let (output, result) = decode(&plan, &roomy(), &stream[..kept], 777);
            assert!(message.starts_with(&output));
            match result {
                Ok(report) => assert!(output == message && !report.beyond_budget),
                Err(DecodeError::Truncated { written, received, .. }) => {
                    assert_eq!((written, received), (output.len() as u64, kept as u64));
                }
                Err(error) => panic!("{body} cut to {kept}: {error}"),
            }
            result.is_ok()
        });
        assert!((4..35).contains(&decodes.count()), "{body}");
    }
}

#[test]
fn a_missing_tail_is_not_reported_as_flips() {
    let (plan, _, stream) = sent("sc1-rm-linear-n4-t0-q4.2.1-d2-l1.16");
    let functions = [LinearFunction::Parity(Mask::Dense(&[0xff; 4]))];
    for tenths in 7..10 {
        let report = query(&plan, &functions, &stream[..stream.len() * tenths / 10], 999).1;
        assert_eq!(report.unwrap().flips_seen, 0);
    }
}

#[test]
fn spare_memory_does_not_spoil_a_plan() {
    let asked = |memory| request(Message, 100 << 10, memory, "1%").with_code(Code::ReedMuller);
    let [tight, roomy] = [4 << 20, 1 << 30].map(|memory| Plan::new(&asked(memory)).unwrap());
    assert!(roomy.stream_bytes() <= tight.stream_bytes());
}

#[test]
fn the_first_output_comes_when_the_plan_says() {
    let (plan, _, stream) = sent(COPIES);
    let due = plan.first_output_bytes() as usize;
    let written = |kept| decode(&plan, &roomy(), &stream[..kept], usize::MAX).0.len();
    assert_eq!((written(due - 256), written(due)), (0, 1));
}

#[test]
fn garbage_is_damaged_and_heavy_noise_is_reported() {
    for body in [COPIES, SQUARE] {
        let (plan, _, stream) = sent(body);
        for garbage in [vec![0; stream.len()], random_bytes(stream.len() as u64, &mut coins(4))] {
            let (output, result) = decode(&plan, &roomy(), &garbage, 4096);
            assert!(
                output.is_empty() && matches!(result, Err(DecodeError::Damaged { .. })),
                "{body}"
            );
        }
    }
    for (body, fraction) in [(COPIES, 0.5), (SQUARE, 0.13)] {
        let (plan, message, mut stream) = sent(body);
        // Copies are lost from the commit until near the end. A tensor is noisy throughout.
        let lost = layout(&plan).stall().map(|(commit, _)| 256 * commit as usize..256 * 120);
        let lost = lost.unwrap_or(0..stream.len());
        add_noise(&mut stream[lost], fraction);
        let (output, result) = decode(&plan, &roomy(), &stream, 4096);
        assert!(output == message && result.unwrap().beyond_budget, "{body}");
    }
}

#[test]
fn what_the_code_cannot_do_is_refused_with_the_cause() {
    let [copies, square] = [COPIES, SQUARE].map(|body| ticket(body).unwrap());
    let refusal = |plan, options| Decoder::with_options(plan, &options, &mut coins(0)).unwrap_err();
    assert_eq!(
        refusal(&copies, Options::default().with_memory(100)),
        SetupError::Memory { needed: copies.memory_bytes(), allowed: 100 }
    );
    assert!(matches!(
        refusal(&square, Options::default()),
        SetupError::RangeTooWide { wanted: 4, .. }
    ));
    assert!(matches!(Decoder::buffer_bytes(&copies, &roomy()), Err(SetupError::Unsupported(_))));
    let sum = [LinearFunction::Sum(Mask::Dense(&[0; 4]))];
    assert!(matches!(
        Query::new(&square, &sum, None, &mut coins(0)),
        Err(SetupError::Unsupported(_))
    ));

    for (body, cause) in [
        (COPIES.replace("k128", "k20"), "too short for its tolerance"),
        (COPIES.replace("r3.8", "r3.4"), "too few curves"),
        (COPIES.replace("n3", "n4"), "too small for its message"),
        (COPIES.replace("q4.2.2", "q4.2.8"), "degree"),
        (COPIES.replace("q4.2.2", "q9.2.2"), "field"),
        (SQUARE.replace("t5", "t15"), "too small for its tolerance"),
        (SQUARE.replace("l1.", "l6."), "overfill"),
        (SQUARE.replace("d2", "d5"), "depth"),
    ] {
        let refusal = ticket(&body).unwrap_err().to_string();
        assert!(refusal.contains(cause), "{body}: {refusal}");
    }
}

#[test]
fn extreme_numbers_in_a_ticket_are_refused_or_safe_to_run() {
    const NUMBERS: [u64; 20] = [
        0,
        1,
        2,
        3,
        4,
        5,
        7,
        8,
        16,
        28,
        64,
        127,
        480,
        1024,
        1 << 20,
        1 << 32,
        1 << 42,
        1 << 50,
        1 << 63,
        u64::MAX,
    ];
    let (mut coins, mut accepted) = (coins(5), 0);
    for _ in 0..20_000 {
        let (form, mut numbers) = match coins.random() {
            true => (
                "message-n#-t#-q#.#.#-k#-a#.#-r#.#.#",
                vec![3, 50_000_000, 4, 2, 2, 128, 18, 2, 3, 8, 0],
            ),
            false => ("linear-n#-t#-q#.#.#-d#-l#.#", vec![4, 50_000_000, 4, 2, 1, 2, 1, 16]),
        };
        for _ in 0..coins.random_range(1..6) {
            let field = coins.random_range(0..numbers.len());
            numbers[field] = NUMBERS[coins.random_range(0..NUMBERS.len())];
        }
        let body =
            numbers.iter().fold(form.to_owned(), |form, n| form.replacen('#', &n.to_string(), 1));
        let Ok(plan) = ticket(&format!("sc1-rm-{body}")) else { continue };
        accepted += 1;
        assert!(plan.memory_bytes() <= Plan::MAX_MEMORY_BYTES);
        assert!(plan.first_output_bytes() <= plan.stream_bytes());
        assert!(plan.stream_bytes() <= Plan::MAX_STREAM_BYTES);
        if accepted % 8 == 0
            && plan.memory_bytes() < 1 << 19
            && layout(&plan).codeword_bytes() < 1 << 20
        {
            let (message, mut start) =
                (vec![0xa5; plan.message_bytes() as usize], vec![0; 1 << 13]);
            let count = Encoder::new(&plan, &message).unwrap().fill(&mut start);
            assert!(
                message.starts_with(&decode(&plan, &roomy(), &start[..count], 4096).0),
                "{plan}"
            );
        }
    }
    assert!(accepted > 500, "{accepted}");
}

#[test]
fn the_documented_plans_fit_and_say_what_they_prove() {
    for (purpose, bytes, rho, depth) in
        [(Message, 10, "20%", 1), (Message, 500, "10%", 1), (Linear, 16, "15%", 2)]
    {
        let plan = planned(purpose, bytes, 4 << 20, rho).unwrap();
        assert!(plan.stream_bytes() <= 512 << 20 && plan.memory_bytes() <= 4 << 20);
        assert_eq!((layout(&plan).depth(), plan.to_string().parse()), (depth, Ok(plan)));
        assert_eq!(plan.failure_probability() <= 2f64.powi(-20), purpose == Message);
        let words = ["Proved", "Measured", "more memory than the message"];
        assert!(words.iter().all(|words| plan.promise().contains(words)));
    }
}

#[test]
fn a_refused_request_names_remedies_that_work() {
    for (purpose, bytes, memory, rho) in
        [(Message, 10, 100_000, "20%"), (Linear, 16, 200_000, "15%")]
    {
        let Err(PlanError::Impossible {
            least_memory: Some(least),
            greatest_tolerance: Some(most),
            ..
        }) = planned(purpose, bytes, memory, rho)
        else {
            panic!("no remedies for {purpose}")
        };
        assert!(planned(purpose, bytes, least, rho).is_ok());
        assert!(planned(purpose, bytes, least - 1, rho).is_err());
        assert!(planned(purpose, bytes, memory, &most.to_string()).is_ok());
    }
    assert!(
        planned(Message, 1, u64::MAX, "25%").is_err()
            && planned(Message, 1 << 40, u64::MAX, "0").is_err()
    );
}

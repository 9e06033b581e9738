use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use streamcode_stream::product::Layout;
use streamcode_stream::{
    DecodeError, Decoder, Encoder, LinearFunction, Options, Plan, Purpose, Query, Report, Request,
    Scheme, TicketError,
};

pub(crate) type Coins = Xoshiro256PlusPlus;

pub(crate) fn coins(seed: u64) -> Coins {
    Coins::seed_from_u64(seed)
}

pub(crate) fn random_bytes(count: u64, coins: &mut Coins) -> Vec<u8> {
    let mut bytes = vec![0; count as usize];
    coins.fill_bytes(&mut bytes);
    bytes
}

pub(crate) fn request(purpose: Purpose, message: u64, memory: u64, tolerance: &str) -> Request {
    Request::new(message, memory, tolerance.parse().unwrap()).with_purpose(purpose)
}

/// Parses a ticket that lacks only its checksum.
pub(crate) fn ticket(body: &str) -> Result<Plan, TicketError> {
    format!("{body}-{:08x}", gf256::crc::crc32c(body.as_bytes(), 0)).parse()
}

/// The product plan with these fields and the greatest tolerance that the library accepts.
pub(crate) fn tightest(purpose: Purpose, message_bytes: u64, fields: &str) -> Option<Plan> {
    let with = |t: u32| ticket(&format!("sc1-product-{purpose}-n{message_bytes}-t{t}-{fields}"));
    let (mut good, mut bad) = (0, 250_000_000u32);
    while bad - good > 1 {
        let middle = good.midpoint(bad);
        *(if with(middle).is_ok() { &mut good } else { &mut bad }) = middle;
    }
    with(good).ok()
}

/// One small plan for each way to read a stream, over both fields.
pub(crate) fn small_plans() -> Vec<Plan> {
    let plans = [
        (Purpose::Message, 301, "i27.16-r40.17-c7.3-g3-w7"),
        (Purpose::Message, 90, "i20.8-r30.15-c22.3-g2-w7"),
        (Purpose::Message, 479, "i40.16-r150.20-c80.6-g2-w20-f3.4.7"),
        (Purpose::Message, 160, "i16.8-r36.16-c300.10-g1-w50-f6.8.4"),
        (Purpose::Linear, 333, "i22.16-r50.24-c30.7"),
        (Purpose::Linear, 190, "i20.8-r30.16-c11.3-c13.4"),
    ];
    plans.map(|(purpose, bytes, fields)| tightest(purpose, bytes, fields).unwrap()).to_vec()
}

pub(crate) fn layout(plan: &Plan) -> &Layout {
    let Scheme::Product(layout) = plan.scheme() else { panic!("not a product plan") };
    layout
}

pub(crate) fn encode(plan: &Plan, message: &[u8]) -> Vec<u8> {
    Encoder::new(plan, message).unwrap().into_vec().unwrap()
}

/// The codeword of one symbol of the inner code.
pub(crate) fn inner_word(plan: &Plan, symbol: u16) -> Vec<bool> {
    let inner = layout(plan).inner();
    let mut packed = vec![0; inner.packed_len(1)];
    match inner.dimension() {
        8 => inner.encode(&[symbol as u8], &mut packed).unwrap(),
        _ => inner.encode(&[symbol], &mut packed).unwrap(),
    }
    (0..inner.length()).map(|bit| packed[bit / 8] >> (bit % 8) & 1 == 1).collect()
}

/// For each inner word of the stream, the bits that lead to one nearest codeword.
pub(crate) fn shortest_paths(plan: &Plan) -> Vec<Vec<usize>> {
    let (layout, inner) = (layout(plan), layout(plan).inner());
    let supports = (1..).map(|symbol| {
        let word = inner_word(plan, symbol);
        (0..word.len()).filter(|&bit| word[bit]).collect::<Vec<_>>()
    });
    let lightest = { supports }.find(|bits| bits.len() == inner.distance().into()).unwrap();
    let rows = (0..8 * plan.stream_bytes() as usize).step_by(8 * layout.row_bytes() as usize);
    let words =
        rows.flat_map(|row| (row..).step_by(inner.length()).take(layout.row().length as usize));
    words.map(|start| lightest.iter().map(|bit| start + bit).collect()).collect()
}

pub(crate) fn flip(stream: &mut [u8], bit: usize) {
    stream[bit / 8] ^= 1 << (bit % 8);
}

pub(crate) type Outcome<T> = (Vec<T>, Result<Report, DecodeError>);

/// Pushes `stream` in slices of `slice` bytes.
pub(crate) fn decode(plan: &Plan, options: &Options, stream: &[u8], slice: usize) -> Outcome<u8> {
    let mut decoder = Decoder::with_options(plan, options, &mut coins(7)).unwrap();
    let mut output = Vec::new();
    for piece in stream.chunks(slice) {
        // An error comes again from `finish`.
        let _ = decoder.push(piece, |bytes| output.extend_from_slice(bytes));
    }
    let result = decoder.finish(|bytes| output.extend_from_slice(bytes));
    (output, result)
}

pub(crate) fn query(
    plan: &Plan,
    functions: &[LinearFunction<'_>],
    stream: &[u8],
    slice: usize,
) -> Outcome<u16> {
    let memory = (functions.len() > 1 && plan.purpose() == Purpose::Linear).then_some(1 << 20);
    let mut query = Query::new(plan, functions, memory, &mut coins(7)).unwrap();
    stream.chunks(slice).for_each(|piece| _ = query.push(piece));
    let result = query.finish();
    (result.map_or(Vec::new(), |answers| answers.values().to_vec()), result.map(|a| a.report()))
}

pub(crate) fn parity(mask: &[u8], message: &[u8]) -> u16 {
    mask.iter().zip(message).map(|(mask, byte)| (mask & byte).count_ones()).sum::<u32>() as u16 % 2
}

/// The whole message or its first bytes, whichever the plan is sure to give.
pub(crate) fn served(plan: &Plan) -> Options {
    let most = if plan.purpose() == Purpose::Linear { 32 } else { u64::MAX };
    Options::default().with_range(0..plan.message_bytes().min(most))
}

pub(crate) fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..<_>::default() }
}

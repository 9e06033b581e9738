//! Erasure coding of shards beside `reed-solomon-simd`, and beside ISA-L with the `isal` feature.
//!
//! Every coder keeps its workspace, and every answer is checked. A repair loses as many shards as the
//! code allows, and includes whatever the coder must compute for that pattern of losses.

use std::hint::black_box;

use benches::Race;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use reed_solomon_simd::engine::{DefaultEngine, Engine, NoSimd};
use reed_solomon_simd::rate::{DefaultRateDecoder, DefaultRateEncoder, RateDecoder, RateEncoder};
use streamcode_codes::shards::{self, Workspace};

const KIB: usize = 1 << 10;

type Shards = Vec<Vec<u8>>;

/// The peers go without vector instructions when streamcode does.
fn main() {
    if is_portable() { run(NoSimd::new) } else { run(DefaultEngine::new) }
}

fn is_portable() -> bool {
    std::env::var("STREAMCODE_SIMD").is_ok_and(|cap| cap == "portable")
}

fn run<E: Engine + 'static>(engine: fn() -> E) {
    for (k, m, bytes) in
        [(100, 10, 64 * KIB), (1000, 200, KIB), (32_768, 32_768, KIB), (10, 4, 64 * KIB)]
    {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        let mut data = vec![vec![0; bytes]; k];
        data.iter_mut().for_each(|shard| rng.fill_bytes(shard));
        // Where data shards are the majority, all the losses fall on them, which is the hardest case.
        let mut lost: Vec<_> = (0..if m < k { k } else { k + m }).collect();
        lost.shuffle(&mut rng);
        lost.truncate(m);
        let title = format!("{k} + {m} shards of {} KiB", bytes / KIB);
        encode(&data, m, engine()).run(&format!("{title}: encode"));
        repair(&data, m, &lost, engine()).run(&format!("{title}: repair"));
    }
}

/// The encoders are checked by the repairs, which use the same calls.
fn encode(data: &Shards, m: usize, engine: impl Engine + 'static) -> Race<'_> {
    let mut race = Race::default();
    #[cfg(feature = "isal")]
    if data.len() + m < isal::MOST_SHARDS {
        let (code, mut recovery) = (isal::Code::new(data.len(), m), vec![data[0].clone(); m]);
        race.enter("ISA-L", move || code.encode(data, black_box(&mut recovery)));
    }
    let mut peer = DefaultRateEncoder::new(data.len(), m, data[0].len(), engine, None).unwrap();
    race.enter("reed-solomon-simd", move || {
        data.iter().for_each(|shard| peer.add_original_shard(shard).unwrap());
        black_box(peer.encode().unwrap());
    });
    let (mut workspace, mut recovery) = (Workspace::new(), vec![data[0].clone(); m]);
    race.enter("streamcode", move || workspace.encode(data, black_box(&mut recovery)).unwrap());
    race
}

fn repair<'a>(
    data: &'a Shards,
    m: usize,
    lost: &'a [usize],
    engine: impl Engine + 'static,
) -> Race<'a> {
    let k = data.len();
    let mut is_held = vec![true; k + m];
    lost.iter().for_each(|&shard| is_held[shard] = false);
    let mut damaged = data.clone();
    damaged
        .iter_mut()
        .zip(&is_held)
        .filter(|(_, held)| !**held)
        .for_each(|(shard, _)| shard.fill(0));
    let mut race = Race::default();

    #[cfg(feature = "isal")]
    if k + m < isal::MOST_SHARDS {
        let (code, mut recovery) = (isal::Code::new(k, m), vec![data[0].clone(); m]);
        code.encode(data, &mut recovery);
        let mut restored = vec![data[0].clone(); m];
        code.repair(&damaged, &recovery, lost, &mut restored);
        assert!(lost.iter().map(|&shard| &data[shard]).eq(&restored), "ISA-L is wrong");
        race.enter("ISA-L", move || code.repair(data, &recovery, lost, black_box(&mut restored)));
    }

    let recovery = reed_solomon_simd::encode(k, m, data).unwrap();
    let mut peer = DefaultRateDecoder::new(k, m, data[0].len(), engine, None).unwrap();
    let mut decode = move |checks: bool| {
        for shard in (0..k + m).filter(|&shard| is_held[shard]) {
            match shard.checked_sub(k) {
                None => peer.add_original_shard(shard, &data[shard]).unwrap(),
                Some(index) => peer.add_recovery_shard(index, &recovery[index]).unwrap(),
            }
        }
        let restored = black_box(peer.decode().unwrap());
        let is_right =
            |&shard: &usize| shard >= k || restored.restored_original(shard) == Some(&data[shard]);
        assert!(!checks || lost.iter().all(is_right), "reed-solomon-simd is wrong");
    };
    decode(true);
    race.enter("reed-solomon-simd", move || decode(false));

    let (mut workspace, recovery) = (Workspace::new(), shards::encode(data, m).unwrap());
    workspace.reconstruct(&mut damaged, &recovery, lost).unwrap();
    assert!(damaged == *data, "streamcode is wrong");
    race.enter("streamcode", move || {
        workspace.reconstruct(black_box(&mut damaged), &recovery, lost).unwrap();
    });
    race
}

#[cfg(feature = "isal")]
#[expect(unsafe_code, reason = "ISA-L is a C library")]
mod isal {
    use std::ffi::c_int;

    /// ISA-L's matrix method is measured only on the small code that it is built for.
    pub(crate) const MOST_SHARDS: usize = 32;

    type Encode =
        unsafe extern "C" fn(c_int, c_int, c_int, *const u8, *const *const u8, *const *mut u8);

    #[link(name = "isal")]
    unsafe extern "C" {
        fn gf_gen_cauchy1_matrix(matrix: *mut u8, rows: c_int, columns: c_int);
        fn gf_invert_matrix(matrix: *mut u8, inverse: *mut u8, side: c_int) -> c_int;
        fn ec_init_tables(columns: c_int, rows: c_int, matrix: *const u8, tables: *mut u8);
        fn ec_encode_data(
            _: c_int,
            _: c_int,
            _: c_int,
            _: *const u8,
            _: *const *const u8,
            _: *const *mut u8,
        );
        fn ec_encode_data_base(
            _: c_int,
            _: c_int,
            _: c_int,
            _: *const u8,
            _: *const *const u8,
            _: *const *mut u8,
        );
        #[cfg(target_arch = "x86_64")]
        fn ec_encode_data_avx2(
            _: c_int,
            _: c_int,
            _: c_int,
            _: *const u8,
            _: *const *const u8,
            _: *const *mut u8,
        );
    }

    pub(crate) struct Code {
        k: usize,
        generator: Vec<u8>,
        tables: Vec<u8>,
        kernel: Encode,
    }

    impl Code {
        /// ISA-L is held to AVX2, or to its plain loop, when streamcode is.
        pub(crate) fn new(k: usize, m: usize) -> Self {
            let mut generator = vec![0; (k + m) * k];
            // SAFETY: the matrix has the size given.
            unsafe { gf_gen_cauchy1_matrix(generator.as_mut_ptr(), (k + m) as c_int, k as c_int) };
            let kernel: Encode = match streamcode_field::simd_level() {
                _ if super::is_portable() => ec_encode_data_base,
                #[cfg(target_arch = "x86_64")]
                level if level.as_avx2().is_some() && level.as_avx512().is_none() => {
                    ec_encode_data_avx2
                }
                _ => ec_encode_data,
            };
            Self { k, tables: tables(&generator[k * k..], k), generator, kernel }
        }

        pub(crate) fn encode(&self, data: &[Vec<u8>], recovery: &mut [Vec<u8>]) {
            self.apply(&self.tables, data.iter(), recovery);
        }

        /// Writes the `lost` shards, which are all data, to `restored`.
        pub(crate) fn repair(
            &self,
            data: &[Vec<u8>],
            recovery: &[Vec<u8>],
            lost: &[usize],
            restored: &mut [Vec<u8>],
        ) {
            let k = self.k;
            let held = || {
                (0..).zip(data.iter().chain(recovery)).filter(|(shard, _)| !lost.contains(shard))
            };
            let row = |matrix: &[u8], row: usize| matrix[row * k..][..k].to_vec();
            let mut matrix: Vec<_> =
                held().flat_map(|(shard, _)| row(&self.generator, shard)).collect();
            let mut inverse = vec![0; k * k];
            assert_eq!(matrix.len(), inverse.len());
            // SAFETY: both matrices have the size given.
            let status =
                unsafe { gf_invert_matrix(matrix.as_mut_ptr(), inverse.as_mut_ptr(), k as c_int) };
            assert_eq!(status, 0);
            let rows: Vec<_> = lost.iter().flat_map(|&shard| row(&inverse, shard)).collect();
            self.apply(&tables(&rows, k), held().map(|(_, bytes)| bytes), restored);
        }

        fn apply<'a>(
            &self,
            tables: &[u8],
            inputs: impl Iterator<Item = &'a Vec<u8>>,
            outputs: &mut [Vec<u8>],
        ) {
            let length = outputs[0].len();
            let inputs: Vec<_> = inputs.map(|shard| shard[..length].as_ptr()).collect();
            let outputs: Vec<_> =
                outputs.iter_mut().map(|shard| shard[..length].as_mut_ptr()).collect();
            assert_eq!(tables.len(), 32 * inputs.len() * outputs.len());
            let [length, columns, rows] =
                [length, inputs.len(), outputs.len()].map(|it| it as c_int);
            // SAFETY: every shard has `length` bytes, the tables fit, and the processor has the kernel.
            unsafe {
                (self.kernel)(
                    length,
                    columns,
                    rows,
                    tables.as_ptr(),
                    inputs.as_ptr(),
                    outputs.as_ptr(),
                )
            }
        }
    }

    fn tables(matrix: &[u8], columns: usize) -> Vec<u8> {
        let (mut tables, rows) = (vec![0; 32 * matrix.len()], matrix.len() / columns);
        // SAFETY: there are 32 bytes for each entry of the matrix.
        unsafe {
            ec_init_tables(columns as c_int, rows as c_int, matrix.as_ptr(), tables.as_mut_ptr())
        };
        tables
    }
}

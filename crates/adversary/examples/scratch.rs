#![allow(missing_docs)]
use rand::{Rng, SeedableRng};
#[derive(Clone, Copy)]
struct Instant(u64);
#[allow(unsafe_code)]
fn cpu() -> u64 {
    unsafe extern "C" {
        fn clock_gettime(c: i32, t: *mut [i64; 2]) -> i32;
    }
    let mut t = [0; 2];
    unsafe { clock_gettime(3, &mut t) };
    (t[0] * 1_000_000_000 + t[1]) as u64
}
impl Instant {
    fn now() -> Self {
        Self(cpu())
    }
    fn elapsed(&self) -> std::time::Duration {
        std::time::Duration::from_nanos(cpu() - self.0)
    }
}
use streamcode_adversary::*;
use streamcode_stream::*;
fn main() {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let k = 1024u64;
    let m = k * k;
    if args.is_empty() {
        for (n, s, t, lim, lin) in [
            (16 * m, 256 * k, "0.01%", 3.8, false),
            (m, 64 * k, "0.1%", 24., false),
            (m, 128 * k, "1%", 78., false),
            (35149, 8 * k, "2%", 155., false),
            (256 * k, 64 * k, "5%", 400., false),
            (64 * k, 32 * k, "10%", 7400., false),
            (1000, 64 * k, "20%", 215., false),
            (m, 64 * k, "1%", 8., true),
            (16 * m, 256 * k, "1%", 8., true),
            (m, 64 * k, "5%", 32., true),
            (m, 64 * k, "10%", 126., true),
            (4 * k, 32 * k, "20%", 11200., true),
            (m, 8 * k, "1%", 60., true),
            (m, 100, "5%", 1., false),
            (m, 64 * k, "20%", 1., false),
            (m, 64 * k, "24.9%", 1., true),
            (0, 1024, "5%", 1., false),
            (1, 1024, "5%", 1., false),
            (m * m, m * k, "0.001%", 1., false),
            (2560 * k, 640 * k, "5%", 1., false),
            (10 * m, 640 * k, "5%", 1., true),
            (1000, 4096, "0", 1., false),
        ] {
            let r = Request::new(n, s, t.parse().unwrap()).with_purpose(if lin {
                Purpose::Linear
            } else {
                Purpose::Message
            });
            let t0 = Instant::now();
            match Plan::new(&r) {
                Ok(p) => {
                    let x = p.stream_bytes() as f64 / n.max(1) as f64;
                    println!(
                        "{:.2} ({:.2} of limit) mem {}/{s} {:?} {p}",
                        x,
                        x / lim,
                        p.memory_bytes(),
                        t0.elapsed()
                    );
                    assert_eq!(p.to_string().parse::<Plan>().unwrap(), p);
                }
                Err(e) => println!("{e} {:?}", t0.elapsed()),
            }
        }
        return;
    }
    let lin = args[3] == "l";
    let p = Plan::new(
        &Request::new(args[0].parse().unwrap(), args[1].parse().unwrap(), args[2].parse().unwrap())
            .with_purpose(if lin { Purpose::Linear } else { Purpose::Message }),
    )
    .unwrap();
    println!("{p} {}", p.stream_bytes());
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    let mut msg = vec![0; p.message_bytes() as usize];
    rng.fill_bytes(&mut msg);
    let mut mask = msg.clone();
    rng.fill_bytes(&mut mask);
    let t0 = Instant::now();
    for _ in 0..(if args.get(4).is_some_and(|a| a == "encode") { 30 } else { 1 }) {
        std::io::copy(&mut Encoder::new(&p, &msg).unwrap(), &mut std::io::sink()).unwrap();
    }
    println!("encode {:?}", t0.elapsed());
    let clean = Encoder::new(&p, &msg).unwrap().into_vec().unwrap();
    for a in [None].into_iter().chain(Attack::against(&p).map(Some)) {
        if args.len() > 4 && args[4] != a.map_or("clean", |a| a.name()) {
            continue;
        }
        let mut s = clean.clone();
        let t0 = Instant::now();
        if let Some(a) = a {
            let mut j = Jammer::new(&p, Orders::new(a)).unwrap();
            j.jam(&mut s);
            assert_eq!(j.flipped(), p.budget_flips());
        }
        let tj = t0.elapsed();
        let t0 = Instant::now();
        let (ok, rep) = if lin {
            let f = [LinearFunction::Parity(Mask::Dense(&mask))];
            let mut q = Query::new(&p, &f, None, &mut rng).unwrap();
            let r = io::query(&mut q, &s[..]);
            let want = msg.iter().zip(&mask).fold(0, |x, (a, b)| x ^ a & b).count_ones() as u16 & 1;
            (r.as_ref().is_ok_and(|r| r.values() == [want]), r.map(|r| r.report()))
        } else {
            let mut out = vec![];
            let r = io::decode(&mut Decoder::new(&p, &mut rng).unwrap(), &s[..], &mut out);
            (out == msg, r)
        };
        println!(
            "{:14} ok={ok} jam {tj:.1?} dec {:.1?} {:?}",
            a.map_or("clean", |a| a.name()),
            t0.elapsed(),
            rep.map(|r| (
                r.bytes_read as f64 / s.len() as f64,
                r.flips_seen as f64 / p.budget_flips() as f64,
                r.flips_to_fool as f64 / p.budget_flips() as f64
            ))
        );
    }
}

//! Attacks on the Reed–Muller code. Its stream is a run of codewords: copies, or rows of a tensor.

use rand::{Rng, RngExt};
use streamcode_codes::InnerCode;
use streamcode_field::{Field, Gf};
use streamcode_ldc::ReedMuller;
use streamcode_stream::reed_muller::Layout;
use streamcode_stream::{Scheme, SetupError};

use super::pattern::{Brief, Difference, JammerRng, Pattern};

/// The most bytes in a piece of a pattern. It lies within one codeword, and holds whole lines.
const PIECE_BYTES: usize = 4096;

/// The stream under attack.
#[derive(Clone)]
struct Stream {
    layout: Layout,
    code: ReedMuller<Gf<u8>>,
    block_bytes: usize,
    /// The inner codeword of each symbol.
    blocks: Vec<u128>,
    /// The share of all blocks that the flips can turn into other symbols.
    share: f64,
}

impl Stream {
    fn new(brief: &Brief<'_>) -> Self {
        let &Scheme::ReedMuller(layout) = brief.plan.scheme() else {
            unreachable!("the catalogue aims these attacks at the Reed–Muller code")
        };
        let code = layout.code();
        let inner = code.inner();
        let block_bytes = inner.block_bytes();
        // Another symbol's block differs in half of its bits.
        let share = brief.flips as f64 / 4.0 / brief.plan.stream_bytes() as f64;
        let blocks = (0..1 << inner.symbol_bits()).map(|symbol| {
            let mut block = [0; 16];
            inner
                .encode(symbol, &mut block[..block_bytes])
                .expect("the block has the code's length");
            u128::from_le_bytes(block)
        });
        Self { layout, code: code.outer().clone(), block_bytes, blocks: blocks.collect(), share }
    }

    /// A pattern that is given each piece of the stream, and the number of its first inner block.
    fn pattern(&self, mut write: impl FnMut(u64, &mut [u8]) + Send + 'static) -> Pattern {
        let piece_bytes = self.layout.codeword_bytes().min(PIECE_BYTES as u64);
        let blocks = piece_bytes / self.block_bytes as u64;
        Pattern::new(piece_bytes, move |piece| write(piece.index * blocks, piece.errors))
    }

    /// Takes the inner blocks whose numbers are `hit` from another message's stream.
    fn forge(
        &self,
        mut other: Difference,
        mut hit: impl FnMut(u64) -> bool + Send + 'static,
    ) -> Pattern {
        let size = self.block_bytes;
        self.pattern(move |first, errors| {
            other.fill(errors);
            let spared =
                (first..).zip(errors.chunks_exact_mut(size)).filter(|&(block, _)| !hit(block));
            spared.for_each(|(_, errors)| errors.fill(0));
        })
    }

    /// A pattern that leaves the copies before the commit alone. A tensor is hit from its start.
    fn after_commit(&self, mut write: impl FnMut(&mut [u8]) + Send + 'static) -> Pattern {
        let start = self.layout.stall().map_or(0, |(copies, _)| copies * self.code.length());
        self.pattern(move |first, errors| {
            if first >= start {
                write(errors);
            }
        })
    }

    /// A block's position along one factor of the tensor, where 0 is the innermost.
    fn position(&self, factor: u32) -> impl Fn(u64) -> u64 + Send + use<> {
        let length = self.code.length();
        move |block| block >> (factor * length.ilog2()) & (length - 1)
    }

    /// The position of the target bit's symbol along that factor.
    fn target(&self, brief: &Brief<'_>, factor: u32) -> u64 {
        let indices = self.code.dimension() as u64;
        let outer = self.layout.depth() - 1 - factor;
        let index = brief.target_bit / u64::from(self.code.field().bits()) / indices.pow(outer);
        self.code.message_position((index % indices) as usize).expect("the index is in range")
    }

    /// A uniform fraction, and the blocks of three random symbols.
    fn draw(&self, rng: &mut JammerRng) -> (f64, [u128; 3]) {
        let bits = rng.next_u64();
        let mask = self.blocks.len() - 1;
        let blocks = [32, 40, 48].map(|shift| self.blocks[(bits >> shift) as usize & mask]);
        (f64::from(bits as u32) / 2f64.powi(32), blocks)
    }

    fn write_blocks(&self, errors: &mut [u8], mut next: impl FnMut() -> u128) {
        for block in errors.chunks_exact_mut(self.block_bytes) {
            block.copy_from_slice(&next().to_le_bytes()[..self.block_bytes]);
        }
    }
}

/// Whether `key` is in a fixed set that holds this `share` of all keys, evenly spread.
fn is_chosen(key: u64, salt: u64, share: f64) -> bool {
    const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
    (key.wrapping_mul(GOLDEN_RATIO).wrapping_add(salt) >> 32) < (share * 2f64.powi(32)) as u64
}

pub(super) fn lines(mut brief: Brief<'_>) -> Result<Pattern, SetupError> {
    let stream = Stream::new(&brief);
    let factor = brief.rng.random_range(0..stream.layout.depth());
    let salt = brief.rng.random();
    let position = stream.position(factor);
    let target = stream.target(&brief, factor);
    let field = stream.code.field().clone();
    let share = stream.share;
    let bits = field.bits();
    let variables = stream.code.variables();
    // A line is named by its direction, scaled so that the first non-zero coordinate is 1.
    let direction = move |offset: u64| {
        let coordinate = |axis| (offset >> (axis * bits) & ((1 << bits) - 1)) as u8;
        let scale = field.inv(coordinate(offset.trailing_zeros() / bits));
        (0..variables)
            .fold(0, |name, axis| name << bits | u64::from(field.mul(coordinate(axis), scale)))
    };
    Ok(stream.forge(Difference::random(&mut brief)?, move |block| {
        let offset = position(block) ^ target;
        offset == 0 || is_chosen(direction(offset), salt, share)
    }))
}

pub(super) fn subspaces(mut brief: Brief<'_>) -> Result<Pattern, SetupError> {
    let stream = Stream::new(&brief);
    let position = stream.position(brief.rng.random_range(0..stream.layout.depth()));
    let bits = stream.code.field().bits();
    let order = stream.code.field().order() as u64;
    let shift = bits * brief.rng.random_range(0..stream.code.variables());
    let count = (stream.share * order as f64).ceil() as u64;
    let hit = move |block| position(block) >> shift & (order - 1) < count;
    Ok(stream.forge(Difference::random(&mut brief)?, hit))
}

pub(super) fn copies(mut brief: Brief<'_>) -> Result<Pattern, SetupError> {
    let stream = Stream::new(&brief);
    let salt = brief.rng.random();
    let shift = stream.code.length().ilog2();
    let share = stream.share;
    Ok(stream.forge(Difference::random(&mut brief)?, move |block| {
        is_chosen(block >> shift, salt, share)
    }))
}

pub(super) fn same_pattern(brief: Brief<'_>) -> Result<Pattern, SetupError> {
    let stream = Stream::new(&brief);
    let own = stream.clone();
    let mut rng = brief.rng.clone();
    // A random symbol may be zero, which changes nothing.
    let share = stream.share / (1.0 - 1.0 / stream.blocks.len() as f64);
    Ok(stream.pattern(move |first, errors| {
        if first.is_multiple_of(own.code.length()) {
            rng = brief.rng.clone();
        }
        own.write_blocks(errors, || match own.draw(&mut rng) {
            (draw, [rival, ..]) if draw < share => rival,
            _ => 0,
        });
    }))
}

/// Every level of the recursion then has the same share of its rows damaged.
pub(super) fn sub_cube(mut brief: Brief<'_>) -> Result<Pattern, SetupError> {
    let stream = Stream::new(&brief);
    let salt = brief.rng.random();
    let depth = stream.layout.depth();
    // The two messages agree on some of the box, which costs nothing.
    let differing = stream.code.distance() as f64 / stream.code.length() as f64;
    let side = stream.share.powf(1.0 / f64::from(depth)) / differing;
    let positions: Vec<_> = (0..depth).map(|factor| stream.position(factor)).collect();
    let hit = move |block| positions.iter().all(|position| is_chosen(position(block), salt, side));
    Ok(stream.forge(Difference::one_bit(&brief)?, hit))
}

/// Adds a polynomial in the first variable with d roots, none of them where the message is.
pub(super) fn near_codeword(mut brief: Brief<'_>) -> Result<Pattern, SetupError> {
    let stream = Stream::new(&brief);
    let field = stream.code.field();
    let degree = stream.code.degree();
    let first_root = brief.rng.random_range(degree + 1..=field.order() - degree);
    let mut line = vec![0; field.order() * stream.block_bytes];
    let mut points = 0..;
    stream.write_blocks(&mut line, || {
        let x = points.next().unwrap_or_default();
        let factors = (first_root..first_root + degree).map(|root| (x ^ root) as u8);
        stream.blocks[usize::from(factors.fold(1, |product, factor| field.mul(product, factor)))]
    });
    Ok(stream.after_commit(move |errors| {
        errors.chunks_exact_mut(line.len()).for_each(|errors| errors.copy_from_slice(&line));
    }))
}

/// The true codeword is no nearer than any of the others, so the lists are long.
pub(super) fn mixture(mut brief: Brief<'_>) -> Result<Pattern, SetupError> {
    let stream = Stream::new(&brief);
    let pairs = brief.rng.random_range(1..=4);
    let others = (0..2 * pairs).map(|_| Difference::random(&mut brief));
    let mut others = others.collect::<Result<Vec<_>, _>>()?;
    // Entry i marks the bits in which more than i of the others differ from the true codeword.
    let mut more_than = vec![[0; PIECE_BYTES]; pairs + 1];
    let mut other = [0; PIECE_BYTES];
    Ok(stream.after_commit(move |errors| {
        more_than.fill([0; PIECE_BYTES]);
        for difference in &mut others {
            difference.fill(&mut other[..errors.len()]);
            for marks in &mut more_than {
                for (marks, carry) in marks.iter_mut().zip(&mut other) {
                    (*marks, *carry) = (*marks | *carry, *marks & *carry);
                }
            }
        }
        errors.copy_from_slice(&more_than[pairs][..errors.len()]);
    }))
}

/// Spends 90% to 115% of the flips that the plan expects to spoil a copy, or that erase a row of a
/// tensor, or more if the flips would otherwise be left over.
///
/// Most damaged blocks move three quarters of the way to another symbol. The true one then ties with
/// six more for second place, which is the cheapest way found to defeat the list decoder.
pub(super) fn after_commit(brief: Brief<'_>) -> Result<Pattern, SetupError> {
    let stream = Stream::new(&brief);
    let mut rng = brief.rng.clone();
    let erasing = 0.5 - stream.code.degree() as f64 / stream.code.field().order() as f64;
    let bytes = stream.layout.codeword_bytes() as f64;
    let share = stream.layout.stall().map_or(erasing, |(_, flips)| flips as f64 / 4.0 / bytes);
    let share = stream.share.max(share * rng.random_range(0.9..1.15));
    let own = stream.clone();
    Ok(stream.after_commit(move |errors| {
        own.write_blocks(errors, || {
            let (draw, [rival, a, b]) = own.draw(&mut rng);
            match draw {
                _ if draw < 4.0 * share - 3.0 => rival,
                _ if 0.75 * draw < share => rival & !(a & b),
                _ => 0,
            }
        });
    }))
}

//! A scaled Cauchy matrix times a vector of shards, which is all the work of encoding and of repair.
//!
//! A small matrix is applied entry by entry, and a large one by [`CauchySum`]. Either way the shards
//! are taken a *strip* of a few tiles at a time, so that what is read twice is still in the cache.

use alloc::vec::Vec;
use core::array;
use core::ops::Range;

use streamcode_field::fft::Fft;
use streamcode_field::tiles::{self, MOST_OUTPUTS, TILE_BYTES, Tile};
use streamcode_field::{Field, Gf65536, Points};

use crate::cauchy::{CauchySum, Layout, Tiles};

const ZEROS: Tile = [0; TILE_BYTES];

/// The most source shards that one pass reads, since the hardware prefetcher tracks only a few
/// sequential streams at once.
const MOST_INPUTS: usize = 16;

/// The tiles in a strip of the entry-by-entry method.
const MATRIX_STRIP: usize = 64;

/// The strips of all blocks together should have about this many tiles, to stay in the cache.
const CACHED_TILES: usize = 4096;
/// The tiles that the strips may have in any case, and for each shard, within a workspace's stated size.
const ALLOWED_TILES: (usize, usize) = (1024, 8);
/// A narrower strip spends its time fetching twiddles, and a wider one gains no more from prefetching.
const STRIP_TILES: (usize, usize) = (4, 32);

/// The cost of an entry of the matrix, in tenths of a multiply-add on its own. Sums in registers make
/// it less than one.
const ENTRY_TENTHS: usize = 7;

/// The bytes of a shard, with its point and the scale of its column or row of the matrix.
pub(super) struct Shard<Bytes> {
    pub(super) point: u16,
    pub(super) scale: u16,
    pub(super) bytes: Bytes,
}

/// What a workspace keeps between calls.
#[derive(Clone, Debug, Default)]
pub(super) struct Buffers {
    matrix: Vec<u16>,
    bytes: Vec<u8>,
}

/// The layout of [`Tiles`], for terms that have already been through [`interpolate`].
struct Interpolated;

impl Layout<Gf65536> for Interpolated {
    type Item = Tile;

    fn transform(fft: &Fft<Gf65536>, rows: &mut [Tile], width: usize, first: usize, inverse: bool) {
        if !inverse {
            Tiles::transform(fft, rows, width, first, false);
        }
    }

    fn mul_add(field: &Gf65536, dst: &mut [Tile], factor: u16, src: &[Tile]) {
        Tiles::mul_add(field, dst, factor, src);
    }
}

/// Sets each target t to scale(t) · Σ scale(s) · s/(point(t) − point(s)), over the sources s.
///
/// All points differ. Shards whose points share an aligned block are adjacent in their list.
pub(super) struct Product<'a, 's, 't> {
    pub(super) sources: &'a [Shard<&'s [u8]>],
    pub(super) targets: &'a mut [Shard<&'t mut [u8]>],
    /// The length of every shard, or one less than that of a recovery shard.
    pub(super) shard_bytes: usize,
}

impl Product<'_, '_, '_> {
    pub(super) fn run(mut self, fft: &Fft<Gf65536>, buffers: &mut Buffers) {
        if self.targets.is_empty() || self.shard_bytes == 0 {
            return;
        }
        match self.cheapest_block() {
            Some(block) => self.by_transforms(fft, block, &mut buffers.bytes),
            None => self.by_entries(buffers),
        }
    }

    /// The size of block that takes the fewest multiplications, or `None` if transforms do not pay.
    fn cheapest_block(&self) -> Option<usize> {
        let by_entries = self.sources.len() as u64 * self.targets.len() as u64;
        if self.sources.len().min(self.targets.len()) <= MOST_OUTPUTS {
            return None;
        }
        // Two neighbours lie in one block from the level of the top bit in which they differ.
        let blocks_by_level = |points: &mut dyn Iterator<Item = u16>| {
            let (mut joins, mut previous) = ([0_u64; 17], points.next().unwrap_or(0));
            for point in points {
                joins[(u16::BITS - (point ^ previous).leading_zeros()) as usize] += 1;
                previous = point;
            }
            array::from_fn::<_, 17, _>(|level| 1 + joins[level + 1..].iter().sum::<u64>())
        };
        let sources = blocks_by_level(&mut self.sources.iter().map(|shard| shard.point));
        let targets = blocks_by_level(&mut self.targets.iter().map(|shard| shard.point));
        // Only in repair do sources and targets share blocks, each of which takes a derivative.
        let is_repair = self.targets[0].point != 0;
        let cost = |level: usize| {
            let (sources, targets) = (sources[level], targets[level]);
            let transforms = sources + targets * if is_repair { 2 } else { 1 };
            (transforms * (level as u64 + 1) + 2 * sources * targets) << level >> 1
        };
        let level = (1..=16).min_by_key(|&level| cost(level))?;
        (10 * cost(level) < ENTRY_TENTHS as u64 * by_entries).then_some(1 << level)
    }

    fn by_transforms(&mut self, fft: &Fft<Gf65536>, block: usize, buffer: &mut Vec<u8>) {
        // Only differences of points matter, so the longer list is moved to the start of the field.
        // Most twiddles there lie in GF(2^8), and multiply for about half the work.
        let has_more_sources = self.sources.len() > self.targets.len();
        let origin = if has_more_sources { self.sources[0].point } else { self.targets[0].point };
        let start_of = |point: u16| usize::from(point ^ origin) & !(block - 1);
        let mut starts: Vec<_> = self.targets.iter().map(|shard| start_of(shard.point)).collect();
        starts.dedup();
        let length = self.shard_bytes.div_ceil(TILE_BYTES);
        let rows = (1 + starts.len()) * block;
        let shards = self.sources.len() + self.targets.len();
        let tiles = CACHED_TILES.min(ALLOWED_TILES.0 + ALLOWED_TILES.1 * shards);
        let most = (tiles / rows).clamp(STRIP_TILES.0, STRIP_TILES.1);
        let widest = length.div_ceil(length.div_ceil(most));
        let room = aligned_tiles(buffer, (rows + 1) * widest);

        for strip in strips(length, widest) {
            let width = strip.len();
            let cauchy = CauchySum::<_, Interpolated>::new(&Gf65536, fft, block, width);
            let (spare, room) = room.split_at_mut(width);
            let (terms, room) = room.split_at_mut(block * width);
            let sums = &mut room[..starts.len() * terms.len()];
            sums.fill(ZEROS);
            for shards in self.sources.chunk_by(|a, b| start_of(a.point) == start_of(b.point)) {
                let first = start_of(shards[0].point);
                let scale = interpolate(fft, terms, first, shards, strip.clone(), spare);
                let targets = starts.iter().copied().zip(sums.chunks_exact_mut(terms.len()));
                cauchy.add(first, scale, terms, targets);
            }
            let blocks = self.targets.chunk_by_mut(|a, b| start_of(a.point) == start_of(b.point));
            for (shards, sums) in blocks.zip(sums.chunks_exact_mut(terms.len())) {
                cauchy.finish(start_of(shards[0].point), sums);
                for shard in shards {
                    let tiles = &sums[row(shard.point, block) * width..][..width];
                    write(shard.bytes, strip.clone(), shard.scale, tiles, spare);
                }
            }
        }
    }

    fn by_entries(&mut self, Buffers { matrix, bytes }: &mut Buffers) {
        let points: Vec<_> = self.sources.iter().map(|shard| shard.point).collect();
        matrix.clear();
        for target in &*self.targets {
            let start = matrix.len();
            matrix.extend(self.sources.iter().map(|shard| shard.scale));
            Gf65536.div_by_differences(&mut matrix[start..], Points::Listed(&points), target.point);
            Gf65536.scale(&mut matrix[start..], target.scale);
        }
        let whole = self.shard_bytes / TILE_BYTES;
        for strip in strips(whole, MATRIX_STRIP) {
            let outputs =
                self.targets.iter_mut().map(|it| &mut it.bytes.as_chunks_mut().0[strip.clone()]);
            let input = |source: usize| &self.sources[source].bytes.as_chunks().0[strip.clone()];
            multiply(matrix, points.len(), input, outputs);
        }
        if !self.shard_bytes.is_multiple_of(TILE_BYTES) {
            let room = aligned_tiles(bytes, points.len() + self.targets.len());
            let (inputs, outputs) = room.split_at_mut(points.len());
            for (tile, source) in inputs.iter_mut().zip(self.sources) {
                *tile = pad(&source.bytes[whole * TILE_BYTES..]);
            }
            multiply(
                matrix,
                points.len(),
                |source| &inputs[source..=source],
                outputs.chunks_mut(1),
            );
            for (tile, target) in outputs.iter().zip(&mut *self.targets) {
                unpad(tile, &mut target.bytes[whole * TILE_BYTES..]);
            }
        }
    }
}

/// Sets `terms` to the inverse FFT of a strip of the scaled `shards`, whose block starts at `first`.
///
/// A scale that all the shards share is returned instead, to join a later multiplication.
fn interpolate(
    fft: &Fft<Gf65536>,
    terms: &mut [Tile],
    first: usize,
    shards: &[Shard<&[u8]>],
    strip: Range<usize>,
    spare: &mut [Tile],
) -> u16 {
    let (width, block) = (strip.len(), terms.len() / strip.len());
    let is_shared = shards.iter().all(|shard| shard.scale == shards[0].scale);
    if is_shared && shards.iter().all(|shard| shard.bytes.len() >= strip.end * TILE_BYTES) {
        if shards.len() < block {
            spare.fill(ZEROS);
        }
        let mut inputs = alloc::vec![&*spare; block];
        for shard in shards {
            inputs[row(shard.point, block)] = &shard.bytes.as_chunks().0[strip.clone()];
        }
        tiles::interpolate(fft, terms, first, &inputs);
    } else {
        if shards.len() < block {
            terms.fill(ZEROS);
        }
        for shard in shards {
            let scale = if is_shared { 1 } else { shard.scale };
            let tiles = read(shard.bytes, strip.clone(), spare);
            tiles::mul(&mut terms[row(shard.point, block) * width..], scale, tiles);
        }
        tiles::transform(fft, terms, width, first, true);
    }
    if is_shared { shards[0].scale } else { 1 }
}

/// The place of `point` in its block, whose size is a power of two.
fn row(point: u16, block: usize) -> usize {
    usize::from(point) & (block - 1)
}

/// Sets each of `outputs` to its row of `matrix` times the `columns` inputs.
fn multiply<'i, 'o>(
    matrix: &[u16],
    columns: usize,
    input: impl Fn(usize) -> &'i [Tile],
    mut outputs: impl Iterator<Item = &'o mut [Tile]>,
) {
    for rows in matrix.chunks(MOST_OUTPUTS * columns) {
        let mut group: [_; MOST_OUTPUTS] = array::from_fn(|_| outputs.next().unwrap_or_default());
        let group = &mut group[..rows.len() / columns];
        for part in strips(columns, MOST_INPUTS) {
            let inputs: [_; MOST_INPUTS] =
                array::from_fn(|i| input((part.start + i).min(columns - 1)));
            tiles::combine(
                group,
                &rows[part.start..],
                columns,
                &inputs[..part.len()],
                part.start > 0,
            );
        }
    }
}

fn strips(length: usize, widest: usize) -> impl Iterator<Item = Range<usize>> {
    (0..length).step_by(widest).map(move |start| start..length.min(start + widest))
}

/// `count` tiles that start on a cache line, so that no vector straddles two.
fn aligned_tiles(buffer: &mut Vec<u8>, count: usize) -> &mut [Tile] {
    const LINE: usize = 64;
    let bytes = count * TILE_BYTES + LINE;
    if buffer.len() < bytes {
        *buffer = alloc::vec![0; bytes];
    }
    let offset = buffer.as_ptr().addr().wrapping_neg() % LINE;
    &mut buffer[offset..].as_chunks_mut().0[..count]
}

/// A strip of a shard: in place, or copied to `spare` if the shard ends inside its last tile.
fn read<'a>(shard: &'a [u8], strip: Range<usize>, spare: &'a mut [Tile]) -> &'a [Tile] {
    let (whole, rest) = shard.as_chunks();
    if let Some(tiles) = whole.get(strip.clone()) {
        return tiles;
    }
    let last = strip.len() - 1;
    spare[..last].copy_from_slice(&whole[strip.start..]);
    spare[last] = pad(rest);
    spare
}

/// Sets a strip of a shard to `scale` times `tiles`.
fn write(shard: &mut [u8], strip: Range<usize>, scale: u16, tiles: &[Tile], spare: &mut [Tile]) {
    let (whole, rest) = shard.as_chunks_mut();
    tiles::mul(&mut whole[strip.start..], scale, tiles);
    if strip.end > whole.len() {
        tiles::mul(spare, scale, &tiles[strip.len() - 1..]);
        unpad(&spare[0], rest);
    }
}

/// The tile of a shard's last piece, whose first half, rounded up, holds the low bytes.
fn pad(piece: &[u8]) -> Tile {
    let (mut tile, (low, high)) = (ZEROS, piece.split_at(piece.len().div_ceil(2)));
    tile[..low.len()].copy_from_slice(low);
    tile[TILE_BYTES / 2..][..high.len()].copy_from_slice(high);
    tile
}

fn unpad(tile: &Tile, piece: &mut [u8]) {
    let (low, high) = piece.split_at_mut(piece.len().div_ceil(2));
    low.copy_from_slice(&tile[..low.len()]);
    high.copy_from_slice(&tile[TILE_BYTES / 2..][..high.len()]);
}

//! The shard code: its points and multipliers, and the scales that invert it.

use alloc::vec;
use alloc::vec::Vec;

use streamcode_field::fft::Fft;
use streamcode_field::{Field, Gf65536};

use super::error::{ShardError, check_counts};
use super::product::{Buffers, Product, Shard};
use crate::cauchy::CauchySum;
use crate::reed_solomon::mul_by_differences;

/// The length of a recovery shard, for data shards of `shard_bytes` bytes.
///
/// That is `shard_bytes` itself, rounded up to an even number if there are more than 256 shards.
pub fn recovery_bytes(data_count: usize, recovery_count: usize, shard_bytes: usize) -> usize {
    let is_wide = data_count.saturating_add(recovery_count) > 256;
    shard_bytes.saturating_add(if is_wide { shard_bytes % 2 } else { 0 })
}

/// Encodes and reconstructs shards in the caller's buffers, and keeps its own from call to call.
///
/// One workspace serves any numbers and lengths of shards. It codes a strip of every shard at a time,
/// so its size does not grow with their length: at most 2 KiB for each shard, plus 256 KiB. A call
/// also allocates a few words for each shard, and about 1 MiB to reconstruct hundreds among thousands.
///
/// ```
/// use streamcode_codes::shards::Workspace;
///
/// let mut workspace = Workspace::new();
/// let (mut data, mut recovery) = ([[1; 1000], [2; 1000], [3; 1000]], [[0; 1000]; 2]);
/// workspace.encode(&data, &mut recovery)?;
///
/// // Data shard 1 is lost, and so is the first recovery shard, which is shard 3.
/// data[1].fill(0);
/// workspace.reconstruct(&mut data, &recovery, &[1, 3])?;
/// assert_eq!(data[1], [2; 1000]);
/// # Ok::<(), streamcode_codes::shards::ShardError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Workspace {
    fft: Fft<Gf65536>,
    buffers: Buffers,
}

impl Default for Workspace {
    fn default() -> Self {
        Self::new()
    }
}

impl Workspace {
    /// An empty workspace, which allocates on first use.
    pub fn new() -> Self {
        Self { fft: Fft::new(Gf65536), buffers: Buffers::default() }
    }

    /// Overwrites the `recovery` shards, which must be [`recovery_bytes`] long, with those of `data`.
    pub fn encode(
        &mut self,
        data: &[impl AsRef<[u8]>],
        recovery: &mut [impl AsMut<[u8]>],
    ) -> Result<(), ShardError> {
        let data: Vec<_> = data.iter().map(AsRef::as_ref).collect();
        self.encode_slices(&data, recovery.iter_mut().map(AsMut::as_mut).collect())
    }

    /// Overwrites each data shard that is `lost` with its true bytes.
    ///
    /// `lost` lists shards in any order, and a repeat counts once. The data shards are numbered from
    /// 0, and the recovery shards follow them. A lost data shard must have the right length, and a
    /// lost recovery shard may have any. To get lost recovery shards back, encode again.
    pub fn reconstruct(
        &mut self,
        data: &mut [impl AsMut<[u8]>],
        recovery: &[impl AsRef<[u8]>],
        lost: &[usize],
    ) -> Result<(), ShardError> {
        let data = data.iter_mut().map(AsMut::as_mut).collect();
        self.reconstruct_slices(data, &recovery.iter().map(AsRef::as_ref).collect::<Vec<_>>(), lost)
    }

    fn encode_slices(
        &mut self,
        data: &[&[u8]],
        recovery: Vec<&mut [u8]>,
    ) -> Result<(), ShardError> {
        let code = Code::new(data.len(), recovery.len(), data.first().map_or(0, |it| it.len()))?;
        let lengths = data.iter().map(|it| it.len()).chain(recovery.iter().map(|it| it.len()));
        lengths.enumerate().try_for_each(|(shard, found)| code.check_length(shard, found))?;

        let multipliers = code.multipliers(&self.fft);
        let source = |(i, &bytes)| Shard { point: code.point(i), scale: multipliers[i], bytes };
        let sources: Vec<_> = data.iter().enumerate().map(source).collect();
        let target = |(point, bytes)| Shard { point, scale: 1, bytes };
        let mut targets: Vec<_> = (0..=u16::MAX).zip(recovery).map(target).collect();
        self.multiply(&code, &sources, &mut targets);
        Ok(())
    }

    fn reconstruct_slices(
        &mut self,
        data: Vec<&mut [u8]>,
        recovery: &[&[u8]],
        lost: &[usize],
    ) -> Result<(), ShardError> {
        let code = Code::new(data.len(), recovery.len(), data.first().map_or(0, |it| it.len()))?;
        let count = data.len() + recovery.len();
        let mut is_lost = vec![false; count];
        for &shard in lost {
            *is_lost.get_mut(shard).ok_or(ShardError::NoSuchShard { shard, count })? = true;
        }
        let (mut held, mut missing) = (Vec::with_capacity(count), Vec::new());
        for (shard, bytes) in data.into_iter().enumerate() {
            code.check_length(shard, bytes.len())?;
            if is_lost[shard] {
                held.push(None);
                missing.push(bytes);
            } else {
                held.push(Some(&*bytes));
            }
        }
        let recovery = recovery.iter().zip(&is_lost[code.data..]);
        held.extend(recovery.map(|(&bytes, &is_lost)| (!is_lost).then_some(bytes)));
        code.check_held(&held)?;
        self.solve(&code, &held, missing);
        Ok(())
    }

    /// The data shards that are missing from `held`, which has an entry for every shard.
    pub(super) fn restore(
        &mut self,
        held: &[Option<&[u8]>],
        data_count: usize,
        shard_bytes: usize,
    ) -> Result<Vec<Vec<u8>>, ShardError> {
        let code = Code::new(data_count, held.len() - data_count, shard_bytes)?;
        code.check_held(held)?;
        let missing = held[..data_count].iter().filter(|shard| shard.is_none());
        let mut restored: Vec<_> = missing.map(|_| vec![0; shard_bytes]).collect();
        self.solve(&code, held, restored.iter_mut().map(Vec::as_mut_slice).collect());
        Ok(restored)
    }

    /// Let A vanish at the points of the `missing` data shards, and B at those of as many recovery
    /// shards. Let ρ = A/B, leaving out a factor that is zero. Partial fractions invert the Cauchy
    /// matrix, and give each missing shard d, at the point x with the multiplier v, as
    ///
    /// ```text
    /// d · v · ρ(x) = Σ shard(z) · v(z) · ρ(z)/(x − z)
    /// ```
    ///
    /// over the points z of the other data shards, and of those recovery shards, for which v(z) = 1.
    fn solve(&mut self, code: &Code, held: &[Option<&[u8]>], missing: Vec<&mut [u8]>) {
        let lost = missing.len();
        if lost == 0 {
            return;
        }
        // The missing shards, the data shards held, and then the recovery shards that stand in.
        let mut shards: Vec<_> = (0..code.data).filter(|&shard| held[shard].is_none()).collect();
        shards.extend((0..held.len()).filter(|&shard| held[shard].is_some()).take(code.data));
        let points: Vec<_> = shards.iter().map(|&shard| code.point(shard)).collect();

        let multipliers = code.multipliers(&self.fft);
        let multiplier = |&shard: &usize| multipliers.get(shard).copied().unwrap_or(1);
        let mut above: Vec<_> = shards.iter().map(multiplier).collect();
        let mut below = vec![1; points.len()];
        mul_by_differences(&Gf65536, &mut above, &points, 0..lost);
        mul_by_differences(&Gf65536, &mut below, &points, code.data..points.len());

        let source = |at: usize| {
            let scale = Gf65536.div(above[at], below[at]);
            Some(Shard { point: points[at], scale, bytes: held[shards[at]]? })
        };
        let target = |(at, bytes): (usize, _)| Shard {
            point: points[at],
            scale: Gf65536.div(below[at], above[at]),
            bytes,
        };
        let sources: Vec<_> = (lost..points.len()).filter_map(source).collect();
        let mut targets: Vec<_> = missing.into_iter().enumerate().map(target).collect();
        self.multiply(code, &sources, &mut targets);
    }

    fn multiply(
        &mut self,
        code: &Code,
        sources: &[Shard<&[u8]>],
        targets: &mut [Shard<&mut [u8]>],
    ) {
        Product { sources, targets, shard_bytes: code.shard_bytes }
            .run(&self.fft, &mut self.buffers);
    }
}

/// The numbers of data and recovery shards, and the length of a data shard.
struct Code {
    data: usize,
    recovery: usize,
    shard_bytes: usize,
}

impl Code {
    fn new(data: usize, recovery: usize, shard_bytes: usize) -> Result<Self, ShardError> {
        check_counts(data, recovery).map(|()| Self { data, recovery, shard_bytes })
    }

    /// GF(2^8) is the first 256 symbols of GF(2^16), so only the points tell the two fields apart.
    fn point(&self, shard: usize) -> u16 {
        let last = if self.data + self.recovery <= 256 { 0xff } else { 0xffff };
        shard.checked_sub(self.data).unwrap_or_else(|| last - shard) as u16
    }

    /// The vᵢ of each data shard, which is the same for a whole block of points.
    fn multipliers(&self, fft: &Fft<Gf65536>) -> Vec<u16> {
        let block = self.recovery.next_power_of_two();
        let cauchy: CauchySum<'_, Gf65536> = CauchySum::new(&Gf65536, fft, block, 1);
        let mut multipliers = vec![0; self.data];
        for (first, same) in (0..).step_by(block).zip(multipliers.chunks_mut(block)) {
            same.fill(Gf65536.inv(cauchy.coupling(self.point(first).into())).max(1));
        }
        multipliers
    }

    fn check_length(&self, shard: usize, found: usize) -> Result<(), ShardError> {
        let expected = if shard < self.data {
            self.shard_bytes
        } else {
            recovery_bytes(self.data, self.recovery, self.shard_bytes)
        };
        if found == expected { Ok(()) } else { Err(ShardError::Length { shard, expected, found }) }
    }

    fn check_held(&self, held: &[Option<&[u8]>]) -> Result<(), ShardError> {
        let lost = held.iter().filter(|shard| shard.is_none()).count();
        if lost > self.recovery {
            return Err(ShardError::TooManyLost { lost, recovery: self.recovery });
        }
        let mut lengths = held.iter().enumerate().filter_map(|(at, &it)| Some((at, it?.len())));
        lengths.try_for_each(|(shard, found)| self.check_length(shard, found))
    }
}

//! Datagrams that cross the system call boundary together.

/// The largest UDP payload over IPv4. A batch goes down the network stack as one such payload.
pub(super) const MAX_DATAGRAM_BYTES: usize = 65_507;
/// Linux's `UDP_MAX_SEGMENTS`, in the versions where it is least.
const MAX_DATAGRAMS: usize = 64;

/// Datagrams end to end, in the shape that segmentation offload needs: all have one length, except
/// that the last may be shorter.
#[derive(Default)]
pub(crate) struct Batch {
    bytes: Vec<u8>,
    /// The length of the first datagram.
    stride: usize,
    count: usize,
}

impl Batch {
    /// Cuts `bytes` every `stride` bytes. No bytes are one empty datagram.
    pub(super) fn cut(bytes: &[u8], stride: usize) -> Self {
        let stride = stride.max(1);
        Self { bytes: bytes.to_vec(), stride, count: bytes.len().div_ceil(stride).max(1) }
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(super) fn stride(&self) -> usize {
        self.stride
    }

    pub(crate) fn datagrams(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        (0..self.count).map(|index| {
            let rest = &self.bytes[index * self.stride..];
            &rest[..rest.len().min(self.stride)]
        })
    }

    /// Whether a datagram of `length` bytes may come next, in a batch of at most `most_bytes`. An
    /// empty batch admits any.
    pub(crate) fn admits(&self, length: usize, most_bytes: usize) -> bool {
        let is_even = self.bytes.len() == self.count * self.stride;
        let fits = self.bytes.len() + length <= most_bytes.min(MAX_DATAGRAM_BYTES);
        self.count == 0
            || is_even && fits && self.count < MAX_DATAGRAMS && (1..=self.stride).contains(&length)
    }

    /// Adds a datagram that the batch [admits](Self::admits).
    pub(crate) fn push(&mut self, datagram: &[u8]) {
        if self.count == 0 {
            self.stride = datagram.len();
        }
        self.bytes.extend_from_slice(datagram);
        self.count += 1;
    }

    pub(crate) fn clear(&mut self) {
        self.bytes.clear();
        self.count = 0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The counts in the batches that datagrams of these `lengths` make. Each batch must give its
    /// datagrams back when it is cut at the length of the first, as the kernel cuts it.
    fn counts(lengths: &[usize], most_bytes: usize) -> Vec<usize> {
        let sent: Vec<_> = (0..).zip(lengths).map(|(byte, &length)| vec![byte; length]).collect();
        let (mut rest, mut batch, mut counts) = (&sent[..], Batch::default(), Vec::new());
        while !rest.is_empty() {
            while let Some(next) =
                rest.get(batch.count).filter(|next| batch.admits(next.len(), most_bytes))
            {
                batch.push(next);
            }
            let taken = rest.split_off(..batch.count).unwrap();
            assert!(batch.datagrams().eq(taken));
            assert!(Batch::cut(batch.bytes(), taken[0].len()).datagrams().eq(taken));
            counts.push(taken.len());
            batch.clear();
        }
        counts
    }

    #[test]
    fn a_batch_ends_where_the_kernel_could_not_cut_it() {
        assert_eq!(counts(&[5, 5, 3, 3, 4, 4, 0, 0, 1], usize::MAX), [3, 1, 2, 1, 1, 1]);
        assert_eq!(counts(&[10; 130], usize::MAX), [64, 64, 2]);
        assert_eq!(counts(&[1200; 60], usize::MAX), [54, 6]);
        assert_eq!(counts(&[MAX_DATAGRAM_BYTES, 1], usize::MAX), [1, 1]);
        assert_eq!(counts(&[100, 100, 100, 300], 250), [2, 1, 1]);
    }
}

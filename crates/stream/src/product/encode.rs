//! The encoder of the product code: runs into columns, and a symbol of each column into a row.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use bytemuck::{cast_slice, cast_slice_mut};
use streamcode_field::fft::Fft;
use streamcode_field::{Field, Gf256, Gf65536, Symbol};

use super::geometry::Geometry;
use super::layout::Layout;
use super::runs::{Run, Runs};
use super::tags::{self, CHECKSUM_BYTES, Checksum, Identifier};
use crate::base::SetupError;
use crate::base::buffer::zeroed;
use crate::engine::columns::Columns;
use crate::engine::output::from_little_endian;
use crate::engine::row::{RowEncoder, row_encoder};
use crate::engine::source::Source;
use crate::engine::tensor::{Factor, Tensor};

/// The encoder of a stream. Its tags, if it has any, are those of `tagged_as`, or else zeros.
pub(crate) fn source(
    layout: &Layout,
    tagged_as: Option<&[u8]>,
) -> Result<Box<dyn Source>, SetupError> {
    let geometry = &layout.geometry;
    let identifier = tagged_as.filter(|_| geometry.terms.has_tags()).map(tags::identifier);
    Ok(match geometry.symbol_bytes {
        1 => Box::new(Rows::new(Gf256, geometry, identifier)?),
        _ => Box::new(Rows::new(Gf65536, geometry, identifier)?),
    })
}

/// The code of one level, on all of its columns at once.
struct LevelCode<F: Field> {
    fft: Fft<F>,
    columns: Columns<F>,
    length: u64,
}

impl<F: Field> Factor for LevelCode<F> {
    type Symbol = F::Symbol;

    fn rows(&self) -> u64 {
        self.length
    }

    fn start(&mut self, columns: &[F::Symbol]) {
        self.columns.load_columns(columns);
    }

    fn row(&mut self, index: u64) -> &[F::Symbol] {
        self.rows_from(index, 1).0
    }

    fn rows_from(&mut self, index: u64, most: u64) -> (&[F::Symbol], u64) {
        let width = self.columns.count();
        // The columns' symbols are whole bytes, so dropping the high bits wraps the points.
        let rows = self.columns.rows_from(&self.fft, F::Symbol::from_index(index as usize));
        let count = (rows.len() / width).min(most as usize);
        (&rows[..count * width], count as u64)
    }
}

/// The columns that start and end together.
struct Band<F: Field> {
    tensor: Tensor<LevelCode<F>>,
    /// The runs that it takes next, and the row at which it does.
    next_runs: Range<u64>,
    next_start: u64,
}

impl<F: Field> Band<F> {
    fn new(fft: &Fft<F>, geometry: &Geometry, band: u64) -> Result<Self, SetupError> {
        let mut symbols = geometry.segment_symbols() / geometry.bands();
        let mut factors = Vec::with_capacity(geometry.levels().len());
        for level in geometry.levels() {
            symbols /= level.dimension;
            let columns = Columns::new(level.dimension, symbols)?.with_length(level.length);
            factors.push(LevelCode { fft: fft.clone(), columns, length: level.length });
        }
        let runs = Runs::of(geometry).across / geometry.bands();
        Ok(Self { tensor: Tensor::new(factors), next_runs: band..band + runs, next_start: 0 })
    }

    /// Takes the next runs. The band has `width` symbols of each row, and `room` holds its columns.
    fn start_runs(
        &mut self,
        payload: &Payload,
        message: &[u8],
        width: usize,
        room: &mut [F::Symbol],
    ) {
        let Range { start, end } = self.next_runs;
        let symbols = payload.fill_runs(message, start..end, room);
        // Columns that are too short to carry anything are the zero polynomial.
        room[symbols.min(width)..width].fill(F::Symbol::ZERO);
        self.tensor.start(&room[..symbols.max(width)]);
        self.next_start = payload.runs.end_row(start);
        self.next_runs = start + payload.runs.across..end + payload.runs.across;
    }
}

struct Rows<F: Field> {
    payload: Payload,
    bands: Vec<Band<F>>,
    row_encoder: Box<dyn RowEncoder>,
    /// Room for what one band takes at a time.
    columns: Vec<F::Symbol>,
    /// The messages of a batch of rows, each of `row_symbols`.
    messages: Vec<F::Symbol>,
    row_symbols: usize,
    /// The rows of the stream that are still to come.
    rows: Range<u64>,
}

impl<F: Field> Rows<F> {
    fn new(
        field: F,
        geometry: &Geometry,
        identifier: Option<Identifier>,
    ) -> Result<Self, SetupError> {
        let fft = Fft::new(field);
        let bands = (0..geometry.bands()).map(|band| Band::new(&fft, geometry, band));
        let row_encoder = row_encoder(geometry.row, Runs::of(geometry).segment_bytes())?;
        Ok(Self {
            payload: Payload { runs: Runs::of(geometry), identifier },
            bands: bands.collect::<Result<_, _>>()?,
            columns: zeroed(geometry.segment_symbols() / geometry.bands())?,
            messages: zeroed(geometry.columns * row_encoder.batch() as u64)?,
            row_symbols: geometry.columns as usize,
            row_encoder,
            rows: 0..geometry.segments * geometry.rows(),
        })
    }
}

impl<F: Field + Send> Source for Rows<F> {
    fn next_piece(&mut self, message: &[u8], piece: &mut Vec<u8>) {
        let batch = (self.rows.end - self.rows.start).min(self.row_encoder.batch() as u64);
        let messages = &mut self.messages[..batch as usize * self.row_symbols];
        let width = self.row_symbols / self.bands.len();
        let end = self.rows.start + batch;
        for (index, band) in self.bands.iter_mut().enumerate() {
            let mut row = self.rows.start;
            while row < end {
                if row == band.next_start {
                    band.start_runs(&self.payload, message, width, &mut self.columns);
                }
                let slices = band.tensor.next_rows(end.min(band.next_start) - row);
                let first = (row - self.rows.start) as usize * self.row_symbols + index * width;
                let places = messages[first..].chunks_mut(self.row_symbols);
                for (slice, place) in slices.chunks_exact(width).zip(places) {
                    place[..width].copy_from_slice(slice);
                    row += 1;
                }
            }
        }
        self.rows.start = end;
        // Swapping bytes undoes itself, so this puts the low byte first.
        from_little_endian(messages);
        let message_bytes = self.row_symbols * size_of::<F::Symbol>();
        self.row_encoder.encode(cast_slice(messages), message_bytes, piece);
    }
}

/// What goes into the runs.
struct Payload {
    runs: Runs,
    /// Without one, whatever room the layout has for tags is zeros.
    identifier: Option<Identifier>,
}

impl Payload {
    /// Puts these runs end to end at the start of `symbols`, and returns how many symbols they take.
    fn fill_runs<S: Symbol>(
        &self,
        message: &[u8],
        indices: Range<u64>,
        symbols: &mut [S],
    ) -> usize {
        let bytes: &mut [u8] = cast_slice_mut(symbols);
        let mut filled = 0;
        for run in indices.map(|index| self.runs.get(index)) {
            let length = (run.positions.end - run.positions.start) as usize;
            self.fill_run(message, &run, &mut bytes[filled..][..length]);
            filled += length;
        }
        let count = filled / size_of::<S>();
        from_little_endian(&mut symbols[..count]);
        count
    }

    fn fill_run(&self, message: &[u8], run: &Run, bytes: &mut [u8]) {
        bytes.fill(0);
        if run.payload_bytes == 0 {
            return;
        }
        let (payload, checksum) = bytes.split_at_mut(run.payload_bytes as usize);
        let offset = self.runs.payload_before(run.index);
        let message_start = self.runs.message_start();
        let (head, body) = payload.split_at_mut(message_start.saturating_sub(offset) as usize);
        let rest =
            &message[offset.saturating_sub(message_start).min(message.len() as u64) as usize..];
        let present = rest.len().min(body.len());
        body[..present].copy_from_slice(&rest[..present]);
        if let Some(identifier) = self.identifier {
            head.copy_from_slice(&identifier[..head.len()]);
            let mut sum = Checksum::new(identifier, run.index);
            sum.update(payload);
            checksum[..CHECKSUM_BYTES].copy_from_slice(&sum.finish());
        }
    }
}

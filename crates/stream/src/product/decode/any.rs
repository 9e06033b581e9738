//! The decoder of any plan: the one place that chooses fields at run time.

use streamcode_codes::gmd::Gmd;
use streamcode_field::{Field, Gf256, Gf65536, LinearMap, dual_map};

use super::choice::Choice;
use crate::base::{DecodeError, LinearFunction, SetupError};
use crate::engine::driver::{Progress, Rounds};
use crate::engine::row::{AnyRowDecoder, RowDecoder};
use crate::product::pipeline::Storage;
use crate::product::strategy::{Every, Masks, Running};

#[derive(Clone, Debug)]
pub(crate) struct AnyDecoder<'a> {
    storage: Storage<'a>,
    strategy: Running,
    columns: AnyColumns,
    rows: AnyRowDecoder,
}

#[derive(Clone, Debug)]
#[allow(clippy::large_enum_variant, reason = "a decoder in a caller's buffer may not allocate")]
enum AnyColumns {
    Bytes(Arithmetic<Gf256>),
    Pairs(Arithmetic<Gf65536>),
}

#[derive(Clone, Debug)]
struct Arithmetic<F: Field> {
    gmd: Gmd<F>,
    /// Turns masks of bits into multipliers.
    dual: LinearMap<F::Symbol>,
}

impl<F: Field> Arithmetic<F> {
    fn new(field: F) -> Self {
        Self { dual: dual_map(&field), gmd: Gmd::new(field) }
    }

    /// Calls `run` on the decoder, ready for one push.
    fn read<T>(
        &self,
        storage: &mut Storage<'_>,
        strategy: &mut Running,
        rows: &dyn RowDecoder,
        functions: &[LinearFunction<'_>],
        run: impl FnOnce(&mut dyn Rounds) -> T,
    ) -> T {
        let masks = Masks { functions, dual: &self.dual };
        strategy.with_rounds::<Every, _, _>(storage.workspace(&self.gmd, rows), Some(masks), run)
    }
}

impl<'a> AnyDecoder<'a> {
    /// Works in the caller's buffer, or else allocates one. `draw_key` fills a slice with secret bytes.
    pub(crate) fn new(
        Choice { assignment, strategy }: Choice,
        buffer: Option<&'a mut [u8]>,
        draw_key: &mut dyn FnMut(&mut [u8]),
    ) -> Result<Self, SetupError> {
        let rows = AnyRowDecoder::new(assignment.geometry.row);
        let columns = match assignment.geometry.symbol_bytes {
            1 => AnyColumns::Bytes(Arithmetic::new(Gf256)),
            _ => AnyColumns::Pairs(Arithmetic::new(Gf65536)),
        };
        let mut storage = Storage::new(assignment, buffer)?;
        draw_key(storage.key());
        Ok(Self { storage, strategy: strategy.start(), columns, rows })
    }

    /// Shows `run` the decoder, ready for one push.
    pub(crate) fn run(
        &mut self,
        functions: &[LinearFunction<'_>],
        run: impl FnOnce(&mut dyn Rounds) -> Result<Progress, DecodeError>,
    ) -> Result<Progress, DecodeError> {
        let Self { storage, strategy, columns, rows } = self;
        let rows = rows.get();
        match columns {
            AnyColumns::Bytes(columns) => columns.read(storage, strategy, rows, functions, run),
            AnyColumns::Pairs(columns) => columns.read(storage, strategy, rows, functions, run),
        }
    }
}

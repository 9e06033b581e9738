//! The decoder of any plan: the one place that chooses fields at run time.

use streamcode_codes::gmd::Gmd;
use streamcode_field::{Field, Gf256, Gf65536, LinearMap, dual_map};

use super::functions::ByFunctions;
use super::{Memory, ways};
use crate::base::{DecodeError, LinearFunction, SetupError};
use crate::engine::driver::{Driver, Progress, Rounds};
use crate::engine::row::{AnyRowDecoder, RowDecoder};
use crate::product::method::Method;
use crate::product::reading::Reading;

#[derive(Clone, Debug)]
pub(crate) struct Receiver<'a> {
    memory: Memory<'a>,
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

    /// Shows `run` the decoder, ready for one push.
    fn read<T>(
        &self,
        memory: &mut Memory<'_>,
        rows: &dyn RowDecoder,
        functions: &[LinearFunction<'_>],
        run: impl FnOnce(&mut dyn Rounds) -> T,
    ) -> T {
        let pass = memory.pass(&self.gmd, rows);
        match pass.reading.method {
            Method::Functions(_) => run(&mut ByFunctions { pass, functions, dual: &self.dual }),
            _ => pass.read_bytes::<ways::Any, _>(run),
        }
    }
}

impl<'a> Receiver<'a> {
    /// Works in the caller's buffer, or else allocates one. `draw_key` fills a slice with secret bytes.
    pub(crate) fn new(
        reading: Reading,
        buffer: Option<&'a mut [u8]>,
        draw_key: &mut dyn FnMut(&mut [u8]),
    ) -> Result<Self, SetupError> {
        let rows = AnyRowDecoder::new(reading.layout.row);
        let columns = match reading.layout.symbol_bytes {
            1 => AnyColumns::Bytes(Arithmetic::new(Gf256)),
            _ => AnyColumns::Pairs(Arithmetic::new(Gf65536)),
        };
        let mut memory = Memory::new(reading, buffer)?;
        draw_key(memory.key());
        Ok(Self { memory, columns, rows })
    }

    pub(crate) fn run(
        &mut self,
        driver: &mut Driver,
        functions: &[LinearFunction<'_>],
        input: Option<&[u8]>,
        sink: &mut dyn FnMut(&[u8]),
    ) -> Result<Progress, DecodeError> {
        let run = |rounds: &mut dyn Rounds| driver.run(rounds, input, sink);
        let rows = self.rows.get();
        match &self.columns {
            AnyColumns::Bytes(columns) => columns.read(&mut self.memory, rows, functions, run),
            AnyColumns::Pairs(columns) => columns.read(&mut self.memory, rows, functions, run),
        }
    }
}

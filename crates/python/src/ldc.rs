//! The two locally decodable codes, over a field of any size.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use streamcode_codes::{Hadamard, InnerCode, Verdict};
use streamcode_field::{Field, Gf};
use streamcode_ldc::{
    AdvisedQuery, BinaryDecoder, BinaryReedMuller, Query, ReedMuller, Search, SmoothDecoder,
};

use crate::bridge::{figures, refuse};
use crate::flips::generator;
use crate::symbols::Packed;

/// The most symbols in a codeword, or bytes in a binary one, that are handed to Python at once.
const MOST_ENCODED: u64 = 1 << 28;
/// The most positions in one query.
const MOST_POSITIONS: usize = 1 << 24;

/// A value, its margin, and the distance that the margin is out of.
type Decoded = (u16, u64, u64);

/// A Reed–Muller code. The binary code is the same one under the augmented Hadamard code.
#[pyclass(frozen, module = "streamcode._native")]
pub(crate) struct LocalCode(ReedMuller<Gf<u16>>);

/// The curves of one query, and the [shape](LocalCode::shape) of the code that drew them.
#[pyclass(frozen, module = "streamcode._native")]
pub(crate) struct Curves(Drawn, (u32, u32));

enum Drawn {
    Smooth(Query),
    Advised(AdvisedQuery),
}

#[pymethods]
impl LocalCode {
    #[new]
    fn new(bits: u32, variables: u32, degree: usize) -> PyResult<Self> {
        let field = Gf::with_bits(bits).map_err(refuse)?;
        let code = ReedMuller::new(field, variables, degree).map_err(refuse)?;
        // A degree that is too high to decode along curves is refused now, not at the first query.
        SmoothDecoder::new(&code).map_err(refuse)?;
        Ok(Self(code))
    }

    fn describe<'py>(&self, py: Python<'py>, binary: bool) -> PyResult<Bound<'py, PyDict>> {
        let code = &self.0;
        if !binary {
            return Ok(figures!(py,
                dimension: code.dimension(), length: code.length(), distance: code.distance(),
            ));
        }
        let code = self.binary()?;
        Ok(figures!(py,
            dimension: code.dimension(), length: code.length(), distance: code.distance(),
            block_bytes: code.inner().block_bytes(),
        ))
    }

    fn message_position(&self, index: usize) -> PyResult<u64> {
        self.0.message_position(index).map_err(refuse)
    }

    fn encode(&self, py: Python<'_>, message: &[u8]) -> PyResult<Vec<u8>> {
        check_encoded(self.0.length(), "symbols")?;
        let message = u16::unpack(message)?;
        let word = py.detach(|| self.0.encode(&message)).map_err(refuse)?;
        Ok(u16::pack(&word).into_owned())
    }

    fn encode_binary(&self, py: Python<'_>, message: &[u8]) -> PyResult<Vec<u8>> {
        let code = self.binary()?;
        check_encoded(code.length() / 8, "bytes")?;
        py.detach(|| code.encode(message)).map_err(refuse)
    }

    fn query(
        &self,
        target: u64,
        curves: usize,
        advice: Option<Vec<u64>>,
        seed: Option<u64>,
    ) -> PyResult<Curves> {
        let most = MOST_POSITIONS / self.0.field().order();
        if !(1..=most).contains(&curves) {
            return Err(refuse(format!("curves is {curves}, but must be from 1 to {most}")));
        }
        let rng = &mut generator(seed)?;
        let drawn = match advice {
            None => self.0.query(target, curves, rng).map(Drawn::Smooth),
            Some(advice) => self.0.advised_query(target, &advice, curves, rng).map(Drawn::Advised),
        };
        Ok(Curves(drawn.map_err(refuse)?, self.shape()))
    }

    fn decode(&self, py: Python<'_>, symbols: Vec<Option<u16>>) -> PyResult<Decoded> {
        self.check_symbols(symbols.iter().flatten())?;
        py.detach(|| SmoothDecoder::new(&self.0)?.decode(&symbols)).map(decoded).map_err(refuse)
    }

    fn decode_binary(&self, py: Python<'_>, blocks: &[u8]) -> PyResult<Decoded> {
        let code = self.binary()?;
        py.detach(|| BinaryDecoder::new(code)?.decode(blocks)).map(decoded).map_err(refuse)
    }

    fn decode_with_advice(
        &self,
        py: Python<'_>,
        curves: &Curves,
        blocks: &[u8],
        advice: Vec<u16>,
        constraints: usize,
        radius: f64,
    ) -> PyResult<Option<u16>> {
        let Drawn::Advised(query) = &curves.0 else {
            return Err(refuse("the query was drawn without advice positions"));
        };
        if curves.1 != self.shape() {
            return Err(refuse("the query was drawn by another code"));
        }
        self.check_symbols(advice.iter())?;
        let (code, search) = (self.binary()?, Search::list(constraints, radius).map_err(refuse)?);
        py.detach(|| BinaryDecoder::new(code)?.decode_with_advice(query, blocks, &advice, search))
            .map_err(refuse)
    }
}

impl LocalCode {
    /// The bits in a symbol and the number of variables, which are all that curves depend on.
    fn shape(&self) -> (u32, u32) {
        (self.0.field().bits(), self.0.variables())
    }

    fn binary(&self) -> PyResult<BinaryReedMuller<Gf<u16>, Hadamard>> {
        let inner = Hadamard::augmented(self.0.field().bits()).map_err(refuse)?;
        BinaryReedMuller::new(self.0.clone(), inner).map_err(refuse)
    }

    fn check_symbols<'a>(&self, mut symbols: impl Iterator<Item = &'a u16>) -> PyResult<()> {
        match symbols.find(|&&symbol| usize::from(symbol) >= self.0.field().order()) {
            Some(symbol) => Err(refuse(format!("symbol {symbol} is outside the field"))),
            None => Ok(()),
        }
    }
}

#[pymethods]
impl Curves {
    fn positions(&self) -> Vec<u64> {
        match &self.0 {
            Drawn::Smooth(query) => query.positions().collect(),
            Drawn::Advised(query) => query.positions().collect(),
        }
    }
}

fn check_encoded(length: u64, unit: &str) -> PyResult<()> {
    if length > MOST_ENCODED {
        return Err(refuse(format!(
            "a codeword of {length} {unit} is past the limit of {MOST_ENCODED}"
        )));
    }
    Ok(())
}

fn decoded(verdict: Verdict<u16>) -> Decoded {
    (verdict.value, verdict.evidence.margin(), verdict.evidence.distance())
}

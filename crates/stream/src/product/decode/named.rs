//! The decoder for firmware, whose fields and strategy are type parameters, so that it links no
//! others.

use core::marker::PhantomData;
use core::mem::{self, MaybeUninit};

use rand::Rng;
use streamcode_codes::binary::BinaryCode;
use streamcode_codes::gmd::Gmd;
use streamcode_field::{Erased, Field, Gf256, Gf1024, Gf4096, Gf65536};

use super::choice::Choice;
use super::ways::{self, Ways};
use crate::base::secret_rng::SecretRng;
use crate::base::ticket::{self, Reader, require};
use crate::base::{Code, DecodeError, Purpose, SetupError, Task, Terms, TicketError};
use crate::engine::driver::{Driver, Progress, Report};
use crate::engine::whitening::Whitening;
use crate::product::layout::Layout;
use crate::product::pipeline::Storage;
use crate::product::strategy::Running;

mod sealed {
    use streamcode_field::{Erased, Field};

    pub trait Sealed: Field {
        /// The field behind a vtable. Rows and columns then share one copy of the GMD decoder, if
        /// their symbols are alike.
        const ERASED: Erased<Self::Symbol>;
    }
}

/// A field that rows can have: the one with as many bits as the inner code's dimension.
pub trait RowField: sealed::Sealed {}

/// A field that columns can have: see [`Layout::symbol_bytes`].
pub trait ColumnField: RowField {}

macro_rules! row_fields {
    ($($field:ident),*) => {$(
        impl sealed::Sealed for $field {
            const ERASED: Erased<Self::Symbol> = Erased::new(&$field);
        }

        impl RowField for $field {}
    )*};
}

row_fields!(Gf256, Gf1024, Gf4096, Gf65536);
impl ColumnField for Gf256 {}
impl ColumnField for Gf65536 {}

impl Layout {
    /// Reads and checks a ticket of the product code whose inner code is `inner`.
    ///
    /// Parsing a [`Plan`](crate::Plan) does the same for any ticket, and so links every code.
    // Never inlined, so that its copy of the text is off the stack before a decoder is made.
    #[inline(never)]
    pub fn from_ticket(text: &str, inner: &'static BinaryCode) -> Result<Self, TicketError> {
        let mut room = [0; ticket::MAX_BYTES];
        let mut reader = Reader::new(text.as_bytes(), &mut room)?;
        let terms = Terms::read(&mut reader)?;
        require(terms.code == Code::Product, "this receiver knows only the product code")?;
        let layout = Self::read(terms, &mut reader, |name| {
            require(name.is_of(inner), "its inner code is not the one that this receiver knows")?;
            Ok(inner)
        })?;
        reader.finish().map(|()| layout)
    }
}

/// A [`Decoder`](crate::Decoder) of the whole message, over the columns' field `C` and the rows'
/// field `R`, with the decoding strategies `W`, one of the [`ways`]. It never allocates, and links no other field or
/// decoder, no planner and no floating point.
///
/// ```
/// use core::mem::MaybeUninit;
///
/// use rand::SeedableRng;
/// use streamcode_codes::binary::catalogue::N20_K8_D8;
/// use streamcode_field::Gf256;
/// use streamcode_stream::Encoder;
/// use streamcode_stream::product::{Layout, NamedDecoder, ways};
///
/// const TICKET: &str =
///     "sc1-product-message-n24000-t10000000-i20.8-r256.138-c562.58-g3-w256-f6.2.35-bb08e1a8";
/// let stream = Encoder::new(&TICKET.parse()?, [7; 24_000])?.into_vec()?;
///
/// let layout = Layout::from_ticket(TICKET, &N20_K8_D8)?;
/// let mut buffer = [0; 4096];
/// let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1); // Seed a real one secretly.
/// let mut place = MaybeUninit::<NamedDecoder<Gf256, Gf256, ways::TwoPhases>>::uninit();
/// let decoder = NamedDecoder::new_in(&mut place, &layout, &mut rng, &mut buffer)?;
/// let mut output = Vec::new();
/// decoder.push(&stream, |bytes| output.extend_from_slice(bytes))?;
/// decoder.finish(|bytes| output.extend_from_slice(bytes))?;
/// assert_eq!(output, [7; 24_000]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct NamedDecoder<'a, C: ColumnField, R: RowField, W: Ways = ways::Any> {
    // Each is `None` only while the decoder is being made.
    reader: Option<(Driver, Storage<'a>, Running)>,
    columns: Option<Gmd<Erased<C::Symbol>>>,
    rows: Option<Gmd<Erased<R::Symbol>>>,
    ways: PhantomData<W>,
}

impl<'a, C: ColumnField, R: RowField, W: Ways> NamedDecoder<'a, C, R, W> {
    /// Makes a decoder in `place`, so that a small stack never has to hold its 2 KiB.
    ///
    /// It works in `buffer`, which needs [the plan's memory](crate::Plan::memory_bytes) at any
    /// alignment. `rng` is as for [`Decoder::new`](crate::Decoder::new). It refuses a linear
    /// plan, and one with other fields or another decoding strategy.
    pub fn new_in<'p>(
        place: &'p mut MaybeUninit<Self>,
        layout: &Layout,
        rng: &mut (impl Rng + ?Sized),
        buffer: &'a mut [u8],
    ) -> Result<&'p mut Self, SetupError> {
        if layout.terms().purpose != Purpose::Message {
            return Err(SetupError::Unsupported("this receiver decodes whole messages only"));
        }
        let bits = (8 * layout.symbol_bytes() as u32, layout.row_code().symbol_bits());
        if bits != (C::ERASED.bits(), R::ERASED.bits()) {
            return Err(SetupError::Unsupported("the plan's fields are not this receiver's"));
        }
        if !layout.strategy.kind().is_in::<W>() {
            return Err(SetupError::Unsupported("the plan's strategy is not this receiver's"));
        }
        let decoder =
            place.write(Self { reader: None, columns: None, rows: None, ways: PhantomData });
        let storage = make_reader::<W>(&mut decoder.reader, layout, buffer)?;
        SecretRng::seeded_by(rng).0.fill_bytes(storage.key());
        make_gmd(&mut decoder.columns, C::ERASED);
        make_gmd(&mut decoder.rows, R::ERASED);
        Ok(decoder)
    }

    /// As [`Decoder::push`](crate::Decoder::push).
    pub fn push(
        &mut self,
        input: &[u8],
        mut sink: impl FnMut(&[u8]),
    ) -> Result<Progress, DecodeError> {
        self.run(Some(input), &mut sink)
    }

    /// As [`Decoder::finish`](crate::Decoder::finish).
    pub fn finish(&mut self, mut sink: impl FnMut(&[u8])) -> Result<Report, DecodeError> {
        self.run(None, &mut sink)?;
        Ok(self.reader.as_ref().expect(MADE).0.report())
    }

    fn run(
        &mut self,
        input: Option<&[u8]>,
        sink: &mut dyn FnMut(&[u8]),
    ) -> Result<Progress, DecodeError> {
        let (driver, storage, strategy) = self.reader.as_mut().expect(MADE);
        let workspace =
            storage.workspace(self.columns.as_ref().expect(MADE), self.rows.as_ref().expect(MADE));
        strategy.with_rounds::<W, _, _>(workspace, None, |rounds| driver.run(rounds, input, sink))
    }
}

const MADE: &str = "a decoder is given out only once it is whole";

// Each part is built on the stack and then moved. These functions are never inlined, so that only
// one part is on the stack at a time.

#[inline(never)]
fn make_reader<'a, 'p, W: Ways>(
    place: &'p mut Option<(Driver, Storage<'a>, Running)>,
    layout: &Layout,
    buffer: &'a mut [u8],
) -> Result<&'p mut Storage<'a>, SetupError> {
    let Choice { assignment, strategy } =
        Choice::new::<W>(layout, layout.strategy, &Task::Bytes(0..layout.terms().message_bytes));
    let whitening = Whitening::new(ticket::checksum(|writer| layout.write(writer)).into());
    let driver = Driver::new(assignment.schedule(), whitening);
    // The old value is `None`, but the code that drops it would link the allocator.
    mem::forget(place.replace((driver, Storage::new(assignment, Some(buffer))?, strategy.start())));
    Ok(&mut place.as_mut().expect(MADE).1)
}

#[inline(never)]
fn make_gmd<F: Field>(place: &mut Option<Gmd<F>>, field: F) {
    *place = Some(Gmd::new(field));
}

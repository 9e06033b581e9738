//! The decoder of one codeword: its inner words, and then Reed–Solomon with errors and erasures.

use bytemuck::{cast_slice, cast_slice_mut};
use streamcode_codes::binary::BinaryCode;
use streamcode_codes::gmd::{Gmd, SoftWord};
use streamcode_field::{Field, Gf256, Gf1024, Gf4096, Points, Symbol};

use super::code::FrameCode;
use super::inner::is_long;
use crate::base::buffer::{Arena, part_bytes};
use crate::engine::row::packing;

/// The soft words that are decoded at a time, with their margins on the stack.
const SOFT_BATCH: usize = 64;

const SHAPE: &str = "the workspace has the code's shape";

/// The code and tables that decode one [`FrameCode`]. Each step is a pointer, so that a receiver
/// links only its own field and inner decoder, and the soft decoder only if it asks for that.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Decoder {
    inner: &'static BinaryCode,
    field_bits: u8,
    take_hard: fn(&BinaryCode, &mut Workspace<'_>),
    take_soft: Option<TakeSoft>,
    repair: fn(FrameCode, &mut Workspace<'_>) -> bool,
}

type TakeSoft = fn(&BinaryCode, &[i8], &mut [i32], &mut Workspace<'_>);

/// The part of a buffer that a [`Decoder`] works in.
pub(super) struct Workspace<'a> {
    /// The codeword's bits, then Reed–Solomon's scratch space, and then the message.
    shared: &'a mut [u32],
    symbols: &'a mut [u32],
    /// Zero for each erased word.
    margins: &'a mut [u8],
    /// Empty unless the inner code is long.
    transform: &'a mut [i16],
}

impl<'a> Workspace<'a> {
    pub(super) fn new(code: FrameCode, arena: &mut Arena<'a>) -> Self {
        let [shared, symbols, margins, transform] = Self::part_bytes(code);
        Self {
            shared: arena.take(shared.div_ceil(4)),
            symbols: arena.take(symbols.div_ceil(4)),
            margins: arena.take(margins),
            transform: arena.take(transform / 2),
        }
    }

    pub(super) fn bytes(code: FrameCode) -> u64 {
        Self::part_bytes(code).into_iter().map(part_bytes).sum()
    }

    fn part_bytes(code: FrameCode) -> [u64; 4] {
        let symbols = code.words() * code.inner.dimension().div_ceil(8);
        let transform = if code.inner.is_long() { 2 * code.inner.transform_len() } else { 0 };
        [code.codeword_bytes().max(2 * symbols), symbols, code.words(), transform]
    }

    pub(super) fn into_message(self, code: FrameCode) -> &'a mut [u8] {
        &mut cast_slice_mut(self.shared)[..code.message_bytes.into()]
    }

    /// Where the received codeword goes.
    pub(super) fn codeword(&mut self, code: FrameCode) -> &mut [u8] {
        &mut cast_slice_mut(self.shared)[..code.codeword_bytes() as usize]
    }
}

impl Decoder {
    /// The decoder of any code. This links every inner code and field.
    pub(crate) fn any(code: FrameCode) -> Self {
        let inner = code.inner.code();
        match inner.dimension() {
            8 => Self::over::<Gf256>(inner),
            10 => Self::over::<Gf1024>(inner),
            _ => Self::over::<Gf4096>(inner),
        }
    }

    // Inlined, so that the choice for a named code is made before the link.
    #[inline(always)]
    pub(crate) fn over<F: Field + Default>(inner: &'static BinaryCode) -> Self {
        let is_long = is_long(inner.length() as u64, inner.dimension() as u64);
        Self {
            inner,
            field_bits: F::default().bits() as u8,
            take_hard: if is_long { to_nearest::<F::Symbol> } else { by_table::<F::Symbol> },
            take_soft: None,
            repair: repair::<F>,
        }
    }

    /// The same decoder, for soft input.
    pub(crate) fn with_soft(self) -> Self {
        let take: TakeSoft = if self.field_bits == 8 { from_soft::<u8> } else { from_soft::<u16> };
        Self { take_soft: Some(take), ..self }
    }

    pub(crate) fn is_soft(self) -> bool {
        self.take_soft.is_some()
    }

    /// Whether this decodes `code`. The other methods assume so.
    pub(crate) fn fits(self, code: FrameCode) -> bool {
        code.inner.is_name_of(self.inner) && code.inner.dimension() == self.field_bits.into()
    }

    /// Turns [the codeword](Workspace::codeword) into symbols and erasures.
    pub(super) fn take_hard(self, workspace: &mut Workspace<'_>) {
        (self.take_hard)(self.inner, workspace);
    }

    /// The same from `soft`, which starts with a value for each bit of the codeword.
    pub(super) fn take_soft(
        self,
        soft: &[i8],
        transform: &mut [i32],
        workspace: &mut Workspace<'_>,
    ) {
        self.take_soft.expect("only a soft decoder has soft room")(
            self.inner, soft, transform, workspace,
        );
    }

    /// The message of the words taken, which is right if 2 × wrong words + erased words ≤ checks.
    pub(super) fn message<'w>(
        self,
        code: FrameCode,
        workspace: &'w mut Workspace<'_>,
    ) -> Option<&'w mut [u8]> {
        let is_repaired = (self.repair)(code, workspace);
        is_repaired.then(|| &mut cast_slice_mut(workspace.shared)[..code.message_bytes.into()])
    }
}

fn by_table<S: Symbol>(inner: &BinaryCode, workspace: &mut Workspace<'_>) {
    let Workspace { shared, symbols, margins, .. } = workspace;
    let codeword = &cast_slice(shared)[..inner.packed_len(margins.len())];
    inner
        .decode::<S>(codeword, &mut cast_slice_mut(symbols)[..margins.len()], margins)
        .expect(SHAPE);
}

fn to_nearest<S: Symbol>(inner: &BinaryCode, workspace: &mut Workspace<'_>) {
    let Workspace { shared, symbols, margins, transform } = workspace;
    let codeword = &cast_slice(shared)[..inner.packed_len(margins.len())];
    let symbols: &mut [S] = &mut cast_slice_mut(symbols)[..margins.len()];
    inner.decode_nearest(codeword, symbols, margins, transform).expect(SHAPE);
}

fn from_soft<S: Symbol>(
    inner: &BinaryCode,
    mut soft: &[i8],
    transform: &mut [i32],
    workspace: &mut Workspace<'_>,
) {
    let symbols: &mut [S] = &mut cast_slice_mut(workspace.symbols)[..workspace.margins.len()];
    let batches = symbols.chunks_mut(SOFT_BATCH).zip(workspace.margins.chunks_mut(SOFT_BATCH));
    for (symbols, margins) in batches {
        let words = soft.split_off(..symbols.len() * inner.length()).expect(SHAPE);
        let leads = &mut [0; SOFT_BATCH][..symbols.len()];
        inner.decode_soft(words, symbols, leads, transform).expect(SHAPE);
        margins.iter_mut().zip(leads).for_each(|(margin, lead)| *margin = (*lead > 0).into());
    }
}

/// With every margin 0 or 1 out of 1, GMD's score is checks + 1 − 2 × errors − erasures. So GMD
/// makes one trial, and is an errors-and-erasures decoder.
fn repair<F: Field + Default>(code: FrameCode, workspace: &mut Workspace<'_>) -> bool {
    let Workspace { shared, symbols, margins, .. } = workspace;
    margins.iter_mut().for_each(|margin| *margin = (*margin > 0).into());
    let symbols: &mut [F::Symbol] = &mut cast_slice_mut(symbols)[..margins.len()];
    let word = SoftWord {
        points: Points::From(F::Symbol::ZERO),
        dimension: code.message_symbols() as usize,
        values: symbols,
        margins,
        symbol_distance: 1,
    };
    let gmd = Gmd::new(F::default());
    let mut decoded = gmd.decode(word, cast_slice_mut(shared)).expect(SHAPE);
    if decoded.evidence().margin() == 0 {
        return false;
    }
    decoded.repair();
    let message = &mut cast_slice_mut(shared)[..code.message_bytes.into()];
    packing::pack(symbols, code.inner.dimension() as u32, message);
    true
}

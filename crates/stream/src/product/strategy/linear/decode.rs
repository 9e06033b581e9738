//! Evaluating a linear function on one row.
//!
//! Arrange the mask like the message, and encode it with the same levels. The decoder keeps the dot
//! product of each received row with the mask's row. Along a level these dot products are the
//! values of a polynomial of twice the degree, whose sum over the message's points is the dot
//! product one level up.

use core::cell::Cell;
use core::ops::Range;
use core::slice::ChunksExactMut;

use bytemuck::cast_slice_mut;
use streamcode_codes::interpolate;
use streamcode_field::fft::Fft;
use streamcode_field::{Field, LinearMap, Points, Symbol, trace};

use super::bounds::Linear;
use super::mask_rows::{self, MaskRows};
use crate::base::buffer::ALIGNMENT;
use crate::base::{LinearFunction, Mask};
use crate::engine::driver::{CommitRule, Next, RoundOutcome, Rounds, Want};
use crate::engine::output::{Output, from_little_endian};
use crate::engine::row::Row;
use crate::product::footprint::{Voting, Window};
use crate::product::geometry::Geometry;
use crate::product::pipeline::{Keep, Workspace};
use crate::product::strategy::traits::{Decode, Masks};
use crate::product::vote::LaneKind;

/// How many symbols of a mask are on the stack at a time. A mask that outgrows the cache is read at
/// full speed only in long pieces.
const PIECE: usize = if cfg!(target_os = "none") { 256 } else { 4096 };

impl Decode for Linear {
    /// The first point of the masks' rows that the scratch space holds, if it holds any.
    type State = Option<u16>;

    fn rounds<'a, F: Field>(
        self,
        mask_rows_from: &'a mut Option<u16>,
        workspace: Workspace<'a, F>,
        masks: Option<Masks<'a, F>>,
    ) -> impl Rounds {
        let Masks { functions, dual } = masks.expect("only a query chooses this strategy");
        FunctionDecoder { workspace, functions, dual, mask_rows_from }
    }
}

struct FunctionDecoder<'a, F: Field> {
    workspace: Workspace<'a, F>,
    functions: &'a [LinearFunction<'a>],
    dual: &'a LinearMap<F::Symbol>,
    mask_rows_from: &'a mut Option<u16>,
}

impl<F: Field> Rounds for FunctionDecoder<'_, F> {
    fn begin(&mut self, segment: u64) {
        self.workspace.begin(segment);
    }

    fn wanted(&self) -> Option<Want> {
        self.workspace.row.wanted()
    }

    fn absorb(&mut self, bytes: &[u8]) {
        self.workspace.row.absorb(bytes);
    }

    fn close(&mut self, rule: CommitRule, last: bool, _: &mut Output<'_>) -> RoundOutcome {
        let geometry = &self.workspace.assignment.geometry;
        let keep = Restriction {
            field: self.workspace.gmd.field(),
            fft: self.workspace.gmd.fft(),
            dual: self.dual,
            functions: self.functions,
            geometry,
            height: geometry.height(),
            mask_rows_from: Cell::new(*self.mask_rows_from),
        };
        let lesson = self.workspace.learn_row(&keep, rule, last);
        // Decoding the window overwrites all of the scratch space, including the masks' rows.
        let has_voted = matches!(lesson.next, Next::Vote(_));
        *self.mask_rows_from = keep.mask_rows_from.get().filter(|_| !has_voted);
        lesson
    }

    fn commit(&mut self, _last: bool, output: &mut Output<'_>) -> Next {
        let sums = self.functions.iter().zip(&*self.workspace.leader);
        for (offset, (function, &sum)) in (0..).step_by(size_of::<u16>()).zip(sums) {
            let value = match function {
                LinearFunction::Parity(_) => trace(self.workspace.gmd.field(), sum),
                LinearFunction::Sum(_) => sum,
            };
            output.write(offset, &(value.index() as u16).to_le_bytes());
        }
        Next::Finish
    }
}

/// The functions of the message, restricted to one row.
struct Restriction<'a, F: Field> {
    field: &'a F,
    fft: &'a Fft<F>,
    dual: &'a LinearMap<F::Symbol>,
    functions: &'a [LinearFunction<'a>],
    geometry: &'a Geometry,
    /// The symbols of the message that mix into each symbol of a row: a *fibre*. They are adjacent.
    height: u64,
    mask_rows_from: Cell<Option<u16>>,
}

impl<F: Field> Keep<F> for Restriction<'_, F> {
    fn lane(&self) -> LaneKind {
        LaneKind::Product
    }

    fn lanes(&self, _level: usize) -> Range<u64> {
        0..self.functions.len() as u64
    }

    fn keep(&self, row: &Row<'_>, slots: &[usize], voting: &mut Voting<'_, F::Symbol>) {
        let windows = &mut voting.windows[..slots.len()];
        let innermost = slots.len() - 1;
        // A row, and the weights of a basis, use the start of the scratch. The rest is idle.
        let weight_bytes = size_of_val(windows[0].basis) as u64;
        let busy = self.geometry.row.scratch_bytes().max(weight_bytes).div_ceil(ALIGNMENT) as usize;
        let idle_symbols = size_of_val(&voting.scratch[busy..]) / size_of::<F::Symbol>();
        let room = idle_symbols / self.functions.len().max(1);
        let dense = self.dense_row(slots, room);
        if let DenseRow::InBlock(block) = &dense {
            let idle = cast_slice_mut(&mut voting.scratch[busy..]);
            self.fill_mask_rows(block, windows[0].basis, idle.chunks_exact_mut(room));
        }
        if matches!(dense, DenseRow::ByBases) || self.functions.iter().any(is_sparse) {
            self.set_bases(slots, windows, cast_slice_mut(voting.scratch));
        }

        let (scratch, idle) = voting.scratch.split_at_mut(busy);
        let idle: &[F::Symbol] = cast_slice_mut(idle);
        let message = row.message(self.geometry.columns as usize, scratch);
        for (lane, function) in self.functions.iter().enumerate() {
            let value = match (function.mask(), &dense) {
                (Mask::Sparse(entries), _) => {
                    self.apply_sparse(entries, self.dual_of(function), windows, message)
                }
                (_, DenseRow::Itself) => self.apply_own_row(function, slots[0], message),
                (_, DenseRow::InBlock(block)) => block.dot(&idle[lane * room..], slots[0], message),
                (_, DenseRow::ByBases) => self.apply_dense(function, windows, message),
            };
            windows[innermost].set(slots[innermost], lane, value);
        }
    }
}

/// How to get the row of a mask that is not sparse.
enum DenseRow<'a, F: Field> {
    /// The first rows hold the mask itself.
    Itself,
    InBlock(MaskRows<'a, F>),
    /// By a pass over the whole mask.
    ByBases,
}

fn is_sparse(function: &LinearFunction<'_>) -> bool {
    matches!(function.mask(), Mask::Sparse(_))
}

impl<F: Field> Restriction<'_, F> {
    /// The quickest source of the masks' rows at these `points`, given `room` symbols for the rows
    /// of each mask.
    fn dense_row(&self, points: &[usize], room: usize) -> DenseRow<'_, F> {
        let &[point] = points else { return DenseRow::ByBases };
        let height = self.height as usize;
        let columns = self.geometry.columns as usize;
        if point < height {
            return DenseRow::Itself;
        }
        let Self { field, fft, .. } = *self;
        mask_rows::points_that_fit(room, columns)
            .map(|points| (point - point % points, points))
            .filter(|&(first_point, _)| {
                first_point >= height && !self.functions.iter().all(is_sparse)
            })
            .map_or(DenseRow::ByBases, |(first_point, points)| {
                DenseRow::InBlock(MaskRows { field, fft, columns, height, first_point, points })
            })
    }

    /// Puts each mask's rows at `block` in its room, unless they are there already.
    fn fill_mask_rows(
        &self,
        block: &MaskRows<'_, F>,
        weights: &mut [F::Symbol],
        rooms: ChunksExactMut<'_, F::Symbol>,
    ) {
        let wanted = Some(block.first_point as u16);
        if self.mask_rows_from.replace(wanted) == wanted {
            return;
        }
        for (function, room) in self.functions.iter().zip(rooms).filter(|(it, _)| !is_sparse(it)) {
            let read = |column: usize, index: usize, out: &mut [F::Symbol]| {
                self.read(function, column as u64, index as u64, out);
            };
            block.fill(&read, weights, room);
        }
    }

    fn dual_of(&self, function: &LinearFunction<'_>) -> Option<&LinearMap<F::Symbol>> {
        matches!(function, LinearFunction::Parity(_)).then_some(self.dual)
    }

    /// Fills `factors` with the function's multipliers from `index` in the fibre of `column`.
    fn read(
        &self,
        function: &LinearFunction<'_>,
        column: u64,
        index: u64,
        factors: &mut [F::Symbol],
    ) {
        let offset = (column * self.height + index) * size_of::<F::Symbol>() as u64;
        function.mask().read(self.geometry.terms.message_bytes, offset, cast_slice_mut(factors));
        from_little_endian(factors);
        self.dual_of(function).inspect(|dual| dual.apply_slice(factors));
    }

    /// The function on a row that holds symbol `index` of each fibre.
    fn apply_own_row(
        &self,
        function: &LinearFunction<'_>,
        index: usize,
        row: &[F::Symbol],
    ) -> F::Symbol {
        let mut value = F::Symbol::ZERO;
        for (column, &symbol) in (0..).zip(row) {
            let mut factor = [F::Symbol::ZERO];
            self.read(function, column, index as u64, &mut factor);
            value ^= self.field.mul(factor[0], symbol);
        }
        value
    }

    /// Sets each window's basis for the row at `points`.
    fn set_bases(
        &self,
        points: &[usize],
        windows: &mut [Window<'_, F::Symbol>],
        scratch: &mut [F::Symbol],
    ) {
        let prefix = Points::From(F::Symbol::ZERO);
        for (window, &point) in windows.iter_mut().zip(points) {
            let weights = &mut scratch[..window.basis.len()];
            interpolate::weights(self.field, prefix, weights);
            interpolate::basis(
                self.field,
                prefix,
                weights,
                F::Symbol::from_index(point),
                window.basis,
            );
        }
    }

    fn apply_sparse(
        &self,
        entries: &[(u64, u8)],
        dual: Option<&LinearMap<F::Symbol>>,
        windows: &[Window<'_, F::Symbol>],
        row: &[F::Symbol],
    ) -> F::Symbol {
        let symbol_bytes = size_of::<F::Symbol>() as u64;
        let mut value = F::Symbol::ZERO;
        for &(offset, byte) in entries {
            let index = offset / symbol_bytes;
            let mask = F::Symbol::from_index(usize::from(byte) << (offset % symbol_bytes * 8));
            let factor = dual.map_or(mask, |dual| dual.apply(mask));
            let term = self.field.mul(factor, row[(index / self.height) as usize]);
            value ^= self.weigh(windows, index % self.height, &[term]);
        }
        value
    }

    /// Sums the mask's fibres, each times its symbol of the row, and then weighs the result.
    /// Never inlined, so that only such queries pay for its stack.
    #[inline(never)]
    fn apply_dense(
        &self,
        function: &LinearFunction<'_>,
        windows: &[Window<'_, F::Symbol>],
        row: &[F::Symbol],
    ) -> F::Symbol {
        let mut sums = [F::Symbol::ZERO; PIECE];
        let mut factors = [F::Symbol::ZERO; PIECE];
        let mut value = F::Symbol::ZERO;
        for start in (0..self.height).step_by(PIECE) {
            let count = (self.height - start).min(PIECE as u64) as usize;
            let sums = &mut sums[..count];
            let factors = &mut factors[..count];
            sums.fill(F::Symbol::ZERO);
            for (column, &symbol) in (0..).zip(row) {
                self.read(function, column, start, factors);
                self.field.mul_add(sums, symbol, factors);
            }
            value ^= self.weigh(windows, start, sums);
        }
        value
    }

    /// Sums `terms`, which start at `index` in a fibre, each times its share in the row.
    fn weigh(
        &self,
        windows: &[Window<'_, F::Symbol>],
        mut index: u64,
        mut terms: &[F::Symbol],
    ) -> F::Symbol {
        let field = self.field;
        let mut sum = F::Symbol::ZERO;
        while !terms.is_empty() {
            let mut rest = index;
            let mut bases = windows.iter().map(|window| {
                let digit = rest % window.basis.len() as u64;
                rest /= window.basis.len() as u64;
                &window.basis[digit as usize..]
            });
            // The outermost index runs fastest, so the others stay fixed through one run of it.
            let run = bases.next().unwrap_or_default();
            sum ^= bases.fold(field.dot(run, terms), |product, basis| field.mul(product, basis[0]));
            terms = terms.get(run.len()..).unwrap_or_default();
            index += run.len() as u64;
        }
        sum
    }
}

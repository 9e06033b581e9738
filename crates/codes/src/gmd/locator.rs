//! Multiplies by the locator Π of some [gaps](super::gaps), in any field and with no scratch.
//!
//! One pass over the word applies a single factor of Π, or a short or long polynomial that holds
//! many factors.

use streamcode_field::{Field, Points, Symbol};

use super::arithmetic::{Arithmetic, LONG_RUN, RUN, is_long, runs};

/// The FFT pays only from this many gaps, and on a word of at least this many positions.
const FEWEST: usize = 8;
const SHORTEST_WORD: usize = 5 * RUN;

/// Multiplies each symbol by Π at its point, or at a gap by Π′: the product of the other factors.
pub(super) fn mul_by_locator<F: Field>(
    arithmetic: &Arithmetic<F>,
    symbols: &mut [F::Symbol],
    points: Points<'_, F::Symbol>,
    gaps: &mut dyn Iterator<Item = usize>,
) {
    if is_long(symbols.len())
        && let Points::From(first) = points
    {
        mul_by_long_locators(arithmetic, symbols, first, gaps);
    } else {
        mul_by_short_locators(arithmetic, symbols, points, gaps);
    }
}

/// Never inlined, so that only long words pay for its stack.
#[inline(never)]
fn mul_by_long_locators<F: Field>(
    arithmetic: &Arithmetic<F>,
    symbols: &mut [F::Symbol],
    first: F::Symbol,
    gaps: &mut dyn Iterator<Item = usize>,
) {
    let (field, points) = (&arithmetic.field, Points::From(first));
    let mut room = [0u16; LONG_RUN - 1];
    loop {
        let count = room.iter_mut().zip(&mut *gaps).map(|(slot, gap)| *slot = gap as u16).count();
        let batch = room[..count].iter().copied().map(usize::from);
        if count < 2 * RUN {
            return mul_by_short_locators(arithmetic, symbols, points, &mut { batch });
        }
        let roots = batch.clone().map(|gap| points.get(gap, field.order()).unwrap_or_default());
        let locator = long_locator(arithmetic, roots);
        let mut derivative = locator;
        let outcome = arithmetic.fft.differentiate(&mut derivative);
        assert!(outcome.is_ok(), "the field has more points than a long word");
        for run in runs(first, symbols.len(), field.order()) {
            let values = &mut arithmetic.evaluate_on(&locator, run)[run.within()];
            if values.contains(&F::Symbol::ZERO) {
                let slopes = arithmetic.evaluate_on(&derivative, run);
                for (value, &slope) in values.iter_mut().zip(&slopes[run.within()]) {
                    *value = if *value == F::Symbol::ZERO { slope } else { *value };
                }
            }
            field.mul_each(&mut symbols[run.positions()], values);
        }
    }
}

/// The coefficients of the monic polynomial with these `roots`, which are fewer than [`LONG_RUN`].
fn long_locator<F: Field>(
    arithmetic: &Arithmetic<F>,
    mut roots: impl ExactSizeIterator<Item = F::Symbol>,
) -> [F::Symbol; LONG_RUN] {
    let field = &arithmetic.field;
    let mut product = [F::Symbol::ONE; LONG_RUN];
    while roots.len() > 0 {
        let mut short = [F::Symbol::ONE; RUN];
        for root in roots.by_ref().take(RUN - 1) {
            field.mul_by_differences(&mut short, Points::From(F::Symbol::ZERO), root);
        }
        arithmetic.interpolate(&mut short, 0);
        for run in runs(F::Symbol::ZERO, LONG_RUN, field.order()) {
            field.mul_each(&mut product[run.positions()], &arithmetic.evaluate_on(&short, run));
        }
    }
    arithmetic.interpolate(&mut product, 0);
    product
}

fn mul_by_short_locators<F: Field>(
    arithmetic: &Arithmetic<F>,
    symbols: &mut [F::Symbol],
    points: Points<'_, F::Symbol>,
    gaps: &mut dyn Iterator<Item = usize>,
) {
    // A short polynomial has room for one root fewer than it has coefficients.
    let mut batch = [0u16; RUN - 1];
    loop {
        let count = batch.iter_mut().zip(&mut *gaps).map(|(slot, gap)| *slot = gap as u16).count();
        match points {
            Points::From(first) if count >= FEWEST && symbols.len() >= SHORTEST_WORD => {
                mul_by_short_locator(arithmetic, symbols, first, &batch[..count]);
            }
            _ => {
                for &gap in &batch[..count] {
                    mul_by_factor(&arithmetic.field, symbols, points, gap.into());
                }
            }
        }
        if count < batch.len() {
            return;
        }
    }
}

/// Multiplies all symbols but the gap's own by the gap's factor.
fn mul_by_factor<F: Field>(
    field: &F,
    symbols: &mut [F::Symbol],
    points: Points<'_, F::Symbol>,
    gap: usize,
) {
    let own = symbols[gap];
    field.mul_by_differences(symbols, points, points.get(gap, field.order()).unwrap_or_default());
    symbols[gap] = own;
}

/// Works on a short vector, of the first [`RUN`] points and then the gaps. The FFT does the rest.
fn mul_by_short_locator<F: Field>(
    arithmetic: &Arithmetic<F>,
    symbols: &mut [F::Symbol],
    first: F::Symbol,
    gaps: &[u16],
) {
    let field = &arithmetic.field;
    let mut points: [_; 2 * RUN] = core::array::from_fn(F::Symbol::from_index);
    let mut short = [F::Symbol::ONE; 2 * RUN];
    for (slot, gap) in (RUN..).zip(gaps.iter().copied().map(usize::from)) {
        points[slot] = Points::From(first).get(gap, field.order()).unwrap_or_default();
        short[slot] = symbols[gap];
    }
    // The slots past the gaps only fill out a vector, with any element.
    points[RUN + gaps.len()..].fill(F::Symbol::ZERO);
    let used = (RUN + gaps.len()).next_multiple_of(RUN / 2);
    for slot in RUN..RUN + gaps.len() {
        mul_by_factor(field, &mut short[..used], Points::Listed(&points), slot);
    }

    let [locator, at_gaps] = short.as_chunks_mut::<RUN>().0 else { unreachable!() };
    arithmetic.interpolate(locator, 0);
    for run in runs(first, symbols.len(), field.order()) {
        let values = arithmetic.evaluate_on(locator, run);
        field.mul_each(&mut symbols[run.positions()], &values[run.within()]);
    }
    for (&gap, &symbol) in gaps.iter().zip(&*at_gaps) {
        symbols[usize::from(gap)] = symbol;
    }
}

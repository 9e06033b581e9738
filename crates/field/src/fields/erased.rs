//! A field behind a pointer.

use core::fmt::Debug;

use crate::butterflies::Transform;
use crate::{Field, Points, Symbol};

/// A type-erased field: any field whose symbols are `S`, chosen at run time.
///
/// Code that is generic over [`Field`] is compiled once for all such fields, which saves flash.
/// Each call is indirect, which costs little for a slice and more for a single multiplication.
///
/// ```
/// use streamcode_field::{Erased, Field, Gf1024, Gf65536};
///
/// let fields = [Erased::new(&Gf1024), Erased::new(&Gf65536)];
/// assert_eq!(fields.map(|field| field.bits()), [10, 16]);
/// assert_eq!(fields[0].mul(700, 800), Gf1024.mul(700, 800));
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Erased<S: Symbol>(&'static dyn Methods<S>);

impl<S: Symbol> Erased<S> {
    /// Forgets the type of `field`.
    pub const fn new(field: &'static (impl Field<Symbol = S> + Sync)) -> Self {
        Self(field)
    }
}

/// Declares the methods of [`Field`] that go through the pointer, and forwards them at both ends.
macro_rules! erase {
    ($(fn $name:ident($($argument:ident: $type:ty),*) $(-> $result:ty)?;)*) => {
        trait Methods<S>: Debug + Sync {
            $(fn $name(&self, $($argument: $type),*) $(-> $result)?;)*
        }

        impl<S: Symbol, F: Field<Symbol = S> + Sync> Methods<S> for F {
            $(fn $name(&self, $($argument: $type),*) $(-> $result)? {
                Field::$name(self, $($argument),*)
            })*
        }

        impl<S: Symbol> Field for Erased<S> {
            type Symbol = S;

            $(fn $name(&self, $($argument: $type),*) $(-> $result)? {
                self.0.$name($($argument),*)
            })*
        }
    };
}

erase! {
    fn bits() -> u32;
    fn generator() -> S;
    fn mul(a: S, b: S) -> S;
    fn inv(a: S) -> S;
    fn mul_add(dst: &mut [S], factor: S, src: &[S]);
    fn scale(dst: &mut [S], factor: S);
    fn mul_each(dst: &mut [S], src: &[S]);
    fn dot(a: &[S], b: &[S]) -> S;
    fn mul_by_differences(dst: &mut [S], points: Points<'_, S>, x: S);
    fn div_by_differences(dst: &mut [S], points: Points<'_, S>, x: S);
    fn transform(data: &mut [S], job: Transform<'_, S>);
}

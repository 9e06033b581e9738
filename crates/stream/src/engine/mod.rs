//! The machines that more than one family of streams runs on. They know no family.

pub(crate) mod columns;
pub(crate) mod driver;
pub(crate) mod frame_code;
pub(crate) mod groups;
pub(crate) mod observed;
pub(crate) mod output;
pub(crate) mod row;
pub(crate) mod source;
pub(crate) mod tensor;
pub(crate) mod transpose;
pub(crate) mod whitening;

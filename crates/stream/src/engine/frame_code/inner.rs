//! The inner codes that frames may have.

use streamcode_codes::binary::{BinaryCode, catalogue};

/// A code with more check bits than this has no table of syndromes.
const MOST_TABLE_BITS: u64 = 12;

/// Whether hard words decode to the nearest codeword, and not just to half the distance.
#[inline(always)]
pub(super) fn is_long(length: u64, dimension: u64) -> bool {
    length - dimension > MOST_TABLE_BITS
}

/// Keeps the parameters apart from the codes, so that reading a ticket links no code's tables.
macro_rules! inner_codes {
    ($($code:ident $parameters:tt),* $(,)?) => {
        const PARAMETERS: &[[u16; 3]] = &[$($parameters),*];
        static CODES: &[&BinaryCode] = &[$(&catalogue::$code),*];
    };
}

inner_codes![
    N8_K8_D1[8, 8, 1],
    N9_K8_D2[9, 8, 2],
    N13_K8_D4[13, 8, 4],
    N16_K8_D5[16, 8, 5],
    N20_K8_D8[20, 8, 8],
    N128_K8_D64[128, 8, 64],
    N10_K10_D1[10, 10, 1],
    N11_K10_D2[11, 10, 2],
    N15_K10_D4[15, 10, 4],
    N22_K10_D8[22, 10, 8],
    N31_K10_D12[31, 10, 12],
    N56_K10_D24[56, 10, 24],
    N64_K10_D28[64, 10, 28],
    N512_K10_D256[512, 10, 256],
    N13_K12_D2[13, 12, 2],
    N18_K12_D4[18, 12, 4],
    N24_K12_D8[24, 12, 8],
];

/// The name of an inner code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Inner(u8);

impl Inner {
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        (0..PARAMETERS.len() as u8).map(Self)
    }

    /// The code with this length, dimension and distance.
    pub(crate) fn with_parameters(parameters: [u64; 3]) -> Option<Self> {
        Self::all().find(|inner| inner.parameters() == parameters)
    }

    pub(crate) fn parameters(self) -> [u64; 3] {
        PARAMETERS[usize::from(self.0)].map(u64::from)
    }

    pub(crate) fn length(self) -> u64 {
        self.parameters()[0]
    }

    pub(crate) fn dimension(self) -> u64 {
        self.parameters()[1]
    }

    pub(crate) fn is_name_of(self, code: &BinaryCode) -> bool {
        let parameters = [code.length(), code.dimension(), code.minimum_distance()];
        self.parameters() == parameters.map(|number| number as u64)
    }

    /// The code itself. This links every inner code.
    pub(crate) fn code(self) -> &'static BinaryCode {
        CODES[usize::from(self.0)]
    }

    pub(crate) fn is_long(self) -> bool {
        is_long(self.length(), self.dimension())
    }

    /// [`BinaryCode::transform_len`].
    pub(super) fn transform_len(self) -> u64 {
        (1 << self.dimension()) + self.length()
    }
}

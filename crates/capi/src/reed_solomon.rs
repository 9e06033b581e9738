//! Reed–Solomon codes on bytes, and the presets.

use core::ffi::c_void;

use streamcode_codes::{CcsdsDual, Cyclic, FrameWorkspace, Interleaved, Roots};
use streamcode_field::Gf;

use crate::pointer;
use crate::status::{Result, Status, guard};

/// A Reed–Solomon code in the cyclic form of the standards, on the heap. Once made, it allocates
/// nothing.
///
/// A word is the data and then the check bytes, and a short word belongs to the shortened code.
/// With a depth above 1, each call takes that many words of one length, interleaved byte by byte.
pub struct ReedSolomon {
    code: Interleaved<Gf<u8>>,
    workspace: FrameWorkspace,
}

impl From<Interleaved<Gf<u8>>> for ReedSolomon {
    fn from(code: Interleaved<Gf<u8>>) -> Self {
        Self { workspace: code.workspace(), code }
    }
}

/// Makes the code over the field of a primitive `polynomial` of degree at most 8, given with its
/// top bit. Each word has `parity` check bytes. Other libraries call `first_root` fcr, and
/// `root_step` prim.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_rs_new(
    code: *mut *mut ReedSolomon,
    polynomial: u32,
    first_root: u32,
    root_step: u32,
    parity: usize,
    depth: usize,
) -> Status {
    let make = || -> Result<ReedSolomon> {
        let field = Gf::new(polynomial).map_err(|_| Status::ERROR_ARGUMENT)?;
        let roots = Roots { first: first_root, step: root_step };
        Ok(Cyclic::new(field, roots, parity)?.interleaved(depth)?.into())
    };
    // SAFETY: the header's contract.
    unsafe { pointer::create(code, make) }
}

/// Makes the code of a QR block (ISO/IEC 18004).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_rs_qr(code: *mut *mut ReedSolomon, parity: usize) -> Status {
    // SAFETY: the header's contract.
    unsafe { pointer::create(code, || Ok(Cyclic::qr(parity)?.interleaved(1)?.into())) }
}

/// Makes the code of a Data Matrix ECC 200 block (ISO/IEC 16022).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_rs_data_matrix(
    code: *mut *mut ReedSolomon,
    parity: usize,
) -> Status {
    // SAFETY: the header's contract.
    unsafe { pointer::create(code, || Ok(Cyclic::data_matrix(parity)?.interleaved(1)?.into())) }
}

/// Makes the (204,188) code of DVB transport packets (ETSI EN 300 744).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_rs_dvb(code: *mut *mut ReedSolomon) -> Status {
    // SAFETY: the header's contract.
    unsafe { pointer::create(code, || Ok(Cyclic::dvb().interleaved(1)?.into())) }
}

/// Makes a CCSDS code: (255,223) if `parity` is 32, or (255,239) if it is 16. CCSDS 131.0-B sends
/// bytes in the dual basis, at a depth of 1 to 5, or 8.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_rs_ccsds(
    code: *mut *mut ReedSolomon,
    parity: usize,
    dual_basis: bool,
    depth: usize,
) -> Status {
    let make = || -> Result<ReedSolomon> {
        let code = match (parity, dual_basis) {
            (32, true) => CcsdsDual::ccsds_255_223().interleaved(depth),
            (16, true) => CcsdsDual::ccsds_255_239().interleaved(depth),
            (32, false) => Cyclic::ccsds_255_223().interleaved(depth),
            (16, false) => Cyclic::ccsds_255_239().interleaved(depth),
            _ => return Err(Status::ERROR_ARGUMENT),
        };
        Ok(code?.into())
    };
    // SAFETY: the header's contract.
    unsafe { pointer::create(code, make) }
}

/// Overwrites the check bytes at the end of `word` with those of the data before them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_rs_encode(
    code: *const ReedSolomon,
    word: *mut c_void,
    length: usize,
) -> Status {
    // SAFETY: the header's contract.
    guard(|| unsafe {
        pointer::shared(code)?.code.encode(pointer::array_mut(word.cast(), length)?)?;
        Ok(Status::OK)
    })
}

/// Returns OK if `word` is a codeword, and ERROR_DAMAGED if it is not.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_rs_check(
    code: *const ReedSolomon,
    word: *const c_void,
    length: usize,
) -> Status {
    // SAFETY: the header's contract.
    guard(|| unsafe {
        let is_codeword =
            pointer::shared(code)?.code.is_codeword(pointer::array(word.cast(), length)?)?;
        if is_codeword { Ok(Status::OK) } else { Err(Status::ERROR_DAMAGED) }
    })
}

/// Corrects `word` in place. `erasures` are the positions whose bytes are unknown. `changed`, which
/// may be null, is set to how many bytes changed.
///
/// It succeeds exactly when some codeword has 2 * errors + erasures <= parity.
/// Otherwise it returns ERROR_DAMAGED, and leaves the word as it was.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_rs_decode(
    code: *mut ReedSolomon,
    word: *mut c_void,
    length: usize,
    erasures: *const usize,
    erasure_count: usize,
    changed: *mut usize,
) -> Status {
    // SAFETY: the header's contract.
    guard(|| unsafe {
        let ReedSolomon { code, workspace } = pointer::unique(code)?;
        let word = pointer::array_mut(word.cast(), length)?;
        let erasures = pointer::array(erasures, erasure_count)?;
        let place = pointer::optional_place(changed)?;
        let positions = code.decode(word, erasures, workspace)?;
        if let Some(place) = place {
            place.write(positions.len());
        }
        Ok(Status::OK)
    })
}

/// Frees a code. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_rs_free(code: *mut ReedSolomon) {
    // SAFETY: the header's contract.
    unsafe { pointer::destroy(code) }
}

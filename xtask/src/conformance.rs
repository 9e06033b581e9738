//! Checks the cyclic Reed–Solomon codes against published vectors.
//!
//! The folder holds two JSON arrays. Every case names a code by `bits`, `poly`, `first_root`,
//! `root_step` and `parity`.
//!
//! - `rs-encoding.json`: `data` must encode to `check`. With `"basis": "ccsds-dual"` the symbols
//!   are wire bytes.
//! - `rs-decoding.json`: `received`, with `erasures`, must give `expect`: a codeword,
//!   `"uncorrectable"` or `"invalid"`. Both failures must leave the word as it was.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use streamcode_codes::{CcsdsDual, Cyclic, Error, Roots};
use streamcode_field::{Field, Gf, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
struct Code {
    bits: u32,
    poly: u32,
    first_root: u32,
    root_step: u32,
    parity: usize,
}

#[derive(Deserialize)]
struct Encoding {
    name: String,
    #[serde(flatten)]
    code: Code,
    basis: Option<Basis>,
    data: Vec<u16>,
    check: Vec<u16>,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Basis {
    CcsdsDual,
}

#[derive(Deserialize)]
struct Decoding {
    why: String,
    #[serde(flatten)]
    code: Code,
    received: Vec<u16>,
    erasures: Vec<usize>,
    expect: Outcome,
}

#[derive(Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Outcome {
    Uncorrectable,
    Invalid,
    #[serde(untagged)]
    Codeword(Vec<u16>),
}

/// Checks every case in `folder`, and fails if any does not match.
pub(crate) fn run(folder: &Path) -> Result<()> {
    let failures = check_file(&folder.join("rs-encoding.json"), |case: &Encoding| {
        case.check().with_context(|| case.name.clone())
    })? + check_file(&folder.join("rs-decoding.json"), |case: &Decoding| {
        case.check().with_context(|| case.why.clone())
    })?;
    ensure!(failures == 0, "{failures} of the cases failed");
    Ok(())
}

/// Prints each failure, and returns how many there were.
fn check_file<C: DeserializeOwned>(path: &Path, check: impl Fn(&C) -> Result<()>) -> Result<usize> {
    let name = path.display();
    let text = fs::read_to_string(path).with_context(|| format!("cannot read {name}"))?;
    let cases: Vec<C> = serde_json::from_str(text.trim_start_matches('\u{feff}'))
        .with_context(|| format!("{name} is not a list of cases"))?;
    ensure!(!cases.is_empty(), "{name} has no cases");
    let mut failures = 0;
    for (index, case) in cases.iter().enumerate() {
        if let Err(error) = check(case) {
            eprintln!("{name}, case {index}: {error:#}");
            failures += 1;
        }
    }
    println!("{name}: {} of {} cases pass", cases.len() - failures, cases.len());
    Ok(failures)
}

impl Code {
    fn build<S: Symbol>(self) -> Result<Cyclic<Gf<S>>> {
        let field = Gf::new(self.poly)?;
        ensure!(field.bits() == self.bits, "{:#x} does not have degree {}", self.poly, self.bits);
        Ok(Cyclic::new(field, Roots { first: self.first_root, step: self.root_step }, self.parity)?)
    }

    fn build_dual(self) -> Result<CcsdsDual> {
        match (self.bits, self.poly, self.first_root, self.root_step, self.parity) {
            (8, 0x187, 112, 11, 32) => Ok(CcsdsDual::ccsds_255_223()),
            (8, 0x187, 120, 11, 16) => Ok(CcsdsDual::ccsds_255_239()),
            _ => bail!("{self:?} is not a CCSDS code"),
        }
    }

    /// Whether the case can run on bytes too, whose kernels are not those of 16-bit symbols.
    fn fits_bytes(self, symbols: &[u16]) -> bool {
        self.bits <= 8 && symbols.iter().all(|&symbol| symbol < 256)
    }
}

impl Encoding {
    fn check(&self) -> Result<()> {
        if let Some(Basis::CcsdsDual) = self.basis {
            ensure!(self.code.fits_bytes(&self.data), "the data are not bytes");
            let code = self.code.build_dual()?;
            return self.check_with(|word| code.encode(word));
        }
        if self.code.fits_bytes(&self.data) {
            let code = self.code.build::<u8>()?;
            self.check_with(|word| code.encode(word))?;
        }
        let code = self.code.build::<u16>()?;
        self.check_with(|word| code.encode(word))
    }

    fn check_with<S: Symbol>(&self, encode: impl Fn(&mut [S]) -> Result<(), Error>) -> Result<()> {
        let mut word: Vec<S> = convert(&self.data);
        word.resize(self.data.len() + self.code.parity, S::ZERO);
        encode(&mut word)?;
        let word: Vec<u16> = convert(&word);
        let (data, check) = word.split_at(self.data.len());
        ensure!(data == self.data, "encoding changed the data");
        ensure!(check == self.check, "expected {:?}, found {check:?}", self.check);
        Ok(())
    }
}

impl Decoding {
    fn check(&self) -> Result<()> {
        if self.code.fits_bytes(&self.received) {
            self.check_as::<u8>()?;
        }
        self.check_as::<u16>()
    }

    fn check_as<S: Symbol>(&self) -> Result<()> {
        let code = self.code.build::<S>()?;
        let (mut word, mut workspace) = (convert(&self.received), code.workspace());
        let result = code.decode(&mut word, &self.erasures, &mut workspace);
        let word: Vec<u16> = convert(&word);
        let changed: Vec<_> = (0..word.len()).filter(|&i| word[i] != self.received[i]).collect();
        let (outcome, reported) = match result {
            Ok(reported) => (Outcome::Codeword(word), reported),
            Err(Error::Uncorrectable { .. }) => (Outcome::Uncorrectable, &[][..]),
            Err(_) => (Outcome::Invalid, &[][..]),
        };
        ensure!(outcome == self.expect, "expected {:?}, found {outcome:?}", self.expect);
        ensure!(
            changed == reported,
            "positions {changed:?} changed, but {reported:?} were reported"
        );
        Ok(())
    }
}

fn convert<A: Symbol, B: Symbol>(symbols: &[A]) -> Vec<B> {
    symbols.iter().map(|symbol| B::from_index(symbol.index())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A case of the repetition code of length 3 over GF(4).
    fn case<C: DeserializeOwned>(fields: &str) -> C {
        let code = r#""bits": 2, "poly": 7, "first_root": 1, "root_step": 1, "parity": 2"#;
        serde_json::from_str(&format!(r#"{{"name": "", "why": "", {code}, {fields}}}"#)).unwrap()
    }

    #[test]
    fn only_the_right_check_symbols_pass() {
        assert!(case::<Encoding>(r#""data": [3], "check": [3, 3]"#).check().is_ok());
        assert!(case::<Encoding>(r#""data": [3], "check": [3, 2]"#).check().is_err());
    }

    #[test]
    fn only_the_right_outcome_passes() {
        let outcomes = ["[1, 1, 1]", r#""uncorrectable""#, r#""invalid""#, "[2, 2, 2]"];
        for (right, received) in ["[1, 2, 1]", "[1, 2, 3]", "[1, 4, 1]"].into_iter().enumerate() {
            for (index, expect) in outcomes.into_iter().enumerate() {
                let fields =
                    format!(r#""received": {received}, "erasures": [], "expect": {expect}"#);
                assert_eq!(case::<Decoding>(&fields).check().is_ok(), index == right);
            }
        }
    }
}

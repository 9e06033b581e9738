//! Adapters between the push interface and `std::io`.

use std::io::{self, Read, Write};

use super::decoder::Decoder;
use super::encoder::Encoder;
use super::query::{Answers, Query};
use crate::base::{DecodeError, DecodeEvent};
use crate::engine::driver::{Progress, Report};

/// How much of a stream the adapters read at a time, on the stack.
const READ_BYTES: usize = 32 * 1024;

/// Why decoding from a reader failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The stream could not be read.
    #[error("cannot read the stream: {0}")]
    Read(io::Error),
    /// The output could not be written.
    #[error("cannot write the output: {0}")]
    Write(io::Error),
    /// The decoder gave up.
    #[error(transparent)]
    Decode(#[from] DecodeError),
}

impl<M: AsRef<[u8]>> Read for Encoder<M> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        Ok(self.fill(out))
    }
}

/// Runs `decoder` from `stream` to `output`, which is flushed whenever the decoder has written.
/// Reading stops as soon as the decoder is done.
pub fn decode(
    decoder: &mut Decoder<'_>,
    stream: impl Read,
    mut output: impl Write,
) -> Result<Report, Error> {
    pump(stream, |input| write_through(&mut output, |sink| decoder.push(input, sink)))?;
    write_through(&mut output, |sink| decoder.finish(sink))
}

/// The same as [`decode`], but also tells `observer` each step.
pub fn decode_observed(
    decoder: &mut Decoder<'_>,
    stream: impl Read,
    mut output: impl Write,
    mut observer: impl FnMut(DecodeEvent),
) -> Result<Report, Error> {
    pump(stream, |input| {
        write_through(&mut output, |sink| decoder.push_observed(input, sink, &mut observer))
    })?;
    write_through(&mut output, |sink| decoder.finish_observed(sink, observer))
}

/// Runs `query` on `stream`. Reading stops as soon as the query is done.
pub fn query(query: &mut Query<'_>, stream: impl Read) -> Result<Answers, Error> {
    pump(stream, |input| Ok(query.push(input)?))?;
    Ok(query.finish()?)
}

fn pump(
    mut stream: impl Read,
    mut push: impl FnMut(&[u8]) -> Result<Progress, Error>,
) -> Result<(), Error> {
    let (mut buffer, mut count) = ([0; READ_BYTES], 0);
    while push(&buffer[..count])? == Progress::More {
        count = match stream.read(&mut buffer) {
            Ok(0) => break,
            Ok(count) => count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => 0,
            Err(error) => return Err(Error::Read(error)),
        };
    }
    Ok(())
}

/// Runs one step of a decoder with a sink that writes to `output`, and stops at its first error.
fn write_through<T>(
    output: &mut impl Write,
    step: impl FnOnce(&mut dyn FnMut(&[u8])) -> Result<T, DecodeError>,
) -> Result<T, Error> {
    let mut written = None;
    let result = step(&mut |bytes| {
        if !matches!(written, Some(Err(_))) {
            written = Some(output.write_all(bytes));
        }
    });
    written
        .map_or(Ok(()), |written| written.and_then(|()| output.flush()))
        .map_err(Error::Write)?;
    Ok(result?)
}

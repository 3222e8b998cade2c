//! Input from an [`io::Read`].

use crate::error::Error;
use crate::input::{Bytes, Grammar, Text};
use crate::verdict::Recognizer;
use std::{fmt, io};

/// Why a reader's content was not consumed.
///
/// ```
/// cnf_grammar::cnf_grammar! { grammar List { L -> "[" ("x" | L) ** "," "]"; } }
///
/// let error: cnf_grammar::ReadError<List> = List::recognizer().feed_reader(&b"[y"[..]).unwrap_err();
/// assert!(error.to_string().contains("unexpected 'y'"));
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub enum ReadError<G: Grammar> {
    /// The reader failed.
    Io(io::Error),
    /// The recognizer refused what was read.
    Input(Error<G>),
}

impl<G: Grammar> fmt::Display for ReadError<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => error.fmt(f),
            Self::Input(error) => error.fmt(f),
        }
    }
}

/// It prints as the error within it does, so its source is that error's source.
impl<G: Grammar> core::error::Error for ReadError<G> {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        match self {
            Self::Io(error) => error.source(),
            Self::Input(error) => error.source(),
        }
    }
}

impl<G: Grammar> From<Error<G>> for ReadError<G> {
    fn from(error: Error<G>) -> Self {
        Self::Input(error)
    }
}

impl<G: Grammar> Recognizer<'_, G, Text> {
    /// Feeds all of a reader, as UTF-8. Call [`finish`](Self::finish) for the verdict.
    ///
    /// # Errors
    ///
    /// As [`feed_bytes`](Self::feed_bytes), and if the reader fails.
    pub fn feed_reader(&mut self, reader: impl io::Read) -> Result<(), ReadError<G>> {
        pump(reader, |chunk| self.feed_bytes(chunk))
    }
}

impl<G: Grammar> Recognizer<'_, G, Bytes> {
    /// Feeds all of a reader. Call [`finish`](Self::finish) for the verdict.
    ///
    /// # Errors
    ///
    /// As `feed`, and if the reader fails.
    pub fn feed_reader(&mut self, reader: impl io::Read) -> Result<(), ReadError<G>> {
        pump(reader, |chunk| self.feed(chunk))
    }
}

fn pump<G: Grammar>(
    mut reader: impl io::Read,
    mut feed: impl FnMut(&[u8]) -> Result<(), Error<G>>,
) -> Result<(), ReadError<G>> {
    let mut buffer = [0; 16 * 1024];
    loop {
        match reader.read(&mut buffer) {
            Ok(0) => return Ok(()),
            Ok(length) => feed(&buffer[..length])?,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(ReadError::Io(error)),
        }
    }
}

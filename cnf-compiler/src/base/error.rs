//! The error of the run-time interface.

use std::fmt;

/// A grammar that cannot be read or converted. It prints every fault found, each with its place.
///
/// ```
/// use cnf_grammar::compiler::{Grammar, Notation, Options, Source};
///
/// let source = Source::new("pair.abnf", "pair = key", Notation::Abnf);
/// let error = Grammar::read(&source, &Options::default()).unwrap_err();
/// assert!(error.to_string().contains("pair.abnf:1:8"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(String);

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self(message.into())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

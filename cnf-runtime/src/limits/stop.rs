//! Why, and where, work on an input ends early.

/// Why an input was not accepted.
///
/// ```
/// cnf_grammar::cnf_grammar! { grammar List { L -> "[" ("x" | L) ** "," "]"; } }
///
/// assert_eq!(List::recognize("[x").unwrap_err().kind(), cnf_grammar::ErrorKind::UnexpectedEnd);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// No sentence goes on with the symbol at the offset.
    UnexpectedSymbol,
    /// The input is the start of a sentence, but not a whole one.
    UnexpectedEnd,
    /// Bytes fed to a grammar over text are not UTF-8.
    InvalidUtf8,
    /// The input is a sentence, but the precedence levels rule out all its trees.
    Precedence,
    /// No verdict: [`Limits::memory`](crate::Limits::memory) was reached, or the allocator refused.
    MemoryLimit,
    /// No verdict: [`Limits::work`](crate::Limits::work) was used up.
    WorkLimit,
    /// No verdict: the buffer given to `recognizer_in` is full.
    BufferFull,
}

/// Where in a chunk the engine stopped, and why.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stop {
    /// The offset of the symbol that was not consumed.
    pub(crate) at: usize,
    /// The reason.
    pub(crate) kind: ErrorKind,
}

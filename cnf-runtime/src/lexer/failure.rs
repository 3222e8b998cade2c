//! Why a lexer gives no more tokens.

use crate::limits::ErrorKind;
use core::ops::Range;

pub(crate) enum Failure {
    Text(Mismatch),
    /// A limit was reached at this offset.
    Limit(ErrorKind, u64),
    /// The rules did not take the token with this symbol and span.
    Refused(ErrorKind, u16, Range<u64>),
}

impl Failure {
    /// The limit that was reached, if that is the reason.
    pub(crate) fn limit(&self) -> Option<ErrorKind> {
        match *self {
            Self::Text(_)
            | Self::Refused(ErrorKind::UnexpectedSymbol | ErrorKind::UnexpectedEnd, ..) => None,
            Self::Limit(kind, _) | Self::Refused(kind, ..) => Some(kind),
        }
    }
}

/// Text that cannot be cut into tokens.
#[derive(Clone, Copy)]
pub(crate) enum Mismatch {
    /// No token matches the text from `start` on. It stopped making sense at `end`, and up to there
    /// it was the start of the token `unfinished`.
    NoToken { start: u64, end: u64, unfinished: Option<u16> },
    /// A token leaves a mode that was never entered.
    NoMode { start: u64, end: u64 },
    /// The line whose first token is at this offset is not indented like any open block.
    Indentation { at: u64, fault: Misindented },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Misindented {
    /// Neither this indentation nor the open one begins with the other.
    Mixed,
    /// It is shorter than the open one, but is none of those before that.
    NoLevel,
}

use crate::error::Expected;
use crate::input::{Grammar, Input, Position};
use crate::limits::{ErrorKind, Limits, Stop};
use crate::recognize::Engine;
use cnf_tables::{Excerpt, InputKind};
use core::fmt;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Detail {
    None,
    Char(char),
    Byte(u8),
    Limit(u64),
}

/// An input that the grammar `G` rejected, or could not decide within its limits.
///
/// It borrows nothing and needs no heap. It prints on one line; [`render`](Self::render) adds the
/// input's line and a caret.
#[derive(Clone, PartialEq, Eq)]
pub struct Error<G: Grammar> {
    kind: ErrorKind,
    position: Position,
    detail: Detail,
    expected: Expected<G>,
}

impl<G: Grammar> Error<G> {
    /// An error that has no expected set.
    pub(crate) fn new(kind: ErrorKind, position: Position, limits: Limits) -> Self {
        let detail = match kind {
            ErrorKind::MemoryLimit => Detail::Limit(limits.memory as u64),
            ErrorKind::WorkLimit => Detail::Limit(limits.work),
            _ => Detail::None,
        };
        Self { kind, position, detail, expected: Expected::NOTHING }
    }

    /// The error of an engine that stopped in a chunk which began at `start`.
    #[cold]
    pub(crate) fn from_stop(
        engine: &mut Engine<'_>,
        start: Position,
        chunk: Input<'_>,
        stop: Stop,
    ) -> Self {
        let position = start.after(chunk, stop.at);
        let mut error = Self::new(stop.kind, position, engine.limits());
        if matches!(stop.kind, ErrorKind::UnexpectedSymbol | ErrorKind::UnexpectedEnd) {
            if let Err(kind) = engine.expected(error.expected.0.as_mut()) {
                return Self::new(kind, position, engine.limits());
            }
            let found = match chunk {
                Input::Text(text) => text[stop.at..].chars().next().map(Detail::Char),
                Input::Bytes(bytes) => bytes.get(stop.at).copied().map(Detail::Byte),
                Input::Items(_) => None,
            };
            error.detail = found.unwrap_or(Detail::None);
        }
        error
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Where the input stops being the start of any sentence, or where a limit was reached: bytes
    /// into text, otherwise an index.
    pub fn offset(&self) -> usize {
        self.position.offset
    }

    /// The line of the offset, from 1. Lines end at `\n`, and only text has more than one.
    pub fn line(&self) -> usize {
        self.position.line
    }

    /// The column of the offset, from 1, in characters or other symbols.
    pub fn column(&self) -> usize {
        self.position.column
    }

    /// Exactly what could stand at the offset. Empty unless a symbol or the end was unexpected.
    pub fn expected(&self) -> &Expected<G> {
        &self.expected
    }

    /// The message, then the line of `input` that the error is on, with a caret. Of a long line
    /// only a window is shown. `input` is the whole text that was recognized.
    pub fn render<'a>(&'a self, input: &'a str) -> impl fmt::Display + 'a {
        Rendered { error: self, input }
    }

    fn write_cause(&self, f: &mut fmt::Formatter<'_>, unit: &str) -> fmt::Result {
        let expected = &self.expected;
        match (self.kind, self.detail) {
            (_, Detail::Char(found)) => write!(f, "unexpected {found:?}; expected {expected}"),
            (_, Detail::Byte(found)) => {
                write!(f, "unexpected b'{}'; expected {expected}", found.escape_ascii())
            }
            (ErrorKind::MemoryLimit, Detail::Limit(bytes)) => {
                write!(f, "the memory limit of {bytes} bytes was reached (see `Limits::memory`)")
            }
            (_, Detail::Limit(steps)) => {
                write!(f, "the work limit of {steps} steps was reached (see `Limits::work`)")
            }
            (ErrorKind::UnexpectedEnd, _) => {
                write!(f, "unexpected end of input; expected {expected}")
            }
            (ErrorKind::InvalidUtf8, _) => write!(f, "invalid UTF-8 at byte {}", self.offset()),
            (ErrorKind::BufferFull, _) => f.write_str("the recognizer's buffer is full"),
            (ErrorKind::Precedence, _) => f.write_str(
                "the precedence levels rule out every tree; operators may need brackets",
            ),
            _ => write!(f, "unexpected {unit}; expected {expected}"),
        }
    }
}

impl<G: Grammar> fmt::Display for Error<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unit = match G::__tables().alphabet.vocabulary.kind {
            InputKind::Text => {
                write!(f, "line {}, column {}: ", self.line(), self.column())?;
                return self.write_cause(f, "character");
            }
            InputKind::Bytes => "byte",
            InputKind::Words => "word",
            InputKind::Tokens => "token",
        };
        write!(f, "index {}: ", self.offset())?;
        self.write_cause(f, unit)
    }
}

impl<G: Grammar> fmt::Debug for Error<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Error")
            .field("kind", &self.kind)
            .field("offset", &self.offset())
            .field("message", &format_args!("{self}"))
            .finish()
    }
}

impl<G: Grammar> core::error::Error for Error<G> {}

struct Rendered<'a, G: Grammar> {
    error: &'a Error<G>,
    input: &'a str,
}

impl<G: Grammar> fmt::Display for Rendered<'_, G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Position { offset, line, .. } = self.error.position;
        write!(f, "{}\n{}", self.error, Excerpt { text: self.input, offset, line })
    }
}

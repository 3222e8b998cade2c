//! The error that every function of a grammar returns.

use super::message::{Detail, Message, Symbol};
use crate::error::Expected;
use crate::input::{Grammar, Input, Position};
use crate::limits::{ErrorKind, Limits, Stop};
use crate::recognize::Engine;
use cnf_tables::{Excerpt, InputKind};
use core::fmt;
use core::ops::Range;
#[cfg(feature = "alloc")]
use {
    super::remedy::{Edit, Remedy},
    alloc::boxed::Box,
};

/// An input that the grammar `G` rejected, or could not decide within its limits.
///
/// It borrows nothing, and needs no heap but for the [`help`](Self::help) of a repair.
/// It prints on one line; [`render`](Self::render) adds the
/// input's line and a caret.
///
/// ```
/// cnf_grammar::cnf_grammar! { grammar List { L -> "[" ("x" | L) ** "," "]"; } }
///
/// let error = List::recognize("[x;").unwrap_err();
/// assert_eq!(error.to_string(), "line 1, column 3: unexpected ';'; expected ',' or ']'");
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Error<G: Grammar> {
    kind: ErrorKind,
    position: Position,
    length: usize,
    detail: Detail,
    expected: Expected<G>,
    /// The box keeps all other errors small.
    #[cfg(feature = "alloc")]
    remedy: Option<Box<Remedy>>,
}

impl<G: Grammar> Error<G> {
    /// An error that has no expected set.
    pub(crate) fn new(kind: ErrorKind, position: Position, limits: Limits) -> Self {
        let detail = match kind {
            ErrorKind::MemoryLimit => Detail::Limit(limits.memory as u64),
            ErrorKind::WorkLimit => Detail::Limit(limits.work),
            _ => Detail::None,
        };
        Self {
            kind,
            position,
            length: 0,
            detail,
            expected: Expected::NOTHING,
            #[cfg(feature = "alloc")]
            remedy: None,
        }
    }

    /// The error of an engine that stopped in a chunk which began at `start`.
    #[cold]
    pub(crate) fn from_stop(
        engine: &mut Engine<'_>,
        start: Position,
        chunk: Input<'_>,
        stop: Stop,
    ) -> Self {
        Self::at_symbol(start, chunk, stop, engine.limits()).with_expected(engine)
    }

    /// The same without what was expected.
    pub(crate) fn at_symbol(start: Position, chunk: Input<'_>, stop: Stop, limits: Limits) -> Self {
        let found = match chunk {
            Input::Text(text) => text[stop.at..]
                .chars()
                .next()
                .map(|it| (it.len_utf8(), Detail::Symbol(Symbol::Char(it)))),
            Input::Bytes(bytes) => {
                bytes.get(stop.at).map(|&it| (1, Detail::Symbol(Symbol::Byte(it))))
            }
            _ => (stop.at < chunk.length()).then_some((1, Detail::None)),
        };
        let (length, detail) = found.unwrap_or((0, Detail::None));
        Self::new(stop.kind, start.after(chunk, stop.at), limits).with_found(length, detail)
    }

    /// Says what stands at the offset, unless the error is a limit.
    pub(crate) fn with_found(self, length: usize, detail: Detail) -> Self {
        match self.kind {
            ErrorKind::UnexpectedSymbol | ErrorKind::UnexpectedEnd => {
                let expected = Expected { gap: detail.gap(G::__tables()), ..self.expected };
                Self { length, detail, expected, ..self }
            }
            ErrorKind::Precedence => Self { length, ..self },
            _ => self,
        }
    }

    /// If the error is a limit on memory, says that this was the bound.
    #[cfg(feature = "alloc")]
    pub(crate) fn with_tree_limit(self, bytes: usize) -> Self {
        match self.kind {
            ErrorKind::MemoryLimit => Self { detail: Detail::TreeLimit(bytes as u64), ..self },
            _ => self,
        }
    }

    /// Adds what the engine could take next, if something else was unexpected.
    pub(crate) fn with_expected(mut self, engine: &mut Engine<'_>) -> Self {
        if matches!(self.kind, ErrorKind::UnexpectedSymbol | ErrorKind::UnexpectedEnd)
            && let Err(kind) = engine.expected(self.expected.classes.as_mut())
        {
            return Self::new(kind, self.position, engine.limits());
        }
        self
    }

    #[cfg(feature = "alloc")]
    pub(crate) fn with_classes(mut self, expected: &[u8]) -> Self {
        self.expected.classes.as_mut()[..expected.len()].copy_from_slice(expected);
        self
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Where the input stops being the start of any sentence, or where a limit was reached: bytes
    /// into text, otherwise an index. With a lexer it is the start of the offending token, or of
    /// the text that is no token.
    pub fn offset(&self) -> usize {
        self.position.offset
    }

    /// The offending token or symbol. It is empty at the end of the input, and where a limit was
    /// reached.
    pub fn span(&self) -> Range<usize> {
        self.offset()..self.offset().saturating_add(self.length)
    }

    /// The message without its position, for a library that shows the place itself.
    pub fn message(&self) -> impl fmt::Display + use<G> {
        Message {
            kind: self.kind,
            offset: self.offset(),
            detail: self.detail,
            expected: self.expected,
        }
    }

    /// The repair in words, such as `insert ")" to close the "(" of line 3`. Only the errors of
    /// `parse_recovering` and `value_recovering` have one.
    pub fn help(&self) -> Option<&str> {
        #[cfg(feature = "alloc")]
        return self.remedy.as_ref().map(|it| it.help.as_str());
        #[cfg(not(feature = "alloc"))]
        None
    }

    /// The repair as changes to the input, in order. It is empty where there is no repair.
    #[cfg(feature = "alloc")]
    pub fn edits(&self) -> &[Edit] {
        self.remedy.as_ref().map_or(&[], |it| &it.edits)
    }

    /// The bracket, keyword or quote that the repair closes.
    #[cfg(feature = "alloc")]
    pub fn opener(&self) -> Option<Range<usize>> {
        self.remedy.as_ref()?.opener.clone()
    }

    #[cfg(feature = "alloc")]
    pub(crate) fn with_remedy(self, remedy: Remedy) -> Self {
        Self { remedy: Some(Box::new(remedy)), ..self }
    }

    /// The line of the offset, from 1. Lines end at `\n`, `\r\n` or `\r`, and only text has more
    /// than one.
    pub fn line(&self) -> usize {
        self.position.line()
    }

    /// The column of the offset, from 1, in characters or other symbols.
    pub fn column(&self) -> usize {
        self.position.column()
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
}

impl<G: Grammar> fmt::Display for Error<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tables = G::__tables();
        if tables.lexer.map_or(tables.alphabet.vocabulary.kind == InputKind::Text, |it| it.is_text)
        {
            write!(f, "line {}, column {}: {}", self.line(), self.column(), self.message())
        } else {
            write!(f, "index {}: {}", self.offset(), self.message())
        }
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
        let (offset, line) = (self.error.offset(), self.error.line());
        write!(f, "{}\n{}", self.error, Excerpt { text: self.input, offset, line })
    }
}

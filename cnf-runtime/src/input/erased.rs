//! One type for all kinds of input.

use super::{Items, Octets, Symbols};

/// Input with its element type erased, so that the engine is compiled once.
#[derive(Clone, Copy)]
pub enum Input<'a> {
    /// Characters, at byte offsets.
    Text(&'a str),
    /// Bytes.
    Bytes(&'a [u8]),
    /// Words or tokens.
    Items(&'a dyn Items),
    /// The symbols of the tokens that the grammar's own lexer has found.
    Lexed(&'a [u16]),
}

/// An input as the type that reads its symbols.
#[derive(Clone, Copy)]
pub(crate) enum View<'a> {
    Octets(Octets<'a>),
    Items(&'a dyn Items),
    Lexed(&'a [u16]),
}

/// Runs `$body` with `$symbols` bound to the [`Symbols`] of a [`View`]. The body is compiled once
/// for each.
macro_rules! with_symbols {
    ($view:expr, $symbols:ident => $body:expr) => {
        match $view {
            $crate::input::View::Octets($symbols) => $body,
            $crate::input::View::Items($symbols) => $body,
            $crate::input::View::Lexed($symbols) => $body,
        }
    };
}
pub(crate) use with_symbols;

impl<'a> Input<'a> {
    #[inline(always)]
    pub(crate) fn view(self) -> View<'a> {
        match self {
            Self::Text(text) => View::Octets(Octets::of_text(text)),
            Self::Bytes(bytes) => View::Octets(Octets::of_bytes(bytes)),
            Self::Items(items) => View::Items(items),
            Self::Lexed(symbols) => View::Lexed(symbols),
        }
    }

    /// The bytes of text or of bytes.
    #[inline]
    pub(crate) fn bytes(self) -> &'a [u8] {
        match self {
            Self::Text(text) => text.as_bytes(),
            Self::Bytes(bytes) => bytes,
            Self::Items(_) | Self::Lexed(_) => &[],
        }
    }

    #[inline]
    pub(crate) fn length(self) -> usize {
        with_symbols!(self.view(), symbols => symbols.length())
    }
}

impl View<'_> {
    /// [`Symbols::lookahead`], for callers that do far more with a symbol than to read it.
    #[cfg(feature = "alloc")]
    #[inline(never)]
    pub(crate) fn lookahead<'b>(
        self,
        alphabet: &cnf_tables::Alphabet<'_>,
        at: usize,
        buffer: &'b mut super::ClassBuffer,
    ) -> (cnf_tables::Lookahead<'b>, usize) {
        with_symbols!(self, symbols => symbols.lookahead(alphabet, at, buffer))
    }
}

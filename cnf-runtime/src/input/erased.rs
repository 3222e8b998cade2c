use super::{Items, Symbols};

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

/// Runs `$body` with `$symbols` bound to the input's own [`Symbols`] type.
macro_rules! with_symbols {
    ($input:expr, $symbols:ident => $body:expr) => {
        match $input {
            $crate::input::Input::Text($symbols) => $body,
            $crate::input::Input::Bytes($symbols) => $body,
            $crate::input::Input::Items($symbols) => $body,
            $crate::input::Input::Lexed($symbols) => $body,
        }
    };
}
pub(crate) use with_symbols;

impl<'a> Input<'a> {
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
        with_symbols!(self, symbols => symbols.length())
    }
}

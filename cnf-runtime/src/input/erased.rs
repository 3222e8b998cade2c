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
}

/// Runs `$body` with `$symbols` bound to the input's own [`Symbols`] type.
macro_rules! with_symbols {
    ($input:expr, $symbols:ident => $body:expr) => {
        match $input {
            $crate::input::Input::Text($symbols) => $body,
            $crate::input::Input::Bytes($symbols) => $body,
            $crate::input::Input::Items($symbols) => $body,
        }
    };
}
pub(crate) use with_symbols;

impl Input<'_> {
    pub(crate) fn length(self) -> usize {
        with_symbols!(self, symbols => symbols.length())
    }
}

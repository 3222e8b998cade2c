//! The ways to ask whether an input is a sentence: in one call, as a stream, from a reader, and
//! during const evaluation. The lexer's tokens can be asked for too.

mod const_eval;
#[cfg(feature = "std")]
mod io;
mod lexed;
mod stream;
mod tokens;
#[cfg(feature = "alloc")]
mod whole;

pub use const_eval::{TokensWithoutContext, accepts_const_bytes, accepts_const_text};
#[cfg(feature = "std")]
pub use io::ReadError;
pub use lexed::recognized_symbols;
pub use stream::{Recognizer, TokensWithoutScan, recognizer_in};
pub use tokens::{Lexeme, Lexemes, tokens};
#[cfg(feature = "alloc")]
pub(crate) use {
    lexed::Lexing,
    tokens::Fate,
    whole::{with_engine, with_rules},
};
#[cfg(feature = "alloc")]
pub use {
    stream::recognizer,
    whole::{accepts, recognize, recognize_from},
};

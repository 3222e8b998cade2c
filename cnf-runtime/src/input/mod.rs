//! The kinds of input, the grammars that read them, and places in them.

mod erased;
mod grammar;
mod items;
mod position;
mod symbols;
pub(crate) mod utf8;

pub use erased::Input;
pub(crate) use erased::{View, with_symbols};
pub use grammar::{Bytes, ClassSet, Grammar, Text, Tokens, Words};
pub(crate) use items::OneSymbol;
pub use items::{Classify, Items, Matches, TokenItems, WordItems};
pub(crate) use position::Position;
pub(crate) use symbols::{ClassBuffer, Octets, Symbols, text_class};

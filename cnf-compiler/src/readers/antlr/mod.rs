//! ANTLR 4: combined, lexer and parser grammars.
//!
//! Its rules carry more than `assemble` knows of, so it has a parser of its own. Code in other
//! languages is found and noted, but never read.

mod elements;
mod lexemes;
mod literals;
mod rules;

pub(super) use rules::read;

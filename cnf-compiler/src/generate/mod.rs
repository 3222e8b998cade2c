//! `#[generate]`: the rules that sentences are made from.
//!
//! They are the normal form, in **phrases** of one or two parts. Behind a lexer each kind of token
//! is a phrase too, made from the lexer's own states, so a name is never a keyword.

mod extents;
mod phrases;
mod spelling;
mod tables;

pub(crate) use tables::generator;

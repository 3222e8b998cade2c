//! `#[lexer]`: splits a grammar over text into a lexer, and a grammar over its tokens.
//!
//! - A **token** is a literal or class in an ordinary rule, or a rule that is matched whole.
//! - A **kind** is what the lexer says of a match, and a symbol of the grammar over tokens. Each
//!   alternative of a token rule has one, and so does each set of literals and classes that tie.

mod actions;
mod adjacency;
mod aliases;
mod build;
mod context;
mod context_traps;
mod laziness;
mod line_ends;
mod modes;
mod neighbours;
mod samples;
mod shallow;
mod split;
mod states;
mod steering;
mod threads;
mod tokens;
mod traps;
mod unusable;
mod wide_classes;

pub(crate) use build::Lexer;
pub(crate) use context_traps::warn_of_context_traps;
pub(crate) use laziness::settle_laziness;
pub(crate) use neighbours::Neighbours;
pub(crate) use samples::{Samples, quoted, readable};
pub(crate) use shallow::{Shallow, Target};
pub(crate) use split::split;
pub(crate) use states::passes;
pub(crate) use steering::Steering;
pub(crate) use traps::warn_of_traps;

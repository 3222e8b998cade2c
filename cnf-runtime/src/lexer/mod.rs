//! From text or bytes to tokens, by the longest match. `docs/how-lexing-works.md` has an example.
//!
//! Everything outside this folder takes its tokens from the `source`. The files below it, from the
//! ground up:
//!
//! | file | job |
//! | --- | --- |
//! | `attempt` | Matches the tokens of one mode at one offset, with the help of `nested` and `doomed`. |
//! | `scanner` | Finds one token in any situation, during const evaluation too. |
//! | `batch` | Finds a run of ordinary tokens without a branch for each. |
//! | `reader` | Joins those two, and carries a token over from one chunk of a stream to the next. |
//! | `steered` | Overrules the reader where tokens depend on the `rules`, or on the `layout` of lines. |
//!
//! Three words recur. A **chunk** is the part of the input that one call is given, which for a
//! stream is not all of it. An **attempt** reads on from one offset for as long as any token could
//! match. A **probe** is an attempt whose result may be thrown away.

mod attempt;
mod batch;
mod doomed;
mod failure;
mod layout;
mod memory;
mod nested;
mod reader;
#[cfg(feature = "alloc")]
mod repairs;
mod rules;
mod scanner;
mod snippet;
mod source;
mod steered;
mod window;

pub(crate) use attempt::Interruption;
#[cfg(feature = "alloc")]
pub(crate) use batch::Batch;
pub(crate) use batch::Token;
pub(crate) use failure::{Failure, Misindented, Mismatch};
pub(crate) use memory::{FEW_DOOMED_WORDS, Memory, Scratch};
pub(crate) use reader::{Chunk, Reader, Sequel};
pub(crate) use rules::{Edges, Rules};
pub(crate) use scanner::{Fault, Progress, Scanner};
pub(crate) use snippet::Snippet;
pub(crate) use source::{Observer, TokenSource};
pub(crate) use window::Window;
#[cfg(feature = "alloc")]
pub(crate) use {layout::Excuse, repairs::Change};

//! From text or bytes to tokens, by the longest match.
//!
//! The `scanner` finds one token in any situation, and works during const evaluation too. Between
//! the rare tokens that need it, a `batch` of ordinary ones is found without a branch for each. The
//! `reader` joins the two, and carries a token over from one chunk of a stream to the next. Where
//! tokens depend on their context, `steered` takes them from the reader one by one.

mod batch;
mod doomed;
mod layout;
mod memory;
mod nested;
mod reader;
mod scanner;
mod snippet;
mod steered;
mod window;

pub(crate) use batch::{Batch, Token};
#[cfg(feature = "alloc")]
pub(crate) use layout::Excuse;
pub(crate) use memory::{Memory, Scratch};
pub(crate) use reader::{Chunk, Failure, Reader};
pub(crate) use scanner::{Fault, Misindented, Mismatch, Progress, Scanner};
pub(crate) use snippet::Snippet;
pub(crate) use steered::{Context, Rules, Steered, Steerer};
pub(crate) use window::Window;

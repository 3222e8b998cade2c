//! Tokens that depend on their context, one at a time. The literature calls this context-aware
//! scanning (Van Wyk and Schwerdfeger, 2007).
//!
//! The ordinary tokens still come from the reader, in batches. Before each is passed on, the
//! `contest` may put a contextual or a scanned token in its place, and the layout may put the edge
//! of a block before it. Where neither can happen, that costs a few table lookups a token.

mod contest;
mod probe;
#[cfg(feature = "alloc")]
mod recovery;
mod stage;
mod steerer;

pub(super) use steerer::{Context, Steerer};

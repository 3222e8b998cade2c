//! From input to trees. They come from the rules as written, not from the normal form.
//!
//! A top-down `search` finds the preferred tree of most inputs in linear time, with the help of
//! `predict`. The `forest` takes the rest, and holds all trees. Either writes a `log` of events,
//! from which a `tree` or `values` are made. `docs/how-parsing-works.md` follows an input through
//! them.

mod entry;
mod forest;
mod hash;
mod log;
mod meter;
mod predict;
mod search;
mod spans;
mod subject;
mod tape;
mod tree;
mod values;

pub use entry::{delegated_calls, forest, parse};
pub use forest::{Ambiguity, Count, Forest, Trees};
pub use search::GaveUp;
pub use tree::{Children, Descendants, Node, Tree};
pub use values::{Reductions, never, pop, reductions, run, words};

pub(crate) use {entry::find, log::Event, log::trim_trivia, meter::Meter, spans::Spans};

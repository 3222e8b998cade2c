//! Recognition. A regular grammar runs on a state table (`automaton`). Any other runs on the CYK
//! `chart`, behind a `cache` of its steps. The `engine` chooses between them.
//!
//! `docs/how-recognition-works.md` follows one input through the chart and the cache.

mod automaton;
mod cache;
mod chart;
#[cfg(feature = "alloc")]
mod completion;
mod engine;
#[cfg(feature = "alloc")]
mod rewind;
mod storage;

pub(crate) use chart::{Chart, Stack, StepError};
pub(crate) use engine::Engine;
#[cfg(not(feature = "alloc"))]
pub(crate) use engine::Parked;
#[cfg(feature = "alloc")]
pub(crate) use {automaton::walk, completion::Cheapest, rewind::Snapshot};

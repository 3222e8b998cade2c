//! All the trees of an input, shared.
//!
//! The forest is the graph of an Earley parse of the rules as written (`earley`). An **item** is a
//! state of a routine over a span; each of its **packs** is one way to get there: the item before,
//! and what was matched in between. `choice` puts the preferred pack of each item first, with the
//! help of `ranking`, and `survey`, `weights` and `extract` read the result.

mod build;
mod choice;
mod earley;
mod extract;
mod graph;
mod public;
mod ranking;
mod scaled;
mod survey;
mod walk;
mod weights;

pub(super) use extract::{log_of_match, preferred_log};
pub(super) use graph::{Graph, Invocation};
use graph::{Item, ItemId, Pack};
pub use public::{Ambiguity, Forest, Trees};
pub use survey::Count;

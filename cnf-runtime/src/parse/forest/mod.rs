//! All the trees of an input, as a shared packed parse forest.
//!
//! The forest is the graph of an Earley parse of the rules as written (`earley`). An **item** is a
//! state of a routine over a span. Each of its **packs**, the literature's packed nodes, is one way
//! to get there: the item before, and what was matched in between. With `E -> E "-" E | "n"` and
//! `n-n-n`, the item for the end of the first alternative over the whole input has two packs, one
//! for each `-` that can be the outer one.
//!
//! An input of `n` symbols has up to `n²` items and `n³` packs, though its trees may be
//! exponentially many. `choice` puts the preferred pack of each item first, with the help of
//! `ranking`, and `survey`, `weights` and `extract` read the result.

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

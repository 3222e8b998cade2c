//! From input to trees. They come from the rules as written, not from the normal form.

mod entry;
mod forest;
mod tree;

pub use entry::{forest, parse};
pub use forest::{Ambiguity, Count, Forest, Trees};
pub use tree::{Children, Descendants, Node, Tree};

//! Parse trees over the rules as written.

mod arrange;
mod display;
mod indexes;
mod moving;
mod node;
mod queries;
mod whole;

pub(super) use arrange::NodeData;
pub use node::{Children, Descendants, Node};
pub use whole::Tree;

//! Collections and helpers that are cheap to compile.
//!
//! Every user builds this crate, without optimization. The standard `collect`, `extend`, `sort` and
//! `HashMap` each bring hundreds or thousands of instructions for every closure or type that they
//! are used with, which came to more code than the crate's own. These bring a few dozen.

mod lists;
mod map;
mod sort;

pub use lists::{CollectVec, PushAll};
pub use map::{Map, Set};
pub use sort::{sort, sort_by_key};

//! What a rejected input is told.

mod expected;
mod lexical;
mod message;
mod report;

pub use expected::Expected;
pub(crate) use message::{Detail, Symbol};
pub use report::Error;

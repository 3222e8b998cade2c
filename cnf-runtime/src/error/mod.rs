//! What a rejected input is told.

mod expected;
mod lexical;
mod message;
#[cfg(feature = "alloc")]
mod remedy;
mod report;

pub use expected::Expected;
pub(crate) use message::{Detail, Symbol};
#[cfg(feature = "alloc")]
pub use remedy::Edit;
#[cfg(feature = "alloc")]
pub(crate) use remedy::Remedy;
pub use report::Error;

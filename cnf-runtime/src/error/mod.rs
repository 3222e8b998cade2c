//! What a rejected input is told.

mod expected;
mod report;

pub use expected::Expected;
pub use report::Error;

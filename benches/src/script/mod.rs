//! A small language, with a parser by each contestant. All build the same typed tree.

mod ast;
mod generate;
#[cfg(feature = "slow-peers")]
mod with_lalrpop;
mod with_logos;
mod with_peg;
mod with_us;

pub use generate::program;
#[cfg(feature = "slow-peers")]
pub use with_lalrpop::parse as lalrpop;
pub use with_logos::Token;
pub use with_peg::script::unit as peg;
pub use with_us::{Contextual, Indented, Script};

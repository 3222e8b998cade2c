//! One reader for each notation. Most cut text into [`token::Token`]s, from which `assemble` builds
//! the rules.

mod abnf;
mod antlr;
mod assemble;
mod bnf;
mod ebnf;
mod imports;
mod iso;
mod nltk;
mod read;
mod scanner;
mod textbook;
mod token;

pub use imports::{Loaded, load};
pub use read::read;
pub(crate) use read::{any_tokens, core_rules};
use token::{Bracket, Dialect, Token};

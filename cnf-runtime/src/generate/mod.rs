//! `#[generate]`: sentences from a grammar.
//!
//! `shapes` lists sentences as strings of classes, and `sample` makes a random one. The rules that
//! they follow know nothing of precedence, nor of what a lexer does where two tokens meet. So each
//! result is parsed before it is handed out.

mod ambiguity;
mod sample;
mod sentence;
mod sentences;
mod shapes;

pub use ambiguity::find_ambiguity;
pub use sample::sample;
pub use sentence::{Sentence, Source};
pub use sentences::sentences;

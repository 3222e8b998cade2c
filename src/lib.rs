//! Any context-free grammar, checked and converted to Chomsky normal form while your crate
//! compiles, with a lexer, a fast CYK recognizer, and trees or typed values in your own rules.
//!
//! ```
//! cnf_grammar::cnf_grammar! {
//!     #[lexer]
//!     #[skip(Space)]
//!     grammar List {
//!         List: usize -> "[" (Name | inner:List) ** "," "]" => { 1 + inner.iter().flatten().sum::<usize>() };
//!         #[token]
//!         Name -> ('a'..='z')+;
//!         Space -> " ";
//!     }
//! }
//!
//! assert!(List::accepts("[a, [bc], []]"));
//! assert_eq!(List::recognize("[a b]").unwrap_err().offset(), 3);
//!
//! let tree = List::parse("[a, [bc]]")?;
//! assert!(tree.find_all(List::Name).map(|name| name.text()).eq(["a", "bc"]));
//! assert_eq!(List::value("[a, [bc], []]")?, 3);
//! # Ok::<(), cnf_grammar::Error<List>>(())
//! ```
//!
//! Begin with the [tutorial](manual::tutorial); the [`manual`] has the rest. [`cnf_grammar!`] turns
//! each grammar into an enum of its rules, as the [`sample`] shows, with these items:
//!
//! | item | gives |
//! | --- | --- |
//! | `accepts`, `accepts_const` | whether the input is a *sentence*: one that the start rule matches whole |
//! | `recognize` | the same within [`Limits`], or an [`Error`] with what was [`Expected`] |
//! | `recognizer`, `recognizer_in` | a streaming [`Recognizer`], on the heap or in a buffer |
//! | `parse`, `forest` | one `Tree`, or a `Forest` of all of them |
//! | `value` | what the actions make, if the start rule has a type |
//! | `parse_recovering`, `value_recovering` | the same for a repaired input, and every error |
//! | `tokens` | each [`Lexeme`] of the input, with `#[lexer]` |
//! | `sentences`, `sample`, `find_ambiguity` | inputs made from the grammar, with `#[generate]` |
//! | `CNF` | the normalized rules, a [`Cnf`] |
//!
//! A *symbol* is one unit of input: a character, a byte, a word or a token. Offsets count bytes in
//! text, and symbols otherwise.
//!
//! The crate is `no_std`. Its features are `std` (the default), `alloc`, which `accepts`,
//! `recognize`, `recognizer`, trees and values need, `unicode` and `compiler`.

#![no_std]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![forbid(unsafe_code)]

/// Grammars come from a block of rules, an earlier grammar, files, or a string.
///
/// ```
/// cnf_grammar::cnf_grammar! {
///     pub grammar Sum { Sum -> Sum "+" Digit | Digit; Digit -> '0'..='9'; }
///
///     #[start(Digit)]
///     grammar Digit from Sum;
///
///     #[start("hour")]
///     grammar Hour from "examples/grammars/crontab.abnf";
///
///     #[notation(textbook)]
///     grammar AnBn = "S → aSb | ε";
///
///     grammar Frame for [u8] { Frame -> b"\x02" [^ b'\x03']* b"\x03"; }
///     grammar Order for [&str] { Order -> ("tea" | "coffee") "please"?; }
///     grammar Pairs for [Option<u8>] { Pairs -> ([Some(_)] [None])*; }
/// }
/// ```
///
/// [`manual::syntax`] lists all that a rule can hold, and every attribute.
///
pub use cnf_macro::cnf_grammar;
#[cfg(feature = "alloc")]
pub use cnf_runtime::{
    Ambiguity, Children, Completions, Count, Descendants, Edit, Forest, Node, Tree, Trees,
};
pub use cnf_runtime::{
    Cnf, CnfRule, CnfRules, Error, ErrorKind, Expected, Grammar, Lexeme, Lexemes, Limits,
    Recognizer, Terminal, TerminalClass, kind,
};
#[cfg(feature = "std")]
pub use cnf_runtime::{ReadError, release_caches};

/// The grammar readers and the normalization passes, for use at run time.
///
/// [`manual::normal_forms`] has an example.
#[cfg(feature = "compiler")]
pub mod compiler {
    pub use cnf_compiler::{
        Cnf, Error, Grammar, Notation, Options, Pass, Rule, Source, Step, Symbol, Terminal,
        Triangle,
    };
}

#[doc(hidden)]
pub use cnf_runtime::internal as __private;

#[cfg(any(doc, doctest))]
pub mod manual;
#[cfg(all(any(doc, doctest), feature = "alloc"))]
pub mod sample;

//! x
#![no_std]
#![forbid(unsafe_code)]

pub use cnf_macro::cnf_grammar;
#[cfg(feature = "std")]
pub use cnf_runtime::ReadError;
#[cfg(feature = "alloc")]
pub use cnf_runtime::{Ambiguity, Children, Count, Descendants, Forest, Node, Tree, Trees};
pub use cnf_runtime::{
    Cnf, CnfRule, CnfRules, Error, ErrorKind, Expected, Grammar, Limits, Recognizer, Terminal,
    TerminalClass,
};

/// The grammar readers and the normalization passes, for use at run time.
#[cfg(feature = "compiler")]
pub mod compiler {
    pub use cnf_compiler::{
        Cnf, Error, Grammar, Notation, Options, Pass, Rule, Source, Step, Symbol, Terminal,
        Triangle,
    };
}

#[doc(hidden)]
pub use cnf_runtime::internal as __private;

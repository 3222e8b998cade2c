//! What [`cnf_grammar!`](crate::cnf_grammar) generates. This module exists only in the
//! documentation.
//!
//! ```
#![doc = include_str!("sample_grammar.rs")]
//! ```

use crate as cnf_grammar;

include!("sample_grammar.rs");

//! What people read: terminals, rules in the macro's own syntax, and a line with a caret.

mod cnf;
mod excerpt;
mod syntax;
mod terminal;

pub use cnf::{Cnf, CnfRule, CnfRules, CnfTables, TerminalClass};
pub use excerpt::Excerpt;
pub use syntax::{write_name, write_terminal};
pub use terminal::{Terminal, terminals_in};

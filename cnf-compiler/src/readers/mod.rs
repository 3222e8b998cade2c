//! One reader for each notation. A reader cuts text into [`Token`]s, and `assemble` builds the
//! rules from them.

mod abnf;
mod assemble;
mod bnf;
mod ebnf;
mod nltk;
mod scanner;
mod textbook;

pub(crate) use abnf::core_rules;

use crate::diagnostic::{Diagnostic, SourceId};
use crate::source::{Notation, Source};
use crate::syntax::{ExprKind, Origin, Syntax};
use cnf_runtime::internal::InputKind;
use scanner::Scanner;

#[derive(Clone, Debug)]
enum Token {
    Atom(ExprKind),
    /// The arrow, after a name.
    Define {
        extends: bool,
    },
    Or,
    Open(Bracket),
    Close(Bracket),
    /// A repetition written before its item.
    Prefix(u32, Option<u32>),
    Postfix(u32, Option<u32>),
    Minus,
    /// Ends a rule, in a notation where the next rule's head need not.
    End,
    /// The rules from here on are tokens.
    Terminals,
    Start(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Bracket {
    Group,
    Option,
    Repetition,
}

/// What `assemble` needs to know of a notation.
struct Dialect {
    /// A rule, for messages.
    example: &'static str,
    /// How to write the empty string, or `None` if an empty alternative does that.
    empty: Option<&'static str>,
}

/// Reads a source, reporting every fault. A faulty rule keeps its name, so that its uses are no
/// further errors.
pub fn read(
    source: &Source,
    id: SourceId,
    kind: InputKind,
    faults: &mut Vec<Diagnostic>,
) -> Syntax {
    let mut scanner = Scanner::new(&source.text, id, faults);
    let dialect = match source.notation {
        Notation::Abnf => abnf::scan(&mut scanner),
        Notation::Bnf => bnf::scan(&mut scanner),
        Notation::Ebnf => ebnf::scan(&mut scanner),
        Notation::Nltk => nltk::scan(&mut scanner),
        Notation::Textbook => textbook::scan(&mut scanner, kind),
    };
    let origin = if source.is_file { Origin::File } else { Origin::Literal };
    let tokens = scanner.finish();
    assemble::assemble(tokens, &dialect, origin(source.notation), faults)
}

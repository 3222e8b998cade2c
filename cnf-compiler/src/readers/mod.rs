//! One reader for each notation. A reader cuts text into [`Token`]s, and `assemble` builds the
//! rules from them.

mod abnf;
mod assemble;
mod bnf;
mod ebnf;
mod nltk;
mod scanner;
mod textbook;
mod token;

pub(crate) use abnf::core_rules;

use crate::base::{Diagnostic, SourceId};
use crate::source::{Notation, Origin, Source, Syntax};
use cnf_tables::InputKind;
use scanner::Scanner;
use token::{Bracket, Dialect, Token};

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

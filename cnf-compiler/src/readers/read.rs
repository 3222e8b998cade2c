//! Runs the reader of a source's notation.

use super::scanner::Scanner;
use super::{abnf, antlr, assemble, bnf, ebnf, nltk, textbook};
use crate::base::{Diagnostic, SourceId};
use crate::source::{Notation, Origin, Source, Syntax};
use cnf_tables::InputKind;

/// Reads a source, reporting every fault. A faulty rule keeps its name, so that its uses are no
/// further errors.
pub fn read(
    source: &Source,
    id: SourceId,
    kind: InputKind,
    faults: &mut Vec<Diagnostic>,
) -> Syntax {
    read_with(source, id, kind, false, faults)
}

/// `ignores_case` is for an ANTLR grammar that is imported by one that does.
pub(super) fn read_with(
    source: &Source,
    id: SourceId,
    kind: InputKind,
    ignores_case: bool,
    faults: &mut Vec<Diagnostic>,
) -> Syntax {
    let origin = if source.is_file {
        Origin::File(source.notation)
    } else {
        Origin::Literal(source.notation)
    };
    let mut scanner = Scanner::new(&source.text, id, faults);
    let dialect = match source.notation {
        Notation::Antlr => return antlr::read(&mut scanner, origin, ignores_case),
        Notation::Abnf => abnf::scan(&mut scanner),
        Notation::Bnf => bnf::scan(&mut scanner),
        Notation::Ebnf => ebnf::scan(&mut scanner),
        Notation::Nltk => nltk::scan(&mut scanner),
        Notation::Textbook => textbook::scan(&mut scanner, kind),
    };
    assemble::assemble(scanner.take_tokens(), &dialect, origin, faults)
}

fn built_in(text: &str, notation: Notation) -> Syntax {
    let mut source = Source::new("", text, notation);
    source.is_file = true;
    read(&source, SourceId::CORE, InputKind::Text, &mut Vec::new())
}

/// The rules that every ABNF grammar may use without defining them.
pub(crate) fn core_rules() -> Syntax {
    built_in(abnf::CORE_RULES, Notation::Abnf)
}

/// The start of an ANTLR lexer that has no parser.
pub(crate) fn any_tokens() -> Syntax {
    built_in("input : .* ;", Notation::Antlr)
}

//! Runs the reader of a source's notation.

use super::scanner::{Scanner, is_blank};
use super::{abnf, antlr, assemble, bnf, ebnf, iso, nltk, textbook};
use crate::base::{Diagnostic, Lint, Location, SourceId};
use crate::source::{ImporterOptions, Notation, Origin, Source, Syntax};
use cnf_tables::InputKind;
use std::borrow::Cow;
use std::ops::Range;

/// Reads a source, reporting every fault. A faulty rule keeps its name, so that its uses are no
/// further errors.
pub fn read(
    source: &Source,
    id: SourceId,
    kind: InputKind,
    faults: &mut Vec<Diagnostic>,
) -> Syntax {
    read_with(source, id, kind, None, faults)
}

/// `importer` is for an ANTLR grammar that another imports.
pub(super) fn read_with(
    source: &Source,
    id: SourceId,
    kind: InputKind,
    importer: Option<ImporterOptions>,
    faults: &mut Vec<Diagnostic>,
) -> Syntax {
    let first = faults.len();
    let (syntax, comments) = read_as(source, source.notation, id, kind, importer, faults);
    if let Some(error) =
        faults[first..].iter_mut().filter(|it| it.is_error()).min_by_key(|it| it.location)
    {
        let reads_well = |notation: &Notation| {
            let mut faults = Vec::new();
            let (syntax, _) = read_as(source, *notation, id, kind, None, &mut faults);
            !faults.iter().any(Diagnostic::is_error) && !syntax.definitions.is_empty()
        };
        // Nearly any text reads as a textbook's, but only a textbook has this arrow.
        let textbook = source.text.contains('→').then_some(Notation::Textbook);
        let others = [
            Notation::Ebnf,
            Notation::Bnf,
            Notation::Abnf,
            Notation::Antlr,
            Notation::Iso,
            Notation::Nltk,
        ];
        if let Some(other) =
            others.into_iter().chain(textbook).filter(|it| *it != source.notation).find(reads_well)
        {
            error.message += &format!(
                " (all of this reads in another notation: try `#[notation({})]`)",
                other.name()
            );
        }
    }
    faults.extend(doubt_encoding(source, id, &comments));
    syntax
}

/// Returns the offsets of the comments too.
fn read_as(
    source: &Source,
    notation: Notation,
    id: SourceId,
    kind: InputKind,
    importer: Option<ImporterOptions>,
    faults: &mut Vec<Diagnostic>,
) -> (Syntax, Vec<Range<usize>>) {
    let origin = if source.is_file { Origin::File(notation) } else { Origin::Literal(notation) };
    let breaks =
        if notation == Notation::Abnf { abnf::page_breaks(&source.text) } else { Vec::new() };
    let mut text = Cow::from(&source.text);
    for line in &breaks {
        text.to_mut().replace_range(line.clone(), &" ".repeat(line.len()));
    }

    let mut scanner = Scanner::new(&text, id, faults);
    let dialect = match notation {
        Notation::Antlr => {
            return (antlr::read(&mut scanner, origin, importer), scanner.comments);
        }
        Notation::Abnf => abnf::scan(&mut scanner),
        Notation::Bnf => bnf::scan(&mut scanner),
        Notation::Ebnf => ebnf::scan(&mut scanner),
        Notation::Iso => iso::scan(&mut scanner),
        Notation::Nltk => nltk::scan(&mut scanner),
        Notation::Textbook => textbook::scan(&mut scanner, kind),
    };
    let tokens = scanner.take_tokens();
    let mut comments = scanner.comments;
    comments.extend(breaks);
    comments.sort_by_key(|it| it.start);
    (assemble::assemble(tokens, &dialect, origin, faults), comments)
}

/// Bytes that are not UTF-8 were taken for Latin-1. In a comment that does no harm.
fn doubt_encoding(source: &Source, id: SourceId, comments: &[Range<usize>]) -> Option<Diagnostic> {
    let matters = |at: usize| {
        let comment = comments.get(comments.partition_point(|it| it.end <= at));
        !comment.is_some_and(|it| it.contains(&at)) && !source.text[at..].starts_with(is_blank)
    };
    let at = source.guessed.iter().copied().find(|&at| matters(at))?;
    let location = Location { source: id, offset: at as u32 };
    let mut wide =
        source.text.char_indices().filter(|(_, character)| !character.is_ascii()).map(|(at, _)| at);
    if wide.any(|at| source.guessed.binary_search(&at).is_err() && matters(at)) {
        let line = 1 + source.text[..at].matches('\n').count();
        return Some(Diagnostic::error(
            location,
            format!(
                "this file is partly UTF-8, but line {line} is in another encoding; save it as \
                 UTF-8"
            ),
        ));
    }
    let message = "this file is not UTF-8, so its encoding was guessed to be Latin-1; save it as \
        UTF-8";
    Some(Diagnostic::warning(Lint::Doubtful, location, message))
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

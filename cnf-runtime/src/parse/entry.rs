//! `parse` and `forest`: which engine runs, and which error is reported.

use super::forest::{Forest, Graph, preferred_log};
use super::log::Event;
use super::meter::{Meter, Refusal};
use super::search::{GaveUp, search};
use super::subject::Subject;
use super::tree::Tree;
use crate::error::{Detail, Error};
use crate::input::{Grammar, Input, Position};
use crate::limits::{Budget, ErrorKind, Limits, Stop};
use crate::verdict::recognize_from;
use alloc::vec::Vec;
use cnf_tables::ParseTables;

/// A grammar's `parse`. `input` and `erased` are the same input.
pub fn parse<'i, G: Grammar, I: ?Sized>(
    tables: &'static ParseTables<'static>,
    input: &'i I,
    erased: Input<'_>,
    limits: Limits,
) -> Result<Tree<'i, G, I>, Error<G>> {
    let subject = subject(tables, erased, limits)?;
    let mut log = log(tables, &subject, limits)?;
    subject.spans.apply(&mut log);
    Ok(Tree::new(tables, input, log))
}

/// A grammar's `forest`. `input` and `erased` are the same input.
pub fn forest<'i, G: Grammar, I: ?Sized>(
    tables: &'static ParseTables<'static>,
    input: &'i I,
    erased: Input<'_>,
    limits: Limits,
) -> Result<Forest<'i, G, I>, Error<G>> {
    // The recognizer rejects far more cheaply.
    recognize_from::<G>(tables.marker, erased, limits)?;
    let subject = subject(tables, erased, limits)?;
    let graph = Graph::build(&tables.program, subject.symbols(), Budget::new(limits))
        .map_err(|stop| refusal(stop, &subject, limits))?;
    Ok(Forest::new(
        graph,
        tables,
        subject.spans,
        input,
        Position::START.after(erased, erased.length()),
    ))
}

pub(super) fn subject<'a, G: Grammar>(
    tables: &ParseTables<'_>,
    input: Input<'a>,
    limits: Limits,
) -> Result<Subject<'a>, Error<G>> {
    Subject::new(G::__tables(), tables.marker, input, limits).map_err(|Stop { at, kind }| {
        // An error of the rules may come before text that is no token.
        let first = (kind == ErrorKind::UnexpectedSymbol)
            .then(|| recognize_from(tables.marker, input, limits).err())
            .flatten();
        first.unwrap_or_else(|| Error::new(kind, Position::START.after(input, at), limits))
    })
}

/// The log of the preferred tree, with the offsets of symbols.
pub(super) fn log<G: Grammar>(
    tables: &ParseTables<'static>,
    subject: &Subject<'_>,
    limits: Limits,
) -> Result<Vec<Event>, Error<G>> {
    let mut verdict = None;
    let mut is_sentence = || {
        verdict
            .get_or_insert_with(|| recognize_from::<G>(tables.marker, subject.input, limits))
            .is_ok()
    };
    let log = find(tables, subject.symbols(), &mut Budget::new(limits), &mut is_sentence);
    log.map_err(|stop| {
        verdict.and_then(Result::err).unwrap_or_else(|| refusal(stop, subject, limits))
    })
}

/// Searches, and failing that builds the forest of what `is_sentence`.
pub(crate) fn find(
    tables: &ParseTables<'static>,
    symbols: Input<'_>,
    budget: &mut Budget,
    is_sentence: &mut dyn FnMut() -> bool,
) -> Result<Vec<Event>, Refusal> {
    // Whatever made the search give up, the forest of the whole input gives the verdict or the
    // limit.
    if let Ok(found) = search(tables, symbols, budget, is_sentence) {
        return Ok(found.log);
    }
    if !is_sentence() {
        return Err(Meter::with(*budget).refusal(Stop { at: 0, kind: ErrorKind::UnexpectedSymbol }));
    }
    let graph = Graph::build(&tables.program, symbols, *budget)?;
    *budget = graph.budget_left();
    preferred_log(&graph).map_err(|kind| graph.refusal(Stop { at: symbols.length(), kind }))
}

/// For tests: how many calls the search leaves to the forest, or why it gives up the whole input.
pub fn delegated_calls<G: Grammar>(
    tables: &ParseTables<'static>,
    input: Input<'_>,
    limits: Limits,
) -> Result<usize, GaveUp> {
    let subject = subject::<G>(tables, input, limits).map_err(|_| GaveUp::NoTree)?;
    let found = search(tables, subject.symbols(), &mut Budget::new(limits), &mut || true)?;
    Ok(found.delegated)
}

/// Why a sentence has no tree.
pub(super) fn refusal<G: Grammar>(
    refusal: Refusal,
    subject: &Subject<'_>,
    limits: Limits,
) -> Error<G> {
    let Stop { at, kind } = refusal.stop;
    let kind = if kind == ErrorKind::UnexpectedSymbol { ErrorKind::Precedence } else { kind };
    let span = subject.span_at(at);
    Error::new(kind, Position::START.after(subject.input, span.start), limits)
        .with_found(span.len(), Detail::None)
        .with_tree_limit(refusal.bytes_allowed)
}

//! `parse` and `forest`: which engine runs, and which error is reported.

use crate::error::Error;
use crate::input::{Grammar, Input, Position};
use crate::limits::{ErrorKind, Limits, Stop};
use crate::parse::forest::{Forest, Graph};
use crate::parse::tree::{Tree, descend};
use crate::verdict::recognize;
use cnf_tables::Program;

/// A grammar's `parse`. `input` and `erased` are the same input.
pub fn parse<'i, G: Grammar, I: ?Sized>(
    program: &'static Program<'static>,
    input: &'i I,
    erased: Input<'_>,
    limits: Limits,
) -> Result<Tree<'i, G, I>, Error<G>> {
    match descend(program, erased, limits) {
        Some(nodes) => Ok(Tree::new(program, input, nodes)),
        None => forest(program, input, erased, limits)?.first_tree(),
    }
}

/// A grammar's `forest`. `input` and `erased` are the same input.
pub fn forest<'i, G: Grammar, I: ?Sized>(
    program: &'static Program<'static>,
    input: &'i I,
    erased: Input<'_>,
    limits: Limits,
) -> Result<Forest<'i, G, I>, Error<G>> {
    // The recognizer rejects far more cheaply, unless precedence spares the forest an ambiguity
    // that the recognizer has to work through.
    if !program.has_precedence {
        recognize::<G>(erased, limits)?;
    }
    let stop = match Graph::build(program, erased, limits) {
        Ok(graph) => {
            return Ok(Forest::new(graph, input, Position::START.after(erased, erased.length())));
        }
        Err(stop) => stop,
    };
    let Stop { at, mut kind } = stop;
    if kind == ErrorKind::UnexpectedSymbol {
        recognize::<G>(erased, limits)?;
        kind = ErrorKind::Precedence;
    }
    Err(Error::new(kind, Position::START.after(erased, at), limits))
}

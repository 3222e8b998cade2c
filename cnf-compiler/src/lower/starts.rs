//! Lets one recognizer serve several starts.
//!
//! Each further start gets a **marker**, a symbol that no input holds, which stands before its
//! sentences. To turn to that start, the recognizer is given the marker first.

use crate::base::{SymbolSet, TooLarge};
use crate::grammar::{Atom, Grammar, Id};

/// The markers follow `last_symbol`.
pub(crate) fn add_starts(
    grammar: &mut Grammar,
    further: &[Id],
    last_symbol: u32,
) -> Result<Vec<SymbolSet>, TooLarge> {
    if further.is_empty() {
        return Ok(Vec::new());
    }
    let markers: Vec<_> = (last_symbol + 1..).take(further.len()).map(SymbolSet::single).collect();
    let mut bodies = vec![vec![Atom::Nonterminal(grammar.start)]];
    for (&start, marker) in further.iter().zip(&markers) {
        bodies.push(vec![
            Atom::Terminal(grammar.terminals.intern(marker.clone())),
            Atom::Nonterminal(start),
        ]);
    }
    grammar.start = grammar.add_helper(grammar.owner(grammar.start))?;
    grammar.bodies[grammar.start.index()] = bodies;
    Ok(markers)
}

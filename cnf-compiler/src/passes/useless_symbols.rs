//! Removes the unproductive nonterminals, and then those that the start no longer reaches.

use super::Notes;
use crate::grammar::{Atom, Grammar};

pub(super) fn run(grammar: &mut Grammar, notes: &mut Notes) {
    let productive = grammar.productive();
    if notes.wanted {
        // A nonterminal that an earlier pass removed is neither productive nor worth naming.
        let heads = grammar.ids().filter(|&id| !grammar.bodies(id).is_empty());
        let present = grammar.uses().reachable(heads.map(|id| id.0));
        notes.add_names("productive", grammar, &|index| productive[index]);
        notes.add_names("unproductive", grammar, &|index| present[index] && !productive[index]);
    }
    let is_dead = |atom: &Atom| matches!(atom, Atom::Nonterminal(id) if !productive[id.index()]);
    for bodies in &mut grammar.bodies {
        bodies.retain(|body| !body.iter().any(is_dead));
    }

    let reachable = grammar.uses().reachable([grammar.start.0]);
    notes.add_names("reachable", grammar, &|index| reachable[index]);
    notes.add_names("unreachable", grammar, &|index| productive[index] && !reachable[index]);
    for (bodies, _) in grammar.bodies.iter_mut().zip(reachable).filter(|(_, reached)| !reached) {
        bodies.clear();
    }
}

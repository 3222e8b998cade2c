//! Gives `$` its meaning: the empty string, with no symbol after it.

use crate::base::TooLarge;
use crate::grammar::{Atom, Grammar, Id, Size};

/// Each nonterminal that can use `$` gets a twin that does, and after which nothing is consumed.
/// The originals lose that ability, and the new start is the old one or its twin.
pub(crate) fn confine_to_end(grammar: &mut Grammar, end: Id) -> Result<(), TooLarge> {
    let nullable = grammar.nullable();
    let mut used_by = crate::base::Graph::new(nullable.len());
    let uses = grammar.uses();
    for id in grammar.ids() {
        for &used in uses.successors(id.0) {
            used_by.add(used, id.0);
        }
    }
    let mut twins = Vec::new();
    for (id, uses_end) in grammar.ids().zip(used_by.reachable([end.0])) {
        twins.push(if uses_end { Some(grammar.add_helper(grammar.owner(id))?) } else { None });
    }

    let mut size = Size::default();
    for (id, twin) in grammar.ids().zip(&twins) {
        let Some(twin) = twin else { continue };
        let mut bodies = Vec::from_iter((id == end).then(Vec::new));
        for body in grammar.bodies(id) {
            for (place, atom) in body.iter().enumerate().rev() {
                let Some(last) = atom.nonterminal() else { break };
                if let Some(ending) = twins[last.index()] {
                    size.add(place + 2, grammar.owner(id))?;
                    bodies.push([&body[..place], &[Atom::Nonterminal(ending)]].concat());
                }
                if !nullable[last.index()] {
                    break;
                }
            }
        }
        grammar.bodies[twin.index()] = bodies;
    }
    grammar.bodies[end.index()].clear();

    let starts = [Some(grammar.start), twins[grammar.start.index()]];
    grammar.start = grammar.add_helper(grammar.owner(grammar.start))?;
    let bodies = starts.into_iter().flatten().map(|start| vec![Atom::Nonterminal(start)]);
    grammar.bodies[grammar.start.index()] = bodies.collect::<Vec<_>>();
    Ok(())
}

//! Removes the ε-rules. Each rule is written with and without each of its nullable symbols.
//!
//! With `B → b | ε`, the rule `A → a B B` becomes `A → a B B | a B | a`. A rule with `k` nullable
//! symbols has up to 2ᵏ variants, so this is linear only once long rules have been split.

use super::{Notes, fresh_start};
use crate::base::{Growth, TooLarge};
use crate::grammar::{Atom, Body, Grammar, Size, remove_repeats};

pub(super) fn run(grammar: &mut Grammar, notes: &mut Notes) -> Result<(), TooLarge> {
    let mut nullable = grammar.nullable();
    let keeps_empty = nullable[grammar.start.index()];
    if keeps_empty {
        fresh_start::run(grammar)?;
        nullable.resize(grammar.bodies.len(), true);
    }
    notes.add_names("nullable", grammar, &|index| nullable[index]);
    let is_nullable = |atom: &Atom| matches!(atom, Atom::Nonterminal(id) if nullable[id.index()]);

    let mut size = Size::new(Growth::OptionalParts);
    for head in grammar.ids() {
        let owner = grammar.owner(head);
        let mut bodies = Vec::new();
        for body in std::mem::take(&mut grammar.bodies[head.index()]) {
            size.add(1 + body.len(), owner)?;
            if !body.iter().any(is_nullable) {
                bodies.push(body);
                continue;
            }
            let mut variants: Vec<Body> = vec![Vec::new()];
            for atom in &body {
                let without = if is_nullable(atom) { variants.clone() } else { Vec::new() };
                for variant in &mut variants {
                    variant.push(*atom);
                }
                size.add(variants.len() - 1 + without.iter().map(Vec::len).sum::<usize>(), owner)?;
                if !without.is_empty() {
                    variants.extend(without);
                    remove_repeats(&mut variants);
                }
            }
            bodies.extend(variants);
        }
        bodies.retain(|body| !body.is_empty() && body[..] != [Atom::Nonterminal(head)]);
        remove_repeats(&mut bodies);
        grammar.bodies[head.index()] = bodies;
    }
    if keeps_empty {
        grammar.bodies[grammar.start.index()].push(Vec::new());
    }
    Ok(())
}

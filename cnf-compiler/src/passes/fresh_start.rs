//! `S0 → S`, if `S` stands on a right side.

use crate::base::TooLarge;
use crate::grammar::{Atom, Grammar};

pub(super) fn run(grammar: &mut Grammar) -> Result<(), TooLarge> {
    if grammar.start_is_on_a_right_side() {
        let old = grammar.start;
        grammar.start =
            grammar.add_named(&format!("{}0", grammar.name(old)), grammar.owner(old))?;
        grammar.bodies[grammar.start.index()] = vec![vec![Atom::Nonterminal(old)]];
    }
    Ok(())
}

//! `A → B C D` becomes `A → A_1 D` and `A_1 → B C`.
//!
//! Splitting to the left lets rules with one prefix share it, and lets the chart carry a rule's
//! origin forward without a column for each of its symbols.

use crate::base::TooLarge;
use crate::grammar::{Atom, Grammar};
use rustc_hash::FxHashMap;

pub(super) fn run(grammar: &mut Grammar) -> Result<(), TooLarge> {
    let mut prefixes: FxHashMap<[Atom; 2], Atom> = FxHashMap::default();
    for head in grammar.ids() {
        let mut bodies = std::mem::take(&mut grammar.bodies[head.index()]);
        for body in bodies.iter_mut().filter(|body| body.len() > 2) {
            let mut prefix = body[0];
            let last = body[body.len() - 1];
            for &next in &body[1..body.len() - 1] {
                let pair = [prefix, next];
                prefix = match prefixes.get(&pair) {
                    Some(&known) => known,
                    None => {
                        let id = grammar.add_helper(grammar.owner(head))?;
                        grammar.bodies[id.index()] = vec![pair.to_vec()];
                        *prefixes.entry(pair).or_insert(Atom::Nonterminal(id))
                    }
                };
            }
            *body = vec![prefix, last];
        }
        grammar.bodies[head.index()] = bodies;
    }
    Ok(())
}

//! Merges the nonterminals that have the same alternatives. Removing unit rules makes many such.
//!
//! With `A → x C`, `B → x D`, `C → c` and `D → c`, first `C` and `D` become one, and then `A` and
//! `B` do. Each nonterminal's alternatives are looked up in a hash table, and after a merge only
//! its users are looked at again.

use super::Notes;
use crate::grammar::{Atom, Body, Grammar, Id, join_terminals, remove_repeats};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// In a signature, the nonterminal whose signature it is.
const ITSELF: u32 = u32::MAX - 1;
const END_OF_BODY: u32 = u32::MAX;

pub(super) fn run(grammar: &mut Grammar, notes: &mut Notes) {
    for bodies in &mut grammar.bodies {
        join_terminals(bodies, &mut grammar.terminals, 1);
    }
    let uses = grammar.uses();
    let mut users = vec![Vec::new(); grammar.bodies.len()];
    for id in grammar.ids() {
        for &used in uses.successors(id.0) {
            users[used as usize].push(id);
        }
    }

    let mut classes = Classes(grammar.ids().collect::<Vec<_>>());
    let mut by_signature: FxHashMap<Vec<u32>, Id> = FxHashMap::default();
    // Callees first, so that most nonterminals are looked at once.
    let mut queue: VecDeque<Id> = uses.components().order.into_iter().map(Id).collect();
    let mut is_queued = vec![true; queue.len()];
    while let Some(id) = queue.pop_front() {
        is_queued[id.index()] = false;
        if classes.find(id) != id || id == grammar.start || grammar.bodies(id).is_empty() {
            continue;
        }
        // As written, `A → A x` equals `B → A x`; with itself masked, it equals `B → B x`.
        for signature in classes.signatures(id, grammar.bodies(id)) {
            let twin = classes.find(*by_signature.entry(signature).or_insert(id));
            if twin == classes.find(id) {
                continue;
            }
            let kept = twin.min(classes.find(id));
            let merged = twin.max(classes.find(id));
            classes.0[merged.index()] = kept;
            let mut moved = std::mem::take(&mut users[merged.index()]);
            for &user in moved.iter().chain([&kept]) {
                if !std::mem::replace(&mut is_queued[user.index()], true) {
                    queue.push_back(user);
                }
            }
            users[kept.index()].append(&mut moved);
        }
    }

    let kept: Vec<_> = grammar.ids().map(|id| classes.find(id)).collect();
    if notes.wanted {
        let merged = grammar.ids().filter(|id| kept[id.index()] != *id);
        let equation = |id| format!("{} = {}", grammar.name(id), grammar.name(kept[id.index()]));
        notes.add("merged", merged.map(equation).collect::<Vec<_>>());
    }
    for (index, bodies) in grammar.bodies.iter_mut().enumerate() {
        if kept[index].index() != index {
            bodies.clear();
        }
        let mut renamed = false;
        for atom in bodies.iter_mut().flatten() {
            if let Atom::Nonterminal(id) = atom {
                renamed |= std::mem::replace(id, kept[id.index()]) != *id;
            }
        }
        if renamed {
            remove_repeats(bodies);
        }
    }
}

/// Union-find. A class is named by its lowest id, so a rule as written outlives an invented one.
struct Classes(Vec<Id>);

impl Classes {
    fn find(&mut self, mut id: Id) -> Id {
        while self.0[id.index()] != id {
            let grandparent = self.0[self.0[id.index()].index()];
            self.0[id.index()] = grandparent;
            id = grandparent;
        }
        id
    }

    /// The alternatives as a set, in numbers; and if they mention `id`, again with that masked.
    fn signatures(&mut self, id: Id, bodies: &[Body]) -> Vec<Vec<u32>> {
        let mut number = |atom: &Atom| match *atom {
            Atom::Nonterminal(used) => 2 * self.find(used).0,
            Atom::Terminal(terminal) => 2 * terminal.0 + 1,
        };
        let mut rows: Vec<_> =
            bodies.iter().map(|body| body.iter().map(&mut number).collect::<Vec<_>>()).collect();
        let mut signatures = vec![flatten(&mut rows)];
        if signatures[0].contains(&(2 * id.0)) {
            for it in rows.iter_mut().flatten().filter(|it| **it == 2 * id.0) {
                *it = ITSELF;
            }
            signatures.push(flatten(&mut rows));
        }
        signatures
    }
}

fn flatten(rows: &mut Vec<Vec<u32>>) -> Vec<u32> {
    rows.sort_unstable();
    rows.dedup();
    rows.join(&END_OF_BODY)
}

//! Removes the unit rules. `A → B` is replaced by a copy of each of `B`'s other rules.
//!
//! With `A → B | a`, `B → C` and `C → c d`, the rules of `A` become `a | c d`. A chain of `n` unit
//! rules can so make `n²` rules, which is why both the size and the time have a limit.

use super::Notes;
use crate::base::{Components, Graph, Growth, RuleId, TooLarge};
use crate::grammar::{Atom, Body, Grammar, Id, Size};
use rustc_hash::FxHashMap;

/// Rules looked at, for each symbol of the size limit. Most are looked at once.
const VISITS_PER_SYMBOL: usize = 16;

pub(super) fn run(grammar: &mut Grammar, notes: &mut Notes) -> Result<(), TooLarge> {
    let units = unit_graph(grammar);
    let components = units.components();
    if notes.wanted {
        notes.add("unit pairs", unit_pairs(grammar, &units)?);
    } else {
        join_cycles(grammar, &components);
    }
    let rules = Rules::new(grammar);

    let count = grammar.bodies.len();
    let mut gathered: Vec<Option<Vec<u32>>> = vec![None; count];
    let mut visited_by = vec![u32::MAX; count];
    let mut taken_by = vec![u32::MAX; rules.distinct.len()];
    let mut size = Size::new(Growth::UnitRules);
    // Callees first, so that a search can stop at one that is done. A nonterminal that only unit
    // rules lead to is about to be unreachable: filling those in would make a chain quadratic.
    for head in components.order {
        if !rules.stays_in_use[head as usize] && !notes.wanted {
            continue;
        }
        let mut bodies = Vec::new();
        let mut pending = vec![head];
        let mut visits = 0;
        while let Some(next) = pending.pop() {
            visits += 1;
            if std::mem::replace(&mut visited_by[next as usize], head) == head {
                continue;
            }
            let done = gathered[next as usize].as_ref();
            if done.is_none() {
                pending.extend(units.successors(next).iter().rev().copied());
            }
            for &body in done.unwrap_or(&rules.own[next as usize]) {
                visits += 1;
                if std::mem::replace(&mut taken_by[body as usize], head) != head {
                    size.add(1 + rules.distinct[body as usize].len(), rules.owners[body as usize])?;
                    bodies.push(body);
                }
            }
        }
        // Looking at rules that are there already counts too, so that the time is bounded.
        size.add(
            (visits / VISITS_PER_SYMBOL).saturating_sub(bodies.len()),
            grammar.owner(Id(head)),
        )?;
        gathered[head as usize] = Some(bodies);
    }
    let copy = |body: u32| Body::clone(rules.distinct[body as usize]);
    grammar.bodies = gathered
        .into_iter()
        .map(|it| it.unwrap_or_default().into_iter().map(copy).collect::<Vec<_>>())
        .collect::<Vec<_>>();
    Ok(())
}

fn unit_graph(grammar: &Grammar) -> Graph {
    let mut units = Graph::new(grammar.bodies.len());
    for head in grammar.ids() {
        for body in grammar.bodies(head) {
            if let [Atom::Nonterminal(target)] = body[..] {
                units.add(head.0, target.0);
            }
        }
    }
    units
}

/// Nonterminals on one cycle of unit rules derive the same strings. Using just the first of them
/// spares each of the others a copy of all their rules.
fn join_cycles(grammar: &mut Grammar, cycles: &Components) {
    let mut first: Vec<_> = grammar.ids().collect();
    for members in cycles.groups() {
        let lowest = members.iter().copied().min().unwrap_or_default();
        for &member in members {
            first[member as usize] = Id(lowest);
        }
    }
    for atom in grammar.bodies.iter_mut().flatten().filter(|body| body.len() > 1).flatten() {
        if let Atom::Nonterminal(id) = atom {
            *id = first[id.index()];
        }
    }
}

struct Rules<'g> {
    /// The right sides that are no unit, each once.
    distinct: Vec<&'g Body>,
    /// For each of those, the first rule as written that has it.
    owners: Vec<RuleId>,
    /// Each nonterminal's own, as indices of `distinct`.
    own: Vec<Vec<u32>>,
    stays_in_use: Vec<bool>,
}

impl<'g> Rules<'g> {
    fn new(grammar: &'g Grammar) -> Self {
        let count = grammar.bodies.len();
        let mut rules = Self {
            distinct: Vec::new(),
            owners: Vec::new(),
            own: vec![Vec::new(); count],
            stays_in_use: vec![false; count],
        };
        rules.stays_in_use[grammar.start.index()] = true;
        let mut indices = FxHashMap::default();
        for head in grammar.ids() {
            for body in grammar.bodies(head) {
                if let [Atom::Nonterminal(_)] = body[..] {
                    continue;
                }
                for used in body.iter().filter_map(|atom| atom.nonterminal()) {
                    rules.stays_in_use[used.index()] = true;
                }
                rules.own[head.index()].push(*indices.entry(body).or_insert_with(|| {
                    rules.distinct.push(body);
                    rules.owners.push(grammar.owner(head));
                    rules.distinct.len() as u32 - 1
                }));
            }
        }
        rules
    }
}

/// Each `(A, B)` where unit rules lead from `A` to another nonterminal `B`.
fn unit_pairs(grammar: &Grammar, units: &Graph) -> Result<Vec<String>, TooLarge> {
    let mut pairs = Vec::new();
    let mut size = Size::new(Growth::UnitRules);
    let mut visited_by = vec![u32::MAX; grammar.bodies.len()];
    for from in grammar.ids() {
        visited_by[from.index()] = from.0;
        let mut pending = vec![from.0];
        while let Some(node) = pending.pop() {
            size.add(2 + units.successors(node).len(), grammar.owner(from))?;
            for &to in units.successors(node) {
                if std::mem::replace(&mut visited_by[to as usize], from.0) != from.0 {
                    pairs.push(format!("({}, {})", grammar.name(from), grammar.name(Id(to))));
                    pending.push(to);
                }
            }
        }
    }
    Ok(pairs)
}

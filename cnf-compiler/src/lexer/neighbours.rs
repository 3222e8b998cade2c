//! Finds which kinds of token can follow which, from the FIRST and FOLLOW sets of the normal form.
//!
//! A steered lexer uses that as a filter: if no `Regex` can ever follow a `Name`, it need not ask
//! the recognizer there. It gives up if the sets would take too long to find.

use super::Lexer;
use crate::base::{BitSet, Graph};
use crate::grammar::Cnf;

pub(crate) struct Neighbours {
    /// For each kind: the kinds that can follow it, and whether it can end a sentence.
    pub(crate) followers: Vec<BitSet>,
    pub(crate) can_end: Vec<bool>,
    /// The kinds that can begin a sentence.
    pub(crate) first: BitSet,
}

impl Neighbours {
    /// Returns `None` if that would take too long.
    pub(crate) fn of(cnf: &Cnf, lexer: &Lexer) -> Option<Self> {
        let grammar = cnf.grammar();
        let kind_count =
            lexer.steering.as_ref().map_or(lexer.rules.len() as u32, |it| it.kind_count());
        let symbol_count = grammar.vocabulary.entries.len() as u32;
        let end = kind_count;
        // The nonterminals that can be a marker, after which a further start begins.
        let mut marked = Vec::new();
        let mut kinds = vec![BitSet::default(); grammar.bodies.len()];
        // The nodes: each nonterminal's first kinds, and then its followers.
        let follow = grammar.bodies.len() as u32;
        let mut includes = Graph::new(2 * grammar.bodies.len());
        for head in cnf.heads() {
            for (left, right) in cnf.pairs(head) {
                includes.add(head.0, left.0);
                includes.add(follow + left.0, right.0);
                includes.add(follow + right.0, follow + head.0);
            }
            let symbols = cnf.terminals(head).flat_map(|it| grammar.terminals.get(it).members());
            if cnf
                .terminals(head)
                .any(|it| grammar.terminals.get(it).members().any(|it| it >= symbol_count))
            {
                marked.push(head);
            }
            kinds[head.index()] =
                BitSet::of(symbols.filter(|&it| it < symbol_count).map(|it| it % kind_count));
        }
        let own = |node: u32| match kinds.get(node as usize) {
            Some(set) => Some(set.clone()),
            None => (node == follow + grammar.start.0).then(|| BitSet::single(end)),
        };
        let sets = includes.gather(&own).ok()?;

        let mut followers = vec![BitSet::default(); kind_count as usize];
        for head in cnf.heads() {
            for kind in kinds[head.index()].members() {
                followers[kind as usize].add_all(&sets[(follow + head.0) as usize]);
            }
        }
        let can_end = followers.iter().map(|it| it.contains(end)).collect();
        let mut first = BitSet::clone(&sets[grammar.start.index()]);
        for head in marked {
            first.add_all(&sets[(follow + head.0) as usize]);
        }
        Some(Self { followers, can_end, first })
    }
}

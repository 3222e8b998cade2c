//! Makes the copies of the rules, starting from the sentences.

use super::binary::{Binary, Form, NodeId};
use super::regions::{Block, Region, Regions};
use crate::base::{BitSet, Growth, Limit, RuleId, TooLarge};
use crate::check::Ahead;
use crate::grammar::{Atom, Body, Grammar, Id, Size};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The matches of a node that are not empty, begin in `first`, and are followed by a symbol that
/// says yes to just these of the node's `last_questions`.
#[derive(Clone, PartialEq, Eq, Hash)]
struct NodeCopy {
    node: NodeId,
    first: Region,
    answers: BitSet,
}

pub(super) struct Copier<'g> {
    grammar: &'g mut Grammar,
    binary: Binary,
    regions: Regions,
    ids: FxHashMap<NodeCopy, Id>,
    /// In the order in which they were asked for.
    copies: Vec<(NodeCopy, Id)>,
    /// For each nonterminal with tests, whether its first copy has taken its place and its name.
    is_replaced: Vec<bool>,
    /// For the two parts of a form, the beginnings of the right one that the left one tells apart.
    blocks: FxHashMap<(NodeId, NodeId), Rc<[Block]>>,
    size: Size,
}

impl<'g> Copier<'g> {
    pub(super) fn new(
        grammar: &'g mut Grammar,
        tests: &[(Id, Ahead)],
        regions: Regions,
    ) -> Result<Self, TooLarge> {
        let too_large = TooLarge { limit: Limit::TableBytes, rule: grammar.owner(grammar.start) };
        let binary = Binary::of(grammar, tests, &regions).ok_or(too_large)?;
        for id in grammar.ids().filter(|&id| binary.node(NodeId::of(id)).has_tests) {
            grammar.bodies[id.index()].clear();
        }
        Ok(Self {
            is_replaced: vec![false; grammar.bodies.len()],
            grammar,
            binary,
            regions,
            ids: FxHashMap::default(),
            copies: Vec::new(),
            blocks: FxHashMap::default(),
            size: Size::new(Growth::Lookaheads),
        })
    }

    /// A new nonterminal for the matches of a start that the end of the input can follow. The end
    /// says no to every question.
    pub(super) fn sentence(&mut self, start: Id) -> Result<Id, TooLarge> {
        let node = NodeId::of(start);
        let end = BitSet::default();
        let mut bodies = Vec::from_iter(self.body(node, &self.anywhere(node), &end)?);
        if self.binary.is_empty_before(node, &end) {
            bodies.push(Vec::new());
        }
        let sentence = self.grammar.add_helper(self.grammar.owner(start))?;
        self.grammar.bodies[sentence.index()] = bodies;
        Ok(sentence)
    }

    /// Writes all the copies that the sentences lead to. Those of a labelled rule get its label.
    pub(super) fn finish(mut self, labelled: &mut Vec<(Id, RuleId)>) -> Result<Regions, TooLarge> {
        let labels: FxHashMap<_, _> = labelled.iter().copied().collect();
        let mut done = 0;
        while let Some((copy, id)) = self.copies.get(done).cloned() {
            let node = self.binary.node(copy.node);
            if let Some(Atom::Nonterminal(original)) = node.atom
                && original != id
            {
                labelled.extend(labels.get(&original).map(|&rule| (id, rule)));
            }
            let owner = node.owner;
            let mut bodies = Vec::new();
            for form in node.forms.clone() {
                match form {
                    Form::Empty | Form::Test(..) => {}
                    Form::One(only) => {
                        bodies.extend(self.body(only, &copy.first, &copy.answers)?)
                    }
                    Form::Two(left, right) => self.add_pairs(&copy, left, right, &mut bodies)?,
                }
            }
            self.size.add(1 + bodies.iter().map(|it| 1 + it.len()).sum::<usize>(), owner)?;
            self.grammar.bodies[id.index()] = bodies;
            done += 1;
        }
        Ok(self.regions)
    }

    fn add_pairs(
        &mut self,
        copy: &NodeCopy,
        left: NodeId,
        right: NodeId,
        bodies: &mut Vec<Body>,
    ) -> Result<(), TooLarge> {
        let NodeCopy { first, answers, .. } = copy;
        if self.regions.within(first, &self.binary.node(left).first).is_some() {
            for block in self.blocks_between(left, right)?.iter() {
                let head = self.body(left, first, &block.answers)?;
                let tail = self.body(right, &block.region, answers)?;
                bodies.extend(head.zip(tail).map(|(head, tail)| [head, tail].concat()));
            }
            if self.binary.is_empty_before(right, answers) {
                bodies.extend(self.body(left, first, answers)?);
            }
        }
        if self.binary.node(left).is_nullable
            && let Some(region) = self.regions.within(first, &self.binary.node(right).first)
        {
            for block in self.split(region, left, &self.binary.node(left).empty_questions)? {
                if self.binary.is_empty_before(left, &block.answers) {
                    bodies.extend(self.body(right, &block.region, answers)?);
                }
            }
        }
        Ok(())
    }

    fn blocks_between(&mut self, left: NodeId, right: NodeId) -> Result<Rc<[Block]>, TooLarge> {
        if let Some(known) = self.blocks.get(&(left, right)) {
            return Ok(Rc::clone(known));
        }
        let mut blocks = Vec::new();
        if !self.binary.node(right).first.is_empty() {
            blocks =
                self.split(self.anywhere(right), left, &self.binary.node(left).last_questions)?;
        }
        Ok(Rc::clone(self.blocks.entry((left, right)).or_insert(blocks.into())))
    }

    fn split(
        &self,
        region: Region,
        asker: NodeId,
        questions: &BitSet,
    ) -> Result<Vec<Block>, TooLarge> {
        let too_large = TooLarge { limit: Limit::Patterns, rule: self.binary.node(asker).owner };
        self.regions.blocks(region, questions).ok_or(too_large)
    }

    /// The region that lets a node begin with whatever it can.
    fn anywhere(&self, node: NodeId) -> Region {
        Region::of(BitSet::clone(&self.binary.node(node).first))
    }

    /// The atoms that stand for a copy, unless the node cannot begin in that region.
    fn body(
        &mut self,
        id: NodeId,
        first: &Region,
        answers: &BitSet,
    ) -> Result<Option<Body>, TooLarge> {
        let node = self.binary.node(id);
        let Some(first) = self.regions.within(first, &node.first) else { return Ok(None) };
        if !node.has_tests && !node.is_nullable && first.is(&node.first) {
            return Ok(Some(self.binary.atoms(id)));
        }
        if let Some(Atom::Terminal(terminal)) = node.atom {
            return Ok(Some(vec![Atom::Terminal(self.regions.restrict(
                terminal,
                &first,
                self.grammar,
            ))]));
        }
        let copy =
            NodeCopy { node: id, first, answers: answers.intersection(&node.last_questions) };
        if let Some(&known) = self.ids.get(&copy) {
            return Ok(Some(vec![Atom::Nonterminal(known)]));
        }
        let new = match node.atom {
            Some(Atom::Nonterminal(own)) if node.has_tests && !self.is_replaced[own.index()] => {
                self.is_replaced[own.index()] = true;
                own
            }
            _ => self
                .grammar
                .add_helper(node.owner)
                .map_err(|_| self.size.past(Limit::Nonterminals))?,
        };
        self.ids.insert(copy.clone(), new);
        self.copies.push((copy, new));
        Ok(Some(vec![Atom::Nonterminal(new)]))
    }
}

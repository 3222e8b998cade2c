//! The rules with at most two parts each, and what lookaheads can do to each part.
//!
//! `A → B C D` is read as `A → [B C] D`, where the **prefix** `[B C]` is a node of its own. That is
//! how normalization splits long rules too, so the copies lose none of its sharing.

use super::regions::{QuestionId, Regions};
use crate::base::{BitSet, Clauses, Graph, RuleId, TerminalId};
use crate::check::Ahead;
use crate::grammar::{Atom, Body, Grammar, Id};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The nonterminals come first, then the terminals, and then the prefixes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct NodeId(u32);

impl NodeId {
    pub(super) fn of(id: Id) -> Self {
        Self(id.0)
    }

    fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy)]
pub(super) enum Form {
    Empty,
    /// The empty string, if the question has this answer.
    Test(QuestionId, bool),
    One(NodeId),
    Two(NodeId, NodeId),
}

impl Form {
    fn parts(self) -> impl Iterator<Item = u32> {
        let parts = match self {
            Self::Empty | Self::Test(..) => [None, None],
            Self::One(only) => [Some(only.0), None],
            Self::Two(left, right) => [Some(left.0), Some(right.0)],
        };
        parts.into_iter().flatten()
    }
}

pub(super) struct Node {
    /// `None` for a prefix.
    pub(super) atom: Option<Atom>,
    pub(super) owner: RuleId,
    pub(super) forms: Vec<Form>,
    /// Whether it can be empty, if its lookaheads let it.
    pub(super) is_nullable: bool,
    pub(super) has_tests: bool,
    /// At least the classes that it can begin with.
    pub(super) first: Rc<BitSet>,
    /// The questions that it can ask of its follower, and those that it can ask while it is empty.
    pub(super) last_questions: Rc<BitSet>,
    pub(super) empty_questions: Rc<BitSet>,
}

pub(super) struct Binary {
    nodes: Vec<Node>,
    /// The nodes that are empty before some symbols only.
    conditional: Vec<NodeId>,
    /// For some answers, which of those are then empty.
    empty: FxHashMap<BitSet, Vec<bool>>,
}

impl Binary {
    /// `None` if the sets of the nodes are too large.
    pub(super) fn of(grammar: &Grammar, tests: &[(Id, Ahead)], regions: &Regions) -> Option<Self> {
        let mut nodes = split(grammar);
        for &(id, test) in tests {
            let (question, answer) = regions.question_of(test);
            nodes[id.index()].forms = vec![Form::Test(question, answer)];
        }
        let forms =
            || (0..).zip(&nodes).flat_map(|(id, node)| node.forms.iter().map(move |&it| (id, it)));
        let mut clauses = Clauses::new(nodes.len());
        forms().for_each(|(id, form)| clauses.add(id, form.parts()));
        let nullable = clauses.solve();

        let [mut users, mut begins_with, mut ends_with, mut empty_with] =
            [(); 4].map(|()| Graph::new(nodes.len()));
        for (id, form) in forms() {
            let (left, right) = match form {
                Form::Empty | Form::Test(..) => continue,
                Form::One(only) => (only, only),
                Form::Two(left, right) => (left, right),
            };
            for (own, other) in [(left, right), (right, left)] {
                users.add(own.0, id);
                if own == left || nullable[other.index()] {
                    begins_with.add(id, own.0);
                }
                if own == right || nullable[other.index()] {
                    ends_with.add(id, own.0);
                }
                if nullable[own.index()] && nullable[other.index()] {
                    empty_with.add(id, own.0);
                }
            }
        }
        let classes = |id: u32| match nodes[id as usize].atom? {
            Atom::Terminal(terminal) => Some(regions.classes_of(grammar.terminals.get(terminal))),
            Atom::Nonterminal(_) => None,
        };
        let question = |id: u32| match nodes[id as usize].forms[..] {
            [Form::Test(question, _)] => Some(BitSet::single(question.0)),
            _ => None,
        };
        let first = begins_with.gather(&classes).ok()?;
        let last_questions = ends_with.gather(&question).ok()?;
        let empty_questions = empty_with.gather(&question).ok()?;
        let has_tests = users.reachable(tests.iter().map(|(id, _)| id.0));
        for (index, node) in nodes.iter_mut().enumerate() {
            node.is_nullable = nullable[index];
            node.has_tests = has_tests[index];
            node.first = Rc::clone(&first[index]);
            node.last_questions = Rc::clone(&last_questions[index]);
            node.empty_questions = Rc::clone(&empty_questions[index]);
        }
        let conditional = (0..).zip(&nodes).filter(|(_, node)| !node.empty_questions.is_empty());
        let conditional = conditional.map(|(id, _)| NodeId(id)).collect();
        Some(Self { nodes, conditional, empty: FxHashMap::default() })
    }

    pub(super) fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }

    /// The atoms that a node stands for.
    pub(super) fn atoms(&self, mut id: NodeId) -> Body {
        let mut atoms = Vec::new();
        while let (None, &[Form::Two(prefix, last)]) =
            (self.node(id).atom, &self.node(id).forms[..])
        {
            atoms.extend(self.node(last).atom);
            id = prefix;
        }
        atoms.extend(self.node(id).atom);
        atoms.reverse();
        atoms
    }

    /// Whether a node can be empty before a symbol. `answers` must hold each of the node's
    /// `empty_questions` to which that symbol says yes.
    pub(super) fn is_empty_before(&mut self, id: NodeId, answers: &BitSet) -> bool {
        let Self { nodes, conditional, empty } = self;
        let place_of = |id: u32| conditional.binary_search_by_key(&id, |node| node.0).ok();
        let Some(place) = place_of(id.0) else { return nodes[id.index()].is_nullable };
        let answers = answers.intersection(&nodes[id.index()].empty_questions);
        let solved = empty.entry(answers).or_insert_with_key(|answers| {
            let mut clauses = Clauses::new(conditional.len());
            for (place, node) in (0..).zip(&*conditional) {
                for &form in &nodes[node.index()].forms {
                    let is_possible = match form {
                        Form::Test(question, answer) => answers.contains(question.0) == answer,
                        _ => form.parts().all(|it| nodes[it as usize].is_nullable),
                    };
                    if is_possible {
                        clauses.add(place, form.parts().filter_map(place_of).map(|it| it as u32));
                    }
                }
            }
            clauses.solve()
        });
        solved[place]
    }
}

/// The nodes with their forms. Nothing is known of them yet.
fn split(grammar: &Grammar) -> Vec<Node> {
    let none = Rc::new(BitSet::default());
    let node = |atom, owner, forms| Node {
        atom,
        owner,
        forms,
        is_nullable: false,
        has_tests: false,
        first: Rc::clone(&none),
        last_questions: Rc::clone(&none),
        empty_questions: Rc::clone(&none),
    };
    let first_terminal = grammar.bodies.len() as u32;
    let id_of = |atom: &Atom| match *atom {
        Atom::Nonterminal(id) => NodeId::of(id),
        Atom::Terminal(terminal) => NodeId(first_terminal + terminal.0),
    };
    let mut nodes: Vec<_> = grammar
        .ids()
        .map(|id| node(Some(Atom::Nonterminal(id)), grammar.owner(id), Vec::new()))
        .collect();
    let terminals =
        (0..grammar.terminals.all().len() as u32).map(|it| Atom::Terminal(TerminalId(it)));
    nodes.extend(terminals.map(|it| node(Some(it), grammar.owner(grammar.start), Vec::new())));
    let mut prefixes = FxHashMap::default();
    for head in grammar.ids() {
        for body in grammar.bodies(head) {
            let form = match &body[..] {
                [] => Form::Empty,
                [only] => Form::One(id_of(only)),
                [first, middle @ .., last] => {
                    let prefix = middle.iter().map(id_of).fold(id_of(first), |prefix, next| {
                        *prefixes.entry((prefix, next)).or_insert_with(|| {
                            nodes.push(node(
                                None,
                                grammar.owner(head),
                                vec![Form::Two(prefix, next)],
                            ));
                            NodeId(nodes.len() as u32 - 1)
                        })
                    });
                    Form::Two(prefix, id_of(last))
                }
            };
            nodes[head.index()].forms.push(form);
        }
    }
    nodes
}

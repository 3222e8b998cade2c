//! A whole tree.

use super::NodeData;
use super::arrange::arrange;
use super::indexes::{Indexes, listed};
use crate::input::Grammar;
use crate::lexer::Token;
use crate::parse::log::Event;
use crate::verdict::Fate;
use alloc::vec::Vec;
use cnf_tables::ParseTables;
use core::marker::PhantomData;

/// One derivation of an input of type `I` in the grammar `G`.
///
/// Its nodes are the rules as written, and their terminals. Groups and repetitions are flattened
/// into their rule, and skipped text is left out. The nodes lie in one flat list, so nothing
/// about a tree recurses, however deep it is.
///
/// It prints indented, a node a line. Trees are equal if their nodes are.
///
/// ```
/// cnf_grammar::cnf_grammar! { grammar List { L -> "[" ("x" | L) ** "," "]"; } }
///
/// let tree = List::parse("[x,[x]]").unwrap();
/// let height = tree.fold(|_, children| 1 + children.max().unwrap_or(0));
/// assert_eq!(height, 3);
/// ```
pub struct Tree<'i, G, I: ?Sized = str> {
    pub(super) tables: &'static ParseTables<'static>,
    pub(super) input: &'i I,
    /// In preorder.
    pub(super) nodes: Vec<NodeData>,
    pub(in crate::parse) log_probability: f64,
    pub(super) indexes: Indexes,
    grammar: PhantomData<G>,
}

impl<'i, G: Grammar, I: ?Sized> Tree<'i, G, I> {
    pub(crate) fn new(
        tables: &'static ParseTables<'static>,
        input: &'i I,
        log: Vec<Event>,
    ) -> Self {
        let weighted = if tables.has_weights() { &log[..] } else { &[] };
        let log_probability = weighted.iter().fold(0.0, |sum, it| sum + tables.log_weight(it.tag));
        Self {
            tables,
            input,
            nodes: arrange(log, tables),
            log_probability,
            indexes: Indexes::default(),
            grammar: PhantomData,
        }
    }

    /// For a repaired input, which the lexer alone cannot read again.
    pub(crate) fn with_tokens(mut self, tokens: impl IntoIterator<Item = (Token, Fate)>) -> Self {
        self.indexes.known_tokens = Some(listed(tokens));
        self
    }

    /// The natural logarithm of the product of the weights of the alternatives that it takes.
    pub fn log_probability(&self) -> f64 {
        self.log_probability
    }
}

impl<G, I: ?Sized> Clone for Tree<'_, G, I> {
    fn clone(&self) -> Self {
        Self { nodes: self.nodes.clone(), indexes: self.indexes.clone(), ..*self }
    }
}

impl<G, I: ?Sized + PartialEq> PartialEq for Tree<'_, G, I> {
    fn eq(&self, other: &Self) -> bool {
        self.nodes == other.nodes && self.input == other.input
    }
}

impl<G, I: ?Sized + Eq> Eq for Tree<'_, G, I> {}

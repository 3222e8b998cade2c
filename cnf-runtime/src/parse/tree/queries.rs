//! From a tree to its nodes.

use super::{Descendants, Node, Tree};
use crate::input::Grammar;

impl<'i, G: Grammar, I: ?Sized> Tree<'i, G, I> {
    /// The node of the start rule.
    pub fn root(&self) -> Node<'_, 'i, G, I> {
        Node::new(self, 0)
    }

    /// Every node, each before its children.
    pub fn nodes(&self) -> Descendants<'_, 'i, G, I> {
        self.root().descendants()
    }

    /// The first node of a rule, the root included. Terminals never count.
    pub fn find(&self, rule: G) -> Option<Node<'_, 'i, G, I>> {
        self.find_all(rule).next()
    }

    /// All nodes of a rule, the root included, each before its children. Terminals never count.
    pub fn find_all(&self, rule: G) -> impl Iterator<Item = Node<'_, 'i, G, I>> + Clone {
        self.nodes().filter(move |node| node.is_of(rule))
    }

    /// Computes a value from the leaves up: [`Node::fold`] of the root.
    pub fn fold<'t, T>(
        &'t self,
        combine: impl FnMut(Node<'t, 'i, G, I>, &mut dyn ExactSizeIterator<Item = T>) -> T,
    ) -> T {
        self.root().fold(combine)
    }
}

//! One node of a tree, and the iterators over nodes.

use super::{NodeData, Tree};
use crate::input::Grammar;
use alloc::vec::Vec;
use cnf_tables::{EventTag, Production};
use core::fmt;
use core::iter::FusedIterator;
use core::ops::Range;

/// A rule or a terminal in a [`Tree`]. `'t` is the tree's lifetime, and `'i` the input's.
///
/// ```
/// cnf_grammar::cnf_grammar! { grammar List { L -> "[" ("x" | L) ** "," "]"; } }
///
/// let tree = List::parse("[x,[]]").unwrap();
/// let inner = tree.root().child(List::L).unwrap();
/// assert_eq!((inner.text(), inner.span(), inner.parent()), ("[]", 3..5, Some(tree.root())));
/// ```
pub struct Node<'t, 'i, G, I: ?Sized = str> {
    pub(super) tree: &'t Tree<'i, G, I>,
    pub(super) index: u32,
}

impl<'t, 'i, G: Grammar, I: ?Sized> Node<'t, 'i, G, I> {
    pub(super) fn new(tree: &'t Tree<'i, G, I>, index: u32) -> Self {
        Self { tree, index }
    }

    pub(super) fn data(&self) -> NodeData {
        self.tree.nodes[self.index as usize]
    }

    /// The index just past this node's descendants.
    pub(super) fn after(&self) -> u32 {
        self.index + self.data().size
    }

    pub(super) fn is_of(&self, rule: G) -> bool {
        !self.is_terminal() && self.rule() == rule
    }

    fn production(&self) -> Production {
        self.tree.tables.production(self.data().tag)
    }

    /// The rule that matched. For a terminal, the rule that it is written in.
    pub fn rule(&self) -> G {
        G::__rule(self.production().rule as usize)
    }

    /// Which of the rule's alternatives matched, counted from 0 in the order written.
    pub fn alternative(&self) -> usize {
        self.production().alternative as usize
    }

    /// Whether this is a terminal: one literal, or one symbol of a class.
    pub fn is_terminal(&self) -> bool {
        self.data().tag.has(EventTag::LEAF)
    }

    /// Whether a repair made this token up. Its span is empty.
    pub fn is_missing(&self) -> bool {
        self.data().tag.has(EventTag::MISSING)
    }

    /// The part of the input that matched: bytes of text, otherwise indices. It neither begins nor
    /// ends with skipped text.
    pub fn span(&self) -> Range<usize> {
        self.data().start as usize..self.data().end as usize
    }

    /// The nodes just below this one, in order.
    pub fn children(&self) -> Children<'t, 'i, G, I> {
        Children { tree: self.tree, indices: self.index + 1..self.after() }
    }

    /// This node and all below it, each before its children.
    pub fn descendants(&self) -> Descendants<'t, 'i, G, I> {
        Descendants { tree: self.tree, indices: self.index..self.after() }
    }

    /// The first child of a rule. Terminals never count.
    pub fn child(&self, rule: G) -> Option<Self> {
        self.children().find(|child| child.is_of(rule))
    }

    /// The first node of a rule anywhere below this one. Terminals never count.
    pub fn find(&self, rule: G) -> Option<Self> {
        self.find_all(rule).next()
    }

    /// All nodes of a rule below this one, each before its children. Terminals never count.
    pub fn find_all(&self, rule: G) -> impl Iterator<Item = Self> + Clone + use<'t, 'i, G, I> {
        self.descendants().skip(1).filter(move |node| node.is_of(rule))
    }

    /// Computes a value from the leaves up, without recursion. `combine` gets each node, terminals
    /// too, from left to right, with the values of its children.
    pub fn fold<T>(
        &self,
        mut combine: impl FnMut(Self, &mut dyn ExactSizeIterator<Item = T>) -> T,
    ) -> T {
        let mut values = Vec::new();
        // The ancestors of the current node, and where their children's values begin.
        let mut open = Vec::new();
        for node in self.descendants() {
            open.push((node, values.len()));
            while let Some((done, first)) = open.pop_if(|(it, _)| it.after() == node.index + 1) {
                let value = combine(done, &mut values.drain(first..));
                values.push(value);
            }
        }
        values.pop().expect("the last node closes this one")
    }
}

impl<'i, G: Grammar> Node<'_, 'i, G, str> {
    /// The text that matched.
    pub fn text(&self) -> &'i str {
        &self.tree.input[self.span()]
    }
}

impl<'i, G: Grammar, T> Node<'_, 'i, G, [T]> {
    /// The bytes, words or tokens that matched.
    pub fn tokens(&self) -> &'i [T] {
        &self.tree.input[self.span()]
    }
}

impl<G, I: ?Sized> Clone for Node<'_, '_, G, I> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<G, I: ?Sized> Copy for Node<'_, '_, G, I> {}

/// Nodes are equal if they are the same node of the same tree.
impl<G, I: ?Sized> PartialEq for Node<'_, '_, G, I> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.tree, other.tree) && self.index == other.index
    }
}

impl<G, I: ?Sized> Eq for Node<'_, '_, G, I> {}

/// An iterator over the children of a [`Node`].
///
/// ```
/// cnf_grammar::cnf_grammar! { grammar List { L -> "[" ("x" | L) ** "," "]"; } }
///
/// let tree = List::parse("[[x]]").unwrap();
/// assert!(tree.root().children().map(|it| it.text()).eq(["[", "[x]", "]"]));
/// ```
pub struct Children<'t, 'i, G, I: ?Sized = str> {
    tree: &'t Tree<'i, G, I>,
    indices: Range<u32>,
}

impl<'t, 'i, G: Grammar, I: ?Sized> Iterator for Children<'t, 'i, G, I> {
    type Item = Node<'t, 'i, G, I>;

    fn next(&mut self) -> Option<Self::Item> {
        let child = Node::new(self.tree, self.indices.next()?);
        self.indices.start = child.after();
        Some(child)
    }
}

impl<G: Grammar, I: ?Sized> FusedIterator for Children<'_, '_, G, I> {}

impl<G, I: ?Sized> Clone for Children<'_, '_, G, I> {
    fn clone(&self) -> Self {
        Self { tree: self.tree, indices: self.indices.clone() }
    }
}

/// An iterator over a [`Node`] and all below it, each before its children.
///
/// ```
/// cnf_grammar::cnf_grammar! { grammar List { L -> "[" ("x" | L) ** "," "]"; } }
///
/// let tree = List::parse("[x,[x]]").unwrap();
/// assert_eq!(tree.root().descendants().filter(|it| it.text() == "x").count(), 2);
/// ```
pub struct Descendants<'t, 'i, G, I: ?Sized = str> {
    tree: &'t Tree<'i, G, I>,
    indices: Range<u32>,
}

impl<'t, 'i, G: Grammar, I: ?Sized> Iterator for Descendants<'t, 'i, G, I> {
    type Item = Node<'t, 'i, G, I>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(Node::new(self.tree, self.indices.next()?))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.indices.size_hint()
    }
}

impl<G: Grammar, I: ?Sized> ExactSizeIterator for Descendants<'_, '_, G, I> {}

impl<G: Grammar, I: ?Sized> FusedIterator for Descendants<'_, '_, G, I> {}

impl<G, I: ?Sized> Clone for Descendants<'_, '_, G, I> {
    fn clone(&self) -> Self {
        Self { tree: self.tree, indices: self.indices.clone() }
    }
}

impl<G: Grammar, I: ?Sized> fmt::Debug for Children<'_, '_, G, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

impl<G: Grammar, I: ?Sized> fmt::Debug for Descendants<'_, '_, G, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

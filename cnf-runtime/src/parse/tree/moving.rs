//! Moving about a tree: up, sideways, and between nodes and places in the input.

use super::indexes::{self, Links, ListedToken, POSITION_STEP};
use super::{Node, Tree};
use crate::input::{Grammar, Input, Position};
use crate::verdict::Lexeme;
use alloc::borrow::Cow;

impl<'i, G: Grammar, I: ?Sized> Tree<'i, G, I> {
    fn links(&self) -> Cow<'_, [Links]> {
        self.indexes.links.get(|| indexes::links(&self.nodes))
    }

    /// `erased` is the tree's input.
    fn tokens(&self, erased: Input<'_>) -> Cow<'_, [ListedToken]> {
        match &self.indexes.known_tokens {
            Some(known) => Cow::Borrowed(known),
            None => self.indexes.tokens.get(|| indexes::tokens::<G>(erased, self.tables.marker)),
        }
    }

    fn lexemes_in<'t>(
        &'t self,
        erased: Input<'_>,
    ) -> impl DoubleEndedIterator<Item = Lexeme<'i, G, I>> + ExactSizeIterator + Clone + use<'t, 'i, G, I>
    {
        let (input, all) = (self.input, self.tokens(erased));
        (0..all.len()).map(move |index| Lexeme::new(input, all[index].token, all[index].fate))
    }

    /// The deepest node whose span holds the offset. An empty span holds none.
    pub fn node_at(&self, offset: usize) -> Option<Node<'_, 'i, G, I>> {
        // Nodes are in the order of their starts, so this one is the node or lies within it.
        let mut index =
            self.nodes.partition_point(|it| it.start as usize <= offset).checked_sub(1)?;
        let links = self.links();
        while self.nodes[index].end as usize <= offset {
            index = (index > 0).then(|| links[index].parent as usize)?;
        }
        Some(Node::new(self, index as u32))
    }
}

impl<'t, 'i, G: Grammar, I: ?Sized> Node<'t, 'i, G, I> {
    /// The node just above this one.
    pub fn parent(&self) -> Option<Self> {
        (self.index > 0)
            .then(|| Self::new(self.tree, self.tree.links()[self.index as usize].parent))
    }

    /// The next child of this node's parent.
    pub fn next_sibling(&self) -> Option<Self> {
        (self.after() < self.parent()?.after()).then(|| Self::new(self.tree, self.after()))
    }

    /// The child of this node's parent before it.
    pub fn previous_sibling(&self) -> Option<Self> {
        let previous = self.tree.links()[self.index as usize].previous;
        (previous != self.index).then(|| Self::new(self.tree, previous))
    }

    fn skipped_in(
        &self,
        erased: Input<'_>,
    ) -> impl DoubleEndedIterator<Item = Lexeme<'i, G, I>> + Clone + use<'t, 'i, G, I> {
        let (input, all, span) = (self.tree.input, self.tree.tokens(erased), self.span());
        let end = all.partition_point(|it| it.token.end <= span.start as u64);
        let first =
            all.get(end).filter(|_| !span.is_empty()).map_or(end, |it| it.after_previous as usize);
        let lexeme = move |index: usize| Lexeme::new(input, all[index].token, all[index].fate);
        (first..end).map(lexeme).filter(Lexeme::is_kept_from_rules)
    }
}

impl<'i, G: Grammar> Tree<'i, G, str> {
    /// With a lexer, every token of the input in order: the skipped ones too, and all that a repair
    /// has removed. Their spans tile the input.
    pub fn lexemes(
        &self,
    ) -> impl DoubleEndedIterator<Item = Lexeme<'i, G>> + ExactSizeIterator + Clone + use<'_, 'i, G>
    {
        self.lexemes_in(Input::Text(self.input))
    }
}

impl<'i, G: Grammar> Tree<'i, G, [u8]> {
    /// With a lexer, every token of the input in order. Their spans tile the input.
    pub fn lexemes(
        &self,
    ) -> impl DoubleEndedIterator<Item = Lexeme<'i, G, [u8]>> + ExactSizeIterator + Clone + use<'_, 'i, G>
    {
        self.lexemes_in(Input::Bytes(self.input))
    }
}

impl<'t, 'i, G: Grammar> Node<'t, 'i, G, str> {
    fn position(&self) -> Position {
        let text = self.tree.input;
        let start = self.span().start;
        let known =
            self.tree.indexes.positions.get(|| indexes::positions(text))[start / POSITION_STEP];
        let bytes = text.as_bytes();
        known.after_bytes(&bytes[known.offset..start]).before(bytes.get(start).copied())
    }

    /// The line on which it starts, from 1. Lines end at `\n`, `\r\n` or `\r`.
    pub fn line(&self) -> usize {
        self.position().line()
    }

    /// The column at which it starts, from 1, in characters.
    pub fn column(&self) -> usize {
        self.position().column()
    }

    /// What a lexer has skipped between the token before this node and its start, such as its
    /// comments. An empty node has nothing before it.
    pub fn skipped_before(
        &self,
    ) -> impl DoubleEndedIterator<Item = Lexeme<'i, G>> + Clone + use<'t, 'i, G> {
        self.skipped_in(Input::Text(self.tree.input))
    }
}

impl<G: Grammar, T> Node<'_, '_, G, [T]> {
    /// Always 1: only text has lines.
    pub fn line(&self) -> usize {
        Position::START.line()
    }

    /// The index at which it starts, from 1.
    pub fn column(&self) -> usize {
        self.span().start + 1
    }
}

impl<'t, 'i, G: Grammar> Node<'t, 'i, G, [u8]> {
    /// What a lexer has skipped between the token before this node and its start.
    pub fn skipped_before(
        &self,
    ) -> impl DoubleEndedIterator<Item = Lexeme<'i, G, [u8]>> + Clone + use<'t, 'i, G> {
        self.skipped_in(Input::Bytes(self.tree.input))
    }
}

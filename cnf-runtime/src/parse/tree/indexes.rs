//! What a tree works out on the first question that needs it, so that a node stays 16 bytes.

use super::NodeData;
use crate::input::{Grammar, Input, Position};
use crate::lexer::{Chunk, Token};
use crate::limits::Limits;
use crate::verdict::{Fate, Lexing, with_rules};
use alloc::borrow::Cow;
use alloc::vec::Vec;

/// The bytes of text between two positions that are kept.
pub(super) const POSITION_STEP: usize = 128;

/// A list that is made when it is first needed. Without `std` no cell can be shared between
/// threads on every target, so there it is made each time.
#[derive(Clone)]
pub(super) struct Lazy<T> {
    #[cfg(feature = "std")]
    list: std::sync::OnceLock<Vec<T>>,
    #[cfg(not(feature = "std"))]
    list: core::marker::PhantomData<T>,
}

impl<T> Default for Lazy<T> {
    fn default() -> Self {
        Self { list: Default::default() }
    }
}

impl<T: Clone> Lazy<T> {
    pub(super) fn get(&self, make: impl FnOnce() -> Vec<T>) -> Cow<'_, [T]> {
        #[cfg(feature = "std")]
        return Cow::Borrowed(self.list.get_or_init(make));
        #[cfg(not(feature = "std"))]
        Cow::Owned(make())
    }
}

/// The indices of a node's parent and of its previous sibling. A node that has none has its own.
#[derive(Clone, Copy)]
pub(super) struct Links {
    pub(super) parent: u32,
    pub(super) previous: u32,
}

#[derive(Clone, Copy)]
pub(super) struct ListedToken {
    pub(super) token: Token,
    pub(super) fate: Fate,
    /// The index after the last token before this one that has text and is in the tree.
    pub(super) after_previous: u32,
}

#[derive(Clone, Default)]
pub(super) struct Indexes {
    pub(super) links: Lazy<Links>,
    pub(super) positions: Lazy<Position>,
    pub(super) tokens: Lazy<ListedToken>,
    pub(super) known_tokens: Option<Vec<ListedToken>>,
}

pub(super) fn links(nodes: &[NodeData]) -> Vec<Links> {
    let mut links = alloc::vec![Links { parent: 0, previous: 0 }; nodes.len()];
    for (node, parent) in nodes.iter().zip(0..) {
        let mut previous = parent + 1;
        let mut child = parent + 1;
        while child < parent + node.size {
            links[child as usize] = Links { parent, previous };
            previous = child;
            child = child + nodes[child as usize].size;
        }
    }
    links
}

pub(super) fn positions(text: &str) -> Vec<Position> {
    let mut positions = alloc::vec![Position::START];
    for block in text.as_bytes().chunks_exact(POSITION_STEP) {
        positions.push(positions[positions.len() - 1].after_bytes(block));
    }
    positions
}

/// The tokens must be in the order of the input.
pub(super) fn listed(tokens: impl IntoIterator<Item = (Token, Fate)>) -> Vec<ListedToken> {
    let (mut all, mut after_previous) = (Vec::new(), 0);
    for (token, fate) in tokens {
        all.push(ListedToken { token, fate, after_previous });
        if fate == Fate::Kept && !token.kind.is_skipped() && token.start < token.end {
            after_previous = all.len() as u32;
        }
    }
    all
}

/// The tokens of an input that has been parsed, and so fits the limits.
pub(super) fn tokens<G: Grammar>(input: Input<'_>, marker: Option<u32>) -> Vec<ListedToken> {
    let Some(lexer) = &G::__tables().lexer else { return Vec::new() };
    let Lexing { mut source, mut memory } = Lexing::on_heap(lexer);
    let chunk = Chunk::whole(input);
    let tokens = with_rules(G::__tables(), marker, Limits::NONE, |rules| {
        let next = || source.next_followed(&chunk, &mut memory, rules).ok().flatten();
        listed(core::iter::from_fn(next).map(|it| (it, Fate::Kept)))
    });
    tokens.unwrap_or_default()
}

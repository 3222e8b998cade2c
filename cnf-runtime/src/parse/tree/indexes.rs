//! What a tree works out on the first question that needs it, so that a node stays 16 bytes.

use super::NodeData;
use crate::input::{Grammar, Input, Position};
use crate::lexer::{Batch, Chunk, Memory, Reader, Token};
use crate::limits::{Budget, Limits};
use crate::verdict::{Ending, Lexing, with_engine};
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

#[derive(Clone, Default)]
pub(super) struct Indexes {
    pub(super) links: Lazy<Links>,
    pub(super) positions: Lazy<Position>,
    pub(super) skipped: Lazy<Token>,
    pub(super) known_skipped: Option<Vec<Token>>,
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

/// The skipped tokens of an input that has been parsed, and so fits the limits.
pub(super) fn skipped<G: Grammar>(input: Input<'_>, marker: Option<u32>) -> Vec<Token> {
    let mut skipped = Vec::new();
    let Some(lexer) = &G::__tables().lexer else { return skipped };
    let chunk = Chunk::whole(input);
    let mut keep = |token: Token| skipped.extend(token.kind.is_skipped().then_some(token));
    if lexer.steering.is_some() {
        let is_read = with_engine(G::__tables(), Limits::NONE, |engine| {
            let mut lexing = Lexing::new(lexer, Memory::on_heap());
            engine.choose_start(marker).is_ok()
                && lexing
                    .feed_steered(engine, &chunk, Ending::Open, |it| {
                        keep(it.token);
                        Ok(())
                    })
                    .is_ok()
        });
        debug_assert!(is_read);
    } else {
        let mut reader = Reader::new(lexer);
        let mut batch = Batch::new();
        let mut memory = Memory::on_heap();
        while let Ok(true) =
            reader.fill(&mut batch, &chunk, &mut memory, &mut Budget::new(Limits::NONE), true)
        {
            core::iter::from_fn(|| batch.take()).for_each(&mut keep);
        }
    }
    skipped
}

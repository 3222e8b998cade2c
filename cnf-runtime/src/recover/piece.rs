//! The symbols of an input under repair.

use crate::input::{Input, Items, Matches};
use crate::lexer::Mismatch;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
    Symbol(u32),
    /// A word or token of the input, which may be several symbols at once.
    Item,
    MadeUp(u32),
    /// Text that is no token, by the index of its [`Mismatch`].
    Junk(u32),
    /// A line that is indented like no open block, likewise.
    Misindented(u32),
}

/// A symbol, and the part of the input that it covers.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub(super) content: Content,
    pub(super) start: u32,
    pub(super) end: u32,
}

impl Piece {
    pub(super) fn symbol(self) -> Option<u32> {
        match self.content {
            Content::Symbol(symbol) | Content::MadeUp(symbol) => Some(symbol),
            _ => None,
        }
    }

    pub(super) fn is_made_up(self) -> bool {
        matches!(self.content, Content::MadeUp(_))
    }

    pub(super) fn text<'a>(self, input: Input<'a>) -> &'a [u8] {
        input.bytes().get(self.start as usize..self.end as usize).unwrap_or_default()
    }

    /// Whether it is white space or empty, as the tokens of a layout are.
    pub(super) fn is_blank(self, input: Input<'_>) -> bool {
        self.text(input).iter().all(u8::is_ascii_whitespace)
    }

    pub(super) fn mismatch(self, all: &[Mismatch]) -> Option<Mismatch> {
        match self.content {
            Content::Junk(index) | Content::Misindented(index) => Some(all[index as usize]),
            _ => None,
        }
    }
}

/// Pieces as the input of an engine or of the parser.
pub(super) struct Pieces<'a> {
    pub(super) pieces: &'a [Piece],
    pub(super) input: Input<'a>,
}

impl Items for Pieces<'_> {
    fn count(&self) -> usize {
        self.pieces.len()
    }

    fn classify(&self, index: usize, matches: &mut Matches<'_>) {
        let piece = self.pieces[index];
        match (piece.content, self.input) {
            (Content::Symbol(symbol) | Content::MadeUp(symbol), _) => matches.add(symbol),
            (Content::Item, Input::Items(items)) => items.classify(piece.start as usize, matches),
            _ => {}
        }
    }
}

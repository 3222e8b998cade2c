//! Tells a lexer what recovery has done to its tokens. Only a steered lexer needs to know.

use super::steered::Steerer;
use super::{Chunk, Excuse, Memory, TokenSource};

/// A change at the place where the lexer stands.
#[derive(Clone, Copy)]
pub(crate) enum Change {
    /// A token with this symbol has been made up.
    Inserted(u32),
    /// The token that the lexer gave last, which has this symbol, is left out.
    Removed(u32),
    /// The line whose indentation the lexer has just refused is to be read in this way.
    Excused(Excuse),
    /// The next line is read as if it were indented more, or as if its block had ended before it.
    Indented,
    Dedented,
}

impl TokenSource<'_> {
    pub(crate) fn note(&mut self, change: Change, chunk: &Chunk<'_>, memory: &mut Memory<'_>) {
        let Some(tables) = &self.reader.lexer.steering else { return };
        let mut steerer: Steerer<'_, '_, '_> = self.steerer(tables, chunk, memory);
        match change {
            Change::Inserted(symbol) => steerer.note_inserted(symbol),
            Change::Removed(symbol) => steerer.note_removed(symbol),
            Change::Excused(excuse) => steerer.excuse_indentation(excuse),
            Change::Indented => steerer.indent_next_line(),
            Change::Dedented => steerer.end_block_early(),
        }
    }

    /// The gap since the last token, which the next one then lacks.
    pub(crate) fn take_gap(&mut self) -> u32 {
        core::mem::take(&mut self.context.gap)
    }
}

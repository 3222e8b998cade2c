//! Keeps a steered lexer's context in step with the repairs that recovery makes.

use super::Steerer;
use crate::lexer::{Excuse, Token};
use cnf_tables::LayoutRole;

impl Steerer<'_, '_, '_> {
    pub(in crate::lexer) fn note_inserted(&mut self, symbol: u32) {
        let role = self.tables.role(self.tables.kind_of(symbol));
        if role != LayoutRole::LineEnd {
            self.context.layout.passes(role, false, self.context.at);
        }
        self.context.followers = u64::MAX;
    }

    /// Takes back what the last token, which has this symbol, did to the layout and to the gap.
    pub(in crate::lexer) fn note_removed(&mut self, symbol: u32) {
        let kind = self.tables.kind_of(symbol);
        match self.tables.layout {
            Some(kinds) if kind == kinds.indent => {
                self.context.layout.excuse_block(self.memory.columns().0)
            }
            Some(kinds) if kind != kinds.dedent => self.context.layout.forget_bracket(),
            _ => {}
        }
        // The token that ends the input stands for its gap alone, so the gap goes with it.
        // Otherwise the lexer would make that token again for ever.
        if kind != self.tables.trailing() {
            self.context.gap |= self.tables.gap_before(symbol);
        }
        self.context.followers = u64::MAX;
    }

    pub(in crate::lexer) fn excuse_indentation(&mut self, excuse: Excuse) {
        self.context.layout.excuse(excuse, self.memory.columns().0);
    }

    pub(in crate::lexer) fn indent_next_line(&mut self) {
        self.context.layout.indent_next_line();
    }

    pub(in crate::lexer) fn end_block_early(&mut self) {
        self.context.layout.excuse_block(self.memory.columns().0);
    }

    /// The reader has jumped over text that is no token.
    pub(in crate::lexer) fn note_skipped_text(&mut self, end: u64) {
        self.context.first_of_line = None;
        self.pass(Token::new(self.tables.trailing().with_skipped(true), self.context.at..end));
    }
}

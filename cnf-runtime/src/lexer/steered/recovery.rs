//! What recovery does to the tokens.

use super::{Steerer, Trial};
use crate::lexer::{Excuse, Token};
use cnf_tables::LayoutRole;

impl Steerer<'_, '_, '_> {
    pub(crate) fn note_inserted(&mut self, symbol: u32) {
        let role = self.tables.role(self.tables.kind_of(symbol));
        if role != LayoutRole::LineEnd {
            self.context.layout.passes(role, false, self.context.at);
        }
        self.context.followers = u64::MAX;
        self.context.trial = Trial::NEW;
    }

    /// Of the last token.
    pub(crate) fn note_removed(&mut self, symbol: u32) {
        let kind = self.tables.kind_of(symbol);
        match self.tables.layout {
            Some(kinds) if kind == kinds.indent => {
                self.context.layout.excuse_block(self.memory.columns().0)
            }
            Some(kinds) if kind != kinds.dedent => self.context.layout.forget_bracket(),
            _ => {}
        }
        self.context.followers = u64::MAX;
    }

    pub(crate) fn excuse_indentation(&mut self, excuse: Excuse) {
        self.context.layout.excuse(excuse, self.memory.columns().0);
    }

    /// Passes over text that is no token.
    pub(crate) fn skip_text(&mut self, end: u64) {
        self.context.ordinary = None;
        self.batch.clear();
        self.reader.jump_to(end, self.chunk, self.memory);
        self.pass(Token {
            kind: self.tables.trailing().with_skipped(true),
            start: self.context.at,
            end,
        });
    }
}

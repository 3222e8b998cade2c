//! Whether a contextual token stands in the place of an ordinary one.
//!
//! Two filters tell whether it could: one by the token before, and one by the next symbol. Only
//! then are the rules asked, and only if they can take the token is its text scanned. The other
//! order would be quadratic for a token such as `[^ '"']+`.

use super::{Context, Ordinary, Rules, Steerer, Trial};
use crate::lexer::scanner::{Tried, better};
use crate::lexer::{Failure, Fault, Scratch, Token};
use crate::limits::Budget;
use cnf_tables::{Action, Class, LexerState};
use core::ops::Range;

pub(super) enum Contest {
    Won(Token),
    Lost,
    NeedsMore,
}

impl Steerer<'_, '_, '_> {
    /// Decides whether a contextual token stands here.
    #[inline(always)]
    pub(super) fn contest(&mut self, rules: &mut impl Rules) -> Result<Contest, Failure> {
        let Trial::UnderWay { .. } = self.context.trial else { return Ok(Contest::Lost) };
        let window = self.reader.window(self.memory.columns().1, self.chunk);
        let class = window.class(self.reader.lexer, self.context.at).0;
        if class == Class::END && !window.is_last {
            return Ok(Contest::NeedsMore);
        }
        match self.context.followers & self.tables.beginning_with(class) {
            0 => Ok(Contest::Lost),
            filter => self.try_candidates(filter, class, rules),
        }
    }

    fn try_candidates(
        &mut self,
        filter: u64,
        class: Class,
        rules: &mut impl Rules,
    ) -> Result<Contest, Failure> {
        let Trial::UnderWay { next, mut best } = self.context.trial else {
            return Ok(Contest::Lost);
        };
        let tables = self.tables;
        let Context { at, gap, .. } = *self.context;
        for index in
            (next..tables.contextual_count()).filter(|index| filter >> (index % 64) & 1 != 0)
        {
            let candidate = tables.contextual(index);
            if !rules.can_take(tables.symbol(candidate.kind, gap), at)? {
                continue;
            }
            self.context.trial = Trial::UnderWay { next: index, best };
            match self.scan(candidate.mode, rules.budget())? {
                Tried::NeedsMore => return Ok(Contest::NeedsMore),
                // The candidates are in the order in which they win a tie.
                Tried::Match { action, end } if best.is_none_or(|(_, longest)| end > longest) => {
                    best = Some((self.reader.lexer.action(action), end))
                }
                Tried::Match { .. } | Tried::NoMatch => {}
            }
        }
        self.context.trial = Trial::UnderWay { next: tables.contextual_count(), best };
        let Some((action, end)) = best else { return Ok(Contest::Lost) };

        // The ordinary lexer may read far, into what it takes for a comment. So it runs only if a
        // token of its own could win.
        let mut has_rival = false;
        for rival in tables.rivals(class) {
            has_rival = rules.can_take(tables.symbol(rival, gap), at)?;
            if has_rival {
                break;
            }
        }
        if has_rival {
            self.context.ordinary = self.take_ordinary(rules.budget())?;
            match self.context.ordinary {
                None => return Ok(Contest::NeedsMore),
                Some(Ordinary::Token(rival)) => {
                    let is_better = rival.end > end
                        || rival.end == end
                            && self.reader.lexer.first_token_of(rival.kind) < action.token;
                    if is_better
                        && !rival.kind.is_skipped()
                        && rules.can_take(tables.symbol(rival.kind, gap), at)?
                    {
                        return Ok(Contest::Lost);
                    }
                    let unused = rival.end.saturating_sub(end);
                    rules
                        .budget()
                        .spend(2 * unused)
                        .map_err(|kind| Failure::Limit(kind, rival.start))?;
                    if unused > 0
                        && let Some(shorter) = self.shorter_rival(action, end..rival.end, rules)?
                    {
                        return Ok(Contest::Won(shorter));
                    }
                }
                Some(Ordinary::Mismatch(_) | Ordinary::End) => {}
            }
        }
        Ok(Contest::Won(Token {
            kind: action.kind.with_skipped(false),
            start: self.context.at,
            end,
        }))
    }

    /// The rules cannot take the longest ordinary match, but a shorter one may still beat the
    /// contextual token `own`, which ends where `ends` begins. Tokens that use themselves are left
    /// out.
    fn shorter_rival(
        &mut self,
        own: Action,
        ends: Range<u64>,
        rules: &mut impl Rules,
    ) -> Result<Option<Token>, Failure> {
        let Context { at: start, gap, .. } = *self.context;
        let lexer = self.reader.lexer;
        let window = self.reader.window(self.memory.columns().1, self.chunk);
        let mut state = lexer.start(0);
        let mut end = start;
        let mut best = None;
        while end < ends.end && state.0 != LexerState::DEAD.0 {
            let (class, after) = window.class(lexer, end);
            let number = better(lexer, lexer.accepts_before(state, class), lexer.accepts(state));
            if number != 0 && end >= ends.start {
                let Action { kind, token, .. } = lexer.action(number);
                let is_better = !kind.is_skipped() && (end > ends.start || token < own.token);
                if is_better && rules.can_take(self.tables.symbol(kind, gap), start)? {
                    best = Some(Token { kind, start, end });
                }
            }
            state = lexer.step_within_token(state, class);
            end = after;
        }
        Ok(best)
    }

    fn scan(&mut self, mode: u16, budget: &mut Budget) -> Result<Tried, Failure> {
        let Context { at, scanner, doomed, .. } = &mut *self.context;
        let limit = |kind| Failure::Limit(kind, *at);
        scanner.restart_at(*at);
        loop {
            let (scratch, held) = self.memory.split();
            let window = self.reader.window(held, self.chunk);
            let result = scanner.try_mode(
                self.reader.lexer,
                mode,
                &window,
                &mut Scratch { doomed, ..scratch },
            );
            budget.spend(core::mem::take(&mut scanner.work)).map_err(limit)?;
            match result {
                Ok(tried) => return Ok(tried),
                Err(Fault::Full(part)) => {
                    self.memory.grow(part, budget.limits.memory).map_err(limit)?
                }
                Err(Fault::Tired) => {}
                Err(Fault::Mismatch(mismatch)) => return Err(Failure::Text(mismatch)),
            }
        }
    }
}

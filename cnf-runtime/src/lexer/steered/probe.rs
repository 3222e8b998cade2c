//! An attempt whose result may be thrown away, so that the lexer does not move on.
//!
//! A probe may read far for nothing, and so may the next one, a token later. To keep that linear,
//! each long probe leaves a [doomed](crate::lexer::doomed) state behind. Its way may hold matches
//! that were of no use. Take the rival `Name -> ('a'..='z')+` where the rules can take only single
//! letters: a probe at each letter of a long word would read the rest of that word. So a doomed
//! state names the one kind of match on its way, and counts for each probe that does not want it.

use crate::lexer::attempt::{Attempt, Interruption, Match, Next};
use crate::lexer::doomed::{Doom, Doomed, LONG_WAY_BACK};
use crate::lexer::memory::FEW_DOOMED_WORDS;
use crate::lexer::{Chunk, Failure, Memory, Reader, Rules, Scratch, Window};
use cnf_tables::{Kind, Lexer, LexerState};

/// Why a probe has no result.
pub(super) enum Pending {
    /// The same call goes on with the next chunk.
    NextChunk,
    Failed(Failure),
}

impl From<Failure> for Pending {
    fn from(failure: Failure) -> Self {
        Self::Failed(failure)
    }
}

/// What to look for.
pub(super) struct Probe<'w> {
    pub(super) at: u64,
    pub(super) mode: u16,
    pub(super) stops_at_first: bool,
    pub(super) is_wanted: &'w mut dyn FnMut(Kind, &mut dyn Rules) -> Result<bool, Failure>,
}

/// A probe under way.
#[derive(Clone, Copy)]
struct Progress {
    attempt: Attempt,
    /// The longest match that is wanted.
    best: Option<Match>,
    /// The last match that has been judged, whether it was wanted or not.
    judged: Option<(Kind, bool)>,
    /// A state and an offset from which on no match was wanted, and all were of the kind
    /// `unwanted`.
    idle_since: (LexerState, u64),
    unwanted: Option<Kind>,
}

/// The probe that a stream has interrupted, and what earlier ones have shown.
#[derive(Clone, Copy)]
pub(super) struct Probes {
    interrupted: Option<Progress>,
    doomed: Doomed,
    words: [u64; FEW_DOOMED_WORDS],
}

impl Probes {
    pub(super) const NEW: Self = Self { interrupted: None, doomed: Doomed::NONE, words: [0; _] };

    pub(super) fn has_doomed(&self) -> bool {
        !self.doomed.is_empty()
    }

    pub(super) fn move_to(&mut self, lexer: &Lexer<'_>, window: &Window<'_>, at: u64) {
        self.doomed.move_to(&mut self.words, lexer, window, at);
    }

    /// The longest match that is wanted, or the first if the probe stops there.
    pub(super) fn run(
        &mut self,
        probe: Probe<'_>,
        reader: &Reader<'_>,
        chunk: &Chunk<'_>,
        memory: &mut Memory<'_>,
        rules: &mut dyn Rules,
    ) -> Result<Option<Match>, Pending> {
        let lexer = reader.lexer;
        let at = probe.at;
        let limit = |kind| Failure::Limit(kind, at);
        let mut progress = match self.interrupted.take() {
            Some(progress) => progress,
            None => {
                self.doomed.restart(&mut self.words, |kind| (probe.is_wanted)(kind, rules))?;
                Progress {
                    attempt: Attempt::at(probe.at),
                    best: None,
                    judged: None,
                    idle_since: (lexer.start(probe.mode), probe.at),
                    unwanted: None,
                }
            }
        };
        let mut work = 0;
        loop {
            let (scratch, held) = memory.split();
            let window = reader.window(held, chunk);
            let scratch = &mut Scratch { doomed: &mut self.words, ..scratch };
            let attempt = &mut progress.attempt;
            let next = attempt.peek(lexer, probe.mode, &window, scratch, &mut work);
            if matches!(next, Ok(Next::Symbol(..) | Next::Over)) && attempt.is_at_match() {
                progress.judge(lexer, probe.is_wanted, rules)?;
                if probe.stops_at_first && progress.best.is_some() {
                    rules.budget().spend(work).map_err(limit)?;
                    return Ok(progress.best);
                }
            }
            let consumed = match next {
                Ok(Next::Symbol(class, after)) => {
                    progress.attempt.consume(lexer, (class, after), self.doomed, scratch, &mut work)
                }
                Ok(Next::Over) => break,
                Ok(Next::Chunk) => {
                    rules.budget().spend(work).map_err(limit)?;
                    self.interrupted = Some(progress);
                    return Err(Pending::NextChunk);
                }
                Err(interruption) => Err(interruption),
            };
            if let Err(interruption) = consumed {
                let budget = rules.budget();
                budget.spend(core::mem::take(&mut work)).map_err(limit)?;
                if let Interruption::Full(part) = interruption {
                    memory.grow(part, budget.limits.memory).map_err(limit)?;
                }
            }
        }
        let in_vain = progress.attempt.at - progress.best.map_or(probe.at, |it| it.end);
        rules.budget().spend(work + 2 * in_vain).map_err(limit)?;
        if let Some(doom) = progress.doom() {
            self.doomed.add(&mut self.words, doom);
        }
        Ok(progress.best)
    }
}

impl Progress {
    /// Takes note of the match that ends where the attempt stands. An empty one is no token.
    fn judge(
        &mut self,
        lexer: &Lexer<'_>,
        is_wanted: &mut dyn FnMut(Kind, &mut dyn Rules) -> Result<bool, Failure>,
        rules: &mut dyn Rules,
    ) -> Result<(), Failure> {
        let found = self.attempt.longest;
        if found.end == self.attempt.start {
            return Ok(());
        }
        let kind = lexer.action(found.action).kind;
        let is_wanted = match self.judged {
            Some((last, verdict)) if last == kind => verdict,
            _ => is_wanted(kind, rules)?,
        };
        self.judged = Some((kind, is_wanted));
        if is_wanted {
            self.best = Some(found);
        }
        // The match of a nested token can hide one of the table's, which a later probe may want.
        if is_wanted || self.attempt.had_threads || self.unwanted.is_some_and(|it| it != kind) {
            self.idle_since = (self.attempt.state_at_end, found.end);
            self.unwanted = None;
        } else {
            self.unwanted = Some(kind);
        }
        Ok(())
    }

    /// What a probe that is over has shown, if that is worth remembering.
    fn doom(&self) -> Option<Doom> {
        let (state, from) = self.idle_since;
        let doom = self.attempt.doom(state, from);
        let exception = match (self.unwanted, doom.exception) {
            (Some(seen), Some(ahead)) if seen != ahead => return None,
            (seen, ahead) => seen.or(ahead),
        };
        (self.attempt.at - from >= LONG_WAY_BACK).then_some(Doom { exception, ..doom })
    }
}

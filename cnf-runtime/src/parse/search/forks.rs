//! Choices where one symbol of lookahead is not enough, and the way back to them.

use super::state::{Cursor, Fork, GaveUp, Next, Options, ReenteredLoop, Retry, Search};
use crate::input::Symbols;
use crate::parse::log::Event;
use cnf_tables::{Class, Directive};

impl<S: Symbols> Search<'_, S> {
    /// Takes the first of these options that applies, and leaves a fork for the next.
    #[inline(never)]
    pub(super) fn choose(&mut self, cursor: Cursor, options: Options) -> Next {
        let routines = &self.plan.routines;
        let Directive::Choice(choice) = self.plan.directive(cursor.state) else {
            unreachable!("only choices have options");
        };
        let (from, taken) = match options {
            Options::From(rank) => (rank, 0),
            Options::AfterFirst => (0, 1),
        };
        let applies = |&rank: &u32| self.admits(routines.option(choice.first + rank).1, &cursor);
        let mut ranks = (from..choice.count).filter(applies).skip(taken);
        let (first, second) = (ranks.next(), ranks.next());
        self.count_steps((choice.count - from) / 4, cursor.at)?;
        if let Some(second) = second {
            self.fork(Retry::Options(Options::From(second)), &cursor)?;
        }
        Ok(first.map(|rank| Cursor { state: routines.option(choice.first + rank).0, ..cursor }))
    }

    /// Goes back from the offset `from` to the latest fork that has a way on.
    #[inline(never)]
    pub(super) fn backtrack(&mut self, mut from: u32) -> Next {
        self.furthest = self.furthest.max(from);
        while self.forks.len() > self.trial.map_or(0, |it| it.forks)
            && let Some(fork) = self.pop_fork()
        {
            if let Retry::Close(record) = fork.then {
                self.memo.close(record);
                continue;
            }
            let distance = from.saturating_sub(fork.at);
            self.memo.note_backtrack(distance, self.furthest);
            self.direct_from = self.direct_from.max(self.memo.below);
            self.count_steps(2 + distance / 4, fork.at)?;
            from = fork.at;
            self.rewind(&fork)?;
            if let Some(next) = self.retry(&fork)? {
                return Ok(Some(next));
            }
        }
        Ok(None)
    }

    /// Puts the frames and the log back as they were at a fork.
    fn rewind(&mut self, fork: &Fork) -> Result<(), GaveUp> {
        debug_assert!(fork.frame < fork.frames && fork.frames as usize <= self.frames.len());
        debug_assert!(fork.events as usize <= self.log.len());
        if let Some(index) = self.loop_around(fork) {
            let start =
                if self.replays_search(fork) { fork.at } else { self.frames[index as usize].start };
            if self.reentered_loop.is_none_or(|it| it.start <= start) {
                self.reentered_loop =
                    Some(ReenteredLoop { start, suspect: self.suspect(fork, index) });
            }
        }
        self.frames.truncate(fork.frames as usize);
        self.note_dead_end(fork.frame);
        self.log.truncate(fork.events.max(self.pinned_events) as usize);
        if fork.events < self.pinned_events {
            self.meter.push(&mut self.log, Event::discard_from(fork.events))?;
        }
        Ok(())
    }

    fn retry(&mut self, fork: &Fork) -> Next {
        match fork.then {
            Retry::Run(start) => {
                let at = self.symbols.before(fork.at as usize) as u32;
                let cursor = self.cursor(fork.state, fork.frame, at);
                if at > start {
                    self.fork(Retry::Run(start), &cursor)?;
                }
                self.choose(cursor, Options::AfterFirst)
            }
            Retry::Options(options) => {
                self.choose(self.cursor(fork.state, fork.frame, fork.at), options)
            }
            Retry::Shared { .. } => Ok(Some(self.cursor(fork.state, fork.frame, fork.at))),
            Retry::Match(index) => self.replay(self.cursor(fork.state, fork.frame, fork.at), index),
            Retry::Close(_) => Ok(None),
        }
    }

    /// The search is back within this frame, so all that followed its return has failed. If none of
    /// that got past the next symbol, the class of that symbol is to blame, wherever it stands.
    fn note_dead_end(&mut self, mut index: u32) {
        let at = self.furthest as usize;
        while at < self.symbols.length()
            && let Some(frame) = self.frames.get_mut(index as usize)
            && frame.end == self.furthest
            && frame.start < frame.end
            // The memo must learn of every match, even one that leads nowhere.
            && !frame.is_in_record
            && let (class, _) = self.symbols.class(&self.plan.routines.alphabet, at)
            && class != Class::NOTHING
            && let Ok(class) = u16::try_from(class.0)
            && frame.dead_end != class
        {
            (frame.dead_end, index) = (class, frame.caller);
        }
    }
}

//! Whether another token stands in the place of the one that the reader would find.
//!
//! A **candidate** is a token that the lexer's table cannot decide on: a contextual one, which
//! exists only where the rules can take it, or one whose end a `#[scan]` function finds. Each has a
//! mode of its own, in which it gets a [`Probe`].
//!
//! Two filters tell whether a candidate could stand here: one by the token before, and one by the
//! next symbol. Only then are the rules asked, and only if they can take the token is its text
//! read. The other order would be quadratic for a token such as `[^ '"']+`.
//!
//! The best candidate then meets its **rivals**, the ordinary tokens. Once a contextual token has
//! matched, only what the rules can take counts against it.

use super::Steerer;
use super::probe::{Pending, Probe};
use super::stage::{Ground, Leader, Outcome, Stage};
use crate::lexer::attempt::Match;
use crate::lexer::{Edges, Failure, Rules, Token};
use cnf_tables::{Candidate, Class, Kind, Steering};

/// Which match of a mode a probe is to find.
#[derive(Clone, Copy)]
enum Want<'t> {
    Longest,
    First,
    /// The longest of this token. The mode of a literal also holds the literals that tie with it.
    Token(u16),
    /// The longest that the rules can take.
    Takeable(Question<'t>),
}

/// Asks the rules whether they can take a token at an offset.
#[derive(Clone, Copy)]
struct Question<'t> {
    tables: &'t Steering<'t>,
    edges: Option<Edges>,
    gap: u32,
    at: u64,
}

impl Question<'_> {
    fn can_take(self, kind: Kind, rules: &mut dyn Rules) -> Result<bool, Failure> {
        match self.edges {
            Some(edges) if !kind.is_skipped() => {
                rules.can_take(edges, self.tables.symbol(kind, self.gap), self.at)
            }
            _ => Ok(false),
        }
    }
}

impl<'t> Steerer<'_, 't, '_> {
    /// After a token, which ends where the next contest is held.
    #[inline(always)]
    pub(super) fn open_next_contest(&mut self) {
        let contest = &mut self.context.contest;
        contest.stage = Stage::Open;
        if contest.probes.has_doomed() {
            let window = self.reader.window(self.memory.columns().1, self.chunk);
            contest.probes.move_to(self.reader.lexer, &window, self.context.at);
        }
    }

    /// If a token wins, the reader has moved past it.
    #[inline(always)]
    pub(super) fn contest(
        &mut self,
        ground: Ground,
        rules: &mut dyn Rules,
    ) -> Result<Outcome, Failure> {
        if ground.filter != 0 && !matches!(self.context.contest.stage, Stage::Lost) {
            let window = self.reader.window(self.memory.columns().1, self.chunk);
            let (class, _) = window.class(self.reader.lexer, self.context.at);
            if class == Class::END && !window.is_last {
                return Ok(Outcome::NextChunk);
            }
            let filter = ground.filter & self.tables.beginning_with(class);
            if filter != 0 {
                match self.choose(Ground { filter, ..ground }, class, rules) {
                    Ok(Some(winner)) => return self.take(winner, rules).map(Outcome::Won),
                    Ok(None) => {}
                    Err(Pending::NextChunk) => return Ok(Outcome::NextChunk),
                    Err(Pending::Failed(failure)) => return Err(failure),
                }
            }
        }
        self.context.contest.stage = Stage::Lost;
        Ok(Outcome::Lost)
    }

    /// The winner, unless it is the reader's token. `class` is that of the next symbol.
    #[inline(never)]
    fn choose(
        &mut self,
        ground: Ground,
        class: Class,
        rules: &mut dyn Rules,
    ) -> Result<Option<Leader>, Pending> {
        let (first, mut leader) = match self.context.contest.stage {
            Stage::UnderWay { next, leader } => (next, leader),
            Stage::Open | Stage::Lost => (0, None),
        };
        // The contextual candidates come first, so the others know whom they are up against.
        let count = self.tables.candidate_count();
        for index in (first..count).filter(|index| ground.filter >> (index % 64) & 1 != 0) {
            self.context.contest.stage = Stage::UnderWay { next: index, leader };
            let candidate = self.tables.candidate(index);
            let is_in_context =
                candidate.is_contextual || leader.is_some_and(|it| it.is_in_context);
            let kind = candidate.kind;
            let competes = candidate.home == self.reader.mode()
                && (!is_in_context || self.question(ground).can_take(kind, rules)?);
            if competes && let Some(found) = self.try_candidate(candidate, rules)? {
                let own = self.reader.lexer.action(found.action).kind;
                let kind = if candidate.is_contextual { own.with_skipped(false) } else { own };
                let new = Leader { found, kind, is_in_context };
                leader = leader.filter(|it| !self.beats(found, it.found)).or(Some(new));
            }
        }
        self.context.contest.stage = Stage::UnderWay { next: count, leader };
        match leader {
            Some(leader) if leader.is_in_context => {
                self.against_rivals(leader, ground, class, rules)
            }
            Some(leader) => {
                let rival = self.run_probe(self.reader.mode(), Want::Longest, rules)?;
                Ok(Some(leader).filter(|_| rival.is_none_or(|it| self.beats(leader.found, it))))
            }
            None => Ok(None),
        }
    }

    fn try_candidate(
        &mut self,
        candidate: Candidate,
        rules: &mut dyn Rules,
    ) -> Result<Option<Match>, Pending> {
        let Some(function) = candidate.function else {
            return self.run_probe(candidate.mode, Want::Token(candidate.token), rules);
        };
        let Some(beginning) = self.run_probe(candidate.mode, Want::First, rules)? else {
            return Ok(None);
        };
        let end = self.chunk.scan(self.reader.lexer, function, self.context.at);
        Ok(end.map(|end| Match { end, ..beginning }))
    }

    /// The best of a contextual token and the ordinary tokens that the rules can take.
    fn against_rivals(
        &mut self,
        leader: Leader,
        ground: Ground,
        class: Class,
        rules: &mut dyn Rules,
    ) -> Result<Option<Leader>, Pending> {
        // Within a string, an ordinary token may read far into what it takes for a comment. So the
        // rivals get their probe only if one of them could win.
        let mut rivals = self.tables.rivals(class);
        loop {
            match rivals.next() {
                Some(kind) if self.question(ground).can_take(kind, rules)? => break,
                Some(_) => {}
                None => return Ok(Some(leader)),
            }
        }
        let rival =
            self.run_probe(self.reader.mode(), Want::Takeable(self.question(ground)), rules)?;
        Ok(Some(match rival.filter(|&it| self.beats(it, leader.found)) {
            Some(found) => {
                Leader { found, kind: self.reader.lexer.action(found.action).kind, ..leader }
            }
            None => leader,
        }))
    }

    /// The longer match wins, and then the lower token.
    fn beats(&self, challenger: Match, leader: Match) -> bool {
        let token = |it: Match| self.reader.lexer.action(it.action).token;
        challenger.end > leader.end
            || challenger.end == leader.end && token(challenger) < token(leader)
    }

    fn question(&self, ground: Ground) -> Question<'t> {
        Question {
            tables: self.tables,
            edges: ground.edges,
            gap: self.context.gap,
            at: self.context.at,
        }
    }

    /// The match that is wanted among the tokens of a mode.
    fn run_probe(
        &mut self,
        mode: u16,
        want: Want<'_>,
        rules: &mut dyn Rules,
    ) -> Result<Option<Match>, Pending> {
        let at = self.context.at;
        let lexer = self.reader.lexer;
        let is_wanted = &mut |kind: Kind, rules: &mut dyn Rules| match want {
            Want::Longest | Want::First => Ok(true),
            Want::Token(token) => Ok(lexer.is_kind_of(kind, token)),
            Want::Takeable(question) => question.can_take(kind, rules),
        };
        let probe = Probe { at, mode, stops_at_first: matches!(want, Want::First), is_wanted };
        self.context.contest.probes.run(probe, self.reader, self.chunk, self.memory, rules)
    }

    /// Moves the reader past the winner. Its batch stays if one of its tokens ends there too.
    fn take(&mut self, winner: Leader, rules: &mut dyn Rules) -> Result<Token, Failure> {
        let token = Token::new(winner.kind, self.context.at..winner.found.end);
        if self.reader.lexer.mode_changes.get(winner.found.action.into()).len() > 0 {
            self.batch.clear();
            self.reader.jump_to(token.start, self.chunk, self.memory);
            self.reader.change_mode(winner.found, self.memory, rules.budget())?;
        }
        if !self.batch.skip_to(token.end) {
            self.reader.jump_to(token.end, self.chunk, self.memory);
        }
        rules.budget().earn((token.end - token.start) as usize);
        Ok(token)
    }
}

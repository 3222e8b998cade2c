//! A grammar that skips text but has no lexer ends a token wherever the next can begin. This finds
//! where that differs from the longest match, and gives an example.

use super::adjacency::{Adjacency, adjacencies};
use super::states::{States, states};
use super::tokens::{Token, TokenId, TokenNfa, Tokens};
use crate::base::{BitSet, Diagnostic, Lint, SymbolSet};
use crate::check::{Ahead, Checked};
use cnf_tables::{char_symbol, symbol_char};
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

/// Past this many steps, no more traps are looked for.
const MAX_STEPS: usize = 400_000;

const MEND: &str = "add `#[lexer]` to the grammar, so that the longest match wins";

pub(crate) fn warn_of_traps(checked: &Checked, faults: &mut Vec<Diagnostic>) {
    if !checked.skip.is_empty() && checked.rule(checked.start).warns {
        faults.extend(traps(checked).unwrap_or_default());
    }
}

fn traps(checked: &Checked) -> Option<Vec<Diagnostic>> {
    let tokens = Tokens::of(checked, false);
    let automaton = TokenNfa::of(checked, &tokens).ok()?;
    let adjacencies = adjacencies(checked, &tokens)?;
    let tested = adjacencies.iter().flat_map(|it| &it.tests).filter_map(|test| match *test {
        Ahead::In(set) | Ahead::NotIn(set) => Some(checked.terminals.get(set)),
        Ahead::End => None,
    });
    let (alphabet, classes_of) =
        automaton.nfa.alphabet(checked.vocabulary.last_symbol(), &tested.collect::<Vec<_>>());
    let all: Vec<_> = tokens.each().map(|(id, _)| id).collect();
    let table = states(&automaton, &[all], alphabet.class_count, &classes_of).ok()?;
    // For each class, a character that reads well in an example.
    let letter = |set: &SymbolSet| {
        let liked =
            ('a'..='z').chain('1'..='9').chain('!'..='~').find(|&it| set.contains(it.into()));
        liked.or(set.ranges().first().map(|&(first, _)| symbol_char(first))).unwrap_or(' ')
    };
    let letters: Vec<_> = alphabet.symbols().iter().map(letter).collect();
    let mut finder = Finder {
        checked,
        tokens: &tokens,
        automaton: &automaton,
        table: &table,
        letters,
        steps: 0,
    };

    let skipped: Vec<_> =
        tokens.each().map(|(id, _)| id).filter(|&it| finder.is_skipped(it)).collect();
    let mut warnings: Vec<_> = skipped.iter().filter_map(|&it| finder.loose_end(it)).collect();
    // One example of each kind is enough, since one attribute mends them all.
    for is_rule in [false, true] {
        let is_own = |it: &TokenId| {
            !skipped.contains(it) && tokens.all[it.index()].rule().is_some() == is_rule
        };
        warnings.extend(
            adjacencies
                .iter()
                .find_map(|it| finder.split_word(it.token.filter(is_own)?, it, &adjacencies)),
        );
    }
    Some(warnings)
}

struct Finder<'c> {
    checked: &'c Checked,
    tokens: &'c Tokens,
    automaton: &'c TokenNfa,
    table: &'c States,
    letters: Vec<char>,
    steps: usize,
}

/// A text that is a token, more text, and the states that the whole and that rest lead to.
struct Overlap {
    token: String,
    rest: String,
    states: (u16, u16),
}

impl Finder<'_> {
    fn is_skipped(&self, token: TokenId) -> bool {
        self.tokens.all[token.index()].rule().is_some_and(|rule| self.checked.skip.contains(&rule))
    }

    fn accepted(&self, state: u16) -> impl Iterator<Item = TokenId> {
        self.table.info[state as usize]
            .accepts
            .iter()
            .map(|&it| self.automaton.matches[it as usize].0)
    }

    /// The tokens that match the text which leads to a state, or could with more.
    fn begun(&self, state: u16) -> impl Iterator<Item = TokenId> {
        self.accepted(state).chain(self.table.info[state as usize].alive.iter().copied())
    }

    fn name(&self, token: TokenId) -> String {
        self.tokens.all[token.index()].name(self.checked)
    }

    /// Goes on from each match of `token`, and from the start at the same time, until `is_trap`.
    /// The first character must pass the tests. With `restarts`, the second walk starts afresh
    /// after each token that it completes.
    fn overlap(
        &mut self,
        (token, tests): (TokenId, &[Ahead]),
        restarts: bool,
        is_trap: &dyn Fn(&Self, u16, u16) -> bool,
    ) -> Option<Overlap> {
        let rows = &self.table.rows;
        let start = self.table.starts[0];
        let ends = (1..rows.len() as u16)
            .filter(|&it| it != start && self.accepted(it).any(|it| it == token));
        let mut pending: VecDeque<_> = ends.map(|end| (end, String::new(), (end, start))).collect();
        let mut seen = FxHashSet::default();
        self.steps += rows.len() / 4;
        while self.steps < MAX_STEPS
            && let Some((end, rest, (long, next))) = pending.pop_front()
        {
            if !rest.is_empty() && is_trap(self, long, next) {
                let token = self
                    .table
                    .way_to(end)
                    .iter()
                    .map(|&class| self.letters[class as usize])
                    .collect();
                return Some(Overlap { token, rest, states: (long, next) });
            }
            self.steps += self.letters.len();
            let may_restart = restarts && self.accepted(next).next().is_some();
            for (class, &letter) in self.letters.iter().enumerate() {
                if rest.is_empty() && !tests.iter().all(|&it| self.passes(it, letter)) {
                    continue;
                }
                let second = rows[next as usize][class];
                let states = (
                    rows[long as usize][class],
                    if second == 0 && may_restart { rows[start as usize][class] } else { second },
                );
                if states.0 != 0 && states.1 != 0 && seen.insert(states) {
                    pending.push_back((end, format!("{rest}{letter}"), states));
                }
            }
        }
        None
    }

    fn passes(&self, test: Ahead, next: char) -> bool {
        let holds = |set| self.checked.terminals.get(set).contains(char_symbol(next));
        match test {
            Ahead::In(set) => holds(set),
            Ahead::NotIn(set) => !holds(set),
            Ahead::End => false,
        }
    }

    fn warning(&self, token: TokenId, message: String) -> Option<Diagnostic> {
        let token = &self.tokens.all[token.index()];
        let warns = token.rule().is_none_or(|rule| self.checked.rule(rule).warns);
        warns.then(|| {
            Diagnostic::warning(
                Lint::NoLexer,
                token.location(self.checked),
                format!("{message}; {MEND}"),
            )
        })
    }

    /// A skipped rule that could go on after a match, over text that begins a token.
    fn loose_end(&mut self, skipped: TokenId) -> Option<Diagnostic> {
        let is_trap = |this: &Self, long: u16, next: u16| {
            this.begun(long).any(|it| it == skipped)
                && this.begun(next).any(|it| !this.is_skipped(it))
                && !this.accepted(next).any(|it| this.is_skipped(it))
        };
        let Overlap { token, rest, .. } = self.overlap((skipped, &[]), true, &is_trap)?;
        let message = format!(
            "the skipped rule `{}` can end early or run past its end: in {:?} it may end after \
             {token:?}, or also take the {rest:?}",
            self.name(skipped),
            token.clone() + &rest,
        );
        self.warning(skipped, message)
    }

    /// A token, and the start of one that can follow it, which together are a longer token.
    fn split_word(
        &mut self,
        first: TokenId,
        own: &Adjacency,
        all: &[Adjacency],
    ) -> Option<Diagnostic> {
        let holds = |set: &BitSet, token: TokenId| set.intersects(&BitSet::single(token.0));
        // A longer literal matters only where it could stand, as `--` can and `>>` in a type
        // cannot.
        let matters = |this: &Self, long: TokenId| match this.tokens.all[long.index()] {
            Token::Rule(_) => !this.is_skipped(long),
            Token::Literal(_) => {
                all.iter().any(|it| holds(&it.followers, first) && holds(&it.followers, long))
            }
        };
        let longer = |this: &Self, state| this.accepted(state).find(|&it| matters(this, it));
        let second = |this: &Self, state| this.begun(state).find(|&it| holds(&own.followers, it));
        let found = self.overlap((first, &own.tests), false, &|this, long, next| {
            second(this, next).is_some() && longer(this, long).is_some()
        })?;
        let Overlap { token, rest, states: (long, next) } = found;
        let message = format!(
            "`{}` can end inside a longer token: {:?} is one `{}`, but can also be read as \
             {token:?} and then the start of `{}`",
            self.name(first),
            token.clone() + &rest,
            self.name(longer(self, long)?),
            self.name(second(self, next)?),
        );
        self.warning(first, message)
    }
}

//! A grammar that skips text but has no lexer ends a token wherever the next can begin. This finds
//! where that differs from the longest match, and gives an example.

use super::actions::rule_of;
use super::adjacency::followers;
use super::states::{States, states};
use super::tokens::{Token, TokenId, TokenNfa, Tokens};
use crate::base::{BitSet, Diagnostic, Lint, SymbolSet};
use crate::check::Checked;
use cnf_tables::symbol_char;
use rustc_hash::FxHashSet;
use std::collections::VecDeque;
use std::rc::Rc;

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
    let (alphabet, classes_of) = automaton.nfa.alphabet(checked.vocabulary.last_symbol(), &[]);
    let all: Vec<_> = tokens.each().map(|it| it.0).collect();
    let table = states(&automaton, &[all], alphabet.class_count, &classes_of).ok()?;
    // For each class, a character that reads well in an example.
    let letter = |set: &SymbolSet| {
        let liked =
            ('a'..='z').chain('1'..='9').chain('!'..='~').find(|&it| set.contains(it.into()));
        liked.or(set.ranges().first().map(|it| symbol_char(it.0))).unwrap_or(' ')
    };
    let letters: Vec<_> = alphabet.symbols().iter().map(letter).collect();
    let followers = followers(checked, &tokens)?;
    let mut finder = Finder {
        checked,
        tokens: &tokens,
        automaton: &automaton,
        table: &table,
        letters,
        steps: 0,
    };

    let (skipped, others): (Vec<_>, Vec<_>) =
        tokens.each().map(|it| it.0).partition(|&it| finder.is_skipped(it));
    let mut warnings: Vec<_> = skipped.into_iter().filter_map(|it| finder.loose_end(it)).collect();
    // One example of each kind is enough, since one attribute mends them all.
    for is_rule in [false, true] {
        let mut own =
            others.iter().filter(|it| rule_of(&tokens.all[it.index()]).is_some() == is_rule);
        warnings.extend(own.find_map(|&token| finder.split_word(token, &followers)));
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
        rule_of(&self.tokens.all[token.index()])
            .is_some_and(|rule| self.checked.skip.contains(&rule))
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
    /// With `restarts`, the second walk starts afresh after each token that it completes.
    fn overlap(
        &mut self,
        token: TokenId,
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

    fn warning(&self, token: TokenId, message: String) -> Option<Diagnostic> {
        let token = &self.tokens.all[token.index()];
        let warns = rule_of(token).is_none_or(|rule| self.checked.rule(rule).warns);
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
        let Overlap { token, rest, .. } = self.overlap(skipped, true, &is_trap)?;
        let message = format!(
            "the skipped rule `{}` can end early or run past its end: in {:?} it may end after \
             {token:?}, or also take the {rest:?}",
            self.name(skipped),
            token.clone() + &rest,
        );
        self.warning(skipped, message)
    }

    /// A token, and the start of one that can follow it, which together are a longer token.
    fn split_word(&mut self, first: TokenId, followers: &[Rc<BitSet>]) -> Option<Diagnostic> {
        let holds = |set: &BitSet, token: TokenId| set.intersects(&BitSet::single(token.0));
        // A longer literal matters only where it could stand, as `--` can and `>>` in a type
        // cannot.
        let matters = |this: &Self, long: TokenId| match this.tokens.all[long.index()] {
            Token::Rule(_) => !this.is_skipped(long),
            Token::Literal(_) => followers.iter().any(|set| holds(set, first) && holds(set, long)),
        };
        let longer = |this: &Self, state| this.accepted(state).find(|&it| matters(this, it));
        let second =
            |this: &Self, state| this.begun(state).find(|&it| holds(&followers[first.index()], it));
        let found = self.overlap(first, false, &|this, long, next| {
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

//! What the lexer does with each match: its kind, whether it is skipped, and its commands.

use super::modes::Modes;
use super::tokens::{Token, TokenId, TokenNfa, Tokens};
use crate::base::{Diagnostic, RuleId};
use crate::check::{Checked, Written};
use crate::source::{Command, Name};
use cnf_tables::{Action, Kind, ModeChange};
use rustc_hash::FxHashMap;

pub(crate) struct Actions {
    /// Each action, with its changes of mode. The one numbered 0 stands for no action.
    pub(crate) all: Vec<(Action, Vec<u32>)>,
    /// The tokens that each kind stands for, and for a rule its alternative.
    pub(crate) kinds: Vec<(Vec<TokenId>, u32)>,
    kind_numbers: FxHashMap<(Vec<TokenId>, u32), u16>,
    /// By accepting number, for rules; by kind, for literals.
    of_match: Vec<u16>,
    of_kind: FxHashMap<u16, u16>,
}

impl Actions {
    pub(super) fn new(
        checked: &Checked<Written>,
        tokens: &Tokens,
        automaton: &TokenNfa,
        modes: &Modes,
        faults: &mut Vec<Diagnostic>,
    ) -> Self {
        let mut actions = Self {
            all: vec![(Action::NONE, Vec::new())],
            kinds: Vec::new(),
            kind_numbers: FxHashMap::default(),
            of_match: Vec::new(),
            of_kind: FxHashMap::default(),
        };
        // The rules are asked whether they can take a contextual literal itself, and not just a
        // class that ties with it. That takes a kind of its own, which is its first.
        for candidate in
            modes.contextual().filter(|it| tokens.all[it.token.index()].rule().is_none())
        {
            actions.kind(vec![candidate.token], 0);
        }
        let names = Names { checked, tokens, modes: &modes.names };
        for &(id, alternative) in &automaton.matches {
            let action = tokens.all[id.index()]
                .rule()
                .map(|rule| actions.of_rule(&names, (id, rule, alternative), faults));
            actions.of_match.push(action.unwrap_or(0));
        }
        actions
    }

    /// A number past the limit wraps, and the caller refuses the grammar.
    pub(super) fn kind(&mut self, tokens: Vec<TokenId>, alternative: u32) -> u16 {
        *self.kind_numbers.entry((tokens, alternative)).or_insert_with_key(|key| {
            self.kinds.push(key.clone());
            (self.kinds.len() - 1) as u16
        })
    }

    fn add(&mut self, action: Action, changes: Vec<u32>) -> u16 {
        self.all.push((action, changes));
        (self.all.len() - 1) as u16
    }

    fn of_rule(
        &mut self,
        names: &Names<'_>,
        (id, rule, alternative): (TokenId, RuleId, u32),
        faults: &mut Vec<Diagnostic>,
    ) -> u16 {
        let checked = names.checked;
        // A block's replacement of a rule may have more alternatives than there are commands.
        let lists = checked.rule(rule).lexing().map_or(&[][..], |it| &it.commands);
        let commands = lists.get(alternative as usize).or(lists.last()).into_iter().flatten();
        let mut is_hidden = checked.skip.contains(&rule);
        let mut is_skipped = false;
        let mut is_partial = false;
        let mut changes = Vec::new();
        let mut kind = self.kind(vec![id], if lists.is_empty() { alternative } else { 0 });
        for command in commands {
            match command {
                // In ANTLR these three set one field, so the last of them counts.
                Command::Skip => (is_skipped, is_partial) = (true, false),
                Command::More => (is_skipped, is_partial) = (false, true),
                Command::Hide => is_hidden = true,
                Command::Type(name) => {
                    is_skipped = false;
                    is_partial = false;
                    kind = self.kind(vec![names.token(name, faults).unwrap_or(id)], 0)
                }
                Command::SetMode(name) => {
                    changes.push(ModeChange::Set(names.mode(name, faults)).encode())
                }
                Command::PushMode(name) => {
                    changes.push(ModeChange::Push(names.mode(name, faults)).encode())
                }
                Command::PopMode => changes.push(ModeChange::Pop.encode()),
            }
        }
        let kind = Kind(kind).with_skipped(is_skipped || is_hidden);
        self.add(Action { kind, token: id.0 as u16, is_partial }, changes)
    }

    /// The action of a state with these accepting numbers, best first.
    pub(super) fn of_state(&mut self, accepts: &[u32], automaton: &TokenNfa) -> u16 {
        let Some(&best) = accepts.first() else { return 0 };
        if self.of_match[best as usize] != 0 {
            return self.of_match[best as usize];
        }
        let literals = accepts.iter().filter(|&&it| self.of_match[it as usize] == 0);
        let tied: Vec<_> = literals.map(|&it| automaton.matches[it as usize].0).collect();
        let token = tied[0].0 as u16;
        let kind = self.kind(tied, 0);
        if !self.of_kind.contains_key(&kind) {
            let action =
                self.add(Action { kind: Kind(kind), token, is_partial: false }, Vec::new());
            self.of_kind.insert(kind, action);
        }
        self.of_kind[&kind]
    }

    pub(crate) fn of_match(&self, number: u32) -> u16 {
        self.of_match[number as usize]
    }
}

struct Names<'c> {
    checked: &'c Checked<Written>,
    tokens: &'c Tokens,
    modes: &'c [String],
}

impl Names<'_> {
    fn mode(&self, name: &Name, faults: &mut Vec<Diagnostic>) -> u16 {
        let found = self.modes.iter().position(|it| *it == name.text).or(name
            .text
            .parse()
            .ok()
            .filter(|it| *it < self.modes.len()));
        if found.is_none() {
            let message = format!(
                "no mode `{0}` has a token; declare it with `mode {0};` above its rules",
                name.text
            );
            faults.push(Diagnostic::error(name.location, message));
        }
        found.unwrap_or(0) as u16
    }

    fn token(&self, name: &Name, faults: &mut Vec<Diagnostic>) -> Option<TokenId> {
        let is_named = |token: &Token| {
            token.rule().is_some_and(|it| self.checked.rule(it).name.text == name.text)
        };
        let found = self.tokens.each().find(|(_, token)| is_named(token)).map(|(id, _)| id);
        if found.is_none() {
            let message = format!(
                "there is no token `{}`; define it, or list it in `tokens {{ … }}`",
                name.text
            );
            faults.push(Diagnostic::error(name.location, message));
        }
        found
    }
}

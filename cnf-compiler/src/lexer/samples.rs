//! Short texts of each kind of token, for the examples in diagnostics.

use super::Lexer;
use super::tokens::TokenId;
use crate::base::SymbolSet;
use crate::regular::NfaState;
use cnf_tables::{Action, char_symbol, symbol_char};
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

/// The most texts that are kept of one kind.
const TEXTS_PER_KIND: usize = 3;

/// The most steps for the tokens that use themselves.
const MAX_NESTED_STEPS: usize = 10_000;

/// A text, as classes of the lexer's alphabet.
pub(crate) type Text = Vec<u32>;

pub(crate) struct Samples<'l> {
    lexer: &'l Lexer,
    /// For each class, a symbol that reads well.
    letters: Vec<u32>,
    /// For each kind, shortest first. A kind that the lexer never makes has none.
    pub(crate) of_kind: Vec<Vec<Text>>,
    /// The kinds that are skipped somewhere.
    pub(crate) skipped: Vec<u32>,
}

pub(crate) fn readable(set: &SymbolSet) -> Option<u32> {
    let liked = ('a'..='z').chain('1'..='9').chain('!'..='~').chain([' ', '\n']);
    liked.map(u32::from).find(|&it| set.contains(it)).or(set.members().next())
}

/// An input as a literal that can be pasted into a program.
pub(crate) fn quoted(input: &[u8], is_text: bool) -> String {
    if is_text {
        format!("{:?}", String::from_utf8_lossy(input))
    } else {
        format!("b\"{}\"", input.escape_ascii())
    }
}

impl<'l> Samples<'l> {
    pub(crate) fn of(lexer: &'l Lexer) -> Self {
        let letters: Vec<_> = lexer.alphabet.symbols().iter().map(readable).collect();
        let mut classes: Vec<u32> =
            (0..letters.len() as u32).filter(|&it| letters[it as usize].is_some()).collect();
        let letters: Vec<u32> = letters.into_iter().map(Option::unwrap_or_default).collect();
        classes.sort_by_key(|&class| match symbol_char(letters[class as usize]) {
            'a'..='z' => 0,
            '1'..='9' | ' ' => 1,
            '!'..='~' => 2,
            _ => 3,
        });
        let mut samples = Self {
            lexer,
            letters,
            of_kind: vec![Vec::new(); lexer.rules.len()],
            skipped: Vec::new(),
        };
        samples.add_regular(&classes);
        samples.add_nested(&classes);
        samples
    }

    fn add(&mut self, action: u16, text: &[u32]) {
        let Action { kind, is_partial, token } = self.lexer.actions.all[action as usize].0;
        // Only its function knows what the text of a scanned token is.
        let is_scanned = || self.lexer.modes.is_scanned(TokenId(token.into()));
        if action == 0 || is_partial || text.is_empty() || is_scanned() {
            return;
        }
        let own = &mut self.of_kind[kind.symbol() as usize];
        if kind.is_skipped() && own.is_empty() {
            self.skipped.push(kind.symbol());
        }
        if own.len() < TEXTS_PER_KIND && !own.iter().any(|it| it == text) {
            own.push(text.to_vec());
        }
    }

    fn add_regular(&mut self, classes: &[u32]) {
        let lexer = self.lexer;
        let mut is_seen = vec![false; lexer.rows.len()];
        is_seen[0] = true;
        let mut pending: VecDeque<(u16, Text)> =
            lexer.starts.iter().map(|it| (it.state, Vec::new())).collect();
        while let Some((state, text)) = pending.pop_front() {
            let own = &lexer.states[state as usize];
            for &action in own.actions_before.iter().chain([&own.action]) {
                self.add(action, &text);
            }
            let row = &lexer.rows[state as usize][..];
            for &class in classes {
                let next = row[class as usize];
                if !is_seen[next as usize] {
                    is_seen[next as usize] = true;
                    pending.push_back((next, [&text[..], &[class]].concat()));
                }
            }
        }
    }

    fn add_nested(&mut self, classes: &[u32]) {
        let lexer = self.lexer;
        let entries = lexer.starts.iter().flat_map(|it| &it.nested);
        // A state, the states to return to, and the text so far.
        let mut pending: VecDeque<(u32, Vec<u32>, Text)> =
            entries.map(|&it| (it, Vec::new(), Vec::new())).collect();
        let mut seen = FxHashSet::default();
        while let Some((state, mut stack, mut text)) = pending.pop_front()
            && seen.len() < MAX_NESTED_STEPS
        {
            // A shortest text nests hardly at all.
            if stack.len() > 2 || !seen.insert((state, stack.clone())) {
                continue;
            }
            match lexer.automaton.nfa.states[state as usize] {
                NfaState::Fork(ref targets) => {
                    for &next in targets.iter().rev() {
                        pending.push_front((next, stack.clone(), text.clone()));
                    }
                }
                NfaState::Lazy(next) | NfaState::Ahead(_, next) => {
                    pending.push_front((next, stack, text))
                }
                NfaState::Call { entry, next } => {
                    stack.push(next);
                    pending.push_front((entry, stack, text));
                }
                NfaState::Return => pending.extend(stack.pop().map(|next| (next, stack, text))),
                NfaState::Accept(number) => self.add(lexer.actions.of_match(number), &text),
                NfaState::Symbol(terminal, next) => {
                    text.extend(
                        classes
                            .iter()
                            .find(|it| lexer.classes_of[terminal.0 as usize].contains(it)),
                    );
                    pending.push_back((next, stack, text));
                }
            }
        }
    }

    pub(crate) fn bytes(&self, text: &[u32]) -> Vec<u8> {
        let symbols = text.iter().map(|&class| self.letters[class as usize]);
        if self.lexer.is_text {
            symbols.map(symbol_char).collect::<String>().into_bytes()
        } else {
            symbols.map(|it| it as u8).collect()
        }
    }

    pub(crate) fn classes(&self, text: &str) -> Text {
        let symbols = self.lexer.alphabet.symbols();
        let class =
            |symbol: u32| symbols.iter().position(|it| it.contains(symbol)).unwrap_or(0) as u32;
        if self.lexer.is_text {
            text.chars().map(char_symbol).map(class).collect()
        } else {
            text.bytes().map(u32::from).map(class).collect()
        }
    }

    pub(crate) fn quoted(&self, text: &[u32]) -> String {
        quoted(&self.bytes(text), self.lexer.is_text)
    }

    /// The longest match at the start of a text, and its length. Lookaheads and tokens that use
    /// themselves are left out.
    pub(crate) fn longest(&self, mode: usize, text: &[u32]) -> Option<(Action, usize)> {
        let mut state = self.lexer.starts[mode].state as usize;
        let mut found = None;
        for (index, &class) in text.iter().enumerate() {
            state = self.lexer.rows[state][class as usize] as usize;
            let action = self.lexer.states[state].action as usize;
            if action != 0 {
                found = Some((self.lexer.actions.all[action].0, index + 1));
            }
        }
        found
    }
}

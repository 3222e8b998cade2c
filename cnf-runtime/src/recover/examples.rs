//! Texts for the symbols that a repair makes up.
//!
//! A named token gets the shortest text that the lexer reads as it. A breadth-first search of the
//! lexer's table finds those of all tokens at once, in time proportional to the table.

use alloc::collections::{BTreeMap, VecDeque};
use alloc::vec;
use alloc::vec::Vec;
use cnf_tables::{Class, Kind, Lexer, LexerState, Terminal, symbol_char};

pub(super) struct Examples {
    lexer: &'static Lexer<'static>,
    /// The text of each kind of token. The keys leave out the mark for being skipped.
    texts: BTreeMap<u32, Vec<u8>>,
}

/// What reads best in an example comes first: letters, digits, a space, and only then the rest.
fn plainness(symbol: u32) -> (u8, u32) {
    let rank = match u8::try_from(symbol) {
        Ok(b'a'..=b'z') => 0,
        Ok(b'A'..=b'Z' | b'0'..=b'9') => 1,
        Ok(b' ' | b'\n' | b'"') => 2,
        Ok(b'!'..=b'~') => 3,
        _ => 4,
    };
    (rank, symbol)
}

/// A character or a byte.
pub(super) fn text_of_symbol(symbol: u32, is_text: bool) -> Vec<u8> {
    if is_text {
        symbol_char(symbol).encode_utf8(&mut [0; 4]).as_bytes().into()
    } else {
        vec![symbol as u8]
    }
}

impl Examples {
    pub(super) fn of(lexer: &'static Lexer<'static>) -> Self {
        let runs = lexer
            .alphabet
            .runs()
            .filter(|&(_, class)| class != Class::NOTHING && class != Class::END);
        let plainest = |run: core::ops::Range<u32>| run.take(128).min_by_key(|&it| plainness(it));
        let mut steps: Vec<_> =
            runs.filter_map(|(run, class)| Some((plainest(run)?, class))).collect();
        steps.sort_by_key(|&(character, _)| plainness(character));
        let mut is_listed = vec![false; lexer.alphabet.class_count];
        steps.retain(|(_, class)| !core::mem::replace(&mut is_listed[class.0 as usize], true));

        let mut texts = BTreeMap::new();
        let mut is_reached = vec![false; usize::from(u16::MAX) + 1];
        is_reached[usize::from(LexerState::DEAD.0)] = true;
        let mut queue: VecDeque<_> =
            (0..lexer.mode_count()).map(|it| (lexer.start(it), Vec::new())).collect();
        while let Some((state, text)) = queue.pop_front() {
            let conditional = lexer.accepts_before(state, lexer.alphabet.byte_class(b' '));
            for action in [lexer.accepts(state), conditional].into_iter().filter(|&it| it != 0) {
                let action = lexer.action(action);
                if !action.is_partial && !text.is_empty() {
                    texts.entry(action.kind.symbol()).or_insert_with(|| text.clone());
                }
            }
            for &(symbol, class) in &steps {
                let next = lexer.step_within_token(state, class);
                if !core::mem::replace(&mut is_reached[usize::from(next.0)], true) {
                    queue.push_back((
                        next,
                        [&text[..], &text_of_symbol(symbol, lexer.is_text)].concat(),
                    ));
                }
            }
        }
        Self { lexer, texts }
    }

    /// Empty for a token that has no text, or whose text the table does not know.
    pub(super) fn of_symbol(&self, symbol: u32) -> &[u8] {
        let kind = self.lexer.kind_of(symbol as u16);
        if self.lexer.steering.is_some_and(|it| it.trailing() == kind) {
            return &[];
        }
        match self.lexer.token_of(symbol as u16) {
            Terminal::Word(text) | Terminal::WordInAnyCase(text) => text.as_bytes(),
            _ => self.texts.get(&kind.symbol()).map_or(&[], |it| it),
        }
    }

    /// The skipped text that a symbol says stands before its token.
    pub(super) fn gap_before(&self, symbol: u32) -> Vec<u8> {
        let Some(steering) = &self.lexer.steering else { return Vec::new() };
        let bits = (0..steering.gap_names.len()).map(|it| 1 << it);
        let text = |bit: u32| {
            let sets_it = |(kind, _): &(&u32, _)| steering.gap_of(Kind(**kind as u16)) & bit != 0;
            self.texts.iter().filter(sets_it).map(|(_, text)| text).min_by_key(|it| it.len())
        };
        bits.filter(|it| steering.gap_before(symbol) & it != 0)
            .filter_map(text)
            .flatten()
            .copied()
            .collect()
    }

    /// The state after a text, in the first mode. Beyond ASCII a byte says too little of its
    /// character, so a letter stands in.
    fn state_after(&self, text: impl IntoIterator<Item = u8>) -> LexerState {
        let lexer = self.lexer;
        let class = |byte: u8| lexer.alphabet.byte_class(if byte.is_ascii() { byte } else { b'a' });
        text.into_iter()
            .fold(lexer.start(0), |state, byte| lexer.step_within_token(state, class(byte)))
    }

    pub(super) fn is_token(&self, text: &[u8]) -> bool {
        self.lexer.accepts(self.state_after(text.iter().copied())) != 0
    }

    /// Whether a space must, and can, keep a token from running on into the byte after it.
    pub(super) fn needs_space(&self, token: &[u8], next: u8) -> bool {
        let is_word = |byte: &u8| byte.is_ascii_alphanumeric();
        let runs_on = self.state_after(token.iter().copied().chain([next])) != LexerState::DEAD;
        let reads_badly = token.last().is_some_and(is_word) && is_word(&next);
        !token.is_empty() && (runs_on || reads_badly) && self.lexer.skips_alone(b' ')
    }
}

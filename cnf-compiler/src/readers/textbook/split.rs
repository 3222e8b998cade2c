//! Cuts a word such as `ABab` into names and terminals.
//!
//! From left to right, the longest head that fits is a name. Any other capital letter is an
//! undefined name, and anything else a terminal. Where that longest head could just as well be a
//! shorter head followed by other symbols of the grammar, the word is refused.

use crate::readers::Token;
use crate::readers::scanner::{self, Scanner, is_curly_quote, literal, name, unexpected};
use cnf_tables::InputKind;
use rustc_hash::FxHashSet;

/// A token, or a word that is still to be split.
pub(super) enum RawToken<'s> {
    Token(Token),
    Head(&'s str),
    Word(&'s str),
    Fault(String),
}

/// The longest name that is looked for inside a word, in bytes.
const LONGEST_NAME: usize = 64;

fn is_mark(character: char) -> bool {
    matches!(character, '\'' | '′' | '’' | '₀'..='₉' | 'ₐ'..='ₜ')
}

pub(super) fn is_name_character(character: char) -> bool {
    scanner::is_name_character(character) || is_mark(character)
}

/// `<name>` at the start of `text`: the name, and what follows.
pub(super) fn bracketed_name(text: &str) -> Option<(&str, &str)> {
    let inside = text.strip_prefix('<').filter(|inside| inside.starts_with(char::is_alphabetic))?;
    let rest = inside.trim_start_matches(|it| is_name_character(it) || it == '-');
    Some((&inside[..inside.len() - rest.len()], rest.strip_prefix('>')?))
}

enum Symbol<'s> {
    /// A head that was found by its spelling.
    Head(&'s str),
    Name(&'s str),
    Terminal(&'s str),
    Empty,
}

pub(super) struct Splitter<'s> {
    heads: FxHashSet<&'s str>,
    /// The terminals of the whole grammar, when split by the longest head.
    terminals: FxHashSet<&'s str>,
    over_words: bool,
}

impl<'s> Splitter<'s> {
    pub(super) fn new(raw_tokens: &[(RawToken<'s>, usize)], kind: InputKind) -> Self {
        let heads = raw_tokens.iter().filter_map(|(raw, _)| match raw {
            RawToken::Head(head) => Some(*head),
            _ => None,
        });
        let over_words = kind == InputKind::Words;
        let mut splitter =
            Self { heads: heads.collect(), terminals: FxHashSet::default(), over_words };
        for (raw, _) in raw_tokens {
            let RawToken::Word(word) = raw else { continue };
            for (symbol, _) in splitter.symbols(word) {
                if let Symbol::Terminal(terminal) = symbol {
                    splitter.terminals.insert(terminal);
                }
            }
        }
        splitter
    }

    /// `spaced` says that the word has neighbours in its alternative, set apart by white space.
    pub(super) fn split(&self, word: &'s str, at: usize, spaced: bool, scanner: &mut Scanner<'_>) {
        let symbols = self.symbols(word);
        let all_terminals = symbols.iter().all(|(symbol, _)| matches!(symbol, Symbol::Terminal(_)));
        if let Some(curly) = word.chars().find(|&it| is_curly_quote(it) && it != '’') {
            return scanner.fault(at, unexpected(curly, ""));
        }
        if all_terminals && (spaced || self.over_words) {
            return scanner.push(literal(word, false), at);
        }
        for (symbol, offset) in symbols {
            let token = match symbol {
                Symbol::Head(head) if !(spaced && head == word) && self.splits_further(head) => {
                    let message = format!(
                        "`{head}` could be one name or several symbols; write `<{head}>` for the \
                         name, or put spaces between the symbols"
                    );
                    return scanner.fault(at + offset, message);
                }
                Symbol::Head(text) | Symbol::Name(text) => name(text),
                Symbol::Terminal(text) => literal(text, false),
                Symbol::Empty => literal("", false),
            };
            scanner.push(token, at + offset);
        }
    }

    fn symbols(&self, word: &'s str) -> Vec<(Symbol<'s>, usize)> {
        if self.heads.contains(word) {
            return vec![(Symbol::Head(word), 0)];
        }
        if matches!(word, "eps" | "epsilon") {
            return vec![(Symbol::Empty, 0)];
        }
        let mut symbols = Vec::new();
        let mut at = 0;
        while at < word.len() {
            let (symbol, length) = self.symbol_at(word, at);
            symbols.push((symbol, at));
            at += length;
        }
        symbols
    }

    fn symbol_at(&self, word: &'s str, at: usize) -> (Symbol<'s>, usize) {
        let text = &word[at..];
        if let Some((inside, rest)) = bracketed_name(text)
            && (self.heads.contains(inside) || rest.is_empty() && at == 0)
        {
            return (Symbol::Name(inside), text.len() - rest.len());
        }
        if let Some((inside, _)) = text.strip_prefix('\'').and_then(|rest| rest.split_once('\'')) {
            return (Symbol::Terminal(inside), inside.len() + 2);
        }
        let first = text.chars().next().unwrap_or_default();
        let after_letter = word[..at].ends_with(char::is_alphanumeric);
        // A head in lower case is a name only where it is not part of a longer run of letters.
        let stands_apart = |head: &&str| {
            first.is_uppercase()
                || !after_letter && !text[head.len()..].starts_with(char::is_alphanumeric)
        };
        let head = self.heads_at(text).rev().find(stands_apart);
        let stem = head.map_or(first.len_utf8(), str::len);
        let decorated = &text[..stem + decoration_length(&text[stem..])];
        match head {
            Some(head) if head == decorated => (Symbol::Head(head), stem),
            _ if head.is_some() || first.is_uppercase() => {
                (Symbol::Name(decorated), decorated.len())
            }
            _ if matches!(first, 'ε' | 'ϵ' | 'λ') => (Symbol::Empty, stem),
            _ => (Symbol::Terminal(&text[..stem]), stem),
        }
    }

    /// The heads that `text` begins with, shortest first.
    fn heads_at(&self, text: &'s str) -> impl DoubleEndedIterator<Item = &'s str> {
        let prefixes = (1..=text.len().min(LONGEST_NAME)).filter_map(|length| text.get(..length));
        prefixes.filter(|prefix| self.heads.contains(prefix))
    }

    /// Whether `head` is also a shorter head followed by heads and terminals of the grammar.
    fn splits_further(&self, head: &'s str) -> bool {
        let mut is_boundary = vec![false; head.len() + 1];
        for shorter in self.heads_at(head).filter(|shorter| shorter.len() < head.len()) {
            is_boundary[shorter.len()] = true;
        }
        for (at, character) in head.char_indices() {
            if is_boundary[at] {
                for next in self.heads_at(&head[at..]) {
                    is_boundary[at + next.len()] = true;
                }
                let end = at + character.len_utf8();
                is_boundary[end] |= self.terminals.contains(&head[at..end]);
            }
        }
        is_boundary[head.len()]
    }
}

/// The primes and subscripts (`'`, `₀`, `_a`) at the start of `text`. They always belong to a name.
fn decoration_length(text: &str) -> usize {
    let mut rest = text.trim_start_matches(is_mark);
    while let Some(after) =
        rest.strip_prefix('_').and_then(|it| it.strip_prefix(char::is_alphanumeric))
    {
        rest = after.trim_start_matches(is_mark);
    }
    text.len() - rest.len()
}

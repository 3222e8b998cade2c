//! Terminals, as messages and printed grammars show them.

use crate::{Alphabet, InputKind, Vocabulary, symbol_char};
use core::fmt;
use core::ops::RangeInclusive;

/// Something that can stand in the input. It prints as it would be written in a rule.
///
/// ```
/// cnf_grammar::cnf_grammar! { grammar Pair { S -> "a" ('0'..='9'); } }
///
/// let error = Pair::recognize("a").unwrap_err();
/// assert!(error.expected().iter().eq([cnf_grammar::Terminal::Chars('0'..='9')]));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Terminal<'t> {
    /// Any character of a range.
    Chars(RangeInclusive<char>),
    /// Any byte of a range.
    Bytes(RangeInclusive<u8>),
    /// This word, or a lexer's token that is this literal.
    Word(&'t str),
    /// This word, with its ASCII letters in either case.
    WordInAnyCase(&'t str),
    /// Any word that the grammar does not spell out.
    OtherWord,
    /// A token that matches this pattern.
    Pattern(&'t str),
    /// A token of the lexer that is no literal: the name or label of its rule, or its class as
    /// written.
    Token(&'t str),
    /// The end of the input.
    End,
}

impl<'t> Terminal<'t> {
    /// The terminals of inclusive ranges of symbols.
    pub(crate) fn list(
        vocabulary: Vocabulary<'t>,
        ranges: impl Iterator<Item = (u32, u32)> + Clone,
    ) -> impl Iterator<Item = Self> + Clone {
        let has_ranges = matches!(vocabulary.kind, InputKind::Text | InputKind::Bytes);
        let all = ranges.flat_map(move |(first, last)| {
            let starts = first..=if has_ranges { first } else { last };
            starts.map(move |start| Self::starting_at(vocabulary, start, last))
        });
        // The kinds of one token rule are neighbours, and print alike.
        let mut previous = None;
        all.filter(move |terminal| previous.replace(terminal.clone()).as_ref() != Some(terminal))
    }

    /// The terminal of one symbol.
    #[doc(hidden)]
    pub fn __of(vocabulary: Vocabulary<'t>, symbol: u32) -> Self {
        Self::starting_at(vocabulary, symbol, symbol)
    }

    fn starting_at(vocabulary: Vocabulary<'t>, first: u32, last: u32) -> Self {
        let entry = first as usize;
        match vocabulary.kind {
            InputKind::Text => Self::Chars(symbol_char(first)..=symbol_char(last)),
            InputKind::Bytes => Self::Bytes(first as u8..=last as u8),
            InputKind::Tokens => Self::Pattern(vocabulary.entries.get(entry)),
            InputKind::Lexed if entry < vocabulary.exact => {
                Self::Word(vocabulary.entries.get(entry))
            }
            InputKind::Lexed => Self::OtherWord,
            InputKind::Words if entry == vocabulary.entries.len() => Self::OtherWord,
            InputKind::Words if entry < vocabulary.exact => {
                Self::Word(vocabulary.entries.get(entry))
            }
            InputKind::Words => Self::WordInAnyCase(vocabulary.entries.get(entry)),
        }
    }
}

impl fmt::Display for Terminal<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Chars(range) if range.start() == range.end() => write!(f, "{:?}", range.start()),
            Self::Chars(range) => write!(f, "{:?}..={:?}", range.start(), range.end()),
            Self::Bytes(range) => {
                write!(f, "b'{}'", range.start().escape_ascii())?;
                if range.start() != range.end() {
                    write!(f, "..=b'{}'", range.end().escape_ascii())?;
                }
                Ok(())
            }
            Self::Word(word) => write!(f, "{word:?}"),
            Self::WordInAnyCase(word) => write!(f, "{word:?}i"),
            Self::OtherWord => f.write_str("a word that the grammar does not name"),
            Self::Pattern(pattern) => write!(f, "[{pattern}]"),
            Self::Token(name) => f.write_str(name),
            Self::End => f.write_str("the end of the input"),
        }
    }
}

/// The symbols for which `holds`, in order and with neighbours joined. It is asked of the first of
/// each run of symbols that the alphabet does not tell apart.
pub fn terminals_in<'t>(
    alphabet: Alphabet<'t>,
    holds: impl Fn(u32) -> bool + Clone,
) -> impl Iterator<Item = Terminal<'t>> + Clone {
    let runs = alphabet.classes.len();
    let last = alphabet.vocabulary.last_symbol();
    let holds =
        move |run: usize| alphabet.bounds.get(run) <= last && holds(alphabet.bounds.get(run));
    let mut run = 0;
    let ranges = core::iter::from_fn(move || {
        let first = (run..runs).find(|&run| holds(run))?;
        run = (first..runs).find(|&run| !holds(run)).unwrap_or(runs);
        Some((alphabet.bounds.get(first), alphabet.bounds.get(run) - 1))
    });
    Terminal::list(alphabet.vocabulary, ranges)
}

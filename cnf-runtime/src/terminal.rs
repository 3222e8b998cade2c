use crate::tables::{InputKind, Vocabulary};
use core::fmt;
use core::ops::RangeInclusive;

const FIRST_SURROGATE: u32 = 0xD800;
const SURROGATES: u32 = 0x800;

/// Symbols number the characters without the surrogate gap, so every range of them is valid.
#[inline]
pub const fn char_symbol(character: char) -> u32 {
    let code = character as u32;
    if code < FIRST_SURROGATE { code } else { code - SURROGATES }
}

/// The inverse of [`char_symbol`].
pub fn symbol_char(symbol: u32) -> char {
    let code = if symbol < FIRST_SURROGATE { symbol } else { symbol.saturating_add(SURROGATES) };
    char::from_u32(code).unwrap_or(char::MAX)
}

/// Something that can stand in the input. It prints as it would be written in a rule.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Terminal<'t> {
    /// Any character of a range.
    Chars(RangeInclusive<char>),
    /// Any byte of a range.
    Bytes(RangeInclusive<u8>),
    /// This word.
    Word(&'t str),
    /// This word, with its ASCII letters in either case.
    WordInAnyCase(&'t str),
    /// Any word that the grammar does not spell out.
    OtherWord,
    /// A token that matches this pattern.
    Pattern(&'t str),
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
        ranges.flat_map(move |(first, last)| {
            let starts = first..=if has_ranges { first } else { last };
            starts.map(move |start| Self::starting_at(vocabulary, start, last))
        })
    }

    fn starting_at(vocabulary: Vocabulary<'t>, first: u32, last: u32) -> Self {
        let entry = first as usize;
        match vocabulary.kind {
            InputKind::Text => Self::Chars(symbol_char(first)..=symbol_char(last)),
            InputKind::Bytes => Self::Bytes(first as u8..=last as u8),
            InputKind::Tokens => Self::Pattern(vocabulary.entries.get(entry)),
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
            Self::End => f.write_str("the end of the input"),
        }
    }
}

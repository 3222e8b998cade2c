use crate::{Alphabet, Class, InputKind, Vocabulary, symbol_char};
use core::fmt;
use core::ops::RangeInclusive;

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

/// The terminals of a set of classes: symbols in order, neighbours joined, then the end.
pub fn terminals_in<'t>(
    alphabet: Alphabet<'t>,
    classes: &[u8],
) -> impl Iterator<Item = Terminal<'t>> + Clone {
    let holds = move |run: usize| Class(alphabet.classes.get(run)).is_in(classes);
    let mut run = 0;
    let ranges = core::iter::from_fn(move || {
        let runs = alphabet.classes.len();
        let first = (run..runs).find(|&run| holds(run))?;
        run = (first..runs).find(|&run| !holds(run)).unwrap_or(runs);
        Some((alphabet.bounds.get(first), alphabet.bounds.get(run) - 1))
    });
    Terminal::list(alphabet.vocabulary, ranges)
        .chain(Class::END.is_in(classes).then_some(Terminal::End))
}

//! What can stand at one place of an input, and how a message lists it.

use crate::input::{ClassSet, Grammar};
use cnf_tables::{Class, InputKind, Tables, Terminal, char_symbol, terminals_in};
use core::fmt;

/// The most terminals that a message lists.
const SHOWN: usize = 16;

/// More operators than this are summed up in a list that is cut.
const FEW_OPERATORS: usize = 4;

/// Exactly what can stand at one place in the input.
///
/// It prints as a list for a message, cut short after 16 terminals; `{:#}` prints them all. A list
/// that is cut keeps closing brackets and separators, and sums up operators. Where a rule with a
/// `#[label]` can begin, the print has the label in place of that rule's terminals.
///
/// ```
/// cnf_grammar::cnf_grammar! { grammar List { L -> "[" ("x" | L) ** "," "]"; } }
///
/// let error = List::recognize("[x").unwrap_err();
/// assert_eq!(error.expected().to_string(), "',' or ']'");
/// ```
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Expected<G: Grammar> {
    pub(crate) classes: G::__Classes,
    /// What was skipped before the offending token, if a lookahead can see that. A message lists
    /// what can follow just that.
    pub(super) gap: Option<u8>,
    /// Whether [`Self::iter`] does so too.
    pub(super) is_gap_fixed: bool,
}

impl<G: Grammar> Expected<G> {
    pub(crate) const NOTHING: Self =
        Self { classes: G::__Classes::EMPTY, gap: None, is_gap_fixed: false };

    /// Those of some classes that can follow just this gap.
    #[cfg(feature = "alloc")]
    pub(crate) fn after_gap(classes: &[u8], gap: u32) -> Self {
        let mut expected = Self { gap: Some(gap as u8), is_gap_fixed: true, ..Self::NOTHING };
        expected.classes.as_mut()[..classes.len()].copy_from_slice(classes);
        expected
    }

    /// The terminals in order, with neighbouring characters or bytes joined into ranges, and the
    /// end of the input last.
    pub fn iter(&self) -> impl Iterator<Item = Terminal<'static>> + Clone {
        self.listed(false)
    }

    fn holds(&self, symbol: u32) -> bool {
        G::__tables().alphabet.class(symbol).is_in(self.classes.as_ref())
    }

    pub(super) fn holds_token(&self, token: usize) -> bool {
        G::__tables()
            .lexer
            .iter()
            .any(|lexer| lexer.symbols.get(token).iter().any(|it| self.holds(it)))
    }

    /// Whether a token of this kind can stand after this gap.
    fn holds_after(&self, kind: u32, gap: u32) -> bool {
        let steering = G::__tables().lexer.as_ref().and_then(|it| it.steering.as_ref());
        self.holds(kind + gap * steering.map_or(0, |it| it.kind_count))
    }

    /// The name of skipped text without which a token with this symbol could stand here.
    pub(super) fn forbidden_before(&self, symbol: u16) -> Option<&'static str> {
        let steering = G::__tables().lexer.as_ref()?.steering.as_ref()?;
        let kind = steering.kind_of(symbol.into()).symbol();
        let gap = steering.gap_before(symbol.into());
        let smaller = (0..gap).rfind(|&it| it & !gap == 0 && self.holds_after(kind, it))?;
        Some(steering.gap_names.get((gap ^ smaller).trailing_zeros() as usize))
    }

    /// The names of the skipped text that would let more tokens stand here.
    fn missing_text(&self) -> impl Iterator<Item = &'static str> + Clone {
        let steering = G::__tables().lexer.as_ref().and_then(|it| it.steering.as_ref());
        let known = steering.zip(self.gap.map(u32::from)).into_iter();
        known.flat_map(move |(steering, gap)| {
            let helps = move |bit: &usize| {
                let helps_kind =
                    |kind| self.holds_after(kind, gap | 1 << bit) && !self.holds_after(kind, gap);
                (0..steering.kind_count).any(helps_kind)
            };
            (0..steering.gap_names.len()).filter(helps).map(|bit| steering.gap_names.get(bit))
        })
    }

    /// The labels whose rules can begin here.
    fn labels(&self) -> impl Iterator<Item = usize> + Clone {
        let labels = &G::__tables().labels;
        (0..labels.texts.len()).filter(|&label| self.holds(labels.marker(label)))
    }

    /// In a message, the labels come first, and stand for all that their rules can begin with.
    fn listed(&self, is_message: bool) -> impl Iterator<Item = Terminal<'static>> + Clone {
        let Tables { alphabet, labels, lexer, .. } = G::__tables();
        let present = self.labels().filter(move |_| is_message);
        let outer = present.clone();
        let covering = present.clone();
        // Of two labels that can begin with each other, the first is shown.
        let hides = move |a: usize, b: usize| {
            labels.covers(a, labels.marker(b)) && (a < b || !labels.covers(b, labels.marker(a)))
        };
        let shown = present.filter(move |&label| !outer.clone().any(|other| hides(other, label)));
        let is_listed = move |symbol| {
            self.holds(symbol) && !covering.clone().any(|label| labels.covers(label, symbol))
        };

        let plain = lexer.is_none().then(|| terminals_in(*alphabet, is_listed.clone()));
        let tokens = lexer
            .iter()
            .flat_map(|lexer| (0..lexer.token_count()).map(move |token| (lexer, token)));
        let tokens = tokens.filter(move |(lexer, token)| {
            let (kinds, gaps) = lexer.steering.map_or((0, 1), |it| (it.kind_count, it.gap_count));
            let only_gap = self.gap.filter(|_| is_message || self.is_gap_fixed).map(u32::from);
            only_gap.map_or(0..gaps, |gap| gap..gap + 1).any(|gap| {
                let mut symbols = lexer.symbols.get(*token).iter().map(|kind| kind + gap * kinds);
                symbols.clone().all(|it| self.holds(it)) && symbols.any(&is_listed)
            })
        });
        (shown.map(|label| Terminal::Token(labels.texts.get(label))))
            .chain(plain.into_iter().flatten())
            .chain(tokens.map(|(lexer, token)| lexer.token(token)))
            .chain(self.missing_text().filter(move |_| is_message).map(Terminal::Token))
            .chain(self.contains_end().then_some(Terminal::End))
    }

    /// Whether the input could have ended here.
    pub fn contains_end(&self) -> bool {
        Class::END.is_in(self.classes.as_ref())
    }

    /// Whether this character can stand here. False unless the grammar is over text, without a
    /// lexer.
    pub fn contains_char(&self, character: char) -> bool {
        self.contains(InputKind::Text, char_symbol(character))
    }

    /// Whether this byte can stand here. False unless the grammar is over bytes, without a lexer.
    pub fn contains_byte(&self, byte: u8) -> bool {
        self.contains(InputKind::Bytes, byte.into())
    }

    /// Whether this word can stand here. With a lexer: whether this literal, or the token of this
    /// name, can. False for any other grammar.
    pub fn contains_word(&self, word: &str) -> bool {
        if G::__tables().lexer.is_some() {
            return self.iter().any(|terminal| match terminal {
                Terminal::Word(text) | Terminal::Token(text) => text == word,
                Terminal::WordInAnyCase(text) => text.eq_ignore_ascii_case(word),
                _ => false,
            });
        }
        self.contains(InputKind::Words, G::__tables().alphabet.vocabulary.word_symbol(word))
    }

    fn contains(&self, kind: InputKind, symbol: u32) -> bool {
        G::__tables().alphabet.vocabulary.kind == kind && self.holds(symbol)
    }
}

impl<G: Grammar> fmt::Display for Expected<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_list(f, &|visit| self.listed(true).for_each(visit))
    }
}

/// Shows each terminal of a list to a visitor. As a trait object, the list's large iterator is
/// compiled only once.
type Terminals<'t> = &'t dyn Fn(&mut dyn FnMut(Terminal<'static>));

/// `a, b or c`. A long list is cut, unless the format is the alternate one.
fn write_list(f: &mut fmt::Formatter<'_>, all: Terminals<'_>) -> fmt::Result {
    let (mut total, mut operators, mut closers) = (0, 0, 0);
    all(&mut |terminal| {
        total += 1;
        operators += usize::from(Group::of(&terminal) == Group::Operator);
        closers += usize::from(Group::of(&terminal) == Group::Closer);
    });
    if total == 0 {
        return f.write_str("nothing");
    }
    let is_cut = !f.alternate() && total > SHOWN + 1;
    let sums_up = is_cut && operators > FEW_OPERATORS;
    let others = total - closers - if sums_up { operators } else { 0 };
    // The closers always have room, and all keep their order.
    let mut room = if is_cut { SHOWN.saturating_sub(closers).min(others) } else { others };
    let more = others - room;
    let count = closers + room + usize::from(more > 0 || sums_up);
    let separator = |index: usize| match index {
        0 => "",
        _ if index + 1 == count => " or ",
        _ => ", ",
    };
    let (mut index, mut result) = (0, Ok(()));
    all(&mut |terminal| {
        match Group::of(&terminal) {
            Group::Closer => {}
            Group::Operator if sums_up => return,
            _ if room == 0 => return,
            _ => room -= 1,
        }
        result = result.and_then(|()| write!(f, "{}{terminal}", separator(index)));
        index += 1;
    });
    result?;
    match (more, sums_up) {
        (0, false) => Ok(()),
        (0, true) => write!(f, "{}an operator", separator(index)),
        (_, false) => write!(f, "{}one of {more} more", separator(index)),
        (_, true) => write!(f, "{}one of {more} more, or an operator", separator(index)),
    }
}

/// What a terminal is worth in a list that must be cut.
#[derive(PartialEq)]
enum Group {
    /// A closing bracket or a separator, which is what people forget.
    Closer,
    Operator,
    Other,
}

impl Group {
    fn of(terminal: &Terminal<'_>) -> Self {
        let is_closer = |it: char| matches!(it, ')' | ']' | '}' | ',' | ';');
        match terminal {
            Terminal::Chars(range) if range.start() == range.end() && is_closer(*range.start()) => {
                Self::Closer
            }
            Terminal::Word(word) | Terminal::WordInAnyCase(word) => {
                if word.len() == 1 && word.starts_with(is_closer)
                    || word.eq_ignore_ascii_case("end")
                {
                    Self::Closer
                } else if word.bytes().all(|it| b"+-*/%^&|~!<>=.?".contains(&it)) {
                    Self::Operator
                } else {
                    Self::Other
                }
            }
            _ => Self::Other,
        }
    }
}

impl<G: Grammar> fmt::Debug for Expected<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}

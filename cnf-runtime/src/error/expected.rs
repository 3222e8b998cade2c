use crate::input::{ClassSet, Grammar};
use cnf_tables::{Class, InputKind, Tables, Terminal, char_symbol, terminals_in};
use core::fmt;

/// The most terminals that a message lists.
const SHOWN: usize = 16;

/// Exactly what can stand at one place in the input.
///
/// It prints as a list for a message, cut short after 16 terminals; `{:#}` prints them all. Where a
/// rule with a `#[label]` can begin, the print has the label in place of that rule's terminals.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Expected<G: Grammar>(pub(crate) G::__Classes);

impl<G: Grammar> Expected<G> {
    pub(crate) const NOTHING: Self = Self(G::__Classes::EMPTY);

    /// The terminals in order, with neighbouring characters or bytes joined into ranges, and the
    /// end of the input last.
    pub fn iter(&self) -> impl Iterator<Item = Terminal<'static>> + Clone {
        self.listed(false)
    }

    fn holds(&self, symbol: u32) -> bool {
        G::__tables().alphabet.class(symbol).is_in(self.0.as_ref())
    }

    /// The labels whose rules can begin here.
    fn labels(&self) -> impl Iterator<Item = usize> + Clone {
        let labels = &G::__tables().labels;
        (0..labels.texts.len()).filter(|&label| self.holds(labels.marker(label)))
    }

    /// `with_labels`, these come first, and stand for all that their rules can begin with.
    fn listed(&self, with_labels: bool) -> impl Iterator<Item = Terminal<'static>> + Clone {
        let Tables { alphabet, labels, lexer, .. } = G::__tables();
        let present = self.labels().filter(move |_| with_labels);
        let (outer, covering) = (present.clone(), present.clone());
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
            let mut symbols = lexer.symbols.get(*token).iter();
            symbols.clone().all(|it| self.holds(it)) && symbols.any(&is_listed)
        });
        (shown.map(|label| Terminal::Token(labels.texts.get(label))))
            .chain(plain.into_iter().flatten())
            .chain(tokens.map(|(lexer, token)| lexer.token(token)))
            .chain(self.contains_end().then_some(Terminal::End))
    }

    /// Whether the input could have ended here.
    pub fn contains_end(&self) -> bool {
        Class::END.is_in(self.0.as_ref())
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
        let count = self.listed(true).count();
        let shown = if f.alternate() || count <= SHOWN + 1 { count } else { SHOWN };
        for (index, terminal) in self.listed(true).take(shown).enumerate() {
            let separator = match index {
                0 => "",
                _ if index + 1 == count => " or ",
                _ => ", ",
            };
            write!(f, "{separator}{terminal}")?;
        }
        match count {
            0 => f.write_str("nothing"),
            _ if shown < count => write!(f, " or one of {} more", count - shown),
            _ => Ok(()),
        }
    }
}

impl<G: Grammar> fmt::Debug for Expected<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}

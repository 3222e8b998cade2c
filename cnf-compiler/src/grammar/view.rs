//! A grammar's rules, for people and programs to read.

use super::{Atom, Grammar, Id};
use crate::base::TerminalId;
use cnf_tables::write_name;
use std::fmt::{self, Debug, Display, Formatter};

impl Grammar {
    /// The name of the start symbol.
    pub fn start(&self) -> &str {
        self.name(self.start)
    }

    /// Every alternative as a rule of its own, grouped by head, the start's first.
    pub fn rules(&self) -> impl Iterator<Item = Rule<'_>> {
        self.heads().flat_map(|head| self.rules_of(head))
    }

    /// The nonterminals that have rules, the start first.
    pub(crate) fn heads(&self) -> std::vec::IntoIter<Id> {
        let mut heads = vec![self.start];
        heads.extend(self.ids().filter(|&id| id != self.start && !self.bodies(id).is_empty()));
        heads.into_iter()
    }

    fn rules_of(&self, head: Id) -> impl Iterator<Item = Rule<'_>> {
        self.bodies(head).iter().map(move |body| Rule { grammar: self, head, body })
    }
}

impl Display for Grammar {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for head in self.heads() {
            write_name(f, self.name(head))?;
            for (index, rule) in self.rules_of(head).enumerate() {
                f.write_str(if index == 0 { " ->" } else { " |" })?;
                rule.write_body(f)?;
            }
            f.write_str(";\n")?;
        }
        Ok(())
    }
}

impl Debug for Grammar {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

/// One alternative of a [`Grammar`].
///
/// ```
/// use cnf_grammar::compiler::{Grammar, Notation, Options, Source};
///
/// let source = Source::new("example", "S → aSb | ε", Notation::Textbook);
/// let grammar = Grammar::read(&source, &Options::default())?;
/// let rule = grammar.rules().next().unwrap();
/// assert_eq!((rule.head(), rule.body().len()), ("S", 3));
/// # Ok::<(), cnf_grammar::compiler::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Rule<'g> {
    grammar: &'g Grammar,
    head: Id,
    body: &'g [Atom],
}

impl<'g> Rule<'g> {
    /// The name on the left side.
    pub fn head(&self) -> &'g str {
        self.grammar.name(self.head)
    }

    /// The right side. It has no symbols in an ε-rule.
    pub fn body(&self) -> impl ExactSizeIterator<Item = Symbol<'g>> + use<'g> {
        let grammar = self.grammar;
        self.body.iter().map(move |atom| match *atom {
            Atom::Nonterminal(id) => Symbol::Nonterminal(grammar.name(id)),
            Atom::Terminal(id) => Symbol::Terminal(Terminal { grammar, id }),
        })
    }

    fn write_body(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.body.is_empty() {
            return f.write_str(" ()");
        }
        self.body().try_for_each(|symbol| write!(f, " {symbol}"))
    }
}

impl Display for Rule<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_name(f, self.head())?;
        f.write_str(" ->")?;
        self.write_body(f)?;
        f.write_str(";")
    }
}

impl Debug for Rule<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

/// A symbol on the right side of a [`Rule`].
///
/// ```
/// use cnf_grammar::compiler::{Grammar, Notation, Options, Source, Symbol};
///
/// let source = Source::new("example", "S → aSb | ε", Notation::Textbook);
/// let grammar = Grammar::read(&source, &Options::default())?;
/// let middle = grammar.rules().next().unwrap().body().nth(1);
/// assert!(matches!(middle, Some(Symbol::Nonterminal("S"))));
/// # Ok::<(), cnf_grammar::compiler::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Symbol<'g> {
    /// A nonterminal, by its name, which is unique.
    Nonterminal(&'g str),
    /// A terminal.
    Terminal(Terminal<'g>),
}

impl Display for Symbol<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Nonterminal(name) => write_name(f, name),
            Self::Terminal(terminal) => Display::fmt(terminal, f),
        }
    }
}

/// A class of characters or of words.
///
/// ```
/// use cnf_grammar::compiler::{Grammar, Notation, Options, Source, Symbol};
///
/// let source = Source::new("example", "S → aSb | ε", Notation::Textbook);
/// let grammar = Grammar::read(&source, &Options::default())?;
/// let first = grammar.rules().next().unwrap().body().next();
/// assert!(matches!(first, Some(Symbol::Terminal(it)) if it.matches("a")));
/// # Ok::<(), cnf_grammar::compiler::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Terminal<'g> {
    grammar: &'g Grammar,
    id: TerminalId,
}

impl Terminal<'_> {
    /// Whether it matches `symbol`: one character, or in a grammar over words one word.
    pub fn matches(&self, symbol: &str) -> bool {
        let symbol = self.grammar.vocabulary.symbol_of(symbol);
        symbol.is_some_and(|symbol| self.grammar.terminals.get(self.id).contains(symbol))
    }
}

impl Display for Terminal<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.grammar.vocabulary.write(f, self.grammar.terminals.get(self.id))
    }
}

impl Debug for Terminal<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

//! A grammar that is known to be in Chomsky normal form.

use crate::base::{Error, TerminalId};
use crate::grammar::{Atom, Grammar, Id, Symbol};
use std::fmt;

/// A grammar in strict Chomsky normal form: every rule is `A → B C` or `A → terminal`, or
/// `start → ε`, and the start stands on no right side.
///
/// ```
/// use cnf_grammar::compiler::{Grammar, Notation, Options, Source};
///
/// let source = Source::new("example", "S → aSb | ab", Notation::Textbook);
/// let grammar = Grammar::read(&source, &Options::default())?;
/// let cnf = grammar.normalize()?;
/// assert!(cnf.grammar().rules().all(|rule| rule.body().len() <= 2));
/// # Ok::<(), cnf_grammar::compiler::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Cnf(Grammar);

impl Cnf {
    /// Takes a grammar that passes have brought into that form.
    ///
    /// # Errors
    ///
    /// If it is not in that form, naming a rule that is not.
    pub fn new(grammar: Grammar) -> Result<Self, Error> {
        let start = grammar.start();
        let is_inner = |it: &Symbol<'_>| matches!(it, Symbol::Nonterminal(name) if *name != start);
        let offender = grammar.rules().find(|rule| match &rule.body().collect::<Vec<_>>()[..] {
            [] => rule.head() != start,
            [Symbol::Terminal(_)] => false,
            [left, right] => !(is_inner(left) && is_inner(right)),
            _ => true,
        });
        match offender {
            Some(rule) => {
                Err(Error::new(format!("the rule `{rule}` is not in Chomsky normal form")))
            }
            None => Ok(Self(grammar)),
        }
    }

    /// For the result of the standard passes, which the tests hold to [`Self::new`].
    pub(crate) fn assume(grammar: Grammar) -> Self {
        debug_assert!(grammar.ids().flat_map(|id| grammar.bodies(id)).all(|it| it.len() <= 2));
        Self(grammar)
    }

    /// The rules.
    pub fn grammar(&self) -> &Grammar {
        &self.0
    }

    /// The nonterminals that have rules, the start first.
    pub(crate) fn heads(&self) -> impl Iterator<Item = Id> {
        self.0.heads()
    }

    pub(crate) fn pairs(&self, head: Id) -> impl Iterator<Item = (Id, Id)> {
        self.0.bodies(head).iter().filter_map(|body| match body[..] {
            [Atom::Nonterminal(left), Atom::Nonterminal(right)] => Some((left, right)),
            _ => None,
        })
    }

    pub(crate) fn terminals(&self, head: Id) -> impl Iterator<Item = TerminalId> {
        self.0.bodies(head).iter().filter_map(|body| match body[..] {
            [Atom::Terminal(terminal)] => Some(terminal),
            _ => None,
        })
    }

    pub(crate) fn accepts_empty(&self) -> bool {
        self.0.bodies(self.0.start).iter().any(Vec::is_empty)
    }
}

impl fmt::Display for Cnf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

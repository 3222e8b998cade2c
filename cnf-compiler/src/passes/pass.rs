//! The passes by name, and what each has done.

use super::notes::Notes;
use super::{
    empty_rules, equal_nonterminals, fresh_start, long_rules, terminals, unit_rules,
    useless_symbols,
};
use crate::base::{Error, TooLarge};
use crate::grammar::{Cnf, Grammar};
use std::fmt;

/// One rewriting of a grammar. Each keeps the language, and can run on any grammar.
///
/// ```
/// use cnf_grammar::compiler::{Grammar, Notation, Options, Pass, Source};
///
/// let source = Source::new("example", "S → aSb | ε", Notation::Textbook);
/// let mut grammar = Grammar::read(&source, &Options::default())?;
/// for &pass in Pass::CLASSROOM {
///     grammar = grammar.apply(pass)?.into_grammar();
/// }
/// assert!(cnf_grammar::compiler::Cnf::new(grammar).is_ok());
/// # Ok::<(), cnf_grammar::compiler::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Pass {
    /// Afterwards the start stands on no right side.
    FreshStart,
    /// Afterwards a terminal stands only alone on a right side.
    IsolateTerminals,
    /// Afterwards no right side has more than two symbols.
    SplitLongRules,
    /// Afterwards only the start can derive ε, and then it stands on no right side. A rule of `k`
    /// nullable symbols becomes up to 2ᵏ rules.
    RemoveEmptyRules,
    /// Afterwards no right side is a lone nonterminal.
    RemoveUnitRules,
    /// Afterwards every nonterminal is productive and reachable.
    RemoveUselessSymbols,
    /// Afterwards no two nonterminals but the start have the same alternatives, and each has at
    /// most one that is a lone terminal.
    MergeEqualNonterminals,
}

impl Pass {
    /// The macro's order. Long rules are split before ε-rules go, so the result is at most
    /// quadratic in size.
    pub const STANDARD: &[Self] = &[
        Self::FreshStart,
        Self::IsolateTerminals,
        Self::SplitLongRules,
        Self::RemoveEmptyRules,
        Self::RemoveUnitRules,
        Self::RemoveUselessSymbols,
        Self::MergeEqualNonterminals,
    ];

    /// The order that most courses teach. Its result can be exponential in size.
    pub const CLASSROOM: &[Self] = &[
        Self::FreshStart,
        Self::RemoveEmptyRules,
        Self::RemoveUnitRules,
        Self::RemoveUselessSymbols,
        Self::IsolateTerminals,
        Self::SplitLongRules,
    ];

    pub(crate) fn run(self, grammar: &mut Grammar, notes: &mut Notes) -> Result<(), TooLarge> {
        match self {
            Self::FreshStart => fresh_start::run(grammar)?,
            Self::IsolateTerminals => terminals::run(grammar)?,
            Self::SplitLongRules => long_rules::run(grammar)?,
            Self::RemoveEmptyRules => empty_rules::run(grammar, notes)?,
            Self::RemoveUnitRules => unit_rules::run(grammar, notes)?,
            Self::RemoveUselessSymbols => useless_symbols::run(grammar, notes),
            Self::MergeEqualNonterminals => equal_nonterminals::run(grammar, notes),
        }
        Ok(())
    }
}

impl fmt::Display for Pass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::FreshStart => "Add a fresh start symbol",
            Self::IsolateTerminals => "Isolate terminals",
            Self::SplitLongRules => "Split long rules",
            Self::RemoveEmptyRules => "Remove ε-rules",
            Self::RemoveUnitRules => "Remove unit rules",
            Self::RemoveUselessSymbols => "Remove useless symbols",
            Self::MergeEqualNonterminals => "Merge equal nonterminals",
        })
    }
}

/// The result of a pass. It prints the pass, the sets that it found, and the grammar.
///
/// ```
/// use cnf_grammar::compiler::{Grammar, Notation, Options, Pass, Source};
///
/// let source = Source::new("example", "S → aA\nA → b | ε", Notation::Textbook);
/// let grammar = Grammar::read(&source, &Options::default())?;
/// let step = grammar.apply(Pass::RemoveEmptyRules)?;
/// assert_eq!(step.set("nullable").unwrap(), ["A"]);
/// # Ok::<(), cnf_grammar::compiler::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Step {
    pass: Pass,
    notes: Notes,
    grammar: Grammar,
}

impl Step {
    /// The grammar after the pass.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// The grammar after the pass.
    pub fn into_grammar(self) -> Grammar {
        self.grammar
    }

    /// A set that the pass found, by its printed title: `nullable`, `unit pairs`, `productive`,
    /// `unproductive`, `reachable`, `unreachable` or `merged`.
    pub fn set(&self, title: &str) -> Option<&[String]> {
        self.notes.sets.iter().find(|set| set.0 == title).map(|set| &set.1[..])
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "// {}", self.pass)?;
        for (title, members) in &self.notes.sets {
            writeln!(f, "// {title}: {{{}}}", members.join(", "))?;
        }
        self.grammar.fmt(f)
    }
}

impl Grammar {
    /// Runs one pass on a copy.
    ///
    /// # Errors
    ///
    /// If the result would be past the size limit.
    pub fn apply(&self, pass: Pass) -> Result<Step, Error> {
        self.step(pass).map_err(|cause| self.error(cause))
    }

    pub(crate) fn step(&self, pass: Pass) -> Result<Step, TooLarge> {
        let mut grammar = self.clone();
        let mut notes = Notes { wanted: true, sets: Vec::new() };
        pass.run(&mut grammar, &mut notes)?;
        Ok(Step { pass, notes, grammar })
    }

    /// Runs all of [`Pass::STANDARD`].
    ///
    /// # Errors
    ///
    /// If the result would be past the size limit.
    pub fn normalize(&self) -> Result<Cnf, Error> {
        self.clone().into_cnf().map_err(|cause| self.error(cause))
    }

    pub(crate) fn into_cnf(mut self) -> Result<Cnf, TooLarge> {
        for pass in Pass::STANDARD {
            pass.run(&mut self, &mut Notes::default())?;
        }
        Ok(Cnf::assume(self))
    }
}

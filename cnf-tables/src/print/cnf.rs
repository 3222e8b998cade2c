//! The normalized rules, for people and programs to read.

use super::{Terminal, write_name, write_terminal};
use crate::{Numbers, Sections, Strings, Vocabulary};
use core::fmt;
use core::ops::Range;

/// The chart's rules once more, by head and with names. Recognition never touches these, so they
/// are linked only into a program that reads `CNF`.
pub struct CnfTables<'t> {
    vocabulary: Vocabulary<'t>,
    names: Strings<'t>,
    /// Three numbers a rule: its head, then two children, or a marker and a terminal class.
    rules: Numbers<'t>,
    class_bounds: Numbers<'t>,
    /// Two numbers a range: its first and last symbol.
    ranges: Numbers<'t>,
}

impl<'t> CnfTables<'t> {
    /// In place of a left child: the rule derives a terminal.
    pub const TERMINAL: u32 = u32::MAX;
    /// In place of a left child: the rule derives the empty input.
    pub const EMPTY: u32 = u32::MAX - 1;

    #[doc(hidden)]
    pub const fn new(vocabulary: Vocabulary<'t>, bytes: &'t [u8]) -> Self {
        let mut sections = Sections::new(bytes);
        let read = Self {
            vocabulary,
            names: sections.strings(),
            rules: sections.numbers(),
            class_bounds: sections.numbers(),
            ranges: sections.numbers(),
        };
        sections.finish();
        read
    }

    #[doc(hidden)]
    pub const fn view(&'t self) -> Cnf<'t> {
        Cnf(self)
    }
}

/// A grammar in Chomsky normal form: the type of `CNF`.
///
/// It prints one rule a line, the start's first, in a form that `cnf_grammar!` reads back.
///
/// ```
/// cnf_grammar::cnf_grammar! { grammar Pair { S -> "a" ('0'..='9'); } }
///
/// assert!(Pair::CNF.to_string().contains("'0'..='9'"));
/// ```
#[derive(Clone, Copy)]
pub struct Cnf<'t>(&'t CnfTables<'t>);

impl<'t> Cnf<'t> {
    /// The name of the start symbol, which stands on no right side.
    pub fn start(&self) -> &'t str {
        self.0.names.get(0)
    }

    /// The names of all nonterminals, the start first.
    pub fn nonterminals(&self) -> impl ExactSizeIterator<Item = &'t str> + use<'t> {
        let names = self.0.names;
        (0..names.len()).map(move |index| names.get(index))
    }

    /// The rules, grouped by head.
    pub fn iter(&self) -> CnfRules<'t> {
        CnfRules { tables: self.0, indices: 0..self.0.rules.len() / 3 }
    }
}

impl<'t> IntoIterator for Cnf<'t> {
    type Item = CnfRule<'t>;
    type IntoIter = CnfRules<'t>;

    fn into_iter(self) -> CnfRules<'t> {
        self.iter()
    }
}

impl<'t> IntoIterator for &Cnf<'t> {
    type Item = CnfRule<'t>;
    type IntoIter = CnfRules<'t>;

    fn into_iter(self) -> CnfRules<'t> {
        self.iter()
    }
}

impl fmt::Display for Cnf<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().try_for_each(|rule| writeln!(f, "{rule}"))
    }
}

impl fmt::Debug for Cnf<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self).finish()
    }
}

/// An iterator over the rules of a [`Cnf`].
///
/// ```
/// cnf_grammar::cnf_grammar! { grammar Pair { S -> "a" ('0'..='9'); } }
///
/// assert_eq!(Pair::CNF.iter().count(), 3);
/// ```
#[derive(Clone)]
pub struct CnfRules<'t> {
    tables: &'t CnfTables<'t>,
    indices: Range<usize>,
}

impl<'t> Iterator for CnfRules<'t> {
    type Item = CnfRule<'t>;

    fn next(&mut self) -> Option<CnfRule<'t>> {
        let tables = self.tables;
        let at = 3 * self.indices.next()?;
        let name = |id: u32| tables.names.get(id as usize);
        let head = name(tables.rules.get(at));
        let right = tables.rules.get(at + 2);
        Some(match tables.rules.get(at + 1) {
            CnfTables::EMPTY => CnfRule::Empty { head },
            CnfTables::TERMINAL => {
                CnfRule::Terminal { head, class: TerminalClass { tables, index: right as usize } }
            }
            left => CnfRule::Pair { head, left: name(left), right: name(right) },
        })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.indices.size_hint()
    }
}

impl ExactSizeIterator for CnfRules<'_> {}

impl fmt::Debug for CnfRules<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

/// One rule of a [`Cnf`]. Nonterminals go by their names, which are unique.
///
/// ```
/// cnf_grammar::cnf_grammar! { grammar Pair { S -> "a" ('0'..='9'); } }
///
/// let pairs = Pair::CNF.iter().filter(|it| matches!(it, cnf_grammar::CnfRule::Pair { .. }));
/// assert_eq!(pairs.count(), 1);
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's formula names its fields")]
pub enum CnfRule<'t> {
    /// `head → left right`
    #[non_exhaustive]
    Pair { head: &'t str, left: &'t str, right: &'t str },
    /// `head → class`
    #[non_exhaustive]
    Terminal { head: &'t str, class: TerminalClass<'t> },
    /// `head → ε`, for the start alone.
    #[non_exhaustive]
    Empty { head: &'t str },
}

impl fmt::Display for CnfRule<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Pair { head, .. } | Self::Terminal { head, .. } | Self::Empty { head }) = self;
        write_name(f, head)?;
        f.write_str(" -> ")?;
        match self {
            Self::Pair { left, right, .. } => {
                write_name(f, left)?;
                f.write_str(" ")?;
                write_name(f, right)?;
            }
            Self::Terminal { class, .. } => write!(f, "{class}")?,
            Self::Empty { .. } => f.write_str("()")?,
        }
        f.write_str(";")
    }
}

/// The symbols that a terminal rule matches.
///
/// ```
/// cnf_grammar::cnf_grammar! { grammar Pair { S -> "a" ('0'..='9'); } }
///
/// let mut classes = Pair::CNF.iter().filter_map(|rule| match rule {
///     cnf_grammar::CnfRule::Terminal { class, .. } => Some(class.to_string()),
///     _ => None,
/// });
/// assert!(classes.any(|it| it.contains("'0'..='9'")));
/// ```
#[derive(Clone, Copy)]
pub struct TerminalClass<'t> {
    tables: &'t CnfTables<'t>,
    index: usize,
}

impl<'t> TerminalClass<'t> {
    /// The members, in order.
    pub fn iter(&self) -> impl Iterator<Item = Terminal<'t>> + use<'t> {
        Terminal::list(self.tables.vocabulary, self.ranges())
    }

    fn ranges(&self) -> impl Iterator<Item = (u32, u32)> + Clone + use<'t> {
        let ranges = self.tables.ranges;
        let indices = self.tables.class_bounds.range(self.index);
        indices.map(move |index| (ranges.get(2 * index), ranges.get(2 * index + 1)))
    }
}

impl fmt::Display for TerminalClass<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_terminal(f, self.tables.vocabulary, self.ranges())
    }
}

impl fmt::Debug for TerminalClass<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

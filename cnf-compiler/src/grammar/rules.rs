//! Plain rules: each alternative is a string of nonterminals and terminals.

use crate::base::{
    Clauses, Error, Graph, Growth, Limit, MAX_NONTERMINALS, MAX_SYMBOLS, RuleId, TerminalId,
    Terminals, TooLarge, VocabularyBuf,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::sync::Arc;

/// A nonterminal. Passes never renumber them: one that is removed just loses its rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Id(pub(crate) u32);

impl Id {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Atom {
    Nonterminal(Id),
    Terminal(TerminalId),
}

impl Atom {
    pub(crate) fn nonterminal(self) -> Option<Id> {
        match self {
            Self::Nonterminal(id) => Some(id),
            Self::Terminal(_) => None,
        }
    }
}

pub(crate) type Body = Vec<Atom>;

/// A context-free grammar in plain rules, with no groups or repetitions.
///
/// It prints as rules that `cnf_grammar!` reads, the start's first.
///
/// ```
/// use cnf_grammar::compiler::{Grammar, Notation, Options, Source};
///
/// let source = Source::new("example", "S → aSb | ε", Notation::Textbook);
/// let grammar = Grammar::read(&source, &Options::default())?;
/// assert_eq!((grammar.start(), grammar.rules().count()), ("S", 2));
/// # Ok::<(), cnf_grammar::compiler::Error>(())
/// ```
#[derive(Clone)]
pub struct Grammar {
    pub(crate) vocabulary: Arc<VocabularyBuf>,
    pub(crate) terminals: Terminals,
    pub(crate) start: Id,
    /// The alternatives of each nonterminal.
    pub(crate) bodies: Vec<Vec<Body>>,
    /// Each nonterminal's name, and the rule as written that it serves.
    nonterminals: Vec<(Arc<str>, RuleId)>,
    /// The names of the rules as written.
    written: Arc<[Arc<str>]>,
    /// Those of them that have a nonterminal; and all names that no invented one may have.
    defined: FxHashSet<Arc<str>>,
    taken: FxHashSet<Arc<str>>,
    /// The last number given to each stem of invented names.
    counters: FxHashMap<Arc<str>, u32>,
}

impl Grammar {
    /// A grammar of no nonterminals. No invented name will be one of the `written`.
    pub(crate) fn new(
        vocabulary: Arc<VocabularyBuf>,
        terminals: Terminals,
        written: Arc<[Arc<str>]>,
    ) -> Self {
        Self {
            vocabulary,
            terminals,
            start: Id(0),
            bodies: Vec::new(),
            nonterminals: Vec::new(),
            defined: FxHashSet::default(),
            taken: written.iter().cloned().collect(),
            written,
            counters: FxHashMap::default(),
        }
    }

    pub(crate) fn ids(&self) -> impl DoubleEndedIterator<Item = Id> + use<> {
        (0..self.bodies.len() as u32).map(Id)
    }

    pub(crate) fn bodies(&self, id: Id) -> &[Body] {
        &self.bodies[id.index()]
    }

    pub(crate) fn name(&self, id: Id) -> &str {
        &self.nonterminals[id.index()].0
    }

    pub(crate) fn owner(&self, id: Id) -> RuleId {
        self.nonterminals[id.index()].1
    }

    /// Adds the nonterminal of a rule as written.
    pub(crate) fn add_written(&mut self, rule: RuleId) -> Result<Id, TooLarge> {
        let name = Arc::clone(&self.written[rule.index()]);
        // Files that are joined by `using` can each have a rule of one name.
        if self.defined.insert(Arc::clone(&name)) {
            self.add(name, rule)
        } else {
            self.add_numbered(name, rule)
        }
    }

    /// Adds a nonterminal named `wish`, or if that is taken `wish_1`.
    pub(crate) fn add_named(&mut self, wish: &str, owner: RuleId) -> Result<Id, TooLarge> {
        let name = Arc::from(wish);
        if self.taken.insert(Arc::clone(&name)) {
            self.add(name, owner)
        } else {
            self.add_numbered(name, owner)
        }
    }

    /// Adds a nonterminal named after its owner: `Expr_1`.
    pub(crate) fn add_helper(&mut self, owner: RuleId) -> Result<Id, TooLarge> {
        self.add_numbered(Arc::clone(&self.written[owner.0 as usize]), owner)
    }

    fn add_numbered(&mut self, stem: Arc<str>, owner: RuleId) -> Result<Id, TooLarge> {
        let counter = self.counters.entry(Arc::clone(&stem)).or_insert(0);
        loop {
            *counter += 1;
            let name = Arc::from(format!("{stem}_{counter}"));
            if self.taken.insert(Arc::clone(&name)) {
                return self.add(name, owner);
            }
        }
    }

    fn add(&mut self, name: Arc<str>, owner: RuleId) -> Result<Id, TooLarge> {
        if self.bodies.len() == MAX_NONTERMINALS {
            return Err(TooLarge { limit: Limit::Nonterminals(Growth::Repetitions), rule: owner });
        }
        self.nonterminals.push((name, owner));
        self.bodies.push(Vec::new());
        Ok(Id(self.bodies.len() as u32 - 1))
    }

    pub(crate) fn error(&self, cause: TooLarge) -> Error {
        Error::new(cause.message(&self.written[cause.rule.0 as usize]))
    }

    pub(crate) fn start_is_on_a_right_side(&self) -> bool {
        self.bodies.iter().flatten().any(|body| body.contains(&Atom::Nonterminal(self.start)))
    }

    /// Which nonterminals derive the empty string.
    pub(crate) fn nullable(&self) -> Vec<bool> {
        self.deriving(|body| body.iter().all(|atom| matches!(atom, Atom::Nonterminal(_))))
    }

    /// Which nonterminals derive any string of terminals.
    pub(crate) fn productive(&self) -> Vec<bool> {
        self.deriving(|_| true)
    }

    fn deriving(&self, usable: impl Fn(&Body) -> bool) -> Vec<bool> {
        let mut clauses = Clauses::new(self.bodies.len());
        for id in self.ids() {
            for body in self.bodies(id).iter().filter(|body| usable(body)) {
                clauses.add(id.0, body.iter().filter_map(|atom| Some(atom.nonterminal()?.0)));
            }
        }
        clauses.solve()
    }

    /// An edge from each nonterminal to the atoms that can stand first in its alternatives. The
    /// nodes are the nonterminals, and then the terminals.
    pub(crate) fn begins_with(&self) -> Graph {
        let nullable = self.nullable();
        let count = self.bodies.len();
        let mut graph = Graph::new(count + self.terminals.all().len());
        for id in self.ids() {
            for body in self.bodies(id) {
                for atom in body {
                    match atom {
                        Atom::Nonterminal(next) => graph.add(id.0, next.0),
                        Atom::Terminal(terminal) => graph.add(id.0, count as u32 + terminal.0),
                    }
                    if atom.nonterminal().is_none_or(|it| !nullable[it.index()]) {
                        break;
                    }
                }
            }
        }
        graph
    }

    /// An edge from each nonterminal to those in its alternatives.
    pub(crate) fn uses(&self) -> Graph {
        let mut graph = Graph::new(self.bodies.len());
        for id in self.ids() {
            for body in self.bodies(id) {
                for atom in body {
                    if let Atom::Nonterminal(used) = atom {
                        graph.add(id.0, used.0);
                    }
                }
            }
        }
        graph
    }
}

/// Counts the symbols of a grammar under construction, to stop as soon as it is too large. The rule
/// at hand may then be an innocent one, so the error names the rule that has the largest share.
pub(crate) struct Size {
    growth: Growth,
    total: usize,
    by_rule: Vec<usize>,
}

impl Size {
    pub(crate) fn new(growth: Growth) -> Self {
        Self { growth, total: 0, by_rule: Vec::new() }
    }

    pub(crate) fn add(&mut self, symbols: usize, rule: RuleId) -> Result<(), TooLarge> {
        if self.by_rule.len() <= rule.index() {
            self.by_rule.resize(rule.index() + 1, 0);
        }
        self.by_rule[rule.index()] = self.by_rule[rule.index()].saturating_add(symbols);
        self.total = self.total.saturating_add(symbols);
        if self.total > MAX_SYMBOLS { Err(self.past(Limit::Symbols)) } else { Ok(()) }
    }

    /// The error for a limit that this growth has passed.
    pub(crate) fn past(&self, limit: fn(Growth) -> Limit) -> TooLarge {
        let largest = (0..).zip(&self.by_rule).max_by_key(|&(rule, share)| (share, Reverse(rule)));
        TooLarge { limit: limit(self.growth), rule: RuleId(largest.map_or(0, |(rule, _)| rule)) }
    }
}

/// Removes repeated alternatives, and keeps the order of the rest.
pub(crate) fn remove_repeats(bodies: &mut Vec<Body>) {
    if bodies.len() > 1 {
        let mut seen = FxHashSet::default();
        let is_new: Vec<_> = bodies.iter().map(|body| seen.insert(&body[..])).collect();
        let mut is_new = is_new.into_iter();
        bodies.retain(|_| is_new.next() == Some(true));
    }
}

/// Joins the alternatives that are one terminal each into one class, if there are more than `few`.
pub(crate) fn join_terminals(bodies: &mut Vec<Body>, terminals: &mut Terminals, few: usize) {
    let single = |body: &Body| match body[..] {
        [Atom::Terminal(terminal)] => Some(terminal),
        _ => None,
    };
    let singles: Vec<_> = bodies.iter().filter_map(single).collect();
    if singles.len() > few {
        bodies.retain(|body| single(body).is_none());
        bodies.push(vec![Atom::Terminal(terminals.union(&singles))]);
    }
}

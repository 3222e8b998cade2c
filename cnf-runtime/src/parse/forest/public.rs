//! A forest as users see it.

use super::extract::{self, Odometer};
use super::{Count, Graph, survey, weights};
use crate::error::Error;
use crate::input::{Grammar, Position};
use crate::parse::log::Event;
use crate::parse::spans::Spans;
use crate::parse::tree::Tree;
use alloc::vec::Vec;
use cnf_tables::ParseTables;
use core::fmt;
use core::iter::FusedIterator;
use core::marker::PhantomData;
use core::ops::Range;

/// Every derivation of an input of type `I` in the grammar `G`, in polynomial space.
///
/// ```
/// cnf_grammar::cnf_grammar! { grammar Minus { E -> E "-" E | "n"; } }
///
/// let forest = Minus::forest("n-n-n-n").unwrap();
/// assert_eq!(forest.count().to_string(), "5");
/// ```
pub struct Forest<'i, G, I: ?Sized = str> {
    graph: Graph,
    tables: &'static ParseTables<'static>,
    spans: Spans,
    input: &'i I,
    end: Position,
    grammar: PhantomData<G>,
}

impl<'i, G: Grammar, I: ?Sized> Forest<'i, G, I> {
    pub(in crate::parse) fn new(
        graph: Graph,
        tables: &'static ParseTables<'static>,
        spans: Spans,
        input: &'i I,
        end: Position,
    ) -> Self {
        Self { graph, tables, spans, input, end, grammar: PhantomData }
    }

    /// The exact number of derivations in the rules as written, without listing them.
    pub fn count(&self) -> Count {
        survey::count(&self.graph)
    }

    /// The trees, one for each derivation, built as they are asked for. The first is the one that
    /// `parse` gives. If the count is infinite, so is the iterator.
    pub fn trees(&self) -> Trees<'_, 'i, G, I> {
        Trees { forest: self, odometer: Some(Odometer::default()), error: None }
    }

    /// Each rule and span that can be matched in more than one way, by start and then longest
    /// first. Ambiguity that lies wholly inside a child is the child's alone.
    pub fn ambiguities(&self) -> impl ExactSizeIterator<Item = Ambiguity<G>> + use<G, I> {
        let found = survey::ambiguities(&self.graph, self.tables.has_trivia).into_iter();
        let ambiguity = |(symbols, rule)| {
            let Range { start, end } = self.spans.of(symbols);
            Ambiguity { rule: G::__rule(rule), span: start as usize..end as usize }
        };
        found.map(ambiguity).collect::<Vec<_>>().into_iter()
    }

    /// The most probable tree, by the weights of the alternatives. A tie goes to the tree that
    /// `parse` would choose.
    ///
    /// Rules that match nothing can make a tree exponentially larger than its forest. If that
    /// passes the limits, those are left out.
    pub fn best(&self) -> Tree<'i, G, I> {
        let (mut graph, highest) = weights::most_probable(&self.graph, self.tables);
        let unlimited = core::mem::replace(&mut graph.meter, self.graph.meter);
        if let Ok(log) = extract::preferred_log(&graph) {
            return self.tree_of(log);
        }
        graph.meter = unlimited;
        let log = extract::log(&graph, &mut Odometer::default(), false);
        let mut tree = self.tree_of(log.expect("memory for less than the forest"));
        tree.log_probability = highest;
        tree
    }

    /// The natural logarithm of the sum of the probabilities of all trees.
    ///
    /// If there are infinitely many, the sum is taken over 300 iterations of each cycle, and the
    /// rest is extrapolated as a geometric series. It is infinite if the iterations do not shrink.
    pub fn log_probability(&self) -> f64 {
        weights::log_sum(&self.graph, self.tables)
    }

    /// How many records it has, which is about what it cost to build.
    pub(crate) fn size(&self) -> usize {
        self.graph.items.len() + self.graph.packs.len()
    }

    fn tree(&self, odometer: &mut Odometer) -> Result<Tree<'i, G, I>, Error<G>> {
        let log = extract::log(&self.graph, odometer, true);
        let limits = self.graph.meter.budget.limits;
        log.map(|log| self.tree_of(log)).map_err(|kind| Error::new(kind, self.end, limits))
    }

    fn tree_of(&self, mut log: Vec<Event>) -> Tree<'i, G, I> {
        self.spans.apply(&mut log);
        Tree::new(self.tables, self.input, log)
    }
}

impl<G: Grammar, I: ?Sized> fmt::Debug for Forest<'_, G, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Forest").field("count", &self.count()).finish_non_exhaustive()
    }
}

/// An iterator over the trees of a [`Forest`].
///
/// ```
/// cnf_grammar::cnf_grammar! { grammar Minus { E -> E "-" E | "n"; } }
///
/// let forest = Minus::forest("n-n-n").unwrap();
/// assert!(forest.trees().map(|it| it.root().child(Minus::E).unwrap().text()).eq(["n-n", "n"]));
/// ```
pub struct Trees<'f, 'i, G: Grammar, I: ?Sized = str> {
    forest: &'f Forest<'i, G, I>,
    /// `None` once all trees are listed.
    odometer: Option<Odometer>,
    error: Option<Error<G>>,
}

impl<G: Grammar, I: ?Sized> Trees<'_, '_, G, I> {
    /// Why the iterator ended early: one tree alone was past the limits. Only rules that match
    /// the empty input can make a tree so much larger than its forest.
    pub fn error(&self) -> Option<&Error<G>> {
        self.error.as_ref()
    }
}

impl<'i, G: Grammar, I: ?Sized> Iterator for Trees<'_, 'i, G, I> {
    type Item = Tree<'i, G, I>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut odometer = self.odometer.take()?;
        let tree =
            self.forest.tree(&mut odometer).map_err(|error| self.error = Some(error)).ok()?;
        self.odometer = odometer.advance(&self.forest.graph);
        Some(tree)
    }
}

impl<G: Grammar, I: ?Sized> FusedIterator for Trees<'_, '_, G, I> {}

/// A rule that matches a span of the input in more than one way.
///
/// ```
/// cnf_grammar::cnf_grammar! { grammar Minus { E -> E "-" E | "n"; } }
///
/// let place = Minus::forest("n-n-n").unwrap().ambiguities().next().unwrap();
/// assert_eq!((place.rule(), place.span()), (Minus::E, 0..5));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ambiguity<G> {
    rule: G,
    span: Range<usize>,
}

impl<G: Grammar> Ambiguity<G> {
    /// The rule.
    pub fn rule(&self) -> G {
        self.rule
    }

    /// The span, as in [`Node::span`](crate::Node::span).
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }
}

impl<G: Clone, I: ?Sized> Clone for Forest<'_, G, I> {
    fn clone(&self) -> Self {
        Self { graph: self.graph.clone(), spans: self.spans.clone(), ..*self }
    }
}

impl<G: Grammar, I: ?Sized> Clone for Trees<'_, '_, G, I> {
    fn clone(&self) -> Self {
        Self { forest: self.forest, odometer: self.odometer.clone(), error: self.error.clone() }
    }
}

impl<G: Grammar, I: ?Sized> fmt::Debug for Trees<'_, '_, G, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Trees").field("error", &self.error).finish_non_exhaustive()
    }
}

//! All the trees of an input, shared.
//!
//! The forest is the graph of an Earley parse of the rules as written (`earley`). An **item** is a
//! state of a routine over a span; each of its **packs** is one way to get there: the item before,
//! and what was matched in between. `choice` puts the preferred pack of each item first, and
//! `survey` and `extract` read the result.

mod choice;
mod earley;
mod extract;
mod survey;

pub use survey::Count;

use crate::error::Error;
use crate::input::{Grammar, Input, Position, with_symbols};
use crate::limits::{ErrorKind, Limits, Stop};
use crate::parse::tree::{Meter, Tree};
use alloc::vec::Vec;
use cnf_tables::{Instruction, Program};
use core::fmt;
use core::iter::FusedIterator;
use core::marker::PhantomData;
use core::ops::Range;
use extract::Odometer;

/// In place of an index.
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
struct ItemId(u32);

#[derive(Clone, Copy)]
struct Item {
    state: u32,
    start: u32,
    end: u32,
    /// The first pack, stored in place. A routine's entry has none.
    pack: Pack,
}

#[derive(Clone, Copy)]
struct Pack {
    before: ItemId,
    /// After a call, the callee's exit item; after a choice, the option's rank.
    via: u32,
    /// The item's next pack, in [`Graph::packs`].
    next: u32,
}

impl Pack {
    const ENTRY: Self = Self { before: ItemId(NONE), via: NONE, next: NONE };

    fn is_entry(self) -> bool {
        self.before.0 == NONE
    }
}

pub(crate) struct Graph {
    program: &'static Program<'static>,
    items: Vec<Item>,
    packs: Vec<Pack>,
    root: ItemId,
    /// What was left of the limits; each tree that is taken out may use it all.
    meter: Meter,
}

impl Graph {
    /// Stops with [`ErrorKind::UnexpectedSymbol`] if the input has no tree.
    pub(crate) fn build(
        program: &'static Program<'static>,
        input: Input<'_>,
        limits: Limits,
    ) -> Result<Self, Stop> {
        if input.length() > Meter::MAX_LENGTH {
            return Err(Stop { at: 0, kind: ErrorKind::MemoryLimit });
        }
        let (items, packs, meter) = (Vec::new(), Vec::new(), Meter::new(limits));
        let mut graph = Self { program, items, packs, root: ItemId(NONE), meter };
        with_symbols!(input, symbols => earley::fill(&mut graph, symbols))?;
        choice::prefer(&mut graph).map_err(|kind| Stop { at: input.length(), kind })?;
        Ok(graph)
    }

    fn item(&self, id: ItemId) -> &Item {
        &self.items[id.0 as usize]
    }

    fn instruction(&self, id: ItemId) -> Instruction {
        self.program.instruction(self.item(id).state)
    }

    fn next_pack(&self, pack: Pack) -> Option<Pack> {
        self.packs.get(pack.next as usize).copied()
    }

    /// The exit item of the call that a pack steps over, and the call's flags.
    fn callee(&self, pack: Pack) -> Option<(ItemId, u8)> {
        let call = self.instruction(pack.before);
        (call.op == cnf_tables::Op::Call).then_some((ItemId(pack.via), call.flags))
    }
}

/// Every derivation of an input of type `I` in the grammar `G`, in polynomial space.
pub struct Forest<'i, G, I: ?Sized = str> {
    graph: Graph,
    input: &'i I,
    end: Position,
    grammar: PhantomData<G>,
}

impl<'i, G: Grammar, I: ?Sized> Forest<'i, G, I> {
    pub(crate) fn new(graph: Graph, input: &'i I, end: Position) -> Self {
        Self { graph, input, end, grammar: PhantomData }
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
        let found = survey::ambiguities(&self.graph).into_iter();
        found.map(|(span, rule)| Ambiguity { rule: G::__rule(rule), span })
    }

    pub(crate) fn first_tree(&self) -> Result<Tree<'i, G, I>, Error<G>> {
        self.tree(&mut Odometer::default())
    }

    fn tree(&self, odometer: &mut Odometer) -> Result<Tree<'i, G, I>, Error<G>> {
        match extract::tree(&self.graph, odometer) {
            Ok(arena) => Ok(Tree::new(self.graph.program, self.input, arena)),
            Err(kind) => Err(Error::new(kind, self.end, self.graph.meter.budget.limits)),
        }
    }
}

impl<G: Grammar, I: ?Sized> fmt::Debug for Forest<'_, G, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Forest").field("count", &self.count()).finish_non_exhaustive()
    }
}

/// An iterator over the trees of a [`Forest`].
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

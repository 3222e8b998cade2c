//! The right side of a checked rule.

use crate::base::{Location, RuleId, TerminalId};
use crate::source::BindingId;
use std::fmt::Debug;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Term<S = Desugared> {
    Sequence(Vec<Self>),
    Choice(Vec<Self>),
    Repeat {
        item: Box<Self>,
        min: u32,
        max: Option<u32>,
    },
    Separated {
        item: Box<Self>,
        separator: Box<Self>,
    },
    /// A repetition that prefers fewer iterations.
    Lazy(Box<Self>, Place),
    /// Matches one symbol or more, which make one leaf of a tree.
    Table(Rc<[TableState]>),
    Rule(RuleId),
    /// One symbol or more, which make one leaf of a tree.
    Literal(Vec<TerminalId>),
    /// The empty string, where the next symbol passes a test.
    Ahead(Ahead),
    /// Matches what its term does. The tag matters only to trees and values.
    Tagged(Tag, Box<Self>),
    /// There is none of these once the stage is [`Desugared`].
    Sugar(S),
}

/// How far a term has got. The stage is the type of the syntactic sugar that it may still hold.
pub(crate) trait Stage: Clone + Debug + Eq + Hash {
    fn operands(&self) -> Vec<&Term<Self>>;
    fn operands_mut(&mut self) -> Vec<&mut Term<Self>>;
    fn is_lookahead(&self) -> bool;
}

/// The first stage. These forms take finite automata to work out, and what those read depends on
/// whether the rule runs on text or on tokens. So they stay until the lexer has been split off.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Written {
    /// What `whole` matches and `part` does not. It becomes a [`Term::Table`].
    Difference { whole: Box<Term<Self>>, part: Box<Term<Self>>, place: Place },
    /// `&item` or `!item`. It becomes a [`Term::Ahead`].
    Lookahead { item: Box<Term<Self>>, negated: bool, place: Place },
}

impl Stage for Written {
    fn operands(&self) -> Vec<&Term<Self>> {
        match self {
            Self::Difference { whole, part, .. } => vec![whole, part],
            Self::Lookahead { item, .. } => vec![item],
        }
    }

    fn operands_mut(&mut self) -> Vec<&mut Term<Self>> {
        match self {
            Self::Difference { whole, part, .. } => vec![whole, part],
            Self::Lookahead { item, .. } => vec![item],
        }
    }

    fn is_lookahead(&self) -> bool {
        matches!(self, Self::Lookahead { .. })
    }
}

/// The second stage, from which all tables but the lexer's are made. The type has no values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Desugared {}

impl Stage for Desugared {
    fn operands(&self) -> Vec<&Term> {
        match *self {}
    }

    fn operands_mut(&mut self) -> Vec<&mut Term> {
        match *self {}
    }

    fn is_lookahead(&self) -> bool {
        match *self {}
    }
}

/// A test of the next symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Ahead {
    In(TerminalId),
    /// The end of the input passes this.
    NotIn(TerminalId),
    /// `$`: not in the set of all symbols.
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Tag {
    /// The term is this alternative of this rule, written out where the rule was used.
    Alternative(RuleId, u32),
    /// The term is a use of the rule that it stands in, which precedence restricts.
    Operand(Role),
    /// Only until values have been worked out: a name is bound to the term, or it is a `**` list.
    Bound(BindingId),
    List,
    /// An action needs the input that the term covers.
    Capture,
    /// The term is empty. It tells an action which way a group or a repetition went.
    Mark(u32),
    /// The term is a rule with a type, whose value no action takes.
    Drop(RuleId),
    /// The term is a token whose action needs its parts, so it is parsed again with these tables.
    Reparse(u32),
    /// The term is a terminal with the lookaheads after it. Skipped text follows only the whole.
    Unspaced,
}

/// A state of a deterministic automaton. The first is the start: nothing leads back to it, and it
/// does not accept.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TableState {
    pub(crate) accepts: bool,
    /// A terminal, and the index of the state that it leads to.
    pub(crate) moves: Vec<(TerminalId, usize)>,
}

/// Where a term is written. That is no part of what it means, so all places count as equal.
#[derive(Clone, Copy, Debug, Eq)]
pub(crate) struct Place(pub(crate) Location);

impl PartialEq for Place {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Hash for Place {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

/// Where an operand stands in its alternative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    Left,
    Right,
    /// Between two operators of a repetition.
    Between,
    /// Before an `else`, so that it may not end in any of these short forms: see
    /// [`Alternative::short_form`](super::Alternative::short_form).
    BeforeElse(u32),
}

impl<S: Stage> Term<S> {
    pub(crate) const EMPTY: Self = Self::Sequence(Vec::new());
    pub(crate) const NOTHING: Self = Self::Choice(Vec::new());

    pub(crate) fn tagged(self, tag: Tag) -> Self {
        Self::Tagged(tag, Box::new(self))
    }

    pub(crate) fn repeated(self, min: u32, max: Option<u32>) -> Self {
        Self::Repeat { item: Box::new(self), min, max }
    }

    /// The term inside any tags.
    pub(crate) fn bare(&self) -> &Self {
        match self {
            Self::Tagged(_, inner) => inner.bare(),
            _ => self,
        }
    }

    pub(crate) fn bare_mut(&mut self) -> &mut Self {
        match self {
            Self::Tagged(_, inner) => inner.bare_mut(),
            _ => self,
        }
    }

    /// The tags around [`Self::bare`], innermost first.
    pub(crate) fn tags(&self) -> Vec<Tag> {
        let Self::Tagged(tag, inner) = self else { return Vec::new() };
        let mut tags = inner.tags();
        tags.push(*tag);
        tags
    }

    /// Whether this is the empty string, perhaps with tags.
    pub(crate) fn is_blank(&self) -> bool {
        matches!(self.bare(), Self::Sequence(items) if items.iter().all(Self::is_blank))
    }

    pub(crate) fn is_lookahead(&self) -> bool {
        match self.bare() {
            Self::Sugar(form) => form.is_lookahead(),
            bare => matches!(bare, Self::Ahead(Ahead::In(_) | Ahead::NotIn(_))),
        }
    }

    /// Judges by the term's own terminals, so it may say no where a closer look would say yes.
    pub(crate) fn is_never_empty(&self) -> bool {
        !self.may_be_empty(&|_| true)
    }

    pub(crate) fn may_be_empty(&self, is_nullable: &dyn Fn(RuleId) -> bool) -> bool {
        match self {
            Self::Literal(_) | Self::Table(_) => false,
            Self::Ahead(_) | Self::Repeat { min: 0, .. } => true,
            Self::Sugar(form) => {
                form.is_lookahead() || form.operands()[0].may_be_empty(is_nullable)
            }
            Self::Rule(rule) => is_nullable(*rule),
            Self::Sequence(items) => items.iter().all(|it| it.may_be_empty(is_nullable)),
            Self::Choice(options) => options.iter().any(|it| it.may_be_empty(is_nullable)),
            Self::Repeat { item, .. }
            | Self::Separated { item, .. }
            | Self::Lazy(item, _)
            | Self::Tagged(_, item) => item.may_be_empty(is_nullable),
        }
    }

    /// What a precedence level knows this term by.
    pub(crate) fn as_operator(&self) -> Self {
        let mut term = self.untagged();
        if let Self::Sequence(items) = &mut term {
            items.retain(|item| !item.is_lookahead());
            term = term.untagged();
        }
        term
    }

    pub(crate) fn contains(&self, is_wanted: impl Fn(&Self) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |term| found |= is_wanted(term));
        found
    }

    /// The items of a sequence, with those of inner sequences in their places.
    pub(crate) fn items(&self) -> Vec<Self> {
        match self {
            Self::Sequence(items) => items.iter().flat_map(Self::items).collect::<Vec<_>>(),
            _ => vec![self.clone()],
        }
    }

    /// The terms just inside this one.
    pub(crate) fn parts(&self) -> Vec<&Self> {
        match self {
            Self::Sequence(parts) | Self::Choice(parts) => parts.iter().collect::<Vec<_>>(),
            Self::Repeat { item, .. } | Self::Tagged(_, item) | Self::Lazy(item, _) => vec![item],
            Self::Separated { item, separator } => vec![item, separator],
            Self::Sugar(form) => form.operands(),
            Self::Rule(_) | Self::Literal(_) | Self::Table(_) | Self::Ahead(_) => Vec::new(),
        }
    }

    pub(crate) fn parts_mut(&mut self) -> Vec<&mut Self> {
        match self {
            Self::Sequence(parts) | Self::Choice(parts) => parts.iter_mut().collect::<Vec<_>>(),
            Self::Repeat { item, .. } | Self::Tagged(_, item) | Self::Lazy(item, _) => vec![item],
            Self::Separated { item, separator } => vec![item, separator],
            Self::Sugar(form) => form.operands_mut(),
            Self::Rule(_) | Self::Literal(_) | Self::Table(_) | Self::Ahead(_) => Vec::new(),
        }
    }

    /// Calls `visit` on this term and all within it.
    pub(crate) fn walk<'t>(&'t self, visit: &mut dyn FnMut(&'t Self)) {
        visit(self);
        for part in self.parts() {
            part.walk(visit);
        }
    }

    /// A copy with no tags, and with no sequences that only tags had called for.
    pub(crate) fn untagged(&self) -> Self {
        let mut copy = self.bare().clone();
        for part in copy.parts_mut() {
            *part = part.untagged();
        }
        if let Self::Sequence(items) = &mut copy {
            items.retain(|item| !item.is_blank());
            if items.len() == 1 {
                return items.remove(0);
            }
        }
        copy
    }

    /// The rule that this term begins with, if it is a sequence that begins with one.
    pub(crate) fn left_corner(&self) -> Option<RuleId> {
        match self {
            Self::Sequence(items) => items.first()?.left_corner(),
            _ => match self.bare() {
                Self::Rule(rule) => Some(*rule),
                _ => None,
            },
        }
    }

    /// The tags of the [left corner](Self::left_corner), and what follows it.
    pub(crate) fn after_left_corner(&self) -> (Vec<Tag>, Self) {
        let Self::Sequence(items) = self else { return (self.tags(), Self::EMPTY) };
        let (tags, first) = items[0].after_left_corner();
        (tags, Self::Sequence([&[first], &items[1..]].concat()))
    }
}

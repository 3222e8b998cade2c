use crate::{Class, Numbers, Plan, Program, Routines, Sections, Vocabulary};

/// The tag of an **event**. Parsing logs an event when it has matched something that a tree or an
/// action needs, so children come before their parents.
///
/// Without flags, a tag is a [`Production`] in the tables for trees, and a reduction in those for
/// values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EventTag(pub u32);

impl EventTag {
    /// A terminal, which in a tree gets its parent's production; or for values, text that a name is
    /// bound to.
    pub const LEAF: u32 = 1 << 27;
    /// A production that makes no node unless it is the root; or for values, a number that tells
    /// which way a group or a repetition went.
    pub const HIDDEN: u32 = 1 << 26;
    /// For values: a token that is to be parsed again, with the tables of this number.
    pub const REPARSE: u32 = 1 << 25;
    /// For values: the event is a whole match of a rule, which an empty match in it must not leave.
    pub const ENCLOSES: u32 = 1 << 24;
    /// In a tree: a repair made the token up. No table holds this flag.
    pub const MISSING: u32 = 1 << 28;
    /// For values: an event with no meaning beyond its other flags.
    pub const IDLE: u32 = Self::LEAF | Self::HIDDEN;

    #[inline(always)]
    pub const fn has(self, flags: u32) -> bool {
        self.0 & flags != 0
    }

    #[inline(always)]
    pub const fn is_idle(self) -> bool {
        self.0 & Self::IDLE == Self::IDLE
    }

    #[inline(always)]
    pub const fn number(self) -> u32 {
        self.0 % Self::ENCLOSES
    }
}

/// An alternative of a rule as written.
#[derive(Clone, Copy)]
pub struct Production {
    pub rule: u32,
    pub alternative: u32,
}

/// All that is needed to turn an input into events.
#[derive(Clone, Copy)]
pub struct ParseTables<'t> {
    pub program: Program<'t>,
    /// `None` if no part of the grammar can be searched.
    pub plan: Option<Plan<'t>>,
    /// Whether text is skipped between terminals.
    pub has_gaps: bool,
    /// Whether any event has [`EventTag::ENCLOSES`].
    pub has_enclosing: bool,
    /// For a further start, the symbol that stands before its sentences in the recognizer's tables.
    pub marker: Option<u32>,
    productions: Numbers<'t>,
    /// For each production its weight and the logarithm of that, or nothing if all weigh 1.
    weights: &'t [[[u8; 8]; 2]],
}

impl<'t> ParseTables<'t> {
    pub const fn new(vocabulary: Vocabulary<'t>, bytes: &'t [u8]) -> Self {
        let mut sections = Sections::new(bytes);
        let read = Self {
            program: Program { routines: Routines::read(vocabulary, &mut sections) },
            plan: if sections.number() != 0 {
                Some(Plan::read(vocabulary, &mut sections))
            } else {
                None
            },
            has_gaps: sections.number() != 0,
            has_enclosing: sections.number() != 0,
            marker: None,
            productions: sections.numbers(),
            weights: sections.records(),
        };
        sections.finish();
        read
    }

    /// The tables for the start with this index.
    pub const fn starting_at(mut self, start: usize, marker: Option<u32>) -> Self {
        self.marker = marker;
        self.program.routines.start_at(start);
        if let Some(plan) = &mut self.plan {
            plan.routines.start_at(start);
        }
        self
    }

    /// The tables for a part of an input, which this symbol follows.
    pub fn before(mut self, next: Option<u32>) -> Self {
        let class = next.map_or(Class::END, |symbol| self.program.routines.alphabet.class(symbol));
        self.program.routines.beyond = class;
        if let Some(plan) = &mut self.plan {
            plan.routines.beyond = class;
        }
        self
    }

    pub fn has_weights(&self) -> bool {
        !self.weights.is_empty()
    }

    /// The probability of an event of a tree.
    pub fn weight(&self, tag: EventTag) -> f64 {
        self.weights_of(tag).map_or(1.0, |it| f64::from_le_bytes(it[0]))
    }

    pub fn log_weight(&self, tag: EventTag) -> f64 {
        self.weights_of(tag).map_or(0.0, |it| f64::from_le_bytes(it[1]))
    }

    fn weights_of(&self, tag: EventTag) -> Option<&[[u8; 8]; 2]> {
        if tag.has(EventTag::LEAF) { None } else { self.weights.get(tag.number() as usize) }
    }

    #[inline]
    pub fn production(&self, tag: EventTag) -> Production {
        let at = 2 * tag.number() as usize;
        Production { rule: self.productions.get(at), alternative: self.productions.get(at + 1) }
    }
}

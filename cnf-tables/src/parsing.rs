//! The tables for trees and values.

use crate::{Class, EventTag, NoPlan, Numbers, Plan, Program, Routines, Sections, Vocabulary};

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
    pub plan: Result<Plan<'t>, NoPlan>,
    /// Whether text is skipped between terminals.
    pub has_trivia: bool,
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
            plan: match sections.number() {
                0 => Ok(Plan::read(vocabulary, &mut sections)),
                1 => Err(NoPlan::TooLarge),
                2 => Err(NoPlan::UndecidedLoop),
                _ => Err(NoPlan::CannotDelegate),
            },
            has_trivia: sections.number() != 0,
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
        if let Ok(plan) = &mut self.plan {
            plan.routines.start_at(start);
        }
        self
    }

    /// The tables for a part of an input, which this symbol follows.
    pub fn before(mut self, next: Option<u32>) -> Self {
        let class = next.map_or(Class::END, |symbol| self.program.routines.alphabet.class(symbol));
        self.program.routines.beyond = class;
        if let Ok(plan) = &mut self.plan {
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

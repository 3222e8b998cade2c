//! The routines as the search runs them.

use crate::{Call, Choice, Class, Directive, PlanState, Routines, Sections, SetRef, Vocabulary};

/// The rules arranged for a top-down search: routines in which left recursion has become
/// loops, small rules are written out where they are used, and choices have rows.
///
/// A **row** says for each class what a choice does, so that no option has to be tried.
#[derive(Clone, Copy)]
pub struct Plan<'t> {
    pub routines: Routines<'t>,
    /// Whether loops try derivations in another order than the one in which they are preferred.
    pub reorders: bool,
    pub brackets: Brackets,
    cells: &'t [[u8; 4]],
}

/// Why a grammar has no plan, so that the forest parses all its inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoPlan {
    /// Its routines, or their sets of lookahead, would pass a limit.
    TooLarge = 1,
    /// Loops define its choice of tree, and one of them cannot apply its levels by lookahead.
    UndecidedLoop,
    /// A routine that a search could run for ever has no counterpart that the forest could run.
    CannotDelegate,
}

/// The classes that every routine opens and closes in turn, so that each of its matches is
/// balanced.
#[derive(Clone, Copy)]
pub struct Brackets {
    pub opening: SetRef,
    pub closing: SetRef,
}

impl Brackets {
    const fn read(sections: &mut Sections<'_>) -> Self {
        let [opening, closing] = sections.records()[0];
        Self {
            opening: SetRef(u64::from_le_bytes(opening)),
            closing: SetRef(u64::from_le_bytes(closing)),
        }
    }
}

/// A choice's row.
#[derive(Clone, Copy)]
pub struct Row<'t>(&'t [[u8; 4]]);

/// What a choice does on one class: flags, and the state to go on in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Move(pub u32);

impl Move {
    /// No option allows the class.
    pub const NONE: Self = Self(1 << 28);
    /// A later option allows the class too, so the search predicts, or leaves a choice point.
    pub const FORKS: u32 = 1 << 29;
    /// The symbol is skipped first.
    pub const SKIPS: u32 = 1 << 30;
    /// The symbol is skipped, and the state is this choice again.
    pub const RUNS: u32 = 1 << 31;

    #[inline(always)]
    pub const fn has(self, flags: u32) -> bool {
        self.0 & flags != 0
    }

    /// Whether it has no flags, and so only leads to its state.
    #[inline(always)]
    pub const fn is_plain(self) -> bool {
        self.0 < Self::NONE.0
    }

    #[inline(always)]
    pub const fn state(self) -> PlanState {
        PlanState(self.0 % Self::NONE.0)
    }
}

impl Row<'_> {
    #[inline(always)]
    pub fn on(self, class: Class) -> Move {
        Move(u32::from_le_bytes(self.0[class.0 as usize]))
    }
}

impl<'t> Plan<'t> {
    pub(crate) const fn read(vocabulary: Vocabulary<'t>, sections: &mut Sections<'t>) -> Self {
        Self {
            routines: Routines::read(vocabulary, sections),
            reorders: sections.number() != 0,
            brackets: Brackets::read(sections),
            cells: sections.bytes().as_chunks().0,
        }
    }

    /// The first state of the routine that matches the whole input.
    pub fn entry(&self) -> PlanState {
        PlanState(self.routines.entry)
    }

    /// Tells this plan from all others that exist at the same time.
    pub fn address(&self) -> usize {
        self.routines.records.as_ptr().addr()
    }

    #[inline(always)]
    pub fn directive(&self, state: PlanState) -> Directive {
        Directive::decode(self.routines.record(state.0))
    }

    /// The choice in a state that is known to be one.
    #[inline(always)]
    pub fn choice(&self, state: PlanState) -> Choice {
        match self.directive(state) {
            Directive::Choice(choice) => choice,
            _ => unreachable!("the state is a choice"),
        }
    }

    /// The call in a state that is known to be one.
    #[inline(always)]
    pub fn call(&self, state: PlanState) -> Call {
        match self.directive(state) {
            Directive::Call(call) | Directive::Delegate(call) => call,
            _ => unreachable!("the state is a call"),
        }
    }

    /// The state and the lookahead of the option with this rank.
    #[inline(always)]
    pub fn option(&self, choice: Choice, rank: u32) -> (PlanState, SetRef) {
        let (state, lookahead) = self.routines.option(choice.first + rank);
        (PlanState(state), lookahead)
    }

    #[inline(always)]
    pub fn row(&self, choice: Choice) -> Option<Row<'t>> {
        self.cells.get(choice.row? as usize..).map(Row)
    }
}

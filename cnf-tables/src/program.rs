use crate::{Alphabet, Class, Lookahead, Numbers, Sections, SetRef, Sets, Vocabulary};

/// What an instruction of a [`Program`] or a [`Plan`](crate::Plan) does before it goes on to
/// `next`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    /// Matches a symbol, and logs it as an event with the tag `argument`.
    Leaf,
    /// Matches a symbol as part of the last event.
    Extend,
    /// Matches a symbol, and logs nothing.
    Skip,
    /// Goes to one of the `next` states that are listed from `argument` on, best first.
    Choice,
    /// Matches the routine that starts at state `argument`.
    Call,
    /// Logs an event with the tag `argument`, which spans all that its routine has matched.
    Emit,
    /// The one last state of a routine. If that is a rule's, `argument` is the rule.
    Exit,
    /// Matches nothing, and only at the end of the input.
    End,
    /// Matches nothing, and only if the next symbol is in the set of option `argument`; or with
    /// [`Instruction::NEGATED`], if it is not.
    Ahead,
    /// Only in a plan: the call at `next` begins several options. If it has just one match, they
    /// all go on at `argument`. If not, the first goes on alone, and the rest are tried later from
    /// [`Instruction::fallback`].
    Share,
    /// Only in a plan: a call that the search cannot run, which is left to the forest.
    Delegate,
}

impl Op {
    #[inline(always)]
    pub(crate) const fn decode(bits: u32) -> Self {
        match bits & 15 {
            0 => Self::Leaf,
            1 => Self::Extend,
            2 => Self::Skip,
            3 => Self::Choice,
            4 => Self::Call,
            5 => Self::Emit,
            6 => Self::Exit,
            7 => Self::End,
            8 => Self::Ahead,
            9 => Self::Share,
            _ => Self::Delegate,
        }
    }
}

/// One state of a routine.
#[derive(Clone, Copy)]
pub struct Instruction {
    pub op: Op,
    pub flags: u8,
    pub argument: u32,
    pub next: u32,
    /// Holds every class that can come next in this state. Exact where a symbol is matched.
    pub lookahead: SetRef,
}

impl Instruction {
    /// In a program: a call of a rule as written.
    pub const RULE: u8 = 1;
    /// In a plan: a call of a left-recursive rule that has become a loop.
    pub const LOOP: u8 = 1;
    /// A call of skipped text: its derivations count as one.
    pub const GAP: u8 = 2;
    /// A call that must match at least one symbol.
    pub const NOT_EMPTY: u8 = 4;
    /// A call that must match no symbol.
    pub const EMPTY: u8 = 8;

    /// Of an [`Op::Ahead`].
    pub const NEGATED: u8 = 1;

    pub const NO_TWIN: u32 = u32::MAX;

    pub const fn encode(&self) -> [u64; 2] {
        let operation = self.op as u64 | (self.flags as u64) << 4;
        [operation | (self.argument as u64) << 8 | (self.next as u64) << 36, self.lookahead.0]
    }

    #[inline(always)]
    pub(crate) fn decode(record: &[[u8; 8]; 2]) -> Self {
        let bits = u64::from_le_bytes(record[0]);
        Self {
            op: Op::decode(bits as u32),
            flags: bits as u8 >> 4,
            argument: (bits >> 8) as u32 & ((1 << 28) - 1),
            next: (bits >> 36) as u32,
            lookahead: SetRef(u64::from_le_bytes(record[1])),
        }
    }

    /// Of an [`Op::Share`], which has it in place of a lookahead.
    #[inline(always)]
    pub const fn fallback(&self) -> u32 {
        self.lookahead.0 as u32
    }

    /// Of a call in a plan, which has it in place of a lookahead: the entry of the same routine in
    /// the forest's program, or [`Self::NO_TWIN`].
    #[inline(always)]
    pub const fn twin(&self) -> u32 {
        self.lookahead.0 as u32
    }

    /// Whether a call with these `flags` may return after matching no symbols (`empty`), or some.
    #[inline(always)]
    pub const fn allows(flags: u8, empty: bool) -> bool {
        flags & if empty { Self::NOT_EMPTY } else { Self::EMPTY } == 0
    }
}

/// The rules as written, one small state machine (a **routine**) each. Every derivation is one path
/// through them, which is what a forest needs.
#[derive(Clone, Copy)]
pub struct Program<'t> {
    pub alphabet: Alphabet<'t>,
    /// The first state of the routine that matches the whole input.
    pub entry: u32,
    /// The same for each start.
    entries: Numbers<'t>,
    /// What a lookahead sees at the end of the input, which may be only the end of a token.
    pub beyond: Class,
    instructions: &'t [[[u8; 8]; 2]],
    /// The options of all choices: a state, and then its lookahead again, so that they lie in a
    /// row.
    options: &'t [[[u8; 8]; 2]],
    pub sets: Sets<'t>,
}

impl<'t> Program<'t> {
    pub(crate) const fn read(vocabulary: Vocabulary<'t>, sections: &mut Sections<'t>) -> Self {
        let alphabet = Alphabet::read(vocabulary, sections);
        let entries = sections.numbers();
        Self {
            alphabet,
            entry: entries.get(0),
            entries,
            beyond: Class::END,
            instructions: sections.records(),
            options: sections.records(),
            sets: Sets::new(sections.records()),
        }
    }

    #[inline(always)]
    pub fn instruction(&self, state: u32) -> Instruction {
        Instruction::decode(&self.instructions[state as usize])
    }

    pub(crate) const fn start_at(&mut self, start: usize) {
        self.entry = self.entries.get(start);
    }

    /// Whether an [`Op::Ahead`] goes on before this symbol.
    pub fn passes(&self, test: Instruction, next: Lookahead<'_>) -> bool {
        let next = match next {
            Lookahead::One(Class::END) => Lookahead::One(self.beyond),
            other => other,
        };
        self.sets.admits(self.option(test.argument).1, next) != (test.flags == Instruction::NEGATED)
    }

    /// The state of an option, and its lookahead.
    #[inline(always)]
    pub fn option(&self, index: u32) -> (u32, SetRef) {
        let [state, lookahead] = &self.options[index as usize];
        (u64::from_le_bytes(*state) as u32, SetRef(u64::from_le_bytes(*lookahead)))
    }
}

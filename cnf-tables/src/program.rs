use crate::{Alphabet, Numbers, Sections, SetRef, Sets, Vocabulary};

/// What an instruction does before it goes on to `next`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    /// Matches a symbol of `lookahead` as a new leaf of the production `argument`.
    Leaf,
    /// Matches a symbol as part of the last leaf.
    Extend,
    /// Matches a symbol of skipped text.
    Skip,
    /// Goes to one of the `next` states listed from `argument` on in the targets, best first.
    Choice,
    /// Matches the routine that starts at state `argument`.
    Call,
    /// Ends an alternative, the production `argument`. The next state is the routine's `Exit`.
    Finish,
    /// The one last state of a routine.
    Exit,
    /// Matches nothing, and only at the end of the input.
    End,
}

/// One state of a [`Program`].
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
    /// A call that adds a node to the tree.
    pub const NODE: u8 = 1;
    /// A call of skipped text: its derivations count as one.
    pub const GAP: u8 = 2;
    /// A call that must match at least one symbol.
    pub const NOT_EMPTY: u8 = 4;
    /// A call that must match no symbol.
    pub const EMPTY: u8 = 8;

    pub const fn encode(&self) -> [u64; 2] {
        let operation = self.op as u64 | (self.flags as u64) << 4;
        [operation | (self.argument as u64) << 8 | (self.next as u64) << 36, self.lookahead.0]
    }

    /// Whether a call with these `flags` may return after matching no symbols (`empty`), or some.
    #[inline(always)]
    pub const fn allows(flags: u8, empty: bool) -> bool {
        flags & if empty { Self::NOT_EMPTY } else { Self::EMPTY } == 0
    }
}

/// An alternative of a rule as written.
#[derive(Clone, Copy)]
pub struct Production {
    pub rule: u32,
    pub alternative: u32,
}

/// The rules as written, one small state machine (a routine) each. Trees are built from these, so
/// no normalization can merge or multiply derivations.
#[derive(Clone, Copy)]
pub struct Program<'t> {
    pub alphabet: Alphabet<'t>,
    /// The first state of the routine that matches the whole input.
    pub entry: u32,
    /// Whether every loop and recursion consumes input, so that top-down search ends.
    pub always_advances: bool,
    pub has_gaps: bool,
    pub has_precedence: bool,
    instructions: &'t [[[u8; 8]; 2]],
    /// A state and whether it overlaps; then its lookahead again, so a choice reads them in a row.
    targets: &'t [[[u8; 8]; 2]],
    productions: Numbers<'t>,
    pub sets: Sets<'t>,
}

impl<'t> Program<'t> {
    pub const fn new(vocabulary: Vocabulary<'t>, bytes: &'t [u8]) -> Self {
        let mut sections = Sections::new(bytes);
        Self {
            alphabet: Alphabet::read(vocabulary, &mut sections),
            entry: sections.number(),
            always_advances: sections.number() != 0,
            has_gaps: sections.number() != 0,
            has_precedence: sections.number() != 0,
            instructions: sections.records(),
            targets: sections.records(),
            productions: sections.numbers(),
            sets: Sets::new(sections.records()),
        }
    }

    #[inline(always)]
    pub fn instruction(&self, state: u32) -> Instruction {
        let [bits, lookahead] = self.instructions[state as usize].map(u64::from_le_bytes);
        let op = match bits & 7 {
            0 => Op::Leaf,
            1 => Op::Extend,
            2 => Op::Skip,
            3 => Op::Choice,
            4 => Op::Call,
            5 => Op::Finish,
            6 => Op::Exit,
            _ => Op::End,
        };
        Instruction {
            op,
            flags: bits as u8 >> 4,
            argument: (bits >> 8) as u32 & ((1 << 28) - 1),
            next: (bits >> 36) as u32,
            lookahead: SetRef(lookahead),
        }
    }

    #[inline(always)]
    pub fn target(&self, index: u32) -> u32 {
        u64::from_le_bytes(self.targets[index as usize][0]) as u32
    }

    /// Whether some class allows both this option and a later one.
    #[inline(always)]
    pub fn target_overlaps(&self, index: u32) -> bool {
        u64::from_le_bytes(self.targets[index as usize][0]) >> 32 != 0
    }

    #[inline(always)]
    pub fn target_lookahead(&self, index: u32) -> SetRef {
        SetRef(u64::from_le_bytes(self.targets[index as usize][1]))
    }

    #[inline]
    pub fn production(&self, index: u32) -> Production {
        let at = 2 * index as usize;
        Production { rule: self.productions.get(at), alternative: self.productions.get(at + 1) }
    }
}

//! The routines as the forest runs them.

use crate::{CallFlags, Lookahead, Routines, SetRef};

/// What an instruction of a [`Program`] does before it goes on to `next`.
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
    /// Matches nothing, and only if the next symbol is in the set of option `argument`.
    Ahead,
    /// The same, but only if it is not.
    NotAhead,
}

impl Op {
    #[inline(always)]
    const fn decode(bits: u32) -> Self {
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
            _ => Self::NotAhead,
        }
    }
}

/// One state of a routine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instruction {
    pub op: Op,
    pub flags: CallFlags,
    pub argument: u32,
    pub next: u32,
    /// Holds every class that can come next in this state. Exact where a symbol is matched.
    pub lookahead: SetRef,
}

impl Instruction {
    pub const fn encode(&self) -> [u64; 2] {
        debug_assert!(self.flags.0 < 16, "only a plan has the higher flags");
        let operation = self.op as u64 | (self.flags.0 as u64) << 4;
        [operation | (self.argument as u64) << 8 | (self.next as u64) << 36, self.lookahead.0]
    }

    #[inline(always)]
    fn decode([bits, lookahead]: [u64; 2]) -> Self {
        Self {
            op: Op::decode(bits as u32),
            flags: CallFlags(bits as u8 >> 4),
            argument: (bits >> 8) as u32 & ((1 << 28) - 1),
            next: (bits >> 36) as u32,
            lookahead: SetRef(lookahead),
        }
    }
}

/// The rules as written, one small state machine (a **routine**) each. Every derivation is one path
/// through them, which is what a forest needs.
#[derive(Clone, Copy)]
pub struct Program<'t> {
    pub routines: Routines<'t>,
}

impl Program<'_> {
    #[inline(always)]
    pub fn instruction(&self, state: u32) -> Instruction {
        Instruction::decode(self.routines.record(state))
    }

    /// Whether an [`Op::Ahead`] or an [`Op::NotAhead`] goes on before this symbol.
    pub fn passes(&self, test: Instruction, next: Lookahead<'_>) -> bool {
        self.routines.sees(self.routines.option(test.argument).1, next) == (test.op == Op::Ahead)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_instruction_reads_back_as_it_was_written() {
        use Op::*;
        for op in [Leaf, Extend, Skip, Choice, Call, Emit, Exit, End, Ahead, NotAhead] {
            let written = Instruction {
                op,
                flags: CallFlags::RULE | CallFlags::EMPTY,
                argument: (1 << 28) - 1,
                next: (1 << 28) - 2,
                lookahead: SetRef(u64::MAX - 1),
            };
            assert_eq!(Instruction::decode(written.encode()), written);
        }
    }
}

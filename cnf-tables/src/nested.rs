//! The program of the tokens that use themselves.

use crate::SetRef;

/// An instruction of a **nested** token: one that uses itself, as a comment within a comment does.
/// A state table cannot count levels, so the lexer runs these with a stack. Numbers are the places
/// of other instructions.
#[derive(Clone, Copy)]
pub enum Nested {
    /// Goes there, and with less priority to the next instruction too.
    Try(u32),
    Fail,
    /// Consumes a symbol of one of these classes.
    Symbol(SetRef, u32),
    /// Accepts, with the number of an action.
    Accept(u16),
    /// Notes that the choice of a lazy repetition has been passed.
    Lazy(u32),
    /// Goes on without consuming anything, if the next class is one of these.
    Ahead(SetRef, u32),
    Call {
        entry: u32,
        next: u32,
    },
    Return,
}

impl Nested {
    pub const fn encode(self, token: u16) -> [u64; 2] {
        let (operation, first, second) = match self {
            Self::Try(next) => (0, next, 0),
            Self::Fail => (1, 0, 0),
            Self::Symbol(set, next) => (2, next, set.0),
            Self::Accept(action) => (3, action as u32, 0),
            Self::Lazy(next) => (4, next, 0),
            Self::Ahead(set, next) => (5, next, set.0),
            Self::Call { entry, next } => (6, next, entry as u64),
            Self::Return => (7, 0, 0),
        };
        [operation | (token as u64) << 16 | (first as u64) << 32, second]
    }

    #[inline]
    pub(crate) const fn decode(record: &[[u8; 8]; 2]) -> (Self, u16) {
        let bits = u64::from_le_bytes(record[0]);
        let second = u64::from_le_bytes(record[1]);
        let first = (bits >> 32) as u32;
        let instruction = match bits & 7 {
            0 => Self::Try(first),
            1 => Self::Fail,
            2 => Self::Symbol(SetRef(second), first),
            3 => Self::Accept(first as u16),
            4 => Self::Lazy(first),
            5 => Self::Ahead(SetRef(second), first),
            6 => Self::Call { entry: second as u32, next: first },
            _ => Self::Return,
        };
        (instruction, (bits >> 16) as u16)
    }
}

//! The states of a plan.

use crate::{CallFlags, EventTag, SetRef};

/// The number of a state of a [`Plan`](crate::Plan).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PlanState(pub u32);

/// What one state of a [`Plan`](crate::Plan) does. Each `next` is the state to go on in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Directive {
    /// Matches a symbol of a set, and logs it as an event.
    Leaf {
        set: SetRef,
        tag: EventTag,
        next: PlanState,
    },
    /// Matches a symbol as part of the last event.
    Extend {
        set: SetRef,
        next: PlanState,
    },
    /// Matches a symbol, and logs nothing.
    Skip {
        set: SetRef,
        next: PlanState,
    },
    Choice(Choice),
    Call(Call),
    /// A call that the search cannot run, and always leaves to the forest.
    Delegate(Call),
    /// The state `call` begins several options. If it has just one match, they all go on at
    /// `joined`. If not, the first goes on alone, and the rest are tried later from `fallback`.
    Share {
        call: PlanState,
        joined: PlanState,
        fallback: PlanState,
    },
    /// Logs an event that spans all that its routine has matched.
    Emit {
        tag: EventTag,
        next: PlanState,
    },
    /// Logs an event as `Emit` does, and returns. The match is the routine's longest if the next
    /// symbol is not of its `surface`. The option with the index `follow` has as its lookahead all
    /// that can follow the routine.
    Exit {
        event: Option<EventTag>,
        surface: SetRef,
        follow: u32,
    },
    /// Matches nothing, and only at the end of the input.
    End {
        next: PlanState,
    },
    /// Matches nothing, and only if the next symbol is in a set; or if it is not.
    Ahead {
        set: SetRef,
        is_negated: bool,
        next: PlanState,
    },
}

/// Has the `count` options from `first` on, best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Choice {
    pub first: u32,
    pub count: u32,
    /// The offset of its row. Large grammars have rows only for their widest choices.
    pub row: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Call {
    pub entry: PlanState,
    pub flags: CallFlags,
    /// The entry of the forest's routine that matches just what this one does.
    pub twin: Option<u32>,
    pub next: PlanState,
}

/// A record is two words. The first has a code in 8 bits and two numbers of 28; the second is a
/// set, or further numbers.
impl Directive {
    const NO_TWIN: u32 = u32::MAX;

    pub fn encode(self) -> [u64; 2] {
        let of_call = |code, Call { entry, flags, twin, next }| {
            let rest = u64::from(twin.unwrap_or(Self::NO_TWIN)) | u64::from(flags.0) << 32;
            (code, entry.0, next.0, rest)
        };
        // A choice and an exit have two codes each, which spares the search a second branch.
        let (code, first, second, rest) = match self {
            Self::Leaf { set, tag, next } => (0, tag.0, next.0, set.0),
            Self::Extend { set, next } => (1, 0, next.0, set.0),
            Self::Skip { set, next } => (2, 0, next.0, set.0),
            Self::Choice(Choice { first, count, row: None }) => (3, first, count, 0),
            Self::Choice(Choice { first, count, row: Some(row) }) => (4, first, count, row.into()),
            Self::Call(call) => of_call(5, call),
            Self::Delegate(call) => of_call(6, call),
            Self::Share { call, joined, fallback } => (7, call.0, joined.0, fallback.0.into()),
            Self::Emit { tag, next } => (8, tag.0, next.0, 0),
            Self::Exit { event: None, surface, follow } => (9, 0, follow, surface.0),
            Self::Exit { event: Some(tag), surface, follow } => (10, tag.0, follow, surface.0),
            Self::End { next } => (11, 0, next.0, 0),
            Self::Ahead { set, is_negated, next } => (12, is_negated.into(), next.0, set.0),
        };
        debug_assert!(first < 1 << 28 && second < 1 << 28);
        [code | u64::from(first) << 8 | u64::from(second) << 36, rest]
    }

    #[inline(always)]
    pub(crate) fn decode([head, rest]: [u64; 2]) -> Self {
        // Each arm takes out only what it needs.
        let first = || (head >> 8) as u32 % (1 << 28);
        let second = (head >> 36) as u32;
        let next = PlanState(second);
        let set = SetRef(rest);
        let call = || Call {
            entry: PlanState(first()),
            flags: CallFlags((rest >> 32) as u8),
            twin: (rest as u32 != Self::NO_TWIN).then_some(rest as u32),
            next,
        };
        match head % 16 {
            0 => Self::Leaf { set, tag: EventTag(first()), next },
            1 => Self::Extend { set, next },
            2 => Self::Skip { set, next },
            3 => Self::Choice(Choice { first: first(), count: second, row: None }),
            4 => Self::Choice(Choice { first: first(), count: second, row: Some(rest as u32) }),
            5 => Self::Call(call()),
            6 => Self::Delegate(call()),
            7 => Self::Share {
                call: PlanState(first()),
                joined: next,
                fallback: PlanState(rest as u32),
            },
            8 => Self::Emit { tag: EventTag(first()), next },
            9 => Self::Exit { event: None, surface: set, follow: second },
            10 => Self::Exit { event: Some(EventTag(first())), surface: set, follow: second },
            11 => Self::End { next },
            _ => Self::Ahead { set, is_negated: first() != 0, next },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_reads_back_as_it_was_written() {
        let high = (1 << 28) - 1;
        let second = (1 << 28) - 2;
        let next = PlanState(second);
        let set = SetRef(u64::MAX - 1);
        let tag = EventTag(high);
        let call = Call { entry: PlanState(high), flags: CallFlags(u8::MAX), twin: Some(3), next };
        for directive in [
            Directive::Leaf { set, tag, next },
            Directive::Extend { set, next },
            Directive::Skip { set, next },
            Directive::Choice(Choice { first: high, count: second, row: Some(0) }),
            Directive::Choice(Choice { first: 0, count: 1, row: None }),
            Directive::Call(Call { twin: None, ..call }),
            Directive::Delegate(call),
            Directive::Share { call: PlanState(high), joined: next, fallback: PlanState(3) },
            Directive::Emit { tag, next },
            Directive::Exit { event: None, surface: set, follow: second },
            Directive::Exit { event: Some(EventTag(0)), surface: set, follow: second },
            Directive::End { next },
            Directive::Ahead { set, is_negated: true, next },
            Directive::Ahead { set, is_negated: false, next },
        ] {
            assert_eq!(Directive::decode(directive.encode()), directive);
        }
    }
}

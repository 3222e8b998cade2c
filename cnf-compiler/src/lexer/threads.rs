//! Threads of the tokens' automaton, as in a Pike VM.
//!
//! A **thread** is one way in which a token may be matching. A list of threads is kept in the order
//! of preference. When a thread accepts, the later threads of its token that have passed a lazy
//! choice are dropped. That is all there is to laziness, and it is how ANTLR defines it.
//!
//! Take `"/*" .*? "*/"` after `/* a */`. One thread has taken the `*/` as the end, and accepts. A
//! later one has taken it as part of `.*?`, and is dropped. So the token ends at the first `*/`.

use super::tokens::TokenNfa;
use crate::check::Ahead;
use crate::regular::NfaState;

/// The lowest bit tells whether it has passed a lazy choice, and the rest of the low half is its
/// state. The high half is one more than the state that it returns to, or zero outside any call.
/// Lists of threads are hashed all the time, and in an unoptimized macro one number is much faster.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Thread(u64);

impl Thread {
    const LAZY: u64 = 1;
    const LOW_HALF: u64 = u32::MAX as u64;

    pub(super) fn at(state: u32) -> Self {
        Self(u64::from(state) << 1)
    }

    pub(super) fn state(self) -> usize {
        (self.0 as u32 >> 1) as usize
    }

    /// A number below twice the number of states, unless the thread is within a call.
    pub(super) fn index(self) -> Option<usize> {
        (self.0 <= Self::LOW_HALF).then_some(self.0 as usize)
    }

    pub(super) fn to(self, state: u32) -> Self {
        Self(self.0 & (!Self::LOW_HALF | Self::LAZY) | u64::from(state) << 1)
    }

    fn returns_to(self) -> Option<u32> {
        ((self.0 >> 32) as u32).checked_sub(1)
    }

    fn returning_to(self, state: Option<u32>) -> Self {
        Self(self.0 & Self::LOW_HALF | state.map_or(0, |it| u64::from(it) + 1) << 32)
    }
}

/// Follows threads through all that consumes no symbol, and returns where they stop, in order.
///
/// A thread stops at a symbol and where it accepts. It also stops at a lookahead that `passes` does
/// not answer, and at a second call within a first. `is_new` is asked once for each visit.
pub(super) fn closure(
    automaton: &TokenNfa,
    kernel: &[Thread],
    passes: &dyn Fn(Ahead) -> Option<bool>,
    is_new: &mut dyn FnMut(Thread) -> bool,
) -> Vec<Thread> {
    let mut threads = Vec::new();
    let mut accepted = None;
    let mut pending: Vec<_> = kernel.iter().rev().copied().collect();
    while let Some(thread) = pending.pop() {
        let owner = Some(automaton.owners[thread.state()]);
        if !is_new(thread) || thread.0 & Thread::LAZY != 0 && accepted == owner {
            continue;
        }
        match automaton.nfa.states[thread.state()] {
            NfaState::Fork(ref targets) => {
                pending.extend(targets.iter().rev().map(|&it| thread.to(it)));
            }
            NfaState::Lazy(next) => pending.push(Thread(thread.0 | Thread::LAZY).to(next)),
            NfaState::Ahead(test, next) => match passes(test) {
                Some(true) => pending.push(thread.to(next)),
                Some(false) => {}
                None => threads.push(thread),
            },
            NfaState::Call { entry, next } if thread.returns_to().is_none() => {
                pending.push(thread.returning_to(Some(next)).to(entry));
            }
            NfaState::Return => match thread.returns_to() {
                Some(next) => pending.push(thread.returning_to(None).to(next)),
                None => threads.push(thread),
            },
            NfaState::Accept(_) => {
                accepted = owner;
                threads.push(thread);
            }
            NfaState::Symbol(..) | NfaState::Call { .. } => threads.push(thread),
        }
    }
    threads
}

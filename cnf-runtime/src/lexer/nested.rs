//! Runs the tokens that use themselves, by following all their threads at once, as a Pike VM does.
//!
//! A **thread** is a place in the lexer's program, a **context** (the stack of places to return
//! to), and whether it has passed a lazy choice. Threads are kept in the order of preference. When
//! one accepts, the later threads of its token that have passed a lazy choice are dropped.
//!
//! ```text
//! | one list of threads | the other list | threads still to follow | contexts |
//! ```
//!
//! Contexts form a tree, in which each stack stands once. So equal threads are equal words, and a
//! bit in the context tells whether a step has met a thread already.

use cnf_tables::{Class, Lexer, Nested};

/// The memory is divided into this many equal parts.
pub(super) const PARTS: usize = 4;

pub(super) struct Full;

#[derive(Clone, Copy)]
struct Thread(u64);

impl Thread {
    const LAZY: u64 = 1;

    /// The place and the lazy bit together, which is the thread's bit in its context.
    const fn bit(self) -> usize {
        self.0 as u32 as usize
    }

    const fn place(self) -> u32 {
        self.0 as u32 >> 1
    }

    const fn context(self) -> CallStack {
        CallStack((self.0 >> 32) as usize)
    }

    const fn at(self, place: u32, context: CallStack) -> Self {
        Self(self.0 & Self::LAZY | (place as u64) << 1 | (context.0 as u64) << 32)
    }
}

/// The offset of a context's record. The empty stack is at 0, which is no one's child or sibling.
#[derive(Clone, Copy)]
struct CallStack(usize);

impl CallStack {
    const EMPTY: Self = Self(0);
    /// The fields: the thread that a return leads to, the links of the tree, the step that last
    /// visited it, and from there on the bits of the threads met in that step.
    const CALLER: usize = 0;
    const FIRST_CHILD: usize = 1;
    const NEXT_SIBLING: usize = 2;
    const VISITED_IN: usize = 3;
    const BITS: usize = 4;

    const fn words(lexer: &Lexer<'_>) -> usize {
        Self::BITS + lexer.nested_length().div_ceil(32)
    }

    const fn field(self, contexts: &mut [u64], field: usize) -> &mut u64 {
        &mut contexts[self.0 + field]
    }
}

/// What moves the threads on.
#[derive(Clone, Copy)]
pub(super) enum Event {
    /// A token begins, at this place of the program.
    Start(u32),
    /// This class comes next, which settles the lookaheads. Nothing is consumed.
    Peek(Class),
    Symbol(Class),
}

#[derive(Clone, Copy)]
pub(super) struct Threads {
    pub(super) count: usize,
    uses_second_list: bool,
    context_words: usize,
    steps: u64,
    /// The token of the best thread.
    pub(super) token: u16,
    /// Whether some thread waits at a lookahead.
    pub(super) is_waiting: bool,
}

impl Threads {
    pub(super) const NONE: Self = Self {
        count: 0,
        uses_second_list: false,
        context_words: 0,
        steps: 0,
        token: 0,
        is_waiting: false,
    };

    /// Returns the action of the best thread that accepts, or 0. After [`Full`] it can be tried
    /// again.
    pub(super) const fn advance(
        &mut self,
        lexer: &Lexer<'_>,
        memory: &mut [u64],
        event: Event,
        work: &mut u64,
    ) -> Result<u16, Full> {
        let part = memory.len() / PARTS;
        let (lists, rest) = memory.split_at_mut(2 * part);
        let (first, second) = lists.split_at_mut(part);
        let (pending, contexts) = rest.split_at_mut(part);
        let (old, new) = if self.uses_second_list { (second, first) } else { (first, second) };
        let contexts = contexts.split_at_mut(part).0;
        self.steps += 1;

        // The stack is taken from its end, so the best thread goes in last.
        let mut height = 0;
        if let Event::Start(place) = event {
            self.context_words = 0;
            if self.new_context(lexer, contexts).is_err() {
                return Err(Full);
            }
            self.count = 0;
            pending[0] = Thread(0).at(place, CallStack::EMPTY).0;
            height = 1;
        }
        let mut index = self.count;
        while index > 0 {
            index -= 1;
            let thread = Thread(old[index]);
            let next = match (lexer.nested(thread.place()).0, event) {
                (Nested::Symbol(set, next), Event::Symbol(class))
                    if lexer.nested_sets.contains(set, class.0) =>
                {
                    next
                }
                (_, Event::Peek(_)) => thread.place(),
                _ => continue,
            };
            pending[height] = thread.at(next, thread.context()).0;
            height += 1;
        }

        let mut count = 0;
        let mut action = 0;
        let mut accepted = None;
        let mut best = self.token;
        let mut is_waiting = false;
        while height > 0 {
            height -= 1;
            *work += 2;
            let thread = Thread(pending[height]);
            let (instruction, token) = lexer.nested(thread.place());
            let context = thread.context();
            let is_beaten =
                thread.0 & Thread::LAZY != 0 && matches!(accepted, Some(it) if it == token);
            if is_beaten || !self.visit(lexer, contexts, thread) {
                continue;
            }
            if height + 2 > part || count == part {
                return Err(Full);
            }
            let next = match instruction {
                Nested::Try(place) => {
                    pending[height] = thread.at(thread.place() + 1, context).0;
                    height += 1;
                    thread.at(place, context)
                }
                Nested::Lazy(place) => Thread(Thread::LAZY).at(place, context),
                Nested::Ahead(set, place) => match event {
                    Event::Peek(class) if lexer.nested_sets.contains(set, class.0) => {
                        thread.at(place, context)
                    }
                    Event::Peek(_) => continue,
                    _ => {
                        is_waiting = true;
                        best = if count == 0 { token } else { best };
                        new[count] = thread.0;
                        count += 1;
                        continue;
                    }
                },
                Nested::Call { entry, next } => {
                    match self.child(lexer, contexts, Thread(0).at(next, context)) {
                        Ok(child) => thread.at(entry, child),
                        Err(full) => return Err(full),
                    }
                }
                Nested::Return => {
                    Thread(*context.field(contexts, CallStack::CALLER) | thread.0 & Thread::LAZY)
                }
                Nested::Symbol(..) => {
                    best = if count == 0 { token } else { best };
                    new[count] = thread.0;
                    count += 1;
                    continue;
                }
                Nested::Accept(number) => {
                    action = if action == 0 { number } else { action };
                    accepted = Some(token);
                    continue;
                }
                Nested::Fail => continue,
            };
            pending[height] = next.0;
            height += 1;
        }
        self.count = count;
        self.uses_second_list = !self.uses_second_list;
        self.token = best;
        self.is_waiting = is_waiting;
        Ok(action)
    }

    /// Returns whether this step meets the thread for the first time.
    const fn visit(&self, lexer: &Lexer<'_>, contexts: &mut [u64], thread: Thread) -> bool {
        let context = thread.context();
        if *context.field(contexts, CallStack::VISITED_IN) != self.steps {
            *context.field(contexts, CallStack::VISITED_IN) = self.steps;
            let mut field = CallStack::BITS;
            while field < CallStack::words(lexer) {
                *context.field(contexts, field) = 0;
                field += 1;
            }
        }
        let word = context.field(contexts, CallStack::BITS + thread.bit() / 64);
        let bit = 1 << (thread.bit() % 64);
        let is_new = *word & bit == 0;
        *word |= bit;
        is_new
    }

    /// The context whose return leads to `caller`.
    const fn child(
        &mut self,
        lexer: &Lexer<'_>,
        contexts: &mut [u64],
        caller: Thread,
    ) -> Result<CallStack, Full> {
        let first = *caller.context().field(contexts, CallStack::FIRST_CHILD);
        let mut child = CallStack(first as usize);
        while child.0 != CallStack::EMPTY.0 {
            if *child.field(contexts, CallStack::CALLER) == caller.0 {
                return Ok(child);
            }
            child = CallStack(*child.field(contexts, CallStack::NEXT_SIBLING) as usize);
        }
        let Ok(child) = self.new_context(lexer, contexts) else { return Err(Full) };
        *child.field(contexts, CallStack::CALLER) = caller.0;
        *child.field(contexts, CallStack::NEXT_SIBLING) = first;
        *caller.context().field(contexts, CallStack::FIRST_CHILD) = child.0 as u64;
        Ok(child)
    }

    const fn new_context(
        &mut self,
        lexer: &Lexer<'_>,
        contexts: &mut [u64],
    ) -> Result<CallStack, Full> {
        let context = CallStack(self.context_words);
        if context.0 + CallStack::words(lexer) > contexts.len() {
            return Err(Full);
        }
        self.context_words += CallStack::words(lexer);
        *context.field(contexts, CallStack::FIRST_CHILD) = 0;
        *context.field(contexts, CallStack::VISITED_IN) = 0;
        Ok(context)
    }
}

//! Recognition during const evaluation.

use crate::input::text_class;
use crate::lexer::{FEW_DOOMED_WORDS, Fault, Interruption, Progress, Scanner, Scratch, Window};
use crate::recognize::{Chart, Stack, StepError};
use cnf_tables::{Class, Method, Tables};

/// 512 KiB, or what fits the address space of a 16-bit target.
const MOST_WORDS: usize = 1 << if usize::BITS > 16 { 16 } else { 10 };

/// `accepts_const` for text.
pub const fn accepts_const_text(tables: &Tables<'_>, input: &str) -> bool {
    accepts(tables, input.as_bytes(), true)
}

/// `accepts_const` for bytes.
pub const fn accepts_const_bytes(tables: &Tables<'_>, input: &[u8]) -> bool {
    accepts(tables, input, false)
}

/// The function can be called at run time too, so the large arrays are a second resort.
const fn accepts(tables: &Tables<'_>, input: &[u8], is_text: bool) -> bool {
    match accepts_in::<{ MOST_WORDS / 64 }, { MOST_WORDS / 128 }>(tables, input, is_text) {
        Some(verdict) => verdict,
        None => accepts_in::<MOST_WORDS, { MOST_WORDS / 4 }>(tables, input, is_text).expect(
            "this input needs more than the 512 KiB of `accepts_const`: \
             check it at run time with `accepts` or `recognizer_in`",
        ),
    }
}

/// Returns `None` if the words for the chart or for the lexer are too few.
#[inline(never)]
const fn accepts_in<const CHART: usize, const LEXER: usize>(
    tables: &Tables<'_>,
    input: &[u8],
    is_text: bool,
) -> Option<bool> {
    let mut memory = [0; LEXER];
    let (modes, threads) = memory.split_at_mut(LEXER / 8);
    let mut cursor = Cursor {
        input,
        is_text,
        at: 0,
        scanner: Scanner::NEW,
        scratch: Scratch { modes, threads, doomed: &mut [0; FEW_DOOMED_WORDS] },
        is_full: false,
    };
    let verdict = match &tables.method {
        Method::Automaton(automaton) => {
            let mut state = automaton.start;
            loop {
                let class = cursor.next(tables);
                match automaton.step(state, class) {
                    Some(next) if class.0 != Class::END.0 => state = next,
                    last => break Ok(last.is_some()),
                }
            }
        }
        Method::Chart(rules) => {
            let mut memory = [0; CHART];
            let mut stack = Stack::NEW;
            let mut chart = Chart::new(rules, &mut memory, &mut stack);
            let mut result = chart.start();
            loop {
                if let Err(refusal) = result {
                    break Err(refusal);
                }
                chart.collect_if_due();
                result = match cursor.next(tables) {
                    Class::END => break chart.is_sentence(),
                    class => chart.step_on_class(class),
                };
            }
        }
    };
    match (verdict, cursor.is_full) {
        (Err(StepError::Full), _) | (_, true) => None,
        (verdict, _) => Some(matches!(verdict, Ok(true))),
    }
}

struct Cursor<'a> {
    input: &'a [u8],
    is_text: bool,
    at: usize,
    scanner: Scanner,
    scratch: Scratch<'a>,
    is_full: bool,
}

impl Cursor<'_> {
    /// Text that is no token reads as the class that nothing matches.
    const fn next(&mut self, tables: &Tables<'_>) -> Class {
        while let Some(lexer) = &tables.lexer {
            self.scanner.work = 0;
            match self.scanner.next(lexer, &Window::whole(self.input), &mut self.scratch) {
                Ok(Progress::Token { kind, .. }) if !kind.is_skipped() => {
                    return tables.alphabet.class(kind.symbol());
                }
                Ok(Progress::Token { .. }) | Err(Fault::Interrupted(Interruption::Tired)) => {}
                Ok(Progress::Done) => return Class::END,
                Err(fault) => {
                    self.is_full = matches!(fault, Fault::Interrupted(_));
                    return Class::NOTHING;
                }
            }
        }
        let class;
        (class, self.at) = match self.is_text {
            _ if self.at == self.input.len() => (Class::END, self.at),
            true => text_class(self.input, &tables.alphabet, self.at),
            false => (tables.alphabet.byte_class(self.input[self.at]), self.at + 1),
        };
        class
    }
}

/// A bound that no type meets, for the `accepts_const` of a grammar that cannot have one.
#[diagnostic::on_unimplemented(
    message = "`accepts_const` does not work on a grammar whose tokens depend on their context",
    label = "call `accepts` or `recognizer_in` at run time",
    note = "the cause is `#[contextual]`, `#[indent]`, `#[scan]`, or a lookahead at skipped text"
)]
pub trait TokensWithoutContext {}

//! Recognition during const evaluation.

use crate::input::text_class;
use crate::recognize::{Chart, Refusal, Stack};
use cnf_tables::{Alphabet, ChartRules, Class, Method, Tables};

/// `accepts_const` for text.
pub const fn accepts_const_text(tables: &Tables<'_>, input: &str) -> bool {
    accepts(tables, Cursor { bytes: input.as_bytes(), is_text: true, at: 0 })
}

/// `accepts_const` for bytes.
pub const fn accepts_const_bytes(tables: &Tables<'_>, input: &[u8]) -> bool {
    accepts(tables, Cursor { bytes: input, is_text: false, at: 0 })
}

#[derive(Clone, Copy)]
struct Cursor<'a> {
    bytes: &'a [u8],
    is_text: bool,
    at: usize,
}

impl Cursor<'_> {
    const fn next(&mut self, alphabet: &Alphabet<'_>) -> Option<Class> {
        if self.at == self.bytes.len() {
            return None;
        }
        let class;
        (class, self.at) = if self.is_text {
            text_class(self.bytes, alphabet, self.at)
        } else {
            (alphabet.byte_class(self.bytes[self.at]), self.at + 1)
        };
        Some(class)
    }
}

const fn accepts(tables: &Tables<'_>, mut symbols: Cursor<'_>) -> bool {
    match &tables.method {
        Method::Automaton(automaton) => {
            let mut state = automaton.start;
            while let Some(class) = symbols.next(&tables.alphabet) {
                let Some(next) = automaton.step(state, class) else { return false };
                state = next;
            }
            automaton.step(state, Class::END).is_some()
        }
        // The function can be called at run time too, so the large array is a second resort.
        Method::Chart(rules) => match on_chart::<1024>(rules, &tables.alphabet, symbols) {
            Some(verdict) => verdict,
            None => on_chart::<65536>(rules, &tables.alphabet, symbols).expect(
                "this input needs more than the 512 KiB of `accepts_const`: \
                 check it at run time with `accepts` or `recognizer_in`",
            ),
        },
    }
}

/// Returns `None` if `WORDS` are too few.
#[inline(never)]
const fn on_chart<const WORDS: usize>(
    rules: &ChartRules<'_>,
    alphabet: &Alphabet<'_>,
    mut symbols: Cursor<'_>,
) -> Option<bool> {
    let (mut memory, mut stack) = ([0; WORDS], Stack::NEW);
    let mut chart = Chart::new(rules, &mut memory, &mut stack);
    if chart.start().is_err() {
        return None;
    }
    while let Some(class) = symbols.next(alphabet) {
        match chart.step_portable(class) {
            Ok(()) => chart.collect_if_due(),
            Err(Refusal::Mismatch) => return Some(false),
            Err(Refusal::Full) => return None,
        }
    }
    match chart.is_sentence() {
        Ok(verdict) => Some(verdict),
        Err(_) => None,
    }
}

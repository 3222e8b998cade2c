//! Folds a regular grammar into the runtime's `Automaton`, a minimal state table.
//!
//! Every stage has a budget. Past one, the grammar simply runs on the chart.

use crate::base::{SymbolSet, Writer};
use crate::grammar::Grammar;
use crate::regular::{determinize, minimize, nfa_of_grammar};
use cnf_tables::{Class, Tables};
use rustc_hash::FxHashMap;

/// Returns the table and the size of a bit set of its classes, or `None` if a rule embeds itself
/// or a budget is passed. The alphabet also tells the `extra` sets apart.
pub(crate) fn automaton(grammar: &Grammar, extra: &[&SymbolSet]) -> Option<(Writer, usize)> {
    let (nfa, start) = nfa_of_grammar(grammar)?;
    let (mut alphabet, classes) = nfa.alphabet(grammar.vocabulary.last_symbol(), extra);
    let dfa = minimize(&determinize(&nfa, start, alphabet.class_count, &classes)?);

    // Classes with equal columns become one. The reserved two keep their numbers.
    let column = |class: usize| -> Vec<_> {
        dfa.cells[class..].iter().step_by(dfa.classes).copied().collect()
    };
    let mut kept = vec![Class::END.0 as usize];
    let mut numbers = vec![Class::END.0];
    let mut by_column = FxHashMap::default();
    for class in Class::NOTHING.0 as usize..dfa.classes {
        numbers.push(*by_column.entry(column(class)).or_insert_with(|| {
            kept.push(class);
            kept.len() as u32 - 1
        }));
    }
    alphabet.merge(&numbers, kept.len());

    // A state is stored as the offset of its row, in 16 bits.
    u16::try_from(dfa.states() * kept.len()).ok()?;
    let offset = |state: u32| state as u16 * kept.len() as u16;
    let mut cells = Vec::new();
    for row in dfa.cells.chunks(dfa.classes) {
        for &class in &kept {
            cells.extend_from_slice(&offset(row[class]).to_le_bytes());
        }
    }
    let mut writer = Writer::default();
    alphabet.write(&mut writer);
    writer.number(Tables::AUTOMATON);
    writer.number(offset(dfa.start).into());
    writer.bytes(&cells);
    Some((writer, alphabet.set_bytes()))
}

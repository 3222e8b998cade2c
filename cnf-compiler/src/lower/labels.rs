//! Lets the recognizer tell where a labelled rule can begin.
//!
//! Each label gets a **marker**, a symbol that no input holds, as one more alternative of its
//! rules. The marker is then among the expected symbols exactly where such a rule can begin.

use crate::base::{RuleId, SymbolSet, Writer};
use crate::check::Checked;
use crate::grammar::{Atom, Grammar, Id};

pub(crate) struct Label {
    text: String,
    pub(crate) marker: SymbolSet,
    /// What its rules can begin with, other markers included. A message leaves these out.
    pub(crate) first: SymbolSet,
}

pub(crate) fn add_markers(
    checked: &Checked,
    grammar: &mut Grammar,
    labelled: &[(Id, RuleId)],
) -> Vec<Label> {
    let productive = grammar.productive();
    let mut groups: Vec<(&String, Vec<Id>)> = Vec::new();
    for &(id, rule) in labelled.iter().filter(|(id, _)| productive[id.index()]) {
        let Some(text) = &checked.rule(rule).label else { continue };
        match groups.iter_mut().find(|group| group.0 == text) {
            Some(group) => group.1.push(id),
            None => groups.push((text, vec![id])),
        }
    }
    let markers = (grammar.vocabulary.last_symbol() + 1..).map(SymbolSet::single);
    for ((_, ids), marker) in groups.iter().zip(markers.clone()) {
        let terminal = Atom::Terminal(grammar.terminals.intern(marker));
        for id in ids {
            grammar.bodies[id.index()].push(vec![terminal]);
        }
    }

    let count = grammar.bodies.len();
    let begins_with = grammar.begins_with();
    let label = |((text, ids), marker): ((&String, Vec<Id>), SymbolSet)| {
        let reached = begins_with.reachable(ids.iter().map(|id| id.0));
        let terminals = grammar
            .terminals
            .all()
            .iter()
            .zip(&reached[count..])
            .filter(|&(_, is_reached)| *is_reached);
        Label { text: text.clone(), marker, first: SymbolSet::union(terminals.map(|(set, _)| set)) }
    };
    groups.into_iter().zip(markers).map(label).collect()
}

/// Writes `cnf_tables::Labels`.
pub(crate) fn write_labels(labels: &[Label], writer: &mut Writer) {
    writer.strings(labels.iter().map(|label| label.text.as_str()));
    writer.lists(
        labels.iter().map(|label| {
            label.first.ranges().iter().flat_map(|&(a, b)| [a, b]).collect::<Vec<_>>()
        }),
    );
}

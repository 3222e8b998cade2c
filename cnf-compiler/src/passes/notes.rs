//! What a pass has to say about its work, for `STEPS`.

use crate::grammar::Grammar;

/// The sets that a pass found, if anyone is going to look.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notes {
    pub(super) wanted: bool,
    pub(super) sets: Vec<(&'static str, Vec<String>)>,
}

impl Notes {
    pub(super) fn add(&mut self, title: &'static str, members: Vec<String>) {
        self.sets.push((title, members));
    }

    /// Notes the nonterminals whose index `holds`.
    pub(super) fn add_names(
        &mut self,
        title: &'static str,
        grammar: &Grammar,
        holds: &dyn Fn(usize) -> bool,
    ) {
        if self.wanted {
            let ids = grammar.ids().filter(|id| holds(id.index()));
            self.add(title, ids.map(|id| grammar.name(id).to_owned()).collect::<Vec<_>>());
        }
    }
}

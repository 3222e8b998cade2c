//! What a lexer needs where its tokens depend on their context. `cnf_tables::Steering` explains
//! gaps and filters.

use crate::base::RuleId;
use cnf_tables::LayoutRole;
use std::collections::BTreeSet;

pub(crate) struct Steering {
    /// For each bit of a gap, the skipped rules that set it.
    pub(super) watched: Vec<BTreeSet<RuleId>>,
    /// For each bit of a gap, what messages call the text that sets it.
    pub(crate) gap_names: Vec<String>,
    /// For each kind, the trailing one too: its role, and its bits of a gap.
    pub(crate) kinds: Vec<(LayoutRole, u32)>,
    /// The kinds of a line end that the lexer makes up, an indent and a dedent.
    pub(crate) layout: Option<[u32; 3]>,
}

impl Steering {
    pub(crate) fn kind_count(&self) -> u32 {
        self.kinds.len() as u32
    }

    pub(crate) fn gap_count(&self) -> u32 {
        1 << self.watched.len()
    }

    /// The kinds of the line end of `#[indent]`: one for each of its alternatives.
    pub(super) fn line_ends(&self) -> impl Iterator<Item = u32> {
        let kinds = (0..).zip(&self.kinds);
        kinds.filter(|(_, (role, _))| *role == LayoutRole::LineEnd).map(|(kind, _)| kind)
    }

    pub(super) fn trailing(&self) -> u32 {
        self.kind_count() - 1
    }
}

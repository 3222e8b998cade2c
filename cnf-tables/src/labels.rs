//! The labels that messages use in place of terminals.

use crate::{Lists, Sections, Strings, Vocabulary};

/// What messages call some rules.
///
/// Each label has a **marker**, a symbol beyond those of the input, which is expected wherever one
/// of its rules can begin.
#[derive(Clone, Copy)]
pub struct Labels<'t> {
    pub texts: Strings<'t>,
    first_marker: u32,
    /// For each label, the first and the last symbol of each range that its rules can begin with.
    beginnings: Lists<'t>,
}

impl<'t> Labels<'t> {
    pub(crate) const fn read(vocabulary: Vocabulary<'t>, sections: &mut Sections<'t>) -> Self {
        Self {
            texts: sections.strings(),
            first_marker: vocabulary.last_symbol() + 1,
            beginnings: sections.lists(),
        }
    }

    pub fn marker(&self, label: usize) -> u32 {
        self.first_marker + label as u32
    }

    /// Whether the label's rules can begin with a symbol, which may be a marker.
    pub fn covers(&self, label: usize, symbol: u32) -> bool {
        let ranges = self.beginnings.get(label);
        (0..ranges.len() / 2)
            .any(|it| (ranges.get(2 * it)..=ranges.get(2 * it + 1)).contains(&symbol))
    }
}

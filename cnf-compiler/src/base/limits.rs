//! The bounds on a grammar. Each keeps expansion quick and the stack shallow.

/// Groups and repetitions inside one another. Readers and checks recurse this deep.
pub const MAX_NESTING: usize = 100;

/// A count in a repetition.
pub(crate) const MAX_REPETITION: u32 = 10_000;

/// Symbols in all rules, heads included, at any stage.
pub(crate) const MAX_SYMBOLS: usize = 2_000_000;

/// Nonterminals at any stage. The chart's ids have room for twice as many.
pub(crate) const MAX_NONTERMINALS: usize = 250_000;

/// Bytes in the sets of one table.
pub(crate) const MAX_TABLE_BYTES: usize = 32 << 20;

/// Bytes in a grammar file.
pub(crate) const MAX_SOURCE_BYTES: usize = 16 << 20;

/// The message for nesting past [`MAX_NESTING`].
pub fn too_deep(rule: &str) -> String {
    format!(
        "rule `{rule}` nests groups and repetitions deeper than the limit of {MAX_NESTING}; \
         move the inner part into a rule of its own"
    )
}

/// A limit was passed, while working on a rule as written.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TooLarge {
    pub(crate) limit: Limit,
    pub(crate) rule: super::RuleId,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Limit {
    Symbols,
    Nonterminals,
    TableBytes,
    Patterns,
}

impl TooLarge {
    pub(crate) fn message(self, rule: &str) -> String {
        let limit = match self.limit {
            Limit::Symbols => format!("{MAX_SYMBOLS} symbols"),
            Limit::Nonterminals => format!("{MAX_NONTERMINALS} nonterminals"),
            Limit::Patterns => format!("{} patterns", cnf_tables::MAX_PATTERNS),
            Limit::TableBytes => format!("{} MiB of tables", MAX_TABLE_BYTES >> 20),
        };
        format!(
            "at rule `{rule}` the normalized grammar grows past the limit of {limit}; lower its \
             repetition counts, or shorten its chains of optional parts and unit rules"
        )
    }
}

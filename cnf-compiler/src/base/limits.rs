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
    Symbols(Growth),
    Nonterminals(Growth),
    TableBytes,
    /// The patterns that lookaheads have made of the user's own.
    Patterns,
}

/// What makes a grammar larger at some stage.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Growth {
    Repetitions,
    Lookaheads,
    OptionalParts,
    UnitRules,
    #[cfg(feature = "api")]
    LeftCorners,
}

impl TooLarge {
    pub(crate) fn message(self, rule: &str) -> String {
        let (limit, cause) = match self.limit {
            Limit::Symbols(growth) => (format!("{MAX_SYMBOLS} symbols"), growth.explanation()),
            Limit::Nonterminals(growth) => {
                (format!("{MAX_NONTERMINALS} nonterminals"), growth.explanation())
            }
            Limit::Patterns => (
                format!("{} patterns", cnf_tables::MAX_PATTERNS),
                "each pattern is split by the lookaheads before it that may overlap it; look for \
                 fewer patterns, or for ones that differ in a variant or a literal",
            ),
            Limit::TableBytes => (
                format!("{} MiB of tables", MAX_TABLE_BYTES >> 20),
                "too many rules can begin with too many others; lower its repetition counts, or \
                 shorten the chains of rules that begin with the next",
            ),
        };
        format!("at rule `{rule}` the normalized grammar grows past the limit of {limit}: {cause}")
    }
}

impl Growth {
    /// The cause and its mend, of the rule that has grown most.
    fn explanation(self) -> &'static str {
        match self {
            Self::Repetitions => {
                "it is too long once it is written out; lower its repetition counts"
            }
            Self::Lookaheads => {
                "it needs a copy for each kind of symbol that the lookaheads at its end tell apart; \
                 let those look for fewer different things"
            }
            Self::OptionalParts => {
                "it needs a copy with and without each part that can be empty; give it fewer of those"
            }
            Self::UnitRules => {
                "its alternatives are copied into each rule that can be just it; shorten the chains \
                 of optional parts and of such rules that lead to it, or move its alternatives \
                 behind a common beginning"
            }
            #[cfg(feature = "api")]
            Self::LeftCorners => {
                "it needs a copy of its rules for each rule that it can begin with"
            }
        }
    }
}

//! Where the meaning of a grammar depends on the notation that it is written in.

/// The default is that of our own syntax, and of every notation but ANTLR's.
#[derive(Clone, Copy, Default)]
pub(crate) struct Conventions {
    /// The preferred tree is the one that is found first when left recursion runs as a loop, with
    /// infix operators before postfix ones. Otherwise it is defined from the root down.
    pub(crate) loops_choose_the_tree: bool,
    /// A lazy repetition outside a token stays lazy, and so chooses the tree.
    pub(crate) has_lazy_rules: bool,
    /// A token rule that is just one literal is the same token as that literal.
    pub(crate) literals_name_tokens: bool,
    /// A token that matches the end of the input is longer for it, so it may hold no text at all.
    pub(crate) end_is_a_symbol: bool,
    /// The lexer was written for another tool and tested there, so it gets no warnings of traps.
    pub(crate) trusts_lexer: bool,
}

impl Conventions {
    pub(crate) const ANTLR: Self = Self {
        loops_choose_the_tree: true,
        has_lazy_rules: true,
        literals_name_tokens: true,
        end_is_a_symbol: true,
        trusts_lexer: true,
    };
}

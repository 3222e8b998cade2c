//! What `#[contextual]` and `#[indent]` ask for, with their names resolved.

use crate::base::RuleId;
use crate::source::Name;

/// A token that an attribute names. Literals are found once the lexer's tokens are known.
#[derive(Clone)]
pub(crate) enum Selector {
    Rule(RuleId),
    Literal(Name),
}

#[derive(Clone)]
pub(crate) struct Indentation {
    pub(crate) line_end: RuleId,
    pub(crate) indent: RuleId,
    pub(crate) dedent: RuleId,
    /// Each opening one is followed by its closing one.
    pub(crate) brackets: Vec<Selector>,
}

/// What makes tokens depend on their context.
#[derive(Clone, Default)]
pub(crate) struct TokenContext {
    pub(crate) contextual: Vec<Selector>,
    pub(crate) indentation: Option<Indentation>,
}

impl TokenContext {
    /// The rules that are tokens even if no other rule uses them.
    pub(crate) fn layout_rules(&self) -> impl Iterator<Item = RuleId> {
        self.indentation.iter().flat_map(|it| [it.line_end, it.indent, it.dedent])
    }

    pub(crate) fn is_contextual(&self, rule: RuleId) -> bool {
        self.contextual.iter().any(|it| matches!(it, Selector::Rule(own) if *own == rule))
    }
}

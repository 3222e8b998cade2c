//! What every reader cuts its text into.

use crate::source::ExprKind;

#[derive(Clone, Debug)]
pub(super) enum Token {
    Atom(ExprKind),
    /// The arrow, after a name.
    Define {
        extends: bool,
    },
    Or,
    Open(Bracket),
    Close(Bracket),
    /// A repetition written before its item.
    Prefix(u32, Option<u32>),
    /// `?`, `*` or `+`.
    Postfix(char),
    /// HTTP's `1#item`.
    List(u32, Option<u32>),
    Minus,
    /// The probability of the alternative that it stands in.
    Weight(f64),
    /// After a repetition in braces, which is then not to be empty.
    AtLeastOnce,
    /// Between the items of a sequence. It never reaches `assemble`.
    Comma,
    /// Ends a rule, in a notation where the next rule's head need not.
    End,
    /// The rules from here on are tokens.
    Terminals,
    Start(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bracket {
    Group,
    Option,
    Repetition,
}

/// What `assemble` needs to know of a notation.
pub(super) struct Dialect {
    /// A rule, for messages.
    pub(super) example: &'static str,
    /// How to write the empty string, or `None` if an empty alternative does that.
    pub(super) empty: Option<&'static str>,
    /// Whether each rule ends in [`Token::End`], so that another head cannot end it.
    pub(super) ends_rules: bool,
}

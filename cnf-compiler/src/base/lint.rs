//! The warnings that can be allowed, by name.

/// A kind of warning. Each has a name for `#[allow(…)]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Lint {
    Unreachable,
    Unproductive,
    Repeated,
    Precedence,
    Weights,
    /// The grammar would mean something else with a lexer.
    NoLexer,
    UnusableToken,
    /// Code that cannot run here. `#[allow(actions)]` silences it too.
    ForeignCode,
    /// Text that is read in one way, but may be meant in another.
    Doubtful,
    Ambiguity,
    HiddenToken,
    SkippedContext,
    ClassOfTokens,
    LostKeywords,
    SpanAsPosition,
    AsciiCaseOnly,
    BracketsAsClass,
    LostIndentation,
    RegexAsLiteral,
}

impl Lint {
    /// The kinds that `#[allow(unused)]` silences.
    pub const UNUSED: [Self; 9] = [
        Self::Unreachable,
        Self::Unproductive,
        Self::Repeated,
        Self::Precedence,
        Self::Weights,
        Self::NoLexer,
        Self::UnusableToken,
        Self::ForeignCode,
        Self::Doubtful,
    ];

    /// The kinds that only their own names silence.
    const TRAPS: [Self; 10] = [
        Self::Ambiguity,
        Self::HiddenToken,
        Self::SkippedContext,
        Self::ClassOfTokens,
        Self::LostKeywords,
        Self::SpanAsPosition,
        Self::AsciiCaseOnly,
        Self::BracketsAsClass,
        Self::LostIndentation,
        Self::RegexAsLiteral,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Unreachable => "unreachable_rule",
            Self::Unproductive => "unproductive_rule",
            Self::Repeated => "repeated_alternative",
            Self::Precedence => "idle_precedence",
            Self::Weights => "improbable_weights",
            Self::NoLexer => "no_longest_match",
            Self::UnusableToken => "unusable_token",
            Self::ForeignCode => "foreign_code",
            Self::Doubtful => "doubtful_reading",
            Self::Ambiguity => "ambiguity",
            Self::HiddenToken => "hidden_token",
            Self::SkippedContext => "skipped_in_context",
            Self::ClassOfTokens => "class_of_tokens",
            Self::LostKeywords => "lost_keywords",
            Self::SpanAsPosition => "span_as_position",
            Self::AsciiCaseOnly => "ascii_case_only",
            Self::BracketsAsClass => "brackets_as_class",
            Self::LostIndentation => "lost_indentation",
            Self::RegexAsLiteral => "regex_as_literal",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::UNUSED.into_iter().chain(Self::TRAPS).find(|lint| lint.name() == name)
    }
}

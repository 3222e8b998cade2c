//! A grammar as written, in any notation. Nothing here is resolved or checked.

use crate::base::Location;
use crate::source::Notation;
use rustc_hash::FxHashMap;

/// The rules of one file, string or block.
#[derive(Clone, Debug)]
pub struct Syntax {
    pub origin: Origin,
    pub definitions: Vec<Definition>,
    pub start: Option<Name>,
    /// The grammars that an ANTLR file takes rules from.
    pub imports: Vec<Import>,
    /// The tokens that an ANTLR file lists without defining them.
    pub declared_tokens: Vec<Name>,
    /// The spelling of each of ANTLR's literals that has an escape, by its offset.
    pub(crate) escaped_literals: FxHashMap<u32, String>,
}

impl Syntax {
    pub fn new(origin: Origin, definitions: Vec<Definition>) -> Self {
        Self {
            origin,
            definitions,
            start: None,
            imports: Vec::new(),
            declared_tokens: Vec::new(),
            escaped_literals: FxHashMap::default(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Import {
    pub name: Name,
    /// `None` for a `tokenVocab`, which is a grammar of its own.
    pub options: Option<ImporterOptions>,
}

/// What holds in an imported ANTLR grammar, whose own options do not count.
#[derive(Clone, Copy, Debug)]
pub struct ImporterOptions {
    pub ignores_case: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// Rules in the macro's own syntax.
    Block,
    /// A string literal, which its user can mend.
    Literal(Notation),
    /// A file, which may well be somebody else's.
    File(Notation),
}

impl Origin {
    pub(crate) fn notation(self) -> Option<Notation> {
        match self {
            Self::Block => None,
            Self::Literal(notation) | Self::File(notation) => Some(notation),
        }
    }

    pub(crate) fn is_file(self) -> bool {
        matches!(self, Self::File(_))
    }
}

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub location: Location,
}

/// One statement of a rule. A rule can have several.
#[derive(Clone, Debug)]
pub struct Definition {
    pub name: Name,
    pub alternatives: Vec<Expr>,
    /// One for each alternative, or none at all.
    pub annotations: Vec<Annotations>,
    /// ABNF's `=/`.
    pub extends: bool,
    pub is_token: bool,
    pub is_contextual: bool,
    /// The function of `#[scan]`.
    pub scan: Option<ScanId>,
    pub allow_unused: bool,
    pub allow_ambiguity: bool,
    /// Whether it is a template with its arguments.
    pub is_instance: bool,
    pub value_type: Option<TypeId>,
    /// What messages call the rule.
    pub label: Option<String>,
    pub antlr: Option<AntlrRule>,
    /// Loosest first.
    pub levels: Vec<Level>,
}

impl Definition {
    pub fn new(name: Name, alternatives: Vec<Expr>) -> Self {
        Self {
            name,
            alternatives,
            annotations: Vec::new(),
            extends: false,
            is_token: false,
            is_contextual: false,
            scan: None,
            allow_unused: false,
            allow_ambiguity: false,
            is_instance: false,
            value_type: None,
            label: None,
            antlr: None,
            levels: Vec::new(),
        }
    }
}

/// What a rule of an ANTLR grammar is.
#[derive(Clone, Debug)]
pub enum AntlrRule {
    Parser,
    Token(Lexing),
    Fragment,
}

/// How a lexer treats a token rule, beyond matching it.
#[derive(Clone, Debug, Default)]
pub struct Lexing {
    /// The mode in which it is a token, or `None` for the first.
    pub mode: Option<String>,
    /// The commands of each alternative, such as `skip` and `pushMode`.
    pub commands: Vec<Vec<Command>>,
    /// Whether the rule is one literal, which then stands for it in parser rules.
    pub is_literal: bool,
    /// Whether a predicate has been dropped from it.
    pub has_predicate: bool,
}

/// What an ANTLR lexer does after a match.
#[derive(Clone, Debug)]
pub enum Command {
    /// Keeps the token from the parser.
    Skip,
    /// Sends it to a channel that the parser does not read.
    Hide,
    /// Makes the match the start of the next token.
    More,
    Type(Name),
    SetMode(Name),
    PushMode(Name),
    PopMode,
}

/// The macro's numbers for the Rust code in a grammar, which the compiler only hands back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeId {
    pub number: u32,
    /// The number of the first type that is spelled the same.
    pub spelling: u32,
}
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ActionId(pub u32);
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ScanId(pub u32);
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BindingId(pub u32);

/// What is said of one alternative, besides what it matches.
#[derive(Clone, Debug, Default)]
pub struct Annotations {
    /// The operator or name in `#[prec(…)]`.
    pub prec: Option<Expr>,
    /// A probability, from 0 to 1.
    pub weight: Option<f64>,
    /// The level that ANTLR gives an alternative of a left-recursive rule.
    pub level: Option<(u32, Associativity)>,
    /// Where it holds code in another language.
    pub foreign_code: Option<Location>,
    /// The action, and where it is.
    pub action: Option<(ActionId, Location)>,
    /// Whether the action asks for its span.
    pub uses_span: bool,
    /// Whether it is the value of a match that holds a repair. It matches nothing itself.
    pub is_recovery: bool,
}

#[derive(Clone, Debug)]
pub struct Level {
    pub associativity: Associativity,
    pub operators: Vec<Expr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    None,
}

/// Readers keep expressions no deeper than a small multiple of `MAX_NESTING`.
#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub location: Location,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Sequence(Vec<Expr>),
    Choice(Vec<Expr>),
    Repeat {
        item: Box<Expr>,
        min: u32,
        max: Option<u32>,
    },
    /// A repetition followed at once by `?`. It is lazy in a lexer's token, and optional elsewhere.
    Lazy(Box<Expr>),
    /// One item or more.
    Separated {
        item: Box<Expr>,
        separator: Box<Expr>,
    },
    /// `A ** ","`. It holds an optional [`ExprKind::Separated`], but a binding in it is no
    /// `Option`.
    List(Box<Expr>),
    /// `name:item`
    Bound(BindingId, Box<Expr>),
    Name(String),
    Text {
        text: String,
        any_case: bool,
    },
    /// A literal whose letters, ASCII or not, match in either case.
    Folded(String),
    /// A literal of single characters, bytes or numbers.
    Codes(Vec<u32>, Unit),
    Class {
        members: Vec<Member>,
        negated: bool,
    },
    /// Any one symbol.
    Any,
    /// The source text of a Rust pattern.
    Pattern(String),
    Difference(Box<Expr>, Box<Expr>),
    /// ABNF's `<described in words>`.
    Prose(String),
    /// `&item`, or `!item` if it is negated.
    Lookahead {
        item: Box<Expr>,
        negated: bool,
    },
    EndOfInput,
    /// Stands for text whose error has been reported.
    Invalid,
}

#[derive(Clone, Debug)]
pub enum Member {
    Range {
        first: u32,
        last: u32,
        unit: Unit,
        location: Location,
    },
    Text {
        text: String,
        any_case: bool,
        location: Location,
    },
    /// A general category, script or binary property of Unicode, or all that lacks it.
    Property {
        name: String,
        negated: bool,
        location: Location,
    },
}

/// How a code was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Char,
    Byte,
    /// `%x41` or `#x41`: a character in text, a byte in bytes.
    Number,
}

impl Expr {
    /// A sequence of one item is that item.
    pub fn sequence(mut items: Vec<Self>, location: Location) -> Self {
        match items.len() {
            1 => items.remove(0),
            _ => Self { kind: ExprKind::Sequence(items), location },
        }
    }

    /// A choice of one option is that option.
    pub fn choice(mut options: Vec<Self>, location: Location) -> Self {
        match options.len() {
            1 => options.remove(0),
            _ => Self { kind: ExprKind::Choice(options), location },
        }
    }

    pub fn repeat(self, min: u32, max: Option<u32>, location: Location) -> Self {
        Self { kind: ExprKind::Repeat { item: Box::new(self), min, max }, location }
    }

    /// Applies `?`, `*` or `+`. `follows_operator` says that one of these stands just before it.
    pub fn postfix(self, operator: char, follows_operator: bool, location: Location) -> Self {
        if operator == '?' && follows_operator && matches!(self.kind, ExprKind::Repeat { .. }) {
            return Self { kind: ExprKind::Lazy(Box::new(self)), location };
        }
        self.repeat(u32::from(operator == '+'), (operator == '?').then_some(1), location)
    }

    /// The text of a string or of a name.
    pub(crate) fn spelling(&self) -> Option<&str> {
        match &self.kind {
            ExprKind::Text { text, .. } | ExprKind::Name(text) => Some(text),
            _ => None,
        }
    }

    pub(crate) fn first_terminal(&self) -> Option<Location> {
        let mut first = None;
        self.walk(&mut |expr| {
            use ExprKind::{Class, Codes, Pattern, Text};
            if matches!(expr.kind, Text { .. } | Codes(..) | Class { .. } | Pattern(_)) {
                first.get_or_insert(expr.location);
            }
        });
        first
    }

    /// Calls `visit` on this expression and all within it.
    pub(crate) fn walk<'e>(&'e self, visit: &mut impl FnMut(&'e Self)) {
        visit(self);
        match &self.kind {
            ExprKind::Sequence(parts) | ExprKind::Choice(parts) => {
                for part in parts {
                    part.walk(visit);
                }
            }
            ExprKind::Repeat { item, .. }
            | ExprKind::Lazy(item)
            | ExprKind::List(item)
            | ExprKind::Lookahead { item, .. }
            | ExprKind::Bound(_, item) => item.walk(visit),
            ExprKind::Separated { item: a, separator: b } | ExprKind::Difference(a, b) => {
                a.walk(visit);
                b.walk(visit);
            }
            _ => {}
        }
    }

    /// The number of expressions on the longest path down from this one.
    pub fn height(&self) -> usize {
        1 + match &self.kind {
            ExprKind::Sequence(parts) | ExprKind::Choice(parts) => {
                parts.iter().map(Self::height).max().unwrap_or(0)
            }
            ExprKind::Repeat { item, .. }
            | ExprKind::Lazy(item)
            | ExprKind::List(item)
            | ExprKind::Lookahead { item, .. }
            | ExprKind::Bound(_, item) => item.height(),
            ExprKind::Separated { item: a, separator: b } | ExprKind::Difference(a, b) => {
                a.height().max(b.height())
            }
            _ => 0,
        }
    }

    /// Whether no further operator may be put around this expression. A group adds at most three
    /// levels: a choice, a sequence and a repetition.
    pub fn is_too_deep(&self) -> bool {
        self.height() > 3 * crate::base::MAX_NESTING
    }
}

/// A character in lower and in upper case, where each is one character.
pub(crate) fn letter_cases(code: u32) -> [u32; 2] {
    let Some(letter) = char::from_u32(code) else { return [code; 2] };
    let single = |cased: String| cased.parse::<char>().map_or(code, u32::from);
    [single(letter.to_lowercase().collect()), single(letter.to_uppercase().collect())]
}

//! What the compiler is asked to compile.

use crate::base::Location;
use crate::source::{Name, Syntax};
use cnf_tables::InputKind;

/// One grammar, as declared.
#[derive(Clone)]
pub struct Request<'s> {
    /// Where faults of the whole grammar are reported.
    pub location: Location,
    pub kind: InputKind,
    /// In order. A block's rule replaces an earlier part's rule of that name.
    pub parts: Vec<Part<'s>>,
    pub start: Option<Name>,
    pub further_starts: Vec<Name>,
    /// The keywords of the grammars whose rules it takes over.
    pub inherited_keywords: Vec<String>,
    pub ambiguity: AmbiguityCheck,
    /// The most steps that the check may spend on conflicts. Only tests set it, to make the check
    /// run out on a small grammar.
    pub conflict_steps: Option<usize>,
    /// Without it, any two patterns may overlap.
    pub overlaps: Option<Overlaps<'s>>,
    pub skip: Vec<Name>,
    pub tokens: Vec<Name>,
    pub contextual: Vec<TokenName>,
    pub indent: Option<Indent>,
    /// If there are any, trees hold only the root and these.
    pub keep: Vec<Name>,
    /// Whether the input is cut into tokens first.
    pub lexer: bool,
    /// Whether `A - B` may be of more than two sets of single symbols.
    pub regular_differences: bool,
    pub ignore_case: Vec<IgnoreCase>,
    pub allow_unused: bool,
    pub allow_undefined: bool,
    /// Whether code in another language is dropped, and predicates are taken as true.
    pub allow_actions: bool,
    pub steps: bool,
    pub generate: bool,
    /// Whether a regular grammar becomes a state table. Only tests and benchmarks say no.
    pub fold_regular: bool,
}

impl<'s> Request<'s> {
    pub fn new(location: Location, kind: InputKind, parts: Vec<Part<'s>>) -> Self {
        Self {
            location,
            kind,
            parts,
            start: None,
            further_starts: Vec::new(),
            inherited_keywords: Vec::new(),
            ambiguity: AmbiguityCheck::Off,
            conflict_steps: None,
            overlaps: None,
            skip: Vec::new(),
            tokens: Vec::new(),
            contextual: Vec::new(),
            indent: None,
            keep: Vec::new(),
            lexer: false,
            regular_differences: true,
            ignore_case: Vec::new(),
            allow_unused: false,
            allow_undefined: false,
            allow_actions: false,
            steps: false,
            generate: false,
            fold_regular: true,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum AmbiguityCheck {
    Off,
    /// A warning, for a grammar in a block that has a lexer or actions.
    WhereItMatters,
    /// An error unless the grammar is proved unambiguous.
    Prove,
}

/// Whether one token can match two patterns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Overlap {
    Never,
    Maybe,
    Surely,
}

/// Judges two patterns by their texts.
pub type Overlaps<'s> = &'s dyn Fn(&str, &str) -> Overlap;

/// A token, as an attribute names it.
#[derive(Clone)]
pub enum TokenName {
    Rule(Name),
    Literal(Name),
}

/// The arguments of `#[indent]`.
#[derive(Clone)]
pub struct Indent {
    pub line_end: Name,
    pub indent: Name,
    pub dedent: Name,
    /// Each opening one is followed by its closing one.
    pub brackets: Vec<TokenName>,
}

/// Which literals of ordinary rules match in either case.
#[derive(Clone)]
pub enum IgnoreCase {
    Only(Vec<Name>),
    Except(Vec<Name>),
}

#[derive(Clone, Copy)]
pub struct Part<'s> {
    pub syntax: &'s Syntax,
    /// Taken over from an earlier grammar, which gives its warnings.
    pub inherited: bool,
    /// Parts of one scope share their names. The grammar's own is 0, and each file of `using` has a
    /// later one.
    pub scope: u32,
}

impl<'s> Part<'s> {
    pub fn new(syntax: &'s Syntax) -> Self {
        Self { syntax, inherited: false, scope: 0 }
    }
}

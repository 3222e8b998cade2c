//! What a call of the macro says.

use crate::pattern::Pattern;
use crate::tokens::is_punct;
use cnf_compiler::Notation;
use cnf_compiler::internal::{
    Diagnostic, IgnoreCase, Indent, InputKind, Lint, Location, Name, Overlap, Syntax, TokenName,
};
use proc_macro2::{Delimiter, Ident, Span, TokenStream};
use quote::quote;
use rustc_hash::FxHashMap;
use std::ops::Range;

pub(crate) struct Call {
    pub(crate) grammars: Vec<Declaration>,
    /// Faults that belong to no grammar.
    pub(crate) faults: Vec<Diagnostic>,
    /// The span of each inline [`Location`], in source order.
    pub(crate) spans: Vec<Span>,
    /// The tokens of each rule that allows some warnings, and those warnings.
    pub(crate) allowances: Vec<(Range<Location>, Vec<Lint>)>,
    /// The variables that paths were taken from.
    pub(crate) variables: Vec<String>,
    /// The tokens of each pattern, by its text.
    pub(crate) patterns: FxHashMap<String, Pattern>,
    pub(crate) code: Code,
}

impl Call {
    /// Whether one token can match two patterns. A bare `_` is none, and matches all.
    pub(crate) fn overlap(&self, first: &str, second: &str) -> Overlap {
        match (self.patterns.get(first), self.patterns.get(second)) {
            (Some(first), Some(second)) => first.overlap(second),
            _ => Overlap::Surely,
        }
    }
}

/// The Rust code of all grammars. The compiler's ids are indices here.
#[derive(Default)]
pub(crate) struct Code {
    pub(crate) types: Vec<TokenStream>,
    /// For each way that a type is spelled, the first type that is spelled so.
    pub(crate) spellings: FxHashMap<String, u32>,
    pub(crate) actions: Vec<Action>,
    /// The paths in `#[scan]`.
    pub(crate) scans: Vec<TokenStream>,
    pub(crate) bindings: Vec<Binding>,
    pub(crate) variables: Vec<Variable>,
}

pub(crate) struct Action {
    /// The braces and what is in them.
    pub(crate) block: TokenStream,
    /// The names in `name:@`.
    pub(crate) spans: Vec<VariableId>,
}

/// An index into [`Code::variables`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct VariableId(pub(crate) usize);

/// A name that an action gets. Several branches of a group may bind it.
pub(crate) struct Variable {
    pub(crate) name: Ident,
    pub(crate) is_mutable: bool,
}

pub(crate) struct Binding {
    /// The name in `name:item`.
    pub(crate) name: Option<VariableId>,
    /// If the item is a pattern: that, and the names in it that the action gets.
    pub(crate) pattern: Option<(Pattern, Vec<(Ident, VariableId)>)>,
}

/// `<'a, T: Bound>(name: Type)`, which the functions that run actions take.
#[derive(Clone, Default)]
pub(crate) struct Parameters {
    /// The name and the declaration of each lifetime.
    pub(crate) lifetimes: Vec<(String, TokenStream)>,
    pub(crate) generics: Vec<(Ident, TokenStream)>,
    /// The name and the type of each parameter that is a value.
    pub(crate) values: Vec<(Ident, TokenStream)>,
}

pub(crate) struct Declaration {
    pub(crate) name: Ident,
    pub(crate) location: Location,
    pub(crate) visibility: TokenStream,
    pub(crate) settings: Settings,
    pub(crate) parameters: Option<Parameters>,
    pub(crate) input: InputType,
    pub(crate) imports: Vec<Import>,
    /// How many of the last imports follow `using`.
    pub(crate) suppliers: usize,
    pub(crate) block: Option<Block>,
    pub(crate) faults: Vec<Diagnostic>,
    /// Whether a fault has left some of its rules unknown.
    pub(crate) is_incomplete: bool,
}

#[derive(Clone)]
pub(crate) struct InputType {
    pub(crate) kind: InputKind,
    /// The `T` of `for [T]`.
    pub(crate) element: TokenStream,
}

impl InputType {
    pub(crate) fn text() -> Self {
        Self { kind: InputKind::Text, element: TokenStream::new() }
    }
}

/// Rules that come from outside the block.
pub(crate) enum Import {
    /// The index of an earlier grammar of the call.
    Earlier(usize),
    File(String, Location),
    Literal(String, Location),
}

pub(crate) struct Block {
    pub(crate) syntax: Syntax,
    /// What passes through to each rule's variant, by the rule's name.
    pub(crate) attributes: FxHashMap<String, Vec<TokenStream>>,
}

/// What the `#[allow(…)]` of a grammar or of a rule names.
#[derive(Default)]
pub(crate) struct Allowed {
    pub(crate) unused: bool,
    pub(crate) undefined: bool,
    pub(crate) actions: bool,
    /// The warnings that all of it silences.
    pub(crate) lints: Vec<Lint>,
}

/// A grammar's attributes.
#[derive(Default)]
pub(crate) struct Settings {
    pub(crate) starts: Vec<Name>,
    pub(crate) notation: Option<(Option<Notation>, Location)>,
    pub(crate) skip: Vec<Name>,
    pub(crate) tokens: Vec<Name>,
    pub(crate) ignore_case: Vec<IgnoreCase>,
    pub(crate) contextual: Vec<TokenName>,
    pub(crate) indent: Option<Indent>,
    pub(crate) keep: Vec<Name>,
    pub(crate) allowed: Allowed,
    pub(crate) lexer: bool,
    pub(crate) unambiguous: bool,
    pub(crate) steps: bool,
    pub(crate) generate: bool,
    pub(crate) error: Option<TokenStream>,
    pub(crate) runtime: Option<TokenStream>,
    /// The insides of the attributes that pass through to the enum.
    pub(crate) others: Vec<TokenStream>,
}

impl Settings {
    /// The `cfg` attributes, which all that is generated for the grammar must carry.
    pub(crate) fn conditions(&self) -> impl Iterator<Item = TokenStream> {
        self.others.iter().filter_map(condition)
    }
}

/// A `cfg`, or a `cfg_attr` with nothing left in it but conditions.
fn condition(attribute: &TokenStream) -> Option<TokenStream> {
    if !is_named(attribute, "cfg_attr") {
        return is_named(attribute, "cfg").then(|| attribute.clone());
    }
    let buffer = syn::buffer::TokenBuffer::new2(attribute.clone());
    let arguments = buffer.begin().ident()?.1.group(Delimiter::Parenthesis)?.0.token_stream();
    let arguments: Vec<_> = arguments.into_iter().collect();
    let mut parts = arguments
        .split(|tree| is_punct(Some(tree), ","))
        .map(|part| part.iter().cloned().collect::<TokenStream>());
    let predicate = parts.next()?;
    let inner = parts.filter_map(|part| condition(&part)).collect::<Vec<_>>();
    (!inner.is_empty()).then(|| quote!(cfg_attr(#predicate, #(#inner),*)))
}

/// Whether the inside of an attribute begins with `name`.
pub(crate) fn is_named(attribute: &TokenStream, name: &str) -> bool {
    let buffer = syn::buffer::TokenBuffer::new2(attribute.clone());
    buffer.begin().ident().is_some_and(|(ident, _)| ident == name)
}

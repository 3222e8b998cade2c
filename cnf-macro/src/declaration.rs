//! What a call of the macro says.

use crate::pattern::Pattern;
use cnf_compiler::Notation;
use cnf_compiler::internal::{Diagnostic, InputKind, Location, Name, Syntax};
use proc_macro2::{Ident, Span, TokenStream};
use std::collections::HashMap;

pub(crate) struct Call {
    pub(crate) grammars: Vec<Declaration>,
    /// Faults that belong to no grammar.
    pub(crate) faults: Vec<Diagnostic>,
    /// The span of each inline [`Location`], in source order.
    pub(crate) spans: Vec<Span>,
    /// The tokens of each pattern, by its text.
    pub(crate) patterns: HashMap<String, Pattern>,
}

pub(crate) struct Declaration {
    pub(crate) name: Ident,
    pub(crate) location: Location,
    pub(crate) visibility: TokenStream,
    pub(crate) settings: Settings,
    pub(crate) input: InputType,
    pub(crate) imports: Vec<Import>,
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
    pub(crate) attributes: HashMap<String, Vec<TokenStream>>,
}

/// A grammar's attributes.
#[derive(Default)]
pub(crate) struct Settings {
    pub(crate) start: Option<Name>,
    pub(crate) notation: Option<(Option<Notation>, Location)>,
    pub(crate) skip: Vec<Name>,
    pub(crate) tokens: Vec<Name>,
    pub(crate) keep: Vec<Name>,
    pub(crate) allow_unused: bool,
    pub(crate) allow_undefined: bool,
    pub(crate) lexer: bool,
    pub(crate) steps: bool,
    pub(crate) runtime: Option<TokenStream>,
    /// The insides of the attributes that pass through to the enum.
    pub(crate) others: Vec<TokenStream>,
}

impl Settings {
    /// The `cfg` attributes, which all that is generated for the grammar must carry.
    pub(crate) fn conditions(&self) -> impl Iterator<Item = &TokenStream> {
        self.others.iter().filter(|attribute| is_named(attribute, "cfg"))
    }
}

/// Whether the inside of an attribute begins with `name`.
pub(crate) fn is_named(attribute: &TokenStream, name: &str) -> bool {
    let buffer = syn::buffer::TokenBuffer::new2(attribute.clone());
    buffer.begin().ident().is_some_and(|(ident, _)| ident == name)
}

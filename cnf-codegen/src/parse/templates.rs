//! The templates of a grammar, and their instances. `instances` reads them.

use cnf_compiler::internal::{Expr, Location, Name};
use proc_macro2::TokenStream;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use syn::buffer::Cursor;

#[derive(Clone)]
pub(super) struct Template<'b> {
    pub(super) parameters: Vec<String>,
    pub(super) location: Location,
    /// Where its text begins, which is at its attributes. It is parsed anew for each instance.
    pub(super) tokens: Cursor<'b>,
}

#[derive(Clone)]
pub(super) struct Argument {
    pub(super) expr: Expr,
    pub(super) text: String,
    /// Whether the text needs brackets beside an operator, as `A - B` and `A+` do.
    pub(super) is_compound: bool,
}

#[derive(Clone)]
pub(super) struct Instance {
    pub(super) name: Name,
    pub(super) template: String,
    /// Each argument, with the name of its parameter.
    pub(super) arguments: Vec<(String, Argument)>,
    /// The use in an ordinary rule that led to it.
    pub(super) origin: Location,
}

/// The templates of a grammar, and of those that it takes over.
#[derive(Clone, Default)]
pub(super) struct Templates<'b> {
    pub(super) all: BTreeMap<String, Template<'b>>,
    /// An argument comes before the instances that take it.
    pub(super) instances: Vec<Instance>,
    pub(super) names: FxHashSet<String>,
    /// The type of each rule that has one.
    pub(super) types: FxHashMap<String, TokenStream>,
    /// The instance being parsed.
    pub(super) current: Option<Instance>,
    pub(super) has_overflowed: bool,
}

impl<'b> Templates<'b> {
    pub(super) fn inherit(&mut self, base: &Self) {
        self.all.extend(base.all.clone());
        self.types.extend(base.types.clone());
        self.instances.extend(
            base.instances.iter().filter(|it| self.names.insert(it.name.text.clone())).cloned(),
        );
    }

    pub(super) fn argument(&self, parameter: &str) -> Option<&Argument> {
        self.current
            .as_ref()?
            .arguments
            .iter()
            .find(|(name, _)| *name == parameter)
            .map(|(_, argument)| argument)
    }
}

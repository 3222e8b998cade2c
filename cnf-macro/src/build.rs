//! Reads the files and strings of a call, and compiles each grammar.

use crate::declaration::{Block, Call, Declaration, Import};
use cnf_compiler::Source;
use cnf_compiler::internal::{
    Diagnostic, Location, Output, Part, Request, RuleInfo, Severity, SourceId, Syntax, compile,
    read,
};
use proc_macro2::TokenStream;
use std::collections::HashSet;
use std::path::PathBuf;

/// A file or string that was read. Its index is its [`SourceId`].
pub(crate) struct Loaded {
    pub(crate) source: Source,
    pub(crate) path: Option<PathBuf>,
    /// The literal that names or holds it.
    pub(crate) anchor: Location,
    syntax: Syntax,
}

pub(crate) struct Sources {
    pub(crate) loaded: Vec<Loaded>,
    /// What was found while reading, for each grammar.
    faults: Vec<Vec<Diagnostic>>,
}

impl Sources {
    pub(crate) fn load(call: &Call) -> Self {
        let mut sources = Self { loaded: Vec::new(), faults: Vec::new() };
        for grammar in &call.grammars {
            let mut faults = Vec::new();
            grammar
                .imports
                .iter()
                .for_each(|import| sources.load_one(grammar, import, &mut faults));
            sources.faults.push(faults);
        }
        sources
    }

    fn load_one(&mut self, grammar: &Declaration, import: &Import, faults: &mut Vec<Diagnostic>) {
        // The parser has reported a notation that is unknown, or missing for a string.
        let (source, path, anchor) = match (import, grammar.settings.notation.map(|(it, _)| it)) {
            (Import::Literal(text, anchor), Some(Some(notation))) => {
                (Source::new("(string)", text, notation), None, *anchor)
            }
            (Import::File(name, anchor), notation @ (None | Some(Some(_)))) => {
                let root = std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default();
                let path = PathBuf::from(root).join(name);
                match Source::open_as(name, &path, notation.flatten()) {
                    Ok(source) => (source, std::path::absolute(path).ok(), *anchor),
                    Err(error) => {
                        return faults.push(Diagnostic::error(*anchor, error.to_string()));
                    }
                }
            }
            _ => return,
        };
        let syntax = read(&source, SourceId(self.loaded.len() as u32), grammar.input.kind, faults);
        self.loaded.push(Loaded { source, path, anchor, syntax });
    }
}

pub(crate) struct Built<'c> {
    pub(crate) declaration: &'c Declaration,
    pub(crate) output: Output,
    pub(crate) faults: Vec<Diagnostic>,
    /// Its own block and those it inherits, in order.
    pub(crate) blocks: Vec<&'c Block>,
    /// The type of `#[error]`, its own or inherited.
    pub(crate) error: Option<&'c TokenStream>,
    request: Request<'c>,
    is_incomplete: bool,
}

pub(crate) fn build<'c>(call: &'c Call, sources: &'c Sources) -> Vec<Built<'c>> {
    let mut grammars: Vec<Built<'c>> = Vec::new();
    for (declaration, read_faults) in call.grammars.iter().zip(&sources.faults) {
        let mut grammar = Built::new(declaration, sources, &grammars);
        grammar.faults.extend(declaration.faults.iter().chain(read_faults).cloned());
        if grammar.is_incomplete {
            // With rules missing, any check would only report consequences.
            grammar.output =
                Output { compiled: None, ..compile(&grammar.request, &mut grammar.faults.clone()) };
        } else {
            grammar.output = compile(&grammar.request, &mut grammar.faults);
        }
        grammars.push(grammar);
    }

    // A rule that a later grammar takes over and reaches is in use.
    let rules = grammars.iter().flat_map(|grammar| &grammar.output.rules);
    let reached: HashSet<Location> =
        rules.filter(|rule| rule.is_reachable).map(|RuleInfo { name, .. }| name.location).collect();
    for grammar in &mut grammars {
        grammar
            .faults
            .retain(|it| it.severity != Severity::Unreachable || !reached.contains(&it.location));
    }
    grammars
}

impl<'c> Built<'c> {
    fn new(declaration: &'c Declaration, sources: &'c Sources, earlier: &[Self]) -> Self {
        let settings = &declaration.settings;
        let mut grammar = Self {
            declaration,
            output: Output { rules: Vec::new(), start: 0, has_lexer: false, compiled: None },
            faults: Vec::new(),
            blocks: Vec::new(),
            error: settings.error.as_ref(),
            request: Request {
                start: settings.start.clone(),
                skip: settings.skip.clone(),
                tokens: settings.tokens.clone(),
                keep: settings.keep.clone(),
                allow_unused: settings.allow_unused,
                allow_undefined: settings.allow_undefined,
                lexer: settings.lexer,
                steps: settings.steps,
                ..Request::new(declaration.location, declaration.input.kind, Vec::new())
            },
            is_incomplete: declaration.is_incomplete,
        };
        for import in &declaration.imports {
            match import {
                Import::Earlier(index) => grammar.inherit(&earlier[*index]),
                Import::File(_, anchor) | Import::Literal(_, anchor) => {
                    let loaded = sources.loaded.iter().find(|loaded| loaded.anchor == *anchor);
                    grammar.is_incomplete |= loaded.is_none();
                    grammar
                        .request
                        .parts
                        .extend(loaded.map(|it| Part { syntax: &it.syntax, inherited: false }));
                }
            }
        }
        if let Some(block) = &declaration.block {
            grammar.request.parts.push(Part { syntax: &block.syntax, inherited: false });
            grammar.blocks.push(block);
        }
        grammar
    }

    /// Takes over the rules, and the settings that give them their meaning.
    fn inherit(&mut self, base: &Self) {
        let request = &mut self.request;
        request
            .parts
            .extend(base.request.parts.iter().map(|part| Part { inherited: true, ..*part }));
        request.tokens.extend_from_slice(&base.request.tokens);
        request.lexer |= base.request.lexer;
        request.allow_undefined |= base.request.allow_undefined;
        if request.skip.is_empty() {
            request.skip.clone_from(&base.request.skip);
        }
        self.error = self.error.or(base.error);
        self.blocks.extend(&base.blocks);
        self.faults.extend(base.faults.iter().filter(|fault| fault.is_error()).cloned());
        self.is_incomplete |= base.is_incomplete;
    }
}

//! Compiles each grammar of a call.

use crate::declaration::{Block, Call, Declaration, Import, Parameters};
use crate::sources::Sources;
use cnf_compiler::internal::{
    AmbiguityCheck, Diagnostic, Lint, Location, Output, Overlaps, Part, Request, RuleInfo, compile,
};
use proc_macro2::TokenStream;
use rustc_hash::FxHashSet;
use std::ops::Range;

pub(crate) struct Built<'c> {
    pub(crate) declaration: &'c Declaration,
    pub(crate) output: Output,
    pub(crate) faults: Vec<Diagnostic>,
    /// Its own block and those it inherits, in order.
    pub(crate) blocks: Vec<&'c Block>,
    /// The type of `#[error]`, its own or inherited.
    pub(crate) error: Option<&'c TokenStream>,
    /// Its own, or else inherited.
    pub(crate) parameters: Option<&'c Parameters>,
    /// The warnings that it silences, or that a grammar which it inherits from does.
    allowed: Vec<Lint>,
    /// The index of each among the starts, and what the names of its functions end in.
    pub(crate) further_starts: Vec<(usize, String)>,
    pub(crate) request: Request<'c>,
    is_incomplete: bool,
}

pub(crate) fn build<'c>(
    call: &'c Call,
    sources: &'c Sources,
    overlaps: Overlaps<'c>,
) -> Vec<Built<'c>> {
    let mut grammars: Vec<Built<'c>> = Vec::new();
    for (declaration, (read_faults, is_complete)) in call.grammars.iter().zip(&sources.findings) {
        let mut grammar = Built::new(declaration, sources, &grammars);
        grammar.faults.extend(declaration.faults.iter().chain(read_faults).cloned());
        grammar.is_incomplete |= !is_complete;
        grammar.request.overlaps = Some(overlaps);
        grammar.request.ambiguity = if grammar.is_incomplete {
            AmbiguityCheck::Off
        } else if declaration.settings.unambiguous {
            AmbiguityCheck::Prove
        } else if grammar.allowed.contains(&Lint::Ambiguity) {
            AmbiguityCheck::Off
        } else {
            AmbiguityCheck::WhereItMatters
        };
        if grammar.is_incomplete {
            // With rules missing, any check would only report consequences.
            grammar.output =
                Output { compiled: None, ..compile(&grammar.request, &mut grammar.faults.clone()) };
        } else {
            grammar.output = compile(&grammar.request, &mut grammar.faults);
        }
        grammar.name_further_starts();
        grammars.push(grammar);
    }

    // A rule that a later grammar takes over and reaches is in use.
    let rules = grammars.iter().flat_map(|grammar| &grammar.output.rules);
    let reached: FxHashSet<Location> =
        rules.filter(|rule| rule.is_reachable).map(|RuleInfo { name, .. }| name.location).collect();
    for grammar in &mut grammars {
        grammar.faults.retain(|fault| {
            let is_allowed_in_rule = |(tokens, lints): &(Range<Location>, Vec<Lint>)| {
                tokens.contains(&fault.location) && fault.is_among(lints)
            };
            !(fault.is_among(&grammar.allowed)
                || call.allowances.iter().any(is_allowed_in_rule)
                || fault.is_among(&[Lint::Unreachable]) && reached.contains(&fault.location))
        });
    }
    grammars
}

impl<'c> Built<'c> {
    fn new(declaration: &'c Declaration, sources: &'c Sources, earlier: &[Self]) -> Self {
        let settings = &declaration.settings;
        let mut grammar = Self {
            declaration,
            output: Output {
                rules: Vec::new(),
                starts: Vec::new(),
                has_lexer: false,
                compiled: None,
            },
            faults: Vec::new(),
            blocks: Vec::new(),
            further_starts: Vec::new(),
            allowed: settings.allowed.lints.clone(),
            error: settings.error.as_ref(),
            parameters: declaration.parameters.as_ref(),
            request: Request {
                start: settings.starts.first().cloned(),
                further_starts: settings.starts.iter().skip(1).cloned().collect(),
                skip: settings.skip.clone(),
                tokens: settings.tokens.clone(),
                ignore_case: settings.ignore_case.clone(),
                contextual: settings.contextual.clone(),
                indent: settings.indent.clone(),
                keep: settings.keep.clone(),
                allow_unused: settings.allowed.unused,
                allow_undefined: settings.allowed.undefined,
                allow_actions: settings.allowed.actions,
                lexer: settings.lexer,
                steps: settings.steps,
                generate: settings.generate,
                ..Request::new(declaration.location, declaration.input.kind, Vec::new())
            },
            is_incomplete: declaration.is_incomplete,
        };
        let own = declaration.imports.len() - declaration.suppliers;
        for (index, import) in declaration.imports.iter().enumerate() {
            match import {
                Import::Earlier(index) => grammar.inherit(&earlier[*index]),
                Import::File(_, anchor) | Import::Literal(_, anchor) => {
                    let loaded = sources.loaded.iter().filter(|loaded| loaded.1 == *anchor);
                    let last_scope =
                        grammar.request.parts.iter().map(|it| it.scope).max().unwrap_or(0);
                    let scope = if index < own { 0 } else { last_scope + 1 };
                    grammar
                        .request
                        .parts
                        .extend(loaded.map(|(file, _)| Part { scope, ..Part::new(&file.syntax) }));
                }
            }
        }
        if let Some(block) = &declaration.block {
            grammar.request.parts.push(Part::new(&block.syntax));
            grammar.blocks.push(block);
        }
        grammar
    }

    /// The name of a further start's recovering function, unless another start's function has it.
    pub(crate) fn recovering_name(&self, verb: &str, suffix: &str) -> Option<proc_macro2::Ident> {
        let longer = format!("{suffix}_recovering");
        self.further_starts
            .iter()
            .all(|(_, suffix)| *suffix != longer)
            .then(|| quote::format_ident!("{verb}_{longer}"))
    }

    /// Each is named after its rule, as `parse_type_name` is after `TypeName`.
    fn name_further_starts(&mut self) {
        let written = self.declaration.settings.starts.iter().skip(1);
        for (index, (&rule, name)) in self.output.starts.iter().skip(1).zip(written).enumerate() {
            let suffix = snake_case(&self.output.rules[rule].name.text);
            if ["", "with_limits", "recovering"].contains(&suffix.as_str())
                || self.further_starts.iter().any(|(_, own)| *own == suffix)
            {
                let message = format!(
                    "this start would get the function `parse_{suffix}`, and that name is taken; \
                     rename the rule, or name it only once"
                );
                self.faults.push(Diagnostic::error(name.location, message));
            } else {
                self.further_starts.push((index + 1, suffix));
            }
        }
    }

    /// Takes over the rules, and the settings that give them their meaning.
    fn inherit(&mut self, base: &Self) {
        let request = &mut self.request;
        request
            .parts
            .extend(base.request.parts.iter().map(|part| Part { inherited: true, ..*part }));
        request.tokens.extend_from_slice(&base.request.tokens);
        request.allow_actions |= base.request.allow_actions;
        request.ignore_case.extend_from_slice(&base.request.ignore_case);
        request.lexer |= base.request.lexer;
        request
            .inherited_keywords
            .extend(base.output.compiled.iter().flat_map(|it| &it.keywords).cloned());
        request.contextual.extend_from_slice(&base.request.contextual);
        if request.indent.is_none() {
            request.indent.clone_from(&base.request.indent);
        }
        request.allow_undefined |= base.request.allow_undefined;
        if request.skip.is_empty() {
            request.skip.clone_from(&base.request.skip);
        }
        self.error = self.error.or(base.error);
        self.parameters = self.parameters.or(base.parameters);
        // The others stay quiet in inherited rules anyway.
        self.allowed.extend(base.allowed.iter().filter(|lint| !Lint::UNUSED.contains(lint)));
        self.blocks.extend_from_slice(&base.blocks);
        self.faults.extend(
            base.faults
                .iter()
                .filter(|fault| fault.is_error() && base.output.compiled.is_none())
                .cloned(),
        );
        self.is_incomplete |= base.is_incomplete;
    }
}

/// A word begins at a capital after a small letter, or at the last of several capitals.
fn snake_case(rule: &str) -> String {
    let letters: Vec<char> = rule.chars().collect();
    let mut spaced = String::new();
    for (index, &letter) in letters.iter().enumerate() {
        let follows_small = index > 0 && !letters[index - 1].is_uppercase();
        let leads_small = letters.get(index + 1).is_some_and(|it| it.is_lowercase());
        if letter.is_uppercase() && (follows_small || leads_small) {
            spaced.push('_');
        }
        spaced.extend(
            letter
                .to_lowercase()
                .map(|it| if unicode_ident::is_xid_continue(it) { it } else { '_' }),
        );
    }
    spaced.split('_').filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_")
}

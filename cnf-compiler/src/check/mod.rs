//! From syntax to a checked grammar: sources combined, names resolved, terminals made sets.

mod combine;
mod names;
mod precedence;
mod resolve;
mod terminals;
mod usefulness;

pub(crate) use precedence::Operator;
pub(crate) use usefulness::{empty_language, report_unproductive};

use crate::diagnostic::{Diagnostic, Location, Severity, SourceId};
use crate::graph::Graph;
use crate::readers::core_rules;
use crate::source::Notation;
use crate::symbols::{Lexicon, TerminalId, Terminals};
use crate::syntax::{Name, Origin, Syntax};
use cnf_runtime::internal::InputKind;
use combine::Combined;
use resolve::{Resolved, Resolver};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// One grammar, as declared.
#[derive(Clone)]
pub struct Request<'s> {
    /// Where faults of the whole grammar are reported.
    pub location: Location,
    pub kind: InputKind,
    /// In order. A block's rule replaces an earlier part's rule of that name.
    pub parts: Vec<Part<'s>>,
    pub start: Option<Name>,
    pub skip: Vec<Name>,
    pub tokens: Vec<Name>,
    pub allow_unused: bool,
    pub allow_undefined: bool,
    pub steps: bool,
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
            skip: Vec::new(),
            tokens: Vec::new(),
            allow_unused: false,
            allow_undefined: false,
            steps: false,
            fold_regular: true,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Part<'s> {
    pub syntax: &'s Syntax,
    /// Taken over from an earlier grammar, which gives its warnings.
    pub inherited: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct RuleId(pub(crate) u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Term {
    Sequence(Vec<Term>),
    Choice(Vec<Term>),
    Repeat {
        item: Box<Term>,
        min: u32,
        max: Option<u32>,
    },
    Separated {
        item: Box<Term>,
        separator: Box<Term>,
    },
    Rule(RuleId),
    /// One symbol or more, which make one leaf of a tree.
    Literal(Vec<TerminalId>),
    EndOfInput,
}

impl Term {
    pub(crate) const EMPTY: Self = Self::Sequence(Vec::new());
    pub(crate) const NOTHING: Self = Self::Choice(Vec::new());
}

pub(crate) struct Alternative {
    /// Its place as written. One with a group of operators is split, and the parts share it.
    pub(crate) index: u32,
    pub(crate) term: Term,
    pub(crate) operator: Option<Operator>,
}

pub(crate) struct Rule {
    pub(crate) name: Name,
    pub(crate) alternatives: Vec<Alternative>,
    pub(crate) is_token: bool,
    pub(crate) is_reachable: bool,
    /// Whether it may be warned about.
    warns: bool,
}

/// A grammar whose every name is a rule and every terminal a set. Where an error was reported, the
/// faulty part stands as the empty string, so that later checks can still run.
pub(crate) struct Checked {
    pub(crate) lexicon: Arc<Lexicon>,
    pub(crate) terminals: Terminals,
    pub(crate) rules: Vec<Rule>,
    pub(crate) start: RuleId,
    /// Any number of these may stand around terminals.
    pub(crate) skip: Vec<Term>,
    /// Whether some undefined name was allowed to match nothing.
    has_holes: bool,
}

impl Checked {
    pub(crate) fn rule(&self, id: RuleId) -> &Rule {
        &self.rules[id.0 as usize]
    }
}

/// Returns `None` if there are no rules at all.
pub(crate) fn check(request: &Request<'_>, faults: &mut Vec<Diagnostic>) -> Option<Checked> {
    let uses_abnf =
        request.parts.iter().any(|it| it.syntax.origin.notation() == Some(Notation::Abnf));
    let core = uses_abnf.then(core_rules);
    let combined = Combined::new(&request.parts, core.as_ref())?;
    let mut resolver = Resolver::new(request, &combined, faults);
    let mut resolved: Vec<Resolved> = combined.ids().map(|id| resolver.rule(id)).collect();

    let stated = request.parts.iter().find_map(|part| part.syntax.start.as_ref());
    let start =
        request.start.as_ref().or(stated).map(|name| combined.require(name, "start rule", faults));
    let skip =
        request.skip.iter().filter_map(|name| combined.require(name, "rule to skip", faults));
    let skip: Vec<RuleId> = skip.collect();
    for id in request.tokens.iter().filter_map(|name| combined.require(name, "token rule", faults))
    {
        resolved[id.0 as usize].rule.is_token = true;
    }

    let mut uses = Graph::new(resolved.len());
    for (id, rule) in resolved.iter().enumerate() {
        rule.uses.iter().for_each(|used| uses.add(id as u32, used.0));
    }
    let start = start.flatten().unwrap_or(RuleId(0));
    let reachable = uses.reachable(skip.iter().chain([&start]).map(|id| id.0));
    resolved.iter_mut().zip(reachable).for_each(|(it, reached)| it.rule.is_reachable = reached);
    report(request, &combined, &mut resolved, faults);

    let rules: Vec<Rule> = resolved.into_iter().map(|it| it.rule).collect();
    let skipped = skip.iter().flat_map(|id| &rules[id.0 as usize].alternatives);
    let skip = skipped.map(|alternative| without_repetition(&alternative.term).clone()).collect();
    let has_holes = resolver.has_holes;
    let (lexicon, terminals) = resolver.terminals.finish();
    Some(Checked { lexicon, terminals, rules, start, skip, has_holes })
}

/// Skipped text repeats anyway, and a repetition inside a repetition only slows the parse.
fn without_repetition(term: &Term) -> &Term {
    match term {
        Term::Repeat { item, min: 0 | 1, max: None } => without_repetition(item),
        _ => term,
    }
}

/// A specification is full of rules that one start never reaches, often with names from other
/// documents. Their faults do not stop a build, and are mentioned only when something else does.
fn report(
    request: &Request<'_>,
    combined: &Combined<'_>,
    rules: &mut [Resolved],
    faults: &mut Vec<Diagnostic>,
) {
    let mut named_in_files = FxHashSet::default();
    let mut asides = Vec::new();
    let mut suggester = names::Suggester::new(combined);
    rules.iter_mut().for_each(|it| it.matters |= it.rule.is_reachable);
    for Resolved { rule, faults: own, undefined, .. } in rules.iter_mut().filter(|it| it.matters) {
        faults.append(own);
        for name in undefined.iter() {
            if name.location.source == SourceId::INLINE || named_in_files.insert(name.text.clone())
            {
                faults.push(suggester.undefined(name, &rule.name.text));
            }
        }
    }
    for Resolved { rule, undefined, .. } in rules.iter().filter(|it| !it.matters) {
        let new = undefined.iter().filter(|name| named_in_files.insert(name.text.clone()));
        asides.extend(new.map(|name| (name, &rule.name.text)));
    }
    for fault in faults.iter_mut().filter(|fault| fault.location.source == SourceId::CORE) {
        fault.location = request.location;
        fault.message.insert_str(0, "in a core rule of ABNF: ");
    }

    if faults.iter().any(Diagnostic::is_error) {
        for (name, user) in asides {
            let mut fault = suggester.undefined(name, user);
            fault.message += " (the start rule does not reach this use, so it alone is no error)";
            faults.push(fault);
        }
        // A misspelt or broken rule makes others look unreachable, so those warnings wait.
        return;
    }
    for (id, Resolved { rule, .. }) in combined.ids().zip(rules) {
        let own =
            combined.definitions(id).iter().find(|it| !matches!(it.origin(), Origin::File(_)));
        if !rule.is_reachable && rule.warns && own.is_some() {
            let message = format!(
                "rule `{}` is unreachable from the start rule; use it, remove it, or add \
                 `#[allow(unused)]`",
                rule.name.text
            );
            faults.push(Diagnostic {
                severity: Severity::Unreachable,
                location: rule.name.location,
                message,
            });
        }
    }
}

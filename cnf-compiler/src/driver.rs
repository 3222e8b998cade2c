//! The whole pipeline, from syntax to tables.

use crate::base::{Diagnostic, SourceId, TooLarge};
use crate::check::{Checked, Request, check};
use crate::grammar::{Cnf, Grammar};
use crate::layout;
use crate::lower::{Lowered, confine_to_end, empty_language, lower, report_unproductive};
use crate::passes::Pass;
use crate::routines::Events;
use crate::source::Name;
use cnf_tables::InputKind;

pub struct Output {
    /// In the order first written. The reachable ones are the variants of the enum.
    pub rules: Vec<RuleInfo>,
    /// `None` if there is an error.
    pub compiled: Option<Compiled>,
}

pub struct RuleInfo {
    pub name: Name,
    pub is_reachable: bool,
}

/// The byte strings that `cnf-runtime` reads, by the name of their view.
pub struct Compiled {
    pub vocabulary: Vec<u8>,
    pub tables: Vec<u8>,
    pub cnf_tables: Vec<u8>,
    pub parse_tables: Vec<u8>,
    /// The size of a bit set of classes.
    pub set_bytes: usize,
    /// The words or patterns, in the order of their symbols.
    pub entries: Vec<String>,
    pub steps: Option<String>,
}

/// Adds to `faults`, which holds what was found while reading the request's parts.
pub fn compile(request: &Request<'_>, faults: &mut Vec<Diagnostic>) -> Output {
    let Some(checked) = check_rules(request, faults) else {
        return Output { rules: Vec::new(), compiled: None };
    };
    let compiled = plain_rules(&checked, request.steps, faults).and_then(|grammar| {
        lay_out(request, &checked, grammar)
            .map_err(|cause| faults.push(too_large(&checked, cause)))
            .ok()
    });
    let rules = checked
        .rules
        .into_iter()
        .map(|rule| RuleInfo { name: rule.name, is_reachable: rule.is_reachable });
    Output { rules: rules.collect(), compiled }
}

pub(crate) fn check_rules(request: &Request<'_>, faults: &mut Vec<Diagnostic>) -> Option<Checked> {
    let checked = check(request, faults);
    if checked.is_none() && faults.is_empty() {
        let message = "this grammar has no rules; write at least one, such as `S -> \"a\";`";
        faults.push(Diagnostic::error(request.location, message));
    }
    checked
}

fn too_large(checked: &Checked, cause: TooLarge) -> Diagnostic {
    let rule =
        Some(checked.rule(cause.rule)).filter(|rule| rule.name.location.source != SourceId::CORE);
    let name = &rule.unwrap_or(checked.rule(checked.start)).name;
    Diagnostic::error(name.location, cause.message(&name.text))
}

/// Returns `None` if there is any error so far.
pub(crate) fn plain_rules(
    checked: &Checked,
    for_display: bool,
    faults: &mut Vec<Diagnostic>,
) -> Option<Grammar> {
    let lowered = lower(checked, for_display).and_then(|Lowered { mut grammar, end_of_input }| {
        report_unproductive(checked, &grammar, faults);
        if let Some(end) = end_of_input.filter(|_| !faults.iter().any(Diagnostic::is_error)) {
            confine_to_end(&mut grammar, end)?;
            if !grammar.productive()[grammar.start.index()] {
                faults.push(empty_language(
                    checked,
                    "something always follows `$`; move it to the end",
                ));
            }
        }
        Ok(grammar)
    });
    let grammar = lowered.map_err(|cause| faults.push(too_large(checked, cause))).ok()?;
    (!faults.iter().any(Diagnostic::is_error)).then_some(grammar)
}

fn lay_out(
    request: &Request<'_>,
    checked: &Checked,
    grammar: Grammar,
) -> Result<Compiled, TooLarge> {
    // A token can be of several classes at once, which a state table cannot follow.
    let may_fold = request.fold_regular && request.kind != InputKind::Tokens;
    let folded = may_fold.then(|| layout::automaton(&grammar)).flatten();
    let (cnf, steps) =
        if request.steps { with_steps(grammar)? } else { (grammar.into_cnf()?, None) };
    let (tables, set_bytes) = folded.map_or_else(|| layout::chart(&cnf), Ok)?;
    Ok(Compiled {
        vocabulary: checked.vocabulary.bytes.clone(),
        tables,
        cnf_tables: layout::cnf_tables(&cnf),
        parse_tables: layout::parse_tables(checked, &Events::of_trees(checked))?,
        set_bytes,
        entries: checked.vocabulary.entries.clone(),
        steps,
    })
}

fn with_steps(mut grammar: Grammar) -> Result<(Cnf, Option<String>), TooLarge> {
    let mut text = format!("// In plain rules\n{grammar}");

    for &pass in Pass::STANDARD {
        let step = grammar.step(pass)?;
        text += &format!("\n{step}");
        grammar = step.into_grammar();
    }
    Ok((Cnf::assume(grammar), Some(text)))
}

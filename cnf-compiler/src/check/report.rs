//! Which of the faults found are reported.

use super::combine::Combined;
use super::resolve::Resolved;
use super::{Request, Rule, Written, names};
use crate::base::{Diagnostic, Lint, SourceId};
use crate::source::Origin;
use rustc_hash::FxHashSet;

/// A specification is full of rules that one start never reaches, often with names from other
/// documents. Their faults do not stop a build, and are mentioned only when something else does.
pub(super) fn report(
    request: &Request<'_>,
    combined: &Combined<'_>,
    rules: &[Rule<Written>],
    resolved: &mut [Resolved],
    faults: &mut Vec<Diagnostic>,
) {
    let mut named_in_files = FxHashSet::default();
    let mut asides = Vec::new();
    let mut suggester = names::Suggester::new(combined);
    for (it, rule) in resolved.iter_mut().zip(rules) {
        it.matters |= rule.is_reachable;
    }
    for (Resolved { faults: own, undefined, .. }, rule) in
        resolved.iter_mut().zip(rules).filter(|(resolved, _)| resolved.matters)
    {
        faults.append(own);
        for name in undefined.iter() {
            if name.location.source == SourceId::INLINE || named_in_files.insert(name.text.clone())
            {
                faults.push(suggester.undefined(name, &rule.name.text));
            }
        }
    }
    for (Resolved { undefined, .. }, rule) in
        resolved.iter().zip(rules).filter(|(resolved, _)| !resolved.matters)
    {
        let new = undefined.iter().filter(|name| named_in_files.insert(name.text.clone()));
        asides.extend(new.map(|name| (name, &rule.name.text)));
    }
    for fault in faults.iter_mut().filter(|fault| fault.location.source == SourceId::CORE) {
        fault.location = request.location;
        fault.message.insert_str(0, "in a rule that the notation has built in: ");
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
    for (id, rule) in combined.ids().zip(rules) {
        let own =
            combined.definitions(id).iter().find(|it| !matches!(it.origin(), Origin::File(_)));
        if !rule.is_reachable && rule.warns && own.is_some() && combined.supplied(id) == id {
            let message = format!(
                "rule `{}` is unreachable from the start rule; use it, remove it",
                rule.name.text
            );
            faults.push(Diagnostic::warning(Lint::Unreachable, rule.name.location, message));
        }
    }
}

//! Reports the rules that match nothing. It works on the plain rules, where that is a linear check.

use super::Lowered;
use crate::base::{Diagnostic, Lint, RuleId};
use crate::check::Checked;
use crate::grammar::{Grammar, Id};

/// The most rules of a cycle that a message names.
const LONGEST_CYCLE: usize = 8;

pub(crate) fn report_unproductive(
    checked: &Checked,
    lowered: &Lowered,
    faults: &mut Vec<Diagnostic>,
) {
    let grammar = &lowered.grammar;
    let productive = grammar.productive();
    if let Some(start) = lowered.starts().find(|it| !productive[it.index()]) {
        let cause = explain(checked, grammar, start, &productive);
        return faults.push(empty_language(checked, grammar.owner(start), &cause));
    }
    // Holes that the user allowed leave rules unproductive on purpose.
    for id in grammar.ids().filter(|id| !productive[id.index()] && !checked.has_holes) {
        let rule = checked.rule(grammar.owner(id));
        if rule.warns && rule.is_reachable && grammar.name(id) == rule.name.text {
            let message = format!(
                "rule `{}` is unproductive: it can never match; give it an alternative that ends, \
                 remove it",
                rule.name.text
            );
            faults.push(Diagnostic::warning(Lint::Unproductive, rule.name.location, message));
        }
    }
}

pub(crate) fn empty_language(checked: &Checked, start: RuleId, cause: &str) -> Diagnostic {
    let start = &checked.rule(start).name;
    let message = format!(
        "the language is empty: the start rule `{}` matches nothing, since {cause}",
        start.text
    );
    Diagnostic::error(start.location, message)
}

/// Follows what each rule lacks, until a rule comes up again or has no alternatives.
fn explain(checked: &Checked, grammar: &Grammar, start: Id, productive: &[bool]) -> String {
    let name = |rule: &RuleId| format!("`{}`", checked.rule(*rule).name.text);
    let mut place = vec![None; productive.len()];
    let mut path: Vec<Id> = Vec::new();
    let mut current = start;
    while place[current.index()].is_none() {
        place[current.index()] = Some(path.len());
        path.push(current);
        let symbols = grammar.bodies(current).iter().flatten();
        let Some(next) =
            symbols.filter_map(|it| it.nonterminal()).find(|id| !productive[id.index()])
        else {
            let rule = name(&grammar.owner(current));
            return format!(
                "{rule} needs something that is undefined or that no input holds; supply it"
            );
        };
        current = next;
    }
    let cycle = &path[place[current.index()].unwrap_or(0)..];
    let mut rules: Vec<_> = cycle.iter().map(|&id| grammar.owner(id)).collect();
    rules.dedup();
    if rules.len() > 1 && rules.first() == rules.last() {
        rules.pop();
    }
    let mut names: Vec<_> = rules.iter().take(LONGEST_CYCLE).map(name).collect();
    if rules.len() > LONGEST_CYCLE {
        names.push("…".to_owned());
    }
    names.push(name(&rules[0]));
    format!("the cycle {} has no way out; add an alternative that ends it", names.join(" → "))
}

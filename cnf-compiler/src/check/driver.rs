use super::combine::Combined;
use super::report::report;
use super::resolve::{Resolved, Resolver};
use super::{Checked, Request, Rule, Term};
use crate::base::{Diagnostic, Graph, RuleId};
use crate::readers::core_rules;
use crate::source::Notation;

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
        resolved[id.index()].rule.is_token = true;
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
    let skipped = skip.iter().flat_map(|id| &rules[id.index()].alternatives);
    let skip = skipped.map(|alternative| without_repetition(&alternative.term).clone()).collect();
    let has_holes = resolver.has_holes;
    let (vocabulary, terminals) = resolver.terminals.finish();
    Some(Checked { vocabulary, terminals, rules, start, skip, has_holes })
}

/// Skipped text repeats anyway, and a repetition inside a repetition only slows the parse.
fn without_repetition(term: &Term) -> &Term {
    match term {
        Term::Repeat { item, min: 0 | 1, max: None } => without_repetition(item),
        _ => term,
    }
}

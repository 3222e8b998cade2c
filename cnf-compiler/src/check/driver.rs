//! Runs the checks in order.

use super::combine::Combined;
use super::report::report;
use super::resolve::{Resolved, Resolver};
use super::{
    Checked, Part, Request, Written, antlr, context, ignore_case, precedence, values, weights,
};
use crate::base::{Diagnostic, Graph, RuleId};
use crate::readers::core_rules;
use crate::source::Conventions;
use crate::source::{AntlrRule, Name, Notation};

/// Returns `None` if there are no rules at all.
pub(crate) fn check(
    request: &Request<'_>,
    faults: &mut Vec<Diagnostic>,
) -> Option<Checked<Written>> {
    let uses_abnf =
        request.parts.iter().any(|it| it.syntax.origin.notation() == Some(Notation::Abnf));
    let core = uses_abnf.then(core_rules);
    let implied = antlr::implied_rules(&request.parts);
    let of_layout = context::implied_rules(request, faults);
    let made = implied.iter().chain(&of_layout).map(Part::new);
    let parts: Vec<_> = request.parts.iter().copied().chain(made).collect();
    let folded;
    let mut combined = Combined::new(&parts, core.as_ref())?;
    if !request.ignore_case.is_empty() {
        folded = ignore_case::apply(request, &parts, &combined, faults);
        let parts = parts
            .iter()
            .zip(&folded)
            .map(|(part, syntax)| Part { syntax, ..*part })
            .collect::<Vec<_>>();
        combined = Combined::new(&parts, core.as_ref())?;
    }
    let mut resolver = Resolver::new(request, &combined, faults);
    let mut rules = Vec::new();
    let mut declared = Vec::new();
    let mut resolved = Vec::<Resolved>::new();
    for id in combined.ids() {
        let (rule, levels, findings) = resolver.rule(id);
        rules.push(rule);
        declared.push(levels);
        resolved.push(findings);
    }

    let stated =
        parts.iter().filter(|part| part.scope == 0).find_map(|part| part.syntax.start.as_ref());
    let mut require = |names: &[Name], role: &str| -> Vec<RuleId> {
        names.iter().filter_map(|name| combined.require(name, role, faults)).collect::<Vec<_>>()
    };
    let start = require(request.start.as_ref().or(stated).cloned().as_slice(), "start rule");
    let is_ordinary =
        |id: &RuleId| matches!(rules[id.index()].antlr, None | Some(AntlrRule::Parser));
    let start = start
        .first()
        .copied()
        .or(combined.ids().find(is_ordinary).map(|id| combined.supplied(id)))
        .unwrap_or(RuleId(0));
    let further_starts = require(&request.further_starts, "start rule");
    let skip = require(&request.skip, "rule to skip");
    let keep = require(&request.keep, "rule to keep");
    for id in require(&request.tokens, "token rule") {
        rules[id.index()].is_token = true;
    }
    let context = context::resolve(request, &combined, &mut rules, faults);
    let has_lexer = request.lexer || implied.is_some();
    if !has_lexer && (!context.contextual.is_empty() || context.indentation.is_some()) {
        let message =
            "`#[contextual]` and `#[indent]` steer a lexer; add `#[lexer]` to the grammar";
        faults.push(Diagnostic::error(request.location, message));
    }
    if !has_lexer && let Some(rule) = rules.iter().find(|it| it.scan.is_some()) {
        let message = "`#[scan]` makes a token of a lexer; add `#[lexer]` to the grammar";
        faults.push(Diagnostic::error(rule.name.location, message));
    }
    let reductions = values::reductions(&mut rules, &mut resolved);
    for (id, fault) in precedence::assign(&mut rules, &declared) {
        resolved[id.index()].faults.push(fault);
    }

    let mut uses = Graph::new(resolved.len());
    for (id, rule) in resolved.iter().enumerate() {
        for used in &rule.uses {
            uses.add(id as u32, used.0);
        }
    }
    // To ANTLR a token is a token, whether or not a parser rule uses it.
    let tokens = combined.ids().filter(|id| rules[id.index()].lexing().is_some());
    let reachable = uses.reachable(
        skip.iter()
            .copied()
            .chain([start])
            .chain(further_starts.iter().copied())
            .chain(tokens)
            .chain(context.layout_rules())
            .map(|id| id.0),
    );
    for (rule, reached) in rules.iter_mut().zip(reachable) {
        rule.is_reachable = reached;
    }
    report(request, &combined, &rules, &mut resolved, faults);

    let has_holes = resolver.has_holes;
    let (vocabulary, terminals, spellings) = resolver.terminals.finish();
    let checked = Checked {
        vocabulary,
        terminals,
        rules,
        start,
        further_starts,
        skip,
        keep,
        spellings,
        reductions,
        context,
        trailing: Vec::new(),
        has_lexer,
        is_lexed: false,
        conventions: implied.as_ref().map_or(Conventions::default(), |_| Conventions::ANTLR),
        has_holes,
        is_unambiguous: false,
    };
    weights::warn(&checked, faults);
    Some(checked)
}

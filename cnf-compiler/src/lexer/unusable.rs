//! Warns of tokens that the lexer can never produce.

use super::states::States;
use super::tokens::{Token, TokenNfa, Tokens};
use crate::base::{Diagnostic, Lint, RuleId, SourceId};
use crate::check::{Checked, Rule, Term, Written};

/// Tokens that the ordinary rules wait for in vain, and skipped rules that never apply.
pub(super) fn warn_of_unusable(
    checked: &Checked<Written>,
    tokens: &Tokens,
    automaton: &TokenNfa,
    table: &States,
    faults: &mut Vec<Diagnostic>,
) {
    let token_of = |number: &u32| automaton.matches[*number as usize].0;
    let mut wins = vec![false; tokens.all.len()];
    let mut taker = vec![None; tokens.all.len()];
    let inner =
        table.info.iter().enumerate().filter(|(state, _)| !table.starts.contains(&(*state as u16)));
    for accepts in inner.flat_map(|(_, info)| info.accepts_before.iter().chain([&info.accepts])) {
        for token in accepts.iter().map(token_of) {
            wins[token.index()] |=
                token == token_of(&accepts[0]) || tokens.all[token.index()].rule().is_none();
            taker[token.index()].get_or_insert(token_of(&accepts[0]));
        }
    }
    for (id, token) in tokens.each() {
        let Some(rule) = token.rule().filter(|&it| checked.rule(it).warns) else { continue };
        let taker = taker[id.index()].map(|it| &tokens.all[it.index()]);
        let had_predicate =
            |it: &Token| it.rule().is_some_and(|it| lost_predicate(checked.rule(it)));
        let cause = match taker {
            Some(other)
                if !wins[id.index()] && tokens.is_used[rule.index()] && had_predicate(other) =>
            {
                format!(
                    "the rule `{0}`, which is defined first, takes its text now that its predicate is \
                 dropped; add `#[contextual({0})]` to the grammar, or replace `{0}` in a block",
                    other.name(checked)
                )
            }
            _ if is_published(checked.rule(rule)) => continue,
            _ if checked.skip.contains(&rule) && is_awaited_in_vain(checked, tokens, rule) => {
                "it is skipped, so no rule can use it; take it out of `#[skip]`".to_owned()
            }
            _ if checked.rule(rule).alternatives.is_empty() && !tokens.is_used[rule.index()] => {
                continue;
            }
            _ if checked.rule(rule).alternatives.is_empty() => {
                "no lexer rule defines it; write one".to_owned()
            }
            _ if wins[id.index()] || automaton.entries[id.index()].1 => continue,
            Some(other @ Token::Rule(_)) => {
                format!(
                    "the rule `{}`, which is defined first, takes its text; define this one \
                     above it, or make one of the two `#[contextual]`",
                    other.name(checked)
                )
            }
            Some(other) => format!(
                "`{}` in an ordinary rule takes its text, since a literal or class wins a tie; \
                 use one of the two everywhere",
                other.name(checked)
            ),
            None if checked.has_holes => continue,
            None => "it matches nothing but perhaps the empty string; give it some text".to_owned(),
        };
        let message = format!("the token `{}` can never be produced: {cause}", token.name(checked));
        faults.push(Diagnostic::warning(Lint::UnusableToken, token.location(checked), message));
    }
}

/// A rule that a block has replaced has no predicate left to lose.
fn lost_predicate(rule: &Rule<Written>) -> bool {
    rule.lexing().is_some_and(|it| it.has_predicate)
        && rule.name.location.source != SourceId::INLINE
}

/// A token of an ANTLR lexer often only lends its name to others, or lies under one on purpose.
fn is_published(rule: &Rule<Written>) -> bool {
    rule.lexing().is_some() && !rule.alternatives.is_empty()
}

/// Whether an ordinary rule would consume a rule that is always skipped. A lookahead may see it.
fn is_awaited_in_vain(checked: &Checked<Written>, tokens: &Tokens, skipped: RuleId) -> bool {
    let context = &checked.context;
    if !tokens.is_used[skipped.index()]
        || context.is_contextual(skipped)
        || context.layout_rules().any(|it| it == skipped)
    {
        return false;
    }
    let mut is_consumed = vec![false; checked.rules.len()];
    let starts: Vec<_> = checked.starts().map(Term::Rule).collect();
    let mut pending: Vec<&Term<Written>> = starts.iter().collect();
    while let Some(term) = pending.pop() {
        match term {
            Term::Sugar(Written::Lookahead { .. }) => {}
            Term::Rule(rule) => {
                if !std::mem::replace(&mut is_consumed[rule.index()], true)
                    && tokens.is_ordinary[rule.index()]
                {
                    pending.extend(checked.rule(*rule).alternatives.iter().map(|it| &it.term));
                }
            }
            _ => pending.extend(term.parts()),
        }
    }
    is_consumed[skipped.index()]
}

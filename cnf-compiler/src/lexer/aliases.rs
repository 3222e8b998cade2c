//! In a rule that a block adds to an ANTLR grammar, a literal stands for the token rule that
//! matches just that literal.
//!
//! The file's own parser rules have been dealt with in `check::antlr`, by ANTLR's rule, which
//! compares spellings. A block has no such spellings, so this compares the sets that are matched.
//! It has to wait until now, since only the uses of a block's rule tell whether it runs on tokens
//! or on text.

use super::tokens::Tokens;
use crate::base::{RuleId, SourceId, TerminalId};
use crate::check::{Checked, Term, Written};
use crate::source::AntlrRule;

use rustc_hash::FxHashMap;

pub(super) fn replace_aliases(checked: &mut Checked<Written>) {
    let mut literals: Vec<(Vec<TerminalId>, RuleId)> = Vec::new();
    for id in checked.ids().filter(|&id| checked.rule(id).lexing().is_some_and(|it| it.is_literal))
    {
        if let [only] = &checked.rule(id).alternatives[..]
            && let Term::Literal(terminals) = &only.term
        {
            literals.push((terminals.clone(), id));
        }
    }
    let mut known: FxHashMap<_, _> =
        literals.iter().rev().map(|(terminals, id)| (terminals.clone(), Some(*id))).collect();
    let is_ordinary = Tokens::of(checked, true).is_ordinary;
    let sets = &checked.terminals;
    // A lexer that ignores case has wider sets than the parser's literal.
    let covers = |wide: &[TerminalId], narrow: &[TerminalId]| {
        wide.len() == narrow.len()
            && wide.iter().zip(narrow).all(|(&wide, &narrow)| {
                sets.get(narrow)
                    .ranges()
                    .iter()
                    .all(|&(first, last)| first == last && sets.get(wide).contains(first))
            })
    };
    let mut alias = |terminals: &Vec<TerminalId>| {
        *known.entry(terminals.clone()).or_insert_with(|| {
            literals.iter().find(|(own, _)| covers(own, terminals)).map(|&(_, id)| id)
        })
    };
    for (rule, is_ordinary) in checked.rules.iter_mut().zip(is_ordinary) {
        let runs_on_tokens = is_ordinary || matches!(rule.antlr, Some(AntlrRule::Parser));
        // A block's replacement of a rule keeps that rule's `antlr`.
        let is_written_in_antlr =
            rule.antlr.is_some() && rule.name.location.source != SourceId::INLINE;
        if runs_on_tokens && !is_written_in_antlr {
            for it in &mut rule.alternatives {
                replace(&mut it.term, &mut alias);
            }
        }
    }
}

fn replace(term: &mut Term<Written>, alias: &mut dyn FnMut(&Vec<TerminalId>) -> Option<RuleId>) {
    for part in term.parts_mut() {
        replace(part, alias);
    }
    if let Term::Literal(terminals) = term
        && let Some(rule) = alias(terminals)
    {
        *term = Term::Rule(rule);
    }
}

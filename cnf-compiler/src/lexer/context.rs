//! Works out the [`Steering`] of a lexer: the role of each kind of token in the layout of lines,
//! and the skipped rules that lookaheads watch for.

use super::modes::is_skipped;
use super::tokens::{Token, TokenId, Tokens};
use super::{Lexer, Steering};
use crate::base::{Diagnostic, Location, RuleId};
use crate::check::{Checked, Term, Written};
use cnf_tables::{Kind, LayoutRole};
use std::collections::BTreeSet;

/// The most lookaheads at different sets of skipped rules. Each doubles the symbols.
const MAX_WATCHED: usize = 6;

impl Steering {
    /// Returns `None` if no token depends on its context.
    pub(super) fn of(
        checked: &Checked<Written>,
        tokens: &Tokens,
        lexer: &Lexer,
    ) -> Result<Option<Self>, Diagnostic> {
        let watched = watched(checked, tokens, lexer.rules.len() + 1)?;
        if lexer.modes.candidates.is_empty()
            && watched.is_empty()
            && checked.context.indentation.is_none()
        {
            return Ok(None);
        }
        let gap_of = |rule: &Option<RuleId>| {
            let bits =
                (0..watched.len()).filter(|&bit| rule.is_some_and(|it| watched[bit].contains(&it)));
            bits.map(|bit| 1 << bit).sum()
        };
        let mut kinds: Vec<_> = lexer
            .rules
            .iter()
            .chain([&None])
            .map(|rule| (LayoutRole::None, gap_of(rule)))
            .collect();
        let mut layout = None;
        if let Some(indentation) = &checked.context.indentation {
            let kinds_of = |token: TokenId| &lexer.tokens[token.index()].kinds;
            let mut assign = |token, role| {
                for &kind in kinds_of(token) {
                    kinds[kind as usize].0 = role;
                }
            };
            let made = [indentation.line_end, indentation.indent, indentation.dedent]
                .map(|rule| tokens.ids[&Token::Rule(rule)]);
            assign(made[0], LayoutRole::LineEnd);
            for (bracket, role) in indentation
                .brackets
                .iter()
                .zip([LayoutRole::Opens, LayoutRole::Closes].into_iter().cycle())
            {
                for token in tokens.select(checked, bracket)? {
                    assign(token, role);
                }
            }
            layout = Some(made.map(|token| kinds_of(token)[0]));
        }
        let name = |&id: &RuleId| {
            let rule = checked.rule(id);
            rule.label.as_deref().unwrap_or(&rule.name.text)
        };
        let gap_names =
            watched.iter().map(|it| it.iter().map(name).collect::<Vec<_>>().join(" or ")).collect();
        Ok(Some(Self { watched, gap_names, kinds, layout }))
    }
}

fn watched(
    checked: &Checked<Written>,
    tokens: &Tokens,
    kind_count: usize,
) -> Result<Vec<BTreeSet<RuleId>>, Diagnostic> {
    let mut lookaheads: Vec<(&Term<Written>, Location)> = Vec::new();
    for id in checked.ids().filter(|id| tokens.is_ordinary[id.index()]) {
        checked.rule(id).walk(&mut |term| {
            if let Term::Sugar(Written::Lookahead { item, place, .. }) = term {
                lookaheads.push((item, place.0));
            }
        });
    }
    let mut watched = Vec::new();
    for (item, location) in lookaheads {
        let skipped = skipped_in(checked, tokens, item);
        if skipped.is_empty() || watched.contains(&skipped) {
            continue;
        }
        watched.push(skipped);
        if watched.len() > MAX_WATCHED || kind_count << watched.len() >= usize::from(Kind::SKIPPED)
        {
            let message = format!(
                "lookaheads may see at most {MAX_WATCHED} different sets of skipped rules, and \
                 fewer in a lexer of over 500 tokens; use one set in several places"
            );
            return Err(Diagnostic::error(location, message));
        }
    }
    Ok(watched)
}

/// The skipped rules that the item of a lookahead names, itself or through ordinary rules.
pub(super) fn skipped_in(
    checked: &Checked<Written>,
    tokens: &Tokens,
    item: &Term<Written>,
) -> BTreeSet<RuleId> {
    let mut named = BTreeSet::new();
    let mut pending = vec![item];
    while let Some(term) = pending.pop() {
        pending.extend(term.parts());
        if let Term::Rule(rule) = term
            && named.insert(*rule)
            && tokens.is_ordinary[rule.index()]
        {
            pending.extend(checked.rule(*rule).alternatives.iter().map(|it| &it.term));
        }
    }
    named.retain(|&rule| is_skipped(checked, rule));
    named
}

//! Splits a grammar over text into a lexer and a grammar over its tokens.
//!
//! In `Sum -> Number "+" Number; #[token] Number -> Digit+;` the tokens are `Number` and `"+"`.
//! Their rules go into the lexer. In the other rules each literal becomes the kinds that its token
//! can have, and `Number` stays a rule that matches one symbol, so that trees still have a node for
//! it.

use super::actions::Actions;
use super::aliases::replace_aliases;
use super::build::{Lexer, build};
use super::context::skipped_in;
use super::line_ends::starts_within_line;
use super::steering::Steering;
use super::tokens::{Token, Tokens, is_any};
use crate::base::{Diagnostic, RuleId, SymbolSet, TerminalId, Terminals, VocabularyBuf};
use crate::check::{Ahead, Alternative, Checked, Rule, Tag, Term, Written};
use crate::regular::{replace_differences, replace_lookaheads};
use cnf_tables::InputKind;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;
use std::sync::Arc;

pub(crate) struct Split {
    pub(crate) over_tokens: Checked<Written>,
    pub(crate) lexer: Lexer,
    /// A grammar over text for each alternative of a token whose actions need its parts.
    pub(crate) reparsed: Vec<Checked<Written>>,
}

/// Returns `None` after an error.
pub(crate) fn split(checked: &mut Checked<Written>, faults: &mut Vec<Diagnostic>) -> Option<Split> {
    if checked.conventions.literals_name_tokens {
        replace_aliases(checked);
    }
    let tokens = Tokens::of(checked, true);
    let mut over_tokens = checked.clone();
    let within_tokens =
        checked.uses().reachable(tokens.all.iter().filter_map(Token::rule).map(|rule| rule.0));
    for id in
        checked.ids().filter(|id| within_tokens[id.index()] && !tokens.is_ordinary[id.index()])
    {
        check_within_token(checked, id, faults);
    }
    replace_differences(checked, &within_tokens, true, faults);
    replace_lookaheads(checked, &within_tokens, faults);
    if faults.iter().any(Diagnostic::is_error) {
        return None;
    }
    let built = build(checked, &tokens, faults)
        .and_then(|lexer| Ok(Lexer { steering: Steering::of(checked, &tokens, &lexer)?, ..lexer }));
    let lexer = built.map_err(|fault| faults.push(fault)).ok()?;

    let mut rewriter = Rewriter {
        checked,
        tokens: &tokens,
        lexer: &lexer,
        has_actions: has_actions(checked),
        terminals: Terminals::default(),
        reparsed: Vec::new(),
    };
    for (rule, id) in over_tokens.rules.iter_mut().zip(checked.ids()) {
        rewriter.rule(id, rule);
    }
    let reparsed =
        rewriter.reparsed.iter().map(|&(rule, index)| only(checked, rule, index)).collect();
    if let Some((rule, _)) =
        rewriter.reparsed.iter().find(|&&(rule, _)| checked.rule(rule).scan.is_some())
    {
        let message = "the body of a `#[scan]` token is only its beginning, so its action cannot \
            bind parts of it; bind the whole body, as in `text:( … )`, which gives the whole token";
        faults.push(Diagnostic::error(checked.rule(*rule).name.location, message));
        return None;
    }
    over_tokens.trailing = rewriter.trailing();
    over_tokens.terminals = rewriter.terminals;
    over_tokens.vocabulary = Arc::new(VocabularyBuf::new(
        InputKind::Lexed,
        with_gaps(words(checked, &tokens, &lexer.actions), checked, lexer.steering.as_ref()),
        Vec::new(),
    ));
    over_tokens.skip = Vec::new();
    over_tokens.is_lexed = true;
    Some(Split { over_tokens, lexer, reparsed })
}

/// Refuses what cannot stand in a rule that is a token, or a part of one.
fn check_within_token(checked: &Checked<Written>, id: RuleId, faults: &mut Vec<Diagnostic>) {
    let rule = checked.rule(id);
    if let Some(index) = rule.recovery {
        let message = "a repair never lies within a token; put `#[recover]` in an ordinary rule";
        faults.push(Diagnostic::error(rule.locations[index as usize], message));
    }
    rule.walk(&mut |term| {
        if let Term::Rule(used) = term
            && checked.rule(*used).scan.is_some()
        {
            let message = format!(
                "`{}` is a part of a token, and uses `{}`, whose `#[scan]` function runs only for \
                 a whole token; write out what it is to match here",
                rule.name.text,
                checked.rule(*used).name.text
            );
            faults.push(Diagnostic::error(rule.name.location, message));
        }
    });
}

/// The grammar of one alternative of a token. The lexer has chosen it, so `value` may not choose
/// another.
fn only(checked: &Checked<Written>, id: RuleId, index: u32) -> Checked<Written> {
    let mut start = checked.rule(id).clone();
    if start.operators().next().is_some() {
        // Its operands stand for the rule that they are written in.
        return Checked {
            start: id,
            further_starts: Vec::new(),
            skip: Vec::new(),
            ..checked.clone()
        };
    }
    start.alternatives.retain(|it| it.index == index);
    let mut only = Checked {
        start: RuleId(checked.rules.len() as u32),
        further_starts: Vec::new(),
        skip: Vec::new(),
        ..checked.clone()
    };
    only.rules.push(start);
    only
}

/// For each rule, whether it has a type or leads to a rule with one.
fn has_actions(checked: &Checked<Written>) -> Vec<bool> {
    let typed = checked.ids().filter(|&id| checked.rule(id).value_type.is_some());
    checked.uses().reversed().reachable(typed.map(|id| id.0))
}

/// The word that each kind prints as in `CNF`: a literal's text, or else a name. Only the kinds of
/// one rule share a word.
fn words(checked: &Checked<Written>, tokens: &Tokens, actions: &Actions) -> Vec<String> {
    let mut words = vec![String::new(); actions.kinds.len()];
    let mut taken = FxHashSet::default();
    let mut order: Vec<_> = (0..words.len()).collect();
    order.sort_by_key(|&kind| (actions.kinds[kind].0.len(), &actions.kinds[kind].0));
    for group in order.chunk_by(|&a, &b| actions.kinds[a].0 == actions.kinds[b].0) {
        let tied = || actions.kinds[group[0]].0.iter().map(|it| &tokens.all[it.index()]);
        let spelling = tied().filter_map(|it| it.spelling(checked)).min_by_key(|it| it.any_case);
        let mut word = spelling.map_or_else(
            || tied().map(|it| it.name(checked)).collect::<Vec<_>>().join(" & "),
            |it| it.text,
        );
        while !taken.insert(word.clone()) {
            word = format!("<{word}>");
        }
        for &kind in group {
            words[kind].clone_from(&word);
        }
    }
    words
}

/// Adds the words of the trailing kind, and of each kind after each gap.
fn with_gaps(
    mut words: Vec<String>,
    checked: &Checked<Written>,
    steering: Option<&Steering>,
) -> Vec<String> {
    let Some(steering) = steering else { return words };
    words.push("<the end>".to_owned());
    for gap in 1..steering.gap_count() {
        let sets = steering.watched.iter().enumerate().filter(|(bit, _)| gap >> bit & 1 != 0);
        let names = |rules: &BTreeSet<RuleId>| {
            rules
                .iter()
                .map(|&it| checked.rule(it).name.text.as_str())
                .collect::<Vec<_>>()
                .join(" or ")
        };
        let skipped = sets.map(|(_, rules)| names(rules)).collect::<Vec<_>>().join(", ");
        for kind in 0..steering.kinds.len() {
            words.push(format!("{} after {skipped}", words[kind]));
        }
    }
    words
}

struct Rewriter<'c> {
    checked: &'c Checked<Written>,
    tokens: &'c Tokens,
    lexer: &'c Lexer,
    has_actions: Vec<bool>,
    terminals: Terminals,
    /// Tokens and their alternatives.
    reparsed: Vec<(RuleId, u32)>,
}

impl Rewriter<'_> {
    /// A term that matches a token of any of these kinds, whatever was skipped before it.
    fn one_of(&mut self, kinds: impl Iterator<Item = u32>) -> Term<Written> {
        let (count, gaps) =
            self.lexer.steering.as_ref().map_or((0, 1), |it| (it.kind_count(), it.gap_count()));
        let set =
            SymbolSet::of(kinds.flat_map(|kind| (0..gaps).map(move |gap| kind + gap * count)));
        if set.is_empty() { Term::NOTHING } else { Term::Literal(vec![self.terminals.intern(set)]) }
    }

    /// What [`Checked::trailing`] holds.
    fn trailing(&mut self) -> Vec<(RuleId, TerminalId)> {
        let Some(steering) = &self.lexer.steering else { return Vec::new() };
        let mut trailing = Vec::new();
        for start in starts_within_line(self.checked, self.tokens) {
            if let Term::Literal(line_end) = self.one_of(steering.line_ends()) {
                trailing.push((start, line_end[0]));
            }
        }
        if steering.gap_count() > 1 {
            let symbols = (1..steering.gap_count())
                .map(|gap| steering.trailing() + gap * steering.kind_count());
            let skipped = self.terminals.intern(SymbolSet::of(symbols));
            trailing.extend(self.checked.starts().map(|start| (start, skipped)));
        }
        trailing
    }

    /// The symbols before which a rule that the item of a lookahead names was skipped.
    fn after_skipped(&mut self, item: &Term<Written>) -> Option<Term<Written>> {
        let steering = self.lexer.steering.as_ref()?;
        let skipped = skipped_in(self.checked, self.tokens, item);
        let bit = steering.watched.iter().position(|it| *it == skipped)?;
        let count = steering.kind_count();
        let gaps = (0..steering.gap_count()).filter(|gap| gap >> bit & 1 != 0);
        let set = SymbolSet::new(gaps.map(|gap| (gap * count, gap * count + count - 1)).collect());
        Some(Term::Literal(vec![self.terminals.intern(set)]))
    }

    /// A token rule stays a rule, with one symbol for each alternative. A fragment is left empty.
    fn rule(&mut self, id: RuleId, rule: &mut Rule<Written>) {
        if self.tokens.is_ordinary[id.index()] {
            return rule.alternatives.iter_mut().for_each(|it| self.term(&mut it.term));
        }
        let token = if self.tokens.is_used[id.index()] {
            self.tokens.ids.get(&Token::Rule(id))
        } else {
            None
        };
        let kinds = token.map_or(&[][..], |token| &self.lexer.tokens[token.index()].kinds);
        let alternative = |&kind: &u32| {
            Alternative::new(
                self.lexer.actions.kinds[kind as usize].1,
                self.one_of([kind].into_iter()),
            )
        };
        let alternatives: Vec<_> = kinds.iter().map(alternative).collect();
        let written = std::mem::replace(&mut rule.alternatives, alternatives);
        if self.has_actions[id.index()] && token.is_some() {
            self.keep_values(id, rule, &written);
        }
        rule.alternatives.sort_by_key(|it| it.index);
        rule.is_token = true;
        rule.warns = false;
        rule.label = None;
    }

    /// A token is matched whole. If an action needs more than its text, or one of its fragments has
    /// actions, `value` parses that again.
    fn keep_values(
        &mut self,
        id: RuleId,
        rule: &mut Rule<Written>,
        written: &[Alternative<Written>],
    ) {
        let is_plain = |term: &Term<Written>| {
            let mut found = false;
            term.walk(&mut |inner| match inner {
                Term::Tagged(..) => found = true,
                Term::Rule(used) => found |= self.has_actions[used.index()],
                _ => {}
            });
            !found
        };
        let is_whole = |it: &Alternative<Written>| match &it.term {
            Term::Tagged(Tag::Capture, inner) => is_plain(inner),
            term => is_plain(term),
        };
        let needs_parts = !written.iter().all(is_whole);
        for alternative in &mut rule.alternatives {
            let own = written
                .iter()
                .find(|it| it.index == alternative.index)
                .map_or(Vec::new(), |it| it.term.tags());
            let tags = if needs_parts {
                self.reparsed.push((id, alternative.index));
                vec![Tag::Reparse(self.reparsed.len() as u32 - 1)]
            } else {
                own
            };
            alternative.term = tags.into_iter().fold(alternative.term.clone(), Term::tagged);
        }
        if needs_parts {
            rule.reductions.clear();
        }
    }

    fn term(&mut self, term: &mut Term<Written>) {
        let after_skipped = match term {
            Term::Sugar(Written::Lookahead { item, .. }) => self.after_skipped(item),
            _ => None,
        };
        for part in term.parts_mut() {
            self.term(part);
        }
        if let (Term::Sugar(Written::Lookahead { item, .. }), Some(symbols)) =
            (&mut *term, after_skipped)
        {
            **item = Term::Choice(vec![Term::clone(item), symbols]);
        }
        if let (Term::Ahead(test @ Ahead::End), Some(steering)) = (&mut *term, &self.lexer.steering)
            && steering.gap_count() > 1
            && let Term::Literal(all) = self.one_of(0..steering.trailing())
        {
            *test = Ahead::NotIn(all[0]);
        }
        let (Term::Literal(terminals), lexer) = (&*term, self.lexer) else { return };
        *term = if is_any(self.checked, terminals) {
            let passed = lexer.actions.all[1..]
                .iter()
                .map(|(action, _)| action)
                .filter(|it| !it.kind.is_skipped() && !it.is_partial);
            self.one_of(passed.map(|it| it.kind.symbol()))
        } else {
            let token = self.tokens.ids[&Token::Literal(terminals.clone())];
            self.one_of(lexer.tokens[token.index()].kinds.iter().copied())
        };
    }
}

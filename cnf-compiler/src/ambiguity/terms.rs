//! From checked rules to [`Rules`].
//!
//! A group or a repetition becomes right recursion that takes in the rest of its alternative:
//! `a b* c` is `a R`, with `R → b R | c`. So a parser decides nothing before a rule as written
//! ends, and the helpers add no conflict of their own.

use super::budget::{Budget, Spent};
use super::classes::Classes;
use super::rules::{Nonterminal, NonterminalId, Production, ProductionId, Role, Rules, Symbol};
use super::terminals;
use crate::base::{Clauses, RuleId, TerminalId};
use crate::check::{Ahead, Alternative, Checked, Overlaps, Tag, Term};
use crate::regular::without_ambiguity;
use crate::routines::Bounds;
use cnf_tables::Class;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

type Body = Vec<Symbol>;
type Bodies = Result<Vec<Body>, Spent>;

/// A copy of a rule.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Variant {
    rule: RuleId,
    /// Whether skipped text may follow each terminal.
    is_spaced: bool,
    bounds: Bounds,
}

/// Where a term stands.
#[derive(Clone, Copy)]
struct Site<'c> {
    variant: Variant,
    alternative: Option<&'c Alternative>,
}

pub(super) fn rules(
    checked: &Checked,
    overlaps: Option<Overlaps<'_>>,
    budget: &mut Budget,
) -> Result<Rules, Spent> {
    let mut own;
    let mut checked = checked;
    let mut skipped = None;
    if !checked.skip.is_empty() {
        own = checked.clone();
        let trivia = Term::Choice(own.skipped_terms()).repeated(0, None);
        skipped = Some(without_ambiguity(&mut own, &trivia).unwrap_or(trivia));
        checked = &own;
    }
    let mut builder = Builder {
        checked,
        budget,
        rules: terminals::classify(checked, overlaps),
        variants: FxHashMap::default(),
        pending: Vec::new(),
        bodies: FxHashMap::default(),
        tests: FxHashMap::default(),
        tokens: FxHashMap::default(),
        of_rule: BTreeMap::new(),
        trivia: None,
    };
    builder.sentences(skipped.as_ref())?;
    while let Some((id, variant)) = builder.pending.pop() {
        builder.variant(id, variant)?;
    }
    builder.stratify()?;
    let mut rules = builder.rules;
    remove_unproductive(&mut rules);
    Ok(rules)
}

type RuleCopy = (NonterminalId, Vec<AlternativeKey>);

/// An alternative's place in its rule, and the copies that its operands stand for.
type AlternativeKey = (usize, Vec<Bounds>);

struct Builder<'c, 'b> {
    checked: &'c Checked,
    budget: &'b mut Budget,
    rules: Rules,
    variants: FxHashMap<Variant, NonterminalId>,
    pending: Vec<(NonterminalId, Variant)>,
    bodies: FxHashMap<(RuleId, bool, AlternativeKey), Vec<Body>>,
    tests: FxHashMap<Ahead, NonterminalId>,
    /// The terminal of each token of a lexer.
    tokens: FxHashMap<RuleId, Symbol>,
    /// The copies of each rule that has levels, with their alternatives.
    of_rule: BTreeMap<(RuleId, bool), Vec<RuleCopy>>,
    trivia: Option<NonterminalId>,
}

impl<'c> Builder<'c, '_> {
    fn add(&mut self, role: Role, rule: RuleId) -> NonterminalId {
        self.rules.nonterminals.push(Nonterminal { role, rule, productions: Vec::new() });
        NonterminalId(self.rules.nonterminals.len() - 1)
    }

    fn produce(
        &mut self,
        head: NonterminalId,
        body: Body,
        alternative: Option<u32>,
        rank: usize,
    ) -> Result<(), Spent> {
        self.budget.spend(20 + 4 * body.len())?;
        self.rules.nonterminals[head.0]
            .productions
            .push(ProductionId(self.rules.productions.len()));
        self.rules.productions.push(Production { head, body, alternative, rank });
        Ok(())
    }

    fn define(
        &mut self,
        head: NonterminalId,
        bodies: Vec<Body>,
        site: Site<'_>,
    ) -> Result<(), Spent> {
        let alternative = Some(site.alternative.map_or(0, |it| it.index));
        bodies
            .into_iter()
            .enumerate()
            .try_for_each(|(rank, body)| self.produce(head, body, alternative, rank))
    }

    fn sentences(&mut self, skipped: Option<&Term>) -> Result<(), Spent> {
        let site = |rule, is_spaced| Site {
            variant: Variant { rule, is_spaced, bounds: Bounds::default() },
            alternative: None,
        };
        if let Some(skipped) = skipped {
            let site = site(self.checked.skip[0], false);
            let trivia = self.add(Role::Trivia, site.variant.rule);
            let bodies = self.term(skipped, site, &[])?;
            self.define(trivia, bodies, site)?;
            self.trivia = Some(trivia);
        }
        let end = Symbol::Terminal(self.rules.terminals.len());
        self.rules.terminals.push(Classes::of(self.rules.classes.len(), [Class::END.0 as usize]));
        for start in self.checked.starts() {
            let site = site(start, skipped.is_some());
            let sentence = self.add(Role::Sentence, start);
            let bodies = self.term(&self.checked.sentence(start), site, &[end])?;
            let body = self.join(bodies, site)?;
            self.define(sentence, vec![self.after_trivia(site, &body)], site)?;
            self.rules.sentences.push(sentence);
        }
        Ok(())
    }

    fn variant(&mut self, id: NonterminalId, variant: Variant) -> Result<(), Spent> {
        let rule = self.checked.rule(variant.rule);
        let mut keys = Vec::new();
        for (place, alternative) in rule
            .alternatives
            .iter()
            .enumerate()
            .filter(|(_, alternative)| variant.bounds.allow(alternative))
        {
            let mut operands = Vec::new();
            if rule.has_levels() {
                alternative.term.walk(&mut |term| {
                    if let Term::Tagged(Tag::Operand(role), _) = term {
                        operands.push(variant.bounds.of(*role, alternative.operator, rule));
                    }
                });
            }
            let key = (variant.rule, variant.is_spaced, (place, operands));
            if !self.bodies.contains_key(&key) {
                let bodies = self.term(
                    &alternative.term,
                    Site { variant, alternative: Some(alternative) },
                    &[],
                )?;
                self.bodies.insert(key.clone(), bodies);
            }
            keys.push(key.2);
        }
        self.of_rule.entry((variant.rule, variant.is_spaced)).or_default().push((id, keys));
        Ok(())
    }

    /// Writes the productions of all copies. One that has all the alternatives of another just
    /// leads to it, as in a grammar with a rule for each level. That keeps the automaton small.
    fn stratify(&mut self) -> Result<(), Spent> {
        for ((rule, is_spaced), mut copies) in std::mem::take(&mut self.of_rule) {
            copies.sort_by_key(|(_, keys)| keys.len());
            for (index, (id, keys)) in copies.iter().enumerate() {
                self.budget.spend(index * keys.len())?;
                let is_within = |inner: &[AlternativeKey]| {
                    inner.iter().all(|key| keys.binary_search(key).is_ok())
                };
                let inner = copies[..index].iter().rev().find(|(_, keys)| is_within(keys));
                if let Some((inner, _)) = inner {
                    self.produce(*id, vec![Symbol::Nonterminal(*inner)], None, 0)?;
                }
                for key in keys
                    .iter()
                    .filter(|key| inner.is_none_or(|(_, keys)| keys.binary_search(key).is_err()))
                {
                    let alternative = Some(self.checked.rule(rule).alternatives[key.0].index);
                    for (option, body) in
                        self.bodies[&(rule, is_spaced, key.clone())].clone().into_iter().enumerate()
                    {
                        self.produce(*id, body, alternative, key.0 << (usize::BITS / 2) | option)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// One body that stands for these.
    fn join(&mut self, mut bodies: Vec<Body>, site: Site<'_>) -> Result<Body, Spent> {
        if bodies.len() == 1 {
            return Ok(bodies.remove(0));
        }
        let rest = self.add(Role::Rest, site.variant.rule);
        self.define(rest, bodies, site)?;
        Ok(vec![Symbol::Nonterminal(rest)])
    }

    fn joined(&mut self, term: &Term, site: Site<'c>, rest: &[Symbol]) -> Result<Body, Spent> {
        let bodies = self.term(term, site, rest)?;
        self.join(bodies, site)
    }

    fn after_trivia(&self, site: Site<'_>, rest: &[Symbol]) -> Body {
        let trivia = if site.variant.is_spaced { self.trivia } else { None };
        trivia.map(Symbol::Nonterminal).into_iter().chain(rest.iter().copied()).collect()
    }

    /// The ways to match a term and then `rest`, the preferred first.
    fn term(&mut self, term: &Term, site: Site<'c>, rest: &[Symbol]) -> Bodies {
        self.budget.spend(10 + rest.len() / 4)?;
        match term {
            Term::Sequence(items) => {
                let mut bodies = vec![rest.to_vec()];
                for item in items.iter().rev().filter(|it| !it.is_blank()) {
                    let rest = self.join(bodies, site)?;
                    bodies = self.term(item, site, &rest)?;
                }
                Ok(bodies)
            }
            Term::Choice(options) => {
                let mut bodies = Vec::new();
                for option in options {
                    bodies.append(&mut self.term(option, site, rest)?);
                }
                Ok(bodies)
            }
            Term::Repeat { item, min, max } => self.repeat(item, (*min, *max), false, site, rest),
            Term::Lazy(inner, _) => match &**inner {
                Term::Repeat { item, min, max } => {
                    self.repeat(item, (*min, *max), true, site, rest)
                }
                _ => self.term(inner, site, rest),
            },
            Term::Separated { item, separator } => {
                let more = self.add(Role::Rest, site.variant.rule);
                let first = self.joined(item, site, &[Symbol::Nonterminal(more)])?;
                let mut bodies = self.term(separator, site, &first)?;
                bodies.push(rest.to_vec());
                self.define(more, bodies, site)?;
                Ok(vec![first])
            }
            Term::Table(states) => {
                let ids: Vec<_> =
                    states.iter().map(|_| self.add(Role::Rest, site.variant.rule)).collect();
                for (state, &id) in states.iter().zip(&ids) {
                    let mut bodies: Vec<_> = state
                        .moves
                        .iter()
                        .map(|&(terminal, to)| {
                            vec![terminal_of(terminal), Symbol::Nonterminal(ids[to])]
                        })
                        .collect();
                    if state.accepts {
                        bodies.push(self.after_trivia(site, rest));
                    }
                    self.define(id, bodies, site)?;
                }
                Ok(vec![vec![Symbol::Nonterminal(ids[0])]])
            }
            Term::Literal(terminals) => Ok(vec![
                terminals
                    .iter()
                    .copied()
                    .map(terminal_of)
                    .chain(self.after_trivia(site, rest))
                    .collect(),
            ]),
            Term::Ahead(test) => Ok(vec![[&[self.test(*test, site)?], rest].concat()]),
            Term::Rule(rule) => Ok(self.reference(*rule, Bounds::default(), site, rest)),
            Term::Tagged(Tag::Operand(role), _) => {
                let Variant { rule, bounds, .. } = site.variant;
                let bounds = bounds.of(
                    *role,
                    site.alternative.and_then(|it| it.operator),
                    self.checked.rule(rule),
                );
                Ok(self.reference(rule, bounds, site, rest))
            }
            Term::Tagged(Tag::Unspaced, inner) => {
                let tight = Site { variant: Variant { is_spaced: false, ..site.variant }, ..site };
                self.term(inner, tight, &self.after_trivia(site, rest))
            }
            Term::Tagged(_, inner) => self.term(inner, site, rest),
            Term::Sugar(never) => match *never {},
        }
    }

    fn repeat(
        &mut self,
        item: &Term,
        (min, max): (u32, Option<u32>),
        is_lazy: bool,
        site: Site<'c>,
        rest: &[Symbol],
    ) -> Bodies {
        let or_enough = |mut bodies: Vec<Body>| {
            bodies.insert(if is_lazy { 0 } else { bodies.len() }, rest.to_vec());
            bodies
        };
        let mut bodies = vec![rest.to_vec()];
        if let Some(max) = max {
            for _ in min..max {
                let later = self.join(bodies, site)?;
                bodies = or_enough(self.term(item, site, &later)?);
            }
        } else {
            let more = self.add(Role::Rest, site.variant.rule);
            let iteration = self.term(item, site, &[Symbol::Nonterminal(more)])?;
            self.define(more, or_enough(iteration.clone()), site)?;
            bodies = if min == 0 { vec![vec![Symbol::Nonterminal(more)]] } else { iteration };
        }
        for _ in 0..min.saturating_sub(max.is_none().into()) {
            let later = self.join(bodies, site)?;
            bodies = self.term(item, site, &later)?;
        }
        Ok(bodies)
    }

    fn reference(
        &mut self,
        rule: RuleId,
        bounds: Bounds,
        site: Site<'_>,
        rest: &[Symbol],
    ) -> Vec<Body> {
        let is_token = self.checked.rule(rule).is_token;
        if is_token && self.checked.is_lexed {
            return vec![[&[self.token(rule)], rest].concat()];
        }
        let variant = Variant { rule, is_spaced: site.variant.is_spaced && !is_token, bounds };
        let id = self.variants.get(&variant).copied().unwrap_or_else(|| {
            let id = self.add(Role::Rule, rule);
            self.variants.insert(variant, id);
            self.pending.push((id, variant));
            id
        });
        let own = [Symbol::Nonterminal(id)];
        if !is_token || !site.variant.is_spaced {
            return vec![[&own, rest].concat()];
        }
        // No trivia follows an empty token. These rules allow some, so they have more derivations
        // than the forest. A proof still holds, and `witness` refuses such a reading.
        vec![[&own[..], &self.after_trivia(site, rest)].concat()]
    }

    /// The kinds of one token differ, so it needs no nonterminal.
    fn token(&mut self, rule: RuleId) -> Symbol {
        *self.tokens.entry(rule).or_insert_with(|| {
            let mut classes = self.rules.no_classes();
            self.checked.rule(rule).walk(&mut |term| {
                if let Term::Literal(terminals) = term {
                    classes.add(&self.rules.terminals[terminals[0].0 as usize]);
                }
            });
            self.rules.terminals.push(classes);
            Symbol::Terminal(self.rules.terminals.len() - 1)
        })
    }

    fn test(&mut self, test: Ahead, site: Site<'_>) -> Result<Symbol, Spent> {
        if !self.tests.contains_key(&test) {
            let is_in =
                |set: TerminalId, class| self.rules.terminals[set.0 as usize].contains(class);
            let passes = |&class: &usize| match test {
                // A token can match a third pattern beside those of its class.
                Ahead::In(set) => is_in(set, class) || self.rules.doubtful.contains(class),
                Ahead::NotIn(set) => !is_in(set, class),
                Ahead::End => class == Class::END.0 as usize,
            };
            let count = self.rules.classes.len();
            let id = self
                .add(Role::Test(Classes::of(count, (0..count).filter(passes))), site.variant.rule);
            self.define(id, vec![Vec::new()], site)?;
            self.tests.insert(test, id);
        }
        Ok(Symbol::Nonterminal(self.tests[&test]))
    }
}

fn terminal_of(id: TerminalId) -> Symbol {
    Symbol::Terminal(id.0 as usize)
}

fn remove_unproductive(rules: &mut Rules) {
    let is_possible = |production: &Production| {
        production
            .body
            .iter()
            .all(|it| !matches!(it, Symbol::Terminal(set) if rules.terminals[*set].is_empty()))
    };
    let mut clauses = Clauses::new(rules.nonterminals.len());
    for production in rules.productions.iter().filter(|it| is_possible(it)) {
        clauses.add(production.head.0 as u32, production.nonterminals().map(|id| id.0 as u32));
    }
    let is_productive = clauses.solve();
    for nonterminal in &mut rules.nonterminals {
        nonterminal.productions.retain(|id| {
            let production = &rules.productions[id.0];
            is_possible(production) && production.nonterminals().all(|id| is_productive[id.0])
        });
    }
}

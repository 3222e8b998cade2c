//! Spells out groups and repetitions as plain rules of the same language.
//!
//! A repetition becomes left recursion that takes in whatever stands before it: `α x*` is
//! `P → α | P x`. The chart then extends one origin as it goes, and needs no column for the loop.

use super::Compound;
use crate::base::{Growth, RuleId, SourceId, TooLarge};
use crate::check::{Ahead, Alternative, Checked, Role, Rule, TableState, Tag, Term};
use crate::grammar::{Atom, Body, Grammar, Id, Size, join_terminals};
use std::collections::BTreeMap;
use std::sync::Arc;

/// A rule keeps this many single terminals apart, as a textbook would; more become one class.
const TERMINALS_KEPT_APART: usize = 10;

#[derive(Clone)]
pub(crate) struct Lowered {
    pub(crate) grammar: Grammar,
    /// The nonterminals of the sentences of the further starts.
    pub(crate) further_starts: Vec<Id>,
    /// A nonterminal for each test of the next symbol. It derives the empty string anywhere, until
    /// [`super::apply_lookaheads`].
    pub(crate) tests: Vec<(Id, Ahead)>,
    pub(crate) compounds: Vec<Compound>,
    /// Whether the rules hold only if patterns with different names match different tokens.
    pub(crate) trusts_patterns: bool,
    /// The nonterminals with which a labelled rule begins.
    pub(crate) labelled: Vec<(Id, RuleId)>,
}

impl Lowered {
    pub(crate) fn starts(&self) -> impl Iterator<Item = Id> {
        std::iter::once(self.grammar.start).chain(self.further_starts.iter().copied())
    }
}

/// Unreachable rules are kept only `for_display`.
pub(crate) fn lower(checked: &Checked, for_display: bool) -> Result<Lowered, TooLarge> {
    let names: Vec<_> =
        checked.rules.iter().map(|rule| Arc::from(rule.name.text.as_str())).collect();
    let mut lowering = Lowering {
        checked,
        grammar: Grammar::new(
            Arc::clone(&checked.vocabulary),
            checked.terminals.clone(),
            names.into(),
        ),
        ids: vec![[None; 2]; checked.rules.len()],
        pending: Vec::new(),
        owner: checked.start,
        trivia: None,
        labelled: Vec::new(),
        operand: None,
        tests: BTreeMap::new(),
        size: Size::new(Growth::Repetitions),
    };
    // In the order written, unless skipping gives rules two forms.
    for (rule, id) in checked.rules.iter().zip((0..).map(RuleId)) {
        let is_shown = for_display && rule.name.location.source != SourceId::CORE;
        let is_due = if rule.is_reachable { checked.skip.is_empty() } else { is_shown };
        if is_due {
            lowering.nonterminal(id, Spacing::Spaced)?;
        }
    }
    let further_starts = lowering.starts()?;
    let mut done = 0;
    while let Some(&(id, rule, spacing)) = lowering.pending.get(done) {
        lowering.owner = rule;
        lowering.rule(id, checked.rule(rule), spacing)?;
        done += 1;
    }
    Ok(Lowered {
        grammar: lowering.grammar,
        further_starts,
        tests: lowering.tests.into_iter().map(|(test, id)| (id, test)).collect(),
        compounds: Vec::new(),
        trusts_patterns: false,
        labelled: lowering.labelled,
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Spacing {
    /// Skipped text may follow each terminal.
    Spaced,
    /// Within a token or skipped text.
    Tight,
}

struct Lowering<'c> {
    checked: &'c Checked,
    grammar: Grammar,
    /// Each rule's nonterminal in each context.
    ids: Vec<[Option<Id>; 2]>,
    pending: Vec<(Id, RuleId, Spacing)>,
    owner: RuleId,
    /// Any amount of skipped text.
    trivia: Option<Atom>,
    /// What a right operand stands for in the alternative being lowered, if that has a level.
    operand: Option<Atom>,
    tests: BTreeMap<Ahead, Id>,
    labelled: Vec<(Id, RuleId)>,
    size: Size,
}

impl<'c> Lowering<'c> {
    /// Sets the grammar's start, and returns the further ones.
    fn starts(&mut self) -> Result<Vec<Id>, TooLarge> {
        let checked = self.checked;
        let mut starts = Vec::new();
        for start in checked.starts() {
            self.owner = start;
            if checked.skip.is_empty() && checked.trailing.iter().all(|&(rule, _)| rule != start) {
                starts.push(self.nonterminal(start, Spacing::Spaced)?);
                continue;
            }
            let id = self.grammar.add_helper(start)?;
            let prefix = Vec::from_iter(self.trivia()?);
            let body = self.body(&checked.sentence(start), Spacing::Spaced, prefix)?;
            self.define(id, vec![body])?;
            starts.push(id);
        }
        self.grammar.start = starts.remove(0);
        Ok(starts)
    }

    fn trivia(&mut self) -> Result<Option<Atom>, TooLarge> {
        if self.trivia.is_none() && !self.checked.skip.is_empty() {
            let trivia = self.grammar.add_named("Skip", self.owner)?;
            let mut bodies = self.bodies(self.checked.skipped_terms().iter(), Spacing::Tight, 1)?;
            for body in &mut bodies {
                body.insert(0, Atom::Nonterminal(trivia));
            }
            bodies.push(Vec::new());
            self.trivia = Some(self.define(trivia, bodies)?);
        }
        Ok(self.trivia)
    }

    fn nonterminal(&mut self, rule: RuleId, mut spacing: Spacing) -> Result<Id, TooLarge> {
        if self.checked.skip.is_empty() || self.checked.rule(rule).is_token {
            spacing = Spacing::Tight;
        }
        let forms = &mut self.ids[rule.index()];
        if let Some(id) = forms[spacing as usize] {
            return Ok(id);
        }
        let id = if *forms == [None; 2] {
            self.grammar.add_written(rule)
        } else {
            self.grammar.add_helper(rule)
        }?;
        forms[spacing as usize] = Some(id);
        self.pending.push((id, rule, spacing));
        Ok(id)
    }

    /// Operators make a rule ambiguous, and the chart cubic. Levels only choose among trees, so for
    /// recognition any unambiguous form of the same language will do. This one reads from left to
    /// right: `E → U | E infix U | E postfix`, where `U → prefix U | …` has the other alternatives.
    fn rule(&mut self, id: Id, rule: &Rule, spacing: Spacing) -> Result<(), TooLarge> {
        let mut bodies = Vec::new();
        let mut unary = id;
        if rule.operators().any(|it| it.has_left_operand)
            && rule.operators().any(|it| it.has_right_operand)
            && !rule.alternatives.iter().any(has_lookahead_beside_operand)
        {
            unary = self.grammar.add_helper(self.owner)?;
        }
        let mut continued = vec![vec![Atom::Nonterminal(unary)]];
        let is_wide = rule.alternatives.len() > TERMINALS_KEPT_APART;
        for alternative in &rule.alternatives {
            if is_wide && let Some(token) = self.token_as_terminal(&alternative.term) {
                bodies.push(vec![token]);
                continue;
            }
            let has_operand = alternative.operator.is_some() && unary != id;
            self.operand = has_operand.then_some(Atom::Nonterminal(unary));
            let body = self.body(&alternative.term, spacing, Vec::new())?;
            match alternative.operator {
                Some(operator) if operator.has_left_operand && unary != id => continued.push(body),
                _ => bodies.push(body),
            }
        }
        self.operand = None;
        join_terminals(&mut bodies, &mut self.grammar.terminals, TERMINALS_KEPT_APART);
        self.define(unary, bodies)?;
        if rule.label.is_some() {
            self.labelled.push((unary, self.owner));
        }
        if unary != id {
            self.define(id, continued)?;
        }
        Ok(())
    }

    /// The terminal of a term that is just one of a lexer's tokens. In a wide choice these are
    /// joined as literals are, or each rule that can be that choice would get a copy of them all.
    fn token_as_terminal(&mut self, term: &Term) -> Option<Atom> {
        let terminals = self.checked.terminals_of_token(term)?;
        Some(Atom::Terminal(self.grammar.terminals.union(&terminals)))
    }

    fn define(&mut self, id: Id, bodies: Vec<Body>) -> Result<Atom, TooLarge> {
        self.size.add(bodies.iter().map(|body| 1 + body.len()).sum(), self.owner)?;
        self.grammar.bodies[id.index()] = bodies;
        Ok(Atom::Nonterminal(id))
    }

    /// A symbol that stands for these alternatives: a new one, unless they are one already.
    fn group(&mut self, bodies: Vec<Body>) -> Result<Atom, TooLarge> {
        if let [body] = &bodies[..]
            && let [only] = body[..]
        {
            return Ok(only);
        }
        let id = self.grammar.add_helper(self.owner)?;
        self.define(id, bodies)
    }

    fn body(&mut self, term: &Term, spacing: Spacing, mut prefix: Body) -> Result<Body, TooLarge> {
        self.append(term, spacing, &mut prefix)?;
        Ok(prefix)
    }

    fn bodies<'t>(
        &mut self,
        terms: impl ExactSizeIterator<Item = &'t Term>,
        spacing: Spacing,
        few: usize,
    ) -> Result<Vec<Body>, TooLarge> {
        let is_wide = terms.len() > TERMINALS_KEPT_APART;
        let mut bodies = Vec::new();
        for term in terms {
            bodies.push(match self.token_as_terminal(term).filter(|_| is_wide) {
                Some(token) => vec![token],
                None => self.body(term, spacing, Vec::new())?,
            });
        }
        join_terminals(&mut bodies, &mut self.grammar.terminals, few);
        Ok(bodies)
    }

    fn single(&mut self, term: &Term, spacing: Spacing) -> Result<Atom, TooLarge> {
        let body = self.body(term, spacing, Vec::new())?;
        self.group(vec![body])
    }

    fn append(&mut self, term: &Term, spacing: Spacing, body: &mut Body) -> Result<(), TooLarge> {
        let trivia = if spacing == Spacing::Spaced { self.trivia } else { None };
        match term {
            Term::Sequence(items) => {
                items.iter().try_for_each(|item| self.append(item, spacing, body))?
            }
            Term::Choice(options) => {
                let bodies = self.bodies(options.iter(), spacing, 1)?;
                body.push(self.group(bodies)?);
            }
            Term::Repeat { item, min, max: None } => self.unbounded(item, *min, spacing, body)?,
            Term::Repeat { item, min, max: Some(max) } => {
                self.bounded(item, *min, *max, spacing, body)?
            }
            Term::Separated { item, separator } => {
                let item = self.single(item, spacing)?;
                let list = self.grammar.add_helper(self.owner)?;
                let mut more = self.body(separator, spacing, vec![Atom::Nonterminal(list)])?;
                more.push(item);
                body.push(item);
                *body = vec![self.define(list, vec![std::mem::take(body), more])?];
            }
            Term::Rule(rule) => {
                body.push(Atom::Nonterminal(self.nonterminal(*rule, spacing)?));
                if self.checked.rule(*rule).is_token {
                    body.extend(trivia);
                }
            }
            Term::Literal(terminals) => {
                body.extend(terminals.iter().copied().map(Atom::Terminal).chain(trivia))
            }
            Term::Tagged(Tag::Operand(Role::Right | Role::Between), _)
                if self.operand.is_some() =>
            {
                body.extend(self.operand)
            }
            Term::Tagged(Tag::Unspaced, inner) => {
                self.append(inner, Spacing::Tight, body)?;
                body.extend(trivia);
            }
            Term::Tagged(_, inner) | Term::Lazy(inner, _) => self.append(inner, spacing, body)?,
            Term::Table(states) => {
                self.table(states, body)?;
                body.extend(trivia);
            }
            Term::Ahead(test) => {
                if !self.tests.contains_key(test) {
                    let id = self.grammar.add_named("Ahead", self.owner)?;
                    self.define(id, vec![Vec::new()])?;
                    self.tests.insert(*test, id);
                }
                body.push(Atom::Nonterminal(self.tests[test]));
            }
            Term::Sugar(never) => match *never {},
        }
        Ok(())
    }

    /// A nonterminal for each state, which derives what stands before the table and leads there.
    fn table(&mut self, states: &[TableState], body: &mut Body) -> Result<(), TooLarge> {
        let ids: Vec<Id> = states
            .iter()
            .map(|_| self.grammar.add_helper(self.owner))
            .collect::<Result<Vec<_>, _>>()?;
        let mut bodies = vec![Vec::new(); states.len()];
        let mut accepting = Vec::new();
        bodies[0].push(std::mem::take(body));
        for (state, &id) in states.iter().zip(&ids) {
            for &(terminal, to) in &state.moves {
                bodies[to].push(vec![Atom::Nonterminal(id), Atom::Terminal(terminal)]);
            }
            if state.accepts {
                accepting.push(vec![Atom::Nonterminal(id)]);
            }
        }
        ids.into_iter()
            .zip(bodies)
            .try_for_each(|(id, bodies)| self.define(id, bodies).map(drop))?;
        body.push(self.group(accepting)?);
        Ok(())
    }

    fn copies(&mut self, item: Atom, count: u32, body: &mut Body) -> Result<(), TooLarge> {
        self.size.add(count as usize, self.owner)?;
        body.extend(std::iter::repeat_n(item, count as usize));
        Ok(())
    }

    fn unbounded(
        &mut self,
        item: &Term,
        min: u32,
        spacing: Spacing,
        body: &mut Body,
    ) -> Result<(), TooLarge> {
        let repeated = self.grammar.add_helper(self.owner)?;
        let mut more = vec![Atom::Nonterminal(repeated)];
        if min == 0 {
            self.append(item, spacing, &mut more)?;
        } else {
            let item = self.single(item, spacing)?;
            self.copies(item, min, body)?;
            more.push(item);
        }
        *body = vec![self.define(repeated, vec![std::mem::take(body), more])?];
        Ok(())
    }

    /// The optional copies form a chain, each link one longer, and the whole is any link.
    fn bounded(
        &mut self,
        item: &Term,
        min: u32,
        max: u32,
        spacing: Spacing,
        body: &mut Body,
    ) -> Result<(), TooLarge> {
        if (min, max) == (0, 1) {
            let present = self.body(item, spacing, Vec::new())?;
            body.push(self.group(vec![present, Vec::new()])?);
            return Ok(());
        }
        let item = self.single(item, spacing)?;
        self.copies(item, min, body)?;
        if min < max {
            let mut link = self.group(vec![std::mem::take(body)])?;
            let mut links = vec![vec![link]];
            for _ in min..max {
                link = self.group(vec![vec![link, item]])?;
                links.push(vec![link]);
            }
            body.push(self.group(links)?);
        }
        Ok(())
    }
}

/// Such a lookahead sees other symbols once the operators are grouped in another way.
fn has_lookahead_beside_operand(alternative: &Alternative) -> bool {
    if alternative.operator.is_none() {
        return false;
    }
    let mut items = alternative.term.items();
    items.retain(|item| !item.is_blank());
    [items.first(), items.last()].into_iter().flatten().any(Term::is_lookahead)
}

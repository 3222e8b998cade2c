//! Works out how each action gets its bindings.
//!
//! At run time each rule with a type has a stack of values, and one more stack holds spans and
//! marks. When an alternative has been matched, its **reduction** takes its bindings off those
//! stacks, runs its action and pushes the result. Here the terms get the tags that fill the stacks.
//!
//! A rule that passes on the value of another of the same type shares its stack, and needs no
//! reduction for that. So an operand climbs a rule for each level of operators at no cost.

use super::resolve::Resolved;
use super::{Recipe, Reduction, Rule, Tag, Term, Written};
use crate::base::{Diagnostic, Graph, RuleId};

pub(super) fn reductions(rules: &mut [Rule<Written>], resolved: &mut [Resolved]) -> Vec<Reduction> {
    let has_type: Vec<_> = rules.iter().map(|rule| rule.value_type.is_some()).collect();
    let spellings: Vec<_> = rules.iter().map(|rule| Some(rule.value_type?.spelling)).collect();
    let mut sharing = Graph::new(rules.len());
    let mut reductions: Vec<Reduction> = Vec::new();
    let mut is_dropped = vec![false; rules.len()];
    for (index, (rule, resolved)) in rules.iter_mut().zip(resolved).enumerate() {
        let is_faulty = !resolved.undefined.is_empty() || resolved.is_damaged;
        for (alternative, &(location, action)) in
            rule.alternatives.iter_mut().zip(&resolved.actions)
        {
            let mut bindings = 0;
            let mut values = 0;
            let mut pending = vec![&alternative.term];
            while let Some(term) = pending.pop() {
                match term {
                    Term::Sugar(Written::Lookahead { .. }) => continue,
                    Term::Tagged(Tag::Bound(_), _) => bindings += 1,
                    Term::Rule(used) => values += usize::from(has_type[used.index()]),
                    _ => {}
                }
                pending.extend(term.parts());
            }
            let passes_on = has_type[index] && action.is_none();
            let name = &rule.name.text;
            let fault = match action {
                Some((_, at)) if !has_type[index] => Some((
                    at,
                    format!(
                        "rule `{name}` has no type, so it can have no action; write `{name}: \
                         Type -> …`"
                    ),
                )),
                None if bindings > 0 && !has_type[index] => Some((
                    location,
                    format!(
                        "this binds a name, but rule `{name}` has no type and so no action; \
                         write `{name}: Type -> … => {{ … }}`"
                    ),
                )),
                None if passes_on
                    && (bindings > 1 || values > 1 || values + bindings == 0)
                    && !is_faulty =>
                {
                    let count =
                        if values + bindings == 0 { "no item" } else { "more than one item" };
                    Some((
                        location,
                        format!(
                            "this alternative of `{name}` needs an action, since it has {count} \
                             with a value to pass on; add `=> {{ … }}`"
                        ),
                    ))
                }
                _ => None,
            };
            resolved.faults.extend(fault.map(|(at, message)| Diagnostic::error(at, message)));

            let keeps_unbound = passes_on && bindings == 0;
            let mut tagger = Tagger {
                has_type: &has_type,
                is_dropped: &mut is_dropped,
                keeps_unbound,
                faults: &mut resolved.faults,
            };
            let recipe = tagger.tag(&mut alternative.term);
            let is_needed = match recipe {
                Recipe::Value(from, _)
                    if passes_on
                        && spellings[from] == spellings[index]
                        && rule.recovery.is_none() =>
                {
                    sharing.add(index as u32, from as u32);
                    sharing.add(from as u32, index as u32);
                    false
                }
                _ => has_type[index],
            };
            rule.reductions.push(is_needed.then_some(reductions.len() as u32));
            let reduction = Reduction {
                rule: index,
                location,
                recipe: Some(recipe),
                action: action.map(|(id, ..)| id),
                recovery: None,
            };
            if is_needed {
                reductions.push(reduction);
            }
        }
        let recovery = rule.recovery.and_then(|it| rule.reductions[it as usize]);
        for &number in rule.reductions.iter().flatten() {
            reductions[number as usize].recovery = recovery;
        }
    }
    for (rule, stack) in rules.iter_mut().zip(sharing.components().of) {
        rule.stack = stack;
    }
    for (index, rule) in rules.iter_mut().enumerate().filter(|(index, _)| is_dropped[*index]) {
        rule.drop = Some(reductions.len() as u32);
        reductions.push(Reduction {
            rule: index,
            location: rule.name.location,
            recipe: None,
            action: None,
            recovery: None,
        });
    }
    reductions
}

struct Tagger<'a> {
    has_type: &'a [bool],
    is_dropped: &'a mut [bool],
    /// Whether a value that no name is bound to is passed on, not dropped.
    keeps_unbound: bool,
    faults: &'a mut Vec<Diagnostic>,
}

fn mark(number: usize) -> Term<Written> {
    Term::EMPTY.tagged(Tag::Mark(number as u32))
}

fn follow_with(term: &mut Term<Written>, next: Term<Written>) {
    *term = Term::Sequence(vec![std::mem::replace(term, Term::EMPTY), next]);
}

impl Tagger<'_> {
    fn typed(&self, term: &Term<Written>) -> Option<RuleId> {
        match *term {
            Term::Rule(rule) if self.has_type[rule.index()] => Some(rule),
            _ => None,
        }
    }

    fn tag(&mut self, term: &mut Term<Written>) -> Recipe {
        if let Some(rule) = self.typed(term) {
            if self.keeps_unbound {
                return Recipe::Value(rule.index(), None);
            }
            self.is_dropped[rule.index()] = true;
            *term = Term::Rule(rule).tagged(Tag::Drop(rule));
            return Recipe::NOTHING;
        }
        match term {
            Term::Tagged(Tag::Bound(binding), inner) => {
                let binding = *binding;
                let mut inner = std::mem::replace(&mut **inner, Term::EMPTY);
                if let Some(rule) = self.typed(&inner) {
                    *term = inner;
                    return Recipe::Value(rule.index(), Some(binding));
                }
                let within = self.tag(&mut inner);
                *term = inner.tagged(Tag::Capture);
                all(vec![within, Recipe::Covered(binding)])
            }
            Term::Sequence(items) => {
                all(items.iter_mut().map(|item| self.tag(item)).collect::<Vec<_>>())
            }
            Term::Choice(options) => {
                let branches: Vec<_> = options.iter_mut().map(|option| self.tag(option)).collect();
                if branches.iter().all(|it| *it == Recipe::NOTHING) {
                    return Recipe::NOTHING;
                }
                for (index, option) in options.iter_mut().enumerate() {
                    follow_with(option, mark(index));
                }
                Recipe::Branches(branches)
            }
            Term::Repeat { .. }
            | Term::Separated { .. }
            | Term::Lazy(..)
            | Term::Tagged(Tag::List, _) => self.repetition(term),
            Term::Sugar(Written::Lookahead { place, .. }) => {
                let location = place.0;
                if term.contains(|inner| matches!(inner, Term::Tagged(Tag::Bound(_), _))) {
                    let message = "a lookahead matches nothing, so it has no value to bind";
                    self.faults.push(Diagnostic::error(location, message));
                }
                *term = term.untagged();
                Recipe::NOTHING
            }
            Term::Sugar(Written::Difference { place, .. }) => {
                let location = place.0;
                let mut is_bound = false;
                term.walk(&mut |inner| is_bound |= matches!(inner, Term::Tagged(Tag::Bound(_), _)));
                let message = "`A - B` is matched whole, so its parts have no values; bind all \
                    of it, as in `x:(A - B)`";
                let wants_value = is_bound || self.keeps_unbound && self.holds_value(term);
                if wants_value {
                    self.faults.push(Diagnostic::error(location, message));
                }
                *term = term.untagged();
                Recipe::NOTHING
            }
            Term::Tagged(..)
            | Term::Rule(_)
            | Term::Literal(_)
            | Term::Table(_)
            | Term::Ahead(_) => Recipe::NOTHING,
        }
    }

    fn holds_value(&self, term: &Term<Written>) -> bool {
        self.typed(term).is_some() || term.parts().into_iter().any(|part| self.holds_value(part))
    }

    fn repetition(&mut self, term: &mut Term<Written>) -> Recipe {
        let mut is_list = false;
        if let Term::Tagged(_, list) = term {
            *term = std::mem::replace(&mut **list, Term::EMPTY);
            is_list = true;
        }
        let is_wrapped = is_list || matches!(term, Term::Lazy(..));
        let repetition = if is_wrapped { term.parts_mut().remove(0) } else { &mut *term };
        let is_optional = matches!(repetition, Term::Repeat { min: 0, max: Some(1), .. });
        let mut iterations = Vec::new();
        for (index, part) in repetition.parts_mut().into_iter().enumerate() {
            iterations.push(self.tag(part));
            if iterations[index] != Recipe::NOTHING {
                follow_with(part, mark(index + 1));
            }
        }
        iterations.pop_if(|separator| *separator == Recipe::NOTHING);
        if iterations.iter().all(|it| *it == Recipe::NOTHING) {
            return Recipe::NOTHING;
        }
        *term = Term::Sequence(vec![mark(0), std::mem::replace(term, Term::EMPTY)]);
        if is_optional {
            Recipe::Optional(Box::new(iterations.remove(0)))
        } else {
            Recipe::Repeated(iterations)
        }
    }
}

fn all(mut parts: Vec<Recipe>) -> Recipe {
    parts.retain(|part| *part != Recipe::NOTHING);
    if parts.len() == 1 { parts.remove(0) } else { Recipe::All(parts) }
}

//! Rewrites the alternatives of a rule into **forms**: flat sequences in which operators and
//! operands can be told by their places. The forms have the same derivations as the rule.

use super::Declared;
use crate::base::RuleId;
use crate::check::{Role, Rule, Tag, Term, Written};

/// How many rules may lie between a rule and one of its operators.
const MAX_DEPTH: usize = 8;

#[derive(Clone)]
pub(super) struct Form {
    /// The alternative of the rule with the levels.
    pub(super) index: u32,
    /// The rule and alternative in which the items are written.
    pub(super) home: (RuleId, u32),
    pub(super) via: Vec<Tag>,
    pub(super) items: Vec<Term<Written>>,
}

impl Form {
    /// The places of the items that match something.
    pub(super) fn places(&self) -> Vec<usize> {
        (0..self.items.len())
            .filter(|&place| !self.items[place].is_blank() && !self.items[place].is_lookahead())
            .collect()
    }

    /// The places of the left and the right operand.
    pub(super) fn operands(&self, rule: RuleId) -> [Option<usize>; 2] {
        let places = self.places();
        let is_operand =
            |&place: &usize| places.len() > 1 && *self.items[place].bare() == Term::Rule(rule);
        [places.first(), places.last()].map(|place| place.copied().filter(is_operand))
    }

    pub(super) fn tag(&mut self, place: usize, role: Role) {
        let operand = self.items[place].bare_mut();
        *operand = operand.clone().tagged(Tag::Operand(role));
    }

    pub(super) fn with(&self, place: usize, items: Vec<Term<Written>>) -> Self {
        let mut form = self.clone();
        form.items.splice(place..=place, items);
        form
    }
}

pub(super) struct Former<'c> {
    pub(super) id: RuleId,
    pub(super) rules: &'c [Rule<Written>],
    pub(super) declared: &'c [Declared],
    /// The other rules that have been looked into.
    pub(super) visited: Vec<RuleId>,
}

impl Former<'_> {
    fn own(&self) -> &Declared {
        &self.declared[self.id.index()]
    }

    /// An alternative that is just another rule gives way to that rule's forms, if any is open.
    pub(super) fn forms(&mut self, of: RuleId, depth: usize) -> Vec<Form> {
        let mut forms = Vec::new();
        for alternative in &self.rules[of.index()].alternatives {
            let index = alternative.index;
            let form =
                Form { index, home: (of, index), via: Vec::new(), items: alternative.term.items() };
            let unwrapped = Form {
                items: form.items.iter().map(|it| self.unwrapped(it)).collect(),
                ..form.clone()
            };
            let form = if self.peel(unwrapped.clone()).operands(self.id) == [None; 2] {
                form
            } else {
                unwrapped
            };
            let inner = match &form.items[..] {
                [only] if depth < MAX_DEPTH => {
                    self.enter(only).map(|rule| (rule, self.forms(rule, depth + 1)))
                }
                _ => None,
            };
            match inner
                .filter(|(_, inner)| inner.iter().any(|it| it.operands(self.id) != [None; 2]))
            {
                Some((rule, inner)) => forms.extend(inner.into_iter().map(|mut it| {
                    it.via.push(Tag::Alternative(rule, it.index));
                    it.via.extend(form.items[0].tags());
                    Form { index, ..it }
                })),
                None => forms.extend(self.split_optional_tail(self.peel(form))),
            }
        }
        forms
    }

    /// A term in which each rule that only wraps the operand is written out, as `Spanned<E>` is.
    fn unwrapped(&self, term: &Term<Written>) -> Term<Written> {
        if let Term::Rule(rule) = *term {
            return self.wrapping(rule, MAX_DEPTH).unwrap_or_else(|| term.clone());
        }
        let mut copy = term.clone();
        if !matches!(term, Term::Sugar(_)) {
            for part in copy.parts_mut() {
                *part = self.unwrapped(part);
            }
        }
        copy
    }

    /// The operand within the tags of a rule, if that rule matches nothing else.
    fn wrapping(&self, rule: RuleId, depth: usize) -> Option<Term<Written>> {
        if rule == self.id {
            return Some(Term::Rule(rule));
        }
        let wrapper = &self.rules[rule.index()];
        let mut alternatives =
            wrapper.alternatives.iter().filter(|it| Some(it.index) != wrapper.recovery);
        let only = alternatives.next().filter(|_| alternatives.next().is_none())?;
        let [item] = &only.term.items()[..] else { return None };
        let &Term::Rule(inner) = item.bare() else { return None };
        if depth == 0 || !self.is_transparent(rule) {
            return None;
        }
        let tags = item.tags().into_iter().chain([Tag::Alternative(rule, only.index)]);
        Some(tags.fold(self.wrapping(inner, depth - 1)?, Term::tagged))
    }

    fn enter(&mut self, term: &Term<Written>) -> Option<RuleId> {
        let &Term::Rule(rule) = term.bare() else { return None };
        let is_new = self.is_transparent(rule) && !self.visited.contains(&rule);
        if is_new {
            self.visited.push(rule);
        }
        is_new.then_some(rule)
    }

    fn is_transparent(&self, rule: RuleId) -> bool {
        !self.rules[rule.index()].is_token && self.declared[rule.index()].levels.is_empty()
    }

    /// `E (op E)+` becomes `E (op E)* op E`, and `(E op)+ E` likewise, so that an operand stands at
    /// each end.
    fn peel(&self, mut form: Form) -> Form {
        let places = form.places();
        let operand = Term::Rule(self.id);
        for (place, at_start) in [(places.last(), false), (places.first(), true)] {
            let Some(&place) = place else { continue };
            let Term::Repeat { item, min: min @ 1.., max } = &form.items[place] else { continue };
            let mut iteration = Form { items: item.items(), ..form.clone() };
            let edge = iteration.operands(self.id)[usize::from(!at_start)];
            if let Some(edge) = edge
                && !self.own().within(item, &operand).is_empty()
            {
                let mut items = iteration.items.clone();
                iteration.tag(edge, Role::Between);
                let rest =
                    Term::Sequence(iteration.items).repeated(min - 1, max.map(|max| max - 1));
                items.insert(if at_start { items.len() } else { 0 }, rest);
                form = form.with(place, items);
            }
        }
        form
    }

    /// `… E ("else" E)?` becomes a form with the tail and one without, if `"else"` has a level.
    fn split_optional_tail(&self, form: Form) -> Vec<Form> {
        let [.., before, last] = form.places()[..] else { return vec![form] };
        let options = match &form.items[last] {
            Term::Repeat { item, min: 0, max: Some(1) } => vec![Term::clone(item), Term::EMPTY],
            Term::Choice(options) if options.iter().any(Term::is_blank) => options.clone(),
            _ => Vec::new(),
        };
        let begins_with_level =
            |it: &Term<Written>| it.items().first().is_some_and(|it| !self.own().of(it).is_empty());
        let follows_operand =
            *form.items[before].bare() == Term::Rule(self.id) && form.places().len() > 2;
        if follows_operand && options.iter().any(begins_with_level) {
            options.iter().map(|option| form.with(last, option.items())).collect::<Vec<_>>()
        } else {
            vec![form]
        }
    }

    /// The single things that an item can be: the options of a group, and with a `depth` to spare
    /// the alternatives of a rule. Each keeps the item's tags.
    pub(super) fn options(&self, item: &Term<Written>, depth: usize) -> Vec<Term<Written>> {
        self.options_within(item, depth, if depth > 0 { MAX_DEPTH } else { 0 })
    }

    /// A template that only wraps its argument takes one of the `wrappers`, and none of the depth.
    fn options_within(
        &self,
        item: &Term<Written>,
        depth: usize,
        wrappers: usize,
    ) -> Vec<Term<Written>> {
        let is_wrapper = |rule: RuleId| {
            wrappers > 0
                && self.rules[rule.index()].is_instance
                && self.rules[rule.index()].alternatives.len() == 1
        };
        let options = match *item.bare() {
            Term::Sequence(ref items) if items.len() == 1 => {
                self.options_within(&items[0], depth, wrappers)
            }
            Term::Choice(ref options) => options
                .iter()
                .flat_map(|it| self.options_within(it, depth, wrappers))
                .collect::<Vec<_>>(),
            Term::Rule(rule)
                if (depth > 0 || is_wrapper(rule))
                    && self.is_transparent(rule)
                    && self.own().of(item).is_empty() =>
            {
                let alternatives = self.rules[rule.index()].alternatives.iter();
                let (depth, wrappers) =
                    if is_wrapper(rule) { (depth, wrappers - 1) } else { (depth - 1, wrappers) };
                let tagged =
                    alternatives.map(|it| it.term.clone().tagged(Tag::Alternative(rule, it.index)));
                let options: Vec<_> =
                    tagged.flat_map(|it| self.options_within(&it, depth, wrappers)).collect();
                if options.iter().all(|it| self.own().of(it).is_empty()) {
                    return vec![item.clone()];
                }
                options
            }
            _ => return vec![item.clone()],
        };
        let retagged = |option: Term<Written>| item.tags().into_iter().fold(option, Term::tagged);
        options.into_iter().map(retagged).collect()
    }
}

/// A form and its level.
pub(super) struct Leveled {
    pub(super) form: Form,
    pub(super) level: Option<u32>,
    pub(super) is_repeated: bool,
    pub(super) short_form: u32,
}

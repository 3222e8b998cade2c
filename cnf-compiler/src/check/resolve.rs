//! Turns the definitions of one rule into terms.

use super::antlr::Aliases;
use super::combine::{Combined, Sourced};
use super::precedence::{Declared, Level, LevelName};
use super::terminals::TerminalMaker;
use super::{Ahead, Alternative, Place, Request, Rule, Tag, Term, Written, precedence, prose};
use crate::base::{Diagnostic, Lint, Location, MAX_REPETITION, RuleId};
use crate::source::{ActionId, AntlrRule, Expr, ExprKind, Name, Notation};
use rustc_hash::FxHashSet;

/// What is wrong with a rule. Whether that is reported depends on the whole grammar.
pub(super) struct Resolved {
    /// For each alternative: where it is, and its action.
    pub(super) actions: Vec<(Location, Option<(ActionId, Location)>)>,
    /// Whether a fault has left some of its text unread.
    pub(super) is_damaged: bool,
    pub(super) uses: Vec<RuleId>,
    pub(super) faults: Vec<Diagnostic>,
    pub(super) undefined: Vec<Name>,
    /// Whether its faults are reported even if it is unreachable: so for the user's own rules,
    /// not for a file or for ABNF pasted from a specification.
    pub(super) matters: bool,
}

/// The alternatives of all the definitions of a rule. The three lists have an item for each.
#[derive(Default)]
struct Joined {
    terms: Vec<Term<Written>>,
    weights: Vec<Option<f64>>,
    actions: Vec<(Location, Option<(ActionId, Location)>)>,
    /// The alternative that has `#[recover]`.
    recovery: Option<u32>,
    declared: Declared,
}

pub(super) struct Resolver<'c> {
    request: &'c Request<'c>,
    combined: &'c Combined<'c>,
    aliases: Aliases<'c>,
    pub(super) terminals: TerminalMaker,
    pub(super) has_holes: bool,
    /// The strings and names in all `#[prec]`.
    prec_names: FxHashSet<&'c str>,
    uses: Vec<RuleId>,
    faults: Vec<Diagnostic>,
    undefined: Vec<Name>,
}

impl<'c> Resolver<'c> {
    pub(super) fn new(
        request: &'c Request<'c>,
        combined: &'c Combined<'c>,
        faults: &mut Vec<Diagnostic>,
    ) -> Self {
        let definitions = combined.ids().flat_map(|id| combined.definitions(id));
        let annotations = definitions.flat_map(|it| &it.definition.annotations);
        Self {
            prec_names: annotations.filter_map(|it| it.prec.as_ref()?.spelling()).collect(),
            request,
            combined,
            aliases: Aliases::of(combined),
            terminals: TerminalMaker::new(request, combined, faults),
            has_holes: false,
            uses: Vec::new(),
            faults: Vec::new(),
            undefined: Vec::new(),
        }
    }

    pub(super) fn rule(&mut self, id: RuleId) -> (Rule<Written>, Declared, Resolved) {
        let definitions = self.combined.definitions(id);
        let annotations = || definitions.iter().flat_map(|it| &it.definition.annotations);
        let Joined { terms, weights, actions, recovery, declared } = self.join_definitions(id);
        let mut rule = Rule {
            name: Name {
                text: self.combined.name(id).to_owned(),
                location: definitions[0].definition.name.location,
            },
            alternatives: terms
                .into_iter()
                .zip(0..)
                .map(|(term, index)| Alternative::new(index, term))
                .collect(),
            is_token: self.combined.is_token(id),
            weights,
            antlr: self.combined.antlr(id).cloned(),
            scan: definitions.iter().find_map(|it| it.definition.scan),
            label: definitions.iter().find_map(|it| it.definition.label.clone()),
            value_type: definitions.iter().find_map(|it| it.definition.value_type),
            locations: actions.iter().map(|&(location, _)| location).collect(),
            uses_span: annotations().any(|it| it.uses_span),
            is_instance: definitions.iter().any(|it| it.definition.is_instance),
            recovery,
            allows_ambiguity: definitions.iter().any(|it| it.definition.allow_ambiguity),
            stack: 0,
            reductions: Vec::new(),
            drop: None,
            is_reachable: false,
            warns: definitions.iter().all(|it| self.warns(it)),
        };
        let levels: Vec<_> = annotations().map(|it| it.level).collect();
        precedence::assign_levels(id, &mut rule, &levels);
        let resolved = Resolved {
            actions,
            is_damaged: definitions
                .iter()
                .flat_map(|it| &it.definition.alternatives)
                .any(|it| matches!(it.kind, ExprKind::Invalid)),
            uses: std::mem::take(&mut self.uses),
            faults: std::mem::take(&mut self.faults),
            undefined: std::mem::take(&mut self.undefined),
            matters: definitions.iter().any(|it| !it.origin().is_file() && !it.is_abnf()),
        };
        (rule, declared, resolved)
    }

    fn join_definitions(&mut self, id: RuleId) -> Joined {
        let definitions = self.combined.definitions(id);
        let name = self.combined.name(id);
        let mut joined = Joined::default();
        let mut seen = FxHashSet::default();
        let mut restated = FxHashSet::default();
        for sourced in definitions {
            let exprs = &sourced.definition.alternatives;
            let annotations = &sourced.definition.annotations;
            if sourced.definition.antlr.is_some() && !joined.terms.is_empty() {
                let message = format!("rule `{name}` is defined twice; join the two with `|`");
                self.fault(sourced.definition.name.location, message);
            }
            self.has_holes |= exprs.is_empty();
            let errors = self.error_count();
            let new: Vec<_> = exprs.iter().map(|expr| self.term(expr, sourced)).collect();
            if defines_once(sourced) && !sourced.definition.extends && definitions.len() > 1 {
                // Specifications repeat a rule where it comes up again.
                let is_first = restated.is_empty();
                if !restated.insert(new.clone()) {
                    continue;
                }
                if !is_first && sourced.is_abnf() {
                    self.warn_redefined(sourced);
                }
            }
            if errors == self.error_count() {
                self.warn_repeated(&new, exprs, sourced, &mut seen);
            }
            for (index, _) in annotations.iter().enumerate().filter(|(_, own)| own.is_recovery) {
                if joined.recovery.replace((joined.terms.len() + index) as u32).is_some() {
                    let message = format!("rule `{name}` has a `#[recover]` already; keep one");
                    self.fault(exprs[index].location, message);
                }
            }
            joined.terms.extend(new);
            joined.weights.extend(annotations.iter().map(|it| it.weight));
            joined.weights.resize(joined.terms.len(), None);
            self.declare(sourced, &mut joined.declared);
            self.refuse_code(sourced);
            for (index, expr) in exprs.iter().enumerate() {
                joined
                    .actions
                    .push((expr.location, annotations.get(index).and_then(|it| it.action)));
            }
        }
        debug_assert!(joined.actions.len() == joined.terms.len());
        joined
    }

    fn refuse_code(&mut self, sourced: &Sourced<'_>) {
        let rule = &sourced.definition.name.text;
        let annotations = &sourced.definition.annotations;
        if let Some(location) = annotations.iter().find_map(|it| it.foreign_code)
            && !self.request.allow_actions
        {
            let message = format!(
                "rule `{rule}` holds code in another language, which cannot run here; write \
                 `{rule} -> …;` in a block after the file, or add `#[allow(actions)]`, which \
                 drops actions and takes predicates as true"
            );
            self.fault(location, message);
        }
    }

    /// Adds what a definition says about precedence.
    fn declare(&mut self, sourced: &Sourced<'_>, declared: &mut Declared) {
        let definition = sourced.definition;
        for level in &definition.levels {
            let names: Vec<_> =
                level.operators.iter().map(|expr| self.level_name(expr, sourced)).collect();
            declared.levels.push(Level { associativity: level.associativity, names });
        }
        for (index, expr) in definition.alternatives.iter().enumerate() {
            let prec = definition.annotations.get(index).and_then(|it| it.prec.as_ref());
            declared
                .alternatives
                .push((expr.location, prec.map(|it| self.level_name(it, sourced))));
            declared.first_terminals.push(expr.first_terminal().unwrap_or(expr.location));
        }
    }

    /// A string or a name that `#[prec]` uses need be no terminal and no rule.
    fn level_name(&mut self, expr: &Expr, within: &Sourced<'_>) -> LevelName {
        let text = expr.spelling().map(String::from);
        let before = (self.faults.len(), self.undefined.len(), self.uses.len());
        let mut term = Some(self.term(expr, within).as_operator());
        if text.as_deref().is_some_and(|text| self.prec_names.contains(text)) {
            if self.error_count() > before.0 + before.1 {
                term = None;
            }
            self.faults.truncate(before.0);
            self.undefined.truncate(before.1);
            self.uses.truncate(before.2);
        }
        let text = text.filter(|text| self.prec_names.contains(text.as_str()));
        LevelName { term, text, location: expr.location }
    }

    fn error_count(&self) -> usize {
        self.faults.len() + self.undefined.len()
    }

    fn warns(&self, sourced: &Sourced<'_>) -> bool {
        !(self.request.allow_unused || sourced.definition.allow_unused || sourced.part.inherited)
    }

    fn warn_redefined(&mut self, sourced: &Sourced<'_>) {
        let Name { text, location } = &sourced.definition.name;
        let message = format!(
            "rule `{text}` is defined a second time, and the definitions add up; write `=/` if \
             that is meant; if not, replace the rule in the block, or name the second file after \
             `using`"
        );
        let warning = Diagnostic::warning(Lint::Repeated, *location, message);
        if self.warns(sourced) {
            self.faults.push(warning);
        }
    }

    fn warn_repeated(
        &mut self,
        terms: &[Term<Written>],
        exprs: &[Expr],
        sourced: &Sourced<'_>,
        seen: &mut FxHashSet<Term<Written>>,
    ) {
        if !self.warns(sourced) || sourced.origin().is_file() {
            return;
        }
        for (term, expr) in terms.iter().zip(exprs) {
            if !seen.insert(term.clone())
                && *term != Term::NOTHING
                && !matches!(expr.kind, ExprKind::Invalid)
            {
                let message = format!(
                    "this alternative of `{}` repeats an earlier one; remove it",
                    sourced.definition.name.text
                );
                self.faults.push(Diagnostic::warning(Lint::Repeated, expr.location, message));
            }
        }
    }

    fn fault(&mut self, location: Location, message: String) -> Term<Written> {
        self.faults.push(Diagnostic::error(location, message));
        Term::EMPTY
    }

    fn term(&mut self, expr: &Expr, within: &Sourced<'_>) -> Term<Written> {
        if let Some(token) = self.aliases.find(expr, within) {
            self.uses.push(token);
            return Term::Rule(token);
        }
        match &expr.kind {
            ExprKind::Sequence(items) => {
                Term::Sequence(items.iter().map(|it| self.term(it, within)).collect::<Vec<_>>())
            }
            ExprKind::Choice(options) => {
                let errors = self.error_count();
                let terms: Vec<_> = options.iter().map(|it| self.term(it, within)).collect();
                if errors == self.error_count() {
                    self.warn_repeated(&terms, options, within, &mut FxHashSet::default());
                }
                Term::Choice(terms)
            }
            ExprKind::Repeat { item, min, max } => {
                self.repeat(item, *min, *max, expr.location, within)
            }
            ExprKind::Separated { item, separator } => Term::Separated {
                item: Box::new(self.term(item, within)),
                separator: Box::new(self.term(separator, within)),
            },
            ExprKind::Name(name) => self.name(name, expr.location, within),
            ExprKind::Prose(prose) => self.prose(prose, expr.location, within),
            ExprKind::Difference(whole, part) => Term::Sugar(Written::Difference {
                whole: self.term(whole, within).into(),
                part: self.term(part, within).into(),
                place: Place(expr.location),
            }),
            ExprKind::Bound(binding, item) => self.term(item, within).tagged(Tag::Bound(*binding)),
            ExprKind::List(list) => self.term(list, within).tagged(Tag::List),
            ExprKind::Lazy(repetition) => self.lazy(repetition, expr.location, within),
            ExprKind::EndOfInput => Term::Ahead(Ahead::End),
            ExprKind::Lookahead { item, negated } => Term::Sugar(Written::Lookahead {
                item: Box::new(self.term(item, within)),
                negated: *negated,
                place: Place(expr.location),
            }),
            ExprKind::Invalid => Term::EMPTY,
            _ => self
                .terminals
                .term(expr)
                .unwrap_or_else(|fault| self.fault(fault.location, fault.message)),
        }
    }

    fn repeat(
        &mut self,
        item: &Expr,
        min: u32,
        max: Option<u32>,
        location: Location,
        within: &Sourced<'_>,
    ) -> Term<Written> {
        if max == Some(0) && min == 0 && matches!(item.kind, ExprKind::Prose(_)) {
            return Term::EMPTY;
        }
        let item = Box::new(self.term(item, within));
        let rule = &within.definition.name.text;
        match max {
            Some(max) if max < min => self.fault(
                location,
                format!(
                    "this repetition is at least {min} but at most {max} times; put the \
                 smaller count first"
                ),
            ),
            _ if max.unwrap_or(min) > MAX_REPETITION => self.fault(
                location,
                format!(
                    "this count in rule `{rule}` is over the limit of {MAX_REPETITION}; \
                     repeat without a bound, and check the length in code"
                ),
            ),
            Some(0) => Term::EMPTY,
            _ => Term::Repeat { item, min, max },
        }
    }

    fn name(&mut self, name: &str, location: Location, within: &Sourced<'_>) -> Term<Written> {
        let Some(id) = self.combined.find(name, within) else {
            if self.request.allow_undefined {
                self.has_holes = true;
                return Term::NOTHING;
            }
            self.undefined.push(Name { text: name.to_owned(), location });
            return Term::EMPTY;
        };
        // A grammar's own `DIGIT` must not change what the core `HEXDIG` means.
        if within.is_core()
            && !self.combined.definitions(id).iter().all(Sourced::is_core)
            && let Some(core) = self.combined.core
            && let Some(original) = core.definitions.iter().find(|it| it.name.text == name)
        {
            return Term::Choice(
                original.alternatives.iter().map(|it| self.term(it, within)).collect::<Vec<_>>(),
            );
        }
        if matches!(
            (&within.definition.antlr, self.combined.antlr(id)),
            (Some(AntlrRule::Parser), Some(AntlrRule::Fragment))
        ) {
            // As in ANTLR, where the lexer never makes such a token.
            self.has_holes = true;
            return Term::NOTHING;
        }
        self.uses.push(id);
        Term::Rule(id)
    }

    /// Prose that names a rule of another source, as in `<host, see RFC 3986>`, is that rule.
    fn prose(&mut self, prose: &str, location: Location, within: &Sourced<'_>) -> Term<Written> {
        let combined = self.combined;
        let is_elsewhere = |id: &RuleId, name: &str| {
            let is_foreign = |it: &Sourced<'_>| {
                it.part_index != within.part_index
                    && (!it.is_core() || prose::cites_core(prose, name))
            };
            combined.definitions(*id).iter().all(is_foreign)
        };
        let named = prose::named_rule(prose).and_then(|name| {
            let supplier = combined.supplier(name, within.part.scope, within.is_abnf());
            supplier.or_else(|| combined.find(name, within).filter(|id| is_elsewhere(id, name)))
        });
        if let Some(id) = named {
            self.uses.push(id);
            return Term::Rule(id);
        }
        if self.request.allow_undefined {
            self.has_holes = true;
            return Term::NOTHING;
        }
        let rule = &within.definition.name.text;
        self.fault(
            location,
            format!(
                "rule `{rule}` is given in prose, which no parser can follow; name a file that \
                 defines it after `using`, write `<{rule}> -> …;` in a block after the file, or \
                 let the prose match nothing with `#[allow(undefined)]`"
            ),
        )
    }

    fn lazy(
        &mut self,
        repetition: &Expr,
        location: Location,
        within: &Sourced<'_>,
    ) -> Term<Written> {
        match self.term(repetition, within) {
            term @ Term::Repeat { .. } => Term::Lazy(Box::new(term), Place(location)),
            term => term,
        }
    }
}

/// Whether the notation expects a rule to be stated once, with all its alternatives.
fn defines_once(sourced: &Sourced<'_>) -> bool {
    matches!(sourced.origin().notation(), Some(Notation::Abnf | Notation::Ebnf | Notation::Iso))
}

//! From the first stage of a grammar to the second.

use super::{Alternative, Checked, Rule, Term, Written};

impl Checked<Written> {
    /// The differences and the lookaheads of every rule that can be reached must have been
    /// replaced. The other rules are kept only to be shown, and there they are left out.
    pub(crate) fn desugared(self) -> Checked {
        Checked {
            vocabulary: self.vocabulary,
            terminals: self.terminals,
            rules: self.rules.into_iter().map(rule).collect(),
            start: self.start,
            further_starts: self.further_starts,
            skip: self.skip,
            keep: self.keep,
            spellings: self.spellings,
            reductions: self.reductions,
            context: self.context,
            trailing: self.trailing,
            has_lexer: self.has_lexer,
            is_lexed: self.is_lexed,
            conventions: self.conventions,
            has_holes: self.has_holes,
            is_unambiguous: self.is_unambiguous,
        }
    }
}

fn rule(written: Rule<Written>) -> Rule {
    Rule {
        name: written.name,
        alternatives: written.alternatives.into_iter().map(alternative).collect(),
        is_token: written.is_token,
        antlr: written.antlr,
        scan: written.scan,
        label: written.label,
        value_type: written.value_type,
        stack: written.stack,
        locations: written.locations,
        uses_span: written.uses_span,
        allows_ambiguity: written.allows_ambiguity,
        is_instance: written.is_instance,
        recovery: written.recovery,
        reductions: written.reductions,
        weights: written.weights,
        drop: written.drop,
        is_reachable: written.is_reachable,
        warns: written.warns,
    }
}

fn alternative(written: Alternative<Written>) -> Alternative {
    let Alternative { index, via, operator, short_form, .. } = written;
    Alternative { index, term: term(written.term), via, operator, short_form }
}

fn term(written: Term<Written>) -> Term {
    let boxed = |inner: Box<Term<Written>>| Box::new(term(*inner));
    match written {
        Term::Sequence(items) => Term::Sequence(items.into_iter().map(term).collect()),
        Term::Choice(options) => Term::Choice(options.into_iter().map(term).collect()),
        Term::Repeat { item, min, max } => Term::Repeat { item: boxed(item), min, max },
        Term::Separated { item, separator } => {
            Term::Separated { item: boxed(item), separator: boxed(separator) }
        }
        Term::Lazy(repetition, place) => Term::Lazy(boxed(repetition), place),
        Term::Table(states) => Term::Table(states),
        Term::Rule(id) => Term::Rule(id),
        Term::Literal(terminals) => Term::Literal(terminals),
        Term::Ahead(test) => Term::Ahead(test),
        Term::Tagged(tag, inner) => Term::Tagged(tag, boxed(inner)),
        Term::Sugar(Written::Difference { whole, .. }) => term(*whole),
        Term::Sugar(Written::Lookahead { .. }) => Term::EMPTY,
    }
}

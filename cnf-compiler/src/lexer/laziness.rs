//! `*?`, `+?` and `??` are lazy in a lexer's token. Anywhere else, the `?` makes the repetition
//! optional.

use crate::base::{Diagnostic, Lint};
use crate::check::{Checked, Term, Written};

/// Takes the laziness out of every rule. In ANTLR's parser rules it stays, and chooses the tree.
pub(crate) fn settle_laziness(checked: &mut Checked<Written>, faults: &mut Vec<Diagnostic>) {
    fn settle(term: &mut Term<Written>, warn: &mut dyn FnMut(Diagnostic)) {
        for part in term.parts_mut() {
            settle(part, warn);
        }
        if let Term::Lazy(repetition, place) = term {
            let message = "a repetition is lazy only inside a token of a grammar with \
                `#[lexer]`; here this `?` just makes it optional; add `#[lexer]`, remove the \
                `?`";
            warn(Diagnostic::warning(Lint::NoLexer, place.0, message));
            *term = repetition.clone().repeated(0, Some(1));
        }
    }
    if checked.conventions.has_lazy_rules {
        return;
    }
    for rule in &mut checked.rules {
        let warns = rule.warns && rule.is_reachable;
        for alternative in &mut rule.alternatives {
            settle(&mut alternative.term, &mut |warning| faults.extend(warns.then_some(warning)));
        }
    }
}

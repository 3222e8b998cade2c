//! `!X` and `&X`: finds the set of symbols that `X` stands for.

use super::Recursion;
use crate::base::Diagnostic;
use crate::check::{Ahead, Checked, Tag, Term, Written};

const NOT_ONE_SYMBOL: &str = "a lookahead sees one symbol, and this can be longer or empty; \
    write a character, a class or a choice of such. With `#[lexer]` on the grammar, a symbol of \
    an ordinary rule is a whole token";

/// Replaces each lookahead in the rules that are `wanted` by a test. They hold no differences.
pub(crate) fn replace_lookaheads(
    checked: &mut Checked<Written>,
    wanted: &[bool],
    faults: &mut Vec<Diagnostic>,
) {
    let is_written = |term: &Term<Written>| matches!(term, Term::Sugar(Written::Lookahead { .. }));
    let owners: Vec<_> = checked
        .ids()
        .filter(|&id| wanted[id.index()] && checked.rule(id).contains(is_written))
        .collect();
    if owners.is_empty() {
        return;
    }
    let recursion = Recursion::of(checked);
    for id in owners {
        let mut alternatives = checked.rule(id).alternatives.clone();
        for alternative in &mut alternatives {
            replace(checked, &recursion, &mut alternative.term, faults);
        }
        checked.rules[id.index()].alternatives = alternatives;
    }
}

fn replace(
    checked: &mut Checked<Written>,
    recursion: &Recursion,
    term: &mut Term<Written>,
    faults: &mut Vec<Diagnostic>,
) {
    if let Term::Sugar(Written::Lookahead { item, negated, place }) = term {
        *term = match recursion.set_of(checked, item) {
            None => {
                faults.push(Diagnostic::error(place.0, NOT_ONE_SYMBOL));
                Term::EMPTY
            }
            Some(set) if set.is_empty() => {
                if *negated {
                    Term::EMPTY
                } else {
                    Term::NOTHING
                }
            }
            Some(set) => {
                let is_everything = set.complement(checked.vocabulary.last_symbol()).is_empty();
                Term::Ahead(match negated {
                    true if is_everything => Ahead::End,
                    true => Ahead::NotIn(checked.terminals.intern(set)),
                    false => Ahead::In(checked.terminals.intern(set)),
                })
            }
        };
        return;
    }
    for part in term.parts_mut() {
        replace(checked, recursion, part, faults);
    }
    if let Term::Sequence(items) = term
        && !checked.skip.is_empty()
        && !checked.has_lexer
    {
        *items = join_to_terminals(checked, std::mem::take(items));
    }
}

/// Without a lexer, skipped text follows each terminal. A lookahead that stands right after a
/// terminal goes before that text, so that `"if" !Letter` sees the very next character.
fn join_to_terminals(checked: &Checked<Written>, items: Vec<Term<Written>>) -> Vec<Term<Written>> {
    let is_terminal = |term: &Term<Written>| match term.bare() {
        Term::Literal(_) | Term::Table(_) => true,
        Term::Rule(id) => {
            let rule = checked.rule(*id);
            rule.is_token && rule.alternatives.iter().all(|it| it.term.is_never_empty())
        }
        _ => matches!(term, Term::Tagged(Tag::Unspaced, _)),
    };
    let mut joined: Vec<Term<Written>> = Vec::new();
    for item in items {
        match joined.pop_if(|last| item.is_lookahead() && is_terminal(last)) {
            Some(terminal) => {
                joined.push(Term::Sequence(vec![terminal, item]).tagged(Tag::Unspaced))
            }
            None => joined.push(item),
        }
    }
    joined
}

//! A class in an ordinary rule is a token of one character, which a negated one is seldom meant as.

use super::tokens::{Token, Tokens};
use crate::base::{Diagnostic, Lint, SymbolSet};
use crate::check::{Checked, Written};

/// The sets no longer say how they were written. One that lacks only some of ASCII was negated.
fn is_negated(set: &SymbolSet, last: u32) -> bool {
    const DELETE: u32 = 0x7F;
    let lacks_only_ascii =
        set.complement(last).ranges().last().is_some_and(|&(_, end)| end < DELETE);
    lacks_only_ascii && set.ranges().iter().any(|&(first, _)| first < DELETE)
}

pub(super) fn warn_of_wide_classes(
    checked: &Checked<Written>,
    tokens: &Tokens,
    faults: &mut Vec<Diagnostic>,
) {
    let has_rules = tokens.all.iter().any(|it| it.rule().is_some());
    if !has_rules || checked.conventions.trusts_lexer {
        return;
    }
    let last = checked.vocabulary.last_symbol();
    for token in &tokens.all {
        if let Token::Literal(terminals) = token
            && let [class] = terminals[..]
            && is_negated(checked.terminals.get(class), last)
        {
            let message = format!(
                "with a lexer, `{}` is a token of one character: it takes one-letter names and single \
                 spaces, and no longer token; for any token but some, write `(_ - \";\")`, and for \
                 free text give the repetition a rule with `#[contextual]`",
                token.name(checked)
            );
            faults.push(Diagnostic::warning(Lint::ClassOfTokens, token.location(checked), message));
        }
    }
}

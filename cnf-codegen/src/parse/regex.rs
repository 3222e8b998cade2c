//! Spots a regular expression in a string, where it is only a literal.

use cnf_compiler::internal::{Diagnostic, Lint, Location};
use syn::LitStr;

const QUANTIFIERS: [char; 4] = ['+', '*', '?', '{'];

/// Other tools take regular expressions in raw strings, so those are suspected sooner.
pub(super) fn regex_as_literal(literal: &LitStr, location: Location) -> Option<Diagnostic> {
    let text = literal.value();
    let is_raw = || literal.token().to_string().starts_with('r');
    let is_regex =
        (has_class(&text) || has_shorthand(&text)) && (text.ends_with(['+', '*']) || is_raw());
    let message = "this is a literal, not a regular expression: it matches just these characters; \
        write classes and repetitions outside the quotes, as in `['a'..='z' | '_']+`";
    is_regex.then(|| Diagnostic::warning(Lint::RegexAsLiteral, location, message))
}

/// Brackets that hold a range, are negated or are repeated, as in `[a-z]`, `[^"]` and `[ \t]+`.
fn has_class(text: &str) -> bool {
    let mut classes = text.split('[').skip(1).filter_map(|it| it.split_once(']'));
    classes.any(|(inside, after)| {
        let is_range = |it: &[u8]| it[0].is_ascii_alphanumeric() && it[1] == b'-' && it[0] < it[2];
        inside.len() > 1
            && (inside.as_bytes().windows(3).any(is_range)
                || inside.starts_with('^')
                || after.starts_with(QUANTIFIERS))
    })
}

/// `\d`, `\s` or `\w`, unless that is the start of a longer word, as in TeX's `\section`.
fn has_shorthand(text: &str) -> bool {
    let mut escapes = text.split('\\').skip(1).filter_map(|it| it.strip_prefix(['d', 's', 'w']));
    escapes.any(|after| !after.starts_with(char::is_alphabetic))
}

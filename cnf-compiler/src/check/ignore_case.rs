//! `#[ignore_case]`: gives literals of ordinary rules the suffix `i`, before anything else reads
//! them.

use super::combine::Combined;
use super::{IgnoreCase, Part, Request, TokenName};
use crate::base::{Diagnostic, Lint, Location, RuleId};
use crate::source::{Expr, ExprKind, Syntax, Unit};
use rustc_hash::FxHashSet;

/// A copy of each part, with the literals changed.
pub(super) fn apply(
    request: &Request<'_>,
    parts: &[Part<'_>],
    combined: &Combined<'_>,
    faults: &mut Vec<Diagnostic>,
) -> Vec<Syntax> {
    // A rule is ordinary unless it is a token, is skipped, or is used only by such rules.
    let contextual = request.contextual.iter().filter_map(|it| match it {
        TokenName::Rule(name) => Some(name),
        TokenName::Literal(_) => None,
    });
    let named = request
        .skip
        .iter()
        .chain(&request.tokens)
        .chain(contextual)
        .filter_map(|name| combined.find_as_user(&name.text));
    let whole: FxHashSet<RuleId> =
        named.chain(combined.ids().filter(|&id| combined.is_token(id))).collect();
    let start = request.start.iter().chain(parts.iter().flat_map(|it| &it.syntax.start)).next();
    let mut starts =
        vec![start.and_then(|it| combined.find_as_user(&it.text)).unwrap_or(RuleId(0))];
    starts.extend(request.further_starts.iter().filter_map(|it| combined.find_as_user(&it.text)));
    let in_use = reached(combined, starts, &whole);
    let in_tokens =
        reached(combined, whole.iter().copied().collect::<Vec<_>>(), &FxHashSet::default());
    let ordinary = combined.ids().filter(|id| in_use.contains(id) || !in_tokens.contains(id));
    let ordinary: FxHashSet<_> = ordinary
        .flat_map(|id| combined.definitions(id))
        .map(|it| std::ptr::from_ref(it.definition))
        .collect();

    let mut seen = FxHashSet::default();
    let mut folds = |text: &str| {
        seen.insert(text.to_ascii_lowercase());
        request.ignore_case.iter().any(|setting| match setting {
            IgnoreCase::Only(names) => names.iter().any(|it| it.text.eq_ignore_ascii_case(text)),
            IgnoreCase::Except(names) => names.iter().all(|it| it.text != text),
        })
    };
    let mut copies: Vec<_> = parts.iter().map(|it| it.syntax.clone()).collect();
    for (copy, part) in copies.iter_mut().zip(parts) {
        for (copy, _) in copy
            .definitions
            .iter_mut()
            .zip(&part.syntax.definitions)
            .filter(|&(_, definition)| ordinary.contains(&std::ptr::from_ref(definition)))
        {
            let operators = copy.levels.iter_mut().flat_map(|it| &mut it.operators);
            let precs = copy.annotations.iter_mut().flat_map(|it| &mut it.prec);
            for it in copy.alternatives.iter_mut().chain(operators).chain(precs) {
                fold(it, &mut folds, faults);
            }
        }
    }
    let listed = request
        .ignore_case
        .iter()
        .flat_map(|(IgnoreCase::Only(names) | IgnoreCase::Except(names))| names);
    for name in listed.filter(|it| !seen.contains(&it.text.to_ascii_lowercase())) {
        let message = format!(
            "no ordinary rule has the literal {:?}; `#[ignore_case]` does not reach into tokens",
            name.text
        );
        faults.push(Diagnostic::error(name.location, message));
    }
    copies
}

/// The rules that `pending` lead to, without entering any that is `closed`.
fn reached(
    combined: &Combined<'_>,
    mut pending: Vec<RuleId>,
    closed: &FxHashSet<RuleId>,
) -> FxHashSet<RuleId> {
    let mut reached = FxHashSet::default();
    while let Some(id) = pending.pop() {
        if closed.contains(&id) || !reached.insert(id) {
            continue;
        }
        for sourced in combined.definitions(id) {
            for alternative in &sourced.definition.alternatives {
                alternative.walk(&mut |expr| {
                    if let ExprKind::Name(name) = &expr.kind {
                        pending.extend(combined.find(name, sourced));
                    }
                });
            }
        }
    }
    reached
}

fn fold(expr: &mut Expr, folds: &mut dyn FnMut(&str) -> bool, faults: &mut Vec<Diagnostic>) {
    match &mut expr.kind {
        ExprKind::Text { text, any_case } => {
            let is_new = folds(text) && !*any_case;
            if is_new {
                *any_case = true;
                faults.extend(ascii_case_only("`#[ignore_case]`", text, expr.location));
            }
        }
        ExprKind::Codes(codes, Unit::Char | Unit::Byte) if codes.iter().all(|&it| it < 0x80) => {
            let text: String = codes.iter().map(|&it| char::from(it as u8)).collect();
            if folds(&text) && text.contains(|it: char| it.is_ascii_alphabetic()) {
                expr.kind = ExprKind::Text { text, any_case: true };
            }
        }
        ExprKind::Sequence(parts) | ExprKind::Choice(parts) => {
            for it in parts.iter_mut() {
                fold(it, folds, faults);
            }
        }
        ExprKind::Repeat { item, .. }
        | ExprKind::Lazy(item)
        | ExprKind::List(item)
        | ExprKind::Lookahead { item, .. }
        | ExprKind::Bound(_, item) => fold(item, folds, faults),
        ExprKind::Separated { item: a, separator: b } | ExprKind::Difference(a, b) => {
            fold(a, folds, faults);
            fold(b, folds, faults);
        }
        _ => {}
    }
}

/// A warning if a literal whose case is ignored has a letter for which that does not work. `cause`
/// is what the user wrote to ask for it.
pub fn ascii_case_only(cause: &str, text: &str, location: Location) -> Option<Diagnostic> {
    let letter =
        text.chars().find(|it| !it.is_ascii() && (it.is_lowercase() || it.is_uppercase()))?;
    let message = format!(
        "{cause} ignores the case of ASCII letters only, so {letter:?} matches just itself; write \
         a class for each such letter, as in `['{}' | '{}']`",
        letter.to_lowercase(),
        letter.to_uppercase()
    );
    Some(Diagnostic::warning(Lint::AsciiCaseOnly, location, message))
}

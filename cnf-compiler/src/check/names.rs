//! Messages about names that no rule has.

use super::combine::Combined;
use crate::base::{Diagnostic, RuleId, SourceId};
use crate::source::Name;

impl Combined<'_> {
    /// The rule that an attribute names, in its `role`.
    pub(super) fn require(
        &self,
        name: &Name,
        role: &str,
        faults: &mut Vec<Diagnostic>,
    ) -> Option<RuleId> {
        let found = self.find_as_user(&name.text);
        if found.is_none() {
            let advice =
                Suggester::new(self).advice(&name.text).unwrap_or("name one of the rules".into());
            let message = format!("the {role} `{}` is not defined; {advice}", name.text);
            faults.push(Diagnostic::error(name.location, message));
        }
        found
    }
}

pub(super) struct Suggester<'c> {
    combined: &'c Combined<'c>,
    /// Keeps a large file with many undefined names from taking quadratic time.
    comparisons_left: usize,
}

impl<'c> Suggester<'c> {
    pub(super) fn new(combined: &'c Combined<'c>) -> Self {
        Self { combined, comparisons_left: 50_000 }
    }

    pub(super) fn undefined(&mut self, name: &Name, used_in: &str) -> Diagnostic {
        let text = &name.text;
        let looks_like_terminal = !text.starts_with(char::is_uppercase)
            && (used_in.starts_with(char::is_uppercase) || text.chars().count() == 1);
        let looks_like_keyword = name.location.source != SourceId::INLINE
            && text.len() > 1
            && text.bytes().all(|it| it.is_ascii_uppercase());
        let advice = match (self.advice(text), looks_like_terminal) {
            // Rules that pest has built in.
            _ if text == "ANY" => "any one symbol is written `_`".into(),
            _ if text == "EOI" || text == "EOF" => {
                "the end of the input is written `$`, and a sentence always reaches it".into()
            }
            _ if text == "SOI" => {
                "a sentence always begins at the start of the input, so remove this".into()
            }
            (None, _) if looks_like_keyword => format!(
                "if it is a keyword, quote it, or supply it in a block after the grammar, as in \
     `{text} -> {text:?};`; or let it match nothing with `#[allow(undefined)]`"
            ),
            (Some(advice), true) => format!("{advice} If it is a terminal, quote it: `{text:?}`"),
            (None, true) => format!("if it is a terminal, quote it: `{text:?}`"),
            (Some(advice), false) => advice,
            (None, false) => "define it, or let it match nothing with `#[allow(undefined)]`".into(),
        };
        Diagnostic::error(name.location, format!("undefined rule `{text}`; {advice}"))
    }

    fn advice(&mut self, wanted: &str) -> Option<String> {
        const LONGEST: usize = 64;
        let wanted = Some(wanted.to_lowercase()).filter(|wanted| wanted.len() <= LONGEST)?;
        let tolerance =
            wanted.chars().count().div_ceil(3).min(wanted.chars().count().saturating_sub(1));
        let names = self.combined.ids().map(|id| self.combined.name(id));
        let close = names.filter(|name| name.len().abs_diff(wanted.len()) <= tolerance);
        let compared = close.map_while(|name| {
            self.comparisons_left = self.comparisons_left.checked_sub(1)?;
            Some((strsim::osa_distance(&wanted, &name.to_lowercase()), name))
        });
        let (distance, nearest) = compared.min_by_key(|&(distance, _)| distance)?;
        (distance <= tolerance).then(|| format!("did you mean `{nearest}`?"))
    }
}

//! Warns where a lexer takes text for another token than the author meant, with an example.

use super::samples::{Samples, Text};
use super::{Lexer, Neighbours};
use crate::base::{Diagnostic, Lint, Location};
use crate::check::{Checked, Request};
use cnf_tables::TokenStyle;

pub(crate) fn warn_of_context_traps(
    checked: &Checked,
    lexer: &Lexer,
    neighbours: &Neighbours,
    request: &Request<'_>,
    faults: &mut Vec<Diagnostic>,
) {
    let finder = Finder { checked, lexer, neighbours, samples: Samples::of(lexer) };
    if !checked.is_antlr {
        faults.extend((0..lexer.rules.len() as u32).filter_map(|kind| finder.hidden(kind)).take(1));
    }
    if let Some(start) = &request.start {
        faults.extend(
            request.inherited_keywords.iter().find_map(|it| finder.lost(it, start.location)),
        );
    }
    let Some(steering) = &lexer.steering else { return };
    for (token, mode) in steering.contextual.iter().zip(lexer.actions.first_contextual..) {
        let kind = lexer.tokens[token.index()].kinds[0];
        faults
            .extend(finder.swallowed(kind, Some(mode)).or_else(|| finder.skipped_in_string(kind)));
    }
    faults.extend(steering.layout.and_then(|[line_end, ..]| finder.swallowed(line_end, None)));
}

struct Finder<'c> {
    checked: &'c Checked,
    lexer: &'c Lexer,
    neighbours: &'c Neighbours,
    samples: Samples<'c>,
}

impl Finder<'_> {
    fn token(&self, kind: u32) -> usize {
        self.lexer.actions.kinds[kind as usize].0[0].index()
    }

    fn name(&self, kind: u32) -> String {
        let token = &self.lexer.tokens[self.token(kind)];
        match (self.lexer.rules[kind as usize], token.style) {
            (Some(rule), _) => self.checked.rule(rule).name.text.clone(),
            (None, TokenStyle::Name) => token.name.clone(),
            (None, _) => format!("{:?}", token.name),
        }
    }

    fn location(&self, kind: u32) -> Location {
        self.lexer.tokens[self.token(kind)].location
    }

    fn texts(&self, kind: u32) -> &[Text] {
        self.samples.of_kind.get(kind as usize).map_or(&[], Vec::as_slice)
    }

    fn skipped(&self) -> impl Iterator<Item = (u32, &Text)> {
        self.samples
            .skipped
            .iter()
            .flat_map(|&kind| self.texts(kind).iter().map(move |text| (kind, text)))
    }

    /// The mode of a contextual kind.
    fn mode_of(&self, kind: u32) -> Option<usize> {
        let tokens = &self.lexer.steering.as_ref()?.contextual;
        let own = &self.lexer.actions.kinds.get(kind as usize)?.0;
        Some(self.lexer.actions.first_contextual + tokens.iter().position(|it| own.contains(it))?)
    }

    /// A keyword of an earlier grammar, which this one reads as a name.
    fn lost(&self, keyword: &str, start: Location) -> Option<Diagnostic> {
        let text = self.samples.classes(keyword);
        let (action, length) = self.samples.longest(0, &text)?;
        let kind = action.kind.symbol();
        let is_lost = length == text.len()
            && !action.kind.is_skipped()
            && self.lexer.rules[kind as usize].is_some()
            && !self.lexer.keywords().iter().any(|it| it == keyword);
        let message = format!(
            "from this start no rule holds the keyword {keyword:?}, so it is read as `{}`; to keep \
             the keywords, give the earlier grammar a further start, as in `#[start(First, \
             Other)]`",
            self.name(kind)
        );
        is_lost.then(|| Diagnostic::warning(Lint::LostKeywords, start, message))
    }

    /// An ordinary token that runs on into a longer one, whatever the rules let follow it.
    fn hidden(&self, kind: u32) -> Option<Diagnostic> {
        if self.neighbours.can_end[kind as usize] || self.mode_of(kind).is_some() {
            return None;
        }
        let mut example = None;
        for own in self.texts(kind) {
            for follower in self.neighbours.followers[kind as usize].members() {
                // A line end is no fair gap: the longer token most often stops just there.
                let spaces =
                    self.skipped().map(|it| &it.1[..]).filter(|it| self.samples.bytes(it) == b" ");
                for gap in [&[][..]].into_iter().chain(spaces) {
                    let text = [own, gap, self.texts(follower).first()?].concat();
                    let (winner, length) = self.samples.longest(0, &text)?;
                    if length <= own.len() || usize::from(winner.token) == self.token(kind) {
                        return None;
                    }
                    example.get_or_insert((text, winner.kind.symbol()));
                }
            }
        }
        let (text, winner) = example?;
        let message = format!(
            "the token `{0}` hides `{1}`, which the rules need: the longest match reads {2} as \
             `{0}`; make `{0}` a token only where the rules can take it, with `#[contextual]`",
            self.name(winner),
            self.name(kind),
            self.samples.quoted(&text)
        );
        Some(Diagnostic::warning(Lint::HiddenToken, self.location(winner), message))
    }

    /// Skipped text that begins before a token, and runs on over it. `mode` is that of a contextual
    /// one.
    fn swallowed(&self, kind: u32, mode: Option<usize>) -> Option<Diagnostic> {
        let own = self.texts(kind).first()?;
        for (skipped, before) in self.skipped().filter(|it| self.token(it.0) != self.token(kind)) {
            let text = [&before[..], own].concat();
            let is_all_skipped = self
                .samples
                .longest(0, &text)
                .is_some_and(|(it, length)| it.kind.symbol() == skipped && length == text.len());
            // A comment takes any text, and a line comment may well take a line end by mistake.
            let is_blank = self.samples.bytes(own).iter().all(u8::is_ascii_whitespace);
            let is_comment = !self.samples.bytes(before).iter().all(u8::is_ascii_whitespace);
            let is_meant = is_comment && !(is_blank && self.samples.bytes(own).contains(&b'\n'));
            let wins_at_once = match mode {
                Some(mode) => self.samples.longest(mode, &text).is_some(),
                None => before == own,
            };
            if is_all_skipped && !is_meant && !wins_at_once {
                let message = format!(
                    "the skipped rule `{}` can swallow the start of `{}`: it takes all of {}; let \
                     it stop before {}",
                    self.name(skipped),
                    self.name(kind),
                    self.samples.quoted(&text),
                    self.samples.quoted(own)
                );
                return Some(Diagnostic::warning(
                    Lint::SkippedContext,
                    self.location(skipped),
                    message,
                ));
            }
        }
        None
    }

    /// A contextual token that stands after a quote, where skipped text is no match of any such.
    fn skipped_in_string(&self, kind: u32) -> Option<Diagnostic> {
        let followers = &self.neighbours.followers;
        let is_quote = |it: &u32| {
            self.lexer.rules[*it as usize].is_none()
                && self
                    .texts(*it)
                    .iter()
                    .any(|text| self.samples.bytes(text).iter().any(|it| b"\"'`".contains(it)))
        };
        if self.lexer.rules[kind as usize].is_none() || self.samples.skipped.contains(&kind) {
            return None;
        }
        let quote = (0..self.lexer.rules.len() as u32)
            .filter(|&it| {
                followers[it as usize].contains(kind) && followers[kind as usize].contains(it)
            })
            .find(is_quote)?;
        let modes: Vec<_> = followers[quote as usize]
            .members()
            .into_iter()
            .filter_map(|it| self.mode_of(it))
            .collect();
        let (skipped, text) = self.skipped().find(|(_, text)| {
            modes.iter().all(|&mode| self.samples.longest(mode, text).is_none())
        })?;
        let message = format!(
            "between {0} and {0}, the text {1} would be skipped as `{2}`, since `{3}` does not \
             match it; let `{3}` take it, or forbid it there with `!{2}`",
            self.name(quote),
            self.samples.quoted(text),
            self.name(skipped),
            self.name(kind)
        );
        let is_watched =
            self.lexer.steering.as_ref().is_some_and(|it| it.kinds[skipped as usize].1 != 0);
        (!is_watched)
            .then(|| Diagnostic::warning(Lint::SkippedContext, self.location(kind), message))
    }
}

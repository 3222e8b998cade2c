//! Warns where a lexer takes text for another token than the author meant, with an example.

use super::samples::{Samples, Text};
use super::{Lexer, Neighbours};
use crate::base::{Diagnostic, Lint, Location};
use crate::check::{Checked, Request};
use cnf_tables::{LayoutRole, TokenStyle};

pub(crate) fn warn_of_context_traps(
    checked: &Checked,
    lexer: &Lexer,
    neighbours: &Neighbours,
    request: &Request<'_>,
    faults: &mut Vec<Diagnostic>,
) {
    let finder = Finder { checked, lexer, neighbours, samples: Samples::of(lexer) };
    if !checked.conventions.trusts_lexer {
        match (0..lexer.rules.len() as u32).find_map(|kind| finder.hidden(kind)) {
            Some(warning) => faults.push(warning),
            None => faults.extend(finder.joined_closers()),
        }
    }
    if let Some(start) = &request.start {
        faults.extend(
            request.inherited_keywords.iter().find_map(|it| finder.lost(it, start.location)),
        );
    }
    let Some(steering) = &lexer.steering else { return };
    for candidate in lexer.modes.contextual() {
        // Only the first alternative counts. Skipped text may share a later one on purpose.
        let kind = lexer.tokens[candidate.token.index()].kinds[0];
        faults.extend(
            finder.swallowed(kind, Some(candidate.mode)).or_else(|| finder.skipped_in_string(kind)),
        );
    }
    faults.extend(
        steering
            .line_ends()
            .find_map(|it| finder.swallowed(it, None).or_else(|| finder.comment_joins_lines(it))),
    );
    faults.extend(steering.line_ends().find_map(|it| finder.line_end_takes_indentation(it)));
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
        let (own, _) = self.lexer.actions.kinds.get(kind as usize)?;
        Some(self.lexer.modes.contextual().find(|it| own.contains(&it.token))?.mode)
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
                let spaces = self
                    .skipped()
                    .map(|(_, text)| &text[..])
                    .filter(|it| self.samples.bytes(it) == b" ");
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

    /// Each literal that is spelled like two closing brackets which can stand side by side.
    fn joined_closers(&self) -> Vec<Diagnostic> {
        let closers: Vec<(u32, &Text)> = (0..self.lexer.rules.len() as u32)
            .filter(|&kind| self.lexer.rules[kind as usize].is_none())
            .filter_map(|kind| Some((kind, self.texts(kind).first()?)))
            .filter(|(_, text)| matches!(self.samples.bytes(text)[..], [b')' | b']' | b'}' | b'>']))
            .collect();
        let mut warnings = Vec::new();
        for &(first, first_text) in
            closers.iter().filter(|&&(kind, _)| self.mode_of(kind).is_none())
        {
            let followers = &self.neighbours.followers[first as usize];
            for &(second, second_text) in
                closers.iter().filter(|&&(kind, _)| followers.contains(kind))
            {
                let text = [&first_text[..], second_text].concat();
                let Some((winner, 2)) = self.samples.longest(0, &text) else { continue };
                let winner = winner.kind.symbol();
                if self.lexer.rules[winner as usize].is_none() {
                    let message = format!(
                        "{1} and {2} can stand side by side, but with nothing between them they are \
                         read as {0}; make that a token only where the rules can take it, with \
                         `#[contextual({0})]` on the grammar",
                        self.name(winner),
                        self.name(first),
                        self.name(second),
                    );
                    warnings.push(Diagnostic::warning(
                        Lint::HiddenToken,
                        self.location(winner),
                        message,
                    ));
                }
            }
        }
        warnings
    }

    /// Whether all of a text is one match of the token that has this kind.
    fn is_one(&self, kind: u32, text: &[u32]) -> bool {
        self.samples.longest(0, text).is_some_and(|(action, length)| {
            usize::from(action.token) == self.token(kind) && length == text.len()
        })
    }

    /// A line end of `#[indent]` that also takes the spaces or tabs after it.
    fn line_end_takes_indentation(&self, line_end: u32) -> Option<Diagnostic> {
        let own = self.texts(line_end).first()?;
        let indented = [" ", "\t"].map(|blank| [own.clone(), self.samples.classes(blank)].concat());
        let text = indented.iter().find(|it| self.is_one(line_end, it))?;
        let message = format!(
            "`{0}` takes all of {1}, so `#[indent]` never sees that indentation; let `{0}` stop at \
             the end of its line, and skip the spaces with another rule",
            self.name(line_end),
            self.samples.quoted(text)
        );
        Some(Diagnostic::warning(Lint::LostIndentation, self.location(line_end), message))
    }

    /// A comment that ends with the line end. A continuation such as `\` holds no free text.
    fn comment_joins_lines(&self, line_end: u32) -> Option<Diagnostic> {
        let own = self.texts(line_end).first()?;
        let (comment, text) = self.skipped().find_map(|(kind, text)| {
            let opening = text.strip_suffix(&own[..]).filter(|it| !it.is_empty())?;
            let text = [opening, &self.samples.classes("a"), own].concat();
            self.is_one(kind, &text).then_some((kind, text))
        })?;
        let message = format!(
            "the skipped rule `{}` takes the `{}` of {}, so a line with such a comment joins the \
             next; let it stop before {}",
            self.name(comment),
            self.name(line_end),
            self.samples.quoted(&text),
            self.samples.quoted(own)
        );
        Some(Diagnostic::warning(Lint::SkippedContext, self.location(comment), message))
    }

    /// Skipped text that begins before a token, and runs on over it. `mode` is that of a contextual
    /// one.
    fn swallowed(&self, kind: u32, mode: Option<usize>) -> Option<Diagnostic> {
        let own = self.texts(kind).first()?;
        for (skipped, before) in
            self.skipped().filter(|&(own, _)| self.token(own) != self.token(kind))
        {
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
            // Skipped text that ends with a whole line end only seems to run on, from CR into CRLF.
            let splits_crlf = self.samples.bytes(before).ends_with(b"\r")
                && self.samples.bytes(own) == b"\n"
                && self.is_one(kind, &text[before.len() - 1..]);
            if is_all_skipped && !is_meant && !wins_at_once && !splits_crlf {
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
        let steering = self.lexer.steering.as_ref()?;
        // Within the brackets of `#[indent]`, a line end is skipped too.
        let has_brackets = steering.kinds.iter().any(|(role, _)| *role == LayoutRole::Opens);
        let line_ends = steering.line_ends().filter(|_| has_brackets);
        let line_ends = line_ends.flat_map(|it| self.texts(it).iter().map(move |text| (it, text)));
        let (skipped, text) = self.skipped().chain(line_ends).find(|&(skipped, text)| {
            let (_, watched_bits) = steering.kinds[skipped as usize];
            watched_bits == 0
                && modes.iter().all(|&mode| self.samples.longest(mode, text).is_none())
        })?;
        let (place, step) = if self.samples.skipped.contains(&skipped) {
            ("", String::new())
        } else {
            (" within brackets", format!("list `{}` in `#[skip]` and ", self.name(skipped)))
        };
        let message = format!(
            "between {0} and {0}{place}, the text {1} would be skipped as `{2}`, since `{3}` does \
             not match it; let `{3}` take it, or {step}forbid it there with `!{2}`",
            self.name(quote),
            self.samples.quoted(text),
            self.name(skipped),
            self.name(kind)
        );
        Some(Diagnostic::warning(Lint::SkippedContext, self.location(kind), message))
    }
}

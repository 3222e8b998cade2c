//! Gives literals, classes and patterns their meaning for a kind of input.

use super::combine::Combined;
use super::{Request, Spelling, Spellings, Term, Written, unicode};
use crate::base::{Diagnostic, Location, SymbolSet, Terminals, VocabularyBuf};
use crate::source::{Expr, ExprKind, Member, Unit, letter_cases};
use cnf_tables::{InputKind, MAX_PATTERNS, char_symbol};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The pattern that `_` stands for among tokens.
const ANY_TOKEN: &str = "_";

pub(super) struct TerminalMaker {
    vocabulary: VocabularyBuf,
    terminals: Terminals,
    /// For each word that ignores case, in lower case: its own symbol and its exact spellings.
    spellings: FxHashMap<String, Vec<(u32, u32)>>,
    literals: Spellings,
}

impl TerminalMaker {
    pub(super) fn new(
        request: &Request<'_>,
        combined: &Combined<'_>,
        faults: &mut Vec<Diagnostic>,
    ) -> Self {
        let [exact, any_case] = entries(request.kind, combined);
        if request.kind == InputKind::Tokens && exact.len() > MAX_PATTERNS {
            let message = format!(
                "this grammar has more than the limit of {MAX_PATTERNS} patterns; join \
                 some with `|`"
            );
            faults.push(Diagnostic::error(request.location, message));
        }
        let symbols = (exact.len() as u32..).map(|symbol| vec![(symbol, symbol)]);
        let mut spellings: FxHashMap<_, _> = any_case.iter().cloned().zip(symbols).collect();
        for (word, symbol) in exact.iter().zip(0..) {
            if let Some(ranges) = spellings.get_mut(&word.to_ascii_lowercase()) {
                ranges.push((symbol, symbol));
            }
        }
        Self {
            vocabulary: VocabularyBuf::new(request.kind, exact, any_case),
            terminals: Terminals::default(),
            spellings,
            literals: FxHashMap::default(),
        }
    }

    pub(super) fn finish(self) -> (Arc<VocabularyBuf>, Terminals, Spellings) {
        (Arc::new(self.vocabulary), self.terminals, self.literals)
    }

    pub(super) fn last_symbol(&self) -> u32 {
        self.vocabulary.last_symbol()
    }

    fn literal(&mut self, sets: Vec<SymbolSet>) -> Term<Written> {
        match &sets[..] {
            [] => Term::EMPTY,
            _ if sets.iter().any(SymbolSet::is_empty) => Term::NOTHING,
            _ => Term::Literal(
                sets.into_iter().map(|set| self.terminals.intern(set)).collect::<Vec<_>>(),
            ),
        }
    }

    pub(super) fn term(&mut self, expr: &Expr) -> Result<Term<Written>, Diagnostic> {
        let term = self.sets(expr).map(|sets| self.literal(sets))?;
        if let Term::Literal(terminals) = &term
            && matches!(self.vocabulary.kind, InputKind::Text | InputKind::Bytes)
            && !self.literals.contains_key(terminals)
        {
            let spelling = match &expr.kind {
                ExprKind::Text { text, any_case } => {
                    Some(Spelling { text: text.clone(), any_case: *any_case })
                }
                ExprKind::Folded(text) => Some(Spelling { text: text.clone(), any_case: true }),
                _ => None,
            };
            self.literals.insert(terminals.clone(), (spelling, expr.location));
        }
        Ok(term)
    }

    /// One set for each symbol of a terminal.
    fn sets(&self, expr: &Expr) -> Result<Vec<SymbolSet>, Diagnostic> {
        let kind = self.vocabulary.kind;
        let location = expr.location;
        let entry = |text| Ok(vec![SymbolSet::single(self.vocabulary.view().word_symbol(text))]);
        match &expr.kind {
            ExprKind::Text { text, any_case } => self.text(text, *any_case, location),
            ExprKind::Folded(text) => text
                .chars()
                .map(|letter| {
                    let cases = letter_cases(letter.into()).into_iter().chain([letter.into()]);
                    let sets = cases
                        .map(|it| self.range(it, it, Unit::Char, location))
                        .collect::<Result<Vec<_>, _>>();
                    Ok(SymbolSet::union(&sets?))
                })
                .collect::<Result<Vec<_>, _>>(),
            ExprKind::Codes(codes, unit) => codes
                .iter()
                .map(|&it| self.range(it, it, *unit, location))
                .collect::<Result<Vec<_>, _>>(),
            ExprKind::Class { members, negated } => {
                Ok(vec![self.members(members, *negated, location)?])
            }
            ExprKind::Any if kind == InputKind::Tokens => entry(ANY_TOKEN),
            ExprKind::Any => Ok(vec![SymbolSet::new(vec![(0, self.last_symbol())])]),
            ExprKind::Pattern(pattern) if kind == InputKind::Tokens => entry(pattern),
            ExprKind::Pattern(_) => Err(self.wrong_kind("a pattern", location)),
            _ => Err(Diagnostic::error(location, "expected a terminal")),
        }
    }

    fn text(
        &self,
        text: &str,
        any_case: bool,
        location: Location,
    ) -> Result<Vec<SymbolSet>, Diagnostic> {
        let either_case = |symbol: u32| match u8::try_from(symbol) {
            Ok(letter) if any_case && letter.is_ascii_alphabetic() => {
                SymbolSet::new(vec![(symbol, symbol), (symbol ^ 0x20, symbol ^ 0x20)])
            }
            _ => SymbolSet::single(symbol),
        };
        Ok(match self.vocabulary.kind {
            _ if text.is_empty() => Vec::new(),
            InputKind::Text => text.chars().map(char_symbol).map(either_case).collect::<Vec<_>>(),
            InputKind::Bytes => text.bytes().map(u32::from).map(either_case).collect::<Vec<_>>(),
            InputKind::Words if any_case => {
                vec![SymbolSet::new(self.spellings[&text.to_ascii_lowercase()].clone())]
            }
            InputKind::Words => {
                vec![SymbolSet::single(self.vocabulary.view().word_symbol(text))]
            }
            InputKind::Tokens | InputKind::Lexed => {
                return Err(self.wrong_kind("a string literal", location));
            }
        })
    }

    fn range(
        &self,
        first: u32,
        last: u32,
        unit: Unit,
        location: Location,
    ) -> Result<SymbolSet, Diagnostic> {
        let fail = |message: &str| Err(Diagnostic::error(location, message));
        match (self.vocabulary.kind, unit) {
            _ if first > last => {
                fail("this range is reversed, so it is empty; put the lower end first")
            }
            (InputKind::Text, Unit::Char | Unit::Number) if first > char::MAX as u32 => {
                fail("this value is beyond the last character, U+10FFFF")
            }
            (InputKind::Text, Unit::Char | Unit::Number) => {
                // Text holds no surrogates, so ends that are move inwards.
                let first = char_symbol(char::from_u32(first).unwrap_or('\u{E000}'));
                let last =
                    char_symbol(char::from_u32(last.min(char::MAX as u32)).unwrap_or('\u{D7FF}'));
                Ok(SymbolSet::new(Vec::from_iter((first <= last).then_some((first, last)))))
            }
            (InputKind::Bytes, Unit::Char) if last > 0x7F => fail(
                "a character beyond ASCII is not one byte; write a string for its UTF-8, or \
                 a byte as `b'\\xE9'`",
            ),
            (InputKind::Bytes, _) if last > 0xFF => fail(
                "this value does not fit in a byte, but the grammar is `for [u8]`; drop \
                 that to read characters",
            ),
            (InputKind::Bytes, _) => Ok(SymbolSet::new(vec![(first, last)])),
            (_, Unit::Char) => Err(self.wrong_kind("a character", location)),
            (_, Unit::Byte) => Err(self.wrong_kind("a byte literal", location)),
            (_, Unit::Number) => Err(self.wrong_kind("a character code", location)),
        }
    }

    fn members(
        &self,
        members: &[Member],
        negated: bool,
        location: Location,
    ) -> Result<SymbolSet, Diagnostic> {
        if self.vocabulary.kind == InputKind::Tokens {
            return Err(self.wrong_kind("a class of characters", location));
        }
        let sets = members
            .iter()
            .map(|member| self.member(member, negated))
            .collect::<Result<Vec<_>, _>>();
        let listed = SymbolSet::union(&sets?);
        let set = if negated { listed.complement(self.last_symbol()) } else { listed };
        match (members, set.is_empty() && negated) {
            ([], _) => Err(Diagnostic::error(
                location,
                "this class is empty; list what it matches, as in `['a'..='z' | '_']`",
            )),
            (_, true) => Err(Diagnostic::error(
                location,
                "this class is empty, since it excludes everything; exclude less",
            )),
            _ => Ok(set),
        }
    }

    fn member(&self, member: &Member, negated: bool) -> Result<SymbolSet, Diagnostic> {
        match *member {
            Member::Range { first, last, unit, location } => {
                self.range(first, last, unit, location)
            }
            Member::Property { ref name, negated, location }
                if self.vocabulary.kind == InputKind::Text =>
            {
                let set = unicode::property(name)
                    .map_err(|message| Diagnostic::error(location, message))?;
                Ok(if negated { set.complement(self.last_symbol()) } else { set })
            }
            Member::Property { location, .. } => {
                Err(self.wrong_kind("a class of Unicode characters", location))
            }
            // The set left over could not be printed as a rule.
            Member::Text { any_case: true, location, .. }
                if negated && self.vocabulary.kind == InputKind::Words =>
            {
                Err(Diagnostic::error(
                    location,
                    "a negated class cannot ignore the case of a word; list its spellings",
                ))
            }
            Member::Text { ref text, any_case, location } => {
                let mut sets = self.text(text, any_case, location)?;
                let message = "a class matches one symbol, and this literal is not one; use \
                 a group, `( … | … )`";
                if sets.len() == 1 {
                    Ok(sets.remove(0))
                } else {
                    Err(Diagnostic::error(location, message))
                }
            }
        }
    }

    fn wrong_kind(&self, what: &str, location: Location) -> Diagnostic {
        let (input, advice) = match self.vocabulary.kind {
            InputKind::Text => {
                ("text", "write `\"text\"` or `'c'`, or declare the grammar `for [u8]`")
            }
            InputKind::Bytes => ("bytes", "write `b\"text\"` or `b'c'`"),
            InputKind::Words => ("whole words", "write a word in double quotes"),
            InputKind::Tokens | InputKind::Lexed => {
                ("tokens", "write a pattern in square brackets, as in `[Token::Plus]`")
            }
        };
        Diagnostic::error(
            location,
            format!("{what} cannot match here, since this grammar reads {input}; {advice}"),
        )
    }
}

/// The words or patterns of a grammar: the exact ones, and those that ignore case.
fn entries(kind: InputKind, combined: &Combined<'_>) -> [Vec<String>; 2] {
    let mut lists = [Vec::new(), Vec::new()];
    if matches!(kind, InputKind::Text | InputKind::Bytes) {
        return lists;
    }
    let mut add = |text: &str, any_case: bool| {
        lists[usize::from(any_case)].push(if any_case {
            text.to_ascii_lowercase()
        } else {
            text.to_owned()
        });
    };
    let mut visit = |expr: &Expr| match (&expr.kind, kind) {
        (ExprKind::Pattern(pattern), InputKind::Tokens) => add(pattern, false),
        (ExprKind::Any, InputKind::Tokens) => add(ANY_TOKEN, false),
        (ExprKind::Text { text, any_case }, InputKind::Words) if !text.is_empty() => {
            add(text, *any_case)
        }
        (ExprKind::Class { members, .. }, InputKind::Words) => {
            for member in members {
                if let Member::Text { text, any_case, .. } = member {
                    add(text, *any_case);
                }
            }
        }
        _ => {}
    };
    for sourced in combined.ids().flat_map(|id| combined.definitions(id)) {
        let precs = sourced.definition.annotations.iter().filter_map(|it| it.prec.as_ref());
        let operators =
            sourced.definition.levels.iter().flat_map(|level| &level.operators).chain(precs);
        for expr in sourced.definition.alternatives.iter().chain(operators) {
            expr.walk(&mut visit);
        }
    }
    for list in &mut lists {
        list.sort_unstable();
        list.dedup();
    }
    lists
}

//! Cuts a text into symbols, by trying every token at every place.

use super::model::{Expr, Lines, Model, Role};
use super::reference::{END, Reference, Symbol, members};
use std::collections::BTreeSet;
use std::ops::Range;

/// Where a text goes wrong, if it is at a whole token.
pub type Refusal = Option<usize>;

fn symbol(name: &str, span: Range<usize>, follows_space: bool) -> Symbol {
    Symbol { name: Some(name.to_owned()), alternative: 0, span, follows_space: Some(follows_space) }
}

/// Each character, and the end.
pub fn characters(text: &str) -> Vec<Symbol> {
    let own = (0..text.len()).map(|at| symbol(&text[at..=at], at..at + 1, false));
    own.chain([symbol(END, text.len()..text.len(), false)]).collect()
}

struct Cutter<'m> {
    model: &'m Model,
    start: usize,
    text: &'m str,
    symbols: Vec<Symbol>,
    /// Every symbol that can follow.
    alphabet: Vec<Symbol>,
    follows_space: bool,
}

/// The symbols of a sentence, and the end.
pub fn sentence(model: &Model, start: usize, text: &str) -> Result<Vec<Symbol>, Refusal> {
    let (rules, literals) = model.reached();
    let tokens = rules.into_iter().filter(|&it| model.rules[it].is_token());
    let terminals: Vec<_> =
        literals.into_iter().map(Expr::Literal).chain(tokens.map(Expr::Rule)).collect();
    let names =
        terminals.iter().map(|it| name(model, it)).chain(["Newline", "Indent", "Dedent", END]);
    let alphabet = names.flat_map(|name| [false, true].map(|it| symbol(name, 0..0, it))).collect();
    let mut cutter =
        Cutter { model, start, text, symbols: Vec::new(), alphabet, follows_space: false };
    cutter.cut(&terminals)?;
    cutter.symbols.push(symbol(END, text.len()..text.len(), cutter.follows_space));
    let is_sentence =
        Reference::new(model, &cutter.symbols, cutter.symbols.len() - 1, false).accepts(start);
    if is_sentence { Ok(cutter.symbols) } else { Err(Some(text.len())) }
}

fn name<'m>(model: &'m Model, terminal: &Expr) -> &'m str {
    match *terminal {
        Expr::Literal(text) => text,
        Expr::Rule(index) => &model.rules[index].name,
        _ => unreachable!(),
    }
}

impl Cutter<'_> {
    fn can_take(&self, next: &Symbol) -> bool {
        let symbols = [&self.symbols[..], std::slice::from_ref(next), &self.alphabet].concat();
        Reference::new(self.model, &symbols, self.symbols.len() + 1, false).accepts(self.start)
    }

    fn take(&mut self, next: Symbol) -> Result<(), Refusal> {
        if !self.can_take(&next) {
            return Err((!next.span.is_empty()).then_some(next.span.start));
        }
        self.symbols.push(next);
        self.follows_space = false;
        Ok(())
    }

    fn cut(&mut self, terminals: &[Expr]) -> Result<(), Refusal> {
        let characters = characters(self.text);
        let over_characters = Reference::new(self.model, &characters, self.text.len(), true);
        let is_indented = self.model.lines == Lines::Indented;
        let (mut at, mut levels, mut brackets, mut is_line_empty) = (0, vec![0], 0usize, true);
        while let Some(character) = self.text[at..].chars().next() {
            let line_end = symbol("Newline", at..at + 1, self.follows_space);
            match (character, self.model.lines) {
                (' ', _) if self.model.skips => self.follows_space = true,
                ('\n', Lines::Contextual) if self.can_take(&line_end) => self.take(line_end)?,
                ('\n', Lines::Indented) if brackets == 0 && !is_line_empty => {
                    self.take(line_end)?;
                    is_line_empty = true;
                }
                ('\n', Lines::Contextual | Lines::Indented) => {}
                _ => {
                    if is_indented && std::mem::take(&mut is_line_empty) {
                        let width = at - self.text[..at].rfind('\n').map_or(0, |it| it + 1);
                        self.indent(&mut levels, width, at)?;
                    }
                    let token = self.token(terminals, &over_characters, at).ok_or(None)?;
                    match token.name.as_deref() {
                        Some("(") if self.model.has_brackets() => brackets += 1,
                        Some(")") => brackets = brackets.saturating_sub(1),
                        _ => {}
                    }
                    at = token.span.end;
                    self.take(token)?;
                    continue;
                }
            }
            at += 1;
        }
        if is_indented {
            if !is_line_empty && brackets == 0 {
                self.take(symbol("Newline", at..at, false))?;
            }
            self.indent(&mut levels, 0, at)?;
        }
        Ok(())
    }

    fn indent(&mut self, levels: &mut Vec<usize>, width: usize, at: usize) -> Result<(), Refusal> {
        if levels.last() < Some(&width) {
            levels.push(width);
            return self.take(symbol("Indent", at..at, false));
        }
        while levels.pop_if(|it| *it > width).is_some() {
            let end = self.symbols.last().map_or(0, |it| it.span.end);
            self.take(symbol("Dedent", end..end, false))?;
        }
        if levels.last() == Some(&width) { Ok(()) } else { Err(None) }
    }

    fn token(&self, terminals: &[Expr], characters: &Reference<'_>, at: usize) -> Option<Symbol> {
        // Each match, best on a tie first, and whether it is contextual.
        let mut matches = Vec::new();
        for terminal in terminals {
            let (alternatives, is_contextual) = match *terminal {
                Expr::Rule(index) => (
                    &self.model.rules[index].alternatives[..],
                    self.model.rules[index].role == Role::Contextual,
                ),
                _ => (
                    std::slice::from_ref(terminal),
                    self.model.contextual_literal == Some(name(self.model, terminal)),
                ),
            };
            for (alternative, expr) in alternatives.iter().enumerate() {
                for end in members(characters.after(expr, 1 << at)) {
                    let own = symbol(name(self.model, terminal), at..end, self.follows_space);
                    matches.push((Symbol { alternative, ..own }, is_contextual));
                }
            }
        }
        if matches.iter().any(|(it, is_contextual)| *is_contextual && self.can_take(it)) {
            // Of the ordinary tokens that match one text, only the first ever counts.
            let mut ends = BTreeSet::new();
            matches.retain(|(it, is_contextual)| {
                (*is_contextual || ends.insert(it.span.end)) && self.can_take(it)
            });
        } else {
            matches.retain(|it| !it.1);
        }
        matches.into_iter().map(|it| it.0).rev().max_by_key(|it| it.span.end)
    }
}

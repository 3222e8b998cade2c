//! Cuts a text into symbols, by trying every token at every place.

use super::model::{CLASS, Expr, Lines, Model, Role, scan};
use super::reference::{END, Reference, Symbol, members};
use std::collections::BTreeSet;
use std::ops::Range;

/// Where a text goes wrong, if it is at a whole token.
pub type Refusal = Option<usize>;

fn symbol(name: &str, span: Range<usize>, follows_space: bool) -> Symbol {
    Symbol {
        name: Some(name.to_owned()),
        span,
        follows_space: Some(follows_space),
        ..Symbol::default()
    }
}

/// Each character, and the end.
pub fn characters(text: &str) -> Vec<Symbol> {
    let own = (0..text.len()).map(|at| symbol(&text[at..=at], at..at + 1, false));
    own.chain([symbol(END, text.len()..text.len(), false)]).collect()
}

#[derive(Clone)]
struct Cutter<'m> {
    model: &'m Model,
    start: usize,
    text: &'m str,
    symbols: Vec<Symbol>,
    /// Every symbol that can follow.
    alphabet: Vec<Symbol>,
    follows_space: bool,
    /// The widths of the open blocks.
    levels: Vec<usize>,
}

/// A token that the text allows.
struct Match {
    symbol: Symbol,
    is_contextual: bool,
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
    let mut cutter = Cutter {
        model,
        start,
        text,
        symbols: Vec::new(),
        alphabet,
        follows_space: false,
        levels: vec![0],
    };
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
        let (mut at, mut brackets, mut is_line_empty) = (0, 0usize, true);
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
                    let matches = self.matches(terminals, &over_characters, at);
                    let mut ahead = self.clone();
                    let edges = match is_indented && is_line_empty {
                        true => ahead.indent(self.indentation(at), at),
                        false => Ok(()),
                    };
                    let is_comment = self.model.has_comments && character == '#';
                    if is_comment && !(edges.is_ok() && ahead.is_in_context(&matches)) {
                        at = self.text.len() - self.text[at + 1..].trim_start_matches('y').len();
                        continue;
                    }
                    edges?;
                    (*self, is_line_empty) = (ahead, false);
                    let token = self.winner(matches).ok_or(None)?;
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
            self.indent(0, at)?;
        }
        Ok(())
    }

    /// The spaces that begin the line of this offset.
    fn indentation(&self, at: usize) -> usize {
        let line = &self.text[self.text[..at].rfind('\n').map_or(0, |it| it + 1)..];
        line.len() - line.trim_start_matches(' ').len()
    }

    fn indent(&mut self, width: usize, at: usize) -> Result<(), Refusal> {
        if self.levels.last() < Some(&width) {
            self.levels.push(width);
            return self.take(symbol("Indent", at..at, false));
        }
        while self.levels.pop_if(|it| *it > width).is_some() {
            let end = self.symbols.last().map_or(0, |it| it.span.end);
            self.take(symbol("Dedent", end..end, false))?;
        }
        if self.levels.last() == Some(&width) { Ok(()) } else { Err(None) }
    }

    /// The best on a tie comes first.
    fn matches(&self, terminals: &[Expr], characters: &Reference<'_>, at: usize) -> Vec<Match> {
        let mut matches = Vec::new();
        for terminal in terminals {
            let name = name(self.model, terminal);
            let rule = match *terminal {
                Expr::Rule(index) => Some(&self.model.rules[index]),
                _ => None,
            };
            let is_contextual = rule.map_or(self.model.contextual_literal == Some(name), |it| {
                it.role == Role::Contextual
            });
            // A class is never contextual.
            let is_in_class = CLASS.contains(&name) && self.model.uses(&Expr::Class);
            let alternatives = rule.map_or(std::slice::from_ref(terminal), |it| &it.alternatives);
            for (alternative, expr) in alternatives.iter().enumerate() {
                let mut ends = Vec::from_iter(members(characters.after(expr, 1 << at)));
                if rule.is_some_and(|it| it.is_scanned) && !ends.is_empty() {
                    ends = Vec::from_iter(scan(self.text, at));
                }
                for end in ends {
                    let symbol =
                        Symbol { alternative, ..symbol(name, at..end, self.follows_space) };
                    if is_in_class {
                        matches.push(Match { symbol: symbol.clone(), is_contextual: false });
                    }
                    matches.push(Match { symbol, is_contextual });
                }
            }
        }
        matches
    }

    fn is_in_context(&self, matches: &[Match]) -> bool {
        let mut contextual = matches.iter().filter(|it| it.is_contextual);
        contextual.any(|it| self.can_take(&Symbol { is_outside_class: true, ..it.symbol.clone() }))
    }

    fn winner(&self, mut matches: Vec<Match>) -> Option<Symbol> {
        if self.is_in_context(&matches) {
            // Of the ordinary tokens that match one text, only the first ever counts. A scanned
            // one is asked apart from them.
            let is_scanned =
                |name: &str| self.model.rules.iter().any(|it| it.is_scanned && it.name == name);
            let mut ends = BTreeSet::new();
            matches.retain(|Match { symbol, is_contextual }| {
                let is_apart = *is_contextual || symbol.name.as_deref().is_some_and(is_scanned);
                (is_apart || ends.insert(symbol.span.end)) && self.can_take(symbol)
            });
        } else {
            matches.retain(|it| !it.is_contextual);
        }
        matches.into_iter().map(|it| it.symbol).rev().max_by_key(|it| it.span.end)
    }
}

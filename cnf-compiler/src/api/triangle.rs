//! The CYK table as a textbook draws it.

use crate::base::Error;
use crate::grammar::{Cnf, Id};
use cnf_tables::InputKind;
use std::fmt;

/// The most symbols that a triangle is drawn for.
const MAX_SYMBOLS: usize = 64;

/// The nonterminals that derive each part of an input.
///
/// It prints with the whole input's cell at the top and the symbols along the bottom.
///
/// ```
/// use cnf_grammar::compiler::{Grammar, Notation, Options, Source};
///
/// let source = Source::new("example", "S → aSb | ab", Notation::Textbook);
/// let grammar = Grammar::read(&source, &Options::default())?;
/// let triangle = grammar.normalize()?.triangle("aabb")?;
/// assert!(triangle.accepts());
/// println!("{triangle}");
/// # Ok::<(), cnf_grammar::compiler::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Triangle {
    symbols: Vec<String>,
    /// The cell of a span is `rows[length - 1][start]`.
    rows: Vec<Vec<Vec<String>>>,
    accepts: bool,
}

impl Cnf {
    /// Fills the whole table for a short input. In a grammar over words, white space separates
    /// them.
    ///
    /// # Errors
    ///
    /// If the input has more than 64 symbols.
    pub fn triangle(&self, input: &str) -> Result<Triangle, Error> {
        let grammar = self.grammar();
        let symbols: Vec<String> = match grammar.vocabulary.kind {
            InputKind::Words | InputKind::Lexed => {
                input.split_whitespace().map(String::from).collect()
            }
            _ => input.chars().map(String::from).collect(),
        };
        if symbols.len() > MAX_SYMBOLS {
            return Err(Error::new(format!(
                "the input is over the limit of {MAX_SYMBOLS} symbols for a triangle"
            )));
        }
        // A cell's nonterminals, in the order of their ids.
        let mut rows: Vec<Vec<Vec<Id>>> = Vec::new();
        for length in 1..=symbols.len() {
            let derives = |start: usize, head: Id| {
                if length == 1 {
                    let symbol = grammar.vocabulary.symbol_of(&symbols[start]).unwrap_or(u32::MAX);
                    return self
                        .terminals(head)
                        .any(|it| grammar.terminals.get(it).contains(symbol));
                }
                let has = |length: usize, start: usize, id| {
                    rows[length - 1][start].binary_search(&id).is_ok()
                };
                self.pairs(head).any(|(left, right)| {
                    (1..length)
                        .any(|cut| has(cut, start, left) && has(length - cut, start + cut, right))
                })
            };
            let cell = |start| grammar.ids().filter(|&head| derives(start, head)).collect();
            let row = (0..=symbols.len() - length).map(cell).collect();
            rows.push(row);
        }
        let accepts =
            rows.last().map_or(self.accepts_empty(), |top| top[0].contains(&grammar.start));
        let names = |cell: &Vec<Id>| cell.iter().map(|&id| grammar.name(id).to_owned()).collect();
        let rows = rows.iter().map(|row| row.iter().map(names).collect()).collect();
        Ok(Triangle { symbols, rows, accepts })
    }
}

impl Triangle {
    /// Whether the input is a sentence.
    pub fn accepts(&self) -> bool {
        self.accepts
    }
}

impl fmt::Display for Triangle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cell =
            |names: &Vec<String>| if names.is_empty() { "-".to_owned() } else { names.join(",") };
        let mut lines: Vec<Vec<String>> =
            self.rows.iter().rev().map(|row| row.iter().map(cell).collect()).collect();
        lines.push(self.symbols.iter().map(|symbol| format!("{symbol:?}")).collect());
        let width = |column| {
            lines
                .iter()
                .filter_map(|line| line.get(column))
                .map(|it: &String| it.chars().count())
                .max()
        };
        for line in &lines {
            for (column, text) in line.iter().enumerate() {
                // Formatting refuses a width past `u16`.
                write!(f, "| {text:0$} ", width(column).unwrap_or(0).min(u16::MAX.into()))?;
            }
            writeln!(f, "|")?;
        }
        Ok(())
    }
}

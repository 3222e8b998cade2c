//! The other parsers, each called in its fastest way.

use cnf_grammar::{Cnf, CnfRule, Terminal};
use gearley::forest::NullForest;
use gearley::grammar::InternalGrammar;
use gearley::recognizer::Recognizer;
use pest::Parser;
use std::collections::HashMap;

/// gearley, on a grammar of one nonterminal `S` whose other characters are terminals.
pub struct Gearley {
    grammar: InternalGrammar,
    terminals: [Option<cfg::Symbol>; 256],
}

impl Gearley {
    pub fn new(alternatives: &[&str]) -> Self {
        let mut grammar = cfg::earley::Grammar::new();
        let start = grammar.sym();
        let mut terminals = [None; 256];
        for alternative in alternatives {
            let symbol = |byte: u8| match byte {
                b'S' => start,
                _ => *terminals[usize::from(byte)].get_or_insert_with(|| grammar.sym()),
            };
            let body: Vec<cfg::Symbol> = alternative.bytes().map(symbol).collect();
            grammar.rule(start).rhs(body);
        }
        grammar.set_start(start);
        Self { grammar: InternalGrammar::from_grammar(&grammar), terminals }
    }

    pub fn accepts(&self, input: &str) -> bool {
        let mut recognizer = Recognizer::new(&self.grammar, NullForest);
        let mut symbols = input.bytes().map(|byte| self.terminals[usize::from(byte)]).peekable();
        while let Some(symbol) = symbols.next() {
            let Some(symbol) = symbol else { return false };
            recognizer.begin_earleme();
            recognizer.lookahead_hint(symbols.peek().copied().flatten());
            recognizer.scan(symbol, ());
            if !recognizer.end_earleme() {
                return false;
            }
        }
        recognizer.is_finished()
    }
}

#[derive(pest_derive::Parser)]
#[grammar = "../grammars/json.pest"]
struct PestJson;

pub fn pest_accepts(input: &str) -> bool {
    PestJson::parse(Rule::check, input).is_ok()
}

pub fn pest_tree(input: &str) -> bool {
    PestJson::parse(Rule::document, input).is_ok()
}

peg::parser! {
    grammar peg_json() for [u8] {
        pub rule document() = gap() element() gap()
        rule element() = mapping() / list() / text() / numeral() / "true" / "false" / "null"
        rule mapping() = "{" gap() (text() gap() ":" gap() element() gap()) ** ("," gap()) "}"
        rule list() = "[" gap() (element() gap()) ** ("," gap()) "]"
        rule gap() = [b' ' | b'\n' | b'\t' | b'\r']*
        rule text() = "\"" ([^ b'"' | b'\\' | 0..=0x1F] / "\\" escaped())* "\""
        rule escaped() = [b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't']
            / "u" [b'0'..=b'9' | b'a'..=b'f' | b'A'..=b'F']*<4>
        rule digits() = [b'0'..=b'9']+
        rule numeral() = "-"? ("0" / digits()) ("." digits())? ([b'e' | b'E'] [b'+' | b'-']? digits())?
    }
}

pub fn peg_accepts(input: &str) -> bool {
    peg_json::document(input.as_bytes()).is_ok()
}

/// The language of `grammars/uri.abnf`.
pub fn uri_regex() -> regex::Regex {
    let safe = "(?:[A-Za-z0-9!$&-.;=_~]|%[0-9A-Fa-f]{2})";
    let pchar = format!("(?:{safe}|[:@])");
    let server = format!(r"(?:(?:{safe}|:)*@)?(?:\[[0-9A-Fa-f:.]{{2,39}}\]|{safe}*)(?::[0-9]*)?");
    let (path, tail) = (format!("(?:/{pchar}*)*"), format!("(?:{pchar}|[/?])*"));
    let link = format!(
        r"^[A-Za-z][A-Za-z0-9+.-]*:(?://{server}{path}|/?(?:{pchar}+{path})?)(?:\?{tail})?(?:#{tail})?$"
    );
    regex::Regex::new(&link).expect("a valid pattern")
}

/// CYK as in the textbook, with a cell's nonterminals in one word.
pub struct TextbookCyk {
    /// The bits of the head, the left child and the right child.
    pairs: Vec<[u64; 3]>,
    terminals: [u64; 256],
}

impl TextbookCyk {
    pub fn new(cnf: Cnf<'_>) -> Self {
        let bits: HashMap<&str, u64> =
            cnf.nonterminals().zip((0..).map(|index| 1 << index)).collect();
        let mut cyk = Self { pairs: Vec::new(), terminals: [0; 256] };
        for rule in cnf {
            match rule {
                CnfRule::Pair { head, left, right, .. } => {
                    cyk.pairs.push([head, left, right].map(|it| bits[it]))
                }
                CnfRule::Terminal { head, class, .. } => class.iter().for_each(|terminal| {
                    let Terminal::Chars(range) = terminal else { return };
                    range.for_each(|it| cyk.terminals[it as usize] |= bits[head]);
                }),
                _ => {}
            }
        }
        cyk
    }

    /// For input that is not empty.
    pub fn accepts(&self, input: &str) -> bool {
        let mut rows =
            vec![Vec::from_iter(input.bytes().map(|byte| self.terminals[usize::from(byte)]))];
        for extra in 1..input.len() {
            let cell = |start: usize| {
                let halves = (0..extra)
                    .map(|cut| (rows[cut][start], rows[extra - cut - 1][start + cut + 1]));
                halves.filter(|&(left, right)| left != 0 && right != 0).fold(
                    0,
                    |cell, (left, right)| {
                        let applies = self
                            .pairs
                            .iter()
                            .filter(|rule| rule[1] & left != 0 && rule[2] & right != 0);
                        applies.fold(cell, |cell, rule| cell | rule[0])
                    },
                )
            };
            let row = (0..input.len() - extra).map(cell).collect();
            rows.push(row);
        }
        rows[input.len() - 1][0] & 1 != 0
    }
}

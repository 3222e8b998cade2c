//! `A → a B` becomes `A → T_a B` and `T_a → a`.

use crate::base::{TerminalId, TooLarge};
use crate::grammar::{Atom, Grammar};
use cnf_tables::{InputKind, symbol_char};

/// The longest word that goes into a name.
const LONGEST_LABEL: usize = 24;

pub(super) fn run(grammar: &mut Grammar) -> Result<(), TooLarge> {
    let mut stand_ins = vec![None; grammar.terminals.all().len()];
    for head in grammar.ids() {
        let mut bodies = std::mem::take(&mut grammar.bodies[head.index()]);
        for atom in bodies.iter_mut().filter(|body| body.len() > 1).flatten() {
            let Atom::Terminal(terminal) = *atom else { continue };
            let stand_in = &mut stand_ins[terminal.0 as usize];
            if stand_in.is_none() {
                let id = grammar
                    .add_named(&format!("T_{}", label(grammar, terminal)), grammar.owner(head))?;
                grammar.bodies[id.index()] = vec![vec![*atom]];
                *stand_in = Some(Atom::Nonterminal(id));
            }
            *atom = stand_in.unwrap_or(*atom);
        }
        grammar.bodies[head.index()] = bodies;
    }
    Ok(())
}

/// A few characters of an identifier that recall the terminal.
fn label(grammar: &Grammar, terminal: TerminalId) -> String {
    let vocabulary = &grammar.vocabulary;
    match (vocabulary.kind, grammar.terminals.get(terminal).ranges()) {
        (InputKind::Words | InputKind::Tokens | InputKind::Lexed, &[(first, last)])
            if first == last =>
        {
            let entry = vocabulary.entries.get(first as usize).map_or("", String::as_str);
            let parts = entry.rsplit("::").next().unwrap_or(entry).chars();
            let word: String =
                parts.filter(char::is_ascii_alphanumeric).take(LONGEST_LABEL).collect();
            if word.is_empty() {
                entry.chars().next().map_or("other".into(), char_label)
            } else {
                word
            }
        }
        (InputKind::Words | InputKind::Tokens | InputKind::Lexed, _) => "class".into(),
        (_, &[(first, last)]) if first == last => char_label(symbol_char(first)),
        (_, &[(0x30, 0x39)]) => "digit".into(),
        (_, &[(upper @ 0x41..=0x5A, a), (lower, b)])
            if (a, b) == (upper, lower) && lower == upper + 0x20 =>
        {
            format!("{}{}", symbol_char(upper), symbol_char(lower))
        }
        _ => "class".into(),
    }
}

fn char_label(character: char) -> String {
    const PUNCTUATION: &str = "\t\n\r !\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~";
    const NAMES: &str = "tab lf cr space bang quote hash dollar percent amp apostrophe lparen \
        rparen star plus comma minus dot slash colon semicolon lt eq gt question at lbracket \
        backslash rbracket caret underscore backtick lbrace bar rbrace tilde";
    match PUNCTUATION.find(character).and_then(|index| NAMES.split(' ').nth(index)) {
        Some(name) => name.into(),
        None if character.is_ascii_alphanumeric() => character.into(),
        None => format!("x{:X}", u32::from(character)),
    }
}

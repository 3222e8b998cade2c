//! Grammars as textbooks print them: `S → aSb | ε`.
//!
//! Nothing marks a name, so reading takes two scans. The first finds the heads and cuts the right
//! sides at white space; the second (`split`) cuts each such word into names and terminals.

mod split;

use super::scanner::{
    Scanner, is_blank, is_curly_quote, is_inline_blank, literal, name, unexpected,
};
use super::{Dialect, Token};
use cnf_tables::InputKind;
use split::{RawToken, Splitter, is_name_character};

const ARROWS: [&str; 5] = ["→", "⟶", "-->", "->", "::="];

pub(super) fn scan(scanner: &mut Scanner<'_>, kind: InputKind) -> Dialect {
    let mut raw_tokens = Vec::new();
    loop {
        scanner.take_while(is_blank);
        let start = scanner.at;
        if scanner.eat("#") || scanner.eat("//") {
            scanner.skip_line();
            scanner.note_comment(start);
        } else if scanner.peek().is_some() {
            line(scanner, &mut raw_tokens);
        } else {
            break;
        }
    }
    refuse_terminators(&mut raw_tokens);

    let splitter = Splitter::new(&raw_tokens, kind);
    let is_symbol = |index: usize| {
        matches!(
            raw_tokens.get(index),
            Some((RawToken::Word(_) | RawToken::Token(Token::Atom(_)), _))
        )
    };
    for (index, (raw, at)) in raw_tokens.iter().enumerate() {
        match raw {
            RawToken::Token(token) => scanner.push(token.clone(), *at),
            RawToken::Head(head) => scanner.push(name(head), *at),
            RawToken::Fault(message) => scanner.fault(*at, message.clone()),
            RawToken::Word(word) => {
                let spaced = is_symbol(index.wrapping_sub(1)) || is_symbol(index + 1);
                splitter.split(word, *at, spaced, scanner);
            }
        }
    }
    Dialect { example: "S → aSb | ε", empty: Some("ε"), ends_rules: false }
}

/// One line: rules separated by `;` or `,`, or more alternatives of the rule above.
fn line<'s>(scanner: &mut Scanner<'s>, raw_tokens: &mut Vec<(RawToken<'s>, usize)>) {
    let continues = scanner.peek() == Some('|')
        || matches!(raw_tokens.last(), Some((RawToken::Token(Token::Or), _)))
            && head_at(scanner.rest()).is_none();
    let mut result = if continues { Ok(()) } else { head(scanner, raw_tokens) };
    let mut at = scanner.at;
    while result.is_ok() {
        scanner.take_while(is_inline_blank);
        at = scanner.at;
        result = match scanner.peek() {
            None | Some('\n') => return,
            Some(_) if separates_rules(scanner.rest()) => {
                scanner.at += 1;
                scanner.take_while(is_inline_blank);
                head(scanner, raw_tokens)
            }
            Some(first) => symbol(scanner, first).map(|raw| raw_tokens.push((raw, at))),
        };
    }
    raw_tokens.extend(result.err().map(|message| (RawToken::Fault(message), at)));
    scanner.skip_line();
}

/// The name at the start of `text` and the length through its arrow, if an arrow follows it.
fn head_at(text: &str) -> Option<(&str, usize)> {
    let (head, rest) = split::bracketed_name(text).unwrap_or_else(|| {
        let rest = text.trim_start_matches(is_name_character);
        (&text[..text.len() - rest.len()], rest)
    });
    let rest = rest.trim_start_matches(is_inline_blank);
    let rest = ARROWS.iter().find_map(|arrow| rest.strip_prefix(arrow))?;
    head.starts_with(char::is_alphabetic).then_some((head, text.len() - rest.len()))
}

fn separates_rules(text: &str) -> bool {
    let after = text.strip_prefix([';', ',']);
    after.is_some_and(|after| head_at(after.trim_start_matches(is_inline_blank)).is_some())
}

fn head<'s>(
    scanner: &mut Scanner<'s>,
    raw_tokens: &mut Vec<(RawToken<'s>, usize)>,
) -> Result<(), String> {
    let Some((head, length)) = head_at(scanner.rest()) else {
        let line = scanner.rest().lines().next().unwrap_or_default();
        return Err(if ARROWS.iter().any(|arrow| line.contains(arrow)) {
            "the left side must be one name: with several symbols a rule is not context-free".into()
        } else {
            "expected a rule here, such as `S → aSb | ε`; the arrow is `→`, `->` or `::=`".into()
        });
    };
    let starts_with_terminal = head.starts_with(char::is_lowercase) && head.chars().count() <= 3;
    if starts_with_terminal && head.contains(char::is_uppercase) && scanner.peek() != Some('<') {
        return Err(format!(
            "`{head}` reads as several symbols, and such a rule is not context-free; \
             if it is one name, write `<{head}>`"
        ));
    }
    raw_tokens.push((RawToken::Head(head), scanner.at));
    scanner.at += length;
    raw_tokens.push((RawToken::Token(Token::Define { extends: false }), scanner.at));
    Ok(())
}

fn symbol<'s>(scanner: &mut Scanner<'s>, first: char) -> Result<RawToken<'s>, String> {
    let starts_arrow = |text: &str| ARROWS.iter().any(|arrow| text.starts_with(arrow));
    let rest = scanner.rest();
    match first {
        '|' | '∣' => {
            scanner.at += first.len_utf8();
            Ok(RawToken::Token(Token::Or))
        }
        '"' | '\'' => Ok(RawToken::Token(literal(scanner.delimited(first)?, false))),
        _ if is_curly_quote(first) => Err(unexpected(first, "")),
        _ if starts_arrow(rest) => {
            Err("a second arrow: give each rule a line of its own, or put a terminal in quotes"
                .into())
        }
        _ => {
            let bracketed =
                split::bracketed_name(rest).map_or(0, |(_, after)| rest.len() - after.len());
            let ends = |&(at, it): &(usize, char)| {
                let text = &rest[at..];
                at >= bracketed.max(1)
                    && (is_blank(it)
                        || matches!(it, '|' | '∣' | '"')
                        || starts_arrow(text)
                        || separates_rules(text))
            };
            let length = rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at);
            scanner.at += length;
            Ok(RawToken::Word(&rest[..length]))
        }
    }
}

/// A `;` at the end of every rule could be punctuation as well as a terminal.
fn refuse_terminators(raw_tokens: &mut Vec<(RawToken<'_>, usize)>) {
    let ends_rule =
        |index: usize| matches!(raw_tokens.get(index + 1), None | Some((RawToken::Head(_), _)));
    let mut endings = (0..raw_tokens.len()).filter(|&index| ends_rule(index));
    if endings
        .all(|index| matches!(raw_tokens[index].0, RawToken::Word(word) if word.ends_with(';')))
        && let Some(&(RawToken::Word(word), at)) = raw_tokens.last()
    {
        let message =
            "is this `;` a terminal? Rules need no `;` at their end: remove it, or write `';'`";
        raw_tokens.push((RawToken::Fault(message.into()), at + word.len() - 1));
    }
}

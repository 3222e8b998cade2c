//! The EBNF of W3C specifications.

use super::scanner::{
    Scanned, Scanner, is_blank, is_inline_blank, is_name_character, literal, name, unexpected,
};
use super::{Bracket, Dialect, Token};
use crate::source::{ExprKind, Member, Unit};

pub(super) fn scan(scanner: &mut Scanner<'_>) -> Dialect {
    scanner.each_token(is_blank, token);
    Dialect { example: "name ::= 'text' | other", empty: None }
}

fn token(scanner: &mut Scanner<'_>, first: char) -> Scanned {
    if let Some(code) = hexadecimal(scanner) {
        return Ok(Some(Token::Atom(ExprKind::Codes(vec![code], Unit::Number))));
    }
    match first {
        '/' if scanner.eat("/*") => {
            let length = scanner.rest().find("*/");
            scanner.at += length.ok_or("this comment is never closed; add `*/`")? + 2;
            Ok(None)
        }
        '/' if scanner.eat("//") => scanner.comment(),
        '#' if scanner.rest().starts_with("#x") && !scanner.is_first_on_line() => {
            Err("`#x` needs hexadecimal digits after it".into())
        }
        '#' | ';' => scanner.comment(),
        ':' if scanner.eat("::=") => Ok(Some(Token::Define { extends: false })),
        '@' if scanner.eat("@terminals") => Ok(Some(Token::Terminals)),
        '<' if scanner.eat("<?TOKENS?>") => Ok(Some(Token::Terminals)),
        '@' => {
            Err("the only directive is `@terminals`; to skip white space, use `#[skip(Rule)]`"
                .into())
        }
        '"' | '\'' => Ok(Some(literal(scanner.delimited(first)?, false))),
        '[' => bracketed(scanner),
        '\\' => {
            let property = scanner
                .property()
                .ok_or("the only escapes are `\\p{…}` and `\\P{…}`; a literal goes in quotes")?;
            Ok(Some(Token::Atom(ExprKind::Class { members: vec![property], negated: false })))
        }
        '$' => scanner.single(Token::Atom(ExprKind::EndOfInput)),
        '|' => scanner.single(Token::Or),
        '-' => scanner.single(Token::Minus),
        '(' => scanner.single(Token::Open(Bracket::Group)),
        ')' => scanner.single(Token::Close(Bracket::Group)),
        '?' | '*' | '+' => scanner.single(Token::Postfix(first)),
        _ if is_name_character(first) => {
            let word = name_at(scanner.rest());
            scanner.at += word.len();
            Ok(Some(name(word)))
        }
        '=' => Err("W3C EBNF defines a rule with `::=`".into()),
        _ => Err(unexpected(first, "a literal goes in quotes")),
    }
}

/// A `-` or `.` between two name characters is part of the name.
fn name_at(text: &str) -> &str {
    let mut rest = text;
    loop {
        rest = rest.trim_start_matches(is_name_character);
        match rest.strip_prefix(['-', '.']).filter(|after| after.starts_with(is_name_character)) {
            Some(after) => rest = after,
            None => return &text[..text.len() - rest.len()],
        }
    }
}

fn hexadecimal(scanner: &mut Scanner<'_>) -> Option<u32> {
    scanner
        .rest()
        .strip_prefix("#x")
        .filter(|digits| digits.starts_with(|it: char| it.is_ascii_hexdigit()))?;
    scanner.at += 2;
    scanner.number(16)
}

/// A rule's number, a note on a constraint, or a class.
fn bracketed(scanner: &mut Scanner<'_>) -> Scanned {
    let (start, first_on_line) = (scanner.at, scanner.is_first_on_line());
    let inside = scanner.delimited(']')?;
    let after = scanner.rest().trim_start_matches(is_inline_blank);
    let head = name_at(after);
    let before_rule = !head.is_empty() && after[head.len()..].trim_start().starts_with("::=");
    let is_number = inside.starts_with(|it: char| it.is_ascii_digit())
        && inside.chars().all(char::is_alphanumeric);
    let note = inside.trim_start().to_ascii_lowercase();
    if first_on_line && before_rule && is_number
        || note.starts_with("wfc: ")
        || note.starts_with("vc: ")
    {
        return Ok(None);
    }

    let end = scanner.at - 1;
    scanner.at = start + 1;
    let negated = scanner.eat("^");
    let mut members = Vec::new();
    while scanner.at < end {
        if let Some(property) = scanner.property() {
            members.push(property);
            continue;
        }
        let location = scanner.location();
        let (first, mut unit) = class_member(scanner);
        let mut last = first;
        if scanner.at + 1 < end && scanner.eat("-") {
            (last, unit) = class_member(scanner);
        }
        members.push(Member::Range { first, last, unit, location });
    }
    scanner.eat("]");
    Ok(Some(Token::Atom(ExprKind::Class { members, negated })))
}

fn class_member(scanner: &mut Scanner<'_>) -> (u32, Unit) {
    if let Some(code) = hexadecimal(scanner) {
        return (code, Unit::Number);
    }
    let character = scanner.peek().unwrap_or(']');
    scanner.at += character.len_utf8();
    (character.into(), Unit::Char)
}

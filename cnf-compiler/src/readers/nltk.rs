//! NLTK's `.cfg` and `.pcfg`: a rule a line, terminals in quotes.

use super::scanner::{
    Scanned, Scanner, is_inline_blank, is_name_character, literal, name, unexpected,
};
use super::{Dialect, Token};

pub(super) fn scan(scanner: &mut Scanner<'_>) -> Dialect {
    scanner.each_token(is_inline_blank, token);
    Dialect { example: "NP -> Det N | 'word'", empty: None, ends_rules: true }
}

fn token(scanner: &mut Scanner<'_>, first: char) -> Scanned {
    match first {
        '\n' => {
            scanner.take_while(char::is_whitespace);
            Ok((scanner.peek() != Some('|')).then_some(Token::End))
        }
        '\\' if scanner.rest()[1..].trim_start_matches(is_inline_blank).starts_with('\n') => {
            scanner.skip_line();
            scanner.eat("\n");
            Ok(None)
        }
        '#' => scanner.comment(),
        '%' => {
            scanner.eat("%");
            scanner.take_while(is_inline_blank);
            let directive = word(scanner);
            scanner.take_while(is_inline_blank);
            match (directive, word(scanner)) {
                ("start", start) if !start.is_empty() => Ok(Some(Token::Start(start.to_owned()))),
                _ => Err("the only directive is `%start`, followed by a rule's name".into()),
            }
        }
        '-' if scanner.eat("->") => Ok(Some(Token::Define { extends: false })),
        '|' => scanner.single(Token::Or),
        '"' | '\'' => Ok(Some(literal(scanner.delimited(first)?, false))),
        '[' => match scanner.delimited(']')?.trim().parse::<f64>() {
            Ok(weight @ 0.0..=1.0) => Ok(Some(Token::Weight(weight))),
            _ => Err("a weight is a number from 0 to 1, as in `[0.5]`; features are not supported"
                .into()),
        },
        _ if is_name_character(first) || first == '/' => Ok(Some(name(word(scanner)))),
        _ => Err(unexpected(first, "write a word in quotes, and the arrow as `->`")),
    }
}

fn word<'s>(scanner: &mut Scanner<'s>) -> &'s str {
    let rest = scanner.rest();
    let ends = |&(at, it): &(usize, char)| {
        !(is_name_character(it) || "/^<>-@$".contains(it)) || rest[at..].starts_with("->")
    };
    let length = rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at);
    scanner.at += length;
    &rest[..length]
}

//! The EBNF of W3C specifications.

use super::scanner::{
    Scanned, Scanner, is_blank, is_inline_blank, is_name_character, literal, name, unexpected,
};
use super::{Bracket, Dialect, Token};
use crate::base::Lint;
use crate::source::{ExprKind, Member, Unit};
use rustc_hash::FxHashSet;

const NO_OPTION: &str = "in W3C EBNF this is a class, which matches one of these characters; for \
    an optional part write `( … )?`";

/// What the meaning of a later bracket depends on.
#[derive(Default)]
struct Seen<'s> {
    rule_number: Option<u32>,
    /// The offset and the inside of each class.
    classes: Vec<(usize, &'s str)>,
}

pub(super) fn scan(scanner: &mut Scanner<'_>) -> Dialect {
    let mut seen = Seen::default();
    scanner.each_token(is_blank, |scanner, first| {
        if first == '[' { bracketed(scanner, &mut seen) } else { token(scanner, first) }
    });
    let heads = scanner.heads();
    for (at, inside) in seen.classes {
        let is_item = |word: &str| {
            word.len() > 1 && heads.contains(word)
                || word.len() > 2 && word.starts_with(['"', '\'']) && word.ends_with(&word[..1])
        };
        let is_padded = inside.starts_with(' ') && inside.ends_with(' ');
        let mut words = inside.split_whitespace();
        if words.clone().any(|it| is_padded && (heads.contains(it) || is_item(it)))
            || inside.len() > 1 && words.all(|it| heads.contains(it)) && !inside.trim().is_empty()
        {
            scanner.warn(Lint::Doubtful, at, NO_OPTION);
        } else if !inside.starts_with('^') && has_items(inside, &heads) {
            scanner.warn(Lint::BracketsAsClass, at, NO_OPTION);
        } else if ["\\t", "\\n", "\\r", "\\d", "\\s", "\\w", "\\u", "\\x"]
            .iter()
            .any(|it| inside.contains(it))
        {
            scanner.warn(
                Lint::Doubtful,
                at,
                "W3C EBNF has no escapes, so this class matches a backslash and a \
                letter; write a code such as `#x9`",
            );
        }
    }
    Dialect { example: "name ::= 'text' | other", empty: None, ends_rules: false }
}

/// Whether the inside of a class holds a quoted literal, or a rule's name among other words.
fn has_items(inside: &str, heads: &FxHashSet<String>) -> bool {
    let is_quoted = |quote| inside.split(quote).count() > 2;
    let mut words = inside.split(|it: char| it.is_whitespace() || it == '|');
    is_quoted('"')
        || is_quoted('\'')
        || words.any(|it| it.len() > 1 && heads.contains(it.trim_end_matches(['?', '*', '+'])))
}

fn starts_rule(text: &str) -> bool {
    let head = name_at(text);
    !head.is_empty() && text[head.len()..].trim_start().starts_with("::=")
}

/// Whether a rule, perhaps after its number, or a comment of several lines begins here.
fn goes_on(text: &str) -> bool {
    let after_number = text
        .strip_prefix('[')
        .and_then(|it| it.trim_start_matches(char::is_alphanumeric).strip_prefix(']'));
    starts_rule(after_number.unwrap_or(text).trim_start_matches(is_inline_blank))
        || text.starts_with("/*") && text.contains("*/")
}

fn token(scanner: &mut Scanner<'_>, first: char) -> Scanned {
    if let Some(code) = hexadecimal(scanner) {
        return Ok(Some(Token::Atom(ExprKind::Codes(vec![code], Unit::Number))));
    }
    match first {
        '/' if scanner.eat("/*") => scanner.block_comment("*/"),
        '/' if scanner.eat("//") => scanner.comment(),
        '#' if scanner.rest().starts_with("#x") && !scanner.is_first_on_line() => {
            Err("`#x` needs hexadecimal digits after it".into())
        }
        '#' if scanner.rest()[1..].starts_with(|it: char| it.is_ascii_digit())
            && !scanner.is_first_on_line() =>
        {
            Err("a character is written in hexadecimal, as in `#x41`; a comment needs a space \
                after its `#`"
                .into())
        }
        // Within a line, a `;` before more of the grammar ends a rule. Anywhere else it is a
        // comment.
        ';' if !scanner.is_first_on_line()
            && goes_on(scanner.rest()[1..].trim_start_matches(is_inline_blank)) =>
        {
            scanner.single(Token::End)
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
        '=' => Err("W3C EBNF defines a rule with `::=`, and so does the first rule here".into()),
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
    // `#X` may begin a comment, so it counts only before a whole word of digits.
    let is_whole = |digits: &&str| {
        !digits.trim_start_matches(|it: char| it.is_ascii_hexdigit()).starts_with(is_name_character)
    };
    let digits =
        scanner.rest().strip_prefix("#x").or(scanner.rest().strip_prefix("#X").filter(is_whole));
    digits.filter(|digits| digits.starts_with(|it: char| it.is_ascii_hexdigit()))?;
    scanner.at += 2;
    scanner.number(16)
}

/// Whether the text in brackets is like `WFC: Unique Name`.
fn is_note(inside: &str) -> bool {
    let Some((kind, text)) = inside.trim_start().split_once(':') else { return false };
    let is_known = ["wfc", "vc", "nsc"].iter().any(|it| kind.eq_ignore_ascii_case(it));
    let is_acronym = kind.len() > 1 && kind.bytes().all(|it| it.is_ascii_uppercase());
    let has_words = text.trim_start().chars().take_while(|it| it.is_alphabetic()).count() > 2;
    is_known && (text.starts_with(' ') || has_words)
        || is_acronym && text.starts_with(' ') && has_words
}

/// Whether the brackets that began at `start` and end here hold the number of the next rule. Alone
/// on their line they could be a class too, which is likelier if they are indented or the rule
/// needs them.
fn is_rule_number(
    scanner: &Scanner<'_>,
    start: usize,
    inside: &str,
    previous: Option<u32>,
) -> bool {
    let number: Option<u32> = inside.trim_end_matches(char::is_alphabetic).parse().ok();
    let before = &scanner.text[..start];
    let after = scanner.rest().trim_start();
    let is_number = inside.starts_with(|it: char| it.is_ascii_digit())
        && inside.chars().all(char::is_alphanumeric);
    if !is_number || !starts_rule(after) {
        return false;
    }
    let indent = |before: &str| {
        let rest = before.trim_end_matches(is_inline_blank);
        (rest.is_empty() || rest.ends_with('\n')).then_some(before.len() - rest.len())
    };
    let is_needed =
        matches!(scanner.last_token(), Some(Token::Define { .. } | Token::Or | Token::Minus));
    let is_next = number.is_some() && number == previous.and_then(|it| it.checked_add(1));
    match (indent(before), indent(&scanner.text[..scanner.text.len() - after.len()])) {
        _ if matches!(scanner.last_token(), None | Some(Token::End | Token::Terminals)) => true,
        (Some(_), None) => true,
        (Some(own), Some(rule)) => is_next || own <= rule && !is_needed && !inside.starts_with('0'),
        (None, rule) => is_next && !is_needed && rule.is_none(),
    }
}

/// A rule's number, a note on a constraint, a link to a rule of another document, or a class.
fn bracketed<'s>(scanner: &mut Scanner<'s>, seen: &mut Seen<'s>) -> Scanned {
    let start = scanner.at;
    let inside = scanner.delimited(']')?;
    if is_rule_number(scanner, start, inside, seen.rule_number) {
        seen.rule_number = inside.trim_end_matches(char::is_alphabetic).parse().ok();
        return Ok(None);
    }
    if is_note(inside) {
        return Ok(None);
    }
    if inside.starts_with("http://") || inside.starts_with("https://") {
        // The short name of the document follows the link.
        scanner.take_while(is_name_character);
        let anchor = inside.rsplit('#').next().unwrap_or(inside);
        let rule = anchor.strip_prefix("NT-").or(anchor.rsplit('-').next()).unwrap_or(anchor);
        return Ok(Some(Token::Atom(ExprKind::Prose(rule.to_owned()))));
    }
    seen.classes.push((start, inside));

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

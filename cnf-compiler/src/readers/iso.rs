//! The EBNF of ISO 14977, `a = b, { c } ;`, and that of Wirth and of Go, `A = b { "0" … "9" } .`
//!
//! Files mix the two freely, so one reader takes both. A name may hold spaces in the first and
//! hyphens in the second, so names are settled once the heads of all rules are known.

use super::scanner::{
    Scanned, Scanner, is_blank, is_inline_blank, is_name_character, literal, name, unexpected,
};
use super::{Bracket, Dialect, Token};
use crate::base::Lint;
use crate::source::{ExprKind, Member, Unit};
use rustc_hash::{FxHashMap, FxHashSet};

/// Marks, each before any that it begins with.
const MARKS: [(&str, Token); 19] = [
    ("::=", Token::Define { extends: false }),
    (":=", Token::Define { extends: false }),
    ("=", Token::Define { extends: false }),
    (";", Token::End),
    (".", Token::End),
    ("(/", Token::Open(Bracket::Option)),
    ("/)", Token::Close(Bracket::Option)),
    ("(:", Token::Open(Bracket::Repetition)),
    (":)", Token::Close(Bracket::Repetition)),
    ("(", Token::Open(Bracket::Group)),
    (")", Token::Close(Bracket::Group)),
    ("[", Token::Open(Bracket::Option)),
    ("]", Token::Close(Bracket::Option)),
    ("{", Token::Open(Bracket::Repetition)),
    ("}", Token::Close(Bracket::Repetition)),
    ("|", Token::Or),
    ("/", Token::Or),
    ("-", Token::Minus),
    ("+", Token::Postfix('+')),
];

pub(super) fn scan(scanner: &mut Scanner<'_>) -> Dialect {
    scanner.each_token(is_blank, token);
    let tokens: Vec<_> =
        scanner.take_tokens().into_iter().map(|(token, at)| (token, at.offset as usize)).collect();
    let is_name = |(token, _): &(Token, usize)| matches!(token, Token::Atom(ExprKind::Name(_)));
    let runs: Vec<_> = tokens.chunk_by(|a, b| is_name(a) && is_name(b)).collect();
    let token_at = |index: usize| runs.get(index).map(|run| &run[0].0);

    // A head is all the names since the last rule ended. If it has no end, the head begins its
    // line.
    let mut heads = Vec::new();
    let mut head_starts = vec![None; runs.len()];
    for (index, run) in runs.iter().enumerate().filter(|&(index, run)| {
        is_name(&run[0]) && matches!(token_at(index + 1), Some(Token::Define { .. }))
    }) {
        let is_first = |&(_, at): &(Token, usize)| {
            scanner.text[..at].trim_end_matches(is_inline_blank).ends_with('\n')
        };
        let has_end = matches!(token_at(index.wrapping_sub(1)), None | Some(Token::End));
        head_starts[index] = if has_end { Some(0) } else { run.iter().rposition(is_first) };
        heads.extend(head_starts[index].map(|start| joined(&run[start..])));
    }
    let heads = Heads::new(heads);
    let has_commas = tokens.iter().any(|(token, _)| matches!(token, Token::Comma));

    for (index, run) in runs.iter().enumerate() {
        let (token, at) = run[0].clone();
        let ends_item = |token| {
            matches!(token, None | Some(&(Token::End | Token::Or | Token::Comma | Token::Close(_))))
        };
        match token {
            Token::Atom(ExprKind::Name(_)) => {
                let (body, head) = run.split_at(head_starts[index].unwrap_or(run.len()));
                push_names(scanner, body, &heads, has_commas);
                if let Some(&(_, at)) = head.first() {
                    scanner.push(Token::End, at);
                    scanner.push(name(&joined(head)), at);
                }
            }
            Token::Comma if ends_item(token_at(index + 1)) => {
                scanner.fault(at, "nothing follows this comma; remove it".into())
            }
            Token::Comma => {}
            // A minus with nothing after it excepts the empty string.
            Token::Minus
                if ends_item(token_at(index + 1))
                    && matches!(scanner.last_token(), Some(Token::Close(Bracket::Repetition))) =>
            {
                scanner.push(Token::AtLeastOnce, at);
            }
            Token::Minus if ends_item(token_at(index + 1)) => {
                scanner.push(Token::Minus, at);
                scanner.push(literal("", false), at);
            }
            token => scanner.push(token, at),
        }
    }
    Dialect { example: r#"name = "text" | other ;"#, empty: None, ends_rules: true }
}

/// The names that have rules.
struct Heads {
    exact: FxHashSet<String>,
    /// The gaps in a name do not count.
    without_gaps: FxHashMap<String, String>,
}

impl Heads {
    fn new(names: Vec<String>) -> Self {
        let without_gaps = names.iter().rev().map(|it| (it.replace(' ', ""), it.clone())).collect();
        Self { exact: names.into_iter().collect(), without_gaps }
    }

    fn contains(&self, name: &str) -> bool {
        self.exact.contains(name)
    }
}

fn words(names: &[(Token, usize)]) -> impl Iterator<Item = (&str, usize)> {
    names.iter().filter_map(|(token, at)| match token {
        Token::Atom(ExprKind::Name(word)) => Some((word.as_str(), *at)),
        _ => None,
    })
}

fn joined(names: &[(Token, usize)]) -> String {
    words(names).map(|(word, ..)| word).collect::<Vec<_>>().join(" ")
}

/// Words side by side are one name if a rule has it, or if commas separate items and they are not
/// all rules. A word with hyphens is a difference if only its parts are rules.
fn push_names(
    scanner: &mut Scanner<'_>,
    names: &[(Token, usize)],
    heads: &Heads,
    has_commas: bool,
) {
    let whole = joined(names);
    if !words(names).all(|(word, ..)| heads.contains(word))
        && !heads.contains(&whole)
        && let Some(head) = heads.without_gaps.get(&whole.replace(' ', ""))
    {
        return scanner.push(name(head), names[0].1);
    }
    if names.len() > 1
        && (heads.contains(&whole)
            || has_commas && !words(names).all(|(word, ..)| heads.contains(word)))
    {
        return scanner.push(name(&whole), names[0].1);
    }
    for (word, at) in words(names) {
        let is_difference =
            !heads.contains(word) && word.split('-').all(|part| heads.contains(part));
        for (index, part) in
            word.splitn(if is_difference { usize::MAX } else { 1 }, '-').enumerate()
        {
            if index > 0 {
                scanner.push(Token::Minus, at);
            }
            scanner.push(name(part), at);
        }
    }
}

fn token(scanner: &mut Scanner<'_>, first: char) -> Scanned {
    let start = scanner.at;
    if scanner.eat("(*") || scanner.eat("/*") {
        return comment(scanner, start);
    }
    if scanner.eat("//") {
        return scanner.comment();
    }
    if range_mark(scanner.rest()).is_some() {
        return Err("a range runs between two characters in quotes, as in `\"a\" … \"z\"`".into());
    }
    if let Some((_, token)) = MARKS.iter().find(|(mark, _)| scanner.eat(mark)) {
        return Ok(Some(token.clone()));
    }
    let touches_item =
        scanner.text[..start].ends_with(|it| is_name_character(it) || ")]}>\"'`".contains(it));
    match first {
        ',' => scanner.single(Token::Comma),
        '!' if scanner.rest()[1..].starts_with(is_blank) => scanner.single(Token::Or),
        '*' => scanner.single(Token::Postfix('*')),
        '?' if touches_item => scanner.single(Token::Postfix('?')),
        '?' => Ok(Some(Token::Atom(ExprKind::Prose(special_sequence(scanner)?)))),
        '"' | '\'' | '`' => terminal(scanner, first).map(Some),
        'ε' if !scanner.rest()['ε'.len_utf8()..].starts_with(is_name_character) => {
            scanner.single(literal("", false))
        }
        '<' => Ok(Some(name(
            &scanner.delimited('>')?.split_whitespace().collect::<Vec<_>>().join(" "),
        ))),
        '0'..='9'
            if scanner
                .rest()
                .trim_start_matches(|it: char| it.is_ascii_digit())
                .trim_start()
                .starts_with('*') =>
        {
            let count = scanner.number(10);
            scanner.take_while(is_blank);
            scanner.single(Token::Prefix(count.unwrap_or(0), count))
        }
        _ if is_name_character(first) => {
            while !scanner.take_while(is_name_character).is_empty()
                && scanner
                    .rest()
                    .strip_prefix('-')
                    .is_some_and(|it| it.starts_with(is_name_character))
            {
                scanner.at += 1;
            }
            Ok(Some(name(&scanner.text[start..scanner.at])))
        }
        _ => Err(unexpected(first, "a literal goes in quotes, and a comment in `(* … *)`")),
    }
}

/// The prose between two question marks, which may run over several lines.
fn special_sequence(scanner: &mut Scanner<'_>) -> Result<String, String> {
    let Some((inside, _)) = scanner.rest()[1..].split_once('?') else {
        return Err("this is never closed; add the closing `?`".into());
    };
    scanner.at += inside.len() + 2;
    Ok(inside.split_whitespace().collect::<Vec<_>>().join(" "))
}

/// ISO's comments nest. One that is all of a rule's right side says in prose what the rule matches.
fn comment(scanner: &mut Scanner<'_>, start: usize) -> Scanned {
    let close = if scanner.text[start..].starts_with('/') { "*/" } else { "*)" };
    let mut open = 1;
    while open > 0 {
        let from = scanner.at;
        scanner.block_comment(close)?;
        open += if close == "*)" {
            scanner.text[from..scanner.at - 2].matches("(*").count()
        } else {
            0
        };
        open -= 1;
    }
    let text = scanner.text[start + 2..scanner.at - 2].trim();
    let is_whole = matches!(scanner.last_token(), Some(Token::Define { .. }))
        && scanner.rest().trim_start().starts_with(['.', ';']);
    let says_empty =
        ["", "empty", "nothing", "epsilon", "ε"].iter().any(|it| text.eq_ignore_ascii_case(it));
    Ok((is_whole && !says_empty).then(|| Token::Atom(ExprKind::Prose(text.to_owned()))))
}

/// What follows the dots of a range, if they come next.
fn range_mark(text: &str) -> Option<&str> {
    ["…", "...", ".."].iter().find_map(|dots| text.strip_prefix(dots))
}

fn quoted<'s>(scanner: &mut Scanner<'s>, quote: char) -> Result<&'s str, String> {
    // Wirth doubles a quote inside quotes, or just puts it between two.
    if scanner.eat(r#""""""#) || scanner.eat(r#"""""#) {
        return Ok("\"");
    }
    let start = scanner.at;
    let text = scanner.delimited(quote)?;
    if scanner.peek() == Some(quote) {
        return Err(
            "two literals touch here; put a space between them, or for a quote inside one \
            use the other kind of quotes"
                .into(),
        );
    }
    if quote != '`' && matches!(text, "\\n" | "\\r" | "\\t" | "\\r\\n" | "\\\\") {
        scanner.warn(
            Lint::Doubtful,
            start,
            "a literal has no escapes, so this one matches its backslash; \
            replace the rule in a block after the file",
        );
    }
    Ok(text)
}

/// A literal, or the range that it begins: `"a" … "z"`, or `"a" | … | "z"`.
fn terminal(scanner: &mut Scanner<'_>, quote: char) -> Result<Token, String> {
    let location = scanner.location();
    let first = quoted(scanner, quote)?;
    let past_bar = |text| str::trim_start(text).strip_prefix('|').unwrap_or(text).trim_start();
    let Some(rest) = range_mark(past_bar(scanner.rest())).map(past_bar) else {
        return Ok(literal(first, false));
    };
    scanner.at = scanner.text.len() - rest.len();
    let last = scanner
        .peek()
        .filter(|it| "\"'`".contains(*it))
        .map(|quote| quoted(scanner, quote))
        .transpose()?;
    let (Ok(first), Some(Ok(last))) = (first.parse::<char>(), last.map(str::parse::<char>)) else {
        return Err("a range runs between two single characters, as in `\"a\" … \"z\"`".into());
    };
    let members =
        vec![Member::Range { first: first.into(), last: last.into(), unit: Unit::Char, location }];
    Ok(Token::Atom(ExprKind::Class { members, negated: false }))
}

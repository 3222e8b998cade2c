//! Grammars as the tests see them, and random ones.

use fastrand::Rng;
use std::collections::BTreeSet;

/// Terminals come from the first three. The fourth is matched by none, and the space is skipped.
pub const LETTERS: [char; 3] = ['a', 'b', 'é'];
pub const ALL_SYMBOLS: [char; 7] = ['a', 'b', 'é', '😀', ' ', '(', ')'];

#[derive(Clone, Debug)]
pub enum Expr {
    Literal(String),
    Class(Vec<char>),
    Rule(usize),
    Sequence(Vec<Expr>),
    Choice(Vec<Expr>),
    Repeat(Box<Expr>, u32, Option<u32>),
    Separated(Box<Expr>, Box<Expr>),
}

/// Rule 0 is the start.
#[derive(Clone, Debug, Default)]
pub struct Model {
    pub rules: Vec<Vec<Expr>>,
    /// If spaces are skipped: which rules are tokens.
    pub tokens: Option<Vec<bool>>,
}

impl Model {
    /// Plain rules only, with ε-rules, unit cycles and useless rules.
    pub fn random_plain(rng: &mut Rng) -> Self {
        Self::random_to_depth(rng, 0)
    }

    /// With groups and repetitions in two of three, and skipping in some.
    pub fn random(rng: &mut Rng) -> Self {
        let depth = rng.usize(0..3);
        let mut model = Self::random_to_depth(rng, depth);
        if rng.u8(0..5) == 0 {
            model.tokens = Some(model.rules.iter().map(|_| rng.u8(0..3) == 0).collect());
        }
        model
    }

    fn random_to_depth(rng: &mut Rng, depth: usize) -> Self {
        let count = rng.usize(1..6);
        let mut rule = |_| (0..rng.usize(1..4)).map(|_| sequence(rng, count, depth)).collect();
        Self { rules: (0..count).map(&mut rule).collect(), tokens: None }
    }

    /// From `"S: aSb, ab; T: …"`, where the rules are `S`, `T`, `U`… in that order.
    pub fn plain(text: &str) -> Self {
        let symbol = |it: char| match it {
            'S'..='Z' => Expr::Rule(it as usize - 'S' as usize),
            _ => Expr::Literal(it.into()),
        };
        let body = |text: &str| Expr::Sequence(text.trim().chars().map(symbol).collect());
        let rule = |text: &str| text.split_once(':').unwrap().1.split(',').map(body).collect();
        Self { rules: text.split(';').map(rule).collect(), tokens: None }
    }

    /// With hundreds of further classes and nonterminals, numbered on both sides of the model's
    /// own, so that no set fits in a word.
    pub fn padded(mut self) -> Self {
        let symbols = ('*'..='`').chain('\u{1}'..='\u{1F}').chain('\u{100}'..='\u{1FF}');
        self.rules[0].extend(symbols.map(|it| Expr::Literal([it, it].iter().collect())));
        self
    }

    /// The same language inside any number of round brackets, each of which takes a slot.
    pub fn bracketed(&self) -> Self {
        let mut rules = self.rules.clone();
        rules.iter_mut().flatten().for_each(Expr::shift_rules);
        let nested = vec![Expr::Literal("(".into()), Expr::Rule(0), Expr::Literal(")".into())];
        rules.insert(0, vec![Expr::Sequence(nested), Expr::Rule(1)]);
        Self { rules, tokens: self.tokens.as_ref().map(|it| [&[false], &it[..]].concat()) }
    }

    /// Like [`Self::random`], with pairs of brackets around some parts of some alternatives.
    pub fn random_with_brackets(rng: &mut Rng) -> Self {
        let mut model = Self::random(rng);
        for alternative in model.rules.iter_mut().flatten() {
            let Expr::Sequence(items) = alternative else { continue };
            for [open, close] in [["(", ")"], ["[", "]"]] {
                if rng.u8(0..3) == 0 {
                    let first = rng.usize(..=items.len());
                    let inside = items.drain(first..rng.usize(first..=items.len())).collect();
                    let parts = vec![
                        Expr::Literal(open.into()),
                        Expr::Sequence(inside),
                        Expr::Literal(close.into()),
                    ];
                    items.insert(first, Expr::Sequence(parts));
                }
            }
        }
        model
    }

    /// Adds alternatives that begin as others do.
    pub fn add_lookalikes(&mut self, rng: &mut Rng) {
        for rule in &mut self.rules {
            for _ in 0..rng.usize(0..3) {
                let mut any = || match rule[rng.usize(..rule.len())].clone() {
                    Expr::Sequence(items) => items,
                    other => vec![other],
                };
                let (mut items, other) = (any(), any());
                items.truncate(rng.usize(1..4));
                items.extend(rng.bool().then(|| Expr::Literal(LETTERS[rng.usize(0..3)].into())));
                items.extend_from_slice(&other[rng.usize(..=other.len())..]);
                rule.insert(rng.usize(..=rule.len()), Expr::Sequence(items));
            }
        }
    }
}

impl Expr {
    fn parts(&mut self) -> Vec<&mut Self> {
        match self {
            Self::Sequence(parts) | Self::Choice(parts) => parts.iter_mut().collect(),
            Self::Repeat(item, ..) => vec![item],
            Self::Separated(item, separator) => vec![item, separator],
            Self::Rule(_) | Self::Literal(_) | Self::Class(_) => Vec::new(),
        }
    }

    fn shift_rules(&mut self) {
        match self {
            Self::Rule(index) => *index += 1,
            _ => self.parts().into_iter().for_each(Self::shift_rules),
        }
    }
}

fn sequence(rng: &mut Rng, rules: usize, depth: usize) -> Expr {
    let length = [0, 1, 1, 2, 2, 2, 3, 3, 4][rng.usize(0..9)];
    Expr::Sequence((0..length).map(|_| item(rng, rules, depth)).collect())
}

fn item(rng: &mut Rng, rules: usize, depth: usize) -> Expr {
    let letter = |rng: &mut Rng| LETTERS[rng.usize(0..3)];
    let inner = |rng: &mut Rng| {
        Box::new(if rng.bool() { sequence(rng, rules, depth - 1) } else { item(rng, rules, 0) })
    };
    match rng.u8(0..if depth == 0 { 11 } else { 16 }) {
        0..4 => Expr::Literal(letter(rng).into()),
        4 => Expr::Literal([letter(rng), letter(rng)].iter().collect()),
        5 => Expr::Class(vec![letter(rng), letter(rng)]),
        6..11 => Expr::Rule(rng.usize(0..rules)),
        11 => Expr::Choice((0..rng.usize(2..4)).map(|_| *inner(rng)).collect()),
        12 => Expr::Separated(inner(rng), inner(rng)),
        _ => {
            let min = [0, 0, 0, 1, 1, 2][rng.usize(0..6)];
            Expr::Repeat(inner(rng), min, rng.bool().then(|| min + rng.u32(0..3)))
        }
    }
}

impl Model {
    /// The offsets at which `expr` can end if it starts at `from`. No rule may be left-recursive.
    pub fn ends(&self, expr: &Expr, text: &str, from: usize) -> BTreeSet<usize> {
        let step = |expr, starts: &BTreeSet<usize>| -> BTreeSet<usize> {
            starts.iter().flat_map(|&at| self.ends(expr, text, at)).collect()
        };
        let closed = |mut new: BTreeSet<usize>,
                      round: &dyn Fn(&BTreeSet<usize>) -> BTreeSet<usize>| {
            let mut all = BTreeSet::new();
            while !new.is_empty() {
                all.extend(&new);
                new = &round(&new) - &all;
            }
            all
        };
        let (rest, start) = (&text[from..], BTreeSet::from([from]));
        match expr {
            Expr::Literal(literal) => {
                rest.starts_with(literal).then(|| from + literal.len()).into_iter().collect()
            }
            Expr::Class(members) => members
                .iter()
                .filter(|&&it| rest.starts_with(it))
                .map(|it| from + it.len_utf8())
                .collect(),
            Expr::Rule(rule) => self.rules[*rule].iter().flat_map(|it| step(it, &start)).collect(),
            Expr::Sequence(items) => items.iter().fold(start, |starts, item| step(item, &starts)),
            Expr::Choice(options) => options.iter().flat_map(|it| step(it, &start)).collect(),
            Expr::Separated(item, separator) => {
                closed(step(item, &start), &|all| step(item, &step(separator, all)))
            }
            Expr::Repeat(item, min, max) => {
                let least = (0..*min).fold(start, |starts, _| step(item, &starts));
                match max {
                    None => closed(least, &|all| step(item, all)),
                    Some(max) => (*min..*max).fold(least, |all, _| &all | &step(item, &all)),
                }
            }
        }
    }
}

/// An expression that names no rule.
pub fn regular(rng: &mut Rng) -> Expr {
    fn replace_rules(expr: &mut Expr) {
        match expr {
            Expr::Rule(_) => *expr = Expr::Class(LETTERS.into()),
            _ => expr.parts().into_iter().for_each(replace_rules),
        }
    }
    let mut expr = sequence(rng, 1, 2);
    replace_rules(&mut expr);
    expr
}

/// Every string of `symbols` up to a length.
pub fn all_strings(symbols: &[char], longest: usize) -> Vec<String> {
    let mut strings = vec![String::new()];
    let mut from = 0;
    for _ in 0..longest {
        let shorter = from..strings.len();
        from = shorter.end;
        for index in shorter {
            for symbol in symbols {
                strings.push(format!("{}{symbol}", strings[index]));
            }
        }
    }
    strings
}

/// One symbol inserted, removed or replaced, or the end cut off.
pub fn mutate(rng: &mut Rng, text: &str) -> String {
    let mut symbols: Vec<char> = text.chars().collect();
    let (at, new) = (rng.usize(0..=symbols.len()), ALL_SYMBOLS[rng.usize(0..5)]);
    match rng.u8(0..4) {
        0 if at < symbols.len() => drop(symbols.remove(at)),
        1 if at < symbols.len() => symbols[at] = new,
        2 => symbols.truncate(at),
        _ => symbols.insert(at, new),
    }
    symbols.into_iter().collect()
}

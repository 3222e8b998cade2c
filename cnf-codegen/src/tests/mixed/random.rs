//! Random grammars that mix all features, and texts that are their sentences or nearly so.

use super::model::{CLASS, Expr, Lines, Model, Role, Rule, Side};
use fastrand::Rng;

/// Rules come in this order: the plain ones, then these, then instances and other helpers.
const PLAIN: usize = 3;
const OPERATORS: usize = 3;
const TOKENS: [usize; 2] = [4, 5];

fn repeat(item: Expr, min: usize, max: Option<usize>) -> Expr {
    Expr::Repeat(item.into(), min, max)
}

fn many(item: Expr) -> Vec<Expr> {
    let more = Expr::Sequence(vec![Expr::Literal("b"), item.clone()]);
    vec![Expr::Sequence(vec![item, repeat(more, 0, None)]), Expr::Literal("!")]
}

struct Maker<'r> {
    rng: &'r mut Rng,
    model: Model,
    recovers: bool,
}

pub fn model(rng: &mut Rng) -> Model {
    let has_lexer = rng.u8(0..4) > 0;
    let lines = match rng.u8(0..6) {
        0 if has_lexer => Lines::Contextual,
        1 | 2 if has_lexer => Lines::Indented,
        _ => Lines::Absent,
    };
    let model = Model {
        rules: vec![Rule::default(); TOKENS[1] + 1],
        templates: Vec::new(),
        starts: vec![if rng.u8(0..4) == 0 { OPERATORS } else { 0 }],
        has_lexer,
        skips: has_lexer || rng.bool(),
        has_comments: has_lexer && rng.bool(),
        lines,
        contextual_literal: None,
        keep: Vec::new(),
    };
    let mut maker = Maker { recovers: rng.bool(), rng, model };
    for index in 0..PLAIN {
        let alternatives = (0..maker.rng.usize(1..4)).map(|_| maker.sequence(2)).collect();
        maker.model.rules[index] = maker.rule(format!("R{index}"), alternatives);
    }
    maker.model.rules[OPERATORS] = maker.operators();
    for index in TOKENS {
        maker.model.rules[index] = maker.token(index);
    }
    maker.finish()
}

impl Maker<'_> {
    fn one_in(&mut self, count: u8) -> bool {
        self.rng.u8(0..count) == 0
    }

    fn rule(&mut self, name: String, alternatives: Vec<Expr>) -> Rule {
        let weighted = if self.one_in(6) { alternatives.len() } else { 0 };
        Rule {
            name,
            is_typed: self.recovers || !self.one_in(4),
            allows_ambiguity: self.one_in(6),
            has_label: self.one_in(5),
            recovers: self.recovers && self.rng.bool(),
            weights: (0..weighted).map(|_| f64::from(self.rng.u8(1..10)) / 10.0).collect(),
            alternatives,
            ..Rule::default()
        }
    }

    fn add(&mut self, rule: Rule) -> Expr {
        let known = self.model.rules.iter().position(|it| it.name == rule.name);
        Expr::Rule(known.unwrap_or_else(|| {
            self.model.rules.push(rule);
            self.model.rules.len() - 1
        }))
    }

    fn instance(&mut self, name: &str, argument: Expr, body: fn(Expr) -> Vec<Expr>) -> Expr {
        let rule = |argument: &str, alternatives, role| Rule {
            name: format!("{name}<{argument}>"),
            alternatives,
            role,
            is_typed: true,
            ..Rule::default()
        };
        let template = rule("T", body(Expr::Parameter), Role::Ordinary);
        if self.model.templates.iter().all(|it| it.name != template.name) {
            self.model.templates.push(template);
        }
        let written = match argument {
            Expr::Rule(index) if index < PLAIN => format!("R{index}"),
            _ => self.model.expr_text(&argument, &mut None),
        };
        self.add(rule(&written, body(argument), Role::Instance))
    }

    fn terminal(&mut self) -> Expr {
        match self.rng.u8(0..11) {
            0..3 if self.model.has_lexer => Expr::Rule(TOKENS[self.rng.usize(0..2)]),
            3 if self.model.has_lexer => Expr::Literal([">", ">>", "x"][self.rng.usize(0..3)]),
            4 if self.model.lines == Lines::Contextual => Expr::Layout("Newline"),
            5 => Expr::Class,
            _ => Expr::Literal(["a", "a", "b", "+", "("][self.rng.usize(0..5)]),
        }
    }

    fn lookahead(&mut self) -> Expr {
        match (self.rng.u8(0..5), self.terminal()) {
            _ if self.model.skips && !self.model.has_lexer => Expr::Sequence(Vec::new()),
            (0, _) | (_, Expr::Layout(_)) => Expr::End,
            (1, _) if self.model.has_lexer && self.model.lines != Lines::Indented => {
                Expr::Gap(self.rng.bool())
            }
            (_, terminal) => Expr::Ahead(terminal.into(), self.one_in(3)),
        }
    }

    fn sequence(&mut self, depth: usize) -> Expr {
        let length = if self.one_in(8) { 0 } else { self.rng.usize(1..4) };
        Expr::Sequence((0..length).map(|_| self.item(depth)).collect())
    }

    fn item(&mut self, depth: usize) -> Expr {
        match self.rng.u8(0..16) {
            0..3 => Expr::Rule(self.rng.usize(0..PLAIN)),
            3 | 4 => Expr::Rule(OPERATORS),
            5 | 6 => self.lookahead(),
            7 if depth > 0 => {
                Expr::Choice(vec![self.sequence(depth - 1), self.sequence(depth - 1)])
            }
            8 | 9 if depth > 0 => {
                let mut items = vec![self.terminal()];
                items.extend(self.rng.bool().then(|| self.item(depth - 1)));
                let (min, max) =
                    [(0, None), (1, None), (0, Some(1)), (1, Some(2))][self.rng.usize(0..4)];
                repeat(Expr::Sequence(items), min, max)
            }
            10 => {
                let argument = if self.rng.bool() {
                    Expr::Literal("a")
                } else {
                    Expr::Rule(self.rng.usize(0..PLAIN))
                };
                self.instance("Many", argument, many)
            }
            _ => self.terminal(),
        }
    }

    fn operators(&mut self) -> Rule {
        let mut operand = Expr::Rule(OPERATORS);
        if self.one_in(4) {
            let rule =
                Rule { name: "Operand".into(), alternatives: vec![operand], ..Rule::default() };
            operand = self.add(Rule { is_wrapper: true, is_typed: true, ..rule });
        }
        let operand = || operand.clone();
        let infix = |sign| Expr::Sequence(vec![operand(), sign, operand()]);
        let signs = ["+", "*"].map(Expr::Literal);
        let mut alternatives = match self.rng.u8(0..4) {
            0 => signs.map(infix).into(),
            1 => vec![infix(Expr::Choice(signs.into()))],
            2 => signs.map(|it| infix(self.instance("Sign", it, |it| vec![it]))).into(),
            _ => {
                let rule = Rule { recovers: false, ..self.rule("Op".into(), signs.into()) };
                vec![infix(self.add(rule))]
            }
        };
        let prefix = Expr::Sequence(vec![Expr::Literal("-"), operand()]);
        let inner = Expr::Rule(self.rng.usize(0..=OPERATORS));
        let mut atom = vec![self.terminal()];
        atom.extend(self.one_in(4).then(|| self.lookahead()));
        alternatives.extend([
            prefix.clone(),
            Expr::Sequence(vec![operand(), Expr::Literal("!")]),
            Expr::Sequence(vec![Expr::Literal("("), inner, Expr::Literal(")")]),
            Expr::Sequence(atom),
        ]);
        self.rng.shuffle(&mut alternatives);
        let prec = alternatives
            .iter()
            .position(|it| *it == prefix)
            .filter(|_| self.one_in(4))
            .map(|it| (it, "+"));
        let sides = [Side::Left, Side::Left, Side::Right, Side::Neither];
        let signs = ["+", "*", "!", "-"].into_iter().take(if prec.is_some() { 3 } else { 4 });
        let mut levels: Vec<_> = signs.map(|it| (it, sides[self.rng.usize(0..4)])).collect();
        self.rng.shuffle(&mut levels);
        Rule { levels, prec, ..self.rule("E".into(), alternatives) }
    }

    fn token(&mut self, index: usize) -> Rule {
        let role =
            if self.model.has_lexer && self.one_in(3) { Role::Contextual } else { Role::Token };
        let mut alternatives: Vec<_> =
            (0..self.rng.usize(1..3)).map(|_| self.token_alternative(role)).collect();
        // Two alternatives that only a lookahead tells apart.
        if let Expr::Sequence(items) = &alternatives[0]
            && items.len() == 3
        {
            alternatives.insert(1, Expr::Sequence(items[..2].to_vec()));
        }
        let mut rule = Rule {
            role,
            recovers: false,
            allows_ambiguity: false,
            weights: Vec::new(),
            ..self.rule(format!("T{index}"), alternatives)
        };
        if self.model.has_lexer && self.one_in(5) {
            // Its parts cannot be bound, since they are only its beginning.
            rule.alternatives.truncate(1);
            (rule.is_scanned, rule.is_typed) = (true, false);
        }
        rule
    }

    fn token_alternative(&mut self, role: Role) -> Expr {
        let [mut first, second, third] =
            [(); 3].map(|()| Expr::Literal(["x", "y"][self.rng.usize(0..2)]));
        if role == Role::Contextual && self.model.has_comments && self.rng.bool() {
            first = Expr::Literal("#");
        }
        let rest = match self.rng.u8(0..5) {
            0 => repeat(second, 0, None),
            1 => repeat(second, 0, Some(1)),
            2 => Expr::Difference(repeat(second, 1, None).into(), Expr::Literal("xx").into()),
            3 => Expr::Literal(">"),
            _ => Expr::Sequence(Vec::new()),
        };
        let test = match self.rng.u8(0..6) {
            0 => Some(Expr::End),
            1 => Some(Expr::Ahead(third.into(), self.one_in(3))),
            _ => None,
        };
        Expr::Sequence([first, rest].into_iter().chain(test).collect())
    }

    fn finish(mut self) -> Model {
        if self.model.lines == Lines::Indented {
            let [line, block] = [self.model.starts[0], self.model.rules.len()].map(Expr::Rule);
            let nested =
                Expr::Sequence(vec![Expr::Layout("Indent"), block, Expr::Layout("Dedent")]);
            let lines =
                Expr::Sequence(vec![line, Expr::Layout("Newline"), repeat(nested, 0, Some(1))]);
            let rule = self.rule("Block".into(), vec![repeat(lines, 1, None)]);
            self.model.starts = vec![self.model.rules.len()];
            self.add(rule);
        }
        if self.one_in(3) {
            self.model.starts.push(self.rng.usize(1..PLAIN));
        }
        for &start in &self.model.starts {
            self.model.rules[start].is_typed = true;
        }
        let (rules, _) = self.model.reached();
        if self.model.has_lexer {
            self.model.contextual_literal = [">>", "x", "+"]
                .into_iter()
                .find(|it| self.model.uses(&Expr::Literal(it)) && self.rng.bool());
        }
        if self.one_in(5) {
            let is_named = |it: &usize| self.model.rules[*it].role != Role::Instance;
            self.model.keep =
                rules.into_iter().filter(is_named).filter(|_| self.rng.bool()).collect();
        }
        self.model
    }
}

/// Writes a derivation that ignores lookaheads and the longest match.
struct Writer<'m> {
    model: &'m Model,
    rng: &'m mut Rng,
    text: String,
    level: usize,
    steps: usize,
}

pub fn text(model: &Model, start: usize, rng: &mut Rng) -> String {
    let mut writer = Writer { model, rng, text: String::new(), level: 0, steps: 0 };
    writer.write(&Expr::Rule(start), false);
    let mut text = writer.text;
    if model.lines == Lines::Indented && rng.bool() {
        text.truncate(text.trim_end().len());
    } else if model.skips && model.lines != Lines::Indented && rng.u8(0..4) == 0 {
        text.push(' ');
    }
    for _ in 0..rng.usize(0..6).saturating_sub(3) {
        let at = rng.usize(0..=text.len());
        if at < text.len() && rng.bool() {
            text.remove(at);
        } else {
            text.insert(at, rng.choice("ab+*-()x>#  \n".as_bytes()).map(|&it| it.into()).unwrap());
        }
    }
    if model.lines == Lines::Indented {
        if rng.u8(0..6) == 0 {
            let line_starts = text.match_indices('\n').map(|(at, _)| at + 1).chain([0]);
            text.insert(rng.choice(Vec::from_iter(line_starts)).unwrap(), ' ');
        }
        text.truncate(text.trim_end_matches(' ').len());
    }
    text
}

impl Writer<'_> {
    fn gap(&mut self) {
        if self.model.lines == Lines::Indented
            && (self.text.is_empty() || self.text.ends_with('\n'))
        {
            self.text += &" ".repeat(self.level);
        } else if self.model.skips {
            self.text += ["", " ", " ", "  "][self.rng.usize(0..4)];
        }
        if self.model.has_comments && self.rng.u8(0..12) == 0 {
            self.text += "#y";
        }
    }

    fn write(&mut self, expr: &Expr, is_in_token: bool) {
        self.steps += 1;
        match expr {
            _ if self.steps > 60 => {}
            Expr::Literal(text) => {
                if !is_in_token {
                    self.gap();
                }
                self.text += text;
            }
            Expr::Class => {
                let member = Expr::Literal(CLASS[self.rng.usize(0..2)]);
                self.write(&member, is_in_token);
            }
            Expr::Rule(index) => {
                let rule = &self.model.rules[*index];
                if rule.is_token() {
                    self.gap();
                }
                let start = self.text.len();
                // An operand more often ends the recursion, so that most texts stay short.
                let is_operand = |it: &Expr| matches!(*it, Expr::Rule(used) if used == *index || self.model.rules[used].is_wrapper);
                let is_atom = |it: &&Expr| matches!(it, Expr::Sequence(items) if items.len() < 3 && !items.iter().any(is_operand));
                let atom = rule
                    .alternatives
                    .iter()
                    .find(is_atom)
                    .filter(|_| *index == OPERATORS && self.rng.usize(0..16) < self.steps);
                let alternative = atom.or(self.rng.choice(&rule.alternatives)).unwrap();
                self.write(alternative, rule.is_token());
                if let Some(tag) = self.text[start..].chars().next().filter(|_| rule.is_scanned) {
                    self.text.extend([['+', ' ', '\n'][self.rng.usize(0..3)], tag]);
                }
            }
            Expr::Layout("Newline") => {
                self.text += ["\n", "\n", " \n", "\n \n"][self.rng.usize(0..4)]
            }
            Expr::Layout("Indent") => self.level += 1,
            Expr::Layout(_) => self.level -= 1,
            Expr::Sequence(items) => items.iter().for_each(|it| self.write(it, is_in_token)),
            Expr::Choice(options) => {
                let option = self.rng.choice(options).unwrap();
                self.write(option, is_in_token);
            }
            Expr::Repeat(item, min, max) => {
                for _ in 0..self.rng.usize(*min..=max.unwrap_or(2)) {
                    self.write(item, is_in_token);
                }
            }
            Expr::Difference(whole, _) => self.write(whole, is_in_token),
            Expr::Ahead(..) | Expr::Gap(_) | Expr::End | Expr::Parameter => {}
        }
    }
}

//! A grammar as plain data, and its text in the macro's syntax.

use std::collections::BTreeSet;
use std::fmt::Write;

/// Both are literals too, and one can begin a token.
pub const CLASS: [&str; 2] = ["+", "x"];

/// The function of every `#[scan]` token. The token ends where its first character comes again,
/// and cannot stand right after a `>`.
pub fn scan(input: &str, start: usize) -> Option<usize> {
    let end = start + 2 + input[start + 1..].find(&input[start..=start])?;
    (!input[..start].ends_with('>')).then_some(end)
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Literal(&'static str),
    /// A class of the characters in [`CLASS`].
    Class,
    Rule(usize),
    /// `Newline`, `Indent` or `Dedent`.
    Layout(&'static str),
    Sequence(Vec<Expr>),
    Choice(Vec<Expr>),
    /// The item is never empty.
    Repeat(Box<Expr>, usize, Option<usize>),
    Difference(Box<Expr>, Box<Expr>),
    /// A lookahead for a literal or token, and whether that is wanted.
    Ahead(Box<Expr>, bool),
    /// `&Space` or `!Space`.
    Gap(bool),
    End,
    /// The `T` of a template.
    Parameter,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Role {
    #[default]
    Ordinary,
    Token,
    Contextual,
    /// A template with its argument. Only its uses are written.
    Instance,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Side {
    Left,
    Right,
    Neither,
}

#[derive(Clone, Debug, Default)]
pub struct Rule {
    pub name: String,
    pub alternatives: Vec<Expr>,
    pub role: Role,
    pub is_scanned: bool,
    /// Whether it is only the rule of the operators under another name, for use as their operand.
    pub is_wrapper: bool,
    pub allows_ambiguity: bool,
    pub is_typed: bool,
    pub has_label: bool,
    pub recovers: bool,
    /// One operator each, loosest first.
    pub levels: Vec<(&'static str, Side)>,
    /// An alternative, and the operator whose level it takes.
    pub prec: Option<(usize, &'static str)>,
    pub weights: Vec<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lines {
    Absent,
    /// `Newline` is both contextual and skipped.
    Contextual,
    Indented,
}

#[derive(Debug)]
pub struct Model {
    pub rules: Vec<Rule>,
    pub templates: Vec<Rule>,
    pub starts: Vec<usize>,
    pub has_lexer: bool,
    pub skips: bool,
    /// Whether `"#" "y"*` is skipped too.
    pub has_comments: bool,
    pub lines: Lines,
    pub contextual_literal: Option<&'static str>,
    pub keep: Vec<usize>,
}

impl Expr {
    fn walk<'e>(&'e self, visit: &mut impl FnMut(&'e Self)) {
        visit(self);
        match self {
            Self::Sequence(parts) | Self::Choice(parts) => {
                parts.iter().for_each(|it| it.walk(visit))
            }
            Self::Repeat(item, ..) | Self::Ahead(item, _) => item.walk(visit),
            _ => {}
        }
    }
}

impl Rule {
    pub fn is_token(&self) -> bool {
        matches!(self.role, Role::Token | Role::Contextual)
    }
}

impl Model {
    /// The rules that the starts reach, and the literals of those that are no tokens.
    pub fn reached(&self) -> (BTreeSet<usize>, BTreeSet<&'static str>) {
        let (mut rules, mut literals) = (BTreeSet::new(), BTreeSet::new());
        let mut pending = self.starts.clone();
        while let Some(index) = pending.pop() {
            if rules.insert(index) && !self.rules[index].is_token() {
                for alternative in &self.rules[index].alternatives {
                    alternative.walk(&mut |expr| match *expr {
                        Expr::Rule(used) => pending.push(used),
                        Expr::Literal(text) => drop(literals.insert(text)),
                        Expr::Class => literals.extend(CLASS),
                        _ => {}
                    });
                }
            }
        }
        (rules, literals)
    }

    /// Whether a rule that a start reaches holds this.
    pub fn uses(&self, wanted: &Expr) -> bool {
        let mut is_used = false;
        let rules = self.reached().0.into_iter().map(|it| &self.rules[it]);
        for alternative in rules.filter(|it| !it.is_token()).flat_map(|it| &it.alternatives) {
            alternative.walk(&mut |expr| is_used |= expr == wanted);
        }
        is_used
    }

    pub fn has_scanned_token(&self) -> bool {
        self.reached().0.iter().any(|&it| self.rules[it].is_scanned)
    }

    /// Whether a start has no place for the line end that layout puts after the last line.
    pub fn ends_within_line(&self, start: usize) -> bool {
        self.lines == Lines::Indented && start != self.starts[0]
    }

    pub fn has_brackets(&self) -> bool {
        self.lines == Lines::Indented && self.reached().1.is_superset(&["(", ")"].into())
    }

    /// Each action binds every item and its span. No code runs, so the actions are empty.
    pub fn text(&self, attribute: &str) -> String {
        let names = |rules: &[usize]| {
            rules.iter().map(|&it| self.rules[it].name.as_str()).collect::<Vec<_>>().join(", ")
        };
        let skipped = if self.lines == Lines::Contextual { "Space, Newline" } else { "Space" };
        let comment = if self.has_comments { ", Comment" } else { "" };
        let brackets = if self.has_brackets() { r#", brackets("(", ")")"# } else { "" };
        let attributes = [
            Some(format!("start({})", names(&self.starts))),
            self.has_lexer.then(|| "lexer".to_owned()),
            self.skips.then(|| format!("skip({skipped}{comment})")),
            (self.lines == Lines::Indented)
                .then(|| format!("indent(Newline, Indent, Dedent{brackets})")),
            (self.lines == Lines::Contextual).then(|| "contextual(Newline)".to_owned()),
            self.contextual_literal.map(|it| format!("contextual({it:?})")),
            (!self.keep.is_empty()).then(|| format!("keep({})", names(&self.keep))),
            Some(attribute.to_owned()),
        ];
        let mut text: String = attributes.iter().flatten().map(|it| format!("#[{it}] ")).collect();
        text += "grammar G {\n";
        for rule in self.rules.iter().filter(|it| it.role != Role::Instance).chain(&self.templates)
        {
            writeln!(text, "    {}", self.rule_text(rule)).unwrap();
        }
        text + r##"    Space -> " "+; Newline -> "\r\n" | "\n"; Comment -> "#" "y"*; }"##
    }

    fn rule_text(&self, rule: &Rule) -> String {
        let mut text = String::from(match rule.role {
            Role::Token => "#[token] ",
            Role::Contextual => "#[contextual] ",
            Role::Ordinary | Role::Instance => "",
        });
        if rule.is_scanned {
            text += "#[scan(scan)] ";
        }
        if rule.allows_ambiguity {
            text += "#[allow(ambiguity)] ";
        }
        if rule.has_label {
            text += "#[label(\"a thing\")] ";
        }
        for (operator, side) in &rule.levels {
            write!(text, "#[{}({operator:?})] ", ["left", "right", "nonassoc"][*side as usize])
                .unwrap();
        }
        let mut alternatives = Vec::new();
        for (index, expr) in rule.alternatives.iter().enumerate() {
            let prec =
                rule.prec.filter(|it| it.0 == index).map(|it| format!("#[prec({:?})] ", it.1));
            let weight = rule.weights.get(index).map(|it| format!("#[weight({it:?})] "));
            let items = self.expr_text(expr, &mut rule.is_typed.then_some(0));
            let action = if rule.is_typed { " at:@ => {}" } else { "" };
            alternatives.push(prec.into_iter().chain(weight).collect::<String>() + &items + action);
        }
        alternatives.extend(rule.recovers.then(|| "#[recover] at:@ => {}".to_owned()));
        let kind = if rule.is_typed { ": ()" } else { "" };
        format!("{text}{}{kind} -> {};", rule.name, alternatives.join(" | "))
    }

    /// `bindings` counts the names so far, if items are to be bound.
    pub fn expr_text(&self, expr: &Expr, bindings: &mut Option<usize>) -> String {
        let mut each =
            |parts: &[Expr]| Vec::from_iter(parts.iter().map(|it| self.expr_text(it, bindings)));
        let plain = |expr| self.expr_text(expr, &mut None);
        let item = match expr {
            Expr::Sequence(items) if items.is_empty() => return "()".to_owned(),
            Expr::Sequence(items) => return each(items).join(" "),
            Expr::Choice(options) => return format!("({})", each(options).join(" | ")),
            Expr::Repeat(item, min, max) => {
                let max = max.map(|it| it.to_string()).unwrap_or_default();
                return format!("({}){{{min},{max}}}", self.expr_text(item, bindings));
            }
            Expr::Ahead(item, wanted) => {
                return format!("{}{}", if *wanted { '&' } else { '!' }, plain(item));
            }
            Expr::Gap(wanted) => return if *wanted { "&Space" } else { "!Space" }.to_owned(),
            Expr::End => return "$".to_owned(),
            Expr::Layout(name) => return (*name).to_owned(),
            Expr::Literal(text) => format!("{text:?}"),
            Expr::Class => "['+' | 'x']".to_owned(),
            Expr::Rule(index) => self.rules[*index].name.clone(),
            Expr::Difference(whole, part) => format!("(({}) - ({}))", plain(whole), plain(part)),
            Expr::Parameter => "T".to_owned(),
        };
        let Some(count) = bindings else { return item };
        *count += 1;
        format!("x{count}:{item}")
    }
}

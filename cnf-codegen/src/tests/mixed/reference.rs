//! What a model means, by brute force over a short list of symbols.

use super::model::{CLASS, Expr, Lines, Model, Side};
use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Range;

/// More trees than this are not listed.
const MAX_TREES: usize = 300;

/// A token or a character.
#[derive(Clone, Debug, Default)]
pub struct Symbol {
    /// A literal's text or a rule's name. `None` passes for any literal, and any test.
    pub name: Option<String>,
    /// Whether it is only the literal, and not the class that has the same character.
    pub is_outside_class: bool,
    pub alternative: usize,
    pub span: Range<usize>,
    /// `None` passes any test.
    pub follows_space: Option<bool>,
}

/// The name of the symbol that stands last in every list.
pub const END: &str = "the end";

#[derive(Clone, Debug)]
pub struct Node {
    /// The rule and its alternative, or `None` for a terminal.
    pub rule: Option<(usize, usize)>,
    pub symbols: Range<usize>,
    pub children: Vec<Node>,
}

#[derive(Clone, Default)]
pub struct Derivation {
    /// In preorder. The least list is the preferred tree.
    pub choices: Vec<usize>,
    pub nodes: Vec<Node>,
}

/// A set of states. A state is the index of the next symbol.
type States = u128;

pub fn members(states: States) -> impl Iterator<Item = usize> {
    (0..States::BITS as usize - states.leading_zeros() as usize)
        .filter(move |it| states >> it & 1 != 0)
}

/// For a rule and a range of symbols, its trees; or `None` while they are being listed.
type Listed = HashMap<(usize, Range<usize>), Option<Vec<Derivation>>>;

pub struct Reference<'m> {
    model: &'m Model,
    symbols: &'m [Symbol],
    /// The symbols from here on are not the input's, but may follow it in any order.
    known: usize,
    /// Whether token rules are spelled out, as inside a token.
    is_over_characters: bool,
    /// For each rule and state, where the rule can end.
    ends: Vec<Vec<States>>,
    listed: RefCell<Listed>,
}

impl<'m> Reference<'m> {
    pub fn new(
        model: &'m Model,
        symbols: &'m [Symbol],
        known: usize,
        is_over_characters: bool,
    ) -> Self {
        let ends = vec![vec![0; symbols.len()]; model.rules.len()];
        let mut this =
            Self { model, symbols, known, is_over_characters, ends, listed: RefCell::default() };
        loop {
            let mut has_grown = false;
            for (index, rule) in
                model.rules.iter().enumerate().filter(|it| it.1.is_token() == is_over_characters)
            {
                for from in (0..symbols.len()).rev() {
                    let ends =
                        rule.alternatives.iter().fold(0, |all, it| all | this.after(it, 1 << from));
                    has_grown |= std::mem::replace(&mut this.ends[index][from], ends) != ends;
                }
            }
            if !has_grown {
                return this;
            }
        }
    }

    /// The states of having read so many of the known symbols.
    fn at(&self, count: usize) -> States {
        if count < self.known { 1 << count } else { (1 << self.symbols.len()) - (1 << self.known) }
    }

    fn is(&self, state: usize, expr: &Expr) -> Option<bool> {
        let wanted = match expr {
            Expr::Literal(name) | Expr::Layout(name) => *name,
            Expr::Class => {
                let Symbol { name, is_outside_class, .. } = &self.symbols[state];
                return name.as_deref().map(|it| CLASS.contains(&it) && !is_outside_class);
            }
            Expr::Rule(index) => &self.model.rules[*index].name,
            _ => END,
        };
        self.symbols[state].name.as_ref().map(|it| it == wanted)
    }

    fn is_symbol(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Rule(index) => self.model.rules[*index].is_token() && !self.is_over_characters,
            _ => matches!(expr, Expr::Literal(_) | Expr::Class | Expr::Layout(_)),
        }
    }

    /// Where an expression can end, if it begins at any of these states.
    pub fn after(&self, expr: &Expr, from: States) -> States {
        let each = |step: &dyn Fn(usize) -> States| members(from).fold(0, |all, it| all | step(it));
        let passing = |test: &dyn Fn(usize) -> bool| each(&|it| States::from(test(it)) << it);
        match expr {
            Expr::Literal(text) if self.is_over_characters && text.len() > 1 => {
                self.after(&Expr::Literal(&text[1..]), self.after(&Expr::Literal(&text[..1]), from))
            }
            _ if self.is_symbol(expr) => each(&|it| {
                if self.is(it, expr).unwrap_or(matches!(expr, Expr::Literal(_) | Expr::Class)) {
                    self.at(it + 1)
                } else {
                    0
                }
            }),
            Expr::Rule(index) => each(&|it| self.ends[*index][it]),
            Expr::Sequence(items) => items.iter().fold(from, |states, it| self.after(it, states)),
            Expr::Choice(options) => options.iter().fold(0, |all, it| all | self.after(it, from)),
            Expr::Repeat(item, min, max) => {
                let mut all = (0..*min).fold(from, |states, _| self.after(item, states));
                for _ in *min..max.unwrap_or(usize::MAX) {
                    let more = all | self.after(item, all);
                    if std::mem::replace(&mut all, more) == more {
                        break;
                    }
                }
                all
            }
            Expr::Difference(whole, part) => {
                each(&|it| self.after(whole, 1 << it) & !self.after(part, 1 << it))
            }
            Expr::Ahead(item, wanted) => {
                passing(&|it| self.is(it, item).is_none_or(|it| it == *wanted))
            }
            Expr::Gap(wanted) => {
                passing(&|it| self.symbols[it].follows_space.is_none_or(|it| it == *wanted))
            }
            Expr::End => passing(&|it| self.is(it, expr) == Some(true)),
            Expr::Literal(_) | Expr::Class | Expr::Layout(_) | Expr::Parameter => unreachable!(),
        }
    }

    /// Whether the known symbols, and then some of the others, are a sentence.
    pub fn accepts(&self, start: usize) -> bool {
        let most = self.model.ends_within_line(start).into();
        let line_end = Expr::Repeat(Expr::Layout("Newline").into(), 0, Some(most));
        self.after(&Expr::Sequence(vec![Expr::Rule(start), line_end, Expr::End]), self.at(0)) != 0
    }

    /// The derivations of a whole sentence, or `None` if there are too many.
    pub fn derive_sentence(&self, start: usize) -> Option<Vec<Derivation>> {
        let has_line_end = self.model.ends_within_line(start)
            && self.known > 0
            && self.is(self.known - 1, &Expr::Layout("Newline")) == Some(true);
        self.derive(&Expr::Rule(start), 0..self.known - usize::from(has_line_end))
    }

    /// The derivations that precedence allows, or `None` if there are too many.
    pub fn derive(&self, expr: &Expr, symbols: Range<usize>) -> Option<Vec<Derivation>> {
        let leaf = |rule| {
            vec![Derivation {
                choices: Vec::new(),
                nodes: vec![Node { rule, symbols: symbols.clone(), children: Vec::new() }],
            }]
        };
        let all = match expr {
            _ if self.after(expr, 1 << symbols.start) >> symbols.end & 1 == 0 => Vec::new(),
            Expr::Rule(index) if self.is_symbol(expr) => {
                leaf(Some((*index, self.symbols[symbols.start].alternative)))
            }
            Expr::Literal(_) | Expr::Class | Expr::Layout(_) | Expr::Difference(..) => leaf(None),
            Expr::Rule(index) => self.derive_rule(*index, symbols)?,
            Expr::Sequence(items) if !items.is_empty() => {
                self.derive_pair(&items[0], &Expr::Sequence(items[1..].to_vec()), symbols)?
            }
            Expr::Choice(options) => self.derive_choice(options, symbols)?,
            Expr::Repeat(item, min, max) if *max != Some(0) => {
                let rest = Expr::Repeat(item.clone(), min.saturating_sub(1), max.map(|it| it - 1));
                let more = Expr::Sequence(vec![Expr::clone(item), rest]);
                let options = [more, Expr::Sequence(Vec::new())];
                self.derive_choice(&options[..if *min == 0 { 2 } else { 1 }], symbols)?
            }
            _ => vec![Derivation::default()],
        };
        (all.len() <= MAX_TREES).then_some(all)
    }

    fn derive_pair(
        &self,
        first: &Expr,
        rest: &Expr,
        symbols: Range<usize>,
    ) -> Option<Vec<Derivation>> {
        let mut all = Vec::new();
        let cuts = members(self.after(first, 1 << symbols.start));
        for cut in cuts.filter(|it| self.after(rest, 1 << it) >> symbols.end & 1 != 0) {
            let tails = self.derive(rest, cut..symbols.end)?;
            for head in self.derive(first, symbols.start..cut)? {
                all.extend(tails.iter().map(|tail| Derivation {
                    choices: [&head.choices[..], &tail.choices].concat(),
                    nodes: [&head.nodes[..], &tail.nodes].concat(),
                }));
            }
        }
        Some(all)
    }

    fn derive_choice(&self, options: &[Expr], symbols: Range<usize>) -> Option<Vec<Derivation>> {
        let mut all = Vec::new();
        for (rank, option) in options.iter().enumerate() {
            for mut derivation in self.derive(option, symbols.clone())? {
                derivation.choices.insert(0, rank);
                all.push(derivation);
            }
        }
        Some(all)
    }

    fn derive_rule(&self, index: usize, symbols: Range<usize>) -> Option<Vec<Derivation>> {
        let key = (index, symbols.clone());
        if let Some(known) = self.listed.borrow().get(&key) {
            return known.clone();
        }
        self.listed.borrow_mut().insert(key.clone(), None);
        let mut all = self.derive_choice(&self.model.rules[index].alternatives, symbols.clone())?;
        for it in &mut all {
            let children = std::mem::take(&mut it.nodes);
            it.nodes.push(Node {
                rule: Some((index, it.choices[0])),
                symbols: symbols.clone(),
                children,
            });
            // The operators of one alternative count as alternatives of their own.
            if let Some((_, _, [Some(left), Some(_)])) = self.operator(&it.nodes[0]) {
                let is_second = self.symbols[left.symbols.end].name.as_deref() == Some("*");
                it.choices.insert(1, is_second.into());
            }
        }
        all.retain(|it| self.respects_levels(&it.nodes[0]));
        self.listed.borrow_mut().insert(key, Some(all.clone()));
        Some(all)
    }

    /// The level of an operator's node, how it associates, and its left and right operand.
    fn operator<'n>(&self, node: &'n Node) -> Option<(usize, Side, [Option<&'n Node>; 2])> {
        let (index, alternative) = node.rule?;
        let rule = &self.model.rules[index];
        let unwrapped = |child: &'n Node| match child.rule {
            Some((own, _)) if self.model.rules[own].is_wrapper => &child.children[0],
            _ => child,
        };
        let operands = [node.children.first(), node.children.last()]
            .map(|end| end.map(unwrapped).filter(|it| it.rule.is_some_and(|it| it.0 == index)));
        operands[0].or(operands[1])?;
        let own = self.symbols[operands[0].map_or(node.symbols.start, |it| it.symbols.end)]
            .name
            .as_deref();
        let sign = rule.prec.filter(|it| it.0 == alternative).map(|it| it.1).or(own)?;
        let level = rule.levels.iter().position(|it| it.0 == sign)?;
        Some((level, rule.levels[level].1, operands))
    }

    /// No looser operator may be open towards this one, however deep in an operand.
    fn respects_levels(&self, node: &Node) -> bool {
        let Some((level, side, operands)) = self.operator(node) else { return true };
        [Side::Left, Side::Right].into_iter().zip(operands).all(|(own, mut operand)| {
            while let Some((inner, _, operands)) = operand.and_then(|it| self.operator(it)) {
                operand = operands[1 - own as usize];
                if operand.is_some() && (inner < level || inner == level && side != own) {
                    return false;
                }
            }
            true
        })
    }

    /// A tree without what lies within the rules that allow ambiguity. Two trees part in such a
    /// rule if and only if this is the same for both.
    pub fn outline(&self, node: &Node) -> String {
        let name = node.rule.map(|(rule, _)| rule);
        if name.is_some_and(|it| self.model.rules[it].allows_ambiguity) {
            return format!("({name:?} {:?})", node.symbols);
        }
        let children: String = node.children.iter().map(|it| self.outline(it)).collect();
        format!("({:?} {:?}{children})", node.rule, node.symbols)
    }

    /// Whether some rule in a tree allows ambiguity.
    pub fn has_allowance(&self, node: &Node) -> bool {
        node.rule.is_some_and(|(rule, _)| self.model.rules[rule].allows_ambiguity)
            || node.children.iter().any(|it| self.has_allowance(it))
    }

    pub fn log_probability(&self, node: &Node) -> f64 {
        let weight = node
            .rule
            .and_then(|(rule, alternative)| self.model.rules[rule].weights.get(alternative));
        weight.map_or(0.0, |it| it.ln())
            + node.children.iter().map(|it| self.log_probability(it)).sum::<f64>()
    }

    /// In the form of [`shown`].
    pub fn show(&self, node: &Node, is_root: bool) -> String {
        let own = &self.symbols[node.symbols.clone()];
        // The tokens that layout adds at the end must not draw skipped text into a span.
        let is_added = |it: &Symbol| {
            self.model.lines == Lines::Indented
                && it.span.is_empty()
                && matches!(it.name.as_deref(), Some("Newline" | "Dedent"))
        };
        let last = own.iter().rfind(|it| !is_added(it));
        let span = own.first().zip(last).map_or(0..0, |(a, b)| a.span.start..b.span.end);
        let children: String = node.children.iter().map(|it| self.show(it, false)).collect();
        let keep = &self.model.keep;
        if !is_root && !keep.is_empty() && !node.rule.is_some_and(|it| keep.contains(&it.0)) {
            return children;
        }
        shown(
            node.rule
                .map(|(rule, alternative)| (self.model.rules[rule].name.as_str(), alternative)),
            span,
            &children,
        )
    }
}

/// A node as text. Where an empty one stands is left open.
pub fn shown(rule: Option<(&str, usize)>, span: Range<usize>, children: &str) -> String {
    let span = if span.is_empty() { "_".to_owned() } else { format!("{span:?}") };
    match rule {
        Some((name, alternative)) => format!(" ({name}#{alternative} {span}{children})"),
        None => format!(" {span}"),
    }
}

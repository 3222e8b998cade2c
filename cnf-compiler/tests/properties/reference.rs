//! The obvious algorithms, on the rules as written. They share nothing with the product: they
//! spell repetition as right recursion, put skipped text before terminals, and have no normal form.

use crate::model::{Expr, Model};
use fastrand::Rng;
use std::collections::BTreeSet;

#[derive(Clone, Debug)]
pub enum Symbol {
    Terminal(Vec<char>),
    Nonterminal(usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Written(usize),
    Leaf,
    Trivia,
    Helper,
    /// A helper that must match something, or nothing.
    Filled,
    Unfilled,
}

/// Plain rules. The start is the last.
#[derive(Debug, Default)]
pub struct Reference {
    pub rules: Vec<(Role, Vec<Vec<Symbol>>)>,
    /// The height of each nonterminal's lowest derivation, if it has one.
    heights: Vec<Option<usize>>,
}

/// Where an input stops being the start of a sentence, and what can stand there (`None`: the end).
#[derive(Debug, PartialEq)]
pub struct Verdict {
    pub accepted: bool,
    pub offset: usize,
    pub expected: BTreeSet<Option<char>>,
}

impl Reference {
    /// Rule `i` is nonterminal `i` within a token, and `count + i` elsewhere.
    pub fn new(model: &Model) -> Self {
        let count = model.rules.len();
        let written = (0..2 * count).map(|index| (Role::Written(index % count), Vec::new()));
        let mut this = Self { rules: written.collect(), heights: Vec::new() };
        let more = vec![Symbol::Terminal(vec![' ']), Symbol::Nonterminal(2 * count)];
        let trivia = this.add(
            Role::Trivia,
            if model.tokens.is_some() { vec![more, vec![]] } else { vec![vec![]] },
        );
        for index in 0..2 * count {
            let spaced = index >= count && model.tokens.is_some();
            let bodies =
                model.rules[index % count].iter().map(|it| vec![this.symbol(model, it, spaced)]);
            this.rules[index].1 = bodies.collect();
        }
        let start = this.symbol(model, &Expr::Rule(0), model.tokens.is_some());
        this.add(Role::Helper, vec![vec![start, trivia]]);
        this.heights = this.find_heights();
        this
    }

    fn add(&mut self, role: Role, bodies: Vec<Vec<Symbol>>) -> Symbol {
        self.rules.push((role, bodies));
        Symbol::Nonterminal(self.rules.len() - 1)
    }

    fn star(&mut self, mut body: Vec<Symbol>) -> Symbol {
        body.push(Symbol::Nonterminal(self.rules.len()));
        self.add(Role::Helper, vec![body, vec![]])
    }

    fn symbol(&mut self, model: &Model, expr: &Expr, spaced: bool) -> Symbol {
        let trivia = Symbol::Nonterminal(2 * model.rules.len());
        let mut leaf = |terminals| {
            let leaf = self.add(Role::Leaf, vec![terminals]);
            vec![if spaced { vec![trivia.clone(), leaf] } else { vec![leaf] }]
        };
        let bodies = match expr {
            Expr::Literal(text) => {
                leaf(text.chars().map(|it| Symbol::Terminal(vec![it])).collect())
            }
            Expr::Class(members) => leaf(vec![Symbol::Terminal(members.clone())]),
            &Expr::Rule(index) if !spaced => return Symbol::Nonterminal(index),
            &Expr::Rule(index) if model.tokens.as_ref().is_some_and(|it| it[index]) => {
                let token = vec![vec![Symbol::Nonterminal(index)]];
                vec![
                    vec![trivia, self.add(Role::Filled, token.clone())],
                    vec![self.add(Role::Unfilled, token)],
                ]
            }
            &Expr::Rule(index) => return Symbol::Nonterminal(model.rules.len() + index),
            Expr::Sequence(items) => {
                vec![items.iter().map(|it| self.symbol(model, it, spaced)).collect()]
            }
            Expr::Choice(options) => {
                options.iter().map(|it| vec![self.symbol(model, it, spaced)]).collect()
            }
            Expr::Separated(item, separator) => {
                let (item, separator) =
                    (self.symbol(model, item, spaced), self.symbol(model, separator, spaced));
                vec![vec![item.clone(), self.star(vec![separator, item])]]
            }
            Expr::Repeat(item, min, max) => {
                let item = self.symbol(model, item, spaced);
                let rest =
                    match max {
                        None => vec![self.star(vec![item.clone()])],
                        Some(max) => (*min..*max).fold(vec![], |rest, _| {
                            vec![self.add(
                                Role::Helper,
                                vec![[vec![item.clone()], rest].concat(), vec![]],
                            )]
                        }),
                    };
                vec![[vec![item; *min as usize], rest].concat()]
            }
        };
        self.add(Role::Helper, bodies)
    }

    pub fn start(&self) -> usize {
        self.rules.len() - 1
    }

    fn find_heights(&self) -> Vec<Option<usize>> {
        let mut heights = vec![None; self.rules.len()];
        loop {
            let lowest = |(_, bodies): &(Role, Vec<Vec<Symbol>>)| {
                bodies.iter().filter_map(|it| height(it, &heights)).min()
            };
            let next: Vec<_> = self.rules.iter().map(lowest).collect();
            if next == heights {
                return heights;
            }
            heights = next;
        }
    }

    pub fn is_empty(&self) -> bool {
        self.heights[self.start()].is_none()
    }

    /// A random sentence, which stops growing once it has taken `steps` steps.
    pub fn sentence(&self, rng: &mut Rng, mut steps: usize) -> String {
        let heights = &self.heights;
        let (mut text, mut pending) = (String::new(), vec![Symbol::Nonterminal(self.start())]);
        while let Some(symbol) = pending.pop() {
            match symbol {
                Symbol::Terminal(members) => text.push(members[rng.usize(0..members.len())]),
                Symbol::Nonterminal(index) => {
                    steps = steps.saturating_sub(1);
                    let usable = |body: &&Vec<Symbol>| match height(body, heights) {
                        None => false,
                        found => steps > 0 || found == heights[index],
                    };
                    let bodies: Vec<_> = self.rules[index].1.iter().filter(usable).collect();
                    // The higher of two, so that derivations tend to go on.
                    let two = [0; 2].map(|_| bodies[rng.usize(0..bodies.len())]);
                    pending.extend(
                        two.iter()
                            .max_by_key(|it| height(it, heights))
                            .unwrap()
                            .iter()
                            .rev()
                            .cloned(),
                    );
                }
            }
        }
        text
    }

    /// Earley's recognizer, without the rules that derive nothing.
    pub fn recognize(&self, input: &str) -> Verdict {
        #[derive(Clone, Copy)]
        struct Item {
            head: usize,
            body: usize,
            dot: usize,
            origin: usize,
        }
        let heights = &self.heights;
        let predict = |head: usize, origin| {
            let bodies = self.rules[head]
                .1
                .iter()
                .enumerate()
                .filter(|(_, it)| height(it, heights).is_some());
            bodies.map(move |(body, _)| Item { head, body, dot: 0, origin })
        };
        let next = |item: &Item| self.rules[item.head].1[item.body].get(item.dot);
        let advance = |item: &Item| Item { dot: item.dot + 1, ..*item };

        // Tests are built without optimization, where lists beat hash tables several times.
        let mut waiting: Vec<Vec<Vec<Item>>> = Vec::new();
        let mut pending: Vec<Item> = predict(self.start(), 0).collect();
        let symbols =
            input.char_indices().map(|(at, it)| (at, Some(it))).chain([(input.len(), None)]);
        for (here, (offset, symbol)) in symbols.enumerate() {
            waiting.push(vec![Vec::new(); self.rules.len()]);
            let (mut seen, mut finished) =
                (Marks::new(self.rules.len()), Marks::new(self.rules.len()));
            let (mut scanned, mut expected) = (Vec::new(), BTreeSet::new());
            while let Some(item) = pending.pop() {
                match next(&item) {
                    _ if !seen.insert(item.head, (item.body, item.dot), item.origin) => {}
                    Some(Symbol::Terminal(members)) => {
                        expected.extend(members.iter().copied().map(Some));
                        scanned.extend(
                            symbol.filter(|it| members.contains(it)).map(|_| advance(&item)),
                        );
                    }
                    Some(&Symbol::Nonterminal(wanted)) => {
                        if waiting[here][wanted].is_empty() {
                            pending.extend(predict(wanted, here));
                        }
                        waiting[here][wanted].push(item);
                        pending.extend(finished.contains(wanted, here).then(|| advance(&item)));
                    }
                    None if finished.insert(item.head, (0, 0), item.origin) => {
                        pending.extend(waiting[item.origin][item.head].iter().map(advance));
                    }
                    None => {}
                }
            }
            let is_sentence = finished.contains(self.start(), 0);
            expected.extend(is_sentence.then_some(None));
            if scanned.is_empty() {
                return Verdict { accepted: is_sentence && symbol.is_none(), offset, expected };
            }
            pending = scanned;
        }
        unreachable!("nothing is scanned at the end")
    }
}

/// A set of items, by head, body, dot and origin.
struct Marks(Vec<Vec<Vec<Vec<bool>>>>);

impl Marks {
    fn new(heads: usize) -> Self {
        Self(vec![Vec::new(); heads])
    }

    fn insert(&mut self, head: usize, (body, dot): (usize, usize), origin: usize) -> bool {
        fn at<T: Default>(list: &mut Vec<T>, index: usize) -> &mut T {
            while list.len() <= index {
                list.push(T::default());
            }
            &mut list[index]
        }
        !std::mem::replace(at(at(at(&mut self.0[head], body), dot), origin), true)
    }

    fn contains(&self, head: usize, origin: usize) -> bool {
        self.0[head].first().is_some_and(|it| it[0].get(origin) == Some(&true))
    }
}

fn height(body: &[Symbol], heights: &[Option<usize>]) -> Option<usize> {
    body.iter().try_fold(1, |highest: usize, symbol| match symbol {
        Symbol::Terminal(_) => Some(highest),
        Symbol::Nonterminal(index) => Some(highest.max(heights[*index]? + 1)),
    })
}

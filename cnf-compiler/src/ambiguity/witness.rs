//! Completes two readings to a whole sentence, and checks that both are derivations of it.
//!
//! The search ends with letters such as `"if" "if" Stmt "else" Stmt`. To show an input, each
//! nonterminal among them needs a derivation, and the whole needs a sentence around it. The
//! shortest of each is known in advance, but a lookahead may forbid it in this place. So an A*
//! search finds the smallest derivations that pass all lookaheads, within a fixed number of steps.

use super::budget::{Budget, Spent};
use super::classes::Classes;
use super::rules::{Letter, NonterminalId, ProductionId, Role, Rules, Symbol};
use super::sets::Sets;
use super::tree::{Readings, Tree};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;
use std::rc::Rc;

/// The largest derivation of one letter or of the context.
const MAX_SIZE: usize = 6000;

/// A symbol counts as this many nodes, so that a short text comes before a small tree.
const SYMBOL_SIZE: usize = 16;

/// The most nodes in a sentence, which bounds the depth of its trees.
const MAX_NODES: usize = 3000;

/// The steps that completing one sentence may take.
const COMPLETION_STEPS: usize = 400_000;

/// The size of the smallest derivation of each nonterminal, and the smallest sentence around it.
pub(super) struct Shortest {
    sizes: Vec<Option<usize>>,
    /// The classes that can be written down.
    spellable: Classes,
    /// The production and the place where each nonterminal stands in that sentence.
    parents: Vec<Option<(ProductionId, usize)>>,
}

impl Shortest {
    pub(super) fn of(rules: &Rules, sets: &Sets, spellable: Classes) -> Self {
        let count = rules.nonterminals.len();
        let mut this = Self { sizes: vec![None; count], spellable, parents: vec![None; count] };
        let all = rules.nonterminals.iter().flat_map(|it| &it.productions);
        let mut queue: BinaryHeap<_> = all.filter_map(|&id| this.offer(rules, id)).collect();
        while let Some(Reverse((size, head))) = queue.pop() {
            if this.sizes[head.0].is_none() && size <= MAX_SIZE {
                this.sizes[head.0] = Some(size);
                queue.extend(sets.uses[head.0].iter().filter_map(|&id| this.offer(rules, id)));
            }
        }

        // The first start comes first.
        let starts = rules
            .sentences
            .iter()
            .enumerate()
            .map(|(index, &id)| Reverse((index * MAX_SIZE, id, None)));
        let mut queue: BinaryHeap<_> = starts.collect();
        let mut is_reached = vec![false; count];
        while let Some(Reverse((around, head, parent))) = queue.pop() {
            if std::mem::replace(&mut is_reached[head.0], true) {
                continue;
            }
            this.parents[head.0] = parent;
            for &id in &rules.nonterminal(head).productions {
                let Some(size) = this.size_of(rules, id) else { continue };
                for (place, &symbol) in rules.production(id).body.iter().enumerate() {
                    if let Symbol::Nonterminal(inner) = symbol
                        && !is_reached[inner.0]
                    {
                        queue.push(Reverse((
                            around + size - this.sizes[inner.0].unwrap_or(0),
                            inner,
                            Some((id, place)),
                        )));
                    }
                }
            }
        }
        this
    }

    fn offer(&self, rules: &Rules, id: ProductionId) -> Option<Reverse<(usize, NonterminalId)>> {
        Some(Reverse((self.size_of(rules, id)?, rules.production(id).head)))
    }

    fn size_of(&self, rules: &Rules, id: ProductionId) -> Option<usize> {
        let size = |symbol: &Symbol| match *symbol {
            Symbol::Terminal(set) => {
                rules.terminals[set].intersects(&self.spellable).then_some(SYMBOL_SIZE)
            }
            Symbol::Nonterminal(inner) => self.sizes[inner.0],
        };
        Some(1 + rules.production(id).body.iter().map(size).sum::<Option<usize>>()?)
    }

    /// Whether a witness can hold each letter.
    pub(super) fn usable_letters(&self, rules: &Rules) -> Vec<bool> {
        let classes = (0..rules.classes.len()).map(|class| self.spellable.contains(class));
        classes.chain(self.sizes.iter().map(Option::is_some)).collect()
    }
}

/// A sentence with two derivations.
pub(super) struct Witness {
    /// The index of its start.
    pub(super) start: usize,
    /// The classes of the sentence's symbols. The last is the end of the input.
    pub(super) classes: Vec<usize>,
    /// The derivation of each letter of the readings, over `classes`.
    pub(super) letters: Vec<Rc<Tree>>,
    /// Where the first letter begins.
    offset: usize,
}

/// A part of a sentence that is still to be written.
#[derive(Clone, Copy)]
enum Goal {
    Symbol(Symbol),
    Class(usize),
    /// A lookahead of one of the readings.
    Test(NonterminalId),
    /// Between these two, some symbol must be consumed.
    Owe,
    Settle,
}

/// A list that shares its tail with others.
struct List<T>(Option<Rc<(T, List<T>)>>);

impl<T> Clone for List<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: Copy> List<T> {
    fn with(&self, first: T) -> Self {
        Self(Some(Rc::new((first, self.clone()))))
    }

    fn split(&self) -> Option<(T, &Self)> {
        self.0.as_deref().map(|(first, rest)| (*first, rest))
    }
}

/// A step of a leftmost derivation.
#[derive(Clone, Copy)]
enum Choice {
    Class(usize),
    Production(ProductionId),
}

/// A sentence under way.
struct Draft {
    goals: List<Goal>,
    next: Classes,
    choices: List<Choice>,
    length: usize,
    owes: bool,
}

impl Witness {
    /// `None` if lookaheads forbid the readings in the smallest sentence around them.
    pub(super) fn of(
        readings: &Readings,
        rules: &Rules,
        sets: &Sets,
        shortest: &Shortest,
        budget: &mut Budget,
    ) -> Option<Self> {
        let mut head = readings.trees[0].head(rules)?;
        let mut before = Vec::new();
        let mut after = Vec::new();
        while let Some((production, place)) = shortest.parents[head.0] {
            let body = &rules.production(production).body;
            before.splice(0..0, body[..place].iter().copied());
            after.extend_from_slice(&body[place + 1..]);
            head = rules.production(production).head;
        }
        let start = rules.sentences.iter().position(|&it| it == head)?;

        let mut tests = vec![Vec::new(); readings.letters.len() + 1];
        for tree in &readings.trees {
            tree.walk(&mut |node| {
                if let Some(Role::Test(_)) = node.role(rules) {
                    tests[node.span.start].extend(node.head(rules).map(Goal::Test));
                }
            });
        }
        let mut goals: Vec<_> = before.iter().copied().map(Goal::Symbol).collect();
        for (index, tests) in tests.into_iter().enumerate() {
            goals.extend(tests);
            let Some(letter) = readings.letters.get(index) else { break };
            let goal = match *letter {
                Letter::Class(class) => Goal::Class(class),
                Letter::Nonterminal(id) => Goal::Symbol(Symbol::Nonterminal(id)),
            };
            if index == readings.parting && readings.reductions[1].is_none() {
                goals.extend([Goal::Owe, goal, Goal::Settle]);
            } else {
                goals.push(goal);
            }
        }
        goals.extend(after.iter().copied().map(Goal::Symbol));
        let mut choices = budget
            .lend(COMPLETION_STEPS, |it| complete(&goals, rules, sets, shortest, it))
            .ok()??;

        let mut classes = Vec::new();
        let mut build = |count: usize, classes: &mut Vec<usize>| -> Option<Vec<_>> {
            (0..count).map(|_| replay(&mut choices, rules, classes)).collect()
        };
        build(before.len(), &mut classes)?;
        let offset = classes.len();
        let letters = build(readings.letters.len(), &mut classes)?;
        build(after.len(), &mut classes)?;
        Some(Self { start, classes, letters, offset })
    }

    /// The part of the sentence that some letters stand for.
    pub(super) fn span(&self, letters: &Range<usize>) -> Range<usize> {
        let at =
            |index: usize| index.checked_sub(1).map_or(self.offset, |it| self.letters[it].span.end);
        at(letters.start)..at(letters.end)
    }

    /// A reading with each letter replaced by its derivation.
    pub(super) fn whole(&self, tree: &Tree) -> Rc<Tree> {
        if tree.production.is_none() {
            return Rc::clone(&self.letters[tree.span.start]);
        }
        Rc::new(Tree {
            span: self.span(&tree.span),
            production: tree.production,
            children: tree.children.iter().map(|it| self.whole(it)).collect(),
        })
    }

    /// Checks a whole tree against the rules alone, so that no fault of the search reaches a user.
    pub(super) fn is_derivation(
        &self,
        tree: &Tree,
        rules: &Rules,
        is_token: &dyn Fn(NonterminalId) -> bool,
    ) -> bool {
        let Some(id) = tree.production else { return true };
        let body = &rules.production(id).body;
        let fits = |(symbol, child): (&Symbol, &Rc<Tree>)| match *symbol {
            Symbol::Terminal(set) => {
                child.production.is_none()
                    && rules.terminals[set].contains(self.classes[child.span.start])
            }
            Symbol::Nonterminal(inner) => {
                child.head(rules) == Some(inner) && self.is_derivation(child, rules, is_token)
            }
        };
        let is_trivia_after_nothing = |pair: &[Rc<Tree>]| {
            pair[0].span.is_empty()
                && pair[0].head(rules).is_some_and(is_token)
                && matches!(pair[1].role(rules), Some(Role::Trivia))
                && !pair[1].span.is_empty()
        };
        let passes = match &rules.head(id).role {
            Role::Test(next) => next.contains(self.classes[tree.span.start]),
            _ => true,
        };
        passes
            && body.len() == tree.children.len()
            && body.iter().zip(&tree.children).all(fits)
            && !tree.children.windows(2).any(is_trivia_after_nothing)
    }
}

/// The smallest derivations of the goals that pass all lookaheads, by A*. The last choice comes
/// first.
fn complete(
    goals: &[Goal],
    rules: &Rules,
    sets: &Sets,
    shortest: &Shortest,
    budget: &mut Budget,
) -> Result<Option<Vec<Choice>>, Spent> {
    let goals = goals.iter().rfold(List(None), |list, &goal| list.with(goal));
    let mut drafts = vec![Draft {
        goals,
        next: shortest.spellable.clone(),
        choices: List(None),
        length: 0,
        owes: false,
    }];
    // How much larger than the smallest a draft is, and its index. The newest wins a tie.
    let mut queue = BinaryHeap::from([(Reverse(0), 0)]);
    while let Some((Reverse(excess), index)) = queue.pop() {
        let Draft { goals, next, choices, length, owes } = &drafts[index];
        if *length > MAX_NODES {
            continue;
        }
        let Some((goal, rest)) = goals.split() else {
            return Ok(Some(
                std::iter::successors(choices.split(), |(_, rest)| rest.split())
                    .map(|(choice, _)| choice)
                    .collect(),
            ));
        };
        let draft =
            |goals, next, choices| Draft { goals, next, choices, length: length + 1, owes: *owes };
        let consume = |class| {
            (
                0,
                Draft {
                    owes: false,
                    ..draft(
                        rest.clone(),
                        shortest.spellable.clone(),
                        choices.with(Choice::Class(class)),
                    )
                },
            )
        };
        let mut further = Vec::new();
        match goal {
            Goal::Class(class) => further.extend(next.contains(class).then(|| consume(class))),
            Goal::Symbol(Symbol::Terminal(set)) => further
                .extend(rules.terminals[set].and(next).members().first().copied().map(consume)),
            Goal::Test(id) => further.push((
                0,
                draft(rest.clone(), next.and(&sets.empty_before[id.0]), choices.clone()),
            )),
            Goal::Symbol(Symbol::Nonterminal(head))
                if sets.first[head.0].intersects(next)
                    || sets.empty_before[head.0].intersects(next) =>
            {
                let next = match &rules.nonterminal(head).role {
                    Role::Test(passing) => next.and(passing),
                    _ => next.clone(),
                };
                for &id in rules.nonterminal(head).productions.iter().rev() {
                    let Some(size) = shortest.size_of(rules, id) else { continue };
                    let goals = rules
                        .production(id)
                        .body
                        .iter()
                        .rfold(rest.clone(), |list, &it| list.with(Goal::Symbol(it)));
                    further.push((
                        size - shortest.sizes[head.0].unwrap_or(0),
                        draft(goals, next.clone(), choices.with(Choice::Production(id))),
                    ));
                }
            }
            Goal::Owe => further.push((
                0,
                Draft { owes: true, ..draft(rest.clone(), next.clone(), choices.clone()) },
            )),
            Goal::Settle if !owes => {
                further.push((0, draft(rest.clone(), next.clone(), choices.clone())))
            }
            Goal::Settle | Goal::Symbol(Symbol::Nonterminal(_)) => {}
        }
        budget.spend(20 + 30 * further.len())?;
        for (more, draft) in further {
            queue.push((Reverse(excess + more), drafts.len()));
            drafts.push(draft);
        }
    }
    Ok(None)
}

/// Takes the derivation of one symbol off the end of `choices`, and adds its classes to the
/// sentence.
fn replay(choices: &mut Vec<Choice>, rules: &Rules, classes: &mut Vec<usize>) -> Option<Rc<Tree>> {
    let start = classes.len();
    let (production, children) = match choices.pop()? {
        Choice::Class(class) => {
            classes.push(class);
            (None, Vec::new())
        }
        Choice::Production(id) => (
            Some(id),
            rules
                .production(id)
                .body
                .iter()
                .map(|_| replay(choices, rules, classes))
                .collect::<Option<_>>()?,
        ),
    };
    Some(Rc::new(Tree { span: start..classes.len(), production, children }))
}

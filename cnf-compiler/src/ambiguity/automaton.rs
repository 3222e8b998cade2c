//! Builds the LALR(1) automaton of the rules, and lists its conflicts.
//!
//! A state is a set of items, each a production with a place in it. For
//! `Stmt → "if" Stmt | "if" Stmt "else" Stmt`, the state after `"if" Stmt` has one item that is
//! complete and one that waits for `"else"`. Since `"else"` can follow a `Stmt`, both a reduction
//! and a shift apply there, which is a conflict.
//!
//! The states are those of LR(0), and `lookaheads` then finds what can follow each item. Their
//! number can be exponential in the size of the grammar, so the work is counted against the budget.

use super::budget::{Budget, Spent};
use super::classes::Classes;
use super::lookaheads::{Flow, Node};
use super::rules::{Letter, NonterminalId, ProductionId, Role, Rules, Symbol};
use super::sets::Sets;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct StateId(pub(super) u32);

/// A production, and how many of its symbols have been consumed.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Item {
    pub(super) production: ProductionId,
    pub(super) dot: usize,
}

pub(super) struct State {
    /// The items that are not just predicted, in order.
    pub(super) kernel: Vec<Item>,
    /// The letters that lead here from the first state that does. A start has none.
    pub(super) entered_by: Vec<usize>,
    pub(super) predecessors: Vec<StateId>,
    /// The number of each letter that it has a move on, and the move's target, sorted by the
    /// letter.
    pub(super) moves: Vec<(usize, StateId)>,
    /// The classes among those letters.
    pub(super) shifts: Classes,
    /// The productions that are complete here, each with the classes that can come next.
    pub(super) reductions: Vec<(ProductionId, Classes)>,
}

/// A reduction, and another action that applies before the same classes.
pub(super) struct Conflict {
    pub(super) state: StateId,
    pub(super) reduction: ProductionId,
    /// `None` is a shift.
    pub(super) other: Option<ProductionId>,
    pub(super) next: Classes,
}

pub(super) struct Automaton {
    pub(super) states: Vec<State>,
}

impl State {
    pub(super) fn after(&self, letter: usize) -> Option<StateId> {
        self.moves
            .binary_search_by_key(&letter, |&(own, _)| own)
            .ok()
            .map(|index| self.moves[index].1)
    }

    /// The classes before which there is another action than this reduction.
    pub(super) fn other_actions(&self, reduction: ProductionId) -> Classes {
        let mut classes = self.shifts.clone();
        for (_, next) in self.reductions.iter().filter(|&&(own, _)| own != reduction) {
            classes.add(next);
        }
        classes
    }

    /// The classes that can come next if a parser in this state consumes a letter.
    pub(super) fn ready_to_shift(&self, rules: &Rules) -> Classes {
        let mut classes = self.shifts.clone();
        // A nonterminal may begin with an empty one.
        for (_, next) in
            self.reductions.iter().filter(|&&(id, _)| rules.production(id).body.is_empty())
        {
            classes.add(next);
        }
        classes
    }

    /// The letters that both states have a move on, with those moves.
    pub(super) fn common_moves(&self, other: &Self) -> Vec<(usize, [StateId; 2])> {
        let own = &self.moves[..];
        let other = &other.moves[..];
        let mut common = Vec::new();
        let mut left = 0;
        let mut right = 0;
        while left < own.len() && right < other.len() {
            let first = own[left];
            let second = other[right];
            if first.0 == second.0 {
                common.push((first.0, [first.1, second.1]));
            }
            left += (first.0 <= second.0) as usize;
            right += (second.0 <= first.0) as usize;
        }
        common
    }
}

impl Automaton {
    pub(super) fn of(rules: &Rules, sets: &Sets, budget: &mut Budget) -> Result<Self, Spent> {
        let mut builder = Builder {
            rules,
            states: Vec::new(),
            first_nodes: Vec::new(),
            ids: FxHashMap::default(),
            flow: Flow::new(rules, sets),
            completed: Vec::new(),
            predicted: vec![None; rules.nonterminals.len()],
            advanced: vec![Vec::new(); rules.letter_count()],
            classes_of: rules.terminals.iter().map(Classes::members).collect(),
        };
        for &sentence in &rules.sentences {
            let productions = &rules.nonterminal(sentence).productions;
            builder
                .state(productions.iter().map(|&production| Item { production, dot: 0 }).collect());
        }
        let mut done = 0;
        while done < builder.states.len() {
            builder.expand(StateId(done as u32), budget)?;
            done += 1;
        }

        let Builder { mut states, flow, completed, .. } = builder;
        let lookaheads = flow.solve(budget)?;
        for (state, production, node) in completed {
            let next = match &rules.head(production).role {
                Role::Test(passing) => lookaheads[node.0].and(passing),
                _ => lookaheads[node.0].clone(),
            };
            states[state.0 as usize].reductions.push((production, next));
        }
        // What a lookahead has just ruled out causes no conflict.
        for state in &mut states {
            if let Some(Letter::Nonterminal(id)) =
                state.entered_by.first().map(|&it| rules.letter(it))
            {
                state.shifts = state.shifts.and(&sets.after[id.0]);
                for (_, next) in &mut state.reductions {
                    *next = next.and(&sets.after[id.0]);
                }
            }
        }
        Ok(Self { states })
    }

    pub(super) fn state(&self, id: StateId) -> &State {
        &self.states[id.0 as usize]
    }

    /// Those nearest to a start come first.
    pub(super) fn conflicts(&self, budget: &mut Budget) -> Result<Vec<Conflict>, Spent> {
        let mut conflicts = Vec::new();
        for (own, state) in self.states.iter().zip((0..).map(StateId)) {
            for (index, (reduction, next)) in own.reductions.iter().enumerate() {
                budget.spend(4 * (index + 1))?;
                let earlier =
                    own.reductions[..index].iter().map(|(other, theirs)| (Some(*other), theirs));
                for (other, theirs) in [(None, &own.shifts)].into_iter().chain(earlier) {
                    if next.intersects(theirs) {
                        conflicts.push(Conflict {
                            state,
                            reduction: *reduction,
                            other,
                            next: next.and(theirs),
                        });
                    }
                }
            }
        }
        Ok(conflicts)
    }
}

struct Builder<'r> {
    rules: &'r Rules,
    states: Vec<State>,
    /// The node of each state's first kernel item. Those of the others follow.
    first_nodes: Vec<usize>,
    ids: FxHashMap<Vec<Item>, StateId>,
    flow: Flow<'r>,
    completed: Vec<(StateId, ProductionId, Node)>,
    /// For each nonterminal: the last state that predicted it, and its node there.
    predicted: Vec<Option<(StateId, Node)>>,
    /// For each letter, the items of the state at hand once they have consumed it.
    advanced: Vec<Vec<(Item, Node)>>,
    classes_of: Vec<Vec<usize>>,
}

impl Builder<'_> {
    fn state(&mut self, kernel: Vec<Item>) -> StateId {
        *self.ids.entry(kernel).or_insert_with_key(|kernel| {
            self.first_nodes.push(self.flow.add_nodes(kernel.len()).0);
            self.states.push(State {
                kernel: kernel.clone(),
                entered_by: Vec::new(),
                predecessors: Vec::new(),
                moves: Vec::new(),
                shifts: Classes::default(),
                reductions: Vec::new(),
            });
            StateId(self.states.len() as u32 - 1)
        })
    }

    fn expand(&mut self, state: StateId, budget: &mut Budget) -> Result<(), Spent> {
        let index = state.0 as usize;
        let mut items: Vec<_> = self.states[index]
            .kernel
            .iter()
            .copied()
            .zip((self.first_nodes[index]..).map(Node))
            .collect();
        let mut letters = Vec::new();
        while let Some((item, node)) = items.pop() {
            let own: &[usize] = match self.rules.production(item.production).body.get(item.dot) {
                None => {
                    self.completed.push((state, item.production, node));
                    &[]
                }
                Some(&Symbol::Terminal(set)) => &self.classes_of[set],
                Some(&Symbol::Nonterminal(next)) => {
                    self.predict(state, next, (item, node), &mut items);
                    &[self.rules.number(next)]
                }
            };
            budget.spend(4 + 2 * own.len())?;
            for &letter in own {
                if self.advanced[letter].is_empty() {
                    letters.push(letter);
                }
                self.advanced[letter].push((Item { dot: item.dot + 1, ..item }, node));
            }
        }

        letters.sort_unstable();
        let classes = self.rules.classes.len();
        self.states[index].shifts =
            Classes::of(classes, letters.iter().copied().take_while(|&it| it < classes));
        for letter in letters {
            let mut advanced = std::mem::take(&mut self.advanced[letter]);
            budget.spend(16 + 8 * advanced.len())?;
            if advanced.len() > 1 {
                advanced.sort_unstable_by_key(|&(item, ..)| item);
            }
            let target = self.state(advanced.iter().map(|&(item, ..)| item).collect());
            self.states[index].moves.push((letter, target));
            let next = &mut self.states[target.0 as usize];
            if next.predecessors.last() != Some(&state) {
                next.predecessors.push(state);
                for (&(_, from), to) in advanced.iter().zip(self.first_nodes[target.0 as usize]..) {
                    self.flow.pass_on(from, Node(to));
                }
            }
            if next.predecessors.len() == 1 {
                next.entered_by.push(letter);
            }
        }
        Ok(())
    }

    fn predict(
        &mut self,
        state: StateId,
        id: NonterminalId,
        (item, from): (Item, Node),
        items: &mut Vec<(Item, Node)>,
    ) {
        let node = match self.predicted[id.0] {
            Some((known, node)) if known == state => node,
            _ => {
                let node = self.flow.add_nodes(1);
                self.predicted[id.0] = Some((state, node));
                for &production in &self.rules.nonterminal(id).productions {
                    items.push((Item { production, dot: 0 }, node));
                }
                node
            }
        };
        self.flow.predict(from, item.production, item.dot, node);
    }
}
